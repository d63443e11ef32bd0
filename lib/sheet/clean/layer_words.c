#include "sheet/clean/layer_words.h"

#include <string.h>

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
    /* The last is the Russian for "sheet". */
    static const char *const stock[] = {
        "sheet", "sheets", "stock", "remnant", "tafel", "\xD0\xBB\xD0\xB8\xD1\x81\xD1\x82", NULL};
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

bool mlo_layers_suggest_parts(const char *outer, const char *inner)
{
    static const char *const stock[] = {"material", "blank", "bed", "border", NULL};
    static const char *const parts[] = {"part", "parts", "nest", "outer", "outside", NULL};
    static const char *const holes[] = {"hole", "holes", "inner", "inside", "interior", NULL};
    /* As programs for packing problems name them. */
    static const char *const bins[] = {"bin", "container", NULL};
    static const char *const items[] = {"item", "items", NULL};
    return !has_word(inner, holes) && (has_word(inner, parts) || has_word(outer, stock) ||
                                       (has_word(outer, bins) && has_word(inner, items)));
}

bool mlo_names_guides(const char *layer)
{
    static const char *const guides[] = {
        "annotation", "annotations", "bend",       "bending", "bends",      "center",
        "centerline", "centerlines", "centers",    "centre",  "centreline", "construction",
        "dim",        "dimension",   "dimensions", "dims",    "engrave",    "engraving",
        "etch",       "etching",     "fold",       "guide",   "guides",     "hidden",
        "mark",       "marking",     "marks",      "notes",   "score",      "scribe",
        "tangent",    "text",        "title",      NULL};
    static const char *const cuts[] = {"cut", "cuts", NULL};
    return has_word(layer, guides) && !has_word(layer, cuts);
}

bool mlo_names_cuts(const char *layer)
{
    static const char *const cuts[] = {"cut",      "cuts",  "hole",    "holes", "inner", "inside",
                                       "interior", "outer", "outside", "part",  "parts", NULL};
    return has_word(layer, cuts);
}
