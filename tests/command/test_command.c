/* The commands solve, info and check, as a user or a script meets them. */
#define _XOPEN_SOURCE 700
#include "process.h"
#include "samples.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Far too many scattered points for any proof. */
static void put_large_problem(void)
{
    static char text[20000];
    int size = sprintf(text, "DIMENSION: 500\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n");
    for (int i = 1; i <= 500; i++)
        size += sprintf(text + size, "%d %d %d\n", i, i * i * 37 % 1009, i * i * i % 997);
    put_file("large.tsp", text);
}

static int set_up(void **state)
{
    if (enter_scratch_folder(state))
        return 1;
    put_file("path.sop", SAMPLE_SOP);
    put_file("sets.pcgtsp", SAMPLE_PCGTSP);
    put_large_problem();
    return 0;
}

static void every_method_prints_one_json_object(void **state)
{
    (void)state;
    static const char *const lines[] = {
        "solve path.sop --json",
        "solve --method full --json --threads=2 --memory-limit 1G -- path.sop",
        "solve path.sop --method=bounded --json --time-limit inf",
        "solve path.sop --method heuristic --work-limit 1e6 --seed 7 --json",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        const struct outcome *outcome = run_command(lines[i], 0);
        const char *json = outcome->out.text;
        if (i < 3)
            assert_mentions(json, "{\"status\": \"optimal\", \"cost\": 20, \"lower_bound\": 20, "
                                  "\"gap\": 0, \"stop\": \"finished\", ");
        assert_mentions(json, ", \"cost\": 20, ");
        assert_mentions(json, ", \"lists\": ");
        assert_mentions(json, ", \"seconds\": ");
        assert_string_equal(strstr(json, "\"nodes\""), "\"nodes\": [1, 3, 2, 4, 5]}\n");
        assert_string_equal(outcome->err.text, "");
    }
}

static void people_get_a_summary(void **state)
{
    (void)state;
    assert_mentions(run_command("solve sets.pcgtsp", 0)->out.text,
                    "Problem        sets.pcgtsp (PCGTSP, 5 nodes, 2 megalopolises)\n"
                    "Status         optimal\nCost           421.5\nRoute          5 3 1\nTime ");
    const char *summary =
        run_command("solve large.tsp --method heuristic --work-limit 1e7", 0)->out.text;
    assert_mentions(summary, "feasible (stopped at the work limit)\n");
    assert_mentions(summary, "(500 nodes; --tour and --json give all)\n");
}

static void no_route_is_exit_1_with_the_reason(void **state)
{
    (void)state;
    const struct outcome *outcome =
        run_command("solve large.tsp --method full --json --tour no", 1);
    assert_mentions(outcome->out.text, "{\"status\": \"unknown\", \"cost\": null, ");
    assert_mentions(outcome->out.text, "\"gap\": null, \"stop\": \"memory\"");
    assert_mentions(outcome->out.text, "\"nodes\": []}\n");
    assert_mentions(outcome->err.text, "no route was found");
    assert_mentions(outcome->err.text, "memory");
    assert_int_not_equal(access("no", F_OK), 0);
}

static void a_written_tour_passes_the_check(void **state)
{
    (void)state;
    run_command("solve sets.pcgtsp --tour out.tour", 0);
    assert_mentions(run_command("check sets.pcgtsp out.tour", 0)->out.text, "cost is 421.5\n");
    assert_string_equal(run_command("check sets.pcgtsp out.tour --json", 0)->out.text,
                        "{\"valid\": true, \"cost\": 421.5, \"message\": \"\"}\n");
    assert_mentions(run_command("solve path.sop --tour -", 0)->out.text, "5\n-1\nEOF\nProblem ");
}

static void check_tells_a_wrong_tour_from_a_damaged_one(void **state)
{
    (void)state;
    put_file("bad.tour", "1 2 4 3 5");
    const struct outcome *outcome = run_command("check path.sop bad.tour --json", 1);
    assert_mentions(outcome->out.text, "{\"valid\": false, \"cost\": null, ");
    assert_mentions(outcome->err.text, "node 2");
    assert_mentions(outcome->err.text, "node 3");
    put_file("bad.tour", "1\nthree");
    assert_mentions(run_command("check path.sop bad.tour", 2)->err.text, "bad.tour: line 2: ");
}

static void json_escapes_what_it_quotes(void **state)
{
    (void)state;
    put_file("\"\\\t\xFF\xD0\x96\xED\xA0\x80\xE2\x82", "9");
    const char *line = "check path.sop \"\\\t\xFF\xD0\x96\xED\xA0\x80\xE2\x82 --json";
    assert_mentions(run_command(line, 1)->out.text,
                    "\"\\\"\\\\\\u0009\\ufffd\xD0\x96\\ufffd\\ufffd\\ufffd\\ufffd\\ufffd: line 1");
}

static void info_counts_the_lists(void **state)
{
    (void)state;
    assert_mentions(run_command("info path.sop --json", 0)->out.text,
                    "{\"name\": \"path\", \"type\": \"SOP\", \"weight_type\": \"EXPLICIT\", "
                    "\"dimension\": 5, \"sets\": 5, \"megalopolises\": 3, \"pairs\": 1, "
                    "\"lists\": 5, ");
    assert_mentions(run_command("info large.tsp", 0)->out.text, "Lists          1.64e+150\n");
}

