/* Relations between numbers: gathered as links, then read as rows. */
#ifndef MLO_MODEL_ROWS_H
#define MLO_MODEL_ROWS_H

#include "base/memory.h"

struct link {
    int from, to;
};

struct links {
    struct link *items;
    int count;
    size_t room;
};

/* Row r is items[first[r]] up to items[first[r + 1]], rising and without repeats. */
struct rows {
    int *first, *items;
};

/* Appends `count` links, or none if memory runs out. */
bool mlo_links_add(struct links *links, struct memory *memory, const int *from, const int *to,
                   int count);

/* Row `from` lists each `to`. Test arena->failed. */
void mlo_rows_build(struct rows *rows, struct arena *arena, int row_count,
                    const struct links *links);

/* Writes the nodes so that every link points forward, keeping their own order where the links
 * allow. Returns how many it could place, which is all of them unless there is a cycle, or -1 if
 * memory runs out. */
int mlo_order_by_links(const struct links *links, int node_count, struct memory *memory,
                       int *order);

#endif
