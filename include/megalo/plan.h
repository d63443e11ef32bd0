/** @file
 * A cutting plan for a sheet: tool paths, their best order, G-code and a picture.
 *
 * megalo_plan_make() does it all. To add pairs, rules or callbacks of your own, call
 * megalo_plan_prepare(), change megalo_plan_problem(), then call megalo_plan_solve(). Lengths are
 * in millimetres, speeds in millimetres a minute and times in seconds.
 *
 * These settings are read when the plan is prepared:
 *
 * | Setting | Values | Default |
 * |---|---|---|
 * | `kerf` | Width of the cut; 0 follows the drawn line | 0.2 |
 * | `lead_in`, `lead_out` | Length of the leads, where there is room; 0 for none | 3, 1 |
 * | `lead_shape` | `line`, or `arc` for tangent quarter circles of that radius | `line` |
 * | `direction` | Around a part: `cw` or `ccw`. Holes run the other way | `cw` |
 * | `pierce_spacing` | Between candidates along a contour; 0 suits it to the sheet | 0 |
 * | `void_gap` | Least distance from a pierce point to a part already cut out | 0 |
 * | `strict` | 1 refuses a plan that breaches the void rule or rigidity | 0 |
 * | `one_part` | 1 finishes each part, with all inside it, before the next is begun | 0 |
 * | `rapid`, `feed` | Speed of travel and of cutting | 10000, 2000 |
 * | `mark_feed` | Speed of marking; 0 for the same as `feed` | 0 |
 * | `pierce_time` | Dwell at each pierce; marks have none | 0.5 |
 * | `start_x`, `start_y` | Where the tool is at first | 0, 0 |
 * | `return` | 1 ends with a move back there | 0 |
 *
 * So are these, since 1.1. To change any of them after preparing gives a warning, and no more.
 *
 * | Setting | Values | Default |
 * |---|---|---|
 * | `slits` | 1 cuts a slot narrower than the kerf in one pass | 0 |
 * | `tabs`, `tab_width` | Uncut joints that hold each part, and their width | 0, 1 |
 * | `tabs_below` | Only parts whose longer side is below this get tabs; 0 for all | 0 |
 * | `lift_time` | What a move over a loose part or slug takes besides its travel | 0 |
 * | `slug_size` | A slug counts as loose if its width or height is above this | 50 |
 * | `rigidity` | Least share of uncut stock in the zone beside the end of a part's cut | 0 |
 * | `zone_length`, `zone_width` | The size of that zone | 150, 50 |
 * | `acceleration` | Of the machine, in mm/s^2; 0 leaves it out of all times | 0 |
 * | `corner_tolerance` | Sets the speed at corners, as GRBL's junction deviation does | 0.01 |
 * | `origin` | The drawing's point `X,Y`, or `corner`, that is 0,0 to G-code and start | `0,0` |
 * | `passes` | How often each cut is made. Marks are made once | 1 |
 * | `process` | Lines such as `layer ETCH: power=200 feed=900 passes=2 pierce_time=0` | none |
 * | `small_hole`, `hole_speed` | Holes up to this size get this percentage of the feed | 0, 60 |
 * | `overcut` | How far a small round hole is followed past its end, in place of a lead-out | 0 |
 *
 * These are read when G-code is written. A text may hold several lines:
 *
 * | Setting | Values | Default |
 * |---|---|---|
 * | `gcode_units` | `mm` or `inch` | `mm` |
 * | `header`, `footer` | The first lines, and the last but for a missing `M2` | none |
 * | `torch_on`, `torch_off` | Lines before and after each cut | `M3 S1000`, `M5` |
 * | `mark_on`, `mark_off` | The same for marks | `M3 S100`, `M5` |
 *
 * So are these, since 1.1. In all lines of G-code, `{name}` becomes the value of a numeric setting
 * for the cut at hand, and `{2.5 mm}` that length, both in the G-code's units.
 *
 * | Setting | Values | Default |
 * |---|---|---|
 * | `power`, `mark_power` | The `{power}` of cuts and of marks, and the default S | 1000, 100 |
 * | `pierce_height`, `cut_height` | Lengths for your lines | 3.8, 1.5 |
 * | `travel_height`, `lift_height`, `probe_offset` | The same | 10, 40, 0 |
 * | `whole_circles` | 1 writes a circle as one arc | 0 |
 * | `omit` | Leaves out any of `F G2 G3 G4 G17 G20 G21 G40 G90 G91.1 G94 M2 comments` | none |
 * | `setup` | Lines once the units and modes are set | none |
 * | `after_pierce` | Lines after the dwell of each cut | none |
 * | `before_marks`, `after_marks` | Before the move to the first mark; after the last | none |
 * | `hole_on`, `overcut_on`, `hole_off` | In a small hole: at its start, overcut and end | none |
 * | `lift_on`, `lift_off` | Lines before and after a move over a loose part | none |
 * | `fail_on` | Kinds of warning that forbid G-code, as `gouge,far`; `damage`; or `all` | none |
 *
 * machine.h reads settings from the profile of a machine.
 *
 * Contours keep the numbers that they have in the sheet. Cuts are numbered in order, from 0. All
 * points are given in the drawing's coordinates, whatever the `origin`.
 */
