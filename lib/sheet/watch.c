#include "sheet/watch.h"

#include "base/run.h"
#include "base/system.h"

void mlo_watch_look(struct watch *watch)
{
    double now = mlo_now();
    watch->steps = 0;
    watch->late = now >= watch->deadline;

    void *user = NULL;
    megalo_progress_fn progress = megalo_options_progress(watch->options, &user);
    if (progress && !watch->cancelled && now >= watch->next_report) {
        watch->next_report = now + REPORT_SECONDS;
        watch->cancelled = progress(user, watch->nothing_yet) != 0;
    }
    if (megalo_cancel_requested(megalo_options_cancel(watch->options)))
        watch->cancelled = true;
}

int mlo_watch_progress(void *watch, const megalo_solution *so_far)
{
    (void)so_far;
    mlo_watch_look(watch);
    return ((struct watch *)watch)->cancelled;
}
