/* Which outlines are the stock. A sheet of parts and a plate with holes can look just alike, so an
 * outline is taken for stock only on evidence: the names of layers, or parts with holes on it. */
#include "sheet/clean/clean.h"

#include "base/text.h"

#include <string.h>

/* What a closed contour holds directly, counting closed contours only. */
struct holdings {
    int count;
    int last;
    int round;         /* Those that are circles. */
    int holed;         /* Those that hold something themselves. */
    int holed_round;   /* Those that are both. */
    int lightly_holed; /* Those whose holes take up less than a third of them. */
    double area;
    struct box box;
};

struct survey {
    struct cleaning *cleaning;
    struct layout *layout;
    struct holdings *holdings;
    bool *chosen;
    int *root; /* For each contour, the outermost one around it, or itself. */
};

static bool is_letter(char letter)
{
    return (lower_ascii(letter) >= 'a' && lower_ascii(letter) <= 'z') || (letter & 0x80);
}

static bool has_word(const char *name, const char *const *words)
{
    while (name && *name) {
        size_t size = 0;
        while (is_letter(name[size]))
            size++;
        for (const char *const *word = words; *word; word++)
            if (mlo_name_is(name, size, *word))
                return true;
        name += MAX(size, 1);
    }
    return false;
}

static bool names_stock(const char *layer)
{
    /* The last three are the Russian for "sheet", in each case. */
    static const char *const stock[] = {"sheet",
                                        "sheets",
                                        "stock",
                                        "remnant",
                                        "tafel",
                                        "\xD0\xBB\xD0\xB8\xD1\x81\xD1\x82",
                                        "\xD0\x9B\xD0\xB8\xD1\x81\xD1\x82",
                                        "\xD0\x9B\xD0\x98\xD0\xA1\xD0\xA2",
                                        NULL};
    static const char *const parts[] = {"metal", "part", "parts", "cut", NULL};
    return has_word(layer, stock) && !has_word(layer, parts);
}

/* Nesting programs write such names as "Plate H200 W600"; "Plate" alone may well be a part. */
static bool names_sized_plate(const char *layer)
{
    static const char *const plate[] = {"plate", "material", "blank", NULL};
    int sizes = 0;
    for (const char *at = layer; *at;) {
        size_t digits = strspn(at, "0123456789");
        sizes += digits >= 2;
        at += MAX(digits, 1);
    }
    return sizes >= 2 && has_word(layer, plate);
}

bool mlo_is_stock_layer(const struct sheet_settings *settings, const char *layer)
{
    if (!settings->stock)
        return names_stock(layer) || names_sized_plate(layer);
    return strcmp(settings->stock, "none") != 0 && mlo_layer_listed(settings->stock, layer);
}

static struct point extent(const struct contour *contour)
{
    return point_sub(contour->box.high, contour->box.low);
}

static double box_area(struct box box)
{
    return (box.high.x - box.low.x) * (box.high.y - box.low.y);
}

static bool is_rectangle(const struct survey *survey, const struct contour *contour)
{
    struct point size = extent(contour);
    double tolerance = survey->layout->tolerance;
    return contour->closed && contour->role != MEGALO_ROLE_MARK &&
           box_area(contour->box) - contour->area <= tolerance * contour->length &&
           fabs(contour->length - 2 * (size.x + size.y)) <= 8 * tolerance;
}

static bool is_round(const struct contour *contour)
{
    return 4 * PI * contour->area > 0.99 * contour->length * contour->length;
}

static bool is_outline(const struct contour *contour)
{
    return contour->closed && contour->role != MEGALO_ROLE_MARK;
}

static void count_holdings(struct survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    int count = survey->layout->contour_count;
    for (int i = 0; i < count; i++) {
        if (!is_outline(&contours[i]) || contours[i].parent < 0)
            continue;
        struct holdings *held = &survey->holdings[contours[i].parent];
        held->box = held->count++ ? box_union(held->box, contours[i].box) : contours[i].box;
        held->last = i;
        held->round += is_round(&contours[i]);
        held->area += contours[i].area;
    }
    for (int i = 0; i < count; i++) {
        if (survey->holdings[i].count == 0 || !contours[i].closed || contours[i].parent < 0)
            continue;
        struct holdings *held = &survey->holdings[contours[i].parent];
        held->holed++;
        held->holed_round += is_round(&contours[i]);
        held->lightly_holed += 3 * survey->holdings[i].area < contours[i].area;
    }
}

static void find_roots(struct survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    int *root = survey->root;
    for (int i = 0; i < survey->layout->contour_count; i++)
        root[i] = contours[i].parent < 0 ? i : -1;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        int known = i;
        while (root[known] < 0)
            known = contours[known].parent;
        for (int up = i; up != known; up = contours[up].parent)
            root[up] = root[known];
    }
}

