#include "sheet/plan/unwinding.h"

enum {
    BREACH_WINDOW = 64,     /* Stuck tracks that are compared for each breach. */
    REVIEW_STEPS = 20000000 /* For trying to do without breaches. */
};

/* Turns counts into the ends of stretches, which filling from the back turns into their starts. */
static void sum_up(int *counts, int size)
{
    for (int i = 0; i < size; i++)
        counts[i + 1] += counts[i];
}

/* Counts the relation, or once they are counted, files it. */
static void relate(struct unwinding *unwinding, int track, int candidate, double weight)
{
    if (!unwinding->closed) {
        unwinding->first_closed[track]++;
        return;
    }
    int index = --unwinding->first_closed[track];
    unwinding->closed[index] = candidate;
    unwinding->weights[index] = weight;
}

static void relate_candidates(struct unwinding *unwinding)
{
    const struct prepared_plan *prepared = unwinding->prepared;
    const struct rules *rules = &prepared->rules;
    for (int c = 0; c < prepared->choices.candidate_count; c++) {
        const struct candidate *candidate = &prepared->choices.candidates[c];
        const struct zone *zone = mlo_binding_zone(prepared, candidate);
        if (!candidate->fits_safe_order)
            continue;
        for (int i = 0; i < candidate->closer_count; i++)
            relate(unwinding, prepared->choices.closers[candidate->first_closer + i], c, 1);
        for (int i = 0; zone && i < zone->count; i++)
            relate(unwinding, rules->takers[zone->first + i], c, rules->shares[zone->first + i]);
    }
}

static bool index_relations(struct unwinding *unwinding, struct arena *arena)
{
    const struct prepared_plan *prepared = unwinding->prepared;
    relate_candidates(unwinding);
    sum_up(unwinding->first_closed, prepared->geometry.track_count);
    size_t relations = (size_t)unwinding->first_closed[prepared->geometry.track_count];
    unwinding->closed = mlo_take_raw(arena, relations, sizeof *unwinding->closed);
    unwinding->weights = mlo_take_raw(arena, relations, sizeof *unwinding->weights);
    if (arena->failed)
        return false;
    relate_candidates(unwinding);

    const struct choices *choices = &prepared->choices;
    for (int t = 0; t < prepared->geometry.track_count; t++)
        unwinding->first_earlier[t] = prepared->geometry.tracks[t].below_count;
    for (int i = 0; i < choices->pair_count; i++)
        unwinding->first_earlier[choices->pairs[i].after]++;
    sum_up(unwinding->first_earlier, prepared->geometry.track_count);
    for (int t = 0; t < prepared->geometry.track_count; t++)
        if (prepared->geometry.tracks[t].above >= 0)
            unwinding->earlier[--unwinding->first_earlier[prepared->geometry.tracks[t].above]] = t;
    for (int i = 0; i < choices->pair_count; i++)
        unwinding->earlier[--unwinding->first_earlier[choices->pairs[i].after]] =
            choices->pairs[i].before;
    return true;
}

bool mlo_unwinding_init(struct unwinding *unwinding, struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct arena *arena = &preparation->arena;
    size_t tracks = (size_t)prepared->geometry.track_count;
    *unwinding = (struct unwinding){.prepared = prepared, .watch = &preparation->watch};
    unwinding->first_closed = mlo_take(arena, tracks + 1, sizeof(int));
    unwinding->first_earlier = mlo_take(arena, tracks + 1, sizeof(int));
    unwinding->earlier =
        mlo_take(arena, tracks + (size_t)prepared->choices.pair_count, sizeof(int));
    unwinding->awaited = mlo_take(arena, tracks, sizeof(int));
    unwinding->blockers =
        mlo_take(arena, (size_t)prepared->choices.candidate_count, sizeof(double));
    unwinding->open = mlo_take(arena, tracks, sizeof(bool));
    unwinding->placed = mlo_take(arena, tracks, sizeof(bool));
    unwinding->breaches = mlo_take(arena, tracks, sizeof(bool));
    unwinding->changed = mlo_take(arena, tracks, sizeof(int));
    unwinding->is_changed = mlo_take(arena, tracks, sizeof(bool));
    return !arena->failed && index_relations(unwinding, arena);
}

