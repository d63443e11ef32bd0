/* What the list adds to the fixed costs of a searcher's chain and of its trial. */
#ifndef MLO_SEARCH_PRICING_H
#define MLO_SEARCH_PRICING_H

#include "model/pricer.h"

struct pricing {
    struct pricer pricer; /* Its list is what remains after the visit `cursor`. */
    int cursor;
    uint64_t done_hash;
    double list_gain; /* What changed lists have lately saved on steps that stayed the same. */
};

struct searcher;

/* Prices every step of a stretch that was just taken up. */
void mlo_price_stretch(struct searcher *searcher);

/* Adds what the list changes to the trial's delta, or says that it is not worth finishing. It
 * first picks the jobs of loose visits by their true prices. */
bool mlo_price_trial(struct searcher *searcher);

#endif
