// Queries without a body, and values set from outside the rules.
#include "base/number.h"
#include "ocl/evaluate.h"
#include "qvtr/resolve.h"

static const Symbol *find_setting(const Program *program, const Symbol *name) {
    FOR_EACH (setting, program->settings)
        if (setting->name == name)
            return setting->value;
    return NULL;
}

// query option(name : String) : String;
static Value call_option(Evaluator *evaluator, const Function *function, const Value *arguments,
                         Span call) {
    (void)evaluator;
    (void)call;
    return arguments[0].kind == VALUE_STRING
               ? value_string(find_setting(function->data, arguments[0].string))
               : value_null();
}

void black_box_attach(Program *program, Function *function) {
    function->is_pure = true;
    if (symbol_is(function->name, "option") && function->parameters.count == 1) {
        function->native = call_option;
        function->data = program;
    }
    FOR_EACH (box, program->black_boxes) {
        if (symbol_is(function->name, box->name) &&
            function->parameters.count == box->parameter_count) {
            function->native = box->native;
            function->data = box->data;
            function->is_slight = box->is_slight;
        }
    }
}

static bool parse_as(const Type *type, const Symbol *text, Value *value) {
    switch (type->kind) {
    case TYPE_BOOLEAN:
        *value = value_boolean(symbol_is(text, "true"));
        return symbol_is(text, "true") || symbol_is(text, "false");
    case TYPE_INTEGER:
        value->kind = VALUE_INTEGER;
        return number_parse_integer(text->text, text->length, &value->integer);
    case TYPE_REAL:
        value->kind = VALUE_REAL;
        return number_parse_real(text->text, text->length, &value->real);
    case TYPE_ENUMERATION:
        *value = value_literal(enum_literal(type->classifier, text));
        return value->kind == VALUE_LITERAL;
    default:
        *value = value_string(text);
        return type->kind == TYPE_STRING || type->kind == TYPE_ERROR;
    }
}

// QVTd writes the default of any type as a string.
void black_box_set_attribute(Program *program, Function *function) {
    const Expression *written = function->body;
    const Symbol *text = find_setting(program, function->name);
    if (!text && written && written->kind == EXPRESSION_LITERAL &&
        written->value.kind == VALUE_STRING)
        text = written->value.string;
    if (!text && written)
        return;
    function->body = ARENA_NEW(program->arena, Expression);
    function->body->kind = EXPRESSION_LITERAL;
    function->body->span = written ? written->span : function->span;
    if (text && !parse_as(function->result, text, &function->body->value))
        report_error(program->context, function->span, "'%s' must be %s, and cannot be '%s'",
                     function->name->text, type_name(program->workspace, function->result),
                     text->text);
}
