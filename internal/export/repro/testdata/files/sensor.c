#include "shared.h"

typedef char state;
struct cache { char hits; };
enum { STEP = 5, ON = 9 };

static state mode;
static struct cache cache;

extern int missing(void);
int unused(void) { return missing(); }

static int scale(int x) { return x * GAIN; }

int sample(int raw)
{
    static struct { short low, high; } range;
    struct reading r = {scale(raw)};

    cache.hits = mode++;
    range.high += raw > range.low;
    return range.high == STEP ? calibrate(r) : 0;
}

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        sample(argv[i][0]);
    return 0;
}
