/* What the machine makes of a plan: how each contour is cut, how long that takes, where 0,0 is,
 * and what its controller is told. */
#ifndef MLO_SHEET_PLAN_MACHINE_H
#define MLO_SHEET_PLAN_MACHINE_H

#include "base/buffer.h"
#include "megalo/plan.h"
#include "sheet/geometry.h"
#include "sheet/names.h"
#include "sheet/plan/settings.h"

/* Beyond any real use, so that a slip of the finger is refused. */
#define MOST_PASSES 100
#define MOST_POWER 1e6

struct preparation;
struct prepared_plan;
struct track;
struct cut_pass;

/* How one contour is cut. */
struct process {
    double feed;  /* In mm a minute. */
    double dwell; /* At each pierce. */
    double power; /* NaN for the setting `power` or `mark_power`, which is read later. */
    int repeats;  /* How often each cut is made: the setting `passes`. */
    bool small_hole;
    bool own_feed; /* It comes from the setting `process`. */
};

struct machine {
    struct process *processes;     /* By contour. */
    double least_pace;             /* The fewest seconds that a millimetre of any cut takes. */
    struct point origin;           /* The point of the drawing that is 0,0 in the G-code. */
    bool origin_bounds_leads;      /* No lead may pass to its left or below it. */
    double *pass_seconds;          /* By pass: its dwell, leads and path, with all its repeats. */
    const char *texts[TEXT_KINDS]; /* Copies of those that preparing read; else NULL. */
};

/* Stages of preparing: the first two follow the tracks, and the third follows the candidates. */
bool mlo_plan_processes(struct preparation *preparation);
bool mlo_plan_origin(struct preparation *preparation);
bool mlo_plan_pass_times(struct preparation *preparation);

/* The radius of the largest disc that touches `at`, lies along `normal` and respects the origin. */
double mlo_room_to_origin(const struct machine *machine, struct point at, struct point normal);

/* Whether a loop that ends at `at` is followed further in place of a lead-out, and along what. */
bool mlo_overcut(const struct prepared_plan *prepared, const struct track *track, struct point at,
                 struct segment *overcut);
bool mlo_track_is_circle(const struct prepared_plan *prepared, const struct track *track);

/* The seconds of a straight move from rest to rest, with the tool off. */
static inline double rapid_seconds(const struct plan_numbers *set, double length)
{
    double speed = set->rapid / 60, acceleration = set->acceleration;
    if (acceleration == 0)
        return 60 * length / set->rapid;
    return length * acceleration >= speed * speed ? length / speed + speed / acceleration
                                                  : 2 * sqrt(length / acceleration);
}

/* The checks of the settings that have a syntax of their own. */
bool mlo_process_check(const char *text, struct failure *failure);
bool mlo_origin_check(const char *text, struct failure *failure);
bool mlo_omit_check(const char *text, struct failure *failure);
bool mlo_fail_on_check(const char *text, struct failure *failure);

/* Whether the setting `omit` lists a word, such as "G4". */
bool mlo_omits(const struct plan_settings *settings, const char *word);

/* What the placeholders of G-code lines stand for. */
struct placeholders {
    struct plan_numbers numbers;
    double unit;  /* Of the G-code, in mm. */
    int decimals; /* Of a length. */
};

/* Adds G-code with each {name} of a numeric setting and each {length mm} filled in. */
void mlo_fill_placeholders(struct buffer *out, const char *text, const struct placeholders *values);

/* Finds the first thing in braces that is neither. */
bool mlo_unknown_placeholder(const char *text, struct pattern *unknown);

/* The lines of a setting, which for the default `torch_on` and `mark_on` follow the power. */
const char *mlo_gcode_lines(const megalo_plan *plan, enum plan_text which);

/* Renews the warnings that depend on settings which may change after solving. */
megalo_error mlo_plan_check_output(megalo_plan *plan);

#endif
