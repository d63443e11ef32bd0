#include "support/oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct layer {
    int count;
    struct set *lists; /* G_s, sorted. */
    double *values;    /* v_s by list and point; NaN outside D_s. */
};

struct oracle {
    const struct sample *sample;
    int size;
    struct layer layers[SAMPLE_MOST_SIZE + 1];
};

static int compare_sets(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(struct set));
}

static int size_of(const struct sample *sample, struct set list)
{
    int size = 0;
    for (int j = 0; j < sample->size; j++)
        size += set_has(list, j);
    return size;
}

static int find(const struct layer *layer, struct set list)
{
    const struct set *found =
        bsearch(&list, layer->lists, (size_t)layer->count, sizeof list, compare_sets);
    return found ? (int)(found - layer->lists) : -1;
}

static double *values_of(const struct oracle *oracle, int s, int list)
{
    return oracle->layers[s].values + (size_t)list * (size_t)oracle->sample->point_count;
}

/* G_(s-1) = { K \ {j} : K in G_s, j in I(K) } */
static void build_lists(const struct sample *sample, const struct layer *above, struct layer *layer)
{
    struct set *lists = must_allocate((size_t)above->count * (size_t)sample->size, sizeof *lists);
    int count = 0;
    for (int k = 0; k < above->count; k++)
        for (int j = 0; j < sample->size; j++)
            if (set_has(above->lists[k], j) && sample_may_go(sample, j, above->lists[k]))
                lists[count++] = set_flip(above->lists[k], j);
    qsort(lists, (size_t)count, sizeof *lists, compare_sets);
    layer->lists = lists;
    for (int k = 0; k < count; k++)
        if (k == 0 || compare_sets(&lists[k], &lists[layer->count - 1]) != 0)
            lists[layer->count++] = lists[k];
}

/* Formula (7). */
static double bellman(const struct oracle *oracle, int s, int x, struct set list)
{
    const struct sample *sample = oracle->sample;
    double least = INFINITY;
    for (int j = 0; j < sample->size; j++) {
        if (!set_has(list, j) || !sample_may_go(sample, j, list))
            continue;
        const double *next =
            values_of(oracle, s - 1, find(&oracle->layers[s - 1], set_flip(list, j)));
        for (int i = sample->first_job[j]; i < sample->first_job[j + 1]; i++) {
            struct sample_job job = sample->jobs[i];
            if (sample_allows(sample, x, job.entry, list))
                least = fmin(least, sample_move_cost(sample, x, job.entry, list) +
                                        sample_job_cost(sample, job, list) + next[job.exit]);
        }
    }
    return least;
}

/* Values each x with (x, K) in D_s. */
static void value_list(struct oracle *oracle, int origin, int s, int k)
{
    const struct sample *sample = oracle->sample;
    struct set list = oracle->layers[s].lists[k];
    double *values = values_of(oracle, s, k);
    for (int x = 0; x < sample->point_count; x++)
        values[x] = NAN;
    if (s == oracle->size)
        values[sample_first_point(sample, origin)] = 0;
    for (int j = 0; j < sample->size && s < oracle->size; j++)
        if (!set_has(list, j) && find(&oracle->layers[s + 1], set_flip(list, j)) >= 0)
            for (int i = sample->first_job[j]; i < sample->first_job[j + 1]; i++)
                values[sample->jobs[i].exit] = 0;
    for (int x = 0; x < sample->point_count; x++)
        if (!isnan(values[x]))
            values[x] =
                s == 0 ? sample_finish_cost(sample, origin, x) : bellman(oracle, s, x, list);
}

struct oracle *oracle_new(const struct sample *sample, int origin)
{
    struct oracle *oracle = must_allocate(1, sizeof *oracle);
    oracle->sample = sample;
    oracle->size = size_of(sample, sample->todo);
    struct layer *top = &oracle->layers[oracle->size];
    top->lists = must_allocate(1, sizeof *top->lists);
    top->lists[top->count++] = sample->todo;
    for (int s = oracle->size; s > 0; s--)
        build_lists(sample, &oracle->layers[s], &oracle->layers[s - 1]);
    for (int s = 0; s <= oracle->size; s++) {
        struct layer *layer = &oracle->layers[s];
        layer->values =
            must_allocate((size_t)layer->count * (size_t)sample->point_count, sizeof(double));
        for (int k = 0; k < layer->count; k++)
            value_list(oracle, origin, s, k);
    }
    return oracle;
}

void oracle_free(struct oracle *oracle)
{
    for (int s = 0; s <= oracle->size; s++) {
        free(oracle->layers[s].lists);
        free(oracle->layers[s].values);
    }
    free(oracle);
}

double oracle_value(const struct oracle *oracle, int point, struct set list)
{
    int s = size_of(oracle->sample, list),
        k = s <= oracle->size ? find(&oracle->layers[s], list) : -1;
    return k < 0 ? NAN : values_of(oracle, s, k)[point];
}

const struct set *oracle_lists(const struct oracle *oracle, int s, int *count)
{
    *count = oracle->layers[s].count;
    return oracle->layers[s].lists;
}

struct truth oracle_truth(const struct sample *sample)
{
    struct truth truth = {INFINITY, 0, sample->start_count};
    for (int origin = 0; origin < sample->start_count; origin++) {
        struct oracle *oracle = oracle_new(sample, origin);
        double value = oracle_value(oracle, sample_first_point(sample, origin), sample->todo);
        truth.optimum = fmin(truth.optimum, sample_first_cost(sample, origin) + value);
        for (int s = 0; s < oracle->size && origin == 0; s++) {
            truth.lists += oracle->layers[s + 1].count;
            for (int i = 0; i < oracle->layers[s].count * sample->point_count; i++)
                truth.positions += !isnan(oracle->layers[s].values[i]);
        }
        oracle_free(oracle);
    }
    return truth;
}

static double try_all(const struct sample *sample, int origin, int at, struct set list, double cost)
{
    if (size_of(sample, list) == 0)
        return cost + sample_finish_cost(sample, origin, at);
    double least = INFINITY;
    for (int j = 0; j < sample->size; j++)
        for (int i = sample->first_job[j]; i < sample->first_job[j + 1]; i++) {
            struct sample_job job = sample->jobs[i];
            if (!sample_may_go(sample, j, list) || !sample_allows(sample, at, job.entry, list))
                continue;
            double step =
                sample_move_cost(sample, at, job.entry, list) + sample_job_cost(sample, job, list);
            least = fmin(least, try_all(sample, origin, job.exit, set_flip(list, j), cost + step));
        }
    return least;
}

double brute_force(const struct sample *sample)
{
    double least = INFINITY;
    for (int origin = 0; origin < sample->start_count; origin++)
        least = fmin(least, try_all(sample, origin, sample_first_point(sample, origin),
                                    sample->todo, sample_first_cost(sample, origin)));
    return least;
}
