// An `iterate` that only ever adds to the end of a string, which is how OCL joins texts.
//
// Strings are interned, so taking it step by step would keep every prefix of the result. Here the
// text grows in one buffer, and the accumulator's slot tells only whether it is empty.
#include "ocl/accumulate.h"

#include "ocl/iterate.h"
#include "ocl/library.h"
#include "ocl/run.h"

static bool is_variable(const Expression *expression, const Variable *variable) {
    return expression->kind == EXPRESSION_VARIABLE && expression->variable == variable;
}

// text = '', text.size() > 0 and the like.
static bool asks_if_empty(const Expression *test, const Variable *text) {
    if (!expression_is_operation(test, "=") && !expression_is_operation(test, "<>") &&
        !expression_is_operation(test, ">"))
        return false;
    const Expression *other = test->arguments.items[0];
    if (other->kind != EXPRESSION_LITERAL)
        return false;
    if (other->value.kind == VALUE_STRING)
        return other->value.string->length == 0 && is_variable(test->source, text);
    return value_equals(other->value, value_integer(0)) &&
           expression_is_operation(test->source, "size") && is_variable(test->source->source, text);
}

static bool reads_text(const Context *context, const Expression *expression, const Variable *text) {
    if (asks_if_empty(expression, text))
        return false;
    if (is_variable(expression, text) || stack_is_low(context) ||
        (expression->source && reads_text(context, expression->source, text)))
        return true;
    FOR_EACH (argument, expression->arguments)
        if (reads_text(context, *argument, text))
            return true;
    return false;
}

static bool is_string_sum(const Expression *expression) {
    return is_concatenation(expression) && expression->source->type->kind == TYPE_STRING &&
           expression->arguments.items[0]->type->kind == TYPE_STRING;
}

bool only_appends(const Context *context, const Expression *body, const Variable *text) {
    Expression *const *parts = body->arguments.items;
    if (stack_is_low(context))
        return false;
    if (body->kind == EXPRESSION_IF)
        return !reads_text(context, parts[0], text) && only_appends(context, parts[1], text) &&
               only_appends(context, parts[2], text);
    if (body->kind == EXPRESSION_LET)
        return !reads_text(context, parts[0], text) && only_appends(context, parts[1], text);
    if (is_string_sum(body))
        return !reads_text(context, parts[0], text) && only_appends(context, body->source, text);
    return is_variable(body, text) || !reads_text(context, body, text);
}

typedef struct {
    Evaluator *evaluator;
    const Variable *variable;
    Value *frame;
    size_t start; // of the text, in the evaluator's buffer
} Accumulator;

static Value append_piece(const Accumulator *text, const Expression *piece, const char *user) {
    Value value = evaluate_tidily(text->evaluator, piece, text->frame);
    if (value.kind != VALUE_STRING)
        return user ? unusable(text->evaluator, value, piece, user, "a String") : value;
    buffer_append(&text->evaluator->text, value.string->text, value.string->length);
    return value;
}

// Gives some string if the body's value is now in the buffer, or else that value: null or invalid.
static Value advance(const Accumulator *text, const Expression *body) {
    Evaluator *evaluator = text->evaluator;
    Expression *const *parts = body->arguments.items;
    if (stack_is_spent(evaluator))
        return run_out_of_stack(evaluator, body->span);
    if (is_variable(body, text->variable))
        return text->frame[text->variable->slot];
    if (body->kind == EXPRESSION_IF) {
        Value condition = evaluate_tidily(evaluator, parts[0], text->frame);
        if (condition.kind != VALUE_BOOLEAN)
            return unusable(evaluator, condition, parts[0], "if", "a Boolean");
        return advance(text, parts[condition.boolean ? 1 : 2]);
    }
    if (body->kind == EXPRESSION_LET) {
        text->frame[body->variables.items[0]->slot] = evaluate(evaluator, parts[0], text->frame);
        return advance(text, parts[1]);
    }
    if (!is_string_sum(body)) {
        evaluator->text.length = text->start;
        return append_piece(text, body, NULL);
    }
    Value front = advance(text, body->source);
    if (front.kind != VALUE_STRING)
        return unusable(evaluator, front, body->source, body->builtin->name, "a String");
    return append_piece(text, parts[0], body->builtin->name);
}

Value accumulate_text(Evaluator *evaluator, const Expression *iterate, Collection items,
                      Value *frame) {
    Context *context = &evaluator->workspace->context;
    Buffer *buffer = &evaluator->text;
    Accumulator text = {evaluator, iterate->variables.items[1], frame, buffer->length};
    Value stand_ins[] = {value_string(symbol_of(context, "")),
                         value_string(symbol_of(context, "."))};
    Value state = append_piece(&text, iterate->arguments.items[0], NULL);
    for (size_t i = 0; i < items.count && state.kind != VALUE_INVALID && !evaluator->failed &&
                       buffer->length - text.start <= LONGEST_STRING;
         i++) {
        evaluator->work++;
        frame[iterate->variables.items[0]->slot] = items.items[i];
        frame[text.variable->slot] =
            state.kind == VALUE_STRING ? stand_ins[buffer->length > text.start] : state;
        state = advance(&text, iterator_body(iterate));
    }
    if (state.kind == VALUE_STRING)
        return text_take(evaluator, text.start, iterate->span);
    buffer->length = text.start;
    return state;
}
