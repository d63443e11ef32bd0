/* Which layers are used, and for what. */
#include "sheet/clean/clean.h"

#include "base/text.h"

#include <string.h>

struct pieces {
    int count;
    struct point first;
};

struct layer_use {
    enum purpose purpose;
    bool wanted;
    bool asked_for; /* Named in a setting, which overrides the drawing's hiding it. */
    bool guides;    /* By its name. */
    struct pieces unwanted, hidden, doubtful;
};

static struct layer_use use_of(const struct sheet_settings *settings, const char *name)
{
    bool stock = mlo_is_stock_layer(settings, name);
    bool named_stock = stock && settings->stock;
    bool mark = !named_stock && mlo_layer_listed(settings->mark_layers, name);
    struct layer_use use = {.purpose = mark ? PURPOSE_MARK : stock ? PURPOSE_STOCK : PURPOSE_CUT};
    use.asked_for = named_stock || mark || mlo_layer_listed(settings->layers, name);
    use.wanted = named_stock || ((use.asked_for || !settings->layers) &&
                                 !mlo_layer_listed(settings->skip_layers, name));
    use.guides = !use.asked_for && mlo_names_guides(name);
    return use;
}

static void add_piece(struct pieces *pieces, struct point at)
{
    if (pieces->count++ == 0)
        pieces->first = at;
}

static void report_omission(struct cleaning *cleaning, struct pieces pieces, const char *layer,
                            const char *reason)
{
    if (pieces.count > 0)
        mlo_warn(cleaning->warnings, "skipped", pieces.first,
                 "left out %d piece%s on layer \"%s\", %s; the first is at @", pieces.count,
                 pieces.count == 1 ? "" : "s", mlo_excerpt(layer, strlen(layer)).text, reason);
}

/* Bend lines, centre lines and engraving are often saved beside the outlines. Only the user can
 * tell them from slits, so they are cut, but not without a word. */
static void report_doubtful(struct cleaning *cleaning, const struct layer_use *use,
                            const char *layer)
{
    const char *advice =
        use->guides ? "skip or mark the layer" : "move dashed lines to a layer to skip or mark";
    if (use->doubtful.count > 0)
        mlo_warn(cleaning->warnings, "assumed", use->doubtful.first,
                 "read %d %spiece%s on layer \"%s\" as lines to cut right through, the first at @; "
                 "if that is not meant, %s",
                 use->doubtful.count, use->guides ? "" : "dashed ",
                 use->doubtful.count == 1 ? "" : "s", mlo_excerpt(layer, strlen(layer)).text,
                 advice);
}

static bool matches_a_layer(const struct names *layers, struct pattern pattern)
{
    for (size_t i = 0; i < layers->count; i++)
        if (mlo_pattern_matches(pattern, layers->items[i]))
            return true;
    return false;
}

/* A name that matches nothing is most likely misspelt. */
static void report_unmatched(struct cleaning *cleaning, const char *setting, const char *list)
{
    if (!list || matches_a_layer(cleaning->layers, (struct pattern){list, strlen(list)}))
        return;
    for (struct pattern pattern; mlo_next_pattern(&list, &pattern);)
        if (!matches_a_layer(cleaning->layers, pattern))
            mlo_warn(cleaning->warnings, "assumed", NOWHERE, "no layer matches %s \"%s\"", setting,
                     mlo_excerpt(pattern.text, pattern.size).text);
}

static bool is_used(struct layer_use *uses, const struct path *path, struct point at)
{
    if (path->layer == NO_LAYER)
        return true;
    struct layer_use *use = &uses[path->layer];
    if (!use->wanted)
        add_piece(&use->unwanted, at);
    else if (path->hidden_by != NO_LAYER && !use->asked_for)
        add_piece(&uses[path->hidden_by].hidden, at);
    else
        return true;
    return false;
}

bool mlo_select_paths(struct cleaning *cleaning, const struct paths *input, struct paths *closed,
                      struct paths *loose)
{
    const struct names *layers = cleaning->layers;
    struct layer_use *uses = mlo_take(&cleaning->scratch, layers->count, sizeof *uses);
    if (!uses)
        return false;
    for (size_t i = 0; i < layers->count; i++)
        uses[i] = use_of(cleaning->settings, layers->items[i]);
    for (size_t i = 0; i < input->count; i++) {
        struct path path = input->items[i];
        const struct segment *segments = path_segments(input, &path);
        if (!is_used(uses, &path, segments->start))
            continue;
        path.order = (int)i;
        path.purpose = path.layer == NO_LAYER ? PURPOSE_STOCK : uses[path.layer].purpose;
        if (path.purpose == PURPOSE_CUT && (path.dashed || uses[path.layer].guides))
            add_piece(&uses[path.layer].doubtful, segments->start);
        path.closed =
            path.closed && !is_flat(mlo_path_area(segments, path.count),
                                    mlo_path_length(segments, path.count), cleaning->tolerance);
        mlo_paths_copy(path.closed ? closed : loose, input, &path);
    }
    for (size_t i = 0; i < layers->count; i++) {
        report_omission(cleaning, uses[i].unwanted, layers->items[i], "as asked");
        report_omission(cleaning, uses[i].hidden, layers->items[i],
                        "which is off, frozen or not plotted");
        report_doubtful(cleaning, &uses[i], layers->items[i]);
    }
    report_unmatched(cleaning, "layers", cleaning->settings->layers);
    report_unmatched(cleaning, "skip_layers", cleaning->settings->skip_layers);
    report_unmatched(cleaning, "mark_layers", cleaning->settings->mark_layers);
    return !closed->failed && !loose->failed;
}
