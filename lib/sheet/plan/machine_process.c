/* The speed, dwell, power and repeats of each contour. The setting `process` changes them by layer
 * or colour, in lines such as "layer ETCH, text*: power=200 feed=900". Later lines win. */
#include "base/text.h"
#include "sheet/colours.h"
#include "sheet/plan/prepare.h"

#include <string.h>

enum {
    MOST_LINES = 256,  /* One for each colour of a DXF drawing. */
    LONGEST_LIST = 256 /* Bytes, with the zero. */
};

enum { KEY_POWER, KEY_FEED, KEY_PASSES, KEY_PIERCE_TIME, KEYS };

static const char *const key_names[KEYS] = {"power", "feed", "passes", "pierce_time"};

struct process_line {
    bool by_colour;
    char list[LONGEST_LIST];
    double values[KEYS]; /* NaN where the line is silent. */
    bool used;
};

static bool next_line(const char **text, struct pattern *line)
{
    *text += strspn(*text, " \t\n");
    *line = (struct pattern){*text, strcspn(*text, "\n")};
    *text += line->size;
    return line->size > 0;
}

static const char *past(const char *at, const char *end, const char *skipped)
{
    while (at < end && strchr(skipped, *at))
        at++;
    return at;
}

static const char *up_to(const char *at, const char *end, const char *stops)
{
    while (at < end && !strchr(stops, *at))
        at++;
    return at;
}

static int key_named(const char *name, size_t size)
{
    for (int key = 0; key < KEYS; key++)
        if (mlo_name_is(name, size, key_names[key]))
            return key;
    return mlo_name_is(name, size, "pierce-time") ? KEY_PIERCE_TIME : -1;
}

/* Each value has the range of the setting of its name. */
static bool read_values(const char *at, const char *end, struct process_line *line,
                        struct failure *failure)
{
    while ((at = past(at, end, " \t,")) < end) {
        const char *name_end = up_to(at, end, " \t,=");
        int key = key_named(at, (size_t)(name_end - at));
        if (key < 0)
            return FAIL(failure, false,
                        "a process sets power, feed, passes or pierce_time, not \"%s\"",
                        mlo_excerpt(at, (size_t)(name_end - at)).text);
        const char *value = past(name_end, end, " \t=");
        at = up_to(value, end, " \t,");
        size_t size = (size_t)(at - value);
        const struct plan_setting *setting =
            mlo_plan_setting_named(key_names[key], strlen(key_names[key]));
        double number = NAN;
        if (mlo_number_parse(value, size, &number) != size ||
            !(number >= setting->least && number <= setting->most) ||
            (key == KEY_PASSES && number != floor(number)))
            return FAIL(failure, false,
                        "%s in a process takes a %snumber from %s to %s, not \"%s\"", setting->name,
                        key == KEY_PASSES ? "whole " : "", mlo_number(setting->least).text,
                        mlo_number(setting->most).text, mlo_excerpt(value, size).text);
        line->values[key] = number;
    }
    return true;
}

static bool read_line(struct pattern text, struct process_line *line, struct failure *failure)
{
    const char *end = text.text + text.size, *colon = end;
    while (colon > text.text && colon[-1] != ':')
        colon--;
    const char *word_end = up_to(text.text, end, " \t"), *list = past(word_end, end, " \t");
    size_t word = (size_t)(word_end - text.text);
    *line = (struct process_line){.values = {NAN, NAN, NAN, NAN}};
    line->by_colour =
        mlo_name_is(text.text, word, "colour") || mlo_name_is(text.text, word, "color");
    if ((!line->by_colour && !mlo_name_is(text.text, word, "layer")) || colon <= list + 1 ||
        past(colon, end, " \t,") == end)
        return FAIL(failure, false,
                    "a process reads \"layer LIST: NAME=VALUE ...\" or \"colour LIST: NAME=VALUE "
                    "...\", not \"%s\"",
                    mlo_excerpt(text.text, text.size).text);
    size_t size = (size_t)(colon - 1 - list);
    if (size >= LONGEST_LIST)
        return FAIL(failure, false, "the list of a process may have %d bytes", LONGEST_LIST - 1);
    memcpy(line->list, list, size);
    struct pattern bad;
    if (line->by_colour && !mlo_colours_valid(line->list, &bad))
        return FAIL(failure, false, "\"%s\" in a process is no colour",
                    mlo_excerpt(bad.text, bad.size).text);
    return read_values(colon, end, line, failure);
}

bool mlo_process_check(const char *text, struct failure *failure)
{
    struct process_line line;
    int count = 0;
    for (struct pattern one; next_line(&text, &one);) {
        if (++count > MOST_LINES)
            return FAIL(failure, false, "process takes up to %d lines", MOST_LINES);
        if (!read_line(one, &line, failure))
            return false;
    }
    return true;
}

