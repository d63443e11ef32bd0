/* Finds the scale of temperature by trying it out. Constant costs, penalties and huge weights are
 * never accepted as a rise, so they cannot mislead it. */
#include "search/team.h"

enum { SAMPLE_SIZE = 300, MOST_PROBES = 24 };

/* The geometric mean of the steps' costs, which a few huge ones barely move. */
static double typical_step(const struct chain *chain)
{
    double sum = 0;
    int count = 0;
    for (int j = chain->left; j != chain->right; j = chain->visits[j].next) {
        const struct visit *visit = &chain->visits[j];
        double cost =
            visit->move + chain->visits[visit->next].extra + (j == chain->left ? 0 : visit->toll);
        if (cost > 0 && cost < chain->terrain->penalty) {
            sum += log(cost);
            count++;
        }
    }
    return count ? exp(sum / count) : chain->terrain->penalty * 1e-6;
}

struct probe {
    struct team *team;
    double temperature, work;
};

static void run_probe(void *context, int worker)
{
    const struct probe *probe = context;
    struct annealer *annealer = probe->team->annealers[worker];
    annealer->climbed = 0;
    annealer->trials = 0;
    mlo_anneal(annealer, probe->temperature, probe->temperature, probe->work);
}

void mlo_measure_heat(struct team *team)
{
    struct annealer *annealer = team->annealers[0];
    int size = team->terrain->size;
    int count = MIN(size, SAMPLE_SIZE);
    annealer->keeps_best = count == size;
    mlo_annealer_load(annealer, &team->best, (size - count) / 2, count, INFINITY);
    if (mlo_team_done(team))
        return;
    struct probe probe = {team, typical_step(&annealer->chain) / 256, 0};
    team->heat = 64 * probe.temperature;
    /* The first probes also settle the route. */
    for (int i = 0; i < MOST_PROBES && !mlo_team_done(team); i++) {
        probe.work = MIN(i ? 1e6 : 1e4, mlo_team_work_left(team) / 200 + 1);
        mlo_team_run(team, 1, run_probe, &probe);
        mlo_team_collect(team);
        if (i < 3)
            continue;
        if (annealer->climbed * 1e6 / probe.work > 60) {
            team->heat = probe.temperature;
            break;
        }
        probe.temperature *= 1.6;
    }
    team->heat = team->heat;
}
