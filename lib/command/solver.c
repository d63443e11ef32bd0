#include "solver.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Each sets the library's option of the same name, with "_" for "-". */
const struct flag solver_flags[] = {
    {"method", "NAME", "One of auto (default), full, bounded or heuristic"},
    {"time-limit", "SECONDS", "For the whole run, or inf (auto and heuristic: 10)"},
    {"work-limit", "STEPS", "Repeatable in place of time; 1e9 is roughly a second"},
    {"memory-limit", "SIZE", "Such as 512M or 4G (default: 3/4 of the machine's)"},
    {"threads", "N", "Threads to use (default: all processors)"},
    {"seed", "N", "Seed of the random choices (default: 1)"},
    {NULL, NULL, NULL},
};

struct name underscored(const char *flag)
{
    struct name name;
    snprintf(name.text, sizeof name.text, "%s", flag);
    for (char *dash = strchr(name.text, '-'); dash; dash = strchr(dash, '-'))
        *dash = '_';
    return name;
}

static int apply_flag(struct solver *solver, const char *name)
{
    struct name option = underscored(name);
    int cursor = 0;
    for (const char *value; (value = flag_next(solver->call, name, &cursor)) != NULL;) {
        if (megalo_options_set(solver->options, option.text, value) == MEGALO_OK)
            continue;
        if (solver->call->program->is_silent)
            return EXIT_BAD_INPUT;
        return complain("--%s: %s", name, megalo_options_message(solver->options));
    }
    return 0;
}

int solver_open(struct solver *solver, const struct call *call)
{
    *solver = (struct solver){call,
                              megalo_options_new(NULL),
                              megalo_solution_new(NULL),
                              megalo_cancel_new(NULL),
                              {.started = call->started}};
    if (!solver->options || !solver->solution || !solver->cancel)
        return complain("out of memory");
    int code = 0;
    for (const struct flag *flag = solver_flags; flag->name && !code; flag++)
        code = apply_flag(solver, flag->name);
    return code;
}

void solver_close(struct solver *solver)
{
    watch_interrupts(NULL);
    megalo_options_free(solver->options);
    megalo_solution_free(solver->solution);
    megalo_cancel_free(solver->cancel);
}

void solver_begin(struct solver *solver)
{
    /* Input that was slow to come must still leave time for a route, so a quarter is kept. */
    double limit = megalo_options_number(solver->options, "time_limit");
    double left = fmax(limit - (clock_seconds() - solver->call->started), limit / 4);
    if (isfinite(limit))
        megalo_options_set_number(solver->options, "time_limit", left);
    if (!solver->call->program->is_silent && terminal_width() > 0)
        megalo_options_set_progress(solver->options, progress_draw, &solver->progress);
    megalo_options_set_cancel(solver->options, solver->cancel);
    watch_interrupts(solver->cancel);
}

void solver_end(struct solver *solver)
{
    progress_clear(&solver->progress);
}

bool leaves_an_outcome(megalo_error error)
{
    return error == MEGALO_OK || error == MEGALO_ERROR_MEMORY || error == MEGALO_ERROR_SYSTEM;
}

double seconds_waited(const struct call *call)
{
    return ceil(1000 * (clock_seconds() - call->started)) / 1000;
}

struct outcome outcome_of(const megalo_solution *solution)
{
    return (struct outcome){.status = megalo_solution_status(solution),
                            .stop = megalo_solution_stop(solution),
                            .cost = megalo_solution_cost(solution),
                            .lower_bound = megalo_solution_lower_bound(solution),
                            .gap = megalo_solution_gap(solution),
                            .lists = megalo_solution_statistic(solution, "lists"),
                            .message = megalo_solution_message(solution)};
}

/* Empty if it came to its end. */
static const char *why_stopped(const struct outcome *outcome)
{
    switch (outcome->stop) {
    case MEGALO_STOP_TIME:
        return "stopped at the time limit";
    case MEGALO_STOP_WORK:
        return "stopped at the work limit";
    case MEGALO_STOP_CANCELLED:
        return "interrupted";
    case MEGALO_STOP_MEMORY:
    case MEGALO_STOP_ERROR:
        return outcome->message;
    default:
        return "";
    }
}

void json_outcome(struct json *json, const struct call *call, const struct outcome *outcome)
{
    json_string(json, "status", megalo_status_name(outcome->status));
    json_number(json, "cost", outcome->cost);
    json_number(json, "lower_bound", outcome->lower_bound);
    json_number(json, "gap", outcome->gap);
    json_string(json, "stop", megalo_stop_name(outcome->stop));
    /* The library's message would quote the shortened limit, which the user never gave. */
    bool timed_out = outcome->stop == MEGALO_STOP_TIME;
    json_string(json, "message", timed_out ? why_stopped(outcome) : outcome->message);
    json_number(json, "lists", outcome->lists);
    json_number(json, "seconds", seconds_waited(call));
}

void print_label(const char *label)
{
    printf("%-15s", label);
}

void print_status(const struct outcome *outcome)
{
    megalo_status status = outcome->status;
    const char *why = status == MEGALO_STATUS_FEASIBLE ? why_stopped(outcome) : "";
    print_label("Status");
    fputs(megalo_status_name(status), stdout);
    if (*why)
        printf(" (%s)", why);
    puts(outcome->remark ? outcome->remark : "");
}

int explain_no_route(const struct outcome *outcome)
{
    const char *why = why_stopped(outcome), *message = outcome->message;
    if (outcome->status == MEGALO_STATUS_INFEASIBLE)
        complain("no route exists%s%s", *message ? ": " : "", message);
    else
        complain("no route was found: %s", *why ? why : *message ? message : "the method gave up");
    return EXIT_NO_ROUTE;
}
