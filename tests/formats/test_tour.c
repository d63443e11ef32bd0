/* Routes as lists of nodes and as tour files. */
#include "fixture.h"
#include "samples.h"

#include <string.h>

static void a_closed_tour_may_begin_anywhere(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(SAMPLE_SETS);
    megalo_route *route = megalo_route_new(NULL);
    int32_t nodes[5] = {6, 4, 5, 2, 6};
    assert_int_equal(megalo_instance_route_to_nodes(instance, route, nodes, 5), 0);
    assert_int_equal(megalo_instance_nodes_to_route(instance, nodes, 5, route), MEGALO_OK);
    assert_int_equal(megalo_instance_route_to_nodes(instance, route, NULL, 0), 4);
    assert_int_equal(megalo_instance_route_to_nodes(instance, route, nodes, 3), 4);
    assert_memory_equal(nodes, ((int32_t[]){2, 6, 4, 2, 6}), sizeof nodes);
    megalo_route_free(route);
    megalo_instance_free(instance);
}

static void a_written_tour_reads_back(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(SAMPLE_SOP);
    megalo_route *route = megalo_route_new(NULL);
    assert_int_equal(megalo_instance_parse_tour(instance, "1 3 2 4 5", 9, route), MEGALO_OK);
    assert_int_equal(megalo_instance_write_tour(instance, route, "path.tour"), MEGALO_OK);
    const char *expected = "NAME : path.tour\nTYPE : TOUR\nCOMMENT : Length = 20\nDIMENSION : 5\n"
                           "TOUR_SECTION\n1\n3\n2\n4\n5\n-1\nEOF\n";
    assert_string_equal(get_file("path.tour").text, expected);

    megalo_route_begin(route, 0);
    assert_int_equal(megalo_instance_write_tour(instance, route, "path.tour"), MEGALO_ERROR_ROUTE);
    assert_string_equal(get_file("path.tour").text, expected);
    assert_int_equal(megalo_instance_read_tour(instance, "path.tour", route), MEGALO_OK);
    assert_int_equal(megalo_route_length(route), 3);
    assert_int_equal(megalo_route_entry(route, 0), 2);
    megalo_route_free(route);
    megalo_instance_free(instance);
}

static void tours_may_be_spelled_in_many_ways(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(SAMPLE_SETS);
    assert_true(cost_of(instance, "\xEF\xBB\xBF# mine\r\n1\t2\r\n\r\n3 4") == 14);
    assert_true(cost_of(instance, "14 long\ntype tour\ntour_section: 1 2 3 4 -1 -1 eof") == 14);
    assert_true(cost_of(instance, "Problem Instance : a\nTour Cost : 14\nTour : [3, 4, 1, 2]") ==
                14);
    assert_true(cost_of(instance, "Cost : 14\nTour Ordering : [3,4,1,2]\n-----") == 14);
    assert_true(cost_of(instance, "TOUR_SECTION 0 1 2 3 -1") == 14);
    megalo_instance_free(instance);
    instance = instance_from(SAMPLE_SOP);
    assert_true(cost_of(instance, "0 2 1 3 4") == 20);
    assert_true(cost_of(instance, "5\n0 2 1 3 4") == 20);
    megalo_instance_free(instance);
}

