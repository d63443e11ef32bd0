/* Typed values from JSON whose syntax is checked. */
#include "formats/json/json.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

void mlo_json_out_of_memory(struct json_reader *json)
{
    if (!json->error)
        json->error = FAIL_MEMORY(json->scanner->failure);
}

const char *mlo_json_first(struct json_reader *json, const char *array, const char *what)
{
    if (array && *array != '[')
        mlo_json_expected(json, array, what);
    if (!array || json->error)
        return NULL;
    const char *item = mlo_json_past_blanks(array + 1);
    return *item == ']' ? NULL : item;
}

const char *mlo_json_next(const struct json_reader *json, const char *item)
{
    if (json->error)
        return NULL;
    const char *past = mlo_json_past_blanks(mlo_json_past_value(item));
    return *past == ',' ? mlo_json_past_blanks(past + 1) : NULL;
}

void mlo_json_tuple(struct json_reader *json, const char *array, const char *what,
                    const char **items, int count)
{
    int found = 0;
    for (int i = 0; i < count; i++)
        items[i] = NULL;
    for (JSON_ITEMS(item, json, array, what))
        if (found++ < count)
            items[found - 1] = item;
    if (found != count)
        JSON_DAMAGED(json, array, "expected %s, but found an array of %d", what, found);
}

static uint32_t read_hexadecimal(const char *digits)
{
    uint32_t value = 0;
    for (int i = 0; i < 4; i++)
        value = 16 * value + (uint32_t)(digits[i] <= '9' ? digits[i] - '0' : (digits[i] | 32) - 87);
    return value;
}

/* Takes the escape at a place. Two that are halves of one character, as in UTF-16, count as one. */
static uint32_t take_escape(const char **place)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *at = *place;
    *place += at[1] == 'u' ? 6 : 2;
    if (at[1] != 'u')
        return (uint32_t)meanings[strchr(letters, at[1]) - letters];
    uint32_t high = read_hexadecimal(at + 2);
    uint32_t low = at[6] == '\\' && at[7] == 'u' ? read_hexadecimal(at + 8) : 0;
    if (high >> 10 != 0xD800 >> 10 || low >> 10 != 0xDC00 >> 10)
        return high;
    *place += 6;
    return 0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF);
}

void mlo_json_string(struct json_reader *json, const char *value, struct buffer *text)
{
    if (value && *value != '"')
        mlo_json_expected(json, value, "a string");
    if (!value || json->error)
        return;
    for (const char *at = value + 1; *at != '"';) {
        size_t plain = strcspn(at, "\"\\");
        mlo_span_copy((struct text_span){at, plain}, text);
        at += plain;
        if (*at == '\\') {
            uint32_t character = take_escape(&at);
            mlo_utf8_add(text, character ? character : 0xFFFD);
        }
    }
    if (text->failed)
        mlo_json_out_of_memory(json);
}

static bool string_is(const char *string, const char *name)
{
    const char *at = string + 1;
    for (; *at != '"' && *name != '\0'; name++)
        if ((*at == '\\' ? take_escape(&at) : (unsigned char)*at++) != (unsigned char)*name)
            return false;
    return *at == '"' && *name == '\0';
}

/* Gives `count` for a string that is none of the names. */
static int find_name(const char *string, const char *const *names, int count)
{
    int i = 0;
    while (i < count && !string_is(string, names[i]))
        i++;
    return i;
}

static void list_names(const struct json_reader *json, const char *const *names, int count)
{
    for (int i = 0; i < count; i++)
        mlo_say_more(json->scanner->failure, "%s %s", i ? "," : "", names[i]);
}

int mlo_json_choice(struct json_reader *json, const char *value, const char *what,
                    const char *const *names, int count)
{
    if (!value || json->error)
        return 0;
    int index = *value == '"' ? find_name(value, names, count) : count;
    if (index < count)
        return index;
    mlo_json_expected(json, value, what);
    mlo_say_more(json->scanner->failure, "; it must be one of");
    list_names(json, names, count);
    return 0;
}

