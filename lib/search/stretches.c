/* One long route, cut into a stretch for each worker. No change inside one stretch alters a pair,
 * a rule or a list in another. The cuts move with every epoch. */
#include "search/team.h"

enum {
    WORK_PER_VISIT = 1200, /* In an epoch, to hide taking up and checking the route. */
    WHOLE_EVERY = 8,       /* One epoch in so many has a single worker, while the others wait. */
    SHORTEST_STRETCH = 50, /* About the largest ruin. */
};

/* For each visit: the first cooling, which is just long enough to undo the Hilbert curve. */
#define FIRST_WORK 1e4
/* In melting points: where a cooling of that length does best to start. */
#define FIRST_HOT 0.16
/* Without a limit, each cooling is so much longer than the last that those were no great loss. */
#define GROWTH 8

struct epoch {
    struct team *team;
    struct cooling cooling;
    struct sequence *result;
    int workers, shift;
};

static int cut_at(const struct epoch *epoch, int piece)
{
    return epoch->shift + (int)((int64_t)epoch->team->tables->size * piece / epoch->workers);
}

static void cool_stretch(const struct epoch *epoch, struct annealer *annealer, int from, int end)
{
    const struct team *team = epoch->team;
    /* The last visit of a stretch stays, as the start of the next. */
    int count = end - from - (end < team->tables->size);
    if (count < 1)
        return;
    annealer->keeps_best = false;
    mlo_annealer_take(annealer, &team->best, from, count, DEAR_STEP * team->melting_point);
    if (run_stopped(team->run))
        return;
    double work = 1 + epoch->cooling.epoch_work * count * epoch->workers / team->tables->size;
    annealer->sweep_work = work;
    mlo_anneal(annealer, epoch->cooling.from, epoch->cooling.to, work);
    mlo_annealer_refit(annealer);
    mlo_chain_store(&annealer->searcher.chain, epoch->result, from);
}

static void cool_stretches(void *context, int worker)
{
    const struct epoch *epoch = context;
    struct annealer *annealer = epoch->team->annealers[worker];
    int size = epoch->team->tables->size;
    cool_stretch(epoch, annealer, cut_at(epoch, worker), MIN(cut_at(epoch, worker + 1), size));
    if (worker == epoch->workers - 1)
        cool_stretch(epoch, annealer, 0, epoch->shift);
}

void mlo_search_stretches(struct team *team)
{
    int size = team->tables->size;
    /* No annealer keeps a best route here, so the room for one is free. */
    struct epoch epoch = {.team = team, .result = &team->annealers[0]->best};
    sequence_copy(epoch.result, &team->best, size);
    double work = FIRST_WORK * size / team->size;
    int epochs = 0;
    while (!mlo_team_done(team)) {
        double left = mlo_team_work_left(team);
        work = left < INFINITY && epochs > 0 ? left : MIN(work, left);
        /* A route that is melted further takes more work for each visit to set again. */
        double hot =
            team->melting_point * MIN(1, FIRST_HOT * cbrt(work * team->size / size / FIRST_WORK));
        epoch.cooling =
            mlo_cooling_of(team, hot, FROZEN * team->cold_factor * team->melting_point, work, 1);
        while (mlo_cooling_next(&epoch.cooling, team,
                                MAX(mlo_team_epoch_work(team), (double)WORK_PER_VISIT * size))) {
            /* Far parts of the route meet only when one worker has all of it. */
            epoch.workers =
                ++epochs % WHOLE_EVERY == 2 ? 1 : MIN(team->size, MAX(1, size / SHORTEST_STRETCH));
            epoch.shift = epoch.workers > 1 ? random_below(&team->random, size / epoch.workers) : 0;
            mlo_team_run(team, epoch.workers, cool_stretches, &epoch);
            sequence_copy(&team->best, epoch.result, size);
            mlo_team_offer(team);
        }
        work *= GROWTH;
    }
}
