/* Each blocked stretch of the loop, which is too near a neighbour or within one, is replaced by the
 * common lines beside it, and by a link to them at each end. The loop of the neighbour is blocked
 * from the same point on, so it gets the same link. */
#include "sheet/plan/common_lines.h"

#include "sheet/plan/offset.h"

/* A link that leaves the common line at less than this angle leads into the wedge between two round
 * corners, whose middle is an arc. */
#define WIDEST_WEDGE 0.45

static struct arena *arena_of(const struct fitting *fitting)
{
    return &fitting->preparation->arena;
}

static double outline_length(const struct fitting *fitting)
{
    return ARRAY_LAST(fitting->starts);
}

static void look_beside(struct fitting *fitting, int index)
{
    const struct layout *layout = fitting->preparation->layout;
    const struct segment *own = &fitting->outline[index];
    double reach = 2 * fitting->distance + fitting->tolerance, length = segment_length(own);
    struct box_search search = mlo_box_search_near(&layout->tree, own, reach);
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        int contour = layout->owners[near];
        struct segment other = layout->segments[near];
        if (watch_cancelled(&fitting->preparation->watch, 1))
            return;
        if (!mlo_contours_face(layout, fitting->contour, contour) ||
            mlo_plainly_apart(own, &other, reach))
            continue;
        fitting->crowded = fitting->crowded || mlo_segment_gap(own, &other) <= reach;
        if (layout->contours[contour].role == MEGALO_ROLE_PART)
            other = segment_reversed(&other);
        struct stretch places;
        if (!mlo_runs_against(own, &other, fitting->tolerance, &places))
            continue;
        double start = fitting->starts.items[index];
        ARRAY_ADD(
            arena_of(fitting), fitting->lines,
            (struct common_line){{start + places.from * length, start + places.to * length}, 0});
        if (fitting->touching.count == 0 || ARRAY_LAST(fitting->touching) != contour)
            ARRAY_ADD(arena_of(fitting), fitting->touching, contour);
    }
}

static void merge_lines(struct fitting *fitting)
{
    struct common_line *lines = fitting->lines.items;
    int count = fitting->lines.count;
    mlo_sort(lines, (size_t)count, sizeof *lines, mlo_compare_stretches);
    fitting->lines.count = 0;
    for (int i = 0; i < count;) {
        struct common_line whole = lines[i++];
        for (; i < count && lines[i].along.from <= whole.along.to + 2 * fitting->tolerance; i++)
            whole.along.to = MAX(whole.along.to, lines[i].along.to);
        if (whole.along.to - whole.along.from > SHORTEST_SHARED * fitting->tolerance)
            lines[fitting->lines.count++] = whole;
    }
}

void mlo_fitting_begin(struct fitting *fitting, int contour, const struct segment *outline,
                       int count, double distance)
{
    fitting->contour = contour;
    fitting->outline = outline;
    fitting->count = count;
    fitting->distance = distance;
    fitting->tolerance = mlo_sharing_tolerance(fitting->preparation->layout);
    fitting->crowded = false;
    fitting->on_line = 0;
    fitting->lines.count = fitting->starts.count = fitting->touching.count = 0;
    double start = 0;
    for (int i = 0; i <= count; i++) {
        ARRAY_ADD(arena_of(fitting), fitting->starts, start);
        start += i < count ? segment_length(&outline[i]) : 0;
    }
    for (int i = 0; i < count && !arena_of(fitting)->failed; i++)
        look_beside(fitting, i);
    if (fitting->lines.count > 0)
        merge_lines(fitting);
}

/* A position on a closed path is as on a track. */
static struct point point_on(const struct segment *path, int count, double position)
{
    return mlo_segment_at(&path[(int)position % count], position - floor(position));
}

static double outline_position(const struct fitting *fitting, double distance)
{
    const double *starts = fitting->starts.items;
    double rounds = floor(distance / outline_length(fitting));
    distance -= rounds * outline_length(fitting);
    int low = 0, high = fitting->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (starts[middle] <= distance)
            low = middle;
        else
            high = middle - 1;
    }
    return rounds * fitting->count + low +
           MIN((distance - starts[low]) / (starts[low + 1] - starts[low]), 1);
}

static double nearest_position(struct fitting *fitting, const struct segment *path, int count,
                               struct point p)
{
    int best = 0;
    double least = HUGE_VAL;
    (void)watch_cancelled(&fitting->preparation->watch, count / 8);
    for (int i = 0; i < count; i++) {
        double distance = mlo_segment_distance(&path[i], p);
        best = distance < least ? i : best;
        least = MIN(least, distance);
    }
    return best + mlo_segment_nearest(&path[best], p);
}

/* How far on from one position another is. */
static double ahead(double from, double to, int count)
{
    return fmod(to - from + 4 * count, count);
}

