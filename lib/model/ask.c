#include "model/ask.h"

#include "base/number.h"
#include "model/metric.h"

#include <string.h>

enum subject { MOVE_COST, MOVE_SURCHARGE, JOB_SURCHARGE, CONSTRAINT, FINISH_COST };

static int answer_count(enum subject subject, const struct question *question)
{
    return subject == JOB_SURCHARGE ? question->to_count
                                    : question->from_count * question->to_count;
}

/* `at` is the answer in question, or -1 when a whole batch failed. */
static void refuse(struct run *run, enum subject subject, const struct question *question, int at,
                   int status)
{
    static const char *const names[] = {"move cost", "move surcharge", "job surcharge",
                                        "constraint", "finish cost"};
    struct failure failure;
    if (status)
        mlo_say(&failure, "the %s callback returned %d", names[subject], status);
    else
        mlo_say(&failure, "the %s callback gave %s", names[subject],
                mlo_number(question->answers[at]).text);
    if (at >= 0) {
        int from = subject == FINISH_COST     ? -1
                   : subject == JOB_SURCHARGE ? question->from[at]
                                              : question->from[at / question->to_count];
        if (from >= 0)
            mlo_say_more(&failure, " from point %d", from);
        mlo_say_more(&failure, " %s point %d", from >= 0 ? "to" : "at",
                     question->to[at % question->to_count]);
    }
    if (!status)
        mlo_say_more(&failure, "; " COST_RULE);
    mlo_run_fail(run, status ? MEGALO_ERROR_CALLBACK : MEGALO_ERROR_COST, &failure);
}

static ALWAYS_INLINE int ask_one(const megalo_problem *problem, enum subject subject, int from,
                                 int to, const megalo_list *list, double *answer)
{
    bool allowed = false;
    int status = 0;
    switch (subject) {
    case MOVE_COST:
        return problem->move_cost.simple(problem->move_cost.user, from, to, answer);
    case MOVE_SURCHARGE:
        return problem->move_surcharge.simple(problem->move_surcharge.user, from, to, list, answer);
    case JOB_SURCHARGE:
        return problem->job_surcharge.simple(problem->job_surcharge.user, from, to, list, answer);
    case CONSTRAINT:
        status = problem->constraint.simple(problem->constraint.user, from, to, list, &allowed);
        *answer = allowed ? 0 : INFINITY;
        return status;
    case FINISH_COST:
        break;
    }
    return problem->finish_cost.simple(problem->finish_cost.user, to, answer);
}

static ALWAYS_INLINE void ask_each(const megalo_problem *problem, struct run *run,
                                   enum subject subject, const struct question *question)
{
    int rows = subject == JOB_SURCHARGE ? 1 : question->from_count;
    for (int i = 0, at = 0; i < rows; i++)
        for (int k = 0; k < question->to_count; k++, at++) {
            int from = question->from[subject == JOB_SURCHARGE ? k : i];
            question->answers[at] = NAN; /* So that a callback that writes nothing is caught. */
            int status = ask_one(problem, subject, from, question->to[k], question->list,
                                 &question->answers[at]);
            if (status) {
                refuse(run, subject, question, at, status);
                return;
            }
        }
}

static int ask_constraint_batch(const megalo_problem *problem, const struct question *q)
{
    /* The flags are written over the start of the answers, so they are widened from the back. */
    unsigned char *allowed = (unsigned char *)q->answers;
    int count = answer_count(CONSTRAINT, q);
    memset(allowed, 0, (size_t)count);
    int status = problem->constraint.batch(problem->constraint.user, q->from, q->from_count, q->to,
                                           q->to_count, q->list, (bool *)allowed);
    static const double price[] = {INFINITY, 0};
    while (count-- > 0)
        q->answers[count] = price[allowed[count] != 0];
    return status;
}

