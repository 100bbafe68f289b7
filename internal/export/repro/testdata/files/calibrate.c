#include <shared.h>

#define STEP 2
typedef enum { OFF, ON } state;
struct cache { long last; };

int offset;
static state mode;
static struct cache cache;

static int scale(int x) { return x * STEP; }

int calibrate(struct reading r)
{
    cache.last = r.value;
    mode = !mode;
    return mode == ON ? scale(r.value) + offset : 0;
}
