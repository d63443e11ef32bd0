#include "model/assemble.h"

#include "model/ask.h"
#include "model/charges.h"

bool mlo_model_take_arrays(struct model *model)
{
    struct arena *arena = &model->arena;
    size_t size = (size_t)model->size, entries = (size_t)model->entry_count;
    model->words = bits_words(model->size);
    model->megalopolis_id = mlo_take(arena, size, sizeof(int));
    model->first_entry = mlo_take(arena, size + 1, sizeof(int));
    model->first_exit = mlo_take(arena, size + 1, sizeof(int));
    model->first_job = mlo_take(arena, size + 1, sizeof(int));
    model->entry_owner = mlo_take(arena, entries, sizeof(int));
    model->entry_point = mlo_take(arena, entries, sizeof(int));
    model->entry_first_job = mlo_take(arena, entries + 1, sizeof(int));
    model->exit_owner = mlo_take(arena, (size_t)model->exit_count, sizeof(int));
    model->exit_point = mlo_take(arena, (size_t)model->exit_count, sizeof(int));
    model->jobs = mlo_take(arena, (size_t)model->job_count, sizeof *model->jobs);
    model->start_cost = mlo_take(arena, (size_t)model->start_count, sizeof(double));
    model->outside =
        mlo_take(arena, (size_t)bits_words(model->problem->megalopolis_count), sizeof(uint64_t));
    model->coordinates = model->problem->coordinates;
    model->dimensions = model->problem->dimensions;
    model->metric = model->problem->metric;
    return !arena->failed;
}

void mlo_model_index(struct model *model)
{
    for (int j = 0; j < model->size; j++) {
        for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
            model->entry_owner[e] = j;
        for (int x = model->first_exit[j]; x < model->first_exit[j + 1]; x++)
            model->exit_owner[x] = j;
    }
    for (int x = model->first_exit[model->size]; x < model->exit_count; x++)
        model->exit_owner[x] = -1;
    for (int job = 0; job < model->job_count; job++)
        model->entry_first_job[model->jobs[job].entry + 1] = job + 1;
}

/* Fills in the descendants, and keeps in `direct` only the pairs that no others imply. */
static void close_pairs(struct model *model, const struct rows *stated, struct links *direct)
{
    size_t words = (size_t)model->words;
    direct->count = 0;
    for (int a = model->size - 1; a >= 0; a--) {
        uint64_t *below = model->descendants + (size_t)a * words;
        for (int i = stated->first[a]; i < stated->first[a + 1]; i++) {
            int b = stated->items[i];
            if (bits_has(below, b))
                continue;
            direct->items[direct->count++] = (struct link){a, b};
            bits_add(below, b);
            for (size_t w = 0; w < words; w++)
                below[w] |= model->descendants[(size_t)b * words + w];
        }
    }
    /* Backwards, the pairs come in rising order of a, whose own ancestors are then complete. */
    for (int i = direct->count - 1; i >= 0; i--) {
        struct link pair = direct->items[i];
        uint64_t *above = model->ancestors + (size_t)pair.to * words;
        bits_add(above, pair.from);
        for (size_t w = 0; w < words; w++)
            above[w] |= model->ancestors[(size_t)pair.from * words + w];
    }
}

bool mlo_model_set_pairs(struct model *model, struct links *pairs)
{
    struct arena *arena = &model->arena;
    if (model->size <= MODEL_CLOSURE_LIMIT) {
        size_t words = (size_t)model->size * (size_t)model->words;
        model->ancestors = mlo_take(arena, words, sizeof *model->ancestors);
        model->descendants = mlo_take(arena, words, sizeof *model->descendants);
        struct arena scratch = arena_on(arena->memory);
        struct rows stated;
        mlo_rows_build(&stated, &scratch, model->size, pairs);
        arena->failed |= scratch.failed;
        if (!arena->failed)
            close_pairs(model, &stated, pairs);
        mlo_arena_release(&scratch);
    }
    mlo_rows_build(&model->successors, arena, model->size, pairs);
    for (int i = 0; i < pairs->count; i++)
        pairs->items[i] = (struct link){pairs->items[i].to, pairs->items[i].from};
    mlo_rows_build(&model->predecessors, arena, model->size, pairs);
    return !arena->failed;
}

bool mlo_model_add_rule(struct model *model, struct links kept[2], megalo_rule rule, int entry,
                        int other)
{
    int j = model->entry_owner[entry];
    if (other == j) {
        other = NEVER_DONE;
    } else if (other >= 0 && model->ancestors) {
        size_t row = (size_t)j * (size_t)model->words;
        if (bits_has(model->ancestors + row, other))
            other = ALREADY_DONE;
        else if (bits_has(model->descendants + row, other))
            other = NEVER_DONE;
    }
    if (other >= 0)
        return mlo_links_add(&kept[rule], model->arena.memory, &entry, &other, 1);
    if (other == (rule == MEGALO_CLOSED_ONCE_DONE ? ALREADY_DONE : NEVER_DONE))
        for (int job = model->entry_first_job[entry]; job < model->entry_first_job[entry + 1];
             job++)
            model->jobs[job].cost = INFINITY;
    return true;
}

