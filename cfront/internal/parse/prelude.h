/* This opens what cc/v4 is given, after preprocessing. Its macros mend spellings that the parser does not know. */
#define __const__ const
#define __float80 long double
#define __FUNCTION__ __func__
#define __PRETTY_FUNCTION__ __func__
#define _Static_assert(condition, ...) _Static_assert(condition, "" __VA_ARGS__)

#define __builtin_offsetof(type, member) ((unsigned long)&((type *)0)->member)

/* The parser takes no type as an argument, so these get theirs wrapped in sizeof. */
#define __builtin_va_arg(list, type) __builtin_va_arg(list, sizeof(type))
#define __builtin_types_compatible_p(a, b) __builtin_types_compatible_p(sizeof(a), sizeof(b))

typedef struct __va_list_tag {
	unsigned gp_offset, fp_offset;
	void *overflow_arg_area, *reg_save_area;
} __builtin_va_list[1];

/* The parser insists on this. */
extern int __predefined_declarator;
