#ifndef _UNISTD_H
#define _UNISTD_H 1

#include <stddef.h>

typedef long ssize_t, off_t;
typedef int pid_t;
extern char *optarg;
extern int optind, opterr, optopt;

#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2

ssize_t read(int, void *, size_t);
ssize_t write(int, const void *, size_t);
off_t lseek(int, off_t, int);
int close(int);
int unlink(const char *);
int isatty(int);
int getopt(int, char *const *, const char *);
pid_t getpid(void);
unsigned sleep(unsigned);
int usleep(unsigned);
void _exit(int) __attribute__((__noreturn__));

#endif
