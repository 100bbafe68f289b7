/* A small generator, so that each probe has inputs of its own. */
static unsigned long state;

static void seed(int probe) { state = probe * 0x9E3779B97F4A7C15UL + 1; }

static unsigned long next(void) {
	state = state * 6364136223846793005UL + 1442695040888963407UL;
	return state ^ state >> 29;
}

static int below(int n) { return (next() >> 20) % n; }

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define PICK(array) ((array)[below(COUNT(array))])

/* Fills text with up to max characters of alphabet. */
static char *word(char *text, int max, const char *alphabet) {
	int length = below(max + 1), letters = 0;
	while (alphabet[letters])
		letters++;
	for (int i = 0; i < length; i++)
		text[i] = alphabet[below(letters)];
	text[length] = 0;
	return text;
}
