/* Shapes that are told apart by their colour or line type, yet all cut. They are counted as they
 * were drawn, since a bend line may since have become a piece of an outline. */
#include "sheet/clean/doubts.h"

#include "base/text.h"
#include "sheet/colours.h"
#include "sheet/tally.h"

#include <string.h>

enum { MANY_COLOURS = -2 };

struct styles {
    struct cleaning *cleaning;
    const megalo_sheet *sheet;
    const struct layout *layout;
    bool *cut; /* By shape. */
    struct tally *tallies[TRAIT_COUNT];
};

static bool lies_on_stock(struct styles *styles, const struct box_tree *stock, const int *contours,
                          const struct path *path)
{
    const struct segment *segments = path_segments(&styles->sheet->input, path);
    const struct point probes[] = {mlo_segment_at(segments, 0.5),
                                   mlo_segment_at(segments + path->count / 2, 0.25),
                                   mlo_segment_at(segments + path->count - 1, 0.75)};
    double reach = 3 * styles->cleaning->tolerance;
    struct box_search search = mlo_box_search(stock, box_grow(box_at(probes[0]), reach));
    for (int i; (i = mlo_box_next(&search)) >= 0 && spend(styles->cleaning, WORK_MEASURE);) {
        size_t near = 0;
        while (near < COUNT_OF(probes) &&
               mlo_contour_near(styles->layout, contours[i], probes[near], reach))
            near++;
        if (near == COUNT_OF(probes))
            return true;
    }
    return false;
}

static bool find_cut_shapes(struct styles *styles)
{
    const struct layout *layout = styles->layout;
    const struct paths *input = &styles->sheet->input;
    struct arena *scratch = &styles->cleaning->scratch;
    struct box *boxes = mlo_take_raw(scratch, (size_t)layout->contour_count, sizeof *boxes);
    int *contours = mlo_take_raw(scratch, (size_t)layout->contour_count, sizeof *contours);
    if (scratch->failed)
        return false;
    int count = 0;
    for (int i = 0; i < layout->contour_count; i++) {
        if (layout->contours[i].role == MEGALO_ROLE_STOCK) {
            boxes[count] = layout->contours[i].box;
            contours[count++] = i;
        }
    }
    struct box_tree stock;
    if (!mlo_box_tree_build(&stock, scratch, boxes, count))
        return false;
    for (size_t i = 0; i < input->count; i++) {
        struct ruling ruling = styles->sheet->selection.rulings[i];
        styles->cut[i] = !is_left_out(ruling) && ruling.fate != FATE_MARK &&
                         input->items[i].colour != NO_NAME &&
                         !lies_on_stock(styles, &stock, contours, &input->items[i]);
    }
    return true;
}

/* What a setting made of a ring or a loose line is no longer in doubt. */
static void forget_settled(struct styles *styles)
{
    const struct layout *layout = styles->layout;
    for (int pass = 0; pass < 2; pass++) {
        for (int i = 0; i < layout->contour_count; i++) {
            megalo_role role = layout->contours[i].role;
            int shape = layout->contours[i].shape;
            bool gone = role == MEGALO_ROLE_NONE || role == MEGALO_ROLE_MARK;
            /* One shape may begin several contours, so those that are cut have the last word. */
            if (role != MEGALO_ROLE_STOCK && gone == (pass == 0))
                styles->cut[shape] = !gone && styles->sheet->input.items[shape].colour != NO_NAME;
        }
    }
}

static const struct name_use *use_of(const struct styles *styles, enum trait trait, int name)
{
    return &styles->sheet->selection.uses[trait][name];
}

/* The colour of the largest outline, which is surely meant to be cut; or NO_NAME. */
static int main_colour(const struct styles *styles)
{
    const struct contour *largest = NULL;
    for (int i = 0; i < styles->layout->contour_count; i++) {
        const struct contour *contour = &styles->layout->contours[i];
        if (styles->cut[contour->shape] &&
            (!largest || contour->area > largest->area ||
             (contour->area == largest->area && contour->length > largest->length)))
            largest = contour;
    }
    return largest ? styles->sheet->input.items[largest->shape].colour : NO_NAME;
}

/* A layer in one colour of its own raises no doubt if the user or its name says to cut it. */
static bool find_trusted_layers(const struct styles *styles, bool *trusted)
{
    const struct paths *input = &styles->sheet->input;
    size_t count = styles->sheet->layers.count;
    int *colours = mlo_take_raw(&styles->cleaning->scratch, count, sizeof *colours);
    if (!colours)
        return false;
    for (size_t i = 0; i < count; i++)
        colours[i] = NO_NAME;
    for (size_t i = 0; i < input->count; i++) {
        const struct path *path = &input->items[i];
        if (styles->cut[i] && colours[path->layer] != path->colour)
            colours[path->layer] = colours[path->layer] == NO_NAME ? path->colour : MANY_COLOURS;
    }
    for (size_t i = 0; i < count; i++) {
        const struct name_use *use = use_of(styles, TRAIT_LAYER, (int)i);
        trusted[i] = colours[i] != MANY_COLOURS && (use->only || mlo_names_cuts(use->name));
    }
    return true;
}

