/* Compiles a problem into a model. */
#include "base/sort.h"
#include "model/ask.h"
#include "model/assemble.h"
#include "model/loads.h"
#include "model/promises/promises.h"
#include "model/tables.h"
#include "model/terms.h"

/* What is needed only while building. */
struct draft {
    struct model *model;
    const megalo_problem *problem;
    struct arena arena;
    struct failure failure;
};

static megalo_error check_ends(struct draft *draft)
{
    const megalo_problem *problem = draft->problem;
    int at = problem->resumed_at;
    if (problem->start_count == 0 && (at < 0 || problem->closed))
        return FAIL(&draft->failure, MEGALO_ERROR_STATE, "the problem has no start: set one");
    if (at >= 0 && problem->closed && problem->start_count > 1)
        return FAIL(&draft->failure, MEGALO_ERROR_STATE,
                    "a resumed tour returns to its start, but %d are set: set the one it left from",
                    problem->start_count);
    for (int s = 0; s < problem->start_count; s++)
        if (problem->owner[problem->starts[s]] >= 0)
            return FAIL(&draft->failure, MEGALO_ERROR_STATE, "the start, point %d, lies in %s",
                        problem->starts[s],
                        mlo_label(problem, problem->owner[problem->starts[s]]).text);
    if (at >= 0 && problem->owner[at] >= 0 &&
        draft->model->place[problem->owner[at]] != ALREADY_DONE)
        return FAIL(&draft->failure, MEGALO_ERROR_STATE,
                    "the route resumes at point %d of %s, which is not done", at,
                    mlo_label(problem, problem->owner[at]).text);
    for (int i = 0; i < problem->pairs.count; i++) {
        struct link pair = problem->pairs.items[i];
        if (draft->model->place[pair.to] == ALREADY_DONE &&
            draft->model->place[pair.from] != ALREADY_DONE)
            return FAIL(&draft->failure, MEGALO_ERROR_STATE,
                        "%s is done, but %s, which must come before it, is not",
                        mlo_label(problem, pair.to).text, mlo_label(problem, pair.from).text);
    }
    return MEGALO_OK;
}

static bool number_megalopolises(struct draft *draft)
{
    const megalo_problem *problem = draft->problem;
    struct model *model = draft->model;
    int *order = model->megalopolis_id;
    if (mlo_order_by_links(&problem->pairs, problem->megalopolis_count, draft->arena.memory,
                           order) < 0)
        return false;
    model->size = 0;
    for (int i = 0; i < problem->megalopolis_count; i++)
        if (model->place[order[i]] != ALREADY_DONE) {
            model->place[order[i]] = model->size;
            order[model->size++] = order[i];
        }
    model->words = bits_words(model->size);
    return true;
}

static int compare_jobs(const void *a, const void *b)
{
    const struct job *x = a, *y = b;
    if (x->entry != y->entry)
        return x->entry < y->entry ? -1 : 1;
    if (x->exit != y->exit)
        return x->exit < y->exit ? -1 : 1;
    return (x->cost > y->cost) - (x->cost < y->cost);
}

/* The stated job with this index, or past those the plain job of a point, if it has one. */
static bool stated_job(const struct draft *draft, int index, struct job *job)
{
    const megalo_problem *problem = draft->problem;
    if (index < problem->job_count) {
        struct stated_job stated = problem->jobs[index];
        *job = (struct job){stated.entry, stated.exit, stated.cost};
    } else {
        int point = index - problem->job_count;
        if (problem->owner[point] < 0 || problem->megalopolises[problem->owner[point]].has_jobs)
            return false;
        *job = (struct job){point, point, 0};
    }
    return draft->model->place[problem->owner[job->entry]] != ALREADY_DONE;
}

/* Groups the jobs by megalopolis, still with the caller's points. */
static void gather_jobs(struct draft *draft)
{
    const megalo_problem *problem = draft->problem;
    struct model *model = draft->model;
    int count = problem->job_count + problem->point_count;
    struct job job;
    for (int i = 0; i < count; i++)
        if (stated_job(draft, i, &job))
            model->first_job[model->place[problem->owner[job.entry]]]++;
    for (int j = 0; j < model->size; j++)
        model->first_job[j + 1] += model->first_job[j];
    for (int i = count - 1; i >= 0; i--)
        if (stated_job(draft, i, &job))
            model->jobs[--model->first_job[model->place[problem->owner[job.entry]]]] = job;
}

/* Numbers the entries and exits of one megalopolis in the order of their points. */
static void number_jobs(struct draft *draft, struct job *jobs, int count)
{
    struct model *model = draft->model;
    mlo_sort(jobs, (size_t)count, sizeof *jobs, compare_jobs);
    int first_exit = model->exit_count;
    for (int i = 0; i < count; i++) {
        if (model->entry_of[jobs[i].entry] < 0) {
            model->entry_of[jobs[i].entry] = model->entry_count;
            model->entry_point[model->entry_count++] = jobs[i].entry;
        }
        if (model->exit_of[jobs[i].exit] < 0) {
            model->exit_of[jobs[i].exit] = 0;
            model->exit_point[model->exit_count++] = jobs[i].exit;
        }
    }
    mlo_sort_ints(model->exit_point + first_exit, (size_t)(model->exit_count - first_exit));
    for (int x = first_exit; x < model->exit_count; x++)
        model->exit_of[model->exit_point[x]] = x;

    struct job last = {-1, -1, 0};
    for (int i = 0; i < count; i++) {
        struct job job = {model->entry_of[jobs[i].entry], model->exit_of[jobs[i].exit],
                          jobs[i].cost};
        if (job.entry != last.entry || job.exit != last.exit)
            model->jobs[model->job_count++] = last = job;
    }
}

