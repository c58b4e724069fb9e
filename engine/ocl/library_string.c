// Strings. Sizes and positions count Unicode code points, from 1.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "base/number.h"
#include "model/describe.h"
#include "ocl/library.h"

static const char blanks[] = " \t\n\r\f\v";

static int64_t characters_in(const char *text, size_t length) {
    int64_t count = 0;
    for (size_t i = 0; i < length; i++)
        count += text_starts_character(text[i]);
    return count;
}

static int64_t size_of(const Symbol *text) {
    return characters_in(text->text, text->length);
}

// The offset after `count` characters from `offset`, or the end.
static size_t offset_after(const Symbol *text, size_t offset, int64_t count) {
    for (; count > 0 && offset < text->length; count--)
        do
            offset++;
        while (offset < text->length && !text_starts_character(text->text[offset]));
    return offset;
}

// Reads the character at `*offset` and moves past it.
static int32_t next_code(const Symbol *text, size_t *offset) {
    int32_t code = 0;
    utf8proc_ssize_t width = utf8proc_iterate((const uint8_t *)text->text + *offset,
                                              (utf8proc_ssize_t)(text->length - *offset), &code);
    *offset += width > 0 ? (size_t)width : 1;
    return width > 0 ? code : 0xFFFD;
}

static void append_code(Buffer *buffer, int32_t code) {
    uint8_t bytes[4];
    buffer_append(buffer, (const char *)bytes, (size_t)utf8proc_encode_char(code, bytes));
}

static const char *shown(const Call *call, Value value) {
    Buffer buffer = {0};
    value_append_description(&buffer, value);
    return buffer_finish(&buffer, &call->evaluator->scratch);
}

static Value size(const Call *call) {
    return value_integer(size_of(call->self.string));
}

static Value slice(const Call *call, int64_t first, int64_t last) {
    const Symbol *text = call->self.string;
    int64_t count = size_of(text);
    bool is_empty = call->expression->is_lenient && first >= 1 && last == first - 1;
    if (first < 1 || last > count || (last < first && !is_empty))
        return call_invalid(call, "%s has no characters %" PRId64 " to %" PRId64,
                            shown(call, call->self), first, last);
    size_t start = offset_after(text, 0, first - 1);
    return text_value(call, text->text + start,
                      offset_after(text, start, last - first + 1) - start);
}

static Value substring(const Call *call) {
    return slice(call, call->first.integer, call->second.integer);
}

static Value rest_from(const Call *call) {
    return slice(call, call->first.integer, size_of(call->self.string));
}

static Value character_at(const Call *call) {
    int64_t position = call->first.integer;
    if (position < 1 || position > size_of(call->self.string))
        return call_invalid(call, "%s has no character %" PRId64, shown(call, call->self),
                            position);
    return slice(call, position, position);
}

static Value first_characters(const Call *call) {
    int64_t count = size_of(call->self.string);
    return slice(call, 1, call->first.integer < count ? call->first.integer : count);
}

static Value last_characters(const Call *call) {
    int64_t count = size_of(call->self.string);
    int64_t wanted = call->first.integer;
    if (wanted < 0)
        return call_invalid(call, "cannot take the last %" PRId64 " characters", wanted);
    return slice(call, wanted < count ? count - wanted + 1 : 1, count);
}

static const char *search(const Symbol *text, size_t offset, const Symbol *part) {
    return memmem(text->text + offset, text->length - offset, part->text, part->length);
}

// 0 for NULL.
static int64_t position_of(const Symbol *text, const char *place) {
    return place ? characters_in(text->text, (size_t)(place - text->text)) + 1 : 0;
}

static Value index_of(const Call *call) {
    const Symbol *text = call->self.string;
    int64_t skipped = call->second.integer > 0 ? call->second.integer - 1 : 0;
    return value_integer(
        position_of(text, search(text, offset_after(text, 0, skipped), call->first.string)));
}

static Value last_index_of(const Call *call) {
    const Symbol *text = call->self.string;
    const Symbol *part = call->first.string;
    size_t end = text->length;
    if (call->second.kind == VALUE_INTEGER && call->second.integer < 1)
        return value_integer(0);
    if (call->second.kind == VALUE_INTEGER)
        end = offset_after(text, 0, call->second.integer - 1);
    for (size_t offset = end + 1; offset-- > 0;)
        if (strncmp(text->text + offset, part->text, part->length) == 0)
            return value_integer(position_of(text, text->text + offset));
    return value_integer(0);
}

static Value index_from_zero(const Call *call) {
    return value_integer(index_of(call).integer - 1);
}

