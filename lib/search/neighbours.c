#include "search/neighbours.h"

#include "base/assignment.h"
#include "base/random.h"

#include <string.h>

enum {
    SQUARE_LIMIT = 1500, /* All pairs are held at once while they take under 30 MB, */
    SPREAD_LIMIT = 600,  /* and lists are spread while that takes a few hundredths of a second. */
    MOST_PASSES = 100,   /* Over the matrix, for an assignment. An ordinary one needs far fewer. */
    SAMPLES = 64,        /* Moves asked from each megalopolis without a table: four lists' worth. */
    TRIANGLES = 1000,    /* Enough to tell 5% of short cuts from none. */
};

/* Distances from an exit to a megalopolis that are worked out in a few hundredths of a second. */
#define XY_PAIRS 5e6
#define IMPOSSIBLE 1e38F
/* A listed neighbour hides those to which it is this much closer, as they lie behind it. */
#define HIDING 0.8F
/* A detour is a short cut if it costs less than this part, which rounding cannot explain. */
#define SHORT_CUT 0.9
/* The two ways of a move are priced under different lists, which alone may part them this much. */
#define UNEVEN_STAND_INS 1.5F

/* The square has a row and a column for each megalopolis. Its last row is the head and its last
 * column the tail. */
struct square {
    float *floors;
    int count;
};

static float *cell(const struct square *square, int row, int column)
{
    return &square->floors[(size_t)row * (size_t)square->count + (size_t)column];
}

static double least_move(const struct search_tables *tables, int exit, int b)
{
    const struct model *model = tables->model;
    double least = tables->penalty;
    if (b == model->size) {
        for (int start = 0; start < (model->finish_stride ? model->start_count : 1); start++)
            least = MIN(least, model_finish(model, start, exit));
        return least;
    }
    if (tables->into)
        return floor_into(tables, exit, b);
    int end = tables->table ? model->first_entry[b + 1] : model->first_entry[b] + 1;
    for (int e = model->first_entry[b]; e < end; e++) {
        double cost = search_move(tables, exit, e);
        least = MIN(least, cost);
    }
    return least;
}

/* From the exit of a that is nearest to the middle of b, to the nearest entry of b. */
static double near_move(const struct search_tables *tables, int a, int b)
{
    const struct model *model = tables->model;
    const struct xy_box *box = &tables->boxes[b];
    struct xy middle = {(box->low.x + box->high.x) / 2, (box->low.y + box->high.y) / 2};
    int end = a == model->size ? model->exit_count : model->first_exit[a + 1];
    int exit = model->first_exit[a];
    double least = INFINITY;
    for (int x = exit; x < end; x++) {
        double distance = squared_distance(tables->exit_xy[x], middle);
        exit = distance < least ? x : exit;
        least = MIN(least, distance);
    }
    least = INFINITY;
    for (int e = model->first_entry[b]; e < model->first_entry[b + 1]; e++) {
        double distance = squared_distance(tables->exit_xy[exit], tables->entry_xy[e]);
        least = MIN(least, distance);
    }
    return sqrt(least);
}

/* Without a table or coordinates, one move stands for all between the two. */
static float floor_between(const struct search_tables *tables, int a, int b)
{
    const struct model *model = tables->model;
    if (!mlo_may_follow(model, a, b))
        return IMPOSSIBLE;
    if (tables->boxes && b < model->size)
        return MIN(narrow(near_move(tables, a, b)), IMPOSSIBLE / 2);
    int end = a == model->size ? model->exit_count : model->first_exit[a + 1];
    double least = tables->penalty;
    for (int x = model->first_exit[a]; x < (tables->table ? end : model->first_exit[a] + 1); x++) {
        double cost = least_move(tables, x, b);
        least = MIN(least, cost);
    }
    return least < 0.99 * tables->penalty ? narrow(least) : IMPOSSIBLE;
}

static void link_pair(struct search_tables *tables, int a, int b, float floor)
{
    int to = b == tables->size ? tables->tail : b;
    neighbours_add(tables->after + (size_t)a * NEIGHBOURS, to, floor);
    neighbours_add(tables->before + (size_t)to * NEIGHBOURS, a, floor);
}

static int64_t row_work(const struct search_tables *tables)
{
    return 10 * (int64_t)tables->size + tables->model->exit_count;
}