static void apply(struct process *process, const double values[KEYS])
{
    process->own_feed |= !isnan(values[KEY_FEED]);
    if (!isnan(values[KEY_POWER]))
        process->power = values[KEY_POWER];
    if (!isnan(values[KEY_FEED]))
        process->feed = values[KEY_FEED];
    if (!isnan(values[KEY_PASSES]))
        process->repeats = (int)values[KEY_PASSES];
    if (!isnan(values[KEY_PIERCE_TIME]))
        process->dwell = values[KEY_PIERCE_TIME];
}

static struct process process_of(const struct plan_numbers *set, const struct contour *contour,
                                 struct process_line *lines, int count)
{
    struct process process = {set->feed, set->pierce_time, NAN, (int)set->passes, false, false};
    if (contour->role == MEGALO_ROLE_MARK)
        process = (struct process){
            set->mark_feed > 0 ? set->mark_feed : set->feed, 0, NAN, 1, false, false};
    for (struct process_line *line = lines; line < lines + count; line++) {
        if (line->by_colour ? mlo_colour_listed(line->list, contour->colour)
                            : mlo_layer_listed(line->list, contour->layer)) {
            apply(&process, line->values);
            line->used = true;
        }
    }
    struct point size = point_sub(contour->box.high, contour->box.low);
    process.small_hole = contour->role == MEGALO_ROLE_HOLE && set->small_hole > 0 &&
                         MAX(size.x, size.y) <= set->small_hole + HAIR;
    if (process.small_hole)
        process.feed *= set->hole_speed / 100;
    return process;
}

/* So that a later change can be told. */
static bool copy_texts(struct preparation *preparation)
{
    const struct plan_setting *setting;
    for (int row = 0; (setting = mlo_plan_setting_at(row)) != NULL; row++) {
        if (!setting_is_text(setting) || setting->stage != WHEN_PREPARED)
            continue;
        const char *text = preparation->settings->texts[setting->place];
        char *copy = mlo_take_raw(&preparation->prepared->arena, strlen(text) + 1, 1);
        if (!copy)
            return false;
        preparation->prepared->machine.texts[setting->place] = memcpy(copy, text, strlen(text) + 1);
    }
    return true;
}

bool mlo_plan_processes(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    struct machine *machine = &prepared->machine;
    const struct layout *layout = preparation->layout;
    const char *text = preparation->settings->texts[TEXT_PROCESS];
    struct process_line *lines =
        mlo_take(&preparation->arena, *text ? MOST_LINES : 0, sizeof *lines);
    machine->processes =
        mlo_take(&prepared->arena, (size_t)layout->contour_count, sizeof *machine->processes);
    if (!lines || !machine->processes || !copy_texts(preparation))
        return false;
    int count = 0;
    for (struct pattern one; next_line(&text, &one);)
        count += read_line(one, &lines[count], preparation->failure);

    machine->least_pace = HUGE_VAL;
    for (int contour = 0; contour < layout->cut_count; contour++) {
        if (watch_cancelled(&preparation->watch, 1 + count))
            return false;
        struct process process =
            process_of(&prepared->set, &layout->contours[contour], lines, count);
        machine->processes[contour] = process;
        machine->least_pace = MIN(machine->least_pace, process.repeats * 60 / process.feed);
    }
    /* A profile names layers that one drawing need not have, so this is only a note. */
    for (const struct process_line *line = lines; line < lines + count; line++)
        if (!line->used)
            mlo_warn(&prepared->warnings, "assumed", NOWHERE,
                     "the process for %s \"%s\" matches nothing that is cut",
                     line->by_colour ? "colour" : "layer",
                     mlo_excerpt(line->list, strlen(line->list)).text);
    return true;
}

bool mlo_track_is_circle(const struct prepared_plan *prepared, const struct track *track)
{
    const double slack = 1e-3; /* In mm, and below what a controller checks an arc for. */
    const struct segment *path = track_path(prepared, track);
    for (int i = 0; i < track->count; i++)
        if (!(path[i].sweep * path->sweep > 0) ||
            point_distance(path[i].centre, path->centre) > slack)
            return false;
    return track->closed;
}

/* Only a circle is followed further: it is what a bolt needs, and stays one segment. */
bool mlo_overcut(const struct prepared_plan *prepared, const struct track *track, struct point at,
                 struct segment *overcut)
{
    if (prepared->set.overcut == 0 || !track_process(prepared, track)->small_hole ||
        !mlo_track_is_circle(prepared, track))
        return false;
    const struct segment *arc = track_path(prepared, track);
    double sweep = MIN(prepared->set.overcut / arc->radius, PI);
    *overcut = mlo_segment_arc(arc->centre, at, copysign(sweep, arc->sweep));
    return true;
}
