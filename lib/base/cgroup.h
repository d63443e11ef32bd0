/* The limits that Linux control groups, version 1 or 2, put on this process. */
#ifndef MLO_BASE_CGROUP_H
#define MLO_BASE_CGROUP_H

struct cgroup_limits {
    double bytes, processors; /* Infinite where there is none. */
};

/* `root` goes before /proc and /sys; it is "" outside tests. */
struct cgroup_limits mlo_cgroup_limits(const char *root);

#endif
