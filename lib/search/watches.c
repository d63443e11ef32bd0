#include "search/searcher.h"

/* Twice what the steps of a dense nest name on average, and a spare for short routes. */
enum { WATCHES_PER_VISIT = 32, SPARE_WATCHES = 4096 };

void mlo_watches_init(struct watches *watches, int size, struct arena *arena)
{
    size_t visits = (size_t)size + 2;
    watches->room = (int)MIN(WATCHES_PER_VISIT * visits + SPARE_WATCHES, INT32_MAX);
    watches->first = mlo_take(arena, visits, sizeof *watches->first);
    watches->versions = mlo_take(arena, visits, sizeof *watches->versions);
    watches->stale = mlo_take_raw(arena, visits, sizeof *watches->stale);
    watches->items = mlo_take_raw(arena, (size_t)watches->room, sizeof *watches->items);
}

static double terms_at(struct searcher *searcher, struct terms terms, int64_t label)
{
    const struct visit *visits = searcher->chain.visits;
    double cost = 0;
    for (int t = 0; t < terms.count; t++) {
        const struct term *term = &terms.items[t];
        double sum = term->base;
        for (int i = 0; i < term->count; i++) {
            int64_t other = visits[term_member(term, i)].label;
            bool counts = term->once_done ? other != ABSENT && other <= label : other > label;
            sum += counts ? term->amounts[i] : 0;
        }
        cost += term_cost(term, sum);
        searcher->work += 12 + 2 * (int64_t)term->count;
    }
    return MIN(cost, searcher->tables->penalty);
}

static struct terms move_terms(struct searcher *searcher, int exit, int entry)
{
    const struct model *model = searcher->tables->model;
    if (entry == NOBODY || !model->has_move_terms)
        return (struct terms){NULL, 0};
    searcher->work += 40;
    return mlo_pricer_move_terms(&searcher->pricing.pricer, exit, entry);
}

double mlo_move_terms_at(struct searcher *searcher, int exit, int entry, int64_t label)
{
    return terms_at(searcher, move_terms(searcher, exit, entry), label);
}

double mlo_job_terms_at(struct searcher *searcher, int job, int64_t label)
{
    return terms_at(searcher, model_job_terms(searcher->tables->model, job), label);
}

static void reprice(struct searcher *searcher, int j)
{
    /* The head is a joint when the start changes, but no step leads into it. */
    if (j >= searcher->tables->size)
        return;
    const struct visit *visit = &searcher->chain.visits[j];
    const struct visit *from = &searcher->chain.visits[visit->previous];
    double cost = mlo_job_terms_at(searcher, visit->job, from->label) +
                  mlo_move_terms_at(searcher, from->exit, visit->entry, from->label);
    if (cost != visit->list_cost)
        trial_set_list_cost(searcher, j, cost);
}

static void add_watch(struct watches *watches, int watched, int j)
{
    int item = watches->free;
    if (item != NOBODY) {
        watches->free = watches->items[item].next;
    } else if (watches->count < watches->room) {
        item = watches->count++;
    } else {
        watches->full = true;
        return;
    }
    watches->items[item] = (struct term_watch){j, watches->versions[j], watches->first[watched]};
    watches->first[watched] = item;
}

static void watch_terms(struct searcher *searcher, struct terms terms, int j)
{
    for (int t = 0; t < terms.count; t++) {
        const struct term *term = &terms.items[t];
        for (int i = 0; i < term->count; i++)
            if (term->amounts[i] != 0 && chain_holds(&searcher->chain, term_member(term, i)))
                add_watch(&searcher->pricing.watches, term_member(term, i), j);
        searcher->work += 5 * (int64_t)term->count;
    }
}

static void watch_step(struct searcher *searcher, int j)
{
    const struct visit *visits = searcher->chain.visits;
    searcher->pricing.watches.versions[j]++;
    if (j >= searcher->tables->size)
        return;
    watch_terms(searcher, model_job_terms(searcher->tables->model, visits[j].job), j);
    watch_terms(searcher, move_terms(searcher, visits[visits[j].previous].exit, visits[j].entry),
                j);
}

