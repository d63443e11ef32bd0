/* Turns a graph of loose pieces into paths. Where pieces branch, each region that they enclose
 * becomes a closed path; whatever bounds no region is chained into open ones. No edge is lost,
 * but for the tails of corners that overshoot, and edges between faces that are judged scrap. */
#include "sheet/clean/faces.h"

#include "base/sort.h"

struct tracing {
    struct faces faces;
    int *stack;
    int *place_of; /* For each node, where on the stack it is left. May be stale. */
    int *uses;     /* For each edge, the paths that have it. */
};

/* Orders the darts that leave one node by where they are a little way out, which tells a line from
 * an arc that is tangent to it. */
static void link_round_node(struct tracing *tracing, struct keyed *around, int count)
{
    double reach = HUGE_VAL;
    for (int i = 0; i < count; i++)
        reach =
            fmin(reach, segment_length(&tracing->faces.graph.edges[around[i].index / 2].segment));
    for (int i = 0; i < count; i++) {
        struct segment segment = dart_segment(&tracing->faces.graph, around[i].index);
        struct point out = point_sub(mlo_segment_at(&segment, reach / segment_length(&segment) / 2),
                                     segment.start);
        around[i].key = atan2(out.y, out.x);
    }
    mlo_sort_keyed(around, (size_t)count);
    for (int i = 0; i < count; i++)
        tracing->faces.next[around[i].index ^ 1] = around[(i + count - 1) % count].index;
}

static void report_branch(struct tracing *tracing, const struct keyed *around, int count,
                          bool across_layers)
{
    /* What branches within one layer has been reported by the time that layers are mixed. */
    bool is_new = !across_layers;
    for (int i = 1; i < count; i++)
        is_new |= piece_of(&tracing->faces, around[i].index)->group !=
                  piece_of(&tracing->faces, around->index)->group;
    if (count > 2 && is_new && piece_of(&tracing->faces, around->index)->purpose != PURPOSE_MARK)
        mlo_warn(tracing->faces.cleaning->warnings, "branch",
                 dart_segment(&tracing->faces.graph, around->index).start, "%d pieces meet at @",
                 count);
}

