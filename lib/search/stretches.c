/* One long route, cut into a stretch for each worker. No change inside one stretch alters a pair,
 * a rule or a list in another. The cuts move with every epoch. */
#include "search/team.h"

/* Loading and checking the route take O(N), so an epoch must be longer than that. */
enum { WORK_PER_VISIT = 1200, WHOLE_EVERY = 8 };

struct epoch {
    struct team *team;
    struct cooling cooling;
    struct tour *result;
    int workers, shift;
};

static int cut_at(const struct epoch *epoch, int piece)
{
    return epoch->shift + (int)((int64_t)epoch->team->terrain->size * piece / epoch->workers);
}

static void cool_stretch(const struct epoch *epoch, struct annealer *annealer, int from, int end)
{
    const struct team *team = epoch->team;
    /* The last visit of a stretch stays, as the start of the next. */
    int count = end - from - (end < team->terrain->size);
    if (count < 1)
        return;
    annealer->keeps_best = false;
    mlo_annealer_load(annealer, &team->best, from, count, 100 * team->heat);
    if (run_stopped(team->run))
        return;
    double work = 1 + epoch->cooling.epoch_work * count * epoch->workers / team->terrain->size;
    annealer->sweep_work = work;
    mlo_anneal(annealer, epoch->cooling.from, epoch->cooling.to, work);
    mlo_annealer_refit(annealer);
    mlo_chain_store(&annealer->chain, epoch->result, from);
}

static void cool_stretches(void *context, int worker)
{
    const struct epoch *epoch = context;
    struct annealer *annealer = epoch->team->annealers[worker];
    int size = epoch->team->terrain->size;
    cool_stretch(epoch, annealer, cut_at(epoch, worker), MIN(cut_at(epoch, worker + 1), size));
    if (worker == epoch->workers - 1)
        cool_stretch(epoch, annealer, 0, epoch->shift);
}

void mlo_search_stretches(struct team *team)
{
    int size = team->terrain->size;
    /* No annealer keeps a best tour here, so the room for one is free. */
    struct epoch epoch = {.team = team, .result = &team->annealers[0]->best};
    tour_copy(epoch.result, &team->best, size);
    double work = 1e4 * size / team->size;
    int epochs = 0;
    while (!mlo_team_done(team)) {
        double left = mlo_team_work_left(team);
        work = left < INFINITY && epochs > 0 ? left : MIN(work, left);
        /* A route that is melted further takes more work for each visit to set again. */
        double hot = team->heat * MIN(1, 0.16 * cbrt(work * team->size / size / 1e4));
        epoch.cooling = mlo_cooling_of(team, hot, team->heat / 20, work, 1);
        while (mlo_cooling_next(&epoch.cooling, team,
                                MAX(mlo_team_epoch_work(team), (double)WORK_PER_VISIT * size))) {
            /* Far parts of the route meet only when one worker has all of it. */
            epoch.workers = ++epochs % WHOLE_EVERY == 2 ? 1 : MIN(team->size, MAX(1, size / 50));
            epoch.shift = epoch.workers > 1 ? random_below(&team->random, size / epoch.workers) : 0;
            mlo_team_run(team, epoch.workers, cool_stretches, &epoch);
            tour_copy(&team->best, epoch.result, size);
            mlo_team_offer(team);
        }
        work *= 8;
    }
}
