/* The schedule for routes short enough that each worker can have its own.
 *
 * One quick cooling gives a good route early. Ever longer turns follow. Each finds an elite from
 * scratch, breeds it with earlier ones, and solves windows of the best route exactly. */
#include "search/coolings.h"
#include "search/population.h"
#include "search/windows.h"

enum {
    SMALLEST_POPULATION = 6,  /* Fewer do no better than one cooling as long as all of theirs. */
    FIRST_POPULATION = 16,    /* Small enough to give an elite within about a second. */
    LARGEST_POPULATION = 128, /* Past this, more turns gain more than larger ones. */
    LONG_ROUTE = 500,         /* From here on, breeding takes far longer than making the members. */
    SLOW_SIZE = 100,          /* Up to here even rough members soon pass the first route. */
    MOST_GROWTHS = 30,        /* Turns stop growing at some 66 times the first. */
    CHALLENGE_EVERY = 5,      /* One turn in so many checks that the best way still is. */
};

#define GROWTH 1.15         /* From turn to turn: slow, as many elites are worth more than one. */
#define MEMBER_WORK 3e4     /* For each visit, in cooling one member: some dozens of trials. */
#define ROUGH_SHARE 0.15    /* Of that, for a rough member: enough to reach a local optimum. */
#define REFINING 1.3        /* From turn to turn, so that members are fine after about seven. */
#define BREEDING_WORK 100.0 /* For each member and each pair of visits, as measured on latency. */
#define SLOW_BREEDING_WORK 1e4 /* The same without running sums, as measured on doses. */
#define PROOF_WORK 1e10    /* For solving a problem outright: what a user may wait for anyway. */
#define QUENCHED_SHARE 0.9 /* Of the members; see populate(). */
#define FOUNDING_SHARE                                                                             \
    0.25                  /* Of a turn's work, for its first members. Breeding needs the rest.     \
                           */
#define WINDOW_SHARE 0.05 /* Of the same, for windows without a gain, since gains are rare. */

/* Temperatures, in melting points. */
#define QUENCHED 0.3 /* Low enough that a member stays in the valley where it fell, */
#define ANNEALED 1.5 /* and high enough that it does not. */
#define SET 0.1      /* A route has all but stopped changing. */
#define REHEATED 0.5 /* The best route keeps its outline and may change its details. */
/* One slow cooling spans all that may matter; the other dwells where a route takes its shape. */
#define WIDE_HOT 2.5
#define WIDE_COLD 0.3
#define NARROW_HOT 0.95
#define NARROW_COLD 0.5

/* Slow cooling always ends in the widest valley, which need not be the deepest. So most members are
 * quenched. */
static void populate(struct population *population, int count, double work)
{
    struct team *team = population->team;
    population->count = 0;
    while (population->count + team->size <= count) {
        double hot = 0.5 + random_unit(&team->random);
        hot *= random_unit(&team->random) < QUENCHED_SHARE ? QUENCHED : ANNEALED;
        mlo_scramble(team, work / 5);
        mlo_cool_on(team, hot, SET * team->cold_factor, work);
        if (mlo_team_done(team))
            return;
        for (int w = 0; w < team->size; w++)
            mlo_chain_store(&team->annealers[w]->searcher.chain,
                            &population->members[population->count++], 0);
    }
}

/* Until there is a valid route, it must be warm enough to trade one forbidden step for another. */
static megalo_error escape_dead_ends(struct team *team, double work)
{
    double penalty = team->tables->penalty / team->melting_point;
    megalo_error error = MEGALO_OK;
    while (!error && team->incumbent->cost == INFINITY && !mlo_team_done(team)) {
        mlo_cool_best(team, penalty * (0.15 + 0.4 * random_unit(&team->random)), penalty / 15,
                      work);
        mlo_cool_best(team, 1, SET, work);
        if (team->incumbent->cost == INFINITY)
            error = mlo_search_whole(team, MIN(8 * work, mlo_team_work_left(team)));
        work *= 1.5;
    }
    return error;
}

/* What each worker finds becomes an elite. Returns the least cost among those. */
static double cool_slowly(struct team *team, double hot, double cold, double budget)
{
    mlo_scramble(team, 0.01 * budget);
    mlo_cool_on(team, hot, cold, 0.9 * budget);
    mlo_cool_on(team, cold, cold / 8, 0.09 * budget);
    double least = INFINITY;
    for (int w = 0; w < team->size && !run_stopped(team->run); w++) {
        const struct sequence *best = &team->annealers[w]->best;
        least = MIN(least, best->cost);
        if (best->cost < INFINITY)
            mlo_team_add_elite(team, best);
    }
    return least;
}

/* Makes the best of a new population an elite, and returns its cost. */
static double breed_afresh(struct population *population, double members, double work,
                           double budget)
{
    struct team *team = population->team;
    double end = team->spent + budget;
    members = MIN(MIN(members, LARGEST_POPULATION), budget * FOUNDING_SHARE / work * team->size);
    populate(population, MAX((int)members, MAX(team->size, SMALLEST_POPULATION)), work);
    if (mlo_team_done(team))
        return INFINITY;
    const struct sequence *elite = mlo_population_breed(population, end - team->spent);
    mlo_team_add_elite(team, elite);
    return elite->cost;
}

