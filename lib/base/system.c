#if defined(__linux__) && !defined(_GNU_SOURCE)
#define _GNU_SOURCE /* NOLINT: the C library's own switch for sched_getaffinity and madvise. */
#endif

#include "base/system.h"

#include "base/cgroup.h"
#include "base/compiler.h"

#include <math.h>
#include <stdint.h>

/* Where the system will not tell: 2 GB, which any machine that runs this is likely to have. */
static const double assumed_memory = 0x1p31;

#if defined(_WIN32)
#include <windows.h>

double mlo_now(void)
{
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}

int mlo_machine_processor_count(void)
{
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return MAX((int)system.dwNumberOfProcessors, 1);
}

double mlo_memory_available(void)
{
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    if (!GlobalMemoryStatusEx(&status))
        return assumed_memory;
    return (double)MIN(status.ullTotalPhys, status.ullTotalVirtual);
}

#else
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

double mlo_now(void)
{
    struct timespec now = {0, 0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int mlo_machine_processor_count(void)
{
    double count = (double)sysconf(_SC_NPROCESSORS_ONLN);
#if defined(__linux__)
    count = fmin(count, ceil(mlo_cgroup_limits("").processors));
#endif
    return (int)fmax(count, 1);
}

double mlo_memory_available(void)
{
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (bytes <= 0)
        bytes = assumed_memory;
    static const int kinds[] = {RLIMIT_AS, RLIMIT_DATA};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        struct rlimit limit;
        if (getrlimit(kinds[k], &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
            bytes = fmin(bytes, (double)limit.rlim_cur);
    }
#if defined(__linux__)
    bytes = fmin(bytes, mlo_cgroup_limits("").bytes);
#endif
    return fmin(bytes, (double)PTRDIFF_MAX);
}
#endif

int mlo_processor_count(void)
{
    int count = mlo_machine_processor_count();
#if defined(__linux__)
    cpu_set_t set;
    if (sched_getaffinity(0, sizeof set, &set) == 0)
        count = MIN(count, CPU_COUNT(&set));
#endif
    return count;
}

#if defined(__linux__)
/* Advice on the whole pages inside a block. */
static void advise(void *block, size_t size, size_t page, int advice)
{
    size_t skipped = (page - (uintptr_t)block % page) % page;
    if (size >= skipped + page)
        (void)madvise((char *)block + skipped, (size - skipped) / page * page, advice);
}
#endif

void mlo_prefer_huge_pages(void *block, size_t size)
{
#if defined(__linux__)
    enum { HUGE_PAGE = 2 << 20 }; /* On x86-64, and on ARM with small pages of 4 kB. */
    advise(block, size, HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)block;
    (void)size;
#endif
}

void mlo_discard_pages(void *block, size_t size)
{
#if defined(__linux__)
    advise(block, size, (size_t)sysconf(_SC_PAGESIZE), MADV_DONTNEED);
#else
    (void)block;
    (void)size;
#endif
}
