/* The totals and the breaches of an order of candidates. */
#include "sheet/plan/plan.h"

/* Adds a pass to the totals, and gives the travel to it from `*at`, which moves on. */
static double tally(const struct prepared_plan *prepared, const struct track *track,
                    const struct pass *pass, struct totals *totals, struct point *at)
{
    double travel = point_distance(*at, pass->leads.in.start);
    double length = pass->length + leads_length(&pass->leads);
    totals->travel += travel;
    totals->cut_length += length;
    totals->lead_length += leads_length(&pass->leads);
    totals->pierces++;
    totals->time += seconds_at(length, track_feed(prepared, track)) + track_dwell(prepared, track);
    *at = pass->leads.out.end;
    return travel;
}

static void finish_tally(const struct prepared_plan *prepared, struct totals *totals,
                         struct point at)
{
    if (prepared->set.returns != 0)
        totals->travel += point_distance(at, start_point(prepared));
    totals->time += seconds_at(totals->travel, prepared->set.rapid);
}

static void tally_drawn_order(const struct prepared_plan *prepared, struct totals *totals)
{
    struct point at = start_point(prepared);
    for (const struct track *track = prepared->geometry.tracks;
         track < prepared->geometry.tracks + prepared->geometry.track_count; track++) {
        const struct candidate *first = &prepared->choices.candidates[track->first_candidate],
                               *best = first;
        for (const struct candidate *c = first + 1; c < first + track->candidate_count; c++)
            if (point_distance(c->pierce, track->origin) <
                point_distance(best->pierce, track->origin))
                best = c;
        double uncut = track->charged_length;
        for (int i = 0; i < best->pass_count; i++) {
            (void)tally(prepared, track, &candidate_passes(prepared, best)[i], totals, &at);
            uncut -= candidate_passes(prepared, best)[i].length;
        }
        /* These jobs need not fit each other, but any order cuts a shared stretch once. */
        totals->cut_length += uncut;
        totals->time += seconds_at(uncut, track_feed(prepared, track));
    }
    finish_tally(prepared, totals, at);
}

static void report_breach(const struct prepared_plan *prepared, struct plan_result *result,
                          int index, const bool *done)
{
    const struct cut *cut = &result->cuts[index];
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

bool mlo_plan_lay_out(megalo_plan *plan, const int *order)
{
    const struct prepared_plan *prepared = &plan->prepared;
    struct plan_result *result = &plan->result;
    if (!mlo_plan_lay_out_cuts(prepared, result, order))
        return false;
    result->breaches =
        mlo_take_raw(&result->arena, (size_t)result->cut_count, sizeof *result->breaches);
    bool *done = mlo_take(&result->arena, (size_t)prepared->geometry.track_count, sizeof *done);
    if (result->arena.failed)
        return false;

    struct point at = start_point(prepared);
    for (int step = 0, cut = 0; step < prepared->geometry.track_count; step++) {
        const struct candidate *candidate = &prepared->choices.candidates[order[step]];
        const struct track *track = &prepared->geometry.tracks[candidate->track];
        for (int i = 0; i < candidate->pass_count; i++, cut++) {
            result->cuts[cut].travel = tally(
                prepared, track, &candidate_passes(prepared, candidate)[i], &result->totals, &at);
            report_breach(prepared, result, cut, done);
        }
        done[candidate->track] = true;
    }
    mlo_plan_report_leads(prepared, result);
    finish_tally(prepared, &result->totals, at);
    tally_drawn_order(prepared, &result->drawn);
    return !result->warnings.failed;
}
