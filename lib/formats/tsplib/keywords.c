/* The keywords of a TSPLIB file: its header, and the sections that they open. */
#include "formats/tsplib/tsplib.h"

#include <math.h>
#include <string.h>

/* The most points of a problem, checked here so that the message can name the line. */
enum { MOST_NODES = 10000000 };

enum { TYPE_TSP, TYPE_GTSP = 3 };

static const struct tsplib_type types[] = {
    [TYPE_TSP] = {.name = "TSP"},
    {"ATSP", .is_directed = true},
    {"SOP", .is_path = true},
    [TYPE_GTSP] = {"GTSP", .needs_sets = true},
    {"AGTSP", .needs_sets = true},
    {"PCGTSP", .needs_sets = true, .has_start = true},
    {"PCGLNS", .needs_sets = true, .has_start = true},
    {"MLP", .is_directed = true, .is_latency = true},
    {"TRP", .is_directed = true, .is_latency = true, .is_open = true},
    {"TSPDL", .is_directed = true, .needs_drafts = true},
};

static const double xray1_speeds[] = {1, 1, 1}, xray2_speeds[] = {1.25, 1.5, 1.15};

static const struct tsplib_weight_type weight_types[] = {
    {"EXPLICIT", 0, MEGALO_METRIC_EUCLIDEAN, 1, NULL},
    {"EUC_2D", 2, MEGALO_METRIC_EUCLIDEAN_ROUNDED, 1, NULL},
    {"EUC_3D", 3, MEGALO_METRIC_EUCLIDEAN_ROUNDED, 1, NULL},
    {"MAN_2D", 2, MEGALO_METRIC_MANHATTAN_ROUNDED, 1, NULL},
    {"MAN_3D", 3, MEGALO_METRIC_MANHATTAN_ROUNDED, 1, NULL},
    {"MAX_2D", 2, MEGALO_METRIC_CHEBYSHEV_ROUNDED, 1, NULL},
    {"MAX_3D", 3, MEGALO_METRIC_CHEBYSHEV_ROUNDED, 1, NULL},
    {"CEIL_2D", 2, MEGALO_METRIC_EUCLIDEAN_CEILING, 1, NULL},
    {"CEIL_3D", 3, MEGALO_METRIC_EUCLIDEAN_CEILING, 1, NULL},
    {"EXACT_2D", 2, MEGALO_METRIC_EUCLIDEAN_ROUNDED, 1000, NULL},
    {"EXACT_3D", 3, MEGALO_METRIC_EUCLIDEAN_ROUNDED, 1000, NULL},
    {"FLOOR_2D", 2, MEGALO_METRIC_EUCLIDEAN_FLOOR, 1, NULL},
    {"FLOOR_3D", 3, MEGALO_METRIC_EUCLIDEAN_FLOOR, 1, NULL},
    {"ATT", 2, MEGALO_METRIC_ATT, 1, NULL},
    {"GEO", 2, MEGALO_METRIC_GEO, 0, NULL},
    {"GEOM", 2, MEGALO_METRIC_GEOM, 0, NULL},
    {"XRAY1", 3, MEGALO_METRIC_EUCLIDEAN, 0, xray1_speeds},
    {"XRAY2", 3, MEGALO_METRIC_EUCLIDEAN, 0, xray2_speeds},
};

static const struct tsplib_layout layouts[] = {
    {"FULL_MATRIX", true, true, true},     {"UPPER_ROW", false, false, true},
    {"LOWER_ROW", true, false, false},     {"UPPER_DIAG_ROW", false, true, true},
    {"LOWER_DIAG_ROW", true, true, false}, {"UPPER_COL", true, false, false},
    {"LOWER_COL", false, false, true},     {"UPPER_DIAG_COL", true, true, false},
    {"LOWER_DIAG_COL", false, true, true}, {"FUNCTION", false, false, false},
};

static const char *name_at(const void *table, size_t size, size_t index)
{
    const char *name = NULL;
    memcpy(&name, (const char *)table + index * size, sizeof name);
    return name;
}

/* Finds the value of a keyword in a table of structs that begin with their name. A remark may
 * follow the value. `earlier` is what the keyword has chosen before, or NULL. */
static const void *choose(struct scanner *scanner, const char *keyword, const void *table,
                          size_t count, size_t size, const void *earlier)
{
    struct text_span word = mlo_scan_word(scanner);
    mlo_scan_rest(scanner);
    for (size_t i = 0; i < count; i++) {
        if (!mlo_span_is(word, name_at(table, size, i)))
            continue;
        if (!earlier || earlier == (const char *)table + i * size)
            return (const char *)table + i * size;
        (void)DAMAGED(scanner, word.text, "%s is %s here, but was %s before", keyword,
                      name_at(table, size, i), name_at(earlier, size, 0));
        return NULL;
    }
    (void)DAMAGED(scanner, word.text, "found %s, but %s must be one of",
                  mlo_scan_describe(scanner, word.text).text, keyword);
    for (size_t i = 0; i < count; i++)
        mlo_say_more(scanner->failure, "%s %s", i ? "," : "", name_at(table, size, i));
    return NULL;
}

