/* What good problem files mean. */
#include "fixture.h"
#include "samples.h"

#include <stdio.h>
#include <string.h>

static void an_sop_is_a_path_between_its_first_and_last_nodes(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(SAMPLE_SOP);
    assert_string_equal(megalo_instance_name(instance), "path");
    assert_string_equal(megalo_instance_type(instance), "SOP");
    assert_string_equal(megalo_instance_weight_type(instance), "EXPLICIT");
    assert_int_equal(megalo_problem_megalopolis_count(megalo_instance_problem(instance)), 3);
    assert_int_equal(megalo_problem_pair_count(megalo_instance_problem(instance)), 1);
    assert_true(cost_of(instance, "1 3 2 4 5") == 20);
    assert_true(cost_of(instance, "1 2 4 3 5") == -1);
    megalo_instance_free(instance);
}

static void the_smallest_problems_are_read(void **state)
{
    (void)state;
    assert_tour_costs("TYPE ATSP\nDIMENSION 1\nEDGE_WEIGHT_SECTION\n9999", "1", 0);
    assert_tour_costs("TYPE SOP\nDIMENSION 1\nEDGE_WEIGHT_SECTION\n1\n0", "1", 0);
    assert_tour_costs("TYPE SOP\nDIMENSION 2\nEDGE_WEIGHT_SECTION\n0 7\n-1 0", "1 2", 7);
    assert_tour_costs("TYPE ATSP\nDIMENSION 2\nEDGE_WEIGHT_SECTION\n-5 7\n3 1e300", "2 1", 10);
}

static void every_layout_gives_the_same_matrix(void **state)
{
    (void)state;
    static const char *const layouts[][2] = {
        {"FULL_MATRIX", "0 1 2 4 1 0 8 16 2 8 0 32 4 16 32 0"},
        {"UPPER_ROW", "1 2 4 8 16 32"},
        {"LOWER_COL", "1 2 4 8 16 32"},
        {"LOWER_ROW", "1 2 8 4 16 32"},
        {"UPPER_COL", "1 2 8 4 16 32"},
        {"UPPER_DIAG_ROW", "0 1 2 4 0 8 16 0 32 0"},
        {"LOWER_DIAG_COL", "0 1 2 4 0 8 16 0 32 0"},
        {"LOWER_DIAG_ROW", "0 1 0 2 8 0 4 16 32 0"},
        {"UPPER_DIAG_COL", "0 1 0 2 8 0 4 16 32 0"},
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        char text[256];
        snprintf(text, sizeof text, "DIMENSION: 4\nEDGE_WEIGHT_FORMAT: %s\nEDGE_WEIGHT_SECTION\n%s",
                 layouts[i][0], layouts[i][1]);
        assert_tour_costs(text, "1 2 3 4", 1 + 8 + 32 + 4);
        assert_tour_costs(text, "1 4 3 2", 1 + 8 + 32 + 4);
        assert_tour_costs(text, "1 3 4 2", 2 + 32 + 16 + 1);
        assert_tour_costs(text, "1 4 2 3", 4 + 16 + 8 + 2);
    }
}

static void a_triangle_of_several_tiles_is_mirrored(void **state)
{
    (void)state;
    enum { NODES = 71, STRIDE = 33 };
    static char text[20000], tour[400];
    int size =
        sprintf(text, "DIMENSION %d\nEDGE_WEIGHT_FORMAT LOWER_ROW\nEDGE_WEIGHT_SECTION", NODES);
    for (int row = 0; row < NODES; row++)
        for (int column = 0; column < row; column++)
            size += sprintf(text + size, " %d", row * column);
    int length = 0, cost = 0;
    for (int i = 0; i < NODES; i++) {
        length += sprintf(tour + length, "%d ", i * STRIDE % NODES + 1);
        cost += (i * STRIDE % NODES) * ((i + 1) * STRIDE % NODES);
    }
    assert_tour_costs(text, tour, cost);
}

static void each_weight_type_has_its_distance(void **state)
{
    (void)state;
    static const struct {
        const char *type, *first, *second;
        double distance;
    } cases[] = {
        {"EUC_2D", "0 0", "3 4.2", 5},
        {"CEIL_2D", "0 0", "3 4.2", 6},
        {"MAN_2D", "0 0", "-3.3 4.3", 8},
        {"MAX_2D", "0 0", "3 -4.6", 5},
        {"EUC_3D", "0 0 0", "2 3 6.1", 7},
        {"MAN_3D", "0 0 0", "2 3 6", 11},
        {"MAX_3D", "0 0 0", "2 3 6", 6},
        {"ATT", "0 0", "3.0e+01 40", 16},
        {"GEO", "0.00 0.00", "1.30 0.00", 167},
        {"XRAY1", "1 0 0", "358 1 2", 300},
        {"XRAY2", "0 0 0", "5 4.5 1.15", 400},
        {"XRAY2", "0 0 0", "1 4.5 1.15", 300},
        {"XRAY2", "0 0 0", "1 1 2.3", 200},
        {"FLOOR_2D", "0 0", "3 4.9", 5},
        {"EXACT_2D", "0 0", "1 1", 1414},
        {"GEOM", "0 0", "1.5 0", 166986},
        {"EUC_2D\nSCALE: 100", "0 0", "1 1", 141},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[256];
        snprintf(text, sizeof text,
                 "DIMENSION: 2\nEDGE_WEIGHT_TYPE: %s\nNODE_COORD_SECTION\n2 %s\n1 %s\n",
                 cases[i].type, cases[i].second, cases[i].first);
        assert_tour_costs(text, "1 2", 2 * cases[i].distance);
    }
}

