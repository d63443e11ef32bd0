#include "search/population.h"

enum {
    LARGEST_MELT = 30,   /* Visits. More take too long to set again. */
    MOST_REPAIRS = 8,    /* Each must promise to catch up with the mother, so few get this far. */
    LARGEST_FOCUS = 100, /* A child with more new links than this gets no more work for them. */
    ORDER_TRIES = 4,     /* Late in breeding, parents agree on most stretches. */
    FEWEST_MEMBERS = 4,  /* Fewer have too few different links to trade. */
};

#define COLD 0.05          /* In melting points: a descent that can still cross a plateau. */
#define MELT_SHARE 0.015   /* Of the changes tried. A melt takes as long as dozens of crossings. */
#define DIRECTED_SHARE 0.3 /* Of the crossings on symmetric costs. Those keep the pairs better. */
#define ORDER_SHARE                                                                                \
    0.35 /* Of the crossings where both links and lists count. Links count more.                   \
          */
/* Work for each visit in the focus: a few trials in one repair of a child, and a short cooling in
 * a melt. */
#define REPAIR_WORK 1500.0
#define MELT_WORK 2e4
/* Where the list weighs on every step, more children gain more than longer repairs. */
#define BRIEF_REPAIR 0.3
/* Work for each visit of each member, after which a gain is no longer expected. */
#define PATIENCE 2e4
#define CLOSER                                                                                     \
    0.8 /* A lag that shrinks to this part shows that good links are still spreading.              \
         */

void mlo_population_init(struct population *population, struct team *team, int room,
                         struct arena *arena)
{
    *population = (struct population){.team = team};
    size_t size = (size_t)team->tables->size;
    struct sequence *routes = mlo_take(arena, 2 * (size_t)room, sizeof *routes);
    int *jobs = mlo_take_raw(arena, 2 * (size_t)room * size, sizeof *jobs);
    population->crossovers = mlo_take(arena, (size_t)team->size, sizeof(struct crossover));
    if (arena->failed)
        return;
    for (int i = 0; i < 2 * room; i++)
        routes[i].jobs = jobs + (size_t)i * size;
    population->members = routes;
    population->fathers = routes + room;
    for (int w = 0; w < team->size; w++)
        mlo_crossover_init(&population->crossovers[w], &team->annealers[w]->searcher, arena);
}

static bool has_link(const struct ring_node *node, int side, int to, bool directed)
{
    return node->link[side] == to || (!directed && node->link[!side] == to);
}

/* The visits with a link that the mother lacks. */
static void focus_on_novelty(struct annealer *annealer, const struct crossover *crossover)
{
    const struct searcher *searcher = &annealer->searcher;
    bool directed = searcher->tables->has_pairs || searcher->tables->irregular;
    annealer->focus_count = 0;
    for (int j = 0; j < searcher->tables->size; j++) {
        const struct ring_node *node = &crossover->mother[j];
        if (!has_link(node, 0, searcher->chain.visits[j].previous, directed) ||
            !has_link(node, 1, searcher->chain.visits[j].next, directed))
            annealer->focus[annealer->focus_count++] = j;
    }
}

/* Some visits that are close to each other, in space or in the route. */
static void focus_on_neighbourhood(struct annealer *annealer)
{
    struct searcher *searcher = &annealer->searcher;
    const struct search_tables *tables = searcher->tables;
    int wanted = 4 + random_below(&searcher->random, LARGEST_MELT);
    int reach = tables->irregular ? 0 : random_below(&searcher->random, 6);
    mlo_clear_marks(searcher);
    annealer->focus[0] = random_below(&searcher->random, tables->size);
    annealer->focus_count = 1;
    mark_visit(searcher, annealer->focus[0]);
    for (int i = 0; i < annealer->focus_count && annealer->focus_count < wanted; i++) {
        int j = annealer->focus[i];
        for (int k = -2; k < reach; k++) {
            int other = k == -2   ? searcher->chain.visits[j].previous
                        : k == -1 ? searcher->chain.visits[j].next
                                  : neighbours_of(tables->after, j)[k].index;
            if (other != NOBODY && other < tables->size && mark_visit(searcher, other))
                annealer->focus[annealer->focus_count++] = other;
        }
    }
}

static bool is_known(const struct population *population, const struct sequence *route)
{
    for (int i = 0; i < population->count; i++)
        if (sequence_ties(&population->fathers[i], route))
            return true;
    return false;
}

static bool make_child(struct crossover *crossover, const struct sequence *mother,
                       const struct sequence *father)
{
    const struct search_tables *tables = crossover->searcher->tables;
    struct random *random = &crossover->searcher->random;
    if (list_weighs_everywhere(tables) &&
        random_unit(random) < (tables->has_moves ? ORDER_SHARE : 1))
        for (int i = 0; i < ORDER_TRIES; i++)
            if (mlo_cross_orders(crossover, mother, father))
                return true;
    return mlo_cross(crossover, mother, father,
                     tables->irregular || random_unit(random) < DIRECTED_SHARE);
}

