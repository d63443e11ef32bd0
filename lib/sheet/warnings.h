/* A list of warnings that stays short however often one kind recurs. */
#ifndef MLO_SHEET_WARNINGS_H
#define MLO_SHEET_WARNINGS_H

#include "base/compiler.h"
#include "base/memory.h"
#include "base/number.h"
#include "sheet/geometry.h"

#define NOWHERE ((struct point){NAN, NAN})

enum { WARNINGS_PER_KIND = 20 };

struct warning {
    const char *kind; /* A static word. */
    const char *form; /* The format that it was made from. */
    struct point at;  /* Or NOWHERE. */
    bool damage;      /* It spoils a part, though others of its kind may not. */
    int more;         /* If not 0, this one stands for so many that are not listed. */
    char text[400];   /* One line of valid UTF-8. */
};

struct warnings {
    struct memory *memory;
    struct warning *items;
    size_t count, capacity;
    bool failed; /* One was lost for lack of memory. Test it once, at the end. */
};

static inline struct warnings warnings_on(struct memory *memory)
{
    return (struct warnings){memory, NULL, 0, 0, false};
}

/* Each "@" in `format` itself becomes the coordinates, as "(12.5, 40)". Past WARNINGS_PER_KIND of
 * one format, a last warning counts the others. Print reals as "%s" with mlo_millimetres(). */
void mlo_warn(struct warnings *warnings, const char *kind, struct point at, const char *format, ...)
    PRINTF_LIKE(4, 5);

/* The same, for a warning that spoils a part whatever its kind. */
void mlo_warn_damage(struct warnings *warnings, const char *kind, struct point at,
                     const char *format, ...) PRINTF_LIKE(4, 5);

/* Adds all of `source`. */
void mlo_warnings_append(struct warnings *warnings, const struct warnings *source);
void mlo_warnings_release(struct warnings *warnings);

/* A length for people: to a thousandth, without trailing zeros. */
struct number_text mlo_millimetres(double length);

#endif
