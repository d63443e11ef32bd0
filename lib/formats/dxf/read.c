/* Reading a drawing into a sheet: all of it or none. */
#include "formats/dxf/drawing.h"

/* By the value of $INSUNITS. */
static const struct {
    const char *name;
    double millimetres;
} units[] = {
    {"", 0},
    {"inches", 25.4},
    {"feet", 304.8},
    {"miles", 1609344},
    {"millimetres", 1},
    {"centimetres", 10},
    {"metres", 1e3},
    {"kilometres", 1e6},
    {"microinches", 25.4e-6},
    {"mils", 25.4e-3},
    {"yards", 914.4},
    {"angstroms", 1e-7},
    {"nanometres", 1e-6},
    {"microns", 1e-3},
    {"decimetres", 1e2},
    {"decametres", 1e4},
    {"hectometres", 1e5},
    {"gigametres", 1e12},
    {"astronomical units", 1.495978707e14},
    {"light years", 9.4607304725808e18},
    {"parsecs", 3.0856775814914e19},
    {"US survey feet", 1200e3 / 3937},
    {"US survey inches", 100e3 / 3937},
    {"US survey yards", 3600e3 / 3937},
    {"US survey miles", 6336e6 / 3937},
};

static int stated_units(const struct drawing *drawing)
{
    return drawing->units > 0 && drawing->units < (int)COUNT_OF(units) ? drawing->units : 0;
}

static double choose_unit(const struct drawing *drawing, double asked)
{
    double stated = units[stated_units(drawing)].millimetres;
    return asked > 0 ? asked : stated > 0 ? stated : 1;
}

/* The size of the drawing lets the reader of the note see at once if the units are wrong. */
static void report_units(struct drawing *drawing, double asked, struct box box)
{
    struct point size = point_sub(box.high, box.low);
    if (size.x < 0) {
        mlo_warn(&drawing->notes, "skipped", NOWHERE, "the drawing has no geometry to cut");
        return;
    }
    int stated = stated_units(drawing);
    double longest = fmax(size.x, size.y);
    struct failure why;
    if (asked > 0 && stated > 0 && asked != units[stated].millimetres)
        mlo_say(&why, "the drawing is read in the units asked for, not in its own %s",
                units[stated].name);
    else if (asked == 0 && stated == 0)
        mlo_say(&why, "the drawing states no units, so millimetres are assumed");
    else if (asked == 0 && (units[stated].millimetres != 1 || longest < 3))
        mlo_say(&why, "the drawing is read in %s, as it states%s", units[stated].name,
                longest < 3 || longest > 20000 ? ", which may well be wrong" : "");
    else
        return;
    mlo_warn(&drawing->notes, "assumed", NOWHERE, "%s: it measures %s x %s mm", why.text,
             mlo_millimetres(size.x).text, mlo_millimetres(size.y).text);
}

/* Adds to the sheet's input and notes, and takes the text, which it releases as early as it can. */
static megalo_error add_drawing(megalo_sheet *sheet, struct buffer *text)
{
    struct drawing drawing;
    mlo_drawing_begin(&drawing, &sheet->memory,
                      mlo_tags_open(buffer_string(text), text->size, &sheet->failure));
    mlo_dxf_parse(&drawing);
    mlo_buffer_release(text);
    const struct paths *input = &sheet->input;
    size_t before = input->segment_count;
    int space = mlo_dxf_choose_space(&drawing);
    if (!drawing.tags.error)
        mlo_dxf_place(&drawing, space, choose_unit(&drawing, sheet->settings.unit), sheet);
    if (!drawing.tags.error) {
        int added = (int)(input->segment_count - before);
        report_units(&drawing, sheet->settings.unit,
                     added > 0 ? mlo_path_box(input->segments + before, added) : box_empty());
        mlo_warnings_append(&sheet->notes, &drawing.notes);
    }
    if (sheet->notes.failed)
        mlo_tags_fail_memory(&drawing.tags);
    megalo_error error = drawing.tags.error;
    mlo_drawing_release(&drawing);
    return error;
}

static megalo_error read_text(megalo_sheet *sheet, struct buffer *text)
{
    size_t paths_before = sheet->input.count;
    struct warnings notes_before = sheet->notes;
    sheet->notes = warnings_on(&sheet->memory);
    mlo_warnings_append(&sheet->notes, &notes_before);
    megalo_error error = add_drawing(sheet, text);
    if (!error)
        error = mlo_sheet_rebuild(sheet);
    mlo_warnings_release(error ? &sheet->notes : &notes_before);
    if (error) {
        sheet->notes = notes_before;
        mlo_paths_truncate(&sheet->input, paths_before);
    }
    return error;
}

megalo_error megalo_sheet_read_dxf(megalo_sheet *sheet, const char *path)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (!path)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "the path is NULL");
    struct buffer text = buffer_on(&sheet->memory);
    megalo_error error = mlo_text_read(path, &text, &sheet->failure);
    if (!error)
        error = read_text(sheet, &text);
    mlo_buffer_release(&text);
    return error;
}

megalo_error megalo_sheet_read_dxf_memory(megalo_sheet *sheet, const void *data, size_t size)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (!data && size > 0)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "the data is NULL");
    struct buffer text = buffer_on(&sheet->memory);
    megalo_error error = mlo_text_copy(data ? data : "", size, &text, &sheet->failure);
    if (!error)
        error = read_text(sheet, &text);
    mlo_buffer_release(&text);
    return error;
}
