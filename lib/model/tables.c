#include "model/tables.h"

#include "base/system.h"
#include "model/ask.h"
#include "model/terms.h"

#include <string.h>

/* Writes the cost of the last move but for its terms, from each of `count` points to `target`. */
static void price_last_moves(const struct model *model, const int *points, int count,
                             int32_t target, double *answers, double *costs)
{
    const megalo_problem *problem = model->problem;
    megalo_list empty = {model->outside, bits_words(problem->megalopolis_count),
                         problem->megalopolis_count};
    struct question question = {points, &target, count, 1, &empty, answers};
    mlo_ask_move_costs(problem, model->run, &question, costs);
    double scale = 1;
    for (int l = 0; l < model->load_count; l++)
        scale += model->loads[l].rate * MAX(model->loads[l].base, 0);
    for (int x = 0; x < count; x++)
        costs[x] *= scale;
    if (!(problem->move_surcharge.flags & MEGALO_IGNORES_FROM)) {
        mlo_ask_move_surcharges(problem, model->run, &question, costs);
    } else if (count > 0) {
        const int32_t anywhere = -1;
        double surcharge = 0;
        question = (struct question){&anywhere, &target, 1, 1, &empty, answers};
        mlo_ask_move_surcharges(problem, model->run, &question, &surcharge);
        for (int x = 0; x < count; x++)
            costs[x] += surcharge;
    }
}

megalo_error mlo_model_tabulate_finish(struct model *model)
{
    const megalo_problem *problem = model->problem;
    size_t exits = (size_t)model->exit_count;
    int rows = problem->closed ? model->start_count : 1;
    model->finish_stride = rows > 1 ? exits : 0;
    model->finish = mlo_take(&model->arena, (size_t)rows * exits, sizeof *model->finish);
    double *answers = mlo_alloc_raw(model->arena.memory, 2 * exits, sizeof *answers);
    if (!model->finish || !answers) {
        mlo_free(model->arena.memory, answers);
        return MEGALO_ERROR_MEMORY;
    }
    /* A route finishes at a start only if there is nothing to visit. */
    int count = model->size > 0 ? model->first_exit[model->size] : model->exit_count;
    const int *points = model->exit_point;
    struct question question = {points, points, 1, count, NULL, answers};
    mlo_ask_finish_costs(problem, model->run, &question, model->finish);

    megalo_error error = MEGALO_OK;
    for (int row = rows - 1; row >= 0 && !error && (problem->closed || problem->end >= 0); row--) {
        double *costs =
            memmove(model->finish + (size_t)row * exits, model->finish, exits * sizeof *costs);
        int target = !problem->closed           ? problem->end
                     : problem->resumed_at >= 0 ? problem->starts[0]
                                                : points[model_start_exit(model, row)];
        int there = 0; /* A tool that is at the target makes no move. */
        while (there < count && points[there] != target)
            there++;
        double *last = memset(answers + exits, 0, exits * sizeof *last);
        price_last_moves(model, points, there, target, answers, last);
        if (there < count)
            price_last_moves(model, points + there + 1, count - there - 1, target, answers,
                             last + there + 1);
        error = mlo_add_last_move_terms(model, count, target, last);
        for (int x = 0; x < count; x++)
            costs[x] += last[x];
    }
    mlo_free(model->arena.memory, answers);
    return error;
}

static void fill_row(const struct model *model, int exit, double *answers, double *row)
{
    int j = model->exit_owner[exit];
    int own = j < 0 ? 0 : model->first_entry[j], past = j < 0 ? 0 : model->first_entry[j + 1];
    memset(row, 0, (size_t)model->entry_count * sizeof *row);
    struct question question = {
        &model->exit_point[exit], model->entry_point, 1, own, NULL, answers};
    mlo_ask_move_costs(model->problem, model->run, &question, row);
    for (int e = own; e < past; e++)
        row[e] = INFINITY;
    question.to += past;
    question.to_count = model->entry_count - past;
    mlo_ask_move_costs(model->problem, model->run, &question, row + past);
}

megalo_error mlo_model_tabulate_moves(struct model *model)
{
    size_t entries = (size_t)model->entry_count;
    double *moves = mlo_take_raw(&model->arena, (size_t)model->exit_count * entries, sizeof *moves);
    double *answers = mlo_take_raw(&model->arena, entries, sizeof *answers);
    if (!moves || !answers)
        return MEGALO_ERROR_MEMORY;
    for (int exit = 0; exit < model->exit_count; exit++) {
        if (mlo_run_poll(model->run, 0, 4 * (int64_t)entries))
            return MEGALO_OK;
        fill_row(model, exit, answers, moves + (size_t)exit * entries);
    }
    model->moves = moves;
    return MEGALO_OK;
}

/* Beyond these, making the table takes longer than most solves would gain from it. */
#define MOST_TABLE_ANSWERS 1e8
#define MOST_TABLE_BYTES 3e8
#define TABLE_PART 0.3 /* Of the time and of the memory that are left. */

struct table_budget mlo_table_budget(const struct run *run)
{
    double now = mlo_now();
    return (struct table_budget){
        now, TABLE_PART * (run->deadline - now),
        fmin(TABLE_PART * (double)mlo_memory_left(run->memory), MOST_TABLE_BYTES)};
}

bool mlo_table_fits(const struct table_budget *budget, double part, double answers, double bytes)
{
    /* The first answers may be slow or large by chance, so they must use a twentieth to count. */
    double allowed = fmax(part, 0.05);
    if (answers > fmax(part, 1e-4) * MOST_TABLE_ANSWERS || bytes > allowed * budget->bytes)
        return false;
    return part >= 1 || mlo_now() - budget->started <= allowed * budget->seconds;
}
