/* The parts of the step that depend on the lane. The including file defines KIND and LANE. */

#define ADD JOIN(add_, KIND)

/* w(e) for the entries of one megalopolis, from the values of its exits. */
static ALWAYS_INLINE void JOIN(weigh_site_, KIND)(const struct stepper *stepper,
                                                  const struct site *site, const LANE *values,
                                                  LANE *weights)
{
    if (site->plain) {
        copy_over(weights, values, (size_t)site->entries.count * sizeof(LANE));
        return;
    }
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

/* Drops the closed entries of the site that was added last, filling their places from the end. */
static ALWAYS_INLINE int JOIN(drop_closed_, KIND)(const struct hand *hand, const uint64_t *list,
                                                  struct span entries, struct product *product,
                                                  int end)
{
    LANE *weights = product->weights;
    int first = end - entries.count;
    for (int base = (entries.count - 1) & ~63; base >= 0; base -= 64) {
        uint64_t closed =
            closed_entries(hand, list, entries.first + base, MIN(entries.count - base, 64));
        while (closed) {
            int k = highest_bit(closed);
            closed ^= (uint64_t)1 << k;
            end--;
            weights[first + base + k] = weights[end];
            product->rows[first + base + k] = product->rows[end];
        }
    }
    return end;
}

static void JOIN(weigh_, KIND)(struct hand *hand, const uint64_t *list, struct product *product)
{
    const struct stepper *stepper = hand->stepper;
    const int words = stepper->model->words;
    const bool has_rules = stepper->model->has_rules;
    LANE *weights = product->weights;
    int count = 0;
    EACH_MEMBER (j, list + LIST_NEXT * (size_t)words, words) {
        const struct site *site = &stepper->sites[j];
        const char *values = hand->reading[j];
        hand->reading[j] = values + (size_t)site->exits.count * sizeof(LANE);
        PREFETCH(values + FETCH_AHEAD);
        JOIN(weigh_site_, KIND)(stepper, site, (const LANE *)values, weights + count);
        copy_over(product->rows + count, stepper->rows + site->entries.first,
                  (size_t)site->entries.count * sizeof *product->rows);
        count += site->entries.count;
        if (has_rules)
            count = JOIN(drop_closed_, KIND)(hand, list, site->entries, product, count);
    }
    product->row_count = count;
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

    int count = 0, strip_count = 0, written = 0;
    EACH_MEMBER (j, list + LIST_NEXT * (size_t)words, words) {
        weights[count] = ADD(costs[j], *(const LANE *)reading[j]);
        reading[j] += sizeof(LANE);
        rows[count] = (uint32_t)j * row_strips;
        count += !has_rules || !closed_entries(hand, list, j, 1);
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
        writing[j] += sizeof(LANE);
        written++;
    }
    hand->operations += (int64_t)count * written;
}

static void JOIN(step_single_, KIND)(struct hand *hand, const uint64_t *list)
{
    int words = hand->stepper->model->words;
    if (words == 1)
        JOIN(step_single_of_, KIND)(hand, list, 1);
    else if (words == 2)
        JOIN(step_single_of_, KIND)(hand, list, 2);
    else
        JOIN(step_single_of_, KIND)(hand, list, words);
}

#undef ADD
#undef KIND
#undef LANE