#define CHOOSE(file, keyword, table, field)                                                        \
    ((file)->field = choose(&(file)->scanner, keyword, table, COUNT_OF(table), sizeof(table)[0],   \
                            (file)->field),                                                        \
     (file)->field ? MEGALO_OK : MEGALO_ERROR_FORMAT)

static megalo_error read_type(struct tsplib *file)
{
    return CHOOSE(file, "TYPE", types, type);
}

static megalo_error read_weight_type(struct tsplib *file)
{
    return CHOOSE(file, "EDGE_WEIGHT_TYPE", weight_types, weight_type);
}

static megalo_error read_layout(struct tsplib *file)
{
    return CHOOSE(file, "EDGE_WEIGHT_FORMAT", layouts, layout);
}

static megalo_error read_name(struct tsplib *file)
{
    file->name = mlo_scan_rest(&file->scanner);
    return MEGALO_OK;
}

static megalo_error skip_line(struct tsplib *file)
{
    mlo_scan_rest(&file->scanner);
    return MEGALO_OK;
}

/* Reads the rest of a header line as a number of nodes or sets. */
static megalo_error read_count(struct scanner *scanner, const char *what, int32_t *count)
{
    double value = 0;
    bool is_absent = mlo_scan_line_ends(scanner);
    const char *place = scanner->at;
    struct excerpt found = mlo_scan_describe(scanner, place);
    if (is_absent || !mlo_scan_number(scanner, &value) || value < 1 || value != floor(value))
        return DAMAGED(scanner, place, "%s must be a whole number from 1 up, but found %s", what,
                       found.text);
    if (value > MOST_NODES)
        return FAIL_AT(scanner, place, MEGALO_ERROR_LIMIT, "%s is %s, over the limit of %d", what,
                       found.text, MOST_NODES);
    /* So that memory stays in proportion to the file, whatever it claims. */
    if (value > (double)(scanner->end - scanner->begin))
        return DAMAGED(scanner, place, "%s is %s, but the file is too short to hold that many",
                       what, found.text);
    if (*count && *count != value)
        return DAMAGED(scanner, place, "%s is %s here, but was %d before", what, found.text,
                       (int)*count);
    *count = (int32_t)value;
    mlo_scan_rest(scanner);
    return MEGALO_OK;
}

static megalo_error read_dimension(struct tsplib *file)
{
    return read_count(&file->scanner, "DIMENSION", &file->nodes);
}

static megalo_error read_set_count(struct tsplib *file)
{
    return read_count(&file->scanner, "the number of sets", &file->sets);
}

static megalo_error refuse(const struct scanner *scanner, const char *place)
{
    return DAMAGED(scanner, place,
                   "%s is not supported, and leaving it out could change the answer",
                   mlo_scan_describe(scanner, place).text);
}

static megalo_error refuse_keyword(struct tsplib *file)
{
    return refuse(&file->scanner, file->scanner.token);
}

static megalo_error read_salesmen(struct tsplib *file)
{
    const char *place = file->scanner.token;
    double count = 0;
    if (mlo_scan_line_ends(&file->scanner) || !mlo_scan_number(&file->scanner, &count) ||
        count != 1)
        return DAMAGED(&file->scanner, place, "%s is not supported unless it is 1",
                       mlo_scan_describe(&file->scanner, place).text);
    return skip_line(file);
}

static megalo_error read_scale(struct tsplib *file)
{
    struct scanner *scanner = &file->scanner;
    const char *place = scanner->at;
    if (mlo_scan_line_ends(scanner) || !mlo_scan_number(scanner, &file->scale) ||
        !counts_up_to(file->scale, INT32_MAX))
        return DAMAGED(scanner, place, "SCALE must be a whole number from 1 up, but found %s",
                       mlo_scan_describe(scanner, place).text);
    return skip_line(file);
}

static megalo_error note_service_time(struct tsplib *file)
{
    file->service_time = file->scanner.at;
    return skip_line(file);
}

static megalo_error note_distance_limit(struct tsplib *file)
{
    file->distance_limit = file->scanner.at;
    return skip_line(file);
}

static megalo_error read_coordinates(struct tsplib *file)
{
    if (!file->weight_type)
        return DAMAGED(&file->scanner, file->scanner.token,
                       "EDGE_WEIGHT_TYPE must come before the coordinates");
    /* Beside a matrix, coordinates only serve to draw it. */
    return file->weight_type->dimensions ? mlo_tsplib_coordinates(file)
                                         : mlo_tsplib_skip_numbers(file);
}

