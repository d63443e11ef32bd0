/* Every public benchmark file opens as it is. */
#include "fixture.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_problem_file(const char *name)
{
    const char *suffix = strrchr(name, '.');
    return suffix && name[0] != '.' && strcmp(suffix, ".json") != 0 && strcmp(suffix, ".dxf") != 0;
}

/* Returns whether the table of known results has a row for the file. */
static bool check_file(const char *root, const char *file, const char *table)
{
    char text[1024];
    snprintf(text, sizeof text, "%s/%s", root, file);
    megalo_instance *instance = megalo_instance_new(NULL);
    if (megalo_instance_read(instance, text) != MEGALO_OK)
        fail_msg("%s", megalo_instance_message(instance));
    /* For a tour from anywhere, the table counts the set that we start from too. */
    long count = megalo_problem_megalopolis_count(megalo_instance_problem(instance)) +
                 (strstr(file, ".gtsp") != NULL);
    megalo_instance_free(instance);
    snprintf(text, sizeof text, "\n%s\t", file);
    const char *row = strstr(table, text);
    const char *cell = row ? row + strlen(text) : "\t";
    if (*cell != '\t' && strtol(cell, NULL, 10) != count)
        fail_msg("%s has %ld megalopolises, unlike its row", file, count);
    return row != NULL;
}

/* Returns the rows that were matched. */
static int check_folder(const char *root, const char *name, const char *table)
{
    char path[512];
    snprintf(path, sizeof path, "%s/%s", root, name);
    DIR *folder = opendir(path);
    if (!folder)
        return 0;
    int rows = 0;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        snprintf(path, sizeof path, "%s/%s", name, entry->d_name);
        rows += is_problem_file(entry->d_name) && check_file(root, path, table);
    }
    closedir(folder);
    return rows;
}

static void every_file_opens_with_its_known_size(void **state)
{
    (void)state;
    const char *root = getenv("MEGALO_DATA");
    if (!root || !*root) {
        skip();
        return;
    }
    char path[512];
    snprintf(path, sizeof path, "%s/known.tsv", root);
    struct content table = get_file(path);
    int rows = -1;
    for (const char *at = table.text; *at; at++)
        rows += *at == '\n';
    static const char *const folders[] = {"sheets", "cutting", "sop", "pcgtsp", "gtsp"};
    int matched = 0;
    for (size_t i = 0; i < COUNT_OF(folders); i++)
        matched += check_folder(root, folders[i], table.text);
    assert_true(rows > 0);
    assert_int_equal(matched, rows);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_file_opens_with_its_known_size)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
