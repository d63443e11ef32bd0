/* The curve is sampled densely, and then as many samples as can be are spanned by one line, one arc
 * or one pair of arcs that has the curve's own tangents at both ends. */
#include "formats/drawing/arc_fit.h"

/* How the tolerance is shared between the chords of the samples and the arcs through them. */
#define SAMPLING_SHARE 0.25
#define FITTING_SHARE 0.5

#define SMOOTH_TURN 2e-3 /* In radians. Less than this is no corner. */
#define SAMPLE_TURN 0.3  /* The most that the curve turns between a chord and its ends. */

enum {
    DEEPEST_HALVING = 24,      /* At a cusp no chord is ever close enough. */
    SAMPLES_IN_CURVE = 2000000 /* Far more than a real curve needs, and it caps the memory. */
};

struct curve_span {
    curve_fn at;
    const void *curve;
    int number;
};

static struct point point_of(struct arc_fit *fit, const struct curve_span *span, double t)
{
    struct point p = span->at(span->curve, span->number, t);
    if (point_in_range(p))
        return p;
    fit->fault = FIT_OUT_OF_RANGE;
    return (struct point){0, 0};
}

static struct sample sample_of(struct arc_fit *fit, const struct curve_span *span, double t,
                               struct point at)
{
    double side = t < 1 ? 1 : -1;
    struct point ahead = {0, 0};
    /* A longer step where the curve all but stands still, or rounding would give the direction. */
    double noise = 1e-11 * (1 + fabs(at.x) + fabs(at.y));
    static const double steps[] = {1e-6, 1e-4, 1e-2};
    for (size_t i = 0; i < COUNT_OF(steps) && point_norm(ahead) < noise; i++)
        ahead = point_sub(point_of(fit, span, fmin(t + side * steps[i], 1)), at);
    ahead = point_scale(point_unit(ahead), side);
    return (struct sample){at, ahead, ahead};
}

static void keep(struct arc_fit *fit, struct sample sample)
{
    struct sample *last = fit->count > 0 ? &fit->samples[fit->count - 1] : NULL;
    if (watch_cancelled(fit->watch, 4))
        fit->fault = FIT_STOPPED;
    else if (--fit->samples_left < 0 || fit->count >= SAMPLES_IN_CURVE)
        fit->fault = FIT_TOO_LONG;
    else if (last && point_distance(last->at, sample.at) < 100 * HAIR)
        last->leaving = sample.leaving;
    else if (mlo_grow(fit->paths->memory, (void *)&fit->samples, &fit->capacity, fit->count + 1,
                      sizeof sample))
        fit->samples[fit->count++] = sample;
    else
        fit->fault = FIT_NO_MEMORY;
}

static bool is_close_enough(const struct arc_fit *fit, const struct sample *from,
                            struct point middle, const struct sample *to)
{
    double allowed = SAMPLING_SHARE * fit->tolerance;
    struct segment chord = segment_line(from->at, to->at);
    struct point along = point_sub(to->at, from->at);
    double length = point_norm(along);
    /* How far the tangents lead from the chord over its length: that length times the turn. */
    double stray = fmax(point_distance(along, point_scale(from->leaving, length)),
                        point_distance(along, point_scale(to->arriving, length)));
    /* The tangents tell of an S whose middle happens to lie on the chord. */
    return mlo_segment_distance(&chord, middle) <= allowed &&
           (length <= allowed || (stray <= SAMPLE_TURN * length && stray <= 4 * allowed));
}

/* Adds the samples after the one at `from`, up to `to`. The recursion is as deep as the halving. */
static void refine(struct arc_fit *fit, const struct curve_span *span, double from, double to,
                   const struct sample *first, const struct sample *last, int depth)
{
    if (fit->fault)
        return;
    double half = (from + to) / 2;
    struct point at = point_of(fit, span, half);
    if (depth < DEEPEST_HALVING && !is_close_enough(fit, first, at, last)) {
        struct sample middle = sample_of(fit, span, half, at);
        refine(fit, span, from, half, first, &middle, depth + 1);
        refine(fit, span, half, to, &middle, last, depth + 1);
    } else {
        keep(fit, *last);
    }
}

void mlo_arc_fit_add(struct arc_fit *fit, curve_fn at, const void *curve, int span, int bends)
{
    const struct curve_span whole = {at, curve, span};
    struct sample first = sample_of(fit, &whole, 0, point_of(fit, &whole, 0));
    keep(fit, first);
    for (int i = 1; i <= bends; i++) {
        double t = (double)i / bends;
        struct sample last = sample_of(fit, &whole, t, point_of(fit, &whole, t));
        refine(fit, &whole, (double)(i - 1) / bends, t, &first, &last, 0);
        first = last;
    }
}

