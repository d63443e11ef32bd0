/* Lays out the tables and the scratch of the step. */
#include "dp/step.h"

enum {
    CACHED_BYTES = 512 << 10, /* A matrix this small stays in the second-level cache. */
    PANEL_STRIPS = 4,         /* A panel of a few hundred rows then takes a fifth of that. */
    TILE_LISTS = 32,          /* Enough to pay for fetching a panel; their values fit beside it. */
    POLLED_ROWS = 256,        /* Well under a millisecond of filling the matrix. */
    /* The most that a pricer takes for the arguments of callbacks, and for terms on demand. */
    QUESTION_CELLS = 1 << 16,
    TERM_CACHE_BYTES = 700000,
    TERM_CACHE_BYTES_EACH = 700, /* More, for each megalopolis. */
};

static int strips_of(const struct model *model, enum lane lane)
{
    return (model->first_exit[model->size] * lane_bytes(lane) + STRIP_BYTES - 1) / STRIP_BYTES;
}

/* With about one point each, a list touches too little of the matrix for panels to pay. A pricer
 * holds one list, so the moves that need it cannot wait for a tile. */
static bool needs_panels(const struct model *model, struct step_form form)
{
    double bytes = (double)strips_of(model, form.lane) * STRIP_BYTES * model->entry_count;
    return form.has_matrix && bytes > CACHED_BYTES && model->entry_count >= 3 * model->size &&
           strips_of(model, form.lane) > PANEL_STRIPS &&
           !(model->moves_vary && mlo_step_is_priced(model, form));
}

int mlo_step_workers(const struct model *model, const struct run *run, struct step_form form)
{
    return model->thread_safe || !mlo_step_is_priced(model, form) ? run->workers : 1;
}

static double pricer_bytes(const struct model *model)
{
    double cells = fmax((double)model->entry_count * model->exit_count, model->job_count);
    double question = 2 * sizeof(int32_t) + sizeof(double);
    return (model->calls_user ? question * fmin(cells, QUESTION_CELLS) : 0) +
           (model->asks_move_terms ? TERM_CACHE_BYTES + (double)TERM_CACHE_BYTES_EACH * model->size
                                   : 0) +
           (double)sizeof(double) * model->load_count;
}

/* The trace's pricer is counted here. */
double mlo_stepper_bytes(const struct model *model, struct step_form form)
{
    double row = form.has_matrix ? (strips_of(model, form.lane) + PANEL_STRIPS) * STRIP_BYTES : 0;
    double by_entry = row + sizeof(double) + sizeof(uint32_t);
    double by_megalopolis = sizeof(struct footprint) + 4 * sizeof(int64_t);
    return by_entry * (model->entry_count + 2 * STEP_OVERREAD) +
           (double)sizeof(double) * (model->job_count + model->exit_count) +
           by_megalopolis * model->size + mlo_closed_table_bytes(model) + pricer_bytes(model) +
           (mlo_step_is_priced(model, form) ? mlo_stepper_terms_bytes(model, form)
                                            : mlo_load_tables_bytes(model));
}

static size_t move_price_count(const struct model *model)
{
    size_t entries = (size_t)model->entry_count + STEP_OVERREAD;
    return MAX(MIN(PRICED_BLOCK, entries * (size_t)model->exit_count), entries);
}

double mlo_workspace_bytes(const struct model *model, struct step_form form)
{
    const double number = sizeof(double), index = sizeof(int);
    double product = (number + index) * (model->entry_count + STEP_OVERREAD) +
                     (number + 1) * (model->exit_count + STEP_OVERREAD);
    double bytes = product * (needs_panels(model, form) ? TILE_LISTS + 1 : GROUP + 1) +
                   (double)(sizeof(struct row_place) + 3 * sizeof(char *)) * model->size +
                   mlo_closed_table_bytes(model) / 100; /* A cursor has one row in 257. */
    if (!mlo_step_is_priced(model, form))
        return bytes + mlo_curve_pieces_bytes(model);
    return bytes + (2 * number + index) * model->job_count +
           (number + index + sizeof(struct keyed)) * model->entry_count +
           number * (double)move_price_count(model) + pricer_bytes(model);
}

