#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* One call of strncmp serves every keyword. */
static int keyword(const char **at, const char *word)
{
    size_t n = strlen(word);
    if (strncmp(*at, word, n) != 0)
        return 0;
    *at += n;
    return 1;
}

/* One comparison serves every mark. */
static int mark(const char **at, char c)
{
    if (**at != c)
        return 0;
    ++*at;
    return 1;
}

static int number(const char **at)
{
    if (!isdigit((unsigned char)**at))
        return 0;
    while (isdigit((unsigned char)**at))
        ++*at;
    return 1;
}

int query(const char *s)
{
    return keyword(&s, "select") && mark(&s, '(') && number(&s) && mark(&s, ')') && keyword(&s, "from") && mark(&s, '[') && number(&s)
        && mark(&s, ':') && number(&s) && mark(&s, ']') && keyword(&s, "limit") && mark(&s, '=') && number(&s) && *s == 0;
}

/* The words are in a table, and are compared in a loop. */
static const char *const units[] = {"mm", "cm", "dm", "km", "inch", "foot", "yard", "mile", "league", "fathom", "chain", "furlong", "rod", "cubit"};

static int unit(const char **at)
{
    char word[16];
    int n = 0;
    while (n < 15 && isalpha((unsigned char)**at))
        word[n++] = (char)tolower((unsigned char)*(*at)++);
    word[n] = 0;
    for (int i = 0; i < (int)(sizeof units / sizeof *units); i++)
        if (strcmp(word, units[i]) == 0)
            return i;
    return -1;
}

int conversion(const char *s)
{
    return number(&s) && unit(&s) == 9 && mark(&s, '>') && unit(&s) == 11;
}

/* The comparison of strings is written out. */
static int starts(const char **at, const char *word)
{
    const char *s = *at;
    for (; *word; s++, word++)
        if (*s != *word)
            return 0;
    *at = s;
    return 1;
}

int request(const char *s)
{
    if (!starts(&s, "OPTIONS /"))
        return 0;
    while (*s && *s != ' ')
        s++;
    return starts(&s, " HTTP/1.1\r\n") && starts(&s, "Content-Length: ") && number(&s);
}

/* A pattern drives the parser, so its fields share all their code. */
static int scan(const char *s, const char *pattern)
{
    for (; *pattern; pattern++) {
        if (*pattern == 'n' && !number(&s))
            return 0;
        if (*pattern == 'h' && !isxdigit((unsigned char)*s++))
            return 0;
        if (*pattern != 'n' && *pattern != 'h' && *s++ != *pattern)
            return 0;
    }
    return *s == 0;
}

int timestamp(const char *s) { return scan(s, "n-n-nTn:n:n+hhhhZ"); }

/* A frame of bytes, with its length beside it. */
int frame(const unsigned char *p, size_t n)
{
    if (n < 12 || memcmp(p, "\x89" "FRM", 4) != 0)
        return 0;
    unsigned version = p[4] << 8 | p[5], length = p[6] | p[7] << 8;
    if (version != 0x0203 || length + 9 != n)
        return 0;
    unsigned char sum = 0;
    for (unsigned i = 0; i < length; i++)
        sum += p[8 + i];
    return sum == p[n - 1] && length > 0;
}

/* The text is a list of characters. */
struct letter { char c; struct letter *next; };

static int listed(struct letter **at, const char *wanted)
{
    char word[12];
    int n = 0;
    for (; *at && n < 11 && isalpha((unsigned char)(*at)->c); *at = (*at)->next)
        word[n++] = (*at)->c;
    word[n] = 0;
    if (*at)
        *at = (*at)->next;
    return strcmp(word, wanted) == 0;
}

int declaration(struct letter *text)
{
    return listed(&text, "grid") && listed(&text, "square");
}

/* Numbers are parsed before they are compared. */
int version(const char *s)
{
    char *end;
    if (!keyword(&s, "v") || strtol(s, &end, 10) != 17 || *end != '.')
        return 0;
    if (strtol(end + 1, &end, 10) != 204 || *end != '-')
        return 0;
    return strstr(end, "beta") && strchr(end, '+');
}
