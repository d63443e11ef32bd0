/* The zone of a candidate is what a bar of `zone_width` sweeps as it goes along the last
 * `zone_length` of the cut, square to the path and on the side of the scrap. The zone is measured
 * along some positions of that bar, each of which stands for the strip or the fan around it. */
#include "megalo/lists.h"
#include "sheet/plan/prepare.h"

/* Shares are multiples of this. */
#define QUANTUM 0x1p-24

/* Bars along a straight zone, and round a whole turn. They find a share to about 0.02. */
enum { BARS_ALONG = 30, BARS_ROUND = 48 };

/* Past this many candidates, or when time is up, there are fewer bars by these factors. */
enum { MANY_CANDIDATES = 5000, FEWER_IF_MANY = 2, FEWER_IF_LATE = 6 };

struct surveyor {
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

static double area_of(const struct surveyor *surveyor, struct overlap overlap)
{
    return surveyor->moved * overlap.length + surveyor->fanned * overlap.moment;
}

static void take(struct surveyor *surveyor, int track, double area)
{
    /* What lies around the part is not cut before it. */
    if (track_is_below(surveyor->track, &surveyor->prepared->geometry.tracks[track]))
        return;
    if (!surveyor->listed[track])
        surveyor->takers[surveyor->taker_count++] = track;
    surveyor->listed[track] = true;
    surveyor->taken[track] += area;
}

/* A piece takes what it covers, less what the pieces in it have taken before. */
static bool measure_piece(void *context, int contour)
{
    struct surveyor *surveyor = context;
    const struct geometry *geometry = &surveyor->prepared->geometry;
    const struct contour *contours = geometry->layout.contours;
    int track = geometry->freed_by[contour];
    if (watch_cancelled(&surveyor->preparation->watch, 1))
        return false;
    if (track < 0 || track_is_below(&geometry->tracks[track], surveyor->track) ||
        track_is_below(surveyor->track, &geometry->tracks[track]))
        return true;
    double area = area_of(surveyor, mlo_overlap(&geometry->layout, contour, &surveyor->bar));
    if (area == 0)
        return true;
    if (&geometry->tracks[track] == surveyor->track) {
        surveyor->lost += area;
        return true;
    }
    take(surveyor, track, area);
    int around = contours[contour].parent;
    while (around >= 0 && geometry->freed_by[around] < 0)
        around = contours[around].parent;
    if (around >= 0 && &geometry->tracks[geometry->freed_by[around]] != surveyor->track)
        take(surveyor, geometry->freed_by[around], -area);
    return true;
}

static void measure_bar(struct surveyor *surveyor)
{
    const struct prepared_plan *prepared = surveyor->prepared;
    const struct layout *layout = &prepared->geometry.layout;
    struct ray *bar = &surveyor->bar;
    /* In a hollow, the bar sweeps nothing beyond the centre of the curve. */
    bar->length = prepared->set.zone_width;
    if (surveyor->fanned < 0)
        bar->length = MIN(bar->length, surveyor->moved / -surveyor->fanned);
    double area = area_of(surveyor, (struct overlap){bar->length, bar->length * bar->length / 2});
    surveyor->area += area;
    int stock = layout->contours[surveyor->track->contour].stock;
    if (stock >= 0)
        surveyor->lost += area - area_of(surveyor, mlo_overlap(layout, stock, bar));
    (void)mlo_along_ray(&prepared->rules.pieces, bar, measure_piece, surveyor);
    surveyor->moved = surveyor->fanned = 0;
}

/* Short segments share a bar. */
static void sweep(struct surveyor *surveyor, struct point at, struct point way, double moved,
                  double fanned)
{
    surveyor->bar = (struct ray){at, way, 0};
    surveyor->moved += moved;
    surveyor->fanned += fanned;
    if (surveyor->moved / surveyor->step + fabs(surveyor->fanned) / surveyor->angle >= 0.5)
        measure_bar(surveyor);
}

static struct point to_scrap(const struct track *track, const struct segment *segment, double t)
{
    return point_scale(point_left(mlo_segment_tangent(segment, t)), track->side);
}

static void sweep_segment(struct surveyor *surveyor, const struct segment *segment, double from,
                          double to)
{
    double moved = (to - from) * segment_length(segment);
    double fanned = (from - to) * segment->sweep * surveyor->track->side;
    int bars = (int)ceil(MAX(moved / surveyor->step, fabs(fanned) / surveyor->angle));
    for (int i = 0; i < bars; i++) {
        double t = to - (to - from) * (i + 0.5) / bars;
        sweep(surveyor, mlo_segment_at(segment, t), to_scrap(surveyor->track, segment, t),
              moved / bars, fanned / bars);
    }
}

/* At an outer corner the bar swings round. At an inner one its two strips overlap. */
static void sweep_corner(struct surveyor *surveyor, const struct segment *before,
                         const struct segment *after)
{
    struct point way = to_scrap(surveyor->track, after, 0);
    double turn = point_turn(way, to_scrap(surveyor->track, before, 1));
    double fanned = turn * surveyor->track->side;
    int bars = fanned > HAIR ? (int)ceil(fanned / surveyor->angle) : 0;
    for (int i = 0; i < bars; i++)
        sweep(surveyor, after->start, point_rotate(way, turn * (i + 0.5) / bars), 0, fanned / bars);
}

/* Backwards from a position on the track, for at most one round. */
static void sweep_zone(struct surveyor *surveyor, double end)
{
    const struct track *track = surveyor->track;
    const struct segment *path = track_path(surveyor->prepared, track);
    double left = MIN(surveyor->prepared->set.zone_length, track->length);
    /* A cut that ends at a corner does not turn it. */
    double whole = ceil(end - HAIR) - 1, to = MIN(end - whole, 1);
    int index = ((int)whole + track->count) % track->count;
    for (int seen = 0; seen <= track->count && left > HAIR; seen++) {
        double length = segment_length(&path[index]);
        double from = length > 0 ? MAX(to - left / length, 0) : 0;
        sweep_segment(surveyor, &path[index], from, to);
        left -= (to - from) * length;
        int before = (index + track->count - 1) % track->count;
        if (left > HAIR)
            sweep_corner(surveyor, &path[before], &path[index]);
        index = before;
        to = 1;
    }
    if (surveyor->moved > 0 || surveyor->fanned != 0)
        measure_bar(surveyor);
}

static double share_of(const struct surveyor *surveyor, double area)
{
    return surveyor->area > 0 ? round(area / surveyor->area / QUANTUM) * QUANTUM : 0;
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

static bool measure_zone(struct surveyor *surveyor, const struct candidate *candidate,
                         struct zone *zone)
{
    struct prepared_plan *prepared = surveyor->prepared;
    int fewer = surveyor->preparation->watch.late                     ? FEWER_IF_LATE
                : prepared->choices.candidate_count > MANY_CANDIDATES ? FEWER_IF_MANY
                                                                      : 1;
    surveyor->step = MIN(prepared->set.zone_length, surveyor->track->length) * fewer / BARS_ALONG;
    surveyor->angle = 2 * PI * fewer / BARS_ROUND;
    surveyor->area = surveyor->lost = 0;
    surveyor->taker_count = 0;
    sweep_zone(surveyor, candidate_passes(prepared, candidate)[candidate->pass_count - 1].to);

    *zone = (struct zone){.first = prepared->rules.taker_count,
                          .stock = MAX(1 - share_of(surveyor, surveyor->lost), 0)};
    for (int i = 0; i < surveyor->taker_count; i++) {
        int track = surveyor->takers[i];
        double share = share_of(surveyor, surveyor->taken[track]);
        surveyor->taken[track] = 0;
        surveyor->listed[track] = false;
        if (share > 0 && !add_taker(prepared, track, share))
            return false;
    }
    zone->count = prepared->rules.taker_count - zone->first;
    return !surveyor->preparation->watch.cancelled;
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
static bool measure_track(struct surveyor *surveyor)
{
    struct prepared_plan *prepared = surveyor->prepared;
    const struct track *track = surveyor->track;
    struct zone *zones = prepared->rules.zones + track->first_candidate;
    bool hopeless = true;
    for (int i = 0; i < track->candidate_count; i++) {
        if (i > 0 && track->length <= prepared->set.zone_length)
            zones[i] = zones[0];
        else if (!measure_zone(surveyor, &prepared->choices.candidates[track->first_candidate + i],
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
    struct surveyor surveyor = {.preparation = preparation, .prepared = prepared};
    surveyor.taken = mlo_take(&preparation->arena, tracks, sizeof *surveyor.taken);
    surveyor.listed = mlo_take(&preparation->arena, tracks, sizeof *surveyor.listed);
    surveyor.takers = mlo_take_raw(&preparation->arena, tracks, sizeof *surveyor.takers);
    prepared->rules.zones = mlo_take_raw(
        &prepared->arena, (size_t)prepared->choices.candidate_count, sizeof *prepared->rules.zones);
    if (preparation->arena.failed || prepared->arena.failed)
        return false;
    for (int c = 0; c < prepared->choices.candidate_count; c++)
        prepared->rules.zones[c] = (struct zone){.stock = NAN};
    for (size_t t = 0; t < tracks; t++) {
        surveyor.track = &prepared->geometry.tracks[t];
        if (surveyor.track->frees && surveyor.track->closed && !measure_track(&surveyor))
            return false;
    }
    return true;
}

const struct zone *mlo_binding_zone(const struct prepared_plan *prepared,
                                    const struct candidate *candidate)
{
    const struct zone *zones = prepared->rules.zones;
    ptrdiff_t index = candidate - prepared->choices.candidates;
    return zones && zones[index].binds ? &zones[index] : NULL;
}

/* What is surely taken once a track is done: its share, and those of the tracks within it. */
static double taken_with(const struct prepared_plan *prepared, const struct zone *zone, int track)
{
    const struct track *tracks = prepared->geometry.tracks;
    double taken = 0;
    for (int i = zone->first; i < zone->first + zone->count; i++) {
        int other = prepared->rules.takers[i];
        if (other == track || track_is_below(&tracks[other], &tracks[track]))
            taken += prepared->rules.shares[i];
    }
    return taken;
}

/* A track that takes too much by itself is a plain rule, which the solver serves fastest. Only if
 * the others can do so together are they a term, whose curve ends at the margin. */
static megalo_error close_candidate(struct prepared_plan *prepared,
                                    const struct candidate *candidate, const struct zone *zone,
                                    int32_t *tracks, double *shares)
{
    const struct rules *rules = &prepared->rules;
    megalo_problem *problem = prepared->routing.problem;
    double margin = mlo_zone_margin(prepared, zone), sum = 0;
    if (margin < 0)
        return megalo_problem_add_rule(problem, MEGALO_CLOSED_WHILE_REMAINS, candidate->entry,
                                       candidate->track);
    int count = 0;
    megalo_error error = MEGALO_OK;
    for (int i = zone->first; i < zone->first + zone->count && !error; i++) {
        if (taken_with(prepared, zone, rules->takers[i]) > margin) {
            error = megalo_problem_add_rule(problem, MEGALO_CLOSED_ONCE_DONE, candidate->entry,
                                            rules->takers[i]);
        } else {
            tracks[count] = rules->takers[i];
            sum += shares[count++] = rules->shares[i];
        }
    }
    const double knots[] = {0, 0, margin, 0};
    if (error || sum <= margin)
        return error;
    return megalo_problem_add_term(problem, MEGALO_JOB, candidate->entry, candidate->exit,
                                   MEGALO_ONCE_DONE, tracks, shares, count, knots, 2);
}

megalo_error mlo_add_rigidity_rule(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    const struct choices *choices = &prepared->choices;
    size_t most = prepared->rules.zones ? (size_t)prepared->geometry.track_count : 0;
    int32_t *tracks = mlo_take_raw(&preparation->arena, most, sizeof *tracks);
    double *shares = mlo_take_raw(&preparation->arena, most, sizeof *shares);
    megalo_error error = preparation->arena.failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
    for (int c = 0; c < choices->candidate_count && !error; c++) {
        const struct zone *zone = mlo_binding_zone(prepared, &choices->candidates[c]);
        if (zone && !watch_cancelled(&preparation->watch, 1 + zone->count * zone->count / 32))
            error = close_candidate(prepared, &choices->candidates[c], zone, tracks, shares);
    }
    return error;
}
