/* Each program here states facts that gcc and the interpreted SSA must both confirm. */
int printf(const char *, ...);

#define CHECK(...) ((__VA_ARGS__) ? (void)0 : (void)printf("line %d\n", __LINE__))
#define HAS_TYPE(e, type) CHECK(_Generic(e, type: 1, default: 0))
