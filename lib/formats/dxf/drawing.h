/* A DXF file once parsed: blocks of entities, not yet placed on the sheet. */
#ifndef MLO_FORMATS_DXF_DRAWING_H
#define MLO_FORMATS_DXF_DRAWING_H

#include "formats/dxf/code_pages.h"
#include "formats/dxf/space.h"
#include "formats/dxf/tags.h"
#include "sheet/input.h"

/* These are stated in docs/dxf.md. */
enum {
    NESTING_LIMIT = 100,
    COPY_LIMIT = 500000,       /* Copies of blocks, beyond one for each INSERT in the file. */
    EXPANSION_LIMIT = 4000000, /* Segments that blocks make, beyond those in the file. */
    DEGREE_LIMIT = 25,
    SPLINE_POINT_LIMIT = 200000,
    NAME_LIMIT = 2048,
};

struct vertex {
    struct vector at;
    double extra; /* The bulge in a polyline, the weight in a spline. */
};

/* What each shape keeps in its vertices. */
enum shape {
    SHAPE_POLYLINE, /* The extrusion, then the corners in object coordinates. */
    SHAPE_ELLIPSE, /* The centre and two half axes, with the start and the sweep as their extras. */
    SHAPE_SPLINE,  /* The control points. */
    SHAPE_INSERT,  /* The three axes and the origin, then the steps to the next column and row. */
    SHAPE_OTHER,   /* Where it is, or NaN. It is not cut. */
};

struct entity {
    enum shape shape;
    int line, layer, line_type;
    int next; /* In its block, or -1. */
    int first, count;
    bool closed, invisible;
    int degree, first_knot; /* Of a spline. */
    int name;               /* The block of an insert, or the type of what is not cut. */
    int columns, rows;
};

/* What placing a block takes, with all that it inserts. Reals, as arrays multiply. */
struct load {
    double segments, copies;
    int nesting;
    bool cuts; /* It has geometry, and not just notes. */
};

struct block {
    int first, last; /* Entities, or -1. */
    struct vector base;
    bool defined, external;
    enum { NOT_WEIGHED, BEING_WEIGHED, WEIGHED } state;
    struct load load;
};

enum { MODEL_SPACE, PAPER_SPACE }; /* The first two blocks. */

struct layer {
    bool hidden; /* Off, frozen or not plotted. */
    bool frozen; /* Which also hides all of a block that is inserted on it. */
    int line_type;
};

enum { LAYER_ZERO };
enum { BY_LAYER, BY_BLOCK }; /* The first two line types. */

struct drawing {
    struct memory *memory;
    struct tags tags;
    struct warnings notes;
    int units; /* $INSUNITS */
    struct code_page page;
    bool page_stated, warned_of_name;
    struct buffer name;
    struct names layer_names, block_names, type_names, line_type_names;
    struct layer *layers;
    struct block *blocks;
    bool *dashed; /* By line type. */
    struct entity *entities;
    struct vertex *vertices;
    double *knots;
    struct vertex *fit_points; /* Of the spline being read. */
    size_t layer_capacity, block_capacity, entity_capacity, vertex_capacity, knot_capacity,
        fit_capacity, dashed_capacity;
    size_t entity_count, vertex_count, knot_count, fit_count;
};

/* Errors of all these are left on the tags. */

/* --- drawing.c */

void mlo_drawing_begin(struct drawing *drawing, struct memory *memory, struct tags tags);
void mlo_drawing_release(struct drawing *drawing);

/* The number of the layer, block, line type or type that the current tag names; 0 on failure. */
int mlo_drawing_layer(struct drawing *drawing);
int mlo_drawing_block(struct drawing *drawing);
int mlo_drawing_line_type(struct drawing *drawing);
int mlo_drawing_type(struct drawing *drawing, const char *type);

void mlo_drawing_add_vertex(struct drawing *drawing, struct vector at, double extra);
void mlo_drawing_add_knot(struct drawing *drawing, double knot);
void mlo_drawing_add_fit_point(struct drawing *drawing);

/* The entity owns the vertices from its `first` on. */
void mlo_drawing_add_entity(struct drawing *drawing, int block, struct entity entity);

/* --- sections.c and entities.c */

void mlo_dxf_parse(struct drawing *drawing);

/* Reads the record that starts at the current tag. Entities of paper space go there instead. */
void mlo_dxf_parse_entity(struct drawing *drawing, int block);

/* --- splines.c */

/* Checks a spline just read, and makes its control points or knots if it came without. A tangent
 * may be zero. */
void mlo_dxf_complete_spline(struct drawing *drawing, struct entity *spline,
                             const struct vector tangents[2]);

struct spline {
    const struct frame *frame;
    const struct vertex *points;
    const double *knots;
    int degree;
};

/* The point at `t`, from 0 to 1, of the span that starts at knot `span`. */
struct point mlo_spline_at(const void *spline, int span, double t);

/* --- blocks.c and place.c */

/* The block to cut: model space, or else a layout. Checks that it is within the limits. */
int mlo_dxf_choose_space(struct drawing *drawing);

/* Adds a block to the sheet's input, with its coordinates multiplied by `unit`. */
void mlo_dxf_place(struct drawing *drawing, int block, double unit, megalo_sheet *sheet);

#endif
