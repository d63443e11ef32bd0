/* Which layers are used, and for what. */
#include "sheet/clean/clean.h"

#include "base/text.h"

#include <string.h>

struct omission {
    int count;
    struct point first;
};

struct layer_use {
    enum purpose purpose;
    bool wanted;
    bool asked_for; /* Named in a setting, which overrides the drawing's hiding it. */
    struct omission unwanted, hidden;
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
    return use;
}

static void omit(struct omission *omission, struct point at)
{
    if (omission->count++ == 0)
        omission->first = at;
}

static void report_omission(struct cleaning *cleaning, struct omission omission, const char *layer,
                            const char *reason)
{
    if (omission.count > 0)
        mlo_warn(cleaning->warnings, "skipped", omission.first,
                 "left out %d piece%s on layer \"%s\", %s; the first is at @", omission.count,
                 omission.count == 1 ? "" : "s", mlo_excerpt(layer, strlen(layer)).text, reason);
}

/* A list that matches nothing is most likely misspelt. */
static void report_unmatched(struct cleaning *cleaning, const char *setting, const char *list)
{
    for (size_t i = 0; list && i < cleaning->layers->count; i++)
        if (mlo_layer_listed(list, cleaning->layers->items[i]))
            return;
    if (list)
        mlo_warn(cleaning->warnings, "assumed", NOWHERE, "no layer matches %s \"%s\"", setting,
                 mlo_excerpt(list, strlen(list)).text);
}

static bool is_used(struct layer_use *uses, const struct path *path, struct point at)
{
    if (path->layer == NO_LAYER)
        return true;
    struct layer_use *use = &uses[path->layer];
    if (!use->wanted)
        omit(&use->unwanted, at);
    else if (path->hidden_by != NO_LAYER && !use->asked_for)
        omit(&uses[path->hidden_by].hidden, at);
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
        path.closed =
            path.closed && !is_flat(mlo_path_area(segments, path.count),
                                    mlo_path_length(segments, path.count), cleaning->tolerance);
        mlo_paths_copy(path.closed ? closed : loose, input, &path);
    }
    for (size_t i = 0; i < layers->count; i++) {
        report_omission(cleaning, uses[i].unwanted, layers->items[i], "as asked");
        report_omission(cleaning, uses[i].hidden, layers->items[i],
                        "which is off, frozen or not plotted");
    }
    report_unmatched(cleaning, "layers", cleaning->settings->layers);
    report_unmatched(cleaning, "skip_layers", cleaning->settings->skip_layers);
    report_unmatched(cleaning, "mark_layers", cleaning->settings->mark_layers);
    return !closed->failed && !loose->failed;
}
