#include "sheet/tally.h"

#include "base/text.h"
#include "sheet/names.h"

#include <stdio.h>
#include <string.h>

static bool needs_quotes(const char *list)
{
    static const char plain[] = "-_.,+";
    for (; *list; list++) {
        char letter = lower_ascii(*list);
        if (!(letter & 0x80) && !(letter >= 'a' && letter <= 'z') &&
            !(letter >= '0' && letter <= '9') && !strchr(plain, letter))
            return true;
    }
    return false;
}

/* A star stands for what a list or a shell's quotes cannot hold, and for the end of a long name. */
static struct excerpt entry_for(enum trait trait, const char *name)
{
    enum { LONGEST = 40 };
    struct excerpt entry = {""};
    name += trait == TRAIT_COLOUR && *name == '#';
    size_t size = MIN(strlen(name), LONGEST);
    while (((unsigned char)name[size] & 0xC0U) == 0x80U)
        size--;
    for (size_t i = 0; i < size; i++) {
        bool at_an_end = i == 0 || !name[i + 1];
        bool awkward = strchr(",\"$`\\!%", name[i]) || (at_an_end && strchr(" -", name[i]));
        entry.text[i] = (char)(awkward                   ? '*'
                               : trait == TRAIT_LINETYPE ? lower_ascii(name[i])
                                                         : name[i]);
    }
    entry.text[size] = name[size] ? '*' : '\0';
    return entry;
}

bool mlo_flag_value_add(struct flag_value *value, enum trait trait, const char *name)
{
    char list[sizeof value->text - 2];
    int quoted = *value->text == '"';
    int length =
        snprintf(list, sizeof list, "%.*s%s%s", (int)strlen(value->text) - 2 * quoted,
                 value->text + quoted, value->count ? "," : "", entry_for(trait, name).text);
    if (length >= (int)sizeof list)
        return false;
    const char *quote = needs_quotes(list) ? "\"" : "";
    (void)snprintf(value->text, sizeof value->text, "%s%s%s", quote, list, quote);
    value->count++;
    return true;
}
