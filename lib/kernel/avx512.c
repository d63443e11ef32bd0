/* Kernels for AVX-512 F and BW. */
#include "kernel/variants.h"

#include <immintrin.h>

#define MOST_STRIPS 8
#define GROUP_STRIPS 4

#define NAME min_plus_u16
#define LANE uint16_t
#define VECTOR __m512i
#define TOP UINT16_MAX
#define SPLAT(lane) _mm512_set1_epi16((short)(lane))
#define LOAD(at) _mm512_load_si512((const void *)(at))
#define STORE(at, vector) _mm512_store_si512((void *)(at), vector)
#define ADD _mm512_adds_epu16
#define TIMES _mm512_mulhi_epu16
#define LEAST _mm512_min_epu16
#include "kernel/min_plus.inc"

#define NAME min_plus_f32
#define LANE float
#define VECTOR __m512
#define TOP INFINITY
#define SPLAT(lane) _mm512_set1_ps(lane)
#define LOAD(at) _mm512_load_ps((const void *)(at))
#define STORE(at, vector) _mm512_store_ps((void *)(at), vector)
#define ADD _mm512_add_ps
#define TIMES _mm512_mul_ps
#define LEAST _mm512_min_ps
#include "kernel/min_plus.inc"

#define NAME min_plus_f64
#define LANE double
#define VECTOR __m512d
#define TOP INFINITY
#define SPLAT(lane) _mm512_set1_pd(lane)
#define LOAD(at) _mm512_load_pd((const void *)(at))
#define STORE(at, vector) _mm512_store_pd((void *)(at), vector)
#define ADD _mm512_add_pd
#define TIMES _mm512_mul_pd
#define LEAST _mm512_min_pd
#include "kernel/min_plus_summed.inc"
/* Last, as it undefines the macros. */
#include "kernel/min_plus.inc"

#include "kernel/float_rows.inc"

const struct kernels mlo_avx512_kernels = KERNELS_NAMED("avx512");
