#include "sheet/plan/prepare.h"

#include "base/system.h"

#include <string.h>

void mlo_prepared_release(struct prepared_plan *prepared, struct memory *memory)
{
    megalo_problem_free(prepared->routing.problem);
    mlo_free(memory, prepared->geometry.tracks);
    mlo_free(memory, prepared->geometry.segments.items);
    mlo_free(memory, prepared->choices.candidates);
    mlo_free(memory, prepared->choices.passes);
    mlo_free(memory, prepared->choices.conditions);
    mlo_free(memory, prepared->choices.closers);
    mlo_free(memory, prepared->choices.pairs);
    mlo_free(memory, prepared->rules.takers);
    mlo_free(memory, prepared->rules.shares);
    mlo_free(memory, prepared->warnings.items);
    mlo_arena_release(&prepared->arena);
    *prepared = (struct prepared_plan){.arena = arena_on(memory),
                                       .warnings = warnings_on(memory),
                                       .geometry.segments = segments_on(memory)};
}

/* The plan outlives the sheet, and its picture needs the contours. */
static bool copy_layout(struct preparation *preparation)
{
    const struct layout *source = preparation->layout;
    struct arena *arena = &preparation->prepared->arena;
    struct layout *copy = &preparation->prepared->geometry.layout;
    size_t contours = (size_t)source->contour_count, segments = (size_t)source->segment_count;
    *copy = (struct layout){.tolerance = source->tolerance,
                            .cut_count = source->cut_count,
                            .contour_count = source->contour_count,
                            .segment_count = source->segment_count,
                            .box = source->box};
    copy->contours = mlo_take_raw(arena, contours, sizeof *copy->contours);
    copy->segments = mlo_take_raw(arena, segments, sizeof *copy->segments);
    if (arena->failed)
        return false;
    memcpy(copy->contours, source->contours, contours * sizeof *copy->contours);
    memcpy(copy->segments, source->segments, segments * sizeof *copy->segments);

    char *layer = NULL;
    for (size_t i = 0; i < contours; i++) {
        const char *name = source->contours[i].layer;
        if (!layer || strcmp(layer, name) != 0) {
            layer = mlo_take_raw(arena, strlen(name) + 1, 1);
            if (!layer)
                return false;
            memcpy(layer, name, strlen(name) + 1);
        }
        copy->contours[i].layer = layer;
    }
    mlo_warnings_append(&preparation->prepared->warnings, &source->warnings);
    return true;
}

static bool has_tracks(struct preparation *preparation)
{
    if (preparation->prepared->geometry.track_count == 0)
        preparation->error =
            FAIL(preparation->failure, MEGALO_ERROR_STATE, "the sheet holds nothing to cut");
    return preparation->prepared->geometry.track_count > 0;
}

static bool keep_parts(struct preparation *preparation)
{
    /* Past this, the costs of all moves no longer fit the solver's table. */
    enum { MOST_CANDIDATES_BY_MOVES = 3500 };
    struct prepared_plan *prepared = preparation->prepared;
    for (int t = 0; t < prepared->geometry.track_count && prepared->set.one_part != 0; t++)
        if (prepared->geometry.tracks[t].scope >= 0)
            prepared->routing.keeping =
                prepared->choices.candidate_count <= MOST_CANDIDATES_BY_MOVES ? PARTS_BY_MOVES
                                                                              : PARTS_BY_PAIRS;
    /* A better order of the parts would mind the void rule alone. */
    return prepared->routing.keeping != PARTS_BY_PAIRS || prepared->rules.zones ||
           mlo_plan_part_order(preparation);
}

static bool run_stages(struct preparation *preparation)
{
    mlo_watch_look(&preparation->watch);
    return copy_layout(preparation) && mlo_plan_tracks(preparation) && has_tracks(preparation) &&
           mlo_plan_processes(preparation) && mlo_plan_origin(preparation) &&
           mlo_plan_neighbours(preparation) && mlo_plan_candidates(preparation) &&
           mlo_plan_pass_times(preparation) && mlo_plan_pieces(preparation) &&
           mlo_plan_zones(preparation) && mlo_plan_first_order(preparation) &&
           keep_parts(preparation) && mlo_plan_problem(preparation) &&
           !preparation->prepared->warnings.failed;
}

/* A cancel and the memory limit are stops, as they are in a solve, and not errors. */
static megalo_error give_up(megalo_plan *plan, const struct preparation *preparation)
{
    mlo_plan_drop_prepared(plan);
    if (preparation->watch.cancelled) {
        plan->result.stop = MEGALO_STOP_CANCELLED;
        return FAIL(&plan->failure, MEGALO_OK, "cancelled while preparing the tool paths");
    }
    /* The problem keeps accounts of its own, so its want of memory does not show in ours. */
    bool met_limit = !preparation->error || (preparation->error == MEGALO_ERROR_MEMORY &&
                                             shared_get(&plan->memory.refused));
    if (met_limit && !shared_get(&plan->memory.failed)) {
        plan->result.stop = MEGALO_STOP_MEMORY;
        return FAIL(&plan->failure, MEGALO_OK,
                    "the tool paths need more than the memory limit of %s",
                    mlo_number_bytes((double)plan->memory.limit).text);
    }
    plan->result.stop = MEGALO_STOP_ERROR;
    return preparation->error ? preparation->error : FAIL_MEMORY(&plan->failure);
}

megalo_error mlo_plan_prepare(megalo_plan *plan, const megalo_sheet *sheet,
                              const megalo_options *options)
{
    double started = mlo_now();
    if (!sheet)
        return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "the sheet is NULL");
    if (!mlo_sheet_layout(sheet))
        return FAIL(&plan->failure, MEGALO_ERROR_STATE, "the sheet is not prepared");
    megalo_solution *nothing_yet = megalo_solution_new(&plan->memory.allocator);
    if (!nothing_yet)
        return FAIL_MEMORY(&plan->failure);

    mlo_plan_drop_result(plan);
    mlo_plan_drop_prepared(plan);
    plan->failure.text[0] = '\0';
    plan->prepared.set = plan->settings.numbers;
    shared_set(&plan->memory.failed, 0);
    shared_set(&plan->memory.refused, 0);
    plan->memory.limit = (int64_t)fmin(megalo_options_number(options, "memory_limit"), 0x1p62);
    struct preparation preparation = {
        .prepared = &plan->prepared,
        .settings = &plan->settings,
        .layout = mlo_sheet_layout(sheet),
        .arena = arena_on(&plan->memory),
        .watch = {.options = options,
                  .nothing_yet = nothing_yet,
                  .deadline = started + megalo_options_number(options, "time_limit")},
        .failure = &plan->failure};

    bool done = run_stages(&preparation) && !preparation.watch.cancelled;
    megalo_error error = done ? MEGALO_OK : give_up(plan, &preparation);
    plan->memory.limit = INT64_MAX;
    plan->prepared.seconds = mlo_now() - started;
    mlo_arena_release(&preparation.arena);
    megalo_solution_free(nothing_yet);
    return error;
}