static void bad_input_and_usage_are_exit_2(void **state)
{
    (void)state;
    put_file("bad.sop", "TYPE: SOP\nDIMENSION: 2\nEDGE_WEIGHT_SECTION\n2\n0 1\n-1 oops\n");
    static const char *const cases[][2] = {
        {"solve bad.sop --json", "megalo: bad.sop: line 6: found 'oops' after 3 of the 4 weights"},
        {"info absent", "cannot read 'absent'"},
        {"check absent absent", "cannot read 'absent'"},
        {"", "missing the argument 'COMMAND'; see 'megalo --help'"},
        {"dance", "unknown command 'dance'"},
        {"--json solve path.sop", "a command must come before '--json'"},
        {"check path.sop", "missing the argument 'TOUR'; see 'megalo check --help'"},
        {"solve path.sop more", "unexpected argument 'more'"},
        {"solve path.sop --time 3", "unknown option '--time'"},
        {"solve path.sop -j", "unknown option '-j'"},
        {"solve path.sop --json=no", "no value is allowed in '--json=no'"},
        {"solve path.sop --tour --json", "a value must follow '--tour'"},
        {"solve path.sop --seed", "a value must follow '--seed'"},
        {"solve path.sop --method best", "--method: "},
        {"solve path.sop --time-limit -1", "--time-limit: "},
        {"solve path.sop --threads x --threads 1", "--threads: "},
        {"solve path.sop --tour ./path.sop", "'./path.sop' is the input file"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct outcome *outcome = run_command(cases[i][0], 2);
        assert_mentions(outcome->err.text, cases[i][1]);
        assert_string_equal(outcome->out.text, "");
    }
}

static void help_and_version_are_exit_0(void **state)
{
    (void)state;
    assert_mentions(run_command("--help", 0)->out.text, "  check FILE TOUR ");
    assert_mentions(run_command("solve -h", 0)->out.text, "  --time-limit SECONDS ");
    assert_mentions(run_command("help info", 0)->out.text, "Usage: megalo info FILE");
    assert_mentions(run_command("--version", 0)->out.text, megalo_version());
}

static void a_dash_reads_standard_input(void **state)
{
    (void)state;
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(write(ends[1], SAMPLE_SOP, strlen(SAMPLE_SOP)), strlen(SAMPLE_SOP));
    close(ends[1]);
    pid_t process = start_command("solve - --json", (struct streams){.in = ends[0]});
    close(ends[0]);
    assert_mentions(finish_command(process)->out.text, "\"cost\": 20, ");
}

static void lost_output_is_an_error(void **state)
{
    (void)state;
    const struct outcome *outcome = run_command("solve path.sop --tour /dev/fd/0", 2);
    assert_mentions(outcome->err.text, "cannot write '/dev/fd/0'");
    assert_mentions(outcome->out.text, "1 3 2 4 5\n");

    int read_only = open("path.sop", O_RDONLY);
    outcome = finish_command(start_command("solve path.sop", (struct streams){.out = read_only}));
    close(read_only);
    assert_int_equal(outcome->code, 2);
    assert_mentions(outcome->err.text, "cannot write the standard output");
}

static void await_text(int terminal, const char *wanted)
{
    static char seen[1 << 16];
    size_t size = 0;
    do {
        ssize_t count = read(terminal, seen + size, sizeof seen - 1 - size);
        assert_true(count > 0);
        size += (size_t)count;
        seen[size] = '\0';
    } while (!strstr(seen, wanted));
}

static void ctrl_c_keeps_the_route_that_the_progress_bar_shows(void **state)
{
    (void)state;
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    assert_true(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    int screen = open(ptsname(terminal), O_WRONLY | O_NOCTTY);
    setenv("TERM", "xterm", 1);
    pid_t process =
        start_command("solve large.tsp --method heuristic --time-limit inf --json --tour cut",
                      (struct streams){.err = screen});
    close(screen);
    await_text(terminal, " s  cost ");
    /* Twice, as timeout sends it. */
    kill(process, SIGINT);
    kill(process, SIGINT);
    const struct outcome *outcome = finish_command(process);
    close(terminal);
    assert_int_equal(outcome->code, 0);
    assert_mentions(outcome->out.text, "\"status\": \"feasible\"");
    assert_mentions(outcome->out.text, "\"stop\": \"cancelled\"");
    run_command("check large.tsp cut", 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_prints_one_json_object),
        cmocka_unit_test(people_get_a_summary),
        cmocka_unit_test(no_route_is_exit_1_with_the_reason),
        cmocka_unit_test(a_written_tour_passes_the_check),
        cmocka_unit_test(check_tells_a_wrong_tour_from_a_damaged_one),
        cmocka_unit_test(json_escapes_what_it_quotes),
        cmocka_unit_test(info_counts_the_lists),
        cmocka_unit_test(bad_input_and_usage_are_exit_2),
        cmocka_unit_test(help_and_version_are_exit_0),
        cmocka_unit_test(a_dash_reads_standard_input),
        cmocka_unit_test(lost_output_is_an_error),
        cmocka_unit_test(ctrl_c_keeps_the_route_that_the_progress_bar_shows),
    };
    return cmocka_run_group_tests(tests, set_up, leave_scratch_folder);
}
