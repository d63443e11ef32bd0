/** @file
 * A sheet to be cut: contours of lines and arcs, added by the caller or read from DXF or SVG.
 *
 * Add geometry, call megalo_sheet_prepare(), and read back the cleaned contours and the warnings.
 * Reading a drawing prepares the sheet too. Any other change empties the results until the
 * next megalo_sheet_prepare(). All lengths and coordinates are in millimetres.
 *
 * | Setting | Values | Default |
 * |---|---|---|
 * | `tolerance` | Ends this close are joined, and curves are followed this closely | 0.01 |
 * | `units` | Of drawings read later: `auto`, `mm`, `cm`, `m`, `inch`, `foot`, and since 1.1 `pt`,
 * `px`, `px90` | `auto` |
 * | `stock` | `auto`, `none`, or the layer that holds the stock outlines | `auto` |
 * | `layers` | The only layers to use, even if the drawing hides them | all that are visible |
 * | `skip_layers` | Layers to leave out | none |
 * | `mark_layers` | Layers that are traced on the surface, and so make no parts or holes | none |
 * | `colours`, `skip_colours`, `mark_colours` | The same by colour; also spelt `colors` | |
 * | `linetypes`, `skip_linetypes`, `mark_linetypes` | The same by line type | |
 * | `hatches` | The boundaries of hatches read later: `auto`, `cut`, `skip`, `mark` | `auto` |
 * | `countersinks` | A ring round a small hole: `auto`, `cut`, `skip`, `mark` | `auto` |
 * | `loose_lines` | Centre marks and lines beside parts: `auto`, `cut`, `skip`, `mark` | `auto` |
 * | `part_at`, `scrap_at` | Points such as `10,20;70,20`: the faces there are parts, or scrap | |
 *
 * Those from `colours` on are since 1.1. With `auto`, hatches are cut if their drawing has nothing
 * else to cut, and rings and loose lines are cut with a warning.
 *
 * A list is separated by commas. In the name of a layer or a line type, `*` stands for any text,
 * and letters of any script match in either case. A colour is a number from DXF's palette (`5`), a
 * name from CSS (`blue`) or a value (`#0000ff` or `0000ff`). To skip or mark a layer also does so
 * to the blocks inserted on it and the layers within it.
 *
 * A warning names a setting as the command's flag: `--skip-layers` is `skip_layers`, and `--sheet`
 * is `stock`.
 *
 * A vertex is three numbers: x, y and the bulge of the segment that starts there. The bulge is 0
 * for a line; for an arc it is the tangent of a quarter of its angle, positive counter-clockwise.
 */
#ifndef MEGALO_SHEET_H
#define MEGALO_SHEET_H

#include "megalo/options.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The geometry of one cutting job. */
typedef struct megalo_sheet megalo_sheet;

/** What a cleaned contour is for. */
typedef enum megalo_role {
    MEGALO_ROLE_NONE = -1, /**< There is no such contour. */
    MEGALO_ROLE_PART = 0,  /**< Closed, at an even depth: the outline of a part. */
    MEGALO_ROLE_HOLE = 1,  /**< Closed, at an odd depth: a hole in its parent. */
    MEGALO_ROLE_OPEN = 2,  /**< An open path. */
    MEGALO_ROLE_MARK = 3,  /**< Traced on the surface, closed or not. It contains nothing. */
    MEGALO_ROLE_STOCK = 4  /**< An outline of the stock, which is not cut. */
} megalo_role;

/** Makes an empty sheet, or returns NULL if memory runs out. */
MEGALO_API megalo_sheet *megalo_sheet_new(const megalo_allocator *allocator);

/** Releases a sheet. */
MEGALO_API void megalo_sheet_free(megalo_sheet *sheet);

/** The message of the last call that failed on this sheet. */
MEGALO_API const char *megalo_sheet_message(const megalo_sheet *sheet);

/** Changes a setting from text, such as ("units", "inch") or ("skip_layers", "notes,dim*").
 * @return ::MEGALO_ERROR_ARGUMENT for an unknown name or a bad value.
 */
MEGALO_API megalo_error megalo_sheet_set(megalo_sheet *sheet, const char *name, const char *value);

/** Changes a setting whose value is a number. Fails as megalo_sheet_set() does. */
MEGALO_API megalo_error megalo_sheet_set_number(megalo_sheet *sheet, const char *name,
                                                double value);

/** The value of a numeric setting; else NaN. */
MEGALO_API double megalo_sheet_number(const megalo_sheet *sheet, const char *name);

/** The static name of setting number `index`, or NULL past the last. */
MEGALO_API const char *megalo_sheet_setting_name(int32_t index);

/** One static line of help on setting number `index`, or NULL past the last. */
MEGALO_API const char *megalo_sheet_setting_help(int32_t index);

