#include "search/searcher.h"

void mlo_searcher_init(struct searcher *searcher, const struct search_tables *tables, int worker,
                       uint64_t seed, struct arena *arena)
{
    const struct model *model = tables->model;
    size_t visits = (size_t)tables->size + 2;
    *searcher = (struct searcher){.tables = tables, .worker = worker};
    searcher->random.state = random_mix(random_mix(seed) + (uint64_t)worker);
    mlo_chain_init(&searcher->chain, tables, arena);
    searcher->trial.journal = mlo_take_raw(arena, visits + 1, sizeof(struct saved_visit));
    searcher->marks = mlo_take(arena, visits, sizeof *searcher->marks);
    if (tables->has_choice)
        searcher->arrivals = mlo_take_raw(arena, (size_t)model->exit_count, sizeof(struct arrival));
    searcher->trial.estimate = NAN;
    if (tables->pricing != PRICE_FIXED)
        mlo_pricing_init(&searcher->pricing, tables, worker, arena);
    if (tables->lines || (tables->pricing == PRICE_DENSE_TERMS && tables->stand_ins))
        searcher->scanned = mlo_take(arena, visits, sizeof *searcher->scanned);
    if (tables->scale.weights)
        mlo_sums_init(&searcher->sums, tables, arena);
}

bool mlo_entry_open_at(struct searcher *searcher, int entry, int64_t label)
{
    const struct visit *visits = searcher->chain.visits;
    const struct rows *once = &searcher->tables->model->closed_once_done;
    const struct rows *during = &searcher->tables->model->closed_while_remains;
    searcher->work += 5 + once->first[entry + 1] - once->first[entry];
    for (int r = once->first[entry]; r < once->first[entry + 1]; r++) {
        int64_t other = visits[once->items[r]].label;
        if (other != ABSENT && other <= label)
            return false;
    }
    for (int r = during->first[entry]; r < during->first[entry + 1]; r++)
        if (visits[during->items[r]].label > label)
            return false;
    return true;
}

double mlo_job_cost_of(struct searcher *searcher, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *visit = &searcher->chain.visits[j];
    if (j == tables->head)
        return tables->job_costs[tables->model->job_count + visit->job];
    if (tables->model->has_rules && !mlo_entry_open_at(searcher, visit->entry, visit->label))
        return tables->penalty;
    return tables->job_costs[visit->job];
}

/* Returns false if the run stops. */
static bool link_visits(struct searcher *searcher, const struct sequence *route, int from,
                        int count)
{
    const struct search_tables *tables = searcher->tables;
    struct chain *chain = &searcher->chain;
    struct visit *visits = chain->visits;
    int last = tables->head;
    visits[last] = (struct visit){.previous = NOBODY};
    mlo_chain_assign(chain, last, route->start);
    chain->left = last;
    chain->member_count = 0;
    chain->crowded = false;
    for (int i = 0; i <= tables->size; i++) {
        int j = i < tables->size ? model_job_owner(tables->model, route->jobs[i]) : tables->tail;
        visits[j] = (struct visit){.label = (i + 1) * LABEL_GAP, .next = NOBODY, .previous = last};
        mlo_chain_assign(chain, j, i < tables->size ? route->jobs[i] : 0);
        visits[last].next = j;
        last = j;
        if (i < from)
            chain->left = j;
        else if (i < from + count)
            chain->members[chain->member_count++] = j;
        else if (i == from + count)
            chain->right = j;
        searcher->work += 10;
        if (i % 4096 == 0 && searcher_poll(searcher))
            return false;
    }
    return true;
}

void mlo_searcher_take(struct searcher *searcher, const struct sequence *route, int from, int count)
{
    struct chain *chain = &searcher->chain;
    struct visit *visits = chain->visits;
    if (!link_visits(searcher, route, from, count))
        return;
    for (int j = chain->left; j != chain->right; j = visits[j].next) {
        visits[j].move_cost = chain_move_between(chain, j, visits[j].next);
        visits[j].job_cost = mlo_job_cost_of(searcher, j);
        searcher->work += 10;
        if (searcher_poll(searcher))
            return;
    }
    if (searcher->tables->model->depends_on_list)
        mlo_price_stretch(searcher);
    mlo_chain_recount(chain);
    searcher->work += 3 * (int64_t)chain->member_count;
}

void mlo_clear_marks(struct searcher *searcher)
{
    if (++searcher->mark == 0) {
        memset(searcher->marks, 0, ((size_t)searcher->tables->size + 2) * sizeof *searcher->marks);
        searcher->mark = 1;
    }
}
