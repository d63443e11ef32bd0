/* What the tests of files share: cmocka, a scratch folder, and checks on messages. */
#ifndef TESTS_FORMATS_FIXTURE_H
#define TESTS_FORMATS_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/compiler.h"
#include "megalo/megalo.h"

/* A group's set-up and teardown: the tests run in a new folder, which is removed with its files. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

/* The files in the current folder. */
int count_files(void);

void put_file(const char *path, const char *text);

/* The start of a file, as a string. */
struct content {
    char text[1 << 15];
};
struct content get_file(const char *path);

void assert_mentions(const char *text, const char *part);

/* Reads a problem that must be good. */
megalo_instance *instance_from(const char *text);

/* The cost of a list of nodes, or -1 if that is no valid tour. */
double cost_of(megalo_instance *instance, const char *tour);

/* The same, on a problem that is read from `text`, must give `cost`. */
void assert_tour_costs(const char *text, const char *tour, double cost);

struct damage {
    const char *text, *message;
};

/* Each text gives that error and its message, and costs the instance nothing. */
void assert_refused(const struct damage *cases, size_t count, megalo_error error);

/* Calls `attempt` with the first allocation failing, then the second, and so on until it succeeds.
 * Each earlier call must give MEGALO_ERROR_MEMORY, and none may leak. */
void fail_each_allocation(megalo_error (*attempt)(const megalo_allocator *allocator));

#endif