static bool link_darts(struct tracing *tracing, bool across_layers)
{
    const struct graph *graph = &tracing->faces.graph;
    int count = 2 * graph->edge_count;
    struct keyed *sorted =
        mlo_take(&tracing->faces.cleaning->scratch, (size_t)count, sizeof *sorted);
    if (!sorted)
        return false;
    for (int dart = 0; dart < count; dart++) {
        sorted[dart] = (struct keyed){dart_tail(graph, dart), dart};
        tracing->faces.face_of[dart] = -1;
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
    struct point origin = dart_segment(&tracing->faces.graph, darts[0]).start;
    double area = 0;
    double length = 0;
    for (int i = 0; i < count; i++) {
        struct segment segment = dart_segment(&tracing->faces.graph, darts[i]);
        area += mlo_path_area(&segment, 1) +
                point_cross(point_sub(segment.start, origin), point_sub(segment.end, origin)) / 2;
        length += segment_length(&segment);
    }
    bool out_and_back = count == 2 && darts[0] / 2 == darts[1] / 2;
    if (area <= 0 || out_and_back)
        return;
    tracing->faces.bounded[face] = true;
    if (is_flat(area, length, tracing->faces.cleaning->tolerance))
        return;
    tracing->faces.cycles[tracing->faces.cycle_count++] =
        (struct cycle){tracing->faces.dart_count, count, face, area, length};
    for (int i = 0; i < count; i++)
        tracing->faces.darts[tracing->faces.dart_count++] = darts[i];
}

/* Walks round a face, cutting off a cycle each time that it comes back to a node. */
static void trace_face(struct tracing *tracing, int face)
{
    const struct graph *graph = &tracing->faces.graph;
    int height = 0;
    for (int dart = face; tracing->faces.face_of[dart] < 0; dart = tracing->faces.next[dart]) {
        tracing->faces.face_of[dart] = face;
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

static void add_path(struct tracing *tracing, const int *darts, int count, bool closed,
                     struct paths *paths)
{
    struct path label = *piece_of(&tracing->faces, darts[0]);
    double length = 0;
    for (int i = 0; i < count; i++) {
        length += segment_length(&tracing->faces.graph.edges[darts[i] / 2].segment);
        if (piece_of(&tracing->faces, darts[i])->order < label.order)
            label = *piece_of(&tracing->faces, darts[i]);
        tracing->uses[darts[i] / 2]++;
    }
    if (length <= (closed ? 4 : 2) * tracing->faces.cleaning->tolerance) {
        note_speck(tracing->faces.cleaning, dart_segment(&tracing->faces.graph, darts[0]).start);
        return;
    }
    for (int i = 0; i < count; i++)
        mlo_paths_extend(paths, dart_segment(&tracing->faces.graph, darts[i]));
    label.closed = closed;
    mlo_paths_finish(paths, label);
}

static void add_cycles(struct tracing *tracing, struct paths *closed)
{
    const struct faces *faces = &tracing->faces;
    /* Scrap comes second, and only where it was drawn with an edge that no part has. */
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < faces->cycle_count; i++) {
            const struct cycle *cycle = &faces->cycles[i];
            const int *darts = faces->darts + cycle->first;
            bool solid = faces->fill[cycle->face] != FILL_EMPTY;
            bool counted_empty = !solid && !faces->judged[component_of(faces, darts[0])];
            bool wanted = round == 0 && solid;
            for (int j = 0; round == 1 && counted_empty && j < cycle->count; j++)
                wanted |=
                    tracing->uses[darts[j] / 2] == 0 || faces->graph.edges[darts[j] / 2].copies > 1;
            if (wanted)
                add_path(tracing, darts, cycle->count, true, closed);
        }
    }
}

/* Cutting them would free nothing, and nick the parts at their ends. */
static void drop_edges_in_scrap(struct tracing *tracing)
{
    const struct faces *faces = &tracing->faces;
    for (int edge = 0; edge < faces->graph.edge_count; edge++) {
        int left = faces->face_of[2 * edge], right = faces->face_of[2 * edge + 1];
        if (left == right || tracing->uses[edge] > 0 ||
            !faces->judged[component_of(faces, 2 * edge)] || faces->fill[left] != FILL_EMPTY ||
            faces->fill[right] != FILL_EMPTY)
            continue;
        tracing->uses[edge] = faces->graph.edges[edge].copies;
        mlo_warn(faces->cleaning->warnings, "skipped",
                 mlo_segment_at(&faces->graph.edges[edge].segment, 0.5),
                 "left out the edge through @, which has scrap on both sides");
    }
}

static bool add_faces(struct tracing *tracing, struct paths *closed)
{
    struct faces *faces = &tracing->faces;
    for (int dart = 0; dart < 2 * faces->graph.edge_count; dart++)
        if (faces->face_of[dart] < 0 && edge_in_mesh(&faces->graph, faces->pieces, dart / 2))
            trace_face(tracing, dart);
    if (!mlo_fill_faces(faces, closed))
        return false;
    add_cycles(tracing, closed);
    drop_edges_in_scrap(tracing);
    return true;
}

/* Whether a dart leaves an outline, goes straight on from the same piece in it, and soon ends. */
static bool is_tail(const struct tracing *tracing, int dart)
{
    const struct graph *graph = &tracing->faces.graph;
    int back = dart % 2 ? dart + 2 : dart - 2;
    if (tracing->uses[dart / 2] > 0 || graph->degree[dart_tail(graph, dart ^ 1)] > 1 || back < 0 ||
        back >= 2 * graph->edge_count || tracing->uses[back / 2] == 0 ||
        dart_tail(graph, back ^ 1) != dart_tail(graph, dart) ||
        piece_of(&tracing->faces, back) != piece_of(&tracing->faces, dart))
        return false;
    const struct path *piece = piece_of(&tracing->faces, dart);
    struct segment tail = dart_segment(graph, dart), edge = dart_segment(graph, back);
    double length = mlo_path_length(path_segments(tracing->faces.pieces, piece), piece->count);
    return segment_length(&tail) <= longest_tail(length) &&
           point_dot(mlo_segment_tangent(&edge, 1), mlo_segment_tangent(&tail, 0)) > 0.99;
}

static void drop_tails(struct tracing *tracing)
{
    const struct graph *graph = &tracing->faces.graph;
    for (int dart = 0; dart < 2 * graph->edge_count; dart++) {
        if (!is_tail(tracing, dart))
            continue;
        struct segment tail = dart_segment(graph, dart);
        tracing->uses[dart / 2] = graph->edges[dart / 2].copies;
        mlo_report_tails(tracing->faces.cleaning, tail.start, segment_length(&tail));
    }
}

/* Makes `next` lead along unused edges: on through a piece, or through a node that has only two. */
static bool link_leftovers(struct tracing *tracing)
{
    const struct graph *graph = &tracing->faces.graph;
    struct arena *scratch = &tracing->faces.cleaning->scratch;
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
                          piece_of(&tracing->faces, onward) == piece_of(&tracing->faces, dart);
        tracing->faces.next[dart] = degree[head] == 2 ? both[head] ^ dart ^ 1
                                    : same_piece      ? onward
                                                      : -1;
    }
    return true;
}

