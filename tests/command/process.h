/* Runs the command that MEGALO_COMMAND names, in the current folder. POSIX only. */
#ifndef TESTS_COMMAND_PROCESS_H
#define TESTS_COMMAND_PROCESS_H

#include "fixture.h"

#include <sys/types.h>

struct outcome {
    int code; /* The exit code, or minus the signal that ended it. */
    struct content out, err;
};

/* Descriptors for the standard streams. Those left at 0 are /dev/null for input, and are captured
 * for output. */
struct streams {
    int in, out, err;
};

/* `line` holds the arguments, split at spaces. */
pid_t start_command(const char *line, struct streams streams);

/* The result is valid until the next call. */
const struct outcome *finish_command(pid_t process);

/* Runs to the end, and fails the test unless the exit code is `code`. */
const struct outcome *run_command(const char *line, int code);

#endif
