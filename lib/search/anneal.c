#include "search/anneal.h"

#include "search/moves.h"
#include "search/scans.h"

enum move_kind { RUIN, EXCHANGE, SLIDE, REVERSE, SHUFFLE, REARRANGE };

enum {
    BATCH_WORK = 3000, /* Of one kind at one temperature: enough to hide choosing both. */
    SWEEP_WIDTH = 64,  /* Seeds scatter this far in a sweep, so that trials do not repeat. */
    REFIT_LENGTH = 12, /* Visits whose jobs are chosen together, where terms may undo a gain. */
    FOCUS_WEIGHT = 30, /* A visit in the focus is as likely a seed as this many others. */
};

/* The least work that a kind of move gets, beside the one that gains most. Gains favour the moves
 * that undo their own rises, so the kinds that change a route deeply need a larger floor. */
#define MAIN_MOVE_SHARE 0.7
#define RUIN_SHARE 0.2
#define LEAST_SHARE 0.05
/* Records are halved after this much work, so that they follow the temperature. */
#define RECORD_WORK 2e6
/* In temperatures. One lucky trial must not decide the mix. */
#define LARGEST_GAIN 10

void mlo_annealer_init(struct annealer *annealer, const struct search_tables *tables, int worker,
                       uint64_t seed, struct arena *arena)
{
    *annealer = (struct annealer){0};
    mlo_searcher_init(&annealer->searcher, tables, worker, seed, arena);
    annealer->focus = mlo_take_raw(arena, (size_t)tables->size, sizeof(int));
    annealer->best.cost = INFINITY;
    annealer->best.jobs = mlo_take_raw(arena, (size_t)tables->size, sizeof(int));
}

static void note_best(struct annealer *annealer)
{
    if (!annealer->keeps_best || !is_cheaper(annealer->searcher.chain.cost, annealer->best.cost))
        return;
    mlo_chain_store(&annealer->searcher.chain, &annealer->best, 0);
    annealer->searcher.work += 2 * (int64_t)annealer->searcher.chain.member_count;
}

static double dearer_link(const struct searcher *searcher, int j)
{
    const struct visit *visit = &searcher->chain.visits[j];
    return MAX(visit->move_cost, searcher->chain.visits[visit->previous].move_cost) +
           visit->job_cost +
           (searcher->tables->pricing == PRICE_SPARSE_TERMS ? visit->list_cost : 0);
}

void mlo_annealer_take(struct annealer *annealer, const struct sequence *route, int from, int count,
                       double dear)
{
    struct searcher *searcher = &annealer->searcher;
    mlo_searcher_take(searcher, route, from, count);
    annealer->focus_count = 0;
    annealer->best.cost = INFINITY;
    if (run_stopped(searcher->tables->run))
        return;
    for (int i = 0; i < count; i++)
        if (dearer_link(searcher, searcher->chain.members[i]) +
                searcher->chain.visits[searcher->chain.members[i]].list_cost >
            dear)
            annealer->focus[annealer->focus_count++] = searcher->chain.members[i];
    annealer->focus_share = MIN(0.5, (double)FOCUS_WEIGHT * annealer->focus_count /
                                         (count + FOCUS_WEIGHT * FOCUS_WEIGHT));
    note_best(annealer);
}

static int next_seed(struct annealer *annealer)
{
    struct searcher *searcher = &annealer->searcher;
    if (annealer->focus_count && random_unit(&searcher->random) < annealer->focus_share)
        return annealer->focus[random_below(&searcher->random, annealer->focus_count)];
    if (annealer->sweep_work == 0)
        return searcher->chain
            .members[random_below(&searcher->random, searcher->chain.member_count)];
    double sweeps = searcher->work / annealer->sweep_work;
    int i = (int)((sweeps - (double)(int64_t)sweeps) * (searcher->chain.member_count - 1)) +
            random_below(&searcher->random, MIN(searcher->chain.member_count, SWEEP_WIDTH));
    return searcher->chain
        .members[i < searcher->chain.member_count ? i : i - searcher->chain.member_count];
}

