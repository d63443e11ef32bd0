/* Min-plus products, the inner loop of the recursion and of its bound.
 *
 * A matrix row is cut into strips of 64 bytes, whatever the instruction set. Every kernel gives the
 * same bits, since sums are rounded alike and a minimum does not depend on order. */
#ifndef MLO_KERNEL_KERNEL_H
#define MLO_KERNEL_KERNEL_H

#include "kernel/float_rows.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { STRIP_BYTES = 64 };

enum lane {
    LANE_U16, /* Sums stop at 65535, which stands for infinity. */
    LANE_F32,
    LANE_F64,
    LANE_KINDS
};

/* For each s of `strips`, and each lane of that strip:
 *     out[s] = min over r of matrix[rows[r] + s] + weights[r]
 * where `matrix` and `out` are indexed in strips and aligned to one, so rows[r] is the first strip
 * of a row. Other strips of `out` are left alone. No rows give infinity. No value may be NaN. */
typedef void (*min_plus_fn)(void *out, const void *matrix, const uint32_t *strips, int strip_count,
                            const uint32_t *rows, const void *weights, int row_count);

/* The same for GROUP vectors of weights at once, `weight_stride` lanes apart, with results
 * `out_stride` strips apart. Each strip of the matrix is loaded once for all of them, so arithmetic
 * sets the pace and not the cache. */
enum { GROUP = 4 };
typedef void (*min_plus_group_fn)(void *out, size_t out_stride, const void *matrix,
                                  const uint32_t *strips, int strip_count, const uint32_t *rows,
                                  const void *weights, size_t weight_stride, int row_count);

/* Those two with each cell of the matrix first multiplied by a scale, as times_u16() and its twins
 * do. `scales` has one lane for each vector of weights. A floating scale is finite and above 0. */
typedef void (*scaled_min_plus_fn)(void *out, const void *matrix, const uint32_t *strips,
                                   int strip_count, const uint32_t *rows, const void *weights,
                                   int row_count, const void *scales);
typedef void (*scaled_min_plus_group_fn)(void *out, size_t out_stride, const void *matrix,
                                         const uint32_t *strips, int strip_count,
                                         const uint32_t *rows, const void *weights,
                                         size_t weight_stride, int row_count, const void *scales);

/* A matrix of doubles that is never written out: `first` times `scale`, plus each of `added` in
 * turn. All have the same layout. */
struct matrix_sum {
    const double *first;
    double scale;
    const double *const *added;
    int added_count;
};

/* As min_plus_fn. */
typedef void (*summed_min_plus_fn)(double *out, const struct matrix_sum *sum,
                                   const uint32_t *strips, int strip_count, const uint32_t *rows,
                                   const double *weights, int row_count);

struct kernels {
    const char *name;
    min_plus_fn min_plus[LANE_KINDS];
    min_plus_group_fn min_plus_group[LANE_KINDS];
    scaled_min_plus_fn scaled_min_plus[LANE_KINDS];
    scaled_min_plus_group_fn scaled_min_plus_group[LANE_KINDS];
    summed_min_plus_fn summed_min_plus;
    const struct float_rows *rows;
};

enum instructions {
    INSTRUCTIONS_AUTO,
    INSTRUCTIONS_PORTABLE,
    INSTRUCTIONS_AVX2,
    INSTRUCTIONS_AVX512,
    INSTRUCTIONS_NEON,
    INSTRUCTIONS_KINDS
};

/* NULL if this build or this processor lacks the set. */
const struct kernels *mlo_kernels(enum instructions instructions);

/* Sums as the kernels form them. */
static inline uint16_t add_u16(uint16_t a, uint16_t b)
{
    uint16_t room = (uint16_t)~b;
    return (uint16_t)((a < room ? a : room) + b);
}

static inline float add_f32(float a, float b)
{
    return a + b;
}

static inline double add_f64(double a, double b)
{
    return a + b;
}

/* Products as the kernels form them. In 16 bits a scale counts 65536ths, and the product is rounded
 * down, so that an infinite cell becomes finite. */
static inline uint16_t times_u16(uint16_t cell, uint16_t scale)
{
    return (uint16_t)((uint32_t)cell * scale >> 16);
}

static inline float times_f32(float cell, float scale)
{
    return cell * scale;
}

static inline double times_f64(double cell, double scale)
{
    return cell * scale;
}

static inline int lane_bytes(enum lane lane)
{
    return 2 << lane;
}

#endif
