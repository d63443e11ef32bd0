/* The routing problem of a sheet, built through the public API. Costs are in seconds, and
 * leave out what every plan takes: that is most of the time, and would drown the differences. */
#include "megalo/callbacks.h"
#include "sheet/plan/prepare.h"

#include <stdio.h>

static int add_point(struct prepared_plan *prepared, int candidate, struct point point)
{
    prepared->routing.points[prepared->routing.point_count] = point;
    prepared->routing.point_candidate[prepared->routing.point_count] = candidate;
    return prepared->routing.point_count++;
}

static bool can_breach(const struct prepared_plan *prepared, const struct candidate *candidate)
{
    return candidate->closer_count > 0 || mlo_binding_zone(prepared, candidate);
}

static bool number_points(struct prepared_plan *prepared)
{
    size_t most = 1 + 2 * (size_t)prepared->choices.candidate_count;
    for (int c = 0; c < prepared->choices.candidate_count; c++)
        most += can_breach(prepared, &prepared->choices.candidates[c]);
    prepared->routing.points =
        mlo_take_raw(&prepared->arena, most, sizeof *prepared->routing.points);
    prepared->routing.job_costs =
        mlo_take_raw(&prepared->arena, (size_t)prepared->choices.candidate_count, sizeof(double));
    prepared->routing.point_candidate =
        mlo_take_raw(&prepared->arena, most, sizeof *prepared->routing.point_candidate);
    if (prepared->arena.failed)
        return false;

    add_point(prepared, -1, start_point(prepared));
    for (int c = 0; c < prepared->choices.candidate_count; c++) {
        struct candidate *candidate = &prepared->choices.candidates[c];
        bool ends_apart = point_distance(candidate->pierce, candidate->off) > 0;
        bool twinned = can_breach(prepared, candidate) && prepared->set.strict == 0;
        candidate->entry = add_point(prepared, c, candidate->pierce);
        candidate->twin = twinned ? add_point(prepared, c, candidate->pierce) : -1;
        candidate->exit = ends_apart ? add_point(prepared, c, candidate->off) : candidate->entry;
    }
    return true;
}

/* What a job takes besides cutting along its track at the machine's best pace: pierces, leads,
 * slowing down, and travel between passes. Each stretch is cut once whichever job does it, so that
 * part is the same in every plan. */
static double overhead(const struct prepared_plan *prepared, const struct candidate *candidate)
{
    const struct cut_pass *passes = candidate_passes(prepared, candidate);
    double pace = prepared->machine.least_pace, seconds = candidate->surplus * pace;
    for (int i = 0; i < candidate->pass_count; i++) {
        seconds +=
            prepared->machine.pass_seconds[candidate->first_pass + i] - passes[i].length * pace;
        if (i > 0)
            seconds += rapid_seconds(&prepared->set, point_distance(passes[i - 1].leads.out.end,
                                                                    passes[i].leads.in.start));
    }
    return seconds;
}

static megalo_error add_job(struct prepared_plan *prepared, const struct candidate *candidate,
                            int entry, double penalty)
{
    double cost = prepared->routing.job_costs[candidate - prepared->choices.candidates];
    return megalo_problem_add_job(prepared->routing.problem, entry, candidate->exit,
                                  cost + penalty);
}

/* Sets the costs of a track's jobs and adds the rest to the fixed time. Returns the most that one
 * can cost, with a lift before each pass. */
static double price_track(struct prepared_plan *prepared, const struct track *track)
{
    double *costs = prepared->routing.job_costs + track->first_candidate;
    double least = HUGE_VAL, most = 0;
    for (int i = 0; i < track->candidate_count; i++) {
        costs[i] = overhead(prepared, &prepared->choices.candidates[track->first_candidate + i]);
        least = MIN(least, costs[i]);
        most = MAX(most, costs[i]);
    }
    /* Another order of the neighbours, which has no job here, may need just one bare pierce. */
    if (prepared->choices.pairs_bind && track->charged_length < track->length)
        least = MIN(least, track_process(prepared, track)->dwell);
    for (int i = 0; i < track->candidate_count; i++)
        costs[i] -= least;
    prepared->routing.fixed_time += track->charged_length * prepared->machine.least_pace + least;
    int most_passes = 0;
    for (int i = 0; i < track->candidate_count; i++)
        most_passes =
            MAX(most_passes, prepared->choices.candidates[track->first_candidate + i].pass_count);
    return most - least + most_passes * prepared->set.lift_time;
}

static void work_out_constants(struct prepared_plan *prepared)
{
    struct routing *routing = &prepared->routing;
    struct box box = box_empty();
    for (int p = 0; p < routing->point_count; p++)
        box = box_union(box, box_at(routing->points[p]));
    double longest_move = rapid_seconds(&prepared->set, point_distance(box.low, box.high));
    routing->penalty =
        (prepared->geometry.track_count + 1) * longest_move + prepared->set.lift_time + 1;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        routing->penalty += price_track(prepared, &prepared->geometry.tracks[t]);
}

static megalo_error add_megalopolis(struct prepared_plan *prepared, int index, int32_t *members)
{
    const struct track *track = &prepared->geometry.tracks[index];
    const struct candidate *candidates = prepared->choices.candidates + track->first_candidate;
    int count = 0;
    for (int p = candidates->entry;
         p < prepared->routing.point_count &&
         prepared->choices.candidates[prepared->routing.point_candidate[p]].track == index;
         p++)
        members[count++] = p;

    char name[32];
    (void)snprintf(name, sizeof name, "contour %d", track->contour);
    megalo_error error = megalo_problem_add_megalopolis(prepared->routing.problem, members, count);
    if (!error)
        error = megalo_problem_set_name(prepared->routing.problem, index, name);
    for (int i = 0; i < track->candidate_count && !error; i++)
        error = add_job(prepared, &candidates[i], candidates[i].entry, 0);
    return error;
}