/* Also puts the costs of its jobs in lanes. */
static struct footprint footprint_of(struct stepper *stepper, int j)
{
    const struct model *model = stepper->model;
    const enum lane lane = stepper->form.lane;
    const int lanes = STRIP_BYTES / lane_bytes(lane);
    struct footprint footprint = {
        {model->first_entry[j], model->first_entry[j + 1] - model->first_entry[j]},
        {model->first_exit[j], model->first_exit[j + 1] - model->first_exit[j]},
        {model->first_exit[j] / lanes, 0},
        true};
    footprint.strips.count = (model->first_exit[j + 1] - 1) / lanes + 1 - footprint.strips.first;
    double left_out = stepper->form.unit > 0 ? mlo_least_job(model, j) : 0;
    for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++) {
        int k = job - model->first_job[j];
        double cost = (model->jobs[job].cost - left_out) * stepper->units_per_cost;
        lane_put(lane, stepper->job_costs, (size_t)job, cost);
        footprint.plain &= lane_get(lane, stepper->job_costs, (size_t)job) == 0 &&
                           model->jobs[job].entry == footprint.entries.first + k &&
                           model->jobs[job].exit == footprint.exits.first + k;
    }
    return footprint;
}

/* Strip by strip, so that the model's rows are read in order. */
static void fill_matrix(struct stepper *stepper, struct run *run)
{
    const struct model *model = stepper->model;
    enum lane lane = stepper->form.lane;
    int lanes = STRIP_BYTES / lane_bytes(lane), exits = model->first_exit[model->size];
    double factor = stepper->units_per_cost * stepper->most_scale;
    size_t panel_size = (size_t)stepper->panel_strips * (size_t)model->entry_count;
    for (int strip = 0; strip < stepper->strip_count; strip++) {
        size_t column = (size_t)(strip / stepper->panel_strips) * panel_size +
                        (size_t)(strip % stepper->panel_strips);
        for (int e = 0; e < model->entry_count; e++) {
            if (e % POLLED_ROWS == 0 &&
                mlo_run_poll(run, 0, (int64_t)2 * lanes * MIN(model->entry_count - e, POLLED_ROWS)))
                return;
            char *cells = stepper->matrix + (column + stepper->rows[e]) * STRIP_BYTES;
            for (int l = 0, x = strip * lanes; l < lanes; l++, x++) {
                bool is_move = x < exits && model->exit_owner[x] != model->entry_owner[e];
                lane_put(lane, cells, (size_t)l,
                         is_move ? model_move(model, x, e) * factor : INFINITY);
            }
        }
    }
}

void mlo_stepper_init(struct stepper *stepper, const struct model *model, struct step_form form,
                      struct run *run, struct arena *arena)
{
    bool panels = needs_panels(model, form);
    int strips = strips_of(model, form.lane);
    bool priced = mlo_step_is_priced(model, form);
    bool single = !priced && model->job_count == model->size;
    int group = priced || single ? 1 : GROUP;
    *stepper = (struct stepper){.model = model,
                                .form = form,
                                .kernels = run->kernels,
                                .priced = priced,
                                .units_per_cost = form.unit > 0 ? 1 / form.unit : 1,
                                .scales_moves = model->has_rate && !priced,
                                .most_scale = form.unit > 0 ? mlo_most_scale(model) : 1,
                                .group = group,
                                .weight_stride = (size_t)model->entry_count + STEP_OVERREAD,
                                .single = single,
                                .strip_count = strips,
                                .panel_strips = panels ? PANEL_STRIPS : strips,
                                .tile = panels || single ? TILE_LISTS : group};
    stepper->infinities =
        mlo_take_raw(arena, stepper->weight_stride, (size_t)lane_bytes(form.lane));
    stepper->footprints = mlo_take_raw(arena, (size_t)model->size, sizeof *stepper->footprints);
    stepper->job_costs =
        mlo_take_raw(arena, (size_t)model->job_count, (size_t)lane_bytes(form.lane));
    stepper->rows =
        mlo_take_raw(arena, (size_t)model->entry_count + STEP_OVERREAD, sizeof *stepper->rows);
    if (form.has_matrix) {
        size_t padded = (size_t)strips + (panels ? PANEL_STRIPS - 1 : 0);
        stepper->matrix = mlo_take_raw(arena, padded * (size_t)model->entry_count, STRIP_BYTES);
    }
    mlo_closed_table_init(&stepper->rules, model, arena);
    if (!priced && model->load_count > 0)
        mlo_load_tables_init(&stepper->loads, model, arena);
    if (arena->failed)
        return;

