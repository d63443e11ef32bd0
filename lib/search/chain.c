#include "search/chain.h"

void mlo_chain_init(struct chain *chain, const struct search_tables *tables, struct arena *arena)
{
    size_t visits = (size_t)tables->size + 2;
    *chain = (struct chain){.tables = tables};
    chain->visits = mlo_take_raw(arena, visits, sizeof *chain->visits);
    chain->members = mlo_take_raw(arena, visits, sizeof *chain->members);
}

void mlo_chain_assign(struct chain *chain, int j, int job)
{
    const struct model *model = chain->tables->model;
    struct visit *visit = &chain->visits[j];
    visit->job = job;
    visit->entry = j < model->size ? model->jobs[job].entry : NOBODY;
    visit->exit = j < model->size ? model->jobs[job].exit : model_start_exit(model, job);
}

void mlo_chain_recount(struct chain *chain)
{
    const struct visit *visits = chain->visits;
    chain->cost = visits[chain->right].list_cost;
    for (int j = chain->left; j != chain->right; j = visits[j].next)
        chain->cost += visits[j].move_cost + visits[j].job_cost + visits[j].list_cost;
}

void mlo_chain_relabel(struct chain *chain)
{
    struct visit *visits = chain->visits;
    for (int j = visits[chain->left].next; j != chain->right; j = visits[j].next)
        visits[j].label = visits[visits[j].previous].label + LABEL_GAP;
    chain->crowded = false;
}

void mlo_chain_store(const struct chain *chain, struct sequence *route, int from)
{
    const struct visit *visits = chain->visits;
    for (int j = visits[chain->left].next; j != chain->right; j = visits[j].next)
        route->jobs[from++] = visits[j].job;
    if (chain_is_whole(chain)) {
        route->start = visits[chain->left].job;
        route->cost = chain->cost;
    }
}
