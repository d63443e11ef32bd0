#include "model/promises/probe.h"

#include "base/number.h"
#include "model/ask.h"

#include <string.h>

static int count_arcs(const struct probe *probe, int j)
{
    const struct model *model = probe->model;
    return probe->of_moves ? model->exit_count * (model->first_entry[j + 1] - model->first_entry[j])
                           : model->first_job[j + 1] - model->first_job[j];
}

bool mlo_probe_init(struct probe *probe, struct model *model, enum promiser promiser, bool of_moves,
                    struct term_maker *maker)
{
    *probe = (struct probe){.model = model,
                            .promiser = promiser,
                            .of_moves = of_moves,
                            .maker = maker,
                            .arena = arena_on(model->run->memory),
                            .budget = mlo_table_budget(model->run),
                            .first_bytes = (double)maker->byte_count};
    if (!model->ancestors || (of_moves && !model->moves))
        return false;
    size_t most = 0, rows = (size_t)model->size + 2;
    double answers = 1;
    for (int j = 0; j < model->size; j++) {
        size_t row = (size_t)j * (size_t)model->words;
        int lists = model->size + SAMPLED_LISTS - bits_count(model->ancestors + row, model->words) -
                    bits_count(model->descendants + row, model->words);
        most = MAX(most, (size_t)count_arcs(probe, j));
        answers += (double)lists * count_arcs(probe, j);
    }
    probe->part_per_answer = 1 / answers;
    if (!mlo_table_fits(&probe->budget, 1, answers, (double)(most * rows * sizeof(double))))
        return false;
    struct arena *arena = &probe->arena;
    probe->arcs = mlo_take_raw(arena, most, sizeof *probe->arcs);
    probe->rows = mlo_take_raw(arena, most * rows, sizeof *probe->rows);
    probe->from = mlo_take_raw(arena, most, sizeof *probe->from);
    probe->to = mlo_take_raw(arena, most, sizeof *probe->to);
    probe->answers = mlo_take_raw(arena, most, sizeof *probe->answers);
    probe->entry_costs = mlo_take_raw(arena, most, sizeof *probe->entry_costs);
    probe->list = mlo_take(arena, (size_t)model->words, sizeof *probe->list);
    probe->caller_list = mlo_take(arena, (size_t)bits_words(model->problem->megalopolis_count),
                                  sizeof *probe->caller_list);
    if (arena->failed)
        maker->error = MEGALO_ERROR_MEMORY;
    return !arena->failed;
}

void mlo_probe_aim(struct probe *probe, int j)
{
    const struct model *model = probe->model;
    probe->entered = j;
    probe->arc_count = probe->from_count = probe->to_count = 0;
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
        probe->to[probe->to_count++] = model->entry_point[e];
    for (int x = 0; probe->of_moves && x < model->exit_count; x++) {
        if (!move_can_happen(model, x, model->first_entry[j]))
            continue;
        probe->from[probe->from_count++] = model->exit_point[x];
        for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
            probe->arcs[probe->arc_count++] = move_arc(model, x, e);
    }
    for (int job = model->first_job[j]; !probe->of_moves && job < model->first_job[j + 1]; job++)
        probe->arcs[probe->arc_count++] = job_arc(model, job);
    if (probe->promiser == PROMISER_JOB_SURCHARGE) {
        probe->from_count = probe->to_count = probe->arc_count;
        for (int a = 0; a < probe->arc_count; a++) {
            probe->from[a] = probe->arcs[a].from;
            probe->to[a] = probe->arcs[a].to;
        }
    } else if (!probe->of_moves) {
        probe->from[probe->from_count++] = -1;
    }
    mlo_probe_least_list(probe, j);
}

void mlo_probe_add(struct probe *probe, int k)
{
    const struct model *model = probe->model;
    bits_add(probe->list, k);
    bits_unite(probe->list, model->descendants + (size_t)k * (size_t)model->words, model->words);
}

