/* Solves the program roughly, by primal-dual hybrid gradient steps with reflection and Halpern's
 * pull towards the point of departure. Each call is one restart of that method.
 *
 * Costs and duals are in units of the scale here. The rows are the states' balances, then the
 * visits, the cuts and the combs. Columns with the same move lie in the same of those later rows,
 * so these are listed once for the move. */
#include "bound/fixed/program.h"

#include <string.h>

enum { PATIENCE = 3 }; /* Descents that an unused column outlives. */

#define WEIGHT 1.5     /* How far the duals step for each step of the flows. */
#define REACH 1.5      /* The most that a multiplier moves in one descent. */
#define IDLE_SHARE 0.3 /* The say of a column without flow. */
#define FULL_SAY 0.25  /* The flow that adds a whole say to that. */
#define UNUSED 1e-6    /* A flow that has all but died away. */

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

struct descent {
    struct program *program;
    struct relaxation *relaxation;
    int *row_of; /* By state, counted from 1. */
    int first_visit, first_cut, first_comb, row_count;
    struct column_rows *arcs;
    struct variable *flows, *duals;
    double *prices, *sums; /* By row: duals[].now again, and the flow through it. */
    double *move_prices, *move_sums;
    int *first_row, *rows;   /* By move. */
    int *first_move, *moves; /* By row from the first visit. */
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
    int count = first[program->move_count];
    int row_count = descent->row_count - descent->first_visit;
    descent->rows = mlo_take_raw(arena, (size_t)count, sizeof(int));
    descent->moves = mlo_take_raw(arena, (size_t)count, sizeof(int));
    descent->first_move = mlo_take(arena, (size_t)row_count + 2, sizeof(int));
    descent->duals = mlo_take(arena, (size_t)descent->row_count, sizeof(struct variable));
    descent->prices = mlo_take(arena, (size_t)descent->row_count, sizeof(double));
    descent->sums = mlo_take(arena, (size_t)descent->row_count, sizeof(double));
    if (arena->failed)
        return;
    for (int l = 0; l < program->move_count; l++)
        move_rows(descent, &program->moves[l], descent->rows + first[l]);
    for (int i = 0; i < count; i++)
        descent->first_move[descent->rows[i] - descent->first_visit + 2]++;
    for (int r = 0; r < row_count; r++)
        descent->first_move[r + 2] += descent->first_move[r + 1];
    for (int l = 0; l < program->move_count; l++)
        for (int i = first[l]; i < first[l + 1]; i++)
            descent->moves[descent->first_move[descent->rows[i] - descent->first_visit + 1]++] = l;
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
    double weight = WEIGHT * program->pace;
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

static void step_flows(struct descent *descent, double pull)
{
    const double *prices = descent->prices;
    for (int l = 0; l < descent->program->move_count; l++) {
        descent->move_prices[l] = sum_of(prices, descent->rows + descent->first_row[l],
                                         descent->rows + descent->first_row[l + 1]);
        descent->move_sums[l] = 0;
    }
    for (int c = 0; c < descent->program->column_count; c++) {
        const struct column_rows arc = descent->arcs[c];
        struct variable *flow = &descent->flows[c];
        double reduced =
            arc.cost - descent->move_prices[arc.move] - prices[arc.tail] + prices[arc.head];
        flow->next = positive_part(flow->now - flow->step * reduced);
        double reflected = 2 * flow->next - flow->now;
        flow->now = reflected + pull * (flow->anchor - reflected);
        descent->sums[arc.tail] += reflected;
        descent->sums[arc.head] -= reflected;
        descent->move_sums[arc.move] += reflected;
    }
}

static void step_duals(struct descent *descent, double pull)
{
    double reach = REACH * descent->program->pace;
    for (int r = descent->first_visit; r < descent->row_count; r++) {
        const int *first = &descent->first_move[r - descent->first_visit];
        descent->sums[r] =
            sum_of(descent->move_sums, descent->moves + first[0], descent->moves + first[1]) -
            demand(descent, r);
    }
    for (int r = 0; r < descent->row_count; r++) {
        struct variable *dual = &descent->duals[r];
        dual->next = dual->now - dual->step * descent->sums[r];
        if (r >= descent->first_visit)
            dual->next = MIN(MAX(dual->next, dual->anchor - reach), dual->anchor + reach);
        if (r >= descent->first_cut)
            dual->next = positive_part(dual->next);
        double reflected = 2 * dual->next - dual->now;
        descent->prices[r] = dual->now = reflected + pull * (dual->anchor - reflected);
        descent->sums[r] = 0;
    }
}

static void store(struct descent *descent)
{
    struct program *program = descent->program;
    struct relaxation *relaxation = descent->relaxation;
    const struct network *network = &relaxation->network;
    int kept = 0;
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
        descent->sums[descent->first_visit + network->owner[column.head_exit]] += column.flow;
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
            program->error += fabs(descent->sums[r] - 1) / (network->size + 1);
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

megalo_error mlo_program_descend(struct program *program, int iterations)
{
    struct relaxation *relaxation = program->relaxation;
    struct run *run = relaxation->network.run;
    size_t count = (size_t)program->column_count;
    if (mlo_program_sort(program) || !mlo_grow(run->memory, &program->moves, &program->move_room,
                                               count + 1, sizeof(struct move_flow)))
        return MEGALO_ERROR_MEMORY;
    struct arena arena = arena_on(run->memory);
    struct descent descent = {.program = program, .relaxation = relaxation};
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
    bool failed = arena.failed;
    if (!failed) {
        int64_t work = 3 * (int64_t)count + descent.first_row[program->move_count] +
                       descent.row_count + program->move_count;
        load(&descent);
        for (int k = 0; k < iterations && !mlo_run_checkpoint(run, work); k++) {
            step_flows(&descent, 1.0 / (k + 2));
            step_duals(&descent, 1.0 / (k + 2));
        }
        store(&descent);
        set_pace(&descent);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
