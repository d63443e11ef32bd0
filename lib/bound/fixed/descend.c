/* Solves the program roughly, by primal-dual hybrid gradient steps with reflection and Halpern's
 * pull towards the point of departure. Each call is one restart of that method.
 *
 * Costs and duals are in units of the scale here. Each worker steps the flows of its part, and then
 * the duals of some rows. */
#include "bound/fixed/matrix.h"

#include <float.h>
#include <string.h>

enum { PATIENCE = 3 }; /* Descents that an unused column outlives. */

#define REACH 1.5           /* The most that a multiplier moves in one descent. */
#define IDLE_SHARE 0.3      /* Of a full step, for a column without flow. */
#define FULL_STEP_FLOW 0.25 /* The flow that would add a full step to that. */
#define UNUSED 1e-6         /* A flow that has all but died away. */

/* The weight that suits one descent is a rough guide to the next, so only a part of it is taken. */
#define WEIGHT_CHANGE 0.3
#define MOST_WEIGHT 60 /* Beyond this the flows hardly move. */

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

struct descent {
    struct program *program;
    struct relaxation *relaxation;
    struct matrix matrix;
    struct variable *flows, *duals;
    double *prices; /* By row: duals[].now again. */
    double *move_prices, *move_sums;
    double barrier; /* For each column. */
    double pull;    /* Of the step in hand, towards the anchors. */
};

static double *dual_home(const struct descent *descent, int row)
{
    if (row < descent->matrix.first_cut)
        return &descent->relaxation->visits[row - descent->matrix.first_visit];
    if (row < descent->matrix.first_comb)
        return &descent->relaxation->cuts.items[row - descent->matrix.first_cut].multiplier;
    return &descent->relaxation->combs.items[row - descent->matrix.first_comb].multiplier;
}

/* The flow that a row from the first visit on asks for. */
static int demand(const struct descent *descent, int row)
{
    return row < descent->matrix.first_comb
               ? 1
               : descent->relaxation->combs.items[row - descent->matrix.first_comb].entries;
}

