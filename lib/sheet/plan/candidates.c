/* The jobs of each track.
 *
 * What is left of a track depends on which of its neighbours are done: call that its state. On a
 * small sheet each state gets its jobs, with conditions that tell the solver when each is due. On a
 * large one, pairs keep the neighbours as they are in the safe order, and that is the one state. */
#include "sheet/plan/holder_sets.h"
#include "sheet/plan/jobs.h"

/* Conditions allow a proof, but beyond a grid of 6 by 4 none comes in time, and they slow the
 * search. */
enum {
    MOST_NEIGHBOURS = 6,
    MOST_STATES = 300,      /* Over all tracks that depend on others. */
    MOST_BOUND_TRACKS = 24, /* The number of those. */
    MOST_TRACKS = 150
};

/* Of a track in several legs, so many are offered as the last. */
enum { MOST_ENDINGS = 8, MOST_ENDINGS_ON_LARGE_SHEET = 2 };

/* A way to cut what is left of a track. */
struct ending {
    double at;
    struct spot spot; /* For a whole loop. */
};

struct chooser {
    struct preparation *preparation;
    struct prepared_plan *prepared;
    struct neighbours *neighbours;
    struct job_maker maker;
    struct holding *holding; /* The maker's. */
    bool by_pairs;
    bool overflows; /* Conditions will not do after all. */

    int track;
    ARRAY_OF(struct keyed) around; /* Its neighbours, each with the length that they share. */
    double own_length;             /* What it cuts in every state. */
    bool *remains;                 /* By track: it is sure to, in this state. */
    bool *promised;                /* By track: a pair puts it after this one. */
    int first_pair;

    bool is_safe;   /* This is the state of the safe order. */
    bool is_forced; /* The needs of its one job cannot all be met. */
    bool is_served; /* A job of the state needs no further holder. */
    int first_candidate;
    ARRAY_OF(struct ending) endings;
};

static struct track *track_of(const struct chooser *chooser)
{
    return &chooser->prepared->geometry.tracks[chooser->track];
}

static const struct track_facts *facts_of(const struct chooser *chooser)
{
    return &chooser->neighbours->facts[chooser->track];
}

static bool is_whole_loop(const struct chooser *chooser)
{
    return track_of(chooser)->closed &&
           (chooser->holding->whole || chooser->holding->left.count == 0);
}

static bool add_pair(struct chooser *chooser, int before, int after)
{
    struct choices *choices = &chooser->prepared->choices;
    if (!mlo_grow(chooser->prepared->arena.memory, (void *)&choices->pairs, &choices->pair_capacity,
                  (size_t)choices->pair_count + 1, sizeof *choices->pairs))
        return false;
    choices->pairs[choices->pair_count++] = (struct track_pair){before, after};
    if (before == chooser->track)
        chooser->promised[after] = true;
    return true;
}

static bool add_condition(struct chooser *chooser, struct candidate *candidate, int track,
                          bool done)
{
    struct choices *choices = &chooser->prepared->choices;
    if (!mlo_grow(chooser->prepared->arena.memory, (void *)&choices->conditions,
                  &choices->condition_capacity, (size_t)choices->condition_count + 1,
                  sizeof *choices->conditions))
        return false;
    choices->conditions[choices->condition_count++] = (struct condition){track, done};
    candidate->condition_count++;
    return true;
}

static bool are_nested(const struct chooser *chooser, int other)
{
    const struct track *own = track_of(chooser),
                       *beside = &chooser->prepared->geometry.tracks[other];
    return track_is_below(own, beside) || track_is_below(beside, own);
}

