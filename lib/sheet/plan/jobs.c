#include "sheet/plan/jobs.h"

/* Each becomes a rule of the problem, and so many take some hundreds of MB. */
enum { MOST_CLOSERS = 20000000 };

bool mlo_job_maker_init(struct job_maker *maker, struct neighbours *neighbours)
{
    *maker = (struct job_maker){.preparation = neighbours->preparation};
    maker->asked = mlo_take(neighbours->arena, (size_t)neighbours->geometry->layout.contour_count,
                            sizeof *maker->asked);
    return mlo_holding_init(&maker->holding, neighbours) &&
           mlo_spot_finder_init(&maker->finder, neighbours);
}

static bool add_closer(struct job_maker *maker, int track)
{
    struct prepared_plan *prepared = maker->preparation->prepared;
    if (prepared->choices.closer_count >= MOST_CLOSERS) {
        maker->preparation->error =
            FAIL(maker->preparation->failure, MEGALO_ERROR_LIMIT,
                 "a void gap of %s mm needs more than %d rules on this sheet",
                 mlo_millimetres(prepared->set.void_gap).text, MOST_CLOSERS);
        return false;
    }
    if (!mlo_grow(prepared->arena.memory, (void *)&prepared->choices.closers,
                  &prepared->choices.closer_capacity, (size_t)prepared->choices.closer_count + 1,
                  sizeof *prepared->choices.closers))
        return false;
    prepared->choices.closers[prepared->choices.closer_count++] = track;
    return true;
}

/* Lists the parts within the void gap of a pierce point that can be cut out before it. */
static bool find_closers(struct job_maker *maker, const struct track *track, struct point pierce)
{
    const struct prepared_plan *prepared = maker->preparation->prepared;
    const struct layout *layout = maker->preparation->layout;
    double gap = prepared->set.void_gap - HAIR;
    if (gap <= 0 || track->role == MEGALO_ROLE_MARK)
        return true;

    struct segment at = segment_line(pierce, pierce);
    struct box_search search = mlo_box_search_near(&layout->tree, &at, gap);
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int part = layout->owners[near], rim = prepared->geometry.freed_by[part];
        if (watch_cancelled(&maker->preparation->watch, 1))
            return false;
        if (layout->contours[part].role != MEGALO_ROLE_PART || rim < 0 || part == track->contour ||
            maker->asked[part] == maker->question ||
            !segment_may_reach(&layout->segments[near], pierce, gap) ||
            track_is_below(track, &prepared->geometry.tracks[rim]) ||
            mlo_segment_distance(&layout->segments[near], pierce) >= gap)
            continue;
        maker->asked[part] = maker->question;
        if (!add_closer(maker, rim))
            return false;
    }
    return true;
}

static struct cut_pass whole_loop(struct job_maker *maker, const struct spot *spot)
{
    const struct prepared_plan *prepared = maker->preparation->prepared;
    const struct track *track = &prepared->geometry.tracks[spot->track];
    double from = spot->segment + spot->place;
    struct leads leads = mlo_leads(&maker->finder.surroundings, spot);
    (void)mlo_overcut(prepared, track, leads.out.start, &leads.out);
    return (struct cut_pass){from, from + track->count, track->length, leads, false};
}

static struct cut_pass open_path(const struct prepared_plan *prepared, const struct track *track,
                                 bool backwards)
{
    const struct segment *path = track_path(prepared, track);
    struct segment start = segment_line(path->start, path->start);
    struct segment end = segment_line(path[track->count - 1].end, path[track->count - 1].end);
    return backwards ? (struct cut_pass){track->count, 0, track->length, {end, start}, false}
                     : (struct cut_pass){0, track->count, track->length, {start, end}, false};
}

/* A share ends within the tolerance of a vertex, and the rest of the way would be a needless move.
 * Returns the position. */
static double settle_end(const struct holding *holding, double *distance, int at)
{
    const struct neighbours *neighbours = holding->neighbours;
    const struct track *track = &neighbours->geometry->tracks[holding->track];
    double position = mlo_position_along(neighbours, holding->track, *distance);
    const struct segment *segment =
        &neighbours->geometry->segments.items[track->first + (int)position % track->count];
    double way = (round(position) - position) * segment_length(segment);
    if (fabs(way) > (at == END_TAB ? HAIR : neighbours->tolerance))
        return position;
    *distance += way;
    return round(position);
}

static struct cut_pass part_of_loop(struct job_maker *maker, struct leg leg)
{
    struct surroundings *surroundings = &maker->finder.surroundings;
    struct cut_pass pass = {.from_kerf = leg.after >= 0};
    pass.from = settle_end(&maker->holding, &leg.along.from, leg.after);
    pass.to = settle_end(&maker->holding, &leg.along.to, leg.before);
    pass.length = leg.along.to - leg.along.from;
    pass.leads = (struct leads){mlo_end_lead(surroundings, maker->holding.track, pass.from, true),
                                mlo_end_lead(surroundings, maker->holding.track, pass.to, false)};
    return pass;
}

bool mlo_make_job(struct job_maker *maker, const struct spot *spot, struct candidate *candidate)
{
    struct prepared_plan *prepared = maker->preparation->prepared;
    struct choices *choices = &prepared->choices;
    const struct holding *holding = &maker->holding;
    const struct track *track = &prepared->geometry.tracks[holding->track];
    *candidate = (struct candidate){.track = holding->track,
                                    .first_pass = choices->pass_count,
                                    .pass_count = holding->job.count,
                                    .first_closer = choices->closer_count};
    if (maker->preparation->arena.failed ||
        !mlo_grow(prepared->arena.memory, (void *)&choices->passes, &choices->pass_capacity,
                  (size_t)choices->pass_count + (size_t)holding->job.count,
                  sizeof(struct cut_pass)))
        return false;

    maker->question++;
    for (int i = 0; i < holding->job.count; i++) {
        struct leg leg = holding->job.items[i];
        struct cut_pass pass = !track->closed ? open_path(prepared, track, leg.along.to == 0)
                               : spot         ? whole_loop(maker, spot)
                                              : part_of_loop(maker, leg);
        choices->passes[choices->pass_count++] = pass;
        candidate->off = pass.leads.out.end;
        if (!find_closers(maker, track, pass.leads.in.start))
            return false;
    }
    candidate->pierce = candidate_passes(prepared, candidate)->leads.in.start;
    candidate->closer_count = choices->closer_count - candidate->first_closer;
    if (candidate->closer_count > 1)
        mlo_sort_ints(choices->closers + candidate->first_closer, (size_t)candidate->closer_count);
    return true;
}
