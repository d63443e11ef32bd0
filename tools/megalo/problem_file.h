/* The problem file that solve, info and check take as their first argument. */
#ifndef COMMAND_PROBLEM_FILE_H
#define COMMAND_PROBLEM_FILE_H

#include "megalo/instance.h"
#include "program.h"

/* Complains and returns NULL if it cannot be read. */
megalo_instance *read_problem_file(const struct call *call);

/* The file's NAME, or failing that its path. */
const char *problem_name(const struct call *call, const megalo_instance *instance);

#endif