// Acceleo counts from 1, but gives -1 for "nowhere".
static Value or_minus_one(Value position) {
    return position.integer ? position : value_integer(-1);
}

static Value template_index(const Call *call) {
    return or_minus_one(index_of(call));
}

static Value template_last_index(const Call *call) {
    return or_minus_one(last_index_of(call));
}

static Value contains(const Call *call) {
    return value_boolean(search(call->self.string, 0, call->first.string));
}

static Value starts_with(const Call *call) {
    const Symbol *part = call->first.string;
    return value_boolean(strncmp(call->self.string->text, part->text, part->length) == 0);
}

static Value ends_with(const Call *call) {
    const Symbol *text = call->self.string;
    const Symbol *part = call->first.string;
    return value_boolean(part->length <= text->length &&
                         strcmp(text->text + text->length - part->length, part->text) == 0);
}

static bool is_letter(int32_t code) {
    utf8proc_category_t category = utf8proc_category(code);
    return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LO;
}

static bool letter_follows(const Symbol *text, size_t offset) {
    return offset < text->length && is_letter(next_code(text, &offset));
}

// Changes the case of the first `count` characters. Two letters have no simple mapping: a sharp s
// becomes SS, and a sigma has its own form at the end of a word.
static Value change_case(const Call *call, bool to_upper, size_t count) {
    const Symbol *text = call->self.string;
    Buffer *result = &call->evaluator->text;
    size_t start = result->length;
    size_t offset = 0;
    for (int32_t previous = 0; offset < text->length && count > 0; count--) {
        int32_t code = next_code(text, &offset);
        if (to_upper && code == 0xDF)
            buffer_append_text(result, "SS");
        else if (!to_upper && code == 0x3A3 && is_letter(previous) && !letter_follows(text, offset))
            append_code(result, 0x3C2);
        else
            append_code(result, to_upper ? utf8proc_toupper(code) : utf8proc_tolower(code));
        previous = code;
    }
    buffer_append(result, text->text + offset, text->length - offset);
    return text_take(call->evaluator, start, call->expression->span);
}

static Value to_upper(const Call *call) {
    return change_case(call, true, SIZE_MAX);
}

static Value to_lower(const Call *call) {
    return change_case(call, false, SIZE_MAX);
}

static Value to_upper_first(const Call *call) {
    return change_case(call, true, 1);
}

static Value to_lower_first(const Call *call) {
    return change_case(call, false, 1);
}

static Value equals_ignoring_case(const Call *call) {
    Call other = *call;
    other.self = call->first;
    return value_boolean(value_equals(to_upper(call), to_upper(&other)));
}

static Value without_accents(const Call *call) {
    const Symbol *text = call->self.string;
    size_t plain = 0;
    while (plain < text->length && (unsigned char)text->text[plain] < 0x80)
        plain++;
    if (plain == text->length)
        return call->self;
    uint8_t *mapped = NULL;
    utf8proc_ssize_t length =
        utf8proc_map((const uint8_t *)text->text, text->length, &mapped,
                     UTF8PROC_STABLE | UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_STRIPMARK);
    Value result = length < 0 ? call_invalid(call, "%s", utf8proc_errmsg(length))
                              : text_value(call, (const char *)mapped, (size_t)length);
    free(mapped);
    return result;
}

static Value trim(const Call *call) {
    const Symbol *text = call->self.string;
    size_t start = strspn(text->text, blanks);
    size_t end = text->length;
    while (end > start && strchr(blanks, text->text[end - 1]))
        end--;
    return end - start == text->length ? call->self
                                       : text_value(call, text->text + start, end - start);
}

static Value substitute(const Call *call, size_t times) {
    const Symbol *text = call->self.string;
    const Symbol *old = call->first.string;
    Buffer *result = &call->evaluator->text;
    size_t start = result->length;
    size_t copied = 0;
    const char *found = NULL;
    for (size_t from = 0;
         times > 0 && result->length - start <= LONGEST_STRING && (found = search(text, from, old));
         times--) {
        size_t offset = (size_t)(found - text->text);
        buffer_append(result, text->text + copied, offset - copied);
        buffer_append(result, call->second.string->text, call->second.string->length);
        copied = offset + old->length;
        if (offset == text->length)
            break;
        from = old->length ? copied : offset_after(text, offset, 1);
    }
    buffer_append(result, text->text + copied, text->length - copied);
    return text_take(call->evaluator, start, call->expression->span);
}

static Value substitute_first(const Call *call) {
    return substitute(call, 1);
}

static Value substitute_all(const Call *call) {
    return substitute(call, SIZE_MAX);
}

