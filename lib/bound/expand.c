/* The step from a layer to its children. A child (o, K \ {j}) has K for its only parent list, so
 * each list is expanded on its own. */
#include "base/sort.h"
#include "bound/layer.h"

#include <string.h>

enum { GRADES = 32, SAMPLES = 255, LISTS_AT_ONCE = 16, POLL_WORK = 200000 };

void mlo_expander_init(struct expander *expander, const struct table *table, int worker, int width,
                       struct arena *arena)
{
    const struct network *network = &table->relaxation->network;
    const struct model *model = network->model;
    size_t points = (size_t)network->points;
    *expander = (struct expander){.table = table, .worker = worker, .width = width};
    expander->child_room = width + width / 2 + 8 + network->points;
    expander->children = mlo_take_raw(arena, (size_t)expander->child_room, sizeof(struct child));
    mlo_pricer_init(&expander->pricer, model, network->run, worker, arena);
    expander->list = mlo_take(arena, (size_t)network->words, sizeof(uint64_t));
    expander->priced = mlo_take(arena, (size_t)network->words, sizeof(uint64_t));
    expander->seen = mlo_take(arena, (size_t)network->point_words, sizeof(uint64_t));
    mlo_summary_init(&expander->summary, table, arena);
    expander->walks = mlo_take(arena, points, sizeof(double));
    expander->arrivals = mlo_take(arena, points, sizeof(double));
    expander->parents = mlo_take(arena, points, sizeof(int));
    expander->unsorted = mlo_take(arena, points, sizeof(struct option));
    int most = MAX(model->job_count, model->entry_count);
    expander->numbers = mlo_take(arena, (size_t)most, sizeof(int));
    expander->entry_prices = mlo_take(arena, (size_t)model->entry_count, sizeof(double));
    expander->job_prices = mlo_take(arena, (size_t)model->job_count, sizeof(double));
    for (int i = 0; i < most && !arena->failed; i++)
        expander->numbers[i] = i;
}

/* Counts work, and now and then says whether to stop. */
static bool must_stop(struct expander *expander, int64_t work)
{
    expander->work += work;
    if (expander->work < POLL_WORK)
        return false;
    work = expander->work;
    expander->work = 0;
    return mlo_run_poll(expander->table->relaxation->network.run, expander->worker, work);
}

static int grade_of(double value, double low, double per_unit)
{
    double grade = (value - low) * per_unit;
    return grade < GRADES - 1 ? (int)grade : GRADES - 1;
}

/* Orders the options roughly, which is enough to know when no good one is left. */
static void grade_options(const struct option *unsorted, int count, struct option *sorted)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i < count; i++) {
        low = MIN(low, unsorted[i].floor);
        high = MAX(high, unsorted[i].floor);
    }
    double per_unit = high > low ? GRADES / (high - low) : 0;
    int first[GRADES + 1] = {0};
    for (int i = 0; i < count; i++)
        first[grade_of(unsorted[i].floor, low, per_unit) + 1]++;
    for (int grade = 0; grade < GRADES; grade++)
        first[grade + 1] += first[grade];
    for (int i = 0; i < count; i++)
        sorted[first[grade_of(unsorted[i].floor, low, per_unit)]++] = unsorted[i];
    for (int i = count - 2; i >= 0; i--)
        sorted[i].floor = MIN(sorted[i].floor, sorted[i + 1].floor);
}

void mlo_advance_list_options(void *context, int worker)
{
    const struct advance *step = context;
    struct expander *expander = &step->expanders[worker];
    const struct network *network = &step->table->relaxation->network;
    const double *walks = table_walks(step->table, step->layer->left - 1);
    expander->option_count = 0;
    for (int tail = worker; tail < network->points; tail += step->workers) {
        struct menu *menu = &step->menus[tail];
        if (menu->credited == INFINITY)
            continue;
        const double *prices = step->prices + (size_t)tail * (size_t)network->points;
        int count = 0;
        for (int head = 0; head < network->first_start; head++)
            if (menu->credited + (prices[head] + walks[head]) < expander->limit)
                expander->unsorted[count++] =
                    (struct option){prices[head] + walks[head], prices[head],
                                    network_cost(network, tail, head), head, network->owner[head]};
        expander->failed =
            !mlo_grow(network->run->memory, &expander->options, &expander->option_room,
                      expander->option_count + (size_t)count + 1, sizeof(struct option));
        if (expander->failed || must_stop(expander, network->points + 12 * count))
            return;
        *menu = (struct menu){menu->credited, worker, count, expander->option_count};
        grade_options(expander->unsorted, count, expander->options + menu->first);
        expander->option_count += (size_t)count;
    }
}

