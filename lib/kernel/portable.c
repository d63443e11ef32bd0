/* Kernels in plain C: the reference for the others, in loops that a compiler can vectorise. */
#include "kernel/variants.h"

#include <string.h>

/* GCC would unroll the loop over lanes first, and then fail to vectorise it. */
#if defined(__GNUC__) && !defined(__clang__)
#define KEEP_AS_LOOP _Pragma("GCC unroll 4")
#else
#define KEEP_AS_LOOP
#endif

#define DEFINE_MIN_PLUS(name, type, top, add)                                                      \
    static void name(void *out, const void *matrix, const uint32_t *strips, int strip_count,       \
                     const uint32_t *rows, const void *weights, int row_count)                     \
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
                    lane sum = add(strip[l], weight);                                              \
                    best[l] = MIN(best[l], sum);                                                   \
                }                                                                                  \
            }                                                                                      \
            memcpy((lane *)out + (size_t)strips[s] * LANES, best, sizeof best);                    \
        }                                                                                          \
    }                                                                                              \
    static void name##_group(void *out, size_t out_stride, const void *matrix,                     \
                             const uint32_t *strips, int strip_count, const uint32_t *rows,        \
                             const void *weights, size_t weight_stride, int row_count)             \
    {                                                                                              \
        for (size_t g = 0; g < GROUP; g++)                                                         \
            name((char *)out + g * out_stride * STRIP_BYTES, matrix, strips, strip_count, rows,    \
                 (const char *)weights + g * weight_stride * sizeof(type), row_count);             \
    }

DEFINE_MIN_PLUS(min_plus_u16, uint16_t, UINT16_MAX, add_u16)
DEFINE_MIN_PLUS(min_plus_f32, float, INFINITY, add_f32)
DEFINE_MIN_PLUS(min_plus_f64, double, INFINITY, add_f64)

#include "kernel/float_rows.inc"

const struct kernels mlo_portable_kernels = {
    "portable",
    {min_plus_u16, min_plus_f32, min_plus_f64},
    {min_plus_u16_group, min_plus_f32_group, min_plus_f64_group},
    &float_rows};
