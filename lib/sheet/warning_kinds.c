#include "sheet/warning_kinds.h"

#include "base/compiler.h"

#include <string.h>

enum harm { DOUBT, DAMAGE };

/* sheet.h and plan.h say what each means. */
static const struct {
    const char *kind;
    enum harm harm;
} kinds[] = {
    /* Of a sheet. */
    {"assumed", DOUBT},
    {"skipped", DOUBT},
    {"encoding", DOUBT},
    {"damaged", DOUBT},
    {"duplicate", DOUBT},
    {"shared-edge", DOUBT},
    {"branch", DOUBT},
    {"gap", DOUBT},
    {"crossing", DOUBT},
    {"off-stock", DAMAGE},
    {"colour", DOUBT},
    {"linetype", DOUBT},
    {"countersink", DOUBT},
    {"loose-line", DOUBT},
    {"stock", DOUBT},
    {"size", DOUBT},
    {"clipped", DOUBT},
    /* Of tool paths and their order. */
    {"swallowed", DAMAGE},
    {"gouge", DAMAGE},
    {"no-offset", DAMAGE},
    {"short-lead", DOUBT},
    {"breach", DOUBT},
    {"limited", DOUBT},
    {"loose", DAMAGE},
    {"common-line", DOUBT},
    {"face", DOUBT},
    {"overshoot", DOUBT},
    {"slit", DOUBT},
    {"tabs", DOUBT},
    /* Of G-code. */
    {"mark-fires", DAMAGE},
    {"negative", DOUBT},
    {"far", DOUBT},
    {"stale", DOUBT},
    {"ignored", DOUBT},
};

const char *mlo_warning_kind_at(int index)
{
    return index >= 0 && (size_t)index < COUNT_OF(kinds) ? kinds[index].kind : NULL;
}

bool mlo_warning_is_damage(const char *kind)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (strcmp(kind, kinds[i].kind) == 0)
            return kinds[i].harm == DAMAGE;
    return false;
}
