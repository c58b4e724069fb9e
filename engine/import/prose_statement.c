// Takes the text of a behaviour apart into assignments, events to send, conditionals and prose.
#include "import/prose_syntax.h"

enum { MAXIMUM_NESTING = 20 };

static void parse_block(Arena *arena, Slice text, int depth, StatementList *list);

static Statement *statement_new(Arena *arena, StatementKind kind, Slice text) {
    Statement *statement = ARENA_NEW(arena, Statement);
    statement->kind = kind;
    statement->text = text;
    return statement;
}

static const Statement *assignment(Arena *arena, Slice text, Slice left, const char *operation,
                                   Slice right) {
    Slice declared = left;
    if (slice_take_keyword(&declared, "int long float double bool boolean var let auto set") &&
        byte_is_blank(slice_first(declared)) && !slice_is_empty(slice_trim(declared)))
        left = declared;
    const Term *variable = prose_parse_expression(arena, left);
    const Term *value = prose_parse_expression(arena, right);
    if (!variable || variable->kind != TERM_NAME || !value || value->draws > 1)
        return NULL;
    Statement *statement = statement_new(arena, STATEMENT_ASSIGN, text);
    statement->name = variable->name;
    statement->term = operation ? term_operation(arena, operation, variable, value, NULL) : value;
    return statement;
}

static const char *operation_of(char sign) {
    static const char signs[] = "+-*/%";
    static const char *const operations[] = {"+", "-", "*", "/", "mod"};
    return byte_is_one_of(sign, signs) ? operations[strchr(signs, sign) - signs] : NULL;
}

static bool is_step(const char *at) {
    return at[0] == at[1] && byte_is_one_of(at[0], "+-");
}

// name ("=" | ":=" | "<-" | "+=" ...) expression | name "++" | "++" name
static const Statement *parse_assignment(Arena *arena, Slice text) {
    const char *equals = slice_find_outside(text, "=");
    const char *arrow = slice_find_outside((Slice){text.start, equals}, "<");
    if (slice_starts_with((Slice){arrow, equals}, "<- "))
        return assignment(arena, text, (Slice){text.start, arrow}, NULL,
                          (Slice){arrow + 2, text.end});
    if (equals > text.start && equals < text.end) {
        const char *operation = operation_of(equals[-1]);
        Slice left = {text.start, equals - (operation || equals[-1] == ':')};
        return assignment(arena, text, left, operation, (Slice){equals + 1, text.end});
    }
    if (slice_length(text) < 3)
        return NULL;
    if (is_step(text.start))
        return assignment(arena, text, (Slice){text.start + 2, text.end}, operation_of(*text.start),
                          slice_of("1"));
    if (is_step(text.end - 2))
        return assignment(arena, text, (Slice){text.start, text.end - 2},
                          operation_of(text.end[-1]), slice_of("1"));
    return NULL;
}

// The last " to x" or " via x", taken off the end of `rest`.
static const char *take_target(Arena *arena, Slice *rest) {
    const char *to = slice_find(*rest, " to "), *via = slice_find(*rest, " via ");
    const char *start = via ? via : to;
    if (!start)
        return NULL;
    Slice after = {start, rest->end};
    slice_take_word(&after);
    const Term *target = prose_parse_expression(arena, after);
    if (!target || target->kind != TERM_NAME)
        return NULL;
    rest->end = start;
    return target->name;
}

// ["^" | "send" | "raise"] (name | call | string) [("to" | "via") name]
static const Statement *parse_send(Arena *arena, Slice text) {
    Statement *statement = statement_new(arena, STATEMENT_SEND, text);
    Slice rest = text;
    if (slice_take(&rest, "^"))
        statement->verb = "^";
    else if (slice_take_keyword(&rest, "send broadcast emit"))
        statement->verb = "send";
    else if (slice_take_keyword(&rest, "raise"))
        statement->verb = "raise";
    if (statement->verb)
        statement->target = take_target(arena, &rest);
    const Term *term = prose_parse_expression(arena, rest);
    if (!term || term->kind == TERM_INTEGER || term->kind == TERM_REAL) {
        statement->verb = NULL;
        term = prose_parse_expression(arena, text);
    }
    if (!term ||
        (term->kind != TERM_NAME && term->kind != TERM_CALL && term->kind != TERM_STRING) ||
        !*term->name)
        return NULL;
    if (!statement->verb && (slice_starts_with(text, "self.") || slice_starts_with(text, "this.")))
        statement->target = "self";
    statement->name = term->name;
    statement->term = term;
    return statement;
}

static const Statement *parse_simple(Arena *arena, Slice text) {
    text = slice_trim(text);
    const Statement *statement = parse_assignment(arena, text);
    return statement ? statement : parse_send(arena, text);
}

