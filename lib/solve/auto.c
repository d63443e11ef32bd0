/* The method `auto`: shares the budget between the other methods. */
#include "dp/full.h"
#include "solve/methods.h"

megalo_error mlo_solve_auto(const struct model *model, struct run *run, struct incumbent *best,
                            uint64_t seed)
{
    (void)seed;
    return mlo_full_solve(model, run, best);
}
