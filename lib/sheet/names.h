/* Names numbered in the order they are first seen. ASCII letters match in either case. */
#ifndef MLO_SHEET_NAMES_H
#define MLO_SHEET_NAMES_H

#include "base/memory.h"

struct names {
    struct memory *memory;
    char **items; /* Each stays where it is until the names are released. */
    size_t count, capacity;
    int *slots; /* A hash table of numbers plus one. */
    size_t slot_count;
};

static inline struct names names_on(struct memory *memory)
{
    return (struct names){memory, NULL, 0, 0, NULL, 0};
}

static inline char lower_ascii(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

/* Whether `size` bytes spell `word`. */
bool mlo_name_is(const char *bytes, size_t size, const char *word);

/* The number of a name, which is added if new; -1 if memory runs out. */
int mlo_names_add(struct names *names, const char *name);
void mlo_names_release(struct names *names);

/* One entry of a list of layers, in which "*" stands for any text. */
struct pattern {
    const char *text;
    size_t size;
};

/* Takes the next entry off a list, if there is one. */
bool mlo_next_pattern(const char **list, struct pattern *pattern);
bool mlo_pattern_matches(struct pattern whole, const char *name);

/* Whether a layer is in a list as megalo/sheet.h describes them. A NULL list is empty. */
bool mlo_layer_listed(const char *list, const char *layer);

#endif
