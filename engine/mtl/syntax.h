// The syntax tree of a module. The parser builds it, and the checker resolves it in place.
#ifndef RELATA_MTL_SYNTAX_H
#define RELATA_MTL_SYNTAX_H

#include "mtl/mtl.h"
#include "ocl/check.h"

typedef struct Module Module;
typedef struct Node Node;
typedef struct Routine Routine;

typedef ARRAY(Node *) NodeList;
typedef ARRAY(Module *) ModuleList;
typedef ARRAY(Routine *) RoutineList;

typedef enum {
    NODE_TEXT,
    NODE_EXPRESSION,
    NODE_SUPER,
    NODE_TEMPLATE,
    NODE_FILE,
    NODE_FOR,
    NODE_IF,
    NODE_LET,
    NODE_ELSE,
    NODE_PROTECTED,
    NODE_TRACE,
} NodeKind;

typedef struct {
    Variable *variable;
    Expression *value;
} Binding;

struct Node {
    NodeKind kind;
    Span span; // of the text, or of the tag that opens the block
    // The value, condition, collection, file name or region name.
    Expression *expression;
    Variable *variable; // of a let or a for
    Variable *counter;  // a for's `i`
    Expression *guard;
    Expression *before;
    Expression *separator;
    Expression *after;
    Expression *appends;
    Expression *encoding;
    ARRAY(Binding) bindings; // { x : T = value; }
    NodeList body;
    Node *otherwise;     // the elseif, elselet or else
    bool calls_template; // so the expression's lines take the indentation of the tag's line
};

typedef enum { VISIBILITY_PUBLIC, VISIBILITY_PROTECTED, VISIBILITY_PRIVATE } Visibility;

// A template or a query.
struct Routine {
    const Symbol *name;
    Span span;
    Module *module;
    Visibility visibility;
    VariableList parameters;
    const Type *result;
    int frame_size;

    TypeSyntax *declared_result; // these three are a query's
    Expression *value;
    bool is_trivial; // quicker to evaluate again than to look up

    Node *block; // NULL for a query
    Expression *post;
    Variable *post_subject;
    QualifiedName overrides;
    Routine *overridden;
    bool is_main;
};

// What a call may reach, in the order of trying. It is the `data` of the Function that is called.
typedef struct {
    Arena *arena;
    const Routine *called;
    RoutineList visible;
    RoutineList overriders;
    RoutineList candidates; // read it by dispatch_candidates
} Dispatch;

// Worked out at first need, since a module calls few of the routines that it sees.
RoutineList dispatch_candidates(Dispatch *dispatch);

struct Module {
    const Source *source;
    const Symbol *name;
    Span span;
    ARRAY(Token) metamodels;
    ARRAY(QualifiedName) extended_names;
    ARRAY(QualifiedName) imported_names;
    RoutineList routines;

    ModuleList extended;
    ModuleList imported;
    ModuleList lineage; // itself, then all that it extends, nearest first
    Environment environment;
};

struct Generator {
    Workspace *workspace;
    ModuleList modules; // the main one first
};

// NULL means that the reasons were reported.
Module *module_parse(Context *context, const Source *source);

// Makes each module's environment offer the templates and queries that are visible there.
void generator_link(Generator *generator);
// The function through which `module` calls `routine`, which must be visible there.
const Function *module_function(const Module *module, const Routine *routine);

// Resolves the types of the parameters and the result.
void routine_declare(Routine *routine);
void routine_check(Routine *routine);

#endif
