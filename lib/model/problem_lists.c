/* Setters for loads, terms and curves. */
#include "model/problem.h"

#include "base/number.h"

#include <string.h>

#define SIZE_RULE "it must be from -1e290 to 1e290"

static bool is_amount(double value)
{
    return fabs(value) <= LARGEST_COST;
}

/* The caller's pairs of doubles, which are laid out as knots are. */
static struct curve curve_of(const double *knots, int count)
{
    return (struct curve){(const struct knot *)knots, count};
}

static megalo_error check_curve(struct curve curve, struct failure *failure)
{
    if (curve.count < 0 || (curve.count > 0 && !curve.knots))
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "a curve of %d knots is %s", curve.count,
                    curve.count < 0 ? "no curve" : "NULL");
    for (int k = 0; k < curve.count; k++) {
        struct knot knot = curve.knots[k];
        if (!is_amount(knot.sum))
            return FAIL(failure, MEGALO_ERROR_ARGUMENT, "knot %d has the sum %s; " SIZE_RULE, k,
                        mlo_number(knot.sum).text);
        if (k > 0 && knot.sum < curve.knots[k - 1].sum)
            return FAIL(failure, MEGALO_ERROR_ARGUMENT,
                        "knot %d has the sum %s, after %s: give the knots in rising order", k,
                        mlo_number(knot.sum).text, mlo_number(curve.knots[k - 1].sum).text);
        if (!is_cost(knot.cost))
            return FAIL(failure, MEGALO_ERROR_COST, "knot %d costs %s; " COST_RULE, k,
                        mlo_number(knot.cost).text);
    }
    return MEGALO_OK;
}

static megalo_error check_load(megalo_problem *problem, const double *weights, int count,
                               double base, double rate)
{
    megalo_error error = mlo_check_array(problem, weights, count, 0);
    if (error)
        return error;
    struct failure *failure = &problem->failure;
    if (count != problem->megalopolis_count)
        return FAIL(failure, MEGALO_ERROR_ARGUMENT,
                    "weights are given for %d megalopolises, but the problem has %d", count,
                    problem->megalopolis_count);
    if (problem->load_count == MOST_LOADS)
        return FAIL(failure, MEGALO_ERROR_LIMIT, "the limit is %d loads", MOST_LOADS);
    for (int j = 0; j < count; j++)
        if (!is_amount(weights[j]))
            return FAIL(failure, MEGALO_ERROR_ARGUMENT, "the weight of %s is %s; " SIZE_RULE,
                        mlo_label(problem, j).text, mlo_number(weights[j]).text);
    if (!is_amount(base) || !is_amount(rate))
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "the %s of a load is %s; " SIZE_RULE,
                    is_amount(base) ? "move rate" : "base",
                    mlo_number(is_amount(base) ? rate : base).text);
    return MEGALO_OK;
}

megalo_error megalo_problem_add_load(megalo_problem *problem, const double *weights, int32_t count,
                                     double base, double move_rate)
{
    megalo_error error = check_load(problem, weights, count, base, move_rate);
    if (error)
        return error;
    if (!mlo_grow(&problem->memory, (void *)&problem->loads, &problem->load_room,
                  (size_t)problem->load_count + 1, sizeof *problem->loads))
        return FAIL_MEMORY(&problem->failure);
    double *copy = mlo_problem_copy(problem, weights, (size_t)count, sizeof *weights);
    if (!copy)
        return MEGALO_ERROR_MEMORY;
    problem->loads[problem->load_count++] = (struct stated_load){
        .base = base, .rate = move_rate, .weights = copy, .weight_count = count};
    return problem_changed(problem);
}

megalo_error megalo_problem_set_load_curve(megalo_problem *problem, int32_t load,
                                           int32_t megalopolis, const double *knots,
                                           int32_t knot_count)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (load < 0 || load >= problem->load_count)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "there is no load %d: the problem has %d, numbered from 0", load,
                    problem->load_count);
    megalo_error error = mlo_check_megalopolis(problem, megalopolis);
    if (!error)
        error = check_curve(curve_of(knots, knot_count), &problem->failure);
    if (error)
        return error;
    struct stated_load *stated = &problem->loads[load];
    if (!mlo_grow(&problem->memory, (void *)&stated->curves, &stated->curve_room,
                  (size_t)megalopolis + 1, sizeof *stated->curves))
        return FAIL_MEMORY(&problem->failure);
    struct knot *copy = mlo_problem_copy(problem, knots, (size_t)knot_count, sizeof *copy);
    if (!copy)
        return MEGALO_ERROR_MEMORY;
    while (stated->curve_count <= megalopolis)
        stated->curves[stated->curve_count++] = (struct curve){NULL, 0};
    mlo_free(&problem->memory, (void *)stated->curves[megalopolis].knots);
    stated->curves[megalopolis] = (struct curve){copy, knot_count};
    return problem_changed(problem);
}

