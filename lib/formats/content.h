/* What an instance keeps of a file, whatever its format. */
#ifndef MLO_FORMATS_CONTENT_H
#define MLO_FORMATS_CONTENT_H

#include "formats/scanner.h"
#include "megalo/instance.h"

enum objective { OBJECTIVE_OF_FILE, OBJECTIVE_SUM, OBJECTIVE_LATENCY, OBJECTIVE_BOTTLENECK };

/* A route as a list of nodes, in the file's numbers. */
struct tour {
    const int32_t *nodes;
    int32_t count;
    int32_t fault; /* The index of the node that a failed check is about. */
};

/* Takes the nodes of a route one by one. It counts them all, and keeps those that fit. */
struct node_list {
    int32_t *nodes;
    int32_t capacity, count;
};

static inline void list_node(struct node_list *list, int32_t node)
{
    if (list->count < list->capacity)
        list->nodes[list->count] = node;
    list->count++;
}

struct content;

/* How a format numbers its nodes, and lists a route by them. */
struct numbering {
    int32_t first; /* The number of point 0. */
    int32_t (*set_of)(const struct content *content, int32_t point);
    void (*list_nodes)(const struct content *content, const megalo_route *route,
                       struct node_list *list);
    /* Fills a route that is new. Leaves its message on the instance, unless memory ran out. */
    megalo_error (*make_route)(megalo_instance *instance, struct tour *tour, megalo_route *route);
};

struct content {
    megalo_problem *problem;
    struct arena arena; /* Holds the arrays below. */
    const struct numbering *numbering;
    struct buffer name;
    const char *type, *weight_type; /* Static words. */
    const char *warning;            /* A static sentence, or NULL. */
    enum objective objective;
    int32_t nodes, sets;
    int32_t end_node; /* The point that ends every list of nodes, or -1. */

    /* Only in the TSPLIB family. */
    int32_t *set_of;
    bool has_sets; /* Otherwise each node is its own. */
    bool is_path;
    int32_t start_set;
    struct tsplib_chains *chains; /* NULL without fixed edges. */
};

struct megalo_instance {
    struct memory memory;
    struct failure failure;
    enum objective objective; /* For the files that it reads next. */
    struct content content;
};

/* For a name, which is printed in messages and summaries, and fills one line of a tour file. */
static inline void make_one_line(struct buffer *name)
{
    for (size_t i = 0; i < name->size; i++)
        if (is_control(name->data[i]))
            name->data[i] = ' ';
}

/* Each fills a `content` that has an empty problem, name and arena, and the objective asked for.
 * The caller releases it whatever the result. */
megalo_error mlo_tsplib_read(const struct scanner *scanner, struct content *content);
megalo_error mlo_json_read(const struct scanner *scanner, struct content *content);

/* Reads the route in a JSON object, such as the command's result. */
megalo_error mlo_json_read_route(megalo_instance *instance, struct scanner *scanner,
                                 megalo_route *route);

#endif
