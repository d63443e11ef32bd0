/* A file of the TSPLIB family as it is written, and the steps that turn it into a problem. */
#ifndef MLO_FORMATS_TSPLIB_TSPLIB_H
#define MLO_FORMATS_TSPLIB_TSPLIB_H

#include "formats/content.h"

/* The weight that stands for precedence, and the number that ends a list. */
enum { TSPLIB_MARK = -1 };

struct tsplib_type {
    const char *name;
    bool is_path;      /* From the first node to the last; otherwise a tour. */
    bool is_open;      /* A tour that does not pay for its return. */
    bool is_directed;  /* A fixed edge holds in one direction, even where weights are symmetric. */
    bool needs_sets;   /* Any other tour may have them too. */
    bool has_start;    /* Set 1, unless the file names a start group, as any tour with sets may. */
    bool is_latency;   /* Unless the caller asks for another objective. */
    bool needs_drafts; /* Demands and draft limits. */
};

struct tsplib_weight_type {
    const char *name;
    int dimensions; /* 0 for a matrix. */
    megalo_metric metric;
    double scale;               /* Unless the file has a SCALE; 0 if it cannot have one. */
    const double *motor_speeds; /* In place of the metric, for the X-ray distances. */
};

/* A triangle by columns is the opposite triangle by rows, as such matrices are symmetric. */
struct tsplib_layout {
    const char *name;
    bool below, diagonal, above;
};

enum tsplib_section {
    SECTION_COORDINATES,
    SECTION_WEIGHTS,
    SECTION_NODE_WEIGHTS,
    SECTION_SETS,
    SECTION_ORDERING,
    SECTION_START,
    SECTION_DEPOT,
    SECTION_DEMANDS,
    SECTION_DRAFT_LIMITS,
    SECTION_SERVICE_TIMES,
    SECTION_FIXED_EDGES,
    SECTION_COUNT
};

/* Sets are counted from 0 here, and so are nodes. */
struct tsplib_pair {
    int32_t before, after;
    const char *place;
};

struct tsplib {
    struct scanner scanner;
    struct arena arena;
    struct text_span name;
    const struct tsplib_type *type;
    const struct tsplib_weight_type *weight_type;
    const struct tsplib_layout *layout;
    int32_t nodes, sets;                 /* 0 until known. */
    const char *sections[SECTION_COUNT]; /* Where the data of each begins, or NULL. */
    /* Where the values of these header lines begin, or NULL. They count only for latency. */
    const char *service_time, *distance_limit;
    double scale; /* Or 0. */
    double *coordinates, *weights;
    double *node_weights, *demands, *draft_limits, *service_times; /* By node, or NULL. */
    bool has_marks;                                                /* Some weight is TSPLIB_MARK. */
    int32_t *set_of;
    int32_t start_set; /* 0 unless SECTION_START or SECTION_DEPOT says otherwise. */
    struct tsplib_pair *pairs;
    size_t pair_count, pair_capacity;
};

/* Each reads the whole text of a file whose scanner and arena are set and whose rest is zero. */
megalo_error mlo_tsplib_parse(struct tsplib *file);
megalo_error mlo_tsplib_parse_glns(struct tsplib *file);

/* Whether the text is in the simple format of GLNS, which begins with lines "N:" and "M:". */
bool mlo_tsplib_is_glns(struct scanner scanner);

/* Gives the last number read as an index from 0, if it is the number of a node or a set. */
megalo_error mlo_tsplib_index(const struct scanner *scanner, double number, const char *noun,
                              int32_t count, int32_t *index);

/* Each reads the data of one section, once the DIMENSION is known. */
megalo_error mlo_tsplib_coordinates(struct tsplib *file);
megalo_error mlo_tsplib_weights(struct tsplib *file);
megalo_error mlo_tsplib_node_weights(struct tsplib *file);
megalo_error mlo_tsplib_sets(struct tsplib *file);
megalo_error mlo_tsplib_ordering(struct tsplib *file);
megalo_error mlo_tsplib_start(struct tsplib *file);
megalo_error mlo_tsplib_set_lines(struct tsplib *file);
megalo_error mlo_tsplib_depot(struct tsplib *file);
megalo_error mlo_tsplib_demands(struct tsplib *file);
megalo_error mlo_tsplib_draft_limits(struct tsplib *file);
megalo_error mlo_tsplib_service_times(struct tsplib *file);
megalo_error mlo_tsplib_fixed_edges(struct tsplib *file);
megalo_error mlo_tsplib_skip_numbers(struct tsplib *file);

/* Where a weight of a full matrix stands in the text. It scans again, so it is for errors alone. */
const char *mlo_tsplib_weight_place(const struct tsplib *file, int32_t row, int32_t column);

megalo_error mlo_tsplib_add_pair(struct tsplib *file, struct tsplib_pair pair);

/* Gives the problem its precedence pairs, and turns the marks among the weights into costs. */
megalo_error mlo_tsplib_build_precedence(struct tsplib *file, struct content *content);

/* Checks that the file suits the objective latency, and completes its service times. */
megalo_error mlo_tsplib_prepare_latency(struct tsplib *file, const struct content *content);

/* What starting at a node costs under latency, beside the moves. */
double mlo_tsplib_latency_start(const struct tsplib *file, const struct content *content,
                                int32_t node);

/* These add a load to a problem that has its megalopolises, and leave their message on it. Latency
 * may change the weights, so it comes before they are handed over. */
megalo_error mlo_tsplib_build_latency(struct tsplib *file, struct content *content);
megalo_error mlo_tsplib_build_drafts(struct tsplib *file, struct content *content);

/* Whether the ship may leave the depot with all its cargo. */
bool mlo_tsplib_can_leave(const struct tsplib *file, int32_t depot);

/* The cost of a move, in a file that is scaled and whose marks are resolved. */
double mlo_tsplib_weight(const struct tsplib *file, int32_t from, int32_t to);

/* Fixed edges join nodes into chains, each of which becomes one megalopolis. The first function
 * takes the place of the sets, and the others serve the numbering. */
megalo_error mlo_tsplib_build_chains(struct tsplib *file, struct content *content);
void mlo_tsplib_list_chains(const struct content *content, const megalo_route *route,
                            struct node_list *list);
megalo_error mlo_tsplib_route_of_chains(megalo_instance *instance, struct tour *tour,
                                        megalo_route *route);

const struct numbering *mlo_tsplib_numbering(void);

static inline const char *tsplib_set_noun(const struct content *content)
{
    return content->has_sets ? "set" : "node";
}

/* The megalopolis of a set that is neither the start nor the end, which is the last. */
static inline int32_t tsplib_megalopolis(const struct content *content, int32_t set)
{
    return set - (set > content->start_set);
}

#endif
