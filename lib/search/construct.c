#include "search/construct.h"

#include "search/terrain.h"

/* A walk along the curve looks this far ahead for a step that is not forbidden. */
enum { DETOURS = 16 };

struct builder {
    const struct model *model;
    struct draft *draft;
    struct pricer pricer;
    int *order, *place; /* Along the curve, and the reverse. */
    int *waiting;       /* Predecessors that remain. */
    uint64_t *ready;    /* By place. */
    int ready_count;
    int *numbers; /* 0, 1, 2, ...: any run of entries or jobs as an array. */
    double *moves, *entries, *jobs;
    int64_t work;
};

struct step {
    int job;
    double cost;
    double regret; /* The cost, less the cheapest fixed cost of a job there. */
};

static void make_ready(struct builder *builder, int j)
{
    bits_add(builder->ready, builder->place[j]);
    builder->ready_count++;
}

/* The first ready place from `place` on, going round. There must be one. */
static int next_ready(struct builder *builder, int place)
{
    place = place < builder->model->size ? place : 0;
    int w = place / 64;
    uint64_t word = builder->ready[w] & (~(uint64_t)0 << (place % 64));
    for (; !word; builder->work++) {
        w = w + 1 < builder->model->words ? w + 1 : 0;
        word = builder->ready[w];
    }
    return 64 * w + lowest_bit(word);
}

static struct step cheapest_step(struct builder *builder, int exit, int j)
{
    const struct model *model = builder->model;
    int first_entry = model->first_entry[j];
    int entries = model->first_entry[j + 1] - first_entry;
    int first_job = model->first_job[j];
    int jobs = model->first_job[j + 1] - first_job;
    mlo_price_moves(&builder->pricer, &exit, 1, builder->numbers + first_entry, entries,
                    builder->moves);
    mlo_price_entries(&builder->pricer, builder->numbers + first_entry, entries, builder->entries);
    mlo_price_jobs(&builder->pricer, builder->numbers + first_job, jobs, builder->jobs);
    builder->work += 30 + 15 * (int64_t)jobs;

    struct step best = {first_job, INFINITY, INFINITY};
    double least_job = INFINITY;
    double least_move = INFINITY;
    for (int i = 0; i < jobs; i++) {
        int e = model->jobs[first_job + i].entry - first_entry;
        double move = builder->moves[e] + builder->entries[e];
        if (move + builder->jobs[i] < best.cost)
            best = (struct step){first_job + i, move + builder->jobs[i], 0};
        least_job = MIN(least_job, model->jobs[first_job + i].cost);
        least_move = MIN(least_move, move);
    }
    if (best.cost < INFINITY) {
        best.regret = best.cost - least_job;
        builder->draft->dearest = MAX(builder->draft->dearest, best.cost);
    }
    int from = model->exit_owner[exit];
    if (builder->draft->seen && from >= 0)
        builder->draft->seen[(size_t)from * (size_t)model->size + (size_t)j] = narrow(least_move);
    return best;
}

static struct step choose_step(struct builder *builder, int exit, int place, bool nearest)
{
    struct step best = {NOBODY, INFINITY, INFINITY};
    int tries = nearest ? builder->ready_count : MIN(builder->ready_count, DETOURS);
    for (int i = 0; i < tries; i++, place++) {
        place = next_ready(builder, place);
        struct step step = cheapest_step(builder, exit, builder->order[place]);
        if (i == 0 || step.regret < best.regret)
            best = step;
        if ((!nearest && best.cost < INFINITY) || run_stopped(builder->pricer.run))
            break;
    }
    return best;
}

/* Returns the earliest place that this makes ready, or `earliest` if that is less. */
static int take(struct builder *builder, int j, int earliest)
{
    const struct rows *successors = &builder->model->successors;
    bits_remove(builder->ready, builder->place[j]);
    builder->ready_count--;
    pricer_remove(&builder->pricer, j);
    for (int s = successors->first[j]; s < successors->first[j + 1]; s++) {
        int later = successors->items[s];
        if (--builder->waiting[later] == 0) {
            make_ready(builder, later);
            earliest = MIN(earliest, builder->place[later]);
        }
    }
    return earliest;
}

