// The making of tokens, and the cursor over them.
#include "ocl/lexer.h"

#include <ctype.h>
#include <utf8proc.h>

// A place in a source's text, which always ends in a NUL.
typedef struct {
    Context *context;
    Span at;
} Scanner;

static const char *here(const Scanner *scanner) {
    return scanner->at.source->text + scanner->at.offset;
}

static void skip(Scanner *scanner, size_t bytes) {
    const char *text = here(scanner);
    for (size_t i = 0; i < bytes; i++) {
        if (text[i] == '\n') {
            scanner->at.line++;
            scanner->at.column = 1;
        } else if (text_starts_character(text[i])) {
            scanner->at.column++;
        }
    }
    scanner->at.offset += (uint32_t)bytes;
}

static void skip_columns(Scanner *scanner, uint32_t count) {
    scanner->at.offset += count;
    scanner->at.column += count;
}

static bool starts_with(const char *text, const char *prefix) {
    while (*prefix && *text == *prefix) {
        text++;
        prefix++;
    }
    return !*prefix;
}

// Gives the width in bytes. A byte that is not UTF-8 is U+FFFD.
static size_t decode(const char *text, int32_t *code) {
    utf8proc_ssize_t width = utf8proc_iterate((const uint8_t *)text, (long)strnlen(text, 4), code);
    if (width > 0)
        return (size_t)width;
    *code = 0xFFFD;
    return 1;
}

static size_t blank_width(const char *text) {
    if ((unsigned char)*text < 0x80)
        return isspace((unsigned char)*text) != 0;
    int32_t code = 0;
    size_t width = decode(text, &code);
    return utf8proc_category(code) == UTF8PROC_CATEGORY_ZS || code == 0xFEFF ? width : 0;
}

// Stops before a comment that never ends.
static void skip_blanks(Scanner *scanner) {
    for (;;) {
        const char *start = here(scanner);
        const char *text = start;
        while (*text == ' ')
            text++;
        skip_columns(scanner, (uint32_t)(text - start));
        if (*text > ' ' && *text <= '~' && *text != '-' && *text != '/')
            return;
        size_t length = blank_width(text);
        if (starts_with(text, "--") || starts_with(text, "//")) {
            length = strcspn(text, "\n");
            if (text[length]) { // the line's end resets the column
                scanner->at.offset += (uint32_t)length;
                length = 1;
            }
        } else if (starts_with(text, "/*")) {
            const char *end = strstr(text + 2, "*/");
            length = end ? (size_t)(end + 2 - text) : 0;
        }
        if (length == 0)
            return;
        skip(scanner, length);
    }
}

static bool is_plain_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

static inline size_t name_character_width(const char *text, bool is_first) {
    unsigned char byte = (unsigned char)*text;
    if (byte < 0x80)
        return isalpha(byte) || byte == '_' || byte == '$' || (!is_first && isdigit(byte));
    int32_t code = 0;
    size_t width = decode(text, &code);
    utf8proc_category_t last = is_first ? UTF8PROC_CATEGORY_LO : UTF8PROC_CATEGORY_PC;
    utf8proc_category_t category = utf8proc_category(code);
    return category >= UTF8PROC_CATEGORY_LU && category <= last ? width : 0;
}

static size_t name_length(const char *text) {
    size_t length = 0;
    for (size_t width = 0; (width = name_character_width(text + length, length == 0));)
        length += width;
    return length;
}

static size_t digits_length(const char *text) {
    return strspn(text, "0123456789");
}

static size_t number_length(const char *text, TokenKind *kind) {
    size_t length = digits_length(text);
    *kind = TOKEN_INTEGER;
    if (text[length] == '.' && digits_length(text + length + 1)) {
        length += 1 + digits_length(text + length + 1);
        *kind = TOKEN_REAL;
    }
    if (text[length] == 'e' || text[length] == 'E') {
        size_t exponent = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        if (digits_length(text + exponent)) {
            length = exponent + digits_length(text + exponent);
            *kind = TOKEN_REAL;
        }
    }
    return length;
}

