#include "search/population.h"

enum { LARGEST_MELT = 30, MOST_REPAIRS = 8 };

#define COLD 0.05          /* In units of the heat. */
#define MELT_SHARE 0.015   /* Of the changes tried; the others are crossings. */
#define DIRECTED_SHARE 0.3 /* Of the crossings, where costs are symmetric. */
/* Work for each visit in the focus: in one repair of a child, and in a melt. */
#define REPAIR_WORK 1500.0
#define MELT_WORK 2e4
/* Work for each visit of each member, after which a gain is no longer expected. */
#define PATIENCE 2e4
#define CLOSER 0.8 /* A lag that shrinks to this part counts as a gain. */

void mlo_population_init(struct population *population, struct team *team, int room,
                         struct arena *arena)
{
    *population = (struct population){.team = team};
    size_t size = (size_t)team->terrain->size;
    struct tour *tours = mlo_take(arena, 2 * (size_t)room, sizeof *tours);
    int *jobs = mlo_take_raw(arena, 2 * (size_t)room * size, sizeof *jobs);
    population->crossovers = mlo_take(arena, (size_t)team->size, sizeof(struct crossover));
    if (arena->failed)
        return;
    for (int i = 0; i < 2 * room; i++)
        tours[i].jobs = jobs + (size_t)i * size;
    population->members = tours;
    population->fathers = tours + room;
    for (int w = 0; w < team->size; w++)
        mlo_crossover_init(&population->crossovers[w], &team->annealers[w]->chain, arena);
}

static bool has_link(const struct bead *bead, int side, int to, bool directed)
{
    return bead->link[side] == to || (!directed && bead->link[!side] == to);
}

/* The visits with a link that the mother lacks. */
static void focus_on_novelty(struct annealer *annealer, const struct crossover *crossover)
{
    const struct chain *chain = &annealer->chain;
    bool directed = chain->terrain->has_pairs || chain->terrain->irregular;
    annealer->focus_count = 0;
    for (int j = 0; j < chain->terrain->size; j++) {
        const struct bead *bead = &crossover->mother[j];
        if (!has_link(bead, 0, chain->visits[j].previous, directed) ||
            !has_link(bead, 1, chain->visits[j].next, directed))
            annealer->focus[annealer->focus_count++] = j;
    }
}

/* Some visits that are close to each other, in space or in the route. */
static void focus_on_neighbourhood(struct annealer *annealer)
{
    struct chain *chain = &annealer->chain;
    const struct terrain *terrain = chain->terrain;
    int wanted = 4 + random_below(&chain->random, LARGEST_MELT);
    int reach = terrain->irregular ? 0 : random_below(&chain->random, 6);
    mlo_chain_clear_marks(chain);
    annealer->focus[0] = random_below(&chain->random, terrain->size);
    annealer->focus_count = 1;
    chain_mark(chain, annealer->focus[0]);
    for (int i = 0; i < annealer->focus_count && annealer->focus_count < wanted; i++) {
        int j = annealer->focus[i];
        for (int k = -2; k < reach; k++) {
            int other = k == -2   ? chain->visits[j].previous
                        : k == -1 ? chain->visits[j].next
                                  : neighbours_of(terrain->after, j)[k].index;
            if (other != NOBODY && other < terrain->size && chain_mark(chain, other))
                annealer->focus[annealer->focus_count++] = other;
        }
    }
}

static bool is_known(const struct population *population, const struct tour *tour)
{
    for (int i = 0; i < population->count; i++)
        if (tour_ties(&population->fathers[i], tour))
            return true;
    return false;
}

/* Leaves the child in annealer->best, unless it returns false. */
static bool cross(const struct population *population, int worker, int mother)
{
    const struct team *team = population->team;
    struct annealer *annealer = team->annealers[worker];
    struct crossover *crossover = &population->crossovers[worker];
    struct random *random = &annealer->chain.random;
    int father = (mother + 1 + random_below(random, population->count - 1)) % population->count;
    bool directed = team->terrain->irregular || random_unit(random) < DIRECTED_SHARE;
    if (!mlo_cross(crossover, &population->members[mother], &population->fathers[father], directed))
        return false;
    mlo_annealer_load(annealer, &crossover->tour, 0, team->terrain->size, INFINITY);
    if (run_stopped(team->run))
        return false;
    focus_on_novelty(annealer, crossover);
    annealer->focus_share = 1;
    mlo_annealer_refit(annealer);
    /* A child that is far behind is given up. */
    double step = REPAIR_WORK * MIN(annealer->focus_count, 100) * team->pace;
    double cold = team->heat * COLD;
    double target = population->members[mother].cost;
    for (int i = 0; i < MOST_REPAIRS; i++) {
        double before = annealer->best.cost;
        mlo_anneal(annealer, cold, cold, step);
        if (annealer->best.cost - target >=
            3 * (before - annealer->best.cost) + (i < 1 ? team->heat : 0))
            break;
    }
    return true;
}