/* Loosens the visits that have a new neighbour or job, and says whether anything changed. */
static bool loosen_joints(struct searcher *searcher)
{
    bool changed = false;
    for (int i = 1; i <= searcher->trial.journal_count; i++) {
        const struct visit *old = &searcher->trial.journal[i].visit;
        const struct visit *visit = &searcher->chain.visits[searcher->trial.journal[i].index];
        if (visit->next == old->next && visit->previous == old->previous &&
            visit->job == old->job && visit->job_cost == old->job_cost)
            continue;
        changed = true;
        if (visit->next != old->previous || visit->previous != old->next ||
            visit->move_cost != trial_original(searcher, visit->next)->move_cost)
            trial_loosen(searcher, searcher->trial.journal[i].index);
    }
    return changed;
}

/* A refit seldom saves twice its mean, and one lucky saving must not raise that mean much. */
static void refit_if_hopeful(struct searcher *searcher)
{
    double before = searcher->trial.delta;
    if (before >= searcher->trial.fixed_threshold + 2 * searcher->refit_gain &&
        random_below(&searcher->random, DOUBTED))
        return;
    mlo_refit_loose(searcher);
    double gain = MIN(before - searcher->trial.delta,
                      4 * searcher->refit_gain + searcher->trial.fixed_threshold);
    update_mean(&searcher->refit_gain, MAX(gain, 0));
}

static bool propose(struct searcher *searcher, enum move_kind kind, int seed)
{
    switch (kind) {
    case RUIN:
        return mlo_ruin_and_recreate(searcher, seed);
    case EXCHANGE:
        return mlo_exchange(searcher, seed);
    case SLIDE:
        return mlo_slide(searcher, seed);
    case REVERSE:
        return mlo_reverse(searcher, seed);
    case SHUFFLE:
        return mlo_shuffle(searcher, seed);
    default:
        return mlo_rearrange(searcher, seed);
    }
}

static bool is_accepted(struct searcher *searcher, enum move_kind kind, int seed)
{
    const struct search_tables *tables = searcher->tables;
    struct trial *trial = &searcher->trial;
    trial->fixed_threshold = trial->threshold;
    if (tables->pricing != PRICE_FIXED)
        mlo_set_limits(searcher, seed);
    if (!propose(searcher, kind, seed))
        return false;
    /* A move that has loosened visits itself has chosen a job, which a refit would take back. And
     * with callbacks, shuffles must not be led by fixed costs at all. */
    bool has_chosen = trial->loose_count > 0;
    bool blind = has_chosen || (kind == SHUFFLE && tables->pricing == PRICE_BY_WALK);
    if (!has_chosen && !loosen_joints(searcher))
        return false;
    if (tables->has_choice && !blind)
        refit_if_hopeful(searcher);
    if (tables->pricing != PRICE_FIXED && !mlo_price_trial(searcher))
        return false;
    return trial->delta < trial->threshold;
}

static void run_batch(struct annealer *annealer, enum move_kind kind, double temperature)
{
    struct searcher *searcher = &annealer->searcher;
    int64_t end = searcher->work + BATCH_WORK;
    while (searcher->work < end && !searcher_poll(searcher)) {
        searcher->trial.threshold = temperature * random_excess(searcher);
        searcher->work += 60;
        int seed = next_seed(annealer);
        /* Dear links are the likelier to be wrong, and the ones that hold groups together. */
        if (random_unit(&searcher->random) < 0.5) {
            int rival = next_seed(annealer);
            seed = dearer_link(searcher, rival) > dearer_link(searcher, seed) ? rival : seed;
        }
        if (!is_accepted(searcher, kind, seed)) {
            mlo_trial_undo(searcher);
            continue;
        }
        if (searcher->trial.delta > 0)
            annealer->climbed += searcher->trial.delta / temperature;
        else
            annealer->records[kind].gain +=
                MIN(-searcher->trial.delta, LARGEST_GAIN * temperature) / temperature;
        mlo_trial_keep(searcher);
        note_best(annealer);
    }
}

/* Where the list weighs on every step, gains mostly measure how quickly a move undoes its own
 * rises. So these mixes are constant: those that reached known optima soonest, in the order of the
 * kinds. */
