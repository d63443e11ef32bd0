/* Turns a graph of loose pieces into paths. Where pieces branch, each region that they enclose
 * becomes a closed path; whatever bounds no region is chained into open ones. No edge is lost. */
#include "sheet/clean/graph.h"

#include "base/sort.h"

enum fill { FILL_UNKNOWN, FILL_EMPTY, FILL_SOLID };

/* A stretch of `darts` that passes no node twice and runs counter-clockwise round an area. */
struct cycle {
    int first, count;
    int face;
};

struct tracing {
    struct cleaning *cleaning;
    const struct paths *pieces;
    struct graph graph;
    int *next;    /* For each dart, the next with the same face on its left. */
    int *face_of; /* For each dart, the first dart of that face; or -1. */
    int *darts, dart_count;
    struct cycle *cycles;
    int cycle_count;
    int *stack;
    int *place_of;   /* For each node, where on the stack it is left. May be stale. */
    bool *bounded;   /* For each face. */
    enum fill *fill; /* For each face. */
    bool *ambiguous; /* For each component. */
    int *uses;       /* For each edge, the paths that have it. */
};

static const struct path *piece_of(const struct tracing *tracing, int dart)
{
    return &tracing->pieces->items[tracing->graph.edges[dart / 2].piece];
}

/* Orders the darts that leave one node by where they are a little way out, which tells a line from
 * an arc that is tangent to it. */
static void link_round_node(struct tracing *tracing, struct keyed *around, int count)
{
    double reach = HUGE_VAL;
    for (int i = 0; i < count; i++)
        reach = fmin(reach, segment_length(&tracing->graph.edges[around[i].index / 2].segment));
    for (int i = 0; i < count; i++) {
        struct segment segment = dart_segment(&tracing->graph, around[i].index);
        struct point out = point_sub(mlo_segment_at(&segment, reach / segment_length(&segment) / 2),
                                     segment.start);
        around[i].key = atan2(out.y, out.x);
    }
    mlo_sort_keyed(around, (size_t)count);
    for (int i = 0; i < count; i++)
        tracing->next[around[i].index ^ 1] = around[(i + count - 1) % count].index;
}

static void report_branch(struct tracing *tracing, const struct keyed *around, int count,
                          bool across_layers)
{
    /* What branches within one layer has been reported by the time that layers are mixed. */
    bool news = !across_layers;
    for (int i = 1; i < count; i++)
        news |=
            piece_of(tracing, around[i].index)->group != piece_of(tracing, around->index)->group;
    if (count > 2 && news && piece_of(tracing, around->index)->purpose != PURPOSE_MARK)
        mlo_warn(tracing->cleaning->warnings, "branch",
                 dart_segment(&tracing->graph, around->index).start, "%d pieces meet at @", count);
}

static bool link_darts(struct tracing *tracing, bool across_layers)
{
    const struct graph *graph = &tracing->graph;
    int count = 2 * graph->edge_count;
    struct keyed *sorted = mlo_take(&tracing->cleaning->scratch, (size_t)count, sizeof *sorted);
    if (!sorted)
        return false;
    for (int dart = 0; dart < count; dart++) {
        sorted[dart] = (struct keyed){dart_tail(graph, dart), dart};
        tracing->face_of[dart] = -1;
    }
    mlo_sort_keyed(sorted, (size_t)count);
    for (int first = 0, degree = 0; first < count; first += degree) {
        degree = graph->degree[dart_tail(graph, sorted[first].index)];
        report_branch(tracing, sorted + first, degree, across_layers);
        link_round_node(tracing, sorted + first, degree);
    }
    return true;
}

static void keep_if_bounding(struct tracing *tracing, const int *darts, int count, int face)
{
    struct point origin = dart_segment(&tracing->graph, darts[0]).start;
    double area = 0;
    double length = 0;
    for (int i = 0; i < count; i++) {
        struct segment segment = dart_segment(&tracing->graph, darts[i]);
        area += mlo_path_area(&segment, 1) +
                point_cross(point_sub(segment.start, origin), point_sub(segment.end, origin)) / 2;
        length += segment_length(&segment);
    }
    bool out_and_back = count == 2 && darts[0] / 2 == darts[1] / 2;
    if (area <= 0 || out_and_back)
        return;
    tracing->bounded[face] = true;
    if (is_flat(area, length, tracing->cleaning->tolerance))
        return;
    tracing->cycles[tracing->cycle_count++] = (struct cycle){tracing->dart_count, count, face};
    for (int i = 0; i < count; i++)
        tracing->darts[tracing->dart_count++] = darts[i];
}

