/** @file
 * Declared costs and constraints that depend on the list K of megalopolises still to do. Since 1.1.
 *
 * Unlike a callback, these are data that every method can see into: they are quicker, they are
 * bounded tightly, and they can be saved. Each is a sum over the list, which may be put through a
 * curve. All add to the fixed cost, on top of any callback. The megalopolis being entered counts as
 * remaining, and the move that ends a route sees the empty list.
 *
 * A **curve** is an array of knots, each two doubles: a sum, then its cost. The sums must not fall.
 * The curve is straight between knots. Two knots at one sum make a jump, where the lower cost
 * holds. A sum outside the knots forbids the step, as does a cost of infinity. A sum that misses a
 * knot by no more than its rounding error counts as on it. That error is about N x 2e-16 of all its
 * weights or amounts together, and nothing if they are whole. If it passes both 1e-6 and a
 * hundredth of one of them, a solve or an evaluation fails with ::MEGALO_ERROR_LIMIT.
 *
 * No part of a cost may be negative. A solve or an evaluation fails with ::MEGALO_ERROR_COST if one
 * can be, for a list that the precedence pairs allow. Weights, amounts and the numbers of a knot
 * are at most 1e290 in size.
 */
#ifndef MEGALO_LISTS_H
#define MEGALO_LISTS_H

#include "megalo/problem.h"

#ifdef __cplusplus
extern "C" {
#endif

/** Adds a load, numbered after those already there: L(K) = `base` + the weights of those in K.
 *
 * Each move then pays `move_rate` x its fixed cost x L(K). With weights of 1 and a rate of 1, for
 * example, a move costs its time once more for each customer who still waits. Weights have either
 * sign. A megalopolis that is added later weighs nothing. Since 1.1.
 * @return ::MEGALO_ERROR_ARGUMENT unless `count` is the number of megalopolises;
 * ::MEGALO_ERROR_LIMIT past 1,000 loads.
 */
MEGALO_API megalo_error megalo_problem_add_load(megalo_problem *problem, const double *weights,
                                                int32_t count, double base, double move_rate);

/** Makes entering `megalopolis` pay a curve of a load, in place of its earlier curve of that load.
 *
 * The knots (0, 0) and (limit, 0), for example, keep the load within a limit there. A `knot_count`
 * of 0 removes the curve. Since 1.1.
 */
MEGALO_API megalo_error megalo_problem_set_load_curve(megalo_problem *problem, int32_t load,
                                                      int32_t megalopolis, const double *knots,
                                                      int32_t knot_count);

/** What pays a term. Since 1.1. */
typedef enum megalo_payer {
    MEGALO_MOVE = 0, /**< The move from one point to another. */
    MEGALO_JOB = 1   /**< The job that enters at one point and leaves at another. */
} megalo_payer;

/** When a term counts the amount of a megalopolis. Since 1.1. */
typedef enum megalo_when {
    MEGALO_ONCE_DONE = 0,    /**< Once it is done. */
    MEGALO_WHILE_REMAINS = 1 /**< While it remains. */
} megalo_when;

/** Adds a term to the move or the job from the point `from` to the point `to`.
 *
 * The term sums `amounts[i]` for each of the `count` `megalopolises[i]` that it counts. It pays
 * the curve of that sum, or the sum itself if `knot_count` is 0. An amount of infinity forbids the
 * step while it is counted. A move or a job pays all of its terms. Since 1.1.
 * @return ::MEGALO_ERROR_ARGUMENT for a job whose points do not lie in one megalopolis.
 */
MEGALO_API megalo_error megalo_problem_add_term(megalo_problem *problem, megalo_payer payer,
                                                int32_t from, int32_t to, megalo_when when,
                                                const int32_t *megalopolises, const double *amounts,
                                                int32_t count, const double *knots,
                                                int32_t knot_count);

/** Adds `term_count` terms with the same megalopolises and curve, or none on an error.
 *
 * Term t belongs to `from[t]` and `to[t]`, and its amounts start at `amounts[t * count]`. Otherwise
 * as megalo_problem_add_term(). Since 1.1.
 */
MEGALO_API megalo_error megalo_problem_add_terms(megalo_problem *problem, megalo_payer payer,
                                                 const int32_t *from, const int32_t *to,
                                                 int32_t term_count, megalo_when when,
                                                 const int32_t *megalopolises,
                                                 const double *amounts, int32_t count,
                                                 const double *knots, int32_t knot_count);

/** Takes the answer of a callback that gives terms. It is valid until that returns. Since 1.1. */
typedef struct megalo_terms megalo_terms;

/** Gives one term to each move that the callback was asked about, as megalo_problem_add_term().
 *
 * In a batch, the amounts of move i start at `amounts[i * count]`. An error also ends the solve,
 * whatever the callback returns. Since 1.1.
 */
MEGALO_API megalo_error megalo_terms_add(megalo_terms *terms, megalo_when when,
                                         const int32_t *megalopolises, const double *amounts,
                                         int32_t count, const double *knots, int32_t knot_count);

/** Gives the terms of one move, by any number of calls to megalo_terms_add(). Since 1.1. */
typedef int (*megalo_move_terms_fn)(void *user, int32_t from, int32_t to, megalo_terms *terms);

/** Gives the terms of the `count` moves from `from[i]` to `to[i]`. Since 1.1. */
typedef int (*megalo_move_terms_batch_fn)(void *user, const int32_t *from, const int32_t *to,
                                          int32_t count, megalo_terms *terms);

/** Gives the terms of moves on demand, for problems with too many moves to list.
 *
 * They add to the listed terms. A solve asks once for every move if time and memory allow, and
 * otherwise for the moves that it tries, keeping the recent ones. The terms of one move may take
 * 256 bytes for each megalopolis and 256 kB more, or it gives ::MEGALO_ERROR_LIMIT. The callback
 * follows the rules of callbacks.h, and `flags` may hold ::MEGALO_THREAD_SAFE. Since 1.1.
 */
MEGALO_API megalo_error megalo_problem_set_move_terms_callback(megalo_problem *problem,
                                                               megalo_move_terms_fn callback,
                                                               void *user, uint32_t flags);

/** The batch form of megalo_problem_set_move_terms_callback(). Since 1.1. */
MEGALO_API megalo_error megalo_problem_set_move_terms_batch(megalo_problem *problem,
                                                            megalo_move_terms_batch_fn callback,
                                                            void *user, uint32_t flags);

/** The number of loads. Since 1.1. */
MEGALO_API int32_t megalo_problem_load_count(const megalo_problem *problem);

/** The number of terms added, without those given on demand. Since 1.1. */
MEGALO_API int32_t megalo_problem_term_count(const megalo_problem *problem);

#ifdef __cplusplus
}
#endif
#endif
