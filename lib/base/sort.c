/* Quicksort, with heapsort for inputs that defeat it. */
#include "base/sort.h"

#include "base/compiler.h"

#include <stdint.h>
#include <string.h>

typedef int (*compare_fn)(const void *, const void *);

enum { FEW = 12 };

static ALWAYS_INLINE void swap(char *a, char *b, size_t size)
{
    size_t at = 0;
    for (; at + sizeof(uint32_t) <= size; at += sizeof(uint32_t)) {
        uint32_t x, y;
        memcpy(&x, a + at, sizeof x);
        memcpy(&y, b + at, sizeof y);
        memcpy(a + at, &y, sizeof y);
        memcpy(b + at, &x, sizeof x);
    }
    for (; at < size; at++) {
        char kept = a[at];
        a[at] = b[at];
        b[at] = kept;
    }
}

static void sift_down(char *items, size_t root, size_t count, size_t size, compare_fn compare)
{
    for (size_t child = 2 * root + 1; child < count; root = child, child = 2 * root + 1) {
        if (child + 1 < count && compare(items + child * size, items + (child + 1) * size) < 0)
            child++;
        if (compare(items + root * size, items + child * size) >= 0)
            return;
        swap(items + root * size, items + child * size, size);
    }
}

static void heap_sort(char *items, size_t count, size_t size, compare_fn compare)
{
    for (size_t root = count / 2; root > 0; root--)
        sift_down(items, root - 1, count, size, compare);
    for (size_t end = count - 1; end > 0; end--) {
        swap(items, items + end * size, size);
        sift_down(items, 0, end, size, compare);
    }
}

static ALWAYS_INLINE void insertion_sort(char *items, size_t count, size_t size, compare_fn compare)
{
    for (size_t i = 1; i < count; i++)
        for (char *at = items + i * size; at > items && compare(at - size, at) > 0; at -= size)
            swap(at - size, at, size);
}

/* Returns where the pivot, a median of three, ends up. */
static ALWAYS_INLINE size_t partition(char *items, size_t count, size_t size, compare_fn compare)
{
    char *middle = items + count / 2 * size, *last = items + (count - 1) * size;
    if (compare(middle, last) > 0)
        swap(middle, last, size);
    if (compare(items, last) > 0)
        swap(items, last, size);
    if (compare(middle, items) > 0)
        swap(middle, items, size);

    size_t low = 0, high = count;
    for (;;) {
        do
            low++;
        while (low < count - 1 && compare(items + low * size, items) < 0);
        do
            high--;
        while (high > 0 && compare(items + high * size, items) > 0);
        if (low >= high)
            break;
        swap(items + low * size, items + high * size, size);
    }
    swap(items, items + high * size, size);
    return high;
}

static ALWAYS_INLINE void sort(char *items, size_t count, size_t size, compare_fn compare)
{
    /* The smaller side is sorted first, so at most one range waits for each halving. */
    struct range {
        char *items;
        size_t count;
        int depth;
    } waiting[64] = {{items, count, 0}};

    for (int top = 1; top > 0;) {
        struct range range = waiting[--top];
        while (range.count > FEW && range.depth < 96) {
            size_t pivot = partition(range.items, range.count, size, compare);
            struct range left = {range.items, pivot, range.depth + 1};
            struct range right = {range.items + (pivot + 1) * size, range.count - pivot - 1,
                                  range.depth + 1};
            waiting[top++] = left.count > right.count ? left : right;
            range = left.count > right.count ? right : left;
        }
        if (range.count > FEW)
            heap_sort(range.items, range.count, size, compare);
        else
            insertion_sort(range.items, range.count, size, compare);
    }
}

void mlo_sort(void *items, size_t count, size_t size, compare_fn compare)
{
    sort(items, count, size, compare);
}

static int compare_ints(const void *a, const void *b)
{
    int x = *(const int *)a, y = *(const int *)b;
    return (x > y) - (x < y);
}

void mlo_sort_ints(int *items, size_t count)
{
    sort((char *)items, count, sizeof *items, compare_ints);
}

static int compare_keyed(const void *a, const void *b)
{
    const struct keyed *x = a, *y = b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    return compare_ints(&x->index, &y->index);
}

void mlo_sort_keyed(struct keyed *items, size_t count)
{
    sort((char *)items, count, sizeof *items, compare_keyed);
}
