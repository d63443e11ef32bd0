#include "drawing.h"

#include "paths.h"
#include "solver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Each sets the library's setting of the same name, with "_" for "-", and has its help. */
const struct flag drawing_flags[] = {
    FLAG_HEADING("The drawing"),
    {"units", "UNIT", NULL},
    {"sheet", "LAYER", NULL},
    {"tolerance", "MM", NULL},
    FLAG_HEADING("What to cut, mark or leave out"),
    {"layers", "LIST", NULL},
    {"skip-layers", "LIST", NULL},
    {"mark-layers", "LIST", NULL},
    {"colours", "LIST", NULL},
    {"skip-colours", "LIST", NULL},
    {"mark-colours", "LIST", NULL},
    {"colors", "LIST", "The same as --colours"},
    {"skip-colors", "LIST", "The same as --skip-colours"},
    {"mark-colors", "LIST", "The same as --mark-colours"},
    {"linetypes", "LIST", NULL},
    {"skip-linetypes", "LIST", NULL},
    {"mark-linetypes", "LIST", NULL},
    {"hatches", "HOW", NULL},
    {"countersinks", "HOW", NULL},
    {"loose-lines", "HOW", NULL},
    {"part-at", "X,Y", NULL},
    {"scrap-at", "X,Y", NULL},
    {NULL, NULL, NULL},
};

static struct name setting_of(const char *flag)
{
    struct name setting = underscored(strcmp(flag, "sheet") == 0 ? "stock" : flag);
    char *colors = strstr(setting.text, "colors");
    if (colors)
        memcpy(colors, "colours", sizeof "colours");
    return setting;
}

const char *drawing_flag_help(const char *flag)
{
    for (int32_t i = 0; megalo_sheet_setting_name(i); i++)
        if (strcmp(megalo_sheet_setting_name(i), setting_of(flag).text) == 0)
            return megalo_sheet_setting_help(i);
    return NULL;
}

/* Lists and points that are given several times add up; otherwise the last value holds. */
static int apply_flag(const struct call *call, const struct flag *flag, megalo_sheet *sheet)
{
    const char *joint = strcmp(flag->value, "LIST") == 0  ? ","
                        : strcmp(flag->value, "X,Y") == 0 ? ";"
                                                          : NULL;
    struct name setting = setting_of(flag->name);
    size_t size = 1, used = 0;
    for (int i = 0; i < call->setting_count; i++)
        size += strlen(call->settings[i].value) + 1;
    char *text = calloc(size, 1);
    for (int i = 0; text && i < call->setting_count; i++) {
        if (strcmp(setting_of(call->settings[i].flag->name).text, setting.text) != 0)
            continue;
        used = joint ? used : 0;
        used += (size_t)snprintf(text + used, size - used, "%s%s", used > 0 ? joint : "",
                                 call->settings[i].value);
    }
    int code = text ? 0 : complain("out of memory");
    if (text && megalo_sheet_set(sheet, setting.text, text))
        code = complain("--%s: %s", flag->name, megalo_sheet_message(sheet));
    free(text);
    return code;
}

int apply_drawing_flags(const struct call *call, megalo_sheet *sheet)
{
    int code = 0;
    for (const struct flag *flag = drawing_flags; flag->name && !code; flag++)
        code = flag_value(call, flag->name) ? apply_flag(call, flag, sheet) : 0;
    return code;
}

int read_drawing(const struct call *call, megalo_sheet *sheet, const struct allowance *allowance,
                 const struct peek *peek)
{
    const char *path = call->operands[0];
    megalo_error error = peek && peek->is_whole
                             ? megalo_sheet_read_drawing_memory(sheet, peek->bytes, peek->size)
                             : megalo_sheet_read_drawing(sheet, input_path(path));
    if (error == MEGALO_ERROR_MEMORY && allowance->exceeded)
        return complain("%s: the drawing needs more than the memory limit of %.0f MB", path,
                        allowance->limit / (1 << 20));
    if (error == MEGALO_ERROR_IO)
        return complain("%s", megalo_sheet_message(sheet));
    return error ? complain("%s: %s", path, megalo_sheet_message(sheet)) : 0;
}

void print_sheet_contents(const megalo_sheet *sheet)
{
    static const char *const names[] = {"part", "hole", "open path", "mark", "stock outline"};
    int counts[MEGALO_ROLE_STOCK + 1] = {0};
    for (int32_t contour = 0; contour < megalo_sheet_contour_count(sheet); contour++)
        counts[megalo_sheet_contour_role(sheet, contour)]++;
    print_label("Drawing");
    const char *joint = "";
    for (int role = 0; role <= MEGALO_ROLE_STOCK; role++) {
        if (counts[role] == 0)
            continue;
        printf("%s%d %s%s", joint, counts[role], names[role], counts[role] == 1 ? "" : "s");
        joint = ", ";
    }
    puts(*joint ? "" : "nothing to cut");
}

void print_warning(const char *kind, const char *text)
{
    complain("%s: %s", strcmp(kind, "assumed") == 0 ? "note" : "warning", text);
}
