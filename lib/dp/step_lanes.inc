/* The parts of the step that depend on the lane. The including file defines KIND, LANE_KIND and
 * LANE. */

#define ADD JOIN(add_, KIND)

/* w(e) for the entries of one megalopolis, from the values of its exits. */
static ALWAYS_INLINE void JOIN(weigh_jobs_, KIND)(const struct stepper *stepper,
                                                  const struct footprint *footprint,
                                                  const LANE *values, LANE *weights)
{
    const struct job *jobs = stepper->model->jobs;
    const int *first_job = stepper->model->entry_first_job + footprint->entries.first;
    const LANE *costs = stepper->job_costs;
    for (int k = 0, job = first_job[0]; k < footprint->entries.count; k++) {
        LANE least = ADD(costs[job], values[jobs[job].exit - footprint->exits.first]);
        for (job++; job < first_job[k + 1]; job++) {
            LANE sum = ADD(costs[job], values[jobs[job].exit - footprint->exits.first]);
            least = MIN(least, sum);
        }
        weights[k] = least;
    }
}

/* What the curves of loads charge for entering j. */
static ALWAYS_INLINE LANE JOIN(entering_, KIND)(const struct stepper *stepper,
                                                const struct load_reading *readings, int count,
                                                int j)
{
    double cost = entering_cost(readings, count, j);
    LANE lane;
    lane_put(LANE_KIND, &lane, 0, LANE_KIND == LANE_U16 ? cost * stepper->units_per_cost : cost);
    return lane;
}

/* In whole blocks, as copy_over() goes. `from` may be `to`. */
static ALWAYS_INLINE void JOIN(add_over_, KIND)(LANE *to, const LANE *from, int count, LANE cost)
{
    enum { BLOCK = STEP_OVERREAD / 2 / sizeof(LANE) };
    for (int at = 0; at < count; at += BLOCK) {
        LANE block[BLOCK];
        memcpy(block, from + at, sizeof block);
        for (int k = 0; k < BLOCK; k++)
            block[k] = ADD(block[k], cost);
        memcpy(to + at, block, sizeof block);
    }
}

/* Applies the rules to a group's rows. One that is closed for all its lists is dropped, and its
 * place filled from the end, so rows are taken from last to first. Whole words of entries go
 * through one loop, since what is closed cannot be predicted and each end of a loop is a missed
 * branch. */
static void JOIN(close_rows_, KIND)(struct workspace *workspace, struct product *product)
{
    const size_t stride = workspace->stepper->weight_stride,
                 words = (size_t)workspace->stepper->rules.words;
    const LANE penalty[] = {0, *(const LANE *)workspace->stepper->infinities};
    const int *owner = workspace->stepper->model->entry_owner;
    const struct row_place *places = workspace->row_places;
    LANE *weights = product->weights;
    uint32_t *rows = product->rows;
    int end = product->row_count, shut[GROUP] = {0}, dropped[GROUP] = {0};
    for (size_t w = words; w-- > 0;) {
        uint64_t closed[GROUP], all = workspace->offered[w], some = 0;
        for (size_t g = 0; g < GROUP; g++) {
            closed[g] = workspace->closed[g * words + w] & workspace->offered[w];
            all &= closed[g];
            some |= closed[g];
        }
        workspace->offered[w] = 0;
        for (some &= ~all; some; some &= some - 1) {
            int k = lowest_bit(some), entry = 64 * (int)w + k;
            const struct row_place *place = &places[owner[entry]];
            for (size_t g = 0; g < GROUP; g++) {
                LANE *weight = &weights[g * stride + (size_t)(place->shift + entry)];
                int is_closed = (int)((closed[g] >> k) & 1U);
                *weight = ADD(*weight, penalty[is_closed]);
                shut[g] += is_closed & place->takes[g];
            }
        }
        while (all) {
            int k = highest_bit(all), entry = 64 * (int)w + k;
            const struct row_place *place = &places[owner[entry]];
            size_t row = (size_t)place->shift + (size_t)entry, last = (size_t)--end;
            all ^= (uint64_t)1 << k;
            for (size_t g = 0; g < GROUP; g++)
                dropped[g] += place->takes[g];
            rows[row] = rows[last];
            for (size_t g = 0; g < GROUP; g++)
                weights[g * stride + row] = weights[g * stride + last];
        }
    }
    for (int g = 0; g < GROUP; g++)
        product->open[g] -= shut[g] + dropped[g];
    product->row_count = end;
}

/* w(e) for each of a group's `count` lists, on the rows of all. A row that a list lacks is
 * infinite. */
static ALWAYS_INLINE void JOIN(weigh_group_, KIND)(struct workspace *workspace,
                                                   const uint64_t *lists, int count,
                                                   struct product *product, bool has_curves)
{
    const struct stepper *stepper = workspace->stepper;
    const int words = stepper->model->words;
    const size_t next = LIST_NEXT * (size_t)words, stride = list_words(stepper->model);
    const bool has_rules = stepper->model->has_rules;
    int rows = 0;
    memset(product->open, 0, sizeof product->open);
    EACH_MEMBER (j, workspace->joint + next, words) {
        const struct footprint footprint = stepper->footprints[j];
        const char *values = workspace->reading[j];
        struct row_place *place = &workspace->row_places[j];
        for (int g = 0; g < GROUP; g++) {
            LANE *weights = (LANE *)product->weights + (size_t)g * stepper->weight_stride + rows;
            bool takes = g < count && bits_has(lists + (size_t)g * stride + next, j);
            const LANE *least = takes ? (const LANE *)values : stepper->infinities;
            if (takes && !footprint.plain) {
                JOIN(weigh_jobs_, KIND)(stepper, &footprint, least, weights);
                least = weights;
            } else if (!has_curves) {
                copy_over(weights, least, (size_t)footprint.entries.count * sizeof(LANE));
            }
            if (has_curves) {
                LANE cost = JOIN(entering_, KIND)(
                    stepper, workspace->readings + (size_t)g * (size_t)stepper->loads.count,
                    stepper->loads.curved_count, j);
                JOIN(add_over_, KIND)(weights, least, footprint.entries.count, cost);
            }
            PREFETCH(values + FETCH_AHEAD);
            values += takes * (size_t)footprint.exits.count * sizeof(LANE);
            product->open[g] += takes * footprint.entries.count;
            place->takes[g] = takes;
        }
        workspace->reading[j] = values;
        copy_over(product->rows + rows, stepper->rows + footprint.entries.first,
                  (size_t)footprint.entries.count * sizeof *product->rows);
        place->shift = rows - footprint.entries.first;
        rows += footprint.entries.count;
        if (has_rules)
            mark_range(workspace->offered, footprint.entries);
    }
    product->row_count = rows;
    if (has_rules)
        JOIN(close_rows_, KIND)(workspace, product);
}

