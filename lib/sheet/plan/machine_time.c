/* How long a cut takes. With an acceleration, the tool starts and ends at rest, and is never
 * faster than it can brake for what lies ahead. Speeds here are in mm a second. */
#include "sheet/plan/prepare.h"

struct motion {
    double length;
    double top;   /* The highest speed along it. */
    double entry; /* The speed at its start. */
};

struct timer {
    const struct plan_numbers *set;
    double feed;
    struct motion *stretches;
    int count;
    struct point heading; /* At the end of the last stretch. */
};

/* The speed round the arc that passes `corner_tolerance` inside the corner, as GRBL takes it. */
static double corner_speed(const struct plan_numbers *set, struct point before, struct point after)
{
    double half = sqrt(MAX(1 + point_dot(before, after), 0) / 2); /* The cosine of half the turn. */
    if (half > 1 - 1e-9)
        return HUGE_VAL;
    return sqrt(set->acceleration * set->corner_tolerance * half / (1 - half));
}

static void add_stretch(struct timer *timer, struct segment segment)
{
    struct motion stretch = {segment_length(&segment), timer->feed, 0};
    if (stretch.length <= HAIR)
        return;
    if (segment_is_arc(&segment))
        stretch.top = MIN(stretch.top, sqrt(timer->set->acceleration * segment.radius));
    if (timer->count > 0)
        stretch.entry =
            fmin(corner_speed(timer->set, timer->heading, mlo_segment_tangent(&segment, 0)),
                 fmin(stretch.top, timer->stretches[timer->count - 1].top));
    timer->heading = mlo_segment_tangent(&segment, 1);
    timer->stretches[timer->count++] = stretch;
}

static double speed_after(double speed, double length, double acceleration)
{
    return sqrt(speed * speed + 2 * acceleration * length);
}

static double seconds_along(struct timer *timer)
{
    double acceleration = timer->set->acceleration, seconds = 0;
    struct motion *first = timer->stretches, *end = first + timer->count;
    end->entry = 0;
    for (struct motion *s = end; s-- > first;)
        s->entry = fmin(s->entry, speed_after(s[1].entry, s->length, acceleration));
    for (struct motion *s = first; s < end; s++) {
        double in = s->entry;
        double out = s[1].entry = fmin(s[1].entry, speed_after(in, s->length, acceleration));
        double mean_square = (in * in + out * out) / 2;
        double peak = fmin(s->top, sqrt(mean_square + acceleration * s->length));
        double cruise = s->length - (peak * peak - mean_square) / acceleration;
        seconds += (2 * peak - in - out) / acceleration + cruise / peak;
    }
    return seconds;
}

static double moving_seconds(const struct prepared_plan *prepared, const struct track *track,
                             const struct cut_pass *pass, struct motion *stretches)
{
    double feed = track_process(prepared, track)->feed;
    double steady = seconds_at(pass->length + leads_length(&pass->leads), feed);
    if (prepared->set.acceleration == 0)
        return steady;
    struct timer timer = {.set = &prepared->set, .feed = feed / 60, .stretches = stretches};
    add_stretch(&timer, pass->leads.in);
    for (int i = 0; i < pass_segment_count(pass); i++)
        add_stretch(&timer, mlo_pass_segment(&prepared->geometry, track, pass, i));
    add_stretch(&timer, pass->leads.out);
    return fmax(seconds_along(&timer), steady);
}

bool mlo_plan_pass_times(struct preparation *preparation)
{
    enum { EXTRA_STRETCHES = 3 }; /* Two leads and the stop at the end. */
    struct prepared_plan *prepared = preparation->prepared;
    const struct choices *choices = &prepared->choices;
    int longest = 0;
    for (int p = 0; p < choices->pass_count; p++)
        longest = MAX(longest, pass_segment_count(&choices->passes[p]));
    struct motion *stretches =
        mlo_take_raw(&preparation->arena, (size_t)longest + EXTRA_STRETCHES, sizeof *stretches);
    double *seconds = mlo_take(&prepared->arena, (size_t)choices->pass_count, sizeof *seconds);
    if (!stretches || !seconds)
        return false;
    prepared->machine.pass_seconds = seconds;

    for (int c = 0; c < choices->candidate_count; c++) {
        const struct candidate *candidate = &choices->candidates[c];
        const struct track *track = &prepared->geometry.tracks[candidate->track];
        const struct process *process = track_process(prepared, track);
        for (int p = candidate->first_pass; p < candidate->first_pass + candidate->pass_count;
             p++) {
            const struct cut_pass *pass = &choices->passes[p];
            if (watch_cancelled(&preparation->watch,
                                prepared->set.acceleration > 0 ? pass_segment_count(pass) : 1))
                return false;
            double back = point_distance(pass->leads.out.end, pass->leads.in.start);
            seconds[p] = process->repeats *
                             (moving_seconds(prepared, track, pass, stretches) + process->dwell) +
                         (process->repeats - 1) * rapid_seconds(&prepared->set, back);
        }
    }
    return true;
}
