/* Strict JSON on standard output, on one line. */
#ifndef COMMAND_JSON_H
#define COMMAND_JSON_H

#include <stdbool.h>

/* Starts as {0}. Each `key` is NULL inside an array and for the outermost value. */
struct json {
    int depth;
    bool needs_comma;
};

/* `bracket` is '{' or '[', and '}' or ']'. Closing the outermost value ends the line. */
void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);

/* With the digits that read back exactly; null for NaN and infinity. */
void json_number(struct json *json, const char *key, double value);

/* Null for NULL. Bytes that are not UTF-8 become U+FFFD. */
void json_string(struct json *json, const char *key, const char *text);

void json_bool(struct json *json, const char *key, bool value);

#endif
