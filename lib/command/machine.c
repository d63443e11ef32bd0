/* megalo machine NAME */
#include "program.h"

#include "megalo/machine.h"

#include <stdio.h>

static int run_machine(const struct call *call)
{
    const char *profile = megalo_machine_profile(call->operands[0]);
    if (profile) {
        fputs(profile, stdout);
        return 0;
    }
    char names[256] = "";
    size_t used = 0;
    for (int32_t i = 0; megalo_machine_name(i) && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", i > 0 ? ", " : "",
                                 megalo_machine_name(i));
    return complain("there is no built-in machine '%s'; there are %s", call->operands[0], names);
}

const struct command machine_command = {
    .name = "machine",
    .summary = "Print a profile to copy and edit: linuxcnc, qtplasmac, grbl-laser or plasma",
    .operands = {"NAME"},
    .run = run_machine,
};
