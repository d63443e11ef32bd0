/* The grammar of JSON (RFC 8259), with the word Infinity beside it. */
#include "formats/json/json.h"

#include <string.h>

/* A problem file nests seven deep. The limit keeps the recursion off the end of the stack. */
enum { DEEPEST = 64 };

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

const char *mlo_json_past_blanks(const char *place)
{
    for (;; place++) {
        /* Text copied from a web page has no-break spaces. */
        if (*place == '\xC2' && place[1] == '\xA0')
            place++;
        else if (*place != ' ' && *place != '\n' && *place != '\t')
            return place;
    }
}

static const char *past_word(const char *place)
{
    while ((unsigned char)*place > ' ' && *place != ',' && *place != ']' && *place != '}' &&
           *place != ':' && !(*place == '\xC2' && place[1] == '\xA0'))
        place++;
    return place;
}

/* Stops at the end of the line, so that it also serves a string that is not closed. */
static const char *past_string(const char *place)
{
    for (place++; *place != '"' && *place != '\n' && *place != '\0'; place++)
        place += *place == '\\' && (unsigned char)place[1] >= ' ';
    return place + (*place == '"');
}

const char *mlo_json_past_value(const char *value)
{
    if (*value != '[' && *value != '{')
        return *value == '"' ? past_string(value) : past_word(value);
    int depth = 0;
    do {
        value += strcspn(value, "[]{}\"");
        depth += *value == '"' ? 0 : *value == '[' || *value == '{' ? 1 : -1;
        value = *value == '"' ? past_string(value) : value + 1;
    } while (depth > 0);
    return value;
}

void mlo_json_expected(struct json_reader *json, const char *place, const char *what)
{
    if (*place == '\0' || *place == '[' || *place == '{') {
        JSON_DAMAGED(json, place, "expected %s, but found %s", what,
                     *place == '\0'  ? "the end of the file"
                     : *place == '[' ? "an array"
                                     : "an object");
        return;
    }
    const char *past = *place == '"' ? past_string(place) : past_word(place);
    const char *quote = *place == '"' ? "" : "'";
    JSON_DAMAGED(json, place, "expected %s, but found %s%s%s%s", what, quote,
                 mlo_excerpt(place, (size_t)MAX(past - place, 1)).text, quote,
                 *place == '/' || *place == '#' ? "; JSON has no comments" : "");
}

static const char *past_digits(const char *place)
{
    while (is_digit(*place))
        place++;
    return place;
}

static bool is_number(const char *at, const char *past)
{
    at += *at == '-';
    if (!is_digit(*at))
        return false;
    at = *at == '0' ? at + 1 : past_digits(at);
    if (*at == '.' && is_digit(at[1]))
        at = past_digits(at + 1);
    if (*at != 'e' && *at != 'E')
        return at == past;
    at += at[1] == '+' || at[1] == '-' ? 2 : 1;
    return is_digit(*at) && past_digits(at) == past;
}

static const char *check_word(struct json_reader *json, const char *place)
{
    static const char *const words[] = {"true", "false", "null", "Infinity"};
    const char *past = past_word(place);
    if (is_number(place, past))
        return past;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strncmp(place, words[i], strlen(words[i])) == 0 && past == place + strlen(words[i]))
            return past;
    mlo_json_expected(json, place, "a value");
    return place;
}

static bool is_escape(const char *place)
{
    if (place[1] != 'u')
        return place[1] != '\0' && strchr("\"\\/bfnrt", place[1]);
    for (int i = 2; i < 6; i++)
        if (place[i] == '\0' || !strchr("0123456789abcdefABCDEF", place[i]))
            return false;
    return true;
}

static const char *check_string(struct json_reader *json, const char *string)
{
    for (const char *at = string + 1; !json->error; at++) {
        if (*at == '"')
            return at + 1;
        if (*at == '\n' || *at == '\0')
            JSON_DAMAGED(json, string, "this string lacks its closing quote");
        else if ((unsigned char)*at < ' ')
            JSON_DAMAGED(json, at, "a control code in a string must be written with a backslash");
        else if (*at == '\\' && !is_escape(at++))
            JSON_DAMAGED(json, at, "this backslash begins no escape; write \\\\ for a backslash");
    }
    return string;
}

static const char *check_key(struct json_reader *json, const char *place)
{
    if (*place != '"')
        mlo_json_expected(json, place, "a key in double quotes");
    place = mlo_json_past_blanks(check_string(json, place));
    if (*place == ':')
        return mlo_json_past_blanks(place + 1);
    mlo_json_expected(json, place, "':' after the key");
    return place;
}

/* NOLINTNEXTLINE(misc-no-recursion): its depth is limited. */
static const char *check_value(struct json_reader *json, const char *place, int depth)
{
    if (*place != '[' && *place != '{')
        return *place == '"' ? check_string(json, place) : check_word(json, place);
    if (depth == DEEPEST)
        JSON_FAIL(json, place, MEGALO_ERROR_LIMIT, "values are nested more than %d deep", DEEPEST);
    char closing = *place == '[' ? ']' : '}';
    place = mlo_json_past_blanks(place + 1);
    while (*place != closing && !json->error) {
        if (closing == '}')
            place = check_key(json, place);
        place = mlo_json_past_blanks(check_value(json, place, depth + 1));
        if (*place == ',') {
            const char *comma = place;
            place = mlo_json_past_blanks(comma + 1);
            if (*place == closing)
                JSON_DAMAGED(json, comma, "JSON allows no comma before '%c'", closing);
        } else if (*place != closing) {
            mlo_json_expected(json, place, closing == ']' ? "',' or ']'" : "',' or '}'");
        }
    }
    return place + (*place == closing);
}

struct json_reader mlo_json_open(const struct scanner *scanner)
{
    struct json_reader json = {scanner, MEGALO_OK};
    const char *past = mlo_json_past_blanks(check_value(&json, scanner->at, 0));
    if (past != scanner->end)
        mlo_json_expected(&json, past, "the end of the file");
    return json;
}
