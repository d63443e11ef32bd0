/* What the problem says of the order: pairs, and the conditions of candidates. */
#include "sheet/plan/prepare.h"

/* Past this, marking first is no longer stated exactly. */
enum { MOST_MARK_PAIRS = 100000 };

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

static void pair_marks(const struct prepared_plan *prepared, struct pairs *pairs)
{
    for (int mark = 0; mark < prepared->geometry.track_count; mark++)
        for (int t = 0; prepared->geometry.tracks[mark].role == MEGALO_ROLE_MARK &&
                        t < prepared->geometry.track_count;
             t++)
            if (is_first_cut(&prepared->geometry.tracks[t]))
                add_pair(pairs, mark, t);
}

static int track_at(const struct prepared_plan *prepared, int step)
{
    return prepared->choices.candidates[prepared->routing.first_order[step]].track;
}

/* Whether the first order passes from one group of tracks to another after this step. */
static bool ends_group(const struct prepared_plan *prepared, int step, bool by_parts)
{
    if (step == prepared->geometry.mark_count - 1)
        return true;
    if (!by_parts || step + 1 == prepared->geometry.track_count)
        return false;
    const struct track *track = &prepared->geometry.tracks[track_at(prepared, step)];
    int next = track_at(prepared, step + 1);
    return (track->is_rim && track->below_count > 0) ||
           (next != track->scope && prepared->geometry.tracks[next].scope != track->scope);
}

/* Keeps groups in the order that they have in the first plan, with two pairs for each track. The
 * last track of each group stays last, and the rest may move within it. */
static void pair_groups(const struct prepared_plan *prepared, struct pairs *pairs, bool by_parts)
{
    int first = 0;
    for (int step = 0; step < prepared->geometry.track_count; step++) {
        if (first > 0)
            add_pair(pairs, track_at(prepared, first - 1), track_at(prepared, step));
        if (!ends_group(prepared, step, by_parts))
            continue;
        for (; first < step; first++)
            add_pair(pairs, track_at(prepared, first), track_at(prepared, step));
        first = step + 1;
    }
}

static megalo_error add_pairs(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    bool by_parts = prepared->routing.keeping == PARTS_BY_PAIRS;
    int64_t mark_pairs = 0;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        mark_pairs +=
            is_first_cut(&prepared->geometry.tracks[t]) ? prepared->geometry.mark_count : 0;
    bool by_groups = by_parts || mark_pairs > MOST_MARK_PAIRS;
    const struct choices *choices = &prepared->choices;
    prepared->routing.narrowed = by_groups || choices->pairs_bind;

    size_t most = 3 * (size_t)prepared->geometry.track_count + (size_t)choices->pair_count +
                  (by_groups ? 0 : (size_t)mark_pairs);
    struct pairs pairs = {NULL, NULL, 0};
    pairs.before = mlo_take_raw(&preparation->arena, most, sizeof *pairs.before);
    pairs.after = mlo_take_raw(&preparation->arena, most, sizeof *pairs.after);
    if (preparation->arena.failed)
        return MEGALO_ERROR_MEMORY;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        if (prepared->geometry.tracks[t].above >= 0)
            add_pair(&pairs, t, prepared->geometry.tracks[t].above);
    for (int i = 0; i < choices->pair_count && choices->pairs_bind; i++)
        add_pair(&pairs, choices->pairs[i].before, choices->pairs[i].after);
    if (by_groups)
        pair_groups(prepared, &pairs, by_parts);
    else if (mark_pairs > 0)
        pair_marks(prepared, &pairs);
    if (prepared->routing.narrowed)
        mlo_warn(&prepared->warnings, "limited", NOWHERE,
                 "on a sheet this large, %s is fixed before the search, so no plan is proven best",
                 by_parts    ? "the order of the parts"
                 : by_groups ? "the last mark"
                             : "the order of cuts that meet");
    return megalo_problem_add_pairs(prepared->routing.problem, pairs.before, pairs.after,
                                    pairs.count);
}

static megalo_error add_conditions(struct prepared_plan *prepared,
                                   const struct candidate *candidate, int point)
{
    megalo_error error = MEGALO_OK;
    for (int i = 0; i < candidate->condition_count && point >= 0 && !error; i++) {
        struct condition condition = prepared->choices.conditions[candidate->first_condition + i];
        error = megalo_problem_add_rule(prepared->routing.problem,
                                        condition.done ? MEGALO_CLOSED_WHILE_REMAINS
                                                       : MEGALO_CLOSED_ONCE_DONE,
                                        point, condition.track);
    }
    return error;
}

megalo_error mlo_plan_add_order(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    megalo_error error = add_pairs(preparation);
    for (int c = 0; c < prepared->choices.candidate_count && !error; c++) {
        const struct candidate *candidate = &prepared->choices.candidates[c];
        error = add_conditions(prepared, candidate, candidate->entry);
        error = error ? error : add_conditions(prepared, candidate, candidate->twin);
    }
    return error;
}
