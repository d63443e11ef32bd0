#include "sheet/selection.h"

#include "sheet/clean/layer_words.h"
#include "sheet/colours.h"

#include <string.h>

const char *mlo_trait_noun(enum trait trait)
{
    return trait == TRAIT_LINETYPE ? "line type" : mlo_trait_word(trait);
}

const char *mlo_trait_word(enum trait trait)
{
    return trait == TRAIT_LAYER ? "layer" : trait == TRAIT_COLOUR ? "colour" : "linetype";
}

bool mlo_trait_listed(enum trait trait, const char *list, const char *name)
{
    return trait == TRAIT_COLOUR ? mlo_colour_listed(list, name) : mlo_layer_listed(list, name);
}

static struct name_use use_of(const struct sheet_settings *settings, enum trait trait,
                              const char *name)
{
    const struct trait_lists *lists = &settings->lists[trait];
    return (struct name_use){.trait = trait,
                             .name = name,
                             .only = mlo_trait_listed(trait, lists->only, name),
                             .skip = mlo_trait_listed(trait, lists->skip, name),
                             .mark = mlo_trait_listed(trait, lists->mark, name),
                             .stock = trait == TRAIT_LAYER && mlo_is_stock_layer(settings, name)};
}

/* What the lists say of a shape by one trait. */
struct say {
    bool only, mark;
    bool insert_marks;
    int skipped_as; /* The name that is skipped, or NO_NAME. */
};

/* To skip or mark the layer of an insert does so to all that is in it. To ask for that layer takes
 * in the others only if nothing is on it, as a block often has notes beside what it puts there. */
static void add_enclosures(const megalo_sheet *sheet, const struct name_use *layers,
                           const struct path *path, struct say *say)
{
    for (int at = path->enclosure; at != NO_ENCLOSURE; at = sheet->enclosures[at].outer) {
        int layer = sheet->enclosures[at].layer;
        say->only |= layers[layer].only && layers[layer].own_shapes == 0;
        bool marks = layers[layer].mark && !layers[path->layer].only;
        if (sheet->enclosures[at].is_insert)
            say->insert_marks |= marks;
        else
            say->mark |= marks;
        if (layers[layer].skip && say->skipped_as == NO_NAME)
            say->skipped_as = layer;
    }
}

static struct say say_of(const megalo_sheet *sheet, const struct selection *selection,
                         const struct path *path, enum trait trait)
{
    int name = trait_of(path, trait);
    if (name == NO_NAME)
        return (struct say){.only = true, .skipped_as = NO_NAME};
    const struct name_use *use = &selection->uses[trait][name];
    struct say say = {
        .only = use->only, .mark = use->mark, .skipped_as = use->skip ? name : NO_NAME};
    if (trait == TRAIT_LAYER)
        add_enclosures(sheet, selection->uses[trait], path, &say);
    return say;
}

static struct ruling judge(const megalo_sheet *sheet, const struct selection *selection,
                           const struct path *path)
{
    bool stock = path->layer == NO_LAYER || selection->uses[TRAIT_LAYER][path->layer].stock;
    if (path->layer == NO_LAYER || (stock && sheet->settings.stock))
        return (struct ruling){.fate = FATE_STOCK};
    bool mark = path->purpose == PURPOSE_MARK;
    bool insert_marks = false, layer_named = false;
    for (enum trait trait = 0; trait < TRAIT_COUNT; trait++) {
        struct say say = say_of(sheet, selection, path, trait);
        if (say.skipped_as != NO_NAME)
            return (struct ruling){FATE_UNWANTED, trait, .name = say.skipped_as};
        if (sheet->settings.lists[trait].only && !say.only && !say.mark && !say.insert_marks)
            return (struct ruling){FATE_UNWANTED, trait, .name = trait_of(path, trait)};
        mark |= say.mark;
        insert_marks |= say.insert_marks;
    }
    /* Naming a layer shows it, but not the hidden layers within it. */
    const struct name_use *layers = selection->uses[TRAIT_LAYER];
    for (int i = 0; i < 2 && path->hidden_by != NO_LAYER; i++) {
        const struct name_use *use = &layers[i ? path->hidden_by : path->layer];
        layer_named |= use->mark || (use->only && (i == 0 || use->own_shapes == 0));
    }
    if (path->hidden_by != NO_LAYER && !layer_named)
        return (struct ruling){FATE_HIDDEN, TRAIT_LAYER, .name = path->hidden_by};
    if (insert_marks && !mark)
        return (struct ruling){.fate = FATE_MARK, .by_insert = true};
    return (struct ruling){.fate = mark ? FATE_MARK : stock ? FATE_STOCK : FATE_CUT};
}

static void count_shape(struct name_use *use, struct ruling ruling, double length)
{
    use->shapes++;
    use->marked += ruling.fate == FATE_MARK;
    use->left_out += is_left_out(ruling);
    use->length += length;
}

/* `counted` has, for each layer, one more than the last shape that was counted on it. */
static void count_on_layers(const megalo_sheet *sheet, struct selection *selection, int shape,
                            double length, int *counted)
{
    const struct path *path = &sheet->input.items[shape];
    for (struct enclosure at = {.layer = path->layer, .outer = path->enclosure};;
         at = sheet->enclosures[at.outer]) {
        if (counted[at.layer] != shape + 1)
            count_shape(&selection->uses[TRAIT_LAYER][at.layer], selection->rulings[shape], length);
        counted[at.layer] = shape + 1;
        if (at.outer == NO_ENCLOSURE)
            return;
    }
}

static void judge_all(const megalo_sheet *sheet, struct selection *selection, int *counted)
{
    const struct paths *input = &sheet->input;
    for (size_t i = 0; i < input->count; i++)
        if (input->items[i].layer != NO_LAYER)
            selection->uses[TRAIT_LAYER][input->items[i].layer].own_shapes++;
    for (size_t i = 0; i < input->count; i++) {
        const struct path *path = &input->items[i];
        selection->rulings[i] = judge(sheet, selection, path);
        if (path->layer == NO_LAYER)
            continue;
        double length = mlo_path_length(path_segments(input, path), path->count);
        count_on_layers(sheet, selection, (int)i, length, counted);
        for (enum trait trait = TRAIT_COLOUR; trait < TRAIT_COUNT; trait++)
            if (trait_of(path, trait) != NO_NAME)
                count_shape(&selection->uses[trait][trait_of(path, trait)], selection->rulings[i],
                            length);
    }
}

bool mlo_select(megalo_sheet *sheet, struct selection *selection)
{
    *selection = (struct selection){.arena = arena_on(&sheet->memory)};
    struct arena *arena = &selection->arena;
    size_t count = sheet->layers.count + sheet->colours.count + sheet->linetypes.count;
    struct name_use *uses = mlo_take_raw(arena, count, sizeof *uses);
    int *counted = mlo_take(arena, sheet->layers.count, sizeof *counted);
    selection->rulings = mlo_take_raw(arena, sheet->input.count, sizeof *selection->rulings);
    selection->legend = mlo_take_raw(arena, count, sizeof(struct name_use *));
    if (arena->failed)
        return false;
    struct name_use *next = uses;
    for (enum trait trait = 0; trait < TRAIT_COUNT; trait++) {
        const struct names *names = trait_names(sheet, trait);
        selection->uses[trait] = next;
        for (size_t i = 0; i < names->count; i++)
            *next++ = use_of(&sheet->settings, trait, names->items[i]);
    }
    judge_all(sheet, selection, counted);
    for (size_t i = 0; i < count; i++)
        if (uses[i].shapes > 0)
            selection->legend[selection->legend_count++] = &uses[i];
    return true;
}
