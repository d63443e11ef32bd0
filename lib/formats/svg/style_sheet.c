/* The rules of CSS in the file, whose selectors are made of types, classes and ids. */
#include "formats/svg/svg.h"

#include "base/text.h"

#include <string.h>

/* The depth to which matching recurses. */
enum { LONGEST_SELECTOR = 256 };

static bool is_sigil(char letter)
{
    return letter == '.' || letter == '#';
}

static bool is_combinator(char letter)
{
    return letter == ' ' || letter == '>';
}

/* Takes the last ".class", "#id" or type off a selector that does not end in a combinator. */
static struct snippet take_last_test(struct snippet *selector)
{
    size_t start = selector->size;
    while (start > 0 && !is_combinator(selector->text[start - 1]) &&
           !is_sigil(selector->text[--start]))
        continue;
    struct snippet test = {selector->text + start, selector->size - start};
    selector->size = start;
    return test;
}

static struct snippet name_in(struct snippet test)
{
    snippet_drop(&test, is_sigil(*test.text));
    return test;
}

static bool same(struct snippet a, struct snippet b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.text, b.text, a.size) == 0);
}

static struct snippet type_of(const struct element *element)
{
    struct snippet rest = element->name;
    struct snippet prefix = mlo_snippet_take_until(&rest, ':');
    return rest.size > 0 ? rest : prefix;
}

static bool passes(struct svg *svg, const struct element *element, struct snippet test)
{
    if (!is_sigil(*test.text))
        return mlo_snippet_is(test, "*") || same(test, type_of(element));
    struct snippet names =
        mlo_snippet_of(svg_attribute(svg, element, *test.text == '.' ? "class" : "id"));
    mlo_svg_spend(svg, element, names.size + (size_t)element->attribute_count);
    while (names.size > 0)
        if (same(mlo_snippet_take_until(&names, ' '), name_in(test)))
            return true;
    return false;
}

static bool matches(struct svg *svg, const struct element *element, struct snippet selector)
{
    if (!mlo_svg_spend(svg, element, selector.size + element->name.size + 8))
        return false;
    while (selector.size > 0 && !is_combinator(selector.text[selector.size - 1]))
        if (!passes(svg, element, take_last_test(&selector)))
            return false;
    bool child = false;
    for (; selector.size > 0 && is_combinator(selector.text[selector.size - 1]); selector.size--)
        child |= selector.text[selector.size - 1] == '>';
    for (int up = element->parent; selector.size > 0 && up != NO_ELEMENT;
         up = child ? NO_ELEMENT : svg->document.elements[up].parent)
        if (matches(svg, &svg->document.elements[up], selector))
            return true;
    return selector.size == 0;
}

static void apply_key(struct svg *svg, const struct element *element, struct snippet key,
                      struct declared *declared)
{
    const struct style_sheet *sheet = &svg->style_sheet;
    int number = key.size > 0 ? mlo_names_find(&sheet->keys, key.text, key.size) : -1;
    for (int i = number < 0 ? -1 : sheet->first[number]; i >= 0 && !svg->error;
         i = sheet->rules[i].next) {
        const struct style_rule *rule = &sheet->rules[i];
        if (matches(svg, element, rule->selector) &&
            mlo_svg_spend(svg, element, rule->declarations.size))
            mlo_svg_declare(declared, rule->declarations, rule->rank);
    }
}

void mlo_svg_apply_rules(struct svg *svg, const struct element *element, struct declared *declared)
{
    if (svg->style_sheet.count == 0)
        return;
    apply_key(svg, element, mlo_snippet_of("*"), declared);
    apply_key(svg, element, type_of(element), declared);
    apply_key(svg, element, mlo_snippet_of(svg_attribute(svg, element, "id")), declared);
    for (struct snippet classes = mlo_snippet_of(svg_attribute(svg, element, "class"));
         classes.size > 0;)
        apply_key(svg, element, mlo_snippet_take_until(&classes, ' '), declared);
}

