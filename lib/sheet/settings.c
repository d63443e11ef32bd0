/* The sheet's settings, by name. */
#include "base/text.h"
#include "sheet/input.h"

#include <string.h>

enum setting { TOLERANCE, UNITS, STOCK, LAYERS, SKIP_LAYERS, MARK_LAYERS, SETTING_COUNT };

static const struct {
    const char *name, *help;
} settings[SETTING_COUNT] = {
    {"tolerance", "join ends this close and follow curves this closely, in mm (default 0.01)"},
    {"units", "of the drawing: auto, mm, cm, m, inch or foot (default auto: as it says, else mm)"},
    {"stock", "the outline that is not cut: auto, none, or its layer (default auto)"},
    {"layers", "use only these layers, even if hidden: a list with commas, where * is any text"},
    {"skip_layers", "leave out these layers"},
    {"mark_layers", "trace these layers on the surface; they make no parts or holes"},
};

const char *megalo_sheet_setting_name(int32_t index)
{
    return index >= 0 && index < SETTING_COUNT ? settings[index].name : NULL;
}

const char *megalo_sheet_setting_help(int32_t index)
{
    return index >= 0 && index < SETTING_COUNT ? settings[index].help : NULL;
}

static enum setting setting_named(const char *name)
{
    int index = 0;
    while (index < SETTING_COUNT && !(name && strcmp(name, settings[index].name) == 0))
        index++;
    return (enum setting)index;
}

static struct excerpt quoted(const char *text)
{
    return text ? mlo_excerpt(text, strlen(text)) : mlo_excerpt("", 0);
}

static megalo_error set_tolerance(megalo_sheet *sheet, double value, const char *text)
{
    if (!(value >= 1e-5 && value <= 10))
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT,
                    "tolerance must be from 0.00001 to 10 mm, not \"%s\"", quoted(text).text);
    sheet->settings.tolerance = value;
    sheet->prepared = false;
    return MEGALO_OK;
}

static megalo_error set_units(megalo_sheet *sheet, const char *value)
{
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"auto", 0},    {"mm", 1},    {"cm", 10},     {"m", 1000},
                 {"inch", 25.4}, {"in", 25.4}, {"foot", 304.8}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (mlo_name_is(value, strlen(value), units[i].name)) {
            sheet->settings.unit = units[i].millimetres;
            sheet->prepared = false;
            return MEGALO_OK;
        }
    }
    return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT,
                "units must be auto, mm, cm, m, inch or foot, not \"%s\"", quoted(value).text);
}

static megalo_error set_text(megalo_sheet *sheet, char **text, const char *value)
{
    char *copy = NULL;
    if (*value) {
        size_t size = strlen(value) + 1;
        copy = mlo_alloc_raw(&sheet->memory, size, 1);
        if (!copy)
            return FAIL_MEMORY(&sheet->failure);
        memcpy(copy, value, size);
    }
    mlo_free(&sheet->memory, *text);
    *text = copy;
    sheet->prepared = false;
    return MEGALO_OK;
}

megalo_error megalo_sheet_set(megalo_sheet *sheet, const char *name, const char *value)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (!value)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "the value of \"%s\" is NULL",
                    quoted(name).text);
    double number = 0;
    switch (setting_named(name)) {
    case TOLERANCE:
        if (mlo_number_parse(value, strlen(value), &number) != strlen(value))
            number = 0;
        return set_tolerance(sheet, number, value);
    case UNITS:
        return set_units(sheet, value);
    case STOCK:
        return set_text(sheet, &sheet->settings.stock, strcmp(value, "auto") == 0 ? "" : value);
    case LAYERS:
        return set_text(sheet, &sheet->settings.layers, value);
    case SKIP_LAYERS:
        return set_text(sheet, &sheet->settings.skip_layers, value);
    case MARK_LAYERS:
        return set_text(sheet, &sheet->settings.mark_layers, value);
    default:
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "a sheet has no setting \"%s\"",
                    quoted(name).text);
    }
}

megalo_error megalo_sheet_set_number(megalo_sheet *sheet, const char *name, double value)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (setting_named(name) != TOLERANCE)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "a sheet has no numeric setting \"%s\"",
                    quoted(name).text);
    return set_tolerance(sheet, value, mlo_number(value).text);
}

double megalo_sheet_number(const megalo_sheet *sheet, const char *name)
{
    return sheet && setting_named(name) == TOLERANCE ? sheet->settings.tolerance : NAN;
}
