/* The entry points for libFuzzer. Its own limits are in wall time, which says little on a busy
 * machine, so these are in processor time. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "fuzz.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/time.h>
#include <time.h>

enum { SECONDS_FOR_AN_INPUT = 20 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t capacity);

static void on_hang(int number)
{
    (void)number;
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *seconds = getenv("MEGALO_FUZZ_SECONDS");
    if (seconds && clock() / CLOCKS_PER_SEC >= strtol(seconds, NULL, 10))
        raise(SIGINT);
    signal(SIGVTALRM, on_hang);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {SECONDS_FOR_AN_INPUT, 0}}, NULL);
    fuzz_run(data, size);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {0, 0}}, NULL);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t capacity, unsigned seed)
{
    struct random random = {seed};
    if (size > 0 && is_text(data, size) && random_below(&random, 3) > 0)
        return mutate(&random, data, size, capacity);
    return LLVMFuzzerMutate(data, size, capacity);
}
