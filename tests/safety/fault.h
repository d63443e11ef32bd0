/* Runs a scenario again and again, with one fault striking at each place in turn. The linker sends
 * the library's calls for threads, files and the clock through fault.c. */
#ifndef TESTS_SAFETY_FAULT_H
#define TESTS_SAFETY_FAULT_H

#include "support/testing.h"

enum fault {
    FAULT_NONE,
    FAULT_ALLOCATION,
    FAULT_EXHAUSTION, /* An allocation and all after it. */
    FAULT_THREAD,     /* The start of one, or of its lock or condition. */
    FAULT_FILE,       /* A read, write, sync, close or rename. */
    FAULT_INTERRUPT,  /* A signal breaks into a read or a write. */
    FAULT_CALLBACK,
    FAULT_COST,     /* A callback answers NaN. */
    FAULT_CANCEL,   /* The token is raised just before a poll. */
    FAULT_PROGRESS, /* Every poll reports, and one report asks to stop. */
    FAULT_DEADLINE, /* The clock jumps past the time limit. */
    FAULT_MEMORY_LIMIT,
};

typedef void (*scenario_fn)(const megalo_allocator *allocator, void *context);

/* Runs the scenario once without a fault and then with each, and checks that nothing leaks. Returns
 * how many of the runs met an error or a stop. Allocations, threads and files fail at every place.
 * The rest thin out as they go on, unless MEGALO_THOROUGH is set. */
int sweep(enum fault fault, scenario_fn scenario, void *context);

/* Whether this is a sweep's first run, which shows what the right answer is. */
bool is_clean_run(void);

/* Whether the fault has struck and been worked round, which may have changed a search's course. */
bool may_differ(void);

bool is_thorough(void);

/* Whether the call must be made again: if it failed, which it may only with the fault's own error
 * and a message. The fault is then gone. */
bool must_repeat(megalo_error error, const char *message);

/* The same for a solve that returned MEGALO_OK, and may have been stopped by the fault. */
bool was_stopped(megalo_stop stop, const char *message, megalo_options *options);

/* Lets the fault reach the solves of these options. */
void expose_options(megalo_options *options);

/* For a sample's `on_call`. */
int expose_callback(struct sample_callback callback, double *cost);

/* A cmocka test whose state points at the fault. */
#define FAULT_TEST(kind, test) ((struct CMUnitTest){#kind, test, NULL, NULL, &(enum fault){kind}})

#define STEP(kind, call)                                                                           \
    for (megalo_error error_ = (call); must_repeat(error_, megalo_##kind##_message(kind));)        \
    error_ = (call)

#define MAKE(kind)                                                                                 \
    megalo_##kind *(kind) = megalo_##kind##_new(allocator);                                        \
    if (must_repeat((kind) ? MEGALO_OK : MEGALO_ERROR_MEMORY, "no handle"))                        \
    (kind) = megalo_##kind##_new(allocator)

#endif
