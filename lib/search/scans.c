#include "search/scans.h"

#include "search/curves.h"

/* What is left of a move's price when all that its terms name is done, as a part of the most. */
#define LEAST_SCALE 0.15

/* Pending visits are taken to be where they are least in the way: at the end or at the start. */
static void scan_curves(struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    const struct chain *chain = &searcher->chain;
    const struct trial *trial = &searcher->trial;
    double *with = searcher->sums.running, *without = with + model->load_count;
    for (int l = 0; l < model->load_count; l++) {
        with[l] = loads_into(&searcher->sums, tables, 1)[l];
        for (int i = 0; !tables->rewards_haste[l] && i < trial->pending_count; i++)
            with[l] -= model->loads[l].weights[trial->pending[i]];
    }
    double others = 0;
    for (int at = chain->left;;) {
        searcher->scanned[at].added = others + curves_cost(tables, j, with);
        at = chain->visits[at].next;
        if (at == chain->right)
            break;
        pass_loads(model, j, with, without);
        others += curves_cost(tables, at, with) - curves_cost(tables, at, without);
        pass_loads(model, at, with, with);
    }
}

/* The steps before j pay its amounts, and its job pays those of the visits after it. The part of
 * that job's terms that is still paid also tells how much the moves beside it cost by then. */
static void scan_terms(struct searcher *searcher, int j)
{
    const struct chain *chain = &searcher->chain;
    struct pricer *pricer = &searcher->pricing.pricer;
    struct term_rows *rows = &searcher->pricing.rows;
    int job = chain->visits[j].job;
    double all = 0;
    for (int at = chain->visits[chain->left].next; at != chain->right; at = chain->visits[at].next)
        all += mlo_job_amount(rows, pricer, job, at);
    double others = 0, own = all;
    for (int at = chain->left;;) {
        double part = all > 0 ? MAX(own / all, 0) : 0.5;
        searcher->scanned[at] = (struct weighing){.added = others + own};
        searcher->scanned[at].in = searcher->scanned[at].out =
            (LEAST_SCALE + (1 - LEAST_SCALE) * part) / searcher->tables->stand_in_part;
        int exit = chain->visits[at].exit;
        at = chain->visits[at].next;
        if (at == chain->right)
            break;
        own -= mlo_job_amount(rows, pricer, job, at);
        others += mlo_move_amount(rows, pricer, exit, chain->visits[at].entry, j) +
                  mlo_job_amount(rows, pricer, chain->visits[at].job, j);
    }
}

void mlo_scan_places(struct searcher *searcher, int j)
{
    if (searcher->tables->lines)
        scan_curves(searcher, j);
    else
        scan_terms(searcher, j);
    searcher->work += 20 * (int64_t)searcher->chain.member_count;
}
