#include "base/cgroup.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Holds any path on Linux, and each of these files is a few short lines. */
enum { TEXT_SIZE = 4096 };

/* Leaves "" if the file cannot be read. */
static void read_text(const char *folder, const char *name, char text[TEXT_SIZE])
{
    char path[2 * TEXT_SIZE];
    text[0] = '\0';
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return;
    FILE *file = fopen(path, "r");
    if (!file)
        return;
    text[fread(text, 1, TEXT_SIZE - 1, file)] = '\0';
    (void)fclose(file);
}

/* The number in the first or second field of a file. "max", -1 and no file all mean no limit. */
static double read_limit(const char *folder, const char *name, bool second)
{
    char text[TEXT_SIZE];
    read_text(folder, name, text);
    const char *field = text + (second ? strcspn(text, " ") : 0);
    field += *field == ' ';
    double value;
    return mlo_number_parse(field, strlen(field), &value) && value > 0 ? value : INFINITY;
}

/* A missing period makes the share NaN or zero. */
static void limit_processors(struct cgroup_limits *limits, double quota, double period)
{
    if (quota / period > 0)
        limits->processors = fmin(limits->processors, quota / period);
}

/* A group is also bound by every group above it. */
static void read_groups(const char *root, const char *mount, const char *group,
                        struct cgroup_limits *limits)
{
    char folder[TEXT_SIZE];
    int length = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s%s%s", root, *mount ? "/" : "",
                          mount, group);
    if (length < 0 || length >= (int)sizeof folder)
        return;
    const char *top = folder + length - strlen(group);
    for (;;) {
        limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.max", false));
        /* Past this one the group is not killed, but slowed to a crawl. */
        limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.high", false));
        limits->bytes = fmin(limits->bytes, read_limit(folder, "memory.limit_in_bytes", false));
        limit_processors(limits, read_limit(folder, "cpu.max", false),
                         read_limit(folder, "cpu.max", true));
        limit_processors(limits, read_limit(folder, "cpu.cfs_quota_us", false),
                         read_limit(folder, "cpu.cfs_period_us", false));
        char *slash = strrchr(folder, '/');
        if (!slash || slash < top)
            return;
        *slash = '\0';
    }
}

/* Whether a list such as "cpuacct,cpu" holds a name. */
static bool lists_controller(const char *list, const char *name)
{
    for (;; list++) {
        size_t length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
        list += length;
        if (*list == '\0')
            return false;
    }
}

/* A line is "number:controllers:group". Version 2 lists no controllers. Version 1 is mounted under
 * its list, in either order, and usually has a link to that for each controller. */
static void read_line(const char *root, char *line, struct cgroup_limits *limits)
{
    char *controllers = strchr(line, ':');
    char *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group)
        return;
    *group++ = '\0';
    if (*controllers == '\0')
        read_groups(root, "", group, limits);
    bool has_memory = lists_controller(controllers, "memory");
    bool has_cpu = lists_controller(controllers, "cpu");
    if (has_memory)
        read_groups(root, "memory", group, limits);
    if (has_cpu)
        read_groups(root, "cpu", group, limits);
    if ((has_memory || has_cpu) && strchr(controllers, ','))
        read_groups(root, controllers, group, limits);
    if (has_cpu && lists_controller(controllers, "cpuacct"))
        read_groups(root, "cpu,cpuacct", group, limits);
}

struct cgroup_limits mlo_cgroup_limits(const char *root)
{
    struct cgroup_limits limits = {INFINITY, INFINITY};
    char text[TEXT_SIZE];
    read_text(root, "proc/self/cgroup", text);
    for (char *line = text; *line;) {
        char *end = line + strcspn(line, "\n");
        char *next = *end ? end + 1 : end;
        *end = '\0';
        read_line(root, line, &limits);
        line = next;
    }
    return limits;
}
