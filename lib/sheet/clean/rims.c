/* Closed outlines on which loose pieces end so as to enclose further faces, as where only the first
 * of a row of parts is drawn whole. Such an outline is sorted out together with those pieces.
 *
 * Paths are numbered with the loose ones first, and then the closed. */
#include "sheet/clean/clean.h"

/* Where a loose piece ends on a closed outline. */
struct landing {
    int piece, outline;
    bool inside;
};

struct drawn {
    const struct paths *paths;
    struct box_tree tree; /* Over their segments. */
    int *owners;
};

struct web {
    struct cleaning *cleaning;
    struct drawn loose, closed;
    int *leaders;
    bool *branches; /* For each leader: a piece ends in the middle of another, or three meet. */
    bool *encloses; /* For each leader: its paths enclose a face that is no outline's. */
    ARRAY_OF(struct landing) landings;
};

static int leader_of(const struct web *web, int path)
{
    while (web->leaders[path] != path) {
        web->leaders[path] = web->leaders[web->leaders[path]];
        path = web->leaders[path];
    }
    return path;
}

/* Returns whether they were joined already. */
static bool join(struct web *web, int first, int second)
{
    first = leader_of(web, first);
    second = leader_of(web, second);
    web->leaders[second] = first;
    web->branches[first] |= web->branches[second];
    web->encloses[first] |= web->encloses[second];
    return first == second;
}

static bool index_paths(struct web *web, struct drawn *drawn, const struct paths *paths)
{
    struct arena *scratch = &web->cleaning->scratch;
    drawn->paths = paths;
    drawn->owners = mlo_take(scratch, paths->segment_count, sizeof *drawn->owners);
    for (size_t i = 0; drawn->owners && i < paths->count; i++)
        for (int s = 0; s < paths->items[i].count; s++)
            drawn->owners[paths->items[i].first + s] = (int)i;
    return drawn->owners && mlo_box_tree_of_segments(&drawn->tree, scratch, paths->segments,
                                                     (int)paths->segment_count);
}

/* The next path like `like` that passes through the point of the search, or -1. */
static int next_path(const struct web *web, const struct drawn *drawn, struct box_search *search,
                     struct point at, const struct path *like)
{
    for (int s; (s = mlo_box_next(search)) >= 0 && spend(web->cleaning, WORK_MEASURE / 4);) {
        const struct path *path = &drawn->paths->items[drawn->owners[s]];
        if (path != like && path->group == like->group &&
            mlo_segment_distance(&drawn->paths->segments[s], at) <= web->cleaning->tolerance)
            return drawn->owners[s];
    }
    return -1;
}

static void add_landing(struct web *web, int piece, int outline, struct point probe)
{
    const struct path *path = &web->closed.paths->items[outline];
    struct contour contour = {.first = path->first, .count = path->count};
    struct layout layout = {.contours = &contour, .segments = web->closed.paths->segments};
    spend(web->cleaning, WORK_GLANCE * (int64_t)path->count);
    int side = mlo_side_of(web->cleaning, &layout, 0, probe);
    if (side != 0)
        ARRAY_ADD(&web->cleaning->scratch, web->landings,
                  (struct landing){piece, (int)web->loose.paths->count + outline, side > 0});
}

static void look_at_end(struct web *web, int piece, bool last)
{
    const struct paths *loose = web->loose.paths;
    const struct path *path = &loose->items[piece];
    const struct segment *segment = &path_segments(loose, path)[last ? path->count - 1 : 0];
    struct point at = last ? segment->end : segment->start;
    struct segment spot = segment_line(at, at);
    double tolerance = web->cleaning->tolerance;

    struct box_search search = mlo_box_search_near(&web->closed.tree, &spot, tolerance);
    int outline = next_path(web, &web->closed, &search, at, path);
    if (outline >= 0) {
        add_landing(web, piece, outline, mlo_segment_at(segment, 0.5));
        return;
    }
    search = mlo_box_search_near(&web->loose.tree, &spot, tolerance);
    for (int other, met = 0; (other = next_path(web, &web->loose, &search, at, path)) >= 0; met++) {
        const struct segment *others = path_segments(loose, &loose->items[other]);
        join(web, piece, other);
        if (met > 0 ||
            fmin(point_distance(at, others->start),
                 point_distance(at, others[loose->items[other].count - 1].end)) > 2 * tolerance)
            web->branches[leader_of(web, piece)] = true;
    }
}

