/* A machine's profile: lines of "name = value". The plan changes only once all have been read. */
#include "base/text.h"
#include "megalo/machine.h"
#include "sheet/names.h"
#include "sheet/plan/plan.h"

#include <string.h>

enum {
    VERSION = 1,
    LARGEST_PROFILE = 1 << 20 /* Bytes. A larger file is surely something else. */
};

struct reader {
    struct memory *memory;
    struct failure failure; /* Without the line. */
    struct plan_settings settings;
    struct buffer joined[TEXT_KINDS]; /* The lines of each text so far. */
    int first_line[MOST_SETTINGS];    /* By row of the table, or 0. */
    int line;
    bool has_entry;
};

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

static char *trimmed(char *text)
{
    text += strspn(text, " \t");
    size_t size = strlen(text);
    while (size > 0 && is_blank(text[size - 1]))
        size--;
    text[size] = '\0';
    return text;
}

/* Lines copied from a web page have spaces that do not break. */
static void make_spaces_plain(char *line)
{
    char *out = line;
    for (const char *in = line; *in; in++) {
        bool unbroken = strncmp(in, "\xC2\xA0", 2) == 0;
        in += unbroken;
        *out++ = (char)(unbroken ? ' ' : *in);
    }
    *out = '\0';
}

/* In G-code a "#" also starts a parameter, and in a process a colour, so there a remark needs a
 * blank on both sides of it. */
static char *without_remark(char *value, bool is_text)
{
    for (char *at = value; *at; at++) {
        bool alone = (at == value || is_blank(at[-1])) && (!at[1] || is_blank(at[1]));
        if (is_text ? *at == '#' && alone : *at == '#' || *at == ';') {
            *at = '\0';
            break;
        }
    }
    return trimmed(value);
}

static char *unquoted(char *value)
{
    size_t size = strlen(value);
    if (size < 2 || (*value != '"' && *value != '\'') || value[size - 1] != *value)
        return value;
    value[size - 1] = '\0';
    return value + 1;
}

/* "Torch-On" and "--torch-on" are "torch_on". */
static char *as_setting_name(char *name)
{
    name += strncmp(name, "--", 2) == 0 ? 2 : 0;
    for (char *at = name; *at; at++)
        *at = (char)(*at == '-' || *at == ' ' ? '_' : lower_ascii(*at));
    return name;
}

static const char *as_switch(const char *value)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (mlo_name_is(value, strlen(value), words[i]))
            return i % 2 ? "1" : "0";
    return value;
}

static megalo_error refuse_name(struct reader *reader, const char *name)
{
    const char *known;
    mlo_say(&reader->failure, "a plan has no setting \"%s\"", mlo_excerpt(name, strlen(name)).text);
    for (int32_t i = 0; (known = megalo_sheet_setting_name(i)) != NULL; i++)
        if (strcmp(name, known) == 0)
            mlo_say_more(&reader->failure, "; it belongs to the drawing, so give it with that");
    return MEGALO_ERROR_FORMAT;
}

/* A letter from another alphabet can look just like the one that was meant. */
static const char *foreign_code(const char *line)
{
    for (; *line && *line != ';'; line++) {
        if (*line == '(')
            line += strcspn(line, ")") - 1;
        else if ((unsigned char)*line > 127)
            return line;
    }
    return NULL;
}

