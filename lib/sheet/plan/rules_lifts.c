/* Moves over loose pieces, which may have tipped up. Each is a term of the problem: it counts the
 * pieces under the move that are cut out, and its curve jumps to the lift time at the first. */
#include "megalo/callbacks.h"
#include "megalo/lists.h"
#include "sheet/plan/prepare.h"

/* A move that only grazes a piece or runs along its edge does not pass over it. In mm: */
#define LEAST_DEPTH 0.002
#define LEAST_RUN 0.01

enum { USUAL_CROSSINGS = 128 }; /* What fits on the stack. */

/* Up to here the solver soon has every move in a table, and a proof is within reach. */
enum { MOST_TABLED_CANDIDATES = 1200 };

struct flight {
    const struct prepared_plan *prepared;
    struct ray ray;
    int left; /* The track that the tool has just left, or -1. */

    /* Only for listing the pieces under it: */
    int next;     /* The track that the tool goes to, or -1. */
    bool certain; /* A piece under it is loose in every plan with this move. */
    int32_t *tracks;
    int count, room;
};

static bool is_over(const struct flight *flight, int contour)
{
    const struct geometry *geometry = &flight->prepared->geometry;
    const struct contour *piece = &geometry->layout.contours[contour];
    double least = LEAST_RUN;
    if (piece->role != MEGALO_ROLE_PART) {
        struct point size = point_sub(piece->box.high, piece->box.low);
        double slug_size = flight->prepared->set.slug_size;
        if (MAX(size.x, size.y) <= slug_size)
            return false;
        /* The cut of a hole ends on its slug, so the tool cannot but start there. */
        if (geometry->freed_by[contour] == flight->left)
            least = MAX(least, slug_size);
    }
    for (int side = -1; side <= 1; side += 2) {
        struct ray ray = flight->ray;
        ray.from = point_step(ray.from, point_left(ray.way), side * LEAST_DEPTH);
        if (mlo_overlap(&geometry->layout, contour, &ray).length <= least)
            return false;
    }
    return true;
}

static struct flight flight_between(const struct prepared_plan *prepared, struct point from,
                                    struct point to, int left)
{
    struct ray ray = {from, point_unit(point_sub(to, from)), point_distance(from, to)};
    return (struct flight){.prepared = prepared, .ray = ray, .left = left};
}

static bool is_clear_of(void *flight, int contour)
{
    return !is_over(flight, contour);
}

bool mlo_needs_lift(const struct loose_pieces *loose, struct point from, struct point to, int left)
{
    struct flight flight = flight_between(loose->prepared, from, to, left);
    return !mlo_along_ray(&loose->tree, &flight.ray, is_clear_of, &flight);
}

static bool is_at_or_above(const struct track *tracks, int upper, int track)
{
    return track >= 0 && (track == upper || track_is_below(&tracks[track], &tracks[upper]));
}

/* Leaves out what cannot be loose yet, and stops at what must be. `count` may pass `room`. */
static bool list_piece(void *context, int contour)
{
    struct flight *flight = context;
    const struct track *tracks = flight->prepared->geometry.tracks;
    int track = flight->prepared->geometry.freed_by[contour], left = flight->left;
    if (track < 0 || is_at_or_above(tracks, track, flight->next) ||
        (track != left && is_at_or_above(tracks, track, left)) || !is_over(flight, contour))
        return true;
    flight->certain = left >= 0 && is_at_or_above(tracks, left, track);
    if (flight->certain)
        flight->count = 0;
    if (flight->count++ < flight->room)
        flight->tracks[flight->count - 1] = flight->certain ? left : track;
    return !flight->certain;
}

/* Who pays: a move that the solver asks about, or else a job. */
struct payer {
    megalo_terms *terms;
    int entry, exit;
};

/* `amounts` has room for the flight's tracks. */
static megalo_error pay(const struct flight *flight, struct payer payer, double *amounts)
{
    double lift = flight->prepared->set.lift_time;
    /* One piece needs no curve, and a plain sum is bounded more tightly. */
    bool single = flight->count == 1;
    const double knots[] = {0, 0, 0, lift, flight->count, lift};
    for (int i = 0; i < flight->count; i++)
        amounts[i] = single ? lift : 1;
    if (payer.terms)
        return megalo_terms_add(payer.terms, MEGALO_ONCE_DONE, flight->tracks, amounts,
                                flight->count, knots, single ? 0 : 3);
    return megalo_problem_add_term(flight->prepared->routing.problem, MEGALO_JOB, payer.entry,
                                   payer.exit, MEGALO_ONCE_DONE, flight->tracks, amounts,
                                   flight->count, knots, single ? 0 : 3);
}