static void note_change(struct unwinding *unwinding, int track)
{
    if (!unwinding->is_changed[track])
        unwinding->changed[unwinding->changed_count++] = track;
    unwinding->is_changed[track] = true;
}

int mlo_unwinding_next_changed(struct unwinding *unwinding)
{
    if (unwinding->changed_count == 0)
        return -1;
    int track = unwinding->changed[--unwinding->changed_count];
    unwinding->is_changed[track] = false;
    return track;
}

void mlo_unwinding_restart(struct unwinding *unwinding)
{
    const struct prepared_plan *prepared = unwinding->prepared;
    for (int t = 0; t < prepared->geometry.track_count; t++) {
        unwinding->placed[t] = false;
        unwinding->open[t] = unwinding->breaches[t];
        unwinding->awaited[t] = prepared->geometry.tracks[t].above >= 0;
        note_change(unwinding, t);
    }
    for (int i = 0; i < prepared->choices.pair_count; i++)
        unwinding->awaited[prepared->choices.pairs[i].before]++;
    for (int c = 0; c < prepared->choices.candidate_count; c++) {
        const struct zone *zone = mlo_binding_zone(prepared, &prepared->choices.candidates[c]);
        unwinding->blockers[c] = prepared->choices.candidates[c].closer_count;
        if (zone)
            unwinding->blockers[c] +=
                mlo_zone_taken(&prepared->rules, zone, NULL) - mlo_zone_margin(prepared, zone);
        if (unwinding->blockers[c] <= 0 && prepared->choices.candidates[c].fits_safe_order)
            unwinding->open[prepared->choices.candidates[c].track] = true;
    }
}

void mlo_unwinding_place(struct unwinding *unwinding, int track)
{
    unwinding->placed[track] = true;
    note_change(unwinding, track);
    for (int i = unwinding->first_earlier[track]; i < unwinding->first_earlier[track + 1]; i++) {
        unwinding->awaited[unwinding->earlier[i]]--;
        note_change(unwinding, unwinding->earlier[i]);
    }
    for (int i = unwinding->first_closed[track]; i < unwinding->first_closed[track + 1]; i++) {
        int candidate = unwinding->closed[i];
        bool was_closed = unwinding->blockers[candidate] > 0;
        unwinding->blockers[candidate] -= unwinding->weights[i];
        if (was_closed && unwinding->blockers[candidate] <= 0) {
            int opened = unwinding->prepared->choices.candidates[candidate].track;
            unwinding->open[opened] = true;
            note_change(unwinding, opened);
        }
    }
}

/* An empty hole or an open path breaches nothing if it is cut first. That harms no other track,
 * unless its slug lies in a zone. */
static bool can_go_first(const struct unwinding *unwinding, int index)
{
    const struct track *track = &unwinding->prepared->geometry.tracks[index];
    return !track->frees &&
           unwinding->first_earlier[index] == unwinding->first_earlier[index + 1] &&
           unwinding->first_closed[index] == unwinding->first_closed[index + 1];
}

/* Tracks that are due but closed. Some may have been placed since. */
struct stuck {
    int *tracks;
    bool *listed;
    int count;
};

/* Places all that can be, and returns how many. `stuck` may be NULL. */
static int place_freely(struct unwinding *unwinding, struct stuck *stuck)
{
    int placed = 0;
    for (int track; (track = mlo_unwinding_next_changed(unwinding)) >= 0;) {
        if (!unwinding_is_due(unwinding, track))
            continue;
        if (unwinding->open[track]) {
            mlo_unwinding_place(unwinding, track);
            placed++;
        } else if (stuck && !stuck->listed[track] && !can_go_first(unwinding, track)) {
            stuck->listed[track] = true;
            stuck->tracks[stuck->count++] = track;
        }
    }
    return placed;
}