/** Adds a contour, or a loose piece of one, in either direction.
 * @param sheet The sheet.
 * @param layer The name of its layer; NULL means "0".
 * @param vertices Three numbers for each vertex: x, y and bulge.
 * @param count The number of vertices, at least 2.
 * @param closed Whether a last segment leads back to the first vertex.
 * @return ::MEGALO_ERROR_ARGUMENT if a number is not finite or the contour reaches past 1e9 mm.
 */
MEGALO_API megalo_error megalo_sheet_add_contour(megalo_sheet *sheet, const char *layer,
                                                 const double *vertices, int32_t count,
                                                 bool closed);

/** Adds a circle of positive radius. Fails as megalo_sheet_add_contour() does. */
MEGALO_API megalo_error megalo_sheet_add_circle(megalo_sheet *sheet, const char *layer, double x,
                                                double y, double radius);

/** Adds a closed outline of the stock, of any shape, with vertices as megalo_sheet_add_contour()
 * takes them. There may be several. `stock` = `auto` then looks for no other.
 */
MEGALO_API megalo_error megalo_sheet_add_stock(megalo_sheet *sheet, const double *vertices,
                                               int32_t count);

/** Adds the geometry of an ASCII DXF file, and prepares the sheet. On failure nothing changes.
 * @return ::MEGALO_ERROR_IO, ::MEGALO_ERROR_FORMAT with the line and the cause in the message,
 * ::MEGALO_ERROR_LIMIT, or an error of megalo_sheet_prepare().
 */
MEGALO_API megalo_error megalo_sheet_read_dxf(megalo_sheet *sheet, const char *path);

/** As megalo_sheet_read_dxf(), from `size` bytes in memory. The pointer is not kept. */
MEGALO_API megalo_error megalo_sheet_read_dxf_memory(megalo_sheet *sheet, const void *data,
                                                     size_t size);

/** As megalo_sheet_read_dxf(), for a DXF or an SVG file, whichever its content is. Since 1.1. */
MEGALO_API megalo_error megalo_sheet_read_drawing(megalo_sheet *sheet, const char *path);

/** As megalo_sheet_read_drawing(), from `size` bytes in memory, which are not kept. Since 1.1. */
MEGALO_API megalo_error megalo_sheet_read_drawing_memory(megalo_sheet *sheet, const void *data,
                                                         size_t size);

/** Lets the cancel token and the progress callback of `options` stop the later calls that read or
 * prepare the sheet. Those then give ::MEGALO_ERROR_STOPPED and change nothing. Limits of time and
 * work do not apply, as half a drawing is of no use.
 *
 * The sheet keeps the pointer until this is called again, as with NULL. Since 1.1.
 */
MEGALO_API megalo_error megalo_sheet_watch(megalo_sheet *sheet, const megalo_options *options);

/** Chains loose pieces, drops duplicates, finds the stock and works out what lies inside what.
 *
 * Takes about n log n time for n segments, and none if nothing has changed since it last ran.
 * @return ::MEGALO_ERROR_ARGUMENT if `stock` names a layer that has no closed contour, or
 * ::MEGALO_ERROR_LIMIT if the geometry is piled up too densely to sort out.
 */
MEGALO_API megalo_error megalo_sheet_prepare(megalo_sheet *sheet);

/** The number of cleaned contours. Those to cut come first, in the order they were added or drawn;
 * the stock outlines follow.
 */
MEGALO_API int32_t megalo_sheet_contour_count(const megalo_sheet *sheet);

/** What a contour is for. */
MEGALO_API megalo_role megalo_sheet_contour_role(const megalo_sheet *sheet, int32_t contour);

/** The name of a contour's layer. */
MEGALO_API const char *megalo_sheet_contour_layer(const megalo_sheet *sheet, int32_t contour);

/** The colour of a contour's first piece: a number from DXF's palette, as "5", or a value, as
 * "#0000ff". It is "" for what the caller added. Since 1.1.
 */
MEGALO_API const char *megalo_sheet_contour_colour(const megalo_sheet *sheet, int32_t contour);

/** The line type of a contour's first piece, or "" for what the caller added. Since 1.1. */
MEGALO_API const char *megalo_sheet_contour_linetype(const megalo_sheet *sheet, int32_t contour);

/** Whether a contour is closed. Closed contours run counter-clockwise. */
MEGALO_API bool megalo_sheet_contour_closed(const megalo_sheet *sheet, int32_t contour);

/** The length of a contour. */
MEGALO_API double megalo_sheet_contour_length(const megalo_sheet *sheet, int32_t contour);

/** The smallest part or hole around a contour, or -1. Stock outlines are no one's parent. */
MEGALO_API int32_t megalo_sheet_contour_parent(const megalo_sheet *sheet, int32_t contour);

