/* First routes, built step by step under true prices. */
#ifndef MLO_SEARCH_CONSTRUCT_H
#define MLO_SEARCH_CONSTRUCT_H

#include "model/pricer.h"
#include "search/hilbert.h"
#include "search/tour.h"

/* Which of the megalopolises that may go next is taken. */
enum construction {
    CONSTRUCT_EARLIEST, /* The first along the curve: suits nesting. */
    CONSTRUCT_ONWARD,   /* The next along the curve, in several laps: suits far-flung pairs. */
    CONSTRUCT_NEAREST   /* The cheapest, which takes quadratic time. */
};

struct draft {
    struct tour tour; /* Its cost leaves out the forbidden steps. */
    int forbidden;    /* Their number. */
    double dearest;   /* Raised to the largest finite price met. */
    /* NULL, or N by N zeros, which receive the price of a move between each two megalopolises. */
    float *seen;
};

/* An empty curve stands for the order of the numbers. The draft is incomplete if the run stops. */
megalo_error mlo_construct(const struct model *model, struct run *run, const struct hilbert *curve,
                           enum construction construction, struct draft *draft);

#endif
