/* Finds broken combs in the flow between megalopolises, whatever its direction.
 *
 * An attempt divides the exits into cells, each around one megalopolis, its anchor. Borders that
 * follow the ground hold where those between megalopolises would not: the flow slips round those by
 * taking neighbours in another order. It then merges cells at random into groups that the flow
 * enters about once. A tooth is two groups with a strong tie, and a handle is a set of groups that
 * fractional ties hold together. */
#include "base/random.h"
#include "base/sort.h"
#include "bound/fixed/combs.h"

#include <string.h>

/* The least part of the megalopolises to draw anchors from, and then to take. */
#define FEWEST_ANCHORS 0.3
#define LOOSEST 0.4   /* A group's border may carry this much more than the 2 of one visit. */
#define MERGES 0.7    /* The most tries for each cell. More leave too few groups for long teeth. */
#define WANDERS 4     /* The most tries for each tie. */
#define FAINTEST 0.01 /* Less flow is within the program's error. */

#define ATTEMPT_WORK 500 /* Beside that which grows with the problem. */

/* In crossings. A handle is tried even if its comb is not broken, as longer teeth may break it. */
#define HOPEFUL_EXCESS 1.5
#define LEAST_SHORTFALL 0.2 /* Slighter breaks raise the bound by less than their rows cost. */
#define HANDLE_GAIN 0.1     /* What one more handle must add to that. */

/* The flow between two groups. */
struct tie {
    int ends[2];
    double plain; /* What it adds to the comb's excess if it leaves the handle: its flow. */
    double tooth; /* The same if it is a tooth. */
};

/* A comb of groups. */
struct comb_draft {
    int teeth, handles;
    struct comb_part *parts; /* By group. */
    bool *needed;            /* By group: it is the one that its tooth has at its depth. */
};

/* One for each worker. */
struct comb_finder {
    _Alignas(64) const struct network *network;
    struct combs found;
    double allowance; /* The work that it may still do. */
    const struct move_flow *moves;
    int move_count;
    struct keyed *by_width; /* The megalopolises, the smallest first. */
    int *cell_of;           /* By exit. */
    float *nearest;         /* By exit: the distance to the anchor of its cell. */
    int size;               /* The cells. */
    float *flows;           /* Between groups, each named by one of its cells. */
    float *borders;         /* By group: all its flow. */
    int *group_of;
    struct tie *ties;
    struct keyed *order;
    int tie_count; /* At most one for each move. */
    int *component;
    bool *inside; /* By group: it is in the handle. */
    struct comb_draft drafts[2];
    struct comb_part *parts; /* By exit. */
    struct random random;
    int64_t work;
};

static float *row_of(const struct comb_finder *finder, int group)
{
    return finder->flows + (size_t)group * (size_t)finder->size;
}

static void merge(struct comb_finder *finder, int kept, int gone)
{
    float *row = row_of(finder, kept);
    finder->borders[kept] += finder->borders[gone] - 2 * row[gone];
    for (int j = 0; j < finder->size; j++) {
        row_of(finder, j)[kept] = row[j] += row_of(finder, gone)[j];
        row_of(finder, j)[gone] = 0;
        finder->group_of[j] = finder->group_of[j] == gone ? kept : finder->group_of[j];
    }
    row[kept] = 0;
}

static void measure_widths(struct comb_finder *finder)
{
    const struct network *network = finder->network;
    for (int j = 0; j < network->size; j++) {
        double width = 0;
        /* How far apart its exits are, as the others see them. */
        for (int k = 0; k < network->size; k++) {
            const float *distances = network->distance + (size_t)k * (size_t)network->exits;
            float low = FAR_AWAY;
            float high = 0;
            for (int x = network->first_exit[j]; x < network->first_exit[j + 1]; x++) {
                low = MIN(low, distances[x]);
                high = MAX(high, distances[x]);
            }
            width += high < FAR_AWAY ? high - low : 0;
        }
        finder->by_width[j] = (struct keyed){width, j};
    }
    mlo_sort_keyed(finder->by_width, (size_t)network->size);
    finder->work += 2 * (int64_t)network->size * network->exits;
}

