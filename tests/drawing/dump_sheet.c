/* dump_sheet FILE [SETTING VALUE]...: prints a drawing's contours and warnings, one a line with
 * tabs between the fields, for checking with other geometry libraries. */
#include "megalo/sheet.h"

#include <locale.h>
#include <stdio.h>

static void print_contour(const megalo_sheet *sheet, int32_t contour)
{
    printf("contour\t%d\t%d\t%d\t%d\t%.17g\t%s\t", (int)megalo_sheet_contour_role(sheet, contour),
           megalo_sheet_contour_closed(sheet, contour), megalo_sheet_contour_parent(sheet, contour),
           megalo_sheet_contour_depth(sheet, contour), megalo_sheet_contour_length(sheet, contour),
           megalo_sheet_contour_layer(sheet, contour));
    const double *vertices = megalo_sheet_contour_vertices(sheet, contour);
    for (int32_t i = 0; i < 3 * megalo_sheet_contour_vertex_count(sheet, contour); i++)
        printf(" %.17g", vertices[i]);
    printf("\n");
}

int main(int count, char **arguments)
{
    megalo_sheet *sheet = megalo_sheet_new(NULL);
    megalo_error error = count % 2 == 0 ? MEGALO_OK : MEGALO_ERROR_ARGUMENT;
    for (int i = 2; !error && i < count; i += 2)
        error = megalo_sheet_set(sheet, arguments[i], arguments[i + 1]);
    if (!error)
        error = megalo_sheet_read_drawing(sheet, arguments[1]);
    if (error)
        fprintf(stderr, "%s: %s\n", megalo_error_name(error), megalo_sheet_message(sheet));
    /* The drawing is read in any locale that was preloaded, but the reader of this needs points. */
    (void)setlocale(LC_NUMERIC, "C");
    for (int32_t i = 0; i < megalo_sheet_contour_count(sheet); i++)
        print_contour(sheet, i);
    for (int32_t i = 0; i < megalo_sheet_warning_count(sheet); i++)
        printf("warning\t%s\t%s\n", megalo_sheet_warning_kind(sheet, i),
               megalo_sheet_warning_text(sheet, i));
    megalo_sheet_free(sheet);
    return error ? 1 : 0;
}
