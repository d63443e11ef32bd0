/* The body of one kernel, for one lane type and one instruction set. The including file defines:
 *
 *   MOST_STRIPS    how many strips fit in registers at once, 1 to 8
 *   NAME           the function to define
 *   LANE, VECTOR   the types, with TOP for a lane's infinity
 *   SPLAT, LOAD, STORE, ADD, LEAST
 *
 * All but the first are undefined again at the end. */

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
    EACH_STRIP(s)
    {
        columns[s] = matrix + (size_t)strips[s] * STRIP_BYTES;
        for (int p = 0; p < PARTS; p++)
            best[s][p] = SPLAT(TOP);
    }
    /* Two rows at a time halve the chain of dependent minima. An odd last row is taken twice. */
    for (int r = 0; r < row_count; r += 2) {
        int other = r + (r + 1 < row_count);
        VECTOR first = SPLAT(weights[r]), second = SPLAT(weights[other]);
        EACH_STRIP(s)
        {
            for (int p = 0; p < PARTS; p++) {
                VECTOR a = ADD(AT(columns[s], rows[r], p), first);
                VECTOR b = ADD(AT(columns[s], rows[other], p), second);
                VECTOR least = LEAST(a, b);
                best[s][p] = LEAST(best[s][p], least);
            }
        }
    }
    EACH_STRIP(s)
    {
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
