/* Turns sums over other numbers, a caller's or a whole model's, into the terms of a model. */
#ifndef MLO_MODEL_TERM_MAKER_H
#define MLO_MODEL_TERM_MAKER_H

#include "model/assemble.h"
#include "model/problem.h"

/* A move or a job: where its terms go, and what it shows of the list. */
struct arc {
    int row, column;
    int from, to; /* The caller's points, for messages. */
    int left;     /* The megalopolis just done, or one of the two below. */
    int entered;  /* -1 on the move that ends a route. */
};

enum { LEFT_START = -1, LEFT_UNKNOWN = -2 };

static inline struct arc move_arc(const struct model *model, int exit, int entry)
{
    return (struct arc){exit,
                        entry,
                        model->exit_point[exit],
                        model->entry_point[entry],
                        model->exit_owner[exit],
                        model->entry_owner[entry]};
}

static inline struct arc job_arc(const struct model *model, int job)
{
    int entry = model->jobs[job].entry;
    return (struct arc){0,
                        job,
                        model->entry_point[entry],
                        model->exit_point[model->jobs[job].exit],
                        LEFT_UNKNOWN,
                        model->entry_owner[entry]};
}

/* False only if the pairs rule the move out. */
static inline bool move_can_happen(const struct model *model, int exit, int entry)
{
    int i = model->exit_owner[exit], j = model->entry_owner[entry];
    if (i < 0)
        return model->predecessors.first[j] == model->predecessors.first[j + 1];
    if (i == j || !model->ancestors)
        return i != j;
    size_t words = (size_t)model->words;
    return !bits_has(model->ancestors + (size_t)i * words, j) &&
           !bits_meet(model->descendants + (size_t)i * words, model->ancestors + (size_t)j * words,
                      model->words);
}

struct term_maker {
    const struct model *model;
    struct run *run;
    const int *places; /* The model's number for each member, ALREADY_DONE or NEVER_DONE. */
    /* After an error it makes nothing. All but lack of memory are recorded in the run. */
    megalo_error error;

    /* Where the arrays of terms go. If NULL, only the room below is used, and overflow is an error.
     */
    struct arena *arena;
    struct term *terms;
    struct link *cells; /* The row and column of each term; only with an arena. */
    size_t count, term_room, cell_room;
    char *free_bytes;
    size_t free_count, byte_count; /* The latter counts all that the terms made so far take. */

    /* Scratch by megalopolis, which is all zero between terms. */
    double *amounts;
    bool *listed;
    int *members;
};

/* Takes scratch from `scratch`, which may be `arena` too. */
void mlo_maker_init(struct term_maker *maker, const struct model *model, struct run *run,
                    const int *places, struct arena *arena, struct arena *scratch);

/* A copy of a curve that lasts as the terms do. */
struct curve mlo_maker_keep_curve(struct term_maker *maker, struct curve curve);

/* Adds a term that is ready. */
void mlo_maker_push(struct term_maker *maker, struct arc arc, struct term term);

/* Adds what a stated term comes to on this arc: nothing, one term or two. Its amounts may be
 * infinite, its members in any order and repeated, and its curve must last. It is an error if it
 * can cost less than zero. */
void mlo_maker_add(struct term_maker *maker, struct arc arc, const struct term *stated);

/* The same for another model's terms, which need no check. */
void mlo_maker_copy(struct term_maker *maker, struct arc arc, struct terms terms, bool copy_curves);

/* Sorts the terms into a table in the arena, and frees the rest. Needed after an error too. */
void mlo_maker_finish(struct term_maker *maker, int rows, int columns, struct term_table *table);

/* Frees what the maker holds outside its arenas, and leaves it empty. */
void mlo_maker_clear(struct term_maker *maker);

#endif