static bool melt(const struct population *population, int worker, int member)
{
    const struct team *team = population->team;
    struct annealer *annealer = team->annealers[worker];
    mlo_annealer_load(annealer, &population->members[member], 0, team->terrain->size, INFINITY);
    if (run_stopped(team->run))
        return false;
    focus_on_neighbourhood(annealer);
    annealer->focus_share = 1;
    double hot = team->heat * (0.25 + random_unit(&annealer->chain.random));
    mlo_anneal(annealer, hot, team->heat * COLD, MELT_WORK * annealer->focus_count * team->pace);
    return true;
}

static void breed(void *context, int worker)
{
    struct population *population = context;
    const struct team *team = population->team;
    struct annealer *annealer = team->annealers[worker];
    struct chain *chain = &annealer->chain;
    int own = (population->count - worker + team->size - 1) / team->size;
    int64_t first = chain->work;
    annealer->keeps_best = true;
    while (chain->work - first < population->epoch_work && !chain_poll(chain)) {
        int i = worker + team->size * random_below(&chain->random, own);
        struct tour *member = &population->members[i];
        bool crossing = random_unit(&chain->random) >= MELT_SHARE;
        crossing = crossing && cross(population, worker, i);
        if (!crossing && !melt(population, worker, i))
            return;
        if (annealer->best.cost >= member->cost || is_known(population, &annealer->best))
            continue;
        tour_copy(member, &annealer->best, team->terrain->size);
    }
}

static void drop_worst(struct population *population)
{
    struct tour *members = population->members;
    int worst = 0;
    for (int i = 1; i < population->count; i++)
        worst = members[i].cost > members[worst].cost ? i : worst;
    struct tour dropped = members[worst];
    members[worst] = members[--population->count];
    members[population->count] = dropped;
}

static const struct tour *best_member(const struct population *population)
{
    const struct tour *best = population->members;
    for (int i = 1; i < population->count; i++)
        best = population->members[i].cost < best->cost ? &population->members[i] : best;
    return best;
}

struct standing {
    double least, lag; /* The best cost, and how far the mean is above it. */
};

/* Says whether the best member has improved, or the others have come much closer to it. */
static bool has_advanced(const struct population *population, struct standing *last)
{
    struct standing now = {best_member(population)->cost, 0};
    for (int i = 0; i < population->count; i++)
        now.lag += (population->members[i].cost - now.least) / population->count;
    bool advanced = now.least < last->least || now.lag < CLOSER * last->lag;
    *last = advanced ? now : *last;
    return advanced;
}

const struct tour *mlo_population_breed(struct population *population, double budget)
{
    struct team *team = population->team;
    int size = team->terrain->size;
    double patience = PATIENCE * size * team->pace / team->size;
    double end = team->spent + budget;
    double last_advance = team->spent;
    struct standing standing = {INFINITY, INFINITY};
    while (team->spent < MIN(end, last_advance + patience * population->count) &&
           !mlo_team_done(team)) {
        double left = MIN(mlo_team_work_left(team), end - team->spent);
        /* Towards the end, what work is left goes to the best. */
        while (population->count > MAX(team->size, 4) && patience * population->count > left)
            drop_worst(population);
        for (int i = 0; i < population->count; i++)
            tour_copy(&population->fathers[i], &population->members[i], size);
        population->epoch_work =
            MIN(mlo_team_epoch_work(team), MIN(patience * population->count, budget) / 8);
        mlo_team_run(team, team->size, breed, population);
        mlo_team_consider(team, best_member(population));
        if (has_advanced(population, &standing))
            last_advance = team->spent;
    }
    return best_member(population);
}