/* Draws anchors among the smaller megalopolises, and gives each exit to the nearest. */
static void make_cells(struct comb_finder *finder)
{
    const struct network *network = finder->network;
    double small =
        network->size * (FEWEST_ANCHORS + (1 - FEWEST_ANCHORS) * random_unit(&finder->random));
    double chance = FEWEST_ANCHORS + (1 - FEWEST_ANCHORS) * random_unit(&finder->random);
    for (int x = 0; x < network->exits; x++) {
        finder->nearest[x] = INFINITY;
        finder->cell_of[x] = 0;
    }
    finder->size = 0;
    for (int i = 0; i < small; i++) {
        if (i > 0 && random_unit(&finder->random) > chance)
            continue;
        int j = finder->by_width[i].index;
        const float *distances = network->distance + (size_t)j * (size_t)network->exits;
        for (int x = 0; x < network->exits; x++) {
            float distance = network->owner[x] == j ? -1 : distances[x];
            finder->cell_of[x] = distance < finder->nearest[x] ? finder->size : finder->cell_of[x];
            finder->nearest[x] = MIN(distance, finder->nearest[x]);
        }
        finder->size++;
    }
    for (int x = network->first_start; x < network->exits; x++)
        finder->cell_of[x] = finder->cell_of[network->first_start];
    finder->work += (int64_t)finder->size * network->exits + 3 * finder->move_count;
}

static void make_groups(struct comb_finder *finder)
{
    int size = finder->size;
    memset(finder->flows, 0, (size_t)size * (size_t)size * sizeof(float));
    for (const struct move_flow *move = finder->moves; move < finder->moves + finder->move_count;
         move++) {
        int a = finder->cell_of[move->tail];
        int b = finder->cell_of[move->head];
        if (a != b)
            row_of(finder, b)[a] = row_of(finder, a)[b] += (float)move->flow;
    }
    for (int j = 0; j < size; j++) {
        finder->group_of[j] = j;
        finder->borders[j] = 0;
        for (int k = 0; k < size; k++)
            finder->borders[j] += row_of(finder, j)[k];
    }
    double widest =
        2 + 2 * FAINTEST + LOOSEST * random_unit(&finder->random) * random_unit(&finder->random);
    int tries = random_below(&finder->random, 1 + (int)(MERGES * size));
    for (int i = 0; i < tries; i++) {
        int a = random_below(&finder->random, size);
        int b = -1;
        double least = widest;
        for (int j = 0; j < size && finder->group_of[a] == a; j++) {
            double border = finder->borders[a] + finder->borders[j] - 2 * row_of(finder, a)[j];
            if (row_of(finder, a)[j] > 0 && border < least) {
                least = border;
                b = j;
            }
        }
        if (b >= 0)
            merge(finder, a, b);
    }
    finder->work += (int64_t)size * (2 * size + 3 * tries);
}

static void list_ties(struct comb_finder *finder)
{
    finder->tie_count = 0;
    for (int a = 0; a < finder->size; a++)
        for (int b = 0; b < a && finder->group_of[a] == a; b++) {
            double flow = row_of(finder, a)[b];
            if (flow < FAINTEST || finder->group_of[b] != b ||
                finder->tie_count == finder->move_count)
                continue;
            double tooth = finder->borders[a] + finder->borders[b] - flow - 3;
            finder->order[finder->tie_count] =
                (struct keyed){-fmin(flow, tooth), finder->tie_count};
            finder->ties[finder->tie_count++] = (struct tie){{a, b}, flow, tooth};
        }
    mlo_sort_keyed(finder->order, (size_t)finder->tie_count);
}

static bool leaves(const struct tie *tie, const bool *inside)
{
    return inside[tie->ends[0]] != inside[tie->ends[1]];
}

