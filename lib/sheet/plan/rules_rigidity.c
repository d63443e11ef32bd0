/* The rule of rigidity, as the solver is told it. rules_zones.c has measured the zones. */
#include "megalo/lists.h"
#include "sheet/plan/prepare.h"

const struct zone *mlo_binding_zone(const struct prepared_plan *prepared,
                                    const struct candidate *candidate)
{
    const struct zone *zones = prepared->rules.zones;
    ptrdiff_t index = candidate - prepared->choices.candidates;
    return zones && zones[index].binds ? &zones[index] : NULL;
}

/* What is surely taken once a track is done: its share, and those of the tracks within it. */
static double taken_with(const struct prepared_plan *prepared, const struct zone *zone, int track)
{
    const struct track *tracks = prepared->geometry.tracks;
    double taken = 0;
    for (int i = zone->first; i < zone->first + zone->count; i++) {
        int other = prepared->rules.takers[i];
        if (other == track || track_is_below(&tracks[other], &tracks[track]))
            taken += prepared->rules.shares[i];
    }
    return taken;
}

/* A track that takes too much by itself is a plain rule, which the solver serves fastest. Only if
 * the others can do so together are they a term, whose curve ends at the margin. */
static megalo_error close_candidate(struct prepared_plan *prepared,
                                    const struct candidate *candidate, const struct zone *zone,
                                    int32_t *tracks, double *shares)
{
    const struct rules *rules = &prepared->rules;
    megalo_problem *problem = prepared->routing.problem;
    double margin = mlo_zone_margin(prepared, zone), sum = 0;
    if (margin < 0)
        return megalo_problem_add_rule(problem, MEGALO_CLOSED_WHILE_REMAINS, candidate->entry,
                                       candidate->track);
    int count = 0;
    megalo_error error = MEGALO_OK;
    for (int i = zone->first; i < zone->first + zone->count && !error; i++) {
        if (taken_with(prepared, zone, rules->takers[i]) > margin) {
            error = megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, candidate->entry,
                                            rules->takers[i]);
        } else {
            tracks[count] = rules->takers[i];
            sum += shares[count++] = rules->shares[i];
        }
    }
    const double knots[] = {0, 0, margin, 0};
    if (error || sum <= margin)
        return error;
    return megalo_problem_add_term(problem, MEGALO_JOB, candidate->entry, candidate->exit,
                                   MEGALO_ONCE_DONE, tracks, shares, count, knots, 2);
}

megalo_error mlo_add_rigidity_rule(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    const struct choices *choices = &prepared->choices;
    size_t most = prepared->rules.zones ? (size_t)prepared->geometry.track_count : 0;
    int32_t *tracks = mlo_take_raw(&preparation->arena, most, sizeof *tracks);
    double *shares = mlo_take_raw(&preparation->arena, most, sizeof *shares);
    megalo_error error = preparation->arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
    for (int c = 0; c < choices->candidate_count && !error; c++) {
        const struct zone *zone = mlo_binding_zone(prepared, &choices->candidates[c]);
        if (zone && !watch_cancelled(&preparation->watch, 1 + zone->count * zone->count / 32))
            error = close_candidate(prepared, &choices->candidates[c], zone, tracks, shares);
    }
    return error;
}
