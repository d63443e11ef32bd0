/* megalo cut: cut.c runs it, cut_flags.c reads its flags and cut_report.c prints its result. */
#ifndef COMMAND_CUT_H
#define COMMAND_CUT_H

#include "drawing.h"
#include "megalo/machine.h"
#include "solver.h"

struct cutting {
    const struct call *call;
    megalo_sheet *sheet;
    megalo_plan *plan;
    struct outcome outcome;
};

/* But for --machine and --start, each sets the plan's setting of its name, with "_" for "-". */
extern const struct flag output_flags[], machine_flags[], path_flags[], rule_flags[],
    process_flags[], gcode_flags[];

/* The library's help on the setting behind one of those flags, or one of the drawing's. */
const char *setting_help(const char *flag);

/* Turns the flags into settings. Returns 0 or an exit code. */
int apply_cut_flags(const struct cutting *cutting);

/* The first warning that --fail-on names, or -1. */
int32_t failing_warning(const megalo_plan *plan);

void print_cut_json(const struct cutting *cutting);
void print_cut_summary(const struct cutting *cutting);

/* On standard error. They are the sheet's if the plan was never prepared. */
void print_cut_warnings(const struct cutting *cutting);

#endif