/* How much placing a track would do for those that are closed. */
static double relief(const struct unwinding *unwinding, int track)
{
    const struct prepared_plan *prepared = unwinding->prepared;
    double sum = 0, best = 0;
    int last = -1;
    for (int i = unwinding->first_closed[track]; i < unwinding->first_closed[track + 1]; i++) {
        int candidate = unwinding->closed[i], other = prepared->choices.candidates[candidate].track;
        if (unwinding->open[other] || can_go_first(unwinding, other))
            continue;
        if (other != last) {
            sum += best;
            best = 0;
            last = other;
        }
        double blockers = unwinding->blockers[candidate];
        best = MAX(best, MIN(unwinding->weights[i] / blockers, 1) / MAX(blockers, 1));
    }
    (void)watch_cancelled(unwinding->watch,
                          (unwinding->first_closed[track + 1] - unwinding->first_closed[track]) /
                              16);
    return sum + best;
}

static int most_relieving(const struct unwinding *unwinding, struct stuck *stuck)
{
    int best = -1, compared = 0;
    double most = -1;
    for (int i = stuck->count - 1; i >= 0 && compared < BREACH_WINDOW; i--) {
        int track = stuck->tracks[i];
        if (unwinding->placed[track]) {
            stuck->tracks[i] = stuck->tracks[--stuck->count];
            continue;
        }
        compared++;
        double value = relief(unwinding, track);
        if (value > most) {
            most = value;
            best = track;
        }
    }
    return best;
}

/* A later breach may have made an earlier one needless. */
static void review_breaches(struct unwinding *unwinding)
{
    const struct prepared_plan *prepared = unwinding->prepared;
    int steps = prepared->geometry.track_count + prepared->choices.candidate_count +
                unwinding->first_closed[prepared->geometry.track_count];
    int reviews = REVIEW_STEPS / steps;
    for (int t = 0; t < prepared->geometry.track_count && reviews > 0 && !unwinding->watch->late;
         t++) {
        if (!unwinding->breaches[t] || watch_cancelled(unwinding->watch, steps / 16))
            continue;
        reviews--;
        unwinding->breaches[t] = false;
        mlo_unwinding_restart(unwinding);
        unwinding->breaches[t] = place_freely(unwinding, NULL) < prepared->geometry.track_count;
    }
}

bool mlo_unwinding_allow_breaches(struct unwinding *unwinding, struct arena *arena)
{
    struct prepared_plan *prepared = unwinding->prepared;
    struct stuck stuck = {NULL, NULL, 0};
    stuck.tracks = mlo_take(arena, (size_t)prepared->geometry.track_count, sizeof(int));
    stuck.listed = mlo_take(arena, (size_t)prepared->geometry.track_count, sizeof(bool));
    if (arena->failed)
        return false;

    mlo_unwinding_restart(unwinding);
    /* Where tracks depend on each other, this has tried only the orders that keep the pairs. */
    bool is_complete = prepared->choices.pair_count == 0 && prepared->choices.condition_count == 0;
    prepared->routing.must_breach =
        place_freely(unwinding, &stuck) < prepared->geometry.track_count && is_complete;
    /* What has been placed can end any plan without a breach, and makes none for the rest. */
    for (int t = 0; t < prepared->geometry.track_count; t++)
        prepared->geometry.tracks[t].may_breach =
            !is_complete || (!unwinding->placed[t] && !can_go_first(unwinding, t));

    for (int track;
         !unwinding->watch->cancelled && (track = most_relieving(unwinding, &stuck)) >= 0;) {
        unwinding->breaches[track] = unwinding->open[track] = true;
        mlo_unwinding_place(unwinding, track);
        (void)place_freely(unwinding, &stuck);
    }
    review_breaches(unwinding);
    return !unwinding->watch->cancelled;
}
