#include "solve/threshold.h"

#include "base/random.h"
#include "base/sort.h"

/* A soft step costs 1 more for each such part of the threshold that it is over, up to MOST_GRADE.
 */
#define GRADE_PART 0.25
#define MOST_GRADE 8
/* What a guiding step costs at the threshold. Half as long a step costs a sixteenth of that, so
 * that only the longest are worth shortening. Both were the best of a few on SOP files and doses.
 */
#define GUIDING_COST 0.25

enum { BLOCK = 512 }; /* The most exits or entries that are priced at once. */

/* A callback is not told its worker, so it takes whichever of these is free. */
struct step_pricer {
    struct shared taken;
    struct pricer pricer;
    int exits[BLOCK], entries[BLOCK], jobs[BLOCK];
    double entering[BLOCK], work[BLOCK];
};

static double charge(const struct threshold *threshold, double step)
{
    if (threshold->kind == THRESHOLD_GUIDING && step < INFINITY) {
        double part = step / threshold->level;
        return part <= 1 ? GUIDING_COST * (part * part) * (part * part)
                         : MIN(1 + (part - 1) / GRADE_PART, MOST_GRADE);
    }
    if (step <= threshold->level)
        return threshold->kind == THRESHOLD_HARD ? MIN(step, LARGEST_COST) : 0;
    if (threshold->kind == THRESHOLD_HARD || step == INFINITY)
        return INFINITY;
    double grade = (step - threshold->level) / (GRADE_PART * threshold->level);
    return grade < MOST_GRADE - 1 ? 1 + (int)grade : MOST_GRADE;
}

/* No list makes the step cheaper than this, and so none makes its charge lower. */
static double fixed_step(const struct model *base, int exit, int job)
{
    return model_move(base, exit, base->jobs[job].entry) + base->jobs[job].cost;
}

/* A point that is no entry is the start to which a tour returns. */
static int charge_moves(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                        int32_t to_count, double *costs)
{
    const struct threshold *threshold = user;
    const struct model *base = threshold->base;
    for (int32_t i = 0; i < from_count; i++)
        for (int32_t k = 0; k < to_count; k++) {
            int exit = base->exit_of[from[i]], job = threshold->job_at[to[k]];
            double step =
                job >= 0
                    ? fixed_step(base, exit, job)
                    : model_finish(base, base->exit_of[to[k]] - model_start_exit(base, 0), exit);
            *costs++ = charge(threshold, step);
        }
    return 0;
}

static int charge_finish(void *user, int32_t point, double *cost)
{
    const struct threshold *threshold = user;
    *cost = charge(threshold, model_finish(threshold->base, 0, threshold->base->exit_of[point]));
    return 0;
}

/* Each worker's list has its own address, so each mostly gets the same pricer again. */
static struct step_pricer *take_pricer(const struct threshold *threshold, const megalo_list *list)
{
    uint64_t count = (uint64_t)threshold->pricer_count, at = random_mix((uintptr_t)list) % count;
    while (!shared_replace(&threshold->pricers[at].taken, 0, 1))
        at = (at + 1) % count;
    return &threshold->pricers[at];
}

static void price_jobs(const struct threshold *threshold, struct step_pricer *own,
                       const int32_t *to, int count)
{
    for (int k = 0; k < count; k++) {
        own->jobs[k] = threshold->job_at[to[k]];
        own->entries[k] = threshold->base->jobs[own->jobs[k]].entry;
    }
    mlo_price_entries(&own->pricer, own->entries, count, own->entering);
    mlo_price_jobs(&own->pricer, own->jobs, count, own->work);
}

/* For the steps to those jobs, what the list adds to the charge of the fixed step. */
static void charge_block(const struct threshold *threshold, struct step_pricer *own,
                         const int32_t *from, int rows, int columns, double *costs)
{
    const struct model *base = threshold->base;
    for (int i = 0; i < rows; i++)
        own->exits[i] = base->exit_of[from[i]];
    mlo_price_moves(&own->pricer, own->exits, rows, own->entries, columns, costs);
    for (int i = 0; i < rows; i++)
        for (int k = 0; k < columns; k++, costs++) {
            double whole = charge(threshold, *costs + (own->entering[k] + own->work[k]));
            double fixed =
                whole > 0 ? charge(threshold, fixed_step(base, own->exits[i], own->jobs[k])) : 0;
            *costs = whole > fixed ? whole - fixed : 0;
        }
}

static int charge_lists(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                        int32_t to_count, const megalo_list *list, double *costs)
{
    const struct threshold *threshold = user;
    if (threshold->job_at[to[0]] < 0) { /* The return to the start has all of its cost already. */
        for (int32_t i = 0; i < from_count; i++)
            costs[i] = 0;
        return 0;
    }
    struct step_pricer *own = take_pricer(threshold, list);
    mlo_pricer_set_list(&own->pricer, list->words);
    /* Whole rows where they fit, else pieces of one row: either way the costs are contiguous. */
    int most_rows = to_count <= BLOCK ? BLOCK : 1;
    for (int column = 0; column < to_count; column += BLOCK) {
        int columns = MIN(to_count - column, BLOCK);
        price_jobs(threshold, own, to + column, columns);
        for (int row = 0; row < from_count; row += most_rows)
            charge_block(threshold, own, from + row, MIN(from_count - row, most_rows), columns,
                         costs + (size_t)row * (size_t)to_count + column);
    }
    (void)shared_replace(&own->taken, 1, 0);
    return 0;
}