/** The number of ancestors of a contour: its parent, the parent of that, and so on. */
MEGALO_API int32_t megalo_sheet_contour_depth(const megalo_sheet *sheet, int32_t contour);

/** The number of vertices of a contour. A closed one does not repeat its first. */
MEGALO_API int32_t megalo_sheet_contour_vertex_count(const megalo_sheet *sheet, int32_t contour);

/** The x, y and bulge of each vertex of a contour. No arc is longer than a half circle. */
MEGALO_API const double *megalo_sheet_contour_vertices(const megalo_sheet *sheet, int32_t contour);

/** The number of shapes so far, which is also the number that the next one gets. Each contour,
 * circle or stock outline that is added is one shape, and so is each line, curve or polyline of a
 * drawing. Since 1.1.
 */
MEGALO_API int32_t megalo_sheet_shape_count(const megalo_sheet *sheet);

/** The contour of a prepared sheet that a shape became, or -1 if it was left out.
 *
 * The pieces of an outline all give that outline, and a copy gives the contour that is cut in its
 * place. A shape that was split gives the contour that has the most of it. Since 1.1.
 */
MEGALO_API int32_t megalo_sheet_shape_contour(const megalo_sheet *sheet, int32_t shape);

/** The `left`, `bottom`, `width` or `height` of the box round all contours, the stock included;
 * NaN if there are none. Since 1.1.
 */
MEGALO_API double megalo_sheet_figure(const megalo_sheet *sheet, const char *name);

/** The number of entries in a prepared sheet's legend: the layers that have shapes, then the
 * colours, then the line types, whether they are cut or not. Since 1.1.
 */
MEGALO_API int32_t megalo_sheet_legend_count(const megalo_sheet *sheet);

/** What an entry of the legend is: the static word "layer", "colour" or "linetype". Since 1.1. */
MEGALO_API const char *megalo_sheet_legend_kind(const megalo_sheet *sheet, int32_t entry);

/** The name of an entry of the legend, as the settings take it. Since 1.1. */
MEGALO_API const char *megalo_sheet_legend_name(const megalo_sheet *sheet, int32_t entry);

/** A figure of an entry of the legend: its number of `shapes`, their `length` as drawn, and how
 * many of them are `marked` or `left_out` for their layer, colour or line type. A layer also counts
 * the blocks inserted on it and the layers within it. Since 1.1.
 */
MEGALO_API double megalo_sheet_legend_figure(const megalo_sheet *sheet, int32_t entry,
                                             const char *name);

/** The number of warnings, which include what was assumed. One that recurs is listed 20 times,
 * and one more warning counts the rest.
 */
MEGALO_API int32_t megalo_sheet_warning_count(const megalo_sheet *sheet);

/** A static word for the kind of a warning. Later versions may add to these:
 *
 * | Kind | Meaning |
 * |---|---|
 * | `assumed` | The units, the stock or the layout that was taken |
 * | `skipped` | Something was left out |
 * | `encoding` | A name could not be decoded |
 * | `damaged` | The file has a fault that could be worked round |
 * | `duplicate` | Geometry drawn twice is cut once |
 * | `shared-edge` | Two contours run along the same stretch |
 * | `branch` | Three or more pieces meet |
 * | `gap` | Two ends nearly meet |
 * | `crossing` | Contours cross, or one crosses or touches itself |
 * | `off-stock` | A contour is not wholly on the stock |
 * | `colour` | Lines of more than one colour are cut. Since 1.1, like the rest |
 * | `linetype` | Dashed lines are cut |
 * | `countersink` | A ring that is cut may be a countersink |
 * | `loose-line` | Lines that are cut may be centre marks or dimensions |
 * | `stock` | An outline is taken for the stock on thin evidence |
 * | `size` | The drawing's size suggests that its units are wrong |
 * | `face` | Whether a region between branching lines is a part or scrap was guessed |
 * | `overshoot` | Tails past a corner are not cut |
 * | `clipped` | A clip hides a part of a shape, which leaves it open |
 */
MEGALO_API const char *megalo_sheet_warning_kind(const megalo_sheet *sheet, int32_t warning);

/** A warning as one line for people, with its coordinates if it has any. */
MEGALO_API const char *megalo_sheet_warning_text(const megalo_sheet *sheet, int32_t warning);

/** The x of the place that a warning is about, or NaN if there is none. */
MEGALO_API double megalo_sheet_warning_x(const megalo_sheet *sheet, int32_t warning);

/** The y of the place that a warning is about, or NaN if there is none. */
MEGALO_API double megalo_sheet_warning_y(const megalo_sheet *sheet, int32_t warning);

#ifdef __cplusplus
}
#endif

/* Last, as it needs the types above. */
#include "megalo/plan.h"

#endif
