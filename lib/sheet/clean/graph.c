#include "sheet/clean/graph.h"

#include "base/sort.h"

#include <string.h>

/* A node on a segment, other than its ends. */
struct split {
    int segment, node;
    double place;
};

struct graph_builder {
    struct cleaning *cleaning;
    const struct paths *pieces;
    bool across_layers;
    struct graph *graph;
    struct box_tree tree; /* Over the segments of the pieces. */
    struct split *splits;
    size_t split_count, split_capacity;
    struct joint *crossings;
    size_t crossing_count, crossing_capacity;
};

/* Segment s has the joints 2s and 2s + 1. The crossings follow. */
static bool find_nodes(struct graph_builder *builder)
{
    const struct paths *pieces = builder->pieces;
    size_t ends = 2 * pieces->segment_count;
    struct joint *joints =
        mlo_take(&builder->cleaning->scratch, ends + builder->crossing_count, sizeof *joints);
    if (!joints)
        return false;
    for (size_t i = 0; i < pieces->count; i++) {
        const struct path *piece = &pieces->items[i];
        int group = path_group(piece, builder->across_layers);
        for (int s = piece->first; s < piece->first + piece->count; s++) {
            joints[2 * s] = (struct joint){pieces->segments[s].start, group, -1};
            joints[2 * s + 1] = (struct joint){pieces->segments[s].end, group, -1};
        }
    }
    if (builder->crossing_count > 0)
        memcpy(joints + ends, builder->crossings, builder->crossing_count * sizeof *joints);
    builder->graph->joints = joints;
    builder->graph->joint_count = (int)(ends + builder->crossing_count);
    return mlo_merge_joints(builder->cleaning, joints, builder->graph->joint_count,
                            builder->cleaning->tolerance);
}

static bool split_at(struct graph_builder *builder, int node)
{
    struct cleaning *cleaning = builder->cleaning;
    const struct joint *joints = builder->graph->joints;
    struct point at = joints[node].at;
    struct box_search search =
        mlo_box_search(&builder->tree, box_grow(box_at(at), cleaning->tolerance));
    for (int s; (s = mlo_box_next(&search)) >= 0;) {
        const struct segment *segment = &builder->pieces->segments[s];
        if (!spend(cleaning, segment_is_arc(segment) ? WORK_MEASURE / 4 : WORK_GLANCE))
            return false;
        if (joints[2 * s].group != joints[node].group || joints[2 * s].node == node ||
            joints[2 * s + 1].node == node ||
            mlo_segment_distance(segment, at) > cleaning->tolerance)
            continue;
        double place = mlo_segment_nearest(segment, at);
        if (place <= 0 || place >= 1)
            continue;
        if (!spend(cleaning, WORK_STORE) ||
            !mlo_grow(cleaning->memory, (void *)&builder->splits, &builder->split_capacity,
                      builder->split_count + 1, sizeof *builder->splits))
            return false;
        builder->splits[builder->split_count++] = (struct split){s, node, place};
    }
    return true;
}

static int compare_splits(const void *first, const void *second)
{
    const struct split *a = first;
    const struct split *b = second;
    if (a->segment != b->segment)
        return a->segment - b->segment;
    return a->place != b->place ? (a->place > b->place) - (a->place < b->place) : a->node - b->node;
}

static bool find_splits(struct graph_builder *builder)
{
    builder->split_count = 0;
    for (int node = 0; node < builder->graph->joint_count; node++)
        if (builder->graph->joints[node].node == node && !split_at(builder, node))
            return false;
    if (builder->split_count > 0)
        mlo_sort(builder->splits, builder->split_count, sizeof *builder->splits, compare_splits);
    return true;
}

static void add_edge(struct graph_builder *builder, int piece, struct split from, struct split to)
{
    struct graph *graph = builder->graph;
    if (from.node == to.node)
        return;
    double sweep = builder->pieces->segments[from.segment].sweep * (to.place - from.place);
    struct segment segment = mlo_segment_from_bulge(graph->joints[from.node].at,
                                                    graph->joints[to.node].at, tan(sweep / 4));
    graph->edges[graph->edge_count++] = (struct edge){segment, {from.node, to.node}, piece, 1};
}

