/* The totals, the lifts and the breaches of an order of candidates. */
#include "sheet/plan/plan.h"

/* The tool on its way through an order. */
struct plan_tour {
    const struct prepared_plan *prepared;
    struct totals *totals;
    struct point at;
    int left;   /* The track that it has just finished, or -1. */
    bool *done; /* By track. */
    bool seeks_lifts;
    struct loose_pieces loose;
};

static bool begin(struct plan_tour *tour, const struct prepared_plan *prepared,
                  struct totals *totals, bool seeks_lifts, struct arena *arena)
{
    *tour = (struct plan_tour){.prepared = prepared,
                               .totals = totals,
                               .at = start_point(prepared),
                               .left = -1,
                               .seeks_lifts = seeks_lifts};
    tour->done = mlo_take(arena, (size_t)prepared->geometry.track_count, sizeof *tour->done);
    return tour->done && (!seeks_lifts || mlo_loose_init(&tour->loose, prepared, arena));
}

/* Returns whether the move needs a lift. */
static bool travel(struct plan_tour *tour, struct point to)
{
    const struct plan_numbers *set = &tour->prepared->set;
    double length = point_distance(tour->at, to);
    bool lifted = tour->seeks_lifts && mlo_needs_lift(&tour->loose, tour->at, to, tour->left);
    tour->totals->travel += length;
    tour->totals->lifts += lifted;
    tour->totals->time += rapid_seconds(set, length) + (lifted ? set->lift_time : 0);
    tour->at = to;
    return lifted;
}

/* Makes pass number `index` of all that there are. */
static void make_pass(struct plan_tour *tour, const struct track *track, int index)
{
    const struct cut_pass *pass = &tour->prepared->choices.passes[index];
    int repeats = track_process(tour->prepared, track)->repeats;
    struct totals *totals = tour->totals;
    totals->cut_length += repeats * (pass->length + leads_length(&pass->leads));
    totals->lead_length += repeats * leads_length(&pass->leads);
    totals->travel += (repeats - 1) * point_distance(pass->leads.out.end, pass->leads.in.start);
    totals->pierces += repeats;
    totals->time += tour->prepared->machine.pass_seconds[index];
    tour->at = pass->leads.out.end;
    tour->left = -1;
}

static void finish_track(struct plan_tour *tour, int track)
{
    tour->done[track] = true;
    tour->left = track;
    if (tour->seeks_lifts)
        mlo_loose_add(&tour->loose, track);
}

static void tally_drawn_order(struct plan_tour *tour, struct point end)
{
    const struct prepared_plan *prepared = tour->prepared;
    for (int t = 0; t < prepared->geometry.track_count; t++) {
        const struct track *track = &prepared->geometry.tracks[t];
        const struct candidate *first = &prepared->choices.candidates[track->first_candidate],
                               *best = first;
        for (const struct candidate *c = first + 1; c < first + track->candidate_count; c++)
            if (point_distance(c->pierce, track->origin) <
                point_distance(best->pierce, track->origin))
                best = c;
        double uncut = track->charged_length;
        for (int i = 0; i < best->pass_count; i++) {
            (void)travel(tour, candidate_passes(prepared, best)[i].leads.in.start);
            make_pass(tour, track, best->first_pass + i);
            uncut -= candidate_passes(prepared, best)[i].length;
        }
        finish_track(tour, t);
        /* These jobs need not fit each other, but any order cuts a shared stretch once. */
        const struct process *process = track_process(prepared, track);
        tour->totals->cut_length += process->repeats * uncut;
        tour->totals->time += process->repeats * seconds_at(uncut, process->feed);
    }
    if (!isnan(end.x))
        (void)travel(tour, end);
}

static void check_void_rule(const struct prepared_plan *prepared, struct plan_result *result,
                            int index, const bool *done)
{
    const struct planned_cut *cut = &result->cuts[index];
    const struct candidate *candidate = &prepared->choices.candidates[cut->candidate];
    const struct geometry *geometry = &prepared->geometry;
    struct breach breach = {index, -1, prepared->set.void_gap};
    for (int i = 0; i < candidate->closer_count; i++) {
        int closer = prepared->choices.closers[candidate->first_closer + i];
        if (!done[closer])
            continue;
        int part = geometry->tracks[closer].contour;
        double distance = mlo_path_distance(contour_path(&geometry->layout, part),
                                            geometry->layout.contours[part].count, cut->pierce);
        if (distance < breach.distance)
            breach = (struct breach){index, part, distance};
    }
    if (breach.part < 0)
        return;
    result->breaches[result->breach_count++] = breach;
    mlo_warn(&result->warnings, "breach", cut->pierce,
             "contour %d is pierced at @, %s mm from contour %d, which is already cut out; the "
             "void gap is %s mm",
             geometry->tracks[cut->track].contour, mlo_millimetres(breach.distance).text,
             breach.part, mlo_millimetres(prepared->set.void_gap).text);
}