/* Steps after Pock and Chambolle, and shorter for the columns that have no flow. */
static void load(struct descent *descent)
{
    const struct program *program = descent->program;
    double scale = descent->relaxation->network.scale;
    double weight = program->weight * program->pace;
    struct variable *duals = descent->duals;
    for (int c = 0; c < program->column_count; c++) {
        const struct column *column = &program->columns[c];
        const struct column_rows *arc = &descent->matrix.arcs[c];
        const int *first = &descent->matrix.first_row[arc->move];
        double share = MIN(1, IDLE_SHARE + column->flow / FULL_STEP_FLOW);
        double step = share / (2 + first[1] - first[0]) / weight;
        descent->flows[c] = (struct variable){column->flow, column->flow, column->flow, step};
        duals[arc->tail].now = program->potentials[column->tail] / scale;
        duals[arc->head].now = program->potentials[column->head] / scale;
        duals[arc->tail].step += share;
        duals[arc->head].step += share;
        for (int i = first[0]; i < first[1]; i++)
            duals[descent->matrix.rows[i]].step += share;
    }
    for (int r = 0; r < descent->matrix.row_count; r++) {
        if (r >= descent->matrix.first_visit)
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

/* The positive x with x - push / x = aim. A column of huge cost must not overflow it. */
static double held_off(double aim, double push)
{
    double size = MIN(fabs(aim), 1e150), larger = 0.5 * (size + sqrt(size * size + 4 * push));
    return aim > 0 ? larger : push / MAX(larger, DBL_MIN);
}

static void step_flows(void *context, int worker)
{
    const struct descent *descent = context;
    const struct matrix_part part = descent->matrix.parts[worker];
    const double *prices = descent->prices;
    double pull = descent->pull, barrier = descent->barrier;
    memset(part.sums, 0, (size_t)descent->matrix.first_visit * sizeof(double));
    for (int l = part.first_move; l < part.end_move; l++) {
        descent->move_prices[l] =
            sum_of(prices, descent->matrix.rows + descent->matrix.first_row[l],
                   descent->matrix.rows + descent->matrix.first_row[l + 1]);
        descent->move_sums[l] = 0;
    }
    for (int c = part.first_column; c < part.end_column; c++) {
        const struct column_rows arc = descent->matrix.arcs[c];
        struct variable *flow = &descent->flows[c];
        double reduced =
            arc.cost - descent->move_prices[arc.move] - prices[arc.tail] + prices[arc.head];
        double aim = flow->now - flow->step * reduced;
        flow->next = barrier > 0 ? held_off(aim, flow->step * barrier) : positive_part(aim);
        double reflected = 2 * flow->next - flow->now;
        flow->now = reflected + pull * (flow->anchor - reflected);
        part.sums[arc.tail] += reflected;
        part.sums[arc.head] -= reflected;
        descent->move_sums[arc.move] += reflected;
    }
    for (int r = descent->matrix.first_visit; r < descent->matrix.row_count; r++) {
        const int *first = &part.first_item[r - descent->matrix.first_visit];
        part.sums[r] = sum_of(descent->move_sums, part.items + first[0], part.items + first[1]);
    }
}

static void step_duals(void *context, int worker)
{
    const struct descent *descent = context;
    double reach = REACH * descent->program->pace, pull = descent->pull;
    int end = (int)((int64_t)descent->matrix.row_count * (worker + 1) / descent->matrix.workers);
    for (int r = (int)((int64_t)descent->matrix.row_count * worker / descent->matrix.workers);
         r < end; r++) {
        struct variable *dual = &descent->duals[r];
        double sum = r >= descent->matrix.first_visit ? -demand(descent, r) : 0;
        for (int w = 0; w < descent->matrix.workers; w++)
            sum += descent->matrix.parts[w].sums[r];
        dual->next = dual->now - dual->step * sum;
        if (r >= descent->matrix.first_visit)
            dual->next = MIN(MAX(dual->next, dual->anchor - reach), dual->anchor + reach);
        if (r >= descent->matrix.first_cut)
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
    double *entered = descent->matrix.parts[0].sums + descent->matrix.first_visit;
    int kept = 0;
    memset(entered, 0, ((size_t)network->size + 1) * sizeof *entered);
    for (int c = 0; c < program->column_count; c++) {
        struct column column = program->columns[c];
        const struct column_rows *arc = &descent->matrix.arcs[c];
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
    for (int r = descent->matrix.first_visit; r < descent->matrix.row_count; r++) {
        *dual_home(descent, r) = descent->duals[r].next * network->scale;
        program->value += demand(descent, r) * *dual_home(descent, r);
        if (r < descent->matrix.first_cut)
            program->error +=
                fabs(entered[r - descent->matrix.first_visit] - 1) / (network->size + 1);
    }
}

/* A few costs far above the scale would take many descents to be priced. The sign of them is a
 * multiplier that runs on although the flow has settled. */
static void set_pace(const struct descent *descent)
{
    struct program *program = descent->program;
    double furthest = 0;
    for (int r = descent->matrix.first_visit; r < descent->matrix.row_count; r++)
        furthest = MAX(furthest, fabs(descent->duals[r].next - descent->duals[r].anchor));
    bool runs_on = furthest > RUNS_ON * REACH * program->pace && program->error < SETTLED_ERROR;
    program->pace =
        runs_on ? MIN(program->pace * QUICKER, QUICKEST) : MAX(program->pace * SLOWER, 1);
}

/* The distance that some variables have gone, squared, in units of their steps. */
static double squared_distance(const struct variable *variables, int count)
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
    double flows = squared_distance(descent->flows, program->column_count);
    double duals = squared_distance(descent->duals, descent->matrix.row_count);
    /* Until the flow has settled the duals run on whatever the weight, so it falls. */
    double change = program->error < SETTLED_ERROR && flows > 0 ? sqrt(duals / flows) : 0.5;
    program->weight =
        fmin(fmax(program->weight * pow(change, WEIGHT_CHANGE), LEAST_WEIGHT), MOST_WEIGHT);
}

megalo_error mlo_program_descend(struct program *program, int iterations, double slack)
{
    struct relaxation *relaxation = program->relaxation;
    struct run *run = relaxation->network.run;
    size_t count = (size_t)program->column_count;
    struct arena arena = arena_on(run->memory);
    struct descent descent = {.program = program,
                              .relaxation = relaxation,
                              .barrier = slack / relaxation->network.scale / (double)(count + 1)};
    bool failed = !mlo_matrix_build(&descent.matrix, program, &arena);
    descent.flows = mlo_take(&arena, count, sizeof(struct variable));
    descent.move_prices = mlo_take(&arena, count, sizeof(double));
    descent.move_sums = mlo_take(&arena, count, sizeof(double));
    descent.duals = mlo_take(&arena, (size_t)descent.matrix.row_count, sizeof(struct variable));
    descent.prices = mlo_take(&arena, (size_t)descent.matrix.row_count, sizeof(double));
    failed |= arena.failed;
    if (!failed) {
        load(&descent);
        for (int k = 0; k < iterations && !mlo_run_checkpoint(run, descent.matrix.work); k++) {
            descent.pull = 1.0 / (k + 2);
            mlo_run_parallel(run, descent.matrix.workers, step_flows, &descent);
            mlo_run_parallel(run, descent.matrix.workers, step_duals, &descent);
        }
        /* Before store() drops columns, and so by the error of the descent before. */
        set_weight(&descent);
        store(&descent);
        set_pace(&descent);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
