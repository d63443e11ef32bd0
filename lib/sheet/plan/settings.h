/* The plan's settings. A word is kept as its index in the setting's list of words. */
#ifndef MLO_SHEET_PLAN_SETTINGS_H
#define MLO_SHEET_PLAN_SETTINGS_H

#include "base/memory.h"

struct plan_numbers {
    double kerf, lead_in, lead_out, arc_leads, ccw, pierce_spacing;
    double void_gap, strict, one_part;
    double rapid, feed, mark_feed, pierce_time;
    double start_x, start_y, returns;
    double inches;
};

enum plan_text {
    TEXT_HEADER,
    TEXT_FOOTER,
    TEXT_TORCH_ON,
    TEXT_TORCH_OFF,
    TEXT_MARK_ON,
    TEXT_MARK_OFF,
    TEXT_KINDS
};

struct plan_settings {
    struct plan_numbers numbers;
    const char *texts[TEXT_KINDS];
    char *copies[TEXT_KINDS]; /* The texts that the caller gave. */
};

void mlo_plan_settings_init(struct plan_settings *settings);
void mlo_plan_settings_release(struct plan_settings *settings, struct memory *memory);

#endif