static void add_slices(struct fitting *fitting, const struct segment *path, int count,
                       struct stretch positions, bool clear)
{
    for (int i = (int)positions.from; i < positions.to; i++) {
        struct segment slice = mlo_segment_slice(&path[i % count], MAX(positions.from - i, 0),
                                                 MIN(positions.to - i, 1));
        if (segment_length(&slice) <= 10 * HAIR)
            continue;
        ARRAY_ADD(arena_of(fitting), fitting->path, slice);
        if (clear)
            ARRAY_ADD(arena_of(fitting), fitting->clear, slice);
        else
            fitting->on_line += segment_length(&slice);
    }
}

static void follow_outline(struct fitting *fitting, double from, double to)
{
    from = fmod(from, fitting->count);
    add_slices(fitting, fitting->outline, fitting->count,
               (struct stretch){from, from + ahead(from, to, fitting->count)}, false);
}

static bool is_in_neighbour(const struct fitting *fitting, struct point p)
{
    const struct layout *layout = fitting->preparation->layout;
    for (int i = 0; i < fitting->touching.count; i++) {
        const struct contour *other = &layout->contours[fitting->touching.items[i]];
        bool inside = box_meets(other->box, box_at(p)) &&
                      mlo_contour_contains(layout, fitting->touching.items[i], p);
        if (inside == (other->role == MEGALO_ROLE_PART))
            return true;
    }
    return false;
}

/* A neighbour one kerf away may be nearer by the tolerance, and blocks nothing. */
static void find_covers(struct fitting *fitting, const struct segment *own)
{
    const struct layout *layout = fitting->preparation->layout;
    double distance = fitting->distance;
    double reach = distance - MIN(2 * OFFSET_SLACK, distance / 8);
    fitting->covers.count = 0;
    struct box_search search = mlo_box_search_near(&layout->tree, own, distance);
    for (int near; (near = mlo_box_next(&search)) >= 0;) {
        const struct segment *other = &layout->segments[near];
        if (watch_cancelled(&fitting->preparation->watch, 2) ||
            !mlo_contours_face(layout, fitting->contour, layout->owners[near]) ||
            mlo_segment_gap(own, other) > distance - MIN(fitting->tolerance, distance / 4))
            continue;
        struct stretch stretches[MOST_NEAR_STRETCHES];
        for (int i = mlo_stretches_near(own, other, reach, stretches); i-- > 0;)
            ARRAY_ADD(arena_of(fitting), fitting->covers, stretches[i]);
    }
    ARRAY_ADD(arena_of(fitting), fitting->covers, (struct stretch){1, 1});
    mlo_sort(fitting->covers.items, (size_t)fitting->covers.count, sizeof(struct stretch),
             mlo_compare_stretches);
}

static void block(struct fitting *fitting, double from, double to)
{
    if (to <= from)
        return;
    if (fitting->blocked.count > 0 && ARRAY_LAST(fitting->blocked).to >= from - HAIR)
        ARRAY_LAST(fitting->blocked).to = MAX(ARRAY_LAST(fitting->blocked).to, to);
    else
        ARRAY_ADD(arena_of(fitting), fitting->blocked, (struct stretch){from, to});
}

static bool is_on_a_line(const struct fitting *fitting, double distance)
{
    distance = fmod(distance + outline_length(fitting), outline_length(fitting));
    for (int i = 0; i < fitting->lines.count; i++)
        if (fitting->lines.items[i].along.from <= distance &&
            distance <= fitting->lines.items[i].along.to)
            return true;
    return false;
}

/* A tip between two common lines may reach the scrap, but the neighbours cut there. */
static bool goes_round_a_tip(struct fitting *fitting, const struct segment *own)
{
    if (own->sweep >= 0 || own->radius > fitting->distance + HAIR)
        return false;
    double position = nearest_position(fitting, fitting->outline, fitting->count, own->centre);
    double tip = fitting->starts.items[(int)round(position)];
    return is_on_a_line(fitting, tip - 3 * fitting->tolerance) &&
           is_on_a_line(fitting, tip + 3 * fitting->tolerance);
}

/* As positions on the loop. The last may lead into a second round. */
static void find_blocked(struct fitting *fitting, const struct segment *loop, int count)
{
    fitting->blocked.count = 0;
    for (int s = 0; s < count && !arena_of(fitting)->failed; s++) {
        if (goes_round_a_tip(fitting, &loop[s])) {
            block(fitting, s, s + 1);
            continue;
        }
        find_covers(fitting, &loop[s]);
        double done = 0;
        for (int i = 0; i < fitting->covers.count; i++) {
            struct stretch cover = fitting->covers.items[i];
            if (cover.from > done &&
                is_in_neighbour(fitting, mlo_segment_at(&loop[s], (done + cover.from) / 2)))
                cover.from = done;
            block(fitting, s + cover.from, s + cover.to);
            done = MAX(done, cover.to);
        }
    }
    struct stretch *blocked = fitting->blocked.items;
    if (fitting->blocked.count > 1 && blocked->from <= HAIR &&
        ARRAY_LAST(fitting->blocked).to >= count - HAIR) {
        ARRAY_LAST(fitting->blocked).to = count + blocked->to;
        memmove(blocked, blocked + 1, (size_t)--fitting->blocked.count * sizeof *blocked);
    }
}

