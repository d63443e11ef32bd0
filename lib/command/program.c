#include "program.h"

#include <ctype.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const struct flag json_flags[] = {
    {"json", NULL, "Print one JSON object in place of the summary"},
    {NULL, NULL, NULL},
};

const char *flag_next(const struct call *call, const char *name, int *cursor)
{
    while (*cursor < call->setting_count) {
        const struct setting *setting = &call->settings[(*cursor)++];
        if (strcmp(setting->flag->name, name) == 0)
            return setting->value;
    }
    return NULL;
}

const char *flag_value(const struct call *call, const char *name)
{
    const char *last = NULL;
    int cursor = 0;
    for (const char *value; (value = flag_next(call, name, &cursor)) != NULL;)
        last = value;
    return last;
}

/* Returns the columns printed. */
static int print_synopsis(const struct command *command)
{
    int width = printf("%s", command->name);
    for (int i = 0; i < MOST_OPERANDS && command->operands[i]; i++)
        width += printf(" %s", command->operands[i]);
    return width;
}

static void print_beside(int used, const char *text)
{
    enum { COLUMN = 25 };
    if (used + 2 > COLUMN) {
        putchar('\n');
        used = 0;
    }
    printf("%*s%c%s\n", COLUMN - used, "", toupper((unsigned char)*text), text + 1);
}

static void print_flags(const struct command *command)
{
    if (command->flags[0] && *command->flags[0]->name)
        puts("\nOptions:");
    for (int table = 0; table < MOST_FLAG_TABLES && command->flags[table]; table++) {
        for (const struct flag *flag = command->flags[table]; flag->name; flag++) {
            if (!*flag->name)
                printf("\n%s:\n", flag->help);
            else
                print_beside(printf("  --%s %s", flag->name, flag->value ? flag->value : ""),
                             flag->help ? flag->help : command->flag_help(flag->name));
        }
    }
}

static void print_overview(const struct command_set *program)
{
    printf("Usage: %s COMMAND [OPTIONS]\n\n", program->name);
    puts("Finds the best order and way to visit sets of points under precedence.\n\nCommands:");
    for (const struct command *const *command = program->commands; *command; command++) {
        int indent = printf("  ");
        print_beside(indent + print_synopsis(*command), (*command)->summary);
    }
    puts("\nOptions:");
    print_beside(printf("  --help"), "Print this, or after a command, the options of that command");
    print_beside(printf("  --version"), "Print the version");
}

/* `command` is NULL for the whole program. */
static int help(const struct command_set *program, const struct command *command)
{
    if (program->is_silent)
        return EXIT_SUCCESS;
    if (command) {
        printf("Usage: %s ", program->name);
        print_synopsis(command);
        printf("%s\n\n%s.\n", command->flags[0] ? " [OPTIONS]" : "", command->summary);
        print_flags(command);
    } else {
        print_overview(program);
    }
    puts("\nExit code: 0 with a route, 1 with none, 2 for bad input or usage.");
    return EXIT_SUCCESS;
}

static int version(const struct command_set *program)
{
    if (!program->is_silent)
        printf("%s %s\n", program->name, megalo_version());
    return EXIT_SUCCESS;
}

static bool asks_for_help(const char *argument)
{
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static int misuse(const struct call *call, const char *fault, const char *subject)
{
    if (call->program->is_silent)
        return EXIT_BAD_INPUT;
    return complain("%s '%s'; see '%s %s%s--help'", fault, subject, call->program->name,
                    call->command ? call->command->name : "", call->command ? " " : "");
}

/* Flags are never abbreviated, so that a new one cannot break a script. */
static const struct flag *find_flag(const struct command *command, const char *name, size_t length)
{
    for (int table = 0; table < MOST_FLAG_TABLES && command->flags[table]; table++)
        for (const struct flag *flag = command->flags[table]; flag->name; flag++)
            if (length > 0 && strncmp(flag->name, name, length) == 0 && flag->name[length] == '\0')
                return flag;
    return NULL;
}

/* Takes the flag at `*next`, and its value, from arguments that end in NULL. */
static int take_flag(struct call *call, char ***next)
{
    const char *argument = *(*next)++, *name = argument + 2;
    size_t length = strcspn(name, "=");
    const struct flag *flag = argument[1] == '-' ? find_flag(call->command, name, length) : NULL;
    if (!flag)
        return misuse(call, "unknown option", argument);
    const char *value = name[length] ? name + length + 1 : NULL;
    if (!flag->value && value)
        return misuse(call, "no value is allowed in", argument);
    /* A forgotten value must not swallow the flag after it. */
    if (flag->value && !value && **next && strncmp(**next, "--", 2) != 0)
        value = *(*next)++;
    if (flag->value && !value)
        return misuse(call, "a value must follow", argument);
    call->settings[call->setting_count++] = (struct setting){flag, value ? value : ""};
    return 0;
}

static int understand(struct call *call, char **next)
{
    const char *const *wanted = call->command->operands;
    int operands = 0, code = 0;
    bool takes_flags = true;
    while (*next && !code) {
        if (takes_flags && strcmp(*next, "--") == 0) {
            takes_flags = false;
            next++;
        } else if (takes_flags && (*next)[0] == '-' && (*next)[1]) {
            code = take_flag(call, &next);
        } else if (operands < MOST_OPERANDS && wanted[operands]) {
            call->operands[operands++] = *next++;
        } else {
            code = misuse(call, "unexpected argument", *next);
        }
    }
    if (!code && operands < MOST_OPERANDS && wanted[operands])
        return misuse(call, "missing the argument", wanted[operands]);
    return code;
}

static int run_command(struct call *call, int count, char **arguments)
{
    for (char **next = arguments; *next && strcmp(*next, "--") != 0; next++) {
        if (asks_for_help(*next))
            return help(call->program, call->command);
        if (strcmp(*next, "--version") == 0)
            return version(call->program);
    }
    call->settings = calloc((size_t)count, sizeof *call->settings);
    if (!call->settings)
        return complain("out of memory");
    int code = understand(call, arguments);
    if (!code)
        code = call->command->run(call);
    free(call->settings);
    return code;
}

static const struct command *find_command(const struct command_set *program, const char *name)
{
    const struct command *const *command = program->commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

static int dispatch(struct call *call, int count, char **arguments)
{
    const struct command_set *program = call->program;
    if (count < 2)
        return misuse(call, "missing the argument", "COMMAND");
    const char *word = arguments[1];
    if (asks_for_help(word) || strcmp(word, "help") == 0)
        return help(program, count > 2 ? find_command(program, arguments[2]) : NULL);
    if (strcmp(word, "--version") == 0)
        return version(program);
    call->command = find_command(program, word);
    if (!call->command)
        return misuse(call, word[0] == '-' ? "a command must come before" : "unknown command",
                      word);
    return run_command(call, count, arguments + 2);
}

int run_program(const struct command_set *program, int count, char **arguments)
{
    /* Numbers are printed with printf, and a linked library may have taken the user's locale. */
    setlocale(LC_ALL, "C");
    struct call call = {.program = program, .started = clock_seconds()};
    return finish_output(dispatch(&call, count, arguments));
}
