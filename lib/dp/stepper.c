/* Lays out the tables and the scratch of the step. */
#include "dp/step.h"

enum {
    CACHED_BYTES = 512 << 10, /* A matrix this small stays in the second-level cache. */
    PANEL_STRIPS = 4,
    TILE_LISTS = 32,
};

static int strips_of(const struct model *model, enum lane lane)
{
    return (model->first_exit[model->size] * lane_bytes(lane) + STRIP_BYTES - 1) / STRIP_BYTES;
}

/* With about one point each, a list touches too little of the matrix for panels to pay. */
static bool needs_panels(const struct model *model, struct step_form form)
{
    double bytes = (double)strips_of(model, form.lane) * STRIP_BYTES * model->entry_count;
    return form.has_matrix && bytes > CACHED_BYTES && model->entry_count >= 3 * model->size &&
           strips_of(model, form.lane) > PANEL_STRIPS;
}

double mlo_stepper_bytes(const struct model *model, struct step_form form)
{
    double row =
        form.has_matrix ? (strips_of(model, form.lane) + PANEL_STRIPS) * (double)STRIP_BYTES : 0;
    return (row + 12) * (model->entry_count + 128) + 8.0 * model->job_count + 64.0 * model->size +
           mlo_closed_table_bytes(model);
}

double mlo_workspace_bytes(const struct model *model, struct step_form form)
{
    double product = 12.0 * model->entry_count + 9.0 * model->exit_count + 1024;
    double priced = model->depends_on_list || !form.has_matrix
                        ? 20.0 * model->job_count + 8.0 * PRICED_BLOCK
                        : 0;
    double pricer = model->depends_on_list
                        ? 16 * fmin(65536, (double)model->entry_count * model->exit_count)
                        : 0;
    return product * (needs_panels(model, form) ? TILE_LISTS + 1 : GROUP + 1) + priced + pricer +
           40.0 * model->size + mlo_closed_table_bytes(model) / 100;
}

static struct footprint footprint_of(const struct model *model, int j, int lanes)
{
    struct footprint footprint = {
        {model->first_entry[j], model->first_entry[j + 1] - model->first_entry[j]},
        {model->first_exit[j], model->first_exit[j + 1] - model->first_exit[j]},
        {model->first_exit[j] / lanes, 0},
        true};
    footprint.strips.count = (model->first_exit[j + 1] - 1) / lanes + 1 - footprint.strips.first;
    for (int job = model->first_job[j]; job < model->first_job[j + 1]; job++) {
        int k = job - model->first_job[j];
        footprint.plain &= model->jobs[job].cost == 0 &&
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
    size_t panel_size = (size_t)stepper->panel_strips * (size_t)model->entry_count;
    for (int strip = 0; strip < stepper->strip_count; strip++) {
        size_t column = (size_t)(strip / stepper->panel_strips) * panel_size +
                        (size_t)(strip % stepper->panel_strips);
        for (int e = 0; e < model->entry_count; e++) {
            if (e % 256 == 0 &&
                mlo_run_poll(run, 0, (int64_t)2 * lanes * MIN(model->entry_count - e, 256)))
                return;
            char *cells = stepper->matrix + (column + stepper->rows[e]) * STRIP_BYTES;
            for (int l = 0, x = strip * lanes; l < lanes; l++, x++) {
                bool is_move = x < exits && model->exit_owner[x] != model->entry_owner[e];
                lane_put(lane, cells, (size_t)l, is_move ? model_move(model, x, e) : INFINITY);
            }
        }
    }
}

void mlo_stepper_init(struct stepper *stepper, const struct model *model, struct step_form form,
                      struct run *run, struct arena *arena)
{
    bool panels = needs_panels(model, form);
    int strips = strips_of(model, form.lane);
    bool priced = model->depends_on_list || !form.has_matrix;
    bool single = !priced && model->job_count == model->size;
    int group = priced || single ? 1 : GROUP;
    *stepper = (struct stepper){.model = model,
                                .form = form,
                                .min_plus = run->kernels->min_plus[form.lane],
                                .min_plus_group = run->kernels->min_plus_group[form.lane],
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
    if (arena->failed)
        return;

    for (int j = 0; j < model->size; j++)
        stepper->footprints[j] = footprint_of(model, j, STRIP_BYTES / lane_bytes(form.lane));
    for (int job = 0; job < model->job_count; job++)
        lane_put(form.lane, stepper->job_costs, (size_t)job, model->jobs[job].cost);
    for (size_t e = 0; e < stepper->weight_stride; e++) {
        stepper->rows[e] = (uint32_t)e * (uint32_t)stepper->panel_strips;
        lane_put(form.lane, stepper->infinities, e, INFINITY);
    }
    if (form.has_matrix)
        fill_matrix(stepper, run);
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
    if (!model->depends_on_list && stepper->form.has_matrix)
        return;
    mlo_pricer_init(&workspace->pricer, model, run, worker, arena);
    workspace->entries = mlo_take_raw(arena, entries, sizeof *workspace->entries);
    workspace->exits = mlo_take_raw(arena, (size_t)model->exit_count, sizeof *workspace->exits);
    workspace->jobs = mlo_take_raw(arena, (size_t)model->job_count, sizeof *workspace->jobs);
    workspace->job_prices =
        mlo_take_raw(arena, 2 * (size_t)model->job_count, sizeof *workspace->job_prices);
    size_t block = MIN(PRICED_BLOCK, entries * (size_t)model->exit_count);
    workspace->move_prices =
        mlo_take_raw(arena, MAX(block, entries), sizeof *workspace->move_prices);
}
