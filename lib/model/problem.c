/* The problem handle, and its points, megalopolises, jobs and rules. */
#include "model/problem.h"

#include "base/number.h"

#include <stdio.h>
#include <string.h>

megalo_problem *megalo_problem_new(const megalo_allocator *allocator)
{
    megalo_problem *problem = mlo_handle_new(allocator, sizeof *problem);
    if (problem)
        problem->end = problem->resumed_at = -1;
    return problem;
}

void megalo_problem_free(megalo_problem *problem)
{
    if (!problem)
        return;
    for (int j = 0; j < problem->megalopolis_count; j++)
        mlo_free_name(&problem->memory, problem->megalopolises[j].name);
    void *blocks[] = {problem->owner,       problem->megalopolises,  problem->jobs,
                      problem->pairs.items, problem->rules[0].items, problem->rules[1].items,
                      problem->matrix,      problem->coordinates,    problem->starts,
                      problem->start_costs, problem->finish_costs,   problem->done};
    for (size_t b = 0; b < COUNT_OF(blocks); b++)
        mlo_free(&problem->memory, blocks[b]);
    mlo_problem_free_lists(problem);
    mlo_handle_free(problem);
}

int64_t megalo_problem_change_count(const megalo_problem *problem)
{
    return problem ? problem->change_count : 0;
}

const char *megalo_problem_message(const megalo_problem *problem)
{
    return problem ? problem->failure.text : "";
}

megalo_error mlo_check_point(megalo_problem *problem, int point)
{
    if (point >= 0 && point < problem->point_count)
        return MEGALO_OK;
    return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                "there is no point %d: the problem has %d, numbered from 0", point,
                problem->point_count);
}

megalo_error mlo_check_megalopolis(megalo_problem *problem, int megalopolis)
{
    if (megalopolis >= 0 && megalopolis < problem->megalopolis_count)
        return MEGALO_OK;
    return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                "there is no megalopolis %d: the problem has %d, numbered from 0", megalopolis,
                problem->megalopolis_count);
}

megalo_error mlo_check_array(megalo_problem *problem, const void *array, int count, int least)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (count < least)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "the count is %d, but must be at least %d", count, least);
    if (count > 0 && !array)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "an array of %d values is NULL",
                    count);
    return MEGALO_OK;
}

void *mlo_problem_copy(megalo_problem *problem, const void *array, size_t count, size_t size)
{
    void *copy = array ? mlo_alloc_raw(&problem->memory, count, size)
                       : mlo_alloc(&problem->memory, count, size);
    if (!copy)
        (void)FAIL_MEMORY(&problem->failure);
    else if (array)
        memcpy(copy, array, count * size);
    return copy;
}

struct label mlo_label(const megalo_problem *problem, int megalopolis)
{
    struct label label;
    const char *name = problem->megalopolises[megalopolis].name;
    if (!name) {
        (void)snprintf(label.text, sizeof label.text, "megalopolis %d", megalopolis);
        return label;
    }
    size_t length = MIN(strlen(name), sizeof label.text - 1);
    while (length > 0 && ((unsigned char)name[length] & 0xC0) == 0x80)
        length--; /* Not inside a UTF-8 character. */
    memcpy(label.text, name, length);
    label.text[length] = '\0';
    return label;
}

megalo_error megalo_problem_add_points(megalo_problem *problem, int32_t count)
{
    megalo_error error = mlo_check_array(problem, problem, count, 0);
    if (error)
        return error;
    if (problem->matrix || problem->coordinates || problem->finish_costs)
        return FAIL(&problem->failure, MEGALO_ERROR_STATE,
                    "add all points before a matrix, coordinates or finish costs");
    if (count > MOST_POINTS - problem->point_count)
        return FAIL(&problem->failure, MEGALO_ERROR_LIMIT,
                    "%d more points would pass the limit of %d", count, MOST_POINTS);
    if (!mlo_grow(&problem->memory, (void *)&problem->owner, &problem->point_room,
                  (size_t)problem->point_count + (size_t)count, sizeof *problem->owner))
        return FAIL_MEMORY(&problem->failure);
    for (int i = 0; i < count; i++)
        problem->owner[problem->point_count++] = -1;
    return problem_changed(problem);
}

static megalo_error claim_point(megalo_problem *problem, int point)
{
    megalo_error error = mlo_check_point(problem, point);
    if (error)
        return error;
    int owner = problem->owner[point];
    if (owner == problem->megalopolis_count)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "point %d is given twice", point);
    if (owner >= 0)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "point %d is already in %s", point,
                    mlo_label(problem, owner).text);
    problem->owner[point] = problem->megalopolis_count;
    return MEGALO_OK;
}

megalo_error megalo_problem_add_megalopolis(megalo_problem *problem, const int32_t *points,
                                            int32_t count)
{
    megalo_error error = mlo_check_array(problem, points, count, 1);
    if (error)
        return error;
    int j = problem->megalopolis_count;
    if (j == MOST_MEGALOPOLISES)
        return FAIL(&problem->failure, MEGALO_ERROR_LIMIT, "the limit is %d megalopolises", j);
    if (!mlo_grow(&problem->memory, (void *)&problem->megalopolises, &problem->megalopolis_room,
                  (size_t)j + 1, sizeof *problem->megalopolises))
        return FAIL_MEMORY(&problem->failure);
    for (int i = 0; i < count; i++) {
        error = claim_point(problem, points[i]);
        if (error) {
            while (i-- > 0)
                problem->owner[points[i]] = -1;
            return error;
        }
    }
    problem->megalopolises[problem->megalopolis_count++] = (struct megalopolis){.rank = j};
    return problem_changed(problem);
}

