/* The limits that a default must respect, from a mock of /proc and /sys in the current folder. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "support/testing.h"

#include "base/cgroup.h"
#include "fixture.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#define TOP "sys/fs/cgroup/"

struct file {
    const char *path, *text;
};

static void make_file(struct file file)
{
    char folder[256];
    for (const char *end = strchr(file.path, '/'); end; end = strchr(end + 1, '/')) {
        snprintf(folder, sizeof folder, "%.*s", (int)(end - file.path), file.path);
        mkdir(folder, 0700);
    }
    put_file(file.path, file.text);
}

/* With each folder that this leaves empty. */
static void remove_file(struct file file)
{
    char path[256];
    snprintf(path, sizeof path, "%s", file.path);
    while (remove(path) == 0 && strchr(path, '/'))
        *strrchr(path, '/') = '\0';
}

/* `files` end with an empty one. */
static void expect(const char *groups, const struct file *files, double bytes, double processors)
{
    const struct file membership = {"proc/self/cgroup", groups};
    make_file(membership);
    for (const struct file *file = files; file->path; file++)
        make_file(*file);
    struct cgroup_limits limits = mlo_cgroup_limits(".");
    remove_file(membership);
    for (const struct file *file = files; file->path; file++)
        remove_file(*file);
    assert_true(limits.bytes == bytes);
    assert_true(limits.processors == processors);
}

static void the_tightest_group_above_counts(void **state)
{
    (void)state;
    const struct file files[] = {{TOP "a/b/memory.max", "max\n"},
                                 {TOP "a/b/cpu.max", "150000 100000\n"},
                                 {TOP "a/memory.max", "536870912\n"},
                                 {TOP "a/cpu.max", "max 100000\n"},
                                 {TOP "other/memory.max", "4096\n"},
                                 {TOP "memory.max", "1073741824\n"},
                                 {0}};
    expect("0::/a/b\n", files, 536870912, 1.5);
    expect("0::/\n", files, 1073741824, INFINITY);
}

/* A container sees its own group at the top, and the host's name for it. */
static void the_first_version_counts_too(void **state)
{
    (void)state;
    const struct file files[] = {{TOP "memory/memory.limit_in_bytes", "268435456\n"},
                                 {TOP "cpu/cpu.cfs_quota_us", "200000\n"},
                                 {TOP "cpu/cpu.cfs_period_us", "100000\n"},
                                 {0}};
    expect("5:pids:/\n4:memory:/docker/1f\n3:cpu,cpuacct:/docker/1f\n0::/", files, 268435456, 2);
}

static void the_mark_at_which_a_group_is_slowed_counts(void **state)
{
    (void)state;
    const struct file files[] = {
        {TOP "a/memory.max", "max\n"}, {TOP "a/memory.high", "8192\n"}, {0}};
    expect("0::/a\n", files, 8192, INFINITY);
}

static void controllers_come_in_any_order(void **state)
{
    (void)state;
    const struct file linked[] = {
        {TOP "cpu/cpu.cfs_quota_us", "300000\n"}, {TOP "cpu/cpu.cfs_period_us", "100000\n"}, {0}};
    expect("3:cpuacct,cpu:/\n", linked, INFINITY, 3);
    expect("3:cpuset:/\n2:cpuacct:/\n", linked, INFINITY, INFINITY);
    const struct file joined[] = {{TOP "cpuacct,cpu/a/cpu.cfs_quota_us", "50000\n"},
                                  {TOP "cpuacct,cpu/a/cpu.cfs_period_us", "100000\n"},
                                  {0}};
    expect("3:cpuacct,cpu:/a\n", joined, INFINITY, 0.5);
}

static void what_is_missing_or_damaged_is_no_limit(void **state)
{
    (void)state;
    const struct file files[] = {{TOP "memory.max", "lots"},
                                 {TOP "cpu.max", "5000"},
                                 {TOP "cpu/cpu.cfs_quota_us", "-1\n"},
                                 {TOP "cpu/cpu.cfs_period_us", "100000\n"},
                                 {0}};
    expect("0::/\n1:cpu:/\n\n:::\nnonsense", files, INFINITY, INFINITY);
    assert_true(mlo_cgroup_limits("nowhere").bytes == INFINITY);
}

static void the_default_memory_limit_leaves_room(void **state)
{
    (void)state;
    megalo_options *options = megalo_options_new(NULL);
    double limit = megalo_options_number(options, "memory_limit");
    assert_true(limit <= 0.75 * (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE));
    assert_true(limit > 0 && limit <= 0.75 * mlo_cgroup_limits("").bytes);
    megalo_options_free(options);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tightest_group_above_counts),
        cmocka_unit_test(the_first_version_counts_too),
        cmocka_unit_test(the_mark_at_which_a_group_is_slowed_counts),
        cmocka_unit_test(controllers_come_in_any_order),
        cmocka_unit_test(what_is_missing_or_damaged_is_no_limit),
        cmocka_unit_test(the_default_memory_limit_leaves_room),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
