#include "solve/methods.h"

#include "dp/full.h"
#include "search/search.h"

static megalo_error solve_heuristic(const struct model *model, struct run *run,
                                    struct incumbent *best, uint64_t seed)
{
    struct search *search = NULL;
    struct slice slice = mlo_slice_of(run, 1);
    megalo_error error = mlo_search_new(model, run, best, seed, &search);
    if (!error)
        error = mlo_search_run(search, &slice);
    mlo_search_free(search);
    /* The slice ends with a limit, which the run has then to notice. */
    if (!error && !incumbent_settled(best))
        (void)mlo_run_checkpoint(run, 0);
    return error;
}

megalo_error mlo_solve_by(struct request request, const struct model *model, struct run *run,
                          struct incumbent *best)
{
    if (request.ranks)
        return mlo_full_solve_on_ranks(model, run, request.ranks, best);
    switch (request.method) {
    case METHOD_FULL:
        return mlo_full_solve(model, run, best);
    case METHOD_HEURISTIC:
        return solve_heuristic(model, run, best, request.seed);
    case METHOD_BOUNDED:
        return mlo_solve_bounded(model, run, best, request.seed);
    default:
        return mlo_solve_auto(model, run, best, request.seed);
    }
}
