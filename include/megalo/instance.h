/** @file
 * Problems and tours in files: the TSPLIB family, and since 1.1 the problem file of store.h.
 *
 * The family is TSP, ATSP, SOP, GTSP, AGTSP, PCGTSP and PCGLNS, and since 1.1 MLP, TRP, TSPDL and
 * the simple format of GLNS. Such a file numbers its nodes from 1, and node n becomes point n - 1.
 * Where it has no sets, each node is a set. One set holds the starts: the start group, else the
 * smallest set. In an SOP that is the first node, and the last node is the end. A TRP ends
 * anywhere, and all other types are closed tours. Each remaining set becomes a megalopolis, in the
 * order of the sets' numbers. Nodes that fixed edges join become one megalopolis.
 *
 * In a problem file the nodes are its points and the sets its megalopolises, both counted from 0.
 */
#ifndef MEGALO_INSTANCE_H
#define MEGALO_INSTANCE_H

#include "megalo/route.h"

#ifdef __cplusplus
extern "C" {
#endif

/** A problem that was read from a file, with the file's numbering. */
typedef struct megalo_instance megalo_instance;

/** Makes an instance that holds nothing yet, or returns NULL if memory runs out. */
MEGALO_API megalo_instance *megalo_instance_new(const megalo_allocator *allocator);

/** Releases an instance and its problem. */
MEGALO_API void megalo_instance_free(megalo_instance *instance);

/** The message of the last call that failed on this instance. */
MEGALO_API const char *megalo_instance_message(const megalo_instance *instance);

/** Chooses what the problems of the files that are read next minimise. Since 1.1.
 *
 * - "sum": the sum of the costs of a route.
 * - "latency", for the TSPLIB family: the sum of the arrival times, from node 1 or the start group.
 *   A closed tour also counts its return.
 * - "bottleneck": the dearest step, as in megalo_problem_set_objective().
 * - NULL, as at first: what the file says, which is latency for MLP and TRP.
 * @return ::MEGALO_ERROR_ARGUMENT for another word.
 */
MEGALO_API megalo_error megalo_instance_set_objective(megalo_instance *instance,
                                                      const char *objective);

/** Reads a file or a pipe, in place of what the instance held. A failure changes nothing.
 *
 * The type comes from the content, which may be ASCII, UTF-8, UTF-16 or UTF-32. Time and memory
 * are in proportion to the size of the file.
 * @return ::MEGALO_ERROR_IO; ::MEGALO_ERROR_FORMAT, with the line and the cause;
 * ::MEGALO_ERROR_CYCLE; ::MEGALO_ERROR_LIMIT past 1 GB (256 MB from a pipe) or past the limits of
 * a problem.
 */
MEGALO_API megalo_error megalo_instance_read(megalo_instance *instance, const char *path);

/** As megalo_instance_read(), from the `size` bytes of a file in memory. */
MEGALO_API megalo_error megalo_instance_parse(megalo_instance *instance, const void *bytes,
                                              size_t size);

/** The problem, or NULL before a file is read. The caller may add pairs, rules and callbacks.
 *
 * It belongs to the instance, and lives until that is freed or reads another file with success.
 */
MEGALO_API megalo_problem *megalo_instance_problem(megalo_instance *instance);

/** The file's NAME as valid UTF-8: "" if it has none, and NULL before a file is read. */
MEGALO_API const char *megalo_instance_name(const megalo_instance *instance);

/** The file's TYPE as a static word, such as "SOP", or "JSON" for a problem file; NULL before a
 * file is read. */
MEGALO_API const char *megalo_instance_type(const megalo_instance *instance);

/** The file's EDGE_WEIGHT_TYPE as a static word, such as "EUC_2D"; NULL before a file is read.
 *
 * For a problem file it is "matrix", the name of the metric, or "zero".
 */
MEGALO_API const char *megalo_instance_weight_type(const megalo_instance *instance);

/** The objective that the file was read with, as a static word; NULL before that. Since 1.1. */
MEGALO_API const char *megalo_instance_objective(const megalo_instance *instance);

/** What the reader assumed where the file was silent, as a static sentence, or NULL. Since 1.1. */
MEGALO_API const char *megalo_instance_warning(const megalo_instance *instance);

/** The number of nodes: the file's DIMENSION. */
MEGALO_API int32_t megalo_instance_node_count(const megalo_instance *instance);

/** The number of sets, in the TSPLIB family with those of the start and the end: the length of a
 * whole tour. */
MEGALO_API int32_t megalo_instance_set_count(const megalo_instance *instance);

/** The file's number of the set that holds one of its nodes, or -1. */
MEGALO_API int32_t megalo_instance_set_of(const megalo_instance *instance, int32_t node);

/** Writes up to `capacity` of a route's nodes, in the file's numbers, and returns how many it has.
 *
 * They are the start, the entry of each step and, in an SOP, the last node. A closed tour does not
 * repeat its first. `nodes` may be NULL to ask for the count. A route without a start has none.
 * For a problem file, an exit follows its entry where the two differ.
 */
MEGALO_API int32_t megalo_instance_route_to_nodes(const megalo_instance *instance,
                                                  const megalo_route *route, int32_t *nodes,
                                                  int32_t capacity);

/** Makes `route` visit `count` nodes, given in the file's numbers. A failure changes nothing.
 *
 * A closed tour may begin at any of its nodes, and may repeat the first at the end. Precedence
 * and costs are left to megalo_route_evaluate().
 * @return ::MEGALO_ERROR_STATE before a file is read; ::MEGALO_ERROR_ROUTE for an unknown node, a
 * set that is missed or repeated, or an SOP path with the wrong first or last node.
 */
MEGALO_API megalo_error megalo_instance_nodes_to_route(megalo_instance *instance,
                                                       const int32_t *nodes, int32_t count,
                                                       megalo_route *route);

/** Reads a TSPLIB tour file, or a bare list of node numbers, into `route`.
 *
 * Since 1.1 it also reads a tour of GLNS, one that counts from 0, and the command's JSON result.
 * @return ::MEGALO_ERROR_IO, ::MEGALO_ERROR_FORMAT or ::MEGALO_ERROR_LIMIT for the file; else as
 * megalo_instance_nodes_to_route().
 */
MEGALO_API megalo_error megalo_instance_read_tour(megalo_instance *instance, const char *path,
                                                  megalo_route *route);

/** As megalo_instance_read_tour(), from the `size` bytes of a file in memory. */
MEGALO_API megalo_error megalo_instance_parse_tour(megalo_instance *instance, const void *bytes,
                                                   size_t size, megalo_route *route);

/** Writes a route and its cost as a TSPLIB tour file, which replaces another only once complete.
 * @return ::MEGALO_ERROR_STATE before a file is read; ::MEGALO_ERROR_IO; or an error of
 * megalo_route_evaluate().
 */
MEGALO_API megalo_error megalo_instance_write_tour(megalo_instance *instance,
                                                   const megalo_route *route, const char *path);

#ifdef __cplusplus
}
#endif
#endif
