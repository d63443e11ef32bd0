/* The life of a plan's handle, and reading from it. */
#include "sheet/plan/plan.h"

#include <string.h>

void mlo_plan_drop_prepared(megalo_plan *plan)
{
    mlo_prepared_release(&plan->prepared, &plan->memory);
}

void mlo_plan_drop_result(megalo_plan *plan)
{
    struct plan_result *result = &plan->result;
    megalo_solution_free(result->solution);
    mlo_free(&plan->memory, result->warnings.items);
    mlo_free(&plan->memory, result->output_warnings.items);
    mlo_arena_release(&result->arena);
    mlo_buffer_release(&plan->text);
    *result = (struct plan_result){.arena = arena_on(&plan->memory),
                                   .cost = HUGE_VAL,
                                   .end = NOWHERE,
                                   .warnings = warnings_on(&plan->memory),
                                   .output_warnings = warnings_on(&plan->memory)};
}

megalo_plan *megalo_plan_new(const megalo_allocator *allocator)
{
    megalo_plan *plan = mlo_handle_new(allocator, sizeof *plan);
    if (!plan)
        return NULL;
    mlo_plan_settings_init(&plan->settings);
    plan->text = buffer_on(&plan->memory);
    mlo_plan_drop_prepared(plan);
    mlo_plan_drop_result(plan);
    return plan;
}

void megalo_plan_free(megalo_plan *plan)
{
    if (!plan)
        return;
    mlo_plan_drop_result(plan);
    mlo_plan_drop_prepared(plan);
    mlo_plan_settings_release(&plan->settings, &plan->memory);
    mlo_handle_free(plan);
}

const char *megalo_plan_message(const megalo_plan *plan)
{
    return plan ? plan->failure.text : "";
}

static bool in_range(int32_t index, int count)
{
    return index >= 0 && index < count;
}

megalo_problem *megalo_plan_problem(megalo_plan *plan)
{
    return plan ? plan->prepared.routing.problem : NULL;
}

int32_t megalo_plan_contour_of(const megalo_plan *plan, int32_t megalopolis)
{
    return plan && in_range(megalopolis, plan->prepared.geometry.track_count)
               ? plan->prepared.geometry.tracks[megalopolis].contour
               : -1;
}

int32_t megalo_plan_megalopolis_of(const megalo_plan *plan, int32_t contour)
{
    return plan && in_range(contour, plan->prepared.geometry.layout.contour_count)
               ? plan->prepared.geometry.last_track[contour]
               : -1;
}

const double *megalo_plan_points(const megalo_plan *plan)
{
    _Static_assert(sizeof(struct point) == 2 * sizeof(double), "points are read as doubles");
    return plan ? (const double *)(const void *)plan->prepared.routing.points : NULL;
}

megalo_status megalo_plan_status(const megalo_plan *plan)
{
    return plan ? plan->result.status : MEGALO_STATUS_UNKNOWN;
}

megalo_stop megalo_plan_stop(const megalo_plan *plan)
{
    return plan ? plan->result.stop : MEGALO_STOP_NONE;
}

double megalo_plan_cost(const megalo_plan *plan)
{
    return plan ? plan->result.cost : NAN;
}

double megalo_plan_lower_bound(const megalo_plan *plan)
{
    return plan ? plan->result.lower_bound : NAN;
}

double megalo_plan_gap(const megalo_plan *plan)
{
    if (!plan)
        return NAN;
    double cost = plan->result.cost;
    if (plan->result.cut_count == 0)
        return HUGE_VAL;
    return cost > 0 ? (cost - plan->result.lower_bound) / cost : 0;
}

static const char *const figure_names[] = {
    "time",       "travel",       "cut_length", "lead_length",  "pierces",
    "drawn_time", "drawn_travel", "saved_time", "saved_travel", "candidates",
    "fixed_time", "penalty",      "seconds",    "lifts",        "origin_x",
    "origin_y",   "end_x",        "end_y",      "end_travel",   "end_lift"};

static int index_of(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; name && i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return (int)i;
    return -1;
}

double megalo_plan_figure(const megalo_plan *plan, const char *name)
{
    if (!plan || !plan->prepared.routing.problem)
        return NAN;
    const struct prepared_plan *prepared = &plan->prepared;
    const struct plan_result *result = &plan->result;
    const struct totals unknown = {NAN, NAN, NAN, NAN, NAN, NAN};
    const struct totals *totals = result->cut_count > 0 ? &result->totals : &unknown;
    const struct totals *drawn = result->cut_count > 0 ? &result->drawn : &unknown;
    struct point off = result->cut_count > 0 ? result->cuts[result->cut_count - 1].off : NOWHERE;
    struct point end = isnan(result->end.x) ? off : result->end;
    const double figures[COUNT_OF(figure_names)] = {
        totals->time,
        totals->travel,
        totals->cut_length,
        totals->lead_length,
        totals->pierces,
        drawn->time,
        drawn->travel,
        drawn->time - totals->time,
        drawn->travel - totals->travel,
        prepared->choices.candidate_count,
        prepared->routing.fixed_time,
        prepared->routing.penalty,
        prepared->seconds + result->seconds,
        totals->lifts,
        prepared->machine.origin.x,
        prepared->machine.origin.y,
        end.x,
        end.y,
        point_distance(off, end),
        result->cut_count > 0 ? (double)result->end_lifted : NAN};
    int index = index_of(name, figure_names, COUNT_OF(figure_names));
    return index < 0 ? megalo_solution_statistic(result->solution, name) : figures[index];
}

