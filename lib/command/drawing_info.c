/* megalo info DRAWING */
#include "drawing.h"

#include "paths.h"
#include "solver.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *kind, *key, *heading;
} tables[] = {{"layer", "layers", "Layer"},
              {"colour", "colours", "Colour"},
              {"linetype", "linetypes", "Line type"}};

enum { TABLE_COUNT = sizeof tables / sizeof *tables };

static bool is_in_table(const megalo_sheet *sheet, int32_t entry, int table)
{
    return strcmp(megalo_sheet_legend_kind(sheet, entry), tables[table].kind) == 0;
}

static void json_table(struct json *json, const megalo_sheet *sheet, int table)
{
    static const char *const figures[] = {"shapes", "length", "marked", "left_out"};
    json_open(json, tables[table].key, '[');
    for (int32_t entry = 0; entry < megalo_sheet_legend_count(sheet); entry++) {
        if (!is_in_table(sheet, entry, table))
            continue;
        json_open(json, NULL, '{');
        json_string(json, "name", megalo_sheet_legend_name(sheet, entry));
        for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
            json_number(json, figures[i], megalo_sheet_legend_figure(sheet, entry, figures[i]));
        json_close(json, '}');
    }
    json_close(json, ']');
}

static void print_json(const megalo_sheet *sheet)
{
    static const char *const figures[] = {"left", "bottom", "width", "height"};
    static const char *const roles[] = {"parts", "holes", "open_paths", "marks", "stock_outlines"};
    struct json json = {0};
    json_open(&json, NULL, '{');
    json_string(&json, "type", "drawing");
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        json_number(&json, figures[i], megalo_sheet_figure(sheet, figures[i]));
    for (int role = 0; role <= MEGALO_ROLE_STOCK; role++) {
        int count = 0;
        for (int32_t contour = 0; contour < megalo_sheet_contour_count(sheet); contour++)
            count += (int)megalo_sheet_contour_role(sheet, contour) == role;
        json_number(&json, roles[role], count);
    }
    for (int table = 0; table < TABLE_COUNT; table++)
        json_table(&json, sheet, table);
    json_open(&json, "warnings", '[');
    for (int32_t i = 0; i < megalo_sheet_warning_count(sheet); i++) {
        json_open(&json, NULL, '{');
        json_string(&json, "kind", megalo_sheet_warning_kind(sheet, i));
        json_string(&json, "text", megalo_sheet_warning_text(sheet, i));
        json_number(&json, "x", megalo_sheet_warning_x(sheet, i));
        json_number(&json, "y", megalo_sheet_warning_y(sheet, i));
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_close(&json, '}');
}

/* Taking each character for one column. */
static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0U) != 0x80U;
    return width;
}

static void print_share(const megalo_sheet *sheet, int32_t entry, const char *figure,
                        const char *words)
{
    double count = megalo_sheet_legend_figure(sheet, entry, figure);
    if (count == megalo_sheet_legend_figure(sheet, entry, "shapes"))
        printf("  %s", words);
    else if (count > 0)
        printf("  %.0f %s", count, words);
}

static void print_table(const megalo_sheet *sheet, int table, int width)
{
    printf("\n%-*s %8s %12s\n", width, tables[table].heading, "Shapes", "Length, mm");
    for (int32_t entry = 0; entry < megalo_sheet_legend_count(sheet); entry++) {
        if (!is_in_table(sheet, entry, table))
            continue;
        const char *name = megalo_sheet_legend_name(sheet, entry);
        printf("%s%*s %8.0f %12.1f", name, width - width_of(name), "",
               megalo_sheet_legend_figure(sheet, entry, "shapes"),
               megalo_sheet_legend_figure(sheet, entry, "length"));
        print_share(sheet, entry, "marked", "marked");
        print_share(sheet, entry, "left_out", "left out");
        putchar('\n');
    }
}

/* To a hundredth, and never as "-0". */
static double rounded_figure(const megalo_sheet *sheet, const char *name)
{
    return round(100 * megalo_sheet_figure(sheet, name)) / 100 + 0.0;
}

static void print_summary(const megalo_sheet *sheet)
{
    for (int32_t i = 0; i < megalo_sheet_warning_count(sheet); i++)
        print_warning(megalo_sheet_warning_kind(sheet, i), megalo_sheet_warning_text(sheet, i));
    print_sheet_contents(sheet);
    if (megalo_sheet_contour_count(sheet) > 0) {
        print_label("Size");
        printf("%.12g x %.12g mm, from (%.12g, %.12g)\n", rounded_figure(sheet, "width"),
               rounded_figure(sheet, "height"), rounded_figure(sheet, "left"),
               rounded_figure(sheet, "bottom"));
    }
    int width = 12; /* So that the counts start in the summary's column. */
    for (int32_t entry = 0; entry < megalo_sheet_legend_count(sheet); entry++)
        if (width_of(megalo_sheet_legend_name(sheet, entry)) > width)
            width = width_of(megalo_sheet_legend_name(sheet, entry));
    for (int table = 0; table < TABLE_COUNT && megalo_sheet_legend_count(sheet) > 0; table++)
        print_table(sheet, table, width);
}

int describe_drawing(const struct call *call, const struct peek *peek)
{
    struct allowance allowance;
    megalo_options *defaults = megalo_options_new(NULL);
    megalo_sheet *sheet =
        defaults ? sheet_within(&allowance, input_path(call->operands[0]), defaults) : NULL;
    int code = sheet ? apply_drawing_flags(call, sheet) : complain("out of memory");
    if (sheet && !code)
        code = read_drawing(call, sheet, &allowance, peek);
    if (sheet && !code && !call->program->is_silent)
        (flag_value(call, "json") ? print_json : print_summary)(sheet);
    megalo_sheet_free(sheet);
    megalo_options_free(defaults);
    return code;
}
