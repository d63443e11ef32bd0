/* The bound at a true position. Sums and unions over a set are tabled for each of its bytes. */
#include "bound/fixed/table.h"

#include <string.h>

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
static void choose_strongest(struct table *table, int exit)
{
    const struct network *network = &table->relaxation->network;
    const struct states *states = &table->relaxation->states;
    int later = bits_count(network_row(network, network->later, exit), network->words);
    int done = bits_count(network_row(network, network->done, exit), network->words);
    const double *walks = table_walks(table, MAX(0, later + network->size - done) / 2);
    const int *slots = states->slots + states->first_slot[exit];
    int *strongest = table->strongest + states->first_slot[exit];
    for (unsigned mask = 0; mask < 1U << states->memories[exit].count; mask++) {
        int best = slots[mask];
        for (unsigned rest = mask; rest; rest &= rest - 1) {
            int other = strongest[mask ^ 1U << lowest_bit(rest)];
            if (walks[other] > walks[best] || best == NO_STATE)
                best = other;
        }
        strongest[mask] = best;
    }
}

static bool lies_within(const struct network *network, int j, const uint64_t *side)
{
    for (int x = network->first_exit[j]; x < network->first_exit[j + 1]; x++)
        if (!bits_has(side, x))
            return false;
    return true;
}

static bool is_subset(const uint64_t *part, const uint64_t *whole, int words)
{
    for (int w = 0; w < words; w++)
        if (part[w] & ~whole[w])
            return false;
    return true;
}

/* Fills in the bytes with a single bit. `removed` is scratch for a list. */
static void mark_cut(struct table *table, const struct cut *cut, int number, uint64_t *removed)
{
    const struct network *network = &table->relaxation->network;
    int words = network->words;
    bool homeward = bits_count(cut->targets, words) == 0;
    memset(removed, 0, (size_t)words * sizeof(uint64_t));
    for (int j = 0; j < network->size; j++)
        if (bits_has(cut->targets, j))
            bits_unite(removed, network_row(network, network->descendants, j), words);
    for (int j = 0; j < network->size; j++) {
        bool head = lies_within(network, j, cut->heads) &&
                    is_subset(cut->sources, network_row(network, network->ancestors, j), words);
        const bool marks[MARKS] = {
            [MARK_SOURCE] =
                bits_has(cut->sources, j) || (homeward && lies_within(network, j, cut->tails)),
            [MARK_TARGET] =
                head && is_subset(removed, network_row(network, network->descendants, j), words),
            [MARK_HEAD] = head,
            [MARK_REMOVED] = bits_has(removed, j),
            [MARK_REACHED] = bits_has(cut->targets, j)};
        for (int mark = 0; mark < MARKS; mark++)
            if (marks[mark])
                bits_add(mark_of(table, j / 8, 1U << j % 8, (enum mark)mark), number);
    }
    for (int x = 0; x < network->exits; x++)
        if (bits_has(cut->tails, x))
            bits_add(table->with_tail + (size_t)x * (size_t)table->cut_words, number);
    table->cut_sums[(size_t)(number / 8) * 256 + (1U << number % 8)] = cut->multiplier;
}

static void spread_sums(double *sums, int bytes)
{
    for (int index = 0; index < bytes; index++, sums += 256)
        for (unsigned value = 1; value < 256; value++)
            sums[value] = sums[value & (value - 1)] + sums[1U << lowest_bit(value)];
}

