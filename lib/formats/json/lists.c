/* Reads what depends on the list in a problem file: rules, loads and terms. */
#include "formats/json/problem_file.h"

static struct json_range signed_range(const char *noun)
{
    return (struct json_range){noun, -LARGEST_COST, LARGEST_COST, false, false};
}

/* Which of two keys an object has, when it must have just one of them. */
static int choose_key(struct json_reader *json, const char *object, struct json_keys keys,
                      const char *const *values, int first)
{
    if (!values[first] == !values[first + 1])
        JSON_DAMAGED(json, object, "%s needs either \"%s\" or \"%s\"%s", keys.what,
                     keys.names[first], keys.names[first + 1], values[first] ? ", not both" : "");
    return values[first] ? first : first + 1;
}

static void read_rule(struct problem_reader *reader, const char *object)
{
    enum { ENTRY, ONCE_DONE, WHILE_REMAINS, COUNT };
    static const char *const names[COUNT] = {"entry", "closed_once_done", "closed_while_remains"};
    const struct json_keys keys = {"a rule", names, COUNT, 1, false};
    struct json_reader *json = &reader->json;
    const char *values[COUNT];
    mlo_json_object(json, object, keys, values);
    int32_t entry = (int32_t)mlo_json_number(json, values[ENTRY], reader->point);
    int key = choose_key(json, object, keys, values, ONCE_DONE);
    megalo_rule rule = key == ONCE_DONE ? MEGALO_CLOSED_ONCE_DONE : MEGALO_CLOSED_WHILE_REMAINS;
    for (JSON_ITEMS(item, json, values[key], "an array of megalopolises")) {
        int32_t megalopolis = (int32_t)mlo_json_number(json, item, reader->megalopolis);
        STATE(reader, object, megalo_problem_add_rule(reader->problem, rule, entry, megalopolis));
    }
}

void mlo_json_read_rules(struct problem_reader *reader, const char *rules)
{
    for (JSON_ITEMS(object, &reader->json, rules, "an array of rules"))
        read_rule(reader, object);
}

/* Returns the number of knots, which is 0 only for a NULL curve. */
static int32_t read_knots(struct json_reader *json, const char *curve, struct buffer *knots)
{
    int32_t count = 0;
    for (JSON_ITEMS(knot, json, curve, "an array of knots")) {
        const char *items[2];
        mlo_json_tuple(json, knot, "a knot as [sum, cost]", items, 2);
        mlo_json_add(json, items[0], signed_range("a sum"), knots);
        mlo_json_add(json, items[1], COST_RANGE, knots);
        count++;
    }
    if (curve && count == 0)
        JSON_DAMAGED(json, curve, "a curve needs at least one knot");
    return count;
}

static void read_load_curve(struct problem_reader *reader, const char *object, int32_t load)
{
    enum { MEGALOPOLIS, THROUGH, COUNT };
    static const char *const names[COUNT] = {"megalopolis", "through"};
    struct json_reader *json = &reader->json;
    const char *values[COUNT];
    mlo_json_object(json, object, (struct json_keys){"a curve", names, COUNT, COUNT, false},
                    values);
    int32_t megalopolis = (int32_t)mlo_json_number(json, values[MEGALOPOLIS], reader->megalopolis);
    const struct stated_load *stated = &reader->problem->loads[load];
    if (megalopolis < stated->curve_count && stated->curves[megalopolis].count > 0)
        JSON_DAMAGED(json, object, "%s has a second curve of this load",
                     mlo_label(reader->problem, megalopolis).text);
    struct buffer *knots = &reader->arrays[0];
    int32_t count = read_knots(json, values[THROUGH], knots);
    STATE(
        reader, values[THROUGH],
        megalo_problem_set_load_curve(reader->problem, load, megalopolis, reals_of(knots), count));
}

static void read_load(struct problem_reader *reader, const char *object)
{
    enum { WEIGHTS, BASE, MOVE_RATE, CURVES, COUNT };
    static const char *const names[COUNT] = {"weights", "base", "move_rate", "curves"};
    struct json_reader *json = &reader->json;
    megalo_problem *problem = reader->problem;
    const char *values[COUNT];
    mlo_json_object(json, object, (struct json_keys){"a load", names, COUNT, 1, false}, values);
    struct buffer *weights = &reader->arrays[0];
    int32_t count = problem->megalopolis_count;
    mlo_json_add_each(json, values[WEIGHTS], signed_range("a weight"), weights, count,
                      "megalopolises");
    double base = mlo_json_number(json, values[BASE], signed_range("a base"));
    double rate = mlo_json_number(json, values[MOVE_RATE], signed_range("a rate"));
    STATE(reader, object, megalo_problem_add_load(problem, reals_of(weights), count, base, rate));
    for (JSON_ITEMS(curve, json, values[CURVES], "an array of curves"))
        read_load_curve(reader, curve, problem->load_count - 1);
}

void mlo_json_read_loads(struct problem_reader *reader, const char *loads)
{
    for (JSON_ITEMS(object, &reader->json, loads, "an array of loads"))
        read_load(reader, object);
}

static void read_term(struct problem_reader *reader, const char *object)
{
    enum { AMOUNTS, MOVE, JOB, ONCE_DONE, WHILE_REMAINS, THROUGH, COUNT };
    static const char *const names[COUNT] = {"amounts",   "move",          "job",
                                             "once_done", "while_remains", "through"};
    const struct json_keys keys = {"a term", names, COUNT, 1, false};
    const struct json_range amount = {"an amount", -LARGEST_COST, LARGEST_COST, false, true};
    struct json_reader *json = &reader->json;
    const char *values[COUNT], *ends[2];
    mlo_json_object(json, object, keys, values);
    int payer = choose_key(json, object, keys, values, MOVE);
    int when = choose_key(json, object, keys, values, ONCE_DONE);
    mlo_json_tuple(json, values[payer], "two points as [from, to]", ends, 2);
    int32_t from = (int32_t)mlo_json_number(json, ends[0], reader->point);
    int32_t to = (int32_t)mlo_json_number(json, ends[1], reader->point);
    struct buffer *members = &reader->arrays[0], *amounts = &reader->arrays[1];
    struct buffer *knots = &reader->arrays[2];
    int32_t count = mlo_json_add_all(json, values[when], reader->megalopolis, members);
    mlo_json_add_each(json, values[AMOUNTS], amount, amounts, count, "megalopolises named");
    int32_t knot_count = read_knots(json, values[THROUGH], knots);
    STATE(reader, object,
          megalo_problem_add_term(reader->problem, payer == MOVE ? MEGALO_MOVE : MEGALO_JOB, from,
                                  to, when == ONCE_DONE ? MEGALO_ONCE_DONE : MEGALO_WHILE_REMAINS,
                                  ints_of(members), reals_of(amounts), count, reals_of(knots),
                                  knot_count));
}

void mlo_json_read_terms(struct problem_reader *reader, const char *terms)
{
    for (JSON_ITEMS(object, &reader->json, terms, "an array of terms"))
        read_term(reader, object);
}
