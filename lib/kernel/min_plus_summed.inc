/* NAME_summed, the kernel on a sum of matrices. It takes the macros of min_plus.inc, for doubles.
 */

#define PARTS ((int)(STRIP_BYTES / sizeof(VECTOR)))
#define LANES (STRIP_BYTES / sizeof(double))
#define WIDTH (sizeof(VECTOR) / sizeof(double))

/* Each strip takes registers for a sum and for a minimum, so half as many fit as in the others. */
#define SUMMED_STRIPS (MOST_STRIPS > 4 ? 4 : 2)

static ALWAYS_INLINE void JOIN(NAME, _summed_pass)(double *out, const struct matrix_sum *sum,
                                                   const uint32_t *strips, int count,
                                                   const uint32_t *rows, const double *weights,
                                                   int row_count)
{
    VECTOR best[SUMMED_STRIPS * PARTS], cells[SUMMED_STRIPS * PARTS], scale = SPLAT(sum->scale);
    size_t columns[SUMMED_STRIPS * PARTS];
    UNROLLED (v, count * PARTS) {
        columns[v] = strips[v / PARTS] * LANES + (size_t)(v % PARTS) * WIDTH;
        best[v] = SPLAT(TOP);
    }
    for (int r = 0; r < row_count; r++) {
        size_t row = rows[r] * LANES;
        UNROLLED (v, count * PARTS)
            cells[v] = TIMES(LOAD(sum->first + row + columns[v]), scale);
        for (int a = 0; a < sum->added_count; a++) {
            const double *added = sum->added[a] + row;
            UNROLLED (v, count * PARTS)
                cells[v] = ADD(cells[v], LOAD(added + columns[v]));
        }
        VECTOR weight = SPLAT(weights[r]);
        UNROLLED (v, count * PARTS)
            best[v] = LEAST(best[v], ADD(cells[v], weight));
    }
    UNROLLED (v, count * PARTS)
        STORE(out + columns[v], best[v]);
}

static void JOIN(NAME, _summed)(double *out, const struct matrix_sum *sum, const uint32_t *strips,
                                int strip_count, const uint32_t *rows, const double *weights,
                                int row_count)
{
    int done = 0;
    for (; done + SUMMED_STRIPS <= strip_count; done += SUMMED_STRIPS)
        JOIN(NAME, _summed_pass)(out, sum, strips + done, SUMMED_STRIPS, rows, weights, row_count);
    for (; done < strip_count; done++)
        JOIN(NAME, _summed_pass)(out, sum, strips + done, 1, rows, weights, row_count);
}

#undef SUMMED_STRIPS
#undef WIDTH
#undef LANES
#undef PARTS
