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

#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define EACH_STRIP(s) _Pragma("GCC unroll 8") for (int s = 0; s < count; s++) /* NOLINT */
#else
#define EACH_STRIP(s) for (int s = 0; s < count; s++) /* NOLINT */
#endif

#endif
