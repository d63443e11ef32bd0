/* What every command that solves has in common: its flags, the wait, and the outcome. */
#ifndef COMMAND_SOLVER_H
#define COMMAND_SOLVER_H

#include "json.h"
#include "program.h"
#include "progress.h"

extern const struct flag solver_flags[];

struct solver {
    const struct call *call;
    megalo_options *options;
    megalo_solution *solution;
    megalo_cancel *cancel;
    struct progress progress;
};

/* The library's name for what a flag sets. */
struct name {
    char text[32];
};

struct name underscored(const char *flag);

/* Turns the flags into options. Returns 0 or an exit code; solver_close must follow either way. */
int solver_open(struct solver *solver, const struct call *call);
void solver_close(struct solver *solver);

/* These go around the library call that takes the options. The first takes the time spent so far
 * off the limit, and turns on the progress bar and Ctrl-C. */
void solver_begin(struct solver *solver);
void solver_end(struct solver *solver);

/* Whether the outcome still counts after a call gave this: the machine, not the input, gave out. */
bool leaves_an_outcome(megalo_error error);

/* Seconds since the command began, to the millisecond. */
double seconds_waited(const struct call *call);

/* How a solve or a plan ended. */
struct outcome {
    megalo_status status;
    megalo_stop stop;
    double cost, lower_bound, gap, lists;
    const char *message;
    const char *remark; /* NULL, or what the line on the status adds. */
};

struct outcome outcome_of(const megalo_solution *solution);

/* Adds status, cost, lower_bound, gap, stop, message, lists and seconds to an open object. */
void json_outcome(struct json *json, const struct call *call, const struct outcome *outcome);

/* Prints a line of a summary: the label, and then the rest in the column that all summaries use. */
void print_label(const char *label);

/* Prints the summary's line on the status, and why the solve stopped if that was early. */
void print_status(const struct outcome *outcome);

/* Says on standard error why there is no route, and returns EXIT_NO_ROUTE. */
int explain_no_route(const struct outcome *outcome);

#endif
