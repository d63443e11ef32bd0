/* What the machine has: a clock, processors and memory. */
#ifndef MLO_BASE_SYSTEM_H
#define MLO_BASE_SYSTEM_H

#include <stddef.h>

/* Seconds on a clock that never goes back. */
double mlo_now(void);

/* Processors that this process may use, within its affinity and its cgroup's quota. */
int mlo_processor_count(void);

/* The same whatever the affinity: what processes on this machine have between them. */
int mlo_machine_processor_count(void);

/* Bytes that this process may use, within the machine, its cgroup and its address-space limit. */
double mlo_memory_available(void);

/* A hint that a large block is worth huge pages, which spare most of its page faults. */
void mlo_prefer_huge_pages(void *block, size_t size);

/* A hint that a block's contents are not needed, so that the system can take its pages back. */
void mlo_discard_pages(void *block, size_t size);

#endif
