/* From the text of an SVG file to shapes on a sheet: its page, its units and what is reported. */
#include "formats/svg/svg.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Each allows a few seconds at most, and more for a larger file. */
enum {
    LEAST_WORK = 200000000,
    WORK_PER_BYTE = 100,
    LEAST_SAMPLES = 10000000,
    SAMPLES_PER_BYTE = 20
};

void mlo_svg_fail(struct svg *svg, megalo_error error, const struct element *element,
                  const char *format, ...)
{
    if (svg->error)
        return;
    struct failure cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    svg->error = FAIL(&svg->sheet->failure, error, "line %d: %s", element->line, cause.text);
}

void mlo_svg_fail_memory(struct svg *svg)
{
    if (!svg->error)
        svg->error = FAIL_MEMORY(&svg->sheet->failure);
}

void mlo_svg_fail_value(struct svg *svg, const struct element *element, const char *name,
                        const char *wanted, struct snippet found)
{
    bool entity = memchr(found.text, '&', found.size) != NULL;
    mlo_svg_fail(svg, MEGALO_ERROR_FORMAT, element, "%s of <%s> needs %s, not \"%s\"%s", name,
                 mlo_excerpt(element->name.text, element->name.size).text, wanted,
                 mlo_excerpt(found.text, found.size).text,
                 entity ? "; entities are not expanded" : "");
}

bool mlo_svg_spend(struct svg *svg, const struct element *element, size_t bytes)
{
    svg->work_left -= (int64_t)bytes;
    struct failure cause;
    megalo_error error = svg->error ? MEGALO_OK : mlo_pen_fault(&svg->fit, "element", &cause);
    if (error == MEGALO_ERROR_MEMORY)
        mlo_svg_fail_memory(svg);
    else if (error)
        mlo_svg_fail(svg, error, element, "%s", cause.text);
    else if (svg->work_left < 0)
        mlo_svg_fail(svg, MEGALO_ERROR_LIMIT, element,
                     "copies and style rules take too long to follow");
    else if (svg->fit.paths->segment_count > svg->most_segments)
        mlo_svg_fail(svg, MEGALO_ERROR_LIMIT, element, "copies add more than %d segments",
                     EXPANSION_LIMIT);
    return !svg->error;
}

static enum length_kind read_length(struct svg *svg, const struct element *element,
                                    const char *name, double whole, double *value)
{
    struct snippet text = mlo_snippet_trimmed(mlo_snippet_of(svg_attribute(svg, element, name)));
    if (text.size == 0 || mlo_snippet_is(text, "auto"))
        return NOT_A_LENGTH;
    enum length_kind kind = mlo_svg_length(text, whole, value);
    if (kind == NOT_A_LENGTH)
        mlo_svg_fail_value(svg, element, name, "a length such as 12.5, 30mm or 50%", text);
    return kind;
}

double mlo_svg_length_of(struct svg *svg, const struct element *element, const char *name,
                         double whole, double fallback)
{
    double value = 0;
    return read_length(svg, element, name, whole, &value) ? value : fallback;
}

bool mlo_svg_view_box(struct svg *svg, const struct element *element, struct box *view)
{
    const struct snippet text = mlo_snippet_of(svg_attribute(svg, element, "viewBox"));
    struct snippet rest = text;
    if (!mlo_svg_has_more(&rest))
        return false;
    double v[4] = {0};
    size_t count = 0;
    while (count < COUNT_OF(v) && mlo_svg_take_number(&rest, &v[count]))
        count++;
    if (mlo_svg_has_more(&rest) || v[2] <= 0 || v[3] <= 0)
        mlo_svg_fail_value(svg, element, "viewBox", "a corner and a positive width and height",
                           text);
    *view = (struct box){{v[0], v[1]}, {v[0] + v[2], v[1] + v[3]}};
    return !svg->error;
}

/* The first element with an id keeps it. */
static void index_elements(struct svg *svg, struct arena *arena)
{
    const struct document *document = &svg->document;
    svg->element_with_id = mlo_take_raw(arena, document->element_count, sizeof(int));
    svg->entered = mlo_take(arena, document->element_count, sizeof *svg->entered);
    if (arena->failed)
        mlo_svg_fail_memory(svg);
    for (size_t i = 0; i < document->element_count && mlo_svg_spend(svg, document->elements, 0);
         i++) {
        const char *id = svg_attribute(svg, &document->elements[i], "id");
        const char *mode = svg_attribute(svg, &document->elements[i], ":groupmode");
        svg->has_layers |= mode && strcmp(mode, "layer") == 0;
        size_t known = svg->ids.count;
        if (id && mlo_names_add(&svg->ids, id) < 0)
            mlo_svg_fail_memory(svg);
        if (svg->ids.count > known)
            svg->element_with_id[known] = (int)i;
    }
}

