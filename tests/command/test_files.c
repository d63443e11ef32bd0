/* The command's inputs and outputs: the problem file, standard input, and the check of outputs. */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif
#include "process.h"
#include "samples.h"

#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

static int set_up(void **state)
{
    if (enter_scratch_folder(state))
        return 1;
    put_file("path.sop", SAMPLE_SOP);
    put_file("racks.json", SAMPLE_PROBLEM_FILE);
    return 0;
}

static void a_problem_file_is_solved_described_and_checked(void **state)
{
    (void)state;
    const struct outcome *outcome = run_command("solve racks.json --json --tour racks.tour", 0);
    assert_mentions(outcome->out.text, "{\"status\": \"optimal\", \"cost\": 22, ");
    assert_mentions(outcome->out.text, "\"nodes\": [0, 2, 1, 3], \"start\": 0, \"order\": [0, 1], "
                                       "\"entries\": [2, 3], \"exits\": [1, 3]}\n");
    put_file("result.json", outcome->out.text);
    assert_mentions(run_command("check racks.json result.json", 0)->out.text, "cost is 22\n");
    assert_mentions(run_command("check racks.json racks.tour", 0)->out.text, "cost is 22\n");
    assert_mentions(run_command("info racks.json", 0)->out.text,
                    "Points         4\nMegalopolises  2\nPairs          0\nLoads          1\n"
                    "Terms          2\n");
    assert_mentions(run_command("info racks.json --json", 0)->out.text,
                    "\"loads\": 1, \"terms\": 2");

    put_file("shut.json", "{\"points\": 2, \"start\": 0, \"megalopolises\": [{\"points\": [1]}],"
                          "\"matrix\": [[0, null], [0, 0]]}");
    outcome = run_command("solve shut.json --json", 1);
    assert_mentions(outcome->out.text,
                    "\"start\": null, \"order\": [], \"entries\": [], \"exits\": []}");
    assert_mentions(outcome->err.text, "no route exists: ");
}

static void the_objective_is_a_flag(void **state)
{
    (void)state;
    assert_mentions(run_command("solve path.sop --objective latency --tour out", 0)->out.text,
                    "Objective      latency\nStatus         optimal\nCost           40\n");
    assert_mentions(run_command("check path.sop out --objective latency", 0)->out.text, "is 40\n");
    assert_mentions(run_command("info path.sop --objective=latency --json", 0)->out.text,
                    "\"objective\": \"latency\"");
    assert_mentions(run_command("solve path.sop --objective bottleneck", 0)->out.text,
                    "Status         optimal\nCost           9\nSum            20\n");
    assert_mentions(run_command("check path.sop out --objective bottleneck", 0)->out.text,
                    "is 9\n");
    assert_mentions(run_command("solve path.sop --objective bottleneck --json", 0)->out.text,
                    "\"sum\": 20, \"objective\": \"bottleneck\"");
    assert_mentions(run_command("solve path.sop --objective soon", 2)->err.text, "--objective: ");
    assert_mentions(run_command("solve racks.json --objective latency", 2)->err.text, "as a load");
}

static void a_missing_start_group_is_told(void **state)
{
    (void)state;
    put_file("sets", "TYPE: PCGTSP\n" SAMPLE_SETS "GTSP_SET_ORDERING\nEOF\n");
    const struct outcome *outcome = run_command("solve sets --json", 0);
    assert_mentions(outcome->err.text, "warning: the file has no START_GROUP_SECTION");
    assert_mentions(outcome->out.text, "\"nodes\": [1, ");
}

static void a_dash_reads_a_socket_that_does_not_block(void **state)
{
    (void)state;
    int ends[2];
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    assert_int_equal(fcntl(ends[0], F_SETFL, O_NONBLOCK), 0);
    pid_t process = start_command("solve - --json", (struct streams){.in = ends[0]});
    close(ends[0]);
    /* More than the socket holds, in drips, so that the command finds it empty on the way. */
    for (int i = 0; i < 20000; i++)
        assert_int_equal(write(ends[1], "\n", 1), 1);
    assert_int_equal(write(ends[1], SAMPLE_SOP, strlen(SAMPLE_SOP)), strlen(SAMPLE_SOP));
    assert_int_equal(shutdown(ends[1], SHUT_WR), 0);
    assert_mentions(finish_command(process)->out.text, "\"cost\": 20, ");
    close(ends[1]);
}

static void a_dash_reads_on_where_a_file_stands(void **state)
{
    (void)state;
    put_file("two", "1 2 3\n" SAMPLE_SOP);
    int file = open("two", O_RDONLY);
    assert_int_equal(lseek(file, 6, SEEK_SET), 6);
    pid_t process = start_command("solve - --json", (struct streams){.in = file});
    close(file);
    assert_mentions(finish_command(process)->out.text, "\"cost\": 20, ");
}

/* The input does not exist, so a complaint about the output shows that it was checked first. */
static void outputs_are_checked_before_all_else(void **state)
{
    (void)state;
    assert_int_equal(symlink("nowhere/out", "astray") || symlink("loop", "loop"), 0);
    static const char *const cases[][2] = {
        {"solve absent --tour a/b/out", "cannot write 'a/b/out': the folder 'a/b' does not exist"},
        {"solve absent --tour astray", "the folder 'nowhere' does not exist"},
        {"solve absent --tour .", "cannot write '.': it is a folder"},
        {"solve absent --tour path.sop/out", "cannot write 'path.sop/out'"},
        {"solve absent --tour loop", "cannot write 'loop'"},
        {"solve absent --tour=", "cannot write ''"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_mentions(run_command(cases[i][0], 2)->err.text, cases[i][1]);
    run_command("solve path.sop --tour /dev/null", 0);
}

static void a_folder_that_takes_no_file_is_named(void **state)
{
    (void)state;
    if (geteuid() == 0)
        skip();
    assert_int_equal(mkdir("shut", 0500), 0);
    assert_mentions(run_command("solve absent --tour shut/out", 2)->err.text,
                    "the folder 'shut' takes no new file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_problem_file_is_solved_described_and_checked),
        cmocka_unit_test(the_objective_is_a_flag),
        cmocka_unit_test(a_missing_start_group_is_told),
        cmocka_unit_test(a_dash_reads_a_socket_that_does_not_block),
        cmocka_unit_test(a_dash_reads_on_where_a_file_stands),
        cmocka_unit_test(outputs_are_checked_before_all_else),
        cmocka_unit_test(a_folder_that_takes_no_file_is_named),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch_folder);
}
