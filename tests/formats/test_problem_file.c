/* What a problem file means, and what a damaged one is told. */
#include "fixture.h"
#include "samples.h"

#include <stdio.h>
#include <string.h>

/* Three lines, with the object left open. */
#define OPEN                                                                                       \
    "{\"points\": 4, \"start\": 0,\n\"megalopolises\": [{\"points\": [1, 2]},\n{\"points\": [3]}]"
#define SQUARE OPEN ", \"coordinates\": [[0, 0], [3, 0], [3, 4], [0, 4]]"

static void loads_and_terms_price_each_route(void **state)
{
    (void)state;
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "0 2 1 3 0", 22);
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "0 1 2 3", 34.5);
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "0 3 1 2", 27);
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "0 3 2 1", 27);
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "0 1 3", -1);
}

static void each_key_has_its_effect(void **state)
{
    (void)state;
    static const struct {
        const char *keys, *route;
        double cost;
    } cases[] = {
        {"\"version\": 1", "0 2 3", 5 + 3},
        {"\"name\": null, \"end\": null, \"resume\": null", "0 2 3", 5 + 3},
        {"\"metric\": \"manhattan\"", "0 2 3", 7 + 3},
        {"\"closed\": true", "0 2 3", 5 + 3 + 4},
        {"\"closed\": false, \"end\": 1", "0 2 3", 5 + 3 + 5},
        {"\"start_costs\": [0.25]", "0 2 3", 8.25},
        {"\"finish_costs\": [0, null, 0, 1e2]", "0 2 3", 108},
        {"\"finish_costs\": [0, null, 0, 1e2]", "0 3 1", -1},
        {"\"finish_costs\": [0, Infinity, 0, 0]", "0 3 1", -1},
        {"\"pairs\": [[1, 0]]", "0 2 3", -1},
        {"\"pairs\": [[1, 0]]", "0 3 2", 7},
        {"\"resume\": {\"done\": [0], \"at\": 1}, \"closed\": true", "1 3 0", 5 + 4},
        {"\"rules\": [{\"entry\": 2, \"closed_once_done\": [1]}]", "0 3 2", -1},
        {"\"rules\": [{\"entry\": 2, \"closed_once_done\": [1]}]", "0 2 3", 8},
        {"\"rules\": [{\"entry\": 2, \"closed_while_remains\": [1]}]", "0 2 3", -1},
        {"\"loads\": [{\"weights\": [-1, -2], \"base\": 3, \"move_rate\": 2}]", "0 2 3", 5 + 3 * 3},
        {"\"terms\": [{\"job\": [3, 3], \"once_done\": [0], \"amounts\": [null]}]", "0 2 3", -1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char text[512];
        snprintf(text, sizeof text, SQUARE ", %s}", cases[i].keys);
        assert_tour_costs(text, cases[i].route, cases[i].cost);
    }
    assert_tour_costs("{\"points\": 3, \"start\": [0, 1], \"start_costs\": [7, 9],"
                      "\"megalopolises\": [{\"points\": [2]}]}",
                      "1 2", 9);
}

static void the_spelling_changes_nothing(void **state)
{
    (void)state;
    const char *text =
        "\xEF\xBB\xBF\r\n\t{\"matrix\":[[0,25e-1],[-0,0]],\r\"megalopolises\"\xC2\xA0:\xC2\xA0"
        "[{\"p\\u006Fints\":[1.0\xC2\xA0],\"name\":\"]}\\\"\"}] ,\"start\":0,\"points\":2,"
        "\"name\":\"\\ud83d\\ude00\\ud83d\\/\\t\xE9\\u0000\"}\r\n\x1A";
    assert_tour_costs(text, "0 1", 2.5);
    megalo_instance *instance = instance_from(text);
    assert_string_equal(megalo_instance_name(instance),
                        "\xF0\x9F\x98\x80\xEF\xBF\xBD/ \xEF\xBF\xBD\xEF\xBF\xBD");
    assert_string_equal(megalo_instance_type(instance), "JSON");
    assert_string_equal(megalo_instance_weight_type(instance), "matrix");
    assert_int_equal(megalo_instance_set_of(instance, 1), 0);
    megalo_instance_free(instance);
}

static void a_route_may_be_json(void **state)
{
    (void)state;
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "{\"entries\": [2, 3], \"exits\": [1, 3]}", 22);
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "{\"cost\": 1, \"nodes\": [0, 2, 1, 3]}", 22);
    assert_tour_costs(SAMPLE_PROBLEM_FILE, "[0, 2, 1, 3]", 22);
    assert_tour_costs(SQUARE "}", "{\"start\": 0, \"order\": [0, 1], \"entries\": [2, 3]}", 8);
    assert_tour_costs(SQUARE "}", "{\"start\": 0, \"order\": [1, 0], \"entries\": [2, 3]}", -1);
    assert_tour_costs(SQUARE "}", "{\"start\": 1, \"entries\": [2, 3]}", -1);
    assert_tour_costs(SQUARE "}", "{\"entries\": [0, 3]}", -1);
    assert_tour_costs(SQUARE "}", "0 2 4", -1);
    assert_tour_costs(SAMPLE_SOP, "{\"nodes\": [1, 3, 2, 4, 5]}", 20);
}

