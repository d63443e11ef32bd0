#include "formats/svg/xml.h"

#include "base/text.h"
#include "formats/drawing/reader.h"

#include <string.h>

#define BLANKS " \t\n"

struct parser {
    struct document *document;
    struct failure *failure;
    char *at;
    const char *counted; /* Lines are counted up to here. */
    int line;
    int depth;
    int open[NESTING_LIMIT + 1], last_child[NESTING_LIMIT + 1];
};

bool mlo_snippet_is(struct snippet snippet, const char *word)
{
    return snippet.text && snippet.size == strlen(word) &&
           memcmp(snippet.text, word, snippet.size) == 0;
}

static size_t prefix_size(struct snippet name)
{
    const char *colon = memchr(name.text, ':', name.size);
    return colon ? (size_t)(colon - name.text) + 1 : 0;
}

bool mlo_xml_is(const struct document *document, const struct element *element, const char *name)
{
    struct snippet own = element->name;
    struct snippet root = document->elements->name;
    size_t prefix = prefix_size(own);
    return mlo_snippet_is((struct snippet){own.text + prefix, own.size - prefix}, name) &&
           (prefix == 0 || mlo_snippet_is((struct snippet){own.text, prefix}, "svg:") ||
            (prefix == prefix_size(root) && memcmp(own.text, root.text, prefix) == 0));
}

const char *mlo_xml_attribute(const struct document *document, const struct element *element,
                              const char *name)
{
    size_t size = strlen(name);
    for (int i = 0; i < element->attribute_count; i++) {
        const struct attribute *attribute = &document->attributes[element->first_attribute + i];
        struct snippet own = attribute->name;
        if ((own.size == size || (*name == ':' && own.size > size)) &&
            memcmp(own.text + own.size - size, name, size) == 0)
            return attribute->value;
    }
    return NULL;
}

/* Call it before any text ahead is changed. */
static int line_at(struct parser *parser, const char *place)
{
    for (; parser->counted < place; parser->counted++)
        parser->line += *parser->counted == '\n';
    return parser->line;
}

static struct excerpt excerpt_of(struct snippet snippet)
{
    return mlo_excerpt(snippet.text, snippet.size);
}

static megalo_error fail_expecting(struct parser *parser, const char *wanted)
{
    int line = line_at(parser, parser->at);
    if (!*parser->at)
        return FAIL(parser->failure, MEGALO_ERROR_FORMAT,
                    "line %d: the file is cut short; expected %s", line, wanted);
    return FAIL(parser->failure, MEGALO_ERROR_FORMAT, "line %d: expected %s, found \"%s\"", line,
                wanted, mlo_excerpt(parser->at, MIN(strcspn(parser->at, "\n"), 20)).text);
}

static bool take(struct parser *parser, const char *word)
{
    bool found = strncmp(parser->at, word, strlen(word)) == 0;
    parser->at += found ? strlen(word) : 0;
    return found;
}

static void skip_blanks(struct parser *parser)
{
    parser->at += strspn(parser->at, BLANKS);
}

static struct snippet take_name(struct parser *parser)
{
    struct snippet name = {parser->at, strcspn(parser->at, BLANKS "/<>=\"'&")};
    parser->at += name.size;
    return name;
}

static megalo_error take_until(struct parser *parser, const char *end, struct snippet *content)
{
    /* Not strstr, which in some C libraries measures all the rest of the text each time. */
    char *start = parser->at;
    for (;; parser->at++) {
        *content = (struct snippet){start, (size_t)(parser->at - start)};
        if (!*parser->at)
            return fail_expecting(parser, end);
        if (*parser->at == *end && take(parser, end))
            return MEGALO_OK;
    }
}

/* Where a word starts in a snippet, or NULL. */
static const char *find(struct snippet snippet, const char *word)
{
    size_t size = strlen(word);
    for (size_t i = 0; i + size <= snippet.size; i++)
        if (memcmp(snippet.text + i, word, size) == 0)
            return snippet.text + i;
    return NULL;
}

