/* The target `calls` reads its input as a sequence of calls to the whole API, in any order and with
 * any arguments that are not undefined behaviour in C. */
#ifndef TESTS_FUZZ_CALLS_H
#define TESTS_FUZZ_CALLS_H

#include "fuzz.h"

enum { MOST_COUNT = 24 }; /* No count that comes with an array is larger. */

struct world {
    struct choices choices;
    const megalo_allocator *allocator;
    megalo_problem *problem;
    megalo_route *route;
    megalo_options *options;
    megalo_cancel *cancel;
    megalo_solution *solution;
    megalo_estimate *estimate;
    megalo_instance *instance;
    megalo_sheet *sheet;
    megalo_plan *plan;
    int32_t indices[2][MOST_COUNT];
    double reals[MOST_COUNT * MOST_COUNT];
    bool solved;
};

/* Arguments: mostly sensible, and now and then not. */
bool seldom(struct world *world);
int32_t any_index(struct world *world);
int32_t any_count(struct world *world);
double any_real(struct world *world);
const int32_t *any_indices(struct world *world, int which);
const double *any_reals(struct world *world);
const char *any_name(struct world *world, const char *(*name_of)(int32_t index));
const char *any_text(struct world *world);
const char *any_bad_path(struct world *world);
megalo_problem *any_problem(struct world *world);
const megalo_route *any_route(struct world *world);

#define HANDLE(kind) (seldom(world) ? NULL : world->kind)

/* The caller's options, cut down to a moment's work. The caller frees them. */
megalo_options *any_brief_options(struct world *world);

/* A NULL handle is an error of the argument, and any other failure leaves a message. */
void check_error(megalo_error error, const void *handle, const char *message);

#define CHECK(kind, call)                                                                          \
    do {                                                                                           \
        megalo_error error_ = (call);                                                              \
        check_error(error_, kind, megalo_##kind##_message(kind));                                  \
    } while (0)

/* Reads all of a result, so that a sanitizer sees a bad pointer. */
void read_text(const char *text);

void call_problem(struct world *world);
void call_callbacks(struct world *world);
void call_route(struct world *world);
void call_options(struct world *world);
void call_solve(struct world *world);
void call_instance(struct world *world);
void call_sheet(struct world *world);
void call_plan(struct world *world);

#endif