static void link_rows(struct search_tables *tables)
{
    struct random random = {0};
    int count = tables->size + 1;
    int asked = tables->table ? count : MIN(count, SAMPLES);
    for (int a = 0; a < count; a++) {
        /* Half of a sample is close in number, as callers tend to list things in some order. */
        int stride = (count - asked / 2) / (asked - asked / 2);
        int b = a + count - asked / 4;
        for (int i = 0; i < asked; i++) {
            int other = (b + (i < asked / 2 ? 0 : random_below(&random, stride))) % count;
            float floor = floor_between(tables, a, other);
            if (floor < IMPOSSIBLE)
                link_pair(tables, a, other, floor);
            b += i < asked / 2 ? 1 : stride;
        }
        if (mlo_run_poll(tables->run, 0, tables->table ? row_work(tables) : 2000))
            return;
    }
}

/* Whether a move's cost says little about that of the way back. */
static bool is_asymmetric(const struct square *square, float factor)
{
    int pairs = 0;
    int uneven = 0;
    for (int a = 0; a + 1 < square->count; a++) {
        for (int b = 0; b < a; b++) {
            float there = *cell(square, a, b);
            float back = *cell(square, b, a);
            pairs += MAX(there, back) < IMPOSSIBLE;
            uneven += MAX(there, back) < IMPOSSIBLE && MAX(there, back) > factor * MIN(there, back);
        }
    }
    return uneven > pairs / 4;
}

/* Whether a detour is often cheaper than the direct move. */
static bool has_short_cuts(const struct search_tables *tables)
{
    const struct model *model = tables->model;
    struct random random = {0};
    int short_cuts = 0;
    for (int i = 0; i < TRIANGLES; i++) {
        int exit = random_below(&random, model->exit_count);
        int entry = random_below(&random, model->entry_count);
        const struct job *via = &model->jobs[random_below(&random, model->job_count)];
        double direct = search_move(tables, exit, entry);
        double detour =
            search_move(tables, exit, via->entry) + search_move(tables, via->exit, entry);
        short_cuts += direct < tables->penalty && detour < SHORT_CUT * direct;
    }
    return short_cuts > TRIANGLES / 20;
}

/* The duals are feasible after any number of rows, so a hard matrix may be left half done. */
static void find_duals(struct search_tables *tables, struct assigner *assigner, int *columns)
{
    struct assignment assignment = {columns, tables->arriving, NULL};
    int64_t allowance = (int64_t)MOST_PASSES * assigner->count * assigner->count;
    int done = 0;
    for (int row = 0; row < assigner->count; row++)
        columns[row] = UNASSIGNED;
    while (done < assigner->count && allowance > 0 && mlo_assign(assigner, &assignment, done)) {
        done++;
        allowance -= assigner->work;
        if (mlo_run_poll(tables->run, 0, assigner->work))
            break;
    }
    for (int row = 0; row < done; row++)
        tables->leaving[row] =
            assigner->costs[(size_t)row * assigner->stride + (size_t)columns[row]] -
            tables->arriving[columns[row]];
    tables->arriving[tables->tail] = tables->arriving[tables->size];
}

/* On asymmetric costs a good route uses moves that are cheap once the duals of the assignment
 * problem are taken off, which are often not the cheapest ones. */
