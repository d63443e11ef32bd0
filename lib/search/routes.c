/* The schedule for routes short enough that each worker can have its own. */
#include "search/population.h"

enum { LARGEST_POPULATION = 128 };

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
    if (round->cooling.progress >= 1)
        mlo_annealer_refit(annealer);
}

/* Each worker melts the best tour and cools it again. */
static void run_round(struct team *team, double hot, double cold, double work, double share,
                      bool fresh)
{
    struct round round = {team, mlo_cooling_of(team, hot, cold, work, share), fresh};
    while (mlo_cooling_next(&round.cooling, team, mlo_team_epoch_work(team))) {
        mlo_team_run(team, team->size, cool, &round);
        mlo_team_collect(team);
        round.fresh = false;
    }
}

static void populate(struct population *population, int count, double work)
{
    struct team *team = population->team;
    population->count = 0;
    while (population->count + team->size <= count) {
        double hot = team->heat * 1.5 * (0.5 + random_unit(&team->random));
        if (random_unit(&team->random) < 0.9) {
            run_round(team, 30 * team->heat, 10 * team->heat, work / 5, 1, true);
            run_round(team, hot * 0.2, team->heat / 10, work, 1, false);
        } else {
            run_round(team, hot, team->heat / 10, work, 1, true);
        }
        if (mlo_team_done(team))
            return;
        for (int w = 0; w < team->size; w++)
            mlo_chain_store(&team->annealers[w]->chain, &population->members[population->count++],
                            0);
    }
}

megalo_error mlo_search_routes(struct team *team)
{
    struct arena arena = arena_on(team->run->memory);
    struct population population;
    mlo_population_init(&population, team, MAX(LARGEST_POPULATION, 2 * team->size), &arena);
    bool failed = arena.failed;
    double work = 3e4 * team->terrain->size * team->pace;
    int most = 32;
    while (!failed && !mlo_team_done(team)) {
        if (team->incumbent->cost == INFINITY) {
            run_round(team, team->terrain->penalty / 3, team->terrain->penalty / 20, work, 0.5,
                      true);
            run_round(team, team->heat, team->heat / 10, work, 0.5, true);
            work *= 1.2;
            continue;
        }
        double rounds = mlo_team_work_left(team) * 0.25 / work;
        if (rounds * team->size < 4 || rounds < 1) {
            run_round(team, team->heat * 0.8, team->heat / 15, 8 * work * MAX(rounds, 1), 1, true);
            continue;
        }
        populate(&population, (int)MIN(rounds * team->size, MAX(most, team->size)), work);
        if (!mlo_team_done(team))
            mlo_population_breed(&population);
        most = MIN(2 * most, LARGEST_POPULATION);
        work *= 1.5;
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
