/* Holds a drawing to the memory limit while it is read. The limit leaves the input out, but a few
 * lines that repeat a block can grow to a gigabyte, so only so much counts as the input. */
#ifndef COMMAND_ALLOWANCE_H
#define COMMAND_ALLOWANCE_H

#include "megalo/sheet.h"

struct allowance {
    double limit, input, used; /* In bytes. */
    bool exceeded;
};

/* A sheet for the drawing at `path`, which one thread uses and the allowance outlives; or NULL. */
megalo_sheet *sheet_within(struct allowance *allowance, const char *path,
                           const megalo_options *options);

/* Takes what the sheet holds beyond the input's share off the limit of the options. */
void charge_sheet(const struct allowance *allowance, megalo_options *options);

#endif
