#include "solve/infeasible.h"

#include "base/number.h"
#include "base/system.h"
#include "model/assemble.h"
#include "model/term_maker.h"

#include <string.h>

enum {
    MOST_NAMED = 3, /* More would not fit a message. */
    /* The search for a deadlock is quadratic, and keeps its sets on the stack. */
    MOST_ORDERED = MODEL_CLOSURE_LIMIT,
    SET_WORDS = MOST_ORDERED / 64,
};

static struct label name_of(const struct model *model, int j)
{
    return mlo_label(model->problem, model->megalopolis_id[j]);
}

static bool has_job(const struct model *model, int first_job, int past_job)
{
    for (int job = first_job; job < past_job; job++)
        if (model->jobs[job].cost < INFINITY)
            return true;
    return false;
}

static bool is_usable(const struct model *model, int entry)
{
    return has_job(model, model->entry_first_job[entry], model->entry_first_job[entry + 1]);
}

static bool must_precede(const struct model *model, int a, int b)
{
    return model->ancestors && bits_has(model->ancestors + (size_t)b * (size_t)model->words, a);
}

/* The model has folded such a rule into the jobs, so this reads the stated ones. */
static bool name_closing_rule(const struct model *model, int j, struct failure *reason)
{
    for (int rule = 0; rule < 2; rule++)
        for (int i = 0; i < model->problem->rules[rule].count; i++) {
            struct link link = model->problem->rules[rule].items[i];
            int entry = model->entry_of[link.from], other = model->place[link.to];
            bool once_done = rule == MEGALO_CLOSED_ONCE_DONE;
            if (entry < 0 || model->entry_owner[entry] != j)
                continue;
            if (once_done ? other != ALREADY_DONE && !must_precede(model, other, j)
                          : other == ALREADY_DONE || (other != j && !must_precede(model, j, other)))
                continue;
            mlo_say(
                reason,
                "%s is always closed: point %d is closed %s %s %s, which always holds by then%s",
                name_of(model, j).text, link.from, once_done ? "once" : "while",
                mlo_label(model->problem, link.to).text, once_done ? "is done" : "remains",
                model->first_entry[j + 1] - model->first_entry[j] > 1
                    ? ", and no other entry is open"
                    : "");
            return true;
        }
    return false;
}

static bool lacks_job(const struct model *model, int j, struct failure *reason)
{
    if (has_job(model, model->first_job[j], model->first_job[j + 1]))
        return false;
    if (!name_closing_rule(model, j, reason))
        mlo_say(reason, "every job of %s is forbidden", name_of(model, j).text);
    return true;
}

/* Promises may have added a load of their own, which the caller does not know. */
static bool load_forbids(const struct model *model, int j, struct failure *reason)
{
    for (int l = 0; l < model->problem->load_count && model->size <= MOST_ORDERED; l++) {
        const struct load *load = &model->loads[l];
        if (!load->curves || load->curves[j].count == 0)
            continue;
        double low = load->base, high = load->base;
        for (int k = 0; k < model->size; k++) {
            bool remains = k == j || must_precede(model, j, k);
            double weight = must_precede(model, k, j) ? 0 : load->weights[k];
            low += remains ? weight : MIN(weight, 0);
            high += remains ? weight : MAX(weight, 0);
        }
        if (mlo_curve_least(load->curves[j], low, high, load->slack) < INFINITY)
            continue;
        mlo_say(reason,
                "load %d is from %s to %s on entering %s, and its curve there forbids all of that",
                l, mlo_number_short(low, 12).text, mlo_number_short(high, 12).text,
                name_of(model, j).text);
        return true;
    }
    return false;
}

static bool has_move(const struct model *model, int first_exit, int past_exit, int first_entry,
                     int past_entry)
{
    if (!model->moves && !model->problem->matrix)
        return true; /* Distances are finite, and a callback is not asked. */
    for (int x = first_exit; x < past_exit; x++) {
        int start = x - model_start_exit(model, 0);
        for (int e = first_entry;
             e < past_entry && (start < 0 || model->start_cost[start] < INFINITY); e++)
            if (model_move(model, x, e) < INFINITY && move_can_happen(model, x, e) &&
                is_usable(model, e))
                return true;
    }
    return false;
}

static bool can_finish_at(const struct model *model, int first_exit, int past_exit)
{
    for (int start = 0; start < (model->finish_stride ? model->start_count : 1); start++)
        for (int x = first_exit; x < past_exit; x++)
            if (model_finish(model, start, x) < INFINITY)
                return true;
    return false;
}

static bool can_be_last(const struct model *model, int j)
{
    return model->successors.first[j] == model->successors.first[j + 1] &&
           can_finish_at(model, model->first_exit[j], model->first_exit[j + 1]);
}

static bool lacks_moves(const struct model *model, int j, struct failure *reason)
{
    const char *name = "into";
    if (has_move(model, 0, model->exit_count, model->first_entry[j], model->first_entry[j + 1])) {
        if (can_be_last(model, j) ||
            has_move(model, model->first_exit[j], model->first_exit[j + 1], 0, model->entry_count))
            return false;
        name = "out of";
    }
    mlo_say(reason, "every way %s %s is forbidden%s", name, name_of(model, j).text,
            model->successors.first[model->size] > 0 ? " or breaks a precedence pair" : "");
    return true;
}

