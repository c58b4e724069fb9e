// Rule files as written (QVT 1.3, clause 7, with the dialects of medini, QVTd and ModelMorf), and
// the flat constraints that resolving makes of them.
#ifndef RELATA_QVTR_SYNTAX_H
#define RELATA_QVTR_SYNTAX_H

#include "ocl/check.h"

typedef struct Constraint Constraint;
typedef struct Relation Relation;
typedef struct Template Template;
typedef struct Transformation Transformation;

typedef ARRAY(Constraint *) ConstraintList;
typedef ARRAY(Relation *) RelationList;
typedef ARRAY(QualifiedName) NameList;

// `feature`, or `opposite(Class::feature)`
typedef struct {
    QualifiedName name;
    bool is_opposite;
} PropertyName;

// One entry between a template's braces. The members of a collection template have no property.
typedef struct {
    PropertyName property;
    Expression *value; // one of these two; neither for the wildcard `_`
    Template *template;
    Span span;
} TemplateItem;

struct Template {
    const Symbol *name; // NULL if anonymous
    Span head;          // name and type
    TypeSyntax *type;
    ARRAY(TemplateItem) items;
    bool has_rest;
    Expression *rest; // NULL for `++ _`
    Expression *guard;
    Variable *variable; // once resolved
};

typedef struct {
    const Symbol *name;
    Span span;
    NameList metamodels;
    PackageList packages; // once resolved
} TypedModel;

typedef enum { DOMAIN_CHECKONLY, DOMAIN_ENFORCE, DOMAIN_PRIMITIVE } DomainKind;

typedef struct {
    Variable *variable;
    Expression *value; // may be NULL in a declaration
} Initializer;

typedef struct {
    DomainKind kind;
    bool is_unmarked; // neither `checkonly` nor `enforce`
    bool replaces;    // ModelMorf's `replace`
    Token model_name;
    ARRAY(Template *) roots;
    ARRAY(Initializer) defaults;
    Span black_box; // of its `implementedby`, or nowhere
    int model;      // once resolved: the typed model's position, or -1 for a primitive domain
} Domain;

// How a call inside an expression counts; see docs/qvtr.md.
typedef enum {
    CALL_ASSERTED,    // must hold, and does if its source pattern does not match
    CALL_ALTERNATIVE, // under `or` in a where: made to hold, but true only if it matched
    CALL_TESTED,      // only asked about
    CALL_ROLE_COUNT,
} CallRole;

typedef struct {
    Relation *callee;
    Span span;
    bool is_lookup; // it asks, rather than makes the callee hold
    bool is_negated;
} CallSite;

// What a call's argument stands for: the root of a domain.
typedef struct {
    const Variable *variable;
    const Domain *domain;
} Root;

// The arguments of a call are marked in one word.
enum { MOST_ROOTS = 64 };
typedef uint64_t RootSet;

struct Relation {
    const Symbol *name;
    Span span;
    bool is_top;
    bool is_abstract;
    Token overridden_name; // TOKEN_END if there is none
    ARRAY(Initializer) declarations;
    ARRAY(Domain *) domains;
    ExpressionList when;
    ExpressionList where;
    Transformation *transformation;

    // Once resolved.
    size_t number; // its position among the program's relations, which are sorted by name
    Scope scope;
    ARRAY(Root) roots;
    ConstraintList constraints;
    ARRAY(CallSite) calls;
    bool has_errors; // so it is not planned; lint goes on with the others
    RelationList
        mentioned; // like `calls`, but by name alone, so even in a condition with a mistake
    Relation *overridden;
    RelationList overriders; // direct ones
    Function functions[CALL_ROLE_COUNT];
};

typedef enum {
    CONSTRAINT_TYPE,      // `subject` is a `type`
    CONSTRAINT_PROPERTY,  // `subject`.`feature` is, or holds, `value`
    CONSTRAINT_MEMBERS,   // the collection `subject` is made of `members` and the rest, `value`
    CONSTRAINT_EQUATION,  // `subject` is `value`
    CONSTRAINT_PREDICATE, // `value` is true
    CONSTRAINT_CALL,      // `callee` holds for the arguments of `value`
} ConstraintKind;

typedef enum { CLAUSE_PATTERN, CLAUSE_GUARD, CLAUSE_WHEN, CLAUSE_WHERE } Clause;

struct Constraint {
    ConstraintKind kind;
    Clause clause;
    const Domain *domain; // of a pattern or a guard
    Span span;
    const Variable *subject;
    const Variable *optional; // of the enclosing [?] template: while it is null, this holds
    const Type *type;
    const Feature *feature;
    Expression *value;
    ExpressionList members; // NULL for a wildcard
    const Relation *callee;
    bool is_membership; // a many-valued feature holds the value, among others
    bool is_opposite;   // written as opposite(...), from the value's side
    bool is_ordered;
    bool has_rest;
    bool is_negated;
    bool is_premise; // in a branch: part of the condition that selects the branch
    bool has_calls;
    VariableList needs; // every variable of the relation that it mentions

    // Other ways to see a predicate, of which the planner may take one.
    ConstraintList readings;    // `a.f = e` and `a.f->includes(e)`, as properties
    ConstraintList branches[2]; // `or`, `implies` and `if`, as alternatives
    Expression *collection;     // for `collection->includes(member)`; the member is members[0]
};

// A feature, read forwards or (without an opposite of its own) backwards.
typedef struct {
    const Feature *feature;
    bool is_reverse;
} FeatureEnd;

typedef struct {
    TypeSyntax *class_name;
    ARRAY(PropertyName) names;
    Span span;
    // Once resolved.
    const Classifier *class;
    ARRAY(FeatureEnd) parts;
    size_t number;
} Key;

typedef struct {
    Function *function;
    TypeSyntax *result;
    bool is_attribute; // QVTd's transformation attribute, a query without parameters
} Query;

struct Transformation {
    const Symbol *name;
    Span span;
    ARRAY(TypedModel) models;
    NameList extended;
    ARRAY(Key *) keys;
    ARRAY(Query) queries;
    RelationList relations;
    Span multi_step; // of a QVTd clause for runs in several steps, or nowhere
};

typedef struct {
    const Symbol *alias;    // may be NULL
    const Symbol *location; // the quoted part; may be NULL
    ARRAY(const Symbol *) path;
    Span span;
} Import;

typedef struct {
    const Source *source;
    const char *canonical_path; // NULL until it is needed, or if the source is no file
    ARRAY(Import) imports;
    ARRAY(Transformation *) transformations;
} RuleFile;

// Reports every syntax error that it can tell apart, and then gives NULL.
RuleFile *rule_file_parse(Context *context, const Source *source);

// The variable that `expression` merely names, or NULL.
static inline const Variable *expression_variable(const Expression *expression) {
    return expression && expression->kind == EXPRESSION_VARIABLE ? expression->variable : NULL;
}

#endif
