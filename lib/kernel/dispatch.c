/* Chooses kernels by what the processor and the operating system support. */
#include "kernel/variants.h"

#if defined(HAVE_X86_KERNELS)
#if defined(_MSC_VER)
#include <intrin.h>
#else
#include <cpuid.h>
#endif

struct registers {
    unsigned a, b, c, d;
};

static struct registers identify(unsigned leaf)
{
#if defined(_MSC_VER)
    int values[4];
    __cpuidex(values, (int)leaf, 0);
    return (struct registers){values[0], values[1], values[2], values[3]};
#else
    struct registers values;
    __cpuid_count(leaf, 0, values.a, values.b, values.c, values.d);
    return values;
#endif
}

/* Which registers the operating system saves on a task switch. */
static unsigned saved_state(void)
{
#if defined(_MSC_VER)
    return (unsigned)_xgetbv(0);
#else
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

static enum instructions widest(void)
{
    const unsigned xsave_and_avx = 3U << 27, avx2 = 1U << 5, avx512_f_and_bw = 1U << 16 | 1U << 30;
    const unsigned ymm_state = 0x06, zmm_state = 0xE6;
    if (identify(0).a < 7 || !has_all(identify(1).c, xsave_and_avx))
        return INSTRUCTIONS_PORTABLE;
    unsigned features = identify(7).b, state = saved_state();
    if (!has_all(features, avx2) || !has_all(state, ymm_state))
        return INSTRUCTIONS_PORTABLE;
    return has_all(features, avx512_f_and_bw) && has_all(state, zmm_state) ? INSTRUCTIONS_AVX512
                                                                           : INSTRUCTIONS_AVX2;
}

#elif defined(HAVE_NEON_KERNELS)
static enum instructions widest(void)
{
    return INSTRUCTIONS_NEON;
}

#else
static enum instructions widest(void)
{
    return INSTRUCTIONS_PORTABLE;
}
#endif

const struct kernels *mlo_kernels(enum instructions instructions)
{
    static const struct kernels *const built[INSTRUCTIONS_KINDS] = {
        [INSTRUCTIONS_PORTABLE] = &mlo_portable_kernels,
#if defined(HAVE_X86_KERNELS)
        [INSTRUCTIONS_AVX2] = &mlo_avx2_kernels,
        [INSTRUCTIONS_AVX512] = &mlo_avx512_kernels,
#elif defined(HAVE_NEON_KERNELS)
        [INSTRUCTIONS_NEON] = &mlo_neon_kernels,
#endif
    };
    enum instructions best = widest();
    return instructions > best ? NULL
                               : built[instructions == INSTRUCTIONS_AUTO ? best : instructions];
}
