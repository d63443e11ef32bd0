/* From the paths that a sheet was given to its layout. */
#include "sheet/clean/clean.h"

#include "base/sort.h"
#include "base/text.h"

#include <string.h>

/* A few seconds, and for each segment some ten times what an ordinary one takes. */
static int64_t work_allowed(const megalo_sheet *sheet)
{
    return 300000000 + 2000 * (int64_t)sheet->input.segment_count;
}

/* Ends a step whose scratch memory is done with. */
static bool step(struct cleaning *cleaning, bool worked)
{
    mlo_arena_release(&cleaning->scratch);
    return worked;
}

/* Ends a step that has made `rest` out of `loose`, which it then replaces. */
static bool pass_on(struct cleaning *cleaning, bool worked, struct paths *loose, struct paths *rest)
{
    mlo_paths_release(loose);
    *loose = *rest;
    *rest = paths_on(cleaning->memory);
    return step(cleaning, worked);
}

static bool mixes_layers(const struct paths *paths)
{
    for (size_t i = 1; i < paths->count; i++)
        if (paths->items[i].group != paths->items[0].group)
            return true;
    return false;
}

/* Each layer is chained alone first, so that a bend line or a mark does not split an outline. */
static bool chain(struct cleaning *cleaning, const struct paths *input, struct paths *paths)
{
    struct paths loose = paths_on(cleaning->memory);
    struct paths rest = paths_on(cleaning->memory);
    bool worked =
        step(cleaning, mlo_select_paths(cleaning, input, paths, &loose)) &&
        pass_on(cleaning, mlo_take_loops(cleaning, &loose, paths, &rest), &loose, &rest) &&
        step(cleaning, mlo_loosen_rims(cleaning, paths, &loose)) &&
        pass_on(cleaning, mlo_untangle(cleaning, &loose, false, paths, &rest), &loose, &rest) &&
        (!mixes_layers(&loose) ||
         pass_on(cleaning, mlo_untangle(cleaning, &loose, true, paths, &rest), &loose, &rest)) &&
        pass_on(cleaning, mlo_close_gaps(cleaning, &loose, paths, &rest), &loose, &rest) &&
        step(cleaning, mlo_drop_copies(cleaning, paths)) &&
        step(cleaning, mlo_add_uncovered(cleaning, &loose, paths)) &&
        step(cleaning, mlo_bridge_gaps(cleaning, paths));
    mlo_paths_release(&loose);
    if (cleaning->specks > 0)
        mlo_warn(cleaning->warnings, "skipped", cleaning->first_speck,
                 "left out %d piece%s about as small as the tolerance; the first is at @",
                 cleaning->specks, cleaning->specks == 1 ? "" : "s");
    return worked;
}

static struct contour contour_from(const struct cleaning *cleaning, struct paths *paths,
                                   const struct path *path)
{
    struct segment *segments = path_segments(paths, path);
    double area = path->closed ? mlo_path_area(segments, path->count) : 0;
    if (area < 0)
        mlo_path_reverse(segments, path->count);
    double length = mlo_path_length(segments, path->count);
    megalo_role role = length < 10 * HAIR               ? MEGALO_ROLE_NONE
                       : path->purpose == PURPOSE_MARK  ? MEGALO_ROLE_MARK
                       : !path->closed                  ? MEGALO_ROLE_OPEN
                       : path->purpose == PURPOSE_STOCK ? MEGALO_ROLE_STOCK
                                                        : MEGALO_ROLE_PART;
    struct contour contour = {
        .first = path->first,
        .count = path->count,
        .role = role,
        .closed = path->closed,
        .parent = -1,
        .stock = -1,
        .length = length,
        .area = fabs(area),
        .box = mlo_path_box(segments, path->count),
    };
    mlo_label_contour(cleaning->sheet, &contour, path);
    return contour;
}

