#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "fault.h"

#include "base/compiler.h"
#include "support/ledger.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define TIME_LIMIT 1e5
#define AMPLE_MEMORY 0x1p30

enum { LARGEST_TRANSFER = 700 }; /* So that a file takes several reads or writes. */

static const struct {
    megalo_error error;
    megalo_stop stop;
    bool must_fail; /* It cannot be worked round. */
    bool is_thinned;
} outcomes[] = {
    [FAULT_ALLOCATION] = {.error = MEGALO_ERROR_MEMORY},
    [FAULT_EXHAUSTION] = {.error = MEGALO_ERROR_MEMORY, .is_thinned = true},
    [FAULT_THREAD] = {.error = MEGALO_ERROR_SYSTEM},
    [FAULT_FILE] = {.error = MEGALO_ERROR_IO},
    [FAULT_CALLBACK] = {.error = MEGALO_ERROR_CALLBACK, .must_fail = true, .is_thinned = true},
    [FAULT_COST] = {.error = MEGALO_ERROR_COST, .must_fail = true, .is_thinned = true},
    [FAULT_CANCEL] = {.stop = MEGALO_STOP_CANCELLED, .is_thinned = true},
    [FAULT_PROGRESS] = {.stop = MEGALO_STOP_CANCELLED, .is_thinned = true},
    [FAULT_DEADLINE] = {.stop = MEGALO_STOP_TIME, .is_thinned = true},
    [FAULT_MEMORY_LIMIT] = {.stop = MEGALO_STOP_MEMORY, .is_thinned = true},
};

/* The plain fields change only while the library is not running. */
static struct {
    enum fault fault, armed;
    int64_t place; /* The chance at which it strikes, from 1. */
    struct shared chances;
    struct shared skipped_seconds;
    megalo_cancel *cancel;
    bool noticed;
} trial;

static bool strikes(enum fault fault)
{
    if (fault != trial.armed)
        return false;
    int64_t chance = shared_add(&trial.chances, 1) + 1;
    return fault == FAULT_EXHAUSTION ? chance >= trial.place : chance == trial.place;
}

static bool has_struck(void)
{
    return trial.armed == FAULT_MEMORY_LIMIT ||
           (trial.armed != FAULT_NONE && shared_get(&trial.chances) >= trial.place);
}

static bool fails_with(enum fault fault, int code)
{
    if (!strikes(fault))
        return false;
    errno = code;
    return true;
}

static bool transfer_fails(void)
{
    return fails_with(FAULT_FILE, EIO) || fails_with(FAULT_INTERRUPT, EINTR);
}

/* NOLINTBEGIN: the linker chooses these names. */
#define WRAP(type, name, parameters)                                                               \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters

WRAP(int, pthread_create,
     (pthread_t * thread, const pthread_attr_t *attributes, void *(*body)(void *), void *context))
{
    return strikes(FAULT_THREAD) ? EAGAIN
                                 : __real_pthread_create(thread, attributes, body, context);
}

WRAP(int, pthread_mutex_init, (pthread_mutex_t * lock, const pthread_mutexattr_t *attributes))
{
    return strikes(FAULT_THREAD) ? EAGAIN : __real_pthread_mutex_init(lock, attributes);
}

WRAP(int, pthread_cond_init, (pthread_cond_t * condition, const pthread_condattr_t *attributes))
{
    return strikes(FAULT_THREAD) ? EAGAIN : __real_pthread_cond_init(condition, attributes);
}

WRAP(ssize_t, read, (int file, void *bytes, size_t size))
{
    return transfer_fails() ? -1 : __real_read(file, bytes, MIN(size, LARGEST_TRANSFER));
}

WRAP(ssize_t, write, (int file, const void *bytes, size_t size))
{
    return transfer_fails() ? -1 : __real_write(file, bytes, MIN(size, LARGEST_TRANSFER));
}

/* A real one would make the test wait for the disk thousands of times. */
WRAP(int, fsync, (int file))
{
    return file < 0 || fails_with(FAULT_FILE, ENOSPC) ? -1 : 0;
}

WRAP(int, close, (int file))
{
    return __real_close(file) != 0 || fails_with(FAULT_FILE, EDQUOT) ? -1 : 0;
}

WRAP(int, rename, (const char *from, const char *to))
{
    return fails_with(FAULT_FILE, EBUSY) ? -1 : __real_rename(from, to);
}

