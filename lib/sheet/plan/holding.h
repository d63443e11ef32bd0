/* What is left of a track once some neighbours are cut, and what must hold it meanwhile. */
#ifndef MLO_SHEET_PLAN_HOLDING_H
#define MLO_SHEET_PLAN_HOLDING_H

#include "sheet/plan/neighbours.h"

/* What a leg starts or stops at, if not at a neighbour's kerf. */
enum { END_TAB = -1, END_OWN = -2 };

/* A leg is a stretch that is cut in one go. It may lead into a second round, and backwards if it is
 * open. */
struct leg {
    struct stretch along;
    int after, before; /* A neighbour, END_TAB or END_OWN. */
};

/* A track that bounds one of these pieces must remain. */
struct need {
    int pieces[2];
};

/* Room to work in, for one track at a time. If the arena fails, the lists are incomplete. */
struct holding {
    struct neighbours *neighbours;
    bool *done; /* By track. The caller sets it for the neighbours. */
    int track;
    bool whole;                     /* Nothing is left out of the track. */
    ARRAY_OF(struct leg) left, job; /* In the order of the track, and in that of cutting. */
    ARRAY_OF(struct need) needs;

    ARRAY_OF(struct leg) omitted;
    int *held_in; /* By piece: the last job in which a later stretch held it. */
    int job_number;
};

bool mlo_holding_init(struct holding *holding, struct neighbours *neighbours);

/* Sets `track`, `whole` and `left`, which is empty if the neighbours have cut it all. */
void mlo_holding_begin(struct holding *holding, int track);

/* Sets `job` to cut all that is left and end at the distance `end`, and lists its `needs`. An open
 * track is cut backwards if `end` is 0. If `end` is not on what is left, the job ends before it. */
void mlo_holding_end_at(struct holding *holding, double end);

/* How much of a span is left, and the middle of the longest such stretch. 0 if it is too little to
 * hold the track. */
double mlo_holding_grip(const struct holding *holding, const struct track_span *span,
                        double *middle);

#endif
