/* A function that the table does not know may hand out memory that later calls change. */

#include <sys/mman.h>
#include <unistd.h>

char *view;
int descriptor;

void map(void) { view = mmap(0, 4096, PROT_READ, MAP_SHARED, descriptor, 0); }

// unprovable: return == 1
int overwrites(void) { char before = view[0]; write(descriptor, "x", 1); return view[0] == before; }
