/* A constructor runs before main. */

// options: --context program

int ready;

// false on entry: x == 1
// true: return >= 0
int helper(int x) { return x > 0; }

__attribute__((constructor)) static void prepare(void) { ready = helper(2); }

// false on entry: ::ready == 0
int main(void) { helper(1); return 0; }
