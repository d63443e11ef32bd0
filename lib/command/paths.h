/* The files that the arguments name. */
#ifndef COMMAND_PATHS_H
#define COMMAND_PATHS_H

#include <stdbool.h>

/* The paths that the library should open for an argument, where "-" is a standard stream. */
const char *input_path(const char *argument);
const char *output_path(const char *argument);

/* The size of a file; 0 for a pipe, or if it is not known. */
double file_bytes(const char *path);

/* Complains and returns true if writing to `output`, which may be NULL, would replace `input`. */
bool would_overwrite(const char *output, const char *input);

/* Whether standard output was redirected to this file. Windows does not tell. */
bool receives_standard_output(const char *path);

#endif
