#include "sheet/colours.h"

#include "base/compiler.h"

#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    int32_t rgb;
} css_colours[] = {{"aliceblue", 0xF0F8FF},
                   {"antiquewhite", 0xFAEBD7},
                   {"aqua", 0x00FFFF},
                   {"aquamarine", 0x7FFFD4},
                   {"azure", 0xF0FFFF},
                   {"beige", 0xF5F5DC},
                   {"bisque", 0xFFE4C4},
                   {"black", 0x000000},
                   {"blanchedalmond", 0xFFEBCD},
                   {"blue", 0x0000FF},
                   {"blueviolet", 0x8A2BE2},
                   {"brown", 0xA52A2A},
                   {"burlywood", 0xDEB887},
                   {"cadetblue", 0x5F9EA0},
                   {"chartreuse", 0x7FFF00},
                   {"chocolate", 0xD2691E},
                   {"coral", 0xFF7F50},
                   {"cornflowerblue", 0x6495ED},
                   {"cornsilk", 0xFFF8DC},
                   {"crimson", 0xDC143C},
                   {"cyan", 0x00FFFF},
                   {"darkblue", 0x00008B},
                   {"darkcyan", 0x008B8B},
                   {"darkgoldenrod", 0xB8860B},
                   {"darkgray", 0xA9A9A9},
                   {"darkgreen", 0x006400},
                   {"darkgrey", 0xA9A9A9},
                   {"darkkhaki", 0xBDB76B},
                   {"darkmagenta", 0x8B008B},
                   {"darkolivegreen", 0x556B2F},
                   {"darkorange", 0xFF8C00},
                   {"darkorchid", 0x9932CC},
                   {"darkred", 0x8B0000},
                   {"darksalmon", 0xE9967A},
                   {"darkseagreen", 0x8FBC8F},
                   {"darkslateblue", 0x483D8B},
                   {"darkslategray", 0x2F4F4F},
                   {"darkslategrey", 0x2F4F4F},
                   {"darkturquoise", 0x00CED1},
                   {"darkviolet", 0x9400D3},
                   {"deeppink", 0xFF1493},
                   {"deepskyblue", 0x00BFFF},
                   {"dimgray", 0x696969},
                   {"dimgrey", 0x696969},
                   {"dodgerblue", 0x1E90FF},
                   {"firebrick", 0xB22222},
                   {"floralwhite", 0xFFFAF0},
                   {"forestgreen", 0x228B22},
                   {"fuchsia", 0xFF00FF},
                   {"gainsboro", 0xDCDCDC},
                   {"ghostwhite", 0xF8F8FF},
                   {"gold", 0xFFD700},
                   {"goldenrod", 0xDAA520},
                   {"gray", 0x808080},
                   {"green", 0x008000},
                   {"greenyellow", 0xADFF2F},
                   {"grey", 0x808080},
                   {"honeydew", 0xF0FFF0},
                   {"hotpink", 0xFF69B4},
                   {"indianred", 0xCD5C5C},
                   {"indigo", 0x4B0082},
                   {"ivory", 0xFFFFF0},
                   {"khaki", 0xF0E68C},
                   {"lavender", 0xE6E6FA},
                   {"lavenderblush", 0xFFF0F5},
                   {"lawngreen", 0x7CFC00},
                   {"lemonchiffon", 0xFFFACD},
                   {"lightblue", 0xADD8E6},
                   {"lightcoral", 0xF08080},
                   {"lightcyan", 0xE0FFFF},
                   {"lightgoldenrodyellow", 0xFAFAD2},
                   {"lightgray", 0xD3D3D3},
                   {"lightgreen", 0x90EE90},
                   {"lightgrey", 0xD3D3D3},
                   {"lightpink", 0xFFB6C1},
                   {"lightsalmon", 0xFFA07A},
                   {"lightseagreen", 0x20B2AA},
                   {"lightskyblue", 0x87CEFA},
                   {"lightslategray", 0x778899},
                   {"lightslategrey", 0x778899},
                   {"lightsteelblue", 0xB0C4DE},
                   {"lightyellow", 0xFFFFE0},
                   {"lime", 0x00FF00},
                   {"limegreen", 0x32CD32},
                   {"linen", 0xFAF0E6},
                   {"magenta", 0xFF00FF},
                   {"maroon", 0x800000},
                   {"mediumaquamarine", 0x66CDAA},
                   {"mediumblue", 0x0000CD},
                   {"mediumorchid", 0xBA55D3},
                   {"mediumpurple", 0x9370DB},
                   {"mediumseagreen", 0x3CB371},
                   {"mediumslateblue", 0x7B68EE},
                   {"mediumspringgreen", 0x00FA9A},
                   {"mediumturquoise", 0x48D1CC},
                   {"mediumvioletred", 0xC71585},
                   {"midnightblue", 0x191970},
                   {"mintcream", 0xF5FFFA},
                   {"mistyrose", 0xFFE4E1},
                   {"moccasin", 0xFFE4B5},
                   {"navajowhite", 0xFFDEAD},
                   {"navy", 0x000080},
                   {"oldlace", 0xFDF5E6},
                   {"olive", 0x808000},
                   {"olivedrab", 0x6B8E23},
                   {"orange", 0xFFA500},
                   {"orangered", 0xFF4500},
                   {"orchid", 0xDA70D6},
                   {"palegoldenrod", 0xEEE8AA},
                   {"palegreen", 0x98FB98},
                   {"paleturquoise", 0xAFEEEE},
                   {"palevioletred", 0xDB7093},
                   {"papayawhip", 0xFFEFD5},
                   {"peachpuff", 0xFFDAB9},
                   {"peru", 0xCD853F},
                   {"pink", 0xFFC0CB},
                   {"plum", 0xDDA0DD},
                   {"powderblue", 0xB0E0E6},
                   {"purple", 0x800080},
                   {"rebeccapurple", 0x663399},
                   {"red", 0xFF0000},
                   {"rosybrown", 0xBC8F8F},
                   {"royalblue", 0x4169E1},
                   {"saddlebrown", 0x8B4513},
                   {"salmon", 0xFA8072},
                   {"sandybrown", 0xF4A460},
                   {"seagreen", 0x2E8B57},
                   {"seashell", 0xFFF5EE},
                   {"sienna", 0xA0522D},
                   {"silver", 0xC0C0C0},
                   {"skyblue", 0x87CEEB},
                   {"slateblue", 0x6A5ACD},
                   {"slategray", 0x708090},
                   {"slategrey", 0x708090},
                   {"snow", 0xFFFAFA},
                   {"springgreen", 0x00FF7F},
                   {"steelblue", 0x4682B4},
                   {"tan", 0xD2B48C},
                   {"teal", 0x008080},
                   {"thistle", 0xD8BFD8},
                   {"tomato", 0xFF6347},
                   {"turquoise", 0x40E0D0},
                   {"violet", 0xEE82EE},
                   {"wheat", 0xF5DEB3},
                   {"white", 0xFFFFFF},
                   {"whitesmoke", 0xF5F5F5},
                   {"yellow", 0xFFFF00},
                   {"yellowgreen", 0x9ACD32}};