static size_t punctuation_length(const char *text) {
    static const char *const long_ones[] = {"?->", "->", "?.", "::", "..", "++", "<>",
                                            "<=",  ">=", ":=", "==", "!=", "&&", "||"};
    if ((unsigned char)text[0] < 0x80 && (text[1] == ' ' || is_plain_letter(text[1])))
        return 1;
    for (size_t i = 0; i < COUNT_OF(long_ones); i++)
        if (starts_with(text, long_ones[i]))
            return strlen(long_ones[i]);
    int32_t code = 0;
    return decode(text, &code);
}

// -1 unless there are that many hexadecimal digits.
static int32_t hexadecimal(const char *text, size_t digits) {
    int32_t code = 0;
    for (size_t i = 0; i < digits; i++) {
        int digit = (unsigned char)text[i];
        if (!isxdigit(digit))
            return -1;
        code = code * 16 + (isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10);
    }
    return code;
}

// Decodes what starts at a backslash, and gives its length, or 0 if it names no character. An
// unknown escape stays as it is, so that a regular expression may say \d.
static size_t append_escape(Buffer *buffer, const char *text) {
    static const char letters[] = "btnfr\"'\\";
    const char *letter = text[1] ? strchr(letters, text[1]) : NULL;
    if (letter) {
        buffer_append_byte(buffer, "\b\t\n\f\r\"'\\"[letter - letters]);
        return 2;
    }
    size_t digits = text[1] == 'x' ? 2 : text[1] == 'u' ? 4 : 0;
    int32_t code = digits ? hexadecimal(text + 2, digits) : -1;
    if (code < 0) {
        buffer_append_byte(buffer, '\\');
        return 1;
    }
    size_t length = 2 + digits;
    if (code >= 0xD800 && code < 0xDC00 && starts_with(text + length, "\\u")) {
        int32_t low = hexadecimal(text + length + 2, 4);
        if (low >= 0xDC00 && low < 0xE000) {
            code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
            length += 6;
        }
    }
    if (code == 0 || !utf8proc_codepoint_valid(code))
        return 0;
    uint8_t bytes[4];
    buffer_append(buffer, (const char *)bytes, (size_t)utf8proc_encode_char(code, bytes));
    return length;
}

// A malformed token's text is what is wrong with it.
static void mark_malformed(Context *context, Token *token, const char *problem) {
    token->kind = TOKEN_MALFORMED;
    token->text = symbol_of(context, problem);
}

// `text` is at the opening quote. Gives the length.
static size_t scan_quoted(Context *context, const char *text, Token *token) {
    Buffer content = {0};
    bool is_sound = true;
    size_t length = 1;
    while (text[length] && text[length] != text[0]) {
        size_t width = 1;
        if (text[length] == '\\')
            width = append_escape(&content, text + length);
        else
            buffer_append_byte(&content, text[length]);
        is_sound &= width > 0;
        length += width ? width : 1;
    }
    token->text = symbol_intern(context, buffer_text(&content), content.length);
    buffer_free(&content);
    if (!text[length]) {
        mark_malformed(context, token, "this string has no closing quote");
        return strcspn(text, "\n");
    }
    if (!is_sound)
        mark_malformed(context, token, "an escape in this string names no character");
    return length + 1;
}

static size_t scan_token(Context *context, const char *text, Token *token) {
    size_t length = 0;
    if (*text == '\'' || *text == '"') {
        token->kind = TOKEN_STRING;
        return scan_quoted(context, text, token);
    }
    if (starts_with(text, "_'")) {
        token->kind = TOKEN_NAME;
        token->is_quoted = true;
        return 1 + scan_quoted(context, text + 1, token);
    }
    if (starts_with(text, "/*")) {
        mark_malformed(context, token, "this comment has no closing */");
        return strlen(text);
    }
    if (*text == '\0') {
        token->kind = TOKEN_END;
    } else if (isdigit((unsigned char)*text)) {
        length = number_length(text, &token->kind);
    } else if ((length = name_length(text))) {
        token->kind = TOKEN_NAME;
    } else {
        token->kind = TOKEN_PUNCTUATION;
        length = punctuation_length(text);
    }
    token->text = symbol_intern(context, text, length);
    return length;
}

// Most tokens are a word of ASCII letters, an arrow or a lone mark. Zero for any other.
static size_t plain_length(const char *text) {
    size_t length = 0;
    while (is_plain_letter(text[length]))
        length++;
    if (length > 0)
        return name_character_width(text + length, false) ? 0 : length;
    if (*text == '.' || *text == ':' || *text == '=' || *text == '|' || *text == '+')
        return text[1] == ' ' || is_plain_letter(text[1]);
    if (*text == '-')
        return text[1] == '>' ? 2 : 0;
    return *text == '(' || *text == ')' || *text == ',' || *text == ';' || *text == '{' ||
           *text == '}';
}