static megalo_error read_weights(struct tsplib *file)
{
    if (!file->weight_type)
        file->weight_type = &weight_types[0];
    if (!file->layout)
        file->layout = &layouts[0];
    if (file->weight_type->dimensions)
        return DAMAGED(&file->scanner, file->scanner.token,
                       "a matrix needs the EDGE_WEIGHT_TYPE EXPLICIT, not %s",
                       file->weight_type->name);
    if (!file->layout->below && !file->layout->above)
        return DAMAGED(&file->scanner, file->scanner.token,
                       "a matrix cannot have the EDGE_WEIGHT_FORMAT %s", file->layout->name);
    return mlo_tsplib_weights(file);
}

static const struct keyword {
    const char *name;
    megalo_error (*read)(struct tsplib *file);
    enum tsplib_section section; /* SECTION_COUNT where there is nothing to keep track of. */
} keywords[] = {
    {"NAME", read_name, SECTION_COUNT},
    {"TYPE", read_type, SECTION_COUNT},
    {"COMMENT", skip_line, SECTION_COUNT},
    {"DIMENSION", read_dimension, SECTION_COUNT},
    {"GTSP_SETS", read_set_count, SECTION_COUNT},
    {"GROUPS", read_set_count, SECTION_COUNT},
    {"EDGE_WEIGHT_TYPE", read_weight_type, SECTION_COUNT},
    {"EDGE_WEIGHT_FORMAT", read_layout, SECTION_COUNT},
    {"EDGE_DATA_FORMAT", skip_line, SECTION_COUNT},
    {"NODE_COORD_TYPE", skip_line, SECTION_COUNT},
    {"DISPLAY_DATA_TYPE", skip_line, SECTION_COUNT},
    {"DISPLAY_DATA_SECTION", mlo_tsplib_skip_numbers, SECTION_COUNT},
    {"TOUR_SECTION", mlo_tsplib_skip_numbers, SECTION_COUNT},
    {"FIXED_EDGES_SECTION", mlo_tsplib_fixed_edges, SECTION_COUNT},
    {"FIXED_EDGES", mlo_tsplib_fixed_edges, SECTION_COUNT},
    {"CAPACITY", refuse_keyword, SECTION_COUNT},
    {"SALESMEN", read_salesmen, SECTION_COUNT},
    {"VEHICLES", read_salesmen, SECTION_COUNT},
    {"SCALE", read_scale, SECTION_COUNT},
    {"SERVICE_TIME", note_service_time, SECTION_COUNT},
    {"DISTANCE", note_distance_limit, SECTION_COUNT},
    {"NODE_COORD_SECTION", read_coordinates, SECTION_COORDINATES},
    {"EDGE_WEIGHT_SECTION", read_weights, SECTION_WEIGHTS},
    {"NODE_WEIGHT_SECTION", mlo_tsplib_node_weights, SECTION_NODE_WEIGHTS},
    {"GTSP_SET_SECTION", mlo_tsplib_sets, SECTION_SETS},
    {"NODE_GROUP_SECTION", mlo_tsplib_sets, SECTION_SETS},
    {"GTSP_SET_ORDERING", mlo_tsplib_ordering, SECTION_ORDERING},
    {"START_GROUP_SECTION", mlo_tsplib_start, SECTION_START},
    {"DEPOT_SECTION", mlo_tsplib_depot, SECTION_DEPOT},
    {"DEMAND_SECTION", mlo_tsplib_demands, SECTION_DEMANDS},
    {"DRAFT_LIMIT_SECTION", mlo_tsplib_draft_limits, SECTION_DRAFT_LIMITS},
    {"SERVICE_TIME_SECTION", mlo_tsplib_service_times, SECTION_SERVICE_TIMES},
};

static megalo_error read_keyword(struct tsplib *file, const struct keyword *keyword)
{
    struct scanner *scanner = &file->scanner;
    if (keyword->section != SECTION_COUNT) {
        if (!file->nodes)
            return DAMAGED(scanner, scanner->token, "DIMENSION must come before %s", keyword->name);
        if (file->sections[keyword->section])
            return DAMAGED(scanner, scanner->token, "there is a second %s", keyword->name);
        file->sections[keyword->section] = scanner->at;
    }
    return keyword->read(file);
}

static bool is_in_header(const struct tsplib *file)
{
    for (int section = 0; section < SECTION_COUNT; section++)
        if (file->sections[section])
            return false;
    return true;
}

