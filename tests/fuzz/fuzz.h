/* A fuzz target is one function of bytes. libFuzzer runs it (libfuzzer.c), and so does a short
 * seeded pass that needs no special build (seeded.c). */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "base/compiler.h"
#include "base/random.h"
#include "megalo/megalo.h"

#include <math.h>
#include <string.h>

/* Returns whether the input was accepted, so that a pass can show that it got past the errors. */
bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size);

/* Runs the target on a capped allocator, and checks that all memory came back. */
bool fuzz_run(const uint8_t *data, size_t size);

#define REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))
_Noreturn void fuzz_fail(const char *file, int line, const char *condition);

/* One line of valid UTF-8, not empty. */
bool is_message(const char *text);

/* A reader's result is success, or one of its errors with a message. */
bool was_read(megalo_error error, const char *message);

/* Options for a solve so short that it does not hold up the fuzzing. */
megalo_options *brief_options(const char *method, double work);

static inline bool counts_points(const megalo_instance *instance)
{
    return strcmp(megalo_instance_type(instance), "JSON") == 0;
}

/* A tour's numbers give the route back, unchanged. */
void check_tour(megalo_instance *instance, const megalo_route *route);

/* Checks the contours of a prepared sheet, then plans it and checks that too. */
void check_sheet(const megalo_sheet *sheet, megalo_plan *plan);

/* Whether mutate() suits the input. */
bool is_text(const uint8_t *data, size_t size);

/* Changes a few numbers, lines or bytes, and returns the new size. */
size_t mutate(struct random *random, uint8_t *data, size_t size, size_t capacity);

/* For targets that read their input as choices. Past the end every choice is 0. */
struct choices {
    const uint8_t *next, *end;
};

static inline int choose(struct choices *choices, int count)
{
    return choices->next < choices->end && count > 0 ? *choices->next++ % count : 0;
}

#define CHOOSE(choices, array) ((array)[choose(choices, (int)COUNT_OF(array))])

#endif
