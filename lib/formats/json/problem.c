/* Reads a problem file: its points, megalopolises, fixed costs and ends. */
#include "formats/json/problem_file.h"

enum key {
    KEY_POINTS,
    KEY_START,
    KEY_MEGALOPOLISES,
    KEY_VERSION,
    KEY_NAME,
    KEY_OBJECTIVE,
    KEY_START_COSTS,
    KEY_CLOSED,
    KEY_END,
    KEY_FINISH_COSTS,
    KEY_RESUME,
    KEY_MATRIX,
    KEY_COORDINATES,
    KEY_METRIC,
    KEY_PAIRS,
    KEY_RULES,
    KEY_LOADS,
    KEY_TERMS,
    KEY_COUNT
};

static const char *const key_names[KEY_COUNT] = {
    "points",      "start",  "megalopolises", "version",      "name",   "objective",
    "start_costs", "closed", "end",           "finish_costs", "resume", "matrix",
    "coordinates", "metric", "pairs",         "rules",        "loads",  "terms",
};

static const char *const metric_names[] = {
    [MEGALO_METRIC_EUCLIDEAN] = "euclidean",
    [MEGALO_METRIC_MANHATTAN] = "manhattan",
    [MEGALO_METRIC_CHEBYSHEV] = "chebyshev",
    [MEGALO_METRIC_EUCLIDEAN_ROUNDED] = "euclidean_rounded",
    [MEGALO_METRIC_MANHATTAN_ROUNDED] = "manhattan_rounded",
    [MEGALO_METRIC_CHEBYSHEV_ROUNDED] = "chebyshev_rounded",
    [MEGALO_METRIC_EUCLIDEAN_CEILING] = "euclidean_ceiling",
    [MEGALO_METRIC_ATT] = "att",
    [MEGALO_METRIC_GEO] = "geo",
    [MEGALO_METRIC_GEOM] = "geom",
    [MEGALO_METRIC_EUCLIDEAN_FLOOR] = "euclidean_floor",
};

const char *mlo_json_metric_name(megalo_metric metric)
{
    return metric_names[metric];
}

void mlo_json_stated(struct problem_reader *reader, const char *place, megalo_error error)
{
    if (error)
        reader->json.error = mlo_scan_blame(reader->json.scanner, place, reader->problem, error);
    for (int i = 0; i < SCRATCH_ARRAYS; i++)
        if (reader->arrays[i].size > 0)
            mlo_buffer_resize(&reader->arrays[i], 0);
}

/* For the keys where null can only mean "none". */
static const char *unless_null(const char *value)
{
    return value && *value == 'n' ? NULL : value;
}

/* Before the other keys, as those of a later version would be called unknown. */
static void check_version(struct json_reader *json, const char *root)
{
    const char *value = NULL;
    mlo_json_object(json, root,
                    (struct json_keys){"the problem", key_names + KEY_VERSION, 1, 0, true}, &value);
    double version =
        mlo_json_number(json, value, (struct json_range){"a version", 1, INT32_MAX, true, false});
    if (version > PROBLEM_FILE_VERSION)
        JSON_DAMAGED(json, value, "the file has version %d, but this release reads only version %d",
                     (int)version, PROBLEM_FILE_VERSION);
}

/* The caller's choice stands, but the file's must be valid all the same. */
static void read_objective(struct json_reader *json, const char *value, struct content *content)
{
    static const char *const names[] = {"sum", "bottleneck"};
    bool is_sum = mlo_json_choice(json, value, "an objective", names, (int)COUNT_OF(names)) == 0;
    if (content->objective == OBJECTIVE_OF_FILE)
        content->objective = is_sum ? OBJECTIVE_SUM : OBJECTIVE_BOTTLENECK;
}

static void read_points(struct problem_reader *reader, const char *value)
{
    struct json_range range = {"a whole number of points", 0, INT32_MAX, true, false};
    int32_t count = (int32_t)mlo_json_number(&reader->json, value, range);
    if (count > 0)
        STATE(reader, value, megalo_problem_add_points(reader->problem, count));
    reader->point = json_index("a point", count);
}

static void read_job(struct problem_reader *reader, const char *job, int32_t megalopolis)
{
    struct json_reader *json = &reader->json;
    const char *items[3];
    mlo_json_tuple(json, job, "a job as [entry, exit, cost]", items, 3);
    int32_t ends[2];
    for (int i = 0; i < 2; i++) {
        ends[i] = (int32_t)mlo_json_number(json, items[i], reader->point);
        if (megalo_problem_megalopolis_of(reader->problem, ends[i]) != megalopolis)
            JSON_DAMAGED(json, items[i], "point %d is not among the points of %s", (int)ends[i],
                         mlo_label(reader->problem, megalopolis).text);
    }
    double cost = mlo_json_number(json, items[2], COST_RANGE);
    STATE(reader, job, megalo_problem_add_job(reader->problem, ends[0], ends[1], cost));
}

