/* After Nagata and Kobayashi: swap the links of one cycle that alternates between the parents, then
 * join the rings that this leaves as cheaply as possible. */
#include "search/crossover.h"

void mlo_crossover_init(struct crossover *crossover, struct searcher *searcher, struct arena *arena)
{
    size_t count = (size_t)searcher->tables->size + 2;
    crossover->searcher = searcher;
    crossover->mother = mlo_take(arena, count, sizeof(struct ring_node));
    crossover->father = mlo_take(arena, count, sizeof(struct ring_node));
    crossover->child = mlo_take(arena, count, sizeof(struct ring_node));
    crossover->trail = mlo_take(arena, 2 * count + 1, sizeof(int));
    crossover->visited = mlo_take(arena, 2 * count, sizeof(int));
    crossover->ring = mlo_take(arena, count, sizeof(int));
    crossover->waiting = mlo_take(arena, count, sizeof(int));
    crossover->route.jobs = mlo_take(arena, count, sizeof(int));
}

static void thread(const struct search_tables *tables, const struct sequence *route,
                   struct ring_node *nodes)
{
    int last = tables->head;
    nodes[last] = (struct ring_node){{tables->tail, NOBODY}, route->start};
    for (int i = 0; i < tables->size; i++) {
        int j = model_job_owner(tables->model, route->jobs[i]);
        nodes[j] = (struct ring_node){{last, NOBODY}, route->jobs[i]};
        nodes[last].link[1] = j;
        last = j;
    }
    nodes[last].link[1] = tables->tail;
    nodes[tables->tail] = (struct ring_node){{last, tables->head}, 0};
}

/* A link from j that only the mother has, or on an odd step only the father; else NOBODY. */
static int own_link(struct crossover *crossover, int j, int odd, bool directed)
{
    const int *own = (odd ? crossover->father : crossover->mother)[j].link;
    const int *other = (odd ? crossover->mother : crossover->father)[j].link;
    if (directed)
        return own[!odd] != other[!odd] ? own[!odd] : NOBODY;
    int side = random_below(&crossover->searcher->random, 2);
    for (int i = 0; i < 2; i++, side = !side)
        if (own[side] != other[0] && own[side] != other[1])
            return own[side];
    return NOBODY;
}

/* Walks until it meets itself. The cycle is trail[*first] to trail[result], which are the same. */
static int find_cycle(struct crossover *crossover, bool directed, int *first)
{
    int count = crossover->searcher->tables->size + 2;
    int j = random_below(&crossover->searcher->random, count);
    for (int tried = 0; own_link(crossover, j, 0, directed) == NOBODY; tried++) {
        if (tried == 2 * count)
            return 0;
        j = tried < count ? random_below(&crossover->searcher->random, count) : tried - count;
    }
    memset(crossover->visited, 0, 2 * (size_t)count * sizeof *crossover->visited);
    for (int step = 0;; step++) {
        int *visited = &crossover->visited[2 * j + step % 2];
        crossover->trail[step] = j;
        if (*visited) {
            *first = *visited - 1;
            return step;
        }
        *visited = step + 1;
        j = own_link(crossover, j, step % 2, directed);
    }
}

static bool relink(struct ring_node *node, int old, int fresh)
{
    int side = node->link[0] != old;
    if (node->link[side] != old)
        return false;
    node->link[side] = fresh;
    return true;
}

/* Fails if an undirected trail used a link twice. */
static bool swap_links(struct crossover *crossover, int first, int end, bool directed)
{
    struct ring_node *child = crossover->child;
    for (int step = first; step < end; step++) {
        int j = crossover->trail[step];
        int before = crossover->trail[step > first ? step - 1 : end - 1];
        int after = crossover->trail[step + 1];
        bool odd = step % 2;
        child[j].job = crossover->father[j].job;
        if (directed)
            child[j].link[!odd] = odd ? after : before;
        else if (!relink(&child[j], odd ? before : after, odd ? after : before))
            return false;
    }
    return true;
}

static int onward(const struct ring_node *node, int from)
{
    return node->link[node->link[1] != from];
}

/* Lists the ring through j in the trail, gives it the name `name`, and returns its length. */
static int name_ring(struct crossover *crossover, int j, int name)
{
    int length = 0;
    int from = crossover->child[j].link[0];
    int at = j;
    do {
        crossover->trail[length++] = at;
        crossover->ring[at] = name;
        int next = onward(&crossover->child[at], from);
        from = at;
        at = next;
    } while (at != j);
    crossover->searcher->work += 4 * (int64_t)length;
    return length;
}

/* An undirected link is priced the way round that is possible, or cheaper. */
static double link_cost(const struct crossover *crossover, int from, int to, bool directed)
{
    const struct search_tables *tables = crossover->searcher->tables;
    const struct model *model = tables->model;
    double least = tables->penalty;
    for (int way = 0; way < (directed ? 1 : 2); way++) {
        int a = way ? to : from;
        int b = way ? from : to;
        if (a == tables->tail || b == tables->head)
            continue;
        int job = crossover->child[a].job;
        int exit = a == tables->head ? model_start_exit(model, job) : model->jobs[job].exit;
        double cost = b == tables->tail
                          ? model_finish(model, crossover->child[tables->head].job, exit)
                          : search_move(tables, exit, model->jobs[crossover->child[b].job].entry);
        least = MIN(least, cost);
    }
    return least;
}

/* The links from a to b and from c to d become links from a to d and from c to b. */
struct splice {
    double cost;
    int a, b, c, d;
};

