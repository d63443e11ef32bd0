/* The count and the full recursion on the public files, against their published figures. */
#include "support/testing.h"

#include <stdio.h>
#include <stdlib.h>

enum { NAME, SIZE, LISTS, PUBLISHED, BEST, FIELDS };

static void check_file(const char *path, double lists, double best)
{
    megalo_instance *instance = megalo_instance_new(NULL);
    assert_ok(megalo_instance_read(instance, path));
    megalo_solution *solution =
        solved(megalo_instance_problem(instance), options_of("method=full"));
    if (megalo_solution_status(solution) != MEGALO_STATUS_OPTIMAL ||
        megalo_solution_cost(solution) != best)
        fail_msg("%s gives %g, not %g", path, megalo_solution_cost(solution), best);
    /* The table has three digits, and counts the empty list. */
    assert_true(fabs(megalo_solution_statistic(solution, "lists") + 1 - lists) <= 0.005 * lists);
    megalo_solution_free(solution);
    megalo_instance_free(instance);
}

static void small_files_have_their_known_values(void **state)
{
    (void)state;
    const char *data = getenv("MEGALO_DATA");
    if (!data)
        skip();
    char path[1024], line[512];
    (void)snprintf(path, sizeof path, "%s/known.tsv", data);
    FILE *table = fopen(path, "r");
    assert_non_null(table);
    int checked = 0;
    while (fgets(line, sizeof line, table)) {
        char *fields[FIELDS + 1] = {line};
        for (int f = 0; f < FIELDS; f++) {
            char *tab = fields[f] + strcspn(fields[f], "\t");
            fields[f + 1] = *tab ? tab + 1 : tab;
            *tab = '\0';
        }
        double lists = strtod(fields[LISTS], NULL);
        if (lists > 0 && lists <= 4e4) {
            (void)snprintf(path, sizeof path, "%s/%s", data, fields[NAME]);
            check_file(path, lists, strtod(fields[BEST], NULL));
            checked++;
        }
    }
    (void)fclose(table);
    assert_true(checked >= 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(small_files_have_their_known_values)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