/* Each line of a text is checked alone, so that a fault is given with its line. */
static megalo_error add_line(struct reader *reader, const struct plan_setting *setting,
                             const char *value)
{
    struct pattern unknown;
    if (setting->check && !setting->check(value, &reader->failure))
        return MEGALO_ERROR_FORMAT;
    if (setting->kind == KIND_GCODE && mlo_unknown_placeholder(value, &unknown))
        return FAIL(&reader->failure, MEGALO_ERROR_FORMAT,
                    "%s is neither a numeric setting nor a length such as {2.5 mm}",
                    mlo_excerpt(unknown.text, unknown.size).text);
    const char *foreign = setting->kind == KIND_GCODE ? foreign_code(value) : NULL;
    if (foreign)
        return FAIL(&reader->failure, MEGALO_ERROR_FORMAT,
                    "outside comments G-code is ASCII, but \"%s\" is not",
                    mlo_excerpt(foreign, strlen(foreign)).text);
    struct buffer *joined = &reader->joined[setting->place];
    bool is_list = setting->place == TEXT_OMIT || setting->place == TEXT_FAIL_ON;
    mlo_buffer_add_string(joined, joined->size == 0 ? "" : is_list ? "," : "\n");
    mlo_buffer_add_string(joined, value);
    return joined->failed ? FAIL_MEMORY(&reader->failure) : MEGALO_OK;
}

static megalo_error take_setting(struct reader *reader, const char *name, char *value)
{
    const struct plan_setting *setting = mlo_plan_setting_named(name, strlen(name));
    if (!setting)
        return refuse_name(reader, name);
    value = unquoted(without_remark(value, setting_is_text(setting)));
    if (setting_is_text(setting) && setting->place != TEXT_ORIGIN)
        return add_line(reader, setting, value);

    int *first_line = &reader->first_line[setting - mlo_plan_setting_at(0)];
    if (*first_line > 0)
        return FAIL(&reader->failure, MEGALO_ERROR_FORMAT, "%s is already set on line %d", name,
                    *first_line);
    *first_line = reader->line;
    for (char *at = value; *at; at++)
        *at = lower_ascii(*at);
    megalo_error error = mlo_plan_settings_put(
        &reader->settings, setting, setting->kind == KIND_SWITCH ? as_switch(value) : value,
        reader->memory, &reader->failure);
    if (error == MEGALO_ERROR_ARGUMENT && setting_is_numeric(setting) && strchr(value, ','))
        mlo_say_more(&reader->failure, "; write decimals with a point, and thousands plainly");
    return error == MEGALO_ERROR_ARGUMENT ? MEGALO_ERROR_FORMAT : error;
}

static megalo_error take_version(struct reader *reader, char *value)
{
    double version = NAN;
    value = unquoted(without_remark(value, false));
    if (mlo_number_parse(value, strlen(value), &version) == strlen(value) && version == VERSION)
        return MEGALO_OK;
    return FAIL(&reader->failure, MEGALO_ERROR_FORMAT,
                "this release reads profiles of version %d, not \"%s\"", VERSION,
                mlo_excerpt(value, strlen(value)).text);
}

/* As the command's --start X,Y. */
static megalo_error take_start(struct reader *reader, char *value)
{
    value = unquoted(without_remark(value, false));
    char *comma = strchr(value, ',');
    if (!comma)
        return FAIL(&reader->failure, MEGALO_ERROR_FORMAT, "start takes X,Y, not \"%s\"",
                    mlo_excerpt(value, strlen(value)).text);
    *comma = '\0';
    megalo_error error = take_setting(reader, "start_x", value);
    return error ? error : take_setting(reader, "start_y", comma + 1);
}

static megalo_error take_line(struct reader *reader, char *line)
{
    make_spaces_plain(line);
    line = trimmed(line);
    if (!*line || *line == '#' || *line == ';')
        return MEGALO_OK;
    char *equals = strchr(line, '=');
    if (!equals)
        return FAIL(&reader->failure, MEGALO_ERROR_FORMAT, "expected \"name = value\", not \"%s\"",
                    mlo_excerpt(line, strlen(line)).text);
    *equals = '\0';
    reader->has_entry = true;
    const char *name = as_setting_name(trimmed(line));
    char *value = trimmed(equals + 1);
    if (strcmp(name, "version") == 0)
        return take_version(reader, value);
    return strcmp(name, "start") == 0 ? take_start(reader, value)
                                      : take_setting(reader, name, value);
}