/* The first jobs at an entry keep its point. Returns the number of points. */
static int number_points(struct threshold *threshold, struct keyed *order)
{
    const struct model *base = threshold->base;
    bool all_differ = base->has_job_terms || base->asks_job_surcharge;
    int points = base->problem->point_count;
    for (int point = 0; point < points; point++)
        threshold->job_at[point] = -1;
    for (int e = 0; e < base->entry_count; e++) {
        int first = base->entry_first_job[e], count = base->entry_first_job[e + 1] - first;
        for (int i = 0; i < count; i++)
            order[i] = (struct keyed){base->jobs[first + i].cost, first + i};
        mlo_sort_keyed(order, (size_t)count);
        for (int i = 0, point = base->entry_point[e]; i < count; i++) {
            if (i > 0 && (all_differ || order[i].key != order[i - 1].key))
                point = points++;
            threshold->point_of[order[i].index] = point;
            threshold->job_at[point] = order[i].index;
        }
    }
    return points;
}

/* `points` has room for all. */
static megalo_error add_megalopolis(struct threshold *threshold, int j, int *points)
{
    const struct model *base = threshold->base;
    int count = 0;
    for (int job = base->first_job[j]; job < base->first_job[j + 1]; job++)
        if (threshold->job_at[threshold->point_of[job]] == job)
            points[count++] = threshold->point_of[job];
    for (int x = base->first_exit[j]; x < base->first_exit[j + 1]; x++)
        if (threshold->job_at[base->exit_point[x]] < 0)
            points[count++] = base->exit_point[x];
    megalo_error error = megalo_problem_add_megalopolis(threshold->problem, points, count);
    for (int job = base->first_job[j]; job < base->first_job[j + 1] && !error; job++)
        error = megalo_problem_add_job(threshold->problem, threshold->point_of[job],
                                       base->exit_point[base->jobs[job].exit], 0);
    return error;
}

static megalo_error add_rules(struct threshold *threshold, megalo_rule rule,
                              const struct rows *rows)
{
    const struct model *base = threshold->base;
    megalo_error error = MEGALO_OK;
    for (int job = 0; job < base->job_count && !error; job++) {
        int point = threshold->point_of[job];
        const int *first = rows->first + base->jobs[job].entry;
        for (int r = first[0]; threshold->job_at[point] == job && r < first[1] && !error; r++)
            error = megalo_problem_add_rule(threshold->problem, rule, point, rows->items[r]);
    }
    return error;
}

static megalo_error add_pairs(struct threshold *threshold, struct arena *scratch)
{
    const struct rows *after = &threshold->base->successors;
    int size = threshold->base->size;
    int *before = mlo_take_raw(scratch, (size_t)after->first[size], sizeof *before);
    for (int j = 0; before && j < size; j++)
        for (int i = after->first[j]; i < after->first[j + 1]; i++)
            before[i] = j;
    return before ? megalo_problem_add_pairs(threshold->problem, before, after->items,
                                             after->first[size])
                  : MEGALO_ERROR_MEMORY;
}

static megalo_error set_callbacks(struct threshold *threshold)
{
    const struct model *base = threshold->base;
    megalo_problem *problem = threshold->problem;
    uint32_t safe = base->thread_safe ? MEGALO_THREAD_SAFE : 0;
    bool asks_moves = !base->moves && IS_SET(base->problem->move_cost);
    megalo_error error = megalo_problem_set_move_cost_batch(problem, charge_moves, threshold,
                                                            asks_moves ? safe : MEGALO_THREAD_SAFE);
    if (!error)
        error = base->finish_stride
                    ? megalo_problem_set_closed(problem, true)
                    : megalo_problem_set_finish_cost_callback(problem, charge_finish, threshold, 0);
    if (!error && base->depends_on_list)
        error = megalo_problem_set_move_surcharge_batch(problem, charge_lists, threshold, safe);
    return error;
}

static megalo_error state_problem(struct threshold *threshold, struct arena *scratch)
{
    const struct model *base = threshold->base;
    struct keyed *order = mlo_take_raw(scratch, (size_t)base->job_count, sizeof *order);
    int *points =
        mlo_take_raw(scratch, (size_t)base->job_count + (size_t)base->exit_count, sizeof *points);
    if (scratch->failed)
        return MEGALO_ERROR_MEMORY;
    megalo_error error =
        megalo_problem_add_points(threshold->problem, number_points(threshold, order));
    for (int j = 0; j < base->size && !error; j++)
        error = add_megalopolis(threshold, j, points);
    if (!error)
        error = add_pairs(threshold, scratch);
    if (!error)
        error = add_rules(threshold, MEGALO_CLOSED_ONCE_DONE, &base->closed_once_done);
    if (!error)
        error = add_rules(threshold, MEGALO_CLOSED_WHILE_REMAINS, &base->closed_while_remains);
    return error ? error : set_callbacks(threshold);
}

