/* Numbers to and from text, whatever the locale. */
#ifndef MLO_BASE_NUMBER_H
#define MLO_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* Returned by value, so that mlo_number(x).text can be a printf argument. */
struct number_text {
    char text[48];
};

/* The fewest digits, of 15 to 17, that read back exactly; or "inf", "-inf" or "nan". */
struct number_text mlo_number(double value);

/* Rounded to `decimals` (0 to 17) places, never as "-0". Sizes from 1e25 up are as mlo_number. */
struct number_text mlo_number_fixed(double value, int decimals);

/* Rounded to `digits` (1 to 17) significant digits. */
struct number_text mlo_number_short(double value, int digits);

/* For people: "1.5 GB". */
struct number_text mlo_number_bytes(double bytes);

/* Reads a decimal number, with optional sign, point and exponent, from the first `length` bytes.
 * Returns the bytes used, or 0 if there is no number. One too large for a double is infinite. */
size_t mlo_number_parse(const char *text, size_t length, double *value);

#endif
