/* Two problems on one site: the least dose, and the shortest walk. */
#ifndef PROBLEMS_H
#define PROBLEMS_H

#include "site.h"

#include <megalo/megalo.h>

/* What the callbacks read. The site must outlive it, and it must outlive the problem's solves. */
struct doses;

/* Returns NULL if memory runs out. */
struct doses *doses_new(const struct site *site);
void doses_free(struct doses *doses);

/* Each fills an empty problem, which holds the message if that fails. */
bool describe_least_dose(megalo_problem *problem, struct doses *doses);
bool describe_shortest_walk(megalo_problem *problem, const struct site *site);

#endif