/* The first of the palette. Number 7 is black on paper and white on a dark screen. */
enum { INK = 7, FIRST_HUE = 10, FIRST_GREY = 250 };
static const char *const palette_words[] = {"",     "red",  "yellow",  "green",
                                            "cyan", "blue", "magenta", "black"};

/* From 10 on, each ten are a hue, 15 degrees from the last, in five shades, full and pale. */
static int32_t shade_of_hue(int number)
{
    static const int brightest[] = {255, 165, 127, 76, 38};
    int hue = number / 10 - 1;
    int most = brightest[number % 10 / 2];
    int32_t rgb = 0;
    for (int peak = 0; peak < 24; peak += 8) {
        int away = MIN((hue - peak + 24) % 24, (peak - hue + 24) % 24);
        int quarters = MAX(0, MIN(4, 8 - away));
        rgb = rgb << 8 | (number % 2 ? most * (4 + quarters) / 8 : most * quarters / 4);
    }
    return rgb;
}

struct colour mlo_palette_colour(int number)
{
    static const int32_t first[FIRST_HUE] = {0,        0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF,
                                             0x0000FF, 0xFF00FF, 0,        0x808080, 0xC0C0C0};
    static const int32_t greys[] = {0x33, 0x5B, 0x84, 0xAD, 0xD6, 0xFF};
    return (struct colour){number, number < FIRST_HUE    ? first[number]
                                   : number < FIRST_GREY ? shade_of_hue(number)
                                                         : 0x010101 * greys[number - FIRST_GREY]};
}