/* The rectangle just inside a sheet that marks how near the edge parts may lie; else -1. */
static int margin_of(const struct survey *survey, int sheet)
{
    const struct contour *outer = &survey->layout->contours[sheet];
    if (survey->holdings[sheet].count != 1)
        return -1;
    const struct contour *inner = &survey->layout->contours[survey->holdings[sheet].last];
    bool margin = inner->layer == outer->layer && is_rectangle(survey, outer) &&
                  is_rectangle(survey, inner) && inner->area >= 0.85 * outer->area;
    return margin ? survey->holdings[sheet].last : -1;
}

static const struct holdings *held_on(const struct survey *survey, int sheet)
{
    int margin = margin_of(survey, sheet);
    return &survey->holdings[margin >= 0 ? margin : sheet];
}

/* For a rectangle on a layer of its own: whether that layer, or the one of what it holds, says so.
 */
static bool layers_suggest_parts(const struct survey *survey, int sheet, int held)
{
    static const char *const stock[] = {"material", "blank", "bed", "border", NULL};
    static const char *const parts[] = {"part", "parts", "nest", "outer", "outside", NULL};
    static const char *const holes[] = {"hole", "holes", "inner", "inside", "interior", NULL};
    const char *layer = survey->layout->contours[held].layer;
    return !has_word(layer, holes) &&
           (has_word(layer, parts) || has_word(survey->layout->contours[sheet].layer, stock));
}

/* Whether what a rectangle holds is more like parts with holes than like holes with parts. */
static bool holds_parts(const struct survey *survey, int sheet, bool own_layer)
{
    const struct holdings *held = held_on(survey, sheet);
    if (own_layer && held->count > 0 && layers_suggest_parts(survey, sheet, held->last))
        return true;
    if (held->holed == 0)
        return false;
    /* Washers are packed together; counterbores are not. */
    if (held->holed_round == held->holed && held->round == held->count)
        return held->holed >= 2 && held->area >= 0.4 * box_area(held->box);
    if (own_layer)
        return true;
    return held->holed >= 2 || (held->lightly_holed == 1 && held->count - held->round >= 2);
}

static bool is_same_size(const struct contour *first, const struct contour *second)
{
    struct point a = extent(first);
    struct point b = extent(second);
    return fmin(point_distance(a, b), point_distance(a, (struct point){b.y, b.x})) <= 0.5;
}

static bool is_sheet_or_margin(const struct survey *survey, int contour)
{
    int parent = survey->layout->contours[contour].parent;
    return parent < 0 || (survey->root[parent] == parent && margin_of(survey, parent) == contour);
}

/* Whether no part or hole is on the layer of any outermost rectangle. */
static bool rectangles_have_own_layer(const struct survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    for (int i = 0; i < survey->layout->contour_count; i++)
        if (!is_sheet_or_margin(survey, i) && contours[i].layer == contours[survey->root[i]].layer)
            return false;
    return true;
}

/* The share of the other contours that lie on the chosen ones; 0 if there are none. */
static double share_on_chosen(const struct survey *survey)
{
    int on = 0;
    int all = 0;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        bool other = !survey->chosen[i] && survey->layout->contours[i].role != MEGALO_ROLE_NONE;
        all += other;
        on += other && survey->chosen[survey->root[i]];
    }
    return all > 0 ? (double)on / all : 0;
}

static void choose(struct survey *survey, int sheet, bool with_margin)
{
    survey->chosen[sheet] = true;
    if (with_margin && margin_of(survey, sheet) >= 0)
        survey->chosen[margin_of(survey, sheet)] = true;
}

static bool keep_choice_if(struct survey *survey, bool keep)
{
    if (!keep)
        memset(survey->chosen, 0, (size_t)survey->layout->contour_count * sizeof *survey->chosen);
    return keep;
}

static bool choose_by_shape(struct survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    bool own_layer = rectangles_have_own_layer(survey);
    int model = -1;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (survey->root[i] == i && is_rectangle(survey, &contours[i]) &&
            holds_parts(survey, i, own_layer)) {
            choose(survey, i, true);
            model = model < 0 || contours[i].area > contours[model].area ? i : model;
        }
    }
    /* Beside one sheet, others of its size are sheets too, whatever they hold. */
    for (int i = 0; model >= 0 && i < survey->layout->contour_count; i++)
        if (survey->root[i] == i && is_rectangle(survey, &contours[i]) &&
            is_same_size(&contours[i], &contours[model]))
            choose(survey, i, true);
    return keep_choice_if(survey, share_on_chosen(survey) >= 0.9);
}

static bool on_stock_layer(const struct survey *survey, int contour)
{
    return survey->layout->contours[contour].role == MEGALO_ROLE_STOCK;
}

/* Whether there are other contours, and each would fit on every chosen one. */
static bool chosen_are_largest(const struct survey *survey)
{
    double least_chosen = HUGE_VAL;
    double largest_other = 0;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        double area = survey->layout->contours[i].area;
        least_chosen = survey->chosen[i] ? fmin(least_chosen, area) : least_chosen;
        largest_other = survey->chosen[i] ? largest_other : fmax(largest_other, area);
    }
    return largest_other > 0 && least_chosen > largest_other;
}

/* The outermost outlines of the stock layers. A name is only believed if the layer holds no more
 * than those, and the other layers lie mostly on them or wait to be put there. */
