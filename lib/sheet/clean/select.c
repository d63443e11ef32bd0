/* Hands the shapes that are selected to the cleaning, and reports the others. */
#include "sheet/clean/clean.h"

#include "base/text.h"
#include "sheet/clean/layer_words.h"
#include "sheet/tally.h"

#include <string.h>

/* The shapes of one layer, colour or line type. */
struct tallies {
    struct tally unwanted, hidden, guides, marked_by_insert;
};

static void report_omission(struct cleaning *cleaning, const struct name_use *use,
                            struct tally tally, const char *reason)
{
    if (tally.count > 0)
        mlo_warn(cleaning->warnings, "skipped", tally.first,
                 "left out %d piece%s %s %s \"%s\", %s; the first is at @", tally.count,
                 plural(tally.count), use->trait == TRAIT_LAYER ? "on" : "of",
                 mlo_trait_noun(use->trait), mlo_excerpt(use->name, strlen(use->name)).text,
                 reason);
}

/* Bend lines, centre lines and engraving are often saved beside the outlines. Only the user can
 * tell them from slits, so they are cut, but not without a word. */
static void report_guides(struct cleaning *cleaning, const struct name_use *use, struct tally tally)
{
    if (tally.count == 0)
        return;
    struct flag_value value = {.count = 0};
    mlo_flag_value_add(&value, TRAIT_LAYER, use->name);
    mlo_warn(cleaning->warnings, "assumed", tally.first,
             "read %d piece%s on layer \"%s\" as lines to cut right through, the first at @; "
             "if that is not meant, give --skip-layers %s or --mark-layers %s",
             tally.count, plural(tally.count), mlo_excerpt(use->name, strlen(use->name)).text,
             value.text, value.text);
}

/* A block that is inserted on a layer of marks may hold holes on a layer of their own. */
static void report_marked_by_insert(struct cleaning *cleaning, const struct name_use *use,
                                    struct tally tally)
{
    if (tally.count == 0)
        return;
    struct flag_value value = {.count = 0};
    mlo_flag_value_add(&value, TRAIT_LAYER, use->name);
    mlo_warn(
        cleaning->warnings, "assumed", tally.first,
        "read %d piece%s on layer \"%s\" as marks, like the layer that their block is inserted on; "
        "the first is at @. To cut them, name %s in --layers",
        tally.count, plural(tally.count), mlo_excerpt(use->name, strlen(use->name)).text,
        value.text);
}

static bool matches_a_name(const struct cleaning *cleaning, enum trait trait, struct pattern entry)
{
    const struct names *names = trait_names(cleaning->sheet, trait);
    struct excerpt colour = mlo_excerpt(entry.text, entry.size);
    for (size_t i = 0; i < names->count; i++)
        if (cleaning->sheet->selection.uses[trait][i].shapes > 0 &&
            (trait == TRAIT_COLOUR ? mlo_trait_listed(trait, colour.text, names->items[i])
                                   : mlo_pattern_matches(entry, names->items[i])))
            return true;
    return false;
}

/* A name that matches nothing is most likely misspelt. */
static void report_unmatched(struct cleaning *cleaning, enum trait trait, const char *prefix,
                             const char *list)
{
    if (!list || (trait != TRAIT_COLOUR &&
                  matches_a_name(cleaning, trait, (struct pattern){list, strlen(list)})))
        return;
    for (struct pattern entry; mlo_next_pattern(&list, &entry);)
        if (!matches_a_name(cleaning, trait, entry))
            mlo_warn(cleaning->warnings, "assumed", NOWHERE, "no %s matches %s%ss \"%s\"",
                     mlo_trait_noun(trait), prefix, mlo_trait_word(trait),
                     mlo_excerpt(entry.text, entry.size).text);
}

static void report(struct cleaning *cleaning, enum trait trait, const struct tallies *tallies)
{
    for (size_t i = 0; i < trait_names(cleaning->sheet, trait)->count; i++) {
        const struct name_use *use = &cleaning->sheet->selection.uses[trait][i];
        report_omission(cleaning, use, tallies[i].unwanted, "as asked");
        report_omission(cleaning, use, tallies[i].hidden, "which is off, frozen or not plotted");
        report_marked_by_insert(cleaning, use, tallies[i].marked_by_insert);
        if (trait == TRAIT_LAYER && !use->only && mlo_names_guides(use->name))
            report_guides(cleaning, use, tallies[i].guides);
    }
    const struct trait_lists *lists = &cleaning->settings->lists[trait];
    report_unmatched(cleaning, trait, "", lists->only);
    report_unmatched(cleaning, trait, "skip_", lists->skip);
    report_unmatched(cleaning, trait, "mark_", lists->mark);
}

bool mlo_select_paths(struct cleaning *cleaning, const struct paths *input, struct paths *closed,
                      struct paths *loose)
{
    const megalo_sheet *sheet = cleaning->sheet;
    struct tallies *tallies[TRAIT_COUNT];
    for (enum trait trait = 0; trait < TRAIT_COUNT; trait++)
        tallies[trait] =
            mlo_take(&cleaning->scratch, trait_names(sheet, trait)->count, sizeof **tallies);
    if (cleaning->scratch.failed)
        return false;
    for (size_t i = 0; i < input->count; i++) {
        struct path path = input->items[i];
        const struct segment *segments = path_segments(input, &path);
        struct ruling ruling = sheet->selection.rulings[i];
        if (is_left_out(ruling)) {
            struct tallies *cause = &tallies[ruling.trait][ruling.name];
            tally_add(ruling.fate == FATE_HIDDEN ? &cause->hidden : &cause->unwanted,
                      segments->start);
            continue;
        }
        if (ruling.fate == FATE_CUT)
            tally_add(&tallies[TRAIT_LAYER][path.layer].guides, segments->start);
        if (ruling.by_insert)
            tally_add(&tallies[TRAIT_LAYER][path.layer].marked_by_insert, segments->start);
        path.order = (int)i;
        path.purpose = ruling.fate == FATE_CUT    ? PURPOSE_CUT
                       : ruling.fate == FATE_MARK ? PURPOSE_MARK
                                                  : PURPOSE_STOCK;
        path.group =
            path.layer == NO_LAYER ? NO_LAYER : 2 * path.layer + (ruling.fate == FATE_MARK);
        path.closed =
            path.closed && !is_flat(mlo_path_area(segments, path.count),
                                    mlo_path_length(segments, path.count), cleaning->tolerance);
        mlo_paths_copy(path.closed ? closed : loose, input, &path);
    }
    for (enum trait trait = 0; trait < TRAIT_COUNT; trait++)
        report(cleaning, trait, tallies[trait]);
    return !closed->failed && !loose->failed;
}
