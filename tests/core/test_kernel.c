/* Every kernel against the definition, which the portable one must meet too. */
#include "base/random.h"
#include "dp/form.h"
#include "support/testing.h"

enum { ROWS = 37, STRIPS = 21 };

struct trial {
    _Alignas(STRIP_BYTES) char matrix[ROWS * STRIPS * STRIP_BYTES];
    _Alignas(STRIP_BYTES) char expected[GROUP * STRIPS * STRIP_BYTES];
    _Alignas(STRIP_BYTES) char out[GROUP * STRIPS * STRIP_BYTES];
    _Alignas(STRIP_BYTES) char weights[GROUP * ROWS * 8];
    _Alignas(STRIP_BYTES) char scales[GROUP * 8];
    bool scaled;
    uint32_t rows[ROWS], strips[STRIPS];
    int row_count, strip_count;
};

static double draw(struct random *random, enum lane lane)
{
    if (random_below(random, 5) == 0)
        return INFINITY;
    return lane == LANE_U16 ? random_below(random, 65535) : 1e6 * random_unit(random);
}

static double rounded_sum(enum lane lane, double a, double b)
{
    return lane == LANE_F32 ? (double)(float)((float)a + (float)b) : a + b;
}

static double cell_for(const struct trial *trial, enum lane lane, size_t cell, size_t g)
{
    double cost = lane_get(lane, trial->matrix, cell), scale = lane_get(lane, trial->scales, g);
    if (!trial->scaled)
        return cost;
    if (lane == LANE_U16)
        return floor(fmin(cost, 65535) * scale / 65536);
    return lane == LANE_F32 ? (double)(float)((float)cost * (float)scale) : cost * scale;
}

static void set_up(struct trial *trial, enum lane lane, struct random *random)
{
    size_t lanes = (size_t)(STRIP_BYTES / lane_bytes(lane));
    for (size_t i = 0; i < lanes * ROWS * STRIPS; i++)
        lane_put(lane, trial->matrix, i, draw(random, lane));
    for (size_t i = 0; i < (size_t)GROUP * ROWS; i++)
        lane_put(lane, trial->weights, i, draw(random, lane));
    bool equal = random_below(random, 2);
    for (size_t g = 0; g < GROUP; g++) {
        double scale = lane == LANE_U16 ? random_below(random, 65535) : 1 + 9 * random_unit(random);
        lane_put(lane, trial->scales, g, equal && g > 0 ? lane_get(lane, trial->scales, 0) : scale);
    }
    trial->scaled = random_below(random, 2);
    trial->row_count = random_below(random, random_below(random, 2) ? ROWS : 4);
    for (int r = 0; r < trial->row_count; r++)
        trial->rows[r] = (uint32_t)random_below(random, ROWS) * STRIPS;
    trial->strip_count = 0;
    for (int s = 0, density = random_below(random, 12); s < STRIPS; s++)
        if (random_below(random, 10) < density)
            trial->strips[trial->strip_count++] = (uint32_t)s;

    memset(trial->expected, 0x55, sizeof trial->expected);
    for (size_t g = 0; g < GROUP; g++)
        for (size_t i = 0; i < (size_t)trial->strip_count * lanes; i++) {
            size_t column = trial->strips[i / lanes] * lanes + i % lanes;
            double least = INFINITY;
            for (size_t r = 0; r < (size_t)trial->row_count; r++)
                least = fmin(least,
                             rounded_sum(lane,
                                         cell_for(trial, lane, trial->rows[r] * lanes + column, g),
                                         lane_get(lane, trial->weights, g * ROWS + r)));
            lane_put(lane, trial->expected, g * STRIPS * lanes + column, least);
        }
}

