/* Which outlines are the stock. A sheet of parts and a plate with holes can look just alike, so an
 * outline is taken for stock only on evidence: the names of layers, or parts with holes on it. */
#include "sheet/clean/survey.h"

#include "base/text.h"
#include "sheet/tally.h"

#include <string.h>

/* The share of the other contours that must lie on the stock. Shapes alone need nearly all, which
 * leaves room for a label beside the sheet; a layer's name needs only most. */
#define ON_STOCK_BY_SHAPE 0.9
#define ON_STOCK_BY_NAME 0.5

/* The share of the other contours that lie on the chosen ones; 0 if there are none. */
static double share_on_chosen(const struct stock_survey *survey)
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

static void choose(struct stock_survey *survey, int sheet, bool with_margin)
{
    survey->chosen[sheet] = true;
    if (with_margin && mlo_margin_of(survey, sheet) >= 0)
        survey->chosen[mlo_margin_of(survey, sheet)] = true;
}

static bool keep_choice_if(struct stock_survey *survey, bool keep)
{
    if (!keep)
        memset(survey->chosen, 0, (size_t)survey->layout->contour_count * sizeof *survey->chosen);
    return keep;
}

static bool choose_by_shape(struct stock_survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    bool own_layer = mlo_rectangles_have_own_layer(survey);
    int model = -1;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (survey->root[i] == i && mlo_is_rectangle(survey, &contours[i]) &&
            mlo_holds_parts(survey, i, own_layer)) {
            choose(survey, i, true);
            model = model < 0 || contours[i].area > contours[model].area ? i : model;
        }
    }
    /* Beside one sheet, others of its size are sheets too, whatever they hold. */
    for (int i = 0; model >= 0 && i < survey->layout->contour_count; i++)
        if (survey->root[i] == i && mlo_is_rectangle(survey, &contours[i]) &&
            mlo_is_same_size(&contours[i], &contours[model]))
            choose(survey, i, true);
    return keep_choice_if(survey, share_on_chosen(survey) >= ON_STOCK_BY_SHAPE);
}

static bool on_stock_layer(const struct stock_survey *survey, int contour)
{
    return survey->layout->contours[contour].role == MEGALO_ROLE_STOCK;
}

/* Whether there are other contours, and each would fit on every chosen one. */
static bool chosen_are_largest(const struct stock_survey *survey)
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
static bool choose_by_layer(struct stock_survey *survey, bool told)
{
    bool own_layer = mlo_rectangles_have_own_layer(survey);
    bool any = false;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (on_stock_layer(survey, i) &&
            (i == survey->root[i] || (told && !on_stock_layer(survey, survey->root[i])))) {
            choose(survey, i, own_layer || mlo_holds_parts(survey, i, false));
            any = true;
        }
    }
    bool only_stock = true;
    for (int i = 0; i < survey->layout->contour_count; i++)
        only_stock = only_stock && (survey->chosen[i] || !on_stock_layer(survey, i));
    bool believed =
        only_stock && (share_on_chosen(survey) >= ON_STOCK_BY_NAME || chosen_are_largest(survey));
    return keep_choice_if(survey, any && (told || believed));
}

static struct excerpt layer_of(const struct contour *contour)
{
    return mlo_excerpt(contour->layer, strlen(contour->layer));
}

static void report_stock(const struct stock_survey *survey, int sheet, const char *kind,
                         const char *reason)
{
    const struct contour *contour = &survey->layout->contours[sheet];
    int margin = mlo_margin_of(survey, sheet);
    mlo_warn(survey->cleaning->warnings, kind, contour->box.low,
             "the %s x %s mm outline at @ on layer \"%s\"%s is taken for the stock and not "
             "cut, as %s",
             mlo_millimetres(contour_extent(contour).x).text,
             mlo_millimetres(contour_extent(contour).y).text, layer_of(contour).text,
             margin >= 0 && survey->chosen[margin] ? ", with the margin inside it," : "", reason);
}

static void report_choice(const struct stock_survey *survey, const char *kind, const char *reason)
{
    for (int i = 0; i < survey->layout->contour_count; i++)
        if (survey->chosen[i] && survey->root[i] == i)
            report_stock(survey, i, kind, reason);
}

/* Shapes alone are thin evidence, unless the layers bear them out or there are more parts with
 * several holes than any plate has islands. */
