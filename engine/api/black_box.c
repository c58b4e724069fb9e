// Black boxes that the host registers: their arguments, and results checked against the
// declaration.
#include <math.h>

#include "api/handles.h"
#include "ocl/evaluate.h"

typedef struct {
    Relata *relata;
    RelataBlackBox *function;
    void *data;
} Registration;

struct RelataCall {
    Evaluator *evaluator;
    const Function *function;
    const Value *arguments;
    Span span;
    Value result;
};

// No expression can catch this, so a fault in the host never reads as a condition that is false.
PRINTF_LIKE(2, 3)
static void fail(RelataCall *call, const char *format, ...) {
    if (call->evaluator->failed)
        return;
    Context *context = &call->evaluator->workspace->context;
    va_list arguments;
    va_start(arguments, format);
    report_error(context, call->span, "black box '%s' %s", call->function->name->text,
                 arena_format_list(&context->arena, format, arguments));
    va_end(arguments);
    call->evaluator->failed = true;
}

static Value call_host(Evaluator *evaluator, const Function *function, const Value *arguments,
                       Span span) {
    const Registration *registration = function->data;
    RelataCall call = {evaluator, function, arguments, span, value_null()};
    uselocale(registration->relata->host_locale);
    registration->function(registration->data, &call);
    uselocale(registration->relata->own_locale);
    return evaluator->failed ? value_invalid(NULL) : call.result;
}

static bool is_declared(const Program *program, const char *name, size_t parameter_count) {
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (file, program->files) {
        FOR_EACH (transformation, (*file)->transformations) {
            FOR_EACH (query, (*transformation)->queries) {
                const Function *function = query->function;
                if (function->body || query->is_attribute)
                    continue;
                if (!symbol_is(function->name, name))
                    suggestion_offer(&suggestion, function->name->text);
                else if (function->parameters.count == parameter_count)
                    return true;
            }
        }
    }
    report_error(program->context, (Span){0},
                 "the rules declare no query '%s' with %zu parameter%s and no body", name,
                 parameter_count, parameter_count == 1 ? "" : "s");
    report_suggestion(program->context, &suggestion);
    return false;
}

static bool add(RelataRules *rules, const char *name, size_t parameter_count, Registration host) {
    Program *program = rules->program;
    name = api_require(rules->relata, name, "name");
    if (!name || !api_rules_are_open(rules) || !is_declared(program, name, parameter_count))
        return false;
    if (!host.function)
        return report_error(program->context, (Span){0}, "black box '%s' is NULL", name);
    BlackBox box = {name, parameter_count, call_host,
                    arena_copy(program->arena, &host, sizeof host), false};
    ARRAY_PUSH(program->arena, program->black_boxes, box);
    return true;
}

RelataStatus relata_register_black_box(RelataRules *rules, const char *name, size_t parameter_count,
                                       RelataBlackBox *black_box, void *data) {
    if (!rules || !api_enter(rules->relata))
        return RELATA_FAILED;
    Registration host = {rules->relata, black_box, data};
    return api_leave(rules->relata, api_status(add(rules, name, parameter_count, host)));
}

static Value argument(RelataCall *call, size_t index) {
    size_t count = call->function->parameters.count;
    if (index < count)
        return call->arguments[index];
    fail(call, "asked for the argument at index %zu, but has %zu", index, count);
    return value_null();
}

static void refuse_argument(RelataCall *call, size_t index, const char *wanted) {
    Workspace *workspace = call->evaluator->workspace;
    fail(call, "asked for '%s' as %s, but it is of type %s",
         call->function->parameters.items[index]->name->text, wanted,
         type_name(workspace, type_of_value(workspace, call->arguments[index])));
}

const char *relata_argument_text(RelataCall *call, size_t index) {
    Value value = argument(call, index);
    if (value.kind == VALUE_STRING)
        return value.string->text;
    if (value.kind == VALUE_LITERAL)
        return value.literal->name->text;
    if (value.kind != VALUE_NULL)
        refuse_argument(call, index, "text");
    return NULL;
}

// Beyond this, a double skips whole numbers.
static const int64_t LARGEST_EXACT = (int64_t)1 << 53;

double relata_argument_number(RelataCall *call, size_t index) {
    Value value = argument(call, index);
    if (value.kind == VALUE_REAL)
        return value.real;
    if (value.kind == VALUE_BOOLEAN || value.kind == VALUE_INTEGER) {
        if (value.integer >= -LARGEST_EXACT && value.integer <= LARGEST_EXACT)
            return (double)value.integer;
        fail(call, "cannot take %lld exactly as a double", (long long)value.integer);
    } else if (value.kind != VALUE_NULL) {
        refuse_argument(call, index, "a number");
    }
    return NAN;
}

static const char *result_type(const RelataCall *call) {
    return type_name(call->evaluator->workspace, call->function->result);
}

void relata_return_text(RelataCall *call, const char *text) {
    const Type *type = call->function->result;
    call->result = value_null();
    if (!text)
        return;
    if (text_valid_length(text, strlen(text)) != strlen(text)) {
        fail(call, "returned text that is not UTF-8");
        return;
    }
    const Symbol *symbol = symbol_of(&call->evaluator->workspace->context, text);
    if (type->kind == TYPE_STRING || type->kind == TYPE_ANY)
        call->result = value_string(symbol);
    else if (type->kind == TYPE_ENUMERATION)
        call->result = value_literal(enum_literal(type->classifier, symbol));
    if (call->result.kind == VALUE_NULL)
        fail(call, "must return %s, not the text '%s'", result_type(call), text);
}

void relata_return_number(RelataCall *call, double number) {
    TypeKind kind = call->function->result->kind;
    if (isnan(number))
        call->result = value_null();
    else if (kind == TYPE_REAL || kind == TYPE_ANY)
        call->result = value_real(number);
    else if (kind == TYPE_BOOLEAN && (number == 0 || number == 1))
        call->result = value_boolean(number == 1);
    else if (kind == TYPE_INTEGER && number == trunc(number) &&
             fabs(number) <= (double)LARGEST_EXACT)
        call->result = value_integer((int64_t)number);
    else
        fail(call, "must return %s, not the number %g", result_type(call), number);
}

void relata_return_error(RelataCall *call, const char *message) {
    fail(call, "failed%s%s", message ? ": " : "", message ? message : "");
}
