#include "sheet/names.h"

#include "base/compiler.h"

#include <string.h>

bool mlo_name_is(const char *bytes, size_t size, const char *word)
{
    const char *end = bytes + size;
    const char *word_end = word + strlen(word);
    while (bytes < end && word < word_end)
        if (take_letter(&bytes, end) != take_letter(&word, word_end))
            return false;
    return bytes == end && word == word_end;
}

static int *slot_of(const struct names *names, const char *name, size_t size)
{
    uint64_t hash = 0;
    for (const char *at = name; at < name + size;) {
        uint32_t letter = names->exact ? (unsigned char)*at++ : take_letter(&at, name + size);
        hash = (hash ^ letter) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        int *slot = &names->slots[hash & (names->slot_count - 1)];
        const char *held = *slot ? names->items[*slot - 1] : NULL;
        if (!held || (names->exact ? strlen(held) == size && memcmp(held, name, size) == 0
                                   : mlo_name_is(name, size, held)))
            return slot;
    }
}

int mlo_names_find(const struct names *names, const char *bytes, size_t size)
{
    return names->count > 0 ? *slot_of(names, bytes, size) - 1 : -1;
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
        *slot_of(names, names->items[i], strlen(names->items[i])) = (int)i + 1;
    return true;
}

int mlo_names_add(struct names *names, const char *name)
{
    if (!make_room(names))
        return -1;
    int *slot = slot_of(names, name, strlen(name));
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
    const char *name_end = name + strlen(name);
    const char *after_star = NULL;
    const char *retry = NULL;
    while (name < name_end) {
        if (pattern < end && *pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (pattern == end || take_letter(&pattern, end) != take_letter(&name, name_end)) {
            if (!after_star)
                return false;
            take_letter(&retry, name_end);
            pattern = after_star;
            name = retry;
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
