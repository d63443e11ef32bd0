#include "dp/load_tables.h"

#include <float.h>

/* Larger tables would miss the cache so often that a pricer is as quick. */
#define MOST_TABLE_BYTES 8e6

/* What the allocator adds to a block, at most. */
enum { BLOCK_BYTES = 128 };

static int list_bytes(const struct model *model)
{
    return (model->size + 7) / 8;
}

double mlo_load_tables_bytes(const struct model *model)
{
    return model->load_count * (256.0 * sizeof(double) * list_bytes(model) + 2 * BLOCK_BYTES);
}

double mlo_curve_pieces_bytes(const struct model *model)
{
    double bytes = 0;
    for (int l = 0; l < model->load_count; l++) {
        double pieces = model->loads[l].curves ? (double)LOAD_BUCKETS * model->size : 0;
        bytes += pieces * sizeof(struct curve_piece) + 2 * BLOCK_BYTES;
    }
    return bytes;
}

bool mlo_load_tables_fit(const struct model *model)
{
    return model->load_count == 0 ||
           (mlo_load_tables_bytes(model) + mlo_curve_pieces_bytes(model) <= MOST_TABLE_BYTES &&
            mlo_most_scale(model) < INFINITY);
}

/* The load of the list of all that weigh more than nothing, or with a `sign` of -1, less. */
static double extreme_load(const struct load *load, int size, double sign)
{
    double sum = load->base;
    for (int j = 0; j < size; j++)
        sum += sign * load->weights[j] > 0 ? load->weights[j] : 0;
    return sum;
}

double mlo_most_scale(const struct model *model)
{
    double scale = 1;
    for (int l = 0; l < model->load_count; l++)
        scale += model->loads[l].rate * fmax(extreme_load(&model->loads[l], model->size, 1), 0);
    return scale;
}

static void fill_table(struct load_table *table, int size)
{
    for (int j = 0; j < size; j++) {
        double *sums = table->by_byte + 256 * (size_t)(j / 8);
        for (int bit = 1 << (j % 8), value = 0; value < bit; value++)
            sums[bit + value] = sums[value] + table->load->weights[j];
    }
    table->least = extreme_load(table->load, size, -1);
    double spread = extreme_load(table->load, size, 1) - table->least;
    table->buckets_per_weight = spread > LOAD_BUCKETS * DBL_MIN ? LOAD_BUCKETS / spread : 0;
}

void mlo_load_tables_init(struct load_tables *loads, const struct model *model, struct arena *arena)
{
    *loads = (struct load_tables){model, NULL, model->load_count, list_bytes(model), 0};
    loads->tables = mlo_take(arena, (size_t)loads->count, sizeof *loads->tables);
    for (int l = 0; l < loads->count && !arena->failed; l++) {
        struct load_table *table = &loads->tables[l];
        table->load = &model->loads[l];
        loads->curved_count += table->load->curves != NULL;
        table->by_byte = mlo_take(arena, 256 * (size_t)loads->bytes, sizeof *table->by_byte);
        if (table->by_byte)
            fill_table(table, model->size);
    }
}

struct curve_piece **mlo_curve_pieces_new(const struct model *model, struct arena *arena)
{
    size_t count = LOAD_BUCKETS * (size_t)model->size;
    struct curve_piece **pieces = (struct curve_piece **)mlo_take(arena, (size_t)model->load_count,
                                                                  sizeof(struct curve_piece *));
    for (int l = 0; l < model->load_count && !arena->failed; l++) {
        pieces[l] = model->loads[l].curves ? mlo_take_raw(arena, count, sizeof **pieces) : NULL;
        for (size_t i = 0; pieces[l] && i < count; i++)
            pieces[l][i] = (struct curve_piece){.low = INFINITY};
    }
    return pieces;
}

struct curve_piece mlo_curve_piece_at(const struct load *load, int j, double sum)
{
    struct curve curve = load->curves[j];
    if (curve.count == 0)
        return (struct curve_piece){.low = -INFINITY, .high = INFINITY};
    struct curve_piece point = {sum, sum, sum, load_curve_at(load, j, sum), 0};
    int k = 0;
    for (int past = curve.count; k < past;) {
        int middle = k + (past - k) / 2;
        if (curve.knots[middle].sum < sum)
            k = middle + 1;
        else
            past = middle;
    }
    struct knot a = k > 0 ? curve.knots[k - 1] : (struct knot){-INFINITY, INFINITY};
    struct knot b = k < curve.count ? curve.knots[k] : (struct knot){INFINITY, INFINITY};
    /* Well clear of the sums that count as on a knot. */
    struct curve_piece piece = {nextafter(a.sum + 2 * load->slack, INFINITY),
                                nextafter(b.sum - 2 * load->slack, -INFINITY), 0, INFINITY, 0};
    if (sum < piece.low || sum > piece.high)
        return point;
    if (a.cost == INFINITY || b.cost == INFINITY)
        return piece;
    piece.slope = (b.cost - a.cost) / (b.sum - a.sum);
    piece.origin = piece.slope >= 0 ? a.sum : b.sum;
    piece.cost = piece.slope >= 0 ? a.cost : b.cost;
    return isinf(piece.slope) ? point : piece;
}