static void watch_afresh(struct searcher *searcher, bool pricing)
{
    const struct chain *chain = &searcher->chain;
    struct watches *watches = &searcher->pricing.watches;
    watches->count = 0;
    watches->free = NOBODY;
    watches->full = false;
    watches->first[chain->left] = watches->first[chain->right] = NOBODY;
    for (int i = 0; i < chain->member_count; i++)
        watches->first[chain->members[i]] = NOBODY;
    for (int j = chain->left; j != chain->right && !searcher_poll(searcher);) {
        j = chain->visits[j].next;
        if (pricing)
            reprice(searcher, j);
        watch_step(searcher, j);
    }
    /* With little room left they would soon have to be made afresh again. */
    watches->full |= watches->count > watches->room - watches->room / 4;
}

void mlo_watch_stretch(struct searcher *searcher)
{
    watch_afresh(searcher, true);
}

void mlo_watch_joints(struct searcher *searcher)
{
    const struct trial *trial = &searcher->trial;
    if (searcher->pricing.watches.full)
        return;
    for (int i = 1; i <= trial->journal_count; i++)
        if (is_joint(searcher, trial->journal[i].index))
            watch_step(searcher, trial->journal[i].index);
    if (searcher->pricing.watches.full)
        watch_afresh(searcher, false);
}

/* Lists the unmarked steps that watch a saved visit and now lie on its other side. */
static int add_crossed(struct searcher *searcher, const struct saved_visit *saved, int count)
{
    struct watches *watches = &searcher->pricing.watches;
    const struct visit *visits = searcher->chain.visits;
    int64_t label = visits[saved->index].label;
    for (int *link = &watches->first[saved->index]; *link != NOBODY;) {
        int item = *link;
        struct term_watch *watch = &watches->items[item];
        int j = watch->visit;
        searcher->work += 6;
        if (watch->version != watches->versions[j]) {
            *link = watch->next;
            watch->next = watches->free;
            watches->free = item;
            continue;
        }
        bool was_done = saved->visit.label < trial_original(searcher, j)->label;
        if (was_done != (label < visits[j].label) && mark_visit(searcher, j))
            watches->stale[count++] = j;
        link = &watch->next;
    }
    return count;
}

static int add_others(struct searcher *searcher, int count)
{
    const struct trial *trial = &searcher->trial;
    const struct visit *visits = searcher->chain.visits;
    struct watches *watches = &searcher->pricing.watches;
    if (watches->full) {
        struct span span = mlo_trial_span(searcher);
        for (int j = visits[span.first].next; j != span.last; j = visits[j].next)
            if (mark_visit(searcher, j))
                watches->stale[count++] = j;
        return count;
    }
    for (int i = 1; i <= trial->journal_count; i++)
        count = add_crossed(searcher, &trial->journal[i], count);
    return count;
}

/* Terms cost at least nothing, so this gives up once saving all that is unpriced would not do. */
static bool price_stale(struct searcher *searcher, int count)
{
    const int *stale = searcher->pricing.watches.stale;
    const struct visit *visits = searcher->chain.visits;
    double unpriced = 0;
    for (int i = 0; i < count; i++)
        unpriced += visits[stale[i]].list_cost;
    for (int i = 0; i < count; i++) {
        if (searcher->trial.delta - unpriced >= searcher->trial.threshold ||
            searcher_poll(searcher))
            return false;
        unpriced -= visits[stale[i]].list_cost;
        reprice(searcher, stale[i]);
    }
    return !run_stopped(searcher->tables->run);
}

bool mlo_price_watched(struct searcher *searcher)
{
    const struct trial *trial = &searcher->trial;
    int count = 0;
    mlo_clear_marks(searcher);
    for (int i = 1; i <= trial->journal_count; i++) {
        int j = trial->journal[i].index;
        if ((is_joint(searcher, j) || may_have_leapt(searcher, j)) && mark_visit(searcher, j))
            searcher->pricing.watches.stale[count++] = j;
    }
    searcher->work += 4 * (int64_t)trial->journal_count;
    return price_stale(searcher, add_others(searcher, count));
}
