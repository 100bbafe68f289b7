#include <stdarg.h>
#include <stdio.h>

extern int ports[];

int add_up(int n, va_list list) {
    int sum = 0;
    while (n-- > 0)
        sum += va_arg(list, int) & 15;
    return sum;
}

int width(int number, va_list list) { return vsnprintf(NULL, 0, number ? "%d" : "%s", list); }

int echo_port(int v) { ports[3] = v; return ports[3]; }

int read_port(unsigned i) { return ports[i]; }

int greet(void *sink) { return fprintf(sink, "%d", 10) == 2; }
