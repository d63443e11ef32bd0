/* The clock, the cancel token and the progress callback, while a sheet is read or planned. */
#ifndef MLO_SHEET_WATCH_H
#define MLO_SHEET_WATCH_H

#include "megalo/options.h"

struct watch {
    const megalo_options *options;
    const megalo_solution *nothing_yet; /* What progress reports hold. */
    double deadline, next_report;
    int64_t steps;
    bool late; /* Preparing goes on, as cheaply as it can. */
    bool cancelled;
};

void mlo_watch_look(struct watch *watch);

/* A progress callback on a watch, for an inner solve whose costs the caller is not to see. */
int mlo_watch_progress(void *watch, const megalo_solution *so_far);

/* Counts steps of roughly 100 ns, and says whether to give up. */
static inline bool watch_cancelled(struct watch *watch, int steps)
{
    watch->steps += steps;
    if (watch->steps > 4096)
        mlo_watch_look(watch);
    return watch->cancelled;
}

#endif