void mlo_expander_thin(struct expander *expander)
{
    struct keyed samples[SAMPLES];
    struct child *children = expander->children;
    int64_t count = expander->child_count;
    int64_t sample_count = MIN(count, SAMPLES);
    if (count <= expander->width)
        return;
    for (int i = 0; i < sample_count; i++)
        samples[i] = (struct keyed){children[i * count / sample_count].bound, i};
    mlo_sort_keyed(samples, (size_t)sample_count);
    double limit = samples[expander->width * sample_count / count].key;
    int below = 0;
    for (int i = 0; i < count && !must_stop(expander, 2); i++)
        below += children[i].bound < limit;
    int ties = expander->width - below;
    int most = expander->width + expander->width / 4;
    int kept = 0;
    for (int i = 0; i < count && !must_stop(expander, 4); i++)
        if (children[i].bound < limit || (children[i].bound == limit && ties-- > 0))
            children[kept++] = children[i];
    expander->child_count = kept;
    expander->limit = MIN(expander->limit, limit);
    /* A sample that misled is no reason to run out of room. */
    for (; expander->child_count > most; expander->child_count--)
        expander->limit = MIN(expander->limit, children[expander->child_count - 1].bound);
}

/* Prices the entries and jobs of a megalopolis, once for the list in hand. */
static void price_megalopolis(struct expander *expander, int j)
{
    const struct model *model = expander->pricer.model;
    int entry = model->first_entry[j];
    int job = model->first_job[j];
    if (bits_has(expander->priced, j))
        return;
    bits_add(expander->priced, j);
    mlo_price_entries(&expander->pricer, expander->numbers + entry,
                      model->first_entry[j + 1] - entry, expander->entry_prices + entry);
    mlo_price_jobs(&expander->pricer, expander->numbers + job, model->first_job[j + 1] - job,
                   expander->job_prices + job);
}

/* What the move costs under the list in hand, rules and callbacks included. */
static double true_cost(struct expander *expander, int tail, const struct option *option)
{
    const struct network *network = &expander->table->relaxation->network;
    const struct model *model = network->model;
    if (model->depends_on_list)
        price_megalopolis(expander, option->owner);
    double best = INFINITY;
    for (int i = network->jobs.first[option->head]; i < network->jobs.first[option->head + 1];
         i++) {
        int job = network->jobs.items[i];
        int entry = model->jobs[job].entry;
        double rest = model->jobs[job].cost;
        if (model->depends_on_list)
            rest = expander->entry_prices[entry] + expander->job_prices[job];
        else if (!model_entry_open(model, entry, expander->list))
            continue;
        double move = INFINITY;
        if (!model->moves_vary)
            move = model_move(model, tail, entry);
        else if (rest < INFINITY)
            mlo_price_moves(&expander->pricer, &tail, 1, &entry, 1, &move);
        best = MIN(best, move + rest);
        expander->work += 10;
    }
    if (tail >= network->first_start)
        best += model->start_cost[tail - network->first_start];
    return best;
}

static void look_at(struct expander *expander, const struct option *option, int left)
{
    const struct network *network = &expander->table->relaxation->network;
    bool blocked = bits_meet(network_row(network, network->ancestors, option->owner),
                             expander->list, network->words);
    bits_add(expander->seen, option->head);
    expander->arrivals[option->head] = INFINITY;
    expander->walks[option->head] =
        blocked ? INFINITY : table_walk(expander->table, option->head, expander->list, left - 1);
    expander->work += 15;
}

static void make_moves(const struct advance *step, struct expander *expander, int index)
{
    const struct model *model = expander->pricer.model;
    const struct position position = step->layer->positions[index];
    int tail = step->layer->trails[index].point;
    const struct menu *menu = &step->menus[tail];
    const struct option *first = step->expanders[menu->worker].options + menu->first;
    const struct option *option = first;
    bool fixed = !model->has_rules && !model->depends_on_list;
    for (; option < first + menu->count && position.credited + option->floor < expander->limit;
         option++) {
        if (!bits_has(expander->list, option->owner))
            continue;
        int head = option->head;
        if (!bits_has(expander->seen, head))
            look_at(expander, option, step->layer->left);
        double cost = position.cost + option->cost;
        if (position.credited + (option->price + expander->walks[head]) >= expander->limit ||
            cost >= expander->arrivals[head])
            continue;
        if (!fixed)
            cost = position.cost + true_cost(expander, tail, option);
        if (cost < expander->arrivals[head]) {
            expander->arrivals[head] = cost;
            expander->parents[head] = index;
        }
    }
    expander->work += 20 + 4 * (option - first);
}

