/* What a prepared sheet tells of its layers, colours and line types, and of its size. */
#include "sheet/input.h"

#include <string.h>

int32_t megalo_sheet_legend_count(const megalo_sheet *sheet)
{
    return mlo_sheet_layout(sheet) ? sheet->selection.legend_count : 0;
}

static const struct name_use *entry_of(const megalo_sheet *sheet, int32_t entry)
{
    bool exists = entry >= 0 && entry < megalo_sheet_legend_count(sheet);
    return exists ? sheet->selection.legend[entry] : NULL;
}

const char *megalo_sheet_legend_kind(const megalo_sheet *sheet, int32_t entry)
{
    const struct name_use *use = entry_of(sheet, entry);
    return use ? mlo_trait_word(use->trait) : NULL;
}

const char *megalo_sheet_legend_name(const megalo_sheet *sheet, int32_t entry)
{
    const struct name_use *use = entry_of(sheet, entry);
    return use ? use->name : NULL;
}

struct figure {
    const char *name;
    double value;
};

static double figure_named(const struct figure *figures, size_t count, const char *name)
{
    for (size_t i = 0; name && i < count; i++)
        if (strcmp(figures[i].name, name) == 0)
            return figures[i].value;
    return NAN;
}

double megalo_sheet_legend_figure(const megalo_sheet *sheet, int32_t entry, const char *name)
{
    const struct name_use *use = entry_of(sheet, entry);
    if (!use)
        return NAN;
    const struct figure figures[] = {{"shapes", use->shapes},
                                     {"length", use->length},
                                     {"marked", use->marked},
                                     {"left_out", use->left_out}};
    return figure_named(figures, COUNT_OF(figures), name);
}

double megalo_sheet_figure(const megalo_sheet *sheet, const char *name)
{
    const struct layout *layout = mlo_sheet_layout(sheet);
    if (!layout || layout->contour_count == 0)
        return NAN;
    struct point low = layout->box.low;
    struct point size = point_sub(layout->box.high, low);
    const struct figure figures[] = {
        {"left", low.x}, {"bottom", low.y}, {"width", size.x}, {"height", size.y}};
    return figure_named(figures, COUNT_OF(figures), name);
}

static const struct contour *contour_at(const megalo_sheet *sheet, int32_t contour)
{
    bool exists = contour >= 0 && contour < megalo_sheet_contour_count(sheet);
    return exists ? &sheet->layout.contours[contour] : NULL;
}

const char *megalo_sheet_contour_colour(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_at(sheet, contour);
    return found ? found->colour : NULL;
}

const char *megalo_sheet_contour_linetype(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_at(sheet, contour);
    return found ? found->linetype : NULL;
}
