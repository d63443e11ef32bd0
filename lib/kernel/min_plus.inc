/* The body of one kernel, for one lane type and one instruction set. The including file defines:
 *
 *   MOST_STRIPS    how many strips fit in registers at once, 1 to 8
 *   GROUP_STRIPS   the same for a group of weight vectors, 1 or 4
 *   NAME           the function to define, with NAME_group, NAME_scaled and NAME_scaled_group
 *   LANE, VECTOR   the types, with TOP for a lane's infinity
 *   SPLAT, LOAD, STORE, ADD, TIMES, LEAST
 *
 * All but the first two are undefined again at the end. */

#define PARTS ((int)(STRIP_BYTES / sizeof(VECTOR)))
#define AT(column, row, part)                                                                      \
    LOAD((column) + (size_t)(row)*STRIP_BYTES + (size_t)(part) * sizeof(VECTOR))

/* `count` is a constant at each call, so the minima stay in registers. So is `scaled`. */
static ALWAYS_INLINE void JOIN(NAME, _pass)(char *out, const char *matrix, const uint32_t *strips,
                                            int count, const uint32_t *rows, const LANE *weights,
                                            int row_count, bool scaled, LANE scale)
{
    VECTOR best[MOST_STRIPS][PARTS], factor = SPLAT(scale);
    const char *columns[MOST_STRIPS];
    UNROLLED (s, count) {
        columns[s] = matrix + (size_t)strips[s] * STRIP_BYTES;
        for (int p = 0; p < PARTS; p++)
            best[s][p] = SPLAT(TOP);
    }
    /* Two rows at a time halve the chain of dependent minima. An odd last row is taken twice. */
    for (int r = 0; r < row_count; r += 2) {
        int other = r + (r + 1 < row_count);
        VECTOR first = SPLAT(weights[r]), second = SPLAT(weights[other]);
        UNROLLED (s, count) {
            for (int p = 0; p < PARTS; p++) {
                VECTOR a = AT(columns[s], rows[r], p), b = AT(columns[s], rows[other], p);
                a = ADD(scaled ? TIMES(a, factor) : a, first);
                b = ADD(scaled ? TIMES(b, factor) : b, second);
                VECTOR least = LEAST(a, b);
                best[s][p] = LEAST(best[s][p], least);
            }
        }
    }
    UNROLLED (s, count) {
        for (int p = 0; p < PARTS; p++)
            STORE(out + (size_t)strips[s] * STRIP_BYTES + (size_t)p * sizeof(VECTOR), best[s][p]);
    }
}

#define PASS(count)                                                                                \
    case count:                                                                                    \
        JOIN(NAME, _pass)                                                                          \
        (out, matrix, strips, MIN(count, MOST_STRIPS), rows, weights, row_count, scaled, scale);   \
        break

static ALWAYS_INLINE void JOIN(NAME, _passes)(void *out, const void *matrix, const uint32_t *strips,
                                              int strip_count, const uint32_t *rows,
                                              const void *weights, int row_count, bool scaled,
                                              LANE scale)
{
    while (strip_count > 0) {
        /* Two even passes are quicker than a full one and a thin one. */
        int count = strip_count <= MOST_STRIPS      ? strip_count
                    : strip_count < 2 * MOST_STRIPS ? (strip_count + 1) / 2
                                                    : MOST_STRIPS;
        switch (count) {
            PASS(1);
#if MOST_STRIPS > 1
            PASS(2);
#endif
#if MOST_STRIPS > 2
            PASS(3);
            PASS(4);
#endif
#if MOST_STRIPS > 4
            PASS(5);
            PASS(6);
            PASS(7);
            PASS(8);
#endif
        default:
            break;
        }
        strips += count;
        strip_count -= count;
    }
}

static void NAME(void *out, const void *matrix, const uint32_t *strips, int strip_count,
                 const uint32_t *rows, const void *weights, int row_count)
{
    JOIN(NAME, _passes)(out, matrix, strips, strip_count, rows, weights, row_count, false, 0);
}

static void JOIN(NAME, _scaled)(void *out, const void *matrix, const uint32_t *strips,
                                int strip_count, const uint32_t *rows, const void *weights,
                                int row_count, const void *scales)
{
    LANE scale = *(const LANE *)scales;
    JOIN(NAME, _passes)(out, matrix, strips, strip_count, rows, weights, row_count, true, scale);
}

