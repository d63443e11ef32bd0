/* The step from a layer to its children. A child (o, K \ {j}) has K for its only parent list, so
 * each list is expanded on its own. */
#include "base/sort.h"
#include "bound/bound.h"

#include <string.h>

enum {
    NARROWING = 8,      /* Of the width. A pass is then twice as quick, and finds about as much. */
    LEAST_WIDTH = 256,  /* Narrowing a narrow pass saves little, and loses routes. */
    SAMPLES = 255,      /* Enough to place a limit within a few per cent of the width. */
    LISTS_AT_ONCE = 16, /* Few, so that workers get equal shares even of a narrow layer. */
    POLL_WORK = 200000  /* A fifth of a millisecond. */
};

void mlo_expander_init(struct expander *expander, const struct network *network, int worker,
                       int width, struct arena *arena)
{
    const struct model *model = network->model;
    size_t exits = (size_t)network->exits;
    *expander = (struct expander){.network = network, .worker = worker, .width = width};
    expander->child_room = width + width / 2 + 8 + network->exits;
    expander->children = mlo_take_raw(arena, (size_t)expander->child_room, sizeof(struct child));
    mlo_pricer_init(&expander->pricer, model, network->run, worker, arena);
    expander->list = mlo_take(arena, (size_t)network->words, sizeof(uint64_t));
    expander->priced = mlo_take(arena, (size_t)network->words, sizeof(uint64_t));
    expander->seen = mlo_take(arena, (size_t)network->exit_words, sizeof(uint64_t));
    expander->arrivals = mlo_take(arena, exits, sizeof(double));
    expander->parents = mlo_take(arena, exits, sizeof(int));
    int most = MAX(model->job_count, model->entry_count);
    expander->numbers = mlo_take(arena, (size_t)most, sizeof(int));
    expander->entry_prices = mlo_take(arena, (size_t)model->entry_count, sizeof(double));
    expander->job_prices = mlo_take(arena, (size_t)model->job_count, sizeof(double));
    for (int i = 0; i < most && !arena->failed; i++)
        expander->numbers[i] = i;
}

/* Children at or above the lowest limit add nothing to the proof, so few of them are kept. */
static bool narrows(const struct expander *expander)
{
    return expander->limit > expander->lowest_limit;
}

static int narrow_width(const struct expander *expander)
{
    return MIN(expander->width, MAX(expander->width / NARROWING, LEAST_WIDTH));
}

static void set_threshold(struct expander *expander)
{
    int count = MAX(expander->child_count, narrow_width(expander));
    int most = expander->child_room - expander->network->exits;
    expander->thin_above = narrows(expander) ? MIN(count + count / 2 + 8, most) : most;
}

void mlo_expander_reset(struct expander *expander, double cutoff, double lowest_limit)
{
    expander->limit = cutoff;
    expander->lowest_limit = lowest_limit;
    expander->child_count = 0;
    set_threshold(expander);
}

bool mlo_expander_must_stop(struct expander *expander, int64_t work)
{
    expander->work += work;
    if (expander->work < POLL_WORK)
        return false;
    work = expander->work;
    expander->work = 0;
    return mlo_run_poll(expander->network->run, expander->worker, work);
}

/* A limit for the children, and the width that it is chosen for. */
static double choose_limit(const struct expander *expander, int *width)
{
    struct keyed samples[SAMPLES];
    int64_t count = expander->child_count;
    int64_t sample_count = MIN(count, SAMPLES);
    for (int i = 0; i < sample_count; i++)
        samples[i] = (struct keyed){expander->children[i * count / sample_count].bound, i};
    mlo_sort_keyed(samples, (size_t)sample_count);
    *width = expander->width;
    double wide = count > *width ? samples[*width * sample_count / count].key : expander->limit;
    if (wide <= expander->lowest_limit)
        return wide;
    *width = narrow_width(expander);
    return MAX(samples[*width * sample_count / count].key, expander->lowest_limit);
}

/* Lowers the limit, and drops the children that reach it. */
static void thin(struct expander *expander)
{
    struct child *children = expander->children;
    int count = expander->child_count, width = 0;
    if (count <= (narrows(expander) ? narrow_width(expander) : expander->width))
        return;
    double limit = choose_limit(expander, &width);
    int below = 0;
    for (int i = 0; i < count && !mlo_expander_must_stop(expander, 2); i++)
        below += children[i].bound < limit;
    int ties = width - below;
    int most = expander->width + expander->width / 4;
    int kept = 0;
    for (int i = 0; i < count && !mlo_expander_must_stop(expander, 4); i++)
        if (children[i].bound < limit || (children[i].bound == limit && ties-- > 0))
            children[kept++] = children[i];
    expander->child_count = kept;
    expander->limit = MIN(expander->limit, limit);
    /* A sample that misled is no reason to run out of room. */
    for (; expander->child_count > most; expander->child_count--)
        expander->limit = MIN(expander->limit, children[expander->child_count - 1].bound);
    set_threshold(expander);
}