/* Walks round a face, cutting off a cycle each time that it comes back to a node. */
static void trace_face(struct tracing *tracing, int face)
{
    const struct graph *graph = &tracing->graph;
    int height = 0;
    for (int dart = face; tracing->face_of[dart] < 0; dart = tracing->next[dart]) {
        tracing->face_of[dart] = face;
        tracing->place_of[dart_tail(graph, dart)] = height;
        tracing->stack[height++] = dart;
        int head = dart_tail(graph, dart ^ 1);
        int from = tracing->place_of[head];
        if (from < height && dart_tail(graph, tracing->stack[from]) == head) {
            keep_if_bounding(tracing, tracing->stack + from, height - from, face);
            height = from;
        }
    }
}

static int component_of(const struct tracing *tracing, int dart)
{
    return tracing->graph.component[dart_tail(&tracing->graph, dart)];
}

/* If each part was drawn whole, an edge drawn once has a part on one side and scrap on the other,
 * and an edge drawn twice has the same on both. If that fails anywhere, the count says nothing. */
static void fill_from_outside(struct tracing *tracing, int outside)
{
    int height = 0;
    tracing->fill[outside] = FILL_EMPTY;
    tracing->stack[height++] = outside;
    while (height > 0) {
        int face = tracing->stack[--height];
        int dart = face;
        do {
            int beyond = tracing->face_of[dart ^ 1];
            bool flips = tracing->graph.edges[dart / 2].copies % 2 == 1 && beyond != face;
            enum fill fill = (tracing->fill[face] == FILL_SOLID) != flips ? FILL_SOLID : FILL_EMPTY;
            if (tracing->fill[beyond] == FILL_UNKNOWN) {
                tracing->fill[beyond] = fill;
                tracing->stack[height++] = beyond;
            }
            tracing->ambiguous[component_of(tracing, dart)] |= tracing->fill[beyond] != fill;
            dart = tracing->next[dart];
        } while (dart != face);
    }
}

static void add_path(struct tracing *tracing, const int *darts, int count, bool closed,
                     struct paths *paths)
{
    struct path label = *piece_of(tracing, darts[0]);
    double length = 0;
    for (int i = 0; i < count; i++) {
        length += segment_length(&tracing->graph.edges[darts[i] / 2].segment);
        if (piece_of(tracing, darts[i])->order < label.order)
            label = *piece_of(tracing, darts[i]);
        tracing->uses[darts[i] / 2]++;
    }
    if (length <= (closed ? 4 : 2) * tracing->cleaning->tolerance) {
        note_speck(tracing->cleaning, dart_segment(&tracing->graph, darts[0]).start);
        return;
    }
    for (int i = 0; i < count; i++)
        mlo_paths_extend(paths, dart_segment(&tracing->graph, darts[i]));
    label.closed = closed;
    mlo_paths_finish(paths, label);
}

static void add_cycles(struct tracing *tracing, struct paths *closed)
{
    /* Scrap comes second, and only where it has an edge that no part has. */
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < tracing->cycle_count; i++) {
            const struct cycle *cycle = &tracing->cycles[i];
            const int *darts = tracing->darts + cycle->first;
            bool solid = tracing->fill[cycle->face] != FILL_EMPTY ||
                         tracing->ambiguous[component_of(tracing, darts[0])];
            bool wanted = round == 0 && solid;
            for (int j = 0; round == 1 && !solid && j < cycle->count; j++)
                wanted |= tracing->uses[darts[j] / 2] == 0 ||
                          tracing->graph.edges[darts[j] / 2].copies > 1;
            if (wanted)
                add_path(tracing, darts, cycle->count, true, closed);
        }
    }
}

static void add_faces(struct tracing *tracing, struct paths *closed)
{
    int count = 2 * tracing->graph.edge_count;
    for (int dart = 0; dart < count; dart++)
        if (tracing->face_of[dart] < 0 && edge_in_mesh(&tracing->graph, tracing->pieces, dart / 2))
            trace_face(tracing, dart);
    for (int face = 0; face < count; face++)
        if (tracing->face_of[face] == face && !tracing->bounded[face] &&
            tracing->fill[face] == FILL_UNKNOWN)
            fill_from_outside(tracing, face);
    add_cycles(tracing, closed);
}

/* Makes `next` lead along unused edges: on through a piece, or through a node that has only two. */
static bool link_leftovers(struct tracing *tracing)
{
    const struct graph *graph = &tracing->graph;
    struct arena *scratch = &tracing->cleaning->scratch;
    int *degree = mlo_take(scratch, (size_t)graph->joint_count, sizeof *degree);
    int *both = mlo_take(scratch, (size_t)graph->joint_count, sizeof *both);
    if (scratch->failed)
        return false;
    for (int dart = 0; dart < 2 * graph->edge_count; dart++) {
        if (tracing->uses[dart / 2] == 0) {
            degree[dart_tail(graph, dart)]++;
            both[dart_tail(graph, dart)] ^= dart;
        }
    }
    for (int dart = 0; dart < 2 * graph->edge_count; dart++) {
        int head = dart_tail(graph, dart ^ 1);
        int onward = dart % 2 ? dart - 2 : dart + 2;
        bool same_piece = onward >= 0 && onward < 2 * graph->edge_count &&
                          tracing->uses[onward / 2] == 0 && dart_tail(graph, onward) == head &&
                          piece_of(tracing, onward) == piece_of(tracing, dart);
        tracing->next[dart] = degree[head] == 2 ? both[head] ^ dart ^ 1 : same_piece ? onward : -1;
    }
    return true;
}

