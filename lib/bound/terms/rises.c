#include "bound/terms/rises.h"

#include "base/sort.h"

#include <string.h>

/* More rows show a little more, but each slows every list of a pass. */
enum { MOST_SLOTS = 8, MOST_JOB_ROWS = 5, LEAST_MOVE_ROWS = 12, ALL_MOVE_ROWS = 64 };

struct filler {
    struct rise_table *table;
    const struct floors *floors;
    struct keyed *sorted;
    int *slot_of; /* By entry of the megalopolis in hand. */
    int *tails;   /* By cell: the megalopolis that its move leaves, or -1. */
};

static float quanta(const struct rise_table *table, double value)
{
    double count = value / table->quantum * (1 - 1e-9);
    return count >= table->most ? table->most : count > 0 ? (float)(int)count : 0;
}

static void fill_cell(struct filler *filler, size_t cell, int a)
{
    struct rise_table *table = filler->table;
    const struct flows *flows = table->flows;
    const struct flow_arc *arc = &flows->arcs[a];
    struct bracket_rows rows = flows_brackets(flows, arc);
    for (int k = 0; k < flows->size; k++) {
        double bracket = flows_bracket(&rows, k);
        float certainty = flows_certainty(flows, &rows, k);
        /* If k must remain, its being done rules the arc out. The head's own lane is never read. */
        table->gains[(size_t)k * table->cells + cell] = certainty > 0   ? table->most
                                                        : certainty < 0 ? 0
                                                                        : quanta(table, -bracket);
    }
    filler->tails[cell] = arc->job < 0 ? flows->owner[arc->tail] : -1;
}

/* Puts the cheapest arcs of a group that belong to the slot in `rows` rows. If there are more, the
 * last row keeps only a floor, which holds for all of them. */
static void fill_rows(struct filler *filler, int group, int slot, size_t cell, int rows)
{
    struct rise_table *table = filler->table;
    const struct flows *flows = table->flows;
    int count = 0;
    for (int a = flows->first_arc[group]; a < flows->first_arc[group + 1]; a++) {
        const struct flow_arc *arc = &flows->arcs[a];
        int entry = (arc->job >= 0 ? arc->tail : arc->head) - flows->first_entry;
        bool finishes = group == 2 * flows->size;
        if (flows->owner[arc->tail] < flows->size &&
            (finishes ? 0 : filler->slot_of[entry]) == slot)
            filler->sorted[count++] = (struct keyed){filler->floors->excess[a], a};
    }
    mlo_sort_keyed(filler->sorted, (size_t)count);
    for (int r = 0; r < rows; r++, cell += flows->width) {
        table->floors[cell] = r < count ? quanta(table, filler->sorted[r].key) : table->most;
        if (r < count && (r < rows - 1 || count == rows))
            fill_cell(filler, cell, filler->sorted[r].index);
    }
}

/* The entries whose cheapest job is cheapest get the slots of their own. */
static void choose_slots(struct filler *filler, int j)
{
    const struct flows *flows = filler->table->flows;
    const struct floors *floors = filler->floors;
    int first = flows->model->first_entry[j], count = flows->model->first_entry[j + 1] - first;
    for (int i = 0; i < count; i++) {
        int way = floors->first_way[flows->first_entry + first + i];
        bool has_job = way < floors->first_way[flows->first_entry + first + i + 1];
        filler->sorted[i] =
            (struct keyed){has_job ? floors->ways[way].excess : INFINITY, first + i};
    }
    mlo_sort_keyed(filler->sorted, (size_t)count);
    for (int i = 0; i < count; i++)
        filler->slot_of[filler->sorted[i].index] = MIN(i, filler->table->slots - 1);
}

static void list_leaving(struct rise_table *table, const int *tails)
{
    int *first = table->first_leaving;
    for (size_t cell = 0; cell < table->cells; cell++)
        first[tails[cell] + 2] += tails[cell] >= 0;
    for (int j = 0; j < table->flows->size; j++)
        first[j + 2] += first[j + 1];
    for (size_t cell = 0; cell < table->cells; cell++)
        if (tails[cell] >= 0)
            table->leaving[first[tails[cell] + 1]++] = (int)cell;
}

static void choose_shape(struct rise_table *table)
{
    const struct model *model = table->flows->model;
    int entries = 1, jobs = 1;
    for (int j = 0; j < model->size; j++)
        entries = MAX(entries, model->first_entry[j + 1] - model->first_entry[j]);
    for (int e = 0; e < model->entry_count; e++)
        jobs = MAX(jobs, model->entry_first_job[e + 1] - model->entry_first_job[e]);
    table->slots = MIN(entries, MOST_SLOTS);
    table->job_rows = entries > MOST_SLOTS ? MOST_JOB_ROWS : MIN(jobs, MOST_JOB_ROWS);
    table->move_rows = MIN(MAX(ALL_MOVE_ROWS / table->slots, LEAST_MOVE_ROWS), 2 * LEAST_MOVE_ROWS);
    table->cells =
        (size_t)(table->slots * (table->move_rows + table->job_rows)) * table->flows->width;
}