/* The length of the reference to a character that the text starts with, or 0. */
static size_t reference_at(const char *text, uint32_t *character)
{
    static const struct {
        const char *reference;
        char character;
    } entities[] = {
        {"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}};
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < COUNT_OF(entities); i++) {
        size_t size = strlen(entities[i].reference);
        *character = (uint32_t)entities[i].character;
        if (strncmp(text, entities[i].reference, size) == 0)
            return size;
    }
    if (text[1] != '#')
        return 0;
    uint32_t base = text[2] == 'x' ? 16 : 10;
    size_t at = base == 16 ? 3 : 2;
    *character = 0;
    for (const char *digit;
         *character <= 0x10FFFF && (digit = memchr(digits, lower_ascii(text[at]), base)); at++)
        *character = *character * base + (uint32_t)(digit - digits);
    return text[at] == ';' && *character > 0 ? at + 1 : 0;
}

/* Decodes a value where it is, as no character is longer than its reference, and ends it. */
static bool decode(struct memory *memory, char *text, const char *end)
{
    struct buffer bytes = buffer_on(memory);
    char *out = text;
    while (text < end) {
        uint32_t character = 0;
        size_t size = *text == '&' ? reference_at(text, &character) : 0;
        if (size > 0 && character >= 0x80) {
            mlo_utf8_add(&bytes, character);
            if (bytes.failed)
                break;
            memcpy(out, bytes.data, bytes.size);
            out += bytes.size;
            mlo_buffer_resize(&bytes, 0);
        } else {
            char letter = (char)(size > 0 ? (char)character : *text);
            *out++ = (char)(is_control(letter) ? ' ' : letter);
        }
        text += MAX(size, 1);
    }
    *out = '\0';
    bool worked = !bytes.failed;
    mlo_buffer_release(&bytes);
    return worked;
}

static megalo_error parse_attribute(struct parser *parser)
{
    struct document *document = parser->document;
    struct snippet name = take_name(parser);
    if (name.size == 0)
        return fail_expecting(parser, "an attribute or the end of the tag");
    skip_blanks(parser);
    if (!take(parser, "="))
        return fail_expecting(parser, "= after the name of an attribute");
    skip_blanks(parser);
    const char quote[] = {*parser->at, '\0'};
    if (!take(parser, "\"") && !take(parser, "'"))
        return fail_expecting(parser, "a value in quotes");
    char *value = parser->at;
    parser->at += strcspn(value, *quote == '"' ? "\"<" : "'<");
    if (!take(parser, quote))
        return fail_expecting(parser, "the quote that ends a value");
    line_at(parser, parser->at);
    if (!decode(document->memory, value, parser->at - 1) ||
        !mlo_grow(document->memory, (void *)&document->attributes, &document->attribute_capacity,
                  document->attribute_count + 1, sizeof *document->attributes))
        return FAIL_MEMORY(parser->failure);
    document->attributes[document->attribute_count++] = (struct attribute){name, value};
    document->elements[document->element_count - 1].attribute_count++;
    return MEGALO_OK;
}

static megalo_error add_element(struct parser *parser, struct snippet name)
{
    struct document *document = parser->document;
    int line = line_at(parser, name.text);
    if (parser->depth == 0 && document->element_count > 0)
        return FAIL(parser->failure, MEGALO_ERROR_FORMAT,
                    "line %d: <%s> follows the end of the drawing", line, excerpt_of(name).text);
    if (parser->depth > NESTING_LIMIT)
        return FAIL(parser->failure, MEGALO_ERROR_LIMIT,
                    "line %d: elements are nested more than %d deep", line, NESTING_LIMIT);
    if (!mlo_grow(document->memory, (void *)&document->elements, &document->element_capacity,
                  document->element_count + 1, sizeof *document->elements))
        return FAIL_MEMORY(parser->failure);
    int number = (int)document->element_count++;
    int parent = parser->depth > 0 ? parser->open[parser->depth - 1] : NO_ELEMENT;
    document->elements[number] = (struct element){
        name, line, parent, NO_ELEMENT, NO_ELEMENT, (int)document->attribute_count, 0};
    if (parent != NO_ELEMENT) {
        int *last = &parser->last_child[parser->depth - 1];
        *(*last == NO_ELEMENT ? &document->elements[parent].first_child
                              : &document->elements[*last].next) = number;
        *last = number;
    } else if (!mlo_xml_is(document, document->elements, "svg")) {
        return FAIL(parser->failure, MEGALO_ERROR_FORMAT,
                    "line %d: this is not an SVG file, as it starts with <%s>", line,
                    excerpt_of(name).text);
    }
    parser->open[parser->depth] = number;
    parser->last_child[parser->depth++] = NO_ELEMENT;
    return MEGALO_OK;
}

static megalo_error parse_start_tag(struct parser *parser)
{
    struct snippet name = take_name(parser);
    megalo_error error = name.size > 0 ? add_element(parser, name)
                                       : fail_expecting(parser, "the name of an element");
    while (!error) {
        skip_blanks(parser);
        bool empty = take(parser, "/>");
        parser->depth -= empty;
        if (empty || take(parser, ">"))
            break;
        error = parse_attribute(parser);
    }
    return error;
}

static megalo_error parse_end_tag(struct parser *parser)
{
    struct snippet name = take_name(parser);
    skip_blanks(parser);
    if (!take(parser, ">"))
        return fail_expecting(parser, ">");
    if (parser->depth == 0)
        return FAIL(parser->failure, MEGALO_ERROR_FORMAT, "line %d: </%s> ends nothing",
                    line_at(parser, name.text), excerpt_of(name).text);
    const struct element *open = &parser->document->elements[parser->open[--parser->depth]];
    if (name.size != open->name.size || memcmp(name.text, open->name.text, name.size) != 0)
        return FAIL(parser->failure, MEGALO_ERROR_FORMAT,
                    "line %d: </%s> does not end the <%s> of line %d", line_at(parser, name.text),
                    excerpt_of(name).text, excerpt_of(open->name).text, open->line);
    return MEGALO_OK;
}

/* A document type, with whatever it declares between brackets. */
static megalo_error skip_declaration(struct parser *parser)
{
    struct snippet ignored;
    megalo_error error = MEGALO_OK;
    for (int depth = 1; depth > 0 && !error;) {
        char letter = *parser->at;
        if (!letter) {
            error = fail_expecting(parser, ">");
        } else if (take(parser, "<!--")) {
            error = take_until(parser, "-->", &ignored);
        } else {
            parser->at++;
            depth += (letter == '<') - (letter == '>');
            if (letter == '"' || letter == '\'')
                error = take_until(parser, letter == '"' ? "\"" : "'", &ignored);
        }
    }
    return error;
}

static void note_instruction(struct parser *parser, struct snippet content)
{
    struct document *document = parser->document;
    if (find(content, "xml-stylesheet") == content.text && document->style_sheet_line == 0)
        document->style_sheet_line = line_at(parser, content.text);
    const char *name = find(content, "encoding");
    if (name && !document->encoding.text) {
        name += strlen("encoding");
        name += strspn(name, BLANKS "=\"'");
        document->encoding = (struct snippet){name, strcspn(name, "\"'?")};
    }
}

static void add_content(struct parser *parser, struct snippet content, bool has_references)
{
    struct document *document = parser->document;
    if (parser->depth == 0)
        return;
    const struct element *open = &document->elements[parser->open[parser->depth - 1]];
    bool style = mlo_xml_is(document, open, "style");
    bool shown = style || mlo_xml_is(document, open, "svg") || mlo_xml_is(document, open, "g");
    for (size_t i = 0; shown && i < content.size; i++) {
        uint32_t character = 0;
        bool refers = has_references && content.text[i] == '&';
        size_t size = refers ? reference_at(content.text + i, &character) : 0;
        if (refers && size == 0 && document->entity_line == 0)
            document->entity_line = line_at(parser, content.text + i);
        if (style && size > 0)
            mlo_utf8_add(&document->styles, character);
        else if (style)
            mlo_buffer_add(&document->styles, content.text + i, 1);
        i += MAX(size, 1) - 1;
    }
}

static megalo_error parse_next(struct parser *parser)
{
    struct snippet content = {parser->at, strcspn(parser->at, "<")};
    megalo_error error = MEGALO_OK;
    if (content.size > 0) {
        parser->at += content.size;
        add_content(parser, content, true);
    } else if (take(parser, "<!--")) {
        error = take_until(parser, "-->", &content);
        parser->document->from_illustrator |= find(content, "Generator: Adobe Illustrator") != NULL;
    } else if (take(parser, "<![CDATA[")) {
        error = take_until(parser, "]]>", &content);
        add_content(parser, content, false);
    } else if (take(parser, "<?")) {
        error = take_until(parser, "?>", &content);
        note_instruction(parser, content);
    } else if (take(parser, "<!")) {
        error = skip_declaration(parser);
    } else if (take(parser, "</")) {
        error = parse_end_tag(parser);
    } else {
        parser->at++;
        error = parse_start_tag(parser);
    }
    return error;
}

megalo_error mlo_xml_parse(struct document *document, struct buffer *text, struct watch *watch,
                           struct failure *failure)
{
    *document = (struct document){.memory = text->memory, .styles = buffer_on(text->memory)};
    struct parser parser = {document, failure, text->data, text->data, .line = 1};
    megalo_error error = MEGALO_OK;
    while (!error && *parser.at)
        error = watch_cancelled(watch, 8) ? MEGALO_ERROR_STOPPED : parse_next(&parser);
    if (error)
        return error;
    if (parser.depth > 0) {
        const struct element *open = &document->elements[parser.open[parser.depth - 1]];
        return FAIL(failure, MEGALO_ERROR_FORMAT,
                    "line %d: the file is cut short inside the <%s> of line %d",
                    line_at(&parser, parser.at), excerpt_of(open->name).text, open->line);
    }
    if (document->element_count == 0)
        return fail_expecting(&parser, "<svg>");
    return document->styles.failed ? FAIL_MEMORY(failure) : MEGALO_OK;
}

void mlo_xml_release(struct document *document)
{
    mlo_free(document->memory, document->elements);
    mlo_free(document->memory, document->attributes);
    mlo_buffer_release(&document->styles);
}