void mlo_probe_least_list(struct probe *probe, int k)
{
    memset(probe->list, 0, (size_t)probe->model->words * sizeof *probe->list);
    mlo_probe_add(probe, probe->entered);
    mlo_probe_add(probe, k);
}

bool mlo_probe_is_free(const struct probe *probe, int k)
{
    const struct model *model = probe->model;
    size_t row = (size_t)probe->entered * (size_t)model->words;
    return k != probe->entered && !bits_has(model->ancestors + row, k) &&
           !bits_has(model->descendants + row, k);
}

void mlo_probe_sample_list(struct probe *probe, int number)
{
    mlo_probe_least_list(probe, probe->entered);
    for (int k = 0; k < probe->model->size; k++)
        if (mlo_probe_is_free(probe, k) && random_below(&probe->random, SAMPLED_LISTS) >= number)
            mlo_probe_add(probe, k);
}

bool mlo_probe_ask(struct probe *probe, double *row)
{
    const struct model *model = probe->model;
    const megalo_problem *problem = model->problem;
    megalo_list view = {probe->caller_list, bits_words(problem->megalopolis_count),
                        problem->megalopolis_count};
    memset(probe->caller_list, 0, (size_t)view.word_count * sizeof *probe->caller_list);
    EACH_MEMBER (k, probe->list, model->words)
        bits_add(probe->caller_list, model->megalopolis_id[k]);
    struct question question = {probe->from,     probe->to, probe->from_count,
                                probe->to_count, &view,     probe->answers};
    bool by_entry = !probe->of_moves && probe->promiser != PROMISER_JOB_SURCHARGE;
    double *costs = by_entry ? probe->entry_costs : row;
    memset(costs, 0, (size_t)probe->arc_count * sizeof *costs);
    if (probe->promiser == PROMISER_JOB_SURCHARGE)
        mlo_ask_job_surcharges(problem, model->run, &question, costs);
    else if (probe->promiser == PROMISER_CONSTRAINT)
        mlo_ask_constraint(problem, model->run, &question, costs);
    else
        mlo_ask_move_surcharges(problem, model->run, &question, costs);
    for (int a = 0; by_entry && a < probe->arc_count; a++)
        row[a] =
            costs[model->jobs[probe->arcs[a].column].entry - model->first_entry[probe->entered]];

    probe->part += probe->part_per_answer * count_arcs(probe, probe->entered);
    double bytes = (double)probe->maker->byte_count - probe->first_bytes;
    return !mlo_run_poll(model->run, 0, WORK_PER_ANSWER * (int64_t)probe->arc_count) &&
           !probe->maker->error && mlo_table_fits(&probe->budget, probe->part, 0, bytes);
}

void mlo_probe_refuse(struct probe *probe, int arc, double answer, double promised)
{
    static const char *const names[] = {"move surcharge", "constraint", "job surcharge"};
    struct arc step = probe->arcs[arc];
    struct failure failure;
    mlo_say(&failure, "the %s callback breaks its promise ", names[probe->promiser]);
    if (probe->of_moves || probe->promiser == PROMISER_JOB_SURCHARGE)
        mlo_say_more(&failure, "from point %d to point %d", step.from, step.to);
    else
        mlo_say_more(&failure, "at point %d", step.from);
    mlo_say_more(&failure, ": under a list of %d it ",
                 bits_count(probe->list, probe->model->words));
    if (probe->promiser == PROMISER_CONSTRAINT)
        mlo_say_more(&failure, "%s what it does not under another",
                     answer > 0 ? "forbids" : "allows");
    else
        mlo_say_more(&failure, "gave %s, where its other answers imply %s", mlo_number(answer).text,
                     mlo_number(promised).text);
    probe->maker->error = MEGALO_ERROR_CALLBACK;
    mlo_run_fail(probe->model->run, MEGALO_ERROR_CALLBACK, &failure);
}