#ifndef MEGALO_PLAN_H
#define MEGALO_PLAN_H

#include "megalo/options.h"
#include "megalo/sheet.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Settings, the routing problem of one sheet, and the best plan found for it. */
typedef struct megalo_plan megalo_plan;

/** Makes a plan with default settings and no sheet, or returns NULL if memory runs out. */
MEGALO_API megalo_plan *megalo_plan_new(const megalo_allocator *allocator);

/** Releases a plan and its problem. */
MEGALO_API void megalo_plan_free(megalo_plan *plan);

/** Why the last call failed, or why the last solve stopped early or has no plan; else "". */
MEGALO_API const char *megalo_plan_message(const megalo_plan *plan);

/** Changes a setting from text, such as ("kerf", "1.5") or ("torch_on", "M4 S800").
 * @return ::MEGALO_ERROR_ARGUMENT for an unknown name or a bad value.
 */
MEGALO_API megalo_error megalo_plan_set(megalo_plan *plan, const char *name, const char *value);

/** Changes a setting whose value is a number. Fails as megalo_plan_set() does. */
MEGALO_API megalo_error megalo_plan_set_number(megalo_plan *plan, const char *name, double value);

/** Gives a setting its default again. Fails as megalo_plan_set() does. Since 1.1. */
MEGALO_API megalo_error megalo_plan_unset(megalo_plan *plan, const char *name);

/** Whether you or a profile have given a setting a value. Since 1.1. */
MEGALO_API bool megalo_plan_is_set(const megalo_plan *plan, const char *name);

/** The value of a numeric setting; else NaN. */
MEGALO_API double megalo_plan_number(const megalo_plan *plan, const char *name);

/** The value of a setting that is a word or a text; else NULL. */
MEGALO_API const char *megalo_plan_text(const megalo_plan *plan, const char *name);

/** The static name of setting number `index`, or NULL past the last. */
MEGALO_API const char *megalo_plan_setting_name(int32_t index);

/** One static line of help on setting number `index`, or NULL past the last. */
MEGALO_API const char *megalo_plan_setting_help(int32_t index);

/** Prepares and solves, both within the one time limit of `options`, which may be NULL.
 *
 * Fails as megalo_plan_prepare() and megalo_plan_solve() do.
 */
MEGALO_API megalo_error megalo_plan_make(megalo_plan *plan, const megalo_sheet *sheet,
                                         const megalo_options *options);

/** Builds tool paths, candidate jobs and the problem, and drops any earlier problem and result.
 *
 * The sheet is not kept. Takes about n log n time for n segments. Once the time limit of `options`
 * has passed, each remaining contour gets as few candidates as will do, so that there is still a
 * plan. A cancel returns ::MEGALO_OK, and leaves the plan unprepared with ::MEGALO_STOP_CANCELLED.
 * Progress reports hold an empty solution. NULL `options` are the defaults.
 * @return ::MEGALO_ERROR_STATE if the sheet is not prepared or holds nothing to cut;
 * ::MEGALO_ERROR_LIMIT if the problem would be past the solver's limits.
 */
MEGALO_API megalo_error megalo_plan_prepare(megalo_plan *plan, const megalo_sheet *sheet,
                                            const megalo_options *options);

/** The problem of a prepared plan, else NULL. It belongs to the plan until that is next prepared.
 *
 * You may add pairs, rules, loads and terms, set an end, and set surcharge, constraint and finish
 * callbacks. Leave the points, jobs, fixed costs, start and objective alone, and with a `lift_time`
 * the callback for the terms of moves too. Only a change affects how the plan is solved.
 *
 * Costs are in seconds: a route costs its machine time less the figure `fixed_time`, plus the
 * figure `penalty` for each breach of the void rule or of rigidity. With a
 * `rigidity`, breaches that every plan is known to have go unpaid. To allow for breaches, a
 * pierce point that those rules can close has a twin in the same place that they cannot, so give
 * your rules to both.
 */
MEGALO_API megalo_problem *megalo_plan_problem(megalo_plan *plan);

/** The contour that a megalopolis cuts. Where the kerf closes a neck, several share a contour. */
MEGALO_API int32_t megalo_plan_contour_of(const megalo_plan *plan, int32_t megalopolis);

