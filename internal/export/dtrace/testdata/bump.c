int calls, untouched;
struct item { float weight; const char *label; struct item *next; };

int bump(int x, struct item *p)
{
    calls++;
    p->weight = 0.1f;
    p->label = "a \"b\"\n";
    x += 10;
    return x;
}