static bool add_candidate(struct chooser *chooser, struct candidate candidate,
                          const struct holder_set *holders)
{
    struct choices *choices = &chooser->prepared->choices;
    bool added = true;
    candidate.first_condition = choices->condition_count;
    candidate.fits_safe_order = chooser->is_safe;
    for (int i = 0; i < chooser->around.count && !chooser->by_pairs && added; i++) {
        int other = chooser->around.items[i].index;
        added = are_nested(chooser, other) ||
                add_condition(chooser, &candidate, other, chooser->holding->done[other]);
    }
    for (int i = 0; i < holders->count && added; i++) {
        added = add_condition(chooser, &candidate, holders->tracks[i], false);
        candidate.fits_safe_order &= chooser->promised[holders->tracks[i]];
    }
    if (!added || !mlo_grow(chooser->prepared->arena.memory, (void *)&choices->candidates,
                            &choices->candidate_capacity, (size_t)choices->candidate_count + 1,
                            sizeof candidate))
        return false;
    choices->candidates[choices->candidate_count++] = candidate;
    track_of(chooser)->candidate_count++;
    chooser->is_served = chooser->is_served || holders->count == 0;
    return true;
}

/* Whether every part that closes `one` closes `other` too. */
static bool is_as_open(const struct prepared_plan *prepared, const struct candidate *one,
                       const struct candidate *other)
{
    int shared = 0;
    for (int i = 0; i < other->closer_count && shared < one->closer_count; i++)
        shared += prepared->choices.closers[other->first_closer + i] ==
                  prepared->choices.closers[one->first_closer + shared];
    return shared == one->closer_count;
}

/* A `spare` job is wanted only if it can be open when the others are not. */
static bool is_needless(const struct chooser *chooser, const struct candidate *candidate,
                        bool spare)
{
    const struct prepared_plan *prepared = chooser->prepared;
    for (int c = chooser->first_candidate; c < prepared->choices.candidate_count; c++) {
        const struct candidate *other = &prepared->choices.candidates[c];
        if (candidate_passes(prepared, other)->from ==
                candidate_passes(prepared, candidate)->from ||
            (spare && is_as_open(prepared, other, candidate)))
            return true;
    }
    return false;
}

static bool needs_are_met(const struct chooser *chooser)
{
    for (int i = 0; i < chooser->holding->needs.count; i++)
        if (!mlo_need_is_met(chooser->holding, chooser->promised, chooser->holding->needs.items[i]))
            return false;
    return true;
}

static double surplus_of(const struct chooser *chooser, const struct candidate *candidate)
{
    double surplus = -chooser->own_length;
    for (int i = 0; i < candidate->pass_count; i++)
        surplus += candidate_passes(chooser->prepared, candidate)[i].length;
    for (int i = 0; i < chooser->around.count; i++)
        if (!chooser->holding->done[chooser->around.items[i].index])
            surplus -= chooser->around.items[i].key;
    return surplus;
}

/* Adds the job once for each way in which it can be held. */
static bool offer(struct chooser *chooser, const struct ending *ending, bool spare)
{
    struct choices *choices = &chooser->prepared->choices;
    struct holder_set sets[MOST_HOLDER_SETS] = {{.count = 0}};
    mlo_holding_end_at(chooser->holding, ending->at);
    int count = chooser->is_forced  ? 1
                : chooser->by_pairs ? needs_are_met(chooser)
                                    : mlo_holder_sets(chooser->holding, chooser->remains, sets);
    chooser->overflows = chooser->overflows || count < 0;
    for (int i = 0; i < count; i++) {
        struct candidate candidate;
        if (!mlo_make_job(&chooser->maker, is_whole_loop(chooser) ? &ending->spot : NULL,
                          &candidate))
            return false;
        if (i == 0 && is_needless(chooser, &candidate, spare)) {
            choices->pass_count = candidate.first_pass;
            choices->closer_count = candidate.first_closer;
            break;
        }
        candidate.surplus = surplus_of(chooser, &candidate);
        if (!add_candidate(chooser, candidate, &sets[i]))
            return false;
    }
    return true;
}

static struct ending ending_at_spot(const struct chooser *chooser, struct spot spot)
{
    int segment = track_of(chooser)->first + spot.segment;
    return (struct ending){distance_along(chooser->neighbours, segment, spot.place), spot};
}

static struct ending ending_at(struct chooser *chooser, double distance)
{
    struct ending ending = {.at = distance};
    if (is_whole_loop(chooser))
        ending.spot = mlo_spot_along(&chooser->maker.finder, distance);
    return ending;
}

