#include "dp/doubt.h"

#include <string.h>

/* The effort is counted in lists valued, so that all ranks agree on it. It may equal that of the
 * first climb, which is a third of what the exact form would take. */
#define LEAST_EFFORT 5000.0
#define EFFORT_PER_CLIMB 200.0  /* To count its layers and to take their memory. */
#define EFFORT_PER_SEEN 0.05    /* For each list of a kept layer in which one is looked for. */
#define EFFORT_PER_FOLLOWED 5.0 /* For a list in doubt. */

/* Sums of up to 64 steps differ by less than this part, in whatever order they are made. */
#define ROUNDING_ERROR 1e-12

/* More lists in doubt than this come of ties, which multiply, so more room would seldom help. */
enum { MOST_LISTS_PER_STEP = 128, LEAST_LISTS_PER_STEP = 8, DOUBT_BYTES = 8 << 20 };

/* A list with positions in doubt. It is one word. */
struct doubtful {
    uint64_t members;
    int size;
    bool pending; /* It has costs that its steps have not been followed with. */
    bool read;    /* `behind` is filled. */
    /* By exit: the least known cost of getting there, and in the end the exact value. Infinite
     * for a position that is not in doubt. */
    double *costs;
    uint16_t *behind; /* By exit: the rounded values that its steps lead to. */
    double least;     /* The least bound on a route through it. */
};

struct doubt {
    struct recursion *recursion;
    const struct model *model;
    double unit, lost_per_step;
    double limit;  /* Routes that cost more are left out. It only falls. */
    double effort; /* What is left. */
    struct doubtful *lists;
    int count, room;
    double *costs, *least_jobs;
    uint16_t *behind;
    int64_t *told;
};

static double bytes_per_list(const struct model *model)
{
    return (double)(sizeof(double) + sizeof(uint16_t)) * model->exit_count +
           sizeof(struct doubtful);
}

static int room_for(const struct model *model)
{
    double per_step = DOUBT_BYTES / bytes_per_list(model) / (model->size + 1);
    return (model->size + 1) * (int)fmax(fmin(per_step, MOST_LISTS_PER_STEP), LEAST_LISTS_PER_STEP);
}

double mlo_doubt_bytes(const struct model *model)
{
    return bytes_per_list(model) * (room_for(model) + 2);
}

static struct doubtful *find(const struct doubt *doubt, uint64_t members)
{
    for (int i = doubt->count - 1; i >= 0; i--)
        if (doubt->lists[i].members == members)
            return &doubt->lists[i];
    return NULL;
}

/* Without room, it gives NULL and ends the effort. */
static struct doubtful *find_or_add(struct doubt *doubt, uint64_t members)
{
    struct doubtful *list = find(doubt, members);
    if (list)
        return list;
    if (doubt->count == doubt->room) {
        doubt->effort = -1;
        return NULL;
    }
    size_t exits = (size_t)doubt->model->exit_count, at = (size_t)doubt->count * exits;
    list = &doubt->lists[doubt->count++];
    *list = (struct doubtful){.members = members,
                              .size = bit_count(members),
                              .costs = doubt->costs + at,
                              .behind = doubt->behind + at,
                              .least = INFINITY};
    for (size_t x = 0; x < exits; x++)
        list->costs[x] = INFINITY;
    return list;
}

/* With room for the errors of a bound, and of the route that is held against the limit. */
static bool within_limit(const struct doubt *doubt, double bound)
{
    return bound <= doubt->limit * (1 + 4 * ROUNDING_ERROR);
}

/* One rank holds the values, and the others offer -1. */
static bool read_behind(struct doubt *doubt, struct doubtful *list)
{
    struct recursion *recursion = doubt->recursion;
    int exits = doubt->model->exit_count;
    bool holds = mlo_read_behind(recursion, &list->members);
    for (int x = 0; x < exits; x++)
        doubt->told[x] = holds ? (int64_t)MIN(recursion->behind[x], UINT16_MAX) : -1;
    list->read = mlo_ranks_maximum(recursion->ranks, recursion->run, doubt->told, (size_t)exits);
    for (int x = 0; x < exits; x++)
        list->behind[x] = (uint16_t)doubt->told[x];
    doubt->effort -= EFFORT_PER_SEEN * recursion->kept[list->size].total;
    return list->read;
}

/* What the rounded values leave out for a list. */
static double least_jobs_of(const struct doubt *doubt, uint64_t members)
{
    double sum = 0;
    EACH_MEMBER (j, &members, 1)
        sum += doubt->least_jobs[j];
    return sum;
}

