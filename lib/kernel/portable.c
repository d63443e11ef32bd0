/* Kernels in plain C: the reference for the others, in loops that a compiler can vectorise. */
#include "kernel/variants.h"

#include <string.h>

/* GCC would unroll the loop over lanes first, and then fail to vectorise it. */
#if defined(__GNUC__) && !defined(__clang__)
#define KEEP_AS_LOOP _Pragma("GCC unroll 4")
#else
#define KEEP_AS_LOOP
#endif

#define DEFINE_MIN_PLUS(kind, type, top)                                                           \
    static ALWAYS_INLINE void product_##kind(                                                      \
        void *out, const void *matrix, const uint32_t *strips, int strip_count,                    \
        const uint32_t *rows, const void *weights, int row_count, bool scaled, type scale)         \
    {                                                                                              \
        typedef type lane;                                                                         \
        enum { LANES = STRIP_BYTES / sizeof(lane) };                                               \
        for (int s = 0; s < strip_count; s++) {                                                    \
            lane best[LANES];                                                                      \
            for (int l = 0; l < LANES; l++)                                                        \
                best[l] = top;                                                                     \
            for (int r = 0; r < row_count; r++) {                                                  \
                const lane *strip = (const lane *)matrix + ((size_t)rows[r] + strips[s]) * LANES;  \
                lane weight = ((const lane *)weights)[r];                                          \
                KEEP_AS_LOOP                                                                       \
                for (int l = 0; l < LANES; l++) {                                                  \
                    lane sum =                                                                     \
                        add_##kind(scaled ? times_##kind(strip[l], scale) : strip[l], weight);     \
                    best[l] = MIN(best[l], sum);                                                   \
                }                                                                                  \
            }                                                                                      \
            memcpy((lane *)out + (size_t)strips[s] * LANES, best, sizeof best);                    \
        }                                                                                          \
    }                                                                                              \
    static void min_plus_##kind(void *out, const void *matrix, const uint32_t *strips,             \
                                int strip_count, const uint32_t *rows, const void *weights,        \
                                int row_count)                                                     \
    {                                                                                              \
        product_##kind(out, matrix, strips, strip_count, rows, weights, row_count, false, 0);      \
    }                                                                                              \
    static void min_plus_##kind##_scaled(void *out, const void *matrix, const uint32_t *strips,    \
                                         int strip_count, const uint32_t *rows,                    \
                                         const void *weights, int row_count, const void *scales)   \
    {                                                                                              \
        product_##kind(out, matrix, strips, strip_count, rows, weights, row_count, true,           \
                       *(const type *)scales);                                                     \
    }                                                                                              \
    static void min_plus_##kind##_group(                                                           \
        void *out, size_t out_stride, const void *matrix, const uint32_t *strips, int strip_count, \
        const uint32_t *rows, const void *weights, size_t weight_stride, int row_count)            \
    {                                                                                              \
        for (size_t g = 0; g < GROUP; g++)                                                         \
            min_plus_##kind((char *)out + g * out_stride * STRIP_BYTES, matrix, strips,            \
                            strip_count, rows, (const type *)weights + g * weight_stride,          \
                            row_count);                                                            \
    }                                                                                              \
    static void min_plus_##kind##_scaled_group(                                                    \
        void *out, size_t out_stride, const void *matrix, const uint32_t *strips, int strip_count, \
        const uint32_t *rows, const void *weights, size_t weight_stride, int row_count,            \
        const void *scales)                                                                        \
    {                                                                                              \
        for (size_t g = 0; g < GROUP; g++)                                                         \
            min_plus_##kind##_scaled((char *)out + g * out_stride * STRIP_BYTES, matrix, strips,   \
                                     strip_count, rows, (const type *)weights + g * weight_stride, \
                                     row_count, (const type *)scales + g);                         \
    }

DEFINE_MIN_PLUS(u16, uint16_t, UINT16_MAX)
DEFINE_MIN_PLUS(f32, float, INFINITY)
DEFINE_MIN_PLUS(f64, double, INFINITY)

static void min_plus_f64_summed(double *out, const struct matrix_sum *sum, const uint32_t *strips,
                                int strip_count, const uint32_t *rows, const double *weights,
                                int row_count)
{
    enum { LANES = STRIP_BYTES / sizeof(double) };
    for (int s = 0; s < strip_count; s++) {
        double best[LANES], cells[LANES];
        for (int l = 0; l < LANES; l++)
            best[l] = INFINITY;
        for (int r = 0; r < row_count; r++) {
            size_t at = ((size_t)rows[r] + strips[s]) * LANES;
            for (size_t l = 0; l < LANES; l++)
                cells[l] = sum->first[at + l] * sum->scale;
            for (int a = 0; a < sum->added_count; a++)
                for (size_t l = 0; l < LANES; l++)
                    cells[l] += sum->added[a][at + l];
            KEEP_AS_LOOP
            for (int l = 0; l < LANES; l++)
                best[l] = MIN(best[l], cells[l] + weights[r]);
        }
        memcpy(out + (size_t)strips[s] * LANES, best, sizeof best);
    }
}

#include "kernel/float_rows.inc"

const struct kernels mlo_portable_kernels = KERNELS_NAMED("portable");
