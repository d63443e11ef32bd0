/* Looks ahead from each place, so that its vertices remember only what can still be of use. */
#include "bound/loads/refiner.h"

/* Adds to `kept` what an arc can use of a memory: what bars it, or is kept at its head. Returns
 * whether there is any. */
static bool keep_for(const struct refiner *refiner, const struct graph_arc *arc,
                     const uint64_t *memory, uint64_t *kept)
{
    const struct network *network = refiner->network;
    const uint64_t *barred = network_row(network, refiner->barred, arc->exit);
    const uint64_t *ahead =
        network_row(network, refiner->kept, refiner->graph->vertices[arc->head].place);
    uint64_t any = 0;
    for (int w = 0; w < network->words; w++) {
        uint64_t used = memory[w] & (barred[w] | ahead[w]);
        kept[w] |= used;
        any |= used;
    }
    return any != 0;
}

/* Puts first the arcs of a hub that are to leave it: those that can use what is remembered. */
static void choose_leavers(struct refiner *refiner, int hub, const uint64_t *memory)
{
    const struct load_graph *graph = refiner->graph;
    const struct graph_vertex *vertex = &graph->vertices[hub];
    struct graph_arc *arcs = graph->arcs + vertex->first_arc;
    uint64_t *kept = network_row(refiner->network, refiner->kept, vertex->place - 1);
    int leavers = 0;
    for (int a = 0; a < vertex[1].first_arc - vertex->first_arc; a++) {
        struct graph_arc arc = arcs[a];
        if (keep_for(refiner, &arc, memory, kept)) {
            arcs[a] = arcs[leavers];
            arcs[leavers++] = arc;
        }
    }
    refiner->leavers[vertex->place] = leavers;
}

/* The arcs of one place to one exit all lead to one place, so only the first is looked at. */
static void survey_vertex(struct refiner *refiner, int v, uint64_t *memories, int *seen)
{
    const struct network *network = refiner->network;
    const struct load_graph *graph = refiner->graph;
    const struct graph_vertex *vertex = &graph->vertices[v];
    const uint64_t *memory = network_row(network, memories, network->owner[vertex->exit]);
    uint64_t *kept = network_row(network, refiner->kept, vertex->place);
    bool hub = graph_is_hub(graph, v);
    if (hub)
        choose_leavers(refiner, v, memory);
    for (const struct graph_arc *arc = graph_arcs(graph, v); arc < graph_arcs(graph, v + 1);
         arc++) {
        if (seen[arc->exit] == vertex->place + 1 || graph_enters_hub(graph, arc))
            continue;
        seen[arc->exit] = vertex->place + 1;
        int *nearest = &refiner->nearest[vertex->place];
        *nearest = MIN(*nearest, graph->vertices[arc->head].place);
        if (!hub)
            keep_for(refiner, arc, memory, kept);
    }
}

void mlo_refiner_survey(struct refiner *refiner, uint64_t *memories, int *seen)
{
    const struct network *network = refiner->network;
    const struct load_graph *graph = refiner->graph;
    for (int x = 0; x < network->first_start; x++) {
        uint64_t *barred = network_row(network, refiner->barred, x);
        bits_unite(barred, network_row(network, network->later, x), network->words);
        bits_add(barred, network->owner[x]);
    }
    for (int place = 0; place < graph->place_count; place++)
        refiner->nearest[place] = graph->place_count - 1;
    for (int v = graph->vertex_count - 2; v >= 0 && !graph_poll(graph, 0, v, 1); v--)
        survey_vertex(refiner, v, memories, seen);
}
