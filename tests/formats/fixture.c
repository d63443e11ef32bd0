#if !defined(_WIN32) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE
#endif
#include "fixture.h"
#include "samples.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char scratch[64];

int enter_scratch_folder(void **state)
{
    (void)state;
    snprintf(scratch, sizeof scratch, "scratch-%ld", (long)getpid());
#ifdef _WIN32
    return mkdir(scratch) || chdir(scratch);
#else
    return mkdir(scratch, 0700) || chdir(scratch);
#endif
}

static int visit_files(int (*action)(const char *path))
{
    DIR *folder = opendir(".");
    if (!folder)
        return -1;
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        count++;
        if (action)
            action(entry->d_name);
    }
    closedir(folder);
    return count;
}

int leave_scratch_folder(void **state)
{
    (void)state;
    visit_files(remove);
    return chdir("..") || rmdir(scratch);
}

int count_files(void)
{
    return visit_files(NULL);
}

void put_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

struct content get_file(const char *path)
{
    struct content content;
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    content.text[fread(content.text, 1, sizeof content.text - 1, file)] = '\0';
    fclose(file);
    return content;
}

void assert_mentions(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("expected \"%s\" in \"%s\"", part, text);
}

megalo_instance *instance_from(const char *text)
{
    megalo_instance *instance = megalo_instance_new(NULL);
    if (megalo_instance_parse(instance, text, strlen(text)) != MEGALO_OK)
        fail_msg("%s\n%s", megalo_instance_message(instance), text);
    return instance;
}

double cost_of(megalo_instance *instance, const char *tour)
{
    megalo_route *route = megalo_route_new(NULL);
    double cost = -1;
    megalo_error error = megalo_instance_parse_tour(instance, tour, strlen(tour), route);
    if (!error)
        error = megalo_route_evaluate(route, megalo_instance_problem(instance), &cost);
    megalo_route_free(route);
    assert_true(error == MEGALO_OK || error == MEGALO_ERROR_ROUTE);
    return error ? -1 : cost;
}

struct ledger {
    int calls, failing, live;
};

static void *allocate(void *user, size_t size)
{
    struct ledger *ledger = user;
    if (++ledger->calls == ledger->failing)
        return NULL;
    ledger->live++;
    return malloc(size);
}

static void release(void *user, void *block, size_t size)
{
    (void)size;
    ((struct ledger *)user)->live--;
    free(block);
}

void fail_each_allocation(megalo_error (*attempt)(const megalo_allocator *allocator))
{
    /* The allocator's own handle is the first allocation. */
    for (int failing = 2;; failing++) {
        struct ledger ledger = {0, failing, 0};
        megalo_allocator *allocator = megalo_allocator_new(allocate, release, &ledger);
        megalo_error error = attempt(allocator);
        megalo_allocator_free(allocator);
        assert_int_equal(ledger.live, 0);
        assert_int_equal(error, ledger.calls < failing ? MEGALO_OK : MEGALO_ERROR_MEMORY);
        if (error == MEGALO_OK) {
            assert_true(failing > 2);
            return;
        }
    }
}

void assert_refused(const struct damage *cases, size_t count, megalo_error error)
{
    megalo_instance *instance = instance_from(SAMPLE_SOP);
    for (size_t i = 0; i < count; i++) {
        megalo_error found = megalo_instance_parse(instance, cases[i].text, strlen(cases[i].text));
        assert_mentions(megalo_instance_message(instance), cases[i].message);
        assert_int_equal(found, error);
    }
    assert_true(cost_of(instance, "1 3 2 4 5") == 20);
    megalo_instance_free(instance);
}

void assert_tour_costs(const char *text, const char *tour, double cost)
{
    megalo_instance *instance = instance_from(text);
    double found = cost_of(instance, tour);
    megalo_instance_free(instance);
    if (found != cost)
        fail_msg("the tour %s costs %g, not %g, in\n%s", tour, found, cost, text);
}
