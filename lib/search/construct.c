#include "search/construct.h"

#include "search/search_tables.h"
#include "search/urgency.h"

/* A walk along the curve looks this far ahead for a step that is not forbidden. More would make
 * the first route slow where most steps are, and the search mends the rest. */
enum { DETOURS = 16 };

struct construction {
    const struct model *model;
    struct first_route *attempt;
    struct pricer pricer;
    int *order, *place; /* Along the curve, and the reverse. */
    int *waiting;       /* Predecessors that remain. */
    uint64_t *ready;    /* By place. */
    int ready_count;
    int *numbers; /* 0, 1, 2, ...: any run of entries or jobs as an array. */
    double *moves, *entries, *jobs, *floors;
    int64_t work;
};

struct next_step {
    int job;
    double cost;
    double regret; /* The cost, less the cheapest fixed cost of a job there. */
};

static void make_ready(struct construction *construction, int j)
{
    bits_add(construction->ready, construction->place[j]);
    construction->ready_count++;
}

/* The first ready place from `place` on, going round. There must be one. */
static int next_ready(struct construction *construction, int place)
{
    place = place < construction->model->size ? place : 0;
    int w = place / 64;
    uint64_t word = construction->ready[w] & (~(uint64_t)0 << (place % 64));
    for (; !word; construction->work++) {
        w = w + 1 < construction->model->words ? w + 1 : 0;
        word = construction->ready[w];
    }
    return 64 * w + lowest_bit(word);
}

/* Terms that come on demand are dear to ask for, and only add to a cost. So the moves are priced
 * from the cheapest fixed one on, and those that cannot win stay infinite. */
static void price_hopeful_moves(struct construction *construction, int exit, int j)
{
    const struct model *model = construction->model;
    int first_entry = model->first_entry[j];
    int entries = model->first_entry[j + 1] - first_entry;
    double *floors = construction->floors;
    for (int e = 0; e < entries; e++) {
        const int *jobs = &model->entry_first_job[first_entry + e];
        double job = INFINITY;
        for (int i = jobs[0]; i < jobs[1]; i++)
            job = MIN(job, construction->jobs[i - model->first_job[j]]);
        floors[e] = model_move(model, exit, first_entry + e) + construction->entries[e] + job;
        construction->moves[e] = INFINITY;
    }
    for (double least = INFINITY; !run_stopped(construction->pricer.run);) {
        int e = 0;
        for (int other = 1; other < entries; other++)
            e = floors[other] < floors[e] ? other : e;
        if (floors[e] >= least)
            return;
        int entry = first_entry + e;
        mlo_price_moves(&construction->pricer, &exit, 1, &entry, 1, &construction->moves[e]);
        least = fmin(least, floors[e] - model_move(model, exit, entry) + construction->moves[e]);
        floors[e] = INFINITY;
        construction->work += entries;
    }
}

static struct next_step cheapest_step(struct construction *construction, int exit, int j)
{
    const struct model *model = construction->model;
    int first_entry = model->first_entry[j];
    int entries = model->first_entry[j + 1] - first_entry;
    int first_job = model->first_job[j];
    int jobs = model->first_job[j + 1] - first_job;

    mlo_price_entries(&construction->pricer, construction->numbers + first_entry, entries,
                      construction->entries);
    mlo_price_jobs(&construction->pricer, construction->numbers + first_job, jobs,
                   construction->jobs);
    if (model->asks_move_terms && !model->asks_from)
        price_hopeful_moves(construction, exit, j);
    else
        mlo_price_moves(&construction->pricer, &exit, 1, construction->numbers + first_entry,
                        entries, construction->moves);
    construction->work += 30 + 15 * (int64_t)jobs;

    struct next_step best = {first_job, INFINITY, INFINITY};
    double least_job = INFINITY;

    for (int i = 0; i < jobs; i++) {
        int e = model->jobs[first_job + i].entry - first_entry;
        double move = construction->moves[e] + construction->entries[e];
        if (move + construction->jobs[i] < best.cost)
            best = (struct next_step){first_job + i, move + construction->jobs[i], 0};
        least_job = MIN(least_job, model->jobs[first_job + i].cost);
    }
    if (best.cost < INFINITY) {
        best.regret = best.cost - least_job;
        construction->attempt->dearest = MAX(construction->attempt->dearest, best.cost);
    }
    return best;
}

static struct next_step choose_step(struct construction *construction, int exit, int place,
                                    bool nearest)
{
    struct next_step best = {NOBODY, INFINITY, INFINITY};
    int tries = nearest ? construction->ready_count : MIN(construction->ready_count, DETOURS);
    for (int i = 0; i < tries; i++, place++) {
        place = next_ready(construction, place);
        struct next_step step = cheapest_step(construction, exit, construction->order[place]);
        if (i == 0 || step.regret < best.regret)
            best = step;
        if ((!nearest && best.cost < INFINITY) || run_stopped(construction->pricer.run))
            break;
    }
    return best;
}

