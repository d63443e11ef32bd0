/* Precedence pairs, which are refused at once if they would close a cycle. */
#include "model/problem.h"

/* Whether the ranks can be kept valid for this pair by moving an end that nothing else holds. */
static bool fits_ranks(megalo_problem *problem, struct link pair)
{
    struct megalopolis *before = &problem->megalopolises[pair.from];
    struct megalopolis *after = &problem->megalopolises[pair.to];
    if (before->rank >= after->rank) {
        if (before == after || (before->has_predecessor && after->has_successor))
            return false;
        if (before->has_predecessor)
            after->rank = before->rank + 1;
        else
            before->rank = after->rank - 1;
    }
    /* If the pair is refused later, these only send other pairs the slow way. */
    before->has_successor = after->has_predecessor = true;
    return true;
}

/* Every node that could not be placed has a predecessor among the others, so walking back from any
 * of them runs into a cycle. `back` and `cycle` have room for all nodes. */
static megalo_error name_cycle(megalo_problem *problem, int *back, int *cycle, int placed)
{
    enum { PLACED = -1 };
    for (int i = 0; i < placed; i++)
        back[cycle[i]] = PLACED;
    int node = 0;
    for (int i = 0; i < problem->pairs.count; i++) {
        struct link pair = problem->pairs.items[i];
        if (back[pair.from] != PLACED && back[pair.to] != PLACED)
            back[node = pair.to] = pair.from;
    }
    for (int step = 0; step < problem->megalopolis_count; step++)
        node = back[node];

    int length = 0;
    do
        cycle[length++] = node = back[node];
    while (back[node] != cycle[0]);
    mlo_say(&problem->failure, "the precedence pairs form a cycle: %s",
            mlo_label(problem, cycle[0]).text);
    while (length-- > 0)
        mlo_say_more(&problem->failure, " before %s", mlo_label(problem, cycle[length]).text);
    return MEGALO_ERROR_CYCLE;
}

static megalo_error rank_again(megalo_problem *problem)
{
    int count = problem->megalopolis_count;
    int *order = mlo_alloc(&problem->memory, 2 * (size_t)count, sizeof *order);
    int placed = order ? mlo_order_by_links(&problem->pairs, count, &problem->memory, order) : -1;
    megalo_error error = MEGALO_OK;
    if (placed < 0) {
        error = FAIL_MEMORY(&problem->failure);
    } else if (placed < count) {
        error = name_cycle(problem, order + count, order, placed);
    } else {
        for (int i = 0; i < count; i++)
            problem->megalopolises[order[i]].rank = i;
        for (int i = 0; i < problem->pairs.count; i++)
            (void)fits_ranks(problem, problem->pairs.items[i]);
    }
    mlo_free(&problem->memory, order);
    return error;
}

megalo_error megalo_problem_add_pairs(megalo_problem *problem, const int32_t *before,
                                      const int32_t *after, int32_t count)
{
    megalo_error error = mlo_check_array(problem, before ? after : NULL, count, 0);
    for (int i = 0; i < count && !error; i++) {
        error = mlo_check_megalopolis(problem, before[i]);
        if (!error)
            error = mlo_check_megalopolis(problem, after[i]);
    }
    if (error)
        return error;
    int old_count = problem->pairs.count;
    if (!mlo_links_add(&problem->pairs, &problem->memory, before, after, count))
        return FAIL_MEMORY(&problem->failure);

    int next = old_count;
    while (next < problem->pairs.count && fits_ranks(problem, problem->pairs.items[next]))
        next++;
    if (next < problem->pairs.count)
        error = rank_again(problem);
    if (error)
        problem->pairs.count = old_count;
    return error ? error : problem_changed(problem);
}

megalo_error megalo_problem_add_pair(megalo_problem *problem, int32_t before, int32_t after)
{
    return megalo_problem_add_pairs(problem, &before, &after, 1);
}
