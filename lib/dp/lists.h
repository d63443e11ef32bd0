/* The essential lists G_s, one layer at a time, in rising order as numbers.
 *
 * The paper builds them downwards with the operator I. The recursion needs them upwards, so each
 * list carries I(K) and the paper's J(K), the megalopolises j for which K + {j} is essential too.
 * K + {j} is made only from the K that lacks its lowest member, which the numbering of the model
 * puts in I. So each list is made once, and lists come out already sorted. */
#ifndef MLO_DP_LISTS_H
#define MLO_DP_LISTS_H

#include "model/model.h"

/* One list is three bit sets in a row. */
enum { LIST_MEMBERS, LIST_NEXT, LIST_LAST, LIST_PARTS }; /* K, I(K) and J(K) */

/* The lists within `top`, itself an essential list. */
struct family {
    const struct model *model;
    const uint64_t *top;
    const uint64_t *successor_words; /* Direct successors by megalopolis, if a list is one word. */
};

static inline size_t list_words(const struct model *model)
{
    return LIST_PARTS * (size_t)model->words;
}

/* Test arena->failed. */
void mlo_family_init(struct family *family, const struct model *model, const uint64_t *top,
                     struct arena *arena);

/* Writes the one list of G_0. */
void mlo_lists_first(const struct family *family, uint64_t *list);

/* Writes the lists of the next layer that come from these. */
void mlo_lists_extend(const struct family *family, const uint64_t *lists, int count,
                      uint64_t *longer);

/* A tally has a count for each j in I, one for each j in J, and the number of longer lists. */
static inline size_t tally_size(const struct model *model)
{
    return 2 * (size_t)model->size + 1;
}

void mlo_lists_tally(const struct model *model, const uint64_t *lists, int count, int64_t *tally);

#endif
