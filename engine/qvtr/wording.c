// Failed steps in words.
#include "qvtr/wording.h"

#include "model/describe.h"

void wording_append_fact(Buffer *text, const Fact *fact, Value value) {
    const Feature *feature = fact->end.feature;
    if (fact->end.is_reverse)
        buffer_format(text, "a place in %s of ", feature->name->text);
    else
        buffer_format(text, "%s %s ", feature->name->text,
                      feature->type.is_many && value.kind != VALUE_COLLECTION ? "including" : "=");
    value_append_description(text, value);
}

static bool is_known(const Step *step, const Constraint *constraint) {
    FOR_EACH (variable, constraint->needs)
        if (!step->bound[(*variable)->slot])
            return false;
    return true;
}

static void append_subject(Buffer *text, const Search *search, const Constraint *constraint) {
    value_append_description(text, search->frame[constraint->subject->slot]);
}

static void append_wanted_object(Buffer *text, const Search *search, const Step *step) {
    buffer_format(text, "some %s", step->class->name->text);
    FOR_EACH (fact, step->facts) {
        buffer_append_text(text, fact == step->facts.items ? " with " : ", ");
        wording_append_fact(text, fact, search_evaluate(search, fact->value));
    }
}

// With the arguments' values in place of their text, and "?" for one that is open.
static void append_call(Buffer *text, const Search *search, const Step *step) {
    const Constraint *call = step->constraint;
    buffer_format(text, "%s%s(", call->is_negated ? "not " : "", call->callee->name->text);
    for (size_t i = 0; i < call->value->arguments.count; i++) {
        buffer_append_text(text, i ? ", " : "");
        if (root_set_has(step->open, i))
            buffer_append_byte(text, '?');
        else
            value_append_description(text,
                                     search_evaluate(search, call->value->arguments.items[i]));
    }
    buffer_append_byte(text, ')');
}

static void append_wanted_property(Buffer *text, const Search *search, const Step *step) {
    const Constraint *property = step->constraint;
    if (step->kind == STEP_REVERSE) {
        buffer_format(text, "some %s with ", property->feature->owner->name->text);
    } else {
        append_subject(text, search, property);
        buffer_append_text(text, " to have ");
    }
    if (step->kind == STEP_NAVIGATE)
        buffer_format(text, "some %s as %s",
                      type_name(search->run->evaluator.workspace, step->variable->type),
                      property->feature->name->text);
    else
        wording_append_fact(text, &(Fact){.end = {property->feature, false}},
                            search_evaluate(search, property->value));
}

void wording_append_expected(Buffer *text, const Search *search, const Step *step) {
    const Constraint *constraint = step->constraint;
    if (!constraint) {
        buffer_append_text(text, "no overriding relation to apply");
    } else if (step->kind == STEP_SCAN) {
        append_wanted_object(text, search, step);
    } else if (constraint->kind == CONSTRAINT_TYPE) {
        buffer_format(text, "some %s as %s",
                      type_name(search->run->evaluator.workspace, constraint->type),
                      constraint->subject->name->text);
    } else if (constraint->kind == CONSTRAINT_PROPERTY) {
        append_wanted_property(text, search, step);
    } else if (constraint->kind == CONSTRAINT_CALL) {
        append_call(text, search, step);
    } else {
        span_append_text(text, constraint->span);
    }
}

static void append_variables(Buffer *text, const Search *search, const Step *step) {
    const char *separator = ", with ";
    FOR_EACH (variable, step->constraint->needs) {
        if (!step->bound[(*variable)->slot])
            continue;
        buffer_format(text, "%s%s = ", separator, (*variable)->name->text);
        value_append_description(text, search->frame[(*variable)->slot]);
        separator = ", ";
    }
}

static void append_value(Buffer *text, Value value) {
    value_append_description(text, value);
    if (value.kind == VALUE_INVALID && value.invalid && value.invalid->reason)
        buffer_format(text, " (%s)", value.invalid->reason);
}

static bool is_comparison(const Expression *expression) {
    static const char *const operators[] = {"=", "<>", "<", "<=", ">", ">="};
    for (size_t i = 0; i < COUNT_OF(operators); i++)
        if (expression_is_operation(expression, operators[i]))
            return true;
    return false;
}

// The sides of a comparison say more than the variables in them.
static bool append_sides(Buffer *text, const Search *search, const Expression *comparison) {
    const Expression *sides[] = {comparison->source, comparison->arguments.items[0]};
    bool is_first = true;
    for (size_t i = 0; i < 2; i++) {
        if (sides[i]->kind == EXPRESSION_LITERAL)
            continue;
        buffer_append_text(text, is_first ? "" : " and ");
        span_append_text(text, sides[i]->span);
        buffer_append_text(text, " = ");
        append_value(text, search_evaluate(search, sides[i]));
        is_first = false;
    }
    return !is_first;
}

static void append_outcome(Buffer *text, const Search *search, const Step *step) {
    const Constraint *constraint = step->constraint;
    bool can_evaluate = is_known(step, constraint) && !constraint->has_calls &&
                        constraint->kind == CONSTRAINT_PREDICATE;
    if (can_evaluate && is_comparison(constraint->value) &&
        append_sides(text, search, constraint->value))
        return;
    if (step->kind == STEP_BIND || step->kind == STEP_EACH)
        append_value(text, search_evaluate(search, step->value));
    else if (can_evaluate)
        append_value(text, search_evaluate(search, constraint->value));
    else
        buffer_append_text(text,
                           constraint->kind == CONSTRAINT_MEMBERS ? "other members" : "false");
    append_variables(text, search, step);
}

void wording_append_found(Buffer *text, const Search *search, const Step *step) {
    const Constraint *constraint = step->constraint;
    if (!constraint) {
        buffer_format(text, "that %s does", search_overrider(search)->name->text);
    } else if (step->kind == STEP_SCAN || step->kind == STEP_REVERSE) {
        buffer_append_text(text, "none");
    } else if (constraint->kind == CONSTRAINT_TYPE) {
        append_subject(text, search, constraint);
    } else if (constraint->kind == CONSTRAINT_PROPERTY) {
        Value subject = search->frame[constraint->subject->slot];
        bool has_it =
            subject.kind == VALUE_OBJECT && object_is_a(subject.object, constraint->feature->owner);
        append_value(text,
                     has_it ? ocl_get(&search->run->evaluator, subject.object, constraint->feature)
                            : subject);
    } else if (constraint->kind == CONSTRAINT_CALL) {
        buffer_append_text(text, constraint->is_negated ? "such a pair" : "no such pair");
    } else {
        append_outcome(text, search, step);
    }
}

void wording_append_failure(Buffer *text, const Search *search, const Step *step) {
    buffer_append_text(text, "expected ");
    wording_append_expected(text, search, step);
    buffer_append_text(text, ", but found ");
    wording_append_found(text, search, step);
}
