/* An ASCII DXF file is a list of tags: a line with a group code, then a line with a value. */
#ifndef MLO_FORMATS_DXF_TAGS_H
#define MLO_FORMATS_DXF_TAGS_H

#include "base/failure.h"
#include "base/text.h"
#include "sheet/names.h"
#include "sheet/watch.h"

enum { TAG_END = -1000 };

/* The first error sticks and ends the tags, so a loop over them needs no other test. */
struct tags {
    const char *next, *end;
    struct failure *failure;
    struct watch *watch;
    megalo_error error;
    int comma_line; /* The first number with a decimal comma. */
    /* The current tag. */
    int line; /* Of its value. */
    int code;
    const char *value; /* Without the spaces round it. */
    size_t size;
};

/* Moves to the first tag. Tells other kinds of file what to export instead. */
struct tags mlo_tags_open(const char *text, size_t size, struct failure *failure,
                          struct watch *watch);

/* Moves on, past any comments. */
void mlo_tags_next(struct tags *tags);

/* Moves to the next tag of the current record; false if that starts another, or there is none. */
bool mlo_tags_field(struct tags *tags);
void mlo_tags_skip_record(struct tags *tags);

/* The value as a finite number; else 0 and an error. */
double mlo_tags_real(struct tags *tags);
int mlo_tags_integer(struct tags *tags);

void mlo_tags_fail(struct tags *tags, megalo_error error, int line, const char *format, ...)
    PRINTF_LIKE(4, 5);
void mlo_tags_fail_memory(struct tags *tags);

static inline bool tag_is(const struct tags *tags, int code, const char *word)
{
    return tags->code == code && mlo_name_is(tags->value, tags->size, word);
}

static inline struct excerpt tag_excerpt(const struct tags *tags)
{
    return mlo_excerpt(tags->value, tags->size);
}

#endif
