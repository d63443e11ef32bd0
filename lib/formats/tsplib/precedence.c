/* Precedence, which a file states by marks in its matrix, in a section, or both. */
#include "formats/tsplib/tsplib.h"

#include "base/bits.h"

#include <math.h>

struct collector {
    struct tsplib *file;
    const struct content *content;
    uint64_t *known; /* For each set, those already known to come before it. */
    size_t words;
};

/* Without a first node, "before" has no meaning on a closed tour. */
static bool has_first(const struct tsplib *file)
{
    return file->type->is_path || file->type->has_start || file->sections[SECTION_START];
}

static bool is_end(const struct content *content, int32_t set)
{
    return set == content->end_node;
}

static bool is_possible(const struct tsplib *file, const struct content *content,
                        struct tsplib_pair pair)
{
    return has_first(file) && pair.after != content->start_set && !is_end(content, pair.before);
}

static megalo_error refuse_pair(const struct tsplib *file, const struct content *content,
                                struct tsplib_pair pair)
{
    const char *noun = tsplib_set_noun(content);
    const char *cause = !has_first(file) ? "precedence needs the TYPE SOP or a START_GROUP_SECTION"
                        : is_end(content, pair.before) ? "the last node ends the path"
                                                       : "nothing comes before the start";
    return DAMAGED(&file->scanner, pair.place, "this puts %s %d before %s %d, but %s", noun,
                   (int)pair.before + 1, noun, (int)pair.after + 1, cause);
}

/* Returns whether the pair is new. A set of many nodes states each of its pairs many times. */
static bool note_pair(const struct collector *collector, struct tsplib_pair pair)
{
    uint64_t *known = collector->known + (size_t)pair.after * collector->words;
    bool is_new = !bits_has(known, pair.before);
    bits_add(known, pair.before);
    return is_new;
}

static megalo_error collect_row(const struct collector *collector, int32_t row)
{
    struct tsplib *file = collector->file;
    const struct content *content = collector->content;
    double *weights = file->weights + (size_t)row * (size_t)file->nodes;
    for (int32_t column = 0; column < file->nodes; column++) {
        if (weights[column] >= 0)
            continue;
        struct tsplib_pair pair = {content->set_of[column], content->set_of[row], NULL};
        /* A tour must still return to its start, and the file names no price for that. */
        bool is_return = pair.before == content->start_set && !file->type->is_path;
        weights[column] = is_return ? 0 : INFINITY;
        if (pair.before == pair.after || !note_pair(collector, pair))
            continue;
        if (!is_possible(file, content, pair)) {
            pair.place = mlo_tsplib_weight_place(file, row, column);
            return refuse_pair(file, content, pair);
        }
        megalo_error error = mlo_tsplib_add_pair(file, pair);
        if (error)
            return error;
    }
    return MEGALO_OK;
}

static megalo_error collect_marks(struct tsplib *file, const struct content *content)
{
    struct collector collector = {file, content, NULL, (size_t)bits_words(content->sets)};
    collector.known =
        mlo_take(&file->arena, (size_t)content->sets, collector.words * sizeof(uint64_t));
    if (!collector.known)
        return FAIL_MEMORY(file->scanner.failure);
    for (size_t i = 0; i < file->pair_count; i++)
        note_pair(&collector, file->pairs[i]);
    megalo_error error = MEGALO_OK;
    for (int32_t row = 0; row < file->nodes && !error; row++)
        error = collect_row(&collector, row);
    return error;
}

static megalo_error hand_over(struct tsplib *file, const struct content *content)
{
    int32_t *before = mlo_take_raw(&file->arena, file->pair_count, sizeof *before);
    int32_t *after = mlo_take_raw(&file->arena, file->pair_count, sizeof *after);
    if (!before || !after)
        return FAIL_MEMORY(file->scanner.failure);
    int32_t count = 0;
    for (size_t i = 0; i < file->pair_count; i++) {
        struct tsplib_pair pair = file->pairs[i];
        if (pair.before == content->start_set || is_end(content, pair.after))
            continue;
        before[count] = tsplib_megalopolis(content, pair.before);
        after[count++] = tsplib_megalopolis(content, pair.after);
    }
    /* A cycle has no one line, so name the section that holds it. */
    bool is_listed = file->pair_count > 0 && file->pairs[0].place;
    return mlo_scan_blame(
        &file->scanner, file->sections[is_listed ? SECTION_ORDERING : SECTION_WEIGHTS],
        content->problem, megalo_problem_add_pairs(content->problem, before, after, count));
}

megalo_error mlo_tsplib_build_precedence(struct tsplib *file, struct content *content)
{
    for (size_t i = 0; i < file->pair_count; i++)
        if (!is_possible(file, content, file->pairs[i]))
            return refuse_pair(file, content, file->pairs[i]);
    megalo_error error = file->has_marks ? collect_marks(file, content) : MEGALO_OK;
    return error ? error : hand_over(file, content);
}
