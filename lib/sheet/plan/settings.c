#include "base/text.h"
#include "sheet/plan/plan.h"

#include <string.h>

enum kind { KIND_NUMBER, KIND_SWITCH, KIND_WORD, KIND_TEXT };

struct setting {
    const char *name;
    enum kind kind;
    size_t place; /* Within struct plan_numbers, or among the texts. */
    double standard, least, most;
    const char *words[2]; /* The first is the default, of a text too. */
    const char *help;
};

#define FIELD(field) offsetof(struct plan_numbers, field)
#define NUMBER(name, standard, least, most, help)                                                  \
    {                                                                                              \
#name, KIND_NUMBER, FIELD(name), standard, least, most,                                    \
            {0 }, help " (default " #standard ")"                                                  \
    }
#define SWITCH(name, field, help)                                                                  \
    {                                                                                              \
        name, KIND_SWITCH, FIELD(field), 0, 0, 1, {0}, help                                        \
    }
#define WORD(name, field, first, second, help)                                                     \
    {                                                                                              \
        name, KIND_WORD, FIELD(field), 0, 0, 1, {first, second}, help " (default " first ")"       \
    }
#define TEXT(name, index, standard, help)                                                          \
    {                                                                                              \
        name, KIND_TEXT, index, 0, 0, 0, {standard}, help                                          \
    }
#define COMMAND(name, index, standard, help)                                                       \
    TEXT(name, index, standard, help " (default " standard ")")

static const struct setting table[] = {
    NUMBER(kerf, 0.2, 0, 1e3, "width of the cut in mm; 0 follows the drawn line"),
    NUMBER(lead_in, 3, 0, 1e4, "length of the lead-in in mm; 0 for none"),
    NUMBER(lead_out, 1, 0, 1e4, "length of the lead-out in mm; 0 for none"),
    WORD("lead_shape", arc_leads, "line", "arc", "line, or arc for tangent quarter circles"),
    WORD("direction", ccw, "cw", "ccw", "around a part, cw or ccw; holes run the other way"),
    NUMBER(pierce_spacing, 0, 0, 1e9, "between candidate pierce points, in mm; 0 suits the sheet"),
    NUMBER(void_gap, 0, 0, 1e6, "least mm from a pierce to a part already cut out"),
    SWITCH("strict", strict, "refuse a plan that breaches the void rule"),
    SWITCH("one_part", one_part, "finish each part before the next is begun"),
    NUMBER(rapid, 10000, 0.01, 1e9, "speed of travel in mm/min"),
    NUMBER(feed, 2000, 0.01, 1e9, "speed of cutting in mm/min"),
    NUMBER(mark_feed, 0, 0, 1e9, "speed of marking in mm/min; 0 for that of cutting"),
    NUMBER(pierce_time, 0.5, 0, 1e4, "seconds of dwell at each pierce"),
    NUMBER(start_x, 0, -LARGEST_COORDINATE, LARGEST_COORDINATE, "x of the tool at first, in mm"),
    NUMBER(start_y, 0, -LARGEST_COORDINATE, LARGEST_COORDINATE, "y of the tool at first, in mm"),
    SWITCH("return", returns, "end with a move back to the start"),
    WORD("gcode_units", inches, "mm", "inch", "of the G-code, mm or inch"),
    TEXT("header", TEXT_HEADER, "", "G-code that starts the file"),
    TEXT("footer", TEXT_FOOTER, "",
         "G-code after the last move; M2 follows unless it has M2 or M30"),
    COMMAND("torch_on", TEXT_TORCH_ON, "M3 S1000", "G-code before each cut"),
    COMMAND("torch_off", TEXT_TORCH_OFF, "M5", "G-code after each cut"),
    COMMAND("mark_on", TEXT_MARK_ON, "M3 S100", "G-code before each mark"),
    COMMAND("mark_off", TEXT_MARK_OFF, "M5", "G-code after each mark"),
};

static const struct setting *find(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(table); i++)
        if (strcmp(name, table[i].name) == 0)
            return &table[i];
    return NULL;
}

static void store(struct plan_settings *settings, const struct setting *setting, double value)
{
    memcpy((char *)&settings->numbers + setting->place, &value, sizeof value);
}

static double stored(const struct plan_settings *settings, const struct setting *setting)
{
    double value;
    memcpy(&value, (const char *)&settings->numbers + setting->place, sizeof value);
    return value;
}

