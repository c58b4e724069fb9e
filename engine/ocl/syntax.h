// OCL's syntax tree. The parser builds it, and the checker resolves it in place.
#ifndef RELATA_OCL_SYNTAX_H
#define RELATA_OCL_SYNTAX_H

#include "ocl/lexer.h"
#include "ocl/type.h"

typedef struct Expression Expression;
typedef struct Function Function;
typedef struct TypeSyntax TypeSyntax;

// a::b::C
typedef struct {
    ARRAY(const Symbol *) names;
    Span span;
} QualifiedName;

typedef struct {
    const Symbol *name;
    Span span;
    TypeSyntax *declared; // NULL if the text gives no type
    const Type *type;     // once declared in a scope
    int slot;             // in the frame; likewise
} Variable;

typedef ARRAY(Variable *) VariableList;
typedef ARRAY(Expression *) ExpressionList;

// A name, Set(T) or Tuple(a : T); a multiplicity such as [?] or [1] may follow.
struct TypeSyntax {
    QualifiedName name;
    TypeSyntax *element;
    VariableList parts;
    bool is_optional; // marked [?]
    Span span;
};

typedef enum {
    // Only before checking.
    EXPRESSION_NAME, // `name`, or `source.name`
    EXPRESSION_CALL, // `name(arguments)`, also after `source.` or `source->`, and every operator

    EXPRESSION_LITERAL,    // `value`; enumeration literals and types too
    EXPRESSION_VARIABLE,   // `variable`
    EXPRESSION_PROPERTY,   // `source`.`feature`
    EXPRESSION_OPPOSITE,   // the objects whose `feature` holds `source`
    EXPRESSION_PART,       // `source`.`name` of a tuple
    EXPRESSION_OPERATION,  // the standard library's `name` on `source` and `arguments`
    EXPRESSION_FUNCTION,   // `function` on `arguments`, of which a receiver is the first
    EXPRESSION_ITERATOR,   // `source`->`name`(`variables` | `arguments`)
    EXPRESSION_IF,         // `arguments`: condition, then, else
    EXPRESSION_LET,        // one of `variables`; `arguments`: its value, the body
    EXPRESSION_COLLECTION, // `arguments` are items and ranges
    EXPRESSION_RANGE,      // `arguments`: first, last
    EXPRESSION_TUPLE,      // `variables` name the parts, and `arguments` give their values
} ExpressionKind;

// An operator is a call: in `a = b`, the name is "=", the source `a` and the one argument `b`; in
// `not a` and `a@pre` the source is `a`. Every subexpression is the `source` or among the
// `arguments`, so a walk needs nothing else. Checking makes implicit sources, collects and oclAsSet
// explicit.
// What evaluation reads most comes first, to share a cache line.
struct Expression {
    ExpressionKind kind;
    int slot;          // the variable's, one step nearer
    struct Code *code; // from the first evaluation on, unless it only runs as part of another
    bool is_constant;  // depends on no variable, and is worth remembering
    bool is_arrow;     // reached by ->
    bool is_safe;      // reached by ?. or ?->
    bool is_accented;  // a string literal whose spelling may change
    bool is_derived;   // a property that an annotation computes
    bool is_lenient;   // gives null or '' where the older tools do, not invalid
    bool tests_items;  // an iterator whose variable is narrower than the items
    Expression *source;
    ExpressionList arguments;
    const Function *function;
    const Feature *feature;
    const struct Builtin *builtin;
    const Type *type;
    QualifiedName name;
    Value value;
    const Variable *variable;
    VariableList variables;
    const struct Iterator *iterator;
    const struct Shortcut *shortcut; // how work may be saved here, or NULL
    Span span;                       // of the whole expression

    // What only the parser and the checker care for.
    const VariableList *inputs; // that it depends on; only while shortcuts are being found
    TypeSyntax *written_type;   // Set(T) as a value, or before the braces of a literal
    bool is_operator;           // written as a + b, not as a call
    bool is_hashed;             // the enumeration literal #name
    bool has_accumulator;       // the last variable is one, and the first argument its start
};

static inline void expression_name_variable(Expression *expression, const Variable *variable) {
    expression->kind = EXPRESSION_VARIABLE;
    expression->variable = variable;
    expression->slot = variable->slot;
}

// Each returns NULL (or false) after a syntax error, with parser->failed set. Each stops at the
// first token that cannot continue it; "/]" never starts a division.
Expression *ocl_parse_expression(Parser *parser);
TypeSyntax *ocl_parse_type(Parser *parser);
bool ocl_parse_qualified_name(Parser *parser, const char *what, QualifiedName *name);
// variable = name (":" type)?
Variable *ocl_parse_variable(Parser *parser);

// All of a source, as one expression.
Expression *ocl_parse_whole(Context *context, Arena *arena, const Source *source);

// Whether `expression` is the operator or library operation `name`, before or after checking.
bool expression_is_operation(const Expression *expression, const char *name);

#endif