static bool choose_by_layer(struct survey *survey, bool told)
{
    bool own_layer = rectangles_have_own_layer(survey);
    bool any = false;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (on_stock_layer(survey, i) &&
            (i == survey->root[i] || (told && !on_stock_layer(survey, survey->root[i])))) {
            choose(survey, i, own_layer || holds_parts(survey, i, false));
            any = true;
        }
    }
    bool only_stock = true;
    for (int i = 0; i < survey->layout->contour_count; i++)
        only_stock = only_stock && (survey->chosen[i] || !on_stock_layer(survey, i));
    bool believed = only_stock && (share_on_chosen(survey) >= 0.5 || chosen_are_largest(survey));
    return keep_choice_if(survey, any && (told || believed));
}

static struct excerpt layer_of(const struct contour *contour)
{
    return mlo_excerpt(contour->layer, strlen(contour->layer));
}

static void report_choice(const struct survey *survey, const char *reason)
{
    for (int i = 0; i < survey->layout->contour_count; i++) {
        const struct contour *contour = &survey->layout->contours[i];
        int margin = margin_of(survey, i);
        if (survey->chosen[i] && survey->root[i] == i)
            mlo_warn(survey->cleaning->warnings, "assumed", contour->box.low,
                     "the %s x %s mm outline at @ on layer \"%s\"%s is taken for the stock and not "
                     "cut, as %s",
                     mlo_millimetres(extent(contour).x).text,
                     mlo_millimetres(extent(contour).y).text, layer_of(contour).text,
                     margin >= 0 && survey->chosen[margin] ? ", with the margin inside it," : "",
                     reason);
    }
}

/* Says so if a rectangle round everything else is cut, as it could be the stock after all. */
static void report_doubt(const struct survey *survey)
{
    int count = survey->layout->contour_count;
    for (int i = 1; i < count; i++)
        if (survey->root[i] != survey->root[0])
            return;
    const struct contour *outer = count > 1 ? &survey->layout->contours[survey->root[0]] : NULL;
    if (outer && is_rectangle(survey, outer))
        mlo_warn(survey->cleaning->warnings, "assumed", outer->box.low,
                 "the %s x %s mm rectangle at @ is taken for a part and cut; if it is the stock, "
                 "name its layer \"%s\" as such",
                 mlo_millimetres(extent(outer).x).text, mlo_millimetres(extent(outer).y).text,
                 layer_of(outer).text);
}

static void choose_stock(struct survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    bool given = false;
    if (survey->cleaning->settings->stock)
        choose_by_layer(survey, true);
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (!contours[i].layer && contours[i].closed) {
            survey->chosen[i] = true;
            given = true;
        }
    }
    if (given || survey->cleaning->settings->stock)
        return;
    if (choose_by_layer(survey, false))
        report_choice(survey, "the layer's name says");
    else if (choose_by_shape(survey))
        report_choice(survey, "parts lie on it or on another of its size");
    else
        report_doubt(survey);
}

/* Whether the stock layers hold the stock and no part, while other layers hold the parts. */
static bool stock_has_own_layers(const struct survey *survey)
{
    bool stock = false;
    bool parts = false;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (on_stock_layer(survey, i) && !survey->chosen[i])
            return false;
        stock = stock || (on_stock_layer(survey, i) && survey->layout->contours[i].layer);
        parts = parts || survey->layout->contours[i].role == MEGALO_ROLE_PART;
    }
    return stock && parts;
}

static void apply_choice(struct survey *survey)
{
    bool own_layers = stock_has_own_layers(survey);
    for (int i = 0; i < survey->layout->contour_count; i++) {
        struct contour *contour = &survey->layout->contours[i];
        if (survey->chosen[i]) {
            contour->role = MEGALO_ROLE_STOCK;
        } else if (on_stock_layer(survey, i)) {
            contour->role = MEGALO_ROLE_PART;
        } else if (contour->role == MEGALO_ROLE_OPEN &&
                   (!contour->layer || (own_layers && mlo_is_stock_layer(survey->cleaning->settings,
                                                                         contour->layer)))) {
            contour->role = MEGALO_ROLE_NONE;
            mlo_warn(survey->cleaning->warnings, "skipped", contour_path(survey->layout, i)->start,
                     "left out the open path at @, which is drawn as stock");
        }
    }
}

bool mlo_find_stock(struct cleaning *cleaning, struct layout *layout)
{
    size_t count = (size_t)layout->contour_count;
    struct survey survey = {cleaning, layout, NULL, NULL, NULL};
    survey.holdings = mlo_take(&cleaning->scratch, count, sizeof *survey.holdings);
    survey.chosen = mlo_take(&cleaning->scratch, count, sizeof *survey.chosen);
    survey.root = mlo_take(&cleaning->scratch, count, sizeof *survey.root);
    if (cleaning->scratch.failed)
        return false;
    count_holdings(&survey);
    find_roots(&survey);
    choose_stock(&survey);
    apply_choice(&survey);
    return true;
}
