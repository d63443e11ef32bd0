/* What a sample's choices cost. */
#include "support/sample.h"

#include "base/random.h"

#include <math.h>

uint64_t sample_hash(const struct sample *sample, uint64_t a, int b, int c, struct set list)
{
    uint64_t mask = list.words[0];
    for (int w = 1; 64 * w < sample->size; w++)
        mask = random_mix(mask) + list.words[w];
    return random_mix(
        random_mix(random_mix(random_mix(sample->seed + a) + (uint64_t)b) + (uint64_t)c) + mask);
}

static int seen_from(struct sample_callback callback, int from)
{
    return callback.flags & MEGALO_IGNORES_FROM ? -1 : from;
}

static int size_of(const struct sample *sample, struct set list)
{
    int size = 0;
    for (int j = 0; j < sample->size; j++)
        size += set_has(list, j);
    return size;
}

/* A number below `range` that depends on as much of the list as the callback's flags allow. */
static int answer(const struct sample *sample, struct sample_callback callback, uint64_t kind,
                  int from, int to, struct set list, uint64_t range)
{
    if (callback.flags & MEGALO_BY_SIZE)
        list = (struct set){{(uint64_t)size_of(sample, list)}};
    if (!(callback.flags & MEGALO_ADDITIVE))
        return (int)(sample_hash(sample, kind, from, to, list) % range);
    uint64_t seed = sample_hash(sample, kind, from, to, (struct set){{0}});
    int sum = (int)(seed % 5);
    for (int j = 0; j < sample->size; j++) {
        uint64_t bits = random_mix(seed + (uint64_t)j);
        bool once_done = sample->seed % 2 && bits / range % 3 == 0;
        sum += set_has(list, j) != once_done ? (int)(bits % range) / 4 : 0;
    }
    return sum;
}

double sample_move_surcharge(const struct sample *sample, int from, int to, struct set list)
{
    if (sample->size_base == 0 && sample->size_rate == 0)
        return sample->unit * answer(sample, sample->move_surcharge, 3, from, to, list, 100);
    double fixed = sample->matrix[from * sample->point_count + to];
    double scale = sample->size_base + sample->size_rate * size_of(sample, list);
    return fixed < INFINITY ? fixed * fmax(scale, 0) : 0;
}

double sample_job_surcharge(const struct sample *sample, int entry, int exit, struct set list)
{
    return sample->unit * answer(sample, sample->job_surcharge, 4, entry, exit, list, 50);
}

bool sample_constraint(const struct sample *sample, int from, int entry, struct set list)
{
    return answer(sample, sample->constraint, 6, from, entry, list, 100) >= sample->blocked;
}

static double curve_at(const struct sample_curve *curve, int sum)
{
    double cost = curve->count ? INFINITY : 0;
    for (int k = 0; k < curve->count; k++) {
        if (curve->sums[k] == sum)
            cost = fmin(cost, curve->costs[k]);
        if (k > 0 && curve->sums[k - 1] < sum && sum < curve->sums[k])
            cost = (curve->costs[k - 1] * (curve->sums[k] - sum) +
                    curve->costs[k] * (sum - curve->sums[k - 1])) /
                   (curve->sums[k] - curve->sums[k - 1]);
    }
    return cost;
}

static int load_of(const struct sample *sample, const struct sample_load *load, struct set list)
{
    int sum = load->base;
    for (int j = 0; j < sample->size; j++)
        sum += set_has(list, j) ? load->weights[j] : 0;
    return sum;
}

static double term_at(const struct sample_term *term, struct set list)
{
    int sum = 0;
    for (int i = 0; i < term->count; i++) {
        if (set_has(list, term->members[i]) != (term->when == MEGALO_WHILE_REMAINS))
            continue;
        if (term->amounts[i] == SAMPLE_FORBIDS)
            return INFINITY;
        sum += term->amounts[i];
    }
    return term->curve.count ? curve_at(&term->curve, sum) : sum * term->grain;
}

static double terms_at(const struct sample *sample, int cell, struct set list)
{
    double cost = 0;
    for (int t = sample->first_term ? sample->first_term[cell] : 0;
         sample->first_term && t < sample->first_term[cell + 1]; t++)
        cost += term_at(&sample->terms[t], list);
    return cost;
}

