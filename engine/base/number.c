// Numbers as text. The C library converts; only digits and exponents cross over to it, so that the
// decimal point of a host program's locale plays no part.
#include "base/number.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_DIGITS = 17, LARGEST_PLAIN_EXPONENT = 20, SMALLEST_PLAIN_EXPONENT = -6 };

// digits[0].digits[1..] times ten to the `exponent`
typedef struct {
    char digits[MOST_DIGITS + 1];
    int count;
    int exponent;
} Decimal;

// The digits go straight into the buffer: reading them back from elsewhere would stall.
void number_append_integer(Buffer *buffer, int64_t number) {
    enum { LONGEST = 20 };
    if (buffer->capacity - buffer->length <= LONGEST)
        buffer_grow(buffer, LONGEST);
    if (number < 0)
        buffer->bytes[buffer->length++] = '-';
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    size_t count = 1;
    for (uint64_t limit = 10; count < LONGEST - 1 && rest >= limit; limit *= 10)
        count++;
    char *digits = buffer->bytes + buffer->length;
    buffer->length += count;
    for (; count > 0; rest /= 10)
        digits[--count] = (char)('0' + rest % 10);
}

static Decimal round_to_digits(double number, int count) {
    char text[48];
    snprintf(text, sizeof text, "%.*e", count - 1, number);
    Decimal decimal = {0};
    const char *cursor = text;
    for (; *cursor != 'e'; cursor++)
        if (isdigit((unsigned char)*cursor))
            decimal.digits[decimal.count++] = *cursor;
    decimal.exponent = (int)strtol(cursor + 1, NULL, 10);
    while (decimal.count > 1 && decimal.digits[decimal.count - 1] == '0')
        decimal.digits[--decimal.count] = '\0';
    return decimal;
}

static Decimal shortest_decimal(double number, int fewest_digits) {
    // Any 15 digits survive a trip through a normal double, so fewer need no separate try.
    for (int count = isnormal(number) ? 15 : fewest_digits;; count++) {
        Decimal decimal = round_to_digits(number, count);
        char text[48];
        snprintf(text, sizeof text, "%se%d", decimal.digits, decimal.exponent - decimal.count + 1);
        if (count == MOST_DIGITS || strtod(text, NULL) == number)
            return decimal;
    }
}

static void append_decimal(Buffer *buffer, const Decimal *decimal) {
    if (decimal->exponent > LARGEST_PLAIN_EXPONENT || decimal->exponent < SMALLEST_PLAIN_EXPONENT) {
        buffer_format(buffer, "%c%s%se%+d", decimal->digits[0], decimal->count > 1 ? "." : "",
                      decimal->digits + 1, decimal->exponent);
        return;
    }
    int first = decimal->exponent < 0 ? decimal->exponent : 0;
    for (int i = first; i < decimal->count || i <= decimal->exponent; i++) {
        if (i == decimal->exponent + 1)
            buffer_append_byte(buffer, '.');
        buffer_append(buffer, i >= 0 && i < decimal->count ? &decimal->digits[i] : "0", 1);
    }
}

static bool is_small_whole(double number) {
    return fabs(number) < 1e15 && number == (double)(int64_t)number;
}

void number_append_shortest(Buffer *buffer, double number) {
    if (isnan(number)) {
        buffer_append_text(buffer, "NaN");
    } else if (isinf(number)) {
        buffer_append_text(buffer, number < 0 ? "-Infinity" : "Infinity");
    } else if (is_small_whole(number)) {
        number_append_integer(buffer, (int64_t)number);
    } else {
        if (number < 0)
            buffer_append_byte(buffer, '-');
        Decimal decimal = shortest_decimal(fabs(number), 1);
        append_decimal(buffer, &decimal);
    }
}

void number_append_scientific(Buffer *buffer, double number) {
    Decimal decimal = shortest_decimal(fabs(number), 2);
    buffer_format(buffer, "%s%c.%sE%d", number < 0 ? "-" : "", decimal.digits[0],
                  decimal.count > 1 ? decimal.digits + 1 : "0", decimal.exponent);
}

void number_append_real(Buffer *buffer, double number) {
    if (number == 0 && signbit(number))
        buffer_append_byte(buffer, '-');
    number_append_shortest(buffer, number);
    if (fabs(number) < 1e21 && number == floor(number))
        buffer_append_text(buffer, ".0");
}

static size_t sign_length(const char *text, size_t length) {
    return length > 0 && (text[0] == '-' || text[0] == '+');
}

bool number_parse_integer(const char *text, size_t length, int64_t *number) {
    size_t start = sign_length(text, length);
    int64_t negated = 0; // the negative range is the larger one
    for (size_t i = start; i < length; i++)
        if (text[i] < '0' || text[i] > '9' || __builtin_mul_overflow(negated, 10, &negated) ||
            __builtin_sub_overflow(negated, text[i] - '0', &negated))
            return false;
    if (start == length || (text[0] != '-' && negated == INT64_MIN))
        return false;
    *number = text[0] == '-' ? negated : -negated;
    return true;
}

static size_t count_digits(const char *text, size_t start, size_t length) {
    size_t end = start;
    while (end < length && text[end] >= '0' && text[end] <= '9')
        end++;
    return end - start;
}

bool number_parse_real(const char *text, size_t length, double *number) {
    size_t sign = sign_length(text, length);
    size_t point = sign + count_digits(text, sign, length);
    bool has_point = point < length && text[point] == '.';
    size_t decimals = has_point ? count_digits(text, point + 1, length) : 0;
    size_t end = point + has_point + decimals;
    int64_t exponent = 0;
    if (point == sign && decimals == 0)
        return false;
    if (end < length && (tolower((unsigned char)text[end]) != 'e' ||
                         !number_parse_integer(text + end + 1, length - end - 1, &exponent) ||
                         exponent < INT32_MIN))
        return false;

    Buffer plain = {0};
    buffer_append(&plain, text, point);
    buffer_append(&plain, text + end - decimals, decimals);
    buffer_append_byte(&plain, 'e');
    number_append_integer(&plain, exponent - (int64_t)decimals);
    *number = strtod(buffer_text(&plain), NULL);
    buffer_free(&plain);
    return !isinf(*number);
}