struct page {
    struct point size;      /* In millimetres. 0 if it is not known. */
    struct lineage lineage; /* With y still downwards. */
    double unit;            /* Millimetres in one unit of the drawing. */
    bool stated;            /* That follows from the file, with no guess at the size of a pixel. */
};

static struct page page_of(struct svg *svg)
{
    const struct element *root = svg->document.elements;
    struct box view = {{0, 0}, {0, 0}};
    bool has_view = mlo_svg_view_box(svg, root, &view);
    struct point extent = point_sub(view.high, view.low);
    /* In pixels. A percentage is of a window that there is not. */
    struct point size = {0, 0};
    bool true_width = read_length(svg, root, "width", 0, &size.x) == IN_TRUE_UNITS && size.x > 0;
    bool true_height = read_length(svg, root, "height", 0, &size.y) == IN_TRUE_UNITS && size.y > 0;
    if (has_view && (size.x <= 0 || size.y <= 0))
        size = point_scale(extent, size.x > 0   ? size.x / extent.x
                                   : size.y > 0 ? size.y / extent.y
                                                : 1);
    double asked = svg->sheet->settings.unit;
    size = has_view && asked > 0 ? extent : size;
    double scale = asked > 0 ? asked : MM_PER_PIXEL;
    struct page page = {.size = point_scale(size, scale),
                        .stated = has_view && (true_width || true_height)};
    struct svg_matrix *matrix = &page.lineage.matrix;
    *matrix = (struct svg_matrix){{scale, 0}, {0, scale}, {0, 0}};
    if (has_view)
        *matrix = matrix_within(
            matrix, mlo_svg_fit_view(view, size, svg_attribute(svg, root, "preserveAspectRatio")));
    page.lineage.viewport = has_view ? extent : size;
    page.unit = matrix->x.x;
    return page;
}

/* The sheet's y runs upwards, from `height` below the top of the page. */
static void place_page(struct svg *svg, const struct page *page, double height)
{
    const struct svg_matrix flip = {{1, 0}, {0, -1}, {0, height}};
    struct lineage lineage = page->lineage;
    lineage.matrix = matrix_within(&flip, lineage.matrix);
    memset(svg->remarks, 0, sizeof svg->remarks);
    memset(&svg->clipped, 0, sizeof svg->clipped);
    svg->copies = 0;
    mlo_svg_place_root(svg, lineage);
}

/* The units of a program that is known to have its own size of pixel, or NULL. */
static const char *pixel_of_program(const struct svg *svg)
{
    const struct element *root = svg->document.elements;
    double number = 1;
    for (int i = 0; i < root->attribute_count; i++) {
        const struct attribute *attribute = &svg->document.attributes[root->first_attribute + i];
        if (mlo_snippet_is(attribute->name, "inkscape:version") &&
            mlo_number_parse(attribute->value, strlen(attribute->value), &number))
            return number < 0.92 ? "px90" : NULL;
    }
    return svg->document.from_illustrator ? "pt" : NULL;
}

static void report_units(struct svg *svg, const struct page *page, struct box box)
{
    struct point size = point_sub(box.high, box.low);
    double asked = svg->sheet->settings.unit;
    if (size.x < 0) {
        mlo_warn(&svg->notes, "skipped", NOWHERE, "the drawing has no geometry to cut");
        return;
    }
    const char *pixel = pixel_of_program(svg);
    if (asked == 0 && !page->stated && pixel)
        mlo_warn(
            &svg->notes, "size", NOWHERE,
            "the drawing is in pixels, which are read as 96 to the inch, so it measures %s x %s "
            "mm; the program that saved it counts them otherwise, so give --units %s",
            mlo_millimetres(size.x).text, mlo_millimetres(size.y).text, pixel);
    else if (asked == 0 && !page->stated)
        mlo_warn(
            &svg->notes, "assumed", NOWHERE,
            "the drawing states no true size, so 96 pixels to the inch are assumed: it measures "
            "%s x %s mm; if its numbers are millimetres, give --units mm",
            mlo_millimetres(size.x).text, mlo_millimetres(size.y).text);
    else if (asked > 0 && page->stated)
        mlo_warn(&svg->notes, "assumed", NOWHERE,
                 "the drawing is read in the units asked for, not at its own size: it measures %s "
                 "x %s mm",
                 mlo_millimetres(size.x).text, mlo_millimetres(size.y).text);
    if (asked == 0)
        mlo_doubt_size(&svg->notes, box, page->unit);
}

