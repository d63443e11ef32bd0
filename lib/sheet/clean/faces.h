/* The faces of a graph of loose pieces: the regions that they enclose. */
#ifndef MLO_SHEET_CLEAN_FACES_H
#define MLO_SHEET_CLEAN_FACES_H

#include "sheet/clean/graph.h"

enum fill { FILL_UNKNOWN, FILL_EMPTY, FILL_SOLID };

/* A stretch of `darts` that passes no node twice and runs counter-clockwise round an area. */
struct cycle {
    int first, count;
    int face;
    double area, length;
};

/* A face is numbered by its first dart. */
struct faces {
    struct cleaning *cleaning;
    const struct paths *pieces;
    struct graph graph;
    int *next;    /* For each dart, the next with the same face on its left. */
    int *face_of; /* For each dart; or -1. */
    int *darts, dart_count;
    struct cycle *cycles;
    int cycle_count;
    bool *bounded;   /* For each face. */
    enum fill *fill; /* For each face: whether it is a part. */
    bool *judged;    /* For each component: its fills are not those of a count of its edges. */
};

static inline const struct path *piece_of(const struct faces *faces, int dart)
{
    return &faces->pieces->items[faces->graph.edges[dart / 2].piece];
}

static inline int component_of(const struct faces *faces, int dart)
{
    return faces->graph.component[dart_tail(&faces->graph, dart)];
}

/* Sets `fill` and `judged`, and warns of each guess. `closed` has the outlines found so far. */
bool mlo_fill_faces(struct faces *faces, const struct paths *closed);

#endif