/* Ids count before classes, and those before types. Negative if the selector is of another kind. */
static int64_t specificity_of(struct snippet selector)
{
    enum { TYPE = 1, CLASS = LONGEST_SELECTOR, ID = CLASS * CLASS };
    if (selector.size == 0 || selector.size >= LONGEST_SELECTOR ||
        is_combinator(selector.text[selector.size - 1]))
        return -1;
    int64_t specificity = 0;
    for (size_t i = 0; i < selector.size; i++) {
        char letter = selector.text[i];
        bool starts = i == 0 || is_combinator(selector.text[i - 1]);
        if (strchr(":[+~|\\", letter))
            return -1;
        specificity += letter == '#'   ? ID
                       : letter == '.' ? CLASS
                                       : TYPE * (starts && letter != '*' && !is_combinator(letter));
    }
    return specificity;
}

static void add_rule(struct svg *svg, struct style_rule rule)
{
    struct style_sheet *sheet = &svg->style_sheet;
    struct memory *memory = &svg->sheet->memory;
    struct snippet rest = rule.selector;
    struct snippet key = name_in(take_last_test(&rest));
    char text[LONGEST_SELECTOR] = "";
    memcpy(text, key.text, key.size);
    size_t known = sheet->keys.count;
    int number = -1;
    if (mlo_grow(memory, (void *)&sheet->first, &sheet->key_capacity, known + 1, sizeof(int)) &&
        mlo_grow(memory, (void *)&sheet->rules, &sheet->capacity, sheet->count + 1, sizeof rule))
        number = mlo_names_add(&sheet->keys, text);
    if (number < 0) {
        mlo_svg_fail_memory(svg);
        return;
    }
    rule.next = (size_t)number < known ? sheet->first[number] : -1;
    sheet->first[number] = (int)sheet->count;
    sheet->rules[sheet->count++] = rule;
}

static void pass_over(struct svg *svg, struct snippet selector)
{
    mlo_warn(&svg->notes, "skipped", NOWHERE, "the style rule \"%s\" is not applied",
             mlo_excerpt(selector.text, selector.size).text);
}

static void add_rules(struct svg *svg, struct snippet selectors, struct snippet declarations)
{
    struct declared declared = {.ranks = {0}};
    if (!mlo_svg_declare(&declared, declarations, 0))
        return;
    while (selectors.size > 0 && mlo_svg_spend(svg, svg->document.elements, 1)) {
        struct snippet selector = mlo_snippet_take_until(&selectors, ',');
        int64_t specificity = specificity_of(selector);
        int64_t rank = (specificity + 1) << 32 | (int64_t)svg->style_sheet.count;
        if (specificity < 0)
            pass_over(svg, selector);
        else
            add_rule(svg, (struct style_rule){selector, declarations, rank, -1});
    }
}

/* Turns comments and line ends into spaces. */
static void blank_out(struct buffer *text)
{
    bool comment = false;
    for (char *at = text->data; at < text->data + text->size; at++) {
        bool edge = strncmp(at, comment ? "*/" : "/*", 2) == 0;
        comment ^= edge;
        if (edge)
            *at++ = ' ';
        if (edge || comment || is_control(*at))
            *at = ' ';
    }
}

void mlo_svg_parse_style_sheet(struct svg *svg)
{
    struct buffer *styles = &svg->document.styles;
    if (styles->size == 0)
        return;
    blank_out(styles);
    struct snippet rest = {styles->data, styles->size};
    while (rest.size > 0 && !svg->error) {
        struct snippet head = mlo_snippet_take_until(&rest, '{');
        struct snippet body = mlo_snippet_take_until(&rest, '}');
        /* Such as "@import url(...);", which has no body of its own. */
        struct snippet selectors = mlo_snippet_take_until(&head, ';');
        for (; head.size > 0; selectors = mlo_snippet_take_until(&head, ';'))
            pass_over(svg, selectors);
        if (selectors.size > 0 && *selectors.text != '@')
            add_rules(svg, selectors, body);
        else if (selectors.size > 0 && !mlo_snippet_is(selectors, "@font-face"))
            pass_over(svg, selectors);
    }
}

void mlo_svg_release_style_sheet(struct svg *svg)
{
    mlo_names_release(&svg->style_sheet.keys);
    mlo_free(&svg->sheet->memory, svg->style_sheet.first);
    mlo_free(&svg->sheet->memory, svg->style_sheet.rules);
}
