#include "model/term_maker.h"

#include "base/number.h"
#include "base/sort.h"
#include "model/least_sum.h"

#include <float.h>
#include <string.h>

enum {
    LEAST_BLOCK = 1 << 10,
    MOST_BLOCK = 1 << 20,
    /* A table has an index by cell if that is small, or no larger than its terms. */
    SMALL_INDEX = 1 << 18,
    CELLS_PER_TERM = 16,
};

void mlo_maker_init(struct term_maker *maker, const struct model *model, struct run *run,
                    const int *places, struct arena *arena, struct arena *scratch)
{
    size_t size = (size_t)model->size;
    *maker = (struct term_maker){.model = model, .run = run, .places = places, .arena = arena};
    maker->amounts = mlo_take(scratch, size, sizeof *maker->amounts);
    maker->listed = mlo_take(scratch, size, sizeof *maker->listed);
    maker->members = mlo_take_raw(scratch, size, sizeof *maker->members);
    maker->error = scratch->failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

static void lack_room(struct term_maker *maker)
{
    maker->error = maker->arena ? MEGALO_ERROR_MEMORY : MEGALO_ERROR_LIMIT;
    if (maker->arena)
        maker->arena->failed = true;
    else
        mlo_run_fail(maker->run, maker->error,
                     &(struct failure){"the terms that a callback gave for one move are too many"});
}

/* Room for `count` items that lasts as the terms do, or NULL after an error. */
static void *take_lasting(struct term_maker *maker, size_t count, size_t size)
{
    size_t bytes = (count * size + 7) / 8 * 8;
    if (!maker->error && bytes > maker->free_count) {
        size_t block = MAX(MIN(MAX(maker->byte_count / 2, LEAST_BLOCK), MOST_BLOCK), bytes);
        char *fresh = maker->arena ? mlo_take_raw(maker->arena, block, 1) : NULL;
        if (fresh) {
            maker->free_bytes = fresh;
            maker->free_count = block;
        } else {
            lack_room(maker);
        }
    }
    if (maker->error || bytes == 0)
        return NULL;
    maker->free_bytes += bytes;
    maker->free_count -= bytes;
    maker->byte_count += bytes;
    return maker->free_bytes - bytes;
}

struct curve mlo_maker_keep_curve(struct term_maker *maker, struct curve curve)
{
    struct knot *knots = take_lasting(maker, (size_t)curve.count, sizeof *knots);
    if (!knots)
        return (struct curve){NULL, 0};
    memcpy(knots, curve.knots, (size_t)curve.count * sizeof *knots);
    return (struct curve){knots, curve.count};
}

void mlo_maker_push(struct term_maker *maker, struct arc arc, struct term term)
{
    struct memory *memory = maker->run->memory;
    size_t needed = maker->count + 1;
    if (maker->error)
        return;
    if (maker->arena ? needed > INT32_MAX ||
                           !mlo_grow(memory, (void *)&maker->terms, &maker->term_room, needed,
                                     sizeof term) ||
                           !mlo_grow(memory, (void *)&maker->cells, &maker->cell_room, needed,
                                     sizeof(struct link))
                     : needed > maker->term_room) {
        lack_room(maker);
        return;
    }
    if (maker->arena)
        maker->cells[maker->count] = (struct link){arc.row, arc.column};
    maker->terms[maker->count++] = term;
    maker->byte_count += sizeof term;
}

/* The number of a member, or what stands for it if the arc shows whether it remains. */
static int settle(const struct model *model, struct arc arc, int k)
{
    if (k < 0)
        return k;
    if (arc.entered < 0 || k == arc.left)
        return ALREADY_DONE;
    if (arc.left == LEFT_START || k == arc.entered)
        return NEVER_DONE;
    const int ends[] = {arc.entered, arc.left};
    for (int i = 0; model->ancestors && i < 2 && ends[i] >= 0; i++) {
        size_t row = (size_t)ends[i] * (size_t)model->words;
        if (bits_has(model->ancestors + row, k))
            return ALREADY_DONE;
        if (bits_has(model->descendants + row, k))
            return NEVER_DONE;
    }
    return k;
}

/* A term on its way: its amounts are in the maker's scratch. */
struct gathered {
    struct term term;
    double magnitude;
    bool whole, has_infinite;
    double deficit; /* all that is negative in it, together */
};

/* An amount outside these forbids the step whenever it is counted. */
struct allowed_amounts {
    double least, most;
};

static const struct allowed_amounts any_finite = {-DBL_MAX, DBL_MAX};

/* An amount this many times what could take a sum off its curve is treated as infinite. In the sum,
 * its rounding error would swamp the others, also for the lists that do not count it. */
#define FAR_OFF_CURVE 1024

static struct allowed_amounts amounts_allowed_by(const struct term *stated)
{
    if (stated->curve.count == 0)
        return any_finite;
    double below = fabs(stated->curve.knots[0].sum) + fabs(stated->base);
    double above = fabs(stated->curve.knots[stated->curve.count - 1].sum) + fabs(stated->base);
    for (int i = 0; i < stated->count; i++) {
        below += stated->amounts[i] < INFINITY ? MAX(stated->amounts[i], 0) : 0;
        above -= MIN(stated->amounts[i], 0);
    }
    return (struct allowed_amounts){-FAR_OFF_CURVE * below, fmin(FAR_OFF_CURVE * above, DBL_MAX)};
}

/* With `infinite`, gathers 1 for each amount that forbids; otherwise the others. */
static struct gathered gather(struct term_maker *maker, struct arc arc, const struct term *stated,
                              struct allowed_amounts allowed, bool infinite)
{
    double base = infinite ? 0 : stated->base;
    struct gathered sum = {{.load = -1, .once_done = stated->once_done, .base = base},
                           fabs(base),
                           is_whole(fabs(base)),
                           false,
                           fmax(-base, 0)};
    int counted = stated->once_done ? ALREADY_DONE : NEVER_DONE;
    for (int i = 0; i < stated->count; i++) {
        bool forbids = stated->amounts[i] > allowed.most || stated->amounts[i] < allowed.least;
        double amount = infinite ? forbids : forbids ? 0 : stated->amounts[i];
        sum.has_infinite |= forbids;
        if (amount == 0)
            continue;
        int k = term_member(stated, i);
        k = settle(maker->model, arc, maker->places ? maker->places[k] : k);
        if (k < 0 && k != counted)
            continue;
        sum.magnitude += fabs(amount);
        sum.whole &= is_whole(fabs(amount));
        sum.deficit += fmax(-amount, 0);
        if (k < 0) {
            sum.term.base += amount;
            continue;
        }
        maker->amounts[k] += amount;
        if (!maker->listed[k])
            maker->members[sum.term.count++] = k;
        maker->listed[k] = true;
    }
    return sum;
}

/* The least sum that the pairs allow, with no amount above `cap`. */
static double least_under_pairs(struct term_maker *maker, struct arc arc, const struct term *term,
                                double cap)
{
    double *amounts = mlo_alloc(maker->run->memory, (size_t)maker->model->size, sizeof *amounts);
    double least = 0, base = term->base;
    for (int i = 0; amounts && i < term->count; i++) {
        double amount = MIN(maker->amounts[maker->members[i]], cap);
        /* What is done counts all but what remains. */
        amounts[maker->members[i]] = term->once_done ? -amount : amount;
        base += term->once_done ? amount : 0;
    }
    if (!amounts ||
        !mlo_least_sum(maker->model, maker->run, amounts, MAX(arc.left, -1), arc.entered, &least))
        maker->error = MEGALO_ERROR_MEMORY;
    mlo_free(maker->run->memory, amounts);
    return base + least;
}

/* An amount far above the deficit is in no negative sum, so its rounding excuses none. */
static void check_sign(struct term_maker *maker, struct arc arc, const struct gathered *sum,
                       const struct term *stated)
{
    const struct term *term = &sum->term;
    double cap = 2 * sum->deficit, least = term->base;
    double magnitude = fmin(sum->magnitude, cap * (stated->count + 2));
    double slack = mlo_grid_for(magnitude, stated->count, sum->whole).slack + stated->slack;
    for (int i = 0; i < term->count; i++)
        least += fmin(maker->amounts[maker->members[i]], 0);
    if (least < -slack && term->count > 0)
        least = least_under_pairs(maker, arc, term, cap);
    if (maker->error || least >= -slack)
        return;
    struct failure failure;
    maker->error = FAIL(&failure, MEGALO_ERROR_COST,
                        "a term of the %s from point %d to point %d can sum to %s; " COST_RULE,
                        arc.left == LEFT_UNKNOWN && arc.entered >= 0 ? "job" : "move", arc.from,
                        arc.to, mlo_number(least).text);
    mlo_run_fail(maker->run, maker->error, &failure);
}

static void check_precision(struct term_maker *maker, struct arc arc, int count, struct grid grid)
{
    for (int i = 0; i < count && !maker->error; i++) {
        double amount = maker->amounts[maker->members[i]];
        if (!grid_blurs(grid, amount))
            continue;
        struct failure failure;
        maker->error = FAIL(&failure, MEGALO_ERROR_LIMIT,
                            "in a term from point %d to point %d the amount %s is too small beside "
                            "the others: " BLUR_RULE,
                            arc.from, arc.to, mlo_number(amount).text);
        mlo_run_fail(maker->run, maker->error, &failure);
    }
}

/* Moves the amounts out of the scratch. */
static void keep_amounts(struct term_maker *maker, struct term *term, struct grid grid)
{
    int count = term->count, size = maker->model->size;
    bool dense = 2 * count > size;
    term->count = dense ? size : count;
    double *amounts = take_lasting(maker, (size_t)term->count, sizeof *amounts);
    int *members = dense ? NULL : take_lasting(maker, (size_t)count, sizeof *members);
    if (!dense)
        mlo_sort_ints(maker->members, (size_t)count);
    for (int i = 0; i < term->count; i++) {
        int k = dense ? i : maker->members[i];
        if (amounts)
            amounts[i] = on_grid(grid, maker->amounts[k]);
        if (members)
            members[i] = k;
        maker->amounts[k] = 0;
        maker->listed[k] = false;
    }
    term->members = members;
    term->amounts = amounts;
}

/* Makes a term that cannot vary a bare constant. False if that is zero. */
static bool simplify(struct term *term)
{
    if (term->count > 0)
        return true;
    *term = (struct term){.load = -1, .base = term_cost(term, term->base)};
    return term->base > 0;
}

static void keep(struct term_maker *maker, struct arc arc, struct term term, struct grid grid)
{
    keep_amounts(maker, &term, grid);
    term.base = on_grid(grid, term.base);
    if (simplify(&term))
        mlo_maker_push(maker, arc, term);
}

void mlo_maker_add(struct term_maker *maker, struct arc arc, const struct term *stated)
{
    static const struct knot only_zero = {0, 0};
    const struct grid as_it_is = {0, 0};
    if (maker->error)
        return;
    struct allowed_amounts allowed = amounts_allowed_by(stated);
    struct gathered sum = gather(maker, arc, stated, allowed, false);
    struct grid grid = mlo_grid_for(sum.magnitude, stated->count, sum.whole);
    sum.term.curve = stated->curve;
    sum.term.slack = grid.slack;
    if (stated->curve.count == 0 && sum.deficit > 0)
        check_sign(maker, arc, &sum, stated);
    if (stated->curve.count > 0)
        check_precision(maker, arc, sum.term.count, grid);
    /* A plain sum keeps its small amounts exact, however large the others are. */
    keep(maker, arc, sum.term, stated->curve.count > 0 ? grid : as_it_is);
    if (sum.has_infinite) {
        sum = gather(maker, arc, stated, allowed, true);
        sum.term.curve = (struct curve){&only_zero, 1};
        keep(maker, arc, sum.term, as_it_is);
    }
}

void mlo_maker_copy(struct term_maker *maker, struct arc arc, struct terms terms, bool copy_curves)
{
    for (int t = 0; t < terms.count && !maker->error; t++) {
        const struct term *old = &terms.items[t];
        struct term term = old->load >= 0 ? *old : gather(maker, arc, old, any_finite, false).term;
        term.curve = copy_curves ? mlo_maker_keep_curve(maker, old->curve) : old->curve;
        term.slack = old->slack;
        if (old->load >= 0)
            mlo_maker_push(maker, arc, term);
        else
            keep(maker, arc, term, (struct grid){0, 0});
    }
}

/* A stable counting sort of `order` into `sorted`, by row or by column. Leaves in `first` where
 * each begins. */
static void sort_by(const struct term_maker *maker, bool by_row, int keys, const int *order,
                    int *sorted, int *first)
{
    int count = (int)maker->count;
    memset(first, 0, ((size_t)keys + 1) * sizeof *first);
    for (int t = 0; t < count; t++)
        first[by_row ? maker->cells[t].from : maker->cells[t].to]++;
    for (int key = 0; key < keys; key++)
        first[key + 1] += first[key];
    for (int i = count - 1; i >= 0; i--) {
        int t = order ? order[i] : i;
        sorted[--first[by_row ? maker->cells[t].from : maker->cells[t].to]] = t;
    }
}

static void fill_table(const struct term_maker *maker, int rows, int columns,
                       struct term_table *table, struct arena *scratch)
{
    size_t count = maker->count;
    double cells = (double)rows * columns;
    bool by_cell = cells <= SMALL_INDEX + CELLS_PER_TERM * (double)count;
    int *order = mlo_take_raw(scratch, 2 * count, sizeof *order);
    int *starts = mlo_take_raw(scratch, (size_t)MAX(rows, columns) + 1, sizeof *starts);
    struct term *terms = mlo_take_raw(maker->arena, count, sizeof *terms);
    int *first = mlo_take(maker->arena, (size_t)(by_cell ? cells : rows) + 1, sizeof *first);
    int *column_of = by_cell ? NULL : mlo_take_raw(maker->arena, count, sizeof *column_of);
    maker->arena->failed |= scratch->failed;
    if (maker->arena->failed)
        return;
    sort_by(maker, false, columns, NULL, order + count, starts);
    sort_by(maker, true, rows, order + count, order, by_cell ? starts : first);
    for (size_t i = 0; i < count; i++) {
        struct link cell = maker->cells[order[i]];
        terms[i] = maker->terms[order[i]];
        if (column_of)
            column_of[i] = cell.to;
        else
            first[(size_t)cell.from * (size_t)columns + (size_t)cell.to + 1]++;
    }
    for (size_t cell = 0; by_cell && cell < (size_t)cells; cell++)
        first[cell + 1] += first[cell];
    *table = (struct term_table){terms, (int)count, first, column_of, (size_t)columns};
}

void mlo_maker_finish(struct term_maker *maker, int rows, int columns, struct term_table *table)
{
    struct arena scratch = arena_on(maker->run->memory);
    if (!maker->error && maker->count > 0)
        fill_table(maker, rows, columns, table, &scratch);
    if (!maker->error && maker->arena->failed)
        maker->error = MEGALO_ERROR_MEMORY;
    mlo_arena_release(&scratch);
    mlo_maker_clear(maker);
}

void mlo_maker_clear(struct term_maker *maker)
{
    mlo_free(maker->run->memory, maker->terms);
    mlo_free(maker->run->memory, maker->cells);
    maker->terms = NULL;
    maker->cells = NULL;
    maker->count = maker->term_room = maker->cell_room = maker->free_count = maker->byte_count = 0;
}