/* Elites tend to be right in different places. Copies of them breed, so they stay different. */
static void breed_elites(struct population *population)
{
    struct team *team = population->team;
    int count = team->elite_count;
    if (count < 2)
        return;
    population->count = MAX(count + 1, team->size);
    for (int i = 0; i < population->count; i++)
        sequence_copy(&population->members[i], i == count ? &team->best : &team->elites[i % count],
                      team->tables->size);
    mlo_population_breed(population, mlo_team_work_left(team));
}

/* Each way is tried once. After that the best on average has most turns, and the others take it in
 * turn to challenge it. */
static enum strategy choose_way(const struct strategy_record *schedule, int ways)
{
    int best = 0;
    for (int way = 0; way < ways; way++) {
        if (schedule->turns[way] == 0)
            return (enum strategy)way;
        if (schedule->means[way] < schedule->means[best] * (1 - 1e-9))
            best = way;
    }
    int turn = schedule->turn + 1;
    if (ways > 1 && turn % CHALLENGE_EVERY == 0)
        best = (best + 1 + turn / CHALLENGE_EVERY % (ways - 1)) % ways;
    return (enum strategy)best;
}

/* Callbacks for which no scale was found, so that nothing is known of their shape. */
static bool is_opaque(const struct search_tables *tables)
{
    return tables->pricing == PRICE_BY_WALK && !tables->scale.weights && !tables->stand_ins;
}

/* Pairs and callbacks can tie each link to all the rest, so that links do not carry over from one
 * route to another. Slow cooling may then do better than breeding. */
static bool links_are_tied(const struct search_tables *tables)
{
    return (tables->has_pairs && tables->irregular) || is_opaque(tables);
}

/* Where the list weighs on every step, the outline of a route matters most, and only breeding finds
 * it. So the first members are rough, as are those of a short turn. */
static double member_work(const struct team *team, double work, double members)
{
    if (!list_weighs_everywhere(team->tables))
        return work;
    double rough = ROUGH_SHARE * work;
    double affordable = FOUNDING_SHARE * mlo_team_work_left(team) * team->size / members;
    return fmax(rough / 2,
                fmin(affordable, fmin(work, rough * pow(REFINING, team->schedule.turn))));
}

/* Where the slice has room for few turns, one large population does better than they would. */
static double member_count(const struct team *team)
{
    double members = FIRST_POPULATION * pow(GROWTH, MIN(team->schedule.turn, MOST_GROWTHS));
    double size = team->tables->size;
    double affordable = mlo_team_work_left(team) * team->size / (BREEDING_WORK * size * size);
    bool one_turn = list_weighs_everywhere(team->tables) && size > LONG_ROUTE &&
                    affordable < LARGEST_POPULATION;
    return one_turn ? fmax(members, affordable) : members;
}

/* Without running sums, a population of long routes would not catch up with the best in time. */
static bool is_too_slow_to_breed(const struct team *team, double left)
{
    const struct search_tables *tables = team->tables;
    double size = tables->size;
    return list_weighs_everywhere(tables) && !tables->scale.weights && size > SLOW_SIZE &&
           left * team->size < FIRST_POPULATION * SLOW_BREEDING_WORK * size * size;
}

/* `work` is that of cooling one member. */
static void take_turn(struct population *population, double work)
{
    struct team *team = population->team;
    struct strategy_record *schedule = &team->schedule;
    double members = member_count(team);
    work = member_work(team, work, members);
    double member_budget = work / FOUNDING_SHARE / team->size;
    double usual = members * member_budget;
    double left = 0.95 * mlo_team_work_left(team);
    double least = MAX(SMALLEST_POPULATION, team->size) * member_budget;
    if (left < least || is_too_slow_to_breed(team, left)) {
        mlo_cool_best(team, REHEATED, FROZEN * team->cold_factor, left);
        return;
    }
    bool tied = links_are_tied(team->tables);
    enum strategy way =
        choose_way(schedule, tied && (schedule->turn > 0 || left > 2 * usual) ? WAYS : 1);
    /* Without rivals, a population may run until it stops improving. */
    double budget = left < 1.5 * usual ? left : tied ? usual : MIN(left, 4 * usual);
    double cost = way == BREED         ? breed_afresh(population, members, work, budget)
                  : way == COOL_WIDELY ? cool_slowly(team, WIDE_HOT, WIDE_COLD, budget)
                                       : cool_slowly(team, NARROW_HOT, NARROW_COLD, budget);
    /* A turn that was cut short says little about its way. */
    if (cost < INFINITY && budget >= usual) {
        schedule->means[way] += (cost - schedule->means[way]) / ++schedule->turns[way];
        schedule->turn++;
    }
}

static megalo_error run_schedule(struct population *population)
{
    struct team *team = population->team;
    double work = MEMBER_WORK * team->tables->size * team->slowness;
    mlo_cool_best(team, REHEATED, FROZEN * team->cold_factor,
                  MIN(member_work(team, work, 1), mlo_team_work_left(team) / 8));
    megalo_error error = escape_dead_ends(team, work);
    if (!error)
        error = mlo_search_whole(team, MIN(mlo_team_work_left(team) / 2, PROOF_WORK));
    if (!error)
        error = mlo_search_windows(team, MIN(team->spent, mlo_team_work_left(team) / 50));
    while (!error && !mlo_team_done(team)) {
        double since = team->spent;
        take_turn(population, work);
        breed_elites(population);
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
