/** @file
 * A sheet to be cut: contours of lines and arcs, added by the caller or read from DXF.
 *
 * Add geometry, call megalo_sheet_prepare(), and read back the cleaned contours and the warnings.
 * Reading a DXF drawing prepares the sheet too. Any other change empties the results until the
 * next megalo_sheet_prepare(). All lengths and coordinates are in millimetres.
 *
 * | Setting | Values | Default |
 * |---|---|---|
 * | `tolerance` | Ends this close are joined, and curves are followed this closely | 0.01 |
 * | `units` | Of drawings read later: `auto`, `mm`, `cm`, `m`, `inch`, `foot` | `auto` |
 * | `stock` | `auto`, `none`, or the layer that holds the stock outlines | `auto` |
 * | `layers` | The only layers to use, even if the drawing hides them | all that are visible |
 * | `skip_layers` | Layers to leave out | none |
 * | `mark_layers` | Layers that are traced on the surface, and so make no parts or holes | none |
 *
 * A list of layers is separated by commas. In it, `*` stands for any text, and ASCII letters match
 * in either case.
 *
 * A vertex is three numbers: x, y and the bulge of the segment that starts there. The bulge is 0
 * for a line; for an arc it is the tangent of a quarter of its angle, positive counter-clockwise.
 */
#ifndef MEGALO_SHEET_H
#define MEGALO_SHEET_H

#include "megalo/core.h"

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
    MEGALO_ROLE_MARK = 3,  /**< On one of the `mark_layers`, closed or not. It contains nothing. */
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

/** Whether a contour is closed. Closed contours run counter-clockwise. */
MEGALO_API bool megalo_sheet_contour_closed(const megalo_sheet *sheet, int32_t contour);

/** The length of a contour. */
MEGALO_API double megalo_sheet_contour_length(const megalo_sheet *sheet, int32_t contour);

/** The smallest contour around a contour, or -1: a part, a hole, or an open path of an outline that
 * has only small gaps. Stock outlines are no one's parent.
 */
MEGALO_API int32_t megalo_sheet_contour_parent(const megalo_sheet *sheet, int32_t contour);

/** The number of ancestors of a contour: its parent, the parent of that, and so on. */
MEGALO_API int32_t megalo_sheet_contour_depth(const megalo_sheet *sheet, int32_t contour);

/** The number of vertices of a contour. A closed one does not repeat its first. */
MEGALO_API int32_t megalo_sheet_contour_vertex_count(const megalo_sheet *sheet, int32_t contour);

/** The x, y and bulge of each vertex of a contour. No arc is longer than a half circle. */
MEGALO_API const double *megalo_sheet_contour_vertices(const megalo_sheet *sheet, int32_t contour);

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
