/* A DXF file once parsed: blocks of entities, not yet placed on the sheet. */
#ifndef MLO_FORMATS_DXF_DRAWING_H
#define MLO_FORMATS_DXF_DRAWING_H

#include "formats/drawing/code_pages.h"
#include "formats/drawing/reader.h"
#include "formats/dxf/space.h"
#include "formats/dxf/tags.h"
#include "sheet/colours.h"

/* These are stated in docs/dxf.md. */
enum { DEGREE_LIMIT = 25, SPLINE_POINT_LIMIT = 200000 };

struct vertex {
    struct vector at;
    double extra; /* The bulge in a polyline, the weight in a spline. */
};

/* What each shape keeps in its vertices. */
enum entity_shape {
    SHAPE_POLYLINE, /* The extrusion, then the corners in object coordinates. */
    SHAPE_ELLIPSE, /* The centre and two half axes, with the start and the sweep as their extras. */
    SHAPE_SPLINE,  /* The control points. */
    SHAPE_INSERT,  /* The three axes and the origin, then the steps to the next column and row. */
    SHAPE_OTHER,   /* Where it is, or NaN. It is not cut. */
};

/* What an entity or a layer gives as its colour. All zero is by layer. */
struct ink {
    enum { INK_BY_LAYER, INK_BY_BLOCK, INK_OWN } source;
    int number; /* In the palette, or 0. */
    bool exact; /* It has a true colour, which comes before the number. */
    int32_t rgb;
};

struct entity {
    enum entity_shape shape;
    int line, layer, line_type;
    int next; /* In its block, or -1. */
    int first, count;
    struct ink ink;
    bool closed, invisible;
    bool of_hatch;          /* A boundary of a hatch, or a hatch whose boundaries follow it. */
    int degree, first_knot; /* Of a spline. */
    int name;               /* The block of an insert, or the type of what is not cut. */
    int columns, rows;
    int dictionary; /* Of an insert, among the objects. */
};

enum { NO_OBJECT = -1 };

/* A dictionary that leads to a clip, or the clip. */
struct object {
    int entry;        /* The next on the way, or NO_OBJECT. */
    int first, count; /* The corners of a clip, as vertices in the coordinates of the block. */
};

/* What placing a block takes, with all that it inserts. Reals, as arrays multiply. */
struct bulk {
    double segments, copies;
    int nesting;
    bool cuts; /* It has geometry, and not just notes. */
};

struct block {
    int first, last; /* Entities, or -1. */
    struct vector base;
    bool defined, external;
    enum { NOT_WEIGHED, BEING_WEIGHED, WEIGHED } state;
    struct bulk bulk;
};

enum { MODEL_SPACE, PAPER_SPACE }; /* The first two blocks. */

struct dxf_layer {
    bool hidden; /* Off, frozen or not plotted. */
    bool frozen; /* Which also hides all of a block that is inserted on it. */
    int line_type;
    struct ink ink;
};

enum { LAYER_ZERO };
enum { BY_LAYER, BY_BLOCK, CONTINUOUS }; /* The first line types. */

struct drawing {
    struct memory *memory;
    struct tags tags;
    struct warnings notes;
    enum handling hatches;
    int units; /* $INSUNITS */
    struct code_page page;
    bool page_stated, warned_of_name;
    struct buffer name;
    struct names layer_names, block_names, type_names, line_type_names, handles;
    struct object *objects; /* By handle. */
    struct dxf_layer *layers;
    struct block *blocks;
    bool *dashed; /* By line type. */
    struct entity *entities;
    struct vertex *vertices;
    double *knots;
    struct vertex *fit_points; /* Of the spline being read. */
    size_t layer_capacity, block_capacity, entity_capacity, vertex_capacity, knot_capacity,
        fit_capacity, dashed_capacity, object_capacity;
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

/* The same for the object whose handle a tag has. */
int mlo_drawing_object(struct drawing *drawing, const struct tags *tag);

/* Takes in the current tag if it is a colour. One that makes no sense is passed over. */
void mlo_drawing_read_ink(const struct drawing *drawing, struct ink *ink);

void mlo_drawing_add_vertex(struct drawing *drawing, struct vector at, double extra);
void mlo_drawing_add_knot(struct drawing *drawing, double knot);
void mlo_drawing_add_fit_point(struct drawing *drawing);

/* The entity owns the vertices from its `first` on. */
void mlo_drawing_add_entity(struct drawing *drawing, int block, struct entity entity);

/* --- sections.c and entities.c */

void mlo_dxf_parse(struct drawing *drawing);

/* Reads the record that starts at the current tag. Entities of paper space go there instead. */
void mlo_dxf_parse_entity(struct drawing *drawing, int block);

/* --- hatches.c */

/* Adds the boundaries of the hatch that is the last entity of all and of its block, and whose
 * record is at `start`. Damage to them is no error, since most hatches are only shading. */
void mlo_dxf_parse_boundaries(struct drawing *drawing, int block, struct tags start);

/* --- clips.c */

void mlo_dxf_parse_dictionary(struct drawing *drawing);
void mlo_dxf_parse_clip(struct drawing *drawing);

/* NULL if the insert is not clipped. */
const struct object *mlo_dxf_clip_of(const struct drawing *drawing, const struct entity *insert);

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
