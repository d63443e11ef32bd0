#include "bound/cycles.h"

#include "base/assignment.h"
#include "bound/network.h"

#include <float.h>
#include <string.h>

enum {
    LEAST_SIZE = 30,     /* Smaller problems are quick to prove in any case. */
    MOST_BRANCHES = 6000 /* A few thousand is the most that the problems that suit it need. */
};

struct branch {
    const struct branch *parent;
    int head, tail; /* The move that it forbids. */
    int depth;
    double bound;
    double *duals; /* By tail. */
    int *tails;    /* By head. */
    bool *kept;    /* By head: the move to it is fixed. */
};

/* Exits are megalopolises here, and the start is the last. */
struct cycle_tree {
    struct network network;
    struct incumbent *best;
    int count;
    struct branch **open;
    int open_count, branch_count;
    double lowest_closed;     /* The least bound of a branch that needed no more work. */
    struct assigner assigner; /* Its rows are heads, and its columns tails. */
    int *path, *scratch;
    double *duals;
};

bool mlo_cycles_suit(const struct model *model)
{
    return !model->depends_on_list && !model->has_rules && model->size >= LEAST_SIZE &&
           model->exit_count == model->size + 1 && mlo_network_fits(model) &&
           model->successors.first[model->size] <= model->size / 16;
}

static double *costs_to(const struct cycle_tree *tree, int head)
{
    return tree->network.cost + (size_t)head * tree->network.stride;
}

/* Gives the cheapest tail to a head that has none. */
static bool assign(struct cycle_tree *tree, struct branch *branch, int head)
{
    struct assignment assignment = {branch->tails, branch->duals, branch->kept};
    bool possible = mlo_assign(&tree->assigner, &assignment, head);
    shared_add(&tree->network.run->work, tree->assigner.work);
    return possible;
}

/* It holds for any duals, so it does not rest on the search above. */
static double bound_of(const struct cycle_tree *tree, const struct branch *branch)
{
    double *duals = tree->duals, sum = 0, size = 0;
    for (int h = 0; h < tree->count; h++)
        duals[branch->tails[h]] = branch->kept[h] ? -INFINITY : branch->duals[branch->tails[h]];
    for (int h = 0; h < tree->count; h++) {
        const double *costs = costs_to(tree, h);
        double dual = branch->kept[h] ? 0 : duals[branch->tails[h]];
        double least = costs[branch->tails[h]] - dual;
        for (int t = 0; t < tree->count && !branch->kept[h]; t++)
            least = MIN(least, costs[t] - duals[t]);
        sum += least + dual;
        size += fabs(least) + fabs(dual);
    }
    shared_add(&tree->network.run->work, (int64_t)tree->count * tree->count);
    return sum - DBL_EPSILON * (tree->count + 4) * size;
}

/* A copy of `parent`, or with NULL one without any move. */
static struct branch *new_branch(struct cycle_tree *tree, const struct branch *parent)
{
    struct arena *arena = &tree->network.arena;
    size_t count = (size_t)tree->count;
    struct branch *branch = mlo_take(arena, 1, sizeof *branch);
    double *duals = mlo_take(arena, count, sizeof *duals);
    int *tails = mlo_take_raw(arena, count, sizeof *tails);
    bool *kept = mlo_take(arena, count, sizeof *kept);
    if (arena->failed)
        return NULL;
    *branch = (struct branch){parent, UNASSIGNED, UNASSIGNED, parent ? parent->depth + 1 : 0,
                              0,      duals,      tails,      kept};
    memset(tails, 0xFF, count * sizeof *tails);
    if (parent) {
        memcpy(duals, parent->duals, count * sizeof *duals);
        memcpy(tails, parent->tails, count * sizeof *tails);
        memcpy(kept, parent->kept, count * sizeof *kept);
    }
    tree->branch_count++;
    return branch;
}

static void add_open(struct cycle_tree *tree, struct branch *branch)
{
    branch->bound = bound_of(tree, branch);
    tree->open[tree->open_count++] = branch;
}

/* Of equal bounds the deepest, which is nearest to a route. */
static struct branch **lowest_open(const struct cycle_tree *tree)
{
    struct branch **lowest = tree->open;
    for (struct branch **other = tree->open; other < tree->open + tree->open_count; other++) {
        double tie = OPTIMALITY_TOLERANCE / 8 * fabs((*lowest)->bound);
        if ((*other)->bound < (*lowest)->bound + ((*other)->depth > (*lowest)->depth ? tie : -tie))
            lowest = other;
    }
    return lowest;
}

/* Writes to `path` the heads of the cycle with the fewest moves that are not fixed. Returns their
 * number, and counts the cycles. */
static int find_cycle(struct cycle_tree *tree, const struct branch *branch, int *cycles)
{
    int *seen = memset(tree->scratch, 0, (size_t)tree->count * sizeof(int));
    int chosen = 0, fewest = tree->count + 1, length = 0;
    *cycles = 0;
    for (int first = tree->count - 1; first >= 0; first--) {
        if (seen[first])
            continue;
        int free = 0;
        for (int h = first; !seen[h]; h = branch->tails[h]) {
            seen[h] = 1;
            free += !branch->kept[h];
        }
        ++*cycles;
        chosen = free < fewest ? first : chosen;
        fewest = MIN(fewest, free);
    }
    for (int h = chosen; length == 0 || h != chosen; h = branch->tails[h])
        tree->path[length++] = h;
    return length;
}

/* `path` is a whole tour, backwards from the start. If it breaks a pair, leaves there only the
 * shortest stretch that does, and returns its length. Otherwise 0. */
