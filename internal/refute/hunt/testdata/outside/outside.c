/* Functions that take input from the library, and a main. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int *pair(void)
{
    int *first = malloc(sizeof *first), *second = calloc(2, sizeof *second);
    if (!first) {
        free(second);
        exit(1);
    }
    free(first);
    return second;
}

int roll(void) { return rand() % 6 + 1; }

int total(void)
{
    int a, b;
    return scanf("%d,%d", &a, &b) == 2 && a == 1234 && b == a + 1;
}

int quits(FILE *in)
{
    char line[16];
    return fgets(line, sizeof line, in) && strcmp(line, "quit\n") == 0;
}

int blank_lines(void)
{
    int count = 0, last = 0;
    for (int c; (c = getchar()) != EOF; last = c)
        count += c == '\n' && last == '\n';
    return count;
}

int elsewhere(int x);
int delegates(int x) { return x ? elsewhere(x) : 0; }

int main(int argc, char **argv)
{
    if (argv[argc] != NULL)
        return 9;
    if (argc == 3 && strcmp(argv[2], "--force") == 0)
        return 1;
}

int verbose(void)
{
    FILE *settings = fopen("/etc/example/settings", "r");
    int level = 0;
    if (settings) {
        if (fscanf(settings, "level=%d", &level) != 1)
            level = 0;
        fclose(settings);
    }
    return level;
}

long file_size(const char *name)
{
    FILE *file = fopen(name, "rb");
    if (!file)
        return -1;
    fseek(file, 0, SEEK_END);
    long size = ftell(file);
    rewind(file);
    int first = getc(file);
    fclose(file);
    return first == '#' ? size : 0;
}

int complains(int n) { return n == 5 && fputc('!', stdin); }
int hashes(int *p) { return (unsigned long)p % 7; }
