#include "search/anneal.h"

#include "search/moves.h"

enum move_kind { RUIN, EXCHANGE, SLIDE, REVERSE, SHUFFLE };

/* The temperature and the mix of moves change after each batch of this much work. */
enum { BATCH_WORK = 3000, SWEEP_WIDTH = 64 };

/* The least work that a kind of move gets, beside the one that gains most. */
#define MAINSTAY_SHARE 0.7
#define RUIN_SHARE 0.2
#define LEAST_SHARE 0.05

void mlo_annealer_init(struct annealer *annealer, const struct terrain *terrain, int worker,
                       uint64_t seed, struct arena *arena)
{
    *annealer = (struct annealer){0};
    mlo_chain_init(&annealer->chain, terrain, worker, seed, arena);
    annealer->focus = mlo_take_raw(arena, (size_t)terrain->size, sizeof(int));
    annealer->best.cost = INFINITY;
    annealer->best.jobs = mlo_take_raw(arena, (size_t)terrain->size, sizeof(int));
}

static void note_best(struct annealer *annealer)
{
    if (!annealer->keeps_best || annealer->chain.cost >= annealer->best.cost * (1 - 1e-12))
        return;
    mlo_chain_store(&annealer->chain, &annealer->best, 0);
    annealer->chain.work += 2 * (int64_t)annealer->chain.member_count;
}

static double dearer_link(const struct chain *chain, int j)
{
    const struct visit *visit = &chain->visits[j];
    return MAX(visit->move, chain->visits[visit->previous].move) + visit->toll;
}

void mlo_annealer_load(struct annealer *annealer, const struct tour *tour, int from, int count,
                       double dear)
{
    struct chain *chain = &annealer->chain;
    mlo_chain_load(chain, tour, from, count);
    annealer->focus_count = 0;
    annealer->best.cost = INFINITY;
    if (run_stopped(chain->terrain->run))
        return;
    for (int i = 0; i < count; i++)
        if (dearer_link(chain, chain->members[i]) + chain->visits[chain->members[i]].extra > dear)
            annealer->focus[annealer->focus_count++] = chain->members[i];
    annealer->focus_share = MIN(0.5, 30.0 * annealer->focus_count / (count + 30 * 30));
    note_best(annealer);
}

static int next_seed(struct annealer *annealer)
{
    struct chain *chain = &annealer->chain;
    if (annealer->focus_count && random_unit(&chain->random) < annealer->focus_share)
        return annealer->focus[random_below(&chain->random, annealer->focus_count)];
    if (annealer->sweep_work == 0)
        return chain->members[random_below(&chain->random, chain->member_count)];
    double sweeps = chain->work / annealer->sweep_work;
    int i = (int)((sweeps - (double)(int64_t)sweeps) * (chain->member_count - 1)) +
            random_below(&chain->random, MIN(chain->member_count, SWEEP_WIDTH));
    return chain->members[i < chain->member_count ? i : i - chain->member_count];
}

/* Loosens the visits that have a new neighbour or job, and says whether anything changed. */
static bool loosen_joints(struct chain *chain)
{
    bool changed = false;
    for (int i = 1; i <= chain->journal_count; i++) {
        const struct visit *old = &chain->journal[i].visit;
        const struct visit *visit = &chain->visits[chain->journal[i].index];
        if (visit->next == old->next && visit->previous == old->previous &&
            visit->job == old->job && visit->toll == old->toll)
            continue;
        changed = true;
        if (visit->next != old->previous || visit->previous != old->next ||
            visit->move != chain_original(chain, visit->next)->move)
            chain_loosen(chain, chain->journal[i].index);
    }
    return changed;
}

static void refit_if_hopeful(struct chain *chain)
{
    double before = chain->delta;
    /* A few hopeless trials are refitted too, or a hope of zero would never grow. */
    if (before >= chain->threshold + 2 * chain->refit_gain && random_below(&chain->random, 64))
        return;
    mlo_refit_loose(chain);
    double gain = MIN(before - chain->delta, 4 * chain->refit_gain + chain->threshold);
    chain->refit_gain += (MAX(gain, 0) - chain->refit_gain) / 64;
}

