#ifndef _SETJMP_H
#define _SETJMP_H 1

typedef struct __jmp_buf_tag {
	long __saved[25];
} jmp_buf[1];

int setjmp(jmp_buf);
void longjmp(jmp_buf, int) __attribute__((__noreturn__));

#endif
