#include "search/team.h"

/* An epoch is long enough to hide the wait at its end, and short enough for prompt reports. */
#define LONGEST_EPOCH 8e6
#define SHORTEST_EPOCH 2e4
/* Without moves, swapping two adjacent visits costs about this part of a change that matters. */
#define COLD_WITHOUT_MOVES 0.015
/* Past this size, checking a route would delay the return after a stop. */
enum { PROMPT_OFFER_LIMIT = 100000 };
/* Each worker holds a whole chain, so their number is cut to keep those within some 600 MB. */
enum { MOST_VISITS = 4000000 };

void mlo_team_init(struct team *team, const struct search_tables *tables,
                   struct incumbent *incumbent, uint64_t seed, struct arena *arena)
{
    *team = (struct team){.tables = tables, .run = tables->run, .incumbent = incumbent};
    team->size = MIN(tables->workers, MAX(2, MOST_VISITS / tables->size));
    team->slowness = tables->model->depends_on_list ? 2 : 1;

    team->cold_factor = tables->has_moves ? 1 : COLD_WITHOUT_MOVES;
    team->random.state = random_mix(~seed);
    team->best.jobs = mlo_take_raw(arena, (size_t)tables->size, sizeof(int));
    for (int i = 0; i < MOST_ELITES && tables->size <= OWN_ROUTE_LIMIT; i++)
        team->elites[i].jobs = mlo_take_raw(arena, (size_t)tables->size, sizeof(int));
    team->annealers = mlo_take(arena, (size_t)team->size, sizeof(struct annealer *));
    for (int w = 0; !arena->failed && w < team->size; w++) {
        /* Blocks of their own keep the workers off each other's cache lines. */
        team->annealers[w] = mlo_take(arena, 1, sizeof(struct annealer) + 64);
        if (team->annealers[w])
            mlo_annealer_init(team->annealers[w], tables, w, seed, arena);
    }
}

bool mlo_team_done(struct team *team)
{
    return incumbent_settled(team->incumbent) || mlo_run_checkpoint(team->run, 0) ||
           mlo_slice_used(team->run, team->slice) >= 1;
}

static double work_until(const struct team *team, double until)
{
    double used = mlo_slice_used(team->run, team->slice);
    if (used <= team->first_used)
        return INFINITY;
    return MAX(0, until - used) * MAX(team->spent, SHORTEST_EPOCH) / (used - team->first_used);
}

double mlo_team_work_left(const struct team *team)
{
    return work_until(team, 1);
}

double mlo_team_epoch_work(const struct team *team)
{
    /* Until the speed is known epochs stay short, and none takes much of what is left. */
    double work = MIN(work_until(team, 1) / 8, team->spent / 2);
    return MAX(SHORTEST_EPOCH, MIN(work, LONGEST_EPOCH));
}

void mlo_team_run(struct team *team, int workers, task_fn task, void *context)
{
    int64_t before = team->annealers[0]->searcher.work;
    mlo_run_parallel(team->run, workers, task, context);
    team->spent += team->annealers[0]->searcher.work - before;
}

void mlo_team_offer(struct team *team)
{
    const struct model *model = team->tables->model;
    bool prompt = model->size <= PROMPT_OFFER_LIMIT && !model->depends_on_list &&
                  (model->moves || model->coordinates);
    if (run_stopped(team->run) && !prompt)
        return;
    mlo_incumbent_offer(team->incumbent, team->best.start, team->best.jobs);
    team->improvements = team->incumbent->improvements;
}

void mlo_team_consider(struct team *team, const struct sequence *route)
{
    if (!is_cheaper(route->cost, team->best.cost))
        return;
    sequence_copy(&team->best, route, team->tables->size);
    mlo_team_offer(team);
}

void mlo_team_collect(struct team *team)
{
    const struct sequence *best = &team->annealers[0]->best;
    for (int w = 1; w < team->size; w++)
        best = team->annealers[w]->best.cost < best->cost ? &team->annealers[w]->best : best;
    mlo_team_consider(team, best);
}

void mlo_team_add_elite(struct team *team, const struct sequence *route)
{
    struct sequence *worst = team->elites;
    for (int i = 0; i < team->elite_count; i++) {
        if (sequence_ties(&team->elites[i], route))
            return;
        worst = team->elites[i].cost > worst->cost ? &team->elites[i] : worst;
    }
    if (team->elite_count < MOST_ELITES)
        sequence_copy(&team->elites[team->elite_count++], route, team->tables->size);
    else if (route->cost < worst->cost)
        sequence_copy(worst, route, team->tables->size);
}

struct cooling mlo_cooling_of(const struct team *team, double hot, double cold, double work,
                              double share)
{
    double used = mlo_slice_used(team->run, team->slice);
    return (struct cooling){
        .hot = hot, .cold = cold, .work = work, .until = used + share * (1 - used), .to = hot};
}

bool mlo_cooling_next(struct cooling *cooling, struct team *team, double most)
{
    if (cooling->progress >= 1 || mlo_team_done(team))
        return false;
    double left = MIN(cooling->work, work_until(team, cooling->until));
    /* A short remainder is not worth an epoch of its own. */
    bool last = left <= 1.25 * most;
    cooling->epoch_work = last ? MAX(left, 1) : most;
    cooling->work -= cooling->epoch_work;
    cooling->progress = last ? 1 : cooling->progress + (1 - cooling->progress) * most / left;
    cooling->from = cooling->to;
    cooling->to = cooling->hot * pow(cooling->cold / cooling->hot, cooling->progress);
    return true;
}
