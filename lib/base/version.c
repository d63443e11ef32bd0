#include "megalo/core.h"

#define QUOTE(number) #number
#define DOTTED(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)

const char *megalo_version(void)
{
    return DOTTED(MEGALO_VERSION_MAJOR, MEGALO_VERSION_MINOR, MEGALO_VERSION_PATCH);
}