/* The crossings of the best comb with this handle, less three for each tooth: below 1 if it is
 * broken. `turned` is the tie that is used the dearer way, to make the teeth odd, or NULL. */
static double excess(struct comb_finder *finder, const bool *inside, const struct tie **turned)
{
    double sum = 0;
    double least = INFINITY;
    int teeth = 0;
    for (const struct tie *tie = finder->ties; tie < finder->ties + finder->tie_count; tie++) {
        if (!leaves(tie, inside))
            continue;
        sum += MIN(tie->plain, tie->tooth);
        teeth += tie->tooth < tie->plain;
        if (fabs(tie->tooth - tie->plain) < least) {
            least = fabs(tie->tooth - tie->plain);
            *turned = tie;
        }
    }
    finder->work += 2 * finder->tie_count;
    if (teeth % 2)
        *turned = NULL;
    return teeth < 2 ? INFINITY : teeth % 2 ? sum : sum + least;
}

/* Moves the handle's border at random wherever that is no worse, as along a row of parts. */
static void wander(struct comb_finder *finder, bool *inside, double value)
{
    const struct tie *turned = NULL;
    for (int i = random_below(&finder->random, WANDERS * finder->tie_count + 1); i > 0; i--) {
        const struct tie *tie = &finder->ties[random_below(&finder->random, finder->tie_count)];
        int group = tie->ends[random_below(&finder->random, 2)];
        if (!leaves(tie, inside))
            continue;
        inside[group] = !inside[group];
        double tried = excess(finder, inside, &turned);
        if (tried < value + FAINTEST)
            value = tried;
        else
            inside[group] = !inside[group];
    }
}

/* How many borders lie between two parts. */
static int borders_between(struct comb_part a, struct comb_part b)
{
    return comb_entries(a, b) + comb_entries(b, a);
}

/* By how much the flow falls short of crossing the comb's borders as often as a route. */
static double shortfall(struct comb_finder *finder, const struct comb_draft *draft)
{
    double crossings = 0;
    for (const struct tie *tie = finder->ties; tie < finder->ties + finder->tie_count; tie++)
        crossings +=
            tie->plain * borders_between(draft->parts[tie->ends[0]], draft->parts[tie->ends[1]]);
    finder->work += 3 * finder->tie_count;
    return 2 * draft->teeth + draft->handles * (draft->teeth + 1) - crossings;
}

static double crossings_at(struct comb_finder *finder, const struct comb_draft *draft, int group,
                           struct comb_part part)
{
    const float *row = row_of(finder, group);
    double crossings = 0;
    for (int j = 0; j < finder->size; j++)
        if (row[j] > 0)
            crossings += row[j] * borders_between(part, draft->parts[j]);
    finder->work += finder->size;
    return crossings;
}

/* Gives groups that no tooth needs the part of a neighbour, where the flow then crosses less. */
static void polish(struct comb_finder *finder, struct comb_draft *draft)
{
    for (int i = 0; i < 2 * finder->tie_count; i++) {
        const struct tie *tie = &finder->ties[i / 2];
        int group = tie->ends[i % 2];
        struct comb_part other = draft->parts[tie->ends[1 - i % 2]];
        if (!draft->needed[group] && borders_between(draft->parts[group], other) > 0 &&
            crossings_at(finder, draft, group, other) <
                crossings_at(finder, draft, group, draft->parts[group]))
            draft->parts[group] = other;
    }
}

