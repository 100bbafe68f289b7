/* A function that was handed to the library may run within a later call. */

#include <printf.h>
#include <stdio.h>

static int conversions;

static int convert(FILE *f, const struct printf_info *info, const void *const *args) { conversions++; return 0; }
static int describe(const struct printf_info *info, size_t n, int *types, int *size) { return 0; }

void install(void) { register_printf_specifier('W', convert, describe); }

// unprovable: ::conversions == orig(::conversions)
void formats(void) { char text[8]; sprintf(text, "%W"); }
