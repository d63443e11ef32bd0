/** @file
 * The whole of megalo. Start with core.h for the rules, then problem.h and solve.h.
 */
#ifndef MEGALO_MEGALO_H
#define MEGALO_MEGALO_H

#include "megalo/callbacks.h"
#include "megalo/core.h"
#include "megalo/instance.h"
#include "megalo/lists.h"
#include "megalo/machine.h"
#include "megalo/options.h"
#include "megalo/plan.h"
#include "megalo/problem.h"
#include "megalo/ranks.h"
#include "megalo/route.h"
#include "megalo/sheet.h"
#include "megalo/solution.h"
#include "megalo/solve.h"
#include "megalo/store.h"

#endif
