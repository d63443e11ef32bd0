/* The bound on terms, as the prover sees it. docs/bound-terms.md explains it. */
#ifndef MLO_BOUND_TERMS_TERMS_H
#define MLO_BOUND_TERMS_TERMS_H

#include "bound/bound.h"
#include "bound/terms/ascent.h"
#include "bound/terms/rises.h"

extern const struct bound_kind mlo_terms_bound;

/* A move from a position that screening has let through. */
struct opening {
    double cost;        /* At its entry, or a little less. */
    int position, next; /* The next opening of the same entry, or -1. */
};

/* What a worker keeps for the list in hand. Costs are in units. */
struct screener {
    _Alignas(64) struct riser riser;
    int member_count, opening_count;
    int *members;
    float *counted;            /* A row with 1 in the lanes that count. */
    uint64_t *ready, *entered; /* Megalopolises that may go next, and those with an opening. */
    double *rests;      /* By megalopolis: the bound from its entries, but for their potentials. */
    double *potentials; /* By entry. NaN until one is needed. */
    int *first_opening; /* By entry: the cheapest, or -1. */
    struct opening *openings;
    double *reaches; /* By exit: the least cost there, or a little less. */
};

struct terms_bound {
    struct bound bound;
    struct network network;
    struct flows flows;
    struct ascent ascent;
    struct floors floors;
    struct rise_table rises;
    struct screener *screeners;
};

/* The members of bound_kind that make a pass. */
void mlo_terms_begin_pass(struct bound *bound, int workers, struct arena *arena);
void mlo_terms_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start);

#endif
