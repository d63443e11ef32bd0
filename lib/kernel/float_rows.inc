/* The loops of float_rows.h in plain C. Each instruction set compiles a copy, `float_rows`. */

/* GCC would unroll the loop over lanes first, and then fail to vectorise it. */
#if defined(__GNUC__) && !defined(__clang__)
#define EACH_LANE(l) _Pragma("GCC unroll 4") for (size_t l = 0; (l) < ROW_LANES; (l)++) /* NOLINT  \
                                                                                         */
#else
#define EACH_LANE(l) for (size_t l = 0; (l) < ROW_LANES; (l)++) /* NOLINT */
#endif

static ALWAYS_INLINE float sum_lanes(const float *lanes)
{
    float fours[4];
    for (int l = 0; l < 4; l++)
        fours[l] = (lanes[l] + lanes[l + 8]) + (lanes[l + 4] + lanes[l + 12]);
    return (fours[0] + fours[2]) + (fours[1] + fours[3]);
}

static float soft_floor(const struct bracket_rows *rows, float softness, float *restrict slopes,
                        size_t width)
{
    const float *restrict amounts = rows->amounts, *restrict extra = rows->extra;
    const float *restrict head = rows->head, *restrict tail = rows->tail;
    float sums[ROW_LANES] = {0}, steepness = 0.5F / softness;
    for (size_t i = 0; i < width; i += ROW_LANES) {
        EACH_LANE (l) {
            float bracket = (amounts[i + l] + extra[i + l]) + (head[i + l] - tail[i + l]);
            float slope =
                (0.5F - bracket * steepness) + (head[width + i + l] + tail[width + i + l]);
            slope = MAX(slope, 0.0F);
            slopes[i + l] = MIN(slope, 1.0F);
        }
        /* A loop of its own, or GCC would branch on the slope. */
        EACH_LANE (l) {
            float bracket = (amounts[i + l] + extra[i + l]) + (head[i + l] - tail[i + l]);
            sums[l] += slopes[i + l] * (bracket - softness * (1 - slopes[i + l]));
        }
    }
    return sum_lanes(sums);
}

static float dot(const float *restrict a, const float *restrict b, size_t width)
{
    float sums[ROW_LANES] = {0};
    for (size_t i = 0; i < width; i += ROW_LANES) {
        EACH_LANE (l) {
            sums[l] += a[i + l] * b[i + l];
        }
    }
    return sum_lanes(sums);
}

static void add_scaled(float *restrict sums, const float *restrict row, float factor, size_t width)
{
    for (size_t i = 0; i < width; i += ROW_LANES) {
        EACH_LANE (l) {
            sums[i + l] += factor * row[i + l];
        }
    }
}

static void least_of(float *restrict least, const float *restrict a, const float *restrict b,
                     size_t count, size_t width)
{
    for (size_t i = 0; i < width; i += ROW_LANES) {
        float best[ROW_LANES];
        EACH_LANE (l) {
            best[l] = INFINITY;
        }
        for (size_t at = i; b && at < count * width; at += width) {
            EACH_LANE (l) {
                float sum = a[at + l] + b[at + l];
                best[l] = MIN(best[l], sum);
            }
        }
        for (size_t at = i; !b && at < count * width; at += width) {
            EACH_LANE (l) {
                best[l] = MIN(best[l], a[at + l]);
            }
        }
        EACH_LANE (l) {
            least[i + l] = best[l];
        }
    }
}

static void ascend(float *restrict values, float *restrict gradient, float *restrict history,
                   struct ascent_step step, size_t width)
{
    /* Keeps what fades away from becoming subnormal, and so slow. */
    const float tiny = 1e-15F;
    for (size_t i = 0; i < width; i++) {
        float slope = gradient[i] + tiny;
        float running = step.momentum * history[i] + (1 - step.momentum) * slope;
        float square =
            step.memory * history[width + i] + (1 - step.memory) * (slope * slope + tiny);
        values[i] += step.length * running / (sqrtf(square) + step.least_size);
        history[i] = running;
        history[width + i] = square;
        gradient[i] = 0;
    }
}

static const struct float_rows float_rows = {soft_floor, dot, add_scaled, least_of, ascend};
