#include "bound/prover.h"

#include "base/system.h"
#include "bound/fixed/fixed.h"
#include "bound/loads/loads.h"
#include "bound/recursion.h"
#include "bound/terms/terms.h"

/* In the order of their first turns. A kind that sees more of the cost comes earlier. */
static const struct bound_kind *const KINDS[] = {&mlo_load_bound, &mlo_terms_bound,
                                                 &mlo_fixed_bound};

enum {
    NARROWEST = 8,   /* A pass that is narrower seldom reaches a route. */
    WIDEST = 1 << 28 /* So that an int can count a layer's children. */
};

#define FIRST_SHARE 0.8     /* Early passes are cheap, and the bound has far to go. */
#define PASSES_RULE 0.3     /* Below this share of a period, the bound has settled. */
#define WORK_PER_STEP 1500  /* A first guess at what one position of a pass takes. */
#define OPENINGS 6          /* A period is at least this many times the work that it repeats. */
#define TRAILING_PART 0.125 /* Of the work, for a bound that is behind: it may yet overtake. */

/* Twice the width adds about a tenth to what a pass proves beyond the root. So if the last one fell
 * short by less than this part of that, a whole period of width may well finish the proof. */
#define NEAR_MISS 0.3
#define LEAST_WIDENING 2 /* Less than this is too like the pass that failed. */

/* One kind of bound, and how it has fared. */
struct contender {
    const struct bound_kind *kind; /* NULL once it has dropped out. */
    struct bound *bound;           /* NULL until its first period. */
    double spent, open_work;
    double delay;      /* Counts as spent until its first period, if it waits. */
    double root, gain; /* Its best bound before any pass, and how its last period raised that. */
    double work_per_width;
    double pass_work, pace; /* Of the last pass: its work, and how much of that a second did. */
    bool near_miss, was_lone;
    int widest; /* What the memory allows. */
};

struct prover {
    const struct model *model;
    struct run *run;
    struct incumbent *best;
    struct contender contenders[COUNT_OF(KINDS)];
    bool finished;
};

bool mlo_prover_fits(const struct model *model)
{
    return model->size > 0 && mlo_network_fits(model);
}

static bool waits(const struct bound_kind *kind, const struct model *model)
{
    return kind->waits && kind->waits(model);
}

static const struct bound_kind *first_kind(const struct model *model)
{
    for (size_t k = 0; k < COUNT_OF(KINDS) && mlo_prover_fits(model); k++)
        if (KINDS[k]->suits(model) && !waits(KINDS[k], model))
            return KINDS[k];
    return &mlo_fixed_bound;
}

bool mlo_prover_sees_lists(const struct model *model)
{
    return first_kind(model) != &mlo_fixed_bound;
}

double mlo_prover_first_work(const struct model *model)
{
    return first_kind(model)->first_work(model);
}

megalo_error mlo_prover_new(const struct model *model, struct run *run, struct incumbent *best,
                            struct prover **prover)
{
    *prover = mlo_alloc(run->memory, 1, sizeof **prover);
    if (!*prover)
        return MEGALO_ERROR_MEMORY;
    **prover = (struct prover){.model = model, .run = run, .best = best};
    for (size_t k = 0; k < COUNT_OF(KINDS); k++)
        if (KINDS[k]->suits(model))
            (*prover)->contenders[k] = (struct contender){
                .kind = KINDS[k],
                .delay = waits(KINDS[k], model) ? KINDS[k]->first_work(model) : 0,
                .work_per_width = (double)WORK_PER_STEP * model->size,
                .widest = WIDEST};
    return MEGALO_OK;
}

static void drop_out(struct contender *contender)
{
    if (contender->bound) {
        contender->kind->release(contender->bound);
        mlo_free(contender->bound->run->memory, contender->bound);
    }
    *contender = (struct contender){0};
}

void mlo_prover_free(struct prover *prover)
{
    if (!prover)
        return;
    for (size_t k = 0; k < COUNT_OF(KINDS); k++)
        drop_out(&prover->contenders[k]);
    mlo_free(prover->run->memory, prover);
}

bool mlo_prover_finished(const struct prover *prover)
{
    return prover->finished;
}

