/* Runs the sequences of calls of a library, shortest first, and writes each distinct row that their
   last calls report. A sequence is extended only if it ends in a state that no other has reached.
   It is linked with a file that calls report for each row, and defines these: */
extern const int move_count, row_length;
void restart(void);
int perform(int move); /* returns 0 if a client cannot make that call now */
unsigned long look(void); /* reports the objects, and returns a hash of the whole state */

#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

static sigjmp_buf next_move;

/* A process for each sequence would be too slow, so a sanitizer's report is a jump back. */
static void undefined(int unused) { siglongjmp(next_move, 1); }

#define REPORTS(size) \
	void __asan_report_load##size(void *p) { undefined(0); } \
	void __asan_report_store##size(void *p) { undefined(0); }
REPORTS(1) REPORTS(2) REPORTS(4) REPORTS(8) REPORTS(16)

const char *__asan_default_options(void) { return "detect_leaks=0:quarantine_size_mb=1:malloc_context_size=0"; }

/* Every sequence of up to ALWAYS calls is run, and longer ones up to ENOUGH states. */
enum { ALWAYS = 4, ENOUGH = 400, MOST_STATES = 1 << 16, SLOTS = 1 << 22 };

static struct { int before, move, length; } states[MOST_STATES];
static int reporting;

static int is_new(unsigned long hash) {
	static unsigned long seen[SLOTS];
	unsigned long i = (hash |= 1) * 0x9e3779b97f4a7c15 >> 42;
	while (seen[i] && seen[i] != hash)
		i = (i + 1) % SLOTS;
	return !seen[i] && (seen[i] = hash);
}

unsigned long mix(unsigned long hash, const unsigned long *words, int count) {
	for (int i = 0; i < count; i++)
		hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 + 2 * words[i];
	return hash;
}

void report(unsigned long point, const unsigned long *row) {
	if (reporting && is_new(mix(point + 1000, row, row_length))) {
		fwrite_unlocked(&point, sizeof point, 1, stdout);
		fwrite_unlocked(row, sizeof *row, row_length, stdout);
	}
}

static void replay(int state) {
	if (state == 0) {
		restart();
	} else {
		replay(states[state].before);
		perform(states[state].move);
	}
}

static int reaches_new_state(int state, int move) {
	reporting = 0;
	replay(state);
	reporting = 1;
	if (sigsetjmp(next_move, 0))
		return 0;
	return perform(move) && is_new(look());
}

int main(void) {
	struct sigaction action = {.sa_handler = undefined, .sa_flags = SA_NODEFER};
	sigaction(SIGILL, &action, 0);
	sigaction(SIGTRAP, &action, 0);
	sigaction(SIGFPE, &action, 0);
	for (int state = 0, count = 1; state < count && (states[state].length < ALWAYS || state < ENOUGH); state++)
		for (int move = 0; move < move_count; move++)
			if (reaches_new_state(state, move) && count < MOST_STATES) {
				states[count].before = state, states[count].move = move;
				states[count++].length = states[state].length + 1;
			}
	return fflush(stdout) != 0;
}
