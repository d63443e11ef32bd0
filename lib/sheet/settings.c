/* The sheet's settings, by name. */
#include "base/text.h"
#include "sheet/colours.h"
#include "sheet/input.h"

#include <string.h>

struct sheet_setting;

/* Checks a value and stores it in `field`. */
typedef megalo_error (*store_fn)(megalo_sheet *sheet, const struct sheet_setting *setting,
                                 void *field, const char *value);

struct sheet_setting {
    const char *name;
    store_fn store;
    size_t offset; /* In struct sheet_settings. */
    const char *help;
};

static struct excerpt quoted(const char *text)
{
    return text ? mlo_excerpt(text, strlen(text)) : mlo_excerpt("", 0);
}

static megalo_error refuse(megalo_sheet *sheet, const struct sheet_setting *setting,
                           const char *wanted, const char *value)
{
    return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "%s must be %s, not \"%s\"", setting->name,
                wanted, quoted(value).text);
}

/* NaN unless all of the text is a number. */
static double number_in(const char *text)
{
    double number = NAN;
    return mlo_number_parse(text, strlen(text), &number) == strlen(text) ? number : NAN;
}

static megalo_error store_tolerance(megalo_sheet *sheet, const struct sheet_setting *setting,
                                    void *field, const char *value)
{
    double tolerance = number_in(value);
    if (!(tolerance >= 1e-5 && tolerance <= 10))
        return refuse(sheet, setting, "from 0.00001 to 10 mm", value);
    *(double *)field = tolerance;
    return MEGALO_OK;
}

static megalo_error store_unit(megalo_sheet *sheet, const struct sheet_setting *setting,
                               void *field, const char *value)
{
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"auto", 0},       {"mm", 1},          {"cm", 10},      {"m", 1000},
                 {"inch", 25.4},    {"in", 25.4},       {"foot", 304.8}, {"pt", 25.4 / 72},
                 {"px", 25.4 / 96}, {"px90", 25.4 / 90}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (mlo_name_is(value, strlen(value), units[i].name)) {
            *(double *)field = units[i].millimetres;
            return MEGALO_OK;
        }
    }
    return refuse(sheet, setting, "auto, mm, cm, m, inch, foot, pt, px or px90", value);
}

/* Empty text is stored as NULL. */
static megalo_error store_text(megalo_sheet *sheet, const struct sheet_setting *setting,
                               void *field, const char *value)
{
    (void)setting;
    char **text = field;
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
    return MEGALO_OK;
}

static megalo_error store_stock(megalo_sheet *sheet, const struct sheet_setting *setting,
                                void *field, const char *value)
{
    return store_text(sheet, setting, field, strcmp(value, "auto") == 0 ? "" : value);
}

static megalo_error store_colours(megalo_sheet *sheet, const struct sheet_setting *setting,
                                  void *field, const char *value)
{
    struct pattern bad;
    if (!mlo_colours_valid(value, &bad))
        return refuse(sheet, setting,
                      "numbers from 1 to 255, names such as red, or values such as #ff0000",
                      mlo_excerpt(bad.text, bad.size).text);
    return store_text(sheet, setting, field, value);
}

static megalo_error store_handling(megalo_sheet *sheet, const struct sheet_setting *setting,
                                   void *field, const char *value)
{
    static const char *const words[] = {"auto", "cut", "skip", "mark"};
    for (enum handling handling = 0; handling < COUNT_OF(words); handling++) {
        if (mlo_name_is(value, strlen(value), words[handling])) {
            *(enum handling *)field = handling;
            return MEGALO_OK;
        }
    }
    return refuse(sheet, setting, "auto, cut, skip or mark", value);
}

/* Moves past a coordinate and the spaces round it, and past the `end` that must follow. */
static bool take_coordinate(const char **text, double *value, char end)
{
    *text += strspn(*text, " ");
    size_t size = mlo_number_parse(*text, strcspn(*text, ",;"), value);
    *text += size + strspn(*text + size, " ");
    bool ended = **text == end;
    *text += ended;
    return size > 0 && fabs(*value) <= LARGEST_SHEET_COORDINATE &&
           (ended || (end == ';' && !**text));
}

static megalo_error store_points(megalo_sheet *sheet, const struct sheet_setting *setting,
                                 void *field, const char *value)
{
    struct point_list points = {NULL, 0};
    size_t capacity = 0;
    megalo_error error = MEGALO_OK;
    for (const char *text = value; *text && !error;) {
        struct point p = {0, 0};
        if (!take_coordinate(&text, &p.x, ',') || !take_coordinate(&text, &p.y, ';'))
            error = refuse(sheet, setting, "points in mm, such as 10,20 or 10,20;70,20", value);
        else if (mlo_grow(&sheet->memory, (void *)&points.items, &capacity,
                          (size_t)points.count + 1, sizeof p))
            points.items[points.count++] = p;
        else
            error = FAIL_MEMORY(&sheet->failure);
    }
    struct point_list *stored = field;
    mlo_free(&sheet->memory, error ? points.items : stored->items);
    *stored = error ? *stored : points;
    return error;
}

