/* What is wrong with the G-code that the present settings would give. */
#include "base/text.h"
#include "sheet/plan/plan.h"
#include "sheet/warning_kinds.h"

#include <string.h>

/* GRBL refuses an arc whose ends differ by 0.005 mm in their distance from its centre. Its parser
 * began to do so for small arcs past these distances from 0,0, in mm. At each, the steps of its
 * single precision double. */
#define GRBL_REACH 8192
#define GRBL_REACH_IN_INCHES (256 * 25.4)

/* Less than this prints as zero. */
#define UNPRINTED 4e-5

static void check_changes(const megalo_plan *plan, struct warnings *warnings)
{
    const struct prepared_plan *prepared = &plan->prepared;
    const struct plan_setting *setting;
    for (int row = 0; (setting = mlo_plan_setting_at(row)) != NULL; row++) {
        if (setting->stage != WHEN_PREPARED)
            continue;
        double was = 0, is = 0;
        if (setting_is_text(setting)) {
            is = strcmp(prepared->machine.texts[setting->place],
                        plan->settings.texts[setting->place]) != 0;
        } else {
            was = mlo_plan_setting_value(&prepared->set, setting);
            is = mlo_plan_setting_value(&plan->settings.numbers, setting);
        }
        if (was != is && setting_is_numeric(setting))
            mlo_warn(warnings, "stale", NOWHERE,
                     "%s is now %s, but the plan and its G-code still have the %s that they were "
                     "prepared with; prepare again",
                     setting->name, mlo_number(is).text, mlo_number(was).text);
        else if (was != is)
            mlo_warn(warnings, "stale", NOWHERE,
                     "%s has changed since the plan and its G-code were prepared; prepare again",
                     setting->name);
    }
}

static void check_placeholders(const megalo_plan *plan, struct warnings *warnings)
{
    const struct plan_setting *setting;
    struct pattern unknown;
    for (int row = 0; (setting = mlo_plan_setting_at(row)) != NULL; row++)
        if (setting->kind == KIND_GCODE &&
            mlo_unknown_placeholder(plan->settings.texts[setting->place], &unknown))
            mlo_warn(warnings, "ignored", NOWHERE,
                     "%s in %s names no numeric setting, and is written as it stands",
                     mlo_excerpt(unknown.text, unknown.size).text, setting->name);
}

static bool uses(const megalo_plan *plan, const char *placeholder)
{
    for (int text = 0; text < TEXT_KINDS; text++)
        if (text != TEXT_MARK_ON && strstr(mlo_gcode_lines(plan, text), placeholder))
            return true;
    return false;
}

static void check_tools(const megalo_plan *plan, struct warnings *warnings)
{
    const struct plan_result *result = &plan->result;
    const struct planned_cut *first_mark = NULL;
    bool powers[2] = {false, false}, feeds = false; /* Of cuts and of marks. */
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++) {
        const struct track *track = &plan->prepared.geometry.tracks[cut->track];
        const struct process *process = track_process(&plan->prepared, track);
        bool marks = track->role == MEGALO_ROLE_MARK;
        first_mark = marks && !first_mark ? cut : first_mark;
        powers[marks] |= !isnan(process->power);
        feeds |= process->own_feed;
    }
    if (first_mark && plan->settings.copies[TEXT_TORCH_ON] && !plan->settings.copies[TEXT_MARK_ON])
        mlo_warn(warnings, "mark-fires", first_mark->pierce,
                 "torch_on is set but mark_on is not, so marks such as the one at @ start with M3 "
                 "S%s, which fires a plasma torch and cuts through; set --mark-on and --mark-off",
                 mlo_millimetres(plan->settings.numbers.mark_power).text);
    if ((powers[0] || megalo_plan_is_set(plan, "power")) && !uses(plan, "{power}"))
        mlo_warn(warnings, "ignored", NOWHERE, "a power is set, but torch_on has no {power}");
    if (first_mark && (powers[1] || megalo_plan_is_set(plan, "mark_power")) &&
        !strstr(mlo_gcode_lines(plan, TEXT_MARK_ON), "{power}"))
        mlo_warn(warnings, "ignored", NOWHERE, "a power is set, but mark_on has no {power}");
    if (feeds && mlo_omits(&plan->settings, "F") && !uses(plan, "{feed}"))
        mlo_warn(warnings, "ignored", NOWHERE, "a process sets a feed, but F is omitted");
}

