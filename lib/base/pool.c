#include "base/pool.h"

#include "base/system.h"
#include "base/thread.h"

/* Tasks often follow each other closely, and waking a sleeping thread takes about this long. */
#define SPIN_SECONDS 3e-5

struct member {
    struct pool *pool;
    thread_id thread;
    int worker;
    struct shared busy; /* Raised by the caller to hand over a task, lowered when it is done. */
};

struct pool {
    struct memory *memory;
    struct monitor monitor;
    task_fn task; /* NULL tells the members to end. */
    void *context;
    int member_count;
    struct member *members;
};

static void await(struct pool *pool, const struct shared *flag, int64_t value)
{
    double until = mlo_now() + SPIN_SECONDS;
    while (mlo_now() < until)
        if (shared_get(flag) == value)
            return;
    monitor_enter(&pool->monitor);
    while (shared_get(flag) != value)
        monitor_wait(&pool->monitor);
    monitor_leave(&pool->monitor);
}

static void announce(struct pool *pool, struct member *members, int count, int64_t busy)
{
    monitor_enter(&pool->monitor);
    for (int m = 0; m < count; m++)
        shared_set(&members[m].busy, busy);
    monitor_wake_all(&pool->monitor);
    monitor_leave(&pool->monitor);
}

static THREAD_RESULT serve(void *argument)
{
    struct member *member = argument;
    struct pool *pool = member->pool;
    for (;;) {
        await(pool, &member->busy, 1);
        if (!pool->task)
            return 0;
        pool->task(pool->context, member->worker);
        announce(pool, member, 1, 0);
    }
}

megalo_error mlo_pool_start(struct memory *memory, int workers, struct pool **started)
{
    *started = NULL;
    struct pool *pool = mlo_alloc(memory, 1, sizeof *pool);
    struct member *members = mlo_alloc(memory, (size_t)workers - 1, sizeof *members);
    if (!pool || !members || !monitor_init(&pool->monitor)) {
        megalo_error error = pool && members ? MEGALO_ERROR_SYSTEM : MEGALO_ERROR_MEMORY;
        mlo_free(memory, members);
        mlo_free(memory, pool);
        return error;
    }
    pool->memory = memory;
    pool->members = members;
    for (int m = 0; m < workers - 1; m++) {
        members[m].pool = pool;
        members[m].worker = m + 1;
        if (!thread_start(&members[m].thread, serve, &members[m])) {
            mlo_pool_stop(pool);
            return MEGALO_ERROR_SYSTEM;
        }
        pool->member_count++;
    }
    *started = pool;
    return MEGALO_OK;
}

void mlo_pool_run(struct pool *pool, int workers, task_fn task, void *context)
{
    pool->task = task;
    pool->context = context;
    announce(pool, pool->members, workers - 1, 1);
    task(context, 0);
    for (int m = 0; m < workers - 1; m++)
        await(pool, &pool->members[m].busy, 0);
}

void mlo_pool_stop(struct pool *pool)
{
    if (!pool)
        return;
    pool->task = NULL;
    announce(pool, pool->members, pool->member_count, 1);
    for (int m = 0; m < pool->member_count; m++)
        thread_join(pool->members[m].thread);
    monitor_destroy(&pool->monitor);
    mlo_free(pool->memory, pool->members);
    mlo_free(pool->memory, pool);
}
