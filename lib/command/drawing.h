/* What the commands that take a drawing have in common: its flags, its reading and its summary. */
#ifndef COMMAND_DRAWING_H
#define COMMAND_DRAWING_H

#include "allowance.h"
#include "program.h"

/* --- drawing.c */

extern const struct flag drawing_flags[];

/* The library's help on the setting behind a flag; NULL if it is not one of those. */
const char *drawing_flag_help(const char *flag);

/* The start of a file, or all of one that can be read only once. */
struct peek {
    char *bytes; /* The caller frees it. */
    size_t size;
    bool is_whole; /* The bytes must be used, since the file cannot be read again. */
};

/* These return 0 or an exit code. `peek` may be NULL. */
int apply_drawing_flags(const struct call *call, megalo_sheet *sheet);
int read_drawing(const struct call *call, megalo_sheet *sheet, const struct allowance *allowance,
                 const struct peek *peek);

/* The summary's line with the numbers of parts, holes and so on. */
void print_sheet_contents(const megalo_sheet *sheet);

/* On standard error. */
void print_warning(const char *kind, const char *text);

/* --- drawing_peek.c */

/* Returns 0 or an exit code. A file that cannot be opened gives no bytes; its reader will say why.
 */
int peek_at(const char *argument, struct peek *peek);
bool looks_like_a_drawing(const struct peek *peek);

/* --- drawing_info.c */

/* megalo info on a drawing. Returns the exit code. */
int describe_drawing(const struct call *call, const struct peek *peek);

#endif
