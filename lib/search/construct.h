/* First routes, built step by step under true prices. */
#ifndef MLO_SEARCH_CONSTRUCT_H
#define MLO_SEARCH_CONSTRUCT_H

#include "model/pricer.h"
#include "search/hilbert.h"
#include "search/sequence.h"

/* Which of the megalopolises that may go next is taken. */
enum order_rule {
    CONSTRUCT_EARLIEST, /* The first along the Hilbert curve: suits nesting. */
    CONSTRUCT_ONWARD,   /* The next along it, in several laps: suits far-flung pairs. */
    CONSTRUCT_NEAREST,  /* The cheapest, which takes quadratic time. */
    /* By the curves of loads: */
    CONSTRUCT_DEADLINE, /* The one that would soonest be forbidden. */
    CONSTRUCT_DUE,      /* The one that would soonest cost more. */
    CONSTRUCT_STEEPEST  /* The one whose cost rises most, for its own weight. */
};

struct first_route {
    struct sequence route; /* Its cost leaves out the forbidden steps. */
    int forbidden;         /* Their number. */
    double dearest;        /* Raised to the largest finite price met. */
};

/* Without anchors, the curve is the order of the numbers. A stop leaves the route incomplete.
 */
megalo_error mlo_construct(const struct model *model, struct run *run,
                           const struct hilbert *hilbert, enum order_rule rule,
                           struct first_route *attempt);

#endif
