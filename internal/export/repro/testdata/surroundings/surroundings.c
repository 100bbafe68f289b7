/* Calls that write files, read clocks, take locks and read const members. */
#include <pthread.h>
#include <stdio.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

int save(int n) {
	FILE *f = fopen("saved.txt", "w");
	if (!f)
		return -1;
	int length = fprintf(f, "%d", n);
	fclose(f);
	return length;
}

long stamp(void) {
	struct timeval before;
	struct timespec after;
	gettimeofday(&before, 0);
	clock_gettime(CLOCK_MONOTONIC, &after);
	return time(0) + after.tv_nsec + before.tv_usec;
}

int hour(int seconds) {
	time_t t = seconds & 0xfff;
	return localtime(&t)->tm_hour;
}

int colours(void) { return isatty(1) ? 8 : 1; }

struct counter { pthread_mutex_t lock; int count; };

int bump(struct counter *c) {
	pthread_mutex_lock(&c->lock);
	int count = c->count = c->count / 2 + 1;
	pthread_mutex_unlock(&c->lock);
	return count;
}

struct { int level; const int version; char name[4]; } settings = {1, 3, "abc"};

int describe(void) { return settings.level % 2 + settings.version + settings.name[1]; }
