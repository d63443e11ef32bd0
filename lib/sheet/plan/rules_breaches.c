/* A job may breach the void rule, rigidity, or both. It then enters by its twin, which pays one
 * penalty. This adds the other. */
#include "megalo/lists.h"
#include "sheet/plan/prepare.h"

int mlo_count_breaches(const struct prepared_plan *prepared, const struct candidate *candidate,
                       const bool *done)
{
    bool near_void = false;
    for (int i = 0; i < candidate->closer_count && !near_void; i++)
        near_void = done[prepared->choices.closers[candidate->first_closer + i]];
    const struct zone *zone = mlo_binding_zone(prepared, candidate);
    bool weak =
        zone && mlo_zone_taken(&prepared->rules, zone, done) > mlo_zone_margin(prepared, zone);
    return near_void + weak;
}

static double *extend(double *curve, double sum, double cost)
{
    *curve++ = sum;
    *curve++ = cost;
    return curve;
}

/* One sum tells both: each void counts for more than the whole zone, so the sum is so many voids
 * plus the share that is taken. The curve is a row of teeth, one for each number of voids. */
megalo_error mlo_charge_second_breach(struct prepared_plan *prepared,
                                      const struct candidate *candidate)
{
    enum { KNOTS_PER_TOOTH = 4 };
    const struct rules *rules = &prepared->rules;
    const struct zone *zone = mlo_binding_zone(prepared, candidate);
    if (!zone || candidate->closer_count == 0)
        return MEGALO_OK;
    size_t most = (size_t)candidate->closer_count + (size_t)zone->count;
    struct arena arena = arena_on(prepared->arena.memory);
    int32_t *tracks = mlo_take_raw(&arena, most, sizeof *tracks);
    double *amounts = mlo_take_raw(&arena, most, sizeof *amounts);
    double *curve = mlo_take_raw(&arena, KNOTS_PER_TOOTH * (size_t)candidate->closer_count + 1,
                                 2 * sizeof *curve);
    megalo_error error = MEGALO_ERROR_MEMORY;
    if (!arena.failed) {
        double whole = mlo_zone_taken(rules, zone, NULL), pitch = ceil(whole) + 2;
        double margin = MAX(mlo_zone_margin(prepared, zone), -1), *end = extend(curve, 0, 0);
        int count = 0;
        for (; count < candidate->closer_count; count++) {
            tracks[count] = prepared->choices.closers[candidate->first_closer + count];
            amounts[count] = pitch;
            double voids = pitch * (count + 1);
            end = extend(end, voids - 1, 0);
            end = extend(end, voids + margin, 0);
            end = extend(end, voids + margin, prepared->routing.penalty);
            end = extend(end, voids + whole, prepared->routing.penalty);
        }
        for (int i = zone->first; i < zone->first + zone->count; i++, count++) {
            tracks[count] = rules->takers[i];
            amounts[count] = rules->shares[i];
        }
        error = megalo_problem_add_term(prepared->routing.problem, MEGALO_JOB, candidate->twin,
                                        candidate->exit, MEGALO_ONCE_DONE, tracks, amounts, count,
                                        curve, (int32_t)(end - curve) / 2);
    }
    mlo_arena_release(&arena);
    return error;
}
