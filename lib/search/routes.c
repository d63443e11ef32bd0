/* The schedule for routes short enough that each worker can have its own.
 *
 * One quick cooling gives a good route early. After it come ever larger populations, each followed
 * by exact windows on the best route. */
#include "search/population.h"
#include "search/windows.h"

enum { FIRST_POPULATION = 16, LARGEST_POPULATION = 128, SMALLEST_POPULATION = 6 };

/* Work for each visit of a route, in cooling one member. */
#define MEMBER_WORK 3e4
/* The usual work of a turn, as a multiple of that on its first members. */
#define BREEDING_WORK 4
/* Each turn is this much larger than the last. */
#define GROWTH 1.15
enum { MOST_GROWTHS = 30, CHALLENGE_EVERY = 5 };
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

/* Each worker wanders on from where it stands, so that in time it owes nothing to the best tour. */
static void scramble(struct team *team, double work)
{
    for (int w = 0; w < team->size; w++)
        team->annealers[w]->focus_count = 0;
    run_round(team, 30, 10, work, false);
    for (int w = 0; w < team->size; w++)
        team->annealers[w]->best.cost = INFINITY;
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
        scramble(team, work * 0.2);
        run_round(team, quench ? 0.3 * hot : 1.5 * hot, 0.1, work, false);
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

/* Each worker cools once, slowly, and crowns what it finds. */
static double cool_slowly(struct team *team, double hot, double cold, double budget)
{
    scramble(team, 0.01 * budget);
    run_round(team, hot, cold, 0.9 * budget, false);
    run_round(team, cold, cold / 8, 0.09 * budget, false);
    double least = INFINITY;
    for (int w = 0; w < team->size && !run_stopped(team->run); w++) {
        const struct tour *best = &team->annealers[w]->best;
        least = MIN(least, best->cost);
        if (best->cost < INFINITY)
            mlo_team_crown(team, best);
    }
    return least;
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
    if (mlo_team_done(team))
        return INFINITY;
    const struct tour *champion = mlo_population_breed(population, end - team->spent);
    mlo_team_crown(team, champion);
    return champion->cost;
}

/* Champions tend to be right in different places. Copies of them breed, so they stay different. */
static void breed_champions(struct population *population)
{
    struct team *team = population->team;
    int count = team->champion_count;
    if (count < 2)
        return;
    population->count = MAX(count + 1, team->size);
    for (int i = 0; i < population->count; i++)
        tour_copy(&population->members[i], i == count ? &team->best : &team->champions[i % count],
                  team->terrain->size);
    mlo_population_breed(population, mlo_team_work_left(team));
}

/* Each way is tried once. After that the best on average has most turns, and the others take it in
 * turn to challenge it. */
static enum way choose_way(const struct schedule *schedule, int ways)
{
    int best = 0;
    for (int way = 0; way < ways; way++) {
        if (schedule->turns[way] == 0)
            return (enum way)way;
        if (schedule->means[way] < schedule->means[best] * (1 - 1e-9))
            best = way;
    }
    int turn = schedule->turn + 1;
    if (ways > 1 && turn % CHALLENGE_EVERY == 0)
        best = (best + 1 + turn / CHALLENGE_EVERY % (ways - 1)) % ways;
    return (enum way)best;
}

static void take_turn(struct population *population, double work)
{
    struct team *team = population->team;
    const struct terrain *terrain = team->terrain;
    struct schedule *schedule = &team->schedule;
    double members = FIRST_POPULATION * pow(GROWTH, MIN(schedule->turn, MOST_GROWTHS));
    double usual = BREEDING_WORK * members * work / team->size;
    double left = 0.95 * mlo_team_work_left(team);
    /* Pairs and callbacks can tie each link to all the rest, so that links do not carry over from
     * one route to another. Slow cooling may then do better. */
    bool tied = (terrain->has_pairs && terrain->irregular) || terrain->model->has_callbacks;
    enum way way =
        choose_way(schedule, tied && (schedule->turn > 0 || left > 2 * usual) ? WAYS : 1);
    double budget = left < 1.5 * usual ? left : usual;
    double cost = way == BREED ? breed_many(population, (int)MIN(members, LARGEST_POPULATION), work,
                                            tied ? budget : MIN(left, 4 * usual))
                  : way == COOL_WIDELY ? cool_slowly(team, 2.5, 0.3, budget)
                                       : cool_slowly(team, 0.95, 0.5, budget);
    /* A turn that was cut short says little about its way. */
    if (cost < INFINITY && budget >= usual) {
        schedule->means[way] += (cost - schedule->means[way]) / ++schedule->turns[way];
        schedule->turn++;
    }
}

static megalo_error run_schedule(struct population *population)
{
    struct team *team = population->team;
    double work = MEMBER_WORK * team->terrain->size * team->pace;
    run_round(team, 0.5, 0.05, MIN(work, mlo_team_work_left(team) / 8), true);
    megalo_error error = escape_dead_ends(team, work);
    if (!error)
        error = mlo_search_whole(team, MIN(mlo_team_work_left(team) / 2, PROOF_WORK));
    if (!error)
        error = mlo_search_windows(team, MIN(team->spent, mlo_team_work_left(team) / 50));
    while (!error && !mlo_team_done(team)) {
        double since = team->spent;
        take_turn(population, work);
        breed_champions(population);
        error = mlo_search_windows(team, (team->spent - since) * WINDOW_SHARE);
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
