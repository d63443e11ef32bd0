/* The two first graphs: of levels, and of levels and exits. */
#include "bound/loads/build.h"

#include "bound/loads/steps.h"
#include "bound/loads/swaps.h"

struct coarse_builder {
    struct load_graph *graph;
    const struct levels *levels;
    double *ways_in;       /* By entry: the cheapest move from another megalopolis. */
    double *finishes;      /* By exit. */
    int *lowest, *highest; /* By exit: the levels that can be left there. */
    int *numbers;          /* By level: its vertex, or 1 if it is reached but has none yet. */
};

static double least_finish(const struct network *network, int exit)
{
    double least = INFINITY;
    for (int start = network->first_start; start < network->exits; start++)
        least = MIN(least, network_cost(network, exit, start));
    return least;
}

static void survey(struct coarse_builder *builder)
{
    const struct network *network = builder->graph->network;
    const struct model *model = network->model;
    for (int e = 0; e < model->entry_count; e++)
        builder->ways_in[e] = INFINITY;
    for (int x = 0; x < network->first_start; x++) {
        for (int e = 0; e < model->entry_count; e++)
            if (model->entry_owner[e] != network->owner[x])
                builder->ways_in[e] = fmin(builder->ways_in[e], model_move(model, x, e));
        builder->finishes[x] = least_finish(network, x);
        builder->highest[x] = builder->levels->top;
        EACH_MEMBER (j, network_row(network, network->done, x), network->words)
            builder->highest[x] -= builder->levels->sizes[j];
        EACH_MEMBER (j, network_row(network, network->later, x), network->words)
            builder->lowest[x] += builder->levels->sizes[j];
        if (mlo_run_checkpoint(network->run, 3 * (int64_t)model->entry_count))
            return;
    }
}

/* By the cheapest job that ends at `head`. */
static double least_step(const struct network *network, const struct levels *levels,
                         const struct level_step *step, int tail, int head)
{
    double least = INFINITY;
    if (network_cost(network, tail, head) == INFINITY)
        return INFINITY;
    for (int i = network->jobs.first[head]; i < network->jobs.first[head + 1]; i++) {
        double cost = mlo_step_least(levels, step, tail, network->jobs.items[i]);
        least = MIN(least, cost);
    }
    return least;
}

static double coarse_step(const struct coarse_builder *builder, int level, int tail, int head)
{
    const struct network *network = builder->graph->network;
    const struct model *model = network->model;
    struct level_step step = mlo_level_step(builder->levels, level, network->owner[head]);
    if (tail >= 0)
        return least_step(network, builder->levels, &step, tail, head) +
               model->start_cost[tail - network->first_start];
    double least = INFINITY;
    for (int i = network->jobs.first[head]; i < network->jobs.first[head + 1]; i++) {
        int job = network->jobs.items[i];
        double move = builder->ways_in[model->jobs[job].entry];
        least = fmin(least, mlo_step_least_after(builder->levels, &step, move, job));
    }
    return least;
}

/* `tail` is a start, or -1. Until all levels have their vertices, heads are levels. */
static bool add_level(struct coarse_builder *builder, int level, int tail)
{
    struct load_graph *graph = builder->graph;
    const struct network *network = graph->network;
    if (!mlo_load_graph_reserve(graph, 1, (size_t)network->exits))
        return false;
    builder->numbers[level] = graph->vertex_count;
    graph->vertices[graph->vertex_count++] = (struct graph_vertex){graph->arc_count, tail, level};
    for (int x = 0; x < network->first_start; x++) {
        int next = level - builder->levels->sizes[network->owner[x]];
        if (next < builder->lowest[x] || next > builder->highest[x])
            continue;
        double cost = coarse_step(builder, level, tail, x) + (next == 0 ? builder->finishes[x] : 0);
        if (cost < INFINITY) {
            graph->arcs[graph->arc_count++] =
                (struct graph_arc){next, (uint16_t)x, 0, graph_cost(graph, cost)};
            builder->numbers[next] = 1;
        }
    }
    mlo_run_checkpoint(network->run, 20 * (int64_t)network->model->job_count);
    return true;
}

static bool add_levels(struct coarse_builder *builder)
{
    struct load_graph *graph = builder->graph;
    const struct network *network = graph->network;
    survey(builder);
    for (int x = network->first_start; x < network->exits && !run_stopped(network->run); x++)
        if (!add_level(builder, builder->levels->top, x))
            return false;
    for (int level = builder->levels->top - 1; level > 0 && !run_stopped(network->run); level--)
        if (builder->numbers[level] && !add_level(builder, level, -1))
            return false;
    if (run_stopped(network->run))
        return true;
    builder->numbers[0] = graph->vertex_count;
    for (int a = 0; a < graph->arc_count; a++)
        graph->arcs[a].head = builder->numbers[graph->arcs[a].head];
    mlo_load_graph_finish(graph);
    return true;
}

