#include "dp/lists.h"

#include <string.h>

void mlo_family_init(struct family *family, const struct model *model, const uint64_t *top,
                     struct arena *arena)
{
    uint64_t *words =
        model->words == 1 ? mlo_take(arena, (size_t)model->size, sizeof *words) : NULL;
    for (int j = 0; words && j < model->size; j++)
        for (int i = model->successors.first[j]; i < model->successors.first[j + 1]; i++)
            bits_add(&words[j], model->successors.items[i]);
    *family = (struct family){model, top, words};
}

void mlo_lists_first(const struct family *family, uint64_t *list)
{
    const struct model *model = family->model;
    memset(list, 0, list_words(model) * sizeof *list);
    for (int j = 0; j < model->size; j++)
        if (bits_has(family->top, j) &&
            model->successors.first[j] == model->successors.first[j + 1])
            bits_add(list + LIST_LAST * (size_t)model->words, j);
}

static ALWAYS_INLINE bool holds_successors(const struct family *family, const uint64_t *members,
                                           int j, int words)
{
    if (words == 1)
        return (family->successor_words[j] & ~members[0]) == 0;
    const struct rows *successors = &family->model->successors;
    for (int i = successors->first[j]; i < successors->first[j + 1]; i++)
        if (!bits_has(members, successors->items[i]))
            return false;
    return true;
}

static ALWAYS_INLINE void add_member(const struct family *family, const uint64_t *list, int j,
                                     uint64_t *longer, int words)
{
    const struct model *model = family->model;
    memcpy(longer, list, LIST_PARTS * (size_t)words * sizeof *list);
    uint64_t *next = longer + LIST_NEXT * (size_t)words, *last = longer + LIST_LAST * (size_t)words;
    if (words == 1)
        j &= 63; /* Changes nothing, but tells the compiler which word it is. */
    bits_add(longer, j);
    bits_add(next, j);
    bits_remove(last, j);
    if (words == 1)
        next[0] &= ~family->successor_words[j];
    else
        for (int i = model->successors.first[j]; i < model->successors.first[j + 1]; i++)
            bits_remove(next, model->successors.items[i]);
    for (int i = model->predecessors.first[j]; i < model->predecessors.first[j + 1]; i++) {
        int before = model->predecessors.items[i];
        bool joins =
            bits_has(family->top, before) && holds_successors(family, longer, before, words);
        last[words == 1 ? 0 : before >> 6] |= (uint64_t)joins << (before & 63);
    }
}

/* The bits of a word below the lowest member in it: all of them if it has none. */
static uint64_t below_lowest(uint64_t members)
{
    return ~members & (members - 1);
}

static ALWAYS_INLINE void extend(const struct family *family, const uint64_t *list, int count,
                                 uint64_t *longer, int words)
{
    for (; count > 0; count--, list += LIST_PARTS * (size_t)words)
        for (int w = 0; w < words; w++) {
            uint64_t added = list[LIST_LAST * words + w] & below_lowest(list[w]);
            for (; added; added &= added - 1, longer += LIST_PARTS * (size_t)words)
                add_member(family, list, 64 * w + lowest_bit(added), longer, words);
            if (list[w])
                break;
        }
}

void mlo_lists_extend(const struct family *family, const uint64_t *lists, int count,
                      uint64_t *longer)
{
    if (family->model->words == 1)
        extend(family, lists, count, longer, 1);
    else if (family->model->words == 2)
        extend(family, lists, count, longer, 2);
    else
        extend(family, lists, count, longer, family->model->words);
}

/* Counts, for each bit of a word, the lists that have it. Eight counters share a word, so no branch
 * depends on a list. Most words of a wide list are empty all through, and are skipped. */
static void count_column(const uint64_t *column, size_t stride, int count, int64_t *totals,
                         int bits)
{
    uint64_t any = 0, counters[8] = {0};
    for (int i = 0; i < count; i++)
        any |= column[(size_t)i * stride];
    if (!any)
        return;
    for (int i = 0; i < count; i++)
        for (int shift = 0; shift < 8; shift++)
            counters[shift] += (column[(size_t)i * stride] >> shift) & 0x0101010101010101U;
    for (int bit = 0; bit < bits; bit++)
        totals[bit] += (int64_t)((counters[bit & 7] >> (bit & 56)) & 0xFF);
}

void mlo_lists_tally(const struct model *model, const uint64_t *lists, int count, int64_t *tally)
{
    enum { BATCH = 128 }; /* Within what a byte can count. */
    size_t stride = list_words(model), size = (size_t)model->size;
    int words = model->words;
    memset(tally, 0, tally_size(model) * sizeof *tally);
    for (int done = 0; done < count; done += BATCH)
        for (int w = 0; w < words; w++) {
            const uint64_t *column = lists + (size_t)done * stride + w;
            int part = MIN(count - done, BATCH), bits = MIN(model->size - 64 * w, 64);
            count_column(column + LIST_NEXT * (size_t)words, stride, part, tally + 64 * (size_t)w,
                         bits);
            count_column(column + LIST_LAST * (size_t)words, stride, part,
                         tally + size + 64 * (size_t)w, bits);
        }

    int64_t longer = 0;
    for (const uint64_t *list = lists; count > 0; count--, list += stride)
        for (int w = 0; w < words; w++) {
            longer += bit_count(list[LIST_LAST * words + w] & below_lowest(list[w]));
            if (list[w])
                break;
        }
    tally[2 * size] = longer;
}
