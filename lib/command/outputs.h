/* The check of a command's output files, made before it spends any time. */
#ifndef COMMAND_OUTPUTS_H
#define COMMAND_OUTPUTS_H

#include "program.h"

/* `flags` names the flags whose values are files to write, and ends with NULL. Complains and
 * returns EXIT_BAD_INPUT if one cannot be written, is the file of the first operand, or is the same
 * file as another. Otherwise returns 0, as it does for a silent program, which writes nothing. */
int check_outputs(const struct call *call, const char *const *flags);

#endif
