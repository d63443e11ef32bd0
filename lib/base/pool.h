/* Threads that one solve owns. */
#ifndef MLO_BASE_POOL_H
#define MLO_BASE_POOL_H

#include "base/memory.h"

struct pool;

/* `worker` is 0 on the calling thread. */
typedef void (*task_fn)(void *context, int worker);

/* Starts `workers` - 1 threads. Gives MEGALO_ERROR_MEMORY or MEGALO_ERROR_SYSTEM on failure. */
megalo_error mlo_pool_start(struct memory *memory, int workers, struct pool **started);

/* Runs the task once on each of the first `workers` workers, and returns when all are done. */
void mlo_pool_run(struct pool *pool, int workers, task_fn task, void *context);

/* Joins the threads. Accepts NULL. */
void mlo_pool_stop(struct pool *pool);

#endif