#define FIELD(member) offsetof(struct sheet_settings, member)

/* The first is the only numeric one. */
static const struct sheet_setting settings[] = {
    {"tolerance", store_tolerance, FIELD(tolerance),
     "join ends this close and follow curves this closely, in mm (default 0.01)"},
    {"units", store_unit, FIELD(unit),
     "of the drawing: auto (default: as it says), mm, cm, m, inch, foot, pt, px or px90"},
    {"stock", store_stock, FIELD(stock),
     "the outline that is not cut: auto, none, or its layer (default auto)"},
    {"layers", store_text, FIELD(lists[TRAIT_LAYER].only),
     "use only these layers, even if hidden: a list with commas, where * is any text"},
    {"skip_layers", store_text, FIELD(lists[TRAIT_LAYER].skip), "leave out these layers"},
    {"mark_layers", store_text, FIELD(lists[TRAIT_LAYER].mark),
     "trace these layers on the surface; they make no parts or holes"},
    {"colours", store_colours, FIELD(lists[TRAIT_COLOUR].only),
     "cut only these colours: a list such as 1,blue,00ff00"},
    {"skip_colours", store_colours, FIELD(lists[TRAIT_COLOUR].skip), "leave out these colours"},
    {"mark_colours", store_colours, FIELD(lists[TRAIT_COLOUR].mark),
     "trace these colours on the surface"},
    {"linetypes", store_text, FIELD(lists[TRAIT_LINETYPE].only),
     "cut only these line types: a list such as continuous,dash*"},
    {"skip_linetypes", store_text, FIELD(lists[TRAIT_LINETYPE].skip), "leave out these line types"},
    {"mark_linetypes", store_text, FIELD(lists[TRAIT_LINETYPE].mark),
     "trace these line types on the surface"},
    {"hatches", store_handling, FIELD(hatches),
     "their boundaries: cut, skip, mark or auto (default: cut if there is nothing else)"},
    {"countersinks", store_handling, FIELD(countersinks),
     "rings round holes: cut, skip, mark or auto (default: cut and warn)"},
    {"loose_lines", store_handling, FIELD(loose_lines),
     "centre marks and lines beside parts: cut, skip, mark or auto (default: cut and warn)"},
    {"part_at", store_points, FIELD(part_at),
     "where lines branch, the faces at these points are parts"},
    {"scrap_at", store_points, FIELD(scrap_at), "and the faces at these points are scrap"},
};

const char *megalo_sheet_setting_name(int32_t index)
{
    return index >= 0 && (size_t)index < COUNT_OF(settings) ? settings[index].name : NULL;
}

const char *megalo_sheet_setting_help(int32_t index)
{
    return megalo_sheet_setting_name(index) ? settings[index].help : NULL;
}

/* "colours" may be spelt "colors". */
static bool is_spelling_of(const char *given, const char *name)
{
    const char *ending = strstr(name, "ours");
    size_t stem = ending ? (size_t)(ending - name) : 0;
    return strcmp(given, name) == 0 ||
           (ending && strncmp(given, name, stem) == 0 && strcmp(given + stem, "ors") == 0);
}

static const struct sheet_setting *setting_named(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(settings); i++)
        if (is_spelling_of(name, settings[i].name))
            return &settings[i];
    return NULL;
}

megalo_error megalo_sheet_set(megalo_sheet *sheet, const char *name, const char *value)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (!value)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "the value of \"%s\" is NULL",
                    quoted(name).text);
    const struct sheet_setting *setting = setting_named(name);
    if (!setting)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "a sheet has no setting \"%s\"",
                    quoted(name).text);
    megalo_error error =
        setting->store(sheet, setting, (char *)&sheet->settings + setting->offset, value);
    sheet->prepared = sheet->prepared && error;
    return error;
}

megalo_error megalo_sheet_set_number(megalo_sheet *sheet, const char *name, double value)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    const struct sheet_setting *setting = setting_named(name);
    if (!setting || (setting != settings && setting->store != store_colours))
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "a sheet has no numeric setting \"%s\"",
                    quoted(name).text);
    return megalo_sheet_set(sheet, name, mlo_number(value).text);
}

double megalo_sheet_number(const megalo_sheet *sheet, const char *name)
{
    return sheet && setting_named(name) == settings ? sheet->settings.tolerance : NAN;
}

void mlo_sheet_settings_release(megalo_sheet *sheet)
{
    for (const struct sheet_setting *setting = settings; setting < settings + COUNT_OF(settings);
         setting++)
        if (setting->store == store_text || setting->store == store_stock ||
            setting->store == store_colours || setting->store == store_points)
            (void)setting->store(sheet, setting, (char *)&sheet->settings + setting->offset, "");
}
