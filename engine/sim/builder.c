// Builds objects of expression.ecore: types, values and syntax trees.
#include "sim/builder.h"

#include "sim/notation.h"

// A user's own copy of the metamodel may stand in for the shipped one.
static void report_misfit(Builder *builder, const char *missing) {
    if (!builder->failed)
        report_error(
            builder->network->context, (Span){0},
            "the DEVS and expression metamodels in use differ from the shipped ones in '%s'",
            missing);
    builder->failed = true;
}

Object *builder_new(Builder *builder, const char *class) {
    const Classifier *found =
        package_classifier(builder->package, symbol_of(builder->network->context, class));
    if (!found || !classifier_is_class(found))
        report_misfit(builder, class);
    return builder->failed ? NULL : object_new(builder->model, found);
}

void builder_add(Builder *builder, const Object *object, const char *feature, Value value) {
    if (builder->failed || value.kind == VALUE_NULL)
        return;
    const Feature *found =
        class_feature(object->class, symbol_of(builder->network->context, feature));
    if (found && feature_accepts(found, value))
        object_add((Object *)object, found, value);
    else
        report_misfit(builder, feature);
}

static Value text_value(const Builder *builder, const char *text) {
    return value_string(symbol_of(builder->network->context, text));
}

void builder_add_spelling(Builder *builder, const Object *object, const char *feature,
                          const Symbol *name, const char *suffix) {
    Buffer text = {0};
    if (name) {
        notation_append_name(&text, name->text);
        buffer_append_text(&text, suffix);
    }
    builder_add(builder, object, feature, text_value(builder, buffer_text(&text)));
    buffer_free(&text);
}

static const char *type_class(const DataType *type) {
    if (type->kind == DATA_ENUMERATION)
        return "EnumerationType";
    if (type->kind == DATA_SEQUENCE)
        return "SequenceType";
    return type->kind == DATA_TUPLE ? "TupleType" : "PrimitiveType";
}

Object *builder_type(Builder *builder, const DataType *type) {
    Object *object = type ? table_get(&builder->types, type) : NULL;
    if (object || !type)
        return object;
    object = builder_new(builder, type_class(type));
    builder_add(builder, object, "name", value_string(type->name));
    builder_link(builder, object, "enumeration", type->enumeration);
    builder_link(builder, object, "elementType", builder_type(builder, type->element));
    for (size_t i = 0; i < type->part_count && !builder->failed; i++) {
        Object *part = builder_new(builder, "TuplePart");
        builder_add(builder, part, "name", value_string(type->parts[i].name));
        builder_add_spelling(builder, part, "traceName", type->parts[i].name, "");
        builder_link(builder, part, "type", builder_type(builder, type->parts[i].type));
        builder_link(builder, object, "parts", part);
        table_put(&builder->types, &type->parts[i], part);
    }
    builder_link(builder, builder->program, "types", object);
    table_put(&builder->types, type, object);
    return object;
}

static Object *new_expression(Builder *builder, const char *class, const DataType *type) {
    Object *expression = builder_new(builder, class);
    builder_link(builder, expression, "type", builder_type(builder, type));
    return expression;
}

static Object *simple_literal(Builder *builder, const char *class, const DataType *type,
                              Value value) {
    Object *literal = new_expression(builder, class, type);
    builder_add(builder, literal, value.kind == VALUE_OBJECT ? "literal" : "value", value);
    return literal;
}

static Object *compound_literal(Builder *builder, const DataType *type, Datum datum) {
    bool is_tuple = type->kind == DATA_TUPLE;
    Object *literal = new_expression(builder, is_tuple ? "TupleLiteral" : "SequenceLiteral", type);
    size_t count = is_tuple ? type->part_count : datum.sequence->count;
    for (size_t i = 0; i < count; i++)
        builder_link(builder, literal, "items",
                     is_tuple ? builder_literal(builder, type->parts[i].type, datum.parts[i])
                              : builder_literal(builder, type->element, datum.sequence->items[i]));
    return literal;
}

