#include "sheet/names.h"

#include "base/compiler.h"

#include <string.h>

bool mlo_name_is(const char *bytes, size_t size, const char *word)
{
    for (size_t i = 0; i < size; i++)
        if (!word[i] || lower_ascii(bytes[i]) != lower_ascii(word[i]))
            return false;
    return !word[size];
}

static int *slot_of(const struct names *names, const char *name)
{
    size_t size = strlen(name);
    uint64_t hash = 0;
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ (unsigned char)lower_ascii(name[i])) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        int *slot = &names->slots[hash & (names->slot_count - 1)];
        if (*slot == 0 || mlo_name_is(name, size, names->items[*slot - 1]))
            return slot;
    }
}

static bool make_room(struct names *names)
{
    if (!mlo_grow(names->memory, (void *)&names->items, &names->capacity, names->count + 1,
                  sizeof *names->items))
        return false;
    if (2 * names->count < names->slot_count)
        return true;
    size_t slot_count = MAX(2 * names->slot_count, 16);
    int *slots = mlo_alloc(names->memory, slot_count, sizeof *slots);
    if (!slots)
        return false;
    mlo_free(names->memory, names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    for (size_t i = 0; i < names->count; i++)
        *slot_of(names, names->items[i]) = (int)i + 1;
    return true;
}

int mlo_names_add(struct names *names, const char *name)
{
    if (!make_room(names))
        return -1;
    int *slot = slot_of(names, name);
    if (*slot == 0) {
        size_t size = strlen(name) + 1;
        char *copy = mlo_alloc_raw(names->memory, size, 1);
        if (!copy)
            return -1;
        names->items[names->count++] = memcpy(copy, name, size);
        *slot = (int)names->count;
    }
    return *slot - 1;
}

void mlo_names_release(struct names *names)
{
    for (size_t i = 0; i < names->count; i++)
        mlo_free(names->memory, names->items[i]);
    mlo_free(names->memory, (void *)names->items);
    mlo_free(names->memory, names->slots);
    *names = names_on(names->memory);
}

bool mlo_pattern_matches(struct pattern whole, const char *name)
{
    const char *pattern = whole.text;
    const char *end = pattern + whole.size;
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*name) {
        if (pattern < end && *pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (pattern < end && lower_ascii(*pattern) == lower_ascii(*name)) {
            pattern++;
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++retry;
        } else {
            return false;
        }
    }
    while (pattern < end && *pattern == '*')
        pattern++;
    return pattern == end;
}

bool mlo_next_pattern(const char **list, struct pattern *pattern)
{
    const char *text = *list + strspn(*list, " ,");
    size_t size = strcspn(text, ",");
    *list = text + size;
    while (size > 0 && text[size - 1] == ' ')
        size--;
    *pattern = (struct pattern){text, size};
    return size > 0;
}

bool mlo_layer_listed(const char *list, const char *layer)
{
    if (!list)
        return false;
    /* Some programs allow a comma in a name. */
    if (*list && mlo_name_is(list, strlen(list), layer))
        return true;
    for (struct pattern pattern; mlo_next_pattern(&list, &pattern);)
        if (mlo_pattern_matches(pattern, layer))
            return true;
    return false;
}
