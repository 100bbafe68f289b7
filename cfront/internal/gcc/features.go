package gcc

import "strings"

// An Attribute says what becomes of one.
type Attribute uint8

// The classes of attribute.
const (
	// Doubtful ones may change what the code means in a way that is not modelled.
	Doubtful Attribute = iota
	// Harmless ones only guide warnings, the optimiser or the linker.
	Harmless
	// Layout, Linkage, Control and Promise ones are followed. The last say what a function may be given, or will do.
	Layout
	Linkage
	Control
	Promise
	// Tuning ones hold compiler options.
	Tuning
)

// attributes are those that gcc has.
var attributes = map[Attribute]names{
	Layout:  words("aligned packed mode vector_size may_alias transparent_union"),
	Linkage: words("alias weak used retain section constructor destructor"),
	Control: words("cleanup noreturn returns_twice"),
	Promise: words("nonnull returns_nonnull pure const"),
	Tuning:  words("optimize target target_clones"),
	Harmless: words(`access alloc_align alloc_size always_inline artificial assume_aligned cdecl cf_check cold common deprecated designated_init
		error externally_visible fallthrough fastcall fentry_name fentry_section flatten force_align_arg_pointer format format_arg function_return
		gcc_struct gnu_inline hot indirect_branch indirect_return leaf malloc no_address_safety_analysis no_icf no_instrument_function
		no_profile_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_coverage no_sanitize_thread no_sanitize_undefined
		no_split_stack no_stack_limit no_stack_protector nocf_check noclone nocommon nodirect_extern_access noinline noipa nonstring noplt nothrow
		patchable_function_entry regparm sentinel simd stack_protect stdcall sysv_abi tainted_args thiscall tls_model unavailable uninitialized unused
		visibility warn_if_not_aligned warn_unused warn_unused_result warning zero_call_used_regs`),
	Doubtful: words("copy ifunc interrupt ms_abi ms_struct naked noinit persistent scalar_storage_order symver weakref"),
}

// Of the attributes of clang and of later versions of gcc, which gcc 12 lacks, the first change no defined behaviour.
var (
	harmlessElsewhere = words(`analyzer_noreturn annotate availability counted_by diagnose_if dllexport dllimport enum_extensibility fd_arg fd_arg_read fd_arg_write
		flag_enum minsize no_sanitize_memory nodebug noescape nomerge null_terminated_string_arg optnone strict_flex_array`)
	doubtfulElsewhere = words("address_space assume blocks enable_if ext_vector_type musttail no_builtin overloadable pass_object_size preserve_most swift_name vectorcall")
)

// standardAttributes gives the value of __has_c_attribute for each.
var standardAttributes = map[string]int{"deprecated": 201904, "fallthrough": 201904, "maybe_unused": 201904, "nodiscard": 202003}

// PlainName strips the underscores of __name__.
func PlainName(name string) string {
	if len(name) > 4 && strings.HasPrefix(name, "__") && strings.HasSuffix(name, "__") {
		return name[2 : len(name)-2]
	}
	return name
}

// ClassOf classifies an attribute by its plain name.
func ClassOf(name string) Attribute {
	if harmlessElsewhere.has(name) || standardAttributes[name] > 0 {
		return Harmless
	}
	return attributeClasses[name]
}

var attributeClasses = func() map[string]Attribute {
	classes := map[string]Attribute{}
	for class, list := range attributes {
		for _, name := range list {
			classes[name] = class
		}
	}
	return classes
}()

// The built-ins that gcc has, less "__builtin_", and those of other compilers that programs ask for.
var (
	builtins = words(`FILE FUNCTION LINE abort abs add_overflow add_overflow_p alloca alloca_with_align assume_aligned bswap16 bswap32 bswap64 bswap128
		choose_expr classify_type clear_padding clrsb clrsbl clrsbll clz clzl clzll constant_p convertvector copysign cpu_init cpu_is cpu_supports ctz ctzl ctzll
		dynamic_object_size expect expect_with_probability fabs ffs ffsl ffsll fpclassify frame_address has_attribute huge_val huge_valf inf inff
		isfinite isinf isinf_sign isnan isnormal memchr memcmp memcpy memmove memset mul_overflow mul_overflow_p nan nanf object_size offsetof
		parity parityl parityll popcount popcountl popcountll prefetch return_address sadd_overflow saddl_overflow saddll_overflow shuffle shufflevector
		signbit smul_overflow smull_overflow smulll_overflow speculation_safe_value sqrt ssub_overflow ssubl_overflow ssubll_overflow strcmp strlen
		sub_overflow sub_overflow_p trap types_compatible_p uadd_overflow uaddl_overflow uaddll_overflow umul_overflow umull_overflow umulll_overflow
		unreachable usub_overflow usubl_overflow usubll_overflow va_copy va_end va_start`)
	builtinsElsewhere = words(`addc addcl addcll align_down align_up assume bit_cast bitreverse8 bitreverse16 bitreverse32 bitreverse64 clzg ctzg debugtrap
		dump_struct is_aligned is_constant_evaluated launder memcpy_inline nontemporal_load nontemporal_store popcountg readcyclecounter
		rotateleft8 rotateleft16 rotateleft32 rotateleft64 rotateright8 rotateright16 rotateright32 rotateright64 subc subcl subcll unpredictable`)
	atomicBuiltins = words(`__atomic_load_n __atomic_store_n __atomic_exchange_n __atomic_compare_exchange_n __atomic_fetch_add __atomic_fetch_sub
		__atomic_add_fetch __atomic_sub_fetch __atomic_thread_fence __sync_synchronize __sync_fetch_and_add __sync_add_and_fetch
		__sync_bool_compare_and_swap __sync_val_compare_and_swap __sync_lock_test_and_set`)
)

// Has returns what __has_builtin, __has_attribute or one of its kin yields for a name, if that is known.
func Has(operator, name string) (value int, known bool) {
	if operator == "__has_builtin" {
		plain, prefixed := strings.CutPrefix(name, "__builtin_")
		if prefixed && builtins.has(plain) || atomicBuiltins.has(name) {
			return 1, true
		}
		return 0, prefixed && builtinsElsewhere.has(plain) || strings.HasPrefix(name, "__c11_atomic_")
	}
	scope, plain, scoped := strings.Cut(name, "::")
	if !scoped {
		plain = name
	}
	plain = PlainName(plain)
	_, inGCC := attributeClasses[plain]
	switch {
	case !scoped && standardAttributes[plain] > 0:
		return standardAttributes[plain], true
	case scoped && PlainName(scope) != "gnu", !scoped && operator == "__has_c_attribute":
		return 0, true
	case inGCC:
		return 1, true
	}
	return 0, harmlessElsewhere.has(plain) || doubtfulElsewhere.has(plain)
}

// c90Builtins are the library functions that gcc knows under any standard.
var c90Builtins = words(`abort abs acos asin atan atan2 calloc ceil cos cosh exit exp fabs floor fmod fprintf fputc fputs free frexp fscanf fwrite
	isalnum isalpha iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit labs ldexp log log10 malloc memchr memcmp memcpy memmove
	memset modf pow printf putc putchar puts realloc scanf sin sinh sprintf sqrt sscanf strcat strchr strcmp strcpy strcspn strlen strncat strncmp
	strncpy strpbrk strrchr strspn strstr tan tanh tolower toupper vfprintf vprintf vsprintf`)

// KeepsBuiltin reports whether the options surely leave gcc its knowledge of a library function's type.
func (s Semantics) KeepsBuiltin(name string) bool {
	return !s.NoBuiltins && (!s.Strict || c90Builtins.has(name))
}
