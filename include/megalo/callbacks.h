/** @file
 * Costs and constraints given by callbacks, which may depend on the list of tasks still to do.
 *
 * A cost is a fixed part plus a surcharge of zero or more, so the fixed part is a floor that
 * bounds can rely on. Each callback has a simple form, for one value, and a batch form, for a row
 * or a block. Setting one form replaces the other, and a NULL function removes both.
 *
 * A callback returns 0, or any other value to end the call with ::MEGALO_ERROR_CALLBACK. It must
 * give the same answer to the same question, and must not change or free the handles in use. A
 * cost of infinity forbids the choice; NaN or a negative one ends the call with
 * ::MEGALO_ERROR_COST. The problem keeps the function and `user` until they are replaced or it is
 * freed, and calls them only during a solve, an estimate or an evaluation. The arrays and the list
 * that a callback receives are valid until it returns.
 */
#ifndef MEGALO_CALLBACKS_H
#define MEGALO_CALLBACKS_H

#include "megalo/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** The list K: the megalopolises not yet done, the one being entered included. */
typedef struct megalo_list megalo_list;

/** Whether a megalopolis is in the list. */
MEGALO_API bool megalo_list_contains(const megalo_list *list, int32_t megalopolis);

/** The number of megalopolises in the list. Takes N / 64 steps. */
MEGALO_API int32_t megalo_list_size(const megalo_list *list);

/** The list as bits: megalopolis j is bit `j % 64` of word `j / 64`. */
MEGALO_API const uint64_t *megalo_list_words(const megalo_list *list);

/** The number of words of megalo_list_words(). */
MEGALO_API int32_t megalo_list_word_count(const megalo_list *list);

/** What a caller promises of a callback. Combine them with `|`, or pass 0.
 *
 * With ::MEGALO_BY_SIZE or ::MEGALO_ADDITIVE, a solve first asks about each move or job under some
 * N lists, and turns the answers into the declared forms of lists.h, with their speed and bounds.
 * Those lists keep to the precedence pairs and hold the megalopolis entered, but need not be ones
 * under which a route makes that move. If the answers would take too much time or memory, it stays
 * a plain callback. Otherwise the promise is checked on sampled lists and on each route found, and
 * a broken one gives ::MEGALO_ERROR_CALLBACK with the points in the message.
 */
typedef enum megalo_callback_flag {
    /** It may run on several threads at once. Otherwise it runs on the calling thread alone. */
    MEGALO_THREAD_SAFE = 1,
    /** A move surcharge or a constraint does not depend on where the move starts. It is then asked
     * once for each list and entry, with a `from` of -1, and the vector kernels stay in use. */
    MEGALO_IGNORES_FROM = 2,
    /** A surcharge or a constraint depends on nothing of the list but its size. Since 1.1. */
    MEGALO_BY_SIZE = 4,
    /** A surcharge is a constant plus an amount for each megalopolis in the list. The constant and
     * the amounts may differ from one move or job to the next. Since 1.1. */
    MEGALO_ADDITIVE = 8
} megalo_callback_flag;

/** Writes the fixed cost of the move from one point to another. */
typedef int (*megalo_move_cost_fn)(void *user, int32_t from, int32_t to, double *cost);

/** Writes the fixed cost from `from[i]` to `to[k]` in `costs[i * to_count + k]`. */
typedef int (*megalo_move_cost_batch_fn)(void *user, const int32_t *from, int32_t from_count,
                                         const int32_t *to, int32_t to_count, double *costs);

/** Writes the surcharge on a move while `list` remains. */
typedef int (*megalo_move_surcharge_fn)(void *user, int32_t from, int32_t to,
                                        const megalo_list *list, double *cost);

/** Writes the surcharge from `from[i]` to `to[k]` in `costs[i * to_count + k]`. */
typedef int (*megalo_move_surcharge_batch_fn)(void *user, const int32_t *from, int32_t from_count,
                                              const int32_t *to, int32_t to_count,
                                              const megalo_list *list, double *costs);

