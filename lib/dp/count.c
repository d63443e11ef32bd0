/* The lists within a set are counted by size, as the coefficients of a polynomial. Unrelated parts
 * multiply. A connected part splits on one member x: a list with x holds all that follows x, and a
 * list without it holds nothing that precedes x. Sets recur often, so results are remembered. */
#include "dp/count.h"

#include "base/random.h"

#include <math.h>
#include <string.h>

enum { PAGE_BYTES = 1 << 16, DEEPEST = 400, WORK_PER_POLL = 200000 };

struct known {
    struct known *next;
    uint64_t hash;
    uint64_t *set;
    double *counts;
};

struct counter {
    const struct model *model;
    struct run *run;
    struct arena arena;
    int words;
    double effort;
    int64_t unpolled;

    char *page;
    size_t page_left;
    struct known **buckets;
    size_t bucket_count, known_count;
    uint64_t *scratch; /* Two sets for each depth. */
    int *members;
};

static bool spend(struct counter *counter, int64_t work)
{
    counter->effort -= (double)work;
    counter->unpolled += work;
    if (counter->unpolled >= WORK_PER_POLL) {
        if (mlo_run_poll(counter->run, 0, counter->unpolled))
            counter->effort = -1;
        counter->unpolled = 0;
    }
    return counter->effort >= 0;
}

/* Zeroed, and freed with the arena. */
static void *carve(struct counter *counter, size_t bytes)
{
    if (bytes > counter->page_left) {
        size_t size = MAX(bytes, PAGE_BYTES);
        counter->page = mlo_take(&counter->arena, size, 1);
        counter->page_left = counter->page ? size : 0;
        if (!counter->page)
            return NULL;
    }
    counter->page_left -= bytes;
    return counter->page + counter->page_left;
}

static bool widen(struct counter *counter)
{
    size_t count = counter->bucket_count ? 4 * counter->bucket_count : 256;
    struct known **buckets =
        (struct known **)mlo_take(&counter->arena, count, sizeof(struct known *));
    if (!buckets)
        return false;
    for (size_t b = 0; b < counter->bucket_count; b++)
        for (struct known *known = counter->buckets[b], *next; known; known = next) {
            next = known->next;
            known->next = buckets[known->hash & (count - 1)];
            buckets[known->hash & (count - 1)] = known;
        }
    counter->buckets = buckets;
    counter->bucket_count = count;
    return true;
}

/* Finds the record of a set, or makes one without counts. */
static struct known *look_up(struct counter *counter, const uint64_t *set)
{
    size_t bytes = (size_t)counter->words * sizeof *set;
    uint64_t hash = 0;
    for (int w = 0; w < counter->words; w++)
        hash = random_mix(hash ^ set[w]);
    if (counter->known_count >= counter->bucket_count && !widen(counter))
        return NULL;
    struct known **bucket = &counter->buckets[hash & (counter->bucket_count - 1)];
    for (struct known *known = *bucket; known; known = known->next)
        if (known->hash == hash && memcmp(known->set, set, bytes) == 0)
            return known;
    struct known *known = carve(counter, sizeof *known);
    uint64_t *copy = carve(counter, bytes);
    if (!known || !copy)
        return NULL;
    *known = (struct known){*bucket, hash, memcpy(copy, set, bytes), NULL};
    counter->known_count++;
    return *bucket = known;
}

static const uint64_t *row_of(const struct counter *counter, const uint64_t *relation, int j)
{
    return relation + (size_t)j * (size_t)counter->words;
}

/* Moves `first` and all that is connected to it from `rest` to `part`, and returns how many. */
static int split_off(struct counter *counter, uint64_t *rest, int first, uint64_t *part)
{
    memset(part, 0, (size_t)counter->words * sizeof *part);
    bits_add(part, first);
    bits_remove(rest, first);
    int count = 1;
    counter->members[0] = first;
    for (int i = 0; i < count; i++) {
        const uint64_t *before = row_of(counter, counter->model->ancestors, counter->members[i]);
        const uint64_t *after = row_of(counter, counter->model->descendants, counter->members[i]);
        for (int w = 0; w < counter->words; w++) {
            uint64_t joined = rest[w] & (before[w] | after[w]);
            rest[w] &= ~joined;
            part[w] |= joined;
            for (; joined; joined &= joined - 1)
                counter->members[count++] = 64 * w + lowest_bit(joined);
        }
    }
    return count;
}