/* Takes each job of j from the exit x. With `adds` unset, it only lowers the limit. */
static void follow_jobs(struct doubt *doubt, struct doubtful *list, int x, int j, bool adds)
{
    const struct model *model = doubt->model;
    uint64_t rest = list->members & ~((uint64_t)1 << j);
    double jobs_left = least_jobs_of(doubt, rest);
    /* The finish is rounded too. */
    double most_lost = doubt->lost_per_step * (list->size - 1) + doubt->unit;
    for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++) {
        int exit = model->jobs[job].exit;
        double after = jobs_left + doubt->unit * lane_get(LANE_U16, list->behind, (size_t)exit);
        if (!within_limit(doubt, list->costs[x] + after))
            continue;
        double cost = list->costs[x] + mlo_price_step(&doubt->recursion->pricer, x, job);
        doubt->limit = MIN(doubt->limit, cost + after + most_lost);
        list->least = MIN(list->least, cost + after);
        struct doubtful *next =
            adds && within_limit(doubt, cost + after) ? find_or_add(doubt, rest) : NULL;
        if (next && cost < next->costs[exit]) {
            next->costs[exit] = cost;
            next->least = MIN(next->least, cost + after);
            next->pending = rest != 0;
        }
    }
}

static void follow(struct doubt *doubt, struct doubtful *list)
{
    const struct model *model = doubt->model;
    int64_t work = doubt->count;
    list->pending = false;
    if (!list->read && !read_behind(doubt, list))
        return;
    mlo_pricer_set_list(&doubt->recursion->pricer, &list->members);
    for (int adds = 0; adds < 2; adds++)
        for (int x = 0; x < model->exit_count; x++) {
            if (list->costs[x] == INFINITY)
                continue;
            EACH_MEMBER (j, &list->members, 1) {
                if (model_may_go_next(model, j, &list->members))
                    follow_jobs(doubt, list, x, j, adds);
            }
            work += 4 * (int64_t)model->job_count;
        }
    doubt->effort -= EFFORT_PER_FOLLOWED;
    (void)mlo_run_poll(doubt->recursion->run, 0, work);
}

static bool needs_climb(const struct doubt *doubt, const struct doubtful *list)
{
    return !list->read && !mlo_recursion_covers(doubt->recursion, &list->members);
}

/* First all that the last climb serves. Then long lists, so that few are followed twice. Then the
 * likeliest, which lowers the limit most. */
static bool goes_before(const struct doubt *doubt, const struct doubtful *a,
                        const struct doubtful *b)
{
    if (needs_climb(doubt, a) != needs_climb(doubt, b))
        return needs_climb(doubt, b);
    return a->size != b->size ? a->size > b->size : a->least < b->least;
}

static bool is_waiting(const struct doubt *doubt, const struct doubtful *list)
{
    return list->pending && within_limit(doubt, list->least);
}

static struct doubtful *next_list(const struct doubt *doubt)
{
    struct doubtful *next = NULL;
    for (struct doubtful *list = doubt->lists; list < doubt->lists + doubt->count; list++)
        if (is_waiting(doubt, list) && (!next || goes_before(doubt, list, next)))
            next = list;
    return next;
}

static megalo_error climb_to(struct doubt *doubt, const struct doubtful *list)
{
    struct recursion *recursion = doubt->recursion;
    recursion->top[0] = list->members;
    megalo_error error = mlo_recursion_climb_again(recursion);
    double effort = recursion->lists_built + EFFORT_PER_CLIMB, foreseen = 0;
    for (const struct doubtful *other = doubt->lists; other < doubt->lists + doubt->count; other++)
        foreseen += other->size == list->size && is_waiting(doubt, other) ? effort : 0;
    /* Give up early if the lists like this one would take far too long. Some may yet be spared. */
    doubt->effort = foreseen > 2 * doubt->effort ? -1 : doubt->effort - effort;
    return error;
}

/* Gives the pricer this list, and the recursion the exact values behind it. */
static void look_behind(const struct doubt *doubt, uint64_t members)
{
    const struct model *model = doubt->model;
    mlo_pricer_set_list(&doubt->recursion->pricer, &members);
    EACH_MEMBER (j, &members, 1) {
        const struct doubtful *next = find(doubt, members & ~((uint64_t)1 << j));
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            doubt->recursion->behind[x] = next ? next->costs[x] : INFINITY;
    }
}

