#include "dp/full.h"

megalo_error mlo_full_measure(const struct model *model, struct run *run,
                              const struct incumbent *best, double effort, struct full_size *size)
{
    (void)model, (void)run, (void)best, (void)effort;
    *size = (struct full_size){.bytes = INFINITY, .work = INFINITY};
    return MEGALO_OK;
}

megalo_error mlo_full_solve(const struct model *model, struct run *run, struct incumbent *best)
{
    (void)model, (void)run, (void)best;
    return MEGALO_ERROR_MEMORY;
}