/* The member that leaves the least on both sides of the split. */
static int choose_pivot(struct counter *counter, const uint64_t *set)
{
    int count = bits_members(set, counter->words, counter->members), pivot = 0, best = 0;
    for (int i = 0; i < count; i++) {
        const uint64_t *before = row_of(counter, counter->model->ancestors, counter->members[i]);
        const uint64_t *after = row_of(counter, counter->model->descendants, counter->members[i]);
        int earlier = 1, later = 1;
        for (int w = 0; w < counter->words; w++)
            if (set[w]) {
                earlier += bit_count(set[w] & before[w]);
                later += bit_count(set[w] & after[w]);
            }
        if (earlier * later > best) {
            best = earlier * later;
            pivot = counter->members[i];
        }
    }
    return pivot;
}

/* Writes the set without j and its relatives, and returns the size of that. */
static int without(const struct counter *counter, const uint64_t *set, const uint64_t *relation,
                   int j, uint64_t *less)
{
    for (int w = 0; w < counter->words; w++)
        less[w] = set[w] & ~row_of(counter, relation, j)[w];
    bits_remove(less, j);
    return bits_count(less, counter->words);
}

static const double *count_lists(struct counter *counter, const uint64_t *set, int size, int depth);

static bool count_connected(struct counter *counter, const uint64_t *set, int size, int depth,
                            double *counts)
{
    uint64_t *less = counter->scratch + 2 * (size_t)depth * (size_t)counter->words;
    int pivot = choose_pivot(counter, set);
    for (int holds = 0; holds < 2; holds++) {
        const uint64_t *relation = holds ? counter->model->descendants : counter->model->ancestors;
        int left = without(counter, set, relation, pivot, less);
        const double *side = count_lists(counter, less, left, depth + 1);
        if (!side)
            return false;
        for (int s = 0; s <= left; s++)
            counts[s + (holds ? size - left : 0)] += side[s];
    }
    return true;
}

static void multiply(double *product, int degree, const double *factor, int factor_degree)
{
    /* From the top, so that it works in place. Every factor starts with 1, the empty list. */
    for (int s = degree; s >= 0; s--)
        for (int t = 1; t <= factor_degree; t++)
            product[s + t] += product[s] * factor[t];
}

static bool count_parts(struct counter *counter, const uint64_t *set, int size, int depth,
                        double *counts)
{
    static const double alone[] = {1, 1};
    uint64_t *rest = counter->scratch + 2 * (size_t)depth * (size_t)counter->words;
    uint64_t *part = rest + counter->words;
    memcpy(rest, set, (size_t)counter->words * sizeof *set);
    int degree = 0;
    for (int w = 0; w < counter->words; w++)
        while (rest[w]) {
            int members = split_off(counter, rest, 64 * w + lowest_bit(rest[w]), part);
            if (members == size && size > 1)
                return count_connected(counter, set, size, depth, counts);
            const double *factor =
                members == 1 ? alone : count_lists(counter, part, members, depth + 1);
            if (!factor || !spend(counter, (int64_t)degree * members))
                return false;
            counts[0] = 1;
            multiply(counts, degree, factor, members);
            degree += members;
        }
    counts[0] = 1;
    return true;
}

/* The number of lists of each size from 0 to `size`, or NULL on giving up. */
static const double *count_lists(struct counter *counter, const uint64_t *set, int size, int depth)
{
    struct known *known = depth < DEEPEST && spend(counter, 40) ? look_up(counter, set) : NULL;
    if (!known || known->counts)
        return known ? known->counts : NULL;
    double *counts = carve(counter, ((size_t)size + 1) * sizeof *counts);
    if (!counts || !spend(counter, 100 + (int64_t)size * (12 + 2 * counter->words)) ||
        !count_parts(counter, known->set, size, depth, counts))
        return NULL;
    return known->counts = counts;
}