static int find_broken_pair(struct cycle_tree *tree)
{
    const struct rows *successors = &tree->network.model->successors;
    int *places = tree->scratch, first = 0, length = 0;
    for (int i = 0; i < tree->count; i++)
        places[tree->path[i]] = i;
    for (int a = 0; a < tree->count - 1; a++)
        for (int s = successors->first[a]; s < successors->first[a + 1]; s++) {
            int apart = places[successors->items[s]] - places[a];
            if (apart > 0 && (length == 0 || apart < length)) {
                first = places[a];
                length = apart;
            }
        }
    if (length > 0)
        memmove(tree->path, tree->path + first, (size_t)length * sizeof *tree->path);
    return length;
}

static void offer_tour(struct cycle_tree *tree, const struct branch *branch)
{
    const struct model *model = tree->network.model;
    const struct rows *jobs = &tree->network.jobs;
    int *route = tree->scratch;
    for (int step = 0; step < model->size; step++) {
        int head = tree->path[model->size - step];
        double least = INFINITY;
        for (int i = jobs->first[head]; i < jobs->first[head + 1]; i++) {
            struct job job = model->jobs[jobs->items[i]];
            double cost = model_move(model, branch->tails[head], job.entry) + job.cost;
            route[step] = cost <= least ? jobs->items[i] : route[step];
            least = MIN(least, cost);
        }
    }
    (void)mlo_incumbent_offer(tree->best, 0, route);
}

/* Swaps the cost of each move that the branch forbids with the one in `saved`. */
static void swap_forbidden(struct cycle_tree *tree, const struct branch *branch, double *saved)
{
    for (; branch->parent; branch = branch->parent, saved++) {
        double *cost = costs_to(tree, branch->head) + branch->tail, kept = *cost;
        *cost = *saved;
        *saved = kept;
    }
}

/* No route makes all of the moves to the first `length` heads of `path`. */
static void split(struct cycle_tree *tree, struct branch *branch, int length, double *saved)
{
    for (int i = 0; i < branch->depth; i++)
        saved[i] = INFINITY;
    swap_forbidden(tree, branch, saved);
    for (int i = 0; i < length && !mlo_run_poll(tree->network.run, 0, 0); i++) {
        int head = tree->path[i];
        struct branch *child = branch->kept[head] ? NULL : new_branch(tree, branch);
        if (!child)
            continue;
        child->head = head;
        child->tail = branch->tails[head];
        child->tails[head] = UNASSIGNED;
        double *cost = costs_to(tree, head) + child->tail, allowed = *cost;
        *cost = INFINITY;
        if (assign(tree, child, head))
            add_open(tree, child);
        *cost = allowed;
        branch->kept[head] = true;
    }
    swap_forbidden(tree, branch, saved);
}

static void raise_bound(struct cycle_tree *tree)
{
    double bound = tree->lowest_closed;
    for (int i = 0; i < tree->open_count; i++)
        bound = MIN(bound, tree->open[i]->bound);
    mlo_incumbent_raise(tree->best, bound);
}

static void grow(struct cycle_tree *tree, const struct slice *slice, double *saved)
{
    struct run *run = tree->network.run;
    for (raise_bound(tree); tree->open_count > 0 && !incumbent_settled(tree->best);
         raise_bound(tree)) {
        struct branch **lowest = lowest_open(tree), *branch = *lowest;
        int cycles, length = find_cycle(tree, branch, &cycles);
        /* A random order has about log N cycles. Symmetric costs give N / 2, and no hope. */
        if ((branch->depth == 0 && cycles > 3 * log(tree->count)) ||
            tree->branch_count > MOST_BRANCHES || mlo_slice_used(run, slice) >= 1)
            return;
        *lowest = tree->open[--tree->open_count];
        length = cycles > 1 ? length : find_broken_pair(tree);
        if (length > 0) {
            split(tree, branch, length, saved);
        } else {
            offer_tour(tree, branch);
            tree->lowest_closed = MIN(tree->lowest_closed, branch->bound);
        }
        /* A split that was cut short has lost some of its routes. */
        if (mlo_run_checkpoint(run, 4 * (int64_t)tree->open_count) || tree->network.arena.failed)
            return;
    }
}

static void search_tree(struct cycle_tree *tree, const struct slice *slice)
{
    struct arena *arena = &tree->network.arena;
    size_t count = (size_t)tree->count, room = MOST_BRANCHES + count + 1;
    tree->open = mlo_take_raw(arena, room, sizeof(struct branch *));
    tree->path = mlo_take(arena, count, sizeof(int));
    tree->scratch = mlo_take(arena, count, sizeof(int));
    tree->duals = mlo_take(arena, count, sizeof(double));
    mlo_assigner_init(&tree->assigner, tree->network.cost, tree->count, tree->network.stride,
                      arena);
    double *saved = mlo_take_raw(arena, room, sizeof *saved);
    struct branch *root = new_branch(tree, NULL);
    if (!root)
        return;
    for (int head = 0; head < tree->count; head++) {
        if (mlo_run_checkpoint(tree->network.run, 0) ||
            mlo_slice_used(tree->network.run, slice) >= 1)
            return;
        if (!assign(tree, root, head)) {
            mlo_incumbent_raise(tree->best, INFINITY);
            return;
        }
    }
    add_open(tree, root);
    grow(tree, slice, saved);
}

megalo_error mlo_cycles_branch(const struct model *model, struct run *run, struct incumbent *best,
                               const struct slice *slice)
{
    struct cycle_tree tree = {.best = best, .count = model->size + 1, .lowest_closed = INFINITY};
    run->phase = "bound";
    megalo_error error = mlo_network_build(&tree.network, model, run, best->cost);
    if (!error && !run_stopped(run) && tree.network.possible)
        search_tree(&tree, slice);
    if (tree.network.arena.failed)
        error = MEGALO_ERROR_MEMORY;
    mlo_arena_release(&tree.network.arena);
    return error;
}