bool mlo_model_set_rules(struct model *model, struct links kept[2])
{
    model->has_rules = kept[0].count > 0 || kept[1].count > 0;
    mlo_rows_build(&model->closed_once_done, &model->arena, model->entry_count,
                   &kept[MEGALO_CLOSED_ONCE_DONE]);
    mlo_rows_build(&model->closed_while_remains, &model->arena, model->entry_count,
                   &kept[MEGALO_CLOSED_WHILE_REMAINS]);
    mlo_free(model->arena.memory, kept[0].items);
    mlo_free(model->arena.memory, kept[1].items);
    return !model->arena.failed;
}

bool mlo_model_wants_table(const struct model *model)
{
    /* A distance is as quick to work out as to fetch from far beyond the caches. */
    bool dear = model->problem->matrix || IS_SET(model->problem->move_cost);
    double cells = (double)model->exit_count * model->entry_count;
    return cells <= (dear ? 16e6 : 6e6) &&
           cells * sizeof(double) <= (double)mlo_memory_left(model->arena.memory) / 3;
}

static bool all_whole(const double *costs, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!is_whole(costs[i]))
            return false;
    return true;
}

static bool is_integral(const struct model *model)
{
    const megalo_problem *problem = model->problem;
    for (int job = 0; job < model->job_count; job++)
        if (!is_whole(model->jobs[job].cost))
            return false;
    size_t finishes =
        (size_t)(model->start_count - 1) * model->finish_stride + (size_t)model->exit_count;
    if (!all_whole(model->start_cost, (size_t)model->start_count) ||
        !all_whole(model->finish, finishes))
        return false;
    if (problem->matrix        ? problem->matrix_is_integral
        : problem->coordinates ? metric_is_integral(problem->metric)
                               : !IS_SET(problem->move_cost))
        return true;
    return model->moves &&
           all_whole(model->moves, (size_t)model->exit_count * (size_t)model->entry_count);
}

#define LACKS(kind, flag) (model->asks_##kind && !(model->problem->kind.flags & (flag)))

static void describe_callbacks(struct model *model)
{
    const megalo_problem *problem = model->problem;
    model->calls_user = model->asks_move_surcharge || model->asks_job_surcharge ||
                        model->asks_constraint || model->asks_move_terms;
    model->asks_from =
        LACKS(move_surcharge, MEGALO_IGNORES_FROM) || LACKS(constraint, MEGALO_IGNORES_FROM);
    model->thread_safe =
        !LACKS(move_surcharge, MEGALO_THREAD_SAFE) && !LACKS(job_surcharge, MEGALO_THREAD_SAFE) &&
        !LACKS(constraint, MEGALO_THREAD_SAFE) && !LACKS(move_terms, MEGALO_THREAD_SAFE) &&
        (model->moves || !IS_SET(problem->move_cost) ||
         (problem->move_cost.flags & MEGALO_THREAD_SAFE));
}

void mlo_model_complete(struct model *model)
{
    describe_callbacks(model);
    for (int l = 0; l < model->load_count; l++) {
        model->has_rate |= model->loads[l].rate > 0;
        model->has_load_curves |= model->loads[l].curves != NULL;
    }
    model->has_job_terms = model->job_terms.count > 0;
    model->has_move_terms = model->move_terms.count > 0 || model->asks_move_terms;
    model->moves_vary = model->asks_from || model->has_rate || model->has_move_terms;
    model->depends_on_list =
        model->calls_user || model->moves_vary || model->has_load_curves || model->has_job_terms;

    bool unknown =
        model->asks_move_surcharge || model->asks_job_surcharge || model->asks_move_terms;
    enum charges charges = unknown ? CHARGES_REAL : mlo_model_charges(model);
    model->has_surcharges = charges != CHARGES_NONE;
    model->integral = charges != CHARGES_REAL && is_integral(model);
}

void mlo_model_release(struct model *model)
{
    if (model->literal)
        mlo_model_release(model->literal);
    model->literal = NULL;
    mlo_arena_release(&model->term_arena);
    mlo_arena_release(&model->arena);
}

double mlo_model_move_untabled(const struct model *model, int exit, int entry)
{
    int32_t from = model->exit_point[exit], to = model->entry_point[entry];
    if (!IS_SET(model->problem->move_cost))
        return mlo_stated_move_cost(model->problem, from, to);
    double answer, cost = 0;
    struct question question = {&from, &to, 1, 1, NULL, &answer};
    mlo_ask_move_costs(model->problem, model->run, &question, &cost);
    return cost;
}
