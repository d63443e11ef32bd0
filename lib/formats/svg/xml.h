/* As much of XML as drawings use. Nothing outside the text is ever read, and no entity that a file
 * declares is expanded. */
#ifndef MLO_FORMATS_SVG_XML_H
#define MLO_FORMATS_SVG_XML_H

#include "base/buffer.h"
#include "sheet/input.h"

enum { NO_ELEMENT = -1 };

/* Bytes of the document, without a zero after them. */
struct snippet {
    const char *text; /* NULL if there is no such thing. */
    size_t size;
};

struct attribute {
    struct snippet name; /* With its prefix. */
    const char *value;   /* With character references decoded, and every blank a space. */
};

struct element {
    struct snippet name;
    int line;
    int parent, first_child, next;
    int first_attribute, attribute_count;
};

struct document {
    struct memory *memory;
    struct element *elements; /* The root is first. */
    struct attribute *attributes;
    size_t element_count, element_capacity, attribute_count, attribute_capacity;
    struct buffer styles;    /* The content of all style elements. */
    struct snippet encoding; /* As the file declares it. */
    int entity_line;         /* The first reference, in content, to an entity of the file's own. */
    int style_sheet_line;    /* The first reference to a style sheet in another file. */
    bool from_illustrator;   /* A comment says so. */
};

/* Changes the text, which must outlive the document. Release the document whatever the result. */
megalo_error mlo_xml_parse(struct document *document, struct buffer *text, struct watch *watch,
                           struct failure *failure);
void mlo_xml_release(struct document *document);

/* The value of an attribute, or NULL. A name such as ":label" matches whatever the prefix. */
const char *mlo_xml_attribute(const struct document *document, const struct element *element,
                              const char *name);

/* Whether an element is this one of SVG: it has no prefix, or the root's, or "svg". */
bool mlo_xml_is(const struct document *document, const struct element *element, const char *name);

bool mlo_snippet_is(struct snippet snippet, const char *word);

#endif