/* Every poll reads the clock first. */
WRAP(int, clock_gettime, (clockid_t clock, struct timespec *now))
{
    if (strikes(FAULT_CANCEL))
        megalo_cancel_request(trial.cancel);
    if (strikes(FAULT_DEADLINE))
        shared_add(&trial.skipped_seconds, 2 * (int64_t)TIME_LIMIT);
    if (trial.armed == FAULT_PROGRESS)
        shared_add(&trial.skipped_seconds, 1);
    int status = __real_clock_gettime(clock, now);
    now->tv_sec += shared_get(&trial.skipped_seconds);
    return status;
}
/* NOLINTEND */

static bool refuses_allocation(void)
{
    return strikes(FAULT_ALLOCATION) || strikes(FAULT_EXHAUSTION);
}

static int report(void *user, const megalo_solution *so_far)
{
    (void)user;
    return strikes(FAULT_PROGRESS) || !so_far;
}

int expose_callback(struct sample_callback callback, double *cost)
{
    (void)callback;
    if (cost && strikes(FAULT_COST))
        *cost = NAN;
    return strikes(FAULT_CALLBACK);
}

void expose_options(megalo_options *options)
{
    assert_ok(megalo_options_set_cancel(options, trial.cancel));
    assert_ok(megalo_options_set_progress(options, report, NULL));
    assert_ok(megalo_options_set_number(options, "time_limit",
                                        trial.armed == FAULT_DEADLINE ? TIME_LIMIT : INFINITY));
    assert_ok(megalo_options_set_number(
        options, "memory_limit",
        trial.armed == FAULT_MEMORY_LIMIT ? 512 * (double)trial.place : AMPLE_MEMORY));
}

static void notice(const char *message)
{
    if (!message[0])
        fail_msg("fault %d at place %d left no message", trial.fault, (int)trial.place);
    trial.noticed = true;
    trial.armed = FAULT_NONE;
}

bool must_repeat(megalo_error error, const char *message)
{
    bool expected = error ? has_struck() && error == outcomes[trial.armed].error
                          : !(has_struck() && outcomes[trial.armed].must_fail);
    if (!expected)
        fail_msg("fault %d at place %d gave the error \"%s\"%s: %s", trial.fault, (int)trial.place,
                 megalo_error_name(error), trial.noticed ? " once it was gone" : "", message);
    if (error)
        notice(message);
    return error != MEGALO_OK;
}

bool was_stopped(megalo_stop stop, const char *message, megalo_options *options)
{
    if (stop == MEGALO_STOP_FINISHED || stop == MEGALO_STOP_WORK)
        return false;
    if (!has_struck() || stop != outcomes[trial.armed].stop)
        fail_msg("fault %d at place %d gave the stop \"%s\": %s", trial.fault, (int)trial.place,
                 megalo_stop_name(stop), message);
    notice(message);
    megalo_cancel_reset(trial.cancel);
    expose_options(options);
    return true;
}

bool is_clean_run(void)
{
    return trial.fault == FAULT_NONE;
}

bool may_differ(void)
{
    return !trial.noticed && has_struck();
}

bool is_thorough(void)
{
    return getenv("MEGALO_THOROUGH") != NULL;
}

/* A leaked descriptor shows as a change in the lowest one that is free. */
static int free_descriptor(void)
{
    int descriptor = dup(STDERR_FILENO);
    close(descriptor);
    return descriptor;
}

/* Returns whether there may be later places. */
static bool run(enum fault fault, int64_t place, scenario_fn scenario, void *context)
{
    trial.armed = FAULT_NONE;
    int descriptor = free_descriptor();
    struct ledger ledger = {.refuses = refuses_allocation};
    megalo_allocator *allocator = ledger_allocator(&ledger);
    memset(&trial, 0, sizeof trial);
    trial.cancel = megalo_cancel_new(NULL);
    trial.place = place;
    trial.fault = trial.armed = fault;
    scenario(allocator, context);
    trial.armed = FAULT_NONE;
    megalo_cancel_free(trial.cancel);
    megalo_allocator_free(allocator);
    if (shared_get(&ledger.bytes) != 0 || free_descriptor() != descriptor)
        fail_msg("fault %d at place %d leaks", fault, (int)place);
    return fault == FAULT_MEMORY_LIMIT ? trial.noticed || 512 * place < shared_get(&ledger.peak)
                                       : shared_get(&trial.chances) >= place;
}

int sweep(enum fault fault, scenario_fn scenario, void *context)
{
    int64_t dense = !outcomes[fault].is_thinned ? INT64_MAX : is_thorough() ? 1000 : 3;
    int noticed = 0;
    run(FAULT_NONE, 0, scenario, context);
    for (int64_t place = 1; run(fault, place, scenario, context); place += 1 + place / dense)
        noticed += trial.noticed;
    return noticed;
}
