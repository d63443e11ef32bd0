#include "search/coolings.h"

/* Of what is left, so that a cooling is cold before the slice ends. */
#define COOLING_SHARE 0.95
/* In melting points: hot enough that no link of a route survives. */
#define SCRAMBLE_HOT 30
#define SCRAMBLE_COLD 10

struct round {
    struct team *team;
    struct cooling cooling;
    bool restart; /* From the best route, as opposed to where each worker stands. */
};

static void cool(void *context, int worker)
{
    const struct round *round = context;
    const struct team *team = round->team;
    struct annealer *annealer = team->annealers[worker];
    annealer->keeps_best = true;
    if (round->restart)
        mlo_annealer_take(annealer, &team->best, 0, team->tables->size,
                          DEAR_STEP * team->melting_point);
    mlo_anneal(annealer, round->cooling.from, round->cooling.to, round->cooling.epoch_work);
    if (round->cooling.progress >= 1)
        mlo_annealer_refit(annealer);
}

static void run_round(struct team *team, double hot, double cold, double work, bool restart)
{
    struct round round = {team,
                          mlo_cooling_of(team, hot * team->melting_point,
                                         cold * team->melting_point, work, COOLING_SHARE),
                          restart};
    while (mlo_cooling_next(&round.cooling, team, mlo_team_epoch_work(team))) {
        mlo_team_run(team, team->size, cool, &round);
        mlo_team_collect(team);
        round.restart = false;
    }
}

void mlo_cool_best(struct team *team, double hot, double cold, double work)
{
    run_round(team, hot, cold, work, true);
}

void mlo_cool_on(struct team *team, double hot, double cold, double work)
{
    run_round(team, hot, cold, work, false);
}

void mlo_scramble(struct team *team, double work)
{
    for (int w = 0; w < team->size; w++)
        team->annealers[w]->focus_count = 0;
    run_round(team, SCRAMBLE_HOT, SCRAMBLE_COLD, work, false);
    for (int w = 0; w < team->size; w++)
        team->annealers[w]->best.cost = INFINITY;
}