static bool propose(struct chain *chain, enum move_kind kind, int seed)
{
    switch (kind) {
    case RUIN:
        return mlo_ruin_and_recreate(chain, seed);
    case EXCHANGE:
        return mlo_exchange(chain, seed);
    case SLIDE:
        return mlo_slide(chain, seed);
    case REVERSE:
        return mlo_reverse(chain, seed);
    default:
        return mlo_shuffle(chain, seed);
    }
}

static bool is_accepted(struct chain *chain, enum move_kind kind, int seed)
{
    if (!propose(chain, kind, seed))
        return false;
    if (kind == SHUFFLE)
        return mlo_price_trial(chain) && chain->delta < chain->threshold;
    if (!loosen_joints(chain))
        return false;
    if (chain->terrain->has_choice)
        refit_if_hopeful(chain);
    chain->loose_count = 0;
    if (chain->terrain->model->depends_on_list && !mlo_price_trial(chain))
        return false;
    return chain->delta < chain->threshold;
}

static void run_batch(struct annealer *annealer, enum move_kind kind, double temperature)
{
    struct chain *chain = &annealer->chain;
    int64_t end = chain->work + BATCH_WORK;
    while (chain->work < end && !chain_poll(chain)) {
        chain->threshold = temperature * chain_random_excess(chain);
        chain->work += 60;
        annealer->trials++;
        int seed = next_seed(annealer);
        /* Dear links are the likelier to be wrong, and the ones that hold groups together. */
        if (random_unit(&chain->random) < 0.5) {
            int rival = next_seed(annealer);
            seed = dearer_link(chain, rival) > dearer_link(chain, seed) ? rival : seed;
        }
        if (!is_accepted(chain, kind, seed)) {
            mlo_chain_undo(chain);
            continue;
        }
        if (chain->delta > 0)
            annealer->climbed += chain->delta / temperature;
        else
            annealer->records[kind].gain += MIN(-chain->delta, 10 * temperature) / temperature;
        mlo_chain_keep(chain);
        note_best(annealer);
    }
}

/* Shares the work by what each kind has gained, but starves none. */
static void account(struct annealer *annealer, int kinds, enum move_kind kind, double work)
{
    struct move_record *record = &annealer->records[kind];
    record->work += work;
    if (record->work > 2e6) {
        record->work /= 2;
        record->gain /= 2;
    }
    double best_rate = 0;
    for (int k = 0; k < kinds; k++)
        best_rate =
            MAX(best_rate, (annealer->records[k].gain + 1) / (annealer->records[k].work + 1));
    double share = (record->gain + 1) / (record->work + 1) / best_rate;
    bool irregular = annealer->chain.terrain->irregular;
    enum move_kind mainstay = irregular ? EXCHANGE : RUIN;
    /* There a reversal mostly gains what the last one lost. */
    share = irregular && kind == REVERSE ? MIN(share, 2 * LEAST_SHARE) : share;
    share = MAX(share, kind == mainstay ? MAINSTAY_SHARE : kind == RUIN ? RUIN_SHARE : LEAST_SHARE);
    record->due += work / share;
}

void mlo_anneal(struct annealer *annealer, double hot, double cold, double work)
{
    struct chain *chain = &annealer->chain;
    int kinds = chain->terrain->model->depends_on_list ? MOVE_KINDS : SHUFFLE;
    int64_t first = chain->work;
    while (chain->work - first < work && !chain_poll(chain)) {
        enum move_kind kind = RUIN;
        for (int k = 1; k < kinds; k++)
            kind =
                annealer->records[k].due < annealer->records[kind].due ? (enum move_kind)k : kind;
        int64_t before = chain->work;
        run_batch(annealer, kind, hot * pow(cold / hot, (before - first) / work));
        account(annealer, kinds, kind, chain->work - before);
    }
}

void mlo_annealer_refit(struct annealer *annealer)
{
    struct chain *chain = &annealer->chain;
    if (!chain->terrain->has_choice || chain->terrain->model->depends_on_list || chain_poll(chain))
        return;
    mlo_refit_all(chain);
    mlo_chain_keep(chain);
    note_best(annealer);
}
