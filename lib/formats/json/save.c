/* Writes a problem file, with a line for each row, megalopolis, rule, curve and term. */
#include "megalo/store.h"

#include "base/file.h"
#include "base/number.h"
#include "formats/json/problem_file.h"

#include <string.h>

/* Adds nothing to a text that is already too long to be read back. */
static void put(struct buffer *text, const char *string)
{
    if (text->size <= FILE_SIZE_LIMIT)
        mlo_buffer_add_string(text, string);
}

static void put_number(struct buffer *text, const char *before, double value)
{
    put(text, before);
    if (text->size > FILE_SIZE_LIMIT || text->failed)
        return;
    if (!(value >= 0 && value <= UINT32_MAX && value == (uint32_t)value)) {
        put(text, isinf(value) ? "null" : mlo_number(value).text);
        return;
    }
    /* Many times quicker than printf, on what is most of a large file. */
    char digits[12] = {0}, *first = digits + sizeof digits - 1;
    for (uint32_t rest = (uint32_t)value; rest > 0 || !*first; rest /= 10)
        *--first = (char)('0' + rest % 10);
    put(text, first);
}

static void put_reals(struct buffer *text, const char *before, const double *values, int count)
{
    put(text, before);
    put(text, "[");
    for (int i = 0; i < count; i++)
        put_number(text, i ? ", " : "", values[i]);
    put(text, "]");
}

static void put_ints(struct buffer *text, const char *before, const int *values, int count)
{
    put(text, before);
    put(text, "[");
    for (int i = 0; i < count; i++)
        put_number(text, i ? ", " : "", values[i]);
    put(text, "]");
}

/* A control code becomes a space, as it would on reading. */
static void put_string(struct buffer *text, const char *string)
{
    put(text, "\"");
    while (*string) {
        size_t plain = 0;
        while (!is_control(string[plain]) && string[plain] != '"' && string[plain] != '\\')
            plain++;
        mlo_span_copy((struct text_span){string, plain}, text);
        string += plain;
        if (*string == '"' || *string == '\\')
            mlo_buffer_print(text, "\\%c", *string);
        else if (*string)
            put(text, " ");
        string += *string != '\0';
    }
    put(text, "\"");
}

static void put_key(struct buffer *text, const char *key)
{
    mlo_buffer_print(text, ",\n \"%s\": ", key);
}

/* What comes before an item of an array that has a line for each. */
static const char *new_line(int index)
{
    return index ? ",\n  " : "\n  ";
}

static void put_rows(struct buffer *text, const char *key, const double *values, int rows,
                     int width)
{
    put_key(text, key);
    put(text, "[");
    for (int row = 0; row < rows; row++)
        put_reals(text, new_line(row), values + (size_t)row * (size_t)width, width);
    put(text, "]");
}

static void put_ends(struct buffer *text, const megalo_problem *problem)
{
    put_key(text, "start");
    if (problem->start_count == 1)
        put_number(text, "", problem->starts[0]);
    else
        put_ints(text, "", problem->starts, problem->start_count);
    bool has_costs = false;
    for (int i = 0; i < problem->start_count; i++)
        has_costs |= problem->start_costs[i] != 0;
    if (has_costs)
        put_reals(text, ",\n \"start_costs\": ", problem->start_costs, problem->start_count);
    if (problem->closed)
        put(text, ",\n \"closed\": true");
    if (problem->end >= 0)
        put_number(text, ",\n \"end\": ", problem->end);
    if (problem->finish_costs)
        put_reals(text, ",\n \"finish_costs\": ", problem->finish_costs, problem->point_count);
    if (problem->resumed_at >= 0) {
        put_number(text, ",\n \"resume\": {\"at\": ", problem->resumed_at);
        put_ints(text, ", \"done\": ", problem->done, problem->done_count);
        put(text, "}");
    }
}

/* The points and the jobs of each megalopolis, as lists that are linked through their indices. */
struct membership {
    int *first_point, *next_point, *first_job, *next_job;
};

static struct membership link_members(const megalo_problem *problem, struct arena *arena)
{
    size_t count = (size_t)problem->megalopolis_count;
    struct membership lists = {
        mlo_take_raw(arena, count, sizeof(int)),
        mlo_take_raw(arena, (size_t)problem->point_count, sizeof(int)),
        mlo_take_raw(arena, count, sizeof(int)),
        mlo_take_raw(arena, (size_t)problem->job_count, sizeof(int)),
    };
    if (arena->failed)
        return lists;
    for (size_t j = 0; j < count; j++)
        lists.first_point[j] = lists.first_job[j] = -1;
    for (int point = problem->point_count - 1; point >= 0; point--) {
        int owner = problem->owner[point];
        if (owner >= 0) {
            lists.next_point[point] = lists.first_point[owner];
            lists.first_point[owner] = point;
        }
    }
    for (int job = problem->job_count - 1; job >= 0; job--) {
        int owner = problem->owner[problem->jobs[job].entry];
        lists.next_job[job] = lists.first_job[owner];
        lists.first_job[owner] = job;
    }
    return lists;
}

