/* The model of one stretch of a route. */
#include "base/sort.h"
#include "model/assemble.h"
#include "model/pricer.h"
#include "model/term_maker.h"

#include <string.h>

struct window_builder {
    struct model *window;
    const struct model *whole;
    struct arena arena;
    int *members; /* The whole's megalopolises, rising, which keeps pairs pointing forward. */
    int *entries, *exits; /* The whole's numbers for the window's. */
    struct pricer after;  /* Holds the list that remains after the stretch. */
};

/* The window's number for one of the whole's megalopolises, or what stands for it. */
static int place_of(const struct window_builder *stretch, int j)
{
    int low = 0, high = stretch->window->size;
    while (low < high) {
        int middle = (low + high) / 2;
        if (stretch->members[middle] == j)
            return middle;
        if (stretch->members[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return bits_has(stretch->after.list, j) ? NEVER_DONE : ALREADY_DONE;
}

static void copy_megalopolis(struct window_builder *stretch, int place, int *whole_job)
{
    struct model *window = stretch->window;
    const struct model *whole = stretch->whole;
    int j = stretch->members[place];
    int entry_shift = window->first_entry[place] - whole->first_entry[j];
    int exit_shift = window->first_exit[place] - whole->first_exit[j];
    int job_shift = window->first_job[place] - whole->first_job[j];
    window->megalopolis_id[place] = whole->megalopolis_id[j];
    window->first_entry[place + 1] = whole->first_entry[j + 1] + entry_shift;
    window->first_exit[place + 1] = whole->first_exit[j + 1] + exit_shift;
    window->first_job[place + 1] = whole->first_job[j + 1] + job_shift;
    for (int e = whole->first_entry[j]; e < whole->first_entry[j + 1]; e++) {
        stretch->entries[e + entry_shift] = e;
        window->entry_point[e + entry_shift] = whole->entry_point[e];
    }
    for (int x = whole->first_exit[j]; x < whole->first_exit[j + 1]; x++) {
        stretch->exits[x + exit_shift] = x;
        window->exit_point[x + exit_shift] = whole->exit_point[x];
    }
    for (int job = whole->first_job[j]; job < whole->first_job[j + 1]; job++) {
        struct job old = whole->jobs[job];
        window->jobs[job + job_shift] =
            (struct job){old.entry + entry_shift, old.exit + exit_shift, old.cost};
        whole_job[job + job_shift] = job;
    }
}

/* A chain of pairs between two members cannot leave the stretch, so direct pairs are enough. */
static bool copy_pairs(struct window_builder *stretch)
{
    const struct rows *next = &stretch->whole->successors;
    struct links pairs = {0};
    bool ok = true;
    for (int a = 0; a < stretch->window->size; a++)
        for (int i = next->first[stretch->members[a]]; i < next->first[stretch->members[a] + 1];
             i++) {
            int b = place_of(stretch, next->items[i]);
            ok = ok && (b < 0 || mlo_links_add(&pairs, stretch->arena.memory, &a, &b, 1));
        }
    ok = ok && mlo_model_set_pairs(stretch->window, &pairs);
    mlo_free(stretch->arena.memory, pairs.items);
    return ok;
}

static bool copy_rules(struct window_builder *stretch)
{
    const struct rows *rules[] = {&stretch->whole->closed_once_done,
                                  &stretch->whole->closed_while_remains};
    struct links kept[2] = {{0}};
    bool ok = true;
    for (int rule = 0; rule < 2; rule++)
        for (int e = 0; e < stretch->window->entry_count; e++) {
            const int *first = rules[rule]->first + stretch->entries[e];
            for (int i = first[0]; i < first[1] && ok; i++)
                ok = mlo_model_add_rule(stretch->window, kept, (megalo_rule)rule, e,
                                        place_of(stretch, rules[rule]->items[i]));
        }
    return mlo_model_set_rules(stretch->window, kept) && ok;
}

static bool copy_moves(struct window_builder *stretch)
{
    struct model *window = stretch->window;
    if (!mlo_model_wants_table(window) && !stretch->whole->moves)
        return true;
    double *move = window->moves = mlo_take_raw(
        &window->arena, (size_t)window->exit_count * (size_t)window->entry_count, sizeof *move);
    for (int x = 0; move && x < window->exit_count; x++)
        for (int e = 0; e < window->entry_count; e++)
            *move++ = window->exit_owner[x] == window->entry_owner[e]
                          ? INFINITY
                          : model_move(stretch->whole, stretch->exits[x], stretch->entries[e]);
    return window->moves != NULL;
}

static bool copy_loads(struct window_builder *stretch)
{
    struct model *window = stretch->window;
    const struct model *whole = stretch->whole;
    size_t size = (size_t)window->size;
    if (whole->load_count == 0)
        return true;
    window->loads = mlo_take(&window->arena, (size_t)whole->load_count, sizeof *window->loads);
    for (int l = 0; l < whole->load_count && !window->arena.failed; l++) {
        const struct load *old = &whole->loads[l];
        struct load *load = &window->loads[window->load_count++];
        *load = *old;
        load->base = stretch->after.loads[l];
        load->weights = mlo_take(&window->arena, size, sizeof *load->weights);
        if (old->curves)
            load->curves = mlo_take(&window->arena, size, sizeof *load->curves);
        for (size_t j = 0; j < size && !window->arena.failed; j++) {
            load->weights[j] = old->weights[stretch->members[j]];
            if (old->curves)
                load->curves[j] = old->curves[stretch->members[j]];
        }
    }
    return !window->arena.failed;
}

static void copy_job_terms(struct window_builder *stretch, const int *places, const int *whole_job)
{
    struct model *window = stretch->window;
    struct term_maker maker;
    mlo_maker_init(&maker, window, window->run, places, &window->arena, &stretch->arena);
    for (int job = 0; job < window->job_count && !maker.error; job++)
        mlo_maker_copy(&maker, job_arc(window, job),
                       model_job_terms(stretch->whole, whole_job[job]), false);
    mlo_maker_finish(&maker, 1, window->job_count, &window->job_terms);
}

static void copy_move_terms(struct window_builder *stretch, const int *places)
{
    struct model *window = stretch->window;
    struct term_maker maker;
    mlo_maker_init(&maker, window, window->run, places, &window->arena, &stretch->arena);
    for (int x = 0; x < window->exit_count && !maker.error; x++)
        for (int e = 0; e < window->entry_count; e++)
            if (move_can_happen(window, x, e))
                mlo_maker_copy(
                    &maker, move_arc(window, x, e),
                    mlo_pricer_move_terms(&stretch->after, stretch->exits[x], stretch->entries[e]),
                    stretch->whole->asks_move_terms);
    mlo_maker_finish(&maker, window->exit_count, window->entry_count, &window->move_terms);
}

static bool copy_terms(struct window_builder *stretch, const int *whole_job)
{
    const struct model *whole = stretch->whole;
    if (!whole->has_job_terms && !whole->has_move_terms)
        return true;
    int *places = mlo_take_raw(&stretch->arena, (size_t)whole->size, sizeof *places);
    if (!places)
        return false;
    for (int j = 0; j < whole->size; j++)
        places[j] = bits_has(stretch->after.list, j) ? NEVER_DONE : ALREADY_DONE;
    for (int place = 0; place < stretch->window->size; place++)
        places[stretch->members[place]] = place;
    if (whole->has_job_terms)
        copy_job_terms(stretch, places, whole_job);
    if (whole->has_move_terms)
        copy_move_terms(stretch, places);
    return !stretch->window->arena.failed && !stretch->arena.failed;
}

static bool take_arrays(struct window_builder *stretch, const int *jobs)
{
    struct model *window = stretch->window;
    const struct model *whole = stretch->whole;
    stretch->members = mlo_take_raw(&stretch->arena, (size_t)window->size, sizeof(int));
    if (!stretch->members)
        return false;
    for (int i = 0; i < window->size; i++) {
        int j = stretch->members[i] = model_job_owner(whole, jobs[i]);
        window->entry_count += whole->first_entry[j + 1] - whole->first_entry[j];
        window->exit_count += whole->first_exit[j + 1] - whole->first_exit[j];
        window->job_count += whole->first_job[j + 1] - whole->first_job[j];
    }
    mlo_sort_ints(stretch->members, (size_t)window->size);
    stretch->entries = mlo_take(&stretch->arena, (size_t)window->entry_count, sizeof(int));
    stretch->exits = mlo_take(&stretch->arena, (size_t)window->exit_count, sizeof(int));
    window->finish = mlo_take(&window->arena, (size_t)window->exit_count, sizeof *window->finish);
    return mlo_model_take_arrays(window) && !stretch->arena.failed;
}

static bool cut_out(struct window_builder *stretch, int start, const int *route, int from,
                    int *whole_job)
{
    struct model *window = stretch->window;
    const struct model *whole = stretch->whole;
    int past = from + window->size, last = window->exit_count - 1;
    for (int step = past; step < whole->size; step++)
        pricer_add(&stretch->after, model_job_owner(whole, route[step]));
    if (stretch->after.caller_list)
        memcpy(window->outside, stretch->after.caller_list,
               (size_t)stretch->after.view.word_count * sizeof *window->outside);

    for (int place = 0; place < window->size; place++)
        copy_megalopolis(stretch, place, whole_job);
    stretch->exits[last] =
        from > 0 ? whole->jobs[route[from - 1]].exit : model_start_exit(whole, start);
    window->exit_point[last] = whole->exit_point[stretch->exits[last]];
    mlo_model_index(window);

    int finishes = window->size > 0 ? last : 1;
    if (past < whole->size)
        mlo_price_moves(&stretch->after, stretch->exits, finishes, &whole->jobs[route[past]].entry,
                        1, window->finish);
    for (int x = 0; past == whole->size && x < finishes; x++)
        window->finish[x] = model_finish(whole, start, stretch->exits[x]);
    return copy_pairs(stretch) && copy_rules(stretch) && copy_moves(stretch) &&
           copy_loads(stretch) && copy_terms(stretch, whole_job);
}

megalo_error mlo_model_window(struct model *window, const struct model *whole, struct run *run,
                              int start, const int *route, int from, int count,
                              const int **whole_job)
{
    *window = (struct model){.arena = arena_on(run->memory),
                             .problem = whole->problem,
                             .run = run,
                             .size = count,
                             .start_count = 1,
                             .exit_count = 1,
                             .asks_move_surcharge = whole->asks_move_surcharge,
                             .asks_job_surcharge = whole->asks_job_surcharge,
                             .asks_constraint = whole->asks_constraint,
                             .answer_work = whole->answer_work};
    struct window_builder stretch = {
        .window = window, .whole = whole, .arena = arena_on(run->memory)};
    /* Not worker 0, since this may be any thread and must not report progress. */
    mlo_pricer_init(&stretch.after, whole, run, 1, &stretch.arena);
    bool ok = take_arrays(&stretch, route + from);
    int *jobs = mlo_take_raw(&window->arena, (size_t)window->job_count, sizeof *jobs);
    *whole_job = jobs;
    ok = ok && jobs && cut_out(&stretch, start, route, from, jobs);
    mlo_arena_release(&stretch.arena);
    if (!ok)
        return MEGALO_ERROR_MEMORY;
    mlo_model_complete(window);
    return (megalo_error)shared_get(&run->error);
}