/** The megalopolis that finishes a contour, or -1 for stock and for what the kerf swallows. */
MEGALO_API int32_t megalo_plan_megalopolis_of(const megalo_plan *plan, int32_t contour);

/** The x and y of each of the megalo_problem_point_count() points of the problem, or NULL.
 *
 * Point 0 is the start. Entries are pierce points and exits are switch-off points.
 */
MEGALO_API const double *megalo_plan_points(const megalo_plan *plan);

/** Finds the plan with the fewest breaches and, among those, the least time.
 *
 * It replaces any earlier result. Limits, cancellation and progress work as in megalo_solve(), and
 * reports give the problem's costs. A limit or a cancel still leaves a plan, unless `strict` or
 * your own additions rule out the one that preparing found. NULL `options` are the defaults.
 * @return ::MEGALO_ERROR_STATE if the plan is not prepared, or an error of megalo_solve().
 */
MEGALO_API megalo_error megalo_plan_solve(megalo_plan *plan, const megalo_options *options);

/** The outcome. Optimal means proven over all orders and all of the candidate jobs. */
MEGALO_API megalo_status megalo_plan_status(const megalo_plan *plan);

/** Why preparing or solving stopped. */
MEGALO_API megalo_stop megalo_plan_stop(const megalo_plan *plan);

/** The machine time plus your own surcharges, or infinity without a plan. */
MEGALO_API double megalo_plan_cost(const megalo_plan *plan);

/** A cost that no plan with as few breaches is below. Infinity if the problem is infeasible. */
MEGALO_API double megalo_plan_lower_bound(const megalo_plan *plan);

/** (cost - lower bound) / cost: 0 once optimal, and infinity without a plan. */
MEGALO_API double megalo_plan_gap(const megalo_plan *plan);

/** A figure by name; NaN for an unknown name, or until the figure is known.
 *
 * | Name | Meaning |
 * |---|---|
 * | `time` | Machine time: travel, lifts, cutting, marking and pierces |
 * | `travel` | Length of the moves with the tool off |
 * | `cut_length` | Length of the moves with the tool on, leads and marks included |
 * | `lead_length` | Length of the leads |
 * | `pierces` | How often the tool is switched on |
 * | `drawn_time`, `drawn_travel` | For the drawing's order, starting where each contour does |
 * | `saved_time`, `saved_travel` | Those less the plan's. The drawing's order may break rules |
 * | `candidates` | Candidate jobs, over all contours |
 * | `fixed_time` | What every plan takes, and the problem's costs leave out |
 * | `penalty` | What a breach adds to a route's cost in the problem |
 * | `seconds` | Wall time of preparing and of the last solve |
 * | `lifts` | Moves that pass over a loose part or slug. Since 1.1 |
 * | `origin_x`, `origin_y` | The point of the drawing that is 0,0 in the G-code. Since 1.1 |
 * | `end_x`, `end_y` | Where the tool is at last. Since 1.1 |
 * | `end_travel`, `end_lift` | The move there from the last cut, and 1 for a lift. Since 1.1 |
 *
 * Any other name is passed to megalo_solution_statistic() for the last solve.
 */
MEGALO_API double megalo_plan_figure(const megalo_plan *plan, const char *name);

/** The static name of figure number `index` in the table above, or NULL past the last. */
MEGALO_API const char *megalo_plan_figure_name(int32_t index);

/** The number of cuts, each from a pierce to a switch-off. It is 0 without a plan. */
MEGALO_API int32_t megalo_plan_cut_count(const megalo_plan *plan);

/** The contour that a cut follows. */
MEGALO_API int32_t megalo_plan_cut_contour(const megalo_plan *plan, int32_t cut);

/** A figure of one cut by name, or NaN for an unknown name.
 *
 * | Name | Meaning |
 * |---|---|
 * | `pierce_x`, `pierce_y` | Where the tool is switched on |
 * | `off_x`, `off_y` | Where it is switched off |
 * | `length` | Of the path between them, leads included |
 * | `lead_in`, `lead_out` | The lengths of its leads |
 * | `travel` | Length of the move to the pierce point |
 * | `lift` | 1 if that move passes over a loose part or slug, else 0. Since 1.1 |
 * | `time` | From the pierce to the switch-off of its last pass. Since 1.1 |
 * | `feed`, `power`, `passes` | What it is cut with. Since 1.1 |
 * | `rigidity` | The share of uncut stock in its zone, if it frees a part. Since 1.1 |
 */
MEGALO_API double megalo_plan_cut_figure(const megalo_plan *plan, int32_t cut, const char *name);

/** The number of vertices of a cut's tool path, at least 2. */
MEGALO_API int32_t megalo_plan_cut_vertex_count(const megalo_plan *plan, int32_t cut);

