/* A valid plan without the solver: nearest neighbours, from the end backwards. It has no breach if
 * none is needed, so the solver never has to search for its first route among dead ends. */
#include "sheet/plan/nearest.h"
#include "sheet/plan/unwinding.h"

struct orderer {
    struct unwinding unwinding;
    struct ranked_points exits; /* By candidate. */
    /* With one part at a time, a part is not ready before its holes are open. */
    int *closed_holes;
    bool *counted;
};

enum { RANK_NOT_DUE, RANK_MARK, RANK_CLOSED, RANK_BREACHES, RANK_OPEN, RANKS_PER_LEVEL = 3 };

static void rank_candidates(struct orderer *orderer, int index)
{
    const struct unwinding *unwinding = &orderer->unwinding;
    const struct prepared_plan *prepared = unwinding->prepared;
    const struct track *track = &prepared->geometry.tracks[index];
    /* The deepest go first, so a part that is begun is finished. */
    int depth = prepared->set.one_part != 0 ? RANKS_PER_LEVEL * track->level : 0;
    for (int i = 0; i < track->candidate_count; i++) {
        int candidate = track->first_candidate + i, rank = RANK_CLOSED + depth;
        if (!unwinding_is_due(unwinding, index) ||
            !prepared->choices.candidates[candidate].fits_safe_order)
            rank = RANK_NOT_DUE;
        else if (track->role == MEGALO_ROLE_MARK)
            rank = RANK_MARK;
        else if (unwinding->blockers[candidate] <= 0 && orderer->closed_holes[index] == 0)
            rank = RANK_OPEN + depth;
        else if (unwinding->breaches[index])
            rank = RANK_BREACHES + depth;
        mlo_ranked_set(&orderer->exits, candidate, rank);
    }
}

static void count_hole(struct orderer *orderer, int index)
{
    const struct prepared_plan *prepared = orderer->unwinding.prepared;
    int part = prepared->geometry.tracks[index].scope;
    bool closed = !orderer->unwinding.open[index];
    if (prepared->set.one_part == 0 || part < 0 || closed == orderer->counted[index])
        return;
    orderer->counted[index] = closed;
    orderer->closed_holes[part] += closed ? 1 : -1;
    rank_candidates(orderer, part);
}

static bool unwind(struct orderer *orderer)
{
    struct unwinding *unwinding = &orderer->unwinding;
    struct prepared_plan *prepared = unwinding->prepared;
    struct point next = prepared->set.returns != 0 ? start_point(prepared) : far_corner(prepared);
    mlo_unwinding_restart(unwinding);
    for (int step = prepared->geometry.track_count - 1; step >= 0; step--) {
        for (int track; (track = mlo_unwinding_next_changed(unwinding)) >= 0;) {
            count_hole(orderer, track);
            rank_candidates(orderer, track);
        }
        if (watch_cancelled(unwinding->watch, 50))
            return false;
        prepared->routing.first_order[step] = mlo_ranked_nearest(&orderer->exits, next);
        const struct candidate *chosen =
            &prepared->choices.candidates[prepared->routing.first_order[step]];
        mlo_unwinding_place(unwinding, chosen->track);
        next = chosen->pierce;
    }
    return true;
}

bool mlo_plan_first_order(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct arena *arena = &preparation->arena;
    struct orderer orderer;
    struct box *exits =
        mlo_take_raw(arena, (size_t)prepared->choices.candidate_count, sizeof *exits);
    orderer.closed_holes = mlo_take(arena, (size_t)prepared->geometry.track_count, sizeof(int));
    orderer.counted = mlo_take(arena, (size_t)prepared->geometry.track_count, sizeof(bool));
    prepared->routing.first_order =
        mlo_take(&prepared->arena, (size_t)prepared->geometry.track_count, sizeof(int));
    if (arena->failed || prepared->arena.failed)
        return false;
    for (int c = 0; c < prepared->choices.candidate_count; c++)
        exits[c] = box_at(prepared->choices.candidates[c].off);
    return mlo_ranked_build(&orderer.exits, arena, exits, prepared->choices.candidate_count) &&
           mlo_unwinding_init(&orderer.unwinding, preparation) &&
           mlo_unwinding_allow_breaches(&orderer.unwinding, arena) && unwind(&orderer);
}