/* Turns the costs of a list into values, after those of all shorter ones. */
static void value_list(const struct doubt *doubt, struct doubtful *list)
{
    struct recursion *recursion = doubt->recursion;
    const struct model *model = doubt->model;
    int64_t work = (int64_t)doubt->count * list->size;
    look_behind(doubt, list->members);
    for (int x = 0; x < model->exit_count; x++) {
        if (list->costs[x] == INFINITY)
            continue;
        list->costs[x] = list->size == 0
                             ? model_finish(model, recursion->start, x)
                             : mlo_best_step(&recursion->pricer, recursion->behind, x, 1).value;
        work += model->job_count;
    }
    (void)mlo_run_poll(recursion->run, 0, work);
}

static struct best_step trace(const struct doubt *doubt, int first_exit, int count, int *jobs)
{
    struct recursion *recursion = doubt->recursion;
    const struct model *model = doubt->model;
    for (int size = 0; size < model->size; size++)
        for (int i = 0; i < doubt->count && !run_stopped(recursion->run); i++)
            if (doubt->lists[i].size == size)
                value_list(doubt, &doubt->lists[i]);
    uint64_t members = doubt->lists[0].members;
    look_behind(doubt, members);
    struct best_step first =
        mlo_best_step(&recursion->pricer, recursion->behind, first_exit, count);
    for (struct best_step step = first; step.job >= 0;) {
        *jobs++ = step.job;
        bits_remove(&members, model_job_owner(model, step.job));
        look_behind(doubt, members);
        step = mlo_best_step(&recursion->pricer, recursion->behind, model->jobs[step.job].exit, 1);
    }
    return first;
}

static megalo_error gather(struct doubt *doubt, int first_exit, int count)
{
    const struct model *model = doubt->model;
    const struct run *run = doubt->recursion->run;
    for (int j = 0; j < model->size; j++)
        doubt->least_jobs[j] = mlo_least_job(model, j);
    struct doubtful *list = find_or_add(doubt, doubt->recursion->top[0]);
    for (int x = first_exit; list && x < first_exit + count; x++)
        list->costs[x] = model->start_cost[x - model_start_exit(model, 0)];
    megalo_error error = MEGALO_OK;
    for (; list && !error && doubt->effort >= 0 && !run_stopped(run); list = next_list(doubt)) {
        if (needs_climb(doubt, list))
            error = climb_to(doubt, list);
        else
            follow(doubt, list);
    }
    return error;
}

megalo_error mlo_resolve_doubt(struct recursion *recursion, int first_exit, int count,
                               double ceiling, int *jobs, struct verdict *verdict)
{
    const struct model *model = recursion->model;
    struct arena arena = arena_on(recursion->run->memory);
    struct doubt doubt = {.recursion = recursion,
                          .model = model,
                          .unit = recursion->stepper.form.unit,
                          .lost_per_step = recursion->stepper.form.unit * mlo_units_lost(model),
                          .limit = ceiling,
                          .effort = LEAST_EFFORT + recursion->lists_built,
                          .room = room_for(model)};
    size_t exits = (size_t)model->exit_count, room = (size_t)doubt.room;
    doubt.lists = mlo_take_raw(&arena, room, sizeof *doubt.lists);
    doubt.costs = mlo_take_raw(&arena, room * exits, sizeof *doubt.costs);
    doubt.behind = mlo_take_raw(&arena, room * exits, sizeof *doubt.behind);
    doubt.least_jobs = mlo_take_raw(&arena, (size_t)model->size, sizeof *doubt.least_jobs);
    doubt.told = mlo_take_raw(&arena, exits, sizeof *doubt.told);
    *verdict = (struct verdict){.step = {INFINITY, -1, -1}, .guess = ceiling};

    megalo_error error = arena.failed ? MEGALO_ERROR_MEMORY : gather(&doubt, first_exit, count);
    if (!error && !run_stopped(recursion->run)) {
        verdict->floor = MIN(doubt.lists[0].least, doubt.limit) * (1 - ROUNDING_ERROR);
        verdict->guess = doubt.limit;
    }
    if (!error && !run_stopped(recursion->run) && doubt.effort >= 0) {
        /* The limit is a guess, as a move may have been too dear for its lane. But every route
         * within it is here, so one that is within it is the best. */
        struct best_step first = trace(&doubt, first_exit, count, jobs);
        bool found = first.value <= doubt.limit * (1 + ROUNDING_ERROR);
        verdict->step = found ? first : verdict->step;
        verdict->reached = (found || doubt.limit == ceiling) && !run_stopped(recursion->run);
    }
    mlo_arena_release(&arena);
    return error;
}