/** Writes the surcharge on the job (`entry`, `exit`) while `list` remains. */
typedef int (*megalo_job_surcharge_fn)(void *user, int32_t entry, int32_t exit,
                                       const megalo_list *list, double *cost);

/** Writes the surcharge on the job (`entries[i]`, `exits[i]`) in `costs[i]`. */
typedef int (*megalo_job_surcharge_batch_fn)(void *user, const int32_t *entries,
                                             const int32_t *exits, int32_t count,
                                             const megalo_list *list, double *costs);

/** Writes whether `entry` may be entered from `from` while `list` remains: A_j(x, K). */
typedef int (*megalo_constraint_fn)(void *user, int32_t from, int32_t entry,
                                    const megalo_list *list, bool *allowed);

/** Writes in `allowed[i * entry_count + k]` whether `entries[k]` is open from `from[i]`. */
typedef int (*megalo_constraint_batch_fn)(void *user, const int32_t *from, int32_t from_count,
                                          const int32_t *entries, int32_t entry_count,
                                          const megalo_list *list, bool *allowed);

/** Writes the cost f(x) of finishing at a point. */
typedef int (*megalo_finish_cost_fn)(void *user, int32_t point, double *cost);

/** Writes the cost of finishing at `points[i]` in `costs[i]`. */
typedef int (*megalo_finish_cost_batch_fn)(void *user, const int32_t *points, int32_t count,
                                           double *costs);

/** Sets the fixed cost of moves, in place of a matrix or coordinates. */
MEGALO_API megalo_error megalo_problem_set_move_cost_callback(megalo_problem *problem,
                                                              megalo_move_cost_fn callback,
                                                              void *user, uint32_t flags);

/** The batch form of megalo_problem_set_move_cost_callback(). */
MEGALO_API megalo_error megalo_problem_set_move_cost_batch(megalo_problem *problem,
                                                           megalo_move_cost_batch_fn callback,
                                                           void *user, uint32_t flags);

/** Sets the list-dependent part of c(x, e, K). */
MEGALO_API megalo_error megalo_problem_set_move_surcharge_callback(
    megalo_problem *problem, megalo_move_surcharge_fn callback, void *user, uint32_t flags);

/** The batch form of megalo_problem_set_move_surcharge_callback(). */
MEGALO_API megalo_error megalo_problem_set_move_surcharge_batch(
    megalo_problem *problem, megalo_move_surcharge_batch_fn callback, void *user, uint32_t flags);

/** Sets the list-dependent part of c_j(e, o, K). */
MEGALO_API megalo_error megalo_problem_set_job_surcharge_callback(megalo_problem *problem,
                                                                  megalo_job_surcharge_fn callback,
                                                                  void *user, uint32_t flags);

/** The batch form of megalo_problem_set_job_surcharge_callback(). */
MEGALO_API megalo_error megalo_problem_set_job_surcharge_batch(
    megalo_problem *problem, megalo_job_surcharge_batch_fn callback, void *user, uint32_t flags);

/** Sets the constraint A_j(x, K), which holds on top of the declared rules. */
MEGALO_API megalo_error megalo_problem_set_constraint_callback(megalo_problem *problem,
                                                               megalo_constraint_fn callback,
                                                               void *user, uint32_t flags);

/** The batch form of megalo_problem_set_constraint_callback(). */
MEGALO_API megalo_error megalo_problem_set_constraint_batch(megalo_problem *problem,
                                                            megalo_constraint_batch_fn callback,
                                                            void *user, uint32_t flags);

/** Sets the terminal cost f(x), in place of megalo_problem_set_finish_costs(). */
MEGALO_API megalo_error megalo_problem_set_finish_cost_callback(megalo_problem *problem,
                                                                megalo_finish_cost_fn callback,
                                                                void *user, uint32_t flags);

/** The batch form of megalo_problem_set_finish_cost_callback(). */
MEGALO_API megalo_error megalo_problem_set_finish_cost_batch(megalo_problem *problem,
                                                             megalo_finish_cost_batch_fn callback,
                                                             void *user, uint32_t flags);

#ifdef __cplusplus
}
#endif
#endif
