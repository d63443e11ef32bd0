#include "search/hilbert.h"

#include <math.h>

enum {
    RIM_ANCHORS = 6, /* Enough that a wide megalopolis has neighbours on every side. */
    AXIS_BITS = 22,  /* Parts places a four-millionth of the width apart, */
    DIGIT_BITS = 11, /* in four passes of a sort whose counts fit the first cache. */
    DIGITS = 1 << DIGIT_BITS
};

struct extent {
    double low[3], high[3];
};

struct coded {
    uint64_t code;
    int anchor;
};

static struct anchor entry_anchor(const struct model *model, int entry)
{
    struct anchor anchor = {.owner = model->entry_owner[entry]};
    size_t first = (size_t)model->entry_point[entry] * (size_t)model->dimensions;
    for (int d = 0; d < model->dimensions; d++)
        anchor.at[d] = model->coordinates[first + (size_t)d];
    return anchor;
}

static struct extent extent_of(const struct model *model, int first_entry, int end)
{
    struct extent extent = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int e = first_entry; e < end; e++) {
        struct anchor anchor = entry_anchor(model, e);
        for (int d = 0; d < 3; d++) {
            extent.low[d] = MIN(extent.low[d], anchor.at[d]);
            extent.high[d] = MAX(extent.high[d], anchor.at[d]);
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

static int add_anchors(const struct model *model, int j, double spacing, struct anchor *anchors)
{
    int first = model->first_entry[j];
    int entries = model->first_entry[j + 1] - first;
    struct extent extent = extent_of(model, first, first + entries);
    anchors[0] = (struct anchor){.owner = j, .central = true};
    for (int d = 0; d < 3; d++)
        anchors[0].at[d] = (extent.low[d] + extent.high[d]) / 2;
    int rim = widest(&extent) > 2 * spacing ? MIN(entries, RIM_ANCHORS) : 0;
    for (int i = 0; i < rim; i++)
        anchors[1 + i] = entry_anchor(model, first + (int)((int64_t)i * entries / rim));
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
static uint64_t code_of(const struct anchor *anchor, const struct extent *all)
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
    return hilbert_code((uint32_t)((anchor->at[along] - all->low[along]) / side * cells),
                        (uint32_t)((anchor->at[across] - all->low[across]) / side * cells));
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

static void sort_anchors(struct hilbert *hilbert, const struct anchor *anchors, struct coded *codes,
                         struct run *run)
{
    struct coded *spare = codes + hilbert->count;
    for (int shift = 0; shift < 2 * AXIS_BITS; shift += DIGIT_BITS) {
        if (mlo_run_poll(run, 0, 5 * (int64_t)hilbert->count))
            return;
        sort_by_digit(codes, spare, hilbert->count, shift);
        struct coded *sorted = spare;
        spare = codes;
        codes = sorted;
    }
    for (int i = 0; i < hilbert->count; i++) {
        hilbert->anchors[i] = anchors[codes[i].anchor];
        if (i % 16384 == 0 && mlo_run_poll(run, 0, 0))
            return;
    }
}

megalo_error mlo_hilbert_build(struct hilbert *hilbert, const struct model *model, struct run *run,
                               struct arena *arena)
{
    struct arena scratch = arena_on(run->memory);
    size_t room = (size_t)model->size + (size_t)MIN(model->entry_count, RIM_ANCHORS * model->size);
    struct anchor *anchors = mlo_take_raw(&scratch, room, sizeof *anchors);
    struct coded *codes = mlo_take_raw(&scratch, 2 * room, sizeof *codes);
    *hilbert = (struct hilbert){0};
    if (!scratch.failed) {
        struct extent all = extent_of(model, 0, model->entry_count);
        double spacing = widest(&all) / sqrt(model->size);
        for (int j = 0; j < model->size && (j % 1024 || !mlo_run_poll(run, 0, 100000)); j++) {
            int end = hilbert->count + add_anchors(model, j, spacing, anchors + hilbert->count);
            for (int i = hilbert->count; i < end; i++)
                codes[i] = (struct coded){code_of(&anchors[i], &all), i};
            hilbert->count = end;
        }
        hilbert->anchors = mlo_take_raw(arena, (size_t)hilbert->count, sizeof *anchors);
    }
    if (hilbert->anchors)
        sort_anchors(hilbert, anchors, codes, run);
    mlo_arena_release(&scratch);
    return hilbert->anchors ? MEGALO_OK : MEGALO_ERROR_MEMORY;
}
