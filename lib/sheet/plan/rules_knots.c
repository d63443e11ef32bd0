/* Breaches that no plan can avoid.
 *
 * A knot is a set of tracks of which the last to be cut breaches a rule, whichever that is: two
 * parts, say, that each need the other for their rigidity. No bound foresees such a penalty, so
 * nothing could be pruned until it was paid. As every plan pays one for each knot, none is charged
 * for the last track of a knot. Knots share no track. */
#include "megalo/lists.h"
#include "sheet/plan/prepare.h"

/* Candidates that are looked at in all. It is enough for any sheet that could be proven. */
enum { MOST_STEPS = 5000000 };

struct untier {
    const struct prepared_plan *prepared;
    struct watch *watch;
    int count;
    int64_t steps;
};

static bool can_end(struct untier *untier, const bool *set, int index)
{
    const struct track *track = &untier->prepared->geometry.tracks[index];
    if (track->above >= 0 && set[track->above])
        return false;
    untier->steps += track->candidate_count;
    for (int i = 0; i < track->candidate_count; i++)
        if (mlo_count_breaches(untier->prepared,
                               &untier->prepared->choices.candidates[track->first_candidate + i],
                               set) == 0)
            return true;
    return false;
}

static bool must_stop(struct untier *untier)
{
    untier->steps += untier->count;
    return untier->steps > MOST_STEPS || watch_cancelled(untier->watch, untier->count) ||
           untier->watch->late;
}

/* Takes out whatever can be last without a breach. Returns whether a knot is left. */
static bool tighten(struct untier *untier, bool *set)
{
    int left = 0;
    for (bool shrunk = true; shrunk;) {
        if (must_stop(untier))
            return false;
        shrunk = false;
        left = 0;
        for (int t = 0; t < untier->count; t++) {
            if (set[t] && can_end(untier, set, t)) {
                set[t] = false;
                shrunk = true;
            }
            left += set[t];
        }
    }
    return left > 0;
}

/* The smaller a knot, the more is left for others. */
static void shrink(struct untier *untier, bool *knot, bool *trial)
{
    for (int t = 0; t < untier->count && untier->steps <= MOST_STEPS; t++) {
        if (!knot[t])
            continue;
        for (int other = 0; other < untier->count; other++)
            trial[other] = knot[other] && other != t;
        bool smaller = tighten(untier, trial);
        for (int other = 0; smaller && other < untier->count; other++)
            knot[other] = trial[other];
    }
}

/* Without rigidity, the problem keeps the costs that it has always had. */
bool mlo_plan_knots(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct rules *rules = &prepared->rules;
    if (!rules->zones || prepared->set.strict != 0)
        return true;
    struct untier untier = {prepared, &preparation->watch, prepared->geometry.track_count, 0};
    size_t count = (size_t)untier.count;
    bool *knot = mlo_take(&preparation->arena, count, sizeof *knot);
    bool *trial = mlo_take(&preparation->arena, count, sizeof *trial);
    rules->knot_of = mlo_take(&prepared->arena, count, sizeof *rules->knot_of);
    if (!knot || !trial || !rules->knot_of)
        return false;
    for (;;) {
        for (size_t t = 0; t < count; t++)
            knot[t] = rules->knot_of[t] == 0;
        if (!tighten(&untier, knot))
            return !preparation->watch.cancelled;
        shrink(&untier, knot, trial);
        rules->knot_count++;
        for (size_t t = 0; t < count; t++)
            rules->knot_of[t] += knot[t] ? rules->knot_count : 0;
    }
}

megalo_error mlo_charge_in_knot(struct prepared_plan *prepared, const struct candidate *candidate)
{
    const int *knot_of = prepared->rules.knot_of;
    size_t most = 0;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        most += knot_of[t] == knot_of[candidate->track];
    struct arena arena = arena_on(prepared->arena.memory);
    int32_t *others = mlo_take_raw(&arena, most, sizeof *others);
    double *ones = mlo_take_raw(&arena, most, sizeof *ones);
    int count = 0;
    for (int t = 0; !arena.failed && t < prepared->geometry.track_count; t++) {
        if (knot_of[t] == knot_of[candidate->track] && t != candidate->track) {
            others[count] = t;
            ones[count++] = 1;
        }
    }
    double penalty = prepared->routing.penalty;
    const double curve[] = {0, 0, 0, penalty, count, penalty};
    megalo_error error = arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
    if (count > 0)
        error = megalo_problem_add_term(prepared->routing.problem, MEGALO_JOB, candidate->twin,
                                        candidate->exit, MEGALO_WHILE_REMAINS, others, ones, count,
                                        curve, 3);
    mlo_arena_release(&arena);
    return error;
}
