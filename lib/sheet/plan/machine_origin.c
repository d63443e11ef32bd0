/* The point of the drawing that becomes 0,0 in the G-code. */
#include "base/text.h"
#include "sheet/plan/prepare.h"

#include <string.h>

static bool read_point(const char *text, struct point *point)
{
    double *coordinates[] = {&point->x, &point->y};
    for (int i = 0; i < 2; i++) {
        text += strspn(text, " ");
        size_t used = mlo_number_parse(text, strlen(text), coordinates[i]);
        text += used + strspn(text + used, " ");
        if (used == 0 || !(fabs(*coordinates[i]) <= LARGEST_SHEET_COORDINATE) ||
            *text++ != (i == 0 ? ',' : '\0'))
            return false;
    }
    return true;
}

bool mlo_origin_check(const char *text, struct failure *failure)
{
    struct point point;
    if (strcmp(text, "corner") == 0 || read_point(text, &point))
        return true;
    return FAIL(failure, false, "origin takes corner or X,Y, not \"%s\"",
                mlo_excerpt(text, strlen(text)).text);
}

/* Without stock, the corner is that of the tracks, and the leads keep within it. Were it to follow
 * the leads that are chosen, the start would move with the plan, and no plan could be proven. */
bool mlo_plan_origin(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    const struct geometry *geometry = &prepared->geometry;
    const struct layout *layout = &geometry->layout;
    struct machine *machine = &prepared->machine;
    if (read_point(preparation->settings->texts[TEXT_ORIGIN], &machine->origin))
        return true;
    struct box box = box_empty();
    for (int stock = layout->cut_count; stock < layout->contour_count; stock++)
        box = box_union(box, layout->contours[stock].box);
    machine->origin_bounds_leads = layout->cut_count == layout->contour_count;
    for (int t = 0; machine->origin_bounds_leads && t < geometry->track_count; t++)
        box = box_union(box, mlo_path_box(track_path(prepared, &geometry->tracks[t]),
                                          geometry->tracks[t].count));
    machine->origin = box.low;
    return true;
}

double mlo_room_to_origin(const struct machine *machine, struct point at, struct point normal)
{
    if (!machine->origin_bounds_leads)
        return HUGE_VAL;
    /* A disc of radius r reaches r * (1 - normal.x) to the left of where it touches. */
    struct point clear = point_sub(at, machine->origin);
    return MIN((MAX(clear.x, 0) + HAIR) / MAX(1 - normal.x, HAIR * HAIR),
               (MAX(clear.y, 0) + HAIR) / MAX(1 - normal.y, HAIR * HAIR));
}