static void a_bad_tour_gets_its_line_and_the_cause(void **state)
{
    (void)state;
    static const struct {
        const char *problem, *tour;
        megalo_error error;
        const char *message;
    } cases[] = {
        {SAMPLE_SETS, "1\n2\n7", MEGALO_ERROR_ROUTE, "line 3: found node 7, but nodes go from 1"},
        {SAMPLE_SETS, "0 1 2 6", MEGALO_ERROR_ROUTE, "line 1: found node 0"},
        {SAMPLE_SETS, "1\n2\n2\n3", MEGALO_ERROR_ROUTE, "line 3: node 2 is visited twice"},
        {SAMPLE_SETS, "1 2 3 4\n1 2 3 4", MEGALO_ERROR_ROUTE, "line 2: node 1 is visited twice"},
        {SAMPLE_SETS, "1\n5", MEGALO_ERROR_ROUTE, "set 1 is visited twice, at nodes 1 and 5"},
        {SAMPLE_SETS, "1 2\n4", MEGALO_ERROR_ROUTE, "line 2: the tour ends without visiting set 3"},
        {SAMPLE_SOP, "3 1 2 4\n5", MEGALO_ERROR_ROUTE, "line 1: the path must go from node 1 to"},
        {SAMPLE_SOP, "1 3 2 5\n4", MEGALO_ERROR_ROUTE, "line 2: the path must go"},
        {SAMPLE_SOP, SAMPLE_SOP, MEGALO_ERROR_FORMAT, "line 1: expected a list of nodes"},
        {SAMPLE_SOP, "1\n2.5", MEGALO_ERROR_FORMAT, "line 2: '2.5' is not the number of a node"},
        {SAMPLE_SOP, "1\nx", MEGALO_ERROR_FORMAT, "line 2: expected a node, -1 or EOF"},
        {SAMPLE_SOP, "1 -1\n1 -1", MEGALO_ERROR_FORMAT, "line 2: a second tour begins"},
        {SAMPLE_SOP, "TOUR_SECTION\n-1", MEGALO_ERROR_FORMAT, "line 2: the tour has no nodes"},
    };
    megalo_route *route = megalo_route_new(NULL);
    megalo_route_begin(route, 42);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        megalo_instance *instance = instance_from(cases[i].problem);
        megalo_error error =
            megalo_instance_parse_tour(instance, cases[i].tour, strlen(cases[i].tour), route);
        assert_mentions(megalo_instance_message(instance), cases[i].message);
        assert_int_equal(error, cases[i].error);
        assert_int_equal(megalo_route_start(route), 42);
        megalo_instance_free(instance);
    }
    megalo_route_free(route);
}

static void misuse_is_an_error(void **state)
{
    (void)state;
    megalo_instance *empty = megalo_instance_new(NULL), *instance = instance_from(SAMPLE_SOP);
    megalo_route *route = megalo_route_new(NULL);
    int32_t node = 1;
    assert_int_equal(megalo_instance_nodes_to_route(NULL, &node, 1, route), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_instance_read_tour(empty, "x", route), MEGALO_ERROR_STATE);
    assert_int_equal(megalo_instance_read_tour(instance, "x", route), MEGALO_ERROR_IO);
    assert_int_equal(megalo_instance_write_tour(instance, NULL, "x"), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_instance_write_tour(instance, route, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_instance_nodes_to_route(instance, &node, 0, route),
                     MEGALO_ERROR_ARGUMENT);
    megalo_route_free(route);
    megalo_instance_free(instance);
    megalo_instance_free(empty);
}

static megalo_error read_and_write(const megalo_allocator *allocator)
{
    static const char utf16[] = "1\0 \0003\0 \0002\0 \0004\0 \0005\0";
    megalo_instance *instance = megalo_instance_new(allocator);
    megalo_route *route = megalo_route_new(allocator);
    megalo_error error = instance && route ? MEGALO_OK : MEGALO_ERROR_MEMORY;
    if (!error)
        error = megalo_instance_read(instance, "path.sop");
    if (!error)
        error = megalo_instance_parse_tour(instance, utf16, sizeof utf16 - 1, route);
    if (!error)
        error = megalo_instance_write_tour(instance, route, "out.tour");
    megalo_route_free(route);
    megalo_instance_free(instance);
    return error;
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    put_file("path.sop", SAMPLE_SOP);
    int files = count_files();
    fail_each_allocation(read_and_write);
    assert_int_equal(count_files(), files + 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_closed_tour_may_begin_anywhere),
        cmocka_unit_test(a_written_tour_reads_back),
        cmocka_unit_test(tours_may_be_spelled_in_many_ways),
        cmocka_unit_test(a_bad_tour_gets_its_line_and_the_cause),
        cmocka_unit_test(misuse_is_an_error),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
