/* Which entries the declared rules close for a list, as a bit set, at the cost of a few look-ups.
 *
 * A table holds the entries closed by each value of each byte of K. Neighbours in a layer share
 * their high bytes and have no members in their low ones, so only the bytes between are read. */
#ifndef MLO_DP_CLOSED_H
#define MLO_DP_CLOSED_H

#include "model/model.h"

struct closed_table {
    const struct model *model;
    int bytes, words; /* Of a list, and of a set of entries. */
    /* NULL if it would be too large, and the rules are then read one by one. */
    uint64_t *by_byte;
    uint64_t *below; /* By byte: what is closed when all lower bytes are empty. */
};

/* One worker's memory of the last list. */
struct closed_cursor {
    uint64_t *last;
    uint64_t *above; /* By byte: what that byte and all higher ones close. */
    int valid_from;  /* The lowest byte for which `above` is up to date. */
};

double mlo_closed_table_bytes(const struct model *model);

/* Test arena->failed. */
void mlo_closed_table_init(struct closed_table *table, const struct model *model,
                           struct arena *arena);
void mlo_closed_cursor_init(struct closed_cursor *cursor, const struct closed_table *table,
                            struct arena *arena);

/* Without a table: right for the entries of I(K) only. */
void mlo_closed_by_rules(const struct model *model, const uint64_t *list, uint64_t *closed);

/* `list` is not empty. The two widths are the model's and the table's, as constants if possible. */
static ALWAYS_INLINE void find_closed(const struct closed_table *table,
                                      struct closed_cursor *cursor, const uint64_t *list,
                                      int list_width, size_t words, uint64_t *closed)
{
    if (!table->by_byte) {
        mlo_closed_by_rules(table->model, list, closed);
        return;
    }
    int lowest = 0, byte = cursor->valid_from - 1;
    for (int w = list_width - 1; w >= 0; w--) {
        uint64_t changed = list[w] ^ cursor->last[w];
        cursor->last[w] = list[w];
        byte = changed ? MAX(byte, 8 * w + highest_bit(changed) / 8) : byte;
        lowest = list[w] ? 8 * w + lowest_bit(list[w]) / 8 : lowest;
    }
    for (; byte >= lowest; byte--) {
        size_t value = (list[list_width > 1 ? byte / 8 : 0] >> (8 * (byte & 7))) & 0xFF;
        const uint64_t *own = table->by_byte + (256 * (size_t)byte + value) * words;
        uint64_t *above = cursor->above + (size_t)byte * words;
        for (size_t w = 0; w < words; w++)
            above[w] = above[words + w] | own[w];
    }
    cursor->valid_from = lowest;
    for (size_t w = 0, row = (size_t)lowest * words; w < words; w++)
        closed[w] = cursor->above[row + w] | table->below[row + w];
}

#endif