/* Where its bound may be after two more periods like the last. */
static double outlook(const struct contender *contender)
{
    return contender->delay > 0 ? -INFINITY : contender->root + 2 * contender->gain;
}

static bool may_pass(const struct prover *prover, const struct contender *contender, double bound)
{
    const struct bound_kind *kind = contender->kind;
    return kind && (!kind->reach || kind->reach(prover->best) > bound);
}

/* Whose turn is next: the one with the best outlook, unless another that could pass it has had less
 * than its part. -1 if all have dropped out. */
static int next_turn(const struct prover *prover)
{
    const struct contender *all = prover->contenders;
    int leader = -1;
    for (int k = 0; k < (int)COUNT_OF(KINDS); k++)
        if (all[k].kind && (leader < 0 || outlook(&all[k]) > outlook(&all[leader])))
            leader = k;
    for (int k = 0; k < (int)COUNT_OF(KINDS); k++)
        if (leader >= 0 && all[k].spent + all[k].delay < TRAILING_PART * all[leader].spent &&
            may_pass(prover, &all[k], all[leader].root))
            return k;
    return leader;
}

double mlo_prover_next_work(const struct prover *prover)
{
    const struct contender *contender = &prover->contenders[next_turn(prover)];
    /* Once the bound has settled only the widest pass counts, so periods double. */
    double growth = contender->bound && contender->bound->share < PASSES_RULE ? 1 : 0.5;
    double work = MAX(growth * contender->spent, OPENINGS * contender->open_work);
    return MAX(work, contender->kind->first_work(prover->model));
}

bool mlo_prover_missed_narrowly(const struct prover *prover)
{
    return prover->contenders[next_turn(prover)].near_miss;
}

static megalo_error begin(struct prover *prover, struct contender *contender)
{
    struct bound *bound = mlo_alloc(prover->run->memory, 1, contender->kind->size);
    if (!bound)
        return MEGALO_ERROR_MEMORY;
    *bound = (struct bound){.kind = contender->kind,
                            .model = prover->model,
                            .run = prover->run,
                            .best = prover->best,
                            .share = FIRST_SHARE};
    contender->bound = bound;
    contender->delay = 0;
    megalo_error error = bound->kind->begin(bound);
    if (!error && !run_stopped(prover->run) && !bound->network->possible) {
        prover->finished = true;
        mlo_incumbent_raise(prover->best, INFINITY);
    }
    return error;
}

/* The share of a period that tightening earns by closing this part of the gap. The steps are
 * coarse, as gains are noisy. Neither it nor the pass gets nothing, since each shows the other's
 * worth. */
static double earned_share(double closed)
{
    return closed > 0.2 ? 0.8 : closed > 0.05 ? 0.5 : closed > 0.01 ? 0.3 : 0.1;
}

static void take_root(struct contender *contender)
{
    struct bound *bound = contender->bound;
    double gap = bound->best->cost - contender->root;
    contender->gain = fmax(bound->root - contender->root, 0);
    if (contender->spent > 0) {
        /* Without a route there is no gap, and the two share equally. */
        double earned = gap < INFINITY ? earned_share(contender->gain / gap) : 0.5;
        bound->share = (bound->share + earned) / 2;
    }
    contender->root = MAX(contender->root, bound->root);
    mlo_incumbent_raise(bound->best, bound->root - bound->kind->margin(bound, bound->root));
}

