/* Building an order from its end.
 *
 * A track can be the last of those not yet placed if all that must follow it are placed, and so is
 * every part that closes one of its candidates, and enough of those that weaken its zone. Placing a
 * track never makes another harder to place. So placing whatever can be placed finds an order that
 * obeys the void rule and rigidity, or proves there is none.
 */
#ifndef MLO_SHEET_PLAN_UNWINDING_H
#define MLO_SHEET_PLAN_UNWINDING_H

#include "sheet/plan/prepare.h"

struct unwinding {
    struct prepared_plan *prepared;
    struct watch *watch;

    /* By track, with one more at the end: where its stretch of `closed` or `earlier` starts. */
    int *first_closed, *first_earlier;
    int *closed;     /* The candidates that a track closes, or whose zone it takes from. */
    double *weights; /* For each of those: 1, or the share that it takes. */
    int *earlier;    /* The tracks just below it, and those that a pair puts before it. */
    int *awaited;    /* By track: how many that must follow it are not placed. */

    /* By candidate: the weights of the tracks not placed, less the margin of its zone, which is
     * below 1. It is closed while this is positive. */
    double *blockers;
    bool *open; /* By track: it has a candidate without blockers, or it breaches. */
    bool *placed;
    bool *breaches; /* It may breach the rule. Kept from one unwinding to the next. */

    int *changed; /* Tracks whose state has changed, each once. */
    bool *is_changed;
    int changed_count;
};

bool mlo_unwinding_init(struct unwinding *unwinding, struct preparation *preparation);

/* Nothing is placed, and every track counts as changed. */
void mlo_unwinding_restart(struct unwinding *unwinding);

void mlo_unwinding_place(struct unwinding *unwinding, int track);

/* Takes a track off the list of those changed, or returns -1. */
int mlo_unwinding_next_changed(struct unwinding *unwinding);

/* Lets as few tracks breach as it can find for all to be placed, and sets `must_breach` and
 * each track's `may_breach`. */
bool mlo_unwinding_allow_breaches(struct unwinding *unwinding, struct arena *arena);

static inline bool unwinding_is_due(const struct unwinding *unwinding, int track)
{
    return !unwinding->placed[track] && unwinding->awaited[track] == 0;
}

#endif
