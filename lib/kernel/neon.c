/* Kernels for NEON, which every 64-bit ARM processor has. */
#include "kernel/variants.h"

#if defined(HAVE_NEON_KERNELS)
#include <arm_neon.h>

#define MOST_STRIPS 4
#define GROUP_STRIPS 1

static inline uint16x8_t high_products(uint16x8_t a, uint16x8_t b)
{
    return vuzp2q_u16(vreinterpretq_u16_u32(vmull_u16(vget_low_u16(a), vget_low_u16(b))),
                      vreinterpretq_u16_u32(vmull_high_u16(a, b)));
}

#define NAME min_plus_u16
#define LANE uint16_t
#define VECTOR uint16x8_t
#define TOP UINT16_MAX
#define SPLAT(lane) vdupq_n_u16(lane)
#define LOAD(at) vld1q_u16((const void *)(at))
#define STORE(at, vector) vst1q_u16((void *)(at), vector)
#define ADD vqaddq_u16
#define TIMES high_products
#define LEAST vminq_u16
#include "kernel/min_plus.inc"

#define NAME min_plus_f32
#define LANE float
#define VECTOR float32x4_t
#define TOP INFINITY
#define SPLAT(lane) vdupq_n_f32(lane)
#define LOAD(at) vld1q_f32((const void *)(at))
#define STORE(at, vector) vst1q_f32((void *)(at), vector)
#define ADD vaddq_f32
#define TIMES vmulq_f32
#define LEAST vminq_f32
#include "kernel/min_plus.inc"

#define NAME min_plus_f64
#define LANE double
#define VECTOR float64x2_t
#define TOP INFINITY
#define SPLAT(lane) vdupq_n_f64(lane)
#define LOAD(at) vld1q_f64((const void *)(at))
#define STORE(at, vector) vst1q_f64((void *)(at), vector)
#define ADD vaddq_f64
#define TIMES vmulq_f64
#define LEAST vminq_f64
#include "kernel/min_plus_summed.inc"
/* Last, as it undefines the macros. */
#include "kernel/min_plus.inc"

#include "kernel/float_rows.inc"

const struct kernels mlo_neon_kernels = KERNELS_NAMED("neon");
#endif
