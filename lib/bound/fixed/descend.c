/* Solves the program roughly, by primal-dual hybrid gradient steps with reflection and Halpern's
 * pull towards the point of departure. Each call is one restart of that method.
 *
 * Costs and duals are in units of the scale here. The rows are the states' balances, then the
 * visits, the cuts and the combs. Columns with the same move lie in the same of those later rows,
 * so these are listed once for the move. Each worker steps the flows of some moves, and then the
 * duals of some rows. */
#include "bound/fixed/program.h"

#include <string.h>

enum {
    PATIENCE = 3,              /* Descents that an unused column outlives. */
    WORK_FOR_A_THREAD = 40000, /* In a step. Less takes no longer than sharing the sums. */
    MOST_WORKERS = 4           /* Each has sums of its own, which must be added up. */
};

#define REACH 1.5      /* The most that a multiplier moves in one descent. */
#define IDLE_SHARE 0.3 /* The say of a column without flow. */
#define FULL_SAY 0.25  /* The flow that adds a whole say to that. */
#define UNUSED 1e-6    /* A flow that has all but died away. */

/* The weight that suits one descent is a rough guide to the next, so only a part of it is taken. */
#define WEIGHT_CHANGE 0.3
#define HEAVIEST 60 /* Beyond this the flows hardly move. */

/* The pace changes gently, since a descent that overshoots takes several to mend. */
#define QUICKER 1.2
#define SLOWER 0.8
#define QUICKEST 1e6
#define RUNS_ON 0.9 /* The part of its reach at which a multiplier counts as held back. */

/* A flow or a dual value. */
struct variable {
    double now, anchor;
    double next; /* The result of the last plain step. */
    double step;
};

struct column_rows {
    int tail, head, move;
    double cost;
};

/* One worker's moves, and their columns. */
struct part {
    _Alignas(64) int first_move, end_move, first_column, end_column;
    double *sums;            /* By row: the flow of those columns through it. */
    int *first_item, *items; /* By row from the first visit: those moves that lie in it. */
};

struct descent {
    struct program *program;
    struct relaxation *relaxation;
    int *row_of; /* By state, counted from 1. */
    int first_visit, first_cut, first_comb, row_count;
    struct column_rows *arcs;
    struct variable *flows, *duals;
    double *prices; /* By row: duals[].now again. */
    double *move_prices, *move_sums;
    int *first_row, *rows; /* By move. */
    int workers;
    struct part parts[MOST_WORKERS];
    double barrier; /* For each column. */
    double pull;    /* Of the step in hand, towards the anchors. */
};

static int node_row(struct descent *descent, int state)
{
    if (descent->row_of[state] == 0)
        descent->row_of[state] = ++descent->first_visit;
    return descent->row_of[state] - 1;
}

/* The columns are sorted, so the moves from one exit are made together. */
static void list_arcs(struct descent *descent, int *last_move)
{
    struct program *program = descent->program;
    const struct network *network = &descent->relaxation->network;
    program->move_count = 0;
    for (int c = 0; c < program->column_count; c++) {
        const struct column *column = &program->columns[c];
        int *move = &last_move[column->head_exit];
        if (*move == 0 || program->moves[*move - 1].tail != column->tail_exit) {
            program->moves[program->move_count++] =
                (struct move_flow){column->tail_exit, column->head_exit, 0};
            *move = program->move_count;
        }
        int tail = node_row(descent, column->tail);
        int head = node_row(descent, column->head);
        descent->arcs[c] =
            (struct column_rows){tail, head, *move - 1, column->cost / network->scale};
    }
    descent->first_cut = descent->first_visit + network->size + 1;
    descent->first_comb = descent->first_cut + descent->relaxation->cuts.count;
    descent->row_count = descent->first_comb + descent->relaxation->combs.count;
}

/* Writes the rows of a move unless `rows` is NULL, and counts them. */
static int move_rows(const struct descent *descent, const struct move_flow *move, int *rows)
{
    const struct cuts *cuts = &descent->relaxation->cuts;
    const uint64_t *with_tail = cuts_row(cuts, cuts->with_tail, move->tail);
    const uint64_t *with_head = cuts_row(cuts, cuts->with_head, move->head);
    int count = 1;
    if (rows)
        rows[0] = descent->first_visit + descent->relaxation->network.owner[move->head];
    for (int w = 0; w < cuts->words; w++)
        for (uint64_t rest = with_tail[w] & with_head[w]; rest; rest &= rest - 1, count++)
            if (rows)
                rows[count] = descent->first_cut + 64 * w + lowest_bit(rest);
    /* A row that it counts twice in is listed twice. */
    const struct combs *combs = &descent->relaxation->combs;
    for (int c = 0; c < combs->count; c++) {
        const struct comb_part *parts = combs->items[c].parts;
        for (int k = comb_entries(parts[move->tail], parts[move->head]); k > 0; k--, count++)
            if (rows)
                rows[count] = descent->first_comb + c;
    }
    return count;
}