static void a_tour_from_anywhere_starts_in_the_smallest_set(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(SAMPLE_SETS);
    const megalo_problem *problem = megalo_instance_problem(instance);
    assert_string_equal(megalo_instance_type(instance), "GTSP");
    assert_int_equal(megalo_instance_node_count(instance), 6);
    assert_int_equal(megalo_instance_set_count(instance), 4);
    assert_int_equal(megalo_instance_set_of(instance, 6), 3);
    assert_int_equal(megalo_instance_set_of(instance, 7), -1);
    assert_int_equal(megalo_problem_megalopolis_of(problem, 1), -1);
    assert_int_equal(megalo_problem_megalopolis_of(problem, 4), 0);
    assert_int_equal(megalo_problem_megalopolis_of(problem, 5), 1);
    assert_true(cost_of(instance, "1 2 3 4") == 14);
    megalo_instance_free(instance);
}

static void the_first_set_of_an_ordering_line_comes_first(void **state)
{
    (void)state;
    const char *text = "TYPE: PCGLNS\n" SAMPLE_SETS
                       "GTSP_SET_ORDERING\n4 2 3 -1\n1 2 -1\nSTART_GROUP_SECTION\n1\n";
    assert_tour_costs(text, "1 4 3 2", 14);
    assert_tour_costs(text, "5 4 3 2", 30 + 3 + 4 + 33);
    assert_tour_costs(text, "1 2 3 4", -1);
}

static void node_weights_are_paid_once(void **state)
{
    (void)state;
    assert_tour_costs(SAMPLE_PCGTSP, "4 3 1", 11 + 5 + 1.25 + 400 + 300 + 100);
    assert_tour_costs(SAMPLE_PCGTSP, "5 3 2", 14 + 6 + 4 + 0.5 + 300 + 200);
    assert_tour_costs(SAMPLE_PCGTSP, "4 1 3", -1);
    assert_tour_costs("TYPE SOP\nDIMENSION 3\nNODE_WEIGHT_SECTION 1 2 4\n"
                      "EDGE_WEIGHT_SECTION 3\n0 8 0 -1 0 16 -1 -1 0",
                      "1 2 3", 31);
}

static void a_marked_return_to_the_start_is_free(void **state)
{
    (void)state;
    assert_tour_costs("TYPE PCGLNS\nDIMENSION 2\nEDGE_WEIGHT_SECTION 0 7 -1 0\n"
                      "GTSP_SET_SECTION 1 1 -1 2 2 -1\nSTART_GROUP_SECTION 1",
                      "1 2", 7);
}

static void a_pcgtsp_without_a_start_group_starts_from_set_1(void **state)
{
    (void)state;
    megalo_instance *instance =
        instance_from("TYPE: PCGTSP\n" SAMPLE_SETS "GTSP_SET_ORDERING\nEOF");
    assert_mentions(megalo_instance_warning(instance), "starts from set 1");
    assert_int_equal(megalo_problem_megalopolis_of(megalo_instance_problem(instance), 4), -1);
    assert_true(cost_of(instance, "1 2 3 4") == 14);
    megalo_instance_free(instance);
    assert_tour_costs("TYPE: PCGTSP\n" SAMPLE_SETS "GTSP_SET_ORDERING\n4 2 -1", "1 2 3 4", -1);
}

static void the_simple_format_of_glns_is_a_gtsp(void **state)
{
    (void)state;
    const char *text = "N: 4\nM: 3\nSymmetric: false\nTriangle: false\n1 1 4\n2 2\n3 3\n"
                       "0 1 2 3\n4 0 5 6\n7 8 0 9\n10 20 30 0\n";
    assert_tour_costs(text, "1 2 3", 1 + 5 + 7);
    assert_tour_costs(text, "4 3 2", 30 + 8 + 6);
    assert_tour_costs(text, "1 4 2 3", -1);
}

