/* Where one part at a time is kept by fixing the order of the parts, that order should be a good
 * one. It comes from a smaller problem, in which each part is one megalopolis that is entered at
 * either end of what lies in it, and left from its rim. The new order has no more breaches. */
#include "base/system.h"
#include "megalo/solve.h"
#include "sheet/plan/prepare.h"

/* The order of the parts decides most of the travel, so it gets this share of the time and the work
 * that are left; or a few seconds' work when neither is limited. */
#define SHARE 0.6
#define USUAL_WORK 3e9

/* An entry at each end of what lies in the part, and the exit. */
enum { POINTS_PER_CANDIDATE = 3 };

/* A stretch of the first order, which ends with a track that has none above it. */
struct group {
    int first, last;
    int first_point;
};

struct coarse {
    struct preparation *preparation;
    struct prepared_plan *prepared;
    struct group *groups;
    int group_count;
    int *group_of; /* By track. */
    int32_t *members;
    double *coordinates;
    int *order;
    megalo_problem *problem;
    megalo_route *route;
    megalo_options *options;
    megalo_solution *solution;
};

static const struct candidate *chosen_at(const struct coarse *coarse, int step)
{
    return &coarse->prepared->choices.candidates[coarse->prepared->routing.first_order[step]];
}

static const struct track *rim_of(const struct coarse *coarse, int group)
{
    return &coarse->prepared->geometry.tracks[chosen_at(coarse, coarse->groups[group].last)->track];
}

static void put_point(struct coarse *coarse, int point, struct point at)
{
    coarse->coordinates[2 * (size_t)point] = at.x;
    coarse->coordinates[2 * (size_t)point + 1] = at.y;
}

/* Where a group is entered from one end or the other, if its rim is cut by `candidate`. */
static struct point end_of(const struct coarse *coarse, const struct group *group,
                           const struct candidate *candidate, int end)
{
    if (group->first == group->last)
        return candidate->pierce;
    return chosen_at(coarse, end == 0 ? group->first : group->last - 1)->pierce;
}

/* Returns the number of points. */
static int find_groups(struct coarse *coarse)
{
    const struct prepared_plan *prepared = coarse->prepared;
    int first = prepared->geometry.mark_count, points = 1;
    put_point(coarse, 0, first > 0 ? chosen_at(coarse, first - 1)->off : start_point(prepared));
    for (int step = first; step < prepared->geometry.track_count; step++) {
        const struct track *track = &prepared->geometry.tracks[chosen_at(coarse, step)->track];
        coarse->group_of[chosen_at(coarse, step)->track] = coarse->group_count;
        if (track->above >= 0)
            continue;
        struct group *group = &coarse->groups[coarse->group_count++];
        *group = (struct group){first, step, points};
        first = step + 1;
        for (int i = 0; i < track->candidate_count; i++) {
            const struct candidate *candidate =
                &prepared->choices.candidates[track->first_candidate + i];
            put_point(coarse, points++, end_of(coarse, group, candidate, 0));
            put_point(coarse, points++, end_of(coarse, group, candidate, 1));
            put_point(coarse, points++, candidate->off);
        }
    }
    return points;
}

/* Closes a point of a group by the other groups that close `pierced`. The breaches that the first
 * order makes at a `chosen` candidate are let stand. */
static megalo_error add_rules(struct coarse *coarse, int point, const struct candidate *pierced,
                              bool chosen)
{
    megalo_error error = MEGALO_OK;
    int own = coarse->group_of[pierced->track];
    const int *closers = coarse->prepared->choices.closers;
    int end = pierced->first_closer + pierced->closer_count;
    for (int i = pierced->first_closer; chosen && i < end; i++)
        if (coarse->group_of[closers[i]] < own)
            return MEGALO_OK;
    for (int i = pierced->first_closer; i < end && !error; i++)
        if (coarse->group_of[closers[i]] != own)
            error = megalo_problem_add_rule(coarse->problem, MEGALO_CLOSED_ONCE_DONE, point,
                                            coarse->group_of[closers[i]]);
    return error;
}

/* A rim that is clear of its own group's voids in the first order must stay so. */
static bool is_closed_from_within(const struct coarse *coarse, const struct candidate *candidate)
{
    for (int i = 0; i < candidate->closer_count; i++)
        if (coarse->group_of[coarse->prepared->choices.closers[candidate->first_closer + i]] ==
            coarse->group_of[candidate->track])
            return true;
    return false;
}

static megalo_error add_job(struct coarse *coarse, int index, int choice, int end)
{
    const struct group *group = &coarse->groups[index];
    const struct candidate *candidate =
        &coarse->prepared->choices.candidates[rim_of(coarse, index)->first_candidate + choice];
    int entry = group->first_point + POINTS_PER_CANDIDATE * choice + end, exit = entry + 2 - end;
    bool chosen = candidate == chosen_at(coarse, group->last);
    if (!chosen && (!candidate->fits_safe_order || is_closed_from_within(coarse, candidate)))
        return MEGALO_OK;
    double to_rim = point_distance(end_of(coarse, group, candidate, 1 - end), candidate->pierce);
    megalo_error error = megalo_problem_add_job(coarse->problem, entry, exit, to_rim);
    if (!error && chosen && end == 0)
        error = megalo_route_append(coarse->route, index, entry, exit);
    if (!error)
        error = add_rules(coarse, entry, candidate, chosen);
    for (int step = group->first; step < group->last && !error; step++)
        error = add_rules(coarse, entry, chosen_at(coarse, step), true);
    return error;
}

