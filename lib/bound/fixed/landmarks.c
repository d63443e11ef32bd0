/* Chooses landmarks. Memories only stop short cheats. The flow can still be a blend of walks that
 * each leave out one region and pass twice through another. A landmark there makes every walk pay
 * its one visit, so the best is the megalopolis that walks drawn from the flow miss by most. */
#include "base/random.h"
#include "bound/fixed/program.h"

enum {
    /* Enough to see a region that a tenth of them miss. */
    WALKS = 200,
    /* In routes. A flow can hold cycles that never reach the depot. */
    LONGEST_WALK = 8
};

struct walk_sample {
    const struct program *program;
    const struct network *network;
    int *first_column; /* By state, counted from 1. */
    float *nearest;    /* By megalopolis: to the walk in hand. */
    float *early;      /* The same: to the furthest ancestor that the walk enters after it. */
    uint64_t *entered;
    double *misses; /* Both, added up over the walks. */
    struct random random;
};

/* Draws one of the columns in a range, in proportion to their flows. NULL if they have none. */
static const struct column *draw(struct walk_sample *sample, int first, int end)
{
    const struct column *columns = sample->program->columns;
    double flow = 0;
    for (int c = first; c < end; c++)
        flow += columns[c].flow;
    flow *= random_unit(&sample->random);
    for (int c = first; c < end; c++) {
        flow -= columns[c].flow;
        if (flow < 0)
            return &columns[c];
    }
    return NULL;
}

static const struct column *draw_from(struct walk_sample *sample, int state)
{
    const struct program *program = sample->program;
    int first = sample->first_column[state] - 1;
    int end = first + 1;
    while (end < program->column_count && program->columns[end].tail == state)
        end++;
    return first < 0 ? NULL : draw(sample, first, end);
}

static void pass_by(struct walk_sample *sample, int exit)
{
    const struct network *network = sample->network;
    const uint64_t *later = network_row(network, network->later, exit);
    for (int j = 0; j < network->size; j++) {
        float distance = network->distance[(size_t)j * (size_t)network->exits + (size_t)exit];
        sample->nearest[j] = MIN(sample->nearest[j], distance);
        if (bits_has(sample->entered, j) && bits_has(later, j) && distance < FAR_AWAY)
            sample->early[j] = MAX(sample->early[j], distance);
    }
    sample->nearest[network->owner[exit]] = 0;
    bits_add(sample->entered, network->owner[exit]);
}

/* The columns are sorted, so those from the starts come last. */
static void take_walk(struct walk_sample *sample)
{
    const struct network *network = sample->network;
    const struct program *program = sample->program;
    int first = program->column_count;
    while (first > 0 && program->columns[first - 1].tail_exit >= network->first_start)
        first--;
    for (int j = 0; j < network->size; j++) {
        sample->nearest[j] = FAR_AWAY;
        sample->early[j] = 0;
        bits_remove(sample->entered, j);
    }
    const struct column *column = draw(sample, first, program->column_count);
    int64_t steps = 0;
    for (;
         column && column->head_exit < network->first_start && steps < LONGEST_WALK * network->size;
         steps++) {
        pass_by(sample, column->head_exit);
        column = draw_from(sample, column->head);
    }
    for (int j = 0; j < network->size && column; j++)
        if (sample->nearest[j] < FAR_AWAY)
            sample->misses[j] += sample->nearest[j] + sample->early[j];
    mlo_run_checkpoint(network->run, steps * (20 + 2 * network->size));
}

static int most_missed(const struct walk_sample *sample)
{
    const struct states *states = &sample->program->relaxation->states;
    for (int k = 0; k < states->landmark_count; k++)
        sample->misses[states->landmarks[k]] = 0;
    int best = 0;
    for (int j = 1; j < sample->network->size; j++)
        if (sample->misses[j] > sample->misses[best])
            best = j;
    return best;
}

megalo_error mlo_program_find_landmark(struct program *program, int *landmark, double *miss)
{
    const struct relaxation *relaxation = program->relaxation;
    const struct network *network = &relaxation->network;
    struct arena arena = arena_on(network->run->memory);
    struct walk_sample sample = {.program = program, .network = network};
    sample.first_column = mlo_take(&arena, (size_t)relaxation->states.count, sizeof(int));
    sample.nearest = mlo_take(&arena, (size_t)network->size, sizeof(float));
    sample.early = mlo_take(&arena, (size_t)network->size, sizeof(float));
    sample.entered = mlo_take(&arena, (size_t)network->words, sizeof(uint64_t));
    sample.misses = mlo_take(&arena, (size_t)network->size, sizeof(double));
    bool failed = arena.failed;
    if (!failed) {
        for (int c = program->column_count; c > 0; c--)
            sample.first_column[program->columns[c - 1].tail] = c;
        for (int walk = 0; walk < WALKS && !run_stopped(network->run); walk++)
            take_walk(&sample);
        *landmark = most_missed(&sample);
        *miss = sample.misses[*landmark] / WALKS * network->scale;
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
