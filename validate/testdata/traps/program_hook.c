/* A pointer that another file sets may lead to a call of any external function. */

extern void (*hook)(void);

// options: --context program

// unprovable on entry: x == 1
void exported(int x) {}

int main(void) { exported(1); hook(); return 0; }