/* Returns the earliest place that this makes ready, or `earliest` if that is less. */
static int take(struct construction *construction, int j, int earliest)
{
    const struct rows *successors = &construction->model->successors;
    bits_remove(construction->ready, construction->place[j]);
    construction->ready_count--;
    pricer_remove(&construction->pricer, j);
    for (int s = successors->first[j]; s < successors->first[j + 1]; s++) {
        int later = successors->items[s];
        if (--construction->waiting[later] == 0) {
            make_ready(construction, later);
            earliest = MIN(earliest, construction->place[later]);
        }
    }
    return earliest;
}

static void pay(struct first_route *attempt, double cost)
{
    attempt->forbidden += cost == INFINITY;
    attempt->route.cost += cost < INFINITY ? cost : 0;
}

static void walk(struct construction *construction, enum order_rule rule)
{
    const struct model *model = construction->model;
    struct first_route *attempt = construction->attempt;
    int start = 0;
    for (int s = 1; s < model->start_count; s++)
        start = model->start_cost[s] < model->start_cost[start] ? s : start;
    attempt->route.start = start;
    attempt->route.cost = 0;
    attempt->forbidden = 0;
    pay(attempt, model->start_cost[start]);
    int exit = model_start_exit(model, start);
    int place = 0;
    for (int i = 0; i < model->size; i++) {
        place = next_ready(construction, place);
        struct next_step step = choose_step(construction, exit, place, rule == CONSTRUCT_NEAREST);
        attempt->route.jobs[i] = step.job;
        pay(attempt, step.cost);
        exit = model->jobs[step.job].exit;
        int earliest = take(construction, model_job_owner(model, step.job), place);
        place = rule == CONSTRUCT_ONWARD ? place : earliest;
        if (construction->work > 20000 || model->depends_on_list ||
            !(model->moves || model->coordinates)) {
            if (mlo_run_poll(construction->pricer.run, 0, construction->work))
                return;
            construction->work = 0;
        }
    }
    pay(attempt, model_finish(model, start, exit));
}

static void prepare(struct construction *construction, const struct hilbert *hilbert,
                    enum order_rule rule, struct keyed *scratch)
{
    const struct model *model = construction->model;
    for (int j = 0; j < model->size; j++)
        construction->order[j] = j;
    for (int s = 0, place = 0; s < hilbert->count; s++)
        if (hilbert->anchors[s].central)
            construction->order[place++] = hilbert->anchors[s].owner;
    if (scratch)
        mlo_sort_by_urgency(model, rule, construction->order, scratch, construction->floors);
    for (int place = 0; place < model->size; place++)
        construction->place[construction->order[place]] = place;
    for (int j = 0; j < model->size; j++) {
        construction->waiting[j] = model->predecessors.first[j + 1] - model->predecessors.first[j];
        if (construction->waiting[j] == 0)
            make_ready(construction, j);
    }
    for (int i = 0; i < MAX(model->job_count, model->entry_count); i++)
        construction->numbers[i] = i;
    mlo_pricer_fill_list(&construction->pricer);
}

megalo_error mlo_construct(const struct model *model, struct run *run,
                           const struct hilbert *hilbert, enum order_rule rule,
                           struct first_route *attempt)
{
    struct arena arena = arena_on(run->memory);
    struct construction construction = {.model = model, .attempt = attempt};
    size_t size = (size_t)model->size;
    size_t room = (size_t)MAX(model->job_count, model->entry_count);
    mlo_pricer_init(&construction.pricer, model, run, 0, &arena);
    construction.order = mlo_take_raw(&arena, size, sizeof(int));
    construction.place = mlo_take_raw(&arena, size, sizeof(int));
    construction.waiting = mlo_take_raw(&arena, size, sizeof(int));
    construction.ready = mlo_take(&arena, (size_t)model->words, sizeof(uint64_t));
    construction.numbers = mlo_take_raw(&arena, room, sizeof(int));
    construction.moves = mlo_take_raw(&arena, room, sizeof(double));
    construction.entries = mlo_take_raw(&arena, room, sizeof(double));
    construction.jobs = mlo_take_raw(&arena, room, sizeof(double));
    construction.floors = mlo_take_raw(&arena, room, sizeof(double));
    struct keyed *scratch =
        rule >= CONSTRUCT_DEADLINE ? mlo_take_raw(&arena, size, sizeof *scratch) : NULL;
    bool failed = arena.failed;
    if (!failed && !run_stopped(run)) {
        prepare(&construction, hilbert, rule, scratch);
        walk(&construction, rule);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