/* Lists in `order` the lines that lie beside a stretch of the loop. */
static void gather_lines(struct fitting *fitting, struct stretch blocked, int count)
{
    fitting->order.count = 0;
    for (int i = 0; i < fitting->lines.count; i++) {
        double beside = fitting->lines.items[i].beside;
        if (beside >= 0 && ahead(blocked.from, beside, count) <= blocked.to - blocked.from)
            ARRAY_ADD(arena_of(fitting), fitting->order,
                      (struct keyed){ahead(blocked.from, beside, count), i});
    }
    if (fitting->order.count > 1)
        mlo_sort_keyed(fitting->order.items, (size_t)fitting->order.count);
}

/* As positions on the outline. */
static struct stretch gathered_line(const struct fitting *fitting, int index)
{
    struct stretch along = fitting->lines.items[fitting->order.items[index].index].along;
    return (struct stretch){outline_position(fitting, along.from),
                            outline_position(fitting, along.to)};
}

/* Between two common lines there is too little scrap for the tool. A notch is then left uncut, as
 * it would be anywhere else, and a corner is followed on its line. */
static void bridge(struct fitting *fitting, double from, double to)
{
    struct point start = point_on(fitting->outline, fitting->count, from);
    struct point end = point_on(fitting->outline, fitting->count, to);
    int first = fitting->path.count;
    double on_line = fitting->on_line;
    if (point_distance(start, end) <= 10 * HAIR)
        return;
    follow_outline(fitting, from, to);
    if (fitting->path.count > first &&
        mlo_path_area(fitting->path.items + first, fitting->path.count - first) > 0) {
        fitting->path.count = first;
        fitting->on_line = on_line;
        ARRAY_ADD(arena_of(fitting), fitting->path, segment_line(start, end));
    }
}

static void follow_gathered(struct fitting *fitting, bool all_round)
{
    for (int i = 0; i < fitting->order.count; i++) {
        struct stretch line = gathered_line(fitting, i);
        add_slices(fitting, fitting->outline, fitting->count, line, false);
        fitting->on_line_at = point_on(fitting->outline, fitting->count, (line.from + line.to) / 2);
        if (i + 1 < fitting->order.count || all_round)
            bridge(fitting, line.to, gathered_line(fitting, (i + 1) % fitting->order.count).from);
    }
}

/* Whether a link stays in the scrap beside the outline, or hardly strays into the part. */
static bool keeps_beside(const struct fitting *fitting, const struct segment *link)
{
    enum { PROBES = 8 };
    const struct layout *layout = fitting->preparation->layout;
    bool is_hole = layout->contours[fitting->contour].role == MEGALO_ROLE_HOLE;
    for (int i = 1; i < PROBES; i++) {
        struct point p = mlo_segment_at(link, (double)i / PROBES);
        bool in_scrap = mlo_contour_contains(layout, fitting->contour, p) == is_hole;
        if (!mlo_contour_near(layout, fitting->contour, p,
                              fitting->distance * (in_scrap ? 1.5 : 0.1) + fitting->tolerance))
            return false;
    }
    return true;
}

/* Leads from the end of the common lines to the loop, or from the loop to their start. */
static void add_link(struct fitting *fitting, double junction, struct point on_loop, bool leaving)
{
    const struct segment *outline = fitting->outline;
    /* The tangent is that of the common line, which may end at a corner. */
    double within = junction + fitting->count + (leaving ? -1e-6 : 1e-6);
    struct point heading = point_scale(
        mlo_segment_tangent(&outline[(int)within % fitting->count], within - floor(within)),
        leaving ? 1 : -1);
    struct point at = point_on(outline, fitting->count, junction);
    double turn = point_turn(heading, point_sub(on_loop, at));
    bool curves = fabs(turn) < WIDEST_WEDGE &&
                  fabs(turn) * point_distance(at, on_loop) > 2 * fitting->tolerance;
    struct segment link = mlo_segment_from_bulge(at, on_loop, curves ? tan(turn / 2) : 0);
    if (keeps_beside(fitting, &link)) {
        ARRAY_ADD(arena_of(fitting), fitting->path, leaving ? link : segment_reversed(&link));
        return;
    }
    double foot = nearest_position(fitting, outline, fitting->count, on_loop);
    link = segment_line(on_loop, point_on(outline, fitting->count, foot));
    if (leaving)
        follow_outline(fitting, junction, foot);
    ARRAY_ADD(arena_of(fitting), fitting->path, leaving ? segment_reversed(&link) : link);
    if (!leaving)
        follow_outline(fitting, foot, junction);
}

