/* The C library rounds correctly but follows the locale's decimal mark. So the mark is replaced on
 * the way out, and avoided on the way in. */
#include "base/number.h"

#include "base/compiler.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The locale's mark may be several bytes long. */
static struct number_text with_point(const char *printed)
{
    struct number_text number = {{0}};
    size_t length = 0;
    for (const char *c = printed; *c && length + 1 < sizeof number.text; c++) {
        if (is_digit(*c) || *c == '-' || *c == '+' || *c == 'e')
            number.text[length++] = *c;
        else if (length == 0 || number.text[length - 1] != '.')
            number.text[length++] = '.';
    }
    return number;
}

struct number_text mlo_number_short(double value, int digits)
{
    if (isnan(value))
        return (struct number_text){"nan"};
    if (isinf(value))
        return value > 0 ? (struct number_text){"inf"} : (struct number_text){"-inf"};
    char printed[64];
    (void)snprintf(printed, sizeof printed, "%.*g", MIN(digits, 17), value);
    return with_point(printed);
}

struct number_text mlo_number(double value)
{
    for (int digits = 15; digits < 17; digits++) {
        struct number_text number = mlo_number_short(value, digits);
        double back;
        if (mlo_number_parse(number.text, strlen(number.text), &back) && back == value)
            return number;
    }
    return mlo_number_short(value, 17);
}

static struct number_text from_steps(uint64_t steps, int decimals, bool negative)
{
    char backwards[24];
    int length = 0;
    for (int place = 0; steps > 0 || place <= decimals; place++, steps /= 10) {
        if (place == decimals && place > 0)
            backwards[length++] = '.';
        backwards[length++] = (char)('0' + steps % 10);
    }
    struct number_text number = {"-"};
    for (int i = 0; i < length; i++)
        number.text[negative + i] = backwards[length - 1 - i];
    return number;
}

struct number_text mlo_number_fixed(double value, int decimals)
{
    /* G-code and SVG are millions of numbers, and printf is slow. Away from a tie, the error of
     * scaling cannot change the rounding. */
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
    double steps = (size_t)decimals < COUNT_OF(scales) ? fabs(value) * scales[decimals] : HUGE_VAL;
    if (steps < 1e12 && fabs(steps - floor(steps) - 0.5) > 1e-3)
        return from_steps((uint64_t)floor(steps + 0.5), decimals, value < 0 && steps > 0.5);

    if (!(fabs(value) < 1e25))
        return mlo_number(value);
    char printed[400];
    (void)snprintf(printed, sizeof printed, "%.*f", MIN(decimals, 17), value);
    bool minus_zero = printed[0] == '-' && !strpbrk(printed, "123456789");
    return with_point(printed + minus_zero);
}

struct number_text mlo_number_bytes(double bytes)
{
    static const char *const units[] = {"bytes", "KB", "MB", "GB", "TB", "PB"};
    size_t unit = 0;
    for (; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1024;
    struct number_text number;
    (void)snprintf(number.text, sizeof number.text, "%.30s %s", mlo_number_short(bytes, 3).text,
                   units[unit]);
    return number;
}

/* More digits than can decide the rounding of a double. */
enum { MOST_DIGITS = 770, HUGE_EXPONENT = 100000 };

/* The value is `digits` times ten to the `exponent`. */
struct decimal {
    char digits[MOST_DIGITS + 32];
    int count;
    int64_t exponent;
    uint64_t small; /* The digits as an integer, while they fit. */
};

static size_t read_digits(const char *text, size_t at, size_t length, struct decimal *decimal,
                          bool fraction)
{
    for (; at < length && is_digit(text[at]); at++) {
        decimal->exponent -= fraction;
        if (decimal->count == MOST_DIGITS) {
            decimal->exponent++;
            if (text[at] != '0')
                decimal->digits[MOST_DIGITS - 1] |= 1; /* Just enough to break a tie. */
        } else if (decimal->count > 0 || text[at] != '0') {
            if (decimal->count < 19)
                decimal->small = 10 * decimal->small + (uint64_t)(text[at] - '0');
            decimal->digits[decimal->count++] = text[at];
        }
    }
    return at;
}

static size_t read_exponent(const char *text, size_t at, size_t length, struct decimal *decimal)
{
    if (at >= length || (text[at] != 'e' && text[at] != 'E'))
        return at;
    size_t next = at + 1;
    bool negative = next < length && text[next] == '-';
    next += negative || (next < length && text[next] == '+');
    if (next >= length || !is_digit(text[next]))
        return at;
    int64_t exponent = 0;
    for (; next < length && is_digit(text[next]); next++)
        exponent = MIN(10 * exponent + (text[next] - '0'), INT64_MAX / 100);
    decimal->exponent += negative ? -exponent : exponent;
    return next;
}

static double value_of(struct decimal *decimal)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (decimal->count == 0)
        return 0;
    int exponent = (int)MAX(MIN(decimal->exponent, HUGE_EXPONENT), -HUGE_EXPONENT);
    /* Two exact operands, so one correctly rounded operation. */
    if (decimal->count <= 16 && decimal->small < (uint64_t)1 << 53 && exponent >= -22 &&
        exponent <= 22)
        return exponent < 0 ? (double)decimal->small / powers[-exponent]
                            : (double)decimal->small * powers[exponent];
    (void)snprintf(decimal->digits + decimal->count, 32, "e%d", exponent);
    return strtod(decimal->digits, NULL);
}

size_t mlo_number_parse(const char *text, size_t length, double *value)
{
    struct decimal decimal;
    decimal.count = 0;
    decimal.exponent = 0;
    decimal.small = 0;

    bool negative = length > 0 && text[0] == '-';
    size_t first = negative || (length > 0 && text[0] == '+');
    size_t at = read_digits(text, first, length, &decimal, false);
    bool has_point = at < length && text[at] == '.';
    if (has_point)
        at = read_digits(text, at + 1, length, &decimal, true);
    if (at == first + has_point)
        return 0;
    at = read_exponent(text, at, length, &decimal);
    *value = negative ? -value_of(&decimal) : value_of(&decimal);
    return at;
}
