/* The body of one kernel, for one lane type and one instruction set. The including file defines:
 *
 *   MOST_STRIPS    how many strips fit in registers at once, 1 to 8
 *   GROUP_STRIPS   the same for a group of weight vectors, 1 or 4
 *   NAME           the function to define, with NAME_group
 *   LANE, VECTOR   the types, with TOP for a lane's infinity
 *   SPLAT, LOAD, STORE, ADD, LEAST
 *
 * All but the first two are undefined again at the end. */

#define PARTS ((int)(STRIP_BYTES / sizeof(VECTOR)))
#define AT(column, row, part)                                                                      \
    LOAD((column) + (size_t)(row)*STRIP_BYTES + (size_t)(part) * sizeof(VECTOR))

/* `count` is a constant at each call, so the minima stay in registers. */
static ALWAYS_INLINE void JOIN(NAME, _pass)(char *out, const char *matrix, const uint32_t *strips,
                                            int count, const uint32_t *rows, const LANE *weights,
                                            int row_count)
{
    VECTOR best[MOST_STRIPS][PARTS];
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
                VECTOR a = ADD(AT(columns[s], rows[r], p), first);
                VECTOR b = ADD(AT(columns[s], rows[other], p), second);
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
        JOIN(NAME, _pass)(out, matrix, strips, MIN(count, MOST_STRIPS), rows, weights, row_count); \
        break

static void NAME(void *out, const void *matrix, const uint32_t *strips, int strip_count,
                 const uint32_t *rows, const void *weights, int row_count)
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

static ALWAYS_INLINE void JOIN(NAME, _group_pass)(char *out, size_t out_stride, const char *matrix,
                                                  const uint32_t *strips, int count,
                                                  const uint32_t *rows, const LANE *weights,
                                                  size_t weight_stride, int row_count)
{
    VECTOR best[GROUP_STRIPS * PARTS][GROUP];
    const char *columns[GROUP_STRIPS];
    UNROLLED (s, count)
        columns[s] = matrix + (size_t)strips[s] * STRIP_BYTES;
    UNROLLED (v, count * PARTS)
        UNROLLED (g, GROUP)
            best[v][g] = SPLAT(TOP);
    for (int r = 0; r < row_count; r++) {
        VECTOR weight[GROUP];
        UNROLLED (g, GROUP)
            weight[g] = SPLAT(weights[(size_t)g * weight_stride + (size_t)r]);
        UNROLLED (v, count * PARTS) {
            VECTOR cells = AT(columns[v / PARTS], rows[r], v % PARTS);
            KEEP_IN_REGISTER(cells);
            UNROLLED (g, GROUP)
                best[v][g] = LEAST(best[v][g], ADD(cells, weight[g]));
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
    (out, out_stride, matrix, strips + done, count, rows, weights, weight_stride, row_count)

static void JOIN(NAME, _group)(void *out, size_t out_stride, const void *matrix,
                               const uint32_t *strips, int strip_count, const uint32_t *rows,
                               const void *weights, size_t weight_stride, int row_count)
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
#undef LEAST