megalo_error mlo_check_term_group(const megalo_problem *problem, const struct term_group *group,
                                  struct failure *failure)
{
    if (group->when != MEGALO_ONCE_DONE && group->when != MEGALO_WHILE_REMAINS)
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "%d does not say when a term counts",
                    (int)group->when);
    if (group->count < 0)
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "the count is %d, but must be at least 0",
                    group->count);
    if (group->count > 0 && (!group->members || (group->term_count > 0 && !group->amounts)))
        return FAIL(failure, MEGALO_ERROR_ARGUMENT, "an array of %d values is NULL", group->count);
    for (int i = 0; i < group->count; i++)
        if (group->members[i] < 0 || group->members[i] >= problem->megalopolis_count)
            return FAIL(failure, MEGALO_ERROR_ARGUMENT,
                        "there is no megalopolis %d: the problem has %d, numbered from 0",
                        group->members[i], problem->megalopolis_count);
    const double *amount = group->amounts;
    for (int t = 0; t < group->term_count; t++)
        for (int i = 0; i < group->count; i++, amount++)
            if (!is_amount(*amount) && *amount != INFINITY)
                return FAIL(
                    failure, MEGALO_ERROR_COST,
                    "the term from point %d to point %d has the amount %s for %s; " SIZE_RULE
                    ", or infinite",
                    group->from[t], group->to[t], mlo_number(*amount).text,
                    mlo_label(problem, group->members[i]).text);
    return check_curve(group->curve, failure);
}

static megalo_error check_payer(megalo_problem *problem, megalo_payer payer, int from, int to)
{
    megalo_error error = mlo_check_point(problem, from);
    if (!error)
        error = mlo_check_point(problem, to);
    if (!error && payer == MEGALO_JOB &&
        (problem->owner[from] < 0 || problem->owner[from] != problem->owner[to]))
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "there is no job from point %d to point %d: they do not lie in one megalopolis",
                    from, to);
    return error;
}

/* Copies an array to the free part of a block. */
static const void *pack(char **free_part, const void *array, size_t bytes)
{
    void *copy = *free_part;
    if (bytes > 0)
        memcpy(copy, array, bytes);
    *free_part += bytes;
    return copy;
}

static bool keep_group(megalo_problem *problem, struct term_group group)
{
    size_t terms = (size_t)group.term_count, count = (size_t)group.count;
    size_t knot_bytes = (size_t)group.curve.count * sizeof(struct knot);
    size_t amount_bytes = terms * count * sizeof(double);
    if (!mlo_grow(&problem->memory, (void *)&problem->groups, &problem->group_room,
                  (size_t)problem->group_count + 1, sizeof group))
        return false;
    char *next = group.block = mlo_alloc_raw(
        &problem->memory, knot_bytes + amount_bytes + (2 * terms + count) * sizeof(int), 1);
    if (!next)
        return false;
    group.curve.knots = pack(&next, group.curve.knots, knot_bytes);
    group.amounts = pack(&next, group.amounts, amount_bytes);
    group.from = pack(&next, group.from, terms * sizeof(int));
    group.to = pack(&next, group.to, terms * sizeof(int));
    group.members = pack(&next, group.members, count * sizeof(int));
    problem->groups[problem->group_count++] = group;
    problem->term_count += group.term_count;
    return true;
}

megalo_error megalo_problem_add_terms(megalo_problem *problem, megalo_payer payer,
                                      const int32_t *from, const int32_t *to, int32_t term_count,
                                      megalo_when when, const int32_t *megalopolises,
                                      const double *amounts, int32_t count, const double *knots,
                                      int32_t knot_count)
{
    enum { MOST_TERMS = 500000000 }; /* A model may make two of each, and counts them in an int. */
    megalo_error error = mlo_check_array(problem, from ? to : NULL, term_count, 0);
    if (error)
        return error;
    if (payer != MEGALO_MOVE && payer != MEGALO_JOB)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "%d is neither a move nor a job",
                    (int)payer);
    if (term_count > MOST_TERMS - problem->term_count)
        return FAIL(&problem->failure, MEGALO_ERROR_LIMIT, "the limit is %d terms", MOST_TERMS);
    for (int t = 0; t < term_count && !error; t++)
        error = check_payer(problem, payer, from[t], to[t]);
    struct term_group group = {payer,         when,    term_count,
                               count,         from,    to,
                               megalopolises, amounts, curve_of(knots, knot_count),
                               NULL};
    if (!error)
        error = mlo_check_term_group(problem, &group, &problem->failure);
    if (error)
        return error;
    if (term_count > 0 && !keep_group(problem, group))
        return FAIL_MEMORY(&problem->failure);
    return problem_changed(problem);
}

megalo_error megalo_problem_add_term(megalo_problem *problem, megalo_payer payer, int32_t from,
                                     int32_t to, megalo_when when, const int32_t *megalopolises,
                                     const double *amounts, int32_t count, const double *knots,
                                     int32_t knot_count)
{
    return megalo_problem_add_terms(problem, payer, &from, &to, 1, when, megalopolises, amounts,
                                    count, knots, knot_count);
}

void mlo_problem_free_lists(megalo_problem *problem)
{
    struct memory *memory = &problem->memory;
    for (int l = 0; l < problem->load_count; l++) {
        for (int j = 0; j < problem->loads[l].curve_count; j++)
            mlo_free(memory, (void *)problem->loads[l].curves[j].knots);
        mlo_free(memory, problem->loads[l].curves);
        mlo_free(memory, problem->loads[l].weights);
    }
    for (int g = 0; g < problem->group_count; g++)
        mlo_free(memory, problem->groups[g].block);
    mlo_free(memory, problem->loads);
    mlo_free(memory, problem->groups);
}

int32_t megalo_problem_load_count(const megalo_problem *problem)
{
    return problem ? problem->load_count : 0;
}

int32_t megalo_problem_term_count(const megalo_problem *problem)
{
    return problem ? problem->term_count : 0;
}
