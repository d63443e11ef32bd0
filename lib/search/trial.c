#include "search/searcher.h"

/* With less room than this between two labels, one more trial might use it all up. */
enum { LEAST_ROOM = 4096 };

static void end_trial(struct searcher *searcher)
{
    struct trial *trial = &searcher->trial;
    searcher->work += 10 + 6 * (int64_t)trial->journal_count;
    trial->journal_count = trial->pending_count = trial->loose_count = 0;
    trial->delta = 0;
    trial->estimate = NAN;
    trial->reinserts = false;
    if (!searcher->chain.crowded)
        return;
    mlo_chain_relabel(&searcher->chain);
    searcher->work += 3 * (int64_t)searcher->chain.member_count;
}

void mlo_trial_close(struct searcher *searcher)
{
    struct chain *chain = &searcher->chain;
    const struct trial *trial = &searcher->trial;
    for (int i = 1; i <= trial->journal_count; i++)
        chain->visits[trial->journal[i].index].saved = 0;
    chain->cost += trial->delta;
    /* Taking a penalty off leaves a sum with few true digits. */
    if (-trial->delta > chain->cost) {
        mlo_chain_recount(chain);
        searcher->work += 3 * (int64_t)chain->member_count;
    }
    end_trial(searcher);
}

void mlo_trial_keep(struct searcher *searcher)
{
    if (searcher->tables->pricing != PRICE_FIXED && searcher->trial.journal_count > 0)
        mlo_pricing_keep(searcher);
    mlo_trial_close(searcher);
}

void mlo_trial_undo(struct searcher *searcher)
{
    const struct trial *trial = &searcher->trial;
    for (int i = 1; i <= trial->journal_count; i++)
        searcher->chain.visits[trial->journal[i].index] = trial->journal[i].visit;
    end_trial(searcher);
}

void mlo_trial_remove(struct searcher *searcher, int j)
{
    struct trial *trial = &searcher->trial;
    struct visit *visit = trial_touch(searcher, j);
    trial->delta -= visit->move_cost + visit->job_cost;
    visit->move_cost = visit->job_cost = 0;
    visit->label = ABSENT;
    trial->reinserts = true;
    trial->estimate = NAN;
    trial_link(searcher, visit->previous, visit->next);
    trial->pending[trial->pending_count++] = j;
    searcher->work += 15;
}

void mlo_trial_set_job(struct searcher *searcher, int j, int job)
{
    struct visit *visit = trial_touch(searcher, j);
    mlo_chain_assign(&searcher->chain, j, job);
    double job_cost = mlo_job_cost_of(searcher, j);
    searcher->trial.estimate = NAN;
    searcher->trial.delta += job_cost - visit->job_cost;
    visit->job_cost = job_cost;
    int tail = searcher->tables->tail;
    if (j == searcher->tables->head)
        trial_link(searcher, searcher->chain.visits[tail].previous, tail);
    else
        trial_link(searcher, visit->previous, j);
    trial_link(searcher, j, visit->next);
    searcher->work += 20;
}

bool mlo_trial_insert(struct searcher *searcher, int j, int job, int previous)
{
    struct visit *visits = searcher->chain.visits;
    int next = visits[previous].next;
    int64_t room = visits[next].label - visits[previous].label;
    searcher->chain.crowded |= room < LEAST_ROOM;
    if (room < 2)
        return false;
    visits[j].label = visits[previous].label + room / 2;
    visits[j].previous = previous;
    visits[j].next = next;
    if (searcher->sums.places)
        searcher->sums.beside[j] = place_near(searcher, previous);
    mlo_trial_set_job(searcher, j, job);
    return true;
}
