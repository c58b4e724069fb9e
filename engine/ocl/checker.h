// What the parts of the type checker share.
#ifndef RELATA_OCL_CHECKER_H
#define RELATA_OCL_CHECKER_H

#include "ocl/check.h"

static inline Workspace *workspace_of(const Scope *scope) {
    return scope->environment->workspace;
}

static inline Context *context_of(const Scope *scope) {
    return &workspace_of(scope)->context;
}

static inline const char *name_of_type(const Scope *scope, const Type *type) {
    return type_name(workspace_of(scope), type);
}

static inline const Symbol *last_name(const QualifiedName *name) {
    return name->names.items[name->names.count - 1];
}

static inline const Type *error_type(void) {
    return type_basic(TYPE_ERROR);
}

// scope.c

// medini writes a name that is also a keyword as _name. NULL if `name` is not of that form.
const Symbol *name_without_underscore(Context *context, const Symbol *name);
// Goes through the variables whose features may be named bare, innermost first. Start with
// {.scope = scope}; NULL ends.
typedef struct {
    const Scope *scope;
    bool is_past_iterated;
} ImplicitCursor;

const Variable *implicit_next(ImplicitCursor *cursor);

// resolve.c

// NULL, without a report, if there is none. Of several classes with that name, one that overlaps
// `likely` (which may be NULL) wins.
const Type *find_type(Scope *scope, const QualifiedName *name, const Type *likely);
// Kind::a, with or without packages, or a bare literal of `likely`. Likewise NULL.
const EnumLiteral *find_literal(Scope *scope, const QualifiedName *name, const Type *likely);
// A literal of that name in any enumeration in sight, or NULL.
const EnumLiteral *find_loose_literal(Scope *scope, const Symbol *name);
// For a name that neither finder knows.
void report_unknown_qualified(Scope *scope, const QualifiedName *name, bool may_be_literal);
void offer_type_names(Scope *scope, Suggestion *suggestion);
// A classifier of Ecore itself.
const Type *type_in_ecore(Workspace *workspace, const char *name);
// The type of a tuple whose parts have a type or declare one.
const Type *check_tuple_parts(Scope *scope, VariableList variables);

// check.c

// `type`, or the error type after a report if it is nested beyond the limits.
const Type *check_type_size(Scope *scope, const Type *type, Span span);
// Reports if the nesting is too deep to go on.
bool check_has_room(Scope *scope, Span span);
// `likely` is what the context suggests, or NULL. It only helps to resolve names.
const Type *check_expression(Scope *scope, Expression *expression, const Type *likely);
// Whether a value of `type` serves as it is, or as a collection of another kind.
bool type_converts(const Type *type, const Type *expected);
// Makes a checked expression give `expected`, or reports that it cannot.
bool require_type(Scope *scope, Expression *expression, const Type *expected, const char *what);
// The same for one that is not checked yet.
bool check_against(Scope *scope, Expression *expression, const Type *expected, const char *what);
// Checks `variable = value` and gives the variable its type.
void check_definition(Scope *scope, Variable *variable, Expression *value);
void hint_at_conversion(Scope *scope, const Type *type, const Type *expected);
// Each gives a checked expression.
Expression *variable_reference(Scope *scope, const Variable *variable, Span span);
Expression *library_call(Scope *scope, const char *name, Expression *source);

// check_name.c, check_call.c, check_iterator.c, bad_call.c

const Type *check_name(Scope *scope, Expression *name, const Type *likely);
bool type_has_member(Scope *scope, const Type *type, const Symbol *name);
// Whether `name` is a bare name that only its context could give a meaning.
bool is_loose_name(Scope *scope, const Expression *name);
const Type *check_call(Scope *scope, Expression *call, const Type *likely);
// The operands of a call are its source, if it has one, and its arguments.
size_t operand_count(const Expression *call);
Expression *operand_at(const Expression *call, size_t index);
// For a call whose source and arguments are checked, and which nothing fits. Gives the error type.
const Type *report_bad_call(Scope *scope, const Expression *call);
// The index-th operation of that name in the receiver's class, the most specific first; or NULL.
const Function *find_operation(Scope *scope, const Type *receiver, const Symbol *name,
                               size_t index);
// For a call whose source and arguments are checked. NULL if nothing in the library fits.
const Type *bind_builtin(Scope *scope, Expression *call);
// Gives the checked source of an -> the form of a collection.
void make_source_collection(Scope *scope, Expression *call);
const Type *check_iterator(Scope *scope, Expression *call);

typedef const Type *(*MemberCheck)(Scope *scope, Expression *member);
// Turns `collection.member` into `collection->collect(x | x.member)`; `resolve` does the member.
const Type *check_implicit_collect(Scope *scope, Expression *member, MemberCheck resolve);

#endif
