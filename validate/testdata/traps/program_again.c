/* main may be called again, with anything. */

// options: --context program

static int entered;
int main(int argc, char **argv);
static int (*volatile again)(int, char **) = main;

// false on entry: argc >= 0
// false on entry: ::entered == 0
int main(int argc, char **argv) { return entered++ ? 0 : again(-1, 0); }