static void damage_to_the_syntax(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {OPEN, "line 3: expected ',' or '}', but found the end of the file"},
        {OPEN ",\n}", "line 3: JSON allows no comma before '}'"},
        {OPEN "}\n}", "line 4: expected the end of the file, but found '}'"},
        {OPEN ",\n// mine\n}",
         "line 4: expected a key in double quotes, but found '//'; JSON has no"},
        {"// mine\n" OPEN "}", "line 1: expected a value, but found '//'; JSON has no comments"},
        {"{'points': 4}", "expected a key in double quotes"},
        {"{\"points\" 4}", "expected ':' after the key, but found '4'"},
        {"{\"points\": 04}", "expected a value, but found '04'"},
        {"{\"points\": NaN}", "found 'NaN'"},
        {"{\"points\": 1.}", "found '1.'"},
        {"{\"closed\": True}", "found 'True'"},
        {"{\"a\": [1 2]}", "expected ',' or ']', but found '2'"},
        {"{\"name\": \"a\n\"}", "line 1: this string lacks its closing quote"},
        {"{\"name\": \"C:\\data\"}", "this backslash begins no escape"},
        {"{\"name\": \"\\u12\"}", "this backslash begins no escape"},
        {"{\"name\": \"\t\"}", "a control code"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
}

#define WITH(keys) OPEN ",\n" keys "}"
#define TERM(keys) WITH("\"terms\": [{\"amounts\": [1], " keys "}]")

static void damage_to_the_content(void **state)
{
    (void)state;
    static const struct damage cases[] = {
        {"{\"points\": 1, \"start\": 0}", "line 1: the problem lacks the key \"megalopolises\""},
        {WITH("\"colsed\": true"), "line 4: the problem has the unknown key \"colsed\"; its keys"},
        {WITH("\"points\": 4"), "line 4: the problem has the key \"points\" twice"},
        {WITH("\"later\": 0, \"version\": 2"), "line 4: the file has version 2"},
        {WITH("\"closed\": 1"), "expected true or false, but found '1'"},
        {WITH("\"objective\": \"latency\""), "it must be one of sum, bottleneck"},
        {WITH("\"name\": 1"), "expected a string"},
        {WITH("\"end\": 4"), "line 4: expected a point from 0 to 3, but found '4'"},
        {WITH("\"end\": 1.5"), "found '1.5'"},
        {WITH("\"end\": \"1\""), "found \"1\""},
        {WITH("\"end\": 1, \"closed\": true"), "it has no \"end\""},
        {WITH("\"start_costs\": [1, 2]"), "for each of the 1 starts, but found 2"},
        {WITH("\"finish_costs\": [0, 0, 0,\n-1]"),
         "line 5: expected a cost from 0 to 1e+290, or null"},
        {WITH("\"finish_costs\": [0, 0, 0, 1e999]"), "found '1e999'"},
        {WITH("\"matrix\": [[0, 0, 0, 0],\n[0]]"),
         "line 5: expected a cost for each of the 4 points"},
        {WITH("\"matrix\": [[0, 0, 0, 0]]"), "a row for each of the 4 points, but found 1"},
        {WITH("\"matrix\": [0, 0]"), "expected an array of numbers, but found '0'"},
        {WITH("\"metric\": \"att\""), "needs \"coordinates\""},
        {SQUARE ", \"matrix\": []}", "not both"},
        {SQUARE ", \"metric\": \"taxi\"}",
         "found \"taxi\"; it must be one of euclidean, manhattan"},
        {WITH("\"coordinates\": [[0, 0, 0],\n[0, 0]]"), "line 5: point 1 has 2 coordinates"},
        {WITH("\"pairs\": [[0, 1, 1]]"), "a pair as [before, after], but found an array of 3"},
        {WITH("\"pairs\": [[0, 2]]"), "expected a megalopolis from 0 to 1"},
        {WITH("\"resume\": {\"done\": []}"), "lacks the key \"at\""},
        {WITH("\"rules\": [{\"entry\": 1}]"), "a rule needs either"},
        {WITH("\"rules\": [{\"entry\": 0, \"closed_once_done\": [0]}]"), "line 4: point 0"},
        {WITH("\"loads\": [{\"weights\": [1]}]"), "a weight for each of the 2 megalopolises"},
        {WITH("\"loads\": [{\"weights\": [1, 1], \"rate\": 1}]"),
         "a load has the unknown key \"rate\""},
        {WITH("\"loads\": [{\"weights\": [1, 1], \"curves\": [{\"megalopolis\": 0, \"through\": "
              "[[0, 0]]},"
              "\n{\"megalopolis\": 0, \"through\": [[0, 0]]}]}]"),
         "line 5: megalopolis 0 has a second"},
        {TERM("\"once_done\": [0]"), "a term needs either \"move\" or \"job\""},
        {TERM("\"move\": [0, 1], \"once_done\": [0], \"while_remains\": [0]"), "not both"},
        {TERM("\"move\": [0, 1], \"once_done\": [0, 1]"), "an amount for each of the 2"},
        {TERM("\"job\": [1, 3], \"once_done\": [0]"),
         "line 4: there is no job from point 1 to point 3"},
        {TERM("\"move\": [0, 1], \"once_done\": [0], \"through\": []"), "at least one knot"},
        {TERM("\"move\": [0, 1], \"once_done\": [0], \"through\": [[1, 0], [0, 0]]"),
         "rising order"},
        {"{\"points\": 2, \"start\": 0, \"megalopolises\": [[1]]}",
         "a megalopolis must be an object"},
        {"{\"points\": 2, \"start\": 0, \"megalopolises\": [{\"points\": []}]}",
         "at least one point"},
        {"{\"points\": 2,\n\"start\": 1, \"megalopolises\": [{\"points\": [1]}]}",
         "line 2: point 1 lies in"},
        {"{\"points\": 3, \"start\": 0, \"megalopolises\": [{\"points\": [1]},\n"
         "{\"name\": \"a\\nb\", \"points\": [2], \"jobs\": [[1, 1, 0]]}]}",
         "line 2: point 1 is not among"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_FORMAT);
    const struct damage cycle = {WITH("\"pairs\": [[0, 1], [1, 0]]"),
                                 "line 4: the precedence pairs"};
    assert_refused(&cycle, 1, MEGALO_ERROR_CYCLE);
}

static void limits_are_kept(void **state)
{
    (void)state;
    static char deep[100000] = "{\"a\":";
    memset(deep + 5, '[', sizeof deep - 6);
    const struct damage cases[] = {
        {deep, "line 1: column 69: values are nested more than 64 deep"},
        {"{\"points\": 10000001, \"start\": 0, \"megalopolises\": []}", "10000000"},
    };
    assert_refused(cases, COUNT_OF(cases), MEGALO_ERROR_LIMIT);
    /* It would take 8 TB, and no room is asked for. */
    const struct damage claim = {
        "{\"points\": 1000000, \"start\": 0, \"megalopolises\": [], \"matrix\": [[0]]}",
        "for each of the 1000000 points"};
    assert_refused(&claim, 1, MEGALO_ERROR_FORMAT);
}

static void no_cut_of_a_file_is_read(void **state)
{
    (void)state;
    megalo_instance *instance = megalo_instance_new(NULL);
    for (size_t size = 0; size < strlen(SAMPLE_PROBLEM_FILE); size++) {
        assert_int_equal(megalo_instance_parse(instance, SAMPLE_PROBLEM_FILE, size),
                         MEGALO_ERROR_FORMAT);
        assert_mentions(megalo_instance_message(instance), "line ");
    }
    megalo_instance_free(instance);
}

static megalo_error read_and_save(const megalo_allocator *allocator)
{
    static const char *const texts[] = {SAMPLE_PROBLEM_FILE,
                                        "{\"entries\": [2, 3], \"exits\": [1, 3]}",
                                        "{\"nodes\": [0, 3, 1, 2]}"};
    megalo_instance *instance = megalo_instance_new(allocator);
    megalo_route *route = megalo_route_new(allocator);
    megalo_error error = instance && route
                             ? megalo_instance_parse(instance, texts[0], strlen(texts[0]))
                             : MEGALO_ERROR_MEMORY;
    for (size_t i = 1; i < COUNT_OF(texts) && !error; i++)
        error = megalo_instance_parse_tour(instance, texts[i], strlen(texts[i]), route);
    if (!error)
        error = megalo_problem_save(megalo_instance_problem(instance), "saved.json");
    megalo_route_free(route);
    megalo_instance_free(instance);
    return error;
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    fail_each_allocation(read_and_save);
    assert_tour_costs(get_file("saved.json").text, "0 2 1 3", 22);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loads_and_terms_price_each_route),
        cmocka_unit_test(each_key_has_its_effect),
        cmocka_unit_test(the_spelling_changes_nothing),
        cmocka_unit_test(a_route_may_be_json),
        cmocka_unit_test(damage_to_the_syntax),
        cmocka_unit_test(damage_to_the_content),
        cmocka_unit_test(limits_are_kept),
        cmocka_unit_test(no_cut_of_a_file_is_read),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