static bool make_edges(struct graph_builder *builder)
{
    const struct paths *pieces = builder->pieces;
    struct graph *graph = builder->graph;
    graph->edge_count = 0;
    graph->edges = mlo_take_raw(&builder->cleaning->scratch,
                                pieces->segment_count + builder->split_count, sizeof *graph->edges);
    if (!graph->edges)
        return false;
    size_t next = 0;
    for (int i = 0; i < (int)pieces->count; i++) {
        const struct path *piece = &pieces->items[i];
        int before = graph->edge_count;
        for (int s = piece->first; s < piece->first + piece->count; s++) {
            struct split from = {s, graph->joints[2 * s].node, 0};
            for (; next < builder->split_count && builder->splits[next].segment == s; next++) {
                add_edge(builder, i, from, builder->splits[next]);
                from = builder->splits[next];
            }
            add_edge(builder, i, from, (struct split){s, graph->joints[2 * s + 1].node, 1});
        }
        if (graph->edge_count == before && builder->crossing_count == 0)
            note_speck(builder->cleaning, pieces->segments[piece->first].start);
    }
    return true;
}

/* What tells one edge from another: its nodes, and how far it bows out between them. */
struct signature {
    int low, high, edge;
    double bow;
};

static int compare_signatures(const void *first, const void *second)
{
    const struct signature *a = first;
    const struct signature *b = second;
    if (a->low != b->low)
        return a->low - b->low;
    if (a->high != b->high)
        return a->high - b->high;
    return a->bow != b->bow ? (a->bow > b->bow) - (a->bow < b->bow) : a->edge - b->edge;
}

static struct signature signature_of(const struct graph *graph, int number)
{
    const struct edge *edge = &graph->edges[number];
    const struct segment *segment = &edge->segment;
    double bow = segment_bulge(segment) * point_distance(segment->start, segment->end) / 2;
    bool rising = edge->nodes[0] < edge->nodes[1];
    return (struct signature){edge->nodes[!rising], edge->nodes[rising], number,
                              rising ? bow : -bow};
}

static bool merge_copies(struct cleaning *cleaning, struct graph *graph)
{
    int count = graph->edge_count;
    struct signature *sorted = mlo_take_raw(&cleaning->scratch, (size_t)count, sizeof *sorted);
    if (!sorted)
        return false;
    for (int i = 0; i < count; i++)
        sorted[i] = signature_of(graph, i);
    mlo_sort(sorted, (size_t)count, sizeof *sorted, compare_signatures);
    for (int first = 0, end = 0; first < count; first = end) {
        int earliest = sorted[first].edge;
        for (; end < count && sorted[end].low == sorted[first].low &&
               sorted[end].high == sorted[first].high &&
               sorted[end].bow - sorted[first].bow <= 2 * cleaning->tolerance;
             end++) {
            earliest = MIN(earliest, sorted[end].edge);
            graph->edges[sorted[end].edge].copies = 0;
        }
        graph->edges[earliest].copies = end - first;
    }
    graph->edge_count = 0;
    for (int i = 0; i < count; i++)
        if (graph->edges[i].copies > 0)
            graph->edges[graph->edge_count++] = graph->edges[i];
    return true;
}

static int root_of(int *component, int node)
{
    while (component[node] != node) {
        component[node] = component[component[node]];
        node = component[node];
    }
    return node;
}

static bool find_components(struct arena *scratch, struct graph *graph)
{
    size_t count = (size_t)graph->joint_count;
    graph->degree = mlo_take(scratch, count, sizeof *graph->degree);
    graph->component = mlo_take(scratch, count, sizeof *graph->component);
    graph->branches = mlo_take(scratch, count, sizeof *graph->branches);
    if (scratch->failed)
        return false;
    for (int node = 0; node < graph->joint_count; node++)
        graph->component[node] = node;
    for (int i = 0; i < graph->edge_count; i++) {
        const int *nodes = graph->edges[i].nodes;
        graph->degree[nodes[0]]++;
        graph->degree[nodes[1]]++;
        int root = root_of(graph->component, nodes[0]);
        graph->component[root_of(graph->component, nodes[1])] = root;
    }
    for (int node = 0; node < graph->joint_count; node++) {
        graph->component[node] = root_of(graph->component, node);
        graph->branches[graph->component[node]] |= graph->degree[node] > 2;
    }
    return true;
}

