/* Loops over rows of floats, for the bound on terms.
 *
 * A row has `width` floats, a multiple of ROW_LANES. Each lane is summed on its own and the lanes
 * in a fixed order, so every instruction set gives the same bits. */
#ifndef MLO_KERNEL_FLOAT_ROWS_H
#define MLO_KERNEL_FLOAT_ROWS_H

#include <stddef.h>

enum { ROW_LANES = 16 };

/* The rows that make an arc's brackets: amounts + extra + head - tail. After the potentials, `head`
 * and `tail` hold a second row, which is huge where a lane must count, and very negative where it
 * must not. */
struct bracket_rows {
    const float *amounts, *extra, *head, *tail;
};

/* One step of a variable that follows its running gradient, divided by that gradient's usual size.
 */
struct ascent_step {
    float length;
    float momentum, memory; /* How much of the running gradient and of its size is kept. */
    float least_size;
};

struct float_rows {
    /* The sum of min(bracket, 0), rounded off within `softness` of zero. Writes its slopes. */
    float (*soft_floor)(const struct bracket_rows *rows, float softness, float *slopes,
                        size_t width);
    float (*dot)(const float *a, const float *b, size_t width);
    void (*add_scaled)(float *sums, const float *row, float factor, size_t width);
    /* The least, lane by lane, of `count` rows of a + b. `b` may be NULL. */
    void (*least_of)(float *least, const float *a, const float *b, size_t count, size_t width);
    /* Also zeroes the gradient. `history` has two rows. */
    void (*ascend)(float *values, float *gradient, float *history, struct ascent_step step,
                   size_t width);
};

#endif
