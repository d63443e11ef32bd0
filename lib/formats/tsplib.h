/* A file of the TSPLIB family as it is written, and the steps that turn it into a problem. */
#ifndef MLO_FORMATS_TSPLIB_H
#define MLO_FORMATS_TSPLIB_H

#include "formats/tsplib_scanner.h"
#include "megalo/problem.h"

/* The weight that stands for precedence, and the number that ends a list. */
enum { TSPLIB_MARK = -1 };

struct tsplib_type {
    const char *name;
    bool is_path;     /* From the first node to the last; otherwise a closed tour. */
    bool needs_sets;  /* Any other closed tour may have them too. */
    bool needs_start; /* The same holds for a start group. */
};

struct tsplib_weight_type {
    const char *name;
    int dimensions; /* 0 for a matrix. */
    megalo_metric metric;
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
    struct span name;
    const struct tsplib_type *type;
    const struct tsplib_weight_type *weight_type;
    const struct tsplib_layout *layout;
    int32_t nodes, sets;                 /* 0 until known. */
    const char *sections[SECTION_COUNT]; /* Where the data of each begins, or NULL. */
    double *coordinates, *weights, *node_weights;
    bool has_marks; /* Some weight is TSPLIB_MARK. */
    int32_t *set_of;
    int32_t start_set; /* Once SECTION_START is read. */
    struct tsplib_pair *pairs;
    size_t pair_count, pair_capacity;
};

/* What outlives the text: the problem, and how its routes map to the file's nodes. */
struct tsplib_content {
    megalo_problem *problem;
    struct buffer name;
    const struct tsplib_type *type;
    const struct tsplib_weight_type *weight_type;
    int32_t nodes, sets;
    int32_t *set_of;
    bool has_sets; /* Otherwise each node is its own. */
    int32_t start_set;
    int32_t end_node;             /* Or -1. */
    struct tsplib_motors *motors; /* What the X-ray distances read, or NULL. */
};

struct megalo_instance {
    struct memory memory;
    struct failure failure;
    struct tsplib_content content;
};

/* A path, or else bytes in memory. */
struct tsplib_source {
    const char *path;
    const void *bytes;
    size_t size;
};

/* Decodes a source into `text`, which the caller releases, and puts a scanner on it. */
megalo_error mlo_tsplib_load(struct megalo_instance *instance, struct tsplib_source source,
                             struct buffer *text, struct scanner *scanner);

/* Reads the whole text of a file whose scanner and arena are set and whose rest is zero. */
megalo_error mlo_tsplib_parse(struct tsplib *file);

/* Each reads the data of one section, once the DIMENSION is known. */
megalo_error mlo_tsplib_coordinates(struct tsplib *file);
megalo_error mlo_tsplib_weights(struct tsplib *file);
megalo_error mlo_tsplib_node_weights(struct tsplib *file);
megalo_error mlo_tsplib_sets(struct tsplib *file);
megalo_error mlo_tsplib_ordering(struct tsplib *file);
megalo_error mlo_tsplib_start(struct tsplib *file);
megalo_error mlo_tsplib_skip_numbers(struct tsplib *file);

/* Where a weight of a full matrix stands in the text. It scans again, so it is for errors alone. */
const char *mlo_tsplib_weight_place(const struct tsplib *file, int32_t row, int32_t column);

megalo_error mlo_tsplib_add_pair(struct tsplib *file, struct tsplib_pair pair);

/* Fills a zeroed `content` from a parsed file. The caller releases it whatever the result. */
megalo_error mlo_tsplib_build(struct tsplib *file, struct tsplib_content *content);

/* Gives the problem its precedence pairs, and turns the marks among the weights into costs. */
megalo_error mlo_tsplib_build_precedence(struct tsplib *file, struct tsplib_content *content);

static inline const char *tsplib_set_noun(const struct tsplib_content *content)
{
    return content->has_sets ? "set" : "node";
}

/* The megalopolis of a set that is neither the start nor the end, which is the last. */
static inline int32_t tsplib_megalopolis(const struct tsplib_content *content, int32_t set)
{
    return set - (set > content->start_set);
}

#endif
