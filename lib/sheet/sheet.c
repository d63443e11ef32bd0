/* The sheet's handle, and geometry that the caller adds. */
#include "base/text.h"
#include "megalo/solution.h"
#include "sheet/input.h"

#include <string.h>

megalo_sheet *megalo_sheet_new(const megalo_allocator *allocator)
{
    megalo_sheet *sheet = mlo_handle_new(allocator, sizeof *sheet);
    if (!sheet)
        return NULL;
    sheet->settings.tolerance = 0.01;
    sheet->layers = sheet->colours = sheet->linetypes = names_on(&sheet->memory);
    sheet->selection.arena = arena_on(&sheet->memory);
    sheet->input = paths_on(&sheet->memory);
    sheet->notes = warnings_on(&sheet->memory);
    sheet->layout.warnings = warnings_on(&sheet->memory);
    sheet->layout.arena = arena_on(&sheet->memory);
    return sheet;
}

void megalo_sheet_free(megalo_sheet *sheet)
{
    if (!sheet)
        return;
    mlo_layout_release(&sheet->layout);
    mlo_warnings_release(&sheet->notes);
    mlo_paths_release(&sheet->input);
    mlo_names_release(&sheet->layers);
    mlo_names_release(&sheet->colours);
    mlo_names_release(&sheet->linetypes);
    mlo_free(&sheet->memory, sheet->enclosures);
    mlo_arena_release(&sheet->selection.arena);
    mlo_sheet_settings_release(sheet);
    mlo_handle_free(sheet);
}

const char *megalo_sheet_message(const megalo_sheet *sheet)
{
    return sheet ? sheet->failure.text : "";
}

const struct layout *mlo_sheet_layout(const megalo_sheet *sheet)
{
    return sheet && sheet->prepared ? &sheet->layout : NULL;
}

megalo_error megalo_sheet_watch(megalo_sheet *sheet, const megalo_options *options)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    sheet->watch.options = options;
    return MEGALO_OK;
}

megalo_error mlo_sheet_watched(megalo_sheet *sheet, sheet_task task, void *context)
{
    const megalo_options *options = sheet->watch.options;
    bool reports = megalo_options_progress(options, &(void *){NULL});
    megalo_solution *nothing_yet = reports ? megalo_solution_new(&sheet->memory.allocator) : NULL;
    if (reports && !nothing_yet)
        return FAIL_MEMORY(&sheet->failure);
    sheet->watch =
        (struct watch){.options = options, .nothing_yet = nothing_yet, .deadline = HUGE_VAL};
    mlo_watch_look(&sheet->watch);
    megalo_error error = sheet->watch.cancelled ? MEGALO_ERROR_STOPPED : task(sheet, context);
    megalo_solution_free(nothing_yet);
    if (error && sheet->watch.cancelled)
        return FAIL(&sheet->failure, MEGALO_ERROR_STOPPED, "cancelled before the sheet was ready");
    return error;
}

megalo_error mlo_sheet_update(megalo_sheet *sheet, void *unused)
{
    (void)unused;
    struct selection before = sheet->selection;
    megalo_error error = mlo_select(sheet, &sheet->selection) ? mlo_sheet_rebuild(sheet)
                                                              : FAIL_MEMORY(&sheet->failure);
    mlo_arena_release(error ? &sheet->selection.arena : &before.arena);
    if (error)
        sheet->selection = before;
    return error;
}

megalo_error megalo_sheet_prepare(megalo_sheet *sheet)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    return sheet->prepared ? MEGALO_OK : mlo_sheet_watched(sheet, mlo_sheet_update, NULL);
}

int mlo_sheet_enclose(megalo_sheet *sheet, struct enclosure enclosure)
{
    if (!mlo_grow(&sheet->memory, (void *)&sheet->enclosures, &sheet->enclosure_capacity,
                  sheet->enclosure_count + 1, sizeof *sheet->enclosures)) {
        sheet->input.failed = true;
        return enclosure.outer;
    }
    sheet->enclosures[sheet->enclosure_count] = enclosure;
    return (int)sheet->enclosure_count++;
}

