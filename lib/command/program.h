/* A program is a table of commands, and a command is a table of flags and a function. */
#ifndef COMMAND_PROGRAM_H
#define COMMAND_PROGRAM_H

#include "console.h"
#include "megalo/solve.h"

struct flag {
    const char *name;  /* Without the dashes. NULL ends a table. */
    const char *value; /* What help calls its value, or NULL if it takes none. */
    const char *help;
};

/* A row that is no flag, but starts a group in the help. */
#define FLAG_HEADING(text)                                                                         \
    {                                                                                              \
        "", NULL, text                                                                             \
    }

enum { MOST_OPERANDS = 2, MOST_FLAG_TABLES = 12 };

struct call;

struct command {
    const char *name, *summary;
    const char *operands[MOST_OPERANDS];        /* All are required. */
    const struct flag *flags[MOST_FLAG_TABLES]; /* Tables, which commands can share. */
    int (*run)(const struct call *call);        /* Returns the exit code. */
    const char *(*flag_help)(const char *name); /* For flags whose help is NULL. */
};

struct command_set {
    const char *name;
    const struct command *const *commands; /* Ended by NULL. */
    megalo_error (*solve)(const megalo_problem *, const megalo_options *, megalo_solution *);
    /* Where several processes run one command line, all but one are silent: they print no result
     * or help, and write no file. */
    bool is_silent;
    /* NULL, or what such processes call once before a solve with the exit code of their reading.
     * It returns the highest, so that they all solve or none does. */
    int (*agree)(int code);
};

struct setting {
    const struct flag *flag;
    const char *value; /* "" for a flag that takes none. */
};

/* One command line, understood. */
struct call {
    const struct command_set *program;
    const struct command *command;
    const char *operands[MOST_OPERANDS];
    struct setting *settings; /* In the order given. */
    int setting_count;
    double started; /* By clock_seconds(). */
};

/* Runs a command line in UTF-8 and returns the exit code. */
int run_program(const struct command_set *program, int count, char **arguments);

/* The last value given to a flag, or NULL if it was not given. */
const char *flag_value(const struct call *call, const char *name);

/* The values of a flag that may be repeated, one per call and then NULL. Start `cursor` at 0. */
const char *flag_next(const struct call *call, const char *name, int *cursor);

extern const struct flag json_flags[];
extern const struct command cut_command, machine_command, solve_command, info_command,
    check_command;

#endif