static void check(struct trial *trial, enum lane lane, const struct kernels *kernels)
{
    memset(trial->out, 0x55, sizeof trial->out);
    if (trial->scaled)
        kernels->scaled_min_plus[lane](trial->out, trial->matrix, trial->strips, trial->strip_count,
                                       trial->rows, trial->weights, trial->row_count,
                                       trial->scales);
    else
        kernels->min_plus[lane](trial->out, trial->matrix, trial->strips, trial->strip_count,
                                trial->rows, trial->weights, trial->row_count);
    assert_memory_equal(trial->out, trial->expected, (size_t)STRIPS * STRIP_BYTES);
    memset(trial->out, 0x55, sizeof trial->out);
    if (trial->scaled)
        kernels->scaled_min_plus_group[lane](trial->out, STRIPS, trial->matrix, trial->strips,
                                             trial->strip_count, trial->rows, trial->weights, ROWS,
                                             trial->row_count, trial->scales);
    else
        kernels->min_plus_group[lane](trial->out, STRIPS, trial->matrix, trial->strips,
                                      trial->strip_count, trial->rows, trial->weights, ROWS,
                                      trial->row_count);
    assert_memory_equal(trial->out, trial->expected, sizeof trial->out);
}

static void kernels_meet_the_definition(void **state)
{
    (void)state;
    static struct trial trial;
    struct random random = {1};
    for (int round = 0; round < 300; round++) {
        enum lane lane = (enum lane)(round % LANE_KINDS);
        set_up(&trial, lane, &random);
        for (int set = INSTRUCTIONS_PORTABLE; set < INSTRUCTIONS_KINDS; set++) {
            const struct kernels *kernels = mlo_kernels((enum instructions)set);
            if (kernels && round == 0)
                print_message("checking %s\n", kernels->name);
            if (kernels)
                check(&trial, lane, kernels);
        }
    }
}

/* A sum of matrices gives what the plain kernel does on that sum written out. */
static void kernels_sum_matrices(void **state)
{
    (void)state;
    enum { CELLS = ROWS * STRIPS * 8, MOST_ADDED = 3 };
    static struct trial trial;
    static _Alignas(STRIP_BYTES) double added[MOST_ADDED][CELLS], written[CELLS];
    const double *const matrices[MOST_ADDED] = {added[0], added[1], added[2]};
    struct random random = {2};
    for (int round = 0; round < 60; round++) {
        set_up(&trial, LANE_F64, &random);
        struct matrix_sum sum = {(const double *)trial.matrix, 1 + random_unit(&random), matrices,
                                 round % (MOST_ADDED + 1)};
        for (size_t cell = 0; cell < CELLS; cell++) {
            written[cell] = sum.first[cell] * sum.scale;
            for (int a = 0; a < sum.added_count; a++)
                written[cell] += added[a][cell] = draw(&random, LANE_F64);
        }
        mlo_kernels(INSTRUCTIONS_PORTABLE)
            ->min_plus[LANE_F64](trial.expected, written, trial.strips, trial.strip_count,
                                 trial.rows, trial.weights, trial.row_count);
        for (int set = INSTRUCTIONS_PORTABLE; set < INSTRUCTIONS_KINDS; set++) {
            const struct kernels *kernels = mlo_kernels((enum instructions)set);
            if (!kernels)
                continue;
            memset(trial.out, 0x55, sizeof trial.out);
            kernels->summed_min_plus((double *)trial.out, &sum, trial.strips, trial.strip_count,
                                     trial.rows, (const double *)trial.weights, trial.row_count);
            assert_memory_equal(trial.out, trial.expected, (size_t)STRIPS * STRIP_BYTES);
        }
    }
}

static void auto_is_the_widest_set(void **state)
{
    (void)state;
    int widest = INSTRUCTIONS_KINDS - 1;
    while (!mlo_kernels((enum instructions)widest))
        widest--;
    assert_ptr_equal(mlo_kernels(INSTRUCTIONS_AUTO), mlo_kernels((enum instructions)widest));
    assert_string_equal(mlo_kernels(INSTRUCTIONS_PORTABLE)->name, "portable");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernels_meet_the_definition),
        cmocka_unit_test(kernels_sum_matrices),
        cmocka_unit_test(auto_is_the_widest_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