static void check_reach(const megalo_plan *plan, struct warnings *warnings)
{
    const struct plan_result *result = &plan->result;
    struct point origin = plan->prepared.machine.origin;
    struct point low = point_sub(result->reach.low, origin);
    struct point high = point_sub(result->reach.high, origin);
    const char *cure = strcmp(plan->prepared.machine.texts[TEXT_ORIGIN], "corner") == 0
                           ? ""
                           : "; --origin corner moves the plan to 0,0";
    if (low.x < -UNPRINTED || low.y < -UNPRINTED)
        mlo_warn(warnings, "negative", result->reach.low,
                 "the tool goes to negative coordinates, with X from %s and Y from %s mm%s",
                 mlo_millimetres(low.x).text, mlo_millimetres(low.y).text, cure);
    double farthest = MAX(MAX(high.x, high.y), -MIN(low.x, low.y));
    double reach = plan->settings.numbers.inches != 0 ? GRBL_REACH_IN_INCHES : GRBL_REACH;
    if (farthest > reach && result->has_arcs && !mlo_omits(&plan->settings, "G2") &&
        !mlo_omits(&plan->settings, "G3"))
        mlo_warn(warnings, "far", NOWHERE,
                 "the tool goes %s m from 0,0, where GRBL's single precision can reject arcs%s",
                 mlo_number_short(farthest / 1000, 3).text, cure);
}

megalo_error mlo_plan_check_output(megalo_plan *plan)
{
    struct warnings *warnings = &plan->result.output_warnings;
    mlo_warnings_release(warnings);
    if (plan->prepared.routing.problem)
        check_changes(plan, warnings);
    if (plan->result.cut_count > 0) {
        check_tools(plan, warnings);
        check_placeholders(plan, warnings);
        check_reach(plan, warnings);
    }
    return warnings->failed ? FAIL_MEMORY(&plan->failure) : MEGALO_OK;
}

bool mlo_fail_on_check(const char *text, struct failure *failure)
{
    for (struct pattern word; mlo_next_pattern(&text, &word);) {
        bool known =
            mlo_name_is(word.text, word.size, "damage") || mlo_name_is(word.text, word.size, "all");
        for (int i = 0; !known && mlo_warning_kind_at(i); i++)
            known = mlo_name_is(word.text, word.size, mlo_warning_kind_at(i));
        if (known)
            continue;
        mlo_say(failure, "fail_on has no kind \"%s\"; it takes damage, all",
                mlo_excerpt(word.text, word.size).text);
        for (int i = 0; mlo_warning_kind_at(i); i++)
            mlo_say_more(failure, ", %s", mlo_warning_kind_at(i));
        return false;
    }
    return true;
}

bool megalo_plan_warning_is_damage(const megalo_plan *plan, int32_t warning)
{
    const struct warning *found = mlo_plan_warning(plan, warning);
    return found && (found->damage || mlo_warning_is_damage(found->kind));
}

bool megalo_plan_warning_fails(const megalo_plan *plan, int32_t warning)
{
    const char *kind = megalo_plan_warning_kind(plan, warning);
    if (!kind)
        return false;
    const char *list = plan->settings.texts[TEXT_FAIL_ON];
    for (struct pattern word; mlo_next_pattern(&list, &word);)
        if (mlo_name_is(word.text, word.size, kind) ||
            (mlo_name_is(word.text, word.size, "damage") &&
             megalo_plan_warning_is_damage(plan, warning)) ||
            (mlo_name_is(word.text, word.size, "all") && strcmp(kind, "assumed") != 0))
            return true;
    return false;
}
