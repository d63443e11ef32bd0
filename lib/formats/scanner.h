/* The words and numbers of a problem or tour file, and errors that name their line. */
#ifndef MLO_FORMATS_SCANNER_H
#define MLO_FORMATS_SCANNER_H

#include "base/text.h"
#include "megalo/problem.h"

/* A double holds every whole number of so many digits. */
enum { EXACT_DIGITS = 15 };

/* A place in the text is a pointer. Lines are counted only when an error needs them. */
struct scanner {
    const char *begin, *at, *end; /* Decoded text, which a zero byte follows. */
    const char *token;            /* Where the last keyword or number began. */
    const char *path;             /* For messages, or NULL. */
    struct failure *failure;
};

struct text_span {
    const char *text;
    size_t length;
};

/* A path, or else bytes in memory. */
struct source {
    const char *path;
    const void *bytes;
    size_t size;
};

/* Decodes a source into `text`, which the caller releases, and puts a scanner on its first word.
 * Fails for what is empty or is not text. */
megalo_error mlo_scan_load(struct scanner *scanner, struct source source, struct buffer *text,
                           struct failure *failure);

/* Passes blanks, line ends and remarks from "#" on. Returns whether anything is left. */
bool mlo_scan_more(struct scanner *scanner);

/* Passes blanks and a remark. Returns whether that was all of the line. */
bool mlo_scan_line_ends(struct scanner *scanner);

/* Takes the next word if it is a number as a whole. */
bool mlo_scan_number(struct scanner *scanner, double *value);

/* Takes a run of letters, digits and "_", which may be empty. */
struct text_span mlo_scan_word(struct scanner *scanner);

/* Takes a word and the colon that may follow it. */
struct text_span mlo_scan_keyword(struct scanner *scanner);

/* Takes the rest of the line, without blanks at its ends. */
struct text_span mlo_scan_rest(struct scanner *scanner);

/* Whether the line ahead is made of numbers alone. */
bool mlo_scan_sees_data(const struct scanner *scanner);

/* Equality in any letter case with a word in capitals. */
bool mlo_span_is(struct text_span span, const char *word);

/* Adds text that may be in an unknown code page: what is not UTF-8 becomes U+FFFD. */
void mlo_span_copy(struct text_span span, struct buffer *copy);

/* For a message: the word at a place, in quotes, or "the end of the line" or "of the file". */
struct excerpt mlo_scan_describe(const struct scanner *scanner, const char *place);

/* Replaces the message with the path and the line of a place, and on a long line its column, for
 * mlo_say_more to go on from. */
void mlo_scan_locate(const struct scanner *scanner, const char *place);

#define FAIL_AT(scanner, place, code, ...)                                                         \
    (mlo_scan_locate(scanner, place), mlo_say_more((scanner)->failure, __VA_ARGS__), (code))
#define DAMAGED(scanner, place, ...) FAIL_AT(scanner, place, MEGALO_ERROR_FORMAT, __VA_ARGS__)

/* Passes on what a call on `problem` gave for the data at a place. Whatever the problem calls a bad
 * argument or cost is damage to the file. */
megalo_error mlo_scan_blame(const struct scanner *scanner, const char *place,
                            const megalo_problem *problem, megalo_error error);

/* Whether a number is one of 1, 2, ..., `most`. */
static inline bool counts_up_to(double value, int32_t most)
{
    return value >= 1 && value <= most && value == (int32_t)value;
}

#endif
