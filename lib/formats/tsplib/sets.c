/* The sections about sets: their members, their order and the one to start from. */
#include "formats/tsplib/tsplib.h"

megalo_error mlo_tsplib_index(const struct scanner *scanner, double number, const char *noun,
                              int32_t count, int32_t *index)
{
    if (!counts_up_to(number, count))
        return DAMAGED(scanner, scanner->token, "found %s %s, but %ss go from 1 to %d", noun,
                       mlo_scan_describe(scanner, scanner->token).text, noun, (int)count);
    *index = (int32_t)number - 1;
    return MEGALO_OK;
}

/* Reads the next item of the list that belongs to a set. The index is -1 at the list's end. */
static megalo_error read_item(struct scanner *scanner, int32_t set, const char *noun, int32_t count,
                              int32_t *index)
{
    double number = 0;
    *index = -1;
    if (!mlo_scan_number(scanner, &number))
        return DAMAGED(scanner, scanner->at,
                       "expected a %s or the -1 that ends set %d, but found %s", noun, (int)set + 1,
                       mlo_scan_describe(scanner, scanner->at).text);
    return number == TSPLIB_MARK ? MEGALO_OK
                                 : mlo_tsplib_index(scanner, number, noun, count, index);
}

/* The members end with a mark, or in the format of GLNS with the line. */
static megalo_error read_members(struct tsplib *file, int32_t set, bool by_line)
{
    struct scanner *scanner = &file->scanner;
    for (int32_t members = 0;; members++) {
        int32_t node = -1;
        megalo_error error = by_line && mlo_scan_line_ends(scanner)
                                 ? MEGALO_OK
                                 : read_item(scanner, set, "node", file->nodes, &node);
        if (error)
            return error;
        if (node < 0)
            return members ? MEGALO_OK
                           : DAMAGED(scanner, scanner->token, "set %d is empty", (int)set + 1);
        if (file->set_of[node] >= 0)
            return DAMAGED(scanner, scanner->token,
                           "node %d cannot join set %d, as it is already in set %d", (int)node + 1,
                           (int)set + 1, (int)file->set_of[node] + 1);
        file->set_of[node] = set;
    }
}

static megalo_error check_partition(const struct tsplib *file, const bool *seen)
{
    const struct scanner *scanner = &file->scanner;
    for (int32_t set = 0; set < file->sets; set++)
        if (!seen[set])
            return DAMAGED(scanner, scanner->at, "found %s, but set %d of %d is still missing",
                           mlo_scan_describe(scanner, scanner->at).text, (int)set + 1,
                           (int)file->sets);
    for (int32_t node = 0; node < file->nodes; node++)
        if (file->set_of[node] < 0)
            return DAMAGED(scanner, file->sections[SECTION_SETS], "node %d is in none of the sets",
                           (int)node + 1);
    return MEGALO_OK;
}

static megalo_error read_sets(struct tsplib *file, bool by_line)
{
    struct scanner *scanner = &file->scanner;
    int32_t most = file->sets ? file->sets : file->nodes;
    file->set_of = mlo_take_raw(&file->arena, (size_t)file->nodes, sizeof *file->set_of);
    bool *seen = mlo_take(&file->arena, (size_t)most, sizeof *seen);
    if (!file->set_of || !seen)
        return FAIL_MEMORY(scanner->failure);
    for (int32_t node = 0; node < file->nodes; node++)
        file->set_of[node] = -1;
    double number = 0;
    for (int32_t read = 0; !by_line || read < most; read++) {
        if (!mlo_scan_number(scanner, &number) || number == TSPLIB_MARK)
            break;
        int32_t set = 0;
        megalo_error error = mlo_tsplib_index(scanner, number, "set", most, &set);
        if (!error && seen[set])
            error = DAMAGED(scanner, scanner->token, "set %d is given twice", (int)set + 1);
        if (!error)
            error = read_members(file, set, by_line);
        if (error)
            return error;
        seen[set] = true;
        file->sets = MAX(file->sets, set + 1);
    }
    return check_partition(file, seen);
}

megalo_error mlo_tsplib_sets(struct tsplib *file)
{
    return read_sets(file, false);
}

megalo_error mlo_tsplib_set_lines(struct tsplib *file)
{
    return read_sets(file, true);
}

megalo_error mlo_tsplib_add_pair(struct tsplib *file, struct tsplib_pair pair)
{
    if (file->pair_count == file->pair_capacity &&
        !mlo_grow(file->arena.memory, &file->pairs, &file->pair_capacity, file->pair_count + 1,
                  sizeof pair))
        return FAIL_MEMORY(file->scanner.failure);
    file->pairs[file->pair_count++] = pair;
    return MEGALO_OK;
}

static megalo_error check_sets_known(const struct tsplib *file)
{
    if (file->sets)
        return MEGALO_OK;
    return DAMAGED(&file->scanner, file->scanner.token,
                   "the sets, or their number, must come before this section");
}

static megalo_error read_successors(struct tsplib *file, int32_t before)
{
    struct scanner *scanner = &file->scanner;
    for (;;) {
        int32_t after = -1;
        megalo_error error = read_item(scanner, before, "set", file->sets, &after);
        if (error || after < 0)
            return error;
        if (after == before)
            return FAIL_AT(scanner, scanner->token, MEGALO_ERROR_CYCLE,
                           "set %d cannot come before itself", (int)before + 1);
        error = mlo_tsplib_add_pair(file, (struct tsplib_pair){before, after, scanner->token});
        if (error)
            return error;
    }
}

megalo_error mlo_tsplib_ordering(struct tsplib *file)
{
    megalo_error error = MEGALO_OK;
    double number = 0;
    while (!error && mlo_scan_number(&file->scanner, &number) && number != TSPLIB_MARK) {
        int32_t before = 0;
        error = check_sets_known(file);
        if (!error)
            error = mlo_tsplib_index(&file->scanner, number, "set", file->sets, &before);
        if (!error)
            error = read_successors(file, before);
    }
    return error;
}

/* Reads a section that names the one node or set to start from. */
static megalo_error read_start(struct tsplib *file, const char *what, const char *noun,
                               int32_t count)
{
    struct scanner *scanner = &file->scanner;
    double number = 0;
    if (!mlo_scan_number(scanner, &number))
        return DAMAGED(scanner, scanner->at, "expected the %s, but found %s", what,
                       mlo_scan_describe(scanner, scanner->at).text);
    megalo_error error = mlo_tsplib_index(scanner, number, noun, count, &file->start_set);
    if (!error && mlo_scan_number(scanner, &number) && number != TSPLIB_MARK)
        return DAMAGED(scanner, scanner->token, "there can be only one %s", what);
    return error;
}

megalo_error mlo_tsplib_start(struct tsplib *file)
{
    megalo_error error = check_sets_known(file);
    return error ? error : read_start(file, "start group", "set", file->sets);
}

megalo_error mlo_tsplib_depot(struct tsplib *file)
{
    return read_start(file, "depot", "node", file->nodes);
}
