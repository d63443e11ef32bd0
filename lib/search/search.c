#include "search/search.h"

#include "search/construct.h"
#include "search/list_costs.h"
#include "search/neighbours.h"
#include "search/team.h"

/* Without a table, the nearest-first route may price this many steps: about 0.1 s of callbacks. */
#define NEAREST_STEPS 2e6

struct search {
    struct arena arena;
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    uint64_t seed;

    struct hilbert hilbert;
    struct first_route attempt;
    struct first_route first; /* The best attempt, with the dearest step of any. */
    enum pricing_kind pricing;
    bool built, prepared;

    struct search_tables tables;
    struct team team;
};

megalo_error mlo_search_new(const struct model *model, struct run *run, struct incumbent *best,
                            uint64_t seed, struct search **search)
{
    *search = mlo_alloc(run->memory, 1, sizeof **search);
    if (!*search)
        return MEGALO_ERROR_MEMORY;
    **search = (struct search){
        .arena = arena_on(run->memory), .model = model, .run = run, .best = best, .seed = seed};
    (*search)->tables.arena = arena_on(run->memory);
    return MEGALO_OK;
}

void mlo_search_free(struct search *search)
{
    if (!search)
        return;
    mlo_arena_release(&search->tables.arena);
    mlo_arena_release(&search->arena);
    mlo_free(search->run->memory, search);
}

/* With at most one megalopolis, every route can be tried. */
static void try_all_routes(struct search *search)
{
    const struct model *model = search->model;
    for (int start = 0; start < model->start_count; start++) {
        for (int job = 0; job < MAX(model->job_count, 1); job++) {
            mlo_incumbent_offer(search->best, start, &job);
            if (mlo_run_checkpoint(search->run, 50))
                return;
        }
    }
    mlo_incumbent_raise(search->best, INFINITY);
}

static megalo_error add_first_route(struct search *search, enum order_rule rule)
{
    struct first_route *attempt = &search->attempt;
    megalo_error error = mlo_construct(search->model, search->run, &search->hilbert, rule, attempt);
    if (error || run_stopped(search->run))
        return error;
    struct first_route *first = &search->first;
    first->dearest = attempt->dearest;
    if (search->built &&
        (attempt->forbidden == first->forbidden ? attempt->route.cost >= first->route.cost
                                                : attempt->forbidden > first->forbidden))
        return MEGALO_OK;
    search->built = true;
    first->forbidden = attempt->forbidden;
    sequence_copy(&first->route, &attempt->route, search->model->size);
    if (!attempt->forbidden)
        mlo_incumbent_offer(search->best, attempt->route.start, attempt->route.jobs);
    return MEGALO_OK;
}

static megalo_error add_earliest_route(struct search *search)
{
    const struct model *model = search->model;
    if (search->built || run_stopped(search->run))
        return MEGALO_OK;
    search->attempt.route.jobs = mlo_take_raw(&search->arena, (size_t)model->size, sizeof(int));
    search->first.route.jobs = mlo_take_raw(&search->arena, (size_t)model->size, sizeof(int));
    if (search->arena.failed)
        return MEGALO_ERROR_MEMORY;
    megalo_error error = MEGALO_OK;
    if (model->coordinates)
        error = mlo_hilbert_build(&search->hilbert, model, search->run, &search->arena);
    return error ? error : add_first_route(search, CONSTRUCT_EARLIEST);
}

static bool nearest_is_worth_it(const struct search *search)
{
    const struct model *model = search->model;
    double steps = (double)model->size * model->job_count / 2;
    if (model->coordinates && (!model->has_surcharges || search->pricing == PRICE_SPARSE_TERMS))
        return false;
    if (!model->depends_on_list)
        return model->moves || steps <= NEAREST_STEPS;
    double moves = (double)model->size * model->entry_count / 2;
    /* Where prices are dear to ask for, no search makes up for a blind first route in time. */
    double allowance =
        mlo_affordable_moves(model, search->run) * (search->pricing == PRICE_LOADS ? 0.5 : 4);
    return steps <= NEAREST_STEPS && moves <= allowance;
}

static megalo_error add_other_routes(struct search *search)
{
    const struct model *model = search->model;
    megalo_error error = MEGALO_OK;
    if (model->coordinates && model->predecessors.first[model->size] > 0)
        error = add_first_route(search, CONSTRUCT_ONWARD);
    for (int rule = CONSTRUCT_DEADLINE;
         !error && model->has_load_curves && rule <= CONSTRUCT_STEEPEST; rule++)
        error = add_first_route(search, (enum order_rule)rule);
    return !error && nearest_is_worth_it(search) ? add_first_route(search, CONSTRUCT_NEAREST)
                                                 : error;
}

megalo_error mlo_search_first(struct search *search)
{
    if (search->best->cost < INFINITY || incumbent_settled(search->best))
        return MEGALO_OK;
    if (search->model->size > 1)
        return add_earliest_route(search);
    try_all_routes(search);
    return MEGALO_OK;
}

static megalo_error prepare(struct search *search)
{
    struct search_tables *tables = &search->tables;
    megalo_error error = add_earliest_route(search);
    if (!error && !mlo_run_checkpoint(search->run, 0))
        error =
            mlo_choose_pricing(search->model, search->run, &search->first.route, &search->pricing);
    if (!error && !mlo_run_checkpoint(search->run, 0))
        error = add_other_routes(search);
    if (!error && !mlo_run_checkpoint(search->run, 0))
        error = mlo_search_tables_build(tables, search->model, search->run, &search->first,
                                        search->pricing);
    if (!error && !mlo_run_checkpoint(search->run, 0))
        error = mlo_neighbours_build(tables, &search->hilbert);
    if (error || mlo_run_checkpoint(search->run, 0))
        return error;
    mlo_team_init(&search->team, tables, search->best, search->seed, &search->arena);
    if (search->arena.failed)
        return MEGALO_ERROR_MEMORY;
    sequence_copy(&search->team.best, &search->first.route, search->model->size);
    search->team.best.cost = INFINITY;
    search->prepared = true;
    return MEGALO_OK;
}

megalo_error mlo_search_run(struct search *search, const struct slice *slice)
{
    struct team *team = &search->team;
    const struct incumbent *best = search->best;
    if (incumbent_settled(best))
        return MEGALO_OK;
    if (search->model->size <= 1) {
        try_all_routes(search);
        return MEGALO_OK;
    }
    megalo_error error = search->prepared ? MEGALO_OK : prepare(search);
    if (!search->prepared)
        return error;
    if (best->cost < INFINITY && best->improvements != team->improvements) {
        sequence_copy(&team->best, &(struct sequence){INFINITY, best->start, best->jobs},
                      search->model->size);
        team->improvements = best->improvements;
    }
    search->run->phase = "search";
    team->slice = slice;
    team->first_used = mlo_slice_used(search->run, slice);
    team->spent = 0;
    /* Without probes, a typical step is a fair melting point only for fixed costs. */
    if (team->melting_point == 0 ||
        (team->measured_hastily && list_weighs_everywhere(team->tables)))
        mlo_measure_melting_point(team);
    if (search->model->size > OWN_ROUTE_LIMIT) {
        mlo_search_stretches(team);
        return MEGALO_OK;
    }
    return mlo_search_routes(team);
}
