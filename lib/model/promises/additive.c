/* Turns an additive surcharge into terms. The amount of k is what the answer gains when k joins the
 * least list that can hold it. Adding one at a time keeps small amounts exact beside large ones. */
#include "model/promises/probe.h"

#include <float.h>

/* An error of this part of a step is far below the tolerance of "optimal". */
#define HARMLESS_ERROR 1e-11

/* Row k holds the amounts of k, the row of the megalopolis entered the constants, and the last two
 * the sizes of the numbers that went into each arc, and the latest answers. */
static double *sizes_of(const struct probe *probe)
{
    return probe_row(probe, probe->model->size);
}

static double *latest_of(const struct probe *probe)
{
    return probe_row(probe, probe->model->size + 1);
}

/* The rounding error of the callback's sum, and of ours. */
static double slack_of(const struct probe *probe, int arc)
{
    return 4 * DBL_EPSILON * (probe->model->size + 1) * sizes_of(probe)[arc];
}

/* Subtracts from the answers what the list gives without the amount of `skipped`. */
static void subtract_known(const struct probe *probe, int skipped, double *answers)
{
    EACH_MEMBER (k, probe->list, probe->model->words) {
        if (k == skipped || (k != probe->entered && !mlo_probe_is_free(probe, k)))
            continue;
        const double *amounts = probe_row(probe, k);
        for (int a = 0; a < probe->arc_count; a++)
            answers[a] -= amounts[a];
    }
}

static bool find_amounts(struct probe *probe)
{
    double *sizes = sizes_of(probe), *latest = latest_of(probe);
    double *constants = probe_row(probe, probe->entered);
    if (!mlo_probe_ask(probe, constants))
        return false;
    for (int a = 0; a < probe->arc_count; a++)
        sizes[a] = constants[a] < INFINITY ? constants[a] : 0;
    /* Descendants have higher numbers, so their amounts are known in time. */
    for (int k = probe->model->size - 1; k >= 0; k--) {
        if (!mlo_probe_is_free(probe, k))
            continue;
        double *amounts = probe_row(probe, k);
        mlo_probe_least_list(probe, k);
        if (!mlo_probe_ask(probe, latest))
            return false;
        for (int a = 0; a < probe->arc_count; a++)
            amounts[a] = latest[a];
        subtract_known(probe, k, amounts);
        for (int a = 0; a < probe->arc_count; a++) {
            /* If the list forbids the step without k, the amount of k never counts. */
            bool hidden = isnan(amounts[a]) || amounts[a] == -INFINITY;
            bool finite = !hidden && amounts[a] < INFINITY;
            if (hidden || (finite && fabs(amounts[a]) <= DBL_EPSILON * latest[a]))
                amounts[a] = 0;
            sizes[a] += finite ? fabs(amounts[a]) : 0;
        }
    }
    return true;
}

static double promised_cost(const struct probe *probe, int arc)
{
    double sum = 0;
    EACH_MEMBER (k, probe->list, probe->model->words)
        if (k == probe->entered || mlo_probe_is_free(probe, k))
            sum += probe_row(probe, k)[arc];
    return sum;
}

/* Asks under the list in hand. Also false, with no error, if the promise holds but rounding has
 * swallowed amounts that matter, as when a huge constant is cancelled by a huge amount. */
static bool check_list(struct probe *probe, double usual_cost)
{
    double *answers = latest_of(probe);
    if (!mlo_probe_ask(probe, answers))
        return false;
    for (int a = 0; a < probe->arc_count; a++) {
        double promised = promised_cost(probe, a);
        if (answers_agree(answers[a], promised, HARMLESS_ERROR * (answers[a] + usual_cost)))
            continue;
        if (!answers_agree(answers[a], promised, slack_of(probe, a)))
            mlo_probe_refuse(probe, a, answers[a], promised);
        return false;
    }
    return true;
}

/* If the arc's amounts cancel enough to swallow others, sets a list that shows it: one with all
 * but the large positive amounts. A random list may well miss that. */
static bool find_cancelling_list(struct probe *probe, int arc, double usual_cost)
{
    const struct model *model = probe->model;
    double cancelled = 0;
    for (int k = 0; k < model->size; k++)
        cancelled -= mlo_probe_is_free(probe, k) ? fmin(probe_row(probe, k)[arc], 0) : 0;
    if (DBL_EPSILON * cancelled <= HARMLESS_ERROR * usual_cost)
        return false;
    bool differs = false; /* From the fullest list, which is a sample already. */
    mlo_probe_least_list(probe, probe->entered);
    for (int k = 0; k < model->size; k++) {
        if (!mlo_probe_is_free(probe, k))
            continue;
        if (probe_row(probe, k)[arc] > cancelled * DBL_EPSILON / HARMLESS_ERROR)
            differs = true;
        else
            mlo_probe_add(probe, k);
    }
    return differs;
}

static bool check_samples(struct probe *probe, double usual_cost)
{
    for (int number = 0; number < SAMPLED_LISTS; number++) {
        mlo_probe_sample_list(probe, number);
        if (!check_list(probe, usual_cost))
            return false;
    }
    for (int a = 0; a < probe->arc_count; a++)
        if (find_cancelling_list(probe, a, usual_cost) && !check_list(probe, usual_cost))
            return false;
    return true;
}

static void add_terms(struct probe *probe, double *amounts)
{
    struct model *model = probe->model;
    for (int a = 0; a < probe->arc_count; a++) {
        double constant = probe_row(probe, probe->entered)[a];
        for (int k = 0; k < model->size; k++)
            amounts[k] = k == probe->entered ? constant
                         : constant < INFINITY && mlo_probe_is_free(probe, k)
                             ? probe_row(probe, k)[a]
                             : 0;
        struct term term = {
            .amounts = amounts, .count = model->size, .load = -1, .slack = slack_of(probe, a)};
        mlo_maker_add(probe->maker, probe->arcs[a], &term);
        model->promise_slack = fmax(model->promise_slack, term.slack);
    }
}

/* The least fixed cost of a job or a move that is not zero, or zero. */
static double least_fixed_cost(const struct model *model)
{
    size_t moves = model->moves ? (size_t)model->exit_count * (size_t)model->entry_count : 0;
    double least = INFINITY;
    for (size_t i = 0; i < moves; i++)
        least = model->moves[i] > 0 ? MIN(least, model->moves[i]) : least;
    for (int job = 0; job < model->job_count; job++)
        least = model->jobs[job].cost > 0 ? MIN(least, model->jobs[job].cost) : least;
    return least < INFINITY ? least : 0;
}

bool mlo_convert_additive(struct probe *probe)
{
    double *amounts = mlo_take_raw(&probe->arena, (size_t)probe->model->size, sizeof *amounts);
    if (!amounts)
        probe->maker->error = MEGALO_ERROR_MEMORY;
    double usual_cost = least_fixed_cost(probe->model);
    for (int j = 0; j < probe->model->size && !probe->maker->error; j++) {
        mlo_probe_aim(probe, j);
        if (!find_amounts(probe) || !check_samples(probe, usual_cost))
            return false;
        add_terms(probe, amounts);
    }
    return !probe->maker->error;
}
