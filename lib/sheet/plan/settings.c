/* Storing a plan's settings, and reading them back. */
#include "base/text.h"
#include "sheet/plan/plan.h"

#include <string.h>

static const struct plan_setting *find(const char *name)
{
    return name ? mlo_plan_setting_named(name, strlen(name)) : NULL;
}

static size_t row_of(const struct plan_setting *setting)
{
    return (size_t)(setting - mlo_plan_setting_at(0));
}

static void store(struct plan_settings *settings, const struct plan_setting *setting, double value)
{
    memcpy((char *)&settings->numbers + setting->place, &value, sizeof value);
}

double mlo_plan_setting_value(const struct plan_numbers *numbers,
                              const struct plan_setting *setting)
{
    double value;
    memcpy(&value, (const char *)numbers + setting->place, sizeof value);
    return value;
}

/* `copy` becomes the settings' own. NULL brings the default back. */
static void store_text(struct plan_settings *settings, const struct plan_setting *setting,
                       char *copy, struct memory *memory)
{
    mlo_free(memory, settings->copies[setting->place]);
    settings->copies[setting->place] = copy;
    settings->texts[setting->place] = copy ? copy : setting->words[0];
}

void mlo_plan_settings_init(struct plan_settings *settings)
{
    memset(settings, 0, sizeof *settings);
    const struct plan_setting *setting;
    for (int row = 0; (setting = mlo_plan_setting_at(row)) != NULL; row++) {
        if (setting_is_text(setting))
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

void mlo_plan_settings_take(struct plan_settings *settings, struct plan_settings *source,
                            struct memory *memory)
{
    const struct plan_setting *setting;
    for (int row = 0; (setting = mlo_plan_setting_at(row)) != NULL; row++) {
        if (!source->given[row])
            continue;
        settings->given[row] = true;
        if (setting_is_text(setting)) {
            store_text(settings, setting, source->copies[setting->place], memory);
            source->copies[setting->place] = NULL;
        } else {
            store(settings, setting, mlo_plan_setting_value(&source->numbers, setting));
        }
    }
}

static megalo_error refuse(struct failure *failure, const struct plan_setting *setting,
                           const char *value)
{
    mlo_say(failure, "%s takes ", setting->name);
    if (setting_is_text(setting))
        mlo_say_more(failure, "text");
    else if (setting->kind == KIND_SWITCH)
        mlo_say_more(failure, "0 or 1");
    else if (setting->kind == KIND_WORD)
        mlo_say_more(failure, "%s or %s", setting->words[0], setting->words[1]);
    else
        mlo_say_more(failure, "%sa %snumber from %s to %s",
                     setting->standard < setting->least ? "0 or " : "",
                     setting->kind == KIND_COUNT ? "whole " : "", mlo_number(setting->least).text,
                     mlo_number(setting->most).text);
    mlo_say_more(failure, ", not \"%s\"", mlo_excerpt(value, strlen(value)).text);
    return MEGALO_ERROR_ARGUMENT;
}

/* `text` is what the caller gave, for the message. */
static megalo_error put_number(struct plan_settings *settings, const struct plan_setting *setting,
                               double value, const char *text, struct failure *failure)
{
    bool whole = setting->kind == KIND_SWITCH || setting->kind == KIND_COUNT;
    bool in_range = value >= setting->least && value <= setting->most;
    if (!(in_range || value == setting->standard) || (whole && value != floor(value)))
        return refuse(failure, setting, text);
    store(settings, setting, value);
    settings->given[row_of(setting)] = true;
    return MEGALO_OK;
}

static megalo_error put_text(struct plan_settings *settings, const struct plan_setting *setting,
                             const char *value, struct memory *memory, struct failure *failure)
{
    if (setting->check && !setting->check(value, failure))
        return MEGALO_ERROR_ARGUMENT;
    struct buffer copy = buffer_on(memory);
    mlo_buffer_add_string(&copy, value);
    if (copy.failed)
        return FAIL_MEMORY(failure);
    store_text(settings, setting, copy.data, memory);
    settings->given[row_of(setting)] = true;
    return MEGALO_OK;
}

megalo_error mlo_plan_settings_put(struct plan_settings *settings,
                                   const struct plan_setting *setting, const char *value,
                                   struct memory *memory, struct failure *failure)
{
    if (setting_is_text(setting))
        return put_text(settings, setting, value, memory, failure);
    double number = NAN;
    if (setting->kind != KIND_WORD) {
        if (mlo_number_parse(value, strlen(value), &number) != strlen(value) || !*value)
            number = NAN;
    } else if (strcmp(value, setting->words[0]) == 0 || strcmp(value, setting->words[1]) == 0) {
        number = strcmp(value, setting->words[1]) == 0;
    }
    return put_number(settings, setting, number, value, failure);
}

static megalo_error refuse_name(megalo_plan *plan, const char *name)
{
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "a plan has no setting \"%s\"",
                name ? mlo_excerpt(name, strlen(name)).text : "");
}

megalo_error megalo_plan_set(megalo_plan *plan, const char *name, const char *value)
{
    const struct plan_setting *setting = find(name);
    if (!plan || !setting)
        return refuse_name(plan, name);
    if (!value)
        return refuse(&plan->failure, setting, "NULL");
    megalo_error error =
        mlo_plan_settings_put(&plan->settings, setting, value, &plan->memory, &plan->failure);
    return error ? error : mlo_plan_check_output(plan);
}

megalo_error megalo_plan_set_number(megalo_plan *plan, const char *name, double value)
{
    const struct plan_setting *setting = find(name);
    if (!plan || !setting)
        return refuse_name(plan, name);
    megalo_error error =
        put_number(&plan->settings, setting, setting_is_numeric(setting) ? value : NAN,
                   mlo_number(value).text, &plan->failure);
    return error ? error : mlo_plan_check_output(plan);
}

megalo_error megalo_plan_unset(megalo_plan *plan, const char *name)
{
    const struct plan_setting *setting = find(name);
    if (!plan || !setting)
        return refuse_name(plan, name);
    if (setting_is_text(setting))
        store_text(&plan->settings, setting, NULL, &plan->memory);
    else
        store(&plan->settings, setting, setting->standard);
    plan->settings.given[row_of(setting)] = false;
    return mlo_plan_check_output(plan);
}

bool megalo_plan_is_set(const megalo_plan *plan, const char *name)
{
    const struct plan_setting *setting = find(name);
    return plan && setting && plan->settings.given[row_of(setting)];
}

double megalo_plan_number(const megalo_plan *plan, const char *name)
{
    const struct plan_setting *setting = find(name);
    return plan && setting && setting_is_numeric(setting)
               ? mlo_plan_setting_value(&plan->settings.numbers, setting)
               : NAN;
}

const char *megalo_plan_text(const megalo_plan *plan, const char *name)
{
    const struct plan_setting *setting = find(name);
    if (!plan || !setting || setting_is_numeric(setting))
        return NULL;
    if (setting_is_text(setting))
        return plan->settings.texts[setting->place];
    return setting->words[mlo_plan_setting_value(&plan->settings.numbers, setting) != 0];
}

const char *megalo_plan_setting_name(int32_t index)
{
    const struct plan_setting *setting = mlo_plan_setting_at(index);
    return setting ? setting->name : NULL;
}

const char *megalo_plan_setting_help(int32_t index)
{
    const struct plan_setting *setting = mlo_plan_setting_at(index);
    return setting ? setting->help : NULL;
}
