/* A saved problem loads as the same problem. */
#include "support/testing.h"

#include "fixture.h"
#include "support/oracle.h"

#include <stdlib.h>

static int keep_text(void *user, const char *text, size_t size)
{
    *(char **)user = memcpy(must_allocate(size + 1, 1), text, size);
    return 0;
}

/* The caller frees it. */
static char *text_of(megalo_problem *problem)
{
    char *text = NULL;
    assert_ok(megalo_problem_save_text(problem, keep_text, (void *)&text));
    return text;
}

static void assert_loads_as(const struct sample *sample, megalo_problem *problem)
{
    char *text = text_of(problem);
    megalo_instance *instance = instance_from(text);
    char *again = text_of(megalo_instance_problem(instance));
    assert_string_equal(again, text);
    megalo_solution *first = solved(problem, options_of("method=full threads=1"));
    megalo_solution *second =
        solved(megalo_instance_problem(instance), options_of("method=full threads=1"));
    assert_true(megalo_solution_cost(second) == megalo_solution_cost(first));
    assert_proven(sample, second, oracle_truth(sample).optimum);
    megalo_solution_free(first);
    megalo_solution_free(second);
    megalo_instance_free(instance);
    free(again);
    free(text);
}

static void seeded_problems_keep_their_optimum(void **state)
{
    (void)state;
    int count = scaled(1000), saved = 0;
    for (int seed = 0; seed < count; seed++) {
        unsigned features = WITH_NO_CALLBACKS | (seed % 4 ? WITH_LOADS | WITH_TERMS : 0);
        struct sample *sample = sample_new((struct recipe){
            .seed = (uint64_t)seed, .size = seed % 7, .most_points = 3, .features = features});
        megalo_problem *problem = sample_problem(sample);
        bool is_data = sample->move_cost.form == FORM_NONE && sample->finish_cost.form == FORM_NONE;
        assert_int_equal(megalo_problem_has_callbacks(problem), !is_data);
        if (is_data)
            assert_loads_as(sample, problem);
        saved += is_data;
        megalo_problem_free(problem);
        sample_free(sample);
    }
    assert_true(saved > count / 10);
}

static void a_problem_may_be_unfinished_and_oddly_named(void **state)
{
    (void)state;
    megalo_problem *problem = megalo_problem_new(NULL);
    char *text = text_of(problem);
    assert_string_equal(
        text, "{\"version\": 1,\n \"points\": 0,\n \"start\": [],\n \"megalopolises\": []}\n");
    megalo_instance_free(instance_from(text));
    free(text);

    assert_ok(megalo_problem_add_points(problem, 3));
    assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){2}, 1));
    assert_ok(megalo_problem_set_name(problem, 0, "\"\\\n\xD0\x96\xFF"));
    assert_ok(megalo_problem_add_load(problem, (double[]){-0.1}, 1, 5e-324, 1e290));
    assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){1}, 1));
    text = text_of(problem);
    assert_contains(text, "{\"name\": \"\\\"\\\\ \xD0\x96\xEF\xBF\xBD\", \"points\": [2]}");
    assert_contains(text, "\"weights\": [-0.1, 0]");
    megalo_instance *instance = instance_from(text);
    char *again = text_of(megalo_instance_problem(instance));
    assert_string_equal(again, text);
    free(again);
    free(text);
    megalo_instance_free(instance);
    megalo_problem_free(problem);
}

static struct content stored;

/* The file is as release 1.1 saved it. Never change it: add another for a later version. */
static void a_file_of_version_1_keeps_its_meaning(void **state)
{
    (void)state;
    megalo_instance *instance = instance_from(stored.text);
    /* With loads of 5, 6 and 3, the steps are 7 + 4, 4 + 0.25, 7.5 + 1.5, and 6 + 2 to finish. */
    assert_true(cost_of(instance, "5 3 4 1 2") == 11);
    assert_true(cost_of(instance, "5 4 3 1 2") == -1);
    assert_true(cost_of(instance, "5 1 2 3 4") == -1);
    assert_true(cost_of(instance, "5 3 4 2 1") == -1);
    assert_ok(
        megalo_problem_set_objective(megalo_instance_problem(instance), MEGALO_OBJECTIVE_SUM));
    assert_true(cost_of(instance, "5 3 4 1 2") == 11 + 4.25 + 9 + 8);
    megalo_instance_free(instance);
}

static int no_terms(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    (void)user, (void)from, (void)to, (void)terms;
    return 0;
}

static int refuse_text(void *user, const char *text, size_t size)
{
    (void)user, (void)text, (void)size;
    return 7;
}

static void what_cannot_be_saved_says_why_and_leaves_the_old_file(void **state)
{
    (void)state;
    put_file("old.json", "old");
    megalo_problem *problem = megalo_problem_new(NULL);
    assert_int_equal(megalo_problem_save(NULL, "old.json"), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_problem_save(problem, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_problem_save_text(problem, NULL, NULL), MEGALO_ERROR_ARGUMENT);
    assert_int_equal(megalo_problem_save_text(problem, refuse_text, NULL), MEGALO_ERROR_CALLBACK);
    assert_int_equal(megalo_problem_save(problem, "absent/new.json"), MEGALO_ERROR_IO);

    assert_ok(megalo_problem_set_move_terms_callback(problem, no_terms, NULL, 0));
    assert_int_equal(megalo_problem_save(problem, "old.json"), MEGALO_ERROR_STATE);
    assert_contains(megalo_problem_message(problem), "its terms come on demand");
    assert_ok(megalo_problem_set_move_terms_callback(problem, NULL, NULL, 0));

    assert_ok(megalo_problem_add_points(problem, 1));
    assert_ok(megalo_problem_set_start(problem, 0));
    assert_ok(megalo_problem_add_megalopolis(problem, (int32_t[]){0}, 1));
    assert_int_equal(megalo_problem_save(problem, "old.json"), MEGALO_ERROR_STATE);
    assert_contains(megalo_problem_message(problem), "its start, point 0, lies in");
    assert_string_equal(get_file("old.json").text, "old");
    megalo_problem_free(problem);
}

int main(int count, char **arguments)
{
    if (count != 2)
        return EXIT_FAILURE;
    stored = get_file(arguments[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(seeded_problems_keep_their_optimum),
        cmocka_unit_test(a_problem_may_be_unfinished_and_oddly_named),
        cmocka_unit_test(a_file_of_version_1_keeps_its_meaning),
        cmocka_unit_test(what_cannot_be_saved_says_why_and_leaves_the_old_file),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
