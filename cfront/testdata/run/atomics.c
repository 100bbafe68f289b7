/* Atomics and barriers, in one thread. */
#include "check.h"

_Atomic int counter;
struct node { struct node *next; unsigned char count; };

int main(void) {
	int x = 5, expected = 4, other = 9, old;
	struct node a = {0}, b = {&a, 255}, *top = &a, *seen = &b;

	counter = 2147483647;
	CHECK(++counter == -2147483647 - 1);
	CHECK(__atomic_fetch_sub(&counter, 1, __ATOMIC_RELAXED) < 0 && counter == 2147483647);
	CHECK(__sync_add_and_fetch(&b.count, 258) == 1);
	HAS_TYPE(__atomic_fetch_or(&b.count, 1, __ATOMIC_RELAXED), unsigned char);
	CHECK(__atomic_xor_fetch(&x, 6, __ATOMIC_SEQ_CST) == 3 && __sync_fetch_and_and(&x, 6) == 3 && x == 2);

	__atomic_store_n(&x, 5, __ATOMIC_RELEASE);
	CHECK(!__atomic_compare_exchange_n(&x, &expected, 7, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && expected == 5 && x == 5);
	CHECK(__atomic_compare_exchange(&x, &expected, &other, 1, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && expected == 5 && x == 9);
	CHECK(__sync_val_compare_and_swap(&x, 8, 1) == 9 && __sync_bool_compare_and_swap(&x, 9, 1) && x == 1);
	CHECK(__sync_bool_compare_and_swap(&b.count, 257, 2) && b.count == 2);
	__atomic_exchange(&x, &other, &old, __ATOMIC_SEQ_CST);
	CHECK(old == 1 && __atomic_load_n(&x, __ATOMIC_ACQUIRE) == 9);
	CHECK(__atomic_exchange_n(&top, &b, __ATOMIC_SEQ_CST) == &a);
	CHECK(__atomic_compare_exchange_n(&top, &seen, b.next, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) && top == &a);
	CHECK(__sync_lock_test_and_set(&x, 1) == 9);
	__sync_lock_release(&x);

	__sync_synchronize();
	__asm__ volatile("" ::: "memory");
	__asm__ volatile("pause\n\tmfence" : "+r"(x) : "g"(&a) : "cc");
	CHECK(x == 0);
}
