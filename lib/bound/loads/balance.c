#include "bound/loads/balance.h"

#include <string.h>

#define LEAST_PULL 0.003 /* A slope of 1 can then shift a multiplier by 300 temperatures. */
#define LONGEST_STEP 4   /* In temperatures. The weights change by e to that power, and more. */
#define SETTLED 2e-4     /* The gain, for each megalopolis, that is not worth another step. */

static void forget_curvature(struct balancer *balancer)
{
    size_t size = (size_t)balancer->size;
    memset(balancer->inverse, 0, size * size * sizeof(double));
    for (size_t j = 0; j < size; j++)
        balancer->inverse[j * size + j] = 2; /* Visits vary by about half. */
}

void mlo_balancer_init(struct balancer *balancer, int size, struct arena *arena)
{
    double **vectors[] = {&balancer->shifts, &balancer->slope,       &balancer->direction,
                          &balancer->trial,  &balancer->trial_slope, &balancer->product,
                          &balancer->change};
    balancer->size = size;
    balancer->pull = LEAST_PULL;
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = mlo_take(arena, (size_t)size, sizeof(double));
    balancer->inverse = mlo_take_raw(arena, (size_t)size, (size_t)size * sizeof(double));
    if (!arena->failed)
        forget_curvature(balancer);
}

static double dot(const double *a, const double *b, int size)
{
    double sum = 0;
    for (int j = 0; j < size; j++)
        sum += a[j] * b[j];
    return sum;
}

static void times_inverse(const struct balancer *balancer, const double *vector, double *product)
{
    size_t size = (size_t)balancer->size;
    memset(product, 0, size * sizeof(double));
    for (size_t i = 0; i < size; i++) {
        const double *row = balancer->inverse + i * size;
        double factor = vector[i];
        for (size_t j = 0; j < size; j++)
            product[j] += factor * row[j];
    }
}

static double evaluate(struct balancer *balancer, struct blend *blend, const double *shifts,
                       double *slope)
{
    double value = mlo_blend_weigh(blend, shifts, slope);
    for (int j = 0; j < balancer->size; j++) {
        value += (balancer->pull / 2 * shifts[j] - 1) * shifts[j];
        slope[j] += balancer->pull * shifts[j] - 1;
    }
    return isfinite(value) ? value : INFINITY;
}

/* From how the slope changed on the way to the trial. */
static void learn_curvature(struct balancer *balancer)
{
    int size = balancer->size;
    double *step = balancer->direction;
    double *change = balancer->change;
    for (int j = 0; j < size; j++) {
        step[j] = balancer->trial[j] - balancer->shifts[j];
        change[j] = balancer->trial_slope[j] - balancer->slope[j];
    }
    double curvature = dot(step, change, size);
    if (curvature > 1e-12) { /* Else it is rounding. */
        double *product = balancer->product;
        times_inverse(balancer, change, product);
        double stretch = (1 + dot(change, product, size) / curvature) / 2;
        for (int j = 0; j < size; j++)
            product[j] = (stretch * step[j] - product[j]) / curvature;
        for (int i = 0; i < size; i++) {
            double *row = balancer->inverse + (size_t)i * (size_t)size;
            double a = step[i];
            double b = product[i];
            for (int j = 0; j < size; j++)
                row[j] += a * product[j] + b * step[j];
        }
    }
}

static void swap(double **a, double **b)
{
    double *other = *a;
    *a = *b;
    *b = other;
}

/* Sets the direction, which points uphill, and returns the slope along it. */
static double find_direction(struct balancer *balancer)
{
    times_inverse(balancer, balancer->slope, balancer->direction);
    double slope = dot(balancer->slope, balancer->direction, balancer->size);
    if (!(slope >= 0 && slope < INFINITY))
        forget_curvature(balancer);
    return slope;
}

/* Where very many walks tie, their weight overflows unless each step weighs less. */
static double first_value(struct balancer *balancer, struct blend *blend)
{
    double value = INFINITY;
    for (int fall = 0; value == INFINITY && fall < log(blend->network->exits) + 1; fall++) {
        for (int j = 0; j < balancer->size; j++)
            balancer->shifts[j] = -fall;
        value = evaluate(balancer, blend, balancer->shifts, balancer->slope);
    }
    return value;
}

/* A trial that fails has mostly met a short cycle that walks now repeat dozens of times. That wall
 * is worth learning, so the next trial takes a new direction and not just a shorter step. */
double mlo_balance(struct balancer *balancer, struct blend *blend, int weighings)
{
    struct run *run = blend->network->run;
    int size = balancer->size;
    double first = first_value(balancer, blend);
    double value = first;
    double length = 1;
    bool failed = false;
    for (; weighings > 0 && first < INFINITY; weighings--) {
        double slope = find_direction(balancer);
        if (!(slope > SETTLED * size) || mlo_run_checkpoint(run, (int64_t)size * size))
            break;
        double step = length;
        for (int j = 0; j < size; j++)
            step = fmin(step, LONGEST_STEP / fabs(balancer->direction[j]));
        for (int j = 0; j < size; j++)
            balancer->trial[j] = balancer->shifts[j] - step * balancer->direction[j];
        double tried = evaluate(balancer, blend, balancer->trial, balancer->trial_slope);
        if (tried < INFINITY)
            learn_curvature(balancer);
        failed = !(tried < value);
        if (failed) {
            /* Twice the way to the lowest point of a parabola, as the direction will be better. */
            length = step * fmax(0.2, slope * step / (tried - value + slope * step));
        } else {
            swap(&balancer->shifts, &balancer->trial);
            swap(&balancer->slope, &balancer->trial_slope);
            value = tried;
            length = fmin(2 * length, 1);
        }
    }
    if (failed)
        evaluate(balancer, blend, balancer->shifts, balancer->slope);
    return first < INFINITY ? first - value : NAN;
}

void mlo_balancer_trust(struct balancer *balancer, bool borne_out)
{
    balancer->pull = borne_out ? fmax(balancer->pull / 2, LEAST_PULL) : fmin(balancer->pull * 3, 1);
}
