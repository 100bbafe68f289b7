/* Calls each subject on every input, and writes a row for each call that is defined.
   It is linked with a file that defines the subjects and these: */
extern const int subject_count, row_length, input_counts[];
void observe(int subject, int input, unsigned long *row);

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

static sigjmp_buf next_input;

/* A process for each input would be too slow, so a sanitizer's report is a jump back. */
static void undefined(int unused) { siglongjmp(next_input, 1); }

#define REPORTS(size) \
	void __asan_report_load##size(void *p) { undefined(0); } \
	void __asan_report_store##size(void *p) { undefined(0); }
REPORTS(1) REPORTS(2) REPORTS(4) REPORTS(8) REPORTS(16)

const char *__asan_default_options(void) { return "detect_leaks=0:quarantine_size_mb=1:malloc_context_size=0"; }

static void try(int subject, int input) {
	unsigned long row[1 + row_length];
	if (sigsetjmp(next_input, 0) == 0) {
		row[0] = subject;
		observe(subject, input, row + 1);
		fwrite(row, sizeof row, 1, stdout);
	}
}

int main(void) {
	struct sigaction action = {.sa_handler = undefined, .sa_flags = SA_NODEFER};
	sigaction(SIGILL, &action, 0);
	sigaction(SIGTRAP, &action, 0);
	sigaction(SIGFPE, &action, 0);
	for (int subject = 0; subject < subject_count; subject++)
		for (int input = 0; input < input_counts[subject]; input++)
			try(subject, input);
	return fflush(stdout) != 0;
}
