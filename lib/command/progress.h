/* One line on the terminal that shows how a solve is going. */
#ifndef COMMAND_PROGRESS_H
#define COMMAND_PROGRESS_H

#include "megalo/plan.h"

struct progress {
    double started, drawn;   /* By clock_seconds(). */
    int shown;               /* Columns now on the screen. */
    const megalo_plan *plan; /* If not NULL, costs are shown as its machine time. */
};

/* A megalo_progress_fn, whose `user` is a struct progress. */
int progress_draw(void *user, const megalo_solution *so_far);

void progress_clear(struct progress *progress);

#endif
