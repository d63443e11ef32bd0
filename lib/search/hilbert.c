#include "search/hilbert.h"

#include <math.h>

enum { RIM_SITES = 6, AXIS_BITS = 22, DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

struct extent {
    double low[3], high[3];
};

struct coded {
    uint64_t code;
    int site;
};

static struct site entry_site(const struct model *model, int entry)
{
    struct site site = {.owner = model->entry_owner[entry]};
    size_t first = (size_t)model->entry_point[entry] * (size_t)model->dimensions;
    for (int d = 0; d < model->dimensions; d++)
        site.at[d] = model->coordinates[first + (size_t)d];
    return site;
}

static struct extent extent_of(const struct model *model, int first_entry, int end)
{
    struct extent extent = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int e = first_entry; e < end; e++) {
        struct site site = entry_site(model, e);
        for (int d = 0; d < 3; d++) {
            extent.low[d] = MIN(extent.low[d], site.at[d]);
            extent.high[d] = MAX(extent.high[d], site.at[d]);
        }
    }
    return extent;
}

static double width(const struct extent *extent, int axis)
{
    return extent->high[axis] - extent->low[axis];
}

static double widest(const struct extent *extent)
{
    return MAX(width(extent, 0), MAX(width(extent, 1), width(extent, 2)));
}

static int add_sites(const struct model *model, int j, double spacing, struct site *sites)
{
    int first = model->first_entry[j];
    int entries = model->first_entry[j + 1] - first;
    struct extent extent = extent_of(model, first, first + entries);
    sites[0] = (struct site){.owner = j, .central = true};
    for (int d = 0; d < 3; d++)
        sites[0].at[d] = (extent.low[d] + extent.high[d]) / 2;
    int rim = widest(&extent) > 2 * spacing ? MIN(entries, RIM_SITES) : 0;
    for (int i = 0; i < rim; i++)
        sites[1 + i] = entry_site(model, first + (int)((int64_t)i * entries / rim));
    return 1 + rim;
}

static uint64_t hilbert_code(uint32_t x, uint32_t y)
{
    uint64_t code = 0;
    for (int bit = AXIS_BITS - 1; bit >= 0; bit--) {
        uint32_t right = (x >> bit) & 1U;
        uint32_t up = (y >> bit) & 1U;
        code = code << 2 | ((3 * right) ^ up);
        /* The two lower quadrants are turned. Masks spare a branch that cannot be predicted. */
        uint32_t lower = up - 1U;
        uint32_t mirror = lower & (0U - right);
        uint32_t swap = (x ^ y) & lower;
        x ^= mirror ^ swap;
        y ^= mirror ^ swap;
    }
    return code;
}

/* The curve fills the plane of the two widest axes. */
static uint64_t code_of(const struct site *site, const struct extent *all)
{
    int flattest = 2;
    for (int d = 0; d < 2; d++)
        if (width(all, d) < width(all, flattest))
            flattest = d;
    int u = (flattest + 1) % 3;
    int v = (flattest + 2) % 3;
    int along = width(all, u) >= width(all, v) ? u : v;
    int across = u + v - along;
    double side = widest(all) > 0 ? widest(all) : 1;
    double cells = (1 << AXIS_BITS) - 1;
    return hilbert_code((uint32_t)((site->at[along] - all->low[along]) / side * cells),
                        (uint32_t)((site->at[across] - all->low[across]) / side * cells));
}

/* One pass of a radix sort, which unlike a comparison sort can be polled between passes. */
static void sort_by_digit(const struct coded *from, struct coded *to, int count, int shift)
{
    int first[DIGITS + 1] = {0};
    for (int i = 0; i < count; i++)
        first[((from[i].code >> shift) & (DIGITS - 1)) + 1]++;
    for (int digit = 0; digit < DIGITS; digit++)
        first[digit + 1] += first[digit];
    for (int i = 0; i < count; i++)
        to[first[(from[i].code >> shift) & (DIGITS - 1)]++] = from[i];
}

static void sort_sites(struct hilbert *curve, const struct site *sites, struct coded *codes,
                       struct run *run)
{
    struct coded *spare = codes + curve->count;
    for (int shift = 0; shift < 2 * AXIS_BITS; shift += DIGIT_BITS) {
        if (mlo_run_poll(run, 0, 5 * (int64_t)curve->count))
            return;
        sort_by_digit(codes, spare, curve->count, shift);
        struct coded *sorted = spare;
        spare = codes;
        codes = sorted;
    }
    for (int i = 0; i < curve->count; i++) {
        curve->sites[i] = sites[codes[i].site];
        if (i % 16384 == 0 && mlo_run_poll(run, 0, 0))
            return;
    }
}

megalo_error mlo_hilbert_build(struct hilbert *curve, const struct model *model, struct run *run,
                               struct arena *arena)
{
    struct arena scratch = arena_on(run->memory);
    size_t room = (size_t)model->size + (size_t)MIN(model->entry_count, RIM_SITES * model->size);
    struct site *sites = mlo_take_raw(&scratch, room, sizeof *sites);
    struct coded *codes = mlo_take_raw(&scratch, 2 * room, sizeof *codes);
    *curve = (struct hilbert){0};
    if (!scratch.failed) {
        struct extent all = extent_of(model, 0, model->entry_count);
        double spacing = widest(&all) / sqrt(model->size);
        for (int j = 0; j < model->size && (j % 1024 || !mlo_run_poll(run, 0, 100000)); j++) {
            int end = curve->count + add_sites(model, j, spacing, sites + curve->count);
            for (int i = curve->count; i < end; i++)
                codes[i] = (struct coded){code_of(&sites[i], &all), i};
            curve->count = end;
        }
        curve->sites = mlo_take_raw(arena, (size_t)curve->count, sizeof *sites);
    }
    if (curve->sites)
        sort_sites(curve, sites, codes, run);
    mlo_arena_release(&scratch);
    return curve->sites ? MEGALO_OK : MEGALO_ERROR_MEMORY;
}