bool sample_may_go(const struct sample *sample, int j, struct set list)
{
    for (int a = 0; a < sample->size; a++)
        if (set_has(list, a) && set_has(sample->after[a], j))
            return false;
    return set_has(list, j);
}

bool sample_allows(const struct sample *sample, int from, int entry, struct set list)
{
    for (int r = 0; r < sample->rule_count; r++) {
        struct sample_rule rule = sample->rules[r];
        if (rule.entry == entry &&
            set_has(list, rule.other) == (rule.kind == MEGALO_CLOSED_WHILE_REMAINS))
            return false;
    }
    return !sample->constraint.form ||
           sample_constraint(sample, seen_from(sample->constraint, from), entry, list);
}

double sample_move_cost(const struct sample *sample, int from, int to, struct set list)
{
    double fixed = sample->matrix[from * sample->point_count + to], cost = fixed;
    for (const struct sample_load *load = sample->loads;
         sample->loads && load < sample->loads + sample->load_count && fixed < INFINITY; load++)
        cost += load->rate * fixed * (load->grain * load_of(sample, load, list));
    cost += terms_at(sample, sample_cell(sample, MEGALO_MOVE, from, to), list);
    if (sample->move_surcharge.form)
        cost += sample_move_surcharge(sample, seen_from(sample->move_surcharge, from), to, list);
    return cost;
}

double sample_job_cost(const struct sample *sample, struct sample_job job, struct set list)
{
    double cost = job.cost;
    int j = 0;
    while (sample->load_count > 0 && sample->first_point[j + 1] <= job.entry)
        j++;
    for (int l = 0; l < sample->load_count; l++)
        cost += curve_at(&sample->loads[l].curves[j], load_of(sample, &sample->loads[l], list));
    cost += terms_at(sample, sample_cell(sample, MEGALO_JOB, job.entry, job.exit), list);
    if (sample->job_surcharge.form)
        cost += sample_job_surcharge(sample, job.entry, job.exit, list);
    return cost;
}

double sample_finish_cost(const struct sample *sample, int origin, int point)
{
    int target = sample->closed ? origin : sample->end;
    bool moves = target >= 0 && target != point;
    return sample->finish[point] +
           (moves ? sample_move_cost(sample, point, target, (struct set){{0}}) : 0);
}

int sample_first_point(const struct sample *sample, int origin)
{
    return sample->resumed_at >= 0 ? sample->resumed_at : origin;
}

double sample_first_cost(const struct sample *sample, int origin)
{
    return sample->resumed_at >= 0 ? 0 : sample->start_costs[origin];
}

double sample_route_cost(const struct sample *sample, const megalo_route *route)
{
    int at = megalo_route_start(route), origin = sample->resumed_at >= 0 ? 0 : at;
    if (origin < 0 || origin >= sample->start_count || at != sample_first_point(sample, origin))
        return INFINITY;
    double cost = sample_first_cost(sample, origin);
    struct set list = sample->todo;
    for (int step = 0; step < megalo_route_length(route); step++) {
        int j = megalo_route_megalopolis(route, step), entry = megalo_route_entry(route, step);
        if (j >= sample->size || !sample_may_go(sample, j, list) ||
            !sample_allows(sample, at, entry, list))
            return INFINITY;
        cost += sample_move_cost(sample, at, entry, list);
        at = megalo_route_exit(route, step);
        double job_cost = INFINITY;
        for (int job = sample->first_job[j]; job < sample->first_job[j + 1]; job++)
            if (sample->jobs[job].entry == entry && sample->jobs[job].exit == at)
                job_cost = sample_job_cost(sample, sample->jobs[job], list);
        cost += job_cost;
        list = set_flip(list, j);
    }
    for (int w = 0; w < SET_WORDS; w++)
        if (list.words[w])
            return INFINITY;
    return cost + sample_finish_cost(sample, origin, at);
}

bool same_cost(double a, double b)
{
    return a == b || fabs(a - b) <= 1e-9 * fmin(a, b);
}