/* A first layout, with a contour for each path, which borrows their segments. */
static bool draft(const struct cleaning *cleaning, struct paths *paths, struct layout *layout)
{
    layout->contours = mlo_take(&layout->arena, paths->count, sizeof *layout->contours);
    layout->contour_count = (int)paths->count;
    layout->segments = paths->segments;
    for (size_t i = 0; !layout->arena.failed && i < paths->count; i++) {
        struct contour *contour = &layout->contours[i];
        *contour = contour_from(cleaning, paths, &paths->items[i]);
        if (!mlo_index_contour(contour, paths->segments + contour->first, &layout->arena))
            return false;
    }
    return !layout->arena.failed;
}

/* Puts the contours in drawing order with the stock last, and takes out what was dropped. */
static bool reorder(struct cleaning *cleaning, const struct paths *paths, struct layout *layout)
{
    struct contour *drafts = mlo_take_raw(&cleaning->scratch, paths->count, sizeof *drafts);
    struct keyed *order = mlo_take_raw(&cleaning->scratch, paths->count, sizeof *order);
    int *number = mlo_take(&cleaning->scratch, paths->count, sizeof *number);
    if (cleaning->scratch.failed)
        return false;
    memcpy(drafts, layout->contours, paths->count * sizeof *drafts);
    layout->contour_count = 0;
    for (size_t i = 0; i < paths->count; i++) {
        double last = drafts[i].role == MEGALO_ROLE_STOCK ? INT32_MAX : 0;
        if (drafts[i].role != MEGALO_ROLE_NONE)
            order[layout->contour_count++] = (struct keyed){last + paths->items[i].order, (int)i};
    }
    mlo_sort_keyed(order, (size_t)layout->contour_count);
    for (int i = 0; i < layout->contour_count; i++)
        number[order[i].index] = i;
    for (int i = 0; i < layout->contour_count; i++) {
        struct contour *contour = &layout->contours[i];
        *contour = drafts[order[i].index];
        contour->parent = contour->parent < 0 ? -1 : number[contour->parent];
        contour->stock = contour->stock < 0 ? -1 : number[contour->stock];
        contour->layer = contour->layer ? contour->layer : "";
        layout->cut_count += contour->role != MEGALO_ROLE_STOCK;
        layout->segment_count += contour->count;
    }
    layout->tabs = cleaning->tabs.items;
    for (int i = 0; i < cleaning->tabs.count; i++) {
        struct drawn_tab tab = cleaning->tabs.items[i];
        if (drafts[tab.contour].role != MEGALO_ROLE_NONE)
            layout->tabs[layout->tab_count++] =
                (struct drawn_tab){number[tab.contour], tab.from, tab.to};
    }
    return true;
}

static double *put_vertex(double *vertex, struct point at, double bulge)
{
    vertex[0] = at.x;
    vertex[1] = at.y;
    vertex[2] = bulge;
    return vertex + 3;
}

/* Gives the layout segments of its own, in the order of its contours. */
static bool pack(struct layout *layout)
{
    const struct segment *borrowed = layout->segments;
    size_t count = (size_t)layout->segment_count;
    layout->segments = mlo_take_raw(&layout->arena, count, sizeof *layout->segments);
    layout->owners = mlo_take_raw(&layout->arena, count, sizeof *layout->owners);
    layout->vertices =
        mlo_take_raw(&layout->arena, count + (size_t)layout->contour_count, 3 * sizeof(double));
    if (layout->arena.failed)
        return false;
    double *vertex = layout->vertices;
    for (int i = 0, next = 0; i < layout->contour_count; i++) {
        struct contour *contour = &layout->contours[i];
        const struct segment *path = borrowed + contour->first;
        contour->first = next;
        for (int s = 0; s < contour->count; s++, next++) {
            layout->segments[next] = path[s];
            layout->owners[next] = i;
            vertex = put_vertex(vertex, path[s].start, segment_bulge(&path[s]));
        }
        vertex = put_vertex(vertex, path[contour->count - 1].end, 0);
        layout->box = box_union(layout->box, contour->box);
    }
    return true;
}