static void put_megalopolis(struct buffer *text, const megalo_problem *problem,
                            struct membership lists, int j)
{
    put(text, "{");
    if (problem->megalopolises[j].name) {
        put(text, "\"name\": ");
        put_string(text, problem->megalopolises[j].name);
        put(text, ", ");
    }
    for (int point = lists.first_point[j]; point >= 0; point = lists.next_point[point])
        put_number(text, point == lists.first_point[j] ? "\"points\": [" : ", ", point);
    for (int job = lists.first_job[j]; job >= 0; job = lists.next_job[job]) {
        struct stated_job stated = problem->jobs[job];
        put_reals(text, job == lists.first_job[j] ? "], \"jobs\": [" : ", ",
                  (double[]){stated.entry, stated.exit, stated.cost}, 3);
    }
    put(text, "]}");
}

static void put_megalopolises(struct buffer *text, const megalo_problem *problem)
{
    struct arena arena = arena_on(text->memory);
    struct membership lists = link_members(problem, &arena);
    text->failed |= arena.failed;
    put_key(text, "megalopolises");
    put(text, "[");
    for (int j = 0; j < problem->megalopolis_count && !arena.failed; j++) {
        put(text, new_line(j));
        put_megalopolis(text, problem, lists, j);
    }
    put(text, "]");
    mlo_arena_release(&arena);
}

static void put_pairs(struct buffer *text, const struct links *pairs)
{
    put_key(text, "pairs");
    for (int i = 0; i < pairs->count; i++)
        put_ints(text, i ? ", " : "[", (int[]){pairs->items[i].from, pairs->items[i].to}, 2);
    put(text, "]");
}

/* Rules in a row that close the same entry share a line. */
static void put_rules(struct buffer *text, const megalo_problem *problem)
{
    put_key(text, "rules");
    put(text, "[");
    int lines = 0;
    for (int rule = 0; rule < 2; rule++) {
        const struct links *links = &problem->rules[rule];
        for (int i = 0; i < links->count;) {
            int entry = links->items[i].from;
            put(text, new_line(lines++));
            put_number(text, "{\"entry\": ", entry);
            put(text, rule == MEGALO_CLOSED_ONCE_DONE ? ", \"closed_once_done\": "
                                                      : ", \"closed_while_remains\": ");
            for (int first = i; i < links->count && links->items[i].from == entry; i++)
                put_number(text, i == first ? "[" : ", ", links->items[i].to);
            put(text, "]}");
        }
    }
    put(text, "]");
}

static void put_knots(struct buffer *text, struct curve curve)
{
    for (int k = 0; k < curve.count; k++)
        put_reals(text, k ? ", " : ", \"through\": [",
                  (double[]){curve.knots[k].sum, curve.knots[k].cost}, 2);
    if (curve.count > 0)
        put(text, "]");
}

static void put_load(struct buffer *text, const struct stated_load *load, int megalopolis_count)
{
    put(text, "{\"weights\": [");
    for (int j = 0; j < megalopolis_count; j++)
        put_number(text, j ? ", " : "", j < load->weight_count ? load->weights[j] : 0);
    put_number(text, "], \"base\": ", load->base);
    put_number(text, ", \"move_rate\": ", load->rate);
    int curves = 0;
    for (int j = 0; j < load->curve_count; j++) {
        if (load->curves[j].count == 0)
            continue;
        put(text, curves++ ? "," : ", \"curves\": [");
        put_number(text, "\n   {\"megalopolis\": ", j);
        put_knots(text, load->curves[j]);
        put(text, "}");
    }
    put(text, curves ? "]}" : "}");
}

static void put_loads(struct buffer *text, const megalo_problem *problem)
{
    put_key(text, "loads");
    put(text, "[");
    for (int i = 0; i < problem->load_count; i++) {
        put(text, new_line(i));
        put_load(text, &problem->loads[i], problem->megalopolis_count);
    }
    put(text, "]");
}