static void the_spelling_of_a_file_changes_nothing(void **state)
{
    (void)state;
    assert_tour_costs("\xEF\xBB\xBF\r\n# By hand\r\n  name\tC:/a \xE9\x01z \r\n"
                      "type:tsp (a remark)\r\nCOMMENT\r\n3 holes, as drilled\r\nOWNER : me\r\n"
                      "Dimension\xC2\xA0= 3\r\n\r\nedge_weight_type  euc_2d\r\n"
                      "EDGE_WEIGHT_FORMAT: FUNCTION\r\nFIXED_EDGES_SECTION\r\n-1\r\n"
                      "Node_Coord_Section:\r\n001\t0\t+0.\r\n\r\n2 3e0 0 # right\r\n3 3 4\r\n-1\r\n"
                      "DISPLAY_DATA_SECTION\r\n1 0 0\r\neof\r\nanything",
                      "1 2 3", 12);
    assert_tour_costs("DIMENSION 2\nEDGE_WEIGHT_TYPE EXPLICIT\nNODE_COORD_SECTION\n1 0 0\n2 9 9\n"
                      "EDGE_WEIGHT_SECTION\n0 1 2 0\nDISPLAY_DATA_TYPE: COORD_DISPLAY",
                      "1 2", 3);
}

static void a_name_is_valid_utf8(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from("NAME: \xD0\x96\xE9\x1Bz \n" SAMPLE_SETS);
    assert_string_equal(megalo_instance_name(instance), "\xD0\x96\xEF\xBF\xBD z");
    megalo_instance_free(instance);
}

static void the_caller_may_add_to_the_problem(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(SAMPLE_SOP);
    assert_int_equal(megalo_problem_add_pair(megalo_instance_problem(instance), 2, 0), MEGALO_OK);
    assert_true(cost_of(instance, "1 3 2 4 5") == -1);
    assert_true(cost_of(instance, "1 4 3 2 5") == 48);
    megalo_instance_free(instance);
}

static void an_empty_or_null_instance_is_harmless(void **state)
{
    (void)state;
    megalo_instance *instances[] = {NULL, megalo_instance_new(NULL)};
    for (size_t i = 0; i < COUNT_OF(instances); i++) {
        megalo_instance *instance = instances[i];
        assert_string_equal(megalo_instance_message(instance), "");
        assert_null(megalo_instance_problem(instance));
        assert_null(megalo_instance_name(instance));
        assert_null(megalo_instance_type(instance));
        assert_null(megalo_instance_weight_type(instance));
        assert_int_equal(megalo_instance_node_count(instance), 0);
        assert_int_equal(megalo_instance_set_count(instance), 0);
        assert_int_equal(megalo_instance_set_of(instance, 1), -1);
        assert_int_equal(megalo_instance_read(instance, NULL), MEGALO_ERROR_ARGUMENT);
        assert_int_equal(megalo_instance_parse(instance, NULL, 1), MEGALO_ERROR_ARGUMENT);
        megalo_instance_free(instance);
    }
}

static megalo_error read_each_kind(const megalo_allocator *allocator)
{
    static const char *const texts[] = {
        SAMPLE_SOP, SAMPLE_PCGTSP, SAMPLE_SETS "GTSP_SET_ORDERING 4 2 -1 START_GROUP_SECTION 1",
        "DIMENSION 1\nEDGE_WEIGHT_TYPE XRAY1\nNODE_COORD_SECTION\n1 0 0 0"};
    megalo_instance *instance = megalo_instance_new(allocator);
    megalo_error error = instance ? MEGALO_OK : MEGALO_ERROR_MEMORY;
    for (size_t i = 0; i < COUNT_OF(texts) && !error; i++)
        error = megalo_instance_parse(instance, texts[i], strlen(texts[i]));
    megalo_instance_free(instance);
    return error;
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    fail_each_allocation(read_each_kind);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_sop_is_a_path_between_its_first_and_last_nodes),
        cmocka_unit_test(the_smallest_problems_are_read),
        cmocka_unit_test(every_layout_gives_the_same_matrix),
        cmocka_unit_test(a_triangle_of_several_tiles_is_mirrored),
        cmocka_unit_test(each_weight_type_has_its_distance),
        cmocka_unit_test(a_tour_from_anywhere_starts_in_the_smallest_set),
        cmocka_unit_test(the_first_set_of_an_ordering_line_comes_first),
        cmocka_unit_test(node_weights_are_paid_once),
        cmocka_unit_test(a_marked_return_to_the_start_is_free),
        cmocka_unit_test(a_pcgtsp_without_a_start_group_starts_from_set_1),
        cmocka_unit_test(the_simple_format_of_glns_is_a_gtsp),
        cmocka_unit_test(the_spelling_of_a_file_changes_nothing),
        cmocka_unit_test(a_name_is_valid_utf8),
        cmocka_unit_test(the_caller_may_add_to_the_problem),
        cmocka_unit_test(an_empty_or_null_instance_is_harmless),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