static void JOIN(weigh_, KIND)(struct workspace *workspace, const uint64_t *lists, int count,
                               struct product *product)
{
    if (workspace->stepper->model->has_load_curves)
        JOIN(weigh_group_, KIND)(workspace, lists, count, product, true);
    else
        JOIN(weigh_group_, KIND)(workspace, lists, count, product, false);
}

/* The whole step where entry, exit, job and megalopolis all have the same number. */
static ALWAYS_INLINE void JOIN(step_single_of_, KIND)(struct workspace *workspace,
                                                      const uint64_t *list, int words,
                                                      bool has_loads, bool one_curved)
{
    const struct stepper *stepper = workspace->stepper;
    const struct product *product = workspace->products;
    const bool has_rules = stepper->model->has_rules;
    const int curved = one_curved ? 1 : has_loads ? stepper->loads.curved_count : 0;
    const LANE *costs = stepper->job_costs, *values = product->values;
    const uint32_t row_strips = (uint32_t)stepper->panel_strips;
    const char **reading = workspace->reading;
    char **writing = workspace->writing;
    LANE *weights = product->weights;
    uint32_t *rows = product->rows, *strips = product->strips;

    if (has_rules)
        find_closed(&stepper->rules, &workspace->cursor, list, words, (size_t)words,
                    workspace->closed);
    LANE scale = 0;
    struct load_reading only = {0}; /* The compiler keeps this one in registers. */
    if (has_loads)
        put_scale(stepper, LANE_KIND, &scale, 0,
                  read_loads(&stepper->loads, workspace->pieces, list, words, workspace->readings));
    if (one_curved)
        only = workspace->readings[0];
    const struct load_reading *readings = one_curved ? &only : workspace->readings;
    int count = 0, strip_count = 0, written = 0;
    for (int w = 0; w < words; w++) {
        uint64_t next = list[LIST_NEXT * words + w], open = ~workspace->closed[w];
        for (; next; next &= next - 1) {
            int j = 64 * w + lowest_bit(next);
            LANE weight = ADD(costs[j], *(const LANE *)reading[j]);
            weights[count] =
                curved ? ADD(weight, JOIN(entering_, KIND)(stepper, readings, curved, j)) : weight;
            PREFETCH(reading[j] + FETCH_AHEAD);
            reading[j] += sizeof(LANE);
            rows[count] = (uint32_t)j * row_strips;
            count += (int)((open >> (j & 63)) & 1U);
        }
    }
    enum { LANES = STRIP_BYTES / sizeof(LANE) };
    const uint64_t *last = list + LIST_LAST * (size_t)words;
    for (int w = 0; w < words; w++)
        for (int part = 0; part < 64 / LANES && last[w]; part++) {
            strips[strip_count] = (uint32_t)(64 / LANES * w + part);
            strip_count += ((last[w] >> (part * LANES)) & (((uint64_t)1 << LANES) - 1)) != 0;
        }
    if (has_loads && stepper->scales_moves)
        stepper->kernels->scaled_min_plus[LANE_KIND](product->values, stepper->matrix, strips,
                                                     strip_count, rows, weights, count, &scale);
    else
        stepper->kernels->min_plus[LANE_KIND](product->values, stepper->matrix, strips, strip_count,
                                              rows, weights, count);
    EACH_MEMBER (j, last, words) {
        *(LANE *)writing[j] = values[j];
        PREFETCH(writing[j] + FETCH_AHEAD);
        writing[j] += sizeof(LANE);
        written++;
    }
    workspace->operations += (int64_t)count * written;
}

static void JOIN(step_single_, KIND)(struct workspace *workspace, const uint64_t *lists, int count)
{
    const int words = workspace->stepper->model->words;
    const struct load_tables loads = workspace->stepper->loads;
    /* The commonest cases get code of their own. */
    for (; count > 0; count--, lists += LIST_PARTS * (size_t)words) {
        if (loads.count == 0 && words == 1)
            JOIN(step_single_of_, KIND)(workspace, lists, 1, false, false);
        else if (loads.count == 0 && words == 2)
            JOIN(step_single_of_, KIND)(workspace, lists, 2, false, false);
        else if (loads.count == 0)
            JOIN(step_single_of_, KIND)(workspace, lists, words, false, false);
        else if (loads.curved_count == 1 && words == 1)
            JOIN(step_single_of_, KIND)(workspace, lists, 1, true, true);
        else if (words == 1)
            JOIN(step_single_of_, KIND)(workspace, lists, 1, true, false);
        else
            JOIN(step_single_of_, KIND)(workspace, lists, words, true, false);
    }
}

#undef ADD
#undef KIND
#undef LANE_KIND
#undef LANE