/** A cut's whole tool path from pierce to switch-off: x, y and bulge, as sheet.h has them. */
MEGALO_API const double *megalo_plan_cut_vertices(const megalo_plan *plan, int32_t cut);

/** The number of breaches: cuts that pierce closer than `void_gap` to a part already cut out, and
 * cuts that free a part with less than the `rigidity` asked for.
 */
MEGALO_API int32_t megalo_plan_breach_count(const megalo_plan *plan);

/** The cut that makes a breach. Breaches are in the order of their cuts. */
MEGALO_API int32_t megalo_plan_breach_cut(const megalo_plan *plan, int32_t breach);

/** The static name of the rule that is breached, `void` or `rigidity`. Since 1.1. */
MEGALO_API const char *megalo_plan_breach_rule(const megalo_plan *plan, int32_t breach);

/** The contour of the nearest part that is already cut out. For rigidity, it is the one that took
 * most of the zone, or the cut's own if none did.
 */
MEGALO_API int32_t megalo_plan_breach_part(const megalo_plan *plan, int32_t breach);

/** The distance from the pierce point to that part; NaN for rigidity. */
MEGALO_API double megalo_plan_breach_distance(const megalo_plan *plan, int32_t breach);

/** The number of warnings: first the sheet's, then the plan's, shortened in the same way. The last
 * are about the G-code, and are renewed whenever a setting changes.
 */
MEGALO_API int32_t megalo_plan_warning_count(const megalo_plan *plan);

/** A static word for the kind of a warning: one of megalo_sheet_warning_kind(), or
 *
 * | Kind | Meaning |
 * |---|---|
 * | `swallowed` | A hole, slot or neck is too narrow for the kerf, and is not cut |
 * | `gouge` | The kerf cuts into another contour |
 * | `no-offset` | A contour has no equidistant, and is cut on its line |
 * | `short-lead` | A lead was shortened or left out for lack of room |
 * | `breach` | A cut breaks the void rule or rigidity |
 * | `limited` | The size of the sheet or the time limit narrowed the choice of plans |
 * | `loose` | Something is cut in metal that may have come loose. Since 1.1, as are those below |
 * | `common-line` | Parts drawn touching are cut on their shared line, and each loses some size |
 * | `slit` | A slot is cut wider than it is drawn, as `slits` asks |
 * | `tabs` | A part has fewer tabs than were asked for |
 * | `mark-fires` | `torch_on` is set but `mark_on` is not, so a mark may cut through |
 * | `negative` | The G-code goes to negative coordinates |
 * | `far` | It goes so far from 0,0 that GRBL may reject its arcs |
 * | `stale` | A setting that preparing read has changed since, to no effect |
 * | `ignored` | A power, a feed or a placeholder has no effect on the G-code |
 */
MEGALO_API const char *megalo_plan_warning_kind(const megalo_plan *plan, int32_t warning);

/** Whether a warning says that a part will be spoilt or left uncut. Since 1.1. */
MEGALO_API bool megalo_plan_warning_is_damage(const megalo_plan *plan, int32_t warning);

/** Whether the setting `fail_on` names a warning, so that there is no G-code. Since 1.1. */
MEGALO_API bool megalo_plan_warning_fails(const megalo_plan *plan, int32_t warning);

/** A warning as one line for people, with its coordinates if it has any. */
MEGALO_API const char *megalo_plan_warning_text(const megalo_plan *plan, int32_t warning);

/** The x of the place that a warning is about, or NaN if there is none. */
MEGALO_API double megalo_plan_warning_x(const megalo_plan *plan, int32_t warning);

/** The y of the place that a warning is about, or NaN if there is none. */
MEGALO_API double megalo_plan_warning_y(const megalo_plan *plan, int32_t warning);

/** Writes G-code. A file at `path` is replaced only by a complete one.
 * @return ::MEGALO_ERROR_STATE without a plan or after a warning that `fail_on` names, or
 * ::MEGALO_ERROR_IO.
 */
MEGALO_API megalo_error megalo_plan_write_gcode(megalo_plan *plan, const char *path);

/** Writes a picture as SVG, as megalo_plan_write_gcode() does but whatever the warnings. */
MEGALO_API megalo_error megalo_plan_write_svg(megalo_plan *plan, const char *path);

/** Points `*text` at the G-code, a string that the plan holds until it next changes.
 * @return ::MEGALO_ERROR_STATE as megalo_plan_write_gcode() does. After any error `*text` is NULL.
 */
MEGALO_API megalo_error megalo_plan_gcode(megalo_plan *plan, const char **text);

/** Points `*text` at the SVG, as megalo_plan_gcode() does but whatever the warnings. */
MEGALO_API megalo_error megalo_plan_svg(megalo_plan *plan, const char **text);

#ifdef __cplusplus
}
#endif
#endif
