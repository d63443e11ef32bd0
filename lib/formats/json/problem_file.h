/* The problem file: what the parts of its reader and its writer share. */
#ifndef MLO_FORMATS_JSON_PROBLEM_FILE_H
#define MLO_FORMATS_JSON_PROBLEM_FILE_H

#include "formats/content.h"
#include "formats/json/json.h"
#include "model/problem.h"

enum { PROBLEM_FILE_VERSION = 1 };

#define COST_RANGE ((struct json_range){"a cost", 0, LARGEST_COST, false, true})

/* Arrays on their way to one call on the problem. Each call empties them. */
enum { SCRATCH_ARRAYS = 3 };

struct problem_reader {
    struct json_reader json;
    megalo_problem *problem;
    struct json_range point, megalopolis;
    struct buffer arrays[SCRATCH_ARRAYS];
};

/* Makes a call on the problem unless reading has failed, and blames any error on a place. */
#define STATE(reader, place, call)                                                                 \
    mlo_json_stated(reader, place, (reader)->json.error ? MEGALO_OK : (call))
void mlo_json_stated(struct problem_reader *reader, const char *place, megalo_error error);

/* Each reads the value of one key, which may be NULL, once the megalopolises are there. */
void mlo_json_read_rules(struct problem_reader *reader, const char *rules);
void mlo_json_read_loads(struct problem_reader *reader, const char *loads);
void mlo_json_read_terms(struct problem_reader *reader, const char *terms);

const char *mlo_json_metric_name(megalo_metric metric);

const struct numbering *mlo_json_numbering(void);

#endif
