/* The list K as callbacks see it. */
#include "base/bits.h"
#include "model/ask.h"

bool megalo_list_contains(const megalo_list *list, int32_t megalopolis)
{
    return list && megalopolis >= 0 && megalopolis < list->megalopolis_count &&
           bits_has(list->words, megalopolis);
}

int32_t megalo_list_size(const megalo_list *list)
{
    return list ? bits_count(list->words, list->word_count) : 0;
}

const uint64_t *megalo_list_words(const megalo_list *list)
{
    return list ? list->words : NULL;
}

int32_t megalo_list_word_count(const megalo_list *list)
{
    return list ? list->word_count : 0;
}
