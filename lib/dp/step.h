/* One step of the recursion, from v_(s-1) to v_s, for a run of consecutive lists.
 *
 * Values wait in one queue for each megalopolis j. A list K writes v(x, K) for the exits x of each
 * j in J(K) to queue j, and only K + {j} reads them. Adding j keeps lists in order, so each queue
 * is read in the order in which it was written, and no list is ever looked up.
 *
 * For one K the step is factored. First w(e) is the least of c_j(e, o, K) + v(o, K - {j}) over the
 * jobs at the entry e. Then v(x, K) is the least of c(x, e, K) + w(e): a min-plus product. */
#ifndef MLO_DP_STEP_H
#define MLO_DP_STEP_H

#include "base/sort.h"
#include "dp/closed.h"
#include "dp/form.h"
#include "dp/lists.h"
#include "dp/load_tables.h"
#include "dp/term_sums.h"
#include "model/pricer.h"

struct index_range {
    int first, count;
};

/* What the inner loops need of one megalopolis, in one place. */
struct footprint {
    struct index_range entries, exits, strips;
    bool plain; /* Its jobs cost nothing and pair the entries with the exits in order. */
};

/* What all workers share. */
struct stepper {
    const struct model *model;
    struct step_form form;
    const struct kernels *kernels;
    bool priced; /* See mlo_step_is_priced(). */
    /* Lists that share one product. Neighbours in a layer differ in few members, so little is
     * wasted by taking the rows and columns that any of them needs. */
    int group;
    size_t weight_stride;
    bool single; /* Each megalopolis has one job, and no move needs pricing. */
    struct footprint *footprints;
    double units_per_cost; /* 1 unless the form rounds. */
    void *job_costs;       /* In lanes. */
    void *infinities;      /* One for each entry. */

    /* The fixed moves, a row for each entry. Columns are grouped in panels that fit the cache, and
     * `tile` lists go over one panel before the next is fetched. */
    char *matrix;
    int strip_count, panel_strips, tile;
    uint32_t *rows; /* By entry: where its row starts within a panel. */

    struct closed_table rules;

    /* Only if the step is not priced. */
    struct load_tables loads;
    bool scales_moves;
    double most_scale; /* What the matrix is already multiplied by: 1 unless the form rounds. */

    struct term_sums job_sums, move_sums;
    const bool *job_is_priced; /* By job: it has terms that the sums lack. NULL if none has. */
    /* The entries of such moves from each exit, by rising fixed cost. The matrix forbids them. */
    const struct keyed *priced_moves; /* NULL if there are none. */
    int *first_priced_move;
};

/* The product for one group of lists. */
struct product {
    uint32_t *rows, *strips;
    void *weights, *values; /* For each list of the group in turn. */
    union {
        uint16_t u16[GROUP];
        float f32[GROUP];
        double f64[GROUP];
    } scales;
    int open[GROUP]; /* The rows that each list needs. */
    int row_count, strip_count, strips_done;
};

/* Where a megalopolis stands in the product that is being weighed. */
struct row_place {
    int takes[GROUP]; /* 1 for each list in which it may go next. */
    int shift;        /* From an entry to its row. */
};

/* One worker's scratch and its place in each queue. */
struct workspace {
    const struct stepper *stepper;
    const char **reading;
    char **writing;
    struct product *products;
    struct closed_cursor cursor;
    uint64_t *closed;  /* The entries closed for each list of a group. */
    uint64_t *offered; /* The entries that have a row; empty between groups. */
    struct row_place *row_places;
    uint64_t *joint; /* The union of a group's lists. */
    int64_t operations;

    struct curve_piece **pieces;
    struct load_reading *readings; /* For each list of a group in turn. */

    struct pricer pricer;
    int *entries, *exits, *jobs;
    double *job_prices, *move_prices;
    double *entry_weights; /* w(e) by entry; infinite between lists. */
    const double **sum_rows;
    struct keyed *moves; /* From one exit, if there is no matrix. */
};

/* How many workers may share the step, given what it calls of the user's. */
int mlo_step_workers(const struct model *model, const struct run *run, struct step_form form);

/* The bytes that the stepper and one workspace take, roughly. */
double mlo_stepper_bytes(const struct model *model, struct step_form form);
double mlo_workspace_bytes(const struct model *model, struct step_form form);

/* Test arena->failed, and whether the run has stopped, before using either. */
void mlo_stepper_init(struct stepper *stepper, const struct model *model, struct step_form form,
                      struct run *run, struct arena *arena);
void mlo_workspace_init(struct workspace *workspace, const struct stepper *stepper, struct run *run,
                        int worker, struct arena *arena);

/* Values up to stepper->tile lists, and moves the workspace's places on. The queues that it reads
 * must be followed by STEP_OVERREAD readable bytes. */
void mlo_step(struct workspace *workspace, const uint64_t *lists, int count);
enum { STEP_OVERREAD = 64 };

/* The rest is for the files of the step. */

enum {
    FETCH_AHEAD = 256,      /* Bytes. There are more queues than the processor follows by itself. */
    PRICED_BLOCK = 1 << 15, /* Moves priced at once, or one row if that is longer. */
};

/* The halves of a priced step. Between them the open entries are in workspace->entries. */
void mlo_step_weigh_priced(struct workspace *workspace, const uint64_t *list,
                           struct product *product);
void mlo_step_move_priced(struct workspace *workspace, const uint64_t *list,
                          struct product *product);

/* The same where no callback prices a job, or where none reads the start of a move. The first
 * leaves out the cost of entering, and returns how many entries lead anywhere. */
int mlo_step_weigh_declared(struct workspace *workspace, const uint64_t *list, double *weights);
void mlo_step_move_declared(struct workspace *workspace, const uint64_t *list,
                            struct product *product);

/* The part of the stepper that serves terms. It needs the matrix. */
void mlo_stepper_add_terms(struct stepper *stepper, struct run *run, struct arena *arena);
double mlo_stepper_terms_bytes(const struct model *model, struct step_form form);

#endif