static void index_rows(struct descent *descent, struct arena *arena)
{
    const struct program *program = descent->program;
    int *first = descent->first_row;
    for (int l = 0; l < program->move_count; l++)
        first[l + 1] = first[l] + move_rows(descent, &program->moves[l], NULL);
    descent->rows = mlo_take_raw(arena, (size_t)first[program->move_count], sizeof(int));
    descent->duals = mlo_take(arena, (size_t)descent->row_count, sizeof(struct variable));
    descent->prices = mlo_take(arena, (size_t)descent->row_count, sizeof(double));
    for (int l = 0; l < program->move_count && !arena->failed; l++)
        move_rows(descent, &program->moves[l], descent->rows + first[l]);
}

static void index_part(const struct descent *descent, struct part *part, struct arena *arena)
{
    const int *first = descent->first_row;
    int row_count = descent->row_count - descent->first_visit;
    part->sums = mlo_take(arena, (size_t)descent->row_count, sizeof(double));
    part->first_item = mlo_take(arena, (size_t)row_count + 2, sizeof(int));
    part->items =
        mlo_take_raw(arena, (size_t)(first[part->end_move] - first[part->first_move]), sizeof(int));
    if (arena->failed)
        return;
    for (int i = first[part->first_move]; i < first[part->end_move]; i++)
        part->first_item[descent->rows[i] - descent->first_visit + 2]++;
    for (int r = 0; r < row_count; r++)
        part->first_item[r + 2] += part->first_item[r + 1];
    for (int l = part->first_move; l < part->end_move; l++)
        for (int i = first[l]; i < first[l + 1]; i++)
            part->items[part->first_item[descent->rows[i] - descent->first_visit + 1]++] = l;
}

/* Of a step, for the first so many columns and moves. */
static int64_t work_before(const struct descent *descent, int column, int move)
{
    return 3 * (int64_t)column + descent->first_row[move] + move;
}

/* Parts end where the tail changes its exit, so that no move is in two. */
static void divide(struct descent *descent, struct arena *arena)
{
    const struct program *program = descent->program;
    const struct column *columns = program->columns;
    int64_t work = work_before(descent, program->column_count, program->move_count);
    int most = MIN(descent->relaxation->network.run->workers, MOST_WORKERS);
    descent->workers = (int)MIN(most, 1 + work / WORK_FOR_A_THREAD);
    for (int w = 0, c = 0, move = 0; w < descent->workers; w++) {
        struct part *part = &descent->parts[w];
        *part = (struct part){.first_column = c, .first_move = move};
        for (; c < program->column_count; c++) {
            if ((c == 0 || columns[c].tail_exit != columns[c - 1].tail_exit) &&
                work_before(descent, c, move) >= work * (w + 1) / descent->workers)
                break;
            move = MAX(move, descent->arcs[c].move + 1);
        }
        part->end_column = c;
        part->end_move = move;
        index_part(descent, part, arena);
    }
}

static double *dual_home(const struct descent *descent, int row)
{
    if (row < descent->first_cut)
        return &descent->relaxation->visits[row - descent->first_visit];
    if (row < descent->first_comb)
        return &descent->relaxation->cuts.items[row - descent->first_cut].multiplier;
    return &descent->relaxation->combs.items[row - descent->first_comb].multiplier;
}

/* The flow that a row from the first visit on asks for. */
static int demand(const struct descent *descent, int row)
{
    return row < descent->first_comb
               ? 1
               : descent->relaxation->combs.items[row - descent->first_comb].entries;
}