static Value prefix(const Call *call) {
    const Symbol *text = call->self.string;
    if (!text || text->length == 0)
        return text_value(call, "", 0);
    size_t start = call->evaluator->text.length;
    buffer_format(&call->evaluator->text, "%s%s",
                  call->first.string ? call->first.string->text : "", text->text);
    return text_take(call->evaluator, start, call->expression->span);
}

static void add_piece(const Call *call, Collection *pieces, size_t start, size_t end) {
    collection_append(&call->evaluator->scratch, pieces,
                      text_value(call, call->self.string->text + start, end - start));
}

static Value characters(const Call *call) {
    const Symbol *text = call->self.string;
    Collection *pieces = call_collection(call, COLLECTION_SEQUENCE, (size_t)size_of(text));
    for (size_t start = 0, end = 0; start < text->length; start = end) {
        end = offset_after(text, start, 1);
        add_piece(call, pieces, start, end);
    }
    return value_collection(pieces);
}

static Value to_code_points(const Call *call) {
    const Symbol *text = call->self.string;
    Collection *codes = call_collection(call, COLLECTION_SEQUENCE, (size_t)size_of(text));
    for (size_t offset = 0; offset < text->length;)
        collection_append(&call->evaluator->scratch, codes,
                          value_integer(next_code(text, &offset)));
    return value_collection(codes);
}

static Value to_character(const Call *call) {
    int64_t code = call->self.integer;
    if (code < 1 || code > 0x10FFFF || !utf8proc_codepoint_valid((int32_t)code))
        return call_invalid(call, "%" PRId64 " is not the code of a character", code);
    size_t start = call->evaluator->text.length;
    append_code(&call->evaluator->text, (int32_t)code);
    return text_take(call->evaluator, start, call->expression->span);
}

// tokenize(delimiters, keeps them), each of which may be left out.
static Value tokenize(const Call *call) {
    const Symbol *text = call->self.string;
    const char *delimiters = call->first.kind == VALUE_STRING ? call->first.string->text : blanks;
    Collection *pieces = call_collection(call, COLLECTION_SEQUENCE, 4);
    size_t start = 0;
    for (size_t offset = 0, next = 0; offset < text->length; offset = next) {
        next = offset_after(text, offset, 1);
        if (!memmem(delimiters, strlen(delimiters), text->text + offset, next - offset))
            continue;
        if (start < offset)
            add_piece(call, pieces, start, offset);
        if (value_is_true(call->second))
            add_piece(call, pieces, offset, next);
        start = next;
    }
    if (start < text->length)
        add_piece(call, pieces, start, text->length);
    return value_collection(pieces);
}

static Value lines(const Call *call) {
    Call split = *call;
    split.first = text_value(call, "\r\n", 2);
    return tokenize(&split);
}

static Value consists_of_letters(const Call *call, bool or_digits) {
    for (size_t offset = 0; offset < call->self.string->length;) {
        int32_t code = next_code(call->self.string, &offset);
        if (!is_letter(code) && !(or_digits && utf8proc_category(code) == UTF8PROC_CATEGORY_ND))
            return value_boolean(false);
    }
    return value_boolean(true);
}

static Value is_alphabetic(const Call *call) {
    return consists_of_letters(call, false);
}

static Value is_alphanumeric(const Call *call) {
    return consists_of_letters(call, true);
}

static Value to_integer(const Call *call) {
    int64_t number = 0;
    if (number_parse_integer(call->self.string->text, call->self.string->length, &number))
        return value_integer(number);
    return call_invalid(call, "%s is not an Integer", shown(call, call->self));
}

static Value to_real(const Call *call) {
    const Symbol *text = call->self.string;
    double number = 0;
    if (symbol_is(text, "Infinity") || symbol_is(text, "-Infinity"))
        return value_real(text->text[0] == '-' ? -INFINITY : INFINITY);
    if (number_parse_real(text->text, text->length, &number))
        return value_real(number);
    return call_invalid(call, "%s is not a Real", shown(call, call->self));
}

static Value to_boolean(const Call *call) {
    return value_boolean(symbol_is(call->self.string, "true"));
}