static void put_terms(struct buffer *text, const megalo_problem *problem)
{
    put_key(text, "terms");
    put(text, "[");
    int lines = 0;
    for (int g = 0; g < problem->group_count; g++) {
        const struct term_group *group = &problem->groups[g];
        for (int t = 0; t < group->term_count; t++) {
            put(text, new_line(lines++));
            put_ints(text, group->payer == MEGALO_MOVE ? "{\"move\": " : "{\"job\": ",
                     (int[]){group->from[t], group->to[t]}, 2);
            put_ints(text,
                     group->when == MEGALO_ONCE_DONE ? ", \"once_done\": "
                                                     : ", \"while_remains\": ",
                     group->members, group->count);
            put_reals(text, ", \"amounts\": ", group->amounts + (size_t)t * (size_t)group->count,
                      group->count);
            put_knots(text, group->curve);
            put(text, "}");
        }
    }
    put(text, "]");
}

static void put_problem(struct buffer *text, const megalo_problem *problem)
{
    int points = problem->point_count;
    put_number(text, "{\"version\": ", PROBLEM_FILE_VERSION);
    if (problem->objective == MEGALO_OBJECTIVE_BOTTLENECK)
        put(text, ",\n \"objective\": \"bottleneck\"");
    put_number(text, ",\n \"points\": ", points);
    put_ends(text, problem);
    put_megalopolises(text, problem);
    if (problem->pairs.count > 0)
        put_pairs(text, &problem->pairs);
    if (megalo_problem_rule_count(problem) > 0)
        put_rules(text, problem);
    if (problem->matrix)
        put_rows(text, "matrix", problem->matrix, points, points);
    if (problem->coordinates) {
        put_key(text, "metric");
        put_string(text, mlo_json_metric_name(problem->metric));
        put_rows(text, "coordinates", problem->coordinates, points, problem->dimensions);
    }
    if (problem->load_count > 0)
        put_loads(text, problem);
    if (problem->term_count > 0)
        put_terms(text, problem);
    put(text, "}\n");
}

/* Why a problem's first callback keeps it from being saved, or NULL if it has none. */
static const char *callback_obstacle(const megalo_problem *problem)
{
    if (IS_SET(problem->move_cost))
        return "its move costs come from a callback; give them as a matrix";
    if (IS_SET(problem->move_surcharge))
        return "its move surcharge is a callback; state it as loads or terms";
    if (IS_SET(problem->job_surcharge))
        return "its job surcharge is a callback; state it as loads or terms";
    if (IS_SET(problem->constraint))
        return "its constraint is a callback; state it as rules or curves";
    if (IS_SET(problem->finish_cost))
        return "its finish costs come from a callback; give them as an array";
    if (IS_SET(problem->move_terms))
        return "its terms come on demand from a callback; add them to the problem";
    return NULL;
}

bool megalo_problem_has_callbacks(const megalo_problem *problem)
{
    return problem && callback_obstacle(problem);
}

static megalo_error make_text(megalo_problem *problem, struct buffer *text)
{
    struct failure *failure = &problem->failure;
    if (callback_obstacle(problem))
        return FAIL(failure, MEGALO_ERROR_STATE, "the problem cannot be saved, as %s",
                    callback_obstacle(problem));
    for (int i = 0; i < problem->start_count; i++)
        if (problem->owner[problem->starts[i]] >= 0)
            return FAIL(failure, MEGALO_ERROR_STATE,
                        "the problem cannot be saved, as its start, point %d, lies in %s",
                        problem->starts[i],
                        mlo_label(problem, problem->owner[problem->starts[i]]).text);
    put_problem(text, problem);
    if (text->failed)
        return FAIL_MEMORY(failure);
    if (text->size > FILE_SIZE_LIMIT)
        return FAIL(failure, MEGALO_ERROR_LIMIT,
                    "the problem cannot be saved, as its file would be over the limit of %d MB",
                    FILE_SIZE_LIMIT >> 20);
    return MEGALO_OK;
}

megalo_error megalo_problem_save(megalo_problem *problem, const char *path)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (!path)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "the path is NULL");
    struct buffer text = buffer_on(&problem->memory);
    megalo_error error = make_text(problem, &text);
    if (!error)
        error = mlo_file_write(path, &text, &problem->failure);
    mlo_buffer_release(&text);
    return error;
}

megalo_error megalo_problem_save_text(megalo_problem *problem, megalo_text_fn take, void *user)
{
    if (!problem)
        return MEGALO_ERROR_ARGUMENT;
    if (!take)
        return FAIL(&problem->failure, MEGALO_ERROR_ARGUMENT, "the callback is NULL");
    struct buffer text = buffer_on(&problem->memory);
    megalo_error error = make_text(problem, &text);
    int answer = error ? 0 : take(user, text.data, text.size);
    if (answer)
        error = FAIL(&problem->failure, MEGALO_ERROR_CALLBACK,
                     "the callback that takes the text returned %d", answer);
    mlo_buffer_release(&text);
    return error;
}
