// Stretches of text.
#include "import/slice.h"

#include <strings.h>

bool byte_is_of_word(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || byte_is_digit(byte) ||
           byte == '_' || byte == '$' || (unsigned char)byte >= 0x80;
}

static void skip_blanks(Slice *rest) {
    while (byte_is_blank(slice_first(*rest)))
        rest->start++;
}

Slice slice_trim(Slice slice) {
    skip_blanks(&slice);
    while (byte_is_blank(slice_last(slice)))
        slice.end--;
    return slice;
}

bool slice_is(Slice slice, const char *text) {
    return slice_length(slice) == strlen(text) && slice_starts_with(slice, text);
}

bool slice_is_one_of(Slice slice, const char *words) {
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length == slice_length(slice) && strncasecmp(slice.start, words, length) == 0)
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

bool slice_starts_with(Slice slice, const char *text) {
    size_t length = strlen(text);
    return slice_length(slice) >= length && memcmp(slice.start, text, length) == 0;
}

bool slice_has_any(Slice slice, const char *bytes) {
    for (; slice.start < slice.end; slice.start++)
        if (byte_is_one_of(*slice.start, bytes))
            return true;
    return false;
}

const char *slice_find(Slice slice, const char *text) {
    for (; slice.start < slice.end; slice.start++)
        if (*slice.start == *text && slice_starts_with(slice, text))
            return slice.start;
    return NULL;
}

bool slice_take(Slice *rest, const char *text) {
    skip_blanks(rest);
    if (!slice_starts_with(*rest, text))
        return false;
    rest->start += strlen(text);
    return true;
}

Slice slice_take_word(Slice *rest) {
    skip_blanks(rest);
    const char *start = rest->start;
    while (byte_is_of_word(slice_first(*rest)))
        rest->start++;
    return (Slice){start, rest->start};
}

bool slice_take_keyword(Slice *rest, const char *words) {
    Slice after = *rest;
    if (!slice_is_one_of(slice_take_word(&after), words))
        return false;
    *rest = after;
    return true;
}

// The closing quote, or `at` itself for a mark that opens nothing, as in "don't" or 5".
static const char *skip_quoted(Slice slice, const char *at) {
    if (at > slice.start && byte_is_of_word(at[-1]))
        return at;
    for (const char *next = at + 1; next < slice.end && *next != '\n'; next++) {
        if (*next == *at)
            return next;
        if (*next == '\\' && next + 1 < slice.end)
            next++;
    }
    return at;
}

const char *slice_find_outside(Slice slice, const char *bytes) {
    size_t depth = 0;
    for (const char *at = slice.start; at < slice.end; at++) {
        if (depth == 0 && byte_is_one_of(*at, bytes))
            return at;
        if (*at == '"' || *at == '\'')
            at = skip_quoted(slice, at);
        else if (byte_is_one_of(*at, "([{"))
            depth++;
        else if (depth > 0 && byte_is_one_of(*at, ")]}"))
            depth--;
    }
    return slice.end;
}

bool slice_take_brackets(Slice *rest, char opening, Slice *inside) {
    skip_blanks(rest);
    if (slice_first(*rest) != opening)
        return false;
    Slice after = {rest->start + 1, rest->end};
    const char *close = slice_find_outside(after, opening == '('   ? ")"
                                                  : opening == '[' ? "]"
                                                                   : "}");
    if (close == after.end)
        return false;
    *inside = (Slice){after.start, close};
    rest->start = close + 1;
    return true;
}

static size_t special_blank_length(Slice slice) {
    static const char *const blanks[] = {"\u00A0", "\u202F", "\u2009", "\u3000"};
    for (size_t i = 0; (unsigned char)*slice.start >= 0x80 && i < COUNT_OF(blanks); i++)
        if (slice_starts_with(slice, blanks[i]))
            return strlen(blanks[i]);
    return 0;
}

Slice slice_with_plain_blanks(Arena *arena, Slice slice) {
    Slice rest = slice;
    while (!slice_is_empty(rest) && !special_blank_length(rest))
        rest.start++;
    if (slice_is_empty(rest))
        return slice;
    char *text = slice_copy(arena, slice), *out = text;
    while (!slice_is_empty(slice)) {
        size_t length = special_blank_length(slice);
        *out++ = (char)(length ? ' ' : *slice.start);
        slice.start += length ? length : 1;
    }
    return (Slice){text, out};
}

char *slice_copy(Arena *arena, Slice slice) {
    return arena_text(arena, slice.start, slice_length(slice));
}

char *slice_one_line(Arena *arena, Slice slice) {
    char *text = slice_copy(arena, slice_trim(slice));
    char *out = text;
    for (const char *at = text; *at;) {
        if (*at != '\n' && *at != '\r') {
            *out++ = *at++;
            continue;
        }
        while (out > text && byte_is_blank(out[-1]))
            out--;
        while (byte_is_blank(*at))
            at++;
        *out++ = ' ';
    }
    *out = '\0';
    return text;
}