/* Real headers hold remarks and keywords of their own. Data that we do not know is never passed. */
static megalo_error read_unknown(struct tsplib *file, struct text_span word)
{
    struct scanner *scanner = &file->scanner;
    size_t suffix = strlen("_SECTION");
    if (word.length > suffix &&
        mlo_span_is((struct text_span){word.text + word.length - suffix, suffix}, "_SECTION"))
        return refuse(scanner, word.text);
    scanner->at = word.text;
    if (!is_in_header(file))
        return DAMAGED(scanner, word.text, "expected a keyword after the section, but found %s",
                       mlo_scan_describe(scanner, word.text).text);
    if (mlo_scan_sees_data(scanner))
        return DAMAGED(scanner, word.text, "%s",
                       file->nodes ? "these numbers are in no section"
                                   : "found numbers before a DIMENSION; is this a TSPLIB file?");
    return skip_line(file);
}

static megalo_error check_sections_suit(const struct tsplib *file, const char *end)
{
    const struct scanner *scanner = &file->scanner;
    const char *const *sections = file->sections;
    const struct tsplib_type *type = file->type;
    if (file->set_of && (type->is_path || type->needs_drafts))
        return DAMAGED(scanner, sections[SECTION_SETS], "%s has no sets",
                       type->is_path ? "an SOP" : "a TSPDL");
    if (sections[SECTION_DEPOT] && (type->is_path || file->set_of))
        return DAMAGED(scanner, sections[SECTION_DEPOT], "only a tour without sets has a depot");
    if (!type->needs_drafts && (file->demands || file->draft_limits))
        return DAMAGED(scanner, sections[file->demands ? SECTION_DEMANDS : SECTION_DRAFT_LIMITS],
                       "demands and draft limits need the TYPE TSPDL, not %s", type->name);
    if (file->scale > 1 && !file->weight_type->scale)
        return DAMAGED(scanner, end, "SCALE is not supported for %s", file->weight_type->name);
    return MEGALO_OK;
}

static megalo_error check_complete(struct tsplib *file, const char *end)
{
    const struct scanner *scanner = &file->scanner;
    if (!file->nodes)
        return DAMAGED(scanner, end, "the file has no DIMENSION; is it a TSPLIB file?");
    if (!file->type)
        file->type = file->set_of ? &types[TYPE_GTSP] : &types[TYPE_TSP];
    bool has_coordinates = file->weight_type && file->weight_type->dimensions;
    const char *missing = NULL;
    if (!file->weight_type || (!file->coordinates && !file->weights))
        missing = has_coordinates ? "NODE_COORD_SECTION" : "EDGE_WEIGHT_SECTION";
    else if (!file->set_of && (file->type->needs_sets || file->sets))
        missing = "GTSP_SET_SECTION or NODE_GROUP_SECTION";
    else if (file->type->needs_drafts && !(file->demands && file->draft_limits))
        missing = file->demands ? "DRAFT_LIMIT_SECTION" : "DEMAND_SECTION";
    if (missing)
        return DAMAGED(scanner, end, "the file ends without its %s", missing);
    return check_sections_suit(file, end);
}

megalo_error mlo_tsplib_parse(struct tsplib *file)
{
    struct scanner *scanner = &file->scanner;
    while (mlo_scan_more(scanner)) {
        struct text_span word = mlo_scan_keyword(scanner);
        if (mlo_span_is(word, "EOF"))
            return check_complete(file, word.text);
        size_t i = 0;
        while (i < COUNT_OF(keywords) && !mlo_span_is(word, keywords[i].name))
            i++;
        megalo_error error =
            i < COUNT_OF(keywords) ? read_keyword(file, &keywords[i]) : read_unknown(file, word);
        if (error)
            return error;
    }
    return check_complete(file, scanner->end);
}

bool mlo_tsplib_is_glns(struct scanner scanner)
{
    if (!mlo_span_is(mlo_scan_keyword(&scanner), "N"))
        return false;
    mlo_scan_rest(&scanner);
    return mlo_scan_more(&scanner) && mlo_span_is(mlo_scan_keyword(&scanner), "M");
}

/* After the counts of nodes and sets come remarks, a line for each set, and a full matrix. */
megalo_error mlo_tsplib_parse_glns(struct tsplib *file)
{
    struct scanner *scanner = &file->scanner;
    file->type = &types[TYPE_GTSP];
    mlo_scan_keyword(scanner);
    megalo_error error = read_count(scanner, "N", &file->nodes);
    if (error)
        return error;
    mlo_scan_more(scanner);
    mlo_scan_keyword(scanner);
    error = read_count(scanner, "M", &file->sets);
    while (!error && mlo_scan_more(scanner) && !(*scanner->at >= '0' && *scanner->at <= '9'))
        mlo_scan_rest(scanner);
    file->sections[SECTION_SETS] = scanner->at;
    if (!error)
        error = mlo_tsplib_set_lines(file);
    file->sections[SECTION_WEIGHTS] = scanner->at;
    if (!error)
        error = read_weights(file);
    return error ? error : mlo_tsplib_parse(file);
}
