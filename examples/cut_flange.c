/* Draws a flange with a washer nested in its bore, plans the cutting and writes G-code:
 * cut_flange OUTPUT.nc
 */
#include <megalo/megalo.h>

#include <stdio.h>
#include <stdlib.h>

static bool draw(megalo_sheet *sheet)
{
    /* Each vertex is x, y and a bulge. A bulge of 1 makes the next segment a half circle. */
    static const double outline[] = {60, 10, 0, 160, 10, 1, 160, 110, 0, 60, 110, 1};
    return !(megalo_sheet_add_contour(sheet, "flange", outline, 4, true) ||
             megalo_sheet_add_circle(sheet, "flange", 110, 60, 35) ||
             megalo_sheet_add_circle(sheet, "flange", 40, 60, 8) ||
             megalo_sheet_add_circle(sheet, "flange", 180, 60, 8) ||
             megalo_sheet_add_circle(sheet, "washer", 110, 60, 22) ||
             megalo_sheet_add_circle(sheet, "washer", 110, 60, 10) || megalo_sheet_prepare(sheet));
}

static bool make_plan(megalo_plan *plan, const megalo_sheet *sheet, const char *path)
{
    return !(megalo_plan_set_number(plan, "kerf", 1.2) ||
             megalo_plan_set(plan, "lead_shape", "arc") || megalo_plan_make(plan, sheet, NULL) ||
             megalo_plan_write_gcode(plan, path));
}

static void print_plan(const megalo_plan *plan, const megalo_sheet *sheet)
{
    for (int32_t warning = 0; warning < megalo_plan_warning_count(plan); warning++)
        printf("warning: %s\n", megalo_plan_warning_text(plan, warning));
    for (int32_t cut = 0; cut < megalo_plan_cut_count(plan); cut++) {
        const int32_t contour = megalo_plan_cut_contour(plan, cut);
        const bool is_hole = megalo_sheet_contour_role(sheet, contour) == MEGALO_ROLE_HOLE;
        printf("%s of the %s, pierced at (%.1f, %.1f)\n", is_hole ? "hole" : "outline",
               megalo_sheet_contour_layer(sheet, contour),
               megalo_plan_cut_figure(plan, cut, "pierce_x"),
               megalo_plan_cut_figure(plan, cut, "pierce_y"));
    }
    printf("%s, %.1f s with %.1f mm of travel\n", megalo_status_name(megalo_plan_status(plan)),
           megalo_plan_figure(plan, "time"), megalo_plan_figure(plan, "travel"));
}

int main(int count, char **arguments)
{
    if (count != 2) {
        fputs("usage: cut_flange OUTPUT.nc\n", stderr);
        return EXIT_FAILURE;
    }
    megalo_sheet *sheet = megalo_sheet_new(NULL);
    megalo_plan *plan = megalo_plan_new(NULL);

    bool done = false;
    if (!sheet || !plan) {
        fputs("out of memory\n", stderr);
    } else if (!draw(sheet)) {
        fprintf(stderr, "%s\n", megalo_sheet_message(sheet));
    } else if (!make_plan(plan, sheet, arguments[1])) {
        fprintf(stderr, "%s\n", megalo_plan_message(plan));
    } else {
        print_plan(plan, sheet);
        done = megalo_plan_status(plan) == MEGALO_STATUS_OPTIMAL;
    }

    megalo_plan_free(plan);
    megalo_sheet_free(sheet);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