static void add_chain(struct tracing *tracing, int edge, struct paths *closed, struct paths *open)
{
    int back = 2 * edge + 1;
    while (tracing->next[back] >= 0 && tracing->next[back] != 2 * edge + 1)
        back = tracing->next[back];
    bool loops = tracing->next[back] >= 0;
    int *darts = tracing->stack;
    int count = 0;
    for (int dart = loops ? 2 * edge : back ^ 1; dart >= 0 && (count == 0 || dart != darts[0]);
         dart = tracing->next[dart])
        darts[count++] = dart;
    if (loops) {
        add_path(tracing, darts, count, true, closed);
        return;
    }
    /* Layers are mixed only to close an outline. */
    for (int first = 0, end = 1; end <= count; end++) {
        if (end == count ||
            piece_of(tracing, darts[end])->group != piece_of(tracing, darts[first])->group) {
            add_path(tracing, darts + first, end - first, false, open);
            first = end;
        }
    }
}

static bool is_surplus(const struct tracing *tracing, int edge)
{
    return tracing->graph.edges[edge].copies > tracing->uses[edge];
}

/* One warning for all the edges of a component that are drawn more often than they are cut. */
static bool report_surplus(struct tracing *tracing)
{
    const struct graph *graph = &tracing->graph;
    struct cleaning *cleaning = tracing->cleaning;
    double *lengths = mlo_take(&cleaning->scratch, (size_t)graph->joint_count, sizeof *lengths);
    if (!lengths)
        return false;
    for (int edge = 0; edge < graph->edge_count; edge++)
        if (is_surplus(tracing, edge))
            lengths[component_of(tracing, 2 * edge)] += segment_length(&graph->edges[edge].segment);
    for (int edge = 0; edge < graph->edge_count; edge++) {
        double *length = &lengths[component_of(tracing, 2 * edge)];
        if (is_surplus(tracing, edge) && *length > 0) {
            mlo_warn(
                cleaning->warnings, "duplicate", mlo_segment_at(&graph->edges[edge].segment, 0.5),
                "%s mm of the pieces through @ is drawn more than once; the copies are not cut",
                mlo_millimetres(*length).text);
            *length = 0;
        }
    }
    return true;
}

static bool take_memory(struct tracing *tracing)
{
    struct arena *scratch = &tracing->cleaning->scratch;
    size_t edges = (size_t)tracing->graph.edge_count;
    size_t nodes = (size_t)tracing->graph.joint_count;
    tracing->next = mlo_take(scratch, 2 * edges, sizeof *tracing->next);
    tracing->face_of = mlo_take(scratch, 2 * edges, sizeof *tracing->face_of);
    tracing->darts = mlo_take(scratch, 2 * edges, sizeof *tracing->darts);
    tracing->cycles = mlo_take(scratch, edges, sizeof *tracing->cycles);
    tracing->stack = mlo_take(scratch, 2 * edges, sizeof *tracing->stack);
    tracing->place_of = mlo_take(scratch, nodes, sizeof *tracing->place_of);
    tracing->bounded = mlo_take(scratch, 2 * edges, sizeof *tracing->bounded);
    tracing->fill = mlo_take(scratch, 2 * edges, sizeof *tracing->fill);
    tracing->ambiguous = mlo_take(scratch, nodes, sizeof *tracing->ambiguous);
    tracing->uses = mlo_take(scratch, edges, sizeof *tracing->uses);
    return !scratch->failed;
}

bool mlo_untangle(struct cleaning *cleaning, const struct paths *loose, bool across_layers,
                  struct paths *closed, struct paths *open)
{
    struct tracing tracing = {.cleaning = cleaning, .pieces = loose};
    if (!mlo_graph_build(cleaning, loose, across_layers, &tracing.graph) ||
        !take_memory(&tracing) || !link_darts(&tracing, across_layers))
        return false;
    add_faces(&tracing, closed);
    if (!link_leftovers(&tracing))
        return false;
    for (int edge = 0; edge < tracing.graph.edge_count; edge++)
        if (tracing.uses[edge] == 0)
            add_chain(&tracing, edge, closed, open);
    return report_surplus(&tracing) && !closed->failed && !open->failed;
}
