/* Seeded random numbers (SplitMix64), the same on every platform. */
#ifndef MLO_BASE_RANDOM_H
#define MLO_BASE_RANDOM_H

#include <stdint.h>

struct random {
    uint64_t state;
};

/* Also serves as a hash of one word. */
static inline uint64_t random_mix(uint64_t z)
{
    z += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

static inline uint64_t random_word(struct random *random)
{
    uint64_t word = random_mix(random->state);
    random->state += 0x9E3779B97F4A7C15U;
    return word;
}

/* From 0 to count - 1. */
static inline int random_below(struct random *random, int count)
{
    return (int)(((random_word(random) >> 32) * (uint64_t)count) >> 32);
}

/* In [0, 1). */
static inline double random_unit(struct random *random)
{
    return (double)(random_word(random) >> 11) * 0x1p-53;
}

#endif
