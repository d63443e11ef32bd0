/* The paper's recursion written down as it stands, and brute force. Neither uses the library. */
#ifndef TESTS_ORACLE_H
#define TESTS_ORACLE_H

#include "support/sample.h"

struct oracle;

/* Values every position, for routes that left from start number `origin`. */
struct oracle *oracle_new(const struct sample *sample, int origin);
void oracle_free(struct oracle *oracle);

/* v_s(x, K), or NaN if (x, K) is no position. */
double oracle_value(const struct oracle *oracle, int point, struct set list);

/* G_s, for s from 0 to the size of the full list. */
const struct set *oracle_lists(const struct oracle *oracle, int s, int *count);

struct truth {
    double optimum; /* Infinite if there is no route. */
    double lists, positions;
};

struct truth oracle_truth(const struct sample *sample);

/* The least cost over every order and every choice of jobs. */
double brute_force(const struct sample *sample);

#endif