megalo_error mlo_load_graph_build(struct load_graph *graph, const struct levels *levels)
{
    const struct network *network = graph->network;
    struct arena arena = arena_on(network->run->memory);
    size_t exits = (size_t)network->exits;
    struct coarse_builder builder = {.graph = graph, .levels = levels};
    graph->coarse = true;
    builder.ways_in = mlo_take(&arena, (size_t)network->model->entry_count, sizeof(double));
    builder.finishes = mlo_take(&arena, exits, sizeof(double));
    builder.lowest = mlo_take(&arena, exits, sizeof(int));
    builder.highest = mlo_take(&arena, exits, sizeof(int));
    builder.numbers = mlo_take(&arena, (size_t)levels->top + 1, sizeof(int));
    bool failed = arena.failed || !add_levels(&builder);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

double mlo_load_graph_split_arcs(const struct load_graph *coarse)
{
    double count = coarse->vertices[coarse->network->model->start_count].first_arc;
    for (int a = 0; a < coarse->arc_count; a++)
        count += (double)(graph_arcs(coarse, coarse->arcs[a].head + 1) -
                          graph_arcs(coarse, coarse->arcs[a].head));
    return count;
}

/* Each arc of the coarse graph becomes a vertex and its hub, numbered in the same order after the
 * starts. */
struct splitter {
    struct load_graph *fine;
    const struct load_graph *coarse;
    const struct levels *levels;
    const struct swaps *swaps; /* Or NULL. */
    struct graph_limits limits;
    struct level_step *steps; /* By coarse arc. */
    double *before;           /* By new vertex. */
};

/* The start or the hub that stands at `tail` in the coarse vertex v, coming from the level `from`.
 */
static void add_split(struct splitter *splitter, int v, int tail, int from)
{
    struct load_graph *fine = splitter->fine;
    const struct load_graph *coarse = splitter->coarse;
    const struct network *network = fine->network;
    int starts = network->model->start_count;
    int number = fine->vertex_count++;
    double before = splitter->before[number];
    fine->vertices[number] = (struct graph_vertex){fine->arc_count, tail, number};
    for (int a = coarse->vertices[v].first_arc;
         a < coarse->vertices[v + 1].first_arc && before < INFINITY; a++) {
        struct graph_arc arc = coarse->arcs[a];
        bool last = arc.head == coarse->vertex_count - 1;
        double rest = coarse->after[arc.head];
        if (before + graph_price(coarse, &arc) + rest >= splitter->limits.price)
            continue;
        if (number >= starts) {
            if (splitter->swaps && mlo_swaps_exclude(splitter->swaps, from, tail, arc.exit))
                continue;
            double cost =
                least_step(network, splitter->levels, &splitter->steps[a], tail, arc.exit) +
                (last ? least_finish(network, arc.exit) : 0);
            arc.cost = cost < INFINITY ? graph_cost(fine, cost) : INFINITY;
        }
        double there = before + graph_price(coarse, &arc);
        if (there + rest >= splitter->limits.price)
            continue;
        arc.head = starts + 2 * (last ? coarse->arc_count : a);
        splitter->before[arc.head] = MIN(splitter->before[arc.head], there);
        fine->arcs[fine->arc_count++] = arc;
    }
}

static bool split_all(struct splitter *splitter)
{
    struct load_graph *fine = splitter->fine;
    const struct load_graph *coarse = splitter->coarse;
    const struct network *network = fine->network;
    int starts = network->model->start_count;
    for (int v = 0; v < fine->place_count; v++)
        splitter->before[v] = v < starts ? 0 : INFINITY;
    for (int v = 0; v < coarse->vertex_count && !graph_poll(coarse, 0, v, 15); v++)
        for (int a = coarse->vertices[v].first_arc; a < coarse->vertices[v + 1].first_arc; a++)
            splitter->steps[a] = mlo_level_step(splitter->levels, coarse->vertices[v].place,
                                                network->owner[coarse->arcs[a].exit]);
    if (run_stopped(network->run))
        return false;
    for (int v = 0; v < starts; v++)
        add_split(splitter, v, coarse->vertices[v].exit, 0);
    for (int a = 0; a < coarse->arc_count; a++) {
        const struct graph_arc *arc = &coarse->arcs[a];
        if (fine->arc_count > splitter->limits.arcs ||
            !mlo_load_graph_reserve(fine, 2, (size_t)network->exits))
            return false;
        int front = fine->vertex_count++;
        fine->vertices[front] = (struct graph_vertex){fine->arc_count, arc->exit, front};
        fine->arcs[fine->arc_count++] =
            (struct graph_arc){front + 1, (uint16_t)network->first_start, 0, 0};
        splitter->before[front + 1] = splitter->before[front];
        add_split(splitter, arc->head, arc->exit, splitter->steps[a].level);
        int64_t tried = graph_arcs(coarse, arc->head + 1) - graph_arcs(coarse, arc->head);
        if (a % 64 == 0 && mlo_run_checkpoint(network->run, 64 * (10 + 6 * tried)))
            return false;
    }
    mlo_load_graph_finish(fine);
    return true;
}

bool mlo_load_graph_split(struct load_graph *coarse, const struct levels *levels, bool swap,
                          struct graph_limits limits)
{
    struct load_graph made = {0};
    struct load_graph *fine = &made;
    const struct network *network = coarse->network;
    struct arena arena = arena_on(network->run->memory);
    struct swaps swaps;
    struct splitter splitter = {fine, coarse, levels, swap ? &swaps : NULL, limits, NULL, NULL};
    int starts = network->model->start_count;
    mlo_load_graph_restart(fine, coarse);
    fine->place_count = starts + 2 * coarse->arc_count + 1;
    splitter.steps = mlo_take_raw(&arena, (size_t)coarse->arc_count, sizeof *splitter.steps);
    splitter.before = mlo_take_raw(&arena, (size_t)fine->place_count, sizeof(double));
    if (swap)
        mlo_swaps_init(&swaps, network, levels, &arena);
    double arcs = fmin(mlo_load_graph_split_arcs(coarse), limits.arcs) + coarse->arc_count +
                  network->exits * (starts + 1.0);
    bool done = !arena.failed &&
                mlo_load_graph_reserve(fine, (size_t)fine->place_count, (size_t)arcs) &&
                split_all(&splitter);
    mlo_arena_release(&arena);
    mlo_load_graph_release(done ? coarse : fine);
    if (done)
        *coarse = made;
    return done;
}
