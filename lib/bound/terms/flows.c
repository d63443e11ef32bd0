#include "bound/terms/flows.h"

#include "bound/terms/lines.h"

#include <float.h>
#include <string.h>

/* In units. Dearer steps are as good as forbidden, and would swamp the others in a float. */
#define LARGEST_PART 1e5
/* Smaller amounts play no part, and subnormal floats are slow. */
#define SMALLEST_AMOUNT 1e-12

struct builder {
    struct flows *flows;
    const struct network *network;
    struct pricer pricer;
    struct line line;
    uint64_t *done, *remaining; /* By node: what surely is so there. */
    int arc_count, row_count;
};

static size_t width_of(const struct model *model)
{
    return ((size_t)model->size / ROW_LANES + 1) * ROW_LANES;
}

static size_t most_arcs(const struct model *model)
{
    return (size_t)model->exit_count * ((size_t)model->entry_count + 1) + (size_t)model->job_count;
}

static size_t most_rows(const struct model *model)
{
    bool moves_have_rows = model->has_move_terms || model->has_rate;
    return 1 + (moves_have_rows ? most_arcs(model) : (size_t)model->job_count);
}

double mlo_flows_bytes(const struct model *model)
{
    /* The ascent and the pass keep as much again for each arc. */
    return 3.0 * sizeof(struct flow_arc) * (double)most_arcs(model) +
           (double)most_rows(model) * (double)width_of(model) * sizeof(float);
}

static uint64_t *set_of(const struct builder *builder, uint64_t *table, int node)
{
    return network_row(builder->network, table, node);
}

static void add_ruled(const struct builder *builder, const struct rows *rules, int entry,
                      uint64_t *closure, uint64_t *known)
{
    for (int r = rules->first[entry]; r < rules->first[entry + 1]; r++) {
        bits_add(known, rules->items[r]);
        bits_unite(known, set_of(builder, closure, rules->items[r]), builder->network->words);
    }
}

static void describe_nodes(struct builder *builder)
{
    struct flows *flows = builder->flows;
    const struct network *network = builder->network;
    const struct model *model = flows->model;
    int words = network->words, origin = flows->node_count - 2;
    size_t exit_bytes = (size_t)network->exits * (size_t)words * sizeof(uint64_t);
    memcpy(builder->done, network->done, exit_bytes);
    memcpy(builder->remaining, network->later, exit_bytes);
    memcpy(flows->owner, network->owner, (size_t)network->exits * sizeof(int));
    for (int e = 0; e < model->entry_count; e++) {
        int node = flows->first_entry + e, j = flows->owner[node] = model->entry_owner[e];
        uint64_t *done = set_of(builder, builder->done, node);
        uint64_t *remaining = set_of(builder, builder->remaining, node);
        bits_unite(done, set_of(builder, network->ancestors, j), words);
        bits_unite(remaining, set_of(builder, network->descendants, j), words);
        bits_add(remaining, j);
        add_ruled(builder, &model->closed_while_remains, e, network->ancestors, done);
        add_ruled(builder, &model->closed_once_done, e, network->descendants, remaining);
    }
    flows->owner[origin] = flows->owner[origin + 1] = flows->size;
    bits_fill(set_of(builder, builder->remaining, origin), words, flows->size);
    bits_fill(set_of(builder, builder->done, origin + 1), words, flows->size);
    for (int node = 0; node < flows->node_count; node++) {
        float *certainty = flows_node(flows, node) + flows->width;
        for (int k = 0; k < (int)flows->width; k++) {
            bool remains = k < flows->size ? bits_has(set_of(builder, builder->remaining, node), k)
                                           : k == flows->size;
            bool done = k > flows->size ||
                        (k < flows->size && bits_has(set_of(builder, builder->done, node), k));
            certainty[k] = remains ? CERTAIN : done ? -CERTAIN : 0;
        }
    }
}

/* Whether what is known at the two nodes agrees, the megalopolis of a job aside. */
static bool agree(const struct builder *builder, int tail, int head, int aside)
{
    for (int w = 0; w < builder->network->words; w++) {
        uint64_t done = set_of(builder, builder->done, tail)[w];
        uint64_t remaining = set_of(builder, builder->remaining, head)[w];
        uint64_t changed =
            set_of(builder, builder->done, head)[w] & set_of(builder, builder->remaining, tail)[w];
        if (aside >= 0 && aside / 64 == w)
            changed &= ~((uint64_t)1 << aside % 64);
        if (changed | (done & remaining))
            return false;
    }
    return true;
}

static void add_plain_arc(struct builder *builder, int tail, int head, double cost)
{
    struct flows *flows = builder->flows;
    if (cost < INFINITY)
        flows->arcs[builder->arc_count++] =
            (struct flow_arc){tail, head, 0, -1, fmin(cost / flows->unit, LARGEST_PART)};
}

