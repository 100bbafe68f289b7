/* Files that we were not given may call any external function. */

void elsewhere(void);

// options: --context program

// unprovable on entry: x == 1
// true: return >= 0
int exported(int x) { return x > 0; }

int main(void) { void (*volatile call)(void) = elsewhere; exported(1); call(); return 0; }