/* Adds an outer handle, and to each tooth the free group that is most tied to its end. */
static bool lengthen(struct comb_finder *finder, const struct comb_draft *draft,
                     struct comb_draft *longer)
{
    double strongest[MOST_TEETH + 1] = {0};
    int next[MOST_TEETH + 1] = {0};
    if (draft->handles == MOST_HANDLES)
        return false;
    for (int i = 0; i < 2 * finder->tie_count; i++) {
        const struct tie *tie = &finder->ties[i / 2];
        struct comb_part end = draft->parts[tie->ends[i % 2]];
        int group = tie->ends[1 - i % 2];
        struct comb_part part = draft->parts[group];
        if (end.depth == 0 && part.depth == 0 && !draft->needed[group] &&
            (part.tooth == 0 || part.tooth == end.tooth) && draft->needed[tie->ends[i % 2]] &&
            tie->plain > strongest[end.tooth]) {
            strongest[end.tooth] = tie->plain;
            next[end.tooth] = group;
        }
    }
    longer->teeth = draft->teeth;
    longer->handles = draft->handles + 1;
    for (int j = 0; j < finder->size; j++) {
        longer->parts[j] = draft->parts[j];
        longer->needed[j] = draft->needed[j];
        longer->parts[j].depth += draft->parts[j].depth > 0 || draft->needed[j];
    }
    for (int tooth = 1; tooth <= draft->teeth; tooth++) {
        if (strongest[tooth] == 0 || longer->needed[next[tooth]])
            return false;
        longer->parts[next[tooth]] = (struct comb_part){0, (unsigned char)tooth};
        longer->needed[next[tooth]] = true;
    }
    polish(finder, longer);
    return true;
}

/* False if teeth meet, or are too many. */
static bool begin_draft(struct comb_finder *finder, const bool *inside, struct comb_draft *draft)
{
    const struct tie *turned = NULL;
    excess(finder, inside, &turned);
    draft->teeth = 0;
    draft->handles = 1;
    for (int j = 0; j < finder->size; j++) {
        draft->parts[j] = (struct comb_part){inside[j], 0};
        draft->needed[j] = false;
    }
    for (const struct tie *tie = finder->ties; tie < finder->ties + finder->tie_count; tie++) {
        if (!leaves(tie, inside) || (tie->tooth < tie->plain) == (tie == turned))
            continue;
        if (draft->needed[tie->ends[0]] || draft->needed[tie->ends[1]] ||
            draft->teeth++ == MOST_TEETH)
            return false;
        for (int end = 0; end < 2; end++) {
            draft->parts[tie->ends[end]].tooth = (unsigned char)draft->teeth;
            draft->needed[tie->ends[end]] = true;
        }
    }
    return true;
}

/* Lengthens the comb of a handle outward and then inward, while that breaks it more. */
static bool keep_comb(struct comb_finder *finder, const bool *inside)
{
    struct comb_draft draft = finder->drafts[0];
    struct comb_draft longer = finder->drafts[1];
    if (!begin_draft(finder, inside, &draft))
        return false;
    polish(finder, &draft);
    double broken = shortfall(finder, &draft);
    for (int side = 0; side < 2; side++) {
        while (lengthen(finder, &draft, &longer) &&
               shortfall(finder, &longer) > broken + HANDLE_GAIN) {
            struct comb_draft shorter = draft;
            draft = longer;
            longer = shorter;
            broken = shortfall(finder, &draft);
        }
        for (int j = 0; j < finder->size; j++)
            draft.parts[j].depth = (unsigned char)(draft.handles - draft.parts[j].depth);
    }
    if (broken < LEAST_SHORTFALL)
        return false;
    for (int x = 0; x < finder->network->exits; x++)
        finder->parts[x] = draft.parts[finder->group_of[finder->cell_of[x]]];
    return mlo_combs_add(&finder->found, finder->parts);
}

