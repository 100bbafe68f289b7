/* A stream may write the program's memory. */

#include <stdio.h>

static char memory[8];

// unprovable: return == 0
int stream_in_memory(void) {
	FILE *f = fmemopen(memory, sizeof memory, "w");
	memory[0] = 0;
	fputc('x', f);
	fflush(f);
	return memory[0];
}
