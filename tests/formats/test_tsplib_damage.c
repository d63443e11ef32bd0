/* A damaged problem file gets its line and the cause, and costs the instance nothing. */
#include "fixture.h"
#include "samples.h"

#include <string.h>

/* Each is three lines long. */
#define POINTS "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
#define MATRIX "TYPE: ATSP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n"
#define PATH "TYPE: SOP\nDIMENSION: 3\nEDGE_WEIGHT_SECTION 3\n"
#define SETS "DIMENSION: 2\nGTSP_SETS: 2\nGTSP_SET_SECTION\n"

static void in_the_header(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {" \n", "line 1: the file is empty"},
        {"\x1F\x8B\x08", "compressed"},
        {"Dear reader,\nhello\n\n", "line 2: the file has no DIMENSION"},
        {"  0\nSECTION\n", "line 1: found numbers before a DIMENSION"},
        {"DIMENSION 2\nNODE_COORDS\n1 0 0", "line 3: these numbers are in no section"},
        {"\nTYPE: CVRP", "line 2: found 'CVRP', but TYPE must be one of TSP, ATSP, SOP"},
        {"TYPE: TSP\nTYPE: SOP", "line 2: TYPE is SOP here, but was TSP before"},
        {"EDGE_WEIGHT_TYPE: SPECIAL", "found 'SPECIAL', but EDGE_WEIGHT_TYPE must be"},
        {"EDGE_WEIGHT_FORMAT:\n", "line 1: found the end of the line, but EDGE_WEIGHT_FORMAT"},
        {"DIMENSION: 2.5", "DIMENSION must be a whole number from 1 up, but found '2.5'"},
        {"DIMENSION: -3", "found '-3'"},
        {"DIMENSION:\n3", "line 1: DIMENSION must be a whole number"},
        {"DIMENSION: 2\nDIMENSION: 3", "line 2: DIMENSION is '3' here, but was 2 before"},
        {"DIMENSION: 9000000\nEDGE_WEIGHT_SECTION\n0", "line 1: DIMENSION is '9000000', but"},
        {"EDGE_WEIGHT_SECTION\n0", "line 1: DIMENSION must come before EDGE_WEIGHT_SECTION"},
        {"DIMENSION 1\nNODE_COORD_SECTION\n1 0 0", "line 2: EDGE_WEIGHT_TYPE must come before"},
        {"DIMENSION 1\nEDGE_WEIGHT_TYPE GEO\nEOF", "line 3: the file ends without its NODE_COORD"},
        {"DIMENSION 1\nEDGE_WEIGHT_TYPE GEO\nEDGE_WEIGHT_SECTION 0", "EXPLICIT, not GEO"},
        {"DIMENSION 1\nEDGE_WEIGHT_FORMAT FUNCTION\nEDGE_WEIGHT_SECTION 0", "FORMAT FUNCTION"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

static void in_what_would_change_the_answer(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {MATRIX "0 1 1 0\nEDGE_DATA_SECTION\n1 2\n-1", "line 5: 'EDGE_DATA_SECTION' is not"},
        {"SALESMEN : 2\n", "line 1: 'SALESMEN' is not supported"},
        {SAMPLE_SETS "GTSP_SET_ORDER\n2 3 -1", "line 16: expected a keyword after the section"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

static void in_the_costs(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {POINTS "1 0 0\nEOF", "line 5: found 'EOF' after 1 of the 2 nodes"},
        {POINTS "1 0\n2 0 0", "line 4: expected coordinate 2 of node 1, but found the end of the"},
        {POINTS "1 0,5 0", "line 4: expected coordinate 1 of node 1, but found '0,5'"},
        {POINTS "1 0 0 7", "line 4: found '7' after the 2 coordinates that EUC_2D takes"},
        {POINTS "0 0 0", "line 4: found node '0', but nodes go from 1 to 2"},
        {POINTS "1 0 0\n1 0 0", "line 5: node 1 is given twice"},
        {POINTS "1 0 1e999", "line 4: the coordinate '1e999' is above"},
        {POINTS "1 0 0\n2 0 0\n3 0 0", "line 6: found more than the 2 nodes"},
        {MATRIX "0 1\n1\n\n", "line 5: found the end of the file after 3 of the 4 weights"},
        {MATRIX "0", "line 4: found the end of the file after 1 of the 4 weights"},
        {MATRIX "0 1\nnan 0", "line 5: found 'nan' after 2 of the 4 weights"},
        {MATRIX "0 1\n1 0\n5", "line 6: found more than the 4 weights"},
        {MATRIX "0 1\n-2 0", "line 5: the weight '-2' is negative"},
        {MATRIX "0 1e291\n1 0", "line 4: the weight '1e291' is above"},
        {MATRIX "0 1 1 0\nEDGE_WEIGHT_SECTION", "line 5: there is a second EDGE_WEIGHT_SECTION"},
        {"DIMENSION 2\nNODE_WEIGHT_SECTION\n1 -1", "line 3: the weight '-1' is negative"},
        {"DIMENSION 2\nNODE_WEIGHT_SECTION\n1\nEOF", "after 1 of the 2 node weights"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

static void in_the_sets(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {SETS "1 1 -1\n2 2", "line 5: expected a node or the -1 that ends set 2"},
        {SETS "1 1 -1\n2 1 -1", "line 5: node 1 cannot join set 2, as it is already in set 1"},
        {SETS "1 1 -1\n1 2 -1", "line 5: set 1 is given twice"},
        {SETS "1 3 -1", "line 4: found node '3', but nodes go from 1 to 2"},
        {SETS "3 1 -1", "line 4: found set '3', but sets go from 1 to 2"},
        {SETS "1 -1", "line 4: set 1 is empty"},
        {SETS "1 1 2 -1\nEOF", "line 5: found 'EOF', but set 2 of 2 is still missing"},
        {"DIMENSION 2\nGTSP_SET_SECTION\n1 1 -1", "line 2: node 2 is in none of the sets"},
        {"TYPE GTSP\n" POINTS "1 0 0\n2 0 0", "line 6: the file ends without its GTSP_SET_SECTION"},
        {"TYPE SOP\n" SAMPLE_SETS, "line 12: an SOP has no sets"},
        {"DIMENSION 2\nSTART_GROUP_SECTION 1", "line 2: the sets, or their number, must come"},
        {SAMPLE_SETS "START_GROUP_SECTION\nEOF", "line 17: expected the start group"},
        {SAMPLE_SETS "START_GROUP_SECTION\n1\n2", "line 18: there can be only one start group"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

static void in_the_precedence(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {MATRIX "0 1\n-1 0", "line 5: this puts node 1 before node 2, but precedence needs"},
        {PATH "0 -1 1\n1 0 1\n1 1 0", "line 4: this puts node 2 before node 1, but nothing comes"},
        {PATH "0 1 1\n1 0 -1\n1 1 0", "line 5: this puts node 3 before node 2, but the last node"},
        {SAMPLE_SETS "GTSP_SET_ORDERING\n3 4 -1", "line 17: this puts set 3 before set 4, but"},
        {SAMPLE_SETS "GTSP_SET_ORDERING\n3 9 -1", "line 17: found set '9'"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

static void a_cycle_is_named_in_the_numbers_of_the_file(void **state)
{
    (void)state;
    const char *sets = SAMPLE_SETS "GTSP_SET_ORDERING\n3 4 -1\n4 3 -1\nSTART_GROUP_SECTION 1";
    const char *nodes = "TYPE SOP\nDIMENSION 4\nEDGE_WEIGHT_SECTION\n"
                        "0 0 0 0\n-1 0 -1 0\n-1 -1 0 0\n-1 -1 -1 0";
    const struct damage cases[] = {
        {sets, "line 16: "},
        {sets, "set 3"},
        {sets, "set 4"},
        {nodes, "line 3: "},
        {nodes, "node 2"},
        {nodes, "node 3"},
        {SAMPLE_SETS "GTSP_SET_ORDERING\n3 3 -1", "line 17: set 3 cannot come before itself"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_CYCLE);
}

static void a_huge_dimension_is_past_the_limit(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {"DIMENSION: 2000000000", "line 1: DIMENSION is '2000000000', over the limit of 10000000"},
        {"GROUPS: 99999999999999999999999999999999999999999999", "99...', over the limit"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_LIMIT);
}

static void no_cut_of_a_file_passes_for_another_problem(void **state)
{
    (void)state;
    megalo_instance *instance = megalo_instance_new(NULL);
    const char text[] = SAMPLE_PCGTSP;
    for (size_t size = 0; size < strlen(text) - 1; size++) {
        /* A file may lack its start group, and then it says so. */
        if (megalo_instance_parse(instance, text, size) == MEGALO_OK) {
            assert_int_equal(strncmp(text + size + (text[size] == '\n'), "START_GROUP", 11), 0);
            assert_non_null(megalo_instance_warning(instance));
            continue;
        }
        assert_int_equal(megalo_instance_parse(instance, text, size), MEGALO_ERROR_FORMAT);
        assert_mentions(megalo_instance_message(instance), "line ");
    }
    assert_int_equal(megalo_instance_parse(instance, text, sizeof text), MEGALO_ERROR_FORMAT);
    assert_mentions(megalo_instance_message(instance), "line 20: found a zero byte");
    megalo_instance_free(instance);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_the_header),
        cmocka_unit_test(in_what_would_change_the_answer),
        cmocka_unit_test(in_the_costs),
        cmocka_unit_test(in_the_sets),
        cmocka_unit_test(in_the_precedence),
        cmocka_unit_test(a_cycle_is_named_in_the_numbers_of_the_file),
        cmocka_unit_test(a_huge_dimension_is_past_the_limit),
        cmocka_unit_test(no_cut_of_a_file_passes_for_another_problem),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