/* Those that take the fewest pierces. */
static void list_endings(struct chooser *chooser)
{
    struct arena *arena = &chooser->preparation->arena;
    struct spot_finder *finder = &chooser->maker.finder;
    chooser->endings.count = 0;
    if (!track_of(chooser)->closed) {
        ARRAY_ADD(arena, chooser->endings, (struct ending){.at = track_of(chooser)->length});
        ARRAY_ADD(arena, chooser->endings, (struct ending){.at = 0});
    } else if (is_whole_loop(chooser)) {
        mlo_fill_slots(finder, chooser->track);
        for (int i = 0; i < finder->slot_count; i++)
            if (finder->slots[i].room >= finder->least_room)
                ARRAY_ADD(arena, chooser->endings, ending_at_spot(chooser, finder->slots[i]));
    } else {
        for (int i = 0; i < chooser->holding->left.count; i++)
            ARRAY_ADD(arena, chooser->endings,
                      (struct ending){.at = chooser->holding->left.items[i].along.to});
    }
}

static bool can_be_met_safely(const struct chooser *chooser)
{
    for (int i = 0; i < chooser->holding->needs.count; i++)
        if (mlo_safe_holder(chooser->holding, chooser->holding->needs.items[i]) < 0)
            return false;
    return true;
}

static bool promise_holders(struct chooser *chooser)
{
    for (int i = 0; i < chooser->holding->needs.count; i++) {
        struct need need = chooser->holding->needs.items[i];
        int holder = mlo_safe_holder(chooser->holding, need);
        if (holder >= 0 && !mlo_need_is_met(chooser->holding, chooser->promised, need) &&
            !add_pair(chooser, chooser->track, holder))
            return false;
    }
    return true;
}

/* Adds the pairs that let one job be done in any order that keeps them: none if that will do. */
static bool secure_an_ending(struct chooser *chooser)
{
    for (int i = 0; i < 2 * chooser->endings.count; i++) {
        mlo_holding_end_at(chooser->holding, chooser->endings.items[i % chooser->endings.count].at);
        if (i < chooser->endings.count ? needs_are_met(chooser) : can_be_met_safely(chooser))
            return promise_holders(chooser);
    }
    struct ending ending = ending_at(chooser, facts_of(chooser)->safe_end);
    mlo_holding_end_at(chooser->holding, ending.at);
    chooser->is_forced = !can_be_met_safely(chooser);
    if (chooser->is_forced) {
        chooser->endings.count = 0;
        mlo_warn(&chooser->prepared->warnings, "loose",
                 mlo_point_along(chooser->neighbours, chooser->track, ending.at),
                 "contour %d through @ may be cut in metal that other cuts have freed, as no "
                 "order holds it",
                 track_of(chooser)->contour);
    }
    ARRAY_ADD(&chooser->preparation->arena, chooser->endings, ending);
    return promise_holders(chooser);
}

/* A pierce on a shared line would be cheaper than a lead, and the solver would favour it. */
static double least_room(const struct chooser *chooser)
{
    return chooser->maker.finder.surroundings.wanted / 4;
}

/* For the orders in which no other ending is held, the job may end within a span. */
static bool offer_spans(struct chooser *chooser)
{
    for (int i = 0; i < facts_of(chooser)->spans.count && !chooser->is_served; i++) {
        double middle = 0;
        const struct track_span *span = span_of(chooser->neighbours, chooser->track, i);
        if (mlo_holding_grip(chooser->holding, span, &middle) == 0)
            continue;
        struct ending ending = ending_at(chooser, middle);
        if ((!is_whole_loop(chooser) || ending.spot.room >= least_room(chooser)) &&
            !offer(chooser, &ending, false))
            return false;
    }
    return true;
}

static bool has_free_candidate(const struct chooser *chooser)
{
    const struct choices *choices = &chooser->prepared->choices;
    for (int c = chooser->first_candidate; c < choices->candidate_count; c++)
        if (choices->candidates[c].closer_count == 0)
            return true;
    return false;
}

