/* The schedule for routes short enough that each worker can have its own.
 *
 * One quick cooling gives a good route early. After it come ever larger populations, each followed
 * by exact windows on the best route. */
#include "search/population.h"
#include "search/windows.h"

enum { FIRST_POPULATION = 32, LARGEST_POPULATION = 128, SMALLEST_POPULATION = 6 };

/* Work for each visit of a route, in cooling one member. */
#define MEMBER_WORK 3e4
/* The most that is spent on solving a problem outright. */
#define PROOF_WORK 1e10
#define QUENCHED_SHARE 0.9  /* Of the members. */
#define FOUNDING_SHARE 0.25 /* Of a population's work, spent on its first members. */
#define WINDOW_SHARE 0.05   /* Of the same, spent on windows without a gain. */

struct round {
    struct team *team;
    struct cooling cooling;
    bool restart; /* From the best tour, as opposed to where each worker stands. */
};

static void cool(void *context, int worker)
{
    const struct round *round = context;
    const struct team *team = round->team;
    struct annealer *annealer = team->annealers[worker];
    annealer->keeps_best = true;
    if (round->restart)
        mlo_annealer_load(annealer, &team->best, 0, team->terrain->size, 100 * team->heat);
    mlo_anneal(annealer, round->cooling.from, round->cooling.to, round->cooling.epoch_work);
    if (round->cooling.progress >= 1)
        mlo_annealer_refit(annealer);
}

/* Temperatures are in units of the heat. */
static void run_round(struct team *team, double hot, double cold, double work, bool restart)
{
    struct round round = {
        team, mlo_cooling_of(team, hot * team->heat, cold * team->heat, work, 0.95), restart};
    while (mlo_cooling_next(&round.cooling, team, mlo_team_epoch_work(team))) {
        mlo_team_run(team, team->size, cool, &round);
        mlo_team_collect(team);
        round.restart = false;
    }
}

/* Slow cooling always ends in the widest valley, which need not be the deepest. So most members are
 * scrambled and then quenched. */
static void populate(struct population *population, int count, double work)
{
    struct team *team = population->team;
    population->count = 0;
    while (population->count + team->size <= count) {
        double hot = 0.5 + random_unit(&team->random);
        bool quench = random_unit(&team->random) < QUENCHED_SHARE;
        if (quench)
            run_round(team, 30, 10, work / 5, true);
        run_round(team, quench ? 0.3 * hot : 1.5 * hot, 0.1, work, !quench);
        if (mlo_team_done(team))
            return;
        for (int w = 0; w < team->size; w++)
            mlo_chain_store(&team->annealers[w]->chain, &population->members[population->count++],
                            0);
    }
}

/* Until there is a valid route, it must be warm enough to trade one forbidden step for another. */
static megalo_error escape_dead_ends(struct team *team, double work)
{
    double penalty = team->terrain->penalty / team->heat;
    megalo_error error = MEGALO_OK;
    while (!error && team->incumbent->cost == INFINITY && !mlo_team_done(team)) {
        run_round(team, penalty * (0.15 + 0.4 * random_unit(&team->random)), penalty / 15, work,
                  true);
        run_round(team, 1, 0.1, work, true);
        if (team->incumbent->cost == INFINITY)
            error = mlo_search_whole(team, MIN(8 * work, mlo_team_work_left(team)));
        work *= 1.5;
    }
    return error;
}

/* A few slow coolings, which then trade links. Returns the least cost that they reach. */
static double cool_slowly(struct population *population, double budget)
{
    struct team *team = population->team;
    int rounds = MAX(1, 2 / team->size);
    population->count = 0;
    for (int round = 0; round < rounds && !mlo_team_done(team); round++) {
        run_round(team, 1.3, 0.2, 0.85 * budget / rounds, true);
        run_round(team, 0.1, 0.03, 0.03 * budget / rounds, false);
        for (int w = 0; w < team->size && !run_stopped(team->run); w++)
            tour_copy(&population->members[population->count++], &team->annealers[w]->best,
                      team->terrain->size);
    }
    return mlo_population_breed(population, 0.1 * budget);
}

static double breed_many(struct population *population, int most, double work, double budget)
{
    struct team *team = population->team;
    double rounds = budget * FOUNDING_SHARE / work;
    if (rounds < 1 || rounds * team->size < SMALLEST_POPULATION) {
        run_round(team, 0.8, 0.06, budget, true);
        return team->best.cost;
    }
    double end = team->spent + budget;
    populate(population, (int)MIN(rounds * team->size, MAX(most, team->size)), work);
    return mlo_population_breed(population, end - team->spent);
}

static megalo_error run_schedule(struct population *population)
{
    struct team *team = population->team;
    const struct terrain *terrain = team->terrain;
    double work = MEMBER_WORK * terrain->size * team->pace;
    run_round(team, 0.5, 0.05, MIN(work, mlo_team_work_left(team) / 8), true);
    megalo_error error = escape_dead_ends(team, work);
    if (!error)
        error = mlo_search_whole(team, MIN(mlo_team_work_left(team) / 2, PROOF_WORK));
    if (!error)
        error = mlo_search_windows(team, MIN(team->spent, mlo_team_work_left(team) / 50));

    /* Pairs and callbacks can tie each link to all the rest, so that links do not carry over from
     * one route to another. A short contest shows whether slow cooling then does better. */
    bool slow = false;
    int most = FIRST_POPULATION;
    double contest = MIN(mlo_team_work_left(team) / 10, 4 * most * work / team->size);
    if (!error && ((terrain->has_pairs && terrain->irregular) || terrain->model->has_callbacks) &&
        contest * team->size > 16 * work) {
        double bred = breed_many(population, most, work, contest);
        double cooled = cool_slowly(population, contest);
        slow = cooled < bred * (1 - 1e-9);
        most *= 2;
    }
    while (!error && !mlo_team_done(team)) {
        double since = team->spent;
        double budget =
            MIN(0.97 * mlo_team_work_left(team), MAX(40 * most * work / team->size, 2 * since));
        if (slow && random_below(&team->random, 4) + (most <= 2 * FIRST_POPULATION))
            cool_slowly(population, budget);
        else
            breed_many(population, most, work, budget);
        error = mlo_search_windows(team, (team->spent - since) * WINDOW_SHARE);
        most = MIN(2 * most, LARGEST_POPULATION);
        work = MIN(1.3 * work, 10 * MEMBER_WORK * terrain->size);
    }
    return error;
}

megalo_error mlo_search_routes(struct team *team)
{
    struct arena arena = arena_on(team->run->memory);
    struct population population;
    mlo_population_init(&population, team, MAX(LARGEST_POPULATION, team->size), &arena);
    megalo_error error = arena.failed ? MEGALO_ERROR_MEMORY : run_schedule(&population);
    mlo_arena_release(&arena);
    return error;
}
