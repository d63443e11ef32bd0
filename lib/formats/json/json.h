/* JSON, read in place. The syntax of the whole text is checked first. From then on a value is the
 * pointer to its first byte, so keys can be read in any order and no tree is built. */
#ifndef MLO_FORMATS_JSON_JSON_H
#define MLO_FORMATS_JSON_JSON_H

#include "formats/scanner.h"

/* The first error sticks: after it every function below does nothing, and gives 0 or NULL. */
struct json_reader {
    const struct scanner *scanner;
    megalo_error error;
};

#define JSON_FAIL(json, place, code, ...)                                                          \
    ((void)((json)->error = (json)->error ? (json)->error                                          \
                                          : FAIL_AT((json)->scanner, place, code, __VA_ARGS__)))
#define JSON_DAMAGED(json, place, ...) JSON_FAIL(json, place, MEGALO_ERROR_FORMAT, __VA_ARGS__)

/* Checks that the text from the scanner's place to its end is one value. */
struct json_reader mlo_json_open(const struct scanner *scanner);

/* The place after the blanks at a place, and the place after a checked value. */
const char *mlo_json_past_blanks(const char *place);
const char *mlo_json_past_value(const char *value);

/* Fails with "expected `what`, but found" the value or the character at a place. */
void mlo_json_expected(struct json_reader *json, const char *place, const char *what);

void mlo_json_out_of_memory(struct json_reader *json);

/* The first item of an array, and the one after an item; NULL at the end. A NULL array is empty. */
const char *mlo_json_first(struct json_reader *json, const char *array, const char *what);
const char *mlo_json_next(const struct json_reader *json, const char *item);

/* The head of a `for` loop over an array. */
#define JSON_ITEMS(item, json, array, what)                                                        \
    const char *item = mlo_json_first(json, array, what);                                          \
    (item) != NULL;                                                                                \
    (item) = mlo_json_next(json, item)

/* The `count` items of an array that must have just so many. */
void mlo_json_tuple(struct json_reader *json, const char *array, const char *what,
                    const char **items, int count);

/* The keys that an object may have. The first `required` of them must be there. */
struct json_keys {
    const char *what;
    const char *const *names;
    int count, required;
    bool allows_others;
};

/* Gives the value of each key, or NULL where it is absent. */
void mlo_json_object(struct json_reader *json, const char *object, struct json_keys keys,
                     const char **values);

/* What a number may be. Infinity is written as null, or as Python writes it. */
struct json_range {
    const char *noun;
    double least, most;
    bool is_whole, takes_infinity;
};

static inline struct json_range json_index(const char *noun, int32_t count)
{
    return (struct json_range){noun, 0, count - 1, true, false};
}

/* A NULL value gives 0, false or nothing. */
double mlo_json_number(struct json_reader *json, const char *value, struct json_range range);
bool mlo_json_bool(struct json_reader *json, const char *value);
void mlo_json_string(struct json_reader *json, const char *value, struct buffer *text);

/* The index in `names` of a string. */
int mlo_json_choice(struct json_reader *json, const char *value, const char *what,
                    const char *const *names, int count);

/* Appends a number to `numbers`: as an int32_t if the range is whole, and else as a double. */
void mlo_json_add(struct json_reader *json, const char *value, struct json_range range,
                  struct buffer *numbers);

/* Appends all items of an array in that way, and returns how many they are. */
int32_t mlo_json_add_all(struct json_reader *json, const char *array, struct json_range range,
                         struct buffer *numbers);

/* The same for an array that must have one number for each of `count` `things`. */
void mlo_json_add_each(struct json_reader *json, const char *array, struct json_range range,
                       struct buffer *numbers, int32_t count, const char *things);

static inline const int32_t *ints_of(const struct buffer *numbers)
{
    return (const void *)numbers->data;
}

static inline const double *reals_of(const struct buffer *numbers)
{
    return (const void *)numbers->data;
}

#endif
