/* What the files of the instruction sets share with each other and with the dispatcher. */
#ifndef MLO_KERNEL_VARIANTS_H
#define MLO_KERNEL_VARIANTS_H

#include "base/compiler.h"
#include "kernel/kernel.h"

#include <math.h>
#include <stddef.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define HAVE_X86_KERNELS
#elif defined(__aarch64__) || defined(_M_ARM64)
#define HAVE_NEON_KERNELS
#endif

extern const struct kernels mlo_portable_kernels, mlo_avx2_kernels, mlo_avx512_kernels,
    mlo_neon_kernels;

/* The table of a file that has defined min_plus_u16, min_plus_u16_group and so on. */
#define FOR_EACH_LANE(form)                                                                        \
    {                                                                                              \
        min_plus_u16##form, min_plus_f32##form, min_plus_f64##form                                 \
    }
#define KERNELS_NAMED(name)                                                                        \
    {                                                                                              \
        name, FOR_EACH_LANE(), FOR_EACH_LANE(_group), FOR_EACH_LANE(_scaled),                      \
            FOR_EACH_LANE(_scaled_group), min_plus_f64_summed, &float_rows                         \
    }

/* A loop with a constant count, unrolled so that the arrays it indexes live in registers. */
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define UNROLLED(i, count) _Pragma("GCC unroll 8") for (int i = 0; i < (count); i++) /* NOLINT */
#else
#define UNROLLED(i, count) for (int i = 0; i < (count); i++) /* NOLINT */
#endif

/* Or the compiler would fold the load into each use, and so repeat it. */
#if defined(__GNUC__) && defined(HAVE_X86_KERNELS)
#define KEEP_IN_REGISTER(vector) __asm__("" : "+v"(vector))
#else
#define KEEP_IN_REGISTER(vector) ((void)0)
#endif

#endif