const Builtin string_library[] = {
    {"+", {OF_STRING, OF_STRING}, GIVES_STRING, NULL, FORM_CONCAT},
    {"+", {OF_STRING, OF_ANY}, GIVES_STRING, NULL, FORM_CONCAT | IN_TEMPLATES},
    {"+", {OF_ANY, OF_STRING}, GIVES_STRING, NULL, FORM_CONCAT | IN_TEMPLATES},
    {"concat", {OF_STRING, OF_STRING}, GIVES_STRING, NULL, FORM_CONCAT},
    {"size", {OF_STRING}, GIVES_INTEGER, size, 0},
    {"substring", {OF_STRING, OF_INTEGER, OF_INTEGER}, GIVES_STRING, substring, 0},
    {"at", {OF_STRING, OF_INTEGER}, GIVES_STRING, character_at, 0},
    {"indexOf", {OF_STRING, OF_STRING}, GIVES_INTEGER, index_from_zero, IN_MEDINI},
    {"indexOf", {OF_STRING, OF_STRING}, GIVES_INTEGER, index_of, 0},
    {"lastIndexOf", {OF_STRING, OF_STRING}, GIVES_INTEGER, last_index_of, 0},
    {"contains", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, contains, 0},
    {"startsWith", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, starts_with, 0},
    {"endsWith", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, ends_with, 0},
    {"equalsIgnoreCase", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, equals_ignoring_case, 0},
    {"toUpperCase", {OF_STRING}, GIVES_STRING, to_upper, 0},
    {"toLowerCase", {OF_STRING}, GIVES_STRING, to_lower, 0},
    {"toUpper", {OF_STRING}, GIVES_STRING, to_upper, 0},
    {"toLower", {OF_STRING}, GIVES_STRING, to_lower, 0},
    {"toUpperFirst", {OF_STRING}, GIVES_STRING, to_upper_first, 0},
    {"toLowerFirst", {OF_STRING}, GIVES_STRING, to_lower_first, 0},
    {"firstToUpper", {OF_STRING}, GIVES_STRING, to_upper_first, 0},
    {"firstToLower", {OF_STRING}, GIVES_STRING, to_lower_first, 0},
    {"withoutAccents", {OF_STRING}, GIVES_STRING, without_accents, 0},
    {"trim", {OF_STRING}, GIVES_STRING, trim, 0},
    {"substituteFirst", {OF_STRING, OF_STRING, OF_STRING}, GIVES_STRING, substitute_first, 0},
    {"substituteAll", {OF_STRING, OF_STRING, OF_STRING}, GIVES_STRING, substitute_all, 0},
    {"characters", {OF_STRING}, GIVES_STRINGS, characters, 0},
    {"toCodePoints", {OF_STRING}, GIVES_INTEGERS, to_code_points, 0},
    {"toCharacter", {OF_INTEGER}, GIVES_STRING, to_character, 0},
    {"tokenize", {OF_STRING}, GIVES_STRINGS, tokenize, 0},
    {"tokenize", {OF_STRING, OF_STRING}, GIVES_STRINGS, tokenize, 0},
    {"tokenize", {OF_STRING, OF_STRING, OF_BOOLEAN}, GIVES_STRINGS, tokenize, 0},
    {"toInteger", {OF_STRING}, GIVES_INTEGER, to_integer, 0},
    {"toReal", {OF_STRING}, GIVES_REAL, to_real, 0},
    {"toBoolean", {OF_STRING}, GIVES_BOOLEAN, to_boolean, 0},

    {"substring", {OF_STRING, OF_INTEGER}, GIVES_STRING, rest_from, IN_TEMPLATES},
    {"first", {OF_STRING, OF_INTEGER}, GIVES_STRING, first_characters, IN_TEMPLATES},
    {"last", {OF_STRING, OF_INTEGER}, GIVES_STRING, last_characters, IN_TEMPLATES},
    {"index", {OF_STRING, OF_STRING}, GIVES_INTEGER, template_index, IN_TEMPLATES},
    {"index", {OF_STRING, OF_STRING, OF_INTEGER}, GIVES_INTEGER, template_index, IN_TEMPLATES},
    {"lastIndex", {OF_STRING, OF_STRING}, GIVES_INTEGER, template_last_index, IN_TEMPLATES},
    {"lastIndex",
     {OF_STRING, OF_STRING, OF_INTEGER},
     GIVES_INTEGER,
     template_last_index,
     IN_TEMPLATES},
    {"strstr", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, contains, IN_TEMPLATES},
    {"substitute", {OF_STRING, OF_STRING, OF_STRING}, GIVES_STRING, substitute_first, IN_TEMPLATES},
    {"prefix", {OF_STRING, OF_STRING}, GIVES_STRING, prefix, IN_TEMPLATES | TAKES_NULL},
    {"tokenizeLine", {OF_STRING}, GIVES_STRINGS, lines, IN_TEMPLATES},
    {"isAlpha", {OF_STRING}, GIVES_BOOLEAN, is_alphabetic, IN_TEMPLATES},
    {"isAlphanum", {OF_STRING}, GIVES_BOOLEAN, is_alphanumeric, IN_TEMPLATES},
    {0},
};
