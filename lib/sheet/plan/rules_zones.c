/* The zone of a candidate is what a bar of `zone_width` sweeps as it goes along the last
 * `zone_length` of the cut, square to the path and on the side of the scrap. The zone is measured
 * along some positions of that bar, each of which stands for the strip or the fan around it. */
#include "sheet/plan/prepare.h"

/* Shares are multiples of this. */
#define QUANTUM 0x1p-24

/* Bars along a straight zone, and round a whole turn. They find a share to about 0.02. */
enum { BARS_ALONG = 30, BARS_ROUND = 48 };

/* Past this many candidates, or when time is up, there are fewer bars by these factors. */
enum { MANY_CANDIDATES = 5000, FEWER_IF_MANY = 2, FEWER_IF_LATE = 6 };

struct zone_measurer {
    struct preparation *preparation;
    struct prepared_plan *prepared;
    const struct track *track;
    double step, angle; /* Between bars. */

    /* The bar, and what the path has moved and turned towards the scrap since the last one. */
    struct ray bar;
    double moved, fanned;

    double area, lost; /* Of the zone so far, and what is never stock. */
    double *taken;     /* By track. */
    bool *listed;
    int *takers;
    int taker_count;
};

static double area_of(const struct zone_measurer *measurer, struct overlap overlap)
{
    return measurer->moved * overlap.length + measurer->fanned * overlap.moment;
}

static void take(struct zone_measurer *measurer, int track, double area)
{
    /* What lies around the part is not cut before it. */
    if (track_is_below(measurer->track, &measurer->prepared->geometry.tracks[track]))
        return;
    if (!measurer->listed[track])
        measurer->takers[measurer->taker_count++] = track;
    measurer->listed[track] = true;
    measurer->taken[track] += area;
}

/* A piece takes what it covers, less what the pieces in it have taken before. */
static bool measure_piece(void *context, int contour)
{
    struct zone_measurer *measurer = context;
    const struct geometry *geometry = &measurer->prepared->geometry;
    const struct contour *contours = geometry->layout.contours;
    int track = geometry->freed_by[contour];
    if (watch_cancelled(&measurer->preparation->watch, 1))
        return false;
    if (track < 0 || track_is_below(&geometry->tracks[track], measurer->track) ||
        track_is_below(measurer->track, &geometry->tracks[track]))
        return true;
    double area = area_of(measurer, mlo_overlap(&geometry->layout, contour, &measurer->bar));
    if (area == 0)
        return true;
    if (&geometry->tracks[track] == measurer->track) {
        measurer->lost += area;
        return true;
    }
    take(measurer, track, area);
    int around = contours[contour].parent;
    while (around >= 0 && geometry->freed_by[around] < 0)
        around = contours[around].parent;
    if (around >= 0 && &geometry->tracks[geometry->freed_by[around]] != measurer->track)
        take(measurer, geometry->freed_by[around], -area);
    return true;
}

static void measure_bar(struct zone_measurer *measurer)
{
    const struct prepared_plan *prepared = measurer->prepared;
    const struct layout *layout = &prepared->geometry.layout;
    struct ray *bar = &measurer->bar;
    /* In a hollow, the bar sweeps nothing beyond the centre of the curve. */
    bar->length = prepared->set.zone_width;
    if (measurer->fanned < 0)
        bar->length = MIN(bar->length, measurer->moved / -measurer->fanned);
    double area = area_of(measurer, (struct overlap){bar->length, bar->length * bar->length / 2});
    measurer->area += area;
    int stock = layout->contours[measurer->track->contour].stock;
    if (stock >= 0)
        measurer->lost += area - area_of(measurer, mlo_overlap(layout, stock, bar));
    (void)mlo_along_ray(&prepared->rules.pieces, bar, measure_piece, measurer);
    measurer->moved = measurer->fanned = 0;
}

/* Short segments share a bar. */
static void sweep(struct zone_measurer *measurer, struct point at, struct point way, double moved,
                  double fanned)
{
    measurer->bar = (struct ray){at, way, 0};
    measurer->moved += moved;
    measurer->fanned += fanned;
    if (measurer->moved / measurer->step + fabs(measurer->fanned) / measurer->angle >= 0.5)
        measure_bar(measurer);
}

static void sweep_segment(struct zone_measurer *measurer, const struct segment *segment,
                          double from, double to)
{
    double moved = (to - from) * segment_length(segment);
    double fanned = (from - to) * segment->sweep * measurer->track->side;
    int bars = (int)ceil(MAX(moved / measurer->step, fabs(fanned) / measurer->angle));
    for (int i = 0; i < bars; i++) {
        double t = to - (to - from) * (i + 0.5) / bars;
        sweep(measurer, mlo_segment_at(segment, t), track_normal(measurer->track, segment, t),
              moved / bars, fanned / bars);
    }
}

/* At an outer corner the bar swings round. At an inner one its two strips overlap. */
static void sweep_corner(struct zone_measurer *measurer, const struct segment *before,
                         const struct segment *after)
{
    struct point way = track_normal(measurer->track, after, 0);
    double turn = point_turn(way, track_normal(measurer->track, before, 1));
    double fanned = turn * measurer->track->side;
    int bars = fanned > HAIR ? (int)ceil(fanned / measurer->angle) : 0;
    for (int i = 0; i < bars; i++)
        sweep(measurer, after->start, point_rotate(way, turn * (i + 0.5) / bars), 0, fanned / bars);
}