static void report_remarks(struct svg *svg)
{
    static const struct {
        const char *kind, *deed, *noun, *reason;
    } words[REMARK_COUNT] = {
        [REMARK_TEXT] = {"skipped", "left out", "text",
                         ", which must be turned into paths to be cut"},
        [REMARK_IMAGE] = {"skipped", "left out", "image", ""},
        [REMARK_FOREIGN] = {"skipped", "left out", "foreign object", ""},
        [REMARK_HIDDEN] = {"skipped", "left out", "hidden element", ""},
        [REMARK_BACKGROUND] = {"skipped", "left out", "white rectangle", " under the whole page"},
        [REMARK_OUTSIDE_FILE] = {"skipped", "did not follow", "reference", " to another file"},
        [REMARK_MISSING] = {"damaged", "could not follow", "reference",
                            " to an id that nothing has"},
        [REMARK_MASK] = {"clipped", "ignored", "mask",
                         " or clip of another kind, so what is hidden there is cut"},
        [REMARK_OFF_PAGE] = {"assumed", "kept", "element", " outside the page"},
        [REMARK_ENTITY] = {"skipped", "ignored", "style",
                           " given by an entity, as those are not expanded"},
    };
    for (int i = 0; i < REMARK_COUNT; i++)
        if (svg->remarks[i].count > 0)
            mlo_warn(&svg->notes, words[i].kind, NOWHERE, "%s %d %s%s%s; the first is on line %d",
                     words[i].deed, svg->remarks[i].count, words[i].noun,
                     plural(svg->remarks[i].count), words[i].reason, svg->remarks[i].line);
    if (svg->document.entity_line > 0)
        mlo_warn(&svg->notes, "skipped", NOWHERE,
                 "line %d: entities are not expanded, so what they stand for is left out",
                 svg->document.entity_line);
    if (svg->document.style_sheet_line > 0)
        mlo_warn(&svg->notes, "skipped", NOWHERE,
                 "line %d: a style sheet in another file is not read",
                 svg->document.style_sheet_line);
    mlo_report_clipped(&svg->notes, &svg->clipped);
}

static void add_page(struct svg *svg)
{
    megalo_sheet *sheet = svg->sheet;
    size_t first = sheet->input.count;
    size_t first_segment = sheet->input.segment_count;
    struct page page = page_of(svg);
    svg->page = page.size.x > 0 && page.size.y > 0 ? (struct box){{0, 0}, page.size} : box_empty();
    place_page(svg, &page, fmax(page.size.y, 0));
    /* A page of no known height ends where the drawing does. */
    if (!svg->error && page.size.y <= 0 && sheet->input.count > first) {
        double height = -mlo_box_since(sheet, first_segment).low.y;
        mlo_paths_truncate(&sheet->input, first);
        place_page(svg, &page, height);
    }
    if (svg->error)
        return;
    report_remarks(svg);
    report_units(svg, &page, mlo_box_since(sheet, first_segment));
    mlo_warnings_append(&sheet->notes, &svg->notes);
}

/* For names that are not UTF-8. */
static struct code_page code_page_of(struct snippet encoding)
{
    struct code_page page = {NULL, false};
    if (encoding.text)
        page = mlo_code_page(encoding.text, encoding.size);
    return page.upper || page.double_byte ? page
                                          : (struct code_page){mlo_code_page_table(1252), false};
}

megalo_error mlo_svg_add(megalo_sheet *sheet, struct buffer *text)
{
    int64_t size = (int64_t)text->size;
    struct svg svg = {.sheet = sheet,
                      .ids = {.memory = &sheet->memory, .exact = true},
                      .style_sheet.keys = {.memory = &sheet->memory, .exact = true},
                      .fit = {.paths = &sheet->input,
                              .watch = &sheet->watch,
                              .tolerance = sheet->settings.tolerance,
                              .samples_left = LEAST_SAMPLES + SAMPLES_PER_BYTE * size},
                      .notes = warnings_on(&sheet->memory),
                      .work_left = LEAST_WORK + WORK_PER_BYTE * size,
                      .most_segments = sheet->input.segment_count + EXPANSION_LIMIT + text->size};
    struct arena arena = arena_on(&sheet->memory);
    svg.error = mlo_xml_parse(&svg.document, text, &sheet->watch, &sheet->failure);
    svg.code_page = code_page_of(svg.document.encoding);
    if (!svg.error)
        index_elements(&svg, &arena);
    if (!svg.error)
        mlo_svg_parse_style_sheet(&svg);
    if (!svg.error)
        add_page(&svg);
    mlo_arena_release(&arena);
    mlo_arc_fit_release(&svg.fit);
    mlo_warnings_release(&svg.notes);
    mlo_names_release(&svg.ids);
    mlo_svg_release_style_sheet(&svg);
    mlo_xml_release(&svg.document);
    return svg.error;
}
