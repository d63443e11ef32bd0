/* One atomic integer type. MSVC has no usable <stdatomic.h>. */
#ifndef MLO_BASE_ATOMIC_H
#define MLO_BASE_ATOMIC_H

#include <stdbool.h>
#include <stdint.h>
#if !defined(__GNUC__)
#include <intrin.h>
#endif

struct shared {
#if defined(__GNUC__)
    _Alignas(8) int64_t value;
#else
    volatile int64_t value;
#endif
};

static inline int64_t shared_get(const struct shared *shared)
{
#if defined(__GNUC__)
    return __atomic_load_n(&shared->value, __ATOMIC_ACQUIRE);
#else
    return _InterlockedOr64((volatile int64_t *)&shared->value, 0);
#endif
}

static inline void shared_set(struct shared *shared, int64_t value)
{
#if defined(__GNUC__)
    __atomic_store_n(&shared->value, value, __ATOMIC_RELEASE);
#else
    _InterlockedExchange64(&shared->value, value);
#endif
}

/* Returns the value before the addition. */
static inline int64_t shared_add(struct shared *shared, int64_t amount)
{
#if defined(__GNUC__)
    return __atomic_fetch_add(&shared->value, amount, __ATOMIC_ACQ_REL);
#else
    return _InterlockedExchangeAdd64(&shared->value, amount);
#endif
}

/* Stores `value` if `expected` is still there, and says whether it was. */
static inline bool shared_replace(struct shared *shared, int64_t expected, int64_t value)
{
#if defined(__GNUC__)
    return __atomic_compare_exchange_n(&shared->value, &expected, value, false, __ATOMIC_ACQ_REL,
                                       __ATOMIC_ACQUIRE);
#else
    return _InterlockedCompareExchange64(&shared->value, value, expected) == expected;
#endif
}

#endif