const char *megalo_plan_figure_name(int32_t index)
{
    return in_range(index, COUNT_OF(figure_names)) ? figure_names[index] : NULL;
}

int32_t megalo_plan_cut_count(const megalo_plan *plan)
{
    return plan ? plan->result.cut_count : 0;
}

static const struct planned_cut *cut_at(const megalo_plan *plan, int32_t cut)
{
    return in_range(cut, megalo_plan_cut_count(plan)) ? &plan->result.cuts[cut] : NULL;
}

int32_t megalo_plan_cut_contour(const megalo_plan *plan, int32_t cut)
{
    const struct planned_cut *found = cut_at(plan, cut);
    return found ? plan->prepared.geometry.tracks[found->track].contour : -1;
}

double megalo_plan_cut_figure(const megalo_plan *plan, int32_t cut, const char *name)
{
    static const char *const names[] = {"pierce_x", "pierce_y", "off_x",  "off_y", "length",
                                        "lead_in",  "lead_out", "travel", "time",  "lift",
                                        "rigidity", "feed",     "passes", "power"};
    const struct planned_cut *found = cut_at(plan, cut);
    int index = index_of(name, names, COUNT_OF(names));
    if (!found || index < 0)
        return NAN;
    const struct track *track = &plan->prepared.geometry.tracks[found->track];
    const struct process *process = track_process(&plan->prepared, track);
    const double figures[COUNT_OF(names)] = {
        found->pierce.x,  found->pierce.y,         found->off.x,    found->off.y,
        found->length,    found->lead_in,          found->lead_out, found->travel,
        found->seconds,   found->lifted,           found->rigidity, process->feed,
        process->repeats, track_power(plan, track)};
    return figures[index];
}

int32_t megalo_plan_cut_vertex_count(const megalo_plan *plan, int32_t cut)
{
    const struct planned_cut *found = cut_at(plan, cut);
    return found ? found->count : 0;
}

const double *megalo_plan_cut_vertices(const megalo_plan *plan, int32_t cut)
{
    const struct planned_cut *found = cut_at(plan, cut);
    return found ? plan->result.vertices + 3 * (size_t)found->first : NULL;
}

int32_t megalo_plan_breach_count(const megalo_plan *plan)
{
    return plan ? plan->result.breach_count : 0;
}

static struct breach breach_at(const megalo_plan *plan, int32_t breach)
{
    return in_range(breach, megalo_plan_breach_count(plan)) ? plan->result.breaches[breach]
                                                            : (struct breach){-1, -1, NAN};
}

int32_t megalo_plan_breach_cut(const megalo_plan *plan, int32_t breach)
{
    return breach_at(plan, breach).cut;
}

int32_t megalo_plan_breach_part(const megalo_plan *plan, int32_t breach)
{
    return breach_at(plan, breach).part;
}

double megalo_plan_breach_distance(const megalo_plan *plan, int32_t breach)
{
    return breach_at(plan, breach).distance;
}

const char *megalo_plan_breach_rule(const megalo_plan *plan, int32_t breach)
{
    struct breach found = breach_at(plan, breach);
    return found.cut < 0 ? NULL : isnan(found.distance) ? "rigidity" : "void";
}

int32_t megalo_plan_warning_count(const megalo_plan *plan)
{
    return plan ? (int32_t)(plan->prepared.warnings.count + plan->result.warnings.count +
                            plan->result.output_warnings.count)
                : 0;
}

const struct warning *mlo_plan_warning(const megalo_plan *plan, int32_t index)
{
    if (!in_range(index, megalo_plan_warning_count(plan)))
        return NULL;
    const struct warnings *lists[] = {&plan->prepared.warnings, &plan->result.warnings,
                                      &plan->result.output_warnings},
                          **list = lists;
    size_t rest = (size_t)index;
    for (; list < lists + COUNT_OF(lists) - 1 && rest >= (*list)->count; list++)
        rest -= (*list)->count;
    return &(*list)->items[rest];
}

const char *megalo_plan_warning_kind(const megalo_plan *plan, int32_t warning)
{
    const struct warning *found = mlo_plan_warning(plan, warning);
    return found ? found->kind : NULL;
}

const char *megalo_plan_warning_text(const megalo_plan *plan, int32_t warning)
{
    const struct warning *found = mlo_plan_warning(plan, warning);
    return found ? found->text : NULL;
}

double megalo_plan_warning_x(const megalo_plan *plan, int32_t warning)
{
    const struct warning *found = mlo_plan_warning(plan, warning);
    return found ? found->at.x : NAN;
}

double megalo_plan_warning_y(const megalo_plan *plan, int32_t warning)
{
    const struct warning *found = mlo_plan_warning(plan, warning);
    return found ? found->at.y : NAN;
}
