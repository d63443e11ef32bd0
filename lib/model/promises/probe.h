/* Asks one promised callback about all the steps into one megalopolis, under chosen lists. */
#ifndef MLO_MODEL_PROBE_H
#define MLO_MODEL_PROBE_H

#include "base/random.h"
#include "model/tables.h"
#include "model/term_maker.h"

enum promiser { PROMISER_MOVE_SURCHARGE, PROMISER_CONSTRAINT, PROMISER_JOB_SURCHARGE };

/* The lists on which each step is checked, besides those that the conversion rests on. */
enum { SAMPLED_LISTS = 4 };

struct probe {
    struct model *model;
    enum promiser promiser;
    bool of_moves; /* Otherwise the steps are jobs, which also pay for entering. */
    struct term_maker *maker;
    struct arena arena;
    struct random random;

    int entered, arc_count;
    struct arc *arcs;
    uint64_t *list; /* The one to ask about. */
    /* A row of `arc_count` answers for each megalopolis, and two more. */
    double *rows;

    int32_t *from, *to;
    int from_count, to_count;
    uint64_t *caller_list;
    double *answers, *entry_costs;

    struct table_budget budget;
    double first_bytes, part; /* `part` of the whole conversion is done. */
    double part_per_answer;
};

/* False if there is no memory for it, or too much to ask. Release its arena in any case. */
bool mlo_probe_init(struct probe *probe, struct model *model, enum promiser promiser, bool of_moves,
                    struct term_maker *maker);

/* Turns to the steps into j, and to the least list that can hold it. */
void mlo_probe_aim(struct probe *probe, int j);

/* Adds k and its descendants to the list. */
void mlo_probe_add(struct probe *probe, int k);

/* Makes the list the least that holds both the megalopolis entered and k. */
void mlo_probe_least_list(struct probe *probe, int k);

/* Makes it one of the sampled lists, the first of which is the fullest. */
void mlo_probe_sample_list(struct probe *probe, int number);

/* Whether k may or may not remain as the megalopolis is entered. */
bool mlo_probe_is_free(const struct probe *probe, int k);

static inline double *probe_row(const struct probe *probe, int row)
{
    return probe->rows + (size_t)row * (size_t)probe->arc_count;
}

/* Writes an answer for each arc. False if the conversion must be given up. */
bool mlo_probe_ask(struct probe *probe, double *row);

/* Fails the run, as the callback gave `answer` for this arc under the list, and not `promised`. */
void mlo_probe_refuse(struct probe *probe, int arc, double answer, double promised);

/* Each is false if it gave up, and may then have left terms in the maker. */
bool mlo_convert_by_size(struct probe *probe);
bool mlo_convert_additive(struct probe *probe);

/* Equal within `slack`, or both infinite. */
static inline bool answers_agree(double a, double b, double slack)
{
    return a == b || (fabs(a - b) <= slack && fmax(a, b) < INFINITY);
}

#endif
