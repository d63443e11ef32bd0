/* The bound at a true position. Sums and unions over a set are tabled for each of its bytes. */
#include "bound/table.h"

#include <string.h>

/* The three sets of cuts that a byte of a list marks. */
enum mark {
    MARK_SOURCE,  /* A source remains. */
    MARK_TARGET,  /* Something remains that could serve as the only target. */
    MARK_REACHED, /* A target is done. */
    MARKS
};

static unsigned byte_of(const uint64_t *set, int index)
{
    return (unsigned)(set[index / 8] >> (index % 8 * 8)) & 255U;
}

static int list_bytes(const struct network *network)
{
    return (network->size + 7) / 8;
}

static uint64_t *mark_of(const struct table *table, int index, unsigned value, enum mark mark)
{
    return table->marks + (((size_t)index * 256 + value) * MARKS + mark) * (size_t)table->cut_words;
}

/* Each mask gets the state, among those that know no more, whose walks are dearest midway. */
static void recall_strongest(struct table *table, int point)
{
    const struct network *network = &table->relaxation->network;
    const struct states *states = &table->relaxation->states;
    int later = bits_count(network_row(network, network->later, point), network->words);
    int done = bits_count(network_row(network, network->done, point), network->words);
    const double *walks = table_walks(table, MAX(0, later + network->size - done) / 2);
    const int *slots = states->slots + states->first_slot[point];
    int *recalled = table->recalled + states->first_slot[point];
    for (unsigned mask = 0; mask < 1U << states->recalls[point].count; mask++) {
        int best = slots[mask];
        for (unsigned rest = mask; rest; rest &= rest - 1) {
            int other = recalled[mask ^ 1U << lowest_bit(rest)];
            if (walks[other] > walks[best] || best == NO_STATE)
                best = other;
        }
        recalled[mask] = best;
    }
}

/* Whether the cut would be as valid with j for its only target: j lies among the heads and after
 * the sources, and nothing but its own descendants was removed for the targets' sake. */
static bool can_be_target(const struct network *network, const struct cut *cut, int j)
{
    const uint64_t *ancestors = network_row(network, network->ancestors, j);
    const uint64_t *descendants = network_row(network, network->descendants, j);
    for (int p = network->first_point[j]; p < network->first_point[j + 1]; p++)
        if (!bits_has(cut->heads, p))
            return false;
    for (int w = 0; w < network->words; w++) {
        if (cut->sources[w] & ~ancestors[w])
            return false;
        for (uint64_t rest = cut->targets[w]; rest; rest &= rest - 1) {
            const uint64_t *removed =
                network_row(network, network->descendants, 64 * w + lowest_bit(rest));
            for (int v = 0; v < network->words; v++)
                if (removed[v] & ~descendants[v])
                    return false;
        }
    }
    return true;
}

/* Fills in the bytes with a single bit. MARK_REACHED is looked up by what is done. */
static void mark_cut(struct table *table, const struct cut *cut, int number)
{
    const struct network *network = &table->relaxation->network;
    for (int j = 0; j < network->size; j++) {
        unsigned bit = 1U << j % 8;
        if (bits_has(cut->sources, j))
            bits_add(mark_of(table, j / 8, bit, MARK_SOURCE), number);
        if (can_be_target(network, cut, j))
            bits_add(mark_of(table, j / 8, bit, MARK_TARGET), number);
        if (bits_has(cut->targets, j))
            bits_add(mark_of(table, j / 8, bit, MARK_REACHED), number);
    }
    for (int p = 0; p < network->points; p++)
        if (bits_has(cut->tails, p))
            bits_add(table->with_tail + (size_t)p * (size_t)table->cut_words, number);
    table->cut_sums[(size_t)(number / 8) * 256 + (1U << number % 8)] = cut->multiplier;
}

static void spread_sums(double *sums, int bytes)
{
    for (int index = 0; index < bytes; index++, sums += 256)
        for (unsigned value = 1; value < 256; value++)
            sums[value] = sums[value & (value - 1)] + sums[1U << lowest_bit(value)];
}

