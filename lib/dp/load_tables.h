/* The loads of a list, and what their curves charge, at the cost of a few look-ups.
 *
 * A table holds the weight of each value of each byte of K. Each worker remembers straight pieces
 * of the curves, one for each megalopolis and each bucket of loads, so that few need a search. */
#ifndef MLO_DP_LOAD_TABLES_H
#define MLO_DP_LOAD_TABLES_H

#include "model/model.h"

/* Enough that few buckets hold a knot, and few enough that the pieces stay in the cache. */
enum { LOAD_BUCKETS = 32 };

struct load_table {
    const struct load *load;
    double *by_byte;
    double least, buckets_per_weight;
};

/* From `low` to `high` a curve is cost + slope * (sum - origin). */
struct curve_piece {
    double low, high, origin, cost, slope;
};

/* One load of one list. */
struct load_reading {
    const struct load *load;
    double sum;
    struct curve_piece *pieces; /* By megalopolis, for the sum's bucket. */
};

struct load_tables {
    const struct model *model;
    struct load_table *tables;
    int count, bytes; /* Of loads, and of a list. */
    int curved_count; /* The loads that have curves. */
};

/* If not, a pricer must serve the loads. */
bool mlo_load_tables_fit(const struct model *model);

/* The bytes of the tables, and of one worker's pieces. */
double mlo_load_tables_bytes(const struct model *model);
double mlo_curve_pieces_bytes(const struct model *model);

/* No list scales a move by more. */
double mlo_most_scale(const struct model *model);

/* Test arena->failed. The pieces are by load, and NULL for one without curves. */
void mlo_load_tables_init(struct load_tables *loads, const struct model *model,
                          struct arena *arena);
struct curve_piece **mlo_curve_pieces_new(const struct model *model, struct arena *arena);

/* The widest piece of a load's curve for j that holds the sum, as mlo_curve_at() would price it. */
struct curve_piece mlo_curve_piece_at(const struct load *load, int j, double sum);

/* Writes a reading of each load that has curves, and returns what the list scales its moves by. */
static ALWAYS_INLINE double read_loads(const struct load_tables *loads,
                                       struct curve_piece *const *pieces, const uint64_t *list,
                                       int words, struct load_reading *readings)
{
    double scale = 1;
    for (int l = 0; l < loads->count; l++) {
        const struct load_table *table = &loads->tables[l];
        const double *by_byte = table->by_byte;
        double sum = table->load->base;
        for (int w = 0; w < words; w++) {
            uint64_t members = list[w];
            for (int left = MIN(loads->bytes - 8 * w, 8); left > 0;
                 left--, members >>= 8, by_byte += 256)
                sum += by_byte[members & 0xFF];
        }
        scale += table->load->rate * MAX(sum, 0);
        if (pieces[l]) {
            int bucket = (int)((sum - table->least) * table->buckets_per_weight);
            size_t first = (size_t)MIN(bucket, LOAD_BUCKETS - 1) * (size_t)loads->model->size;
            *readings++ = (struct load_reading){table->load, sum, pieces[l] + first};
        }
    }
    return scale;
}

static ALWAYS_INLINE double curve_cost(struct load_reading reading, int j)
{
    struct curve_piece *piece = &reading.pieces[j];
    if (reading.sum < piece->low || reading.sum > piece->high)
        *piece = mlo_curve_piece_at(reading.load, j, reading.sum);
    return piece->cost + piece->slope * (reading.sum - piece->origin);
}

/* What the curves charge for entering j. `count` is at least 1. */
static ALWAYS_INLINE double entering_cost(const struct load_reading *readings, int count, int j)
{
    double cost = curve_cost(readings[0], j);
    for (int l = 1; l < count; l++)
        cost += curve_cost(readings[l], j);
    return cost;
}

#endif
