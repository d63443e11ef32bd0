/* The routing problem of a sheet, built through the public API. Costs are in seconds, and
 * leave out what every plan takes: that is most of the time, and would drown the differences. */
#include "megalo/callbacks.h"
#include "sheet/plan/leads.h"

#include <stdio.h>

/* Past this, marking first is no longer stated exactly. */
enum { MOST_MARK_PAIRS = 100000 };

static int add_point(struct sheet_job *job, int candidate, struct point point)
{
    job->points[job->point_count] = point;
    job->point_candidate[job->point_count] = candidate;
    return job->point_count++;
}

static bool number_points(struct sheet_job *job)
{
    size_t most = 1 + 2 * (size_t)job->candidate_count;
    for (int c = 0; c < job->candidate_count; c++)
        most += job->candidates[c].closer_count > 0;
    job->points = mlo_take_raw(&job->arena, most, sizeof *job->points);
    job->point_candidate = mlo_take_raw(&job->arena, most, sizeof *job->point_candidate);
    if (job->arena.failed)
        return false;

    add_point(job, -1, job_start(job));
    for (int c = 0; c < job->candidate_count; c++) {
        struct candidate *candidate = &job->candidates[c];
        bool ends_apart = point_distance(candidate->pierce, candidate->off) > 0;
        bool twinned = candidate->closer_count > 0 && job->set.strict == 0;
        candidate->entry = add_point(job, c, candidate->pierce);
        candidate->twin = twinned ? add_point(job, c, candidate->pierce) : -1;
        candidate->exit = ends_apart ? add_point(job, c, candidate->off) : candidate->entry;
    }
    return true;
}

/* What a job takes beyond the least that its track must. */
static double job_cost(const struct sheet_job *job, const struct candidate *candidate)
{
    const struct track *track = &job->tracks[candidate->track];
    struct leads leads = mlo_leads(job, candidate);
    return seconds_at(MAX(leads_length(&leads) - track->least_lead, 0), track_feed(job, track));
}

static void work_out_constants(struct sheet_job *job)
{
    struct box box = box_empty();
    for (int p = 0; p < job->point_count; p++)
        box = box_union(box, box_at(job->points[p]));
    double longest_move = seconds_at(point_distance(box.low, box.high), job->set.rapid);
    /* No quarter circle is twice as long as its radius. */
    double longest_leads = seconds_at(2 * (job->set.lead_in + job->set.lead_out), job->set.feed);
    job->penalty = (job->track_count + 1) * (longest_move + longest_leads) + 1;

    for (int t = 0; t < job->track_count; t++) {
        const struct track *track = &job->tracks[t];
        job->fixed_time += seconds_at(track->length + track->least_lead, track_feed(job, track)) +
                           track_dwell(job, track);
    }
}

static megalo_error add_megalopolis(struct sheet_job *job, int index, int32_t *members)
{
    const struct track *track = &job->tracks[index];
    const struct candidate *candidates = job->candidates + track->first_candidate;
    int count = 0;
    for (int p = candidates->entry;
         p < job->point_count && job->candidates[job->point_candidate[p]].track == index; p++)
        members[count++] = p;

    char name[32];
    (void)snprintf(name, sizeof name, "contour %d", track->contour);
    megalo_error error = megalo_problem_add_megalopolis(job->problem, members, count);
    if (!error)
        error = megalo_problem_set_name(job->problem, index, name);
    for (int i = 0; i < track->candidate_count && !error; i++)
        error = megalo_problem_add_job(job->problem, candidates[i].entry, candidates[i].exit,
                                       job_cost(job, &candidates[i]));
    return error;
}

static megalo_error add_void_rule(struct sheet_job *job)
{
    megalo_error error = MEGALO_OK;
    for (const struct candidate *c = job->candidates; c < job->candidates + job->candidate_count;
         c++)
        for (int i = 0; i < c->closer_count && !error; i++)
            error = megalo_problem_add_rule(job->problem, MEGALO_CLOSED_ONCE_DONE, c->entry,
                                            job->closers[c->first_closer + i]);
    return error;
}

megalo_error mlo_plan_add_twins(struct sheet_job *job, struct track *track)
{
    megalo_error error = MEGALO_OK;
    for (int i = 0; i < track->candidate_count && !track->has_twins && !error; i++) {
        const struct candidate *candidate = &job->candidates[track->first_candidate + i];
        if (candidate->twin >= 0)
            error = megalo_problem_add_job(job->problem, candidate->twin, candidate->exit,
                                           job_cost(job, candidate) + job->penalty);
    }
    track->has_twins = !error;
    return error;
}

/* A part is finished at once if, and only if, no move from below it leads out of it. */
static int moves_within_parts(void *user, const int32_t *from, int32_t from_count,
                              const int32_t *to, int32_t to_count, double *costs)
{
    const struct sheet_job *job = user;
    double scale = seconds_at(1, job->set.rapid);
    for (int i = 0; i < from_count; i++) {
        int done = job->point_candidate[from[i]];
        int scope = done < 0 ? -1 : job->tracks[job->candidates[done].track].scope;
        for (int k = 0; k < to_count; k++) {
            int candidate = job->point_candidate[to[k]];
            int next = candidate < 0 ? -1 : job->candidates[candidate].track;
            bool leaves = scope >= 0 && next >= 0 && next != scope &&
                          !track_is_below(&job->tracks[next], &job->tracks[scope]);
            *costs++ = leaves ? HUGE_VAL
                              : scale * point_distance(job->points[from[i]], job->points[to[k]]);
        }
    }
    return 0;
}