static void add_start(struct draft *draft, int point, double cost)
{
    struct model *model = draft->model;
    if (model->exit_of[point] < 0) {
        model->exit_of[point] = model->exit_count;
        model->exit_point[model->exit_count++] = point;
        model->start_cost[model->start_count++] = cost;
    }
    double *kept = &model->start_cost[model->exit_of[point] - model->first_exit[model->size]];
    *kept = MIN(*kept, cost);
}

static void number_points(struct draft *draft)
{
    const megalo_problem *problem = draft->problem;
    struct model *model = draft->model;
    for (int point = 0; point < problem->point_count; point++)
        model->entry_of[point] = model->exit_of[point] = -1;
    gather_jobs(draft);
    model->entry_count = model->exit_count = model->job_count = model->start_count = 0;
    for (int j = 0, begin = 0; j < model->size; j++) {
        int end = model->first_job[j + 1];
        number_jobs(draft, model->jobs + begin, end - begin);
        model->first_entry[j + 1] = model->entry_count;
        model->first_exit[j + 1] = model->exit_count;
        model->first_job[j + 1] = model->job_count;
        begin = end;
    }
    if (problem->resumed_at >= 0)
        add_start(draft, problem->resumed_at, 0);
    for (int s = 0; problem->resumed_at < 0 && s < problem->start_count; s++)
        add_start(draft, problem->starts[s], problem->start_costs[s]);
    mlo_model_index(model);
}

static bool copy_pairs(struct draft *draft)
{
    const struct links *stated = &draft->problem->pairs;
    struct links pairs = {mlo_take_raw(&draft->arena, (size_t)stated->count, sizeof(struct link)),
                          0, 0};
    if (!pairs.items)
        return false;
    for (int i = 0; i < stated->count; i++) {
        struct link pair = {draft->model->place[stated->items[i].from],
                            draft->model->place[stated->items[i].to]};
        if (pair.from != ALREADY_DONE)
            pairs.items[pairs.count++] = pair;
    }
    return mlo_model_set_pairs(draft->model, &pairs);
}

static bool copy_rules(struct draft *draft)
{
    struct links kept[2] = {{0}};
    bool ok = true;
    for (int rule = 0; rule < 2; rule++) {
        const struct links *stated = &draft->problem->rules[rule];
        for (int i = 0; i < stated->count && ok; i++) {
            int entry = draft->model->entry_of[stated->items[i].from];
            ok = entry < 0 || mlo_model_add_rule(draft->model, kept, (megalo_rule)rule, entry,
                                                 draft->model->place[stated->items[i].to]);
        }
    }
    return mlo_model_set_rules(draft->model, kept) && ok;
}

static megalo_error compile(struct draft *draft)
{
    const megalo_problem *problem = draft->problem;
    struct model *model = draft->model;
    model->place = mlo_take(&model->arena, (size_t)problem->megalopolis_count, sizeof(int));
    model->entry_of = mlo_take_raw(&model->arena, (size_t)problem->point_count, sizeof(int));
    model->exit_of = mlo_take_raw(&model->arena, (size_t)problem->point_count, sizeof(int));
    if (model->arena.failed)
        return MEGALO_ERROR_MEMORY;
    for (int i = 0; i < problem->done_count; i++)
        model->place[problem->done[i]] = ALREADY_DONE;
    megalo_error error = check_ends(draft);
    if (error) {
        mlo_run_fail(model->run, error, &draft->failure);
        return error;
    }

    model->size = problem->megalopolis_count;
    model->entry_count = model->exit_count = problem->point_count;
    model->start_count = problem->start_count + 1;
    struct job job;
    for (int i = 0; i < problem->job_count + problem->point_count; i++)
        model->job_count += stated_job(draft, i, &job);
    if (!mlo_model_take_arrays(model) || !number_megalopolises(draft))
        return MEGALO_ERROR_MEMORY;
    number_points(draft);
    return copy_pairs(draft) && copy_rules(draft) ? MEGALO_OK : MEGALO_ERROR_MEMORY;
}

static megalo_error build(struct model *model, const megalo_problem *problem, struct run *run,
                          bool tabulate)
{
    *model = (struct model){.arena = arena_on(run->memory),
                            .term_arena = arena_on(run->memory),
                            .problem = problem,
                            .run = run,
                            .asks_move_surcharge = IS_SET(problem->move_surcharge),
                            .asks_job_surcharge = IS_SET(problem->job_surcharge),
                            .asks_constraint = IS_SET(problem->constraint),
                            .asks_move_terms = IS_SET(problem->move_terms),
                            .answer_work = WORK_PER_ANSWER};
    struct draft draft = {.model = model, .problem = problem, .arena = arena_on(run->memory)};
    megalo_error error = compile(&draft);
    mlo_arena_release(&draft.arena);
    if (!error)
        error = mlo_model_set_loads(model);
    if (!error)
        error = mlo_model_tabulate_finish(model);
    if (!error && tabulate && mlo_model_wants_table(model))
        error = mlo_model_tabulate_moves(model);
    if (!error)
        error = mlo_model_check_scaled_moves(model);
    if (!error)
        error = mlo_model_set_terms(model, tabulate);
    if (error)
        return error;
    mlo_model_complete(model);
    return (megalo_error)shared_get(&run->error);
}

megalo_error mlo_model_build(struct model *model, const megalo_problem *problem, struct run *run,
                             bool tabulate)
{
    megalo_error error = build(model, problem, run, tabulate);
    if (error || !mlo_model_is_converted(model))
        return error;
    model->literal = mlo_take(&model->arena, 1, sizeof *model->literal);
    return model->literal ? build(model->literal, problem, run, false) : MEGALO_ERROR_MEMORY;
}
