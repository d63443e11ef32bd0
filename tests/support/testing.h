/* cmocka with the headers that it needs first, and checks that tests of the solver share. */
#ifndef TESTS_TESTING_H
#define TESTS_TESTING_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "support/sample.h"

#include <math.h>
#include <string.h>

#define assert_ok(call) assert_int_equal(call, MEGALO_OK)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("\"%s\" lacks \"%s\"", text, part);                                           \
    } while (0)

/* A number of seeded problems, times the environment variable MEGALO_SCALE if that is set: 0.1
 * under an emulator, say, or 100 for a long run. A series stays long enough to be varied. */
int scaled(int count);

/* New options from words such as "method=full threads=2". */
megalo_options *options_of(const char *format, ...);

/* A new solution from a solve that must succeed. Frees the options. */
megalo_solution *solved(const megalo_problem *problem, megalo_options *options);

/* The solution is proven, with this cost and a route that the sample agrees with. */
void assert_proven(const struct sample *sample, const megalo_solution *solution, double optimum);

bool same_route(const megalo_route *a, const megalo_route *b);

#endif
