/* Finds the scale of temperature.
 *
 * A route melts at about the mean cost of its steps, once constant parts are taken off and huge
 * ones are capped. Not every constant can be seen, so that is checked by trial: it may not lie far
 * above the temperature at which rises are first accepted freely. */
#include "search/team.h"

enum {
    SAMPLE_SIZE = 400, /* The visits of a long route that are tried: few enough to settle soon. */
    MOST_PROBES = 8,   /* Each halves the estimate, which is never 256 times too high. */
    SETTLINGS = 4,     /* Cold probes, after which the first route's worst steps are gone. */
    STEP_CAP = 10,     /* In geometric means. Dearer steps join groups, and do not set the scale. */
};

/* For each visit in a settling probe; in the first, which only shows the speed; and in the others.
 */
#define SETTLING_WORK 3000.0
#define FIRST_PROBE_WORK 1e4
#define PROBE_WORK 1e6
/* With less than this part of its work, a probe sees too few rises to go by. */
#define LEAST_PROBE_PART 0.25
/* Trials by true prices are too few for the probes to see. On doses, members differ enough to breed
 * only when cooled from this part of a typical move. */
#define STAND_IN_PART 0.4
/* In typical steps: a descent, and a temperature at which a route should be frozen. */
#define SETTLING_TEMPERATURE (1.0 / 50)
#define FROZEN_STEP (1.0 / 20)

/* Accepted rises for each unit of work, in units of the temperature, that count as "freely". */
#define MELTED_RISE_RATE 6e-5

static double step_cost(const struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *visit = &searcher->chain.visits[j];
    double cost = visit->move_cost - tables->leaving[j] -
                  tables->arriving[visit->next]; /* Stand-ins are the part of a price that a change
                                                    of order trades. */
    if (!tables->stand_ins || tables->scale.weights)
        cost += searcher->chain.visits[visit->next].list_cost;
    /* The best assignment is free in reduced costs, so look at what else there is. */
    const struct neighbour *other = &neighbours_of(tables->after, j)[2];
    if (tables->irregular && other->index != NOBODY)
        cost = MAX(cost, other->floor);
    return cost + visit->job_cost;
}

/* No step counts for more than a multiple of the geometric mean, which huge ones barely move. */
static double typical_step(const struct searcher *searcher)
{
    double logs = 0;
    int count = 0;
    for (int i = 0; i < searcher->chain.member_count; i++) {
        double cost = step_cost(searcher, searcher->chain.members[i]);
        if (cost > 0 && cost < searcher->tables->penalty / 2) {
            logs += log(cost);
            count++;
        }
    }
    if (count == 0)
        return searcher->tables->penalty / (20.0 * searcher->tables->size);
    double cap = STEP_CAP * exp(logs / count);
    double sum = 0;
    for (int i = 0; i < searcher->chain.member_count; i++) {
        double cost = step_cost(searcher, searcher->chain.members[i]);
        sum += MAX(0, MIN(cost, cap));
    }
    return sum / searcher->chain.member_count;
}

struct temperature_probe {
    struct annealer *annealer;
    double temperature, work;
};

static void run_probe(void *context, int worker)
{
    const struct temperature_probe *probe = context;
    (void)worker;
    probe->annealer->climbed = 0;
    mlo_anneal(probe->annealer, probe->temperature, probe->temperature, probe->work);
}

static bool is_lively(struct team *team, double temperature, double work)
{
    struct temperature_probe probe = {team->annealers[0], temperature, work};
    /* All the probes together may take about a tenth of the budget. */
    probe.work = MIN(work * team->slowness, mlo_team_work_left(team) / 100 + 1);
    team->measured_hastily |= probe.work < LEAST_PROBE_PART * work * team->slowness;
    mlo_team_run(team, 1, run_probe, &probe);
    mlo_team_collect(team);
    /* A handful of rises may be chance. */
    return probe.annealer->climbed > MAX(MELTED_RISE_RATE * probe.work / team->slowness, 5);
}

/* The part of the melting point at which a route should no longer be lively. */
static double frozen_part(const struct search_tables *tables)
{
    /* Without moves, adjacent visits trade places freely long after the order as a whole has set.
     */
    if (!tables->has_moves)
        return FROZEN_STEP / 12;
    /* Under a scale, too, the outline of a route sets before its links do. */
    if (tables->scale.mean > 1)
        return FROZEN_STEP / 4;
    /* Limits on a load part the routes into narrow valleys, and heat always finds the widest. */
    return tables->lines ? 2 * FROZEN_STEP : FROZEN_STEP;
}

void mlo_measure_melting_point(struct team *team)
{
    struct annealer *annealer = team->annealers[0];
    const struct searcher *searcher = &annealer->searcher;
    int size = team->tables->size;
    int count = size > OWN_ROUTE_LIMIT ? SAMPLE_SIZE : size;
    team->measured_hastily = false;
    annealer->keeps_best = count == size;
    mlo_annealer_take(annealer, &team->best, (size - count) / 2, count, INFINITY);
    /* The first probes settle the route, and show the speed. */
    for (int i = 0; i < SETTLINGS && !mlo_team_done(team); i++)
        is_lively(team, SETTLING_TEMPERATURE * typical_step(searcher),
                  i ? SETTLING_WORK * count : FIRST_PROBE_WORK);
    if (mlo_team_done(team))
        return;
    team->melting_point = typical_step(searcher);
    double frozen = frozen_part(team->tables);
    for (int i = 0; i < MOST_PROBES && !mlo_team_done(team); i++) {
        if (!is_lively(team, frozen * team->melting_point, PROBE_WORK))
            break;
        team->melting_point /= 2;
    }
    if (team->tables->stand_ins && !team->tables->scale.weights)
        team->melting_point *= STAND_IN_PART;
    team->melting_point = MAX(team->melting_point, 1e-300);
}
