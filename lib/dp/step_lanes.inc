/* The parts of the step that depend on the lane. The including file defines KIND and LANE. */

#define ADD JOIN(add_, KIND)

/* w(e) for the entries of one megalopolis, from the values of its exits. */
static ALWAYS_INLINE void JOIN(weigh_site_, KIND)(const struct stepper *stepper,
                                                  const struct site *site, const LANE *values,
                                                  LANE *weights)
{
    const struct job *jobs = stepper->model->jobs;
    const int *first_job = stepper->model->entry_first_job + site->entries.first;
    const LANE *costs = stepper->job_costs;
    for (int k = 0, job = first_job[0]; k < site->entries.count; k++) {
        LANE least = ADD(costs[job], values[jobs[job].exit - site->exits.first]);
        for (job++; job < first_job[k + 1]; job++) {
            LANE sum = ADD(costs[job], values[jobs[job].exit - site->exits.first]);
            least = MIN(least, sum);
        }
        weights[k] = least;
    }
}

/* Applies the rules to the site that was added last. A row that no list of the group can use is
 * dropped, and its place filled from the end. `takers` has a bit for each list that has the site.
 */
static ALWAYS_INLINE int JOIN(close_rows_, KIND)(const struct hand *hand, unsigned takers,
                                                 struct span entries, struct product *product,
                                                 int end)
{
    const size_t stride = hand->stepper->weight_stride;
    const LANE penalty[] = {0, *(const LANE *)hand->stepper->infinities};
    LANE *weights = product->weights;
    int first = end - entries.count;
    for (int base = (entries.count - 1) & ~63; base >= 0; base -= 64) {
        int count = MIN(entries.count - base, 64);
        if (!closed_entries(hand, GROUP, entries.first + base, count))
            continue;
        uint64_t closed[GROUP], common = ~(uint64_t)0, any = 0;
        for (int g = 0; g < GROUP; g++) {
            uint64_t takes = 0 - (uint64_t)((takers >> g) & 1U);
            closed[g] = closed_entries(hand, g, entries.first + base, count) & takes;
            common &= closed[g] | ~takes;
            any |= closed[g];
        }
        /* One loop without other branches, since what is closed cannot be predicted. */
        while (any) {
            int k = highest_bit(any), row = first + base + k;
            int drops = (int)((common >> k) & 1U);
            any ^= (uint64_t)1 << k;
            end -= drops;
            int source = drops ? end : row;
            product->rows[row] = product->rows[source];
            for (size_t g = 0; g < GROUP; g++) {
                int is_closed = (int)((closed[g] >> k) & 1U);
                weights[g * stride + (size_t)row] =
                    ADD(weights[g * stride + (size_t)source], penalty[is_closed & ~drops]);
                product->open[g] -= is_closed;
            }
        }
    }
    return end;
}

/* w(e) for each of a group's `count` lists, on the rows of all. A row that a list lacks is
 * infinite. */
static void JOIN(weigh_, KIND)(struct hand *hand, const uint64_t *lists, int count,
                               struct product *product)
{
    const struct stepper *stepper = hand->stepper;
    const int words = stepper->model->words;
    const size_t next = LIST_NEXT * (size_t)words, stride = list_words(stepper->model);
    const bool has_rules = stepper->model->has_rules;
    int rows = 0;
    memset(product->open, 0, sizeof product->open);
    EACH_MEMBER (j, hand->joint + next, words) {
        const struct site site = stepper->sites[j];
        const char *values = hand->reading[j];
        unsigned takers = 0;
        for (int g = 0; g < GROUP; g++) {
            LANE *weights = (LANE *)product->weights + (size_t)g * stepper->weight_stride + rows;
            bool takes = g < count && bits_has(lists + (size_t)g * stride + next, j);
            if (takes && !site.plain)
                JOIN(weigh_site_, KIND)(stepper, &site, (const LANE *)values, weights);
            else
                copy_over(weights, takes ? values : stepper->infinities,
                          (size_t)site.entries.count * sizeof(LANE));
            PREFETCH(values + FETCH_AHEAD);
            values += takes * (size_t)site.exits.count * sizeof(LANE);
            product->open[g] += takes * site.entries.count;
            takers |= (unsigned)takes << g;
        }
        hand->reading[j] = values;
        copy_over(product->rows + rows, stepper->rows + site.entries.first,
                  (size_t)site.entries.count * sizeof *product->rows);
        rows += site.entries.count;
        if (has_rules)
            rows = JOIN(close_rows_, KIND)(hand, takers, site.entries, product, rows);
    }
    product->row_count = rows;
}

/* The whole step where entry, exit, job and megalopolis all have the same number. */
static ALWAYS_INLINE void JOIN(step_single_of_, KIND)(struct hand *hand, const uint64_t *list,
                                                      int words)
{
    const struct stepper *stepper = hand->stepper;
    const struct product *product = hand->products;
    const bool has_rules = stepper->model->has_rules;
    const LANE *costs = stepper->job_costs, *values = product->values;
    const uint32_t row_strips = (uint32_t)stepper->panel_strips;
    const char **reading = hand->reading;
    char **writing = hand->writing;
    LANE *weights = product->weights;
    uint32_t *rows = product->rows, *strips = product->strips;

    if (has_rules)
        find_closed(&stepper->rules, &hand->cursor, list, words, (size_t)words, hand->closed);
    int count = 0, strip_count = 0, written = 0;
    for (int w = 0; w < words; w++) {
        uint64_t next = list[LIST_NEXT * words + w], open = ~hand->closed[w];
        for (; next; next &= next - 1) {
            int j = 64 * w + lowest_bit(next);
            weights[count] = ADD(costs[j], *(const LANE *)reading[j]);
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
    stepper->min_plus(product->values, stepper->matrix, strips, strip_count, rows, weights, count);
    EACH_MEMBER (j, last, words) {
        *(LANE *)writing[j] = values[j];
        PREFETCH(writing[j] + FETCH_AHEAD);
        writing[j] += sizeof(LANE);
        written++;
    }
    hand->operations += (int64_t)count * written;
}

static void JOIN(step_single_, KIND)(struct hand *hand, const uint64_t *lists, int count)
{
    int words = hand->stepper->model->words;
    for (; count > 0; count--, lists += LIST_PARTS * (size_t)words) {
        if (words == 1)
            JOIN(step_single_of_, KIND)(hand, lists, 1);
        else if (words == 2)
            JOIN(step_single_of_, KIND)(hand, lists, 2);
        else
            JOIN(step_single_of_, KIND)(hand, lists, words);
    }
}

#undef ADD
#undef KIND
#undef LANE