/* For the last cut of a candidate. */
static void check_rigidity(const struct prepared_plan *prepared, struct plan_result *result,
                           int index, const bool *done)
{
    struct planned_cut *cut = &result->cuts[index];
    const struct rules *rules = &prepared->rules;
    if (!rules->zones || isnan(rules->zones[cut->candidate].stock))
        return;
    const struct zone *zone = &rules->zones[cut->candidate];
    double taken = mlo_zone_taken(rules, zone, done), most = 0;
    cut->rigidity = MAX(zone->stock - taken, 0);
    if (taken <= mlo_zone_margin(prepared, zone))
        return;
    struct breach breach = {index, prepared->geometry.tracks[cut->track].contour, NAN};
    for (int i = zone->first; i < zone->first + zone->count; i++) {
        if (done[rules->takers[i]] && rules->shares[i] > most) {
            most = rules->shares[i];
            breach.part = prepared->geometry.tracks[rules->takers[i]].contour;
        }
    }
    result->breaches[result->breach_count++] = breach;
    mlo_warn(&result->warnings, "breach", cut->off,
             "contour %d is freed at @, where %s of the zone beside its cut is uncut stock; the "
             "rigidity is %s",
             prepared->geometry.tracks[cut->track].contour,
             mlo_millimetres(floor(1e3 * cut->rigidity) / 1e3).text,
             mlo_number(prepared->set.rigidity).text);
}

static void tally_order(struct plan_tour *tour, struct plan_result *result, const int *order)
{
    const struct prepared_plan *prepared = tour->prepared;
    for (int step = 0, index = 0; step < prepared->geometry.track_count; step++) {
        const struct candidate *candidate = &prepared->choices.candidates[order[step]];
        for (int i = 0; i < candidate->pass_count; i++, index++) {
            struct planned_cut *cut = &result->cuts[index];
            cut->travel = point_distance(tour->at, cut->pierce);
            cut->lifted = travel(tour, cut->pierce);
            cut->seconds = prepared->machine.pass_seconds[candidate->first_pass + i];
            cut->rigidity = NAN;
            make_pass(tour, &prepared->geometry.tracks[cut->track], candidate->first_pass + i);
            check_void_rule(prepared, result, index, tour->done);
        }
        check_rigidity(prepared, result, index - 1, tour->done);
        finish_track(tour, candidate->track);
    }
    const struct routing *routing = &prepared->routing;
    int end = megalo_problem_end(routing->problem);
    int last = prepared->choices.candidates[order[prepared->geometry.track_count - 1]].exit;
    if (end >= 0 && end < routing->point_count && end != last) {
        result->end = routing->points[end];
        result->end_lifted = travel(tour, result->end);
    }
}

static void measure_reach(struct plan_result *result)
{
    result->reach = box_empty();
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++) {
        for (int i = 0; i + 1 < cut->count; i++) {
            struct segment segment = cut_segment(result, cut, i);
            result->reach = box_union(result->reach, mlo_segment_box(&segment));
            result->has_arcs |= segment_is_arc(&segment);
        }
    }
}

bool mlo_plan_lay_out(megalo_plan *plan, const int *order)
{
    enum { RULES = 2 }; /* That one cut can breach. */
    const struct prepared_plan *prepared = &plan->prepared;
    struct plan_result *result = &plan->result;
    if (!mlo_plan_lay_out_cuts(prepared, result, order))
        return false;
    result->breaches =
        mlo_take_raw(&result->arena, RULES * (size_t)result->cut_count, sizeof *result->breaches);
    struct plan_tour planned, drawn;
    if (!result->breaches || !begin(&planned, prepared, &result->totals, true, &result->arena) ||
        !begin(&drawn, prepared, &result->drawn, prepared->set.lift_time > 0, &result->arena))
        return false;

    tally_order(&planned, result, order);
    tally_drawn_order(&drawn, result->end);
    mlo_plan_report_leads(prepared, result);
    measure_reach(result);
    return !result->warnings.failed;
}
