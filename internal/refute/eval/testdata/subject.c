#include <stdlib.h>

int numbers[4] = {3, 1, 4, 1};
unsigned long big = 18446744073709551615UL;
double half = 0.5, none;
char *word = "caf\xc3\xa9", *emoji = "\xf0\x9f\x98\x80", *ligature = "\xef\xac\x81", *garbled = "\xff";
int *first = numbers, *third = numbers + 2, *nowhere, *block, *freed, *unset, count = 4;

int main(void)
{
    numbers[0] = -7;
    none = none / none;
    block = calloc(2, sizeof *block);
    unset = malloc(sizeof *unset);
    free(freed = malloc(sizeof *freed));
    return 2;
}
