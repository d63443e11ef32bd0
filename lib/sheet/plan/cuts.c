/* From an order of candidates to whole tool paths. */
#include "sheet/plan/plan.h"

static void add_vertex(struct plan_result *result, struct planned_cut *cut, struct point at,
                       double bulge)
{
    double *vertex = result->vertices + 3 * (size_t)(cut->first + cut->count++);
    vertex[0] = at.x;
    vertex[1] = at.y;
    vertex[2] = bulge;
}

static void add_segment(struct plan_result *result, struct planned_cut *cut, struct segment segment)
{
    if (segment_length(&segment) > HAIR)
        add_vertex(result, cut, segment.start, segment_bulge(&segment));
}

static void lay_out_pass(const struct prepared_plan *prepared, struct plan_result *result,
                         int candidate, const struct cut_pass *pass)
{
    struct planned_cut *cut = &result->cuts[result->cut_count];
    *cut = (struct planned_cut){.track = prepared->choices.candidates[candidate].track,
                                .candidate = candidate,
                                .first = result->cut_count > 0 ? cut[-1].first + cut[-1].count : 0,
                                .pierce = pass->leads.in.start,
                                .off = pass->leads.out.end,
                                .length = pass->length + leads_length(&pass->leads),
                                .lead_in = segment_length(&pass->leads.in),
                                .lead_out = segment_length(&pass->leads.out)};
    const struct track *track = &prepared->geometry.tracks[cut->track];
    struct segment overcut;
    cut->overcuts = pass->length == track->length &&
                    mlo_overcut(prepared, track, pass->leads.out.start, &overcut) &&
                    point_distance(overcut.end, cut->off) < HAIR;
    add_segment(result, cut, pass->leads.in);
    for (int i = 0; i < pass_segment_count(pass); i++)
        add_segment(result, cut, mlo_pass_segment(&prepared->geometry, track, pass, i));
    add_segment(result, cut, pass->leads.out);
    if (cut->count == 0)
        add_vertex(result, cut, cut->pierce, 0);
    add_vertex(result, cut, cut->off, 0);
    result->cut_count++;
}

bool mlo_plan_lay_out_cuts(const struct prepared_plan *prepared, struct plan_result *result,
                           const int *order)
{
    enum { EXTRA_VERTICES = 3 }; /* Two leads and the end. */
    size_t cuts = 0, vertices = 0;
    for (int step = 0; step < prepared->geometry.track_count; step++) {
        const struct candidate *candidate = &prepared->choices.candidates[order[step]];
        for (int i = 0; i < candidate->pass_count; i++, cuts++)
            vertices += EXTRA_VERTICES +
                        (size_t)pass_segment_count(&candidate_passes(prepared, candidate)[i]);
    }
    result->cuts = mlo_take_raw(&result->arena, cuts, sizeof *result->cuts);
    result->vertices = mlo_take_raw(&result->arena, vertices, 3 * sizeof(double));
    if (result->arena.failed)
        return false;
    for (int step = 0; step < prepared->geometry.track_count; step++) {
        const struct candidate *candidate = &prepared->choices.candidates[order[step]];
        for (int i = 0; i < candidate->pass_count; i++)
            lay_out_pass(prepared, result, order[step], &candidate_passes(prepared, candidate)[i]);
    }
    return true;
}

/* Small holes have short leads as a rule, so those get one warning between them. */
void mlo_plan_report_leads(const struct prepared_plan *prepared, struct plan_result *result)
{
    double stretch = prepared->set.arc_leads != 0 ? PI / 2 : 1;
    double wanted = 0.99 * stretch * MAX(prepared->set.lead_in, prepared->set.lead_out),
           least = wanted;
    const struct planned_cut *shortest = NULL;
    int count = 0, pass = 0;
    for (const struct planned_cut *cut = result->cuts; cut < result->cuts + result->cut_count;
         cut++) {
        const struct track *track = &prepared->geometry.tracks[cut->track];
        pass = cut > result->cuts && cut[-1].candidate == cut->candidate ? pass + 1 : 0;
        if (candidate_passes(prepared, &prepared->choices.candidates[cut->candidate])[pass]
                .from_kerf)
            continue;
        double made = MAX(cut->lead_in, cut->overcuts ? 0 : cut->lead_out);
        if (!track->closed || track->role == MEGALO_ROLE_MARK || made >= wanted ||
            (cut->overcuts && made >= 0.99 * stretch * prepared->set.lead_in))
            continue;
        count += made > 0;
        if (made == 0) {
            mlo_warn(
                &result->warnings, "short-lead", cut->pierce,
                "contour %d has no scrap beside it for a lead, and is pierced on its path at @",
                track->contour);
        } else if (made < least) {
            least = made;
            shortest = cut;
        }
    }
    if (shortest)
        mlo_warn(&result->warnings, "short-lead", shortest->pierce,
                 "%d %s shortened for lack of room, down to %s mm for contour %d at @", count,
                 count == 1 ? "lead is" : "leads are", mlo_millimetres(least).text,
                 prepared->geometry.tracks[shortest->track].contour);
}