static megalo_error add_void_rule(struct prepared_plan *prepared)
{
    megalo_error error = MEGALO_OK;
    for (const struct candidate *c = prepared->choices.candidates;
         c < prepared->choices.candidates + prepared->choices.candidate_count; c++)
        for (int i = 0; i < c->closer_count && !error; i++)
            error =
                megalo_problem_add_rule(prepared->routing.problem, MEGALO_CLOSED_ONCE_DONE,
                                        c->entry, prepared->choices.closers[c->first_closer + i]);
    return error;
}

megalo_error mlo_plan_add_twins(struct prepared_plan *prepared, struct track *track)
{
    megalo_error error = MEGALO_OK;
    for (int i = 0; i < track->candidate_count && !track->has_twins && !error; i++) {
        const struct candidate *candidate =
            &prepared->choices.candidates[track->first_candidate + i];
        if (candidate->twin < 0)
            continue;
        bool knotted = is_in_knot(&prepared->rules, candidate->track);
        error =
            add_job(prepared, candidate, candidate->twin, knotted ? 0 : prepared->routing.penalty);
        if (!error)
            error = mlo_charge_job_lifts(prepared, candidate, candidate->twin);
        if (!error)
            error = mlo_charge_second_breach(prepared, candidate);
        if (!error && knotted)
            error = mlo_charge_in_knot(prepared, candidate);
    }
    track->has_twins = !error;
    return error;
}

static const struct track *track_at(const struct prepared_plan *prepared, int point)
{
    int candidate = prepared->routing.point_candidate[point];
    return candidate < 0
               ? NULL
               : &prepared->geometry.tracks[prepared->choices.candidates[candidate].track];
}

/* A part is finished at once if, and only if, no move from below it leads out of it. */
static bool leaves_part(const struct prepared_plan *prepared, int from, int to)
{
    const struct track *done = track_at(prepared, from), *next = track_at(prepared, to);
    if (!done || !next || done->scope < 0)
        return false;
    const struct track *part = &prepared->geometry.tracks[done->scope];
    return next != part && !track_is_below(next, part);
}

/* For moves whose time is no plain distance. */
static int move_seconds(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                        int32_t to_count, double *costs)
{
    const struct prepared_plan *prepared = user;
    const struct point *points = prepared->routing.points;
    bool keeps_parts = prepared->routing.keeping == PARTS_BY_MOVES;
    bool lifts = mlo_fixes_sure_lifts(prepared);
    for (int i = 0; i < from_count; i++) {
        for (int k = 0; k < to_count; k++, costs++) {
            *costs = rapid_seconds(&prepared->set, point_distance(points[from[i]], points[to[k]]));
            if (keeps_parts && leaves_part(prepared, from[i], to[k]))
                *costs = HUGE_VAL;
            else if (lifts && mlo_is_sure_lift(prepared, from[i], to[k]))
                *costs += prepared->set.lift_time;
        }
    }
    return 0;
}

static megalo_error set_moves(struct prepared_plan *prepared)
{
    if (prepared->routing.keeping == PARTS_BY_MOVES || prepared->set.acceleration > 0 ||
        mlo_fixes_sure_lifts(prepared))
        return megalo_problem_set_move_cost_batch(prepared->routing.problem, move_seconds, prepared,
                                                  MEGALO_THREAD_SAFE);
    return mlo_plan_set_distances(prepared, prepared->routing.problem);
}

static megalo_error fill_problem(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    size_t points = (size_t)prepared->routing.point_count;
    int32_t *members = mlo_take_raw(&preparation->arena, points, sizeof *members);
    if (preparation->arena.failed)
        return MEGALO_ERROR_MEMORY;

    megalo_error error =
        megalo_problem_add_points(prepared->routing.problem, prepared->routing.point_count);
    for (int t = 0;
         t < prepared->geometry.track_count && !error && !watch_cancelled(&preparation->watch, 20);
         t++)
        error = add_megalopolis(prepared, t, members);
    if (error || preparation->watch.cancelled)
        return error;
    error = add_void_rule(prepared);
    if (!error)
        error = mlo_add_rigidity_rule(preparation);
    if (!error)
        error = mlo_charge_lifts(preparation);
    if (!error)
        error = mlo_plan_add_order(preparation);
    if (!error)
        error = set_moves(prepared);
    if (!error)
        error = megalo_problem_set_start(prepared->routing.problem, 0);
    return error ? error
                 : megalo_problem_set_closed(prepared->routing.problem, prepared->set.returns != 0);
}

bool mlo_plan_problem(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    if (!mlo_plan_knots(preparation) || !number_points(prepared))
        return false;
    work_out_constants(prepared);
    prepared->routing.problem = megalo_problem_new(&prepared->arena.memory->allocator);
    megalo_error error =
        prepared->routing.problem ? fill_problem(preparation) : MEGALO_ERROR_MEMORY;
    if (error == MEGALO_ERROR_MEMORY)
        preparation->error = FAIL_MEMORY(preparation->failure);
    else if (error)
        preparation->error = FAIL(preparation->failure, error, "%s",
                                  megalo_problem_message(prepared->routing.problem));
    prepared->routing.change_count = megalo_problem_change_count(prepared->routing.problem);
    return !error;
}