static bool lay_out(struct cleaning *cleaning, const struct paths *input, struct layout *layout)
{
    struct paths paths = paths_on(cleaning->memory);
    bool worked = chain(cleaning, input, &paths) && draft(cleaning, &paths, layout) &&
                  step(cleaning, mlo_find_parents(cleaning, layout));
    worked = worked && step(cleaning, mlo_find_stock(cleaning, layout)) &&
             step(cleaning, mlo_assign_roles(cleaning, layout)) &&
             step(cleaning, mlo_settle_doubts(cleaning, layout)) &&
             step(cleaning, reorder(cleaning, &paths, layout)) && pack(layout);
    mlo_paths_release(&paths);
    return worked && mlo_box_tree_of_segments(&layout->tree, &layout->arena, layout->segments,
                                              layout->segment_count);
}

static bool inspect(struct cleaning *cleaning, struct layout *layout)
{
    if (!step(cleaning, mlo_report_contacts(cleaning, layout)))
        return false;
    mlo_report_wide_gaps(cleaning, layout);
    mlo_report_unmet_points(cleaning, layout);
    if (cleaning->sheet->watch.cancelled)
        return false;
    if (cleaning->work_left < 0)
        mlo_warn(cleaning->warnings, "assumed", NOWHERE,
                 "the contours lie too densely for all crossings to be found");
    return true;
}

static megalo_error check_named_stock(megalo_sheet *sheet, const struct layout *layout)
{
    const char *name = sheet->settings.stock;
    if (!name || strcmp(name, "none") == 0)
        return MEGALO_OK;
    for (int i = layout->cut_count; i < layout->contour_count; i++)
        if (mlo_layer_listed(name, layout->contours[i].layer))
            return MEGALO_OK;
    mlo_say(&sheet->failure, "the stock layer \"%s\" has no closed contour; the layers are",
            mlo_excerpt(name, strlen(name)).text);
    for (size_t i = 0; i < MIN(sheet->layers.count, 100); i++) {
        const char *layer = sheet->layers.items[i];
        mlo_say_more(&sheet->failure, "%s \"%s\"", i ? "," : "",
                     mlo_excerpt(layer, strlen(layer)).text);
    }
    return MEGALO_ERROR_ARGUMENT;
}

static megalo_error make_layout(megalo_sheet *sheet, struct layout *layout)
{
    struct cleaning cleaning = {.sheet = sheet,
                                .memory = &sheet->memory,
                                .scratch = arena_on(&sheet->memory),
                                .warnings = &layout->warnings,
                                .settings = &sheet->settings,
                                .layers = &sheet->layers,
                                .lasting = &layout->arena,
                                .tolerance = layout->tolerance,
                                .work_left = work_allowed(sheet)};
    mlo_warnings_append(&layout->warnings, &sheet->notes);
    if (!lay_out(&cleaning, &sheet->input, layout))
        return cleaning.work_left >= 0
                   ? FAIL_MEMORY(&sheet->failure)
                   : FAIL(&sheet->failure, MEGALO_ERROR_LIMIT,
                          "too much geometry lies in one place to be sorted into contours; check "
                          "the units and the tolerance, or leave out layers of hatching");
    cleaning.work_left = work_allowed(sheet);
    if (!inspect(&cleaning, layout) || layout->warnings.failed)
        return FAIL_MEMORY(&sheet->failure);
    return check_named_stock(sheet, layout);
}

megalo_error mlo_sheet_rebuild(megalo_sheet *sheet)
{
    struct layout layout = {.tolerance = sheet->settings.tolerance,
                            .box = box_empty(),
                            .warnings = warnings_on(&sheet->memory),
                            .arena = arena_on(&sheet->memory)};
    megalo_error error = make_layout(sheet, &layout);
    mlo_layout_release(error ? &layout : &sheet->layout);
    if (!error) {
        sheet->layout = layout;
        sheet->prepared = true;
    }
    return error;
}

void mlo_layout_release(struct layout *layout)
{
    mlo_warnings_release(&layout->warnings);
    mlo_arena_release(&layout->arena);
}
