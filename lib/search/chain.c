#include "search/chain.h"

#include "search/moves.h"

void mlo_chain_init(struct chain *chain, const struct terrain *terrain, int worker, uint64_t seed,
                    struct arena *arena)
{
    const struct model *model = terrain->model;
    size_t visits = (size_t)terrain->size + 2;
    *chain = (struct chain){.terrain = terrain, .worker = worker};
    chain->random.state = random_mix(random_mix(seed) + (uint64_t)worker);
    chain->visits = mlo_take_raw(arena, visits, sizeof *chain->visits);
    chain->members = mlo_take_raw(arena, visits, sizeof *chain->members);
    chain->journal = mlo_take_raw(arena, visits + 1, sizeof *chain->journal);
    chain->marks = mlo_take(arena, visits, sizeof *chain->marks);
    if (terrain->has_choice)
        chain->paths = mlo_take_raw(arena, (size_t)model->exit_count, sizeof *chain->paths);
    if (model->depends_on_list)
        mlo_pricer_init(&chain->pricer, model, terrain->run, worker, arena);
}

bool mlo_chain_entry_open(struct chain *chain, int entry, int64_t rank)
{
    const struct rows *once = &chain->terrain->model->closed_once_done;
    const struct rows *during = &chain->terrain->model->closed_while_remains;
    chain->work += 5 + once->first[entry + 1] - once->first[entry];
    for (int r = once->first[entry]; r < once->first[entry + 1]; r++) {
        int64_t other = chain->visits[once->items[r]].rank;
        if (other != ABSENT && other <= rank)
            return false;
    }
    for (int r = during->first[entry]; r < during->first[entry + 1]; r++)
        if (chain->visits[during->items[r]].rank > rank)
            return false;
    return true;
}

static double toll_of(struct chain *chain, int j)
{
    const struct terrain *terrain = chain->terrain;
    const struct visit *visit = &chain->visits[j];
    if (j == terrain->head)
        return terrain->tolls[terrain->model->job_count + visit->job];
    if (terrain->model->has_rules && !mlo_chain_entry_open(chain, visit->entry, visit->rank))
        return terrain->penalty;
    return terrain->tolls[visit->job];
}

static void assign(struct chain *chain, int j, int job)
{
    const struct model *model = chain->terrain->model;
    struct visit *visit = &chain->visits[j];
    visit->job = job;
    visit->entry = j < model->size ? model->jobs[job].entry : NOBODY;
    visit->exit = j < model->size ? model->jobs[job].exit : model_start_exit(model, job);
}

void mlo_chain_recount(struct chain *chain)
{
    const struct visit *visits = chain->visits;
    chain->cost = visits[chain->right].extra;
    for (int j = chain->left; j != chain->right; j = visits[j].next)
        chain->cost += visits[j].move + visits[j].toll + visits[j].extra;
    chain->work += 3 * (int64_t)chain->member_count;
}

void mlo_chain_load(struct chain *chain, const struct tour *tour, int from, int count)
{
    const struct terrain *terrain = chain->terrain;
    struct visit *visits = chain->visits;
    int last = terrain->head;
    visits[last] = (struct visit){.previous = NOBODY};
    assign(chain, last, tour->start);
    chain->left = last;
    chain->member_count = 0;
    for (int i = 0; i <= terrain->size; i++) {
        int j = i < terrain->size ? model_job_owner(terrain->model, tour->jobs[i]) : terrain->tail;
        visits[j] = (struct visit){.rank = (i + 1) * RANK_GAP, .next = NOBODY, .previous = last};
        assign(chain, j, i < terrain->size ? tour->jobs[i] : 0);
        visits[last].next = j;
        last = j;
        if (i < from)
            chain->left = j;
        else if (i < from + count)
            chain->members[chain->member_count++] = j;
        else if (i == from + count)
            chain->right = j;
        chain->work += 10;
        if (i % 4096 == 0 && chain_poll(chain))
            return;
    }
    for (int j = chain->left; j != chain->right; j = visits[j].next) {
        visits[j].move = chain_move_between(chain, j, visits[j].next);
        visits[j].toll = toll_of(chain, j);
        chain->work += 10;
        if (chain_poll(chain))
            return;
    }
    if (terrain->model->depends_on_list)
        mlo_price_stretch(chain);
    chain->crowded = false;
    mlo_chain_recount(chain);
}

void mlo_chain_store(const struct chain *chain, struct tour *tour, int from)
{
    const struct visit *visits = chain->visits;
    for (int j = visits[chain->left].next; j != chain->right; j = visits[j].next)
        tour->jobs[from++] = visits[j].job;
    if (chain_is_whole(chain)) {
        tour->start = visits[chain->left].job;
        tour->cost = chain->cost;
    }
}

static void end_trial(struct chain *chain)
{
    chain->work += 10 + 6 * (int64_t)chain->journal_count;
    chain->journal_count = chain->pending_count = chain->loose_count = 0;
    chain->delta = 0;
    if (!chain->crowded)
        return;
    struct visit *visits = chain->visits;
    for (int j = visits[chain->left].next; j != chain->right; j = visits[j].next)
        visits[j].rank = visits[visits[j].previous].rank + RANK_GAP;
    chain->work += 3 * (int64_t)chain->member_count;
    chain->crowded = false;
}

void mlo_chain_keep(struct chain *chain)
{
    for (int i = 1; i <= chain->journal_count; i++)
        chain->visits[chain->journal[i].index].saved = 0;
    chain->cost += chain->delta;
    /* Taking a penalty off leaves a sum with few true digits. */
    if (-chain->delta > chain->cost)
        mlo_chain_recount(chain);
    end_trial(chain);
}

void mlo_chain_undo(struct chain *chain)
{
    for (int i = 1; i <= chain->journal_count; i++)
        chain->visits[chain->journal[i].index] = chain->journal[i].visit;
    end_trial(chain);
}

void mlo_chain_remove(struct chain *chain, int j)
{
    struct visit *visit = chain_touch(chain, j);
    chain->delta -= visit->move + visit->toll;
    visit->move = visit->toll = 0;
    visit->rank = ABSENT;
    chain_link(chain, visit->previous, visit->next);
    chain->pending[chain->pending_count++] = j;
    chain->work += 15;
}

void mlo_chain_set_job(struct chain *chain, int j, int job)
{
    struct visit *visit = chain_touch(chain, j);
    assign(chain, j, job);
    double toll = toll_of(chain, j);
    chain->delta += toll - visit->toll;
    visit->toll = toll;
    int tail = chain->terrain->tail;
    if (j == chain->terrain->head)
        chain_link(chain, chain->visits[tail].previous, tail);
    else
        chain_link(chain, visit->previous, j);
    chain_link(chain, j, visit->next);
    chain->work += 20;
}

bool mlo_chain_insert(struct chain *chain, int j, int job, int previous)
{
    int next = chain->visits[previous].next;
    int64_t room = chain->visits[next].rank - chain->visits[previous].rank;
    chain->crowded |= room < 4096;
    if (room < 2)
        return false;
    struct visit *visit = &chain->visits[j];
    visit->rank = chain->visits[previous].rank + room / 2;
    visit->previous = previous;
    visit->next = next;
    mlo_chain_set_job(chain, j, job);
    return true;
}

void mlo_chain_clear_marks(struct chain *chain)
{
    if (++chain->mark == 0) {
        memset(chain->marks, 0, ((size_t)chain->terrain->size + 2) * sizeof *chain->marks);
        chain->mark = 1;
    }
}