static const double *constant_shares(const struct searcher *searcher)
{
    const struct search_tables *tables = searcher->tables;
    static const double with_sums[MOVE_KINDS] = {1, 0.2, 0.03, 0.1, 0.03, 1};
    static const double without_moves[MOVE_KINDS] = {0.2, 0.01, 0.01, 0.01, 0.03, 1};
    static const double with_scans[MOVE_KINDS] = {1, 0.1, 0.1, 0.03, 0.3};
    static const double with_stand_ins[MOVE_KINDS] = {0.05, 0.1, 0.1, 0.03, 1};
    if (tables->scale.weights && tables->pricing == PRICE_LOADS && !tables->has_moves)
        return without_moves;
    if (tables->scale.weights)
        return tables->has_moves && !tables->irregular ? with_sums : NULL;
    return !tables->stand_ins ? NULL : has_scan(searcher) ? with_scans : with_stand_ins;
}

static double bounded_share(const struct searcher *searcher, enum move_kind kind, double share)
{
    const struct search_tables *tables = searcher->tables;
    const double *shares = constant_shares(searcher);
    if (shares)
        return shares[kind];
    enum move_kind main_move = tables->irregular ? EXCHANGE : RUIN;
    /* There a reversal mostly gains what the last one lost. */
    share = tables->irregular && kind == REVERSE ? MIN(share, 2 * LEAST_SHARE) : share;
    if (kind == main_move || kind == REARRANGE)
        return MAX(share, MAIN_MOVE_SHARE);
    return MAX(share, kind == RUIN ? RUIN_SHARE : LEAST_SHARE);
}

/* Shares the work by what each kind has gained, but starves none. */
static void account(struct annealer *annealer, int kinds, enum move_kind kind, double work)
{
    struct move_record *record = &annealer->records[kind];
    record->work += work;
    if (record->work > RECORD_WORK) {
        record->work /= 2;
        record->gain /= 2;
    }
    double best_rate = 0;
    for (int k = 0; k < kinds; k++)
        best_rate =
            MAX(best_rate, (annealer->records[k].gain + 1) / (annealer->records[k].work + 1));
    double share = (record->gain + 1) / (record->work + 1) / best_rate;
    record->due += work / bounded_share(&annealer->searcher, kind, share);
}

void mlo_anneal(struct annealer *annealer, double hot, double cold, double work)
{
    struct searcher *searcher = &annealer->searcher;
    int kinds = searcher->sums.places                      ? MOVE_KINDS
                : searcher->tables->pricing != PRICE_FIXED ? REARRANGE
                                                           : SHUFFLE;
    int64_t first = searcher->work;
    while (searcher->work - first < work && !searcher_poll(searcher)) {
        enum move_kind kind = RUIN;
        for (int k = 1; k < kinds; k++)
            kind =
                annealer->records[k].due < annealer->records[kind].due ? (enum move_kind)k : kind;
        int64_t before = searcher->work;
        run_batch(annealer, kind, hot * pow(cold / hot, (before - first) / work));
        account(annealer, kinds, kind, searcher->work - before);
    }
}

static void keep_if_cheaper(struct searcher *searcher)
{
    struct trial *trial = &searcher->trial;
    trial->threshold = trial->fixed_threshold = 0;
    trial->estimate_limit = INFINITY;
    if (trial->journal_count > 0 && mlo_price_trial(searcher) && trial->delta < 0)
        mlo_trial_keep(searcher);
    else
        mlo_trial_undo(searcher);
}

static void refit_in_parts(struct searcher *searcher)
{
    const struct chain *chain = &searcher->chain;
    for (int before = chain->left; before != chain->right && !searcher_poll(searcher);) {
        int after = chain->visits[chain_walk(chain, before, REFIT_LENGTH)].next;
        mlo_refit(searcher, before, after);
        keep_if_cheaper(searcher);
        before = after == chain->right ? after : chain->visits[after].previous;
    }
}

void mlo_annealer_refit(struct annealer *annealer)
{
    struct searcher *searcher = &annealer->searcher;
    enum pricing_kind pricing = searcher->tables->pricing;
    if (!searcher->tables->has_choice || searcher_poll(searcher))
        return;
    if (pricing == PRICE_FIXED) {
        mlo_refit(searcher, searcher->chain.left, searcher->chain.right);
        mlo_trial_keep(searcher);
    } else if (pricing == PRICE_LOADS || pricing == PRICE_SPARSE_TERMS) {
        refit_in_parts(searcher);
    } else if (pricing == PRICE_DENSE_TERMS) {
        mlo_choose_all_jobs(searcher);
        keep_if_cheaper(searcher);
    }
    note_best(annealer);
}