static void add_chain(struct tracing *tracing, int edge, struct paths *closed, struct paths *open)
{
    int back = 2 * edge + 1;
    while (tracing->faces.next[back] >= 0 && tracing->faces.next[back] != 2 * edge + 1)
        back = tracing->faces.next[back];
    bool loops = tracing->faces.next[back] >= 0;
    int *darts = tracing->stack;
    int count = 0;
    for (int dart = loops ? 2 * edge : back ^ 1; dart >= 0 && (count == 0 || dart != darts[0]);
         dart = tracing->faces.next[dart])
        darts[count++] = dart;
    if (loops) {
        add_path(tracing, darts, count, true, closed);
        return;
    }
    /* Layers are mixed only to close an outline. */
    for (int first = 0, end = 1; end <= count; end++) {
        if (end == count || piece_of(&tracing->faces, darts[end])->group !=
                                piece_of(&tracing->faces, darts[first])->group) {
            add_path(tracing, darts + first, end - first, false, open);
            first = end;
        }
    }
}

static bool is_surplus(const struct tracing *tracing, int edge)
{
    return tracing->faces.graph.edges[edge].copies > tracing->uses[edge];
}

/* One warning for all the edges of a component that are drawn more often than they are cut. */
static bool report_surplus(struct tracing *tracing)
{
    const struct graph *graph = &tracing->faces.graph;
    struct cleaning *cleaning = tracing->faces.cleaning;
    double *lengths = mlo_take(&cleaning->scratch, (size_t)graph->joint_count, sizeof *lengths);
    if (!lengths)
        return false;
    for (int edge = 0; edge < graph->edge_count; edge++)
        if (is_surplus(tracing, edge))
            lengths[component_of(&tracing->faces, 2 * edge)] +=
                segment_length(&graph->edges[edge].segment);
    for (int edge = 0; edge < graph->edge_count; edge++) {
        double *length = &lengths[component_of(&tracing->faces, 2 * edge)];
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
    struct arena *scratch = &tracing->faces.cleaning->scratch;
    size_t edges = (size_t)tracing->faces.graph.edge_count;
    size_t nodes = (size_t)tracing->faces.graph.joint_count;
    tracing->faces.next = mlo_take(scratch, 2 * edges, sizeof *tracing->faces.next);
    tracing->faces.face_of = mlo_take(scratch, 2 * edges, sizeof *tracing->faces.face_of);
    tracing->faces.darts = mlo_take(scratch, 2 * edges, sizeof *tracing->faces.darts);
    tracing->faces.cycles = mlo_take(scratch, edges, sizeof *tracing->faces.cycles);
    tracing->stack = mlo_take(scratch, 2 * edges, sizeof *tracing->stack);
    tracing->place_of = mlo_take(scratch, nodes, sizeof *tracing->place_of);
    tracing->faces.bounded = mlo_take(scratch, 2 * edges, sizeof *tracing->faces.bounded);
    tracing->faces.fill = mlo_take(scratch, 2 * edges, sizeof *tracing->faces.fill);
    tracing->faces.judged = mlo_take(scratch, nodes, sizeof *tracing->faces.judged);
    tracing->uses = mlo_take(scratch, edges, sizeof *tracing->uses);
    return !scratch->failed;
}

bool mlo_untangle(struct cleaning *cleaning, const struct paths *loose, bool across_layers,
                  struct paths *closed, struct paths *open)
{
    struct tracing tracing = {.faces = {.cleaning = cleaning, .pieces = loose}};
    if (!mlo_graph_build(cleaning, loose, across_layers, &tracing.faces.graph) ||
        !take_memory(&tracing) || !link_darts(&tracing, across_layers))
        return false;
    if (!add_faces(&tracing, closed))
        return false;
    drop_tails(&tracing);
    if (!link_leftovers(&tracing))
        return false;
    for (int edge = 0; edge < tracing.faces.graph.edge_count; edge++)
        if (tracing.uses[edge] == 0)
            add_chain(&tracing, edge, closed, open);
    return report_surplus(&tracing) && !closed->failed && !open->failed;
}
