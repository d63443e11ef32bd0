#include "formats/svg/values.h"

#include "base/number.h"
#include "sheet/colours.h"

#include <string.h>

struct snippet mlo_snippet_of(const char *text)
{
    return (struct snippet){text, text ? strlen(text) : 0};
}

struct snippet mlo_snippet_trimmed(struct snippet snippet)
{
    while (snippet.size > 0 && *snippet.text == ' ')
        snippet_drop(&snippet, 1);
    while (snippet.size > 0 && snippet.text[snippet.size - 1] == ' ')
        snippet.size--;
    return snippet;
}

struct snippet mlo_snippet_take_until(struct snippet *snippet, char separator)
{
    size_t size = 0;
    char quote = '\0';
    for (int depth = 0; size < snippet->size; size++) {
        char letter = snippet->text[size];
        if (!quote && depth <= 0 && letter == separator)
            break;
        if (letter == quote || (!quote && (letter == '"' || letter == '\'')))
            quote = (char)(quote ? '\0' : letter);
        else if (!quote)
            depth += (letter == '(' || letter == '{') - (letter == ')' || letter == '}');
    }
    struct snippet taken = {snippet->text, size};
    snippet_drop(snippet, MIN(size + 1, snippet->size));
    return mlo_snippet_trimmed(taken);
}

bool mlo_svg_has_more(struct snippet *snippet)
{
    while (snippet->size > 0 && (*snippet->text == ' ' || *snippet->text == ','))
        snippet_drop(snippet, 1);
    return snippet->size > 0;
}

bool mlo_svg_take_number(struct snippet *snippet, double *value)
{
    size_t size =
        mlo_svg_has_more(snippet) ? mlo_number_parse(snippet->text, snippet->size, value) : 0;
    if (size == 0 || !isfinite(*value))
        return false;
    snippet_drop(snippet, size);
    return true;
}

static struct snippet take_word(struct snippet *snippet)
{
    struct snippet word = {snippet->text, 0};
    while (word.size < snippet->size &&
           (word.text[word.size] == '%' ||
            (lower_ascii(word.text[word.size]) >= 'a' && lower_ascii(word.text[word.size]) <= 'z')))
        word.size++;
    snippet_drop(snippet, word.size);
    return word;
}

static bool word_is(struct snippet word, const char *name)
{
    return mlo_name_is(word.text, word.size, name);
}