struct fitted {
    struct segment segments[2];
    int count;
};

/* Whether it passes each sample in order, and stays near the chords between them. */
static bool follows(const struct arc_fit *fit, const struct fitted *fitted,
                    const struct sample *first, const struct sample *last)
{
    const struct segment *path = fitted->segments;
    double allowed = FITTING_SHARE * fit->tolerance;
    double length = 0;
    for (const struct sample *sample = first + 1; sample <= last; sample++) {
        struct point middle = point_scale(point_add(sample[-1].at, sample->at), 0.5);
        if (mlo_path_distance(path, fitted->count, sample->at) > allowed ||
            mlo_path_distance(path, fitted->count, middle) >
                allowed + SAMPLING_SHARE * fit->tolerance)
            return false;
        length += point_distance(sample[-1].at, sample->at);
    }
    return fabs(mlo_path_length(path, fitted->count) - length) <= 0.02 * length;
}

/* The arc between two points that makes this turn from its first tangent to its chord. */
static struct segment arc_turning(struct point start, struct point end, double turn)
{
    bool straight = fabs(turn) < SMOOTH_TURN / 4 && fabs(turn) * point_distance(start, end) < 1e-4;
    return mlo_segment_from_bulge(start, end, straight ? 0 : tan(turn / 2));
}

static bool try_span(const struct arc_fit *fit, const struct sample *first,
                     const struct sample *last, struct fitted *fitted)
{
    struct point chord = point_sub(last->at, first->at);
    double out = point_turn(first->leaving, chord);
    double in = point_turn(chord, last->arriving);
    if (fabs(out) > 0.51 * PI || fabs(in) > 0.51 * PI || point_norm(chord) < 100 * HAIR)
        return false;
    *fitted = (struct fitted){{arc_turning(first->at, last->at, (out + in) / 2)}, 1};
    if (fabs(out - in) <= SMOOTH_TURN && follows(fit, fitted, first, last))
        return true;
    /* The two arcs meet on the bisector of the chord. */
    struct point joint =
        point_step(point_step(first->at, chord, 0.5), point_left(chord), -tan((out + in) / 4) / 2);
    *fitted = (struct fitted){{arc_turning(first->at, joint, (3 * out - in) / 4),
                               arc_turning(joint, last->at, (3 * in - out) / 4)},
                              2};
    return follows(fit, fitted, first, last);
}

/* Spans about as many of the `most` steps from `first` as it can, searching from a guess. */
static int fit_longest(struct arc_fit *fit, const struct sample *first, int most, int guess)
{
    struct fitted best = {{segment_line(first->at, first[1].at)}, 1};
    int good = 0;
    for (int bad = most + 1; bad - good > 1 + (bad <= most) * good / 8;) {
        int steps =
            bad > most ? MIN(good > 0 ? good + good / 2 + 1 : guess, most) : (good + bad) / 2;
        struct fitted fitted;
        if (try_span(fit, first, first + steps, &fitted)) {
            best = fitted;
            good = steps;
        } else {
            bad = steps;
        }
    }
    for (int i = 0; i < best.count; i++)
        mlo_paths_extend(fit->paths, best.segments[i]);
    return MAX(good, 1);
}

static bool is_corner(const struct sample *sample)
{
    return fabs(point_turn(sample->arriving, sample->leaving)) > 5 * SMOOTH_TURN;
}

void mlo_arc_fit_finish(struct arc_fit *fit)
{
    const struct sample *samples = fit->samples;
    int last = fit->fault ? -1 : (int)fit->count - 1;
    if (last == 0)
        mlo_paths_extend(fit->paths, segment_line(samples->at, samples->at));
    for (int done = 0, corner = 0, steps = 8; done < last; done += steps) {
        if (watch_cancelled(fit->watch, 8 * MIN(steps, 1000))) {
            fit->fault = FIT_STOPPED;
            break;
        }
        while (corner <= done || (corner < last && !is_corner(&samples[corner])))
            corner++;
        steps = fit_longest(fit, samples + done, corner - done, steps);
    }
    fit->count = 0;
}

void mlo_arc_fit_release(struct arc_fit *fit)
{
    mlo_free(fit->paths->memory, fit->samples);
}