/* Looks more closely for pierce points that let the void rule be obeyed. A hole with nothing in it
 * can be cut before any part is, and needs none. */
static bool offer_spares(struct chooser *chooser)
{
    const struct track *track = track_of(chooser);
    struct spot_finder *finder = &chooser->maker.finder;
    if (!track->is_rim && track->below_count == 0)
        return true;
    bool brief =
        chooser->prepared->geometry.track_count > LARGE_SHEET || chooser->preparation->watch.late;
    int count = brief ? MAX(2 * finder->slot_count, 12) : MAX(6 * finder->slot_count, 64);
    for (int i = 0; i < count && !has_free_candidate(chooser); i++) {
        struct ending spare = ending_at_spot(
            chooser, mlo_spot_within(finder, track->length * i / count, track->length / count));
        if (spare.spot.room >= finder->least_room / 2 && !offer(chooser, &spare, true))
            return false;
    }
    return true;
}

static bool serve_state(struct chooser *chooser)
{
    const struct choices *choices = &chooser->prepared->choices;
    chooser->first_candidate = choices->candidate_count;
    chooser->is_served = chooser->is_forced = false;
    mlo_holding_begin(chooser->holding, chooser->track);
    if (chooser->holding->left.count == 0 && !chooser->is_safe)
        return true;
    list_endings(chooser);
    bool loops = is_whole_loop(chooser);
    if (loops && !chooser->is_safe && chooser->maker.finder.least_room < least_room(chooser))
        return true;
    if (chooser->is_safe && !secure_an_ending(chooser))
        return false;

    int most = chooser->prepared->geometry.track_count > LARGE_SHEET ? MOST_ENDINGS_ON_LARGE_SHEET
                                                                     : MOST_ENDINGS;
    for (int i = 0; i < chooser->endings.count; i++) {
        if (!offer(chooser, &chooser->endings.items[i], false))
            return false;
        bool has_enough = choices->candidate_count - chooser->first_candidate >= most;
        if (!loops && has_enough && chooser->is_served)
            break;
    }
    if (chooser->is_forced || !track_of(chooser)->closed)
        return true;
    return (chooser->by_pairs || offer_spans(chooser)) && (!loops || offer_spares(chooser));
}

static void list_neighbours(struct chooser *chooser)
{
    chooser->around.count = 0;
    for (int i = 0; i < facts_of(chooser)->shares.count; i++) {
        int other = share_of(chooser->neighbours, chooser->track, i)->neighbour;
        if (!chooser->remains[other])
            ARRAY_ADD(&chooser->preparation->arena, chooser->around, (struct keyed){0, other});
        chooser->remains[other] = true;
    }
    for (int i = 0; i < chooser->around.count; i++)
        chooser->remains[chooser->around.items[i].index] = false;
}

static bool comes_later(const struct chooser *chooser, int other)
{
    return chooser->neighbours->facts[other].step > facts_of(chooser)->step;
}

/* Each is charged half of what two tracks share, which both must measure alike. */
static bool divide_shares(struct chooser *chooser)
{
    const struct neighbours *neighbours = chooser->neighbours;
    struct track *track = track_of(chooser);
    chooser->own_length = track->charged_length = mlo_unshared_length(neighbours, chooser->track);
    for (int i = 0; i < chooser->around.count; i++) {
        int other = chooser->around.items[i].index;
        double there = mlo_shared_length(neighbours, other, chooser->track);
        double here = mlo_shared_length(neighbours, chooser->track, other);
        chooser->around.items[i].key = MIN(here, there);
        track->charged_length += MIN(here, there) / 2;
        if (are_nested(chooser, other))
            continue;
        if (comes_later(chooser, other) ? !add_pair(chooser, chooser->track, other)
                                        : there == 0 && !add_pair(chooser, other, chooser->track))
            return false;
    }
    return true;
}

/* Each bit of `changes` stands for a neighbour that is not as in the safe order. False if that
 * cannot be. */
