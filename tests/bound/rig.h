/* A sample compiled into a model, with a run and an incumbent, for tests of the bound's parts. */
#ifndef TESTS_RIG_H
#define TESTS_RIG_H

#include "base/random.h"
#include "bound/fixed/combs.h"
#include "model/incumbent.h"
#include "support/testing.h"

struct rig {
    megalo_problem *problem;
    struct memory memory;
    struct run run;
    struct model model;
    struct incumbent best;
};

/* The sample must outlive the rig. */
void rig_start(struct rig *rig, const struct sample *sample, int workers, bool tabulate);

/* Also checks that all memory came back. */
void rig_stop(struct rig *rig);

/* The cost that the full recursion finds. */
double full_optimum(const megalo_problem *problem);

/* Adds a comb whose exits lie anywhere, but for the whole megalopolises that it needs. The network
 * must have that many, the depot included. False if it is not kept. */
bool add_random_comb(struct combs *combs, int teeth, int handles, struct random *random);

#endif
