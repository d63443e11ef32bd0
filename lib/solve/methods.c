#include "solve/methods.h"

#include "dp/full.h"

megalo_error mlo_solve_by(enum method method, const struct model *model, struct run *run,
                          struct incumbent *best, uint64_t seed)
{
    switch (method) {
    case METHOD_FULL:
        return mlo_full_solve(model, run, best);
    case METHOD_AUTO:
        return mlo_solve_auto(model, run, best, seed);
    default:
        break;
    }
    struct failure failure = {"this method is not available"};
    mlo_run_fail(run, MEGALO_ERROR_ARGUMENT, &failure);
    return MEGALO_OK;
}
