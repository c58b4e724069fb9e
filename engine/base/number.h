// Numbers as text, exactly and in any locale.
#ifndef RELATA_BASE_NUMBER_H
#define RELATA_BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

void number_append_integer(Buffer *buffer, int64_t number);
// The shortest decimal that reads back the same: 10, 0.1, 1e+21, 1e-7, Infinity, -Infinity, NaN.
// As in JSON and JavaScript, an exponent appears only from 1e21 up and below 1e-6.
void number_append_shortest(Buffer *buffer, double number);
// The same, but a whole number keeps its ".0", so that it reads back as a real.
void number_append_real(Buffer *buffer, double number);
// A finite number as Java writes it with an exponent: 1.0E21, -2.5E-7.
void number_append_scientific(Buffer *buffer, double number);

// Both take the whole text or nothing: no blanks, no hexadecimal, no overflow.
bool number_parse_integer(const char *text, size_t length, int64_t *number);
// Decimal notation only; the spellings of infinity are each format's own business.
bool number_parse_real(const char *text, size_t length, double *number);

#endif
