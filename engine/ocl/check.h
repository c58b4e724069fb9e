// Name resolution and type checking. Afterwards an expression refers only to slots and features.
#ifndef RELATA_OCL_CHECK_H
#define RELATA_OCL_CHECK_H

#include "ocl/syntax.h"

typedef struct Evaluator Evaluator;

// `arguments` has one value for each parameter, none of them invalid.
typedef Value (*NativeFunction)(Evaluator *evaluator, const Function *function,
                                const Value *arguments, Span call);

// A query, or anything else that a host language lets expressions call. It is called as f(a, b) or
// as a.f(b). Among several of one name, the checker takes the most specific that fits.
struct Function {
    const Symbol *name;
    Span span;
    VariableList parameters;
    const Type *result;
    Expression *body;      // or NULL, and then:
    NativeFunction native; // and if that is NULL too, a call is a run-time error
    bool is_pure;          // a native one without effects, whose results may be remembered
    bool is_slight;        // running it costs less than looking for an earlier answer
    int frame_size;        // for the body; the parameters take the first slots
    void *data;            // the host's
    // Of a metamodel's operation: the receiver's class decides which body runs.
    const Operation *operation;
};

// A name for packages, as an import gives one.
typedef struct {
    const Symbol *name;
    PackageList packages;
} PackageAlias;

typedef ARRAY(Function *) FunctionList;

// What all the expressions of one program share.
typedef struct {
    Workspace *workspace;
    Arena *arena;
    PackageList packages; // classes are found in these and their subpackages
    ARRAY(PackageAlias) aliases;
    FunctionList functions;
    Table functions_by_name; // of the first `indexed_count`; see environment_functions_named
    size_t indexed_count;
    bool is_too_deep;      // the checker's own: it has said so of the present expression
    bool counts_from_zero; // medini's indexOf
    bool is_template;      // adds Acceleo's library, and lets + join a string with anything
} Environment;

// In the order of their declaration. A function that has been looked up so must stay declared.
FunctionList environment_functions_named(Environment *environment, const Symbol *name);

// The variables in sight. Each root scope stands for one frame of values at run time.
typedef struct Scope {
    Environment *environment;
    struct Scope *parent;
    VariableList variables;
    const Variable *implicit; // whose features may be named bare, and what `self` means; or NULL
    const Variable *iterated; // the unnamed variable of an iterator, which leaves `self` alone
    PackageList preferred;    // searched before the others; taken from the parent if empty
    int frame_size;           // kept in the root scope; final once everything is checked
} Scope;

Scope scope_root(Environment *environment);
Scope scope_inner(Scope *parent);
// Gives the variable a slot, and the type that it was declared with unless it has one already.
void scope_declare(Scope *scope, Variable *variable);
// NULL if there is none.
Variable *scope_find(const Scope *scope, const Symbol *name);

// Each reports mistakes and then gives the error type; checking goes on, to find more of them.
const Type *ocl_resolve_type(Scope *scope, const TypeSyntax *syntax);
const Type *ocl_check(Scope *scope, Expression *expression);
// `likely` only helps to resolve names: a bare literal is looked for in that enumeration.
const Type *ocl_check_like(Scope *scope, Expression *expression, const Type *likely);
// A collection of another kind is converted. `what` completes "... must be Boolean", as in "a
// guard".
const Type *ocl_check_as(Scope *scope, Expression *expression, const Type *expected,
                         const char *what);

// Resolves the types of the parameters and the result, and adds the function to the environment.
// Declare every function before checking any body, so that they may call each other.
void function_declare(Environment *environment, Function *function, const TypeSyntax *result);
void function_check_body(Environment *environment, Function *function);

#endif