static void read_megalopolis(struct problem_reader *reader, const char *object)
{
    enum { POINTS, NAME, JOBS, COUNT };
    static const char *const names[COUNT] = {"points", "name", "jobs"};
    struct json_reader *json = &reader->json;
    megalo_problem *problem = reader->problem;
    struct buffer *array = &reader->arrays[0];
    const char *values[COUNT];
    mlo_json_object(json, object, (struct json_keys){"a megalopolis", names, COUNT, 1, false},
                    values);
    int32_t index = problem->megalopolis_count;
    int32_t count = mlo_json_add_all(json, values[POINTS], reader->point, array);
    if (count == 0)
        JSON_DAMAGED(json, values[POINTS], "a megalopolis needs at least one point");
    STATE(reader, values[POINTS], megalo_problem_add_megalopolis(problem, ints_of(array), count));
    mlo_json_string(json, unless_null(values[NAME]), array);
    make_one_line(array);
    if (unless_null(values[NAME]))
        STATE(reader, values[NAME], megalo_problem_set_name(problem, index, buffer_string(array)));
    for (JSON_ITEMS(job, json, values[JOBS], "an array of jobs"))
        read_job(reader, job, index);
}

static void read_pairs(struct problem_reader *reader, const char *pairs)
{
    struct json_reader *json = &reader->json;
    struct buffer *before = &reader->arrays[0], *after = &reader->arrays[1];
    int32_t count = 0;
    for (JSON_ITEMS(pair, json, pairs, "an array of pairs")) {
        const char *items[2];
        mlo_json_tuple(json, pair, "a pair as [before, after]", items, 2);
        mlo_json_add(json, items[0], reader->megalopolis, before);
        mlo_json_add(json, items[1], reader->megalopolis, after);
        count++;
    }
    STATE(reader, pairs,
          megalo_problem_add_pairs(reader->problem, ints_of(before), ints_of(after), count));
}

static void read_matrix(struct problem_reader *reader, const char *matrix)
{
    struct json_reader *json = &reader->json;
    struct buffer *costs = &reader->arrays[0];
    int32_t points = reader->problem->point_count, rows = 0;
    /* All at once if the file is long enough to hold it, since doubling would waste memory. */
    double count = (double)points * points;
    if (2 * count <= (double)(json->scanner->end - matrix) &&
        count <= (double)(SIZE_MAX / sizeof(double)))
        (void)mlo_buffer_reserve(costs, (size_t)count * sizeof(double));
    for (JSON_ITEMS(row, json, matrix, "an array of rows")) {
        mlo_json_add_each(json, row, COST_RANGE, costs, points, "points");
        rows++;
    }
    if (rows != points)
        JSON_DAMAGED(json, matrix, "expected a row for each of the %d points, but found %d",
                     (int)points, (int)rows);
    STATE(reader, matrix, megalo_problem_set_matrix(reader->problem, reals_of(costs), points));
}

static void read_coordinates(struct problem_reader *reader, const char *rows, megalo_metric metric)
{
    const struct json_range range = {"a coordinate", -1e150, 1e150, false, false};
    struct json_reader *json = &reader->json;
    struct buffer *coordinates = &reader->arrays[0];
    int32_t points = reader->problem->point_count, count = 0, dimensions = 2;
    for (JSON_ITEMS(row, json, rows, "an array of points")) {
        int32_t found = mlo_json_add_all(json, row, range, coordinates);
        if (count == 0 && found == 3)
            dimensions = 3;
        if (found != dimensions)
            JSON_DAMAGED(json, row, "point %d has %d coordinates, but all must have 2, or all 3",
                         (int)count, (int)found);
        count++;
    }
    if (count != points)
        JSON_DAMAGED(json, rows, "expected coordinates for each of the %d points, but found %d",
                     (int)points, (int)count);
    STATE(reader, rows,
          megalo_problem_set_coordinates(reader->problem, reals_of(coordinates), points, dimensions,
                                         metric));
}

/* Returns the word for the kind of the fixed costs. */
static const char *read_moves(struct problem_reader *reader, const char *const *values)
{
    struct json_reader *json = &reader->json;
    if (values[KEY_MATRIX] && values[KEY_COORDINATES])
        JSON_DAMAGED(json, values[KEY_COORDINATES], "give \"matrix\" or \"coordinates\", not both");
    if (values[KEY_METRIC] && !values[KEY_COORDINATES])
        JSON_DAMAGED(json, values[KEY_METRIC], "a \"metric\" needs \"coordinates\"");
    int metric = mlo_json_choice(json, values[KEY_METRIC], "a metric", metric_names,
                                 (int)COUNT_OF(metric_names));
    if (values[KEY_MATRIX])
        read_matrix(reader, values[KEY_MATRIX]);
    if (values[KEY_COORDINATES])
        read_coordinates(reader, values[KEY_COORDINATES], (megalo_metric)metric);
    return values[KEY_MATRIX] ? "matrix" : values[KEY_COORDINATES] ? metric_names[metric] : "zero";
}

