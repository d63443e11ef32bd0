/* The problem file that solve, info and check take as their first argument. */
#ifndef COMMAND_PROBLEM_FILE_H
#define COMMAND_PROBLEM_FILE_H

#include "megalo/instance.h"
#include "program.h"

extern const struct flag objective_flags[];

/* Complains and returns NULL if it cannot be read. */
megalo_instance *read_problem_file(const struct call *call);

/* The same, from what has been read of it already. */
megalo_instance *parse_problem_file(const struct call *call, const char *bytes, size_t size);

/* Whether it is the library's own JSON, which counts points, and not of the TSPLIB family. */
bool counts_points(const megalo_instance *instance);

/* Prints the summary's line on the objective, unless that is the plain sum. */
void print_objective(const megalo_instance *instance);

/* The file's NAME, or failing that its path. */
const char *problem_name(const struct call *call, const megalo_instance *instance);

#endif
