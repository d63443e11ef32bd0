/* What tracks do to each other where their kerfs meet. Places on a track are distances along it.
 *
 * shares.c finds the stretches that two tracks have in common. borders.c and pieces.c find the
 * pieces into which the kerfs divide the metal. A piece is held as long as any track that bounds it
 * is uncut, provided that this track is in turn cut in held metal. So no cut is in loose metal if
 * each job meets its own few needs, which holding.c lists. safe_order.c finds one order in which
 * they can all be met, and tabs.c places the stretches that are never cut. */
#ifndef MLO_SHEET_PLAN_NEIGHBOURS_H
#define MLO_SHEET_PLAN_NEIGHBOURS_H

#include "base/sort.h"
#include "sheet/array.h"
#include "sheet/closeness.h"
#include "sheet/plan/prepare.h"

/* A stretch that is cut by whichever of two closed tracks comes first. */
struct share {
    struct stretch along;
    int neighbour;
    double idle; /* The length from here to the next share, if that frees no metal; else 0. */
};

struct tab {
    struct stretch along;
    int track;
};

/* A piece is numbered from the number of tracks on. A lower number stands for the metal in that
 * track's kerf. */
enum { PIECE_HELD = -1, PIECE_NONE = -2 };

/* A stretch of a track with the same metal on each side all along. */
struct track_span {
    struct stretch along;
    int pieces[2]; /* Outside and inside a closed track. */
};

/* A stretch of an array. */
struct range {
    int first, count;
};

/* What is known of one track. Each range is in the order of the track. */
struct track_facts {
    struct range shares, spans, tabs; /* It has no spans if all beside it is always held. */
    bool touches;                     /* Its kerf meets another, or itself. */
    int step;                         /* Its place in the safe order. */
    double safe_end;                  /* Where its job can end in that order. */
};

struct neighbours {
    struct preparation *preparation;
    struct geometry *geometry;
    struct arena *arena;
    double tolerance;
    double reach; /* How far to each side of a track no metal is counted on. */
    int64_t work; /* Piled-up tracks take quadratic time, so it is counted. */
    bool gave_up;

    /* By segment of the tracks. */
    struct box_tree tree;
    int *owners;
    double *starts; /* How far along its track it starts. */

    struct track_facts *facts;
    ARRAY_OF(struct share) shares;
    ARRAY_OF(struct track_span) spans;
    ARRAY_OF(struct tab) tabs;

    int piece_count;
    struct range *holders_of; /* By piece, in `holders`: the tracks that bound it. */
    ARRAY_OF(int) holders;
    int *last_holder; /* By piece: the last of them in the safe order. */

    /* Where open tracks that no order holds should be cut in two, from the end of each. */
    ARRAY_OF(struct keyed) splits;
};

/* Steps of work, of about 10 ns. */
enum { WORK_TO_GLANCE = 1, WORK_TO_MEASURE = 16 };

/* Counts work. False once there has been too much, or a cancel. */
bool mlo_neighbours_spend(struct neighbours *neighbours, int work);

/* The tolerance to which tracks count as one. */
double mlo_sharing_tolerance(const struct layout *layout);

/* Each returns false for a cancel or for lack of memory. The first starts
 * `neighbours` afresh, and needs no forest. */
bool mlo_find_shares(struct neighbours *neighbours, struct preparation *preparation);
bool mlo_find_pieces(struct neighbours *neighbours);
bool mlo_place_tabs(struct neighbours *neighbours);

/* The position, as tracks.h has them, of a distance that may lie in a second round. */
double mlo_position_along(const struct neighbours *neighbours, int track, double distance);
struct point mlo_point_along(const struct neighbours *neighbours, int track, double distance);

/* What a track shares with a neighbour, and what it must cut itself, both without tabs. */
double mlo_shared_length(const struct neighbours *neighbours, int track, int neighbour);
double mlo_unshared_length(const struct neighbours *neighbours, int track);

static inline double distance_along(const struct neighbours *neighbours, int segment, double place)
{
    return neighbours->starts[segment] +
           place * segment_length(&neighbours->geometry->segments.items[segment]);
}

/* Number `index` of a track's shares. */
static inline struct share *share_of(const struct neighbours *neighbours, int track, int index)
{
    return &neighbours->shares.items[neighbours->facts[track].shares.first + index];
}

static inline const struct track_span *span_of(const struct neighbours *neighbours, int track,
                                               int index)
{
    return &neighbours->spans.items[neighbours->facts[track].spans.first + index];
}

static inline const struct tab *tab_of(const struct neighbours *neighbours, int track, int index)
{
    return &neighbours->tabs.items[neighbours->facts[track].tabs.first + index];
}

static inline bool piece_is_metal(const struct neighbours *neighbours, int piece)
{
    return piece == PIECE_HELD || piece >= neighbours->geometry->track_count;
}

/* Whether that length of a span needs to be held. Where kerfs cross, each covers the other's edges
 * for about its width. */
static inline bool span_counts(const struct neighbours *neighbours, const struct track_span *span,
                               double length)
{
    int sides =
        piece_is_metal(neighbours, span->pieces[0]) + piece_is_metal(neighbours, span->pieces[1]);
    return length > (sides == 2 ? 0 : sides == 1 ? 3 * neighbours->reach : HUGE_VAL);
}

static inline double overlap_of(struct stretch a, struct stretch b)
{
    return MAX(MIN(a.to, b.to) - MAX(a.from, b.from), 0);
}

#endif
