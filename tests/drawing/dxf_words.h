/* Small DXF drawings, written with a space for each line end. */
#ifndef TESTS_DRAWING_DXF_WORDS_H
#define TESTS_DRAWING_DXF_WORDS_H

#include "sheet_checks.h"

#define PI 3.14159265358979323846

#define SECTION(name, tags) "0 SECTION 2 " name " " tags "0 ENDSEC "
#define ENTITIES(tags) SECTION("ENTITIES", tags) "0 EOF "
#define BLOCK(name, tags) "0 BLOCK 2 " name " " tags "0 ENDBLK "
#define DISC "0 CIRCLE 10 0 20 0 40 1 "
#define IN_MM SECTION("HEADER", "9 $INSUNITS 70 4 ")
#define THREE_POINTS "10 0 20 0 10 50 20 100 10 100 20 0 "

static inline const char *text_of(const char *words)
{
    static char text[20000];
    size_t size = strlen(words);
    assert_true(size < sizeof text);
    memcpy(text, words, size + 1);
    for (char *space = text; (space = strchr(space, ' '));)
        *space = '\n';
    return text;
}

static inline megalo_error read_words(megalo_sheet *sheet, const char *words)
{
    return megalo_sheet_read_dxf_memory(sheet, text_of(words), strlen(words));
}

static inline megalo_sheet *read_fresh(void **state, const char *words)
{
    if (read_words(fresh(state), words))
        fail_msg("%s in %s", megalo_sheet_message(*state), words);
    return *state;
}

#endif
