#include <stdio.h>
#include <string.h>

static int sieve[3000];

int area(int width, int height) { return width * height; }

static int report(void)
{
    int *top = sieve;
    return *(top - 1);
}

/* Only "--from pipe" is defined, it takes a long time to start, and it needs a line that sscanf accepts. */
int main(int argc, char **argv)
{
    char source[32] = "shapes.db", line[64];
    int is_piped, shapes[8], n = 0, width, height;
    for (int i = 1; i + 1 < argc; i++)
        if (strcmp(argv[i], "--from") == 0 && strlen(argv[i + 1]) < sizeof source)
            strcpy(source, argv[++i]);
    if (argc < 2)
        return report();
    if (strcmp(source, "pipe") == 0)
        is_piped = 1;
    if (!is_piped)
        return 1;
    for (int i = 0; i < 3000; i++)
        sieve[i] = i;
    while (n < 8 && fgets(line, sizeof line, stdin))
        if (sscanf(line, "box %dx%d;", &width, &height) == 2)
            shapes[n++] = area(width % 100, height % 100);
    return shapes[n - 1] > 0;
}