static megalo_error reduce(struct search_tables *tables, const struct square *square)
{
    struct arena arena = arena_on(tables->run->memory);
    size_t count = (size_t)square->count;
    double *capped = mlo_take_raw(&arena, count * count, sizeof *capped);
    int *columns = mlo_take_raw(&arena, count, sizeof *columns);
    struct assigner assigner;
    mlo_assigner_init(&assigner, capped, square->count, count, &arena);
    bool failed = arena.failed;
    if (!failed) {
        /* The duals of a forced impossible move would drown all the others. */
        for (size_t i = 0; i < count * count; i++)
            capped[i] = MIN(square->floors[i], narrow(tables->penalty));
        find_duals(tables, &assigner, columns);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

static void link_square(struct search_tables *tables, const struct square *square)
{
    for (int a = 0; a < square->count && !mlo_run_poll(tables->run, 0, row_work(tables)); a++) {
        /* Each row starts elsewhere, so that ties do not favour the same few. */
        for (int i = 1; i <= square->count; i++) {
            int b = a + i < square->count ? a + i : a + i - square->count;
            double floor = *cell(square, a, b);
            if (floor >= IMPOSSIBLE)
                continue;

            link_pair(tables, a, b, narrow(floor - tables->leaving[a] - tables->arriving[b]));
        }
    }
}

static float nearness(const struct square *square, int a, int b)
{
    return MIN(*cell(square, a, b), *cell(square, b, a));
}

/* In a tight group the nearest are all of that group, which hides every way out of it. So the far
 * half of a list goes first to those that no listed one is closer to. */
static void spread_list(const struct search_tables *tables, const struct square *square, int j,
                        bool after, bool *hidden)
{
    struct neighbour *list = (after ? tables->after : tables->before) + (size_t)j * NEIGHBOURS;
    memset(hidden, 0, (size_t)tables->size * sizeof *hidden);
    int kept = NEIGHBOURS;
    for (int i = 0, last = list[0].index; last != NOBODY && kept > NEIGHBOURS / 2; i++) {
        struct neighbour best = {NOBODY, IMPOSSIBLE};
        for (int b = 0; b < tables->size; b++) {
            float floor = after ? *cell(square, j, b) : *cell(square, b, j);
            hidden[b] |=
                last < tables->size && (b == last || nearness(square, last, b) < HIDING * floor);
            if (!hidden[b] && floor < best.floor)
                best = (struct neighbour){b, floor};
        }
        bool listed = false;
        for (int k = 0; k < NEIGHBOURS; k++)
            listed |= list[k].index == best.index;
        if (best.index != NOBODY && !listed) {
            kept--;
            memmove(list + kept, list + kept + 1, (size_t)(NEIGHBOURS - 1 - kept) * sizeof *list);
            list[NEIGHBOURS - 1] = best;
        }
        last = i < NEIGHBOURS ? best.index : NOBODY;
    }
}

static void spread_lists(const struct search_tables *tables, const struct square *square)
{
    bool hidden[SPREAD_LIMIT];
    for (int j = 0; j < tables->size && !mlo_run_poll(tables->run, 0, 60 * tables->size); j++) {
        spread_list(tables, square, j, true, hidden);
        spread_list(tables, square, j, false, hidden);
    }
}

static megalo_error link_all_pairs(struct search_tables *tables)
{
    struct square square = {.count = tables->size + 1};
    square.floors = mlo_alloc_raw(tables->run->memory, (size_t)square.count * (size_t)square.count,
                                  sizeof(float));
    if (!square.floors)
        return MEGALO_ERROR_MEMORY;
    for (int a = 0; a < square.count && !mlo_run_poll(tables->run, 0, row_work(tables)); a++)
        for (int b = 0; b < square.count; b++)
            *cell(&square, a, b) = floor_between(tables, a, b);
    megalo_error error = MEGALO_OK;
    if (!run_stopped(tables->run)) {
        tables->irregular = tables->stand_ins
                                ? is_asymmetric(&square, UNEVEN_STAND_INS)
                                : !tables->model->coordinates &&
                                      (is_asymmetric(&square, 1) || has_short_cuts(tables));
        error = tables->irregular ? reduce(tables, &square) : MEGALO_OK;
        link_square(tables, &square);
        if (!tables->irregular && tables->size <= SPREAD_LIMIT)
            spread_lists(tables, &square);
    }
    mlo_free(tables->run->memory, square.floors);
    return error;
}

static struct neighbour *empty_lists(struct search_tables *tables)
{
    size_t count = ((size_t)tables->size + 2) * NEIGHBOURS;
    struct neighbour *lists = mlo_take_raw(&tables->arena, count, sizeof *lists);
    for (size_t i = 0; lists && i < count; i++) {
        lists[i] = (struct neighbour){NOBODY, INFINITY};
        if (i % 262144 == 0 && mlo_run_poll(tables->run, 0, 0))
            break;
    }
    return lists;
}

megalo_error mlo_neighbours_build(struct search_tables *tables, const struct hilbert *hilbert)
{
    bool few_xy = tables->boxes && (double)tables->size * tables->model->exit_count <= XY_PAIRS;
    bool square = tables->size <= SQUARE_LIMIT && (tables->table || few_xy);
    bool in_space = !square && hilbert->count > 0;
    tables->leaving = mlo_take(&tables->arena, (size_t)tables->size + 2, sizeof(double));
    tables->arriving = mlo_take(&tables->arena, (size_t)tables->size + 2, sizeof(double));
    tables->after = empty_lists(tables);
    tables->before = in_space ? tables->after : empty_lists(tables);
    if (tables->arena.failed)
        return MEGALO_ERROR_MEMORY;
    if (run_stopped(tables->run))
        return MEGALO_OK;
    if (square)
        return link_all_pairs(tables);
    if (in_space)
        return mlo_neighbours_in_space(tables, hilbert);
    link_rows(tables);
    return MEGALO_OK;
}
