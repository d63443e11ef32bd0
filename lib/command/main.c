#include "program.h"

static const struct command *const commands[] = {
    &cut_command, &machine_command, &solve_command, &info_command, &check_command, NULL,
};

static const struct command_set megalo = {
    .name = "megalo", .commands = commands, .solve = megalo_solve};

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <stdlib.h>
#include <windows.h>

static char *to_utf8(const wchar_t *wide)
{
    int size = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
    char *text = size > 0 ? malloc((size_t)size) : NULL;
    if (text)
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, size, NULL, NULL);
    return text;
}

/* The arguments of main would have lost whatever the system's code page lacks. */
int wmain(int count, wchar_t **wide);
int wmain(int count, wchar_t **wide)
{
    char **arguments = calloc((size_t)count + 1, sizeof *arguments);
    int made = 0;
    while (arguments && made < count && (arguments[made] = to_utf8(wide[made])) != NULL)
        made++;
    UINT code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    int code = made == count ? run_program(&megalo, count, arguments) : complain("out of memory");
    SetConsoleOutputCP(code_page);
    while (made > 0)
        free(arguments[--made]);
    free(arguments);
    return code;
}
#else
int main(int count, char **arguments)
{
    return run_program(&megalo, count, arguments);
}
#endif
