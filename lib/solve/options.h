#ifndef MLO_SOLVE_OPTIONS_H
#define MLO_SOLVE_OPTIONS_H

#include "base/run.h"
#include "megalo/options.h"

enum option {
    OPTION_METHOD,
    OPTION_TIME_LIMIT,
    OPTION_WORK_LIMIT,
    OPTION_MEMORY_LIMIT,
    OPTION_THREADS,
    OPTION_SEED,
    OPTION_INSTRUCTIONS,
    OPTION_NARROW_LANES,
    OPTION_KINDS
};

enum method { METHOD_AUTO, METHOD_FULL, METHOD_BOUNDED, METHOD_HEURISTIC };

struct megalo_options {
    struct memory memory;
    struct failure failure;
    bool is_set[OPTION_KINDS];
    double values[OPTION_KINDS]; /* A word is kept as its index. */
    megalo_progress_fn progress;
    void *progress_user;
    const megalo_cancel *cancel;
    megalo_route *route;
};

struct megalo_cancel {
    struct memory memory;
    struct shared raised;
};

static inline bool option_is_set(const megalo_options *options, enum option option)
{
    return options && options->is_set[option];
}

/* The value in force. `options` may be NULL. */
double mlo_option(const megalo_options *options, enum option option);

/* Starts a run with the options' limits and kernels, but one worker. */
void mlo_options_start_run(const megalo_options *options, struct memory *memory, struct run *run);

#endif
