/* The children of one list. Ever dearer tests screen each step: its floor, its line under the list,
 * the rises of the list that it leaves, and only then its true cost. */
#include "bound/terms/terms.h"

#include <string.h>

struct expansion {
    const struct terms_bound *terms;
    const struct flows *flows;
    const struct frontier *layer;
    struct expander *expander;
    struct screener *screener;
    double credit;
    double limit; /* In units, for screening in floats. */
    int start;
};

void mlo_terms_begin_pass(struct bound *bound, int workers, struct arena *arena)
{
    struct terms_bound *terms = (struct terms_bound *)bound;
    const struct model *model = bound->model;
    size_t size = (size_t)model->size, entries = (size_t)model->entry_count;
    terms->screeners = mlo_take(arena, (size_t)workers, sizeof *terms->screeners);
    for (int w = 0; w < workers && !arena->failed; w++) {
        struct screener *screener = &terms->screeners[w];
        mlo_riser_init(&screener->riser, &terms->rises, arena);
        screener->members = mlo_take(arena, size, sizeof(int));
        screener->counted = mlo_take(arena, terms->flows.width, sizeof(float));
        screener->ready = mlo_take(arena, (size_t)model->words, sizeof(uint64_t));
        screener->entered = mlo_take(arena, (size_t)model->words, sizeof(uint64_t));
        screener->rests = mlo_take(arena, size, sizeof(double));
        screener->potentials = mlo_take(arena, entries, sizeof(double));
        screener->first_opening = mlo_take(arena, entries, sizeof(int));
        screener->openings =
            mlo_take_raw(arena, (size_t)flows_arc_count(&terms->flows), sizeof(struct opening));
        screener->reaches = mlo_take(arena, (size_t)model->exit_count, sizeof(double));
    }
}

static double sum_counted(const struct expansion *expansion, const float *row)
{
    expansion->expander->work += 4 + (int64_t)expansion->flows->width / 16;
    return expansion->flows->loops->dot(row, expansion->screener->counted, expansion->flows->width);
}

static double line_of(const struct expansion *expansion, const struct way *way)
{
    const struct flows *flows = expansion->flows;
    return way->fixed +
           (way->row ? sum_counted(expansion, flows_row(flows, flows->amounts, way->row)) : 0);
}

/* Sets `rests` for the megalopolises that may go next. Returns the least that the rises of all the
 * others come to, whichever goes. */
static double describe_list(struct expansion *expansion)
{
    struct screener *screener = expansion->screener;
    struct expander *expander = expansion->expander;
    const struct terms_bound *terms = expansion->terms;
    const struct model *model = expansion->flows->model;
    screener->member_count = bits_members(expander->list, model->words, screener->members);
    memset(screener->counted, 0, (size_t)model->size * sizeof(float));
    memset(screener->ready, 0, (size_t)model->words * sizeof(uint64_t));
    memset(screener->entered, 0, (size_t)model->words * sizeof(uint64_t));
    screener->counted[model->size] = 1;
    screener->opening_count = 0;
    expander->work += mlo_riser_set_list(&screener->riser, expander->list) +
                      (int64_t)terms->rises.cells / 16 + 8 * (int64_t)screener->member_count;
    double all = mlo_riser_find(&screener->riser, screener->members, screener->member_count, -1);
    double least = INFINITY;
    for (int i = 0; i < screener->member_count; i++) {
        int j = screener->members[i];
        screener->counted[j] = 1;
        if (expander_blocks(expander, j))
            continue;
        double others = all - screener->riser.rises[j] * terms->rises.quantum;
        least = MIN(least, others);
        bits_add(screener->ready, j);
        screener->rests[j] = expansion->credit - terms->floors.least[2 * (size_t)j] + others;
        for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
            screener->potentials[e] = NAN;
            screener->first_opening[e] = -1;
        }
    }
    return least;
}

/* The cheapest stays first. */
static void add_opening(struct screener *screener, int entry, int position, double cost)
{
    int number = screener->opening_count++, *link = &screener->first_opening[entry];
    if (*link >= 0 && screener->openings[*link].cost <= cost)
        link = &screener->openings[*link].next;
    screener->openings[number] = (struct opening){cost, position, *link};
    *link = number;
}

/* A move from a start pays for starting there. */
static double cost_at(const struct expansion *expansion, int position)
{
    int start = expansion->layer->trails[position].exit - expansion->terms->network.first_start;
    return expansion->layer->positions[position].cost +
           (start >= 0 ? expansion->flows->model->start_cost[start] : 0);
}

static void screen_moves(struct expansion *expansion, int position, double least_rise)
{
    const struct flows *flows = expansion->flows;
    const struct floors *floors = &expansion->terms->floors;
    struct screener *screener = expansion->screener;
    int exit = expansion->layer->trails[position].exit, w = floors->first_way[exit];
    double cost = cost_at(expansion, position) / flows->unit;
    double room = expansion->limit - cost - sum_counted(expansion, flows_node(flows, exit));
    double most_excess = room - expansion->credit - least_rise;
    for (; w < floors->first_way[exit + 1] && floors->ways[w].excess < most_excess; w++) {
        const struct way *way = &floors->ways[w];
        int j = flows->owner[way->head], entry = way->head - flows->first_entry;
        if (!bits_has(screener->ready, j) ||
            way->excess + screener->rests[j] + floors->least[2 * (size_t)j] >= room)
            continue;
        if (isnan(screener->potentials[entry]))
            screener->potentials[entry] = sum_counted(expansion, flows_node(flows, way->head));
        double there = cost + line_of(expansion, way);
        if (there + screener->potentials[entry] + screener->rests[j] < expansion->limit) {
            add_opening(screener, entry, position, there);
            bits_add(screener->entered, j);
        }
    }
    expansion->expander->work += 3 * (int64_t)(w - floors->first_way[exit]);
}