Object *builder_literal(Builder *builder, const DataType *type, Datum datum) {
    switch (type->kind) {
    case DATA_BOOLEAN:
        return simple_literal(builder, "BooleanLiteral", type, value_boolean(datum.integer));
    case DATA_INTEGER:
        return simple_literal(builder, "IntegerLiteral", type, value_integer(datum.integer));
    case DATA_REAL:
        return simple_literal(builder, "RealLiteral", type, value_real(datum.real));
    case DATA_STRING:
        return simple_literal(builder, "StringLiteral", type,
                              text_value(builder, datum.string->text));
    case DATA_ENUMERATION:
        return simple_literal(builder, "EnumerationLiteral", type,
                              type->literals->items[datum.integer]);
    default:
        return compound_literal(builder, type, datum);
    }
}

static void add_local(Builder *builder, Object *binder, const Term *term) {
    const DataType *type = term->arguments[0]->type;
    Object *local = builder->locals[term->slot] = builder_new(builder, "Local");
    builder_add(builder, local, "name", text_value(builder, term->name));
    builder_add(builder, local, "number", value_integer(term->slot));
    builder_link(builder, local, "type",
                 builder_type(builder, term_is_iterator(term) ? type->element : type));
    builder_link(builder, binder, "local", local);
}

// A class of expression.ecore, and the features that take a term's arguments; the last one repeats.
typedef struct {
    const char *class;
    const char *features[3];
} Shape;

static Shape shape_of(const Term *term) {
    static const Shape shapes[] = {
        [TERM_VARIABLE] = {"VariableAccess", {NULL}},
        [TERM_LOCAL] = {"LocalAccess", {NULL}},
        [TERM_PART] = {"PartAccess", {"source"}},
        [TERM_IF] = {"Conditional", {"condition", "whenTrue", "whenFalse"}},
        [TERM_LET] = {"Let", {"value", "body"}},
        [TERM_SEQUENCE] = {"SequenceLiteral", {"items", "items", "items"}},
        [TERM_TUPLE] = {"TupleLiteral", {"items", "items", "items"}},
        [TERM_ASSIGN] = {"Assignment", {"value"}},
        [TERM_DEFINE] = {"Definition", {"value"}},
    };
    if (term->kind < COUNT_OF(shapes))
        return shapes[term->kind];
    return term_is_iterator(term) ? (Shape){"Iteration", {"source", "body"}}
                                  : (Shape){"Call", {"arguments", "arguments", "arguments"}};
}

static void add_details(Builder *builder, Object *node, const Term *term) {
    if (term->kind == TERM_VARIABLE || term->kind == TERM_ASSIGN)
        builder_link(builder, node, "variable", builder->atomic->variables[term->slot].element);
    if (term->kind == TERM_LOCAL)
        builder_link(builder, node, "local", builder->locals[term->slot]);
    if (term->kind == TERM_PART) {
        const DataType *tuple = term->arguments[0]->type;
        builder_type(builder, tuple);
        builder_link(builder, node, "part", table_get(&builder->types, &tuple->parts[term->slot]));
    }
    if (term->kind == TERM_LET || term->kind == TERM_DEFINE || term_is_iterator(term))
        add_local(builder, node, term);
    if (term->kind > TERM_EFFECT)
        builder_add(
            builder, node, "operation",
            text_value(builder, term_is_iterator(term) ? term_iterator_name(term) : term->name));
}

Object *builder_term(Builder *builder, const Term *term) {
    if (!term || builder->failed)
        return NULL;
    if (stack_is_low(builder->network->context)) {
        report_error(builder->network->context, *term->span, "the expression is nested too deeply");
        builder->failed = true;
        return NULL;
    }
    if (term->kind == TERM_CONSTANT)
        return builder_literal(builder, term->type, term->constant);
    Shape shape = shape_of(term);
    Object *node = new_expression(builder, shape.class, term->type);
    add_details(builder, node, term);
    for (size_t i = 0; i < term->count; i++)
        builder_link(builder, node, shape.features[i < 2 ? i : 2],
                     builder_term(builder, term->arguments[i]));
    return node;
}
