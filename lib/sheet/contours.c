/* What a prepared sheet gives back. */
#include "sheet/sheet.h"

int32_t megalo_sheet_contour_count(const megalo_sheet *sheet)
{
    const struct layout *layout = mlo_sheet_layout(sheet);
    return layout ? layout->contour_count : 0;
}

static const struct contour *contour_of(const megalo_sheet *sheet, int32_t index)
{
    if (index < 0 || index >= megalo_sheet_contour_count(sheet))
        return NULL;
    return &mlo_sheet_layout(sheet)->contours[index];
}

megalo_role megalo_sheet_contour_role(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? found->role : MEGALO_ROLE_NONE;
}

const char *megalo_sheet_contour_layer(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? found->layer : NULL;
}

bool megalo_sheet_contour_closed(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found && found->closed;
}

double megalo_sheet_contour_length(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? found->length : NAN;
}

int32_t megalo_sheet_contour_parent(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? found->parent : -1;
}

int32_t megalo_sheet_contour_depth(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? found->depth : -1;
}

int32_t megalo_sheet_contour_vertex_count(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? found->count + !found->closed : 0;
}

const double *megalo_sheet_contour_vertices(const megalo_sheet *sheet, int32_t contour)
{
    const struct contour *found = contour_of(sheet, contour);
    return found ? mlo_sheet_layout(sheet)->vertices + 3 * ((size_t)found->first + contour) : NULL;
}

int32_t megalo_sheet_warning_count(const megalo_sheet *sheet)
{
    const struct layout *layout = mlo_sheet_layout(sheet);
    return layout ? (int32_t)layout->warnings.count : 0;
}

static const struct warning *warning_of(const megalo_sheet *sheet, int32_t index)
{
    if (index < 0 || index >= megalo_sheet_warning_count(sheet))
        return NULL;
    return &mlo_sheet_layout(sheet)->warnings.items[index];
}

const char *megalo_sheet_warning_kind(const megalo_sheet *sheet, int32_t warning)
{
    const struct warning *found = warning_of(sheet, warning);
    return found ? found->kind : NULL;
}

const char *megalo_sheet_warning_text(const megalo_sheet *sheet, int32_t warning)
{
    const struct warning *found = warning_of(sheet, warning);
    return found ? found->text : NULL;
}

double megalo_sheet_warning_x(const megalo_sheet *sheet, int32_t warning)
{
    const struct warning *found = warning_of(sheet, warning);
    return found ? found->at.x : NAN;
}

double megalo_sheet_warning_y(const megalo_sheet *sheet, int32_t warning)
{
    const struct warning *found = warning_of(sheet, warning);
    return found ? found->at.y : NAN;
}
