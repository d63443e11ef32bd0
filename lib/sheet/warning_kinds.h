/* Every kind of warning that a sheet or a plan can give. */
#ifndef MLO_SHEET_WARNING_KINDS_H
#define MLO_SHEET_WARNING_KINDS_H

#include <stdbool.h>

/* Kind number `index`, or NULL past the last. */
const char *mlo_warning_kind_at(int index);

/* Whether a warning of this kind always means that a part will be spoilt or left uncut. Where
 * only some do, they are given by mlo_warn_damage(). */
bool mlo_warning_is_damage(const char *kind);

#endif