void mlo_plan_settings_init(struct plan_settings *settings)
{
    for (const struct setting *setting = table; setting < table + COUNT_OF(table); setting++) {
        if (setting->kind == KIND_TEXT)
            settings->texts[setting->place] = setting->words[0];
        else
            store(settings, setting, setting->standard);
    }
}

void mlo_plan_settings_release(struct plan_settings *settings, struct memory *memory)
{
    for (int text = 0; text < TEXT_KINDS; text++)
        mlo_free(memory, settings->copies[text]);
}

static megalo_error refuse(megalo_plan *plan, const struct setting *setting, const char *value)
{
    mlo_say(&plan->failure, "%s takes ", setting->name);
    if (setting->kind == KIND_NUMBER)
        mlo_say_more(&plan->failure, "a number from %s to %s", mlo_number(setting->least).text,
                     mlo_number(setting->most).text);
    else if (setting->kind == KIND_WORD)
        mlo_say_more(&plan->failure, "%s or %s", setting->words[0], setting->words[1]);
    else
        mlo_say_more(&plan->failure, "%s", setting->kind == KIND_SWITCH ? "0 or 1" : "text");
    mlo_say_more(&plan->failure, ", not \"%s\"", mlo_excerpt(value, strlen(value)).text);
    return MEGALO_ERROR_ARGUMENT;
}

static megalo_error refuse_name(megalo_plan *plan, const char *name)
{
    return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "a plan has no setting \"%s\"",
                name ? mlo_excerpt(name, strlen(name)).text : "");
}

/* `text` is what the caller gave, for the message. */
static megalo_error set_number(megalo_plan *plan, const struct setting *setting, double value,
                               const char *text)
{
    if (!(value >= setting->least && value <= setting->most) ||
        (setting->kind == KIND_SWITCH && value != floor(value)))
        return refuse(plan, setting, text);
    store(&plan->settings, setting, value);
    return MEGALO_OK;
}

static megalo_error set_text(megalo_plan *plan, const struct setting *setting, const char *value)
{
    struct buffer copy = buffer_on(&plan->memory);
    mlo_buffer_add_string(&copy, value);
    if (copy.failed)
        return FAIL_MEMORY(&plan->failure);
    mlo_free(&plan->memory, plan->settings.copies[setting->place]);
    plan->settings.texts[setting->place] = plan->settings.copies[setting->place] = copy.data;
    return MEGALO_OK;
}

megalo_error megalo_plan_set(megalo_plan *plan, const char *name, const char *value)
{
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    const struct setting *setting = find(name);
    if (!setting)
        return refuse_name(plan, name);
    if (!value)
        return refuse(plan, setting, "NULL");
    if (setting->kind == KIND_TEXT)
        return set_text(plan, setting, value);

    double number = NAN;
    if (setting->kind != KIND_WORD) {
        if (mlo_number_parse(value, strlen(value), &number) != strlen(value) || !*value)
            number = NAN;
    } else if (strcmp(value, setting->words[0]) == 0 || strcmp(value, setting->words[1]) == 0) {
        number = strcmp(value, setting->words[1]) == 0;
    }
    return set_number(plan, setting, number, value);
}

static bool is_numeric(const struct setting *setting)
{
    return setting->kind == KIND_NUMBER || setting->kind == KIND_SWITCH;
}

megalo_error megalo_plan_set_number(megalo_plan *plan, const char *name, double value)
{
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    const struct setting *setting = find(name);
    if (!setting)
        return refuse_name(plan, name);
    return set_number(plan, setting, is_numeric(setting) ? value : NAN, mlo_number(value).text);
}

double megalo_plan_number(const megalo_plan *plan, const char *name)
{
    const struct setting *setting = find(name);
    return plan && setting && is_numeric(setting) ? stored(&plan->settings, setting) : NAN;
}

const char *megalo_plan_text(const megalo_plan *plan, const char *name)
{
    const struct setting *setting = find(name);
    if (!plan || !setting || is_numeric(setting))
        return NULL;
    return setting->kind == KIND_TEXT ? plan->settings.texts[setting->place]
                                      : setting->words[stored(&plan->settings, setting) != 0];
}

const char *megalo_plan_setting_name(int32_t index)
{
    return index >= 0 && (size_t)index < COUNT_OF(table) ? table[index].name : NULL;
}

const char *megalo_plan_setting_help(int32_t index)
{
    return index >= 0 && (size_t)index < COUNT_OF(table) ? table[index].help : NULL;
}