void mlo_label_contour(const megalo_sheet *sheet, struct contour *contour, const struct path *path)
{
    contour->layer = path->layer == NO_LAYER ? NULL : sheet->layers.items[path->layer];
    contour->colour = path->colour == NO_NAME ? "" : sheet->colours.items[path->colour];
    contour->linetype = path->linetype == NO_NAME ? "" : sheet->linetypes.items[path->linetype];
    contour->shape = path->order;
}

static struct point vertex_at(const double *vertices, int32_t count, int32_t index)
{
    const double *vertex = vertices + 3 * (size_t)(index % count);
    return (struct point){vertex[0], vertex[1]};
}

static megalo_error check_vertices(megalo_sheet *sheet, const double *vertices, int32_t count,
                                   bool closed)
{
    if (!vertices || count < 2)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT,
                    "a contour needs at least 2 vertices, not %d", vertices ? (int)count : 0);
    if (sheet->input.segment_count + (size_t)count > SEGMENT_LIMIT)
        return FAIL(&sheet->failure, MEGALO_ERROR_LIMIT, "a sheet holds at most %d segments",
                    SEGMENT_LIMIT);
    for (int32_t i = 0; i < count; i++) {
        struct point start = vertex_at(vertices, count, i);
        struct point end = vertex_at(vertices, count, i + 1);
        double bulge = vertices[3 * (size_t)i + 2];
        bool leads_on = (closed || i + 1 < count) && point_in_range(end);
        if (!bulge_in_range(start, leads_on ? end : start, bulge))
            return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT,
                        "vertex %d (%s, %s, bulge %s) is not finite or reaches past 1e9 mm", (int)i,
                        mlo_number(start.x).text, mlo_number(start.y).text, mlo_number(bulge).text);
    }
    return MEGALO_OK;
}

static megalo_error add_path(megalo_sheet *sheet, int layer, const double *vertices, int32_t count,
                             bool closed)
{
    megalo_error error = check_vertices(sheet, vertices, count, closed);
    if (error)
        return error;
    struct paths *input = &sheet->input;
    size_t before = input->count;
    for (int32_t i = 0; i < (closed ? count : count - 1); i++)
        mlo_paths_extend(input, mlo_segment_from_bulge(vertex_at(vertices, count, i),
                                                       vertex_at(vertices, count, i + 1),
                                                       vertices[3 * (size_t)i + 2]));
    mlo_paths_finish(input, (struct path){.layer = layer,
                                          .colour = NO_NAME,
                                          .linetype = NO_NAME,
                                          .enclosure = NO_ENCLOSURE,
                                          .hidden_by = NO_LAYER,
                                          .closed = closed});
    if (input->failed) {
        mlo_paths_truncate(input, before);
        return FAIL_MEMORY(&sheet->failure);
    }
    sheet->prepared = false;
    return MEGALO_OK;
}

static bool is_plain_text(const char *text)
{
    for (size_t left = strlen(text), step = 0; left > 0; left -= step, text += step) {
        step = mlo_utf8_length(text, left);
        if (step == 0 || is_control(*text))
            return false;
    }
    return true;
}

megalo_error megalo_sheet_add_contour(megalo_sheet *sheet, const char *layer,
                                      const double *vertices, int32_t count, bool closed)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (layer && !is_plain_text(layer))
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT,
                    "the layer name \"%s\" is not one line of UTF-8",
                    mlo_excerpt(layer, strlen(layer)).text);
    int number = mlo_names_add(&sheet->layers, layer ? layer : "0");
    if (number < 0)
        return FAIL_MEMORY(&sheet->failure);
    return add_path(sheet, number, vertices, count, closed);
}

megalo_error megalo_sheet_add_circle(megalo_sheet *sheet, const char *layer, double x, double y,
                                     double radius)
{
    if (sheet && !(radius > 0))
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "a radius must be positive, not %s",
                    mlo_number(radius).text);
    const double halves[] = {x + radius, y, 1, x - radius, y, 1};
    return megalo_sheet_add_contour(sheet, layer, halves, 2, true);
}

megalo_error megalo_sheet_add_stock(megalo_sheet *sheet, const double *vertices, int32_t count)
{
    return sheet ? add_path(sheet, NO_LAYER, vertices, count, true) : MEGALO_ERROR_ARGUMENT;
}
