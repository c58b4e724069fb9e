// UTF-8 validation, escaping, and near-miss names.
#include "base/text.h"
#include "base/hash.h"

#include <ctype.h>
#include <stdint.h>
#include <utf8proc.h>

enum { LONGEST_SUGGESTION = 80 };

// The width of the character at `text`, with its code; a stray byte has width 1 and code -1.
static size_t decode(const char *text, size_t length, int32_t *code) {
    *code = (unsigned char)text[0];
    if (*code < 0x80)
        return 1;
    utf8proc_ssize_t width =
        utf8proc_iterate((const utf8proc_uint8_t *)text, (utf8proc_ssize_t)length, code);
    if (width > 0)
        return (size_t)width;
    *code = -1;
    return 1;
}

size_t text_valid_length(const char *text, size_t length) {
    size_t offset = 0;
    while (offset < length) {
        uint64_t eight = 0;
        if (length - offset >= sizeof eight) {
            memcpy(&eight, text + offset, sizeof eight);
            if (!(eight & 0x8080808080808080ULL)) {
                offset += sizeof eight;
                continue;
            }
        }
        int32_t code = 0;
        size_t width = decode(text + offset, length - offset, &code);
        if (code < 0)
            break;
        offset += width;
    }
    return offset;
}

static bool is_control(int32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0);
}

void text_append_printable(Buffer *buffer, const char *text, size_t length) {
    for (size_t i = 0, width = 0; i < length; i += width) {
        int32_t code = 0;
        width = decode(text + i, length - i, &code);
        if (code == '\n')
            buffer_append_text(buffer, "\\n");
        else if (code == '\t')
            buffer_append_text(buffer, "\\t");
        else if (is_control(code))
            buffer_format(buffer, "\\x%02X", code < 0 ? (unsigned char)text[i] : (unsigned)code);
        else
            buffer_append(buffer, text + i, width);
    }
}

void text_append_printable_lines(Buffer *buffer, const char *text, size_t length) {
    size_t start = 0;
    for (size_t i = 0; i < length; i++) {
        if (text[i] != '\n' && text[i] != '\t')
            continue;
        text_append_printable(buffer, text + start, i - start);
        buffer_append_byte(buffer, text[i]);
        start = i + 1;
    }
    if (start < length)
        text_append_printable(buffer, text + start, length - start);
}

void text_append_json(Buffer *buffer, const char *text, size_t length) {
    buffer_append_byte(buffer, '"');
    for (size_t i = 0, width = 0; i < length; i += width) {
        int32_t code = 0;
        width = decode(text + i, length - i, &code);
        if (code == '"' || code == '\\')
            buffer_format(buffer, "\\%c", code);
        else if (code == '\n')
            buffer_append_text(buffer, "\\n");
        else if (is_control(code))
            buffer_format(buffer, "\\u%04X", code < 0 ? 0xFFFDU : (unsigned)code);
        else
            buffer_append(buffer, text + i, width);
    }
    buffer_append_byte(buffer, '"');
}

static const char *xml_entity(int32_t code) {
    switch (code) {
    case '&':
        return "&amp;";
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '"':
        return "&quot;";
    case '\t':
        return "&#x9;";
    case '\n':
        return "&#xA;";
    case '\r':
        return "&#xD;";
    default:
        return NULL;
    }
}

// Tests eight bytes at once. A byte that is too small borrows in a subtraction, and so sets its
// high bit.
static bool has_special_byte(uint64_t word) {
    const uint64_t each = 0x0101010101010101;
    uint64_t angles = (word | 2 * each) ^ '>' * each; // zero for < and >
    uint64_t signs = (word | 4 * each) ^ '&' * each;  // zero for " and &
    return (word | (word - ' ' * each) | (angles - each) | (signs - each)) & 0x80 * each;
}

bool text_is_plain_xml(const char *text, size_t length) {
    uint64_t word = 0x6161616161616161; // letters, where the text is shorter
    if (length < sizeof word) {
        for (size_t i = 0; i < length; i++)
            word = word << 8 | (unsigned char)text[i];
        return !has_special_byte(word);
    }
    for (size_t i = 0; i + sizeof word < length; i += sizeof word)
        if (has_special_byte(hash_read(text + i, sizeof word)))
            return false;
    return !has_special_byte(hash_read(text + length - sizeof word, sizeof word));
}

bool text_append_xml(Buffer *buffer, const char *text, size_t length) {
    bool whole = true;
    size_t copied = 0;
    for (size_t i = 0, width = 0; i < length; i += width) {
        int32_t code = (unsigned char)text[i];
        width = code < 0x80 ? 1 : decode(text + i, length - i, &code);
        const char *replacement = xml_entity(code);
        if (!replacement && (code < 0x20 || code == 0xFFFE || code == 0xFFFF)) {
            replacement = "\xEF\xBF\xBD";
            whole = false;
        }
        if (replacement || is_control(code)) {
            buffer_append(buffer, text + copied, i - copied);
            if (replacement)
                buffer_append_text(buffer, replacement);
            else
                buffer_format(buffer, "&#x%X;", (unsigned)code);
            copied = i + width;
        }
    }
    buffer_append(buffer, text + copied, length - copied);
    return whole;
}

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Edits from `a` to `b`, ignoring case; swapping two neighbours counts as one.
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t rows[3][LONGEST_SUGGESTION + 1] = {{0}};
    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i - 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1,
                             above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = smaller(row[j], rows[(i - 2) % 3][j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    size_t wanted_length = strlen(suggestion->wanted);
    size_t length = strlen(candidate);
    if (wanted_length > LONGEST_SUGGESTION || length > LONGEST_SUGGESTION)
        return;
    size_t distance = edit_distance(suggestion->wanted, wanted_length, candidate, length);
    bool near = distance <= (wanted_length + 2) / 3 && distance < wanted_length;
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