static bool lacks_ends(const struct model *model, struct failure *reason)
{
    bool starts = false, finishes = model->size == 0;
    for (int start = 0; start < model->start_count; start++)
        starts |= model->start_cost[start] < INFINITY;
    for (int j = 0; j < model->size && !finishes; j++)
        finishes = can_be_last(model, j);
    if (!starts)
        mlo_say(reason, "every start is forbidden");
    else if (!finishes || model->size == 0)
        mlo_say(reason, "finishing is forbidden at every point where a route could end");
    else if (!has_move(model, model_start_exit(model, 0), model->exit_count, 0, model->entry_count))
        mlo_say(reason, "every move from the start is forbidden");
    else
        return false;
    return true;
}

/* Seen from the start of a route, a megalopolis waits for its predecessors, and an entry for those
 * that close it while they remain. Seen from the end, it is successors and those that close it once
 * they are done. */
struct direction {
    const struct rows *pairs, *rules, *other_rules;
    const char *place;
};

/* Whether the row has a member in the set. All such are added to `found`, unless that is NULL. */
static bool row_meets(const struct rows *rows, int row, const uint64_t *set, uint64_t *found)
{
    bool meets = false;
    for (int i = rows->first[row]; i < rows->first[row + 1]; i++)
        if (bits_has(set, rows->items[i])) {
            meets = true;
            if (found)
                bits_add(found, rows->items[i]);
        }
    return meets;
}

/* Those that all of j's entries must go before, by the rules of the other direction. */
static void find_held(const struct model *model, struct direction direction, int j, uint64_t *held)
{
    bits_fill(held, model->words, model->size);
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++) {
        uint64_t here[SET_WORDS];
        if (!is_usable(model, e))
            continue;
        memset(here, 0, (size_t)model->words * sizeof *here);
        (void)row_meets(direction.other_rules, e, held, here);
        memcpy(held, here, (size_t)model->words * sizeof *here);
    }
}

static bool waits(const struct model *model, struct direction direction, int j, const uint64_t *set,
                  uint64_t *awaited)
{
    if (row_meets(direction.pairs, j, set, awaited))
        return true;
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
        if (is_usable(model, e) && !row_meets(direction.rules, e, set, NULL))
            return false;
    for (int e = model->first_entry[j]; e < model->first_entry[j + 1]; e++)
        (void)row_meets(direction.rules, e, set, awaited);
    return true;
}

/* Drops from the set all that wait for none of it, and all that none of it waits for. Returns
 * whether that changed it. */
static bool thin_out(const struct model *model, struct direction direction, uint64_t *set)
{
    uint64_t waiting[SET_WORDS] = {0}, awaited[SET_WORDS] = {0}, held[SET_WORDS];
    EACH_MEMBER (j, set, model->words) {
        if (waits(model, direction, j, set, awaited))
            bits_add(waiting, j);
        find_held(model, direction, j, held);
        for (int w = 0; w < model->words; w++)
            waiting[w] |= held[w] & set[w];
        if (bits_meet(held, set, model->words))
            bits_add(awaited, j);
    }
    bool changed = false;
    for (int w = 0; w < model->words; w++) {
        changed |= set[w] != (waiting[w] & awaited[w]);
        set[w] = waiting[w] & awaited[w];
    }
    return changed;
}

/* In any route, one of any set is the first of them, and one the last. */
static bool has_deadlock(const struct model *model, struct direction direction,
                         struct failure *reason)
{
    uint64_t set[SET_WORDS];
    if (!model->has_rules || model->size > MOST_ORDERED)
        return false;
    bits_fill(set, model->words, model->size);
    while (thin_out(model, direction, set))
        if (mlo_now() > model->run->deadline)
            return false;
    int count = bits_count(set, model->words), named = 0;
    if (count == 0)
        return false;
    mlo_say(reason, "the rules%s let none of these be the %s of them:",
            model->successors.first[model->size] > 0 ? " and pairs" : "", direction.place);
    EACH_MEMBER (j, set, model->words) {
        if (named++ < MOST_NAMED)
            mlo_say_more(reason, "%s %s", named > 1 ? "," : "", name_of(model, j).text);
    }
    if (count > MOST_NAMED)
        mlo_say_more(reason, " and %d more", count - MOST_NAMED);
    return true;
}

static bool holds_for_one(const struct model *model,
                          bool (*fault)(const struct model *, int, struct failure *),
                          struct failure *reason)
{
    for (int j = 0; j < model->size; j++)
        if (fault(model, j, reason))
            return true;
    return false;
}

void mlo_explain_infeasible(const struct model *model, struct failure *reason)
{
    const struct direction forward = {&model->predecessors, &model->closed_while_remains,
                                      &model->closed_once_done, "first"};
    const struct direction backward = {&model->successors, &model->closed_once_done,
                                       &model->closed_while_remains, "last"};
    if (holds_for_one(model, lacks_job, reason) || lacks_ends(model, reason) ||
        holds_for_one(model, lacks_moves, reason) || holds_for_one(model, load_forbids, reason) ||
        has_deadlock(model, forward, reason) || has_deadlock(model, backward, reason))
        return;
    mlo_say(reason, "every order of the megalopolises meets a closed entry or a forbidden step");
}
