/* Grows the memories where walks cheat: they enter a megalopolis twice, or after one that must
 * follow it. Those that a walk passes in between learn to remember what it forgot. */
#ifndef MLO_BOUND_LOADS_LEARN_H
#define MLO_BOUND_LOADS_LEARN_H

#include "bound/loads/blend.h"

/* Draws walks from a weighed blend, and answers the cheats that are most common for what they take
 * to learn. `memories` holds a set for each megalopolis. It adds about `quota` members in all, and
 * says how many. */
megalo_error mlo_learn(const struct blend *blend, struct random *random, int walks, int quota,
                       uint64_t *memories, int *learnt);

#endif
