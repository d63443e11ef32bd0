#include "sheet/plan/holding.h"

/* A cut that runs into another kerf at a slant frees its piece a little early. That is let pass for
 * so many mm, or kerfs, as the only cure is another pierce. */
#define LONGEST_RUN_IN 5.0

bool mlo_holding_init(struct holding *holding, struct neighbours *neighbours)
{
    *holding = (struct holding){.neighbours = neighbours};
    holding->done =
        mlo_take(neighbours->arena, (size_t)neighbours->geometry->track_count, sizeof(bool));
    holding->held_in = mlo_take(neighbours->arena, (size_t)neighbours->piece_count, sizeof(int));
    return !neighbours->arena->failed;
}

static void list_omitted(struct holding *holding)
{
    const struct neighbours *neighbours = holding->neighbours;
    const struct track_facts *facts = &neighbours->facts[holding->track];
    holding->omitted.count = 0;
    for (int i = 0; i < facts->shares.count; i++) {
        const struct share *share = share_of(neighbours, holding->track, i);
        const struct share *next =
            share_of(neighbours, holding->track, (i + 1) % facts->shares.count);
        if (!holding->done[share->neighbour])
            continue;
        struct leg leg = {share->along, share->neighbour, share->neighbour};
        leg.along.to += holding->done[next->neighbour] ? share->idle : 0;
        ARRAY_ADD(neighbours->arena, holding->omitted, leg);
    }
    for (int i = 0; i < facts->tabs.count; i++)
        ARRAY_ADD(neighbours->arena, holding->omitted,
                  (struct leg){tab_of(neighbours, holding->track, i)->along, END_TAB, END_TAB});
    if (holding->omitted.count > 1)
        mlo_sort(holding->omitted.items, (size_t)holding->omitted.count, sizeof(struct leg),
                 mlo_compare_stretches);
}

void mlo_holding_begin(struct holding *holding, int track)
{
    const struct neighbours *neighbours = holding->neighbours;
    double length = neighbours->geometry->tracks[track].length;
    holding->track = track;
    holding->left.count = 0;
    list_omitted(holding);
    const struct leg *omitted = holding->omitted.items;
    int count = holding->omitted.count;
    holding->whole = count == 0;
    if (holding->whole) {
        ARRAY_ADD(neighbours->arena, holding->left, (struct leg){{0, length}, END_OWN, END_OWN});
        return;
    }
    /* The second round starts after all that reaches into it from the first. */
    struct leg last = omitted[0];
    for (int i = 1; i < 2 * count; i++) {
        struct leg next = omitted[i % count];
        double round = i < count ? 0 : length;
        double from = last.along.to, to = next.along.from + round;
        double back = from >= length ? length : 0;
        if (i >= count && to - from > 2 * neighbours->tolerance)
            ARRAY_ADD(neighbours->arena, holding->left,
                      (struct leg){{from - back, to - back}, last.before, next.after});
        next.along.to += round;
        if (next.along.to > last.along.to)
            last = next;
    }
}

static void order_legs(struct holding *holding, double end)
{
    const struct neighbours *neighbours = holding->neighbours;
    const struct track *track = &neighbours->geometry->tracks[holding->track];
    holding->job.count = 0;
    if (holding->whole || holding->left.count == 0) {
        struct stretch along = track->closed ? (struct stretch){end, end + track->length}
                                             : (struct stretch){track->length - end, end};
        ARRAY_ADD(neighbours->arena, holding->job, (struct leg){along, END_OWN, END_OWN});
        return;
    }
    int last = 0;
    double into = HUGE_VAL; /* How far `end` is past the start of that leg. */
    for (int i = 0; i < holding->left.count; i++) {
        double past =
            fmod(end - holding->left.items[i].along.from + 2 * track->length - HAIR, track->length);
        if (past < into) {
            into = past;
            last = i;
        }
    }
    struct leg closing = holding->left.items[last];
    if (closing.along.from + into < closing.along.to - neighbours->tolerance) {
        struct leg opening = closing;
        opening.along.from = closing.along.to = closing.along.from + into;
        opening.after = closing.before = END_OWN;
        ARRAY_ADD(neighbours->arena, holding->job, opening);
    }
    for (int i = 1; i < holding->left.count; i++)
        ARRAY_ADD(neighbours->arena, holding->job,
                  holding->left.items[(last + i) % holding->left.count]);
    ARRAY_ADD(neighbours->arena, holding->job, closing);
}

static bool is_held(const struct holding *holding, int piece)
{
    return piece == PIECE_HELD || (piece >= 0 && holding->held_in[piece] == holding->job_number);
}