static void take_pricers(struct threshold *threshold)
{
    const struct model *base = threshold->base;
    struct arena *arena = &threshold->arena;
    threshold->pricer_count = base->thread_safe ? base->run->workers : 1;
    threshold->pricers =
        mlo_take(arena, (size_t)threshold->pricer_count, sizeof *threshold->pricers);
    for (int p = 0; p < threshold->pricer_count && !arena->failed; p++) {
        struct step_pricer *own = &threshold->pricers[p];
        /* Not worker 0, since this may be any thread and must not report progress. */
        mlo_pricer_init(&own->pricer, base, base->run, 1, arena);
        mlo_pricer_keep_terms(&own->pricer, arena);
    }
}

/* The problem keeps its own accounts, so its errors must be passed on to the run. */
static megalo_error pass_on(const struct threshold *threshold, megalo_error error)
{
    struct run *run = threshold->base->run;
    if (!threshold->problem || shared_get(&threshold->problem->memory.failed))
        shared_set(&run->memory->failed, 1);
    else if (error && error != MEGALO_ERROR_MEMORY)
        mlo_run_fail(run, error,
                     &(struct failure){"the objective bottleneck takes a point for each job of "
                                       "another cost, and those are too many"});
    return error;
}

megalo_error mlo_threshold_init(struct threshold *threshold, const struct model *base)
{
    struct memory *memory = base->run->memory;
    *threshold = (struct threshold){.base = base, .arena = arena_on(memory)};
    struct arena *arena = &threshold->arena, scratch = arena_on(memory);
    size_t jobs = (size_t)base->job_count;
    threshold->job_at = mlo_take_raw(arena, (size_t)base->problem->point_count + jobs, sizeof(int));
    threshold->point_of = mlo_take_raw(arena, jobs, sizeof *threshold->point_of);
    threshold->base_job = mlo_take_raw(arena, jobs, sizeof *threshold->base_job);
    threshold->own_job = mlo_take_raw(arena, jobs, sizeof *threshold->own_job);
    threshold->jobs = mlo_take_raw(arena, (size_t)base->size, sizeof *threshold->jobs);
    threshold->start_costs = mlo_take_raw(arena, (size_t)base->start_count, sizeof(double));
    if (base->depends_on_list)
        take_pricers(threshold);
    if (arena->failed)
        return MEGALO_ERROR_MEMORY;
    threshold->problem = megalo_problem_new(&memory->allocator);
    megalo_error error =
        threshold->problem ? state_problem(threshold, &scratch) : MEGALO_ERROR_MEMORY;
    mlo_arena_release(&scratch);
    return pass_on(threshold, error);
}

void mlo_threshold_release(struct threshold *threshold)
{
    mlo_model_release(&threshold->model);
    megalo_problem_free(threshold->problem);
    mlo_arena_release(&threshold->arena);
}

static void match_jobs(struct threshold *threshold)
{
    const struct model *base = threshold->base, *model = &threshold->model;
    for (int job = 0; job < base->job_count; job++) {
        int own = model->entry_first_job[model->entry_of[threshold->point_of[job]]];
        while (model->exit_point[model->jobs[own].exit] != base->exit_point[base->jobs[job].exit])
            own++;
        threshold->own_job[job] = own;
        threshold->base_job[own] = job;
    }
}

megalo_error mlo_threshold_set(struct threshold *threshold, enum threshold_kind kind, double level,
                               const struct incumbent *known, struct incumbent *best)
{
    const struct model *base = threshold->base;
    struct model *model = &threshold->model;
    mlo_model_release(model);
    threshold->kind = kind;
    threshold->level = level;
    for (int start = 0; start < base->start_count; start++)
        threshold->start_costs[start] = charge(threshold, base->start_cost[start]);
    megalo_error error =
        pass_on(threshold, megalo_problem_set_starts(threshold->problem,
                                                     base->exit_point + model_start_exit(base, 0),
                                                     threshold->start_costs, base->start_count));
    if (!error)
        error = mlo_model_build(model, threshold->problem, base->run, true);
    if (error)
        return error;
    model->integral |= kind == THRESHOLD_SOFT || (kind == THRESHOLD_HARD && base->integral);
    model->answer_work = base->answer_work;
    mlo_incumbent_init(best, model, base->run, &model->arena);
    if (model->arena.failed)
        return MEGALO_ERROR_MEMORY;
    match_jobs(threshold);
    for (int step = 0; step < base->size; step++)
        threshold->jobs[step] = threshold->own_job[known->jobs[step]];
    (void)mlo_incumbent_offer(best, known->start, threshold->jobs);
    return MEGALO_OK;
}

const int *mlo_threshold_route(struct threshold *threshold, const struct incumbent *best)
{
    for (int step = 0; step < threshold->base->size; step++)
        threshold->jobs[step] = threshold->base_job[best->jobs[step]];
    return threshold->jobs;
}
