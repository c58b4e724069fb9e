// What the stages of resolving share.
#ifndef RELATA_QVTR_RESOLVE_H
#define RELATA_QVTR_RESOLVE_H

#include "qvtr/program.h"

// An escaped keyword or a spelling of null, which OCL's checker knows what to do with.
static inline bool is_medini_word(const Symbol *name) {
    return name->text[0] == '_' || symbol_is(name, "undefined") || symbol_is(name, "OclUndefined");
}

// resolve_patterns.c

// Declares the relation's variables and roots. Every relation's come before any one's patterns.
void resolve_variables(Program *program, Relation *relation);
// NULL for `name` makes one up.
Variable *relation_declare(Program *program, Relation *relation, const Symbol *name,
                           const Type *type, Span span);
void resolve_patterns(Program *program, Relation *relation);
// The feature that a template or a key on `class` means. NULL in `feature` if that was reported.
FeatureEnd resolve_property(Program *program, Scope *scope, const Classifier *class,
                            const PropertyName *property);

// resolve_predicates.c

Constraint *constraint_add(Program *program, ConstraintList *list, Constraint constraint);
Expression *expression_of_variable(Program *program, const Variable *variable, Span span);
// Adds the variables of the relation that `expression` mentions to `needs`.
void expression_collect_needs(Arena *arena, const Relation *relation, const Expression *expression,
                              VariableList *needs);
// Drops `this.` and a transformation's name before a call. To be done before checking.
void expression_drop_qualifiers(Program *program, Expression *expression);
// Checks a condition and adds its constraints, which are like `model` in clause and domain.
void resolve_condition(Program *program, Relation *relation, Scope *scope, Expression *condition,
                       Constraint model);
void resolve_conditions(Program *program, Relation *relation);
// Notes the relations that `expression` calls, as tests. True if there are any.
bool resolve_calls_in_value(Program *program, Relation *relation, Expression *expression);
// The relation that a checked expression calls, or NULL.
Relation *expression_callee(const Expression *expression);

// black_box.c

// Gives a query without a body its meaning, if the host or the engine has one for it.
void black_box_attach(Program *program, Function *function);
// Gives a transformation's attribute the value that was set for it, or else its own.
void black_box_set_attribute(Program *program, Function *function);

// run.c

Value relation_call_native(Evaluator *evaluator, const Function *function, const Value *arguments,
                           Span call);

#endif