/* Steps after Pock and Chambolle, with less say for the columns that have no flow. */
static void load(struct descent *descent)
{
    const struct program *program = descent->program;
    double scale = descent->relaxation->network.scale;
    double weight = program->weight * program->pace;
    struct variable *duals = descent->duals;
    for (int c = 0; c < program->column_count; c++) {
        const struct column *column = &program->columns[c];
        const struct column_rows *arc = &descent->arcs[c];
        const int *first = &descent->first_row[arc->move];
        double share = MIN(1, IDLE_SHARE + column->flow / FULL_SAY);
        double step = share / (2 + first[1] - first[0]) / weight;
        descent->flows[c] = (struct variable){column->flow, column->flow, column->flow, step};
        duals[arc->tail].now = program->potentials[column->tail] / scale;
        duals[arc->head].now = program->potentials[column->head] / scale;
        duals[arc->tail].step += share;
        duals[arc->head].step += share;
        for (int i = first[0]; i < first[1]; i++)
            duals[descent->rows[i]].step += share;
    }
    for (int r = 0; r < descent->row_count; r++) {
        if (r >= descent->first_visit)
            duals[r].now = *dual_home(descent, r) / scale;
        duals[r].anchor = duals[r].next = descent->prices[r] = duals[r].now;
        duals[r].step = weight / MAX(duals[r].step, 1);
    }
}

static double sum_of(const double *values, const int *indices, const int *end)
{
    double even = 0;
    double odd = 0;
    for (; indices + 1 < end; indices += 2) {
        even += values[indices[0]];
        odd += values[indices[1]];
    }
    return even + odd + (indices < end ? values[*indices] : 0);
}

/* Without a branch, which could not be predicted. */
static double positive_part(double value)
{
    return 0.5 * (value + fabs(value));
}

static void step_flows(void *context, int worker)
{
    const struct descent *descent = context;
    const struct part part = descent->parts[worker];
    const double *prices = descent->prices;
    double pull = descent->pull, barrier = descent->barrier;
    memset(part.sums, 0, (size_t)descent->first_visit * sizeof(double));
    for (int l = part.first_move; l < part.end_move; l++) {
        descent->move_prices[l] = sum_of(prices, descent->rows + descent->first_row[l],
                                         descent->rows + descent->first_row[l + 1]);
        descent->move_sums[l] = 0;
    }
    for (int c = part.first_column; c < part.end_column; c++) {
        const struct column_rows arc = descent->arcs[c];
        struct variable *flow = &descent->flows[c];
        double reduced =
            arc.cost - descent->move_prices[arc.move] - prices[arc.tail] + prices[arc.head];
        double aim = flow->now - flow->step * reduced;
        flow->next = barrier > 0 ? 0.5 * (aim + sqrt(aim * aim + 4 * flow->step * barrier))
                                 : positive_part(aim);
        double reflected = 2 * flow->next - flow->now;
        flow->now = reflected + pull * (flow->anchor - reflected);
        part.sums[arc.tail] += reflected;
        part.sums[arc.head] -= reflected;
        descent->move_sums[arc.move] += reflected;
    }
    for (int r = descent->first_visit; r < descent->row_count; r++) {
        const int *first = &part.first_item[r - descent->first_visit];
        part.sums[r] = sum_of(descent->move_sums, part.items + first[0], part.items + first[1]);
    }
}

static void step_duals(void *context, int worker)
{
    const struct descent *descent = context;
    double reach = REACH * descent->program->pace, pull = descent->pull;
    int end = (int)((int64_t)descent->row_count * (worker + 1) / descent->workers);
    for (int r = (int)((int64_t)descent->row_count * worker / descent->workers); r < end; r++) {
        struct variable *dual = &descent->duals[r];
        double sum = r >= descent->first_visit ? -demand(descent, r) : 0;
        for (int w = 0; w < descent->workers; w++)
            sum += descent->parts[w].sums[r];
        dual->next = dual->now - dual->step * sum;
        if (r >= descent->first_visit)
            dual->next = MIN(MAX(dual->next, dual->anchor - reach), dual->anchor + reach);
        if (r >= descent->first_cut)
            dual->next = positive_part(dual->next);
        double reflected = 2 * dual->next - dual->now;
        descent->prices[r] = dual->now = reflected + pull * (dual->anchor - reflected);
    }
}