static void pay(struct draft *draft, double cost)
{
    draft->forbidden += cost == INFINITY;
    draft->tour.cost += cost < INFINITY ? cost : 0;
}

static void walk(struct builder *builder, enum construction construction)
{
    const struct model *model = builder->model;
    struct draft *draft = builder->draft;
    int start = 0;
    for (int s = 1; s < model->start_count; s++)
        start = model->start_cost[s] < model->start_cost[start] ? s : start;
    draft->tour.start = start;
    draft->tour.cost = 0;
    draft->forbidden = 0;
    pay(draft, model->start_cost[start]);
    int exit = model_start_exit(model, start);
    int place = 0;
    for (int i = 0; i < model->size; i++) {
        place = next_ready(builder, place);
        struct step step = choose_step(builder, exit, place, construction == CONSTRUCT_NEAREST);
        draft->tour.jobs[i] = step.job;
        pay(draft, step.cost);
        exit = model->jobs[step.job].exit;
        int earliest = take(builder, model_job_owner(model, step.job), place);
        place = construction == CONSTRUCT_ONWARD ? place : earliest;
        if (builder->work > 20000 || model->depends_on_list ||
            !(model->moves || model->coordinates)) {
            if (mlo_run_poll(builder->pricer.run, 0, builder->work))
                return;
            builder->work = 0;
        }
    }
    pay(draft, model_finish(model, start, exit));
}

/* A move is priced in one direction only. Those not met at all were far off in the order. */
static void mirror_seen(float *seen, size_t size)
{
    for (size_t a = 0; a < size; a++) {
        for (size_t b = 0; b < a; b++) {
            float price = MAX(seen[a * size + b], seen[b * size + a]);
            seen[a * size + b] = seen[b * size + a] = price > 0 ? price : narrow(INFINITY);
        }
    }
}

static void prepare(struct builder *builder, const struct hilbert *curve)
{
    const struct model *model = builder->model;
    for (int j = 0; j < model->size; j++)
        builder->order[j] = j;
    for (int s = 0, place = 0; s < curve->count; s++)
        if (curve->sites[s].central)
            builder->order[place++] = curve->sites[s].owner;
    for (int place = 0; place < model->size; place++)
        builder->place[builder->order[place]] = place;
    for (int j = 0; j < model->size; j++) {
        builder->waiting[j] = model->predecessors.first[j + 1] - model->predecessors.first[j];
        if (builder->waiting[j] == 0)
            make_ready(builder, j);
    }
    for (int i = 0; i < MAX(model->job_count, model->entry_count); i++)
        builder->numbers[i] = i;
    mlo_pricer_fill_list(&builder->pricer);
}

megalo_error mlo_construct(const struct model *model, struct run *run, const struct hilbert *curve,
                           enum construction construction, struct draft *draft)
{
    struct arena arena = arena_on(run->memory);
    struct builder builder = {.model = model, .draft = draft};
    size_t size = (size_t)model->size;
    size_t room = (size_t)MAX(model->job_count, model->entry_count);
    mlo_pricer_init(&builder.pricer, model, run, 0, &arena);
    builder.order = mlo_take_raw(&arena, size, sizeof(int));
    builder.place = mlo_take_raw(&arena, size, sizeof(int));
    builder.waiting = mlo_take_raw(&arena, size, sizeof(int));
    builder.ready = mlo_take(&arena, (size_t)model->words, sizeof(uint64_t));
    builder.numbers = mlo_take_raw(&arena, room, sizeof(int));
    builder.moves = mlo_take_raw(&arena, room, sizeof(double));
    builder.entries = mlo_take_raw(&arena, room, sizeof(double));
    builder.jobs = mlo_take_raw(&arena, room, sizeof(double));
    bool failed = arena.failed;
    if (!failed && !run_stopped(run)) {
        prepare(&builder, curve);
        walk(&builder, construction);
        if (draft->seen)
            mirror_seen(draft->seen, size);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
