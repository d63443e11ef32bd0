/* A problem that is the same as another. */
#include "model/problem.h"

#include <string.h>

/* NULL for NULL. Clears `ok` if memory runs out. */
static void *copy_of(megalo_problem *copy, const void *array, size_t count, size_t size, bool *ok)
{
    void *block = array ? mlo_problem_copy(copy, array, count, size) : NULL;
    *ok &= block || !array;
    return block;
}

#define COPY(member, count)                                                                        \
    (copy->member = copy_of(copy, problem->member, (size_t)(count), sizeof *problem->member, &ok))

/* Replaces every pointer that `copy` shares with `problem`, even after a failure. */
static bool copy_arrays(megalo_problem *copy, const megalo_problem *problem)
{
    bool ok = true;
    size_t points = (size_t)problem->point_count;
    COPY(owner, copy->point_room = points);
    COPY(megalopolises, copy->megalopolis_room = (size_t)problem->megalopolis_count);
    if (!copy->megalopolises)
        copy->megalopolis_count = 0;
    for (int j = 0; j < copy->megalopolis_count; j++) {
        const char *name = problem->megalopolises[j].name;
        copy->megalopolises[j].name = name ? mlo_copy_name(&copy->memory, name) : NULL;
        ok &= copy->megalopolises[j].name || !name;
    }
    COPY(jobs, copy->job_room = (size_t)problem->job_count);
    COPY(pairs.items, copy->pairs.room = (size_t)problem->pairs.count);
    for (int rule = 0; rule < 2; rule++)
        COPY(rules[rule].items, copy->rules[rule].room = (size_t)problem->rules[rule].count);
    COPY(matrix, points * points);
    COPY(coordinates, points * (size_t)problem->dimensions);
    COPY(starts, problem->start_count);
    COPY(start_costs, problem->start_count);
    COPY(finish_costs, points);
    COPY(done, problem->done_count);
    return ok;
}

static megalo_error copy_load(megalo_problem *copy, const struct stated_load *load)
{
    /* Its weights are for the megalopolises that there were then. */
    int count = copy->megalopolis_count;
    copy->megalopolis_count = load->weight_count;
    megalo_error error =
        megalo_problem_add_load(copy, load->weights, load->weight_count, load->base, load->rate);
    copy->megalopolis_count = count;
    for (int j = 0; j < load->curve_count && !error; j++)
        if (load->curves[j].count > 0)
            error = megalo_problem_set_load_curve(copy, copy->load_count - 1, j,
                                                  (const double *)load->curves[j].knots,
                                                  load->curves[j].count);
    return error;
}

megalo_problem *megalo_problem_copy(const megalo_problem *problem)
{
    megalo_problem *copy = problem ? megalo_problem_new(&problem->memory.allocator) : NULL;
    if (!copy)
        return NULL;
    size_t data = offsetof(megalo_problem, point_count);
    memcpy((char *)copy + data, (const char *)problem + data, sizeof *copy - data);
    copy->loads = NULL;
    copy->groups = NULL;
    copy->load_count = copy->group_count = copy->term_count = 0;
    copy->load_room = copy->group_room = 0;

    bool ok = copy_arrays(copy, problem);
    for (int l = 0; l < problem->load_count && ok; l++)
        ok = copy_load(copy, &problem->loads[l]) == MEGALO_OK;
    for (int g = 0; g < problem->group_count && ok; g++) {
        const struct term_group *group = &problem->groups[g];
        ok = megalo_problem_add_terms(copy, group->payer, group->from, group->to, group->term_count,
                                      group->when, group->members, group->amounts, group->count,
                                      (const double *)group->curve.knots,
                                      group->curve.count) == MEGALO_OK;
    }
    if (ok)
        return copy;
    megalo_problem_free(copy);
    return NULL;
}