static void spread_marks(struct table *table, int index)
{
    int words = MARKS * table->cut_words;
    for (unsigned value = 1; value < 256; value++) {
        uint64_t *marks = mark_of(table, index, value, MARK_SOURCE);
        bits_unite(marks, mark_of(table, index, value & (value - 1), MARK_SOURCE), words);
        bits_unite(marks, mark_of(table, index, 1U << lowest_bit(value), MARK_SOURCE), words);
    }
    /* This mark is made by what a list lacks. */
    for (unsigned value = 0; value < 128; value++) {
        uint64_t *one = mark_of(table, index, value, MARK_REACHED);
        uint64_t *other = mark_of(table, index, value ^ 255U, MARK_REACHED);
        for (int w = 0; w < table->cut_words; w++) {
            uint64_t word = one[w];
            one[w] = other[w];
            other[w] = word;
        }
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
    table->strongest = mlo_take_raw(&table->arena, first_slot[network->exits], sizeof(int));
    table->marks = mlo_take(&table->arena, bytes * 256 * MARKS, row);
    table->with_tail = mlo_take(&table->arena, (size_t)network->exits, row);
    table->visit_sums = mlo_take(&table->arena, bytes * 256, sizeof(double));
    table->cut_sums = mlo_take(&table->arena, row * 256, sizeof(double));
    uint64_t *removed = mlo_take(&table->arena, (size_t)network->words, sizeof(uint64_t));
    if (table->arena.failed)
        return MEGALO_ERROR_MEMORY;

    for (int x = 0; x < network->exits; x++) {
        if (mlo_run_checkpoint(network->run, 10 * (int64_t)(first_slot[x + 1] - first_slot[x])))
            return MEGALO_OK;
        choose_strongest(table, x);
    }
    for (int c = 0, number = 0; c < cuts->count; c++)
        if (cuts->items[c].multiplier > 0) {
            mark_cut(table, &cuts->items[c], number++, removed);
            if (mlo_run_checkpoint(network->run, 4 * (int64_t)network->exits))
                return MEGALO_OK;
        }
    for (int j = 0; j < network->size; j++)
        table->visit_sums[(size_t)(j / 8) * 256 + (1U << j % 8)] = relaxation->visits[j];
    spread_sums(table->visit_sums, (int)bytes);
    spread_sums(table->cut_sums, (int)row);
    for (int index = 0; index < (int)bytes; index++) {
        spread_marks(table, index);
        if (mlo_run_checkpoint(network->run, (int64_t)512 * MARKS * table->cut_words))
            break;
    }
    return MEGALO_OK;
}

void mlo_summary_init(struct summary *summary, const struct table *table, struct arena *arena)
{
    size_t row = (size_t)table->cut_words * sizeof(uint64_t);
    summary->ahead = mlo_take(arena, 1, row);
    summary->pending = mlo_take(arena, 1, row);
    summary->once = mlo_take(arena, MARKS, row);
    summary->twice = mlo_take(arena, MARKS, row);
}

/* Derives the cuts of the list in which one byte has the marks `after` in place of `before`. */
static void exchange_marks(const struct table *table, struct summary *summary,
                           const uint64_t *before, const uint64_t *after)
{
    int words = table->cut_words;
    for (int w = 0; w < words; w++) {
        uint64_t marks[MARKS];
        for (int mark = 0, i = w; mark < MARKS; mark++, i += words)
            marks[mark] = summary->twice[i] | (summary->once[i] & ~before[i]) | after[i];
        summary->ahead[w] =
            ~marks[MARK_REACHED] | marks[MARK_TARGET] | (marks[MARK_HEAD] & ~marks[MARK_REMOVED]);
        summary->pending[w] = marks[MARK_SOURCE];
    }
}

void mlo_table_summarize(const struct table *table, const uint64_t *list, struct summary *summary)
{
    const struct network *network = &table->relaxation->network;
    int words = MARKS * table->cut_words;
    uint64_t *once = summary->once;
    uint64_t *twice = summary->twice;
    double visits = table->relaxation->visits[network->size];
    memset(once, 0, (size_t)words * sizeof(uint64_t));
    memset(twice, 0, (size_t)words * sizeof(uint64_t));
    for (int index = 0; index < list_bytes(network); index++) {
        const uint64_t *marks = mark_of(table, index, byte_of(list, index), MARK_SOURCE);
        visits += table->visit_sums[(size_t)index * 256 + byte_of(list, index)];
        for (int w = 0; w < words; w++) {
            twice[w] |= once[w] & marks[w];
            once[w] |= marks[w];
        }
    }
    summary->visits = summary->all_visits = visits;
    exchange_marks(table, summary, once, once);
}

void mlo_table_leave_out(const struct table *table, const uint64_t *list, int j,
                         struct summary *summary)
{
    unsigned value = byte_of(list, j / 8);
    summary->visits = summary->all_visits - table->relaxation->visits[j];
    exchange_marks(table, summary, mark_of(table, j / 8, value, MARK_SOURCE),
                   mark_of(table, j / 8, value ^ 1U << j % 8, MARK_SOURCE));
}

double mlo_table_credit(const struct table *table, const struct summary *summary, int start,
                        int exit)
{
    const uint64_t *with_tail = table->with_tail + (size_t)exit * (size_t)table->cut_words;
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
