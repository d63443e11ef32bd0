/* The plan's settings. settings_table.c declares each one, and settings.c stores them. */
#ifndef MLO_SHEET_PLAN_SETTINGS_H
#define MLO_SHEET_PLAN_SETTINGS_H

#include "base/failure.h"
#include "base/memory.h"

/* A word is kept as its index in the setting's list of words. */
struct plan_numbers {
    double kerf, lead_in, lead_out, arc_leads, ccw, pierce_spacing;
    double slits, tabs, tab_width, tabs_below;
    double void_gap, strict, one_part;
    double lift_time, slug_size, rigidity, zone_length, zone_width;
    double rapid, feed, mark_feed, pierce_time, acceleration, corner_tolerance;
    double passes, small_hole, hole_speed, overcut;
    double start_x, start_y, returns;
    double inches, whole_circles, power, mark_power;
    double pierce_height, cut_height, travel_height, lift_height, probe_offset;
};

enum plan_text {
    TEXT_HEADER,
    TEXT_SETUP,
    TEXT_FOOTER,
    TEXT_TORCH_ON,
    TEXT_AFTER_PIERCE,
    TEXT_TORCH_OFF,
    TEXT_MARK_ON,
    TEXT_MARK_OFF,
    TEXT_BEFORE_MARKS,
    TEXT_AFTER_MARKS,
    TEXT_HOLE_ON,
    TEXT_OVERCUT_ON,
    TEXT_HOLE_OFF,
    TEXT_LIFT_ON,
    TEXT_LIFT_OFF,
    TEXT_ORIGIN,
    TEXT_PROCESS,
    TEXT_OMIT,
    TEXT_FAIL_ON,
    TEXT_KINDS
};

enum { MOST_SETTINGS = 96 };

struct plan_settings {
    struct plan_numbers numbers;
    const char *texts[TEXT_KINDS];
    char *copies[TEXT_KINDS];  /* The texts that the caller gave. */
    bool given[MOST_SETTINGS]; /* By row of the table. */
};

enum setting_kind {
    KIND_NUMBER,
    KIND_LENGTH, /* A number of mm, or of mm a minute. G-code has it in its own units. */
    KIND_COUNT,  /* A whole number. */
    KIND_SWITCH,
    KIND_WORD,
    KIND_TEXT,
    KIND_GCODE /* A text whose placeholders are filled in. */
};

/* When a setting is read. */
enum setting_stage { WHEN_PREPARED, WHEN_WRITTEN };

struct plan_setting {
    const char *name;
    enum setting_kind kind;
    enum setting_stage stage;
    size_t place;                 /* Within struct plan_numbers, or among the texts. */
    double standard, least, most; /* A default of 0 may lie below the range, to mean none. */
    const char *words[2];         /* The first is the default, of a text too. */
    /* NULL, or what says why a text will not do and returns false. */
    bool (*check)(const char *text, struct failure *failure);
    const char *help;
};

/* Row `index` of the table, or NULL past the last. */
const struct plan_setting *mlo_plan_setting_at(int index);

/* The setting that `size` bytes name, or NULL. */
const struct plan_setting *mlo_plan_setting_named(const char *name, size_t size);

static inline bool setting_is_text(const struct plan_setting *setting)
{
    return setting->kind == KIND_TEXT || setting->kind == KIND_GCODE;
}

static inline bool setting_is_numeric(const struct plan_setting *setting)
{
    return !setting_is_text(setting) && setting->kind != KIND_WORD;
}

/* For any but a text. */
double mlo_plan_setting_value(const struct plan_numbers *numbers,
                              const struct plan_setting *setting);

void mlo_plan_settings_init(struct plan_settings *settings);
void mlo_plan_settings_release(struct plan_settings *settings, struct memory *memory);

/* Changes one setting from text, or nothing on an error. */
megalo_error mlo_plan_settings_put(struct plan_settings *settings,
                                   const struct plan_setting *setting, const char *value,
                                   struct memory *memory, struct failure *failure);

/* Moves what was given in `source` to `settings`. It cannot fail. */
void mlo_plan_settings_take(struct plan_settings *settings, struct plan_settings *source,
                            struct memory *memory);

#endif
