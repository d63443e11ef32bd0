#include "bound/fixed/matrix.h"

enum {
    COLUMN_WORK = 3,          /* In a step, as it reads three prices and adds to three sums. */
    WORK_FOR_A_THREAD = 40000 /* In a step. Less takes no longer than sharing the sums. */
};

static int node_row(struct matrix *matrix, int state)
{
    if (matrix->row_of[state] == 0)
        matrix->row_of[state] = ++matrix->first_visit;
    return matrix->row_of[state] - 1;
}

/* The columns are sorted, so the moves from one exit are made together. */
static void list_arcs(struct matrix *matrix, int *last_move)
{
    struct program *program = matrix->program;
    const struct network *network = &matrix->relaxation->network;
    program->move_count = 0;
    for (int c = 0; c < program->column_count; c++) {
        const struct column *column = &program->columns[c];
        int *move = &last_move[column->head_exit];
        if (*move == 0 || program->moves[*move - 1].tail != column->tail_exit) {
            program->moves[program->move_count++] =
                (struct move_flow){column->tail_exit, column->head_exit, 0};
            *move = program->move_count;
        }
        int tail = node_row(matrix, column->tail);
        int head = node_row(matrix, column->head);
        matrix->arcs[c] =
            (struct column_rows){tail, head, *move - 1, column->cost / network->scale};
    }
    matrix->first_cut = matrix->first_visit + network->size + 1;
    matrix->first_comb = matrix->first_cut + matrix->relaxation->cuts.count;
    matrix->row_count = matrix->first_comb + matrix->relaxation->combs.count;
}

/* Writes the rows of a move unless `rows` is NULL, and counts them. */
static int move_rows(const struct matrix *matrix, const struct move_flow *move, int *rows)
{
    const struct cuts *cuts = &matrix->relaxation->cuts;
    const uint64_t *with_tail = cuts_row(cuts, cuts->with_tail, move->tail);
    const uint64_t *with_head = cuts_row(cuts, cuts->with_head, move->head);
    int count = 1;
    if (rows)
        rows[0] = matrix->first_visit + matrix->relaxation->network.owner[move->head];
    for (int w = 0; w < cuts->words; w++)
        for (uint64_t rest = with_tail[w] & with_head[w]; rest; rest &= rest - 1, count++)
            if (rows)
                rows[count] = matrix->first_cut + 64 * w + lowest_bit(rest);
    /* A row that it counts twice in is listed twice. */
    const struct combs *combs = &matrix->relaxation->combs;
    for (int c = 0; c < combs->count; c++) {
        const struct comb_part *parts = combs->items[c].parts;
        for (int k = comb_entries(parts[move->tail], parts[move->head]); k > 0; k--, count++)
            if (rows)
                rows[count] = matrix->first_comb + c;
    }
    return count;
}

static void index_rows(struct matrix *matrix, struct arena *arena)
{
    const struct program *program = matrix->program;
    int *first = matrix->first_row;
    for (int l = 0; l < program->move_count; l++)
        first[l + 1] = first[l] + move_rows(matrix, &program->moves[l], NULL);
    matrix->rows = mlo_take_raw(arena, (size_t)first[program->move_count], sizeof(int));
    for (int l = 0; l < program->move_count && !arena->failed; l++)
        move_rows(matrix, &program->moves[l], matrix->rows + first[l]);
}

static void index_part(const struct matrix *matrix, struct matrix_part *part, struct arena *arena)
{
    const int *first = matrix->first_row;
    int row_count = matrix->row_count - matrix->first_visit;
    part->sums = mlo_take(arena, (size_t)matrix->row_count, sizeof(double));
    part->first_item = mlo_take(arena, (size_t)row_count + 2, sizeof(int));
    part->items =
        mlo_take_raw(arena, (size_t)(first[part->end_move] - first[part->first_move]), sizeof(int));
    if (arena->failed)
        return;
    for (int i = first[part->first_move]; i < first[part->end_move]; i++)
        part->first_item[matrix->rows[i] - matrix->first_visit + 2]++;
    for (int r = 0; r < row_count; r++)
        part->first_item[r + 2] += part->first_item[r + 1];
    for (int l = part->first_move; l < part->end_move; l++)
        for (int i = first[l]; i < first[l + 1]; i++)
            part->items[part->first_item[matrix->rows[i] - matrix->first_visit + 1]++] = l;
}

/* Of a step, for the first so many columns and moves. */
static int64_t work_before(const struct matrix *matrix, int column, int move)
{
    return COLUMN_WORK * (int64_t)column + matrix->first_row[move] + move;
}

/* Parts end where the tail changes its exit, so that no move is in two. */
static void divide(struct matrix *matrix, struct arena *arena)
{
    const struct program *program = matrix->program;
    const struct column *columns = program->columns;
    int64_t work = work_before(matrix, program->column_count, program->move_count);
    matrix->work = work + matrix->row_count;
    int most = MIN(matrix->relaxation->network.run->workers, MOST_PARTS);
    matrix->workers = (int)MIN(most, 1 + work / WORK_FOR_A_THREAD);
    for (int w = 0, c = 0, move = 0; w < matrix->workers; w++) {
        struct matrix_part *part = &matrix->parts[w];
        *part = (struct matrix_part){.first_column = c, .first_move = move};
        for (; c < program->column_count; c++) {
            if ((c == 0 || columns[c].tail_exit != columns[c - 1].tail_exit) &&
                work_before(matrix, c, move) >= work * (w + 1) / matrix->workers)
                break;
            move = MAX(move, matrix->arcs[c].move + 1);
        }
        part->end_column = c;
        part->end_move = move;
        index_part(matrix, part, arena);
    }
}

bool mlo_matrix_build(struct matrix *matrix, struct program *program, struct arena *arena)
{
    struct relaxation *relaxation = program->relaxation;
    size_t count = (size_t)program->column_count;
    *matrix = (struct matrix){.program = program, .relaxation = relaxation};
    if (mlo_program_sort(program) || !mlo_grow(arena->memory, &program->moves, &program->move_room,
                                               count + 1, sizeof(struct move_flow)))
        return false;
    int *last_move = mlo_take(arena, (size_t)relaxation->network.exits, sizeof(int));
    matrix->row_of = mlo_take(arena, (size_t)relaxation->states.count, sizeof(int));
    matrix->arcs = mlo_take(arena, count, sizeof(struct column_rows));
    matrix->first_row = mlo_take(arena, count + 1, sizeof(int));
    if (arena->failed)
        return false;
    list_arcs(matrix, last_move);
    index_rows(matrix, arena);
    if (!arena->failed)
        divide(matrix, arena);
    return !arena->failed;
}
