#include "search/team.h"

struct round {
    struct team *team;
    struct cooling cooling;
    bool fresh;
};

static void cool(void *context, int worker)
{
    const struct round *round = context;
    const struct team *team = round->team;
    struct annealer *annealer = team->annealers[worker];
    annealer->keeps_best = true;
    if (round->fresh)
        mlo_annealer_load(annealer, &team->best, 0, team->terrain->size, 100 * team->heat);
    mlo_anneal(annealer, round->cooling.from, round->cooling.to, round->cooling.epoch_work);
    mlo_annealer_refit(annealer);
}

megalo_error mlo_search_routes(struct team *team)
{
    double work = 1e6 * team->terrain->size;
    while (!mlo_team_done(team)) {
        struct round round = {.team = team, .fresh = true};
        double hot = team->heat * 1;
        if (team->best.cost >= team->terrain->penalty && random_below(&team->random, 2))
            round.cooling = mlo_cooling_of(team, team->terrain->penalty / 3,
                                           team->terrain->penalty / 20, work / 10, 0.2);
        else
            round.cooling = mlo_cooling_of(team, hot, hot / 20, work, 1);
        while (mlo_cooling_next(&round.cooling, team, mlo_team_epoch_work(team))) {
            mlo_team_run(team, team->size, cool, &round);
            mlo_team_collect(team);
            round.fresh = false;
        }
    }
    return MEGALO_OK;
}
