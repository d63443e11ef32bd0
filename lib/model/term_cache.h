/* One worker's store of the terms that a callback has lately given for moves. */
#ifndef MLO_MODEL_TERM_CACHE_H
#define MLO_MODEL_TERM_CACHE_H

#include "model/model.h"

struct term_cache;

/* Takes its memory from the arena; test arena->failed. A `large` one suits a search. */
struct term_cache *mlo_term_cache_new(const struct model *model, struct run *run, bool large,
                                      struct arena *arena);

/* The listed terms of a move and those on demand, valid until the next call. If it had to ask, it
 * writes to `asked` how many plain answers that was worth. After an error the move is forbidden. */
struct terms mlo_term_cache_find(struct term_cache *cache, int exit, int entry, int *asked);

#endif