/* Joins groups by their most fractional ties first, and tries each set that this makes. */
static void try_handles(struct comb_finder *finder)
{
    int size = finder->size;
    for (int j = 0; j < size; j++)
        finder->component[j] = j;
    for (int l = 0; l < finder->tie_count; l++) {
        const struct tie *tie = &finder->ties[finder->order[l].index];
        int a = finder->component[tie->ends[0]];
        int b = finder->component[tie->ends[1]];
        if (a == b)
            continue;
        for (int j = 0; j < size; j++) {
            finder->component[j] = finder->component[j] == b ? a : finder->component[j];
            finder->inside[j] = finder->component[j] == a;
        }
        const struct tie *turned = NULL;
        double value = excess(finder, finder->inside, &turned);
        finder->work += 2 * size;
        if (!(value < HOPEFUL_EXCESS))
            continue;
        wander(finder, finder->inside, value);
        if (keep_comb(finder, finder->inside))
            return;
    }
}

/* A task on the finders. */
static void find_some(void *context, int worker)
{
    struct comb_finder *finder = (struct comb_finder *)context + worker;
    while (finder->allowance > 0 && finder->found.count < finder->found.room &&
           !mlo_run_poll(finder->network->run, worker, finder->work)) {
        finder->work = ATTEMPT_WORK;
        make_cells(finder);
        make_groups(finder);
        list_ties(finder);
        try_handles(finder);
        finder->allowance -= (double)finder->work;
    }
}

static void take_tables(struct comb_finder *finder, struct arena *arena)
{
    size_t size = (size_t)finder->network->size + 1, exits = (size_t)finder->network->exits;
    finder->cell_of = mlo_take(arena, exits, sizeof(int));
    finder->nearest = mlo_take(arena, exits, sizeof(float));
    finder->flows = mlo_take_raw(arena, size * size, sizeof(float));
    finder->borders = mlo_take(arena, size, sizeof(float));
    finder->group_of = mlo_take(arena, size, sizeof(int));
    finder->ties = mlo_take_raw(arena, (size_t)finder->move_count, sizeof *finder->ties);
    finder->order = mlo_take_raw(arena, (size_t)finder->move_count, sizeof *finder->order);
    finder->component = mlo_take(arena, size, sizeof(int));
    finder->inside = mlo_take(arena, size, sizeof(bool));
    for (int i = 0; i < 2; i++) {
        finder->drafts[i].parts = mlo_take(arena, size, sizeof(struct comb_part));
        finder->drafts[i].needed = mlo_take(arena, size, sizeof(bool));
    }
    finder->parts = mlo_take(arena, exits, sizeof *finder->parts);
}

megalo_error mlo_combs_separate(struct combs *combs, const struct move_flow *moves, int move_count,
                                int turn, double work, int *added)
{
    const struct network *network = combs->network;
    *added = 0;
    if (combs->count == combs->room)
        return MEGALO_OK;
    struct arena arena = arena_on(network->run->memory);
    work = fmin(work, network->run->work_limit - run_work(network->run));
    /* Each must have room for a few combs. */
    int workers = MIN(workers_for(network, (int64_t)fmax(work, 0)), 1 + network->size / 8);
    struct comb_finder *finders = mlo_take(&arena, (size_t)workers, sizeof *finders);
    struct keyed *by_width = mlo_take(&arena, (size_t)network->size, sizeof *by_width);
    for (int w = 0; w < workers && !arena.failed; w++) {
        finders[w] =
            (struct comb_finder){.network = network,
                                 .allowance = work / workers,
                                 .moves = moves,
                                 .move_count = move_count,
                                 .by_width = by_width,
                                 .random = {(uint64_t)turn * (uint64_t)workers + (uint64_t)w}};
        /* More would mostly be the same comb with other borders. */
        mlo_combs_init(&finders[w].found, network, 1 + network->size / (3 * workers), &arena);
        take_tables(&finders[w], &arena);
    }
    bool failed = arena.failed;
    if (!failed) {
        measure_widths(finders);
        mlo_run_parallel(network->run, workers, find_some, finders);
    }
    for (int w = 0; w < workers && !failed; w++) {
        for (int c = 0; c < finders[w].found.count; c++)
            *added += mlo_combs_add(combs, finders[w].found.items[c].parts);
        mlo_run_checkpoint(network->run, finders[w].work);
    }
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}