static void join_touching_outlines(struct web *web)
{
    const struct paths *closed = web->closed.paths;
    int first = (int)web->loose.paths->count;
    for (size_t s = 0; s < closed->segment_count && spend(web->cleaning, 0); s++) {
        struct segment spot = segment_line(closed->segments[s].start, closed->segments[s].start);
        struct box_search search =
            mlo_box_search_near(&web->closed.tree, &spot, web->cleaning->tolerance);
        int own = web->closed.owners[s];
        for (int other;
             (other = next_path(web, &web->closed, &search, spot.start, &closed->items[own])) >= 0;)
            join(web, first + own, first + other);
    }
}

static bool holds_any(struct box box, const struct point_list *points)
{
    for (int i = 0; i < points->count; i++)
        if (box_meets(box, box_at(points->items[i])))
            return true;
    return false;
}

/* Lines straight across an outline are as often bends as cuts, and leave the same metal either way.
 * So they stay open paths, unless the settings name a face there. */
static bool divides(const struct web *web, const struct landing *landing)
{
    const struct sheet_settings *settings = web->cleaning->settings;
    const struct paths *closed = web->closed.paths;
    const struct path *path = &closed->items[landing->outline - (int)web->loose.paths->count];
    if (!landing->inside || web->branches[leader_of(web, landing->piece)])
        return true;
    if (settings->part_at.count + settings->scrap_at.count == 0)
        return false;
    struct box box = mlo_path_box(path_segments(closed, path), path->count);
    return holds_any(box, &settings->part_at) || holds_any(box, &settings->scrap_at);
}

static void find_enclosures(struct web *web)
{
    int kept = 0;
    for (int i = 0; i < web->landings.count; i++)
        if (divides(web, &web->landings.items[i]))
            web->landings.items[kept++] = web->landings.items[i];
    if (kept > 1)
        join_touching_outlines(web);
    for (const struct landing *at = web->landings.items; kept > 0; at++, kept--)
        if (join(web, at->piece, at->outline))
            web->encloses[leader_of(web, at->piece)] = true;
}

bool mlo_loosen_rims(struct cleaning *cleaning, struct paths *closed, struct paths *loose)
{
    struct web web = {.cleaning = cleaning};
    size_t pieces = loose->count, count = pieces + closed->count;
    if (pieces == 0 || closed->count == 0)
        return true;
    web.leaders = mlo_take(&cleaning->scratch, count, sizeof *web.leaders);
    web.branches = mlo_take(&cleaning->scratch, count, sizeof *web.branches);
    web.encloses = mlo_take(&cleaning->scratch, count, sizeof *web.encloses);
    if (cleaning->scratch.failed || !index_paths(&web, &web.loose, loose) ||
        !index_paths(&web, &web.closed, closed))
        return false;
    for (size_t i = 0; i < count; i++)
        web.leaders[i] = (int)i;
    for (int end = 0; end < 2 * (int)pieces && spend(cleaning, 0); end++)
        if (loose->items[end / 2].purpose == PURPOSE_CUT)
            look_at_end(&web, end / 2, end % 2);
    find_enclosures(&web);

    closed->count = 0;
    for (size_t i = pieces; i < count; i++) {
        if (web.encloses[leader_of(&web, (int)i)])
            mlo_paths_copy(loose, closed, &closed->items[i - pieces]);
        else
            closed->items[closed->count++] = closed->items[i - pieces];
    }
    return spend(cleaning, 0) && !cleaning->scratch.failed && !loose->failed;
}