static void read_after(Context *context, const Token *previous, Token *token) {
    Scanner scanner = {context, previous->span};
    if (previous->is_plain)
        skip_columns(&scanner, previous->span.length);
    else
        skip(&scanner, previous->span.length);
    skip_blanks(&scanner);
    const char *text = here(&scanner);
    size_t length = plain_length(text);
    *token = (Token){.span = scanner.at, .is_plain = length > 0};
    if (length > 0) {
        token->kind = is_plain_letter(*text) ? TOKEN_NAME : TOKEN_PUNCTUATION;
        token->text =
            length == 1 ? symbol_of_byte(context, *text) : symbol_intern(context, text, length);
    } else {
        length = scan_token(context, text, token);
        if (token->kind == TOKEN_NAME)
            token->text = symbol_as_first_spelled(context, token->text);
    }
    token->span.length = (uint32_t)length;
    if (token->kind == TOKEN_PUNCTUATION || (token->kind == TOKEN_NAME && !token->is_quoted))
        token->initial = token->text->text[0];
}

void parser_start(Parser *parser, Context *context, Arena *arena, const Source *source) {
    *parser = (Parser){.context = context, .arena = arena, .source = source};
    parser_seek(parser, (Span){source, 1, 1, 0, 0});
}

void parser_seek(Parser *parser, Span place) {
    place.source = parser->source;
    place.length = 0;
    parser->previous = (Token){.span = place};
    read_after(parser->context, &parser->previous, &parser->token);
}

Token parser_advance(Parser *parser) {
    parser->previous = parser->token;
    read_after(parser->context, &parser->previous, &parser->token);
    return parser->previous;
}

Token parser_peek(const Parser *parser) {
    Token token;
    read_after(parser->context, &parser->token, &token);
    return token;
}

bool parser_expect(Parser *parser, const char *text) {
    return parser_accept(parser, text) ||
           parser_fail(parser, arena_format(parser->arena, "'%s'", text));
}

const Symbol *parser_expect_name(Parser *parser, const char *what) {
    if (parser->token.kind == TOKEN_NAME)
        return parser_advance(parser).text;
    parser_fail(parser, what);
    return NULL;
}

static void hint_at_foreign_habit(Parser *parser) {
    static const char *const habits[][2] = {
        {"==", "OCL compares with '='"},
        {"!=", "OCL writes '<>'"},
        {"&&", "OCL writes 'and'"},
        {"&", "OCL writes 'and'"},
        {"||", "OCL writes 'or'"},
        {"!", "OCL writes 'not'"},
        {"%", "OCL writes a.mod(b)"},
        {"?", "OCL writes if c then a else b endif"},
        {"[", "a collection is written Sequence{a, b}, and its first item is s->at(1)"},
        {"\u2018", "strings take straight quotes: 'text'"},
        {"\u2019", "strings take straight quotes: 'text'"},
        {"\u201D", "strings take straight quotes: 'text'"},
        {"\u201C", "strings take straight quotes: 'text'"},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        if (parser_at(parser, habits[i][0]))
            report_hint(parser->context, "%s", habits[i][1]);
}

bool parser_fail(Parser *parser, const char *what) {
    if (parser->failed)
        return false;
    parser->failed = true;
    Token found = parser->token;
    if (found.kind == TOKEN_MALFORMED)
        return report_error(parser->context, found.span, "%s", found.text->text);
    if (found.kind == TOKEN_END)
        return report_error(parser->context, found.span,
                            "expected %s, but found the end of the text", what);
    Buffer text = {0};
    span_append_text(&text, found.span);
    const char *quote = found.kind == TOKEN_STRING || found.is_quoted ? "" : "'";
    report_error(parser->context, found.span, "expected %s, but found %s%s%s", what, quote,
                 buffer_text(&text), quote);
    buffer_free(&text);
    hint_at_foreign_habit(parser);
    return false;
}

Span parser_span_from(const Parser *parser, Span start) {
    return span_join(start, parser->previous.span);
}