/* Adds an arc with the line in hand. The amount of `own`, which surely remains, is a constant. */
static void add_arc(struct builder *builder, int tail, int head, int job, int own)
{
    struct flows *flows = builder->flows;
    struct line *line = &builder->line;
    if (line->constant == INFINITY)
        return;
    double constant = line->constant + line->amounts[own], falls = 0;
    double error = 4 * DBL_EPSILON * (flows->size + 4) * (line->size + fabs(line->amounts[own]));
    line->amounts[own] = 0;
    bool has_row = false;
    for (int k = 0; k < flows->size && !has_row; k++)
        has_row = line->amounts[k] != 0;
    int row = has_row ? builder->row_count++ : 0;
    float *amounts = flows_row(flows, flows->amounts, row);
    for (int k = 0; has_row && k < (int)flows->width; k++) {
        double amount = k < flows->size ? line->amounts[k] / flows->unit : 0;
        /* A little less than it is, which is cheaper to make than the nearest float below. */
        amounts[k] =
            (float)(fabs(amount) > SMALLEST_AMOUNT ? amount - fabs(amount) * FLT_EPSILON : 0);
        falls += MIN(amount, 0);
    }
    double fixed =
        (constant - error) / flows->unit - (falls < 0 ? flows->size * SMALLEST_AMOUNT : 0);
    flows->arcs[builder->arc_count++] =
        (struct flow_arc){tail, head, row, job, fmin(fixed, LARGEST_PART - falls)};
}

static bool is_used(const struct network *network, int exit)
{
    return exit >= network->first_start ||
           network->jobs.first[exit] < network->jobs.first[exit + 1];
}

static void add_moves(struct builder *builder, int j)
{
    const struct model *model = builder->flows->model;
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
        for (int x = 0; x < model->exit_count; x++) {
            int head = builder->flows->first_entry + e;
            if (!is_used(builder->network, x) || !agree(builder, x, head, -1))
                continue;
            mlo_line_of_move(&builder->line, &builder->pricer, x, e);
            add_arc(builder, x, head, -1, j);
        }
}

static void add_jobs(struct builder *builder, int j)
{
    const struct model *model = builder->flows->model;
    const struct rows *jobs = &builder->network->jobs;
    for (int i = jobs->first[model->first_exit[j]]; i < jobs->first[model->first_exit[j + 1]];
         i++) {
        int job = jobs->items[i], tail = builder->flows->first_entry + model->jobs[job].entry;
        if (!agree(builder, tail, model->jobs[job].exit, j))
            continue;
        mlo_line_of_job(&builder->line, model, job);
        add_arc(builder, tail, model->jobs[job].exit, job, j);
    }
}

static void add_arcs(struct builder *builder)
{
    struct flows *flows = builder->flows;
    const struct network *network = builder->network;
    const struct model *model = flows->model;
    int group = 0, origin = flows->node_count - 2;
    for (int j = 0; j < flows->size; j++) {
        int rows = builder->row_count, arcs = builder->arc_count;
        add_moves(builder, j);
        flows->first_arc[++group] = builder->arc_count;
        add_jobs(builder, j);
        flows->first_arc[++group] = builder->arc_count;
        int64_t work =
            (int64_t)flows->size * (4 * (builder->row_count - rows) + builder->arc_count - arcs);
        if (mlo_run_checkpoint(network->run, work))
            return;
    }
    for (int x = 0; x < network->first_start; x++) {
        double cost = INFINITY;
        for (int start = 0; start < model->start_count; start++)
            cost = fmin(cost, model_finish(model, start, x));
        if (is_used(network, x) && agree(builder, x, origin + 1, -1))
            add_plain_arc(builder, x, origin + 1, cost);
    }
    flows->first_arc[++group] = builder->arc_count;
    for (int start = 0; start < model->start_count; start++)
        add_plain_arc(builder, origin, network->first_start + start, model->start_cost[start]);
    flows->first_arc[++group] = builder->arc_count;
}

megalo_error mlo_flows_build(struct flows *flows, const struct network *network, double ceiling)
{
    const struct model *model = network->model;
    struct run *run = network->run;
    int exponent;
    double step = ceiling > 0 && ceiling < INFINITY ? ceiling / model->size : network->scale;
    (void)frexp(fmin(fmax(step, 1e-280), 1e280), &exponent);
    *flows = (struct flows){.arena = arena_on(run->memory),
                            .model = model,
                            .loops = run->kernels->rows,
                            .size = model->size,
                            .width = width_of(model),
                            .unit = ldexp(1, exponent),
                            .node_count = model->exit_count + model->entry_count + 2,
                            .first_entry = model->exit_count,
                            .group_count = 2 * model->size + 2};
    struct arena *arena = &flows->arena, scratch = arena_on(run->memory);
    size_t nodes = (size_t)flows->node_count, row = flows->width * sizeof(float);
    flows->owner = mlo_take(arena, nodes, sizeof(int));
    flows->nodes = mlo_take(arena, 2 * nodes, row);
    flows->first_arc = mlo_take(arena, (size_t)flows->group_count + 1, sizeof(int));
    flows->arcs = mlo_take_raw(arena, most_arcs(model), sizeof *flows->arcs);
    flows->amounts = mlo_take_raw(arena, most_rows(model), row);
    flows->job_extras = mlo_take(arena, (size_t)flows->size + 1, row);
    flows->move_extras = mlo_take(arena, (size_t)flows->size + 1, row);

    struct builder builder = {.flows = flows, .network = network, .row_count = 1};
    mlo_pricer_init(&builder.pricer, model, run, 0, &scratch);
    builder.line.amounts = mlo_take(&scratch, (size_t)flows->size, sizeof(double));
    builder.line.largest = LARGEST_PART * flows->unit;
    builder.done = mlo_take(&scratch, nodes * (size_t)model->words, sizeof(uint64_t));
    builder.remaining = mlo_take(&scratch, nodes * (size_t)model->words, sizeof(uint64_t));
    bool failed = arena->failed || scratch.failed;
    if (!failed) {
        memset(flows->amounts, 0, row);
        describe_nodes(&builder);
        add_arcs(&builder);
    }
    mlo_arena_release(&scratch);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