/* Leaves the child in annealer->best, unless it returns false. */
static bool cross(const struct population *population, int worker, int mother)
{
    const struct team *team = population->team;
    struct annealer *annealer = team->annealers[worker];
    struct crossover *crossover = &population->crossovers[worker];
    struct random *random = &annealer->searcher.random;
    int father = (mother + 1 + random_below(random, population->count - 1)) % population->count;

    if (!make_child(crossover, &population->members[mother], &population->fathers[father]))
        return false;
    mlo_annealer_take(annealer, &crossover->route, 0, team->tables->size, INFINITY);
    if (run_stopped(team->run))
        return false;
    focus_on_novelty(annealer, crossover);
    annealer->focus_share = 1;
    mlo_annealer_refit(annealer);
    /* A child is given up unless three more repairs like the last would catch up. */
    double step = REPAIR_WORK * MIN(annealer->focus_count, LARGEST_FOCUS) * team->slowness;
    step *= list_weighs_everywhere(team->tables) ? BRIEF_REPAIR : 1;
    double cold = team->melting_point * COLD * team->cold_factor;
    double target = population->members[mother].cost;
    for (int i = 0; i < MOST_REPAIRS; i++) {
        double before = annealer->best.cost;
        mlo_anneal(annealer, cold, cold, step);
        if (annealer->best.cost - target >=
            3 * (before - annealer->best.cost) + (i < 1 ? team->melting_point : 0))
            break;
    }
    /* Dense terms make trials choose jobs one by one, which may hide how good an order is. */
    if (team->tables->pricing == PRICE_DENSE_TERMS &&
        annealer->best.cost < target + team->melting_point)
        mlo_annealer_refit(annealer);
    return true;
}

static bool melt(const struct population *population, int worker, int member)
{
    const struct team *team = population->team;
    struct annealer *annealer = team->annealers[worker];
    mlo_annealer_take(annealer, &population->members[member], 0, team->tables->size, INFINITY);
    if (run_stopped(team->run))
        return false;
    focus_on_neighbourhood(annealer);
    annealer->focus_share = 1;
    double hot = team->melting_point * (0.25 + random_unit(&annealer->searcher.random));
    mlo_anneal(annealer, hot, team->melting_point * COLD * team->cold_factor,
               MELT_WORK * annealer->focus_count * team->slowness);
    return true;
}

static void breed(void *context, int worker)
{
    struct population *population = context;
    const struct team *team = population->team;
    struct annealer *annealer = team->annealers[worker];
    struct searcher *searcher = &annealer->searcher;
    int own = (population->count - worker + team->size - 1) / team->size;
    int64_t first = searcher->work;
    annealer->keeps_best = true;
    while (searcher->work - first < population->epoch_work && !searcher_poll(searcher)) {
        int i = worker + team->size * random_below(&searcher->random, own);
        struct sequence *member = &population->members[i];
        bool crossing = random_unit(&searcher->random) >= MELT_SHARE;
        crossing = crossing && cross(population, worker, i);
        if (!crossing && !melt(population, worker, i))
            return;
        if (annealer->best.cost >= member->cost || is_known(population, &annealer->best))
            continue;
        sequence_copy(member, &annealer->best, team->tables->size);
    }
}

static void drop_worst(struct population *population)
{
    struct sequence *members = population->members;
    int worst = 0;
    for (int i = 1; i < population->count; i++)
        worst = members[i].cost > members[worst].cost ? i : worst;
    struct sequence dropped = members[worst];
    members[worst] = members[--population->count];
    members[population->count] = dropped;
}

static const struct sequence *best_member(const struct population *population)
{
    const struct sequence *best = population->members;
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

const struct sequence *mlo_population_breed(struct population *population, double budget)
{
    struct team *team = population->team;
    int size = team->tables->size;
    double patience = PATIENCE * size * team->slowness / team->size;
    double end = team->spent + budget;
    double last_advance = team->spent;
    struct standing standing = {INFINITY, INFINITY};
    while (team->spent < MIN(end, last_advance + patience * population->count) &&
           !mlo_team_done(team)) {
        double left = MIN(mlo_team_work_left(team), end - team->spent);
        /* Towards the end, what work is left goes to the best. */
        while (population->count > MAX(team->size, FEWEST_MEMBERS) &&
               patience * population->count > left)
            drop_worst(population);
        for (int i = 0; i < population->count; i++)
            sequence_copy(&population->fathers[i], &population->members[i], size);
        population->epoch_work =
            MIN(mlo_team_epoch_work(team), MIN(patience * population->count, budget) / 8);
        mlo_team_run(team, team->size, breed, population);
        mlo_team_consider(team, best_member(population));
        if (has_advanced(population, &standing))
            last_advance = team->spent;
    }
    return best_member(population);
}
