// Tokens, and the cursor that every parser of OCL or of a language around OCL reads them with.
//
// Keywords are ordinary names, told apart by where they stand. Comments are `--`, `//` and `/* */`.
// Tokens are made on demand, so a host language may stop anywhere and read on by itself. A Parser
// is a plain value: copy it to look ahead or to go back.
#ifndef RELATA_OCL_LEXER_H
#define RELATA_OCL_LEXER_H

#include "base/context.h"

typedef enum {
    TOKEN_END,
    TOKEN_NAME,
    TOKEN_INTEGER,
    TOKEN_REAL,
    TOKEN_STRING,
    TOKEN_PUNCTUATION, // such as ( ] ; :: -> ++ <> ?. and any character that OCL has no use for
    TOKEN_MALFORMED,   // reported when a parser meets it, not when it is read ahead
} TokenKind;

typedef struct {
    TokenKind kind;
    bool is_quoted;     // _'name' is never a keyword
    bool is_plain;      // each of its bytes is a column
    char initial;       // the first byte of what may be a keyword or punctuation, or else 0
    const Symbol *text; // a string or a _'quoted name' has its escapes decoded
    Span span;
} Token;

typedef struct {
    Context *context;
    Arena *arena; // for syntax trees
    const Source *source;
    Token token;    // the next one
    Token previous; // the last one consumed
    // Set by a syntax error. No further one is reported until the host has skipped to a safe place
    // and cleared this.
    bool failed;
    int depth; // for a host that limits the nesting of its own constructs
} Parser;

void parser_start(Parser *parser, Context *context, Arena *arena, const Source *source);
// Reads on from the place whose line, column and offset `place` gives.
void parser_seek(Parser *parser, Span place);
// Consumes the next token and returns it.
Token parser_advance(Parser *parser);
// The token after the next.
Token parser_peek(const Parser *parser);

// `text` is a keyword or punctuation. Inline, as parsers try each token against many.
static inline bool token_is(Token token, const char *text) {
    return token.initial == text[0] &&
           (text[1] ? symbol_is(token.text, text) : token.text->length == 1);
}

static inline bool parser_at(const Parser *parser, const char *text) {
    return token_is(parser->token, text);
}

static inline bool parser_accept(Parser *parser, const char *text) {
    if (!parser_at(parser, text))
        return false;
    parser_advance(parser);
    return true;
}

bool parser_expect(Parser *parser, const char *text);
// `what` completes "expected ...", as in "a relation's name". NULL on failure.
const Symbol *parser_expect_name(Parser *parser, const char *what);
// Reports "expected <what>, but found <token>" and sets `failed`. Always false.
bool parser_fail(Parser *parser, const char *what);
// From `start` to the end of the last token consumed.
Span parser_span_from(const Parser *parser, Span start);

#endif
