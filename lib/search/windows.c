#include "search/windows.h"

#include "dp/full.h"

/* A window may take this much work at first, which is little more than setting it up, and never
 * more than MOST_WORK, past which annealing gains more. Each widening triples it. */
#define FIRST_WORK 1e5
#define MOST_WORK 6e7
/* About what FIRST_WORK pays for without pairs. */
enum { FIRST_WIDTH = 8 };

struct window {
    int from, count;
    double work; /* As the recursion guessed it. */
    double gain;
    int *jobs;
    megalo_error error;
};

struct window_sweep {
    struct team *team;
    struct window *windows; /* By worker. */
    double allowance;
};

/* A worker's own run, which follows the real one. */
struct side_run {
    struct run run;
    struct searcher *searcher;
};

static void follow(void *context)
{
    struct side_run *side = context;
    struct run *real = side->searcher->tables->run;
    side->run.next_report = 0;
    if (mlo_run_poll(real, side->searcher->worker, 0))
        mlo_run_stop(&side->run, MEGALO_STOP_CANCELLED);
}

/* Exact steps are a luxury, so one that the memory limit refuses is just left out. */
static megalo_error unless_refused(const struct run *run, megalo_error error)
{
    return error == MEGALO_ERROR_MEMORY && !shared_get(&run->memory->failed) ? MEGALO_OK : error;
}

static megalo_error solve_if_cheap(const struct model *model, struct run *run,
                                   struct incumbent *best, double allowance, double *work)
{
    struct full_size size;
    megalo_error error = mlo_full_measure(model, run, best, MIN(allowance / 2, MOST_WORK), &size);
    *work = !error && size.complete ? size.work : INFINITY;
    if (*work > allowance || size.bytes > (double)mlo_memory_left(run->memory) / 2)
        return error;
    return mlo_full_solve(model, run, best);
}

