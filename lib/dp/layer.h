/* The work on one layer, which workers share in chunks of lists. */
#ifndef MLO_DP_LAYER_H
#define MLO_DP_LAYER_H

#include "dp/step.h"
#include "dp/work.h"

/* Smaller layers have smaller chunks, so that each worker still gets several and all end together.
 */
enum { CHUNK_LISTS = 1024, CHUNKS_PER_WORKER = 8 };

/* The part of G_s on this rank. */
struct layer {
    const struct family *family;
    struct run *run;
    struct workspace *workspaces;
    int worker_count;
    struct step_work work;

    const uint64_t *lists;
    int64_t count, chunk_count;
    int chunk_lists;
    /* Row c is the tally of all chunks before c, so the row after the last is the layer's. */
    int64_t *tallies;

    const char *earlier; /* The queues of v_(s-1). */
    char *values;        /* The queues of v_s. */
    uint64_t *longer;    /* The lists of G_(s+1) that come from these. */
    uint16_t *record;    /* NULL, or room for each I(K) followed by END_OF_LIST. */

    /* Where each queue of `earlier`, then each of `values`, starts. */
    size_t *queue_starts;
    struct shared next_chunk, operations;
};

enum { END_OF_LIST = UINT16_MAX };

/* Cuts `count` lists into chunks. */
void mlo_layer_cut(struct layer *layer, int64_t count);

/* Fills the tallies, and returns the layer's. */
const int64_t *mlo_layer_tally(struct layer *layer);

/* Lays out queues with these numbers of items, and returns their bytes. */
size_t mlo_queue_layout(const struct stepper *stepper, const int64_t *items, size_t *starts);

/* Writes the values, the longer lists and the record. With NULL `values`, only the record. */
void mlo_layer_value(struct layer *layer);

#endif