/* Whether what is done has closed every entry of something that remains. */
static bool shut_out(struct expander *expander)
{
    const struct model *model = expander->pricer.model;
    const struct rows *rules = &model->closed_once_done;
    for (int w = 0; w < model->words; w++)
        for (uint64_t rest = expander->list[w]; rest; rest &= rest - 1) {
            int j = 64 * w + lowest_bit(rest);
            bool open = false;
            for (int e = model->first_entry[j]; e < model->first_entry[j + 1] && !open; e++) {
                int r = rules->first[e];
                while (r < rules->first[e + 1] && bits_has(expander->list, rules->items[r]))
                    r++;
                open = r == rules->first[e + 1];
                expander->work += 4;
            }
            if (!open)
                return true;
        }
    return false;
}

static void summarize(struct expander *expander)
{
    const struct table *table = expander->table;
    mlo_table_summarize(table, expander->list, &expander->summary);
    expander->work += 20 + (1 + table->cut_words) * table->relaxation->network.size / 3;
}

/* Summarizes the list in hand less j. False if the rules leave no way to finish that list. */
static bool leave_out(struct expander *expander, int j)
{
    mlo_table_leave_out(expander->table, expander->list, j, &expander->summary);
    expander->work += 20 + 6 * expander->table->cut_words;
    bits_remove(expander->list, j);
    bool doomed = expander->pricer.model->has_rules && shut_out(expander);
    bits_add(expander->list, j);
    return !doomed;
}

static void keep_children(struct expander *expander, int list, int start)
{
    const struct network *network = &expander->table->relaxation->network;
    int summarized = -1;
    bool doomed = false;
    for (int w = 0; w < network->point_words; w++) {
        for (uint64_t rest = expander->seen[w]; rest; rest &= rest - 1) {
            int point = 64 * w + lowest_bit(rest);
            double cost = expander->arrivals[point];
            if (cost == INFINITY)
                continue;
            if (network->owner[point] != summarized) {
                if (summarized < 0)
                    summarize(expander);
                summarized = network->owner[point];
                doomed = !leave_out(expander, summarized);
            }
            double credited =
                cost + mlo_table_credit(expander->table, &expander->summary, start, point);
            double bound = credited + expander->walks[point];
            if (bound < expander->limit && !doomed)
                expander->children[expander->child_count++] = (struct child){
                    {cost, credited}, {point, expander->parents[point]}, bound, list};
            expander->work += 15 + 5 * expander->table->cut_words;
        }
        expander->seen[w] = 0;
    }
}

static void expand_list(const struct advance *step, struct expander *expander, int list)
{
    const struct network *network = &step->table->relaxation->network;
    const uint64_t *words = layer_list(step->layer, network->words, list);
    memcpy(expander->list, words, (size_t)network->words * sizeof(uint64_t));
    if (network->model->depends_on_list) {
        mlo_pricer_set_list(&expander->pricer, words);
        memset(expander->priced, 0, (size_t)network->words * sizeof(uint64_t));
    }
    for (int i = step->layer->first_position[list];
         i < step->layer->first_position[list + 1] && !run_stopped(network->run); i++)
        make_moves(step, expander, i);
    if (expander->child_count + network->points > expander->child_room)
        mlo_expander_thin(expander);
    if (!run_stopped(network->run))
        keep_children(expander, list, (int)words[network->words]);
}

/* Lists are dealt out in a fixed way, so that a solve repeats itself. */
void mlo_advance_expand(void *context, int worker)
{
    const struct advance *step = context;
    struct expander *expander = &step->expanders[worker];
    int count = step->layer->list_count;
    for (int first = worker * LISTS_AT_ONCE; first < count; first += step->workers * LISTS_AT_ONCE)
        for (int list = first; list < MIN(count, first + LISTS_AT_ONCE); list++) {
            expand_list(step, expander, list);
            if (must_stop(expander, 20))
                return;
        }
    mlo_expander_thin(expander);
    mlo_run_poll(step->table->relaxation->network.run, worker, expander->work);
    expander->work = 0;
}