static void spread_marks(struct table *table, int bytes)
{
    int words = MARKS * table->cut_words;
    for (int index = 0; index < bytes; index++)
        for (unsigned value = 1; value < 256; value++) {
            uint64_t *marks = mark_of(table, index, value, MARK_SOURCE);
            bits_unite(marks, mark_of(table, index, value & (value - 1), MARK_SOURCE), words);
            bits_unite(marks, mark_of(table, index, 1U << lowest_bit(value), MARK_SOURCE), words);
        }
}

megalo_error mlo_table_prepare(struct table *table)
{
    const struct relaxation *relaxation = table->relaxation;
    const struct network *network = &relaxation->network;
    const struct cuts *cuts = &relaxation->cuts;
    const size_t *first_slot = relaxation->states.first_slot;
    int count = 0;
    for (int c = 0; c < cuts->count; c++)
        count += cuts->items[c].multiplier > 0;
    table->cut_words = bits_words(count);
    size_t row = (size_t)table->cut_words * sizeof(uint64_t);
    size_t bytes = (size_t)list_bytes(network);
    table->recalled = mlo_take_raw(&table->arena, first_slot[network->points], sizeof(int));
    table->marks = mlo_take(&table->arena, bytes * 256 * MARKS, row);
    table->with_tail = mlo_take(&table->arena, (size_t)network->points, row);
    table->visit_sums = mlo_take(&table->arena, bytes * 256, sizeof(double));
    table->cut_sums = mlo_take(&table->arena, row * 256, sizeof(double));
    if (table->arena.failed)
        return MEGALO_ERROR_MEMORY;

    for (int p = 0; p < network->points; p++) {
        if (mlo_run_checkpoint(network->run, 10 * (int64_t)(first_slot[p + 1] - first_slot[p])))
            return MEGALO_OK;
        recall_strongest(table, p);
    }
    for (int c = 0, number = 0; c < cuts->count; c++)
        if (cuts->items[c].multiplier > 0) {
            mark_cut(table, &cuts->items[c], number++);
            if (mlo_run_checkpoint(network->run, 4 * (int64_t)network->points))
                return MEGALO_OK;
        }
    for (int j = 0; j < network->size; j++)
        table->visit_sums[(size_t)(j / 8) * 256 + (1U << j % 8)] = relaxation->visits[j];
    spread_sums(table->visit_sums, (int)bytes);
    spread_sums(table->cut_sums, (int)row);
    spread_marks(table, (int)bytes);
    return MEGALO_OK;
}

void mlo_table_summarize(const struct table *table, const uint64_t *list, struct summary *summary)
{
    const struct network *network = &table->relaxation->network;
    int bytes = list_bytes(network);
    summary->visits = table->relaxation->visits[network->size];
    for (int index = 0; index < bytes; index++)
        summary->visits += table->visit_sums[(size_t)index * 256 + byte_of(list, index)];
    for (int w = 0; w < table->cut_words; w++) {
        uint64_t source = 0;
        uint64_t target = 0;
        uint64_t reached = 0;
        for (int index = 0; index < bytes; index++) {
            unsigned value = byte_of(list, index);
            source |= mark_of(table, index, value, MARK_SOURCE)[w];
            target |= mark_of(table, index, value, MARK_TARGET)[w];
            reached |= mark_of(table, index, value ^ 255U, MARK_REACHED)[w];
        }
        summary->ahead[w] = target | ~reached;
        summary->pending[w] = source;
    }
}

double mlo_table_credit(const struct table *table, const struct summary *summary, int start,
                        int point)
{
    const uint64_t *with_tail = table->with_tail + (size_t)point * (size_t)table->cut_words;
    const double *sums = table->cut_sums;
    double credit = 0;
    for (int w = 0; w < table->cut_words; w++) {
        uint64_t needed = summary->ahead[w] & (summary->pending[w] | with_tail[w]);
        double part = 0;
        for (int index = 0; index < 8; index++, sums += 256, needed >>= 8)
            part += sums[needed & 255];
        credit += part;
    }
    return credit + summary->visits - table->relaxation->starts[start];
}
