#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#include "../random.h"

#define PROBES 6

static void show(const struct tm *t) {
	printf("%d %d %d %d %d %d %d %d %d %ld\n", t->tm_year, t->tm_mon, t->tm_mday, t->tm_hour, t->tm_min, t->tm_sec,
		t->tm_wday, t->tm_yday, t->tm_isdst, t->tm_gmtoff);
}

static void dates(void) {
	for (int i = 0; i < 300; i++) {
		int far = i % 3 ? 1 : 1000;
		struct tm t = {.tm_year = (below(400) - 100) * far}, back;
		t.tm_mon = (below(40) - 14) * far, t.tm_mday = (below(90) - 30) * far;
		t.tm_hour = below(99) - 30, t.tm_min = below(200) - 70, t.tm_sec = (below(200) - 70) * far;
		time_t seconds = timegm(&t);
		printf("%ld %g ", seconds, difftime(seconds, i));
		show(&t), show(gmtime_r(&seconds, &back)), show(gmtime(&seconds));
		char text[64];
		if (far == 1 && strftime(text, 40 + below(24), "%a %b %e|%F %T|%R %j %%F %d", &t))
			puts(text);
	}
}

static void locks(void) {
	static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER;
	pthread_mutex_t second;
	pthread_cond_t ready;
	printf("%d", pthread_mutex_init(&second, 0) + pthread_cond_init(&ready, 0));
	for (int i = 0; i < 2; i++) {
		printf("%d", pthread_mutex_lock(&first));
		printf("%d", pthread_mutex_trylock(&first));
		printf("%d", pthread_mutex_trylock(&second));
		printf("%d%d", first.__data.__lock, first.__data.__nusers);
		printf("%d", pthread_cond_signal(&ready) + pthread_cond_broadcast(&ready));
		printf("%d", pthread_mutex_unlock(&first) + pthread_mutex_unlock(&second));
		printf("%d%d%d", first.__data.__lock, first.__data.__nusers, first.__data.__owner);
	}
	printf("%d\n", pthread_mutex_destroy(&second) + pthread_cond_destroy(&ready) + usleep(1));
}

static long place(const void *found, const char *text) { return found ? (const char *)found - text : -1; }

static void searches(void) {
	for (int i = 0; i < 300; i++) {
		char text[9] = "", part[3] = "", *joined;
		for (int k = below(9); k-- > 0;)
			text[k] = "abAB"[below(4)];
		for (int k = below(3); k-- > 0;)
			part[k] = "abAB"[below(4)];
		printf("%ld %ld ", place(strcasestr(text, part), text), place(strchrnul(text, *part), text));
		printf("%ld ", place(memrchr(text, *part, below(10)), text));
		printf("%ld ", place(memmem(text, 4 + i % 6, part, below(4)), text));
		explicit_bzero(text + 4, below(3));
		printf("%d ", asprintf(&joined, "%s-%3d", text, i));
		puts(joined), free(joined);
	}
}

static void on_signal(int number) { printf("%d", number); }
static void first_handler(void) { puts("first"); }
static void second_handler(void) { puts("second"); }

static void handlers(void) {
	signal(SIGUSR1, on_signal);
	printf("%d", signal(SIGUSR1, SIG_IGN) == on_signal);
	printf("%d\n", signal(SIGUSR1, SIG_DFL) == SIG_IGN);
	atexit(first_handler), atexit(second_handler);
	exit(0);
}

static void wide_fields(void) {
	struct { unsigned long hash : 48, distance : 16; long offset : 40; } a = {0}, b = {0};
	for (int i = 0; i < 100; i++) {
		a.hash = (unsigned long)below(3) << 46, b.hash = (unsigned long)below(3) << 46, a.offset = below(5) - 2;
		int n = below(5) - 2;
		printf("%d%d%d%d", a.hash == b.hash, a.hash < b.hash, a.offset < n, 1 < a.hash);
		printf("%d%d", a.offset >= -1, a.offset < 1u);
	}
}

/* Arguments are evaluated from right to left, errno among them. */
static void arguments(void) {
	errno = 0;
	printf("%ld %d\n", strtol("99999999999999999999", 0, 10), errno);
	errno = 0;
	printf("%d %ld\n", errno, strtol("99999999999999999999", 0, 10));
}

void probe(int n) {
	static void (*const probes[PROBES])(void) = {dates, locks, searches, handlers, wide_fields, arguments};
	seed(n);
	probes[n]();
}
