/* Calls each subject on every input, and writes a row for each of its calls that is defined,
   and for a sample of those that it makes. It is linked with a file that calls report
   for each row, and defines these: */
extern const int subject_count, row_length, subject_ids[], input_counts[];
void observe(int subject, int input);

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

enum { SAMPLED_RUNS = 128, CALLS_PER_RUN = 8 };

static unsigned long current;
static int calls_left;

void report(int function, const unsigned long *row) {
	if (function == subject_ids[current] || calls_left-- > 0) {
		fwrite_unlocked((unsigned long[]){current, function}, sizeof *row, 2, stdout);
		fwrite_unlocked(row, sizeof *row, row_length, stdout);
	}
}

static void try(int subject, int input) {
	current = subject;
	calls_left = (input * 2654435761u >> 8) % input_counts[subject] < SAMPLED_RUNS ? CALLS_PER_RUN : 0;
	if (sigsetjmp(next_input, 0) == 0)
		observe(subject, input);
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
