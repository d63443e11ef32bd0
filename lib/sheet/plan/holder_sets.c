#include "sheet/plan/holder_sets.h"

/* Of a piece with more holders, only so many and the last are looked at. */
enum { MOST_HOLDERS = 64 };

static bool surely_remains(const struct holding *holding, const bool *remains, int other)
{
    const struct track *tracks = holding->neighbours->geometry->tracks;
    return other >= 0 &&
           (remains[other] || track_is_below(&tracks[holding->track], &tracks[other]));
}

bool mlo_need_is_met(const struct holding *holding, const bool *remains, struct need need)
{
    const struct neighbours *neighbours = holding->neighbours;
    for (int side = 0; side < 2; side++) {
        int piece = need.pieces[side];
        if (piece < 0)
            continue;
        struct range holders = neighbours->holders_of[piece];
        for (int i = 0; i < MIN(holders.count, MOST_HOLDERS); i++)
            if (surely_remains(holding, remains, neighbours->holders.items[holders.first + i]))
                return true;
        if (surely_remains(holding, remains, neighbours->last_holder[piece]))
            return true;
    }
    return false;
}

int mlo_safe_holder(const struct holding *holding, struct need need)
{
    const struct neighbours *neighbours = holding->neighbours;
    int best = holding->track;
    for (int side = 0; side < 2; side++) {
        int last = need.pieces[side] >= 0 ? neighbours->last_holder[need.pieces[side]] : -1;
        if (last >= 0 && neighbours->facts[last].step > neighbours->facts[best].step)
            best = last;
    }
    return best == holding->track ? -1 : best;
}

/* Number `index` of the holders of both pieces, or -1 past the last. */
static int holder_at(const struct neighbours *neighbours, struct need need, int index)
{
    for (int side = 0; side < (need.pieces[0] == need.pieces[1] ? 1 : 2); side++) {
        if (need.pieces[side] < 0)
            continue;
        struct range holders = neighbours->holders_of[need.pieces[side]];
        if (index < holders.count)
            return neighbours->holders.items[holders.first + index];
        index -= holders.count;
    }
    return -1;
}

/* The first need that a set leaves unmet, or NULL. */
static const struct need *unmet_need(const struct holding *holding, bool *remains,
                                     const struct holder_set *set)
{
    const struct need *unmet = NULL;
    for (int i = 0; i < set->count; i++)
        remains[set->tracks[i]] = true;
    for (int i = 0; i < holding->needs.count && !unmet; i++)
        if (!mlo_need_is_met(holding, remains, holding->needs.items[i]))
            unmet = &holding->needs.items[i];
    for (int i = 0; i < set->count; i++)
        remains[set->tracks[i]] = false;
    return unmet;
}

int mlo_holder_sets(const struct holding *holding, bool *remains,
                    struct holder_set sets[MOST_HOLDER_SETS])
{
    const struct track *tracks = holding->neighbours->geometry->tracks;
    int count = 1;
    sets[0].count = 0;
    /* A set that leaves a need unmet gives way to one more for each holder of that need. */
    for (int done = 0; done < count;) {
        const struct need *need = unmet_need(holding, remains, &sets[done]);
        if (!need) {
            done++;
            continue;
        }
        struct holder_set set = sets[done];
        sets[done] = sets[--count];
        for (int i = 0, other; (other = holder_at(holding->neighbours, *need, i)) >= 0; i++) {
            if (other == holding->track || holding->done[other] ||
                track_is_below(&tracks[other], &tracks[holding->track]))
                continue;
            if (count == MOST_HOLDER_SETS || set.count == MOST_IN_A_SET)
                return -1;
            sets[count] = set;
            sets[count].tracks[sets[count].count++] = other;
            count++;
        }
    }
    return count;
}
