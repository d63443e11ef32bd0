#include "cut.h"
#include "paths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const struct flag output_flags[] = {
    FLAG_HEADING("Output"),
    {"gcode", "OUT", "Write G-code"},
    {"svg", "OUT", "Write a picture of the plan"},
    {"fail-on", "KINDS", NULL},
    {NULL, NULL, NULL},
};

const struct flag machine_flags[] = {
    FLAG_HEADING("The machine"),
    {"machine", "NAME|FILE",
     "A profile: linuxcnc, qtplasmac, grbl-laser, plasma or a file; flags override it"},
    {"rapid", "SPEED", NULL},
    {"feed", "SPEED", NULL},
    {"mark-feed", "SPEED", NULL},
    {"pierce-time", "SECONDS", NULL},
    {"acceleration", "RATE", NULL},
    {"corner-tolerance", "MM", NULL},
    {"origin", "PLACE", NULL},
    {"start", "X,Y", "Where the tool is at first, in mm from the origin (default 0,0)"},
    {"return", NULL, NULL},
    {NULL, NULL, NULL},
};

const struct flag path_flags[] = {
    FLAG_HEADING("Tool paths"),     {"kerf", "MM", NULL},          {"lead-in", "MM", NULL},
    {"lead-out", "MM", NULL},       {"lead-shape", "SHAPE", NULL}, {"direction", "WAY", NULL},
    {"pierce-spacing", "MM", NULL}, {"slits", NULL, NULL},         {"tabs", "N", NULL},
    {"tab-width", "MM", NULL},      {"tabs-below", "MM", NULL},    {NULL, NULL, NULL},
};

const struct flag rule_flags[] = {
    FLAG_HEADING("Rules of the sheet"), {"void-gap", "MM", NULL},
    {"rigidity", "SHARE", NULL},        {"zone-length", "MM", NULL},
    {"zone-width", "MM", NULL},         {"strict", NULL, NULL},
    {"lift-time", "SECONDS", NULL},     {"slug-size", "MM", NULL},
    {"one-part", NULL, NULL},           {NULL, NULL, NULL},
};

const struct flag process_flags[] = {
    FLAG_HEADING("Power, passes and small holes"),
    {"power", "S", NULL},
    {"mark-power", "S", NULL},
    {"passes", "N", NULL},
    {"process", "LINE", NULL},
    {"small-hole", "MM", NULL},
    {"hole-speed", "PERCENT", NULL},
    {"overcut", "MM", NULL},
    {NULL, NULL, NULL},
};

const struct flag gcode_flags[] = {
    FLAG_HEADING("G-code (repeat a LINE for more lines; {name} in it is a setting's value)"),
    {"gcode-units", "UNIT", NULL},
    {"omit", "LIST", NULL},
    {"whole-circles", NULL, NULL},
    {"header", "LINE", NULL},
    {"setup", "LINE", NULL},
    {"footer", "LINE", NULL},
    {"torch-on", "LINE", NULL},
    {"after-pierce", "LINE", NULL},
    {"torch-off", "LINE", NULL},
    {"mark-on", "LINE", NULL},
    {"mark-off", "LINE", NULL},
    {"before-marks", "LINE", NULL},
    {"after-marks", "LINE", NULL},
    {"hole-on", "LINE", NULL},
    {"overcut-on", "LINE", NULL},
    {"hole-off", "LINE", NULL},
    {"lift-on", "LINE", NULL},
    {"lift-off", "LINE", NULL},
    {"pierce-height", "MM", NULL},
    {"cut-height", "MM", NULL},
    {"travel-height", "MM", NULL},
    {"lift-height", "MM", NULL},
    {"probe-offset", "MM", NULL},
    {NULL, NULL, NULL},
};

const char *setting_help(const char *flag)
{
    if (drawing_flag_help(flag))
        return drawing_flag_help(flag);
    struct name setting = underscored(flag);
    int32_t index = 0;
    while (megalo_plan_setting_name(index) &&
           strcmp(megalo_plan_setting_name(index), setting.text) != 0)
        index++;
    return megalo_plan_setting_help(index);
}

/* A LINE, a LIST or KINDS given several times are joined; otherwise the last value holds. The
 * caller frees the result, which is NULL if memory runs out. */
static char *joined_value(const struct call *call, const struct flag *flag)
{
    const char *kind = flag->value ? flag->value : "";
    const char *joint = strcmp(kind, "LINE") == 0                                 ? "\n"
                        : strcmp(kind, "LIST") == 0 || strcmp(kind, "KINDS") == 0 ? ","
                                                                                  : NULL;
    size_t size = 2, used = 0;
    int cursor = 0;
    for (const char *value; (value = flag_next(call, flag->name, &cursor)) != NULL;)
        size += strlen(value) + 1;
    char *text = calloc(size, 1);
    cursor = 0;
    for (const char *value; text && (value = flag_next(call, flag->name, &cursor)) != NULL;) {
        used = joint ? used : 0;
        used += (size_t)snprintf(text + used, size - used, "%s%s", used > 0 ? joint : "",
                                 flag->value ? value : "1");
    }
    return text;
}

static int apply_start(megalo_plan *plan, char *value)
{
    char *comma = strchr(value, ',');
    if (!comma)
        return complain("--start takes X,Y, not \"%s\"", value);
    *comma = '\0';
    if (megalo_plan_set(plan, "start_x", value) ||
        megalo_plan_set(plan, "start_y", comma + 1 + strspn(comma + 1, " ")))
        return complain("--start: %s", megalo_plan_message(plan));
    return 0;
}

static int apply_flag(const struct cutting *cutting, const struct flag *flag)
{
    if (!flag_value(cutting->call, flag->name))
        return 0;
    char *value = joined_value(cutting->call, flag);
    struct name setting = underscored(flag->name);
    int code = 0;
    if (!value)
        code = complain("out of memory");
    else if (strcmp(flag->name, "start") == 0)
        code = apply_start(cutting->plan, value);
    else if (megalo_plan_set(cutting->plan, setting.text, value))
        code = complain("--%s: %s", flag->name, megalo_plan_message(cutting->plan));
    free(value);
    return code;
}

static int apply_machine(megalo_plan *plan, const char *machine)
{
    megalo_error error = machine ? megalo_plan_read_machine(plan, input_path(machine)) : MEGALO_OK;
    if (error == MEGALO_ERROR_IO)
        return complain("--machine: %s", megalo_plan_message(plan));
    return error ? complain("%s: %s", machine, megalo_plan_message(plan)) : 0;
}

static bool is_setting(const struct flag *flag)
{
    return !flag->help || strcmp(flag->name, "start") == 0;
}

int apply_cut_flags(const struct cutting *cutting)
{
    static const struct flag *const tables[] = {output_flags, machine_flags, path_flags,
                                                rule_flags,   process_flags, gcode_flags};
    int code = apply_machine(cutting->plan, flag_value(cutting->call, "machine"));
    code = code ? code : apply_drawing_flags(cutting->call, cutting->sheet);
    for (size_t table = 0; table < sizeof tables / sizeof tables[0]; table++)
        for (const struct flag *flag = tables[table]; flag->name && !code; flag++)
            code = is_setting(flag) ? apply_flag(cutting, flag) : 0;
    return code;
}
