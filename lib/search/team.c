#include "search/team.h"

/* An epoch is long enough to hide the wait at its end, and short enough for prompt reports. */
#define LONGEST_EPOCH 8e6
#define SHORTEST_EPOCH 2e4
/* Past this size, checking a route would delay the return after a stop. */
enum { PROMPT_OFFER_LIMIT = 100000 };

void mlo_team_init(struct team *team, const struct terrain *terrain, struct incumbent *incumbent,
                   uint64_t seed, struct arena *arena)
{
    *team = (struct team){.terrain = terrain, .run = terrain->run, .incumbent = incumbent};
    team->size = MIN(terrain->workers, MAX(2, 4000000 / terrain->size));
    team->pace = terrain->model->depends_on_list ? 2 : 1;
    team->random.state = random_mix(~seed);
    team->best.jobs = mlo_take_raw(arena, (size_t)terrain->size, sizeof(int));
    for (int i = 0; i < MOST_CHAMPIONS && terrain->size <= OWN_ROUTE_LIMIT; i++)
        team->champions[i].jobs = mlo_take_raw(arena, (size_t)terrain->size, sizeof(int));
    team->annealers = mlo_take(arena, (size_t)team->size, sizeof(struct annealer *));
    for (int w = 0; !arena->failed && w < team->size; w++) {
        /* Blocks of their own keep the workers off each other's cache lines. */
        team->annealers[w] = mlo_take(arena, 1, sizeof(struct annealer) + 64);
        if (team->annealers[w])
            mlo_annealer_init(team->annealers[w], terrain, w, seed, arena);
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
    /* Until the pace is known, epochs stay short. */
    double work = MIN(work_until(team, 1) / 8, team->spent / 2);
    return MAX(SHORTEST_EPOCH, MIN(work, LONGEST_EPOCH));
}

void mlo_team_run(struct team *team, int workers, task_fn task, void *context)
{
    int64_t before = team->annealers[0]->chain.work;
    mlo_run_parallel(team->run, workers, task, context);
    team->spent += team->annealers[0]->chain.work - before;
}

void mlo_team_offer(struct team *team)
{
    const struct model *model = team->terrain->model;
    bool prompt = model->size <= PROMPT_OFFER_LIMIT && !model->depends_on_list &&
                  (model->moves || model->coordinates);
    if (run_stopped(team->run) && !prompt)
        return;
    mlo_incumbent_offer(team->incumbent, team->best.start, team->best.jobs);
    team->improvements = team->incumbent->improvements;
}

void mlo_team_consider(struct team *team, const struct tour *tour)
{
    if (tour->cost >= team->best.cost * (1 - 1e-12))
        return;
    tour_copy(&team->best, tour, team->terrain->size);
    mlo_team_offer(team);
}

void mlo_team_collect(struct team *team)
{
    const struct tour *best = &team->annealers[0]->best;
    for (int w = 1; w < team->size; w++)
        best = team->annealers[w]->best.cost < best->cost ? &team->annealers[w]->best : best;
    mlo_team_consider(team, best);
}

void mlo_team_crown(struct team *team, const struct tour *tour)
{
    struct tour *worst = team->champions;
    for (int i = 0; i < team->champion_count; i++) {
        if (tour_ties(&team->champions[i], tour))
            return;
        worst = team->champions[i].cost > worst->cost ? &team->champions[i] : worst;
    }
    if (team->champion_count < MOST_CHAMPIONS)
        tour_copy(&team->champions[team->champion_count++], tour, team->terrain->size);
    else if (tour->cost < worst->cost)
        tour_copy(worst, tour, team->terrain->size);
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
    bool last = left <= 1.25 * most;
    cooling->epoch_work = last ? MAX(left, 1) : most;
    cooling->work -= cooling->epoch_work;
    cooling->progress = last ? 1 : cooling->progress + (1 - cooling->progress) * most / left;
    cooling->from = cooling->to;
    cooling->to = cooling->hot * pow(cooling->cold / cooling->hot, cooling->progress);
    return true;
}
