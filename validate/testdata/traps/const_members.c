/* A const member of a global keeps its value, whatever the rest holds. */

struct { int level; const int version; const char *const name; } settings = {1, 3, "main"};

// false: ::settings.version == 0
// false: ::settings.name == "other"
// false: ::settings.level == 1
// false: return == 0
int describe(void) { return settings.version + settings.name[0]; }
