/* Preloaded by in-comma-locale, to do what a host program does: take the locale of the user. */
#include <locale.h>
#include <stdlib.h>

__attribute__((constructor)) static void set_locale(void)
{
    if (!setlocale(LC_ALL, "") || localeconv()->decimal_point[0] != ',')
        abort();
}