static megalo_error take_lines(struct reader *reader, struct buffer *text)
{
    for (size_t at = 0; at < text->size;) {
        char *line = text->data + at;
        size_t size = 0;
        reader->line++;
        for (; at + size < text->size && line[size] != '\n'; size++)
            if (is_control(line[size]) && line[size] != '\t')
                return FAIL(&reader->failure, MEGALO_ERROR_FORMAT,
                            "a profile is plain text, but this has the control code %d",
                            line[size]);
        line[size] = '\0';
        at += size + 1;
        megalo_error error = take_line(reader, line);
        if (error)
            return error;
    }
    reader->line = 0;
    /* A failed copy must not pass for a machine that has the defaults. */
    return reader->has_entry ? MEGALO_OK
                             : FAIL(&reader->failure, MEGALO_ERROR_FORMAT,
                                    "the profile is empty: it has no line \"name = value\"");
}

static megalo_error put_texts(struct reader *reader)
{
    const struct plan_setting *setting;
    megalo_error error = MEGALO_OK;
    for (int row = 0; !error && (setting = mlo_plan_setting_at(row)) != NULL; row++)
        if (setting_is_text(setting) && reader->joined[setting->place].data)
            error = mlo_plan_settings_put(&reader->settings, setting,
                                          reader->joined[setting->place].data, reader->memory,
                                          &reader->failure);
    return error == MEGALO_ERROR_ARGUMENT ? MEGALO_ERROR_FORMAT : error;
}

/* Takes the text, which `error` says was not read, and releases it. */
static megalo_error read_profile(megalo_plan *plan, struct buffer *text, megalo_error error)
{
    struct reader reader = {.memory = &plan->memory};
    mlo_plan_settings_init(&reader.settings);
    for (int i = 0; i < TEXT_KINDS; i++)
        reader.joined[i] = buffer_on(reader.memory);
    if (!error && text->size > LARGEST_PROFILE)
        error = FAIL(&plan->failure, MEGALO_ERROR_LIMIT, "a profile may have up to %s",
                     mlo_number_bytes(LARGEST_PROFILE).text);
    if (!error) {
        error = take_lines(&reader, text);
        error = error ? error : put_texts(&reader);
        if (!error)
            mlo_plan_settings_take(&plan->settings, &reader.settings, reader.memory);
        else if (reader.line > 0 && error != MEGALO_ERROR_MEMORY)
            mlo_say(&plan->failure, "line %d: %s", reader.line, reader.failure.text);
        else
            plan->failure = reader.failure;
    }
    for (int i = 0; i < TEXT_KINDS; i++)
        mlo_buffer_release(&reader.joined[i]);
    mlo_plan_settings_release(&reader.settings, reader.memory);
    mlo_buffer_release(text);
    return error ? error : mlo_plan_check_output(plan);
}

megalo_error megalo_plan_read_machine_memory(megalo_plan *plan, const void *data, size_t size)
{
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    if (!data && size > 0)
        return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "the profile is NULL");
    struct buffer text = buffer_on(&plan->memory);
    return read_profile(plan, &text, mlo_text_copy(data ? data : "", size, &text, &plan->failure));
}

megalo_error megalo_plan_read_machine(megalo_plan *plan, const char *machine)
{
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    if (!machine)
        return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "the machine is NULL");
    const char *shipped = megalo_machine_profile(machine);
    if (shipped)
        return megalo_plan_read_machine_memory(plan, shipped, strlen(shipped));

    struct buffer text = buffer_on(&plan->memory);
    megalo_error error = mlo_text_read(machine, &text, &plan->failure);
    bool may_be_name = error == MEGALO_ERROR_IO && !strpbrk(machine, "./\\");
    for (int32_t i = 0; may_be_name && megalo_machine_name(i); i++)
        mlo_say_more(&plan->failure, "%s%s", i == 0 ? "; the built-in machines are " : ", ",
                     megalo_machine_name(i));
    return read_profile(plan, &text, error);
}
