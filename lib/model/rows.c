#include "model/rows.h"

#include "base/sort.h"

#include <limits.h>

bool mlo_links_add(struct links *links, struct memory *memory, const int *from, const int *to,
                   int count)
{
    if (count > INT_MAX - links->count ||
        !mlo_grow(memory, (void *)&links->items, &links->room, (size_t)links->count + (size_t)count,
                  sizeof *links->items))
        return false;
    for (int i = 0; i < count; i++)
        links->items[links->count++] = (struct link){from[i], to[i]};
    return true;
}

static void sort_unless_rising(int *items, int count)
{
    for (int i = 1; i < count; i++)
        if (items[i] < items[i - 1]) {
            mlo_sort_ints(items, (size_t)count);
            return;
        }
}

void mlo_rows_build(struct rows *rows, struct arena *arena, int row_count,
                    const struct links *links)
{
    int *first = rows->first = mlo_take(arena, (size_t)row_count + 2, sizeof *first);
    int *items = rows->items = mlo_take_raw(arena, (size_t)links->count, sizeof *items);
    if (!first || !items)
        return;
    /* Counting one place further up lets the filling pass leave `first` right. */
    for (int i = 0; i < links->count; i++)
        first[links->items[i].from + 2]++;
    for (int r = 0; r < row_count; r++)
        first[r + 2] += first[r + 1];
    for (int i = 0; i < links->count; i++)
        items[first[links->items[i].from + 1]++] = links->items[i].to;

    int kept = 0;
    for (int r = 0, begin = 0; r < row_count; r++) {
        int end = first[r + 1];
        sort_unless_rising(items + begin, end - begin);
        for (int i = begin; i < end; i++)
            if (kept == first[r] || items[kept - 1] != items[i])
                items[kept++] = items[i];
        first[r + 1] = kept;
        begin = end;
    }
}

int mlo_order_by_links(const struct links *links, int node_count, struct memory *memory, int *order)
{
    struct arena arena = arena_on(memory);
    struct rows next;
    mlo_rows_build(&next, &arena, node_count, links);
    int *waiting = mlo_take(&arena, (size_t)node_count, sizeof *waiting);
    if (arena.failed) {
        mlo_arena_release(&arena);
        return -1;
    }
    for (int i = 0; i < next.first[node_count]; i++)
        waiting[next.items[i]]++;

    int placed = 0;
    for (int node = 0, released = 0; node < node_count; node++) {
        if (waiting[node] == 0)
            order[placed++] = node;
        /* Nodes that were passed over follow as soon as nothing holds them back. */
        for (; released < placed; released++)
            for (int i = next.first[order[released]]; i < next.first[order[released] + 1]; i++)
                if (--waiting[next.items[i]] == 0 && next.items[i] < node)
                    order[placed++] = next.items[i];
    }
    mlo_arena_release(&arena);
    return placed;
}
