/* Threads and a monitor (a lock with a condition), over Windows or POSIX. For pool.c. */
#ifndef MLO_BASE_THREAD_H
#define MLO_BASE_THREAD_H

#include <stdbool.h>

#if defined(_WIN32)
#include <process.h>
#include <windows.h>

typedef HANDLE thread_id;
#define THREAD_RESULT unsigned __stdcall

struct monitor {
    SRWLOCK lock;
    CONDITION_VARIABLE changed;
};

static inline bool thread_start(thread_id *thread, unsigned(__stdcall *body)(void *), void *context)
{
    *thread = (HANDLE)_beginthreadex(NULL, 0, body, context, 0, NULL);
    return *thread != NULL;
}

static inline void thread_join(thread_id thread)
{
    WaitForSingleObject(thread, INFINITE);
    CloseHandle(thread);
}

static inline bool monitor_init(struct monitor *monitor)
{
    InitializeSRWLock(&monitor->lock);
    InitializeConditionVariable(&monitor->changed);
    return true;
}

#define monitor_destroy(monitor) ((void)(monitor))
#define monitor_enter(monitor) AcquireSRWLockExclusive(&(monitor)->lock)
#define monitor_leave(monitor) ReleaseSRWLockExclusive(&(monitor)->lock)
#define monitor_wait(monitor)                                                                      \
    SleepConditionVariableSRW(&(monitor)->changed, &(monitor)->lock, INFINITE, 0)
#define monitor_wake_all(monitor) WakeAllConditionVariable(&(monitor)->changed)

#else
#include <pthread.h>

typedef pthread_t thread_id;
#define THREAD_RESULT void *

struct monitor {
    pthread_mutex_t lock;
    pthread_cond_t changed;
};

static inline bool thread_start(thread_id *thread, void *(*body)(void *), void *context)
{
    return pthread_create(thread, NULL, body, context) == 0;
}

static inline void thread_join(thread_id thread)
{
    (void)pthread_join(thread, NULL);
}

static inline bool monitor_init(struct monitor *monitor)
{
    if (pthread_mutex_init(&monitor->lock, NULL) != 0)
        return false;
    if (pthread_cond_init(&monitor->changed, NULL) == 0)
        return true;
    (void)pthread_mutex_destroy(&monitor->lock);
    return false;
}

static inline void monitor_destroy(struct monitor *monitor)
{
    (void)pthread_cond_destroy(&monitor->changed);
    (void)pthread_mutex_destroy(&monitor->lock);
}

#define monitor_enter(monitor) ((void)pthread_mutex_lock(&(monitor)->lock))
#define monitor_leave(monitor) ((void)pthread_mutex_unlock(&(monitor)->lock))
#define monitor_wait(monitor) ((void)pthread_cond_wait(&(monitor)->changed, &(monitor)->lock))
#define monitor_wake_all(monitor) ((void)pthread_cond_broadcast(&(monitor)->changed))
#endif

#endif
