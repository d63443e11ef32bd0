/* From an order of candidates to whole tool paths, their totals and their breaches. */
#include "sheet/plan/leads.h"

static void add_vertex(struct plan_result *result, struct cut *cut, struct point at, double bulge)
{
    double *vertex = result->vertices + 3 * (size_t)(cut->first + cut->count++);
    vertex[0] = at.x;
    vertex[1] = at.y;
    vertex[2] = bulge;
}

static void add_segment(struct plan_result *result, struct cut *cut, struct segment segment)
{
    if (segment_length(&segment) > HAIR)
        add_vertex(result, cut, segment.start, segment_bulge(&segment));
}

static void add_track(const struct sheet_job *job, struct plan_result *result, struct cut *cut,
                      const struct candidate *candidate)
{
    const struct track *track = &job->tracks[candidate->track];
    const struct segment *path = track_path(job, track);
    if (!track->closed) {
        for (int i = 0; i < track->count; i++)
            add_segment(result, cut,
                        candidate->place > 0 ? segment_reversed(&path[track->count - 1 - i])
                                             : path[i]);
        return;
    }
    const struct segment *split = &path[candidate->segment];
    add_segment(result, cut, mlo_segment_slice(split, candidate->place, 1));
    for (int i = 1; i < track->count; i++)
        add_segment(result, cut, path[(candidate->segment + i) % track->count]);
    add_segment(result, cut, mlo_segment_slice(split, 0, candidate->place));
}

/* Adds a cut to the totals, and gives the travel to it from `*at`, which moves on. */
static double tally(const struct sheet_job *job, const struct candidate *candidate,
                    struct totals *totals, struct point *at)
{
    const struct track *track = &job->tracks[candidate->track];
    struct leads leads = mlo_leads(job, candidate);
    double travel = point_distance(*at, candidate->pierce);
    double length = track->length + leads_length(&leads);
    totals->travel += travel;
    totals->cut_length += length;
    totals->lead_length += leads_length(&leads);
    totals->pierces++;
    totals->time += seconds_at(length, track_feed(job, track)) + track_dwell(job, track);
    *at = candidate->off;
    return travel;
}

static void finish_tally(const struct sheet_job *job, struct totals *totals, struct point at)
{
    if (job->set.returns != 0)
        totals->travel += point_distance(at, job_start(job));
    totals->time += seconds_at(totals->travel, job->set.rapid);
}

static void tally_drawn_order(const struct sheet_job *job, struct totals *totals)
{
    struct point at = job_start(job);
    for (const struct track *track = job->tracks; track < job->tracks + job->track_count; track++) {
        const struct candidate *first = &job->candidates[track->first_candidate], *best = first;
        for (const struct candidate *c = first + 1; c < first + track->candidate_count; c++)
            if (point_distance(c->pierce, track->origin) <
                point_distance(best->pierce, track->origin))
                best = c;
        (void)tally(job, best, totals, &at);
    }
    finish_tally(job, totals, at);
}

/* Small holes have short leads as a rule, so those get one warning between them. */
static void report_short_leads(const struct sheet_job *job, struct plan_result *result)
{
    double stretch = job->set.arc_leads != 0 ? PI / 2 : 1;
    double wanted = 0.99 * stretch * MAX(job->set.lead_in, job->set.lead_out), least = wanted;
    const struct cut *shortest = NULL;
    int count = 0;
    for (const struct cut *cut = result->cuts; cut < result->cuts + result->cut_count; cut++) {
        const struct track *track = &job->tracks[cut->track];
        double made = MAX(cut->lead_in, cut->lead_out);
        if (!track->closed || track->role == MEGALO_ROLE_MARK || made >= wanted)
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
                 job->tracks[shortest->track].contour);
}

static void report_breach(const struct sheet_job *job, struct plan_result *result,
                          const struct candidate *candidate, const bool *done)
{
    struct breach breach = {result->cut_count, -1, HUGE_VAL};
    for (int i = 0; i < candidate->closer_count; i++) {
        int closer = job->closers[candidate->first_closer + i];
        if (!done[closer])
            continue;
        int part = job->tracks[closer].contour;
        double distance = mlo_path_distance(contour_path(&job->layout, part),
                                            job->layout.contours[part].count, candidate->pierce);
        if (distance < breach.distance)
            breach = (struct breach){result->cut_count, part, distance};
    }
    if (breach.part < 0)
        return;
    result->breaches[result->breach_count++] = breach;
    mlo_warn(&result->warnings, "breach", candidate->pierce,
             "contour %d is pierced at @, %s mm from contour %d, which is already cut out; the "
             "void gap is %s mm",
             job->tracks[candidate->track].contour, mlo_millimetres(breach.distance).text,
             breach.part, mlo_millimetres(job->set.void_gap).text);
}

static void lay_out_cut(const struct sheet_job *job, struct plan_result *result,
                        const struct candidate *candidate, struct point *at)
{
    struct cut *cut = &result->cuts[result->cut_count];
    struct leads leads = mlo_leads(job, candidate);
    *cut = (struct cut){.track = candidate->track,
                        .first = result->cut_count > 0 ? cut[-1].first + cut[-1].count : 0,
                        .pierce = candidate->pierce,
                        .off = candidate->off,
                        .length = job->tracks[candidate->track].length + leads_length(&leads),
                        .lead_in = segment_length(&leads.in),
                        .lead_out = segment_length(&leads.out),
                        .travel = tally(job, candidate, &result->totals, at)};
    add_segment(result, cut, leads.in);
    add_track(job, result, cut, candidate);
    add_segment(result, cut, leads.out);
    if (cut->count == 0)
        add_vertex(result, cut, candidate->pierce, 0);
    add_vertex(result, cut, candidate->off, 0);
}

bool mlo_plan_lay_out(megalo_plan *plan, const int *order)
{
    enum { EXTRA_VERTICES = 4 }; /* Two leads, a split segment and the end. */
    const struct sheet_job *job = &plan->job;
    struct plan_result *result = &plan->result;
    size_t tracks = (size_t)job->track_count;
    result->cuts = mlo_take_raw(&result->arena, tracks, sizeof *result->cuts);
    result->breaches = mlo_take_raw(&result->arena, tracks, sizeof *result->breaches);
    result->vertices = mlo_take_raw(
        &result->arena, (size_t)job->paths.count + EXTRA_VERTICES * tracks, 3 * sizeof(double));
    bool *done = mlo_take(&result->arena, tracks, sizeof *done);
    if (result->arena.failed)
        return false;

    struct point at = job_start(job);
    for (; result->cut_count < job->track_count; result->cut_count++) {
        const struct candidate *candidate = &job->candidates[order[result->cut_count]];
        lay_out_cut(job, result, candidate, &at);
        report_breach(job, result, candidate, done);
        done[candidate->track] = true;
    }
    report_short_leads(job, result);
    finish_tally(job, &result->totals, at);
    tally_drawn_order(job, &result->drawn);
    return !result->warnings.failed;
}
