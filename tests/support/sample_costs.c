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

double sample_move_surcharge(const struct sample *sample, int from, int to, struct set list)
{
    return sample->unit * (double)(sample_hash(sample, 3, from, to, list) % 100);
}

double sample_job_surcharge(const struct sample *sample, int entry, int exit, struct set list)
{
    return sample->unit * (double)(sample_hash(sample, 4, entry, exit, list) % 50);
}

bool sample_constraint(const struct sample *sample, int from, int entry, struct set list)
{
    return (int)(sample_hash(sample, 6, from, entry, list) % 100) >= sample->blocked;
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
    double cost = sample->matrix[from * sample->point_count + to];
    if (sample->move_surcharge.form)
        cost += sample_move_surcharge(sample, seen_from(sample->move_surcharge, from), to, list);
    return cost;
}

double sample_job_cost(const struct sample *sample, struct sample_job job, struct set list)
{
    return job.cost + (sample->job_surcharge.form
                           ? sample_job_surcharge(sample, job.entry, job.exit, list)
                           : 0);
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