/* `whole_job` rises, as the window keeps the order of the megalopolises. */
static int own_job(const struct model *model, const int *whole_job, int job)
{
    int low = 0;
    for (int high = model->job_count - 1; low < high;) {
        int middle = low + (high - low) / 2;
        if (whole_job[middle] < job)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static megalo_error improve(const struct window_sweep *sweep, struct window *window,
                            const struct model *model, const int *whole_job)
{
    struct arena arena = arena_on(model->run->memory);
    struct incumbent best;
    mlo_incumbent_init(&best, model, model->run, &arena);
    megalo_error error = MEGALO_ERROR_MEMORY;
    if (!arena.failed) {
        for (int i = 0; i < window->count; i++)
            window->jobs[i] = own_job(model, whole_job, sweep->team->best.jobs[window->from + i]);
        mlo_incumbent_offer(&best, 0, window->jobs);
        double before = best.cost;
        error = solve_if_cheap(model, model->run, &best, sweep->allowance, &window->work);
        window->gain = is_cheaper(best.cost, before) && before < INFINITY ? before - best.cost : 0;
        for (int i = 0; i < window->count; i++)
            window->jobs[i] = whole_job[best.jobs[i]];
    }
    mlo_arena_release(&arena);
    return error;
}

static void solve_window(void *context, int worker)
{
    const struct window_sweep *sweep = context;
    const struct team *team = sweep->team;
    struct window *window = &sweep->windows[worker];
    struct side_run side = {.searcher = &team->annealers[worker]->searcher};
    mlo_run_init(&side.run, team->run->memory);
    side.run.kernels = team->run->kernels;
    side.run.wide_lanes = team->run->wide_lanes;
    side.run.report = follow;
    side.run.report_context = &side;

    struct model model;
    const int *whole_job = NULL;
    window->gain = 0;
    window->work = INFINITY;
    window->error = mlo_model_window(&model, team->tables->model, &side.run, team->best.start,
                                     team->best.jobs, window->from, window->count, &whole_job);
    if (!window->error)
        window->error = improve(sweep, window, &model, whole_job);
    side.searcher->work +=
        shared_get(&side.run.work) + 5 * (int64_t)model.entry_count * model.exit_count + 30000;
    mlo_model_release(&model);
    if (run_failed(&side.run)) {
        mlo_run_fail(team->run, (megalo_error)shared_get(&side.run.error), &side.run.failure);
        window->error = MEGALO_OK;
    }
    searcher_poll(side.searcher);
}

/* Windows that overlap or touch were solved for each other's old steps. */
static bool is_apart(const struct window *windows, int count)
{
    const struct window *window = &windows[count];
    for (int w = 0; w < count; w++)
        if (windows[w].gain > 0 && windows[w].from <= window->from + window->count &&
            window->from <= windows[w].from + windows[w].count)
            return false;
    return true;
}

static bool take_gains(struct window_sweep *sweep)
{
    struct team *team = sweep->team;
    bool gained = false;
    for (int w = 0; w < team->size; w++) {
        struct window *window = &sweep->windows[w];
        window->gain = is_apart(sweep->windows, w) ? window->gain : 0;
        if (window->gain > 0) {
            memcpy(team->best.jobs + window->from, window->jobs,
                   (size_t)window->count * sizeof(int));
            team->best.cost = MAX(0, team->best.cost - window->gain);
            gained = true;
        }
    }
    if (gained)
        mlo_team_offer(team);
    return gained;
}

/* The table of a window's moves must be cheap too. */
static int affordable_count(const struct team *team, int from, int count, double allowance)
{
    const struct model *model = team->tables->model;
    double jobs = 0;
    for (int i = 0; i < count; i++) {
        int j = model_job_owner(model, team->best.jobs[from + i]);
        jobs += model->first_entry[j + 1] - model->first_entry[j] + model->first_exit[j + 1] -
                model->first_exit[j];
        if (jobs * jobs > 4 * MIN(allowance, 1e6))
            return i;
    }
    return count;
}

static megalo_error run_sweep(struct window_sweep *sweep, double patience)
{
    struct team *team = sweep->team;
    int size = team->tables->size;
    int width = FIRST_WIDTH;
    int from = 0;
    double last_gain = team->spent;
    bool gained = false;
    while (team->spent - last_gain < patience && !mlo_team_done(team)) {
        for (int w = 0; w < team->size; w++) {
            struct window *window = &sweep->windows[w];
            window->from = MAX(0, MIN(from, size - width));
            window->count =
                affordable_count(team, window->from, MIN(width, size), sweep->allowance);
            /* Windows overlap by about half, so that every short stretch lies within one. */
            from = from + width < size
                       ? from + 1 + width / 3 + random_below(&team->random, width / 3)
                       : 0;
            /* After a pass without a gain, only wider windows can help. */
            if (from == 0 && !gained)
                sweep->allowance = MIN(3 * sweep->allowance, MOST_WORK);
            gained = gained && from != 0;
        }
        mlo_team_run(team, team->size, solve_window, sweep);
        for (int w = 0; w < team->size; w++)
            if (unless_refused(team->run, sweep->windows[w].error))
                return sweep->windows[w].error;
        if (take_gains(sweep)) {
            gained = true;
            last_gain = team->spent;
        }
        if (sweep->windows[0].work > sweep->allowance)
            width = MAX(3, width - 1 - width / 8);
        else if (sweep->windows[0].work < sweep->allowance / 2)
            width = MIN(size, width + 1 + width / 16);
    }
    return MEGALO_OK;
}

megalo_error mlo_search_windows(struct team *team, double patience)
{
    struct arena arena = arena_on(team->run->memory);
    struct window_sweep sweep = {team, mlo_take(&arena, (size_t)team->size, sizeof(struct window)),
                                 FIRST_WORK};
    for (int w = 0; sweep.windows && w < team->size; w++)
        sweep.windows[w].jobs = mlo_take(&arena, (size_t)team->tables->size, sizeof(int));
    megalo_error error =
        !sweep.windows || arena.failed ? MEGALO_ERROR_MEMORY : run_sweep(&sweep, patience);
    mlo_arena_release(&arena);
    return unless_refused(team->run, error);
}

/* Any set of those that may go first can be done, and so gives a list of its own. */
static double fewest_lists(const struct model *model)
{
    int first = 0;
    for (int j = 0; j < model->size; j++)
        first += model->predecessors.first[j] == model->predecessors.first[j + 1];
    return ldexp(1, first);
}

megalo_error mlo_search_whole(struct team *team, double work)
{
    if (mlo_team_done(team) || fewest_lists(team->tables->model) > work)
        return MEGALO_OK;
    double needed = 0;
    const char *phase = team->run->phase;
    double before = run_work(team->run);
    megalo_error error =
        solve_if_cheap(team->tables->model, team->run, team->incumbent, work, &needed);
    team->spent += run_work(team->run) - before;
    team->run->phase = phase;
    return unless_refused(team->run, error);
}