/* The lists with j in I(K) are j, what follows it, and any list of what is unrelated to j. */
static bool count_choices(struct counter *counter, const uint64_t *top, int j,
                          struct profile *profile)
{
    const struct model *model = counter->model;
    uint64_t *unrelated = counter->scratch;
    int least = profile->size - without(counter, top, model->descendants, j, unrelated);
    int size = without(counter, unrelated, model->ancestors, j, unrelated);
    const double *counts = count_lists(counter, unrelated, size, 1);
    for (int s = 0; counts && s <= size; s++) {
        struct layer_count *layer = &profile->layers[least + s];
        layer->choices += counts[s];
        layer->entries += counts[s] * (model->first_entry[j + 1] - model->first_entry[j]);
        layer[-1].positions += counts[s] * (model->first_exit[j + 1] - model->first_exit[j]);
    }
    return counts != NULL;
}

static bool count_exactly(struct counter *counter, const uint64_t *top, struct profile *profile)
{
    const double *lists = count_lists(counter, top, profile->size, 0);
    if (!lists)
        return false;
    for (int s = 0; s <= profile->size; s++)
        profile->layers[s].lists = lists[s];
    for (int j = 0; j < counter->model->size; j++)
        if (bits_has(top, j) && !count_choices(counter, top, j, profile))
            return false;
    return true;
}

/* Megalopolises equally far from the end are unrelated, so any subset of them makes a list. */
static void count_at_least(const struct model *model, const uint64_t *top, int *heights,
                           struct profile *profile)
{
    int *widths = heights + model->size;
    for (int j = model->size - 1; j >= 0; j--) {
        for (int i = model->successors.first[j]; i < model->successors.first[j + 1]; i++)
            heights[j] = MAX(heights[j], heights[model->successors.items[i]] + 1);
        widths[heights[j]] += bits_has(top, j);
    }
    profile->layers[0].lists = 1;
    for (int height = 0, below = 0; below < profile->size; below += widths[height++]) {
        int width = widths[height];
        double subsets = 1;
        for (int s = 1; s <= width; s++) {
            subsets *= (double)(width - s + 1) / s;
            profile->layers[below + s].lists = fmax(floor(subsets), 1);
        }
    }
}

megalo_error mlo_count_layers(const struct model *model, const uint64_t *top, struct run *run,
                              double effort, struct arena *arena, struct profile *profile)
{
    *profile = (struct profile){.size = bits_count(top, model->words)};
    profile->layers = mlo_take(arena, (size_t)profile->size + 1, sizeof *profile->layers);
    struct counter counter = {.model = model,
                              .run = run,
                              .arena = arena_on(run->memory),
                              .words = model->words,
                              .effort = effort};
    counter.members = mlo_take(&counter.arena, 2 * (size_t)model->size, sizeof(int));
    if (!profile->layers || !counter.members) {
        mlo_arena_release(&counter.arena);
        return MEGALO_ERROR_MEMORY;
    }
    count_at_least(model, top, counter.members, profile);
    if (model->ancestors && effort > 0) {
        size_t sets = 2 * ((size_t)MIN(DEEPEST, model->size) + 2);
        counter.scratch =
            mlo_take_raw(&counter.arena, sets * (size_t)model->words, sizeof(uint64_t));
        profile->complete = counter.scratch && count_exactly(&counter, top, profile);
    }
    shared_add(&run->work, counter.unpolled);
    mlo_arena_release(&counter.arena);

    for (int s = 1; !profile->complete && s <= profile->size; s++) {
        struct layer_count *layer = &profile->layers[s];
        layer->choices = fmax(layer->choices, fmax(layer->lists, layer[-1].lists));
        layer->entries = fmax(layer->entries, layer->choices);
        layer[-1].positions = fmax(layer[-1].positions, layer->choices);
    }
    return shared_get(&run->memory->failed) ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
