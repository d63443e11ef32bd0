/* Two problems on one site: the least dose, and the shortest walk. */
#ifndef PROBLEMS_H
#define PROBLEMS_H

#include "site.h"

#include <megalo/megalo.h>

/* Each fills an empty problem, which holds the message if that fails. The site must outlive it. */
bool describe_least_dose(megalo_problem *problem, const struct site *site);
bool describe_shortest_walk(megalo_problem *problem, const struct site *site);

#endif