static bool away_from_ends(const struct segment *segment, struct point p, double tolerance)
{
    return point_distance(segment->start, p) > tolerance &&
           point_distance(segment->end, p) > tolerance;
}

static bool cross_edges(struct graph_builder *builder, const struct edge *first,
                        const struct edge *second)
{
    struct cleaning *cleaning = builder->cleaning;
    struct meeting meetings[2];
    int count = mlo_segment_meet(&first->segment, &second->segment, meetings);
    for (int i = 0; i < count; i++) {
        struct point at = meetings[i].at;
        if (!away_from_ends(&first->segment, at, cleaning->tolerance) ||
            !away_from_ends(&second->segment, at, cleaning->tolerance))
            continue;
        if (!spend(cleaning, 4 * WORK_STORE) ||
            !mlo_grow(cleaning->memory, (void *)&builder->crossings, &builder->crossing_capacity,
                      builder->crossing_count + 1, sizeof *builder->crossings))
            return false;
        builder->crossings[builder->crossing_count++] =
            (struct joint){at, builder->graph->joints[first->nodes[0]].group, -1};
        mlo_warn(cleaning->warnings, "crossing", at,
                 "loose pieces cross at @, and are joined there");
    }
    return true;
}

/* Faces are only well defined where edges do not cross, as the lines of a grid do. */
static bool find_crossings(struct graph_builder *builder)
{
    struct cleaning *cleaning = builder->cleaning;
    const struct graph *graph = builder->graph;
    struct box *boxes = mlo_take(&cleaning->scratch, (size_t)graph->edge_count, sizeof *boxes);
    int *mesh = mlo_take(&cleaning->scratch, (size_t)graph->edge_count, sizeof *mesh);
    if (cleaning->scratch.failed)
        return false;
    int count = 0;
    for (int i = 0; i < graph->edge_count; i++) {
        if (edge_in_mesh(graph, builder->pieces, i)) {
            boxes[count] = mlo_segment_box(&graph->edges[i].segment);
            mesh[count++] = i;
        }
    }
    struct box_tree tree;
    if (!mlo_box_tree_build(&tree, &cleaning->scratch, boxes, count))
        return false;
    for (int i = 0; i < count; i++) {
        const struct edge *edge = &graph->edges[mesh[i]];
        struct box_search search = mlo_box_search(&tree, boxes[i]);
        for (int j; (j = mlo_box_next(&search)) >= 0;) {
            const struct edge *other = &graph->edges[mesh[j]];
            bool near = j > i &&
                        graph->component[edge->nodes[0]] == graph->component[other->nodes[0]] &&
                        !mlo_plainly_apart(&edge->segment, &other->segment, 0);
            if (!spend(cleaning, near ? WORK_MEASURE : WORK_GLANCE) ||
                (near && !cross_edges(builder, edge, other)))
                return false;
        }
    }
    return true;
}

static bool build(struct graph_builder *builder)
{
    struct cleaning *cleaning = builder->cleaning;
    mlo_arena_release(&cleaning->scratch);
    return find_nodes(builder) &&
           mlo_box_tree_of_segments(&builder->tree, &cleaning->scratch, builder->pieces->segments,
                                    (int)builder->pieces->segment_count) &&
           find_splits(builder) && make_edges(builder) && merge_copies(cleaning, builder->graph) &&
           find_components(&cleaning->scratch, builder->graph);
}

bool mlo_graph_build(struct cleaning *cleaning, const struct paths *pieces, bool across_layers,
                     struct graph *graph)
{
    struct graph_builder builder = {
        .cleaning = cleaning, .pieces = pieces, .across_layers = across_layers, .graph = graph};
    bool built = build(&builder) && find_crossings(&builder) &&
                 (builder.crossing_count == 0 || build(&builder));
    mlo_free(cleaning->memory, builder.splits);
    mlo_free(cleaning->memory, builder.crossings);
    return built;
}