/* Backwards from a position on the track, for at most one round. */
static void sweep_zone(struct zone_measurer *measurer, double end)
{
    const struct track *track = measurer->track;
    const struct segment *path = track_path(measurer->prepared, track);
    double left = MIN(measurer->prepared->set.zone_length, track->length);
    /* A cut that ends at a corner does not turn it. */
    double whole = ceil(end - HAIR) - 1, to = MIN(end - whole, 1);
    int index = ((int)whole + track->count) % track->count;
    for (int seen = 0; seen <= track->count && left > HAIR; seen++) {
        double length = segment_length(&path[index]);
        double from = length > 0 ? MAX(to - left / length, 0) : 0;
        sweep_segment(measurer, &path[index], from, to);
        left -= (to - from) * length;
        int before = (index + track->count - 1) % track->count;
        if (left > HAIR)
            sweep_corner(measurer, &path[before], &path[index]);
        index = before;
        to = 1;
    }
    if (measurer->moved > 0 || measurer->fanned != 0)
        measure_bar(measurer);
}

static double share_of(const struct zone_measurer *measurer, double area)
{
    return measurer->area > 0 ? round(area / measurer->area / QUANTUM) * QUANTUM : 0;
}

static bool add_taker(struct prepared_plan *prepared, int track, double share)
{
    struct rules *rules = &prepared->rules;
    size_t needed = (size_t)rules->taker_count + 1;
    if (rules->taker_count == INT_MAX ||
        !mlo_grow(prepared->arena.memory, (void *)&rules->takers, &rules->taker_capacity, needed,
                  sizeof *rules->takers) ||
        !mlo_grow(prepared->arena.memory, (void *)&rules->shares, &rules->share_capacity, needed,
                  sizeof *rules->shares))
        return false;
    rules->takers[rules->taker_count] = track;
    rules->shares[rules->taker_count++] = share;
    return true;
}

static bool measure_zone(struct zone_measurer *measurer, const struct candidate *candidate,
                         struct zone *zone)
{
    struct prepared_plan *prepared = measurer->prepared;
    int fewer = measurer->preparation->watch.late                     ? FEWER_IF_LATE
                : prepared->choices.candidate_count > MANY_CANDIDATES ? FEWER_IF_MANY
                                                                      : 1;
    measurer->step = MIN(prepared->set.zone_length, measurer->track->length) * fewer / BARS_ALONG;
    measurer->angle = 2 * PI * fewer / BARS_ROUND;
    measurer->area = measurer->lost = 0;
    measurer->taker_count = 0;
    sweep_zone(measurer, candidate_passes(prepared, candidate)[candidate->pass_count - 1].to);

    *zone = (struct zone){.first = prepared->rules.taker_count,
                          .stock = MAX(1 - share_of(measurer, measurer->lost), 0)};
    for (int i = 0; i < measurer->taker_count; i++) {
        int track = measurer->takers[i];
        double share = share_of(measurer, measurer->taken[track]);
        measurer->taken[track] = 0;
        measurer->listed[track] = false;
        if (share > 0 && !add_taker(prepared, track, share))
            return false;
    }
    zone->count = prepared->rules.taker_count - zone->first;
    return !measurer->preparation->watch.cancelled;
}

/* Half a quantum keeps every sum of shares clear of the margin. */
double mlo_zone_margin(const struct prepared_plan *prepared, const struct zone *zone)
{
    return zone->stock - MAX(round(prepared->set.rigidity / QUANTUM), 1) * QUANTUM + QUANTUM / 2;
}

double mlo_zone_taken(const struct rules *rules, const struct zone *zone, const bool *done)
{
    double taken = 0;
    for (int i = zone->first; i < zone->first + zone->count; i++)
        taken += !done || done[rules->takers[i]] ? rules->shares[i] : 0;
    return taken;
}

/* A part that is too weak wherever and whenever it is freed is reported, but the solver is not
 * told: freed from this rule, it could breach the void rule too. */
static bool measure_track(struct zone_measurer *measurer)
{
    struct prepared_plan *prepared = measurer->prepared;
    const struct track *track = measurer->track;
    struct zone *zones = prepared->rules.zones + track->first_candidate;
    bool hopeless = true;
    for (int i = 0; i < track->candidate_count; i++) {
        if (i > 0 && track->length <= prepared->set.zone_length)
            zones[i] = zones[0];
        else if (!measure_zone(measurer, &prepared->choices.candidates[track->first_candidate + i],
                               &zones[i]))
            return false;
        hopeless &= mlo_zone_margin(prepared, &zones[i]) < 0;
    }
    for (struct zone *zone = zones; !hopeless && zone < zones + track->candidate_count; zone++)
        zone->binds =
            mlo_zone_taken(&prepared->rules, zone, NULL) > mlo_zone_margin(prepared, zone);
    prepared->rules.hopeless_count += hopeless;
    return true;
}

bool mlo_plan_zones(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    if (prepared->set.rigidity == 0)
        return true;
    size_t tracks = (size_t)prepared->geometry.track_count;
    struct zone_measurer measurer = {.preparation = preparation, .prepared = prepared};
    measurer.taken = mlo_take(&preparation->arena, tracks, sizeof *measurer.taken);
    measurer.listed = mlo_take(&preparation->arena, tracks, sizeof *measurer.listed);
    measurer.takers = mlo_take_raw(&preparation->arena, tracks, sizeof *measurer.takers);
    prepared->rules.zones = mlo_take_raw(
        &prepared->arena, (size_t)prepared->choices.candidate_count, sizeof *prepared->rules.zones);
    if (preparation->arena.failed || prepared->arena.failed)
        return false;
    for (int c = 0; c < prepared->choices.candidate_count; c++)
        prepared->rules.zones[c] = (struct zone){.stock = NAN};
    for (size_t t = 0; t < tracks; t++) {
        measurer.track = &prepared->geometry.tracks[t];
        if (measurer.track->frees && measurer.track->closed && !measure_track(&measurer))
            return false;
    }
    return true;
}
