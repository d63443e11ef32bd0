/* Proofs by the bounded recursion, in periods that a caller can fit between other work.
 *
 * A period tightens one of the bounds that suit the problem, and runs the recursion as wide as the
 * rest of the period allows. Each one may improve both the route and the bound. */
#ifndef MLO_BOUND_PROVER_H
#define MLO_BOUND_PROVER_H

#include "model/incumbent.h"

struct prover;

/* Whether the problem is one that a prover can take: not empty and not vast. */
bool mlo_prover_fits(const struct model *model);

/* Whether its first bound is one on loads or terms. */
bool mlo_prover_sees_lists(const struct model *model);

/* A guess at the work until its bound is worth having. */
double mlo_prover_first_work(const struct model *model);

/* Cheap: tables are built in the first period. The model, the run and `best` must outlive it. */
megalo_error mlo_prover_new(const struct model *model, struct run *run, struct incumbent *best,
                            struct prover **prover);

/* The work that suits the next period. It grows, so that what a period repeats is never much. */
double mlo_prover_next_work(const struct prover *prover);

/* Takes about the slice, which must not be endless. After an error it can only be freed. */
megalo_error mlo_prover_period(struct prover *prover, const struct slice *slice);

/* Whether the recursion has run with nothing dropped, so that more periods would be in vain. */
bool mlo_prover_finished(const struct prover *prover);

/* Whether the last pass fell so little short that a wider one may finish the proof. */
bool mlo_prover_missed_narrowly(const struct prover *prover);

/* Accepts NULL. */
void mlo_prover_free(struct prover *prover);

#endif