/* If common lines end at an outer corner of both parts, both loops go round it on the same arc. So
 * each gives up half. `way` is 1 if the loop is clear after `end`, and -1 if before it. */
static double share_corner(const struct fitting *fitting, const struct segment *loop, int count,
                           double end, double junction, int way)
{
    double base = way > 0 ? floor(end) : ceil(end) - 1, distance = fitting->distance;
    const struct segment *arc = &loop[((int)base + count) % count];
    if (!segment_is_arc(arc) ||
        point_distance(arc->centre, point_on(fitting->outline, fitting->count, junction)) >
            fitting->tolerance)
        return end;
    double far = way > 0 ? base + 1 : base, length = segment_length(arc);
    /* A tangent meeting is found late, by about the root of the slack. */
    double kept = fabs(far - end) * length, late = sqrt(4 * OFFSET_SLACK * distance);
    if (kept <= late + sqrt(2 * fitting->tolerance * distance))
        return far;
    return far - way * (kept - late) / 2 / length;
}

/* Keeps the blocked stretches that have common lines. The others are gouges. */
static void settle_blocked(struct fitting *fitting, const struct segment *loop, int count)
{
    int kept = 0;
    for (int i = 0; i < fitting->blocked.count; i++) {
        struct stretch blocked = fitting->blocked.items[i];
        gather_lines(fitting, blocked, count);
        if (fitting->order.count == 0)
            continue;
        if (blocked.to - blocked.from < count - HAIR) {
            double last = gathered_line(fitting, fitting->order.count - 1).to;
            blocked.from = share_corner(fitting, loop, count, blocked.from,
                                        gathered_line(fitting, 0).from, -1);
            blocked.to = share_corner(fitting, loop, count, blocked.to, last, 1);
        }
        fitting->blocked.items[kept++] = (struct stretch){blocked.from + count, blocked.to + count};
    }
    fitting->blocked.count = kept;
}

static void place_lines(struct fitting *fitting, const struct segment *loop, int count, int loops)
{
    for (int i = 0; i < fitting->lines.count; i++) {
        struct common_line *line = &fitting->lines.items[i];
        double middle = outline_position(fitting, (line->along.from + line->along.to) / 2);
        const struct segment *segment = &fitting->outline[(int)middle % fitting->count];
        struct point beside = point_step(
            mlo_segment_at(segment, middle - floor(middle)),
            point_left(mlo_segment_tangent(segment, middle - floor(middle))), fitting->distance);
        line->beside = nearest_position(fitting, loop, count, beside);
        if (loops > 1 &&
            point_distance(point_on(loop, count, line->beside), beside) > fitting->distance)
            line->beside = -1;
    }
}

static void replace_blocked(struct fitting *fitting, const struct segment *loop, int count)
{
    for (int i = 0; i < fitting->blocked.count && !arena_of(fitting)->failed; i++) {
        struct stretch blocked = fitting->blocked.items[i];
        bool all_round = blocked.to - blocked.from >= count - HAIR;
        gather_lines(fitting, blocked, count);
        if (all_round || fitting->order.count == 0) {
            follow_gathered(fitting, true);
            continue;
        }
        add_link(fitting, gathered_line(fitting, 0).from, point_on(loop, count, blocked.from),
                 false);
        follow_gathered(fitting, false);
        add_link(fitting, gathered_line(fitting, fitting->order.count - 1).to,
                 point_on(loop, count, blocked.to), true);
        double next = i + 1 < fitting->blocked.count ? fitting->blocked.items[i + 1].from
                                                     : fitting->blocked.items[0].from + count;
        add_slices(fitting, loop, count, (struct stretch){blocked.to, next}, true);
    }
}

void mlo_fit_loop(struct fitting *fitting, const struct segment *loop, int count, int loops)
{
    fitting->path.count = fitting->clear.count = fitting->blocked.count = 0;
    if (fitting->lines.count > 0) {
        place_lines(fitting, loop, count, loops);
        find_blocked(fitting, loop, count);
        settle_blocked(fitting, loop, count);
        replace_blocked(fitting, loop, count);
    }
    if (fitting->path.count < 2) {
        fitting->path.count = 0;
        add_slices(fitting, loop, count, (struct stretch){0, count}, true);
    }
    if (fitting->crowded)
        mlo_mitre_corners(fitting);
}