megalo_error mlo_rise_table_build(struct rise_table *table, struct floors *floors, double gap)
{
    const struct flows *flows = floors->flows;
    struct arena *arena = &floors->arena;
    /* A move and a job each add a floor and a gain for every megalopolis, and one rules it out. */
    int most = (1 << 24) / (2 * flows->size + 4);
    *table = (struct rise_table){.flows = flows, .quantum = gap / most, .most = (float)most};
    choose_shape(table);
    table->floors = mlo_take(arena, table->cells, sizeof(float));
    table->gains = mlo_take(arena, table->cells * (size_t)flows->size, sizeof(float));
    table->first_leaving = mlo_take(arena, (size_t)flows->size + 2, sizeof(int));
    table->leaving = mlo_take_raw(arena, table->cells, sizeof(int));
    size_t entries = (size_t)flows->model->entry_count;
    struct filler filler = {
        table, floors,
        mlo_take_raw(arena, MAX((size_t)flows_arc_count(flows), entries), sizeof(struct keyed)),
        mlo_take_raw(arena, entries, sizeof(int)), mlo_take_raw(arena, table->cells, sizeof(int))};
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;
    memset(filler.tails, 0xFF, table->cells * sizeof(int));
    for (int j = 0; j <= flows->size; j++) {
        size_t cell = (size_t)j;
        if (j < flows->size)
            choose_slots(&filler, j);
        for (int slot = 0; slot < table->slots; slot++) {
            fill_rows(&filler, 2 * j, slot, cell, table->move_rows);
            cell += (size_t)table->move_rows * flows->width;
            if (j < flows->size)
                fill_rows(&filler, 2 * j + 1, slot, cell, table->job_rows);
            cell += (size_t)table->job_rows * flows->width;
        }
    }
    list_leaving(table, filler.tails);
    return MEGALO_OK;
}

void mlo_riser_init(struct riser *riser, const struct rise_table *table, struct arena *arena)
{
    const struct flows *flows = table->flows;
    *riser = (struct riser){.table = table};
    riser->list = mlo_take(arena, (size_t)flows->model->words, sizeof(uint64_t));
    riser->values = mlo_take_raw(arena, table->cells, sizeof(float));
    riser->rises = mlo_take(arena, flows->width, sizeof(float));
    riser->moves = mlo_take(arena, flows->width, sizeof(float));
    riser->jobs = mlo_take(arena, flows->width, sizeof(float));
    if (arena->failed)
        return;
    bits_fill(riser->list, flows->model->words, flows->size);
    memcpy(riser->values, table->floors, table->cells * sizeof(float));
}

int64_t mlo_riser_set_list(struct riser *riser, const uint64_t *list)
{
    const struct rise_table *table = riser->table;
    int64_t changes = 0;
    for (int w = 0; w < table->flows->model->words; w++) {
        for (uint64_t changed = riser->list[w] ^ list[w]; changed; changed &= changed - 1) {
            int k = 64 * w + lowest_bit(changed);
            float sign = bits_has(list, k) ? -1.0F : 1.0F;
            table->flows->loops->add_scaled(riser->values, table->gains + (size_t)k * table->cells,
                                            sign, table->cells);
            for (int i = table->first_leaving[k]; i < table->first_leaving[k + 1]; i++)
                riser->values[table->leaving[i]] += sign * table->most;
            changes++;
        }
        riser->list[w] = list[w];
    }
    return changes * (int64_t)table->cells / 16;
}

double mlo_riser_find(struct riser *riser, const int *members, int count, int last)
{
    const struct rise_table *table = riser->table;
    const struct flows *flows = table->flows;
    const float *gains = last >= 0 ? table->gains + (size_t)last * table->cells : NULL;
    size_t width = flows->width, moves = (size_t)table->move_rows, jobs = (size_t)table->job_rows;
    float *restrict rises = riser->rises;
    for (size_t slot = 0, cell = 0; slot < (size_t)table->slots; slot++) {
        flows->loops->least_of(riser->moves, riser->values + cell, gains ? gains + cell : NULL,
                               moves, width);
        cell += moves * width;
        flows->loops->least_of(riser->jobs, riser->values + cell, gains ? gains + cell : NULL, jobs,
                               width);
        cell += jobs * width;
        for (size_t k = 0; k < width; k++) {
            float sum = riser->moves[k] + riser->jobs[k], least = slot ? rises[k] : INFINITY;
            rises[k] = MIN(least, sum);
        }
    }
    double sum = rises[flows->size];
    for (int i = 0; i < count; i++)
        sum += members[i] == last ? 0 : rises[members[i]];
    return sum * table->quantum;
}