/* Until a span is cut, it joins the metal on its two sides. */
static void join_sides(struct holding *holding, const struct track_span *span)
{
    for (int side = 0; side < 2; side++)
        if (span->pieces[side] >= holding->neighbours->geometry->track_count)
            holding->held_in[span->pieces[side]] = holding->job_number;
}

/* A job is gone through from its end. */
struct review {
    bool gripped;  /* A span has counted. */
    int kerf;      /* The neighbour into whose kerf the job ends, or below 0. */
    double run_in; /* What is left of the length that is let pass. */
};

static void review_span(struct holding *holding, struct review *review,
                        const struct track_span *span, double length)
{
    const struct neighbours *neighbours = holding->neighbours;
    bool closed = neighbours->geometry->tracks[holding->track].closed;
    review->run_in -= length;
    bool runs_in = !review->gripped && review->kerf >= 0 && review->run_in >= 0 &&
                   (span->pieces[0] == review->kerf || span->pieces[0] == PIECE_NONE);
    /* A tip or a neck that is too thin to count as metal goes with the rest of its part. */
    bool thin = closed && review->gripped && !piece_is_metal(neighbours, span->pieces[1]);
    if (runs_in || thin || !span_counts(neighbours, span, length))
        return;
    review->gripped = true;
    if (!is_held(holding, span->pieces[0]) && !is_held(holding, span->pieces[1]))
        ARRAY_ADD(neighbours->arena, holding->needs,
                  (struct need){{span->pieces[0], span->pieces[1]}});
    join_sides(holding, span);
}

/* The first of the track's spans that ends past a distance, or the last. */
static int span_at(const struct holding *holding, double distance)
{
    int low = 0, high = holding->neighbours->facts[holding->track].spans.count - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (span_of(holding->neighbours, holding->track, middle)->along.to > distance)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static void review_stretch(struct holding *holding, struct review *review, struct stretch along)
{
    struct stretch rising = {MIN(along.from, along.to), MAX(along.from, along.to)};
    int first = span_at(holding, rising.from), last = span_at(holding, rising.to);
    for (int i = 0; i <= last - first; i++) {
        const struct track_span *span = span_of(holding->neighbours, holding->track,
                                                along.from > along.to ? first + i : last - i);
        review_span(holding, review, span, overlap_of(span->along, rising));
    }
}

void mlo_holding_end_at(struct holding *holding, double end)
{
    const struct neighbours *neighbours = holding->neighbours;
    const struct track_facts *facts = &neighbours->facts[holding->track];
    double length = neighbours->geometry->tracks[holding->track].length;
    order_legs(holding, end);
    holding->needs.count = 0;
    if (facts->spans.count == 0 || holding->job.count == 0)
        return;

    holding->job_number++;
    struct review review = {false, ARRAY_LAST(holding->job).before,
                            LONGEST_RUN_IN * MAX(1, 2 * neighbours->reach)};
    for (int i = 0; i < facts->tabs.count; i++) {
        struct stretch tab = tab_of(neighbours, holding->track, i)->along;
        const struct track_span *span = span_of(
            neighbours, holding->track, span_at(holding, fmod((tab.from + tab.to) / 2, length)));
        if (span->pieces[0] == PIECE_HELD) {
            join_sides(holding, span);
            review.gripped = true;
        }
    }
    for (int i = holding->job.count - 1; i >= 0; i--) {
        struct stretch along = holding->job.items[i].along;
        if (along.to > length)
            review_stretch(holding, &review,
                           (struct stretch){along.from - length, along.to - length});
        review_stretch(holding, &review, along);
    }
    /* The neighbours have freed it, and only crumbs are left to cut. */
    if (!review.gripped && !holding->whole)
        ARRAY_ADD(neighbours->arena, holding->needs, (struct need){{PIECE_NONE, PIECE_NONE}});
}

double mlo_holding_grip(const struct holding *holding, const struct track_span *span,
                        double *middle)
{
    double length = holding->neighbours->geometry->tracks[holding->track].length, longest = 0;
    for (int i = 0; i < 2 * holding->left.count; i++) {
        struct stretch leg = holding->left.items[i / 2].along;
        leg = (struct stretch){leg.from - i % 2 * length, leg.to - i % 2 * length};
        double overlap = overlap_of(leg, span->along);
        if (overlap > longest) {
            longest = overlap;
            *middle = MAX(leg.from, span->along.from) + overlap / 2;
        }
    }
    return span_counts(holding->neighbours, span, longest / 2) ? longest : 0;
}
