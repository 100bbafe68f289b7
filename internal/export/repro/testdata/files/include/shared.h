/* No include guard, and found only through -I. */
struct reading { int value; };
extern int offset;
int calibrate(struct reading r);