static void count_doubtful(struct styles *styles, const bool *trusted, int colour)
{
    const struct paths *input = &styles->sheet->input;
    for (size_t i = 0; i < input->count; i++) {
        const struct path *path = &input->items[i];
        struct point at = path_segments(input, path)->start;
        if (!styles->cut[i])
            continue;
        if (path->dashed && !use_of(styles, TRAIT_LINETYPE, path->linetype)->only)
            tally_add(&styles->tallies[TRAIT_LINETYPE][path->linetype], at);
        if (colour != NO_NAME && path->colour != colour && !trusted[path->layer] &&
            !use_of(styles, TRAIT_COLOUR, path->colour)->only)
            tally_add(&styles->tallies[TRAIT_COLOUR][path->colour], at);
    }
}

static void say_name(struct failure *text, enum trait trait, const char *name)
{
    const char *word = trait == TRAIT_COLOUR ? mlo_colour_word(name) : NULL;
    mlo_say_more(text, "%s%s", *text->text ? ", " : "", mlo_excerpt(name, strlen(name)).text);
    if (word)
        mlo_say_more(text, " (%s)", word);
}

/* Names that one warning has room for. */
struct listing {
    struct flag_value value;
    struct failure names;
    struct tally shapes;
};

static void warn(const struct styles *styles, enum trait trait, const struct listing *listing,
                 int colour)
{
    struct warnings *warnings = styles->cleaning->warnings;
    int count = listing->shapes.count;
    if (trait == TRAIT_LINETYPE) {
        mlo_warn(warnings, "linetype", listing->shapes.first,
                 "%d dashed piece%s of line type %s will be cut right through, the first at @; if "
                 "that is not meant, give --skip-linetypes %s or --mark-linetypes %s",
                 count, plural(count), listing->names.text, listing->value.text,
                 listing->value.text);
        /* Programs written for 1.0 look for dashed lines under this kind. */
        mlo_warn(warnings, "assumed", listing->shapes.first,
                 "read %d dashed piece%s as lines to cut, the first at @", count, plural(count));
        return;
    }
    struct failure outline = {""};
    say_name(&outline, trait, use_of(styles, trait, colour)->name);
    mlo_warn(warnings, "colour", listing->shapes.first,
             "%d piece%s in colour %s will be cut right through like the outline in %s, the first "
             "at @; if that is not meant, give --mark-colours %s or --skip-colours %s",
             count, plural(count), listing->names.text, outline.text, listing->value.text,
             listing->value.text);
}

static void report(const struct styles *styles, enum trait trait, int colour)
{
    /* With the two flags, this many bytes of names fit in a warning. */
    enum { ROOM = 40 };
    struct listing listing = {.shapes.count = 0};
    for (size_t i = 0; i < trait_names(styles->sheet, trait)->count; i++) {
        struct tally tally = styles->tallies[trait][i];
        const char *name = use_of(styles, trait, (int)i)->name;
        if (tally.count == 0)
            continue;
        /* One colour may be for holes and another for engraving, so each has its own flag. */
        if (listing.shapes.count > 0 &&
            (trait == TRAIT_COLOUR || strlen(listing.value.text) + strlen(name) > ROOM)) {
            warn(styles, trait, &listing, colour);
            listing = (struct listing){.shapes.count = 0};
        }
        mlo_flag_value_add(&listing.value, trait, name);
        say_name(&listing.names, trait, name);
        listing.shapes.first = listing.shapes.count > 0 ? listing.shapes.first : tally.first;
        listing.shapes.count += tally.count;
    }
    if (listing.shapes.count > 0)
        warn(styles, trait, &listing, colour);
}

bool mlo_doubt_styles(struct cleaning *cleaning, const struct layout *layout)
{
    const megalo_sheet *sheet = cleaning->sheet;
    if (sheet->colours.count == 0)
        return true;
    struct styles styles = {.cleaning = cleaning, .sheet = sheet, .layout = layout};
    styles.cut = mlo_take(&cleaning->scratch, sheet->input.count, sizeof *styles.cut);
    bool *trusted = mlo_take(&cleaning->scratch, sheet->layers.count, sizeof *trusted);
    for (enum trait trait = TRAIT_COLOUR; trait < TRAIT_COUNT; trait++)
        styles.tallies[trait] =
            mlo_take(&cleaning->scratch, trait_names(sheet, trait)->count, sizeof(struct tally));
    if (cleaning->scratch.failed || !find_cut_shapes(&styles))
        return false;
    forget_settled(&styles);
    if (!find_trusted_layers(&styles, trusted))
        return false;
    int colour = main_colour(&styles);
    count_doubtful(&styles, trusted, colour);
    report(&styles, TRAIT_LINETYPE, colour);
    report(&styles, TRAIT_COLOUR, colour);
    return true;
}
