/* Threads, jumps out of functions and assembly never give a proof. */

typedef long jmp_buf[25];
int setjmp(jmp_buf);
void longjmp(jmp_buf, int);
int pthread_create(unsigned long *, const void *, void *(*)(void *), void *);

int count;
_Atomic int shared;
static int touched = 1;
static jmp_buf again;

// unprovable: return == 0
int assembly(void) { int x = 0; __asm__("incl %0" : "+r"(x)); return x; }

// unprovable: ::count == orig(::count)
void calls_assembly(void) { assembly(); }

void writes_by_assembly(void) { __asm__("incl %0" : "+m"(touched)); }

// unprovable: return == 1
int not_fixed(void) { return touched; }

static void jump(void) { longjmp(again, 1); }

// unprovable: return == 0
int returns_twice(void) {
	volatile int passes = 0;
	if (setjmp(again)) return passes;
	passes = 1;
	jump();
	return 0;
}

static void *work(void *unused) { count++; shared++; return 0; }

// unprovable: return == 0
int starts_thread(void) { unsigned long thread; pthread_create(&thread, 0, work, 0); shared = 0; return shared; }

// unprovable: return == 0
int atomic(void) { shared = 0; return shared; }

// options: --context program --entry threaded

// unprovable: ::count == orig(::count)
int bystander(void) { return 1; }

int threaded(void) { unsigned long thread; pthread_create(&thread, 0, work, 0); return bystander(); }

// options: --context program --entry with_assembly

// true: return >= 0
// unprovable: return == 0
int after_assembly(int x) { return x < 0 ? 0 : x; }

int with_assembly(void) { return after_assembly(assembly()); }