static bool enter_state(struct chooser *chooser, unsigned changes)
{
    bool possible = true;
    chooser->is_safe = changes == 0;
    for (int i = 0; i < chooser->around.count; i++, changes /= 2) {
        int other = chooser->around.items[i].index;
        chooser->remains[other] = comes_later(chooser, other) != (changes % 2 == 1);
        chooser->holding->done[other] = !chooser->remains[other];
        possible = possible && !(changes % 2 == 1 && are_nested(chooser, other));
    }
    return possible;
}

static bool serve_track(struct chooser *chooser)
{
    struct choices *choices = &chooser->prepared->choices;
    track_of(chooser)->first_candidate = choices->candidate_count;
    track_of(chooser)->candidate_count = 0;
    chooser->first_pair = choices->pair_count;
    chooser->maker.finder.track = chooser->track;
    list_neighbours(chooser);
    bool done = divide_shares(chooser);
    unsigned states = chooser->by_pairs ? 1 : 1U << chooser->around.count;
    for (unsigned changes = 0; changes < states && done; changes++)
        done = !enter_state(chooser, changes) || serve_state(chooser);

    for (int i = 0; i < chooser->around.count; i++) {
        int other = chooser->around.items[i].index;
        chooser->remains[other] = chooser->holding->done[other] = false;
    }
    for (int i = chooser->first_pair; i < choices->pair_count; i++)
        chooser->promised[choices->pairs[i].after] = false;
    return done && !chooser->preparation->arena.failed &&
           !watch_cancelled(&chooser->preparation->watch, 10);
}

static bool depends_on_others(const struct chooser *chooser)
{
    for (int i = 0; i < facts_of(chooser)->spans.count; i++) {
        const struct track_span *span = span_of(chooser->neighbours, chooser->track, i);
        if (span->pieces[0] >= 0 && span->pieces[1] != PIECE_HELD)
            return true;
    }
    return false;
}

static bool suits_conditions(struct chooser *chooser)
{
    int states = 0, bound = 0, count = chooser->prepared->geometry.track_count;
    for (chooser->track = 0; chooser->track < count && count <= MOST_TRACKS; chooser->track++) {
        list_neighbours(chooser);
        if (chooser->around.count > MOST_NEIGHBOURS)
            return false;
        bound += depends_on_others(chooser);
        states += depends_on_others(chooser) ? 1 << chooser->around.count : 0;
    }
    return count <= MOST_TRACKS && states <= MOST_STATES && bound <= MOST_BOUND_TRACKS;
}

static bool serve_tracks(struct chooser *chooser)
{
    struct choices *choices = &chooser->prepared->choices;
    choices->candidate_count = choices->pass_count = choices->condition_count = 0;
    choices->closer_count = choices->pair_count = 0;
    chooser->overflows = false;
    for (chooser->track = 0;
         chooser->track < chooser->prepared->geometry.track_count && !chooser->overflows;
         chooser->track++)
        if (!serve_track(chooser))
            return false;
    choices->pairs_bind = chooser->by_pairs && choices->pair_count > 0;
    return true;
}

bool mlo_plan_candidates(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    size_t tracks = (size_t)prepared->geometry.track_count;
    struct chooser chooser = {
        .preparation = preparation, .prepared = prepared, .neighbours = preparation->neighbours};
    chooser.holding = &chooser.maker.holding;
    chooser.remains = mlo_take(&preparation->arena, tracks, sizeof *chooser.remains);
    chooser.promised = mlo_take(&preparation->arena, tracks, sizeof *chooser.promised);
    if (!mlo_job_maker_init(&chooser.maker, chooser.neighbours))
        return false;

    size_t warnings = prepared->warnings.count;
    chooser.by_pairs = !suits_conditions(&chooser);
    if (!serve_tracks(&chooser))
        return false;
    if (chooser.overflows) {
        chooser.by_pairs = true;
        prepared->warnings.count = warnings;
        if (!serve_tracks(&chooser))
            return false;
    }
    if (chooser.maker.finder.hurried > 0)
        mlo_warn(&prepared->warnings, "limited", NOWHERE,
                 "the time limit passed while preparing, so %d contours have few pierce points "
                 "to choose from",
                 chooser.maker.finder.hurried);
    return true;
}