/* Pixels in one unit of length, or 0. */
static double pixels_in(struct snippet unit)
{
    static const struct {
        const char *name;
        double pixels;
    } units[] = {{"", 1},    {"px", 1},         {"mm", 96 / 25.4}, {"cm", 960 / 25.4},
                 {"in", 96}, {"pt", 96.0 / 72}, {"pc", 16},        {"q", 24 / 25.4}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (word_is(unit, units[i].name))
            return units[i].pixels;
    return 0;
}

enum length_kind mlo_svg_length(struct snippet snippet, double whole, double *value)
{
    if (!mlo_svg_take_number(&snippet, value))
        return NOT_A_LENGTH;
    struct snippet unit = mlo_snippet_trimmed(snippet);
    bool percent = word_is(unit, "%");
    double pixels = pixels_in(unit);
    *value *= percent ? whole / 100 : pixels;
    return percent       ? IN_PERCENT
           : pixels == 0 ? NOT_A_LENGTH
           : pixels == 1 ? IN_PIXELS
                         : IN_TRUE_UNITS;
}

/* As a transform in a style has them: lengths become pixels, and angles degrees. */
static double argument_scale(struct snippet unit)
{
    return word_is(unit, "deg")    ? 1
           : word_is(unit, "rad")  ? 180 / PI
           : word_is(unit, "turn") ? 360
                                   : pixels_in(unit);
}

enum { MOST_ARGUMENTS = 6 };

/* Their number, or -1. */
static int take_arguments(struct snippet *snippet, double values[MOST_ARGUMENTS])
{
    if (!mlo_svg_has_more(snippet) || *snippet->text != '(')
        return -1;
    snippet_drop(snippet, 1);
    int count = 0;
    for (; count < MOST_ARGUMENTS && mlo_svg_take_number(snippet, &values[count]); count++) {
        double scale = argument_scale(take_word(snippet));
        if (scale == 0)
            return -1;
        values[count] *= scale;
    }
    if (!mlo_svg_has_more(snippet) || *snippet->text != ')')
        return -1;
    snippet_drop(snippet, 1);
    return count;
}

static struct svg_matrix rotation(double degrees, struct point centre)
{
    struct point x = point_rotate((struct point){1, 0}, fmod(degrees, 360) * PI / 180);
    struct svg_matrix turn = {x, point_left(x), centre};
    return matrix_within(&turn, matrix_moving(point_scale(centre, -1)));
}

static bool take_step(struct snippet *snippet, struct svg_matrix *step)
{
    struct snippet name = take_word(snippet);
    double v[MOST_ARGUMENTS] = {0};
    int count = take_arguments(snippet, v);
    *step = matrix_moving((struct point){0, 0});
    if (word_is(name, "matrix") && count == 6)
        *step = (struct svg_matrix){{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}};
    else if (word_is(name, "translate") && (count == 1 || count == 2))
        step->origin = (struct point){v[0], v[1]};
    else if (word_is(name, "scale") && (count == 1 || count == 2))
        *step = (struct svg_matrix){{v[0], 0}, {0, v[count - 1]}, {0, 0}};
    else if (word_is(name, "rotate") && (count == 1 || count == 3))
        *step = rotation(v[0], (struct point){v[1], v[2]});
    else if ((word_is(name, "skewX") || word_is(name, "skewY")) && count == 1)
        *(word_is(name, "skewX") ? &step->y.x : &step->x.y) = tan(v[0] * PI / 180);
    else if ((word_is(name, "translateX") || word_is(name, "translateY")) && count == 1)
        *(word_is(name, "translateX") ? &step->origin.x : &step->origin.y) = v[0];
    else if ((word_is(name, "scaleX") || word_is(name, "scaleY")) && count == 1)
        *(word_is(name, "scaleX") ? &step->x.x : &step->y.y) = v[0];
    else
        return false;
    return true;
}

bool mlo_svg_transform(struct snippet snippet, struct svg_matrix *matrix)
{
    *matrix = matrix_moving((struct point){0, 0});
    if (snippet.size > 0 && word_is(snippet, "none"))
        return true;
    for (struct svg_matrix step; mlo_svg_has_more(&snippet); *matrix = matrix_within(matrix, step))
        if (!take_step(&snippet, &step))
            return false;
    return true;
}

struct svg_matrix mlo_svg_fit_view(struct box view, struct point size, const char *aspect)
{
    aspect = aspect ? aspect : "";
    struct point extent = point_sub(view.high, view.low);
    struct point scale = {size.x / extent.x, size.y / extent.y};
    if (!strstr(aspect, "none"))
        scale.x = scale.y =
            strstr(aspect, "slice") ? fmax(scale.x, scale.y) : fmin(scale.x, scale.y);
    double across = strstr(aspect, "xMin") ? 0 : strstr(aspect, "xMax") ? 1 : 0.5;
    double down = strstr(aspect, "YMin") ? 0 : strstr(aspect, "YMax") ? 1 : 0.5;
    return (struct svg_matrix){{scale.x, 0},
                               {0, scale.y},
                               {across * (size.x - extent.x * scale.x) - view.low.x * scale.x,
                                down * (size.y - extent.y * scale.y) - view.low.y * scale.y}};
}

/* From a hue in degrees, and a saturation and a lightness in percent, to red, green and blue. */
static void from_hsl(double parts[3])
{
    double hue = fmod(parts[0], 360) / 30 + 12;
    double lightness = parts[2] / 100;
    double reach = parts[1] / 100 * fmin(lightness, 1 - lightness);
    for (int i = 0; i < 3; i++) {
        double place = fmod(hue + 8 * i, 12);
        parts[i] = 255 * (lightness - reach * fmax(-1, fmin(fmin(place - 3, 9 - place), 1)));
    }
}

/* What follows "rgb(" or "hsl(". */
static int32_t paint_of_parts(struct snippet snippet, bool hsl)
{
    double parts[4] = {0, 0, 0, 1};
    int count = 0;
    for (; count < 4 && mlo_svg_take_number(&snippet, &parts[count]); count++) {
        if (word_is(take_word(&snippet), "%") && !hsl)
            parts[count] = parts[count] / 100 * 255;
        if (mlo_svg_has_more(&snippet) && *snippet.text == '/')
            snippet_drop(&snippet, 1);
    }
    if (count < 3 || parts[3] <= 0)
        return count < 3 ? PAINT_UNKNOWN : PAINT_NONE;
    if (hsl)
        from_hsl(parts);
    int32_t rgb = 0;
    for (int i = 0; i < 3; i++)
        rgb = rgb << 8 | (int32_t)lround(fmin(fmax(parts[i], 0), 255));
    return rgb;
}

int32_t mlo_svg_paint(struct snippet snippet)
{
    if (snippet.size == 0)
        return PAINT_UNKNOWN;
    struct snippet rest = snippet;
    struct snippet word = take_word(&rest);
    if (rest.size > 0 && *rest.text == '(') {
        snippet_drop(&rest, 1);
        bool hsl = word_is(word, "hsl") || word_is(word, "hsla");
        if (hsl || word_is(word, "rgb") || word_is(word, "rgba"))
            return paint_of_parts(rest, hsl);
        /* A gradient or a pattern shows, in no one colour. */
        return word_is(word, "url") ? 0 : PAINT_UNKNOWN;
    }
    if (word_is(word, "none") || word_is(word, "transparent"))
        return PAINT_NONE;
    if (word_is(word, "currentColor"))
        return PAINT_CURRENT_COLOUR;
    word = mlo_snippet_take_until(&snippet, ' ');
    /* A last one or two digits are the opacity. */
    if (word.size > 0 && *word.text == '#' && (word.size == 5 || word.size == 9)) {
        size_t digits = word.size / 4;
        word.size -= digits;
        if (memcmp(word.text + word.size, "00", digits) == 0)
            return PAINT_NONE;
    }
    int32_t rgb = mlo_css_colour(word.text, word.size);
    return rgb == NO_RGB ? PAINT_UNKNOWN : rgb;
}

struct snippet mlo_svg_url(struct snippet snippet)
{
    if (snippet.size < 5 || !mlo_name_is(snippet.text, 4, "url("))
        return (struct snippet){NULL, 0};
    snippet_drop(&snippet, 4);
    snippet = mlo_snippet_take_until(&snippet, ')');
    bool quoted = snippet.size >= 2 && (*snippet.text == '"' || *snippet.text == '\'');
    return quoted ? (struct snippet){snippet.text + 1, snippet.size - 2} : snippet;
}