/* Too little memory narrows later passes. It is an error once they can be no wider. */
static megalo_error run_pass(struct prover *prover, struct contender *contender, double work,
                             const struct slice *slice)
{
    /* The width rests on a guess, and a pass that is cut short proves nothing. */
    struct slice longer = *slice;
    longer.seconds *= 1 + fmax(1, mlo_slice_used(prover->run, slice));
    longer.work = INFINITY;
    double width = fmax(fmin(work / contender->work_per_width, contender->widest), NARROWEST);
    struct pass pass = {.width = (int)width, .slice = &longer};
    double before = run_work(prover->run);
    double started = mlo_now();
    prover->run->phase = "recursion";
    megalo_error error = mlo_pass_run(contender->bound, &pass);
    prover->finished = pass.exact;
    contender->pass_work = run_work(prover->run) - before;
    contender->pace = fmax(contender->pass_work, 1) / fmax(mlo_now() - started, 1e-6);
    contender->near_miss =
        pass.ended && pass.width < contender->widest &&
        prover->best->cost - pass.bound < NEAR_MISS * (pass.bound - contender->bound->root);
    if (pass.ended && !pass.exact)
        contender->bound->lift = fmax(contender->bound->lift, pass.bound - contender->root);
    /* A pass that died early says little about the next, so the guess falls only by steps. */
    if (pass.ended)
        contender->work_per_width =
            MAX(contender->pass_work / width, contender->work_per_width / 4);
    if (error && pass.width > NARROWEST) {
        contender->widest = pass.width * 2 / 3;
        return MEGALO_OK;
    }
    bool spent = pass.width >= contender->widest && contender->bound->share < 2 * earned_share(0);
    return !error && !pass.exact && spent ? MEGALO_ERROR_MEMORY : error;
}

/* The work for a pass: what is left of the slice, at the pace that it has had so far. A last round
 * of tightening may have overrun, and the pass still gets its share if the run has time for it. */
static double pass_work(const struct bound *bound, const struct slice *slice)
{
    const struct run *run = bound->run;
    double used = fmax(mlo_slice_used(run, slice), 1e-3);
    double done = run_work(run) - slice->first_work;
    struct slice rest = mlo_slice_of(run, 0.5);
    double most = fmin(rest.work, rest.seconds * 1e9);
    return fmax(fmin(slice->work - done, done * (1 - used) / used),
                fmin(done * (1 - bound->share), most));
}

/* The work for a pass that has the slice to itself, or 0 if the bound should be tightened first.
 * Two in a row could starve a bound that would soon finish the proof. */
static double lone_pass_work(const struct contender *contender, const struct slice *slice)
{
    if (!contender->near_miss || contender->was_lone)
        return 0;
    double work = fmin(slice->work, slice->seconds * contender->pace) - contender->open_work;
    return work >= LEAST_WIDENING * contender->pass_work ? work : 0;
}

static megalo_error open_and_pass(struct prover *prover, struct contender *contender,
                                  const struct slice *slice, double lone_work)
{
    struct bound *bound = contender->bound;
    double work = lone_work > 0 ? lone_work : pass_work(bound, slice);
    double before = run_work(prover->run);
    megalo_error error = bound->kind->open ? bound->kind->open(bound) : MEGALO_OK;
    if (!error && !run_stopped(prover->run) && lone_work == 0)
        take_root(contender);
    contender->open_work = run_work(prover->run) - before;
    if (!error && !run_stopped(prover->run) && !incumbent_settled(prover->best))
        error = run_pass(prover, contender, work, slice);
    if (bound->kind->close)
        bound->kind->close(bound);
    return error;
}

megalo_error mlo_prover_period(struct prover *prover, const struct slice *slice)
{
    struct run *run = prover->run;
    /* Read now, as the analyzer loses track of it once a contender is cleared. */
    const struct incumbent *best = prover->best;
    struct contender *contender = &prover->contenders[next_turn(prover)];
    run->phase = "bound";
    megalo_error error = contender->bound ? MEGALO_OK : begin(prover, contender);
    double lone_work = lone_pass_work(contender, slice);
    contender->was_lone = lone_work > 0;
    if (!error && !run_stopped(run) && !prover->finished && lone_work == 0)
        error = contender->kind->tighten(contender->bound, slice);
    if (!error && !run_stopped(run) && !prover->finished)
        error = open_and_pass(prover, contender, slice, lone_work);
    contender->spent += run_work(run) - slice->first_work;
    if (!error)
        return MEGALO_OK;
    /* What one bound lacks memory for, another may still prove. */
    drop_out(contender);
    for (size_t k = 0; k < COUNT_OF(KINDS); k++)
        if (!may_pass(prover, &prover->contenders[k], best->lower_bound))
            drop_out(&prover->contenders[k]);
    return next_turn(prover) < 0 ? error : MEGALO_OK;
}