/* Sets the reaches of j's exits, and says whether any may lead to a child. */
static bool screen_jobs(struct expansion *expansion, int j)
{
    const struct flows *flows = expansion->flows;
    const struct floors *floors = &expansion->terms->floors;
    const struct model *model = flows->model;
    struct screener *screener = expansion->screener;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
        screener->reaches[x] = INFINITY;
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
        if (screener->first_opening[e] < 0)
            continue;
        double cost = screener->openings[screener->first_opening[e]].cost;
        double most_excess = expansion->limit - cost - screener->potentials[e] - screener->rests[j];
        const int *first = floors->first_way + flows->first_entry + e;
        for (int w = first[0]; w < first[1] && floors->ways[w].excess < most_excess; w++) {
            double *reach = &screener->reaches[floors->ways[w].head];
            double there = cost + line_of(expansion, &floors->ways[w]);
            *reach = MIN(*reach, there);
        }
    }
    double rest = screener->rests[j] - floors->least[2 * (size_t)j + 1] +
                  sum_counted(expansion, flows_row(flows, flows->job_extras, j));
    bool any = false;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++) {
        double *reach = &screener->reaches[x];
        if (*reach < INFINITY &&
            *reach + sum_counted(expansion, flows_node(flows, x)) + rest >= expansion->limit)
            *reach = INFINITY;
        any |= *reach < INFINITY;
    }
    return any;
}

struct best_parent {
    double cost;
    int position;
};

/* Tries the true cost of each way to an exit whose line is from `low` up to the best so far. */
static void try_steps(struct expansion *expansion, int j, int exit, double low, double high,
                      struct best_parent *best)
{
    const struct flows *flows = expansion->flows;
    const struct floors *floors = &expansion->terms->floors;
    const struct model *model = flows->model;
    const struct screener *screener = expansion->screener;
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
        const int *first = floors->first_way + flows->first_entry + e;
        int w = screener->first_opening[e] < 0 ? first[1] : first[0];
        while (w < first[1] && floors->ways[w].head != exit)
            w++;
        if (w == first[1])
            continue;
        double job = line_of(expansion, &floors->ways[w]);
        for (int o = screener->first_opening[e]; o >= 0; o = screener->openings[o].next) {
            struct opening opening = screener->openings[o];
            double line = opening.cost + job;
            if (line <= low || line > high || line * flows->unit >= best->cost)
                continue;
            double cost = cost_at(expansion, opening.position) +
                          mlo_price_step(&expansion->expander->pricer,
                                         expansion->layer->trails[opening.position].exit,
                                         flows->arcs[floors->ways[w].arc].job);
            expansion->expander->work += model->depends_on_list ? 40 + 2 * model->size : 10;
            if (cost < best->cost)
                *best = (struct best_parent){cost, opening.position};
        }
    }
}

static void enter(struct expansion *expansion, int j)
{
    const struct terms_bound *terms = expansion->terms;
    const struct flows *flows = expansion->flows;
    const struct model *model = flows->model;
    struct screener *screener = expansion->screener;
    struct expander *expander = expansion->expander;
    const int *members = screener->members;
    int count = screener->member_count;
    struct departure departure =
        mlo_floors_depart(&terms->floors, expansion->credit, expander->list, members, count, j);
    double rest =
        departure.credit - departure.refund + mlo_riser_find(&screener->riser, members, count, j);
    expander->work += (int64_t)terms->rises.cells / 12 + 3 * (int64_t)count +
                      2 * (terms->floors.first_partners[j + 1] - terms->floors.first_partners[j]);
    bool checked = false;
    for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++) {
        double reach = screener->reaches[x];
        if (reach == INFINITY)
            continue;
        double after = count > 1 ? rest + mlo_floors_potential(&terms->floors, x, members, count)
                                 : model_finish(model, expansion->start, x) / flows->unit;
        if (reach + after >= expansion->limit)
            continue;
        if (!checked && mlo_expander_is_dead_end(expander, j))
            return;
        checked = true;
        /* The cheapest line is mostly the cheapest step, and then rules out the others. */
        struct best_parent best = {INFINITY, -1};
        try_steps(expansion, j, x, -INFINITY, reach, &best);
        try_steps(expansion, j, x, reach, expansion->limit - after, &best);
        double bound = best.cost + after * flows->unit;
        if (bound < expander->limit)
            expander_keep(expander,
                          (struct position){.cost = best.cost, .credited = departure.credit}, x,
                          best.position, bound);
    }
}

void mlo_terms_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start)
{
    const struct terms_bound *terms = (const struct terms_bound *)step->bound;
    struct expansion expansion = {.terms = terms,
                                  .flows = &terms->flows,
                                  .layer = step->layer,
                                  .expander = expander,
                                  .screener = &terms->screeners[expander->worker],
                                  .credit = step->layer->positions[first].credited,
                                  .limit = expander->limit / terms->flows.unit +
                                           terms->floors.blur + terms->floors.margin,
                                  .start = start};
    if (terms->flows.model->has_rules)
        mlo_pricer_set_list(&expander->pricer, expander->list);
    double least_rise = describe_list(&expansion);
    for (int position = first; position < end; position++)
        screen_moves(&expansion, position, least_rise);
    EACH_MEMBER (j, expansion.screener->entered, terms->network.words)
        if (screen_jobs(&expansion, j))
            enter(&expansion, j);
}
