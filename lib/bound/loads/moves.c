/* The moves that a pass makes under the bound on loads. Each position keeps the vertex that its way
 * has led to, and tries only the arcs of that vertex. */
#include "bound/loads/loads.h"

/* Whole cache lines, so that no two workers share one. */
static size_t row_of_heads(const struct network *network)
{
    return 64 * (size_t)network->exit_words;
}

void mlo_loads_begin_pass(struct bound *bound, int workers, struct arena *arena)
{
    ((struct load_bound *)bound)->heads =
        mlo_take(arena, (size_t)workers * row_of_heads(bound->network), sizeof(int));
}

struct position mlo_loads_start(struct bound *bound, int start, const uint64_t *list)
{
    (void)bound;
    (void)list;
    return (struct position){.vertex = start};
}

/* `credit` is the sum of the multipliers of the list in hand. Returns the hub of the vertex if
 * that is worth trying too, or -1. */
static int make_moves(const struct advance *step, struct expander *expander, int index, int vertex,
                      double credit, int *heads)
{
    const struct load_graph *graph = &((const struct load_bound *)step->bound)->graph;
    const int *owner = graph->network->owner;
    const struct position position = step->layer->positions[index];
    const struct graph_arc *first = graph_arcs(graph, vertex);
    const struct graph_arc *end = graph_arcs(graph, vertex + 1);
    int hub = -1;
    for (const struct graph_arc *arc = first; arc < end; arc++) {
        int exit = arc->exit;
        double rest = credit + (graph_price(graph, arc) + graph->after[arc->head]);
        if (position.cost + graph->unit * rest >= expander->limit)
            continue;
        if (graph_enters_hub(graph, arc)) {
            hub = arc->head;
            continue;
        }
        if (!bits_has(expander->list, owner[exit]))
            continue;
        if (!bits_has(expander->seen, exit)) {
            if (expander_blocks(expander, owner[exit]))
                continue;
            bits_add(expander->seen, exit);
            expander->arrivals[exit] = INFINITY;
        }
        double cost =
            position.cost + mlo_expander_cost(expander, step->layer->trails[index].exit, exit);
        if (cost < expander->arrivals[exit]) {
            expander->arrivals[exit] = cost;
            expander->parents[exit] = index;
            heads[exit] = arc->head;
        }
        expander->work += 30;
    }
    expander->work += 40 + 4 * (end - first);
    return hub;
}

void mlo_loads_expand(const struct advance *step, struct expander *expander, int first, int end,
                      int start)
{
    const struct load_bound *loads = (const struct load_bound *)step->bound;
    const struct load_graph *graph = &loads->graph;
    const struct network *network = &loads->network;
    int *heads = loads->heads + (size_t)expander->worker * row_of_heads(network);
    double credit = 0;
    EACH_MEMBER (j, expander->list, network->words)
        credit += loads->multipliers[j];
    expander->work += 40 + step->layer->left;
    for (int i = first; i < end && !run_stopped(network->run); i++)
        for (int v = step->layer->positions[i].vertex; v >= 0;)
            v = make_moves(step, expander, i, v, credit, heads);
    EACH_MEMBER (exit, expander->seen, network->exit_words) {
        double cost = expander->arrivals[exit];
        if (cost == INFINITY)
            continue;
        double rest =
            step->layer->left == 1
                ? model_finish(network->model, start, exit)
                : graph->unit * (credit - graph->discounts[exit] + graph->after[heads[exit]]);
        if (cost + rest < expander->limit &&
            !mlo_expander_is_dead_end(expander, network->owner[exit]))
            expander_keep(expander, (struct position){.cost = cost, .vertex = heads[exit]}, exit,
                          expander->parents[exit], cost + rest);
    }
    for (int w = 0; w < network->exit_words; w++)
        expander->seen[w] = 0;
}