/* Prices the entries and jobs of a megalopolis, once for the list in hand. */
static void price_megalopolis(struct expander *expander, int j)
{
    const struct model *model = expander->pricer.model;
    int entry = model->first_entry[j];
    int job = model->first_job[j];
    if (bits_has(expander->priced, j))
        return;
    bits_add(expander->priced, j);
    mlo_price_entries(&expander->pricer, expander->numbers + entry,
                      model->first_entry[j + 1] - entry, expander->entry_prices + entry);
    mlo_price_jobs(&expander->pricer, expander->numbers + job, model->first_job[j + 1] - job,
                   expander->job_prices + job);
}

double mlo_expander_cost(struct expander *expander, int tail, int head)
{
    const struct network *network = expander->network;
    const struct model *model = network->model;
    if (model->depends_on_list)
        price_megalopolis(expander, network->owner[head]);
    double best = INFINITY;
    for (int i = network->jobs.first[head]; i < network->jobs.first[head + 1]; i++) {
        int job = network->jobs.items[i];
        int entry = model->jobs[job].entry;
        double rest = model->jobs[job].cost;
        if (model->depends_on_list)
            rest = expander->entry_prices[entry] + expander->job_prices[job];
        else if (!model_entry_open(model, entry, expander->list))
            continue;
        double move = INFINITY;
        if (!model->moves_vary)
            move = model_move(model, tail, entry);
        else if (rest < INFINITY)
            mlo_price_moves(&expander->pricer, &tail, 1, &entry, 1, &move);
        best = MIN(best, move + rest);
        expander->work += 10;
    }
    if (tail >= network->first_start)
        best += model->start_cost[tail - network->first_start];
    return best;
}

/* Whether what is done has closed every entry of something that remains. */
static bool shut_out(struct expander *expander)
{
    const struct model *model = expander->pricer.model;
    const struct rows *rules = &model->closed_once_done;
    for (int w = 0; w < model->words; w++)
        for (uint64_t rest = expander->list[w]; rest; rest &= rest - 1) {
            int j = 64 * w + lowest_bit(rest);
            bool open = false;
            for (int e = model->first_entry[j]; e < model->first_entry[j + 1] && !open; e++) {
                int r = rules->first[e];
                while (r < rules->first[e + 1] && bits_has(expander->list, rules->items[r]))
                    r++;
                open = r == rules->first[e + 1];
                expander->work += 4;
            }
            if (!open)
                return true;
        }
    return false;
}

bool mlo_expander_is_dead_end(struct expander *expander, int j)
{
    if (!expander->pricer.model->has_rules)
        return false;
    bits_remove(expander->list, j);
    bool dead_end = shut_out(expander);
    bits_add(expander->list, j);
    return dead_end;
}

static void expand_list(const struct advance *step, struct expander *expander, int list)
{
    const struct network *network = expander->network;
    const uint64_t *words = layer_list(step->layer, network->words, list);
    const int *first = step->layer->first_position + list;
    expander->list_number = list;
    memcpy(expander->list, words, (size_t)network->words * sizeof(uint64_t));
    if (network->model->depends_on_list) {
        mlo_pricer_set_list(&expander->pricer, words);
        memset(expander->priced, 0, (size_t)network->words * sizeof(uint64_t));
    }
    if (expander->child_count > expander->thin_above)
        thin(expander);
    if (!run_stopped(network->run))
        step->bound->kind->expand(step, expander, first[0], first[1], (int)words[network->words]);
}

/* Lists are dealt out in a fixed way, so that a solve repeats itself. */
void mlo_advance_expand(void *context, int worker)
{
    const struct advance *step = context;
    struct expander *expander = &step->expanders[worker];
    int count = step->layer->list_count;
    for (int first = worker * LISTS_AT_ONCE; first < count; first += step->workers * LISTS_AT_ONCE)
        for (int list = first; list < MIN(count, first + LISTS_AT_ONCE); list++) {
            expand_list(step, expander, list);
            if (mlo_expander_must_stop(expander, 20))
                return;
        }
    thin(expander);
    mlo_run_poll(expander->network->run, worker, expander->work);
    expander->work = 0;
}