static megalo_error set_moves(struct sheet_job *job, double *scaled)
{
    if (job->keeping == PARTS_BY_MOVES)
        return megalo_problem_set_move_cost_batch(job->problem, moves_within_parts, job,
                                                  MEGALO_THREAD_SAFE);
    for (size_t p = 0; p < (size_t)job->point_count; p++) {
        scaled[2 * p] = seconds_at(job->points[p].x, job->set.rapid);
        scaled[2 * p + 1] = seconds_at(job->points[p].y, job->set.rapid);
    }
    return megalo_problem_set_coordinates(job->problem, scaled, job->point_count, 2,
                                          MEGALO_METRIC_EUCLIDEAN);
}

struct pairs {
    int32_t *before, *after;
    int count;
};

static void add_pair(struct pairs *pairs, int before, int after)
{
    pairs->before[pairs->count] = before;
    pairs->after[pairs->count++] = after;
}

static bool is_first_cut(const struct track *track)
{
    return track->role != MEGALO_ROLE_MARK && track->below_count == 0;
}

static void pair_marks(const struct sheet_job *job, struct pairs *pairs)
{
    for (int mark = 0; mark < job->track_count; mark++)
        for (int t = 0; job->tracks[mark].role == MEGALO_ROLE_MARK && t < job->track_count; t++)
            if (is_first_cut(&job->tracks[t]))
                add_pair(pairs, mark, t);
}

static int track_at(const struct sheet_job *job, int step)
{
    return job->candidates[job->first_order[step]].track;
}

/* Whether the first order passes from one group of tracks to another after this step. */
static bool ends_group(const struct sheet_job *job, int step, bool by_parts)
{
    if (step == job->mark_count - 1)
        return true;
    if (!by_parts || step + 1 == job->track_count)
        return false;
    const struct track *track = &job->tracks[track_at(job, step)];
    int next = track_at(job, step + 1);
    return (track->frees && track->below_count > 0) ||
           (next != track->scope && job->tracks[next].scope != track->scope);
}

/* Keeps groups in the order that they have in the first plan, with two pairs for each track. The
 * last track of each group stays last, and the rest may move within it. */
static void pair_groups(const struct sheet_job *job, struct pairs *pairs, bool by_parts)
{
    int first = 0;
    for (int step = 0; step < job->track_count; step++) {
        if (first > 0)
            add_pair(pairs, track_at(job, first - 1), track_at(job, step));
        if (!ends_group(job, step, by_parts))
            continue;
        for (; first < step; first++)
            add_pair(pairs, track_at(job, first), track_at(job, step));
        first = step + 1;
    }
}

static megalo_error add_pairs(struct preparation *preparation)
{
    struct sheet_job *job = preparation->job;
    bool by_parts = job->keeping == PARTS_BY_PAIRS;
    int64_t mark_pairs = 0;
    for (int t = 0; t < job->track_count; t++)
        mark_pairs += is_first_cut(&job->tracks[t]) ? job->mark_count : 0;
    job->narrowed = by_parts || mark_pairs > MOST_MARK_PAIRS;

    size_t most = 3 * (size_t)job->track_count + (job->narrowed ? 0 : (size_t)mark_pairs);
    struct pairs pairs = {NULL, NULL, 0};
    pairs.before = mlo_take_raw(&preparation->arena, most, sizeof *pairs.before);
    pairs.after = mlo_take_raw(&preparation->arena, most, sizeof *pairs.after);
    if (preparation->arena.failed)
        return MEGALO_ERROR_MEMORY;
    for (int t = 0; t < job->track_count; t++)
        if (job->tracks[t].above >= 0)
            add_pair(&pairs, t, job->tracks[t].above);
    if (job->narrowed) {
        pair_groups(job, &pairs, by_parts);
        mlo_warn(&job->warnings, "limited", NOWHERE,
                 "on a sheet this large, %s is fixed before the search, so no plan is proven best",
                 by_parts ? "the order of the parts" : "the last mark");
    } else if (mark_pairs > 0) {
        pair_marks(job, &pairs);
    }
    return megalo_problem_add_pairs(job->problem, pairs.before, pairs.after, pairs.count);
}

static megalo_error fill_problem(struct preparation *preparation)
{
    struct sheet_job *job = preparation->job;
    size_t points = (size_t)job->point_count;
    int32_t *members = mlo_take_raw(&preparation->arena, points, sizeof *members);
    double *scaled = mlo_take_raw(&preparation->arena, points, 2 * sizeof *scaled);
    if (preparation->arena.failed)
        return MEGALO_ERROR_MEMORY;

    megalo_error error = megalo_problem_add_points(job->problem, job->point_count);
    for (int t = 0; t < job->track_count && !error && !watch_cancelled(&preparation->watch, 20);
         t++)
        error = add_megalopolis(job, t, members);
    if (error || preparation->watch.cancelled)
        return error;
    error = add_void_rule(job);
    if (!error)
        error = add_pairs(preparation);
    if (!error)
        error = set_moves(job, scaled);
    if (!error)
        error = megalo_problem_set_start(job->problem, 0);
    return error ? error : megalo_problem_set_closed(job->problem, job->set.returns != 0);
}

bool mlo_plan_problem(struct preparation *preparation)
{
    struct sheet_job *job = preparation->job;
    if (!number_points(job))
        return false;
    work_out_constants(job);
    job->problem = megalo_problem_new(&job->arena.memory->allocator);
    megalo_error error = job->problem ? fill_problem(preparation) : MEGALO_ERROR_MEMORY;
    if (error == MEGALO_ERROR_MEMORY && !preparation->arena.failed)
        preparation->error = FAIL_MEMORY(preparation->failure);
    else if (error && !preparation->arena.failed)
        preparation->error =
            FAIL(preparation->failure, error, "%s", megalo_problem_message(job->problem));
    return !error;
}
