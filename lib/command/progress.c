#include "progress.h"

#include "console.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Also the wait before the first drawing, so that a quick solve does not flicker. */
static const double redraw_seconds = 0.1;

/* Blanks, not escape codes, wipe the older line, as an old Windows console knows none. */
static void show(struct progress *progress, const char *line)
{
    int length = (int)strlen(line), room = terminal_width() - 1;
    if (room < 1)
        return;
    fprintf(stderr, "\r%-*.*s\r", progress->shown < room ? progress->shown : room, room, line);
    fflush(stderr);
    progress->shown = length;
}

int progress_draw(void *user, const megalo_solution *so_far)
{
    struct progress *progress = user;
    double now = clock_seconds();
    if (now < fmax(progress->started, progress->drawn) + redraw_seconds)
        return 0;
    progress->drawn = now;

    char bar[] = "--------------------", figures[80] = "", line[200];
    double done = fmin(fmax(megalo_solution_statistic(so_far, "progress"), 0), 1);
    memset(bar, '#', (size_t)(done * (double)strlen(bar)));
    double cost = megalo_solution_cost(so_far), gap = megalo_solution_gap(so_far);
    if (progress->plan && isfinite(cost)) {
        double unfixed = fmod(cost, megalo_plan_figure(progress->plan, "penalty"));
        double slack = fmin(gap * cost, unfixed);
        cost = unfixed + megalo_plan_figure(progress->plan, "fixed_time");
        gap = slack / cost;
    }
    if (isfinite(cost) && megalo_solution_lower_bound(so_far) > 0)
        snprintf(figures, sizeof figures, "  cost %.8g  gap %.2f%%", cost, 100 * gap);
    else if (isfinite(cost))
        snprintf(figures, sizeof figures, "  cost %.8g", cost);
    snprintf(line, sizeof line, "[%s] %3.0f%%  %.1f s%s  %s", bar, floor(100 * done),
             now - progress->started, figures, megalo_solution_phase(so_far));
    show(progress, line);
    return 0;
}

void progress_clear(struct progress *progress)
{
    if (progress->shown)
        show(progress, "");
}