// Commas part statements only where every part is one: "a(), b()" but not "well, then what".
static void parse_piece(Arena *arena, Slice text, StatementList *list) {
    size_t count = list->count;
    for (Slice rest = text;;) {
        const char *comma = slice_find_outside(rest, ",");
        const Statement *statement = parse_simple(arena, (Slice){rest.start, comma});
        if (!statement)
            break;
        ARRAY_PUSH(arena, *list, statement);
        if (comma == rest.end)
            return;
        rest.start = comma + 1;
    }
    list->count = count;
    if (!slice_is_empty(slice_trim(text)))
        ARRAY_PUSH(arena, *list, statement_new(arena, STATEMENT_PROSE, slice_trim(text)));
}

// "if" expression "then" piece ["else" piece] "endif" | "if" expression ":" piece
static bool parse_worded_if(Arena *arena, Slice text, StatementList *list) {
    if (!slice_take_keyword(&text, "if"))
        return false;
    const char *then = slice_find(text, " then "), *end = slice_find(text, " endif");
    bool is_ocl =
        then && end && end > then + strlen(" then") && slice_is((Slice){end, text.end}, " endif");
    Slice condition = {text.start, is_ocl ? then : slice_find_outside(text, ":")};
    Statement *statement = statement_new(arena, STATEMENT_IF, condition);
    if (condition.end == text.end || !(statement->term = prose_parse_guard(arena, condition)))
        return false;
    Slice body =
        is_ocl ? (Slice){then + strlen(" then"), end} : (Slice){condition.end + 1, text.end};
    const char *otherwise = is_ocl ? slice_find(body, " else ") : NULL;
    if (slice_is_empty(slice_trim(body)) || otherwise == body.start)
        return false;
    parse_piece(arena, (Slice){body.start, otherwise ? otherwise : body.end}, &statement->then);
    if (otherwise)
        parse_piece(arena, (Slice){otherwise + strlen(" else"), body.end}, &statement->otherwise);
    ARRAY_PUSH(arena, *list, statement);
    return true;
}

static void skip_comments(Slice *rest) {
    for (;;) {
        bool is_line = slice_take(rest, "//");
        if (!is_line && !slice_starts_with(*rest, "/*"))
            return;
        const char *end = slice_find(*rest, is_line ? "\n" : "*/");
        if (!end && !is_line)
            return;
        rest->start = end ? end + (is_line ? 1 : 2) : rest->end;
    }
}

// Up to a semicolon, a line break or a comment.
static Slice take_piece(Slice *rest) {
    Slice piece = {rest->start, slice_find_outside(*rest, ";\n/")};
    while (piece.end < rest->end && *piece.end == '/') {
        Slice after = {piece.end + 1, rest->end};
        if (piece.end > piece.start && byte_is_blank(piece.end[-1]) && slice_first(after) == '/')
            break;
        piece.end = slice_find_outside(after, ";\n/");
    }
    rest->start = piece.end + (piece.end < rest->end && *piece.end == ';');
    return piece;
}

// statement = "{" statement* "}" | "if" "(" expression ")" statement ["else" statement] | piece
static void parse_statement(Arena *arena, Slice *rest, int depth, StatementList *list) {
    skip_comments(rest);
    Slice inside, after = *rest;
    if (depth < MAXIMUM_NESTING && slice_take_brackets(rest, '{', &inside)) {
        parse_block(arena, inside, depth + 1, list);
    } else if (depth < MAXIMUM_NESTING && slice_take_keyword(&after, "if") &&
               slice_take_brackets(&after, '(', &inside)) {
        Statement *statement = statement_new(arena, STATEMENT_IF, inside);
        statement->term = prose_parse_guard(arena, inside);
        parse_statement(arena, &after, depth + 1, &statement->then);
        skip_comments(&after);
        if (slice_take_keyword(&after, "else"))
            parse_statement(arena, &after, depth + 1, &statement->otherwise);
        ARRAY_PUSH(arena, *list, statement);
        *rest = after;
    } else {
        Slice piece = slice_trim(take_piece(rest));
        if (!slice_is_empty(piece) && !parse_worded_if(arena, piece, list))
            parse_piece(arena, piece, list);
    }
}

static void parse_block(Arena *arena, Slice text, int depth, StatementList *list) {
    while (!slice_is_empty(text))
        parse_statement(arena, &text, depth, list);
}

// A sentence that was broken to fit a diagram, as opposed to one name on each line.
static bool is_wrapped_prose(const char *joined, Slice text) {
    size_t blanks = 0, breaks = 0;
    for (const char *at = joined; *at; at++)
        blanks += *at == ' ';
    for (const char *at = text.start; at < text.end; at++)
        breaks += *at == '\n';
    return breaks > 0 && blanks > breaks && !slice_has_any(text, ";=(+^") &&
           !slice_find(text, "send ") && !slice_find(text, "raise ");
}

StatementList prose_parse_behaviour(Arena *arena, Slice text) {
    text = slice_trim(text);
    if (slice_has_any(text, "\n")) {
        const char *joined = slice_one_line(arena, text);
        if (is_wrapped_prose(joined, text))
            text = slice_of(joined);
    }
    StatementList list = {0};
    parse_block(arena, text, 0, &list);
    return list;
}