static megalo_error charge(struct flight flight, struct payer payer)
{
    int32_t tracks[USUAL_CROSSINGS];
    double amounts[USUAL_CROSSINGS];
    flight.tracks = tracks;
    flight.room = USUAL_CROSSINGS;
    const struct box_tree *pieces = &flight.prepared->rules.pieces;
    (void)mlo_along_ray(pieces, &flight.ray, list_piece, &flight);
    if (flight.count <= flight.room)
        return flight.count > 0 ? pay(&flight, payer, amounts) : MEGALO_OK;

    struct arena arena = arena_on(flight.prepared->arena.memory);
    flight.room = flight.count;
    flight.count = 0;
    flight.tracks = mlo_take_raw(&arena, (size_t)flight.room, sizeof *flight.tracks);
    double *more = mlo_take_raw(&arena, (size_t)flight.room, sizeof *more);
    if (!arena.failed)
        (void)mlo_along_ray(pieces, &flight.ray, list_piece, &flight);
    megalo_error error = arena.failed ? MEGALO_ERROR_MEMORY : pay(&flight, payer, more);
    mlo_arena_release(&arena);
    return error;
}

static int track_of_point(const struct prepared_plan *prepared, int point)
{
    int candidate = prepared->routing.point_candidate[point];
    return candidate < 0 ? -1 : prepared->choices.candidates[candidate].track;
}

bool mlo_fixes_sure_lifts(const struct prepared_plan *prepared)
{
    return prepared->set.lift_time > 0 &&
           prepared->choices.candidate_count <= MOST_TABLED_CANDIDATES;
}

bool mlo_is_sure_lift(const struct prepared_plan *prepared, int from, int to)
{
    int left = track_of_point(prepared, from);
    if (left < 0)
        return false;
    int contour = prepared->geometry.tracks[left].contour;
    const struct point *points = prepared->routing.points;
    struct flight flight = flight_between(prepared, points[from], points[to], left);
    return prepared->geometry.freed_by[contour] == left && is_over(&flight, contour);
}

static int terms_of_move(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    const struct prepared_plan *prepared = user;
    const struct routing *routing = &prepared->routing;
    if (from >= routing->point_count || to >= routing->point_count ||
        (mlo_fixes_sure_lifts(prepared) && mlo_is_sure_lift(prepared, from, to)))
        return 0;
    struct flight flight = flight_between(prepared, routing->points[from], routing->points[to],
                                          track_of_point(prepared, from));
    /* A caller may end the route on a track that is done by then. */
    flight.next = to == megalo_problem_end(routing->problem) ? -1 : track_of_point(prepared, to);
    return charge(flight, (struct payer){.terms = terms}) != MEGALO_OK;
}

megalo_error mlo_charge_job_lifts(struct prepared_plan *prepared, const struct candidate *candidate,
                                  int entry)
{
    const struct cut_pass *passes = candidate_passes(prepared, candidate);
    megalo_error error = MEGALO_OK;
    for (int i = 1; prepared->set.lift_time > 0 && i < candidate->pass_count && !error; i++) {
        struct flight flight =
            flight_between(prepared, passes[i - 1].leads.out.end, passes[i].leads.in.start, -1);
        flight.next = candidate->track;
        error = charge(flight, (struct payer){NULL, entry, candidate->exit});
    }
    return error;
}

megalo_error mlo_charge_lifts(struct preparation *preparation)
{
    struct prepared_plan *prepared = preparation->prepared;
    if (prepared->set.lift_time == 0)
        return MEGALO_OK;
    megalo_error error = megalo_problem_set_move_terms_callback(
        prepared->routing.problem, terms_of_move, prepared, MEGALO_THREAD_SAFE);
    for (int c = 0; c < prepared->choices.candidate_count && !error; c++) {
        const struct candidate *candidate = &prepared->choices.candidates[c];
        if (watch_cancelled(&preparation->watch, 5 * candidate->pass_count))
            break;
        error = mlo_charge_job_lifts(prepared, candidate, candidate->entry);
    }
    return error;
}
