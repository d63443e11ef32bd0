/* The G-code lines that a user gives, and the words that a controller lacks. */
#include "base/text.h"
#include "sheet/plan/plan.h"

#include <string.h>

/* All that the writer adds of itself and can do without. G2 and G3 go together. */
static const char *const omissible[] = {"F",   "G2",  "G3",    "G4",  "G17", "G20",     "G21",
                                        "G40", "G90", "G91.1", "G94", "M2",  "comments"};

/* Entries are separated by commas or blanks. */
static bool next_word(const char **list, struct pattern *word)
{
    *list += strspn(*list, ", \t\n");
    *word = (struct pattern){*list, strcspn(*list, ", \t\n")};
    *list += word->size;
    return word->size > 0;
}

bool mlo_omit_check(const char *text, struct failure *failure)
{
    for (struct pattern word; next_word(&text, &word);) {
        size_t i = 0;
        while (i < COUNT_OF(omissible) && !mlo_name_is(word.text, word.size, omissible[i]))
            i++;
        if (i < COUNT_OF(omissible))
            continue;
        for (i = 0; i < COUNT_OF(omissible); i++)
            (i == 0 ? mlo_say : mlo_say_more)(failure, "%s%s", i == 0 ? "omit takes any of " : ", ",
                                              omissible[i]);
        mlo_say_more(failure, ", not \"%s\"", mlo_excerpt(word.text, word.size).text);
        return false;
    }
    return true;
}

bool mlo_omits(const struct plan_settings *settings, const char *word)
{
    const char *list = settings->texts[TEXT_OMIT];
    for (struct pattern listed; next_word(&list, &listed);)
        if (mlo_name_is(listed.text, listed.size, word))
            return true;
    return false;
}

/* The next "{...}" that lies within a line, braces included. */
static bool next_braces(const char **text, struct pattern *braces)
{
    for (const char *open; (open = strchr(*text, '{')) != NULL;) {
        size_t inside = strcspn(open + 1, "{}\n");
        *text = open + 1 + inside;
        if (**text == '}') {
            *braces = (struct pattern){open, inside + 2};
            ++*text;
            return true;
        }
    }
    return false;
}

/* False if the braces hold neither a numeric setting nor a length. */
static bool value_of(struct pattern braces, const struct placeholders *values,
                     struct number_text *text)
{
    const char *inside = braces.text + 1;
    size_t size = braces.size - 2;
    const struct plan_setting *setting = mlo_plan_setting_named(inside, size);
    double value = 0;
    if (setting) {
        if (!setting_is_numeric(setting))
            return false;
        value = mlo_plan_setting_value(&values->numbers, setting);
    } else {
        size_t used = mlo_number_parse(inside, size, &value);
        used += used > 0 && inside[used] == ' ';
        if (used == 0 || !mlo_name_is(inside + used, size - used, "mm") ||
            !(fabs(value) <= LARGEST_SHEET_COORDINATE))
            return false;
    }
    bool is_length = !setting || setting->kind == KIND_LENGTH;
    *text = is_length ? mlo_number_fixed(value / values->unit, values->decimals)
                      : mlo_millimetres(value);
    return true;
}

void mlo_fill_placeholders(struct buffer *out, const char *text, const struct placeholders *values)
{
    const char *rest = text;
    struct number_text number;
    for (struct pattern braces; next_braces(&text, &braces);) {
        if (!value_of(braces, values, &number))
            continue;
        mlo_buffer_add(out, rest, (size_t)(braces.text - rest));
        mlo_buffer_add_string(out, number.text);
        rest = text;
    }
    mlo_buffer_add_string(out, rest);
}

bool mlo_unknown_placeholder(const char *text, struct pattern *unknown)
{
    const struct placeholders any = {.unit = 1};
    struct number_text number;
    while (next_braces(&text, unknown))
        if (!value_of(*unknown, &any, &number))
            return true;
    return false;
}

const char *mlo_gcode_lines(const megalo_plan *plan, enum plan_text which)
{
    bool switches_on = which == TEXT_TORCH_ON || which == TEXT_MARK_ON;
    return switches_on && !plan->settings.copies[which] ? "M3 S{power}"
                                                        : plan->settings.texts[which];
}