static void try_splices(struct crossover *crossover, int a, int d, bool directed,
                        struct splice *best)
{
    const struct search_tables *tables = crossover->searcher->tables;
    if (d == NOBODY || crossover->ring[d] == crossover->ring[a])
        return;
    for (int sides = 0; sides < (directed ? 1 : 4); sides++) {
        struct splice splice = {0, a, crossover->child[a].link[!(sides & 1)],
                                crossover->child[d].link[sides >> 1], d};
        if (MIN(splice.c, d) == tables->head && MAX(splice.c, d) == tables->tail)
            continue;
        splice.cost = link_cost(crossover, a, d, directed) -
                      link_cost(crossover, a, splice.b, directed) +
                      link_cost(crossover, splice.c, splice.b, directed) -
                      link_cost(crossover, splice.c, d, directed);
        *best = splice.cost < best->cost ? splice : *best;
        crossover->searcher->work += 25;
    }
}

/* Joins the ring through j, which does not hold the head, to another. */
static void join_ring(struct crossover *crossover, int j, bool directed)
{
    const struct search_tables *tables = crossover->searcher->tables;
    struct ring_node *child = crossover->child;
    int length = name_ring(crossover, j, crossover->ring[j]);
    struct splice best = {.cost = INFINITY};
    try_splices(crossover, j, tables->tail, directed, &best);
    for (int i = 0; i < length; i++) {
        int a = crossover->trail[i];
        for (int k = 0; k < (length < NEIGHBOURS ? NEIGHBOURS : NEIGHBOURS / 2); k++)
            try_splices(crossover, a, neighbours_of(tables->after, a)[k].index, directed, &best);
    }
    for (int i = 0; i < length; i++)
        crossover->ring[crossover->trail[i]] = crossover->ring[best.d];
    if (directed) {
        child[best.a].link[1] = best.d;
        child[best.d].link[0] = best.a;
        child[best.c].link[1] = best.b;
        child[best.b].link[0] = best.c;
        return;
    }
    relink(&child[best.a], best.b, best.d);
    relink(&child[best.d], best.c, best.a);
    relink(&child[best.c], best.d, best.b);
    relink(&child[best.b], best.a, best.c);
}

static void join_rings(struct crossover *crossover, bool directed)
{
    const struct search_tables *tables = crossover->searcher->tables;
    for (int j = 0; j < tables->size; j++)
        crossover->ring[j] = NOBODY;
    name_ring(crossover, tables->head, tables->head);
    for (int j = 0; j < tables->size; j++)
        if (crossover->ring[j] == NOBODY)
            name_ring(crossover, j, j);
    for (int j = 0; j < tables->size; j++)
        if (crossover->ring[j] == j)
            join_ring(crossover, j, directed);
}

/* Reads the child off from the head. A visit that comes too early waits for its predecessors. */
static void unthread(struct crossover *crossover)
{
    const struct search_tables *tables = crossover->searcher->tables;
    const struct model *model = tables->model;
    int *waiting = crossover->waiting;
    int *order = crossover->trail;
    /* Each also waits for its own turn. */
    for (int j = 0; j < tables->size; j++)
        waiting[j] = 1 + model->predecessors.first[j + 1] - model->predecessors.first[j];
    int count = 0;
    int done = 0;
    int from = tables->head;
    for (int j = onward(&crossover->child[from], tables->tail); j != tables->tail;) {
        if (--waiting[j] == 0)
            order[count++] = j;
        for (; done < count; done++) {
            const int *first = &model->successors.first[order[done]];
            crossover->route.jobs[done] = crossover->child[order[done]].job;
            for (int s = first[0]; s < first[1]; s++)
                if (--waiting[model->successors.items[s]] == 0)
                    order[count++] = model->successors.items[s];
        }
        int next = onward(&crossover->child[j], from);
        from = j;
        j = next;
    }
    crossover->route.start = crossover->child[tables->head].job;
}

bool mlo_cross(struct crossover *crossover, const struct sequence *mother,
               const struct sequence *father, bool directed)
{
    const struct search_tables *tables = crossover->searcher->tables;
    thread(tables, mother, crossover->mother);
    thread(tables, father, crossover->father);
    memcpy(crossover->child, crossover->mother,
           ((size_t)tables->size + 2) * sizeof(struct ring_node));
    crossover->searcher->work += 20 * (int64_t)tables->size;
    int first = 0;
    int end = find_cycle(crossover, directed, &first);
    if (end == 0 || !swap_links(crossover, first, end, directed))
        return false;
    join_rings(crossover, directed);
    unthread(crossover);
    return true;
}

bool mlo_cross_orders(struct crossover *crossover, const struct sequence *mother,
                      const struct sequence *father)
{
    struct searcher *searcher = crossover->searcher;
    const struct model *model = searcher->tables->model;
    /* A quarter of the stretches reach each end of the route. */
    int a = random_below(&searcher->random, 3 * model->size / 2) - model->size / 4;
    int b = random_below(&searcher->random, 3 * model->size / 2) - model->size / 4;
    int first = MAX(MIN(a, b), 0), end = MIN(MAX(a, b), model->size);
    mlo_clear_marks(searcher);
    for (int i = first; i < end; i++)
        mark_visit(searcher, model_job_owner(model, mother->jobs[i]));
    sequence_copy(&crossover->route, mother, model->size);
    bool differs = false;
    for (int i = 0, at = first; at < end; i++)
        if (is_marked(searcher, model_job_owner(model, father->jobs[i]))) {
            differs |= father->jobs[i] != mother->jobs[at];
            crossover->route.jobs[at++] = father->jobs[i];
        }
    thread(searcher->tables, mother, crossover->mother);
    searcher->work += 10 * (int64_t)model->size;
    return differs;
}