static int ask_batch(const megalo_problem *problem, enum subject subject, const struct question *q)
{
    if (subject == CONSTRAINT)
        return ask_constraint_batch(problem, q);
    memset(q->answers, 0xFF, (size_t)answer_count(subject, q) * sizeof *q->answers); /* NaN */
    if (subject == MOVE_COST)
        return problem->move_cost.batch(problem->move_cost.user, q->from, q->from_count, q->to,
                                        q->to_count, q->answers);
    if (subject == MOVE_SURCHARGE)
        return problem->move_surcharge.batch(problem->move_surcharge.user, q->from, q->from_count,
                                             q->to, q->to_count, q->list, q->answers);
    if (subject == JOB_SURCHARGE)
        return problem->job_surcharge.batch(problem->job_surcharge.user, q->from, q->to,
                                            q->to_count, q->list, q->answers);
    return problem->finish_cost.batch(problem->finish_cost.user, q->to, q->to_count, q->answers);
}

static ALWAYS_INLINE void ask(const megalo_problem *problem, struct run *run, enum subject subject,
                              bool batch, const struct question *question, double *costs)
{
    int count = answer_count(subject, question);
    if (count == 0)
        return;
    if (!run_failed(run)) {
        int status = batch ? ask_batch(problem, subject, question) : 0;
        if (status)
            refuse(run, subject, question, -1, status);
        if (!batch)
            ask_each(problem, run, subject, question);
    }
    if (!run_failed(run)) {
        int at = 0;
        for (; at < count && is_cost(question->answers[at]); at++)
            costs[at] += question->answers[at];
        if (at == count)
            return;
        refuse(run, subject, question, at, 0);
    }
    for (int at = 0; at < count; at++)
        costs[at] = INFINITY;
}

double mlo_stated_move_cost(const megalo_problem *problem, int from, int to)
{
    if (problem->matrix)
        return problem->matrix[(size_t)from * (size_t)problem->point_count + (size_t)to];
    if (!problem->coordinates)
        return 0;
    size_t width = (size_t)problem->dimensions;
    return mlo_distance(problem->metric, problem->dimensions,
                        problem->coordinates + (size_t)from * width,
                        problem->coordinates + (size_t)to * width);
}

void mlo_ask_move_costs(const megalo_problem *problem, struct run *run,
                        const struct question *question, double *costs)
{
    if (IS_SET(problem->move_cost)) {
        ask(problem, run, MOVE_COST, problem->move_cost.batch != NULL, question, costs);
        return;
    }
    for (int i = 0; i < question->from_count; i++)
        for (int k = 0; k < question->to_count; k++)
            *costs++ += mlo_stated_move_cost(problem, question->from[i], question->to[k]);
}

void mlo_ask_move_surcharges(const megalo_problem *problem, struct run *run,
                             const struct question *question, double *costs)
{
    if (IS_SET(problem->move_surcharge))
        ask(problem, run, MOVE_SURCHARGE, problem->move_surcharge.batch != NULL, question, costs);
}

void mlo_ask_job_surcharges(const megalo_problem *problem, struct run *run,
                            const struct question *question, double *costs)
{
    if (IS_SET(problem->job_surcharge))
        ask(problem, run, JOB_SURCHARGE, problem->job_surcharge.batch != NULL, question, costs);
}

void mlo_ask_constraint(const megalo_problem *problem, struct run *run,
                        const struct question *question, double *costs)
{
    if (IS_SET(problem->constraint))
        ask(problem, run, CONSTRAINT, problem->constraint.batch != NULL, question, costs);
}

void mlo_ask_finish_costs(const megalo_problem *problem, struct run *run,
                          const struct question *question, double *costs)
{
    if (IS_SET(problem->finish_cost))
        ask(problem, run, FINISH_COST, problem->finish_cost.batch != NULL, question, costs);
    for (int k = 0; problem->finish_costs && k < question->to_count; k++)
        costs[k] += problem->finish_costs[question->to[k]];
}
