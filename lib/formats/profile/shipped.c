/* The profiles that come with the library, as the text that a user copies and edits. */
#include "base/compiler.h"
#include "megalo/machine.h"

#include <string.h>

static const char linuxcnc[] =
    "# LinuxCNC, or GRBL 1.1, with no Z axis. These are the defaults: take the # off a line\n"
    "# to change it.\n"
    "version = 1\n"
    "\n"
    "# kerf = 0.2\n"
    "# feed = 2000\n"
    "# rapid = 10000\n"
    "# pierce_time = 0.5\n"
    "\n"
    "# torch_on = M3 S{power}\n"
    "# torch_off = M5\n"
    "# mark_on = M3 S{power}\n"
    "# mark_off = M5\n";

static const char qtplasmac[] =
    "# LinuxCNC's QtPlasmaC. It probes, pierces and sets the height by itself, and takes the\n"
    "# feed from the material that is chosen on its screen.\n"
    "version = 1\n"
    "\n"
    "# Copy these from the material. The feed and the pierce time only serve the estimate.\n"
    "kerf = 1.5\n"
    "feed = 2000\n"
    "pierce_time = 0.5\n"
    "omit = F, G4\n"
    "\n"
    "# To choose material 2 from the file:\n"
    "# header = M190 P2\n"
    "# header = M66 P3 L3 Q1\n"
    "\n"
    "setup = G49 G80 G92.1 G97\n"
    "setup = G64 P{0.1 mm}\n"
    "setup = M52 P1\n"
    "setup = M65 P2\n"
    "setup = M65 P3\n"
    "setup = M68 E3 Q0\n"
    "setup = F#<_hal[plasmac.cut-feed-rate]>\n"
    "\n"
    "torch_on = M3 $0 S1\n"
    "torch_off = M5 $0\n"
    "\n"
    "# Marks are made by the scribe, which is tool 1.\n"
    "before_marks = T1 M6\n"
    "before_marks = G43 H0\n"
    "mark_on = M3 $1 S1\n"
    "mark_off = M5 $1\n"
    "after_marks = T0 M6\n"
    "after_marks = G43 H0\n"
    "\n"
    "# A small hole is slowed, and a round one is followed past its end with the torch off.\n"
    "small_hole = 32\n"
    "hole_speed = 60\n"
    "overcut = 4\n"
    "whole_circles = yes\n"
    "hole_on = M67 E3 Q{hole_speed}\n"
    "overcut_on = M62 P3\n"
    "hole_off = M63 P3\n"
    "hole_off = M67 E3 Q0\n"
    "\n"
    "footer = M65 P3\n"
    "footer = M68 E3 Q0\n"
    "footer = M5 $-1\n";

static const char grbl_laser[] =
    "# A laser on GRBL 1.1 in its laser mode ($32=1). M4 scales the power with the speed, and\n"
    "# gives none at rest, so there is no dwell.\n"
    "version = 1\n"
    "\n"
    "# kerf = 0.2\n"
    "# feed = 2000\n"
    "pierce_time = 0\n"
    "omit = G4\n"
    "\n"
    "# Full power is GRBL's setting $30.\n"
    "power = 1000\n"
    "mark_power = 100\n"
    "passes = 1\n"
    "# process = layer THICK: power=1000 feed=300 passes=3\n"
    "# process = colour 5: power=250\n"
    "\n"
    "torch_on = M4 S{power}\n"
    "torch_off = M5\n"
    "mark_on = M4 S{power}\n"
    "mark_off = M5\n";

static const char plasma[] =
    "# A plasma table with a Z axis and a probe, on LinuxCNC or GRBL 1.1. Set Z to 0 at the top\n"
    "# of the sheet before you start. Marks need a mark_on and a mark_off for your marker.\n"
    "version = 1\n"
    "\n"
    "# Copy these from the cut chart of your torch.\n"
    "kerf = 1.5\n"
    "feed = 2000\n"
    "pierce_time = 0.5\n"
    "pierce_height = 3.8\n"
    "cut_height = 1.5\n"
    "\n"
    "# How far a floating head goes on after the torch touches, before its switch trips.\n"
    "probe_offset = 0\n"
    "travel_height = 10\n"
    "lift_height = 40\n"
    "\n"
    "setup = G0 Z{travel_height}\n"
    "\n"
    "torch_on = G38.2 Z{-25 mm} F{300 mm}\n"
    "torch_on = G92 Z-{probe_offset}\n"
    "torch_on = G0 Z{pierce_height}\n"
    "torch_on = M3 S{power}\n"
    "after_pierce = G1 Z{cut_height} F{1000 mm}\n"
    "torch_off = M5\n"
    "torch_off = G0 Z{travel_height}\n"
    "\n"
    "# Over a loose part. With a lift_time, plans avoid such moves.\n"
    "# lift_time = 2\n"
    "lift_on = G0 Z{lift_height}\n"
    "lift_off = G0 Z{travel_height}\n"
    "\n"
    "small_hole = 32\n"
    "hole_speed = 60\n"
    "\n"
    "footer = G92.1\n";

static const struct {
    const char *name, *text;
} shipped[] = {
    {"linuxcnc", linuxcnc},
    {"qtplasmac", qtplasmac},
    {"grbl-laser", grbl_laser},
    {"plasma", plasma},
};

const char *megalo_machine_name(int32_t index)
{
    return index >= 0 && (size_t)index < COUNT_OF(shipped) ? shipped[index].name : NULL;
}

const char *megalo_machine_profile(const char *name)
{
    for (size_t i = 0; name && i < COUNT_OF(shipped); i++)
        if (strcmp(name, shipped[i].name) == 0)
            return shipped[i].text;
    return NULL;
}
