/* From the text of a DXF file to shapes on a sheet, in millimetres. */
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
    struct failure why = {""};
    if (asked > 0 && stated > 0 && asked != units[stated].millimetres)
        mlo_say(&why, "the drawing is read in the units asked for, not in its own %s",
                units[stated].name);
    else if (asked == 0 && stated == 0)
        mlo_say(&why, "the drawing states no units, so millimetres are assumed");
    else if (asked == 0 && units[stated].millimetres != 1)
        mlo_say(&why, "the drawing is read in %s, as it states", units[stated].name);
    if (*why.text)
        mlo_warn(&drawing->notes, "assumed", NOWHERE, "%s: it measures %s x %s mm", why.text,
                 mlo_millimetres(size.x).text, mlo_millimetres(size.y).text);
    if (asked == 0)
        mlo_doubt_size(&drawing->notes, box, choose_unit(drawing, asked));
}

megalo_error mlo_dxf_add(megalo_sheet *sheet, struct buffer *text)
{
    struct drawing drawing;
    mlo_drawing_begin(
        &drawing, &sheet->memory,
        mlo_tags_open(buffer_string(text), text->size, &sheet->failure, &sheet->watch));
    drawing.hatches = sheet->settings.hatches;
    mlo_dxf_parse(&drawing);
    mlo_buffer_release(text);
    size_t before = sheet->input.segment_count;
    int space = mlo_dxf_choose_space(&drawing);
    if (!drawing.tags.error)
        mlo_dxf_place(&drawing, space, choose_unit(&drawing, sheet->settings.unit), sheet);
    if (!drawing.tags.error) {
        report_units(&drawing, sheet->settings.unit, mlo_box_since(sheet, before));
        mlo_warnings_append(&sheet->notes, &drawing.notes);
    }
    megalo_error error = drawing.tags.error;
    mlo_drawing_release(&drawing);
    return error;
}