static megalo_error add_jobs(struct coarse *coarse, int index)
{
    const struct group *group = &coarse->groups[index];
    int ends = group->last - group->first > 1 ? 2 : 1;
    megalo_error error = MEGALO_OK;
    for (int choice = 0; choice < rim_of(coarse, index)->candidate_count; choice++)
        for (int end = 0; end < ends && !error; end++)
            error = add_job(coarse, index, choice, end);
    return error;
}

static megalo_error build(struct coarse *coarse)
{
    int points = find_groups(coarse);
    megalo_error error = megalo_problem_add_points(coarse->problem, points);
    for (int group = 0; group < coarse->group_count && !error; group++) {
        int count = POINTS_PER_CANDIDATE * rim_of(coarse, group)->candidate_count;
        for (int i = 0; i < count; i++)
            coarse->members[i] = coarse->groups[group].first_point + i;
        error = megalo_problem_add_megalopolis(coarse->problem, coarse->members, count);
    }
    error = error ? error : megalo_route_begin(coarse->route, 0);
    for (int group = 0; group < coarse->group_count && !error; group++)
        error = add_jobs(coarse, group);
    for (int i = 0; i < coarse->prepared->choices.pair_count && !error; i++) {
        struct track_pair pair = coarse->prepared->choices.pairs[i];
        if (coarse->group_of[pair.before] != coarse->group_of[pair.after])
            error = megalo_problem_add_pair(coarse->problem, coarse->group_of[pair.before],
                                            coarse->group_of[pair.after]);
    }
    if (!error)
        error = megalo_problem_set_coordinates(coarse->problem, coarse->coordinates, points, 2,
                                               MEGALO_METRIC_EUCLIDEAN);
    error = error ? error : megalo_problem_set_start(coarse->problem, 0);
    return error ? error
                 : megalo_problem_set_closed(coarse->problem, coarse->prepared->set.returns != 0);
}

static megalo_error search(struct coarse *coarse)
{
    struct watch *watch = &coarse->preparation->watch;
    double seconds = fmax(watch->deadline - mlo_now(), 0);
    double work = megalo_options_number(watch->options, "work_limit");
    megalo_error error = megalo_options_copy(coarse->options, watch->options);
    error = error ? error : megalo_options_set_route(coarse->options, coarse->route);
    if (error)
        return error;
    (void)megalo_options_set(coarse->options, "method", "heuristic");
    (void)megalo_options_set_number(coarse->options, "time_limit", SHARE * seconds);
    (void)megalo_options_set_number(coarse->options, "work_limit",
                                    isinf(seconds) && isinf(work) ? USUAL_WORK : SHARE * work);
    (void)megalo_options_set_progress(coarse->options, mlo_watch_progress, watch);
    error = megalo_solve(coarse->problem, coarse->options, coarse->solution);
    mlo_watch_look(watch);
    return error;
}

static void reorder(struct coarse *coarse, const megalo_route *route)
{
    struct prepared_plan *prepared = coarse->prepared;
    int filled = prepared->geometry.mark_count;
    for (int i = 0; i < coarse->group_count; i++) {
        int index = megalo_route_megalopolis(route, i);
        const struct group *group = &coarse->groups[index];
        for (int step = group->first; step < group->last; step++)
            coarse->order[filled++] = prepared->routing.first_order[step];
        coarse->order[filled++] =
            rim_of(coarse, index)->first_candidate +
            (megalo_route_entry(route, i) - group->first_point) / POINTS_PER_CANDIDATE;
    }
    for (int step = prepared->geometry.mark_count; step < prepared->geometry.track_count; step++)
        prepared->routing.first_order[step] = coarse->order[step];
}

bool mlo_plan_part_order(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct arena *arena = &preparation->arena;
    const megalo_allocator *allocator = &arena->memory->allocator;
    size_t tracks = (size_t)prepared->geometry.track_count;
    size_t points = 1 + POINTS_PER_CANDIDATE * (size_t)prepared->choices.candidate_count;
    struct coarse coarse = {.preparation = preparation, .prepared = prepared};
    coarse.groups = mlo_take(arena, tracks, sizeof *coarse.groups);
    coarse.group_of = mlo_take(arena, tracks, sizeof *coarse.group_of);
    coarse.order = mlo_take(arena, tracks, sizeof *coarse.order);
    coarse.members = mlo_take_raw(arena, points, sizeof *coarse.members);
    coarse.coordinates = mlo_take_raw(arena, points, 2 * sizeof *coarse.coordinates);
    if (arena->failed)
        return false;

    coarse.problem = megalo_problem_new(allocator);
    coarse.route = megalo_route_new(allocator);
    coarse.options = megalo_options_new(allocator);
    coarse.solution = megalo_solution_new(allocator);
    bool made = coarse.problem && coarse.route && coarse.options && coarse.solution;
    megalo_error error = made ? build(&coarse) : MEGALO_ERROR_MEMORY;
    error = error ? error : search(&coarse);
    if (error)
        preparation->error = FAIL(preparation->failure, error,
                                  "the parts could not be ordered (%s)", megalo_error_name(error));
    else if (megalo_solution_route(coarse.solution))
        reorder(&coarse, megalo_solution_route(coarse.solution));
    megalo_problem_free(coarse.problem);
    megalo_route_free(coarse.route);
    megalo_options_free(coarse.options);
    megalo_solution_free(coarse.solution);
    return !error;
}