static void read_starts(struct problem_reader *reader, const char *start, const char *start_costs)
{
    struct json_reader *json = &reader->json;
    struct buffer *points = &reader->arrays[0], *costs = &reader->arrays[1];
    int32_t count = 1;
    if (start && *start == '[')
        count = mlo_json_add_all(json, start, reader->point, points);
    else
        mlo_json_add(json, start, reader->point, points);
    if (start_costs)
        mlo_json_add_each(json, start_costs, COST_RANGE, costs, count, "starts");
    if (count > 0)
        STATE(reader, start,
              megalo_problem_set_starts(reader->problem, ints_of(points),
                                        start_costs ? reals_of(costs) : NULL, count));
}

static void read_finish(struct problem_reader *reader, const char *const *values)
{
    struct json_reader *json = &reader->json;
    megalo_problem *problem = reader->problem;
    bool is_closed = mlo_json_bool(json, values[KEY_CLOSED]);
    int32_t end = (int32_t)mlo_json_number(json, values[KEY_END], reader->point);
    if (is_closed && values[KEY_END])
        JSON_DAMAGED(json, values[KEY_END],
                     "a closed tour ends at its start, so it has no \"end\"");
    if (values[KEY_END])
        STATE(reader, values[KEY_END], megalo_problem_set_end(problem, end));
    else
        STATE(reader, values[KEY_CLOSED], megalo_problem_set_closed(problem, is_closed));
    if (!values[KEY_FINISH_COSTS])
        return;
    struct buffer *costs = &reader->arrays[0];
    mlo_json_add_each(json, values[KEY_FINISH_COSTS], COST_RANGE, costs, problem->point_count,
                      "points");
    STATE(reader, values[KEY_FINISH_COSTS],
          megalo_problem_set_finish_costs(problem, reals_of(costs), problem->point_count));
}

static void read_resume(struct problem_reader *reader, const char *object)
{
    enum { AT, DONE, COUNT };
    static const char *const names[COUNT] = {"at", "done"};
    struct json_reader *json = &reader->json;
    const char *values[COUNT];
    mlo_json_object(json, object, (struct json_keys){"\"resume\"", names, COUNT, 1, false}, values);
    int32_t at = (int32_t)mlo_json_number(json, values[AT], reader->point);
    struct buffer *done = &reader->arrays[0];
    int32_t count = mlo_json_add_all(json, values[DONE], reader->megalopolis, done);
    STATE(reader, object, megalo_problem_set_resume(reader->problem, ints_of(done), count, at));
}

static void read_problem(struct problem_reader *reader, const char *root, struct content *content)
{
    struct json_reader *json = &reader->json;
    const char *values[KEY_COUNT];
    check_version(json, root);
    mlo_json_object(json, root,
                    (struct json_keys){"the problem", key_names, KEY_COUNT, KEY_VERSION, false},
                    values);
    if (json->error)
        return;
    values[KEY_END] = unless_null(values[KEY_END]);
    values[KEY_RESUME] = unless_null(values[KEY_RESUME]);
    mlo_json_string(json, unless_null(values[KEY_NAME]), &content->name);
    read_objective(json, values[KEY_OBJECTIVE], content);
    read_points(reader, values[KEY_POINTS]);
    for (JSON_ITEMS(object, json, values[KEY_MEGALOPOLISES], "an array of megalopolises"))
        read_megalopolis(reader, object);
    reader->megalopolis = json_index("a megalopolis", reader->problem->megalopolis_count);
    read_starts(reader, values[KEY_START], values[KEY_START_COSTS]);
    read_finish(reader, values);
    if (values[KEY_RESUME])
        read_resume(reader, values[KEY_RESUME]);
    content->weight_type = read_moves(reader, values);
    read_pairs(reader, values[KEY_PAIRS]);
    mlo_json_read_rules(reader, values[KEY_RULES]);
    mlo_json_read_loads(reader, values[KEY_LOADS]);
    mlo_json_read_terms(reader, values[KEY_TERMS]);
}

megalo_error mlo_json_read(const struct scanner *scanner, struct content *content)
{
    if (content->objective == OBJECTIVE_LATENCY)
        return FAIL(
            scanner->failure, MEGALO_ERROR_ARGUMENT,
            "the objective latency is for TSPLIB files; a problem file states it as a load");
    struct problem_reader reader = {.json = mlo_json_open(scanner), .problem = content->problem};
    for (int i = 0; i < SCRATCH_ARRAYS; i++)
        reader.arrays[i] = buffer_on(content->arena.memory);
    read_problem(&reader, scanner->at, content);
    for (int i = 0; i < SCRATCH_ARRAYS; i++)
        mlo_buffer_release(&reader.arrays[i]);
    content->numbering = mlo_json_numbering();
    content->type = "JSON";
    content->nodes = content->problem->point_count;
    content->sets = content->problem->megalopolis_count;
    content->end_node = -1;
    return reader.json.error;
}
