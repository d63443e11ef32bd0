/* Exact geometry against dense sampling, and the box tree against trying every box. */
#include "sheet_checks.h"

#include "sheet/box_tree.h"
#include "sheet/warnings.h"

enum { STEPS = 200 };

static bool path_contains(const struct segment *path, int count, struct point p)
{
    int winding = 0;
    for (int i = 0; i < count; i++)
        winding += mlo_segment_winding(&path[i], p);
    return winding != 0;
}

static struct point random_point(uint64_t *seed)
{
    double x = 10 * next_random(seed);
    return (struct point){x, 10 * next_random(seed)};
}

static struct segment random_segment(uint64_t *seed)
{
    struct point start = random_point(seed);
    struct point end = random_point(seed);
    double bulge = 3 * next_random(seed) - 1.5;
    return mlo_segment_from_bulge(start, end, next_random(seed) < 0.3 ? 0 : bulge);
}

static void a_bulge_gives_its_arc(void **state)
{
    (void)state;
    struct segment arc =
        mlo_segment_from_bulge((struct point){2, 0}, (struct point){0, 2}, tan(PI / 8));
    assert_near(point_norm(arc.centre), 0, 1e-12);
    assert_near(segment_length(&arc), PI, 1e-12);
    assert_near(mlo_segment_at(&arc, 1.0 / 3).y, 1, 1e-12);
    assert_near(mlo_segment_tangent(&arc, 1).x, -1, 1e-12);
    struct segment back = mlo_segment_arc(arc.centre, arc.end, -PI / 2);
    assert_near(point_distance(back.end, arc.start), 0, 1e-12);
    struct segment flat = mlo_segment_from_bulge(arc.start, arc.end, 1e-12);
    assert_false(segment_is_arc(&flat));
}

static void distances_and_boxes_match_sampling(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 1000; trial++) {
        struct segment first = random_segment(&seed);
        struct segment second = random_segment(&seed);
        struct point p = random_point(&seed);
        double distance = HUGE_VAL;
        double gap = HUGE_VAL;
        struct box box = box_empty();
        for (int i = 0; i <= STEPS; i++) {
            struct point on = mlo_segment_at(&first, (double)i / STEPS);
            distance = fmin(distance, point_distance(on, p));
            gap = fmin(gap, mlo_segment_distance(&second, on));
            box = box_union(box, box_at(on));
        }
        double slack = segment_length(&first) / STEPS / 4;
        assert_near(mlo_segment_distance(&first, p), distance - slack, slack + 1e-9);
        assert_near(mlo_segment_gap(&first, &second), gap - slack, slack + 1e-9);
        assert_true(box_holds(box_grow(mlo_segment_box(&first), 1e-9), box));
        assert_true(box_holds(box_grow(box, slack), mlo_segment_box(&first)));
        struct meeting meetings[2];
        for (int i = mlo_segment_meet(&first, &second, meetings); i-- > 0;)
            assert_near(point_distance(mlo_segment_at(&first, meetings[i].first),
                                       mlo_segment_at(&second, meetings[i].second)),
                        0, 1e-7);
    }
}

static void areas_and_insides_match_polygons(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        struct segment path[3] = {random_segment(&seed), random_segment(&seed)};
        path[1] = mlo_segment_from_bulge(path[0].end, path[1].end, segment_bulge(&path[1]));
        path[2] = segment_line(path[1].end, path[0].start);
        struct point p = random_point(&seed);
        double area = 0;
        double turn = 0;
        for (int i = 0; i < 3 * STEPS; i++) {
            struct point from = mlo_segment_at(&path[i / STEPS], (i % STEPS + 0.0) / STEPS);
            struct point to = mlo_segment_at(&path[i / STEPS], (i % STEPS + 1.0) / STEPS);
            area += point_cross(from, to) / 2;
            turn += point_turn(point_sub(from, p), point_sub(to, p));
        }
        mlo_path_reverse(path, 3);
        assert_near(mlo_path_area(path, 3), -area, 0.02);
        assert_int_equal(path_contains(path, 3, p), fabs(turn) > PI);
    }
}

static void the_chord_of_a_circle_is_inside_it(void **state)
{
    (void)state;
    const struct point ends[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (int i = 0; i < 8; i++) {
        struct point end = ends[i % 4];
        struct point other = point_scale(end, -1);
        const struct segment circle[] = {mlo_segment_from_bulge(end, other, i < 4 ? 1 : -1),
                                         mlo_segment_from_bulge(other, end, i < 4 ? 1 : -1)};
        assert_true(path_contains(circle, 2, (struct point){0, 0}));
        assert_false(path_contains(circle, 2, point_scale(end, 2)));
    }
}

static void the_tree_finds_each_box_once(void **state)
{
    (void)state;
    static struct box boxes[600];
    const int counts[] = {0, 1, 8, 9, 64, 65, 512, 600};
    struct memory memory;
    mlo_memory_init(&memory, NULL);
    uint64_t seed = 3;
    for (size_t size = 0; size < COUNT_OF(counts); size++) {
        for (int i = 0; i < counts[size]; i++)
            boxes[i] = box_grow(box_at(random_point(&seed)), 0.3);
        struct arena arena = arena_on(&memory);
        struct box_tree tree;
        assert_true(mlo_box_tree_build(&tree, &arena, boxes, counts[size]));
        for (int reach = 0; reach < 12; reach++) {
            int found[COUNT_OF(boxes)] = {0};
            struct box_search search =
                mlo_box_search(&tree, box_grow(box_at(random_point(&seed)), reach));
            for (int i; (i = mlo_box_next(&search)) >= 0;)
                found[i]++;
            for (int i = 0; i < counts[size]; i++)
                assert_int_equal(found[i], box_meets(boxes[i], search.box));
        }
        mlo_arena_release(&arena);
    }
}

static void warnings_stay_short(void **state)
{
    (void)state;
    struct memory memory;
    mlo_memory_init(&memory, NULL);
    struct warnings first = warnings_on(&memory);
    struct warnings both = warnings_on(&memory);
    for (int i = 0; i < 25; i++)
        mlo_warn(&first, "gap", (struct point){1.5, -20}, "%s at @", "a@b");
    mlo_warn(&first, "gap", NOWHERE, "%0500d", 7);
    assert_string_equal(first.items[0].text, "a@b at (1.5, -20)");
    assert_string_equal(first.items[21].text + sizeof first.items->text - 5, "0...");
    mlo_warnings_append(&both, &first);
    mlo_warnings_append(&both, &first);
    assert_int_equal(both.count, 23);
    assert_string_equal(both.items[20].text, "30 more of the kind \"gap\" are not listed");
    mlo_warnings_release(&first);
    mlo_warnings_release(&both);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bulge_gives_its_arc),
        cmocka_unit_test(distances_and_boxes_match_sampling),
        cmocka_unit_test(areas_and_insides_match_polygons),
        cmocka_unit_test(the_chord_of_a_circle_is_inside_it),
        cmocka_unit_test(the_tree_finds_each_box_once),
        cmocka_unit_test(warnings_stay_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