static bool is_evidence_thin(const struct stock_survey *survey)
{
    enum { MANY_PARTS = 3, MORE_HOLES_THAN_A_LETTER = 3 };
    const struct contour *contours = survey->layout->contours;
    bool own_layer = mlo_rectangles_have_own_layer(survey);
    int parts = 0;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        int sheet = contours[i].parent;
        if (sheet < 0 || !survey->chosen[sheet] || survey->chosen[i])
            continue;
        if (own_layer && mlo_layers_suggest_parts(contours[sheet].layer, contours[i].layer))
            return false;
        parts += survey->holdings[i].count >= MORE_HOLES_THAN_A_LETTER;
    }
    return parts < MANY_PARTS;
}

/* Of the outermost outlines, or of the chosen ones among them; -1 if there is none. */
static int largest_root(const struct stock_survey *survey, bool chosen)
{
    const struct contour *contours = survey->layout->contours;
    int largest = -1;
    for (int i = 0; i < survey->layout->contour_count; i++)
        if (survey->root[i] == i && is_outline(&contours[i]) && survey->chosen[i] == chosen &&
            (largest < 0 || contours[i].area > contours[largest].area))
            largest = i;
    return largest;
}

/* Whether the largest outline could be the stock after all, which would turn each part on it into
 * a hole. Plates with plain holes are too common to be doubted. */
static bool may_be_stock(const struct stock_survey *survey, int largest)
{
    const struct contour *contours = survey->layout->contours;
    int others = 0;
    bool alike = true;
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (i != largest && survey->root[i] == i && is_outline(&contours[i])) {
            others++;
            alike = alike && mlo_is_same_size(&contours[i], &contours[largest]);
        }
    }
    bool holds_parts = mlo_holds_parts(survey, largest, false);
    if (!mlo_is_rectangle(survey, &contours[largest]))
        return holds_parts && others == 0;
    if (mlo_like_a_sign(survey, largest) == SURELY)
        return false;
    return holds_parts || survey->holdings[largest].holed > 0 ||
           (alike && mlo_holds_plain_parts(survey, largest));
}

static void report_doubt(const struct stock_survey *survey)
{
    int largest = largest_root(survey, false);
    if (largest < 0 || !may_be_stock(survey, largest))
        return;
    const struct contour *outer = &survey->layout->contours[largest];
    struct flag_value layer = {.count = 0};
    mlo_flag_value_add(&layer, TRAIT_LAYER, outer->layer);
    mlo_warn(survey->cleaning->warnings, "assumed", outer->box.low,
             "the %s x %s mm outline at @ is taken for a part and cut; give --sheet %s if it is "
             "the stock, or --sheet none if it is not",
             mlo_millimetres(contour_extent(outer).x).text,
             mlo_millimetres(contour_extent(outer).y).text, layer.text);
}

/* The layer named may also hold a part that lies beside the sheet, and would be lost. */
static void report_odd_stock(const struct stock_survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    int largest = largest_root(survey, true);
    for (int i = 0; largest >= 0 && i < survey->layout->contour_count; i++)
        if (survey->chosen[i] && survey->root[i] == i && contours[i].layer &&
            !mlo_is_same_size(&contours[i], &contours[largest]))
            report_stock(survey, i, "assumed", "it is outermost on the layer named");
}

static void choose_stock(struct stock_survey *survey)
{
    const struct contour *contours = survey->layout->contours;
    bool given = false;
    if (survey->cleaning->settings->stock && choose_by_layer(survey, true))
        report_odd_stock(survey);
    for (int i = 0; i < survey->layout->contour_count; i++) {
        if (!contours[i].layer && contours[i].closed) {
            survey->chosen[i] = true;
            given = true;
        }
    }
    if (given || survey->cleaning->settings->stock)
        return;
    if (choose_by_layer(survey, false)) {
        report_choice(survey, "assumed", "the layer's name says");
    } else if (!choose_by_shape(survey)) {
        report_doubt(survey);
    } else {
        /* Each outline that is taken has an `assumed`, which programs rely on. */
        report_choice(survey, "assumed",
                      "parts seem to lie on it or on another of its size; if it is a part, give "
                      "--sheet none");
        if (is_evidence_thin(survey))
            report_choice(survey, "stock",
                          "it may be, on thin evidence; if not, give --sheet none");
    }
}

/* Whether the stock layers hold the stock and no part, while other layers hold the parts. */
static bool stock_has_own_layers(const struct stock_survey *survey)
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

static void apply_choice(struct stock_survey *survey)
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
    struct stock_survey survey;
    if (!mlo_survey(&survey, cleaning, layout))
        return false;
    choose_stock(&survey);
    apply_choice(&survey);
    return true;
}