struct colour_text mlo_colour_text(struct colour colour)
{
    struct colour_text text;
    if (colour.number > 0)
        (void)snprintf(text.text, sizeof text.text, "%d", colour.number);
    else
        (void)snprintf(text.text, sizeof text.text, "#%06x", (unsigned)colour.rgb);
    return text;
}

/* Three digits stand for six. */
static int32_t from_hex(const char *digits, size_t size)
{
    static const char hex[] = "0123456789abcdef";
    int32_t rgb = size == 3 || size == 6 ? 0 : NO_RGB;
    for (size_t i = 0; rgb != NO_RGB && i < 6; i++) {
        const char *digit = strchr(hex, lower_ascii(digits[i * size / 6]));
        rgb = digit && *digit ? rgb << 4 | (int32_t)(digit - hex) : NO_RGB;
    }
    return rgb;
}

int32_t mlo_css_colour(const char *bytes, size_t size)
{
    if (size > 0 && *bytes == '#')
        return from_hex(bytes + 1, size - 1);
    for (size_t i = 0; i < COUNT_OF(css_colours); i++)
        if (mlo_name_is(bytes, size, css_colours[i].name))
            return css_colours[i].rgb;
    return NO_RGB;
}

/* A number of the palette or a value. The "#" may be left off, as shells take it for a comment. */
static struct colour parse(const char *bytes, size_t size)
{
    int number = 0;
    for (size_t i = 0; size <= 3 && i < size && number >= 0; i++)
        number = bytes[i] >= '0' && bytes[i] <= '9' ? 10 * number + (bytes[i] - '0') : -1;
    if (number >= 1 && number <= LAST_PALETTE_COLOUR)
        return mlo_palette_colour(number);
    int32_t bare = size == 6 ? from_hex(bytes, size) : NO_RGB;
    return (struct colour){0, bare != NO_RGB ? bare : mlo_css_colour(bytes, size)};
}

static const char *word_for(struct colour colour)
{
    for (int number = 1; number <= INK; number++)
        if (colour.rgb == mlo_palette_colour(number).rgb)
            return palette_words[number];
    return NULL;
}

const char *mlo_colour_word(const char *colour)
{
    return word_for(parse(colour, strlen(colour)));
}

bool mlo_colours_valid(const char *list, struct pattern *bad)
{
    while (mlo_next_pattern(&list, bad))
        if (!mlo_name_is(bad->text, bad->size, "*") && parse(bad->text, bad->size).rgb == NO_RGB)
            return false;
    return true;
}

static bool matches(struct pattern entry, struct colour colour)
{
    struct colour named = parse(entry.text, entry.size);
    /* The palette has some values twice, and its green is not that of CSS. */
    if (named.number > 0 && colour.number > 0)
        return named.number == colour.number;
    const char *word = word_for(colour);
    return named.rgb == colour.rgb || mlo_name_is(entry.text, entry.size, "*") ||
           (word && mlo_name_is(entry.text, entry.size, word)) ||
           (colour.number == INK && mlo_name_is(entry.text, entry.size, "white"));
}

bool mlo_colour_listed(const char *list, const char *colour)
{
    if (!list || !*colour)
        return false;
    struct colour parsed = parse(colour, strlen(colour));
    for (struct pattern entry; mlo_next_pattern(&list, &entry);)
        if (matches(entry, parsed))
            return true;
    return false;
}