    for (int j = 0; j < model->size; j++)
        stepper->footprints[j] = footprint_of(stepper, j);
    for (size_t e = 0; e < stepper->weight_stride; e++) {
        stepper->rows[e] = (uint32_t)e * (uint32_t)stepper->panel_strips;
        lane_put(form.lane, stepper->infinities, e, INFINITY);
    }
    if (form.has_matrix)
        fill_matrix(stepper, run);
    if (!run_stopped(run))
        mlo_stepper_add_terms(stepper, run, arena);
}

static void take_priced_scratch(struct workspace *workspace, struct arena *arena)
{
    const struct stepper *stepper = workspace->stepper;
    const struct model *model = stepper->model;
    size_t entries = (size_t)model->entry_count + STEP_OVERREAD, jobs = (size_t)model->job_count;
    workspace->entries = mlo_take_raw(arena, entries, sizeof *workspace->entries);
    workspace->exits = mlo_take_raw(arena, (size_t)model->exit_count, sizeof *workspace->exits);
    workspace->jobs = mlo_take_raw(arena, jobs, sizeof *workspace->jobs);
    workspace->job_prices = mlo_take_raw(arena, 2 * jobs, sizeof *workspace->job_prices);
    workspace->move_prices = mlo_take_raw(arena, move_price_count(model), sizeof(double));
    workspace->moves = mlo_take_raw(arena, entries, sizeof *workspace->moves);
    size_t parts = (size_t)MAX(stepper->job_sums.part_count, stepper->move_sums.part_count);
    workspace->sum_rows = (const double **)mlo_take_raw(arena, parts, sizeof(double *));
    workspace->entry_weights = mlo_take_raw(arena, entries, sizeof *workspace->entry_weights);
    for (size_t e = 0; workspace->entry_weights && e < entries; e++)
        workspace->entry_weights[e] = INFINITY;
}

void mlo_workspace_init(struct workspace *workspace, const struct stepper *stepper, struct run *run,
                        int worker, struct arena *arena)
{
    const struct model *model = stepper->model;
    size_t entries = (size_t)model->entry_count + STEP_OVERREAD,
           strips = (size_t)stepper->strip_count;
    *workspace = (struct workspace){.stepper = stepper};
    workspace->reading = (const char **)mlo_take(arena, (size_t)model->size, sizeof(char *));
    workspace->writing = (char **)mlo_take(arena, (size_t)model->size, sizeof(char *));
    mlo_closed_cursor_init(&workspace->cursor, &stepper->rules, arena);
    workspace->closed =
        mlo_take(arena, GROUP * (size_t)stepper->rules.words + 1, sizeof *workspace->closed);
    workspace->offered =
        mlo_take(arena, (size_t)stepper->rules.words + 1, sizeof *workspace->offered);
    workspace->row_places = mlo_take(arena, (size_t)model->size, sizeof *workspace->row_places);
    workspace->joint = mlo_take(arena, list_words(model), sizeof *workspace->joint);
    size_t group = (size_t)stepper->group,
           products = stepper->single ? 1 : (size_t)stepper->tile / group;
    workspace->products = mlo_take(arena, products, sizeof *workspace->products);
    for (size_t t = 0; workspace->products && t < products; t++) {
        struct product *product = &workspace->products[t];
        product->rows = mlo_take_raw(arena, entries, sizeof *product->rows);
        product->weights =
            mlo_take_raw(arena, group * entries, (size_t)lane_bytes(stepper->form.lane));
        product->strips = mlo_take_raw(arena, strips + STEP_OVERREAD, sizeof *product->strips);
        product->values = mlo_take_raw(arena, group * strips, STRIP_BYTES);
    }
    if (stepper->priced) {
        mlo_pricer_init(&workspace->pricer, model, run, worker, arena);
        take_priced_scratch(workspace, arena);
    } else if (model->load_count > 0) {
        workspace->pieces = mlo_curve_pieces_new(model, arena);
        workspace->readings =
            mlo_take(arena, GROUP * (size_t)model->load_count, sizeof *workspace->readings);
    }
}