/* `scale_count` is a constant too: none, one for the whole group, or GROUP. */
static ALWAYS_INLINE void JOIN(NAME, _group_pass)(char *out, size_t out_stride, const char *matrix,
                                                  const uint32_t *strips, int count,
                                                  const uint32_t *rows, const LANE *weights,
                                                  size_t weight_stride, int row_count,
                                                  const LANE *scales, int scale_count)
{
    VECTOR best[GROUP_STRIPS * PARTS][GROUP], factors[GROUP];
    UNROLLED (g, GROUP)
        factors[g] = SPLAT(g < scale_count ? scales[g] : 0);
    const char *columns[GROUP_STRIPS];
    UNROLLED (s, count)
        columns[s] = matrix + (size_t)strips[s] * STRIP_BYTES;
    UNROLLED (v, count * PARTS)
        UNROLLED (g, GROUP)
            best[v][g] = SPLAT(TOP);
    for (int r = 0; r < row_count; r++) {
        VECTOR cells[GROUP_STRIPS * PARTS];
        UNROLLED (v, count * PARTS) {
            cells[v] = AT(columns[v / PARTS], rows[r], v % PARTS);
            if (scale_count == 1)
                cells[v] = TIMES(cells[v], factors[0]);
            KEEP_IN_REGISTER(cells[v]);
        }
        UNROLLED (g, GROUP) {
            VECTOR weight = SPLAT(weights[(size_t)g * weight_stride + (size_t)r]);
            UNROLLED (v, count * PARTS) {
                VECTOR moves = scale_count == GROUP ? TIMES(cells[v], factors[g]) : cells[v];
                best[v][g] = LEAST(best[v][g], ADD(moves, weight));
            }
        }
    }
    UNROLLED (v, count * PARTS)
        UNROLLED (g, GROUP)
            STORE(out + ((size_t)g * out_stride + strips[v / PARTS]) * STRIP_BYTES +
                      (size_t)(v % PARTS) * sizeof(VECTOR),
                  best[v][g]);
}

#define GROUP_PASS(count)                                                                          \
    JOIN(NAME, _group_pass)                                                                        \
    (out, out_stride, matrix, strips + done, count, rows, weights, weight_stride, row_count,       \
     scales, scale_count)

static ALWAYS_INLINE void
JOIN(NAME, _group_passes)(void *out, size_t out_stride, const void *matrix, const uint32_t *strips,
                          int strip_count, const uint32_t *rows, const void *weights,
                          size_t weight_stride, int row_count, const LANE *scales, int scale_count)
{
    for (int done = 0; done < strip_count;) {
#if GROUP_STRIPS > 1
        int left = strip_count - done, count = left == 5 || left == 6 ? 3 : MIN(left, 4);
        if (count == 4)
            GROUP_PASS(4);
        else if (count == 3)
            GROUP_PASS(3);
        else if (count == 2)
            GROUP_PASS(2);
#else
        const int count = 1;
#endif
        if (count == 1)
            GROUP_PASS(1);
        done += count;
    }
}

#define GROUP_PASSES(scales, scale_count)                                                          \
    JOIN(NAME, _group_passes)                                                                      \
    (out, out_stride, matrix, strips, strip_count, rows, weights, weight_stride, row_count,        \
     scales, scale_count)

static void JOIN(NAME, _group)(void *out, size_t out_stride, const void *matrix,
                               const uint32_t *strips, int strip_count, const uint32_t *rows,
                               const void *weights, size_t weight_stride, int row_count)
{
    GROUP_PASSES(NULL, 0);
}

static void JOIN(NAME, _scaled_group)(void *out, size_t out_stride, const void *matrix,
                                      const uint32_t *strips, int strip_count, const uint32_t *rows,
                                      const void *weights, size_t weight_stride, int row_count,
                                      const void *scales)
{
    /* Equal weights in a load, as for latency, give a whole layer one scale. */
    const LANE *each = scales;
    bool equal = true;
    for (int g = 1; g < GROUP; g++)
        equal &= each[g] == each[0];
    if (equal)
        GROUP_PASSES(each, 1);
    else
        GROUP_PASSES(each, GROUP);
}

#undef GROUP_PASSES
#undef GROUP_PASS
#undef PASS
#undef AT
#undef PARTS
#undef NAME
#undef LANE
#undef VECTOR
#undef TOP
#undef SPLAT
#undef LOAD
#undef STORE
#undef ADD
#undef TIMES
#undef LEAST
