/* Kernels for AVX2. */
#include "kernel/variants.h"

#include <immintrin.h>

#define MOST_STRIPS 4
#define GROUP_STRIPS 1

#define NAME min_plus_u16
#define LANE uint16_t
#define VECTOR __m256i
#define TOP UINT16_MAX
#define SPLAT(lane) _mm256_set1_epi16((short)(lane))
#define LOAD(at) _mm256_load_si256((const void *)(at))
#define STORE(at, vector) _mm256_store_si256((void *)(at), vector)
#define ADD _mm256_adds_epu16
#define TIMES _mm256_mulhi_epu16
#define LEAST _mm256_min_epu16
#include "kernel/min_plus.inc"

#define NAME min_plus_f32
#define LANE float
#define VECTOR __m256
#define TOP INFINITY
#define SPLAT(lane) _mm256_set1_ps(lane)
#define LOAD(at) _mm256_load_ps((const void *)(at))
#define STORE(at, vector) _mm256_store_ps((void *)(at), vector)
#define ADD _mm256_add_ps
#define TIMES _mm256_mul_ps
#define LEAST _mm256_min_ps
#include "kernel/min_plus.inc"

#define NAME min_plus_f64
#define LANE double
#define VECTOR __m256d
#define TOP INFINITY
#define SPLAT(lane) _mm256_set1_pd(lane)
#define LOAD(at) _mm256_load_pd((const void *)(at))
#define STORE(at, vector) _mm256_store_pd((void *)(at), vector)
#define ADD _mm256_add_pd
#define TIMES _mm256_mul_pd
#define LEAST _mm256_min_pd
#include "kernel/min_plus_summed.inc"
/* Last, as it undefines the macros. */
#include "kernel/min_plus.inc"

#include "kernel/float_rows.inc"

const struct kernels mlo_avx2_kernels = KERNELS_NAMED("avx2");