void mlo_json_object(struct json_reader *json, const char *object, struct json_keys keys,
                     const char **values)
{
    for (int i = 0; i < keys.count; i++)
        values[i] = NULL;
    if (*object != '{')
        JSON_DAMAGED(json, object, "%s must be an object, in braces", keys.what);
    const char *key = json->error ? NULL : mlo_json_past_blanks(object + 1);
    while (key && *key == '"') {
        const char *past = mlo_json_past_value(key);
        const char *value = mlo_json_past_blanks(mlo_json_past_blanks(past) + 1);
        int index = find_name(key, keys.names, keys.count);
        if (index == keys.count && !keys.allows_others) {
            JSON_DAMAGED(json, key, "%s has the unknown key %s; its keys are", keys.what,
                         mlo_excerpt(key, (size_t)(past - key)).text);
            list_names(json, keys.names, keys.count);
        } else if (index < keys.count) {
            if (values[index])
                JSON_DAMAGED(json, key, "%s has the key \"%s\" twice", keys.what,
                             keys.names[index]);
            values[index] = value;
        }
        key = mlo_json_next(json, value);
    }
    for (int i = 0; i < keys.required; i++)
        if (!values[i])
            JSON_DAMAGED(json, object, "%s lacks the key \"%s\"", keys.what, keys.names[i]);
}

/* Short whole numbers are nearly all of a large file. Gives NaN for what is no number. */
static double parse_number(const struct json_reader *json, const char *value)
{
    const char *at = value;
    uint64_t whole = 0;
    for (; *at >= '0' && *at <= '9'; at++)
        whole = 10 * whole + (uint64_t)(*at - '0');
    if (at > value && at - value <= EXACT_DIGITS && *at != '.' && *at != 'e' && *at != 'E')
        return (double)whole;
    double number = 0;
    return mlo_number_parse(value, (size_t)(json->scanner->end - value), &number) ? number : NAN;
}

double mlo_json_number(struct json_reader *json, const char *value, struct json_range range)
{
    if (!value || json->error)
        return 0;
    if (range.takes_infinity && (*value == 'n' || *value == 'I'))
        return INFINITY;
    double number = parse_number(json, value);
    if (number >= range.least && number <= range.most &&
        (!range.is_whole || number == (int32_t)number))
        return number;
    char what[200];
    if (range.most < range.least)
        snprintf(what, sizeof what, "%s, of which there are none", range.noun);
    else
        snprintf(what, sizeof what, "%s from %s to %s%s", range.noun, mlo_number(range.least).text,
                 mlo_number(range.most).text, range.takes_infinity ? ", or null" : "");
    mlo_json_expected(json, value, what);
    return 0;
}

bool mlo_json_bool(struct json_reader *json, const char *value)
{
    if (value && *value != 't' && *value != 'f')
        mlo_json_expected(json, value, "true or false");
    return value && *value == 't' && !json->error;
}

void mlo_json_add(struct json_reader *json, const char *value, struct json_range range,
                  struct buffer *numbers)
{
    double number = mlo_json_number(json, value, range);
    if (range.is_whole)
        mlo_buffer_add(numbers, &(int32_t){(int32_t)number}, sizeof(int32_t));
    else
        mlo_buffer_add(numbers, &number, sizeof number);
    if (numbers->failed)
        mlo_json_out_of_memory(json);
}

int32_t mlo_json_add_all(struct json_reader *json, const char *array, struct json_range range,
                         struct buffer *numbers)
{
    int32_t count = 0;
    for (JSON_ITEMS(item, json, array, "an array of numbers")) {
        mlo_json_add(json, item, range, numbers);
        count++;
    }
    return json->error ? 0 : count;
}

void mlo_json_add_each(struct json_reader *json, const char *array, struct json_range range,
                       struct buffer *numbers, int32_t count, const char *things)
{
    int32_t found = mlo_json_add_all(json, array, range, numbers);
    if (found != count)
        JSON_DAMAGED(json, array, "expected %s for each of the %d %s, but found %d", range.noun,
                     (int)count, things, (int)found);
}
