/* The bound on fixed costs: walks tabled by the steps left, with cuts, memories and multipliers. */
#ifndef MLO_BOUND_FIXED_FIXED_H
#define MLO_BOUND_FIXED_FIXED_H

#include "bound/bound.h"
#include "bound/fixed/program.h"
#include "bound/fixed/table.h"

enum { STALL_ROUNDS = 4 }; /* The value swings from round to round, so a stall needs several. */

struct fixed_bound {
    struct bound bound;
    struct relaxation relaxation;
    struct program program;
    int rounds;
    int idle_rounds;             /* In a row, that found nothing to strengthen. */
    double values[STALL_ROUNDS]; /* Of the program in the last rounds, in a ring. */
    int landmark_round;          /* When one was last sought. */
    double best_root;
    double round_work; /* Of the last round, its search for combs aside. */
    int vain_searches; /* For combs, in a row. */

    /* While it is open, and for the pass. */
    struct table table;
    double *prices;               /* prices[tail * exits + head] */
    struct shortlist *shortlists; /* By tail. */
    struct mover *movers;         /* By worker. */
    int mover_count;
};

extern const struct bound_kind mlo_fixed_bound;

/* Its part in a pass, as struct bound_kind describes. */
void mlo_fixed_begin_pass(struct bound *bound, int workers, struct arena *arena);
struct position mlo_fixed_start(struct bound *bound, int start, const uint64_t *list);
bool mlo_fixed_begin_step(const struct advance *step);
void mlo_fixed_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start);
void mlo_fixed_end_pass(struct fixed_bound *fixed);

#endif
