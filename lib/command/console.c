#if !defined(_WIN32) && !defined(_DEFAULT_SOURCE)
#define _DEFAULT_SOURCE
#endif
#include "console.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>
#endif

int complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* What was printed before stays before, where both streams go to one place. */
    fflush(stdout);
    fputs("megalo: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return EXIT_BAD_INPUT;
}

int finish_output(int code)
{
    if (fflush(stdout) != 0)
        return complain("cannot write the standard output: %s", strerror(errno));
    return ferror(stdout) ? complain("cannot write the standard output") : code;
}

static megalo_cancel *volatile watched;

/* Returns false if it is time to end the process. Tools such as timeout send each signal twice,
 * so a second one at once does not count. */
static bool note_interrupt(void)
{
    static volatile double first;
    if (first == 0)
        first = clock_seconds();
    megalo_cancel_request(watched);
    return clock_seconds() < first + 1;
}

#ifdef _WIN32
double clock_seconds(void)
{
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}

int terminal_width(void)
{
    CONSOLE_SCREEN_BUFFER_INFO screen;
    if (!GetConsoleScreenBufferInfo(GetStdHandle(STD_ERROR_HANDLE), &screen))
        return 0;
    return screen.srWindow.Right - screen.srWindow.Left + 1;
}

static BOOL WINAPI on_interrupt(DWORD event)
{
    return (event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT) && note_interrupt();
}

static void catch_interrupts(void)
{
    SetConsoleCtrlHandler(on_interrupt, TRUE);
}
#else
double clock_seconds(void)
{
    struct timespec now = {0, 0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int terminal_width(void)
{
    const char *kind = getenv("TERM");
    if (!isatty(STDERR_FILENO) || (kind && strcmp(kind, "dumb") == 0))
        return 0;
    struct winsize size = {0};
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static void on_interrupt(int number)
{
    if (note_interrupt())
        return;
    signal(number, SIG_DFL);
    raise(number);
}

static void catch_interrupts(void)
{
    struct sigaction action = {0};
    action.sa_handler = on_interrupt;
    action.sa_flags = SA_RESTART;
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}
#endif

void watch_interrupts(megalo_cancel *cancel)
{
    /* The handler stays to the end, so that a late Ctrl-C cannot cut the result short. */
    watched = cancel;
    if (cancel)
        catch_interrupts();
}
