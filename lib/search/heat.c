/* Finds the scale of temperature.
 *
 * A route melts at about the mean cost of its steps, once constant parts are taken off and huge
 * ones are capped. Not every constant can be seen, so that is checked by trial: it may not lie far
 * above the temperature at which rises are first accepted freely. */
#include "search/team.h"

enum { SAMPLE_SIZE = 400, MOST_PROBES = 8 };

/* Accepted rises for each unit of work, in units of the temperature, that count as "freely". */
#define LIVELY 6e-5

static double step_cost(const struct chain *chain, int j)
{
    const struct terrain *terrain = chain->terrain;
    const struct visit *visit = &chain->visits[j];
    double cost = visit->move - terrain->leaving[j] - terrain->arriving[visit->next] +
                  chain->visits[visit->next].extra;
    /* The best assignment is free in reduced costs, so look at what else there is. */
    const struct neighbour *other = &neighbours_of(terrain->after, j)[2];
    if (terrain->irregular && other->index != NOBODY)
        cost = MAX(cost, other->floor);
    return cost + visit->toll;
}

/* No step counts for more than a multiple of the geometric mean, which huge ones barely move. */
static double typical_step(const struct chain *chain)
{
    double logs = 0;
    int count = 0;
    for (int i = 0; i < chain->member_count; i++) {
        double cost = step_cost(chain, chain->members[i]);
        if (cost > 0 && cost < chain->terrain->penalty / 2) {
            logs += log(cost);
            count++;
        }
    }
    if (count == 0)
        return chain->terrain->penalty / (20.0 * chain->terrain->size);
    double cap = 10 * exp(logs / count);
    double sum = 0;
    for (int i = 0; i < chain->member_count; i++) {
        double cost = step_cost(chain, chain->members[i]);
        sum += MAX(0, MIN(cost, cap));
    }
    return sum / chain->member_count;
}

struct probe {
    struct annealer *annealer;
    double temperature, work;
};

static void run_probe(void *context, int worker)
{
    const struct probe *probe = context;
    (void)worker;
    probe->annealer->climbed = 0;
    mlo_anneal(probe->annealer, probe->temperature, probe->temperature, probe->work);
}

static bool is_lively(struct team *team, double temperature, double work)
{
    struct probe probe = {team->annealers[0], temperature, work};
    probe.work = MIN(work * team->pace, mlo_team_work_left(team) / 100 + 1);
    mlo_team_run(team, 1, run_probe, &probe);
    mlo_team_collect(team);
    return probe.annealer->climbed > MAX(LIVELY * probe.work / team->pace, 5);
}

void mlo_measure_heat(struct team *team)
{
    struct annealer *annealer = team->annealers[0];
    const struct chain *chain = &annealer->chain;
    int size = team->terrain->size;
    int count = size > OWN_ROUTE_LIMIT ? SAMPLE_SIZE : size;
    annealer->keeps_best = count == size;
    mlo_annealer_load(annealer, &team->best, (size - count) / 2, count, INFINITY);
    /* The first probes settle the route, and show the pace. */
    for (int i = 0; i < 4 && !mlo_team_done(team); i++)
        is_lively(team, typical_step(chain) / 50, i ? 3000.0 * count : 1e4);
    if (mlo_team_done(team))
        return;
    team->heat = typical_step(chain);
    for (int i = 0; i < MOST_PROBES && !mlo_team_done(team); i++) {
        if (!is_lively(team, team->heat / 20, 1e6))
            break;
        team->heat /= 2;
    }
    team->heat = MAX(team->heat, 1e-300);
}
