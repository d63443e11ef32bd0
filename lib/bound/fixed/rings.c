/* Finds broken cuts whose border lies at an even distance from one end.
 *
 * The least cut hugs the present flow, which can slip round it at almost no cost when
 * megalopolises are large. A smooth border holds, so these cuts raise the bound much sooner. */
#include "base/random.h"
#include "bound/fixed/separator.h"

enum { RINGS = 128 }; /* Finer than the parts of a sheet, and a byte holds one. */

#define BANDS 2          /* Each band of rings may give one cut. */
#define BROKEN_BELOW 0.8 /* Rings are many, so only those that are clearly broken are kept. */
#define JITTER 0.1       /* Rings that are about as broken take turns. */

/* Ring 0 is the end itself. The last holds the other end, and whatever is further away. */
static void find_rings(struct separator *separator, enum role from)
{
    const struct network *network = separator->network;
    float *reach = separator->reach;
    for (int x = 0; x < network->exits; x++)
        reach[x] = FAR_AWAY;
    for (int j = 0; j < network->size; j++)
        if (separator->role[j] == from) {
            const float *distances = network->distance + (size_t)j * (size_t)network->exits;
            for (int x = 0; x < network->exits; x++)
                reach[x] = MIN(reach[x], distances[x]);
            separator->work += network->exits;
        }
    enum role other_end = from == SOURCE ? TARGET : SOURCE;
    float furthest = 0;
    float end = FAR_AWAY;
    for (int x = 0; x < network->exits; x++) {
        if (role_of(separator, x) == other_end)
            end = MIN(end, reach[x]);
        if (reach[x] < FAR_AWAY)
            furthest = MAX(furthest, reach[x]);
    }
    float per_unit = (RINGS - 1) / MAX(MIN(end, furthest), 1e-6F);
    for (int x = 0; x < network->exits; x++) {
        enum role role = role_of(separator, x);
        float ring = MIN(1 + MIN(reach[x], furthest) * per_unit, RINGS);
        separator->ring[x] = role == from ? 0 : role == other_end ? RINGS : (unsigned char)ring;
    }
}

/* crossing[k] becomes the flow over the border of the rings up to k. */
static void sum_crossings(struct separator *separator, enum role from, double *crossing)
{
    for (int e = 0; e < separator->edge_count; e += 2) {
        int inner = separator->edges[e + (from == SOURCE)].head;
        int outer = separator->edges[e + (from == TARGET)].head;
        if (separator->ring[inner] < separator->ring[outer] &&
            role_of(separator, inner) != REMOVED && role_of(separator, outer) != REMOVED) {
            crossing[separator->ring[inner]] += separator->edges[e].flow;
            crossing[separator->ring[outer]] -= separator->edges[e].flow;
        }
    }
    for (int k = 1; k < RINGS; k++)
        crossing[k] += crossing[k - 1];
}

static void keep_ring(struct separator *separator, enum role from, int last_ring)
{
    struct cut *cut = mlo_cuts_draft(&separator->found, separator->sources, separator->targets);
    for (int x = 0; x < separator->network->exits; x++)
        if (role_of(separator, x) != REMOVED)
            bits_add(
                (separator->ring[x] <= last_ring) == (from == SOURCE) ? cut->tails : cut->heads, x);
    mlo_cuts_keep(&separator->found);
    separator->work += 4 * (int64_t)separator->network->exits;
}

void mlo_rings_try(struct separator *separator, enum role from)
{
    double crossing[RINGS + 1] = {0};
    struct random random = {(uint64_t)separator->turn << 32 | (uint64_t)separator->found.count};
    find_rings(separator, from);
    sum_crossings(separator, from, crossing);
    for (int band = 0; band < BANDS; band++) {
        double lowest = BROKEN_BELOW;
        int best = -1;
        for (int k = RINGS * band / BANDS; k < RINGS * (band + 1) / BANDS; k++) {
            double value = crossing[k] + JITTER * random_unit(&random);
            if (value < lowest) {
                lowest = value;
                best = k;
            }
        }
        if (best >= 0)
            keep_ring(separator, from, best);
    }
    separator->work += 6 * (int64_t)separator->network->exits + 2 * (int64_t)separator->edge_count;
}
