/* Names numbered in the order they are first seen. Letters match in either case. */
#ifndef MLO_SHEET_NAMES_H
#define MLO_SHEET_NAMES_H

#include "base/memory.h"

struct names {
    struct memory *memory;
    char **items; /* Each stays where it is until the names are released. */
    size_t count, capacity;
    int *slots; /* A hash table of numbers plus one. */
    size_t slot_count;
    bool exact; /* Letter case counts. Set it before the first name is added. */
};

static inline struct names names_on(struct memory *memory)
{
    return (struct names){.memory = memory};
}

static inline char lower_ascii(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

uint32_t mlo_take_wide_letter(const char **text, const char *end);

/* Moves past one character of UTF-8, and gives a number that is the same for each of its cases. */
static inline uint32_t take_letter(const char **text, const char *end)
{
    return **text & 0x80 ? mlo_take_wide_letter(text, end) : (uint32_t)lower_ascii(*(*text)++);
}

/* Whether `size` bytes spell `word`. */
bool mlo_name_is(const char *bytes, size_t size, const char *word);

/* The number of a name, which is added if new; -1 if memory runs out. */
int mlo_names_add(struct names *names, const char *name);

/* The number of the name that `size` bytes spell, or -1. */
int mlo_names_find(const struct names *names, const char *bytes, size_t size);
void mlo_names_release(struct names *names);

/* One entry of a list of names, in which "*" stands for any text. */
struct pattern {
    const char *text;
    size_t size;
};

/* Takes the next entry off a list, if there is one. */
bool mlo_next_pattern(const char **list, struct pattern *pattern);
bool mlo_pattern_matches(struct pattern whole, const char *name);

/* Whether a layer or a line type is in a list as megalo/sheet.h describes them. A NULL list is
 * empty. */
bool mlo_layer_listed(const char *list, const char *layer);

#endif
