/* States a sample through the public API. */
#include "support/sample.h"

#include <stdlib.h>
#include <string.h>

static struct set set_of(const megalo_list *list)
{
    struct set set = {{0}};
    memcpy(set.words, megalo_list_words(list),
           (size_t)megalo_list_word_count(list) * sizeof(uint64_t));
    return set;
}

#define ANSWERED(kind, cost)                                                                       \
    (((const struct sample *)user)->on_call                                                        \
         ? ((const struct sample *)user)->on_call(((const struct sample *)user)->kind, cost)       \
         : 0)

static int move_cost(void *user, int32_t from, int32_t to, double *cost)
{
    const struct sample *sample = user;
    *cost = sample->matrix[from * sample->point_count + to];
    return ANSWERED(move_cost, cost);
}

static int move_cost_batch(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                           int32_t to_count, double *costs)
{
    const struct sample *sample = user;
    for (int i = 0; i < from_count * to_count; i++)
        costs[i] = sample->matrix[from[i / to_count] * sample->point_count + to[i % to_count]];
    return ANSWERED(move_cost, costs);
}

static int move_surcharge(void *user, int32_t from, int32_t to, const megalo_list *list,
                          double *cost)
{
    *cost = sample_move_surcharge(user, from, to, set_of(list));
    return ANSWERED(move_surcharge, cost);
}

static int move_surcharge_batch(void *user, const int32_t *from, int32_t from_count,
                                const int32_t *to, int32_t to_count, const megalo_list *list,
                                double *costs)
{
    struct set set = set_of(list);
    for (int i = 0; i < from_count; i++)
        for (int k = 0; k < to_count; k++)
            costs[i * to_count + k] = sample_move_surcharge(user, from[i], to[k], set);
    return ANSWERED(move_surcharge, costs);
}

static int job_surcharge(void *user, int32_t entry, int32_t exit, const megalo_list *list,
                         double *cost)
{
    *cost = sample_job_surcharge(user, entry, exit, set_of(list));
    return ANSWERED(job_surcharge, cost);
}

static int job_surcharge_batch(void *user, const int32_t *entries, const int32_t *exits,
                               int32_t count, const megalo_list *list, double *costs)
{
    struct set set = set_of(list);
    for (int i = 0; i < count; i++)
        costs[i] = sample_job_surcharge(user, entries[i], exits[i], set);
    return ANSWERED(job_surcharge, costs);
}

static int constraint(void *user, int32_t from, int32_t entry, const megalo_list *list,
                      bool *allowed)
{
    *allowed = sample_constraint(user, from, entry, set_of(list));
    return ANSWERED(constraint, NULL);
}

static int constraint_batch(void *user, const int32_t *from, int32_t from_count,
                            const int32_t *entries, int32_t entry_count, const megalo_list *list,
                            bool *allowed)
{
    struct set set = set_of(list);
    for (int i = 0; i < from_count; i++)
        for (int k = 0; k < entry_count; k++)
            *allowed++ = sample_constraint(user, from[i], entries[k], set);
    return ANSWERED(constraint, NULL);
}

static int finish_cost(void *user, int32_t point, double *cost)
{
    *cost = ((const struct sample *)user)->finish[point];
    return ANSWERED(finish_cost, cost);
}

static int finish_cost_batch(void *user, const int32_t *points, int32_t count, double *costs)
{
    for (int i = 0; i < count; i++)
        costs[i] = ((const struct sample *)user)->finish[points[i]];
    return ANSWERED(finish_cost, costs);
}

#define TRY(call)                                                                                  \
    do {                                                                                           \
        megalo_error error_ = (call);                                                              \
        if (error_)                                                                                \
            return error_;                                                                         \
    } while (0)

#define SET_CALLBACK(kind)                                                                         \
    (sample->kind.form == FORM_BATCH                                                               \
         ? megalo_problem_set_##kind##_batch(problem, kind##_batch, (void *)sample,                \
                                             sample->kind.flags)                                   \
         : megalo_problem_set_##kind##_callback(problem, sample->kind.form ? (kind) : NULL,        \
                                                (void *)sample, sample->kind.flags))

static megalo_error state_costs(const struct sample *sample, megalo_problem *problem)
{
    if (sample->coordinates)
        TRY(megalo_problem_set_coordinates(problem, sample->coordinates, sample->point_count, 2,
                                           sample->metric));
    else
        TRY(megalo_problem_set_matrix(problem, sample->matrix, sample->point_count));
    TRY(megalo_problem_set_finish_costs(problem, sample->finish, sample->point_count));
    TRY(SET_CALLBACK(move_cost));
    TRY(SET_CALLBACK(finish_cost));
    TRY(SET_CALLBACK(move_surcharge));
    TRY(SET_CALLBACK(job_surcharge));
    return SET_CALLBACK(constraint);
}

static megalo_error state_ends(const struct sample *sample, megalo_problem *problem)
{
    const int32_t starts[SAMPLE_MOST_STARTS] = {0, 1, 2};
    TRY(megalo_problem_set_starts(problem, starts, sample->start_costs, sample->start_count));
    TRY(sample->closed ? megalo_problem_set_closed(problem, true)
                       : megalo_problem_set_end(problem, sample->end));
    int32_t done[SAMPLE_MOST_SIZE], count = 0;
    for (int j = 0; j < sample->size; j++)
        if (!set_has(sample->todo, j))
            done[count++] = j;
    return megalo_problem_set_resume(problem, done, count, sample->resumed_at);
}

static megalo_error state_megalopolis(const struct sample *sample, megalo_problem *problem, int j)
{
    int32_t points[512], count = 0;
    for (int point = sample->first_point[j + 1] - 1; point >= sample->first_point[j]; point--)
        points[count++] = point;
    TRY(megalo_problem_add_megalopolis(problem, points, count));
    for (int i = sample->first_job[j + 1] - 1; sample->states_jobs[j] && i >= sample->first_job[j];
         i--)
        TRY(megalo_problem_add_job(problem, sample->jobs[i].entry, sample->jobs[i].exit,
                                   sample->jobs[i].cost));
    return MEGALO_OK;
}

megalo_error sample_state(const struct sample *sample, megalo_problem *problem)
{
    TRY(megalo_problem_add_points(problem, sample->point_count));
    for (int j = 0; j < sample->size; j++)
        TRY(state_megalopolis(sample, problem, j));
    for (int a = 0; a < sample->size; a++) {
        int32_t before[SAMPLE_MOST_SIZE], after[SAMPLE_MOST_SIZE], count = 0;
        for (int b = 0; b < sample->size; b++) {
            before[count] = a;
            after[count] = b;
            count += set_has(sample->after[a], b);
        }
        TRY(megalo_problem_add_pairs(problem, before, after, count));
    }
    for (int r = 0; r < sample->rule_count; r++)
        TRY(megalo_problem_add_rule(problem, sample->rules[r].kind, sample->rules[r].entry,
                                    sample->rules[r].other));
    TRY(state_costs(sample, problem));
    TRY(sample_state_lists(sample, problem));
    return state_ends(sample, problem);
}

megalo_problem *sample_problem(const struct sample *sample)
{
    megalo_problem *problem = megalo_problem_new(NULL);
    if (sample_state(sample, problem) != MEGALO_OK)
        abort();
    return problem;
}
