/* Bit sets of any width, as arrays of 64-bit words. */
#ifndef MLO_BASE_BITS_H
#define MLO_BASE_BITS_H

#include <stdbool.h>
#include <stdint.h>
#if !defined(__GNUC__)
#include <intrin.h>
#endif

/* Both need a word that is not zero. */
static inline int lowest_bit(uint64_t word)
{
#if defined(__GNUC__)
    return __builtin_ctzll(word);
#else
    unsigned long index;
    _BitScanForward64(&index, word);
    return (int)index;
#endif
}

static inline int highest_bit(uint64_t word)
{
#if defined(__GNUC__)
    return 63 - __builtin_clzll(word);
#else
    unsigned long index;
    _BitScanReverse64(&index, word);
    return (int)index;
#endif
}

/* Plain arithmetic, as the baseline x86-64 has no instruction for it. */
static inline int bit_count(uint64_t word)
{
    word -= (word >> 1) & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + ((word >> 2) & 0x3333333333333333U);
    word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU;
    return (int)((word * 0x0101010101010101U) >> 56);
}

/* At least one word, so that an empty problem needs no special case. */
static inline int bits_words(int members)
{
    return members > 0 ? (members + 63) / 64 : 1;
}

static inline bool bits_has(const uint64_t *set, int member)
{
    return (set[member >> 6] >> (member & 63)) & 1U;
}

static inline void bits_add(uint64_t *set, int member)
{
    set[member >> 6] |= (uint64_t)1 << (member & 63);
}

static inline void bits_remove(uint64_t *set, int member)
{
    set[member >> 6] &= ~((uint64_t)1 << (member & 63));
}

/* Makes the set {0, ..., members - 1}. */
static inline void bits_fill(uint64_t *set, int words, int members)
{
    for (int w = 0; w < words; w++) {
        int left = members - 64 * w;
        set[w] = left >= 64 ? ~(uint64_t)0 : left > 0 ? ((uint64_t)1 << left) - 1 : 0;
    }
}

static inline int bits_count(const uint64_t *set, int words)
{
    int count = 0;
    for (int w = 0; w < words; w++)
        count += bit_count(set[w]);
    return count;
}

static inline bool bits_meet(const uint64_t *a, const uint64_t *b, int words)
{
    for (int w = 0; w < words; w++)
        if (a[w] & b[w])
            return true;
    return false;
}

/* Runs the statement that follows for each member, in rising order. It cannot use `break`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `member` is a name to declare. */
#define EACH_MEMBER(member, set, words)                                                            \
    for (int word_ = 0, member = 0; word_ < (words); word_++)                                      \
        for (uint64_t rest_ = (set)[word_];                                                        \
             rest_ && ((member = 64 * word_ + lowest_bit(rest_)), true); rest_ &= rest_ - 1)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline void bits_unite(uint64_t *set, const uint64_t *other, int words)
{
    for (int w = 0; w < words; w++)
        set[w] |= other[w];
}

/* Writes the members in rising order and returns how many there are. */
static inline int bits_members(const uint64_t *set, int words, int *members)
{
    int count = 0;
    for (int w = 0; w < words; w++)
        for (uint64_t rest = set[w]; rest; rest &= rest - 1)
            members[count++] = 64 * w + lowest_bit(rest);
    return count;
}

#endif
