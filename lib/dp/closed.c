#include "dp/closed.h"

#include "dp/lists.h"

#include <string.h>

/* With very few lists, filling a table would take longer than reading the rules. */
enum { LEAST_SIZE = 8, MOST_BYTES = 16 << 20 };

double mlo_closed_table_bytes(const struct model *model)
{
    int list_bytes = (model->size + 7) / 8;
    double bytes = 257.0 * list_bytes * bits_words(model->entry_count) * sizeof(uint64_t);
    return model->has_rules && model->size >= LEAST_SIZE && bytes <= MOST_BYTES ? bytes : 0;
}

static void mark(struct closed_table *table, const struct rows *rules, bool remains)
{
    for (int e = 0; e < table->model->entry_count; e++)
        for (int r = rules->first[e]; r < rules->first[e + 1]; r++) {
            int byte = rules->items[r] / 8, bit = rules->items[r] % 8;
            for (int value = 0; value < 256; value++)
                if (((value >> bit) & 1) == remains)
                    bits_add(table->by_byte + (size_t)(256 * byte + value) * (size_t)table->words,
                             e);
        }
}

void mlo_closed_table_init(struct closed_table *table, const struct model *model,
                           struct arena *arena)
{
    *table = (struct closed_table){model, (model->size + 7) / 8, bits_words(model->entry_count),
                                   NULL, NULL};
    if (mlo_closed_table_bytes(model) == 0)
        return;
    size_t words = (size_t)table->words, bytes = (size_t)table->bytes;
    table->by_byte = mlo_take(arena, 256 * bytes * words, sizeof(uint64_t));
    table->below = mlo_take(arena, bytes * words, sizeof(uint64_t));
    if (!table->by_byte || !table->below)
        return;
    mark(table, &model->closed_once_done, false);
    mark(table, &model->closed_while_remains, true);
    for (size_t byte = 1; byte < bytes; byte++)
        for (size_t w = 0; w < words; w++)
            table->below[byte * words + w] =
                table->below[(byte - 1) * words + w] | table->by_byte[256 * (byte - 1) * words + w];
}

void mlo_closed_cursor_init(struct closed_cursor *cursor, const struct closed_table *table,
                            struct arena *arena)
{
    *cursor = (struct closed_cursor){.valid_from = table->bytes};
    if (!table->by_byte)
        return;
    cursor->last = mlo_take(arena, (size_t)table->model->words, sizeof(uint64_t));
    cursor->above =
        mlo_take(arena, ((size_t)table->bytes + 1) * (size_t)table->words, sizeof(uint64_t));
}

void mlo_closed_by_rules(const struct model *model, const uint64_t *list, uint64_t *closed)
{
    memset(closed, 0, (size_t)bits_words(model->entry_count) * sizeof *closed);
    EACH_MEMBER (j, list + LIST_NEXT * (size_t)model->words, model->words) {
        for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
            if (!model_entry_open(model, e, list))
                bits_add(closed, e);
    }
}