static void store(struct descent *descent)
{
    struct program *program = descent->program;
    struct relaxation *relaxation = descent->relaxation;
    const struct network *network = &relaxation->network;
    double *entered = descent->parts[0].sums + descent->first_visit;
    int kept = 0;
    memset(entered, 0, ((size_t)network->size + 1) * sizeof *entered);
    for (int c = 0; c < program->column_count; c++) {
        struct column column = program->columns[c];
        const struct column_rows *arc = &descent->arcs[c];
        double tail = descent->duals[arc->tail].next;
        double head = descent->duals[arc->head].next;
        column.flow = descent->flows[c].next;
        column.idle = column.flow > UNUSED ? 0 : column.idle + 1;
        program->potentials[column.tail] = tail * network->scale;
        program->potentials[column.head] = head * network->scale;
        program->moves[arc->move].flow += column.flow;
        entered[network->owner[column.head_exit]] += column.flow;
        if (column.idle <= PATIENCE)
            program->columns[kept++] = column;
    }
    program->column_count = kept;
    for (int x = network->first_start; x < network->exits && network->model->finish_stride; x++)
        relaxation->starts[x - network->first_start] = program->potentials[x];
    program->value = 0;
    program->error = 0;
    for (int r = descent->first_visit; r < descent->row_count; r++) {
        *dual_home(descent, r) = descent->duals[r].next * network->scale;
        program->value += demand(descent, r) * *dual_home(descent, r);
        if (r < descent->first_cut)
            program->error += fabs(entered[r - descent->first_visit] - 1) / (network->size + 1);
    }
}

/* A few costs far above the scale would take many descents to be priced. The sign of them is a
 * multiplier that runs on although the flow has settled. */
static void set_pace(const struct descent *descent)
{
    struct program *program = descent->program;
    double furthest = 0;
    for (int r = descent->first_visit; r < descent->row_count; r++)
        furthest = MAX(furthest, fabs(descent->duals[r].next - descent->duals[r].anchor));
    bool runs_on = furthest > RUNS_ON * REACH * program->pace && program->error < SETTLED_ERROR;
    program->pace =
        runs_on ? MIN(program->pace * QUICKER, QUICKEST) : MAX(program->pace * SLOWER, 1);
}

/* The distance that some variables have gone, squared, in units of their steps. */
static double way_gone(const struct variable *variables, int count)
{
    double sum = 0;
    for (const struct variable *v = variables; v < variables + count; v++)
        sum += (v->next - v->anchor) * (v->next - v->anchor) / v->step;
    return sum;
}

/* The method is fastest when flows and duals have equally far to go. Memories and landmarks spread
 * the flow thinly over many states, and the duals then need far longer steps. */
static void set_weight(const struct descent *descent)
{
    struct program *program = descent->program;
    double flows = way_gone(descent->flows, program->column_count);
    double duals = way_gone(descent->duals, descent->row_count);
    double change = program->error < SETTLED_ERROR && flows > 0 ? sqrt(duals / flows) : 0.5;
    program->weight = fmin(fmax(program->weight * pow(change, WEIGHT_CHANGE), LIGHTEST), HEAVIEST);
}

megalo_error mlo_program_descend(struct program *program, int iterations, double slack)
{
    struct relaxation *relaxation = program->relaxation;
    struct run *run = relaxation->network.run;
    size_t count = (size_t)program->column_count;
    if (mlo_program_sort(program) || !mlo_grow(run->memory, &program->moves, &program->move_room,
                                               count + 1, sizeof(struct move_flow)))
        return MEGALO_ERROR_MEMORY;
    struct arena arena = arena_on(run->memory);
    struct descent descent = {.program = program,
                              .relaxation = relaxation,
                              .barrier = slack / relaxation->network.scale / (double)(count + 1)};
    int *last_move = mlo_take(&arena, (size_t)relaxation->network.exits, sizeof(int));
    descent.row_of = mlo_take(&arena, (size_t)relaxation->states.count, sizeof(int));
    descent.arcs = mlo_take(&arena, count, sizeof(struct column_rows));
    descent.flows = mlo_take(&arena, count, sizeof(struct variable));
    descent.move_prices = mlo_take(&arena, count, sizeof(double));
    descent.move_sums = mlo_take(&arena, count, sizeof(double));
    descent.first_row = mlo_take(&arena, count + 1, sizeof(int));
    if (!arena.failed) {
        list_arcs(&descent, last_move);
        index_rows(&descent, &arena);
    }
    if (!arena.failed)
        divide(&descent, &arena);
    bool failed = arena.failed;
    if (!failed) {
        int64_t work =
            work_before(&descent, program->column_count, program->move_count) + descent.row_count;
        load(&descent);
        for (int k = 0; k < iterations && !mlo_run_checkpoint(run, work); k++) {
            descent.pull = 1.0 / (k + 2);
            mlo_run_parallel(run, descent.workers, step_flows, &descent);
            mlo_run_parallel(run, descent.workers, step_duals, &descent);
        }
        set_weight(&descent);
        store(&descent);
        set_pace(&descent);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
