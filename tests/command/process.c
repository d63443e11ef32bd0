#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "process.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_ARGUMENTS = 64, MOST_SECONDS = 100 };

static void become_command(const char *line, struct streams streams)
{
    char words[2048], *arguments[MOST_ARGUMENTS + 1] = {getenv("MEGALO_COMMAND")};
    snprintf(words, sizeof words, "%s", line);
    for (int i = 1; i < MOST_ARGUMENTS; i++)
        arguments[i] = strtok(i == 1 ? words : NULL, " ");
    dup2(streams.in ? streams.in : open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(streams.out ? streams.out : open("stdout", O_WRONLY), STDOUT_FILENO);
    dup2(streams.err ? streams.err : open("stderr", O_WRONLY), STDERR_FILENO);
    /* So that a failed test leaves nothing running. */
    alarm(MOST_SECONDS);
    if (arguments[0])
        execv(arguments[0], arguments);
    _exit(127);
}

pid_t start_command(const char *line, struct streams streams)
{
    put_file("stdout", "");
    put_file("stderr", "");
    pid_t process = fork();
    if (process == 0)
        become_command(line, streams);
    assert_true(process > 0);
    return process;
}

const struct outcome *finish_command(pid_t process)
{
    static struct outcome outcome;
    int status = 0;
    assert_int_equal(waitpid(process, &status, 0), process);
    outcome.code = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
    outcome.out = get_file("stdout");
    outcome.err = get_file("stderr");
    /* A sanitizer exits with 1, which is also one of the command's own codes. */
    if (strstr(outcome.err.text, "Sanitizer") || strstr(outcome.err.text, "runtime error"))
        fail_msg("%s", outcome.err.text);
    return &outcome;
}

const struct outcome *run_command(const char *line, int code)
{
    const struct outcome *outcome = finish_command(start_command(line, (struct streams){0}));
    if (outcome->code != code)
        fail_msg("'%s' gave %d, not %d:\n%s%s", line, outcome->code, code, outcome->out.text,
                 outcome->err.text);
    return outcome;
}
