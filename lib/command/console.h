/* What the command needs of its process: messages, the terminal, a clock and Ctrl-C. */
#ifndef COMMAND_CONSOLE_H
#define COMMAND_CONSOLE_H

#include "megalo/options.h"

enum { EXIT_ROUTE = 0, EXIT_NO_ROUTE = 1, EXIT_BAD_INPUT = 2 };

#if defined(__MINGW32__) && !defined(__clang__)
#define TAKES_FORMAT __attribute__((format(gnu_printf, 1, 2)))
#elif defined(__GNUC__)
#define TAKES_FORMAT __attribute__((format(printf, 1, 2)))
#else
#define TAKES_FORMAT
#endif

/* Prints a line on standard error, after the program's name. Returns EXIT_BAD_INPUT. */
int complain(const char *format, ...) TAKES_FORMAT;

/* Flushes standard output. Returns `code`, or EXIT_BAD_INPUT if any of the output was lost. */
int finish_output(int code);

/* Seconds on a clock that never goes back. */
double clock_seconds(void);

/* The columns of the terminal on standard error, or 0 if a line cannot be redrawn there. */
int terminal_width(void);

/* Lets Ctrl-C, or a request to terminate, raise a token; NULL detaches the token. Another one a
 * second or more later ends the process. */
void watch_interrupts(megalo_cancel *cancel);

#endif