static megalo_error check_entry(megalo_problem *problem, int entry)
{
    megalo_error error = mlo_check_point(problem, entry);
    if (!error && problem->owner[entry] < 0)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "point %d lies in no megalopolis",
                    entry);
    return error;
}

static megalo_error check_job(megalo_problem *problem, int entry, int exit, double cost)
{
    megalo_error error = check_entry(problem, entry);
    if (!error)
        error = check_entry(problem, exit);
    if (error)
        return error;
    if (problem->owner[entry] != problem->owner[exit])
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT,
                    "a job cannot enter %s at point %d and leave %s at point %d",
                    mlo_label(problem, problem->owner[entry]).text, entry,
                    mlo_label(problem, problem->owner[exit]).text, exit);
    if (!is_cost(cost))
        return FAIL(&problem->failure, MEGALO_ERROR_COST,
                    "the job from point %d to point %d costs %s; " COST_RULE, entry, exit,
                    mlo_number(cost).text);
    return MEGALO_OK;
}

megalo_error megalo_problem_add_jobs(megalo_problem *problem, const int32_t *entries,
                                     const int32_t *exits, const double *costs, int32_t count)
{
    megalo_error error = mlo_check_array(problem, entries ? exits : NULL, count, 0);
    if (error)
        return error;
    if (count > INT32_MAX - MOST_POINTS - problem->job_count)
        return FAIL(&problem->failure, MEGALO_ERROR_LIMIT, "%d more jobs are too many", count);
    for (int i = 0; i < count && !error; i++)
        error = check_job(problem, entries[i], exits[i], costs ? costs[i] : 0);
    if (error)
        return error;
    if (!mlo_grow(&problem->memory, (void *)&problem->jobs, &problem->job_room,
                  (size_t)problem->job_count + (size_t)count, sizeof *problem->jobs))
        return FAIL_MEMORY(&problem->failure);
    for (int i = 0; i < count; i++) {
        problem->jobs[problem->job_count++] =
            (struct stated_job){entries[i], exits[i], costs ? costs[i] : 0};
        problem->megalopolises[problem->owner[entries[i]]].has_jobs = true;
    }
    return problem_changed(problem);
}

megalo_error megalo_problem_add_job(megalo_problem *problem, int32_t entry, int32_t exit,
                                    double cost)
{
    return megalo_problem_add_jobs(problem, &entry, &exit, &cost, 1);
}

megalo_error megalo_problem_set_name(megalo_problem *problem, int32_t megalopolis, const char *name)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (!name)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "the name is NULL");
    megalo_error error = mlo_check_megalopolis(problem, megalopolis);
    if (error)
        return error;
    char *copy = mlo_copy_name(&problem->memory, name);
    if (!copy)
        return FAIL_MEMORY(&problem->failure);
    mlo_free_name(&problem->memory, problem->megalopolises[megalopolis].name);
    problem->megalopolises[megalopolis].name = copy;
    return problem_changed(problem);
}

megalo_error megalo_problem_add_rules(megalo_problem *problem, megalo_rule rule,
                                      const int32_t *entries, const int32_t *megalopolises,
                                      int32_t count)
{
    megalo_error error = mlo_check_array(problem, entries ? megalopolises : NULL, count, 0);
    if (error)
        return error;
    if (rule != MEGALO_CLOSED_ONCE_DONE && rule != MEGALO_CLOSED_WHILE_REMAINS)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "%d is no kind of rule", (int)rule);
    for (int i = 0; i < count && !error; i++) {
        error = check_entry(problem, entries[i]);
        if (!error)
            error = mlo_check_megalopolis(problem, megalopolises[i]);
    }
    if (!error &&
        !mlo_links_add(&problem->rules[rule], &problem->memory, entries, megalopolises, count))
        return FAIL_MEMORY(&problem->failure);
    return error ? error : problem_changed(problem);
}

megalo_error megalo_problem_add_rule(megalo_problem *problem, megalo_rule rule, int32_t entry,
                                     int32_t megalopolis)
{
    return megalo_problem_add_rules(problem, rule, &entry, &megalopolis, 1);
}

megalo_error megalo_problem_set_objective(megalo_problem *problem, megalo_objective objective)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (objective != MEGALO_OBJECTIVE_SUM && objective != MEGALO_OBJECTIVE_BOTTLENECK)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "there is no objective %d",
                    (int)objective);
    problem->objective = objective;
    return problem_changed(problem);
}

megalo_objective megalo_problem_objective(const megalo_problem *problem)
{
    return problem ? problem->objective : MEGALO_OBJECTIVE_SUM;
}

int32_t megalo_problem_point_count(const megalo_problem *problem)
{
    return problem ? problem->point_count : 0;
}

int32_t megalo_problem_megalopolis_count(const megalo_problem *problem)
{
    return problem ? problem->megalopolis_count : 0;
}

int32_t megalo_problem_pair_count(const megalo_problem *problem)
{
    return problem ? problem->pairs.count : 0;
}

int32_t megalo_problem_rule_count(const megalo_problem *problem)
{
    int64_t count = problem ? (int64_t)problem->rules[0].count + problem->rules[1].count : 0;
    return (int32_t)MIN(count, INT32_MAX);
}

int32_t megalo_problem_megalopolis_of(const megalo_problem *problem, int32_t point)
{
    return problem && point >= 0 && point < problem->point_count ? problem->owner[point] : -1;
}
