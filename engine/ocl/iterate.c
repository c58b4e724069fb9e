// The running of iterators. None of them recurses over its items, so their number is no limit.
#include "ocl/iterate.h"

#include <stdlib.h>

#include "model/describe.h"
#include "ocl/accumulate.h"
#include "ocl/library.h"
#include "ocl/remember.h"
#include "ocl/run.h"
#include "ocl/shortcut.h"

// Takes the body's value for one item. False ends the loop.
typedef bool (*Step)(Loop *loop, Value item, Value outcome);

struct Loop {
    Evaluator *evaluator;
    const Expression *expression;
    Value *frame;
    const Collection *source;
    Value result;
    Collection *items; // of a result that is a collection
    size_t count;
};

static bool stop(Loop *loop, Value result) {
    loop->result = result;
    return false;
}

static bool stop_at(Loop *loop, Value outcome, const char *needed) {
    return stop(loop, unusable(loop->evaluator, outcome, iterator_body(loop->expression),
                               loop->expression->iterator->name, needed));
}

static bool stop_at_misfit(Loop *loop, const Variable *variable, Value item) {
    Workspace *workspace = loop->evaluator->workspace;
    return stop(loop, ocl_invalid(loop->evaluator, variable->span, "'%s' must be %s, but is %s",
                                  variable->name->text, type_name(workspace, variable->type),
                                  value_description(&workspace->context, item)));
}

static ALWAYS_INLINE bool bind_item(Loop *loop, const Variable *variable, Value item) {
    loop->evaluator->work++;
    if (RARELY(loop->expression->tests_items) && !value_conforms(item, variable->type))
        return stop_at_misfit(loop, variable, item);
    loop->frame[variable->slot] = item;
    return true;
}

static ALWAYS_INLINE bool may_go_on(const Loop *loop) {
    return !loop->evaluator->failed && memory_is_enough(loop->evaluator, &loop->expression->span);
}

// Runs the last variable over its items. False if a step ended the loop.
static ALWAYS_INLINE bool visit_items(Loop *loop, Step step) {
    Evaluator *evaluator = loop->evaluator;
    const Expression *expression = loop->expression;
    const Expression *body = iterator_body(expression);
    const Variable *variable = expression->variables.items[iterator_variable_count(expression) - 1];
    // A copy, as a native function in the body may add to a live list.
    Collection items =
        loop->source->count >= LONG_COLLECTION
            ? *narrow_by_index(evaluator, expression->shortcut, loop->source, loop->frame)
            : *loop->source;
    FOR_EACH (item, items) {
        list_prefetch(&items, item);
        if (!bind_item(loop, variable, *item) ||
            !step(loop, *item, evaluate_tidily(evaluator, body, loop->frame)) || !may_go_on(loop))
            return false;
    }
    return true;
}

// The same for all the variables from `level` on.
static bool visit_combinations(Loop *loop, Step step, size_t level) {
    if (level + 1 == iterator_variable_count(loop->expression))
        return visit_items(loop, step);
    Collection items = *loop->source;
    FOR_EACH (item, items)
        if (!bind_item(loop, loop->expression->variables.items[level], *item) ||
            !visit_combinations(loop, step, level + 1) || !may_go_on(loop))
            return false;
    return true;
}

static ALWAYS_INLINE Value run_steps(Loop *loop, Step step, Value start) {
    loop->result = start;
    if (iterator_variable_count(loop->expression) == 1)
        visit_items(loop, step);
    else
        visit_combinations(loop, step, 0);
    return loop->result;
}

static ALWAYS_INLINE Value run_gathering(Loop *loop, Step step, CollectionKind kind,
                                         size_t capacity) {
    loop->items = collection_new(&loop->evaluator->scratch, kind, capacity);
    return run_steps(loop, step, value_collection(loop->items));
}

static inline bool filter_step(Loop *loop, Value item, Value outcome) {
    if (outcome.kind != VALUE_BOOLEAN)
        return stop_at(loop, outcome, "a Boolean");
    if (outcome.boolean == (loop->expression->iterator->kind == ITERATOR_SELECT))
        collection_append(&loop->evaluator->scratch, loop->items, item);
    return true;
}

static Value run_filter(Loop *loop) {
    size_t count = loop->source->count;
    Value result = run_gathering(loop, filter_step, loop->source->kind, count < 4 ? count : 4);
    return result.kind == VALUE_COLLECTION
               ? subset_of(loop->evaluator, loop->source, result.collection)
               : result;
}

static bool any_step(Loop *loop, Value item, Value outcome) {
    if (outcome.kind != VALUE_BOOLEAN)
        return stop_at(loop, outcome, "a Boolean");
    loop->count += (size_t)outcome.boolean;
    return !outcome.boolean || stop(loop, item);
}

static Value run_any(Loop *loop) {
    Value found = run_steps(loop, any_step, value_null());
    if (loop->count || found.kind == VALUE_INVALID || loop->expression->is_lenient)
        return found;
    return ocl_invalid(loop->evaluator, loop->expression->span, "'any' finds no item that fits");
}

// As a chain of `or` or of `and`: one decisive value settles it, even after an undefined one.
static inline bool quantifier_step(Loop *loop, Value item, Value outcome) {
    (void)item;
    if (outcome.kind == VALUE_BOOLEAN)
        return outcome.boolean != (loop->expression->iterator->kind == ITERATOR_EXISTS) ||
               stop(loop, outcome);
    if (loop->result.kind != VALUE_INVALID)
        loop->result = outcome;
    return true;
}

static Value run_quantifier(Loop *loop) {
    return run_steps(loop, quantifier_step,
                     value_boolean(loop->expression->iterator->kind == ITERATOR_FOR_ALL));
}

static bool one_step(Loop *loop, Value item, Value outcome) {
    (void)item;
    if (outcome.kind != VALUE_BOOLEAN)
        return stop_at(loop, outcome, "a Boolean");
    loop->count += (size_t)outcome.boolean;
    loop->result = value_boolean(loop->count == 1);
    return true;
}

static Value run_one(Loop *loop) {
    return run_steps(loop, one_step, value_boolean(false));
}

static bool unique_step(Loop *loop, Value item, Value outcome) {
    (void)item;
    if (outcome.kind == VALUE_INVALID)
        return stop(loop, outcome);
    collection_append(&loop->evaluator->scratch, loop->items, outcome);
    return true;
}

static Value run_is_unique(Loop *loop) {
    Value keys = run_gathering(loop, unique_step, COLLECTION_SET, loop->source->count);
    if (keys.kind == VALUE_INVALID)
        return keys;
    size_t count = loop->items->count;
    collection_drop_repeats(loop->items);
    return value_boolean(loop->items->count == count);
}

// Whether flattening the body's only value would just copy it.
static bool is_whole_result(const Loop *loop, Value outcome) {
    const Type *type = iterator_body(loop->expression)->type;
    return loop->source->count == 1 && loop->expression->iterator->kind == ITERATOR_COLLECT &&
           type->kind == TYPE_COLLECTION && type->element->kind != TYPE_COLLECTION &&
           !type->mentions_any && may_stand_for(loop->evaluator, outcome, loop->items->kind);
}

static inline bool collect_step(Loop *loop, Value item, Value outcome) {
    (void)item;
    Evaluator *evaluator = loop->evaluator;
    if (outcome.kind == VALUE_INVALID ||
        (outcome.kind == VALUE_COLLECTION && is_whole_result(loop, outcome)))
        return stop(loop, outcome);
    bool fits = loop->items->count < MOST_ITEMS_MADE;
    if (outcome.kind == VALUE_COLLECTION && loop->expression->iterator->kind == ITERATOR_COLLECT)
        fits = collection_append_flat(evaluator, loop->items, outcome);
    else
        collection_append(&evaluator->scratch, loop->items, outcome);
    return fits || stop(loop, too_many_items(evaluator, loop->expression->span));
}

static CollectionKind collected_kind(CollectionKind source) {
    return collection_kind_is_ordered(source) ? COLLECTION_SEQUENCE : COLLECTION_BAG;
}

static Value run_collect(Loop *loop) {
    return run_gathering(loop, collect_step, collected_kind(loop->source->kind),
                         loop->source->count);
}

static bool is_sortable(Value key) {
    if (key.kind == VALUE_COLLECTION)
        FOR_EACH (item, *key.collection)
            if (!is_sortable(*item))
                return false;
    return !value_is_undefined(key);
}

static bool key_step(Loop *loop, Value item, Value outcome) {
    (void)item;
    if (!is_sortable(outcome))
        return stop_at(loop, outcome, "something to sort by");
    collection_append(&loop->evaluator->scratch, loop->items,
                      value_as_ordered(outcome, iterator_body(loop->expression)->type));
    return true;
}

// Equal keys keep their order, as the addresses tell it.
static int compare_keys(const void *a, const void *b) {
    const Value *left = *(const Value *const *)a;
    const Value *right = *(const Value *const *)b;
    int order = compare_values(*left, *right);
    return order ? order : (left > right) - (left < right);
}

static Value run_sorted_by(Loop *loop) {
    Collection source = *loop->source;
    bool is_unique = collection_kind_is_unique(source.kind);
    Value result = run_gathering(
        loop, key_step, is_unique ? COLLECTION_ORDERED_SET : COLLECTION_SEQUENCE, source.count);
    if (result.kind == VALUE_INVALID || loop->evaluator->failed)
        return result;
    Value *keys = loop->items->items;
    const Value **order = memory_allocate(source.count + 1, sizeof(const Value *));
    for (size_t i = 0; i < source.count; i++)
        order[i] = &keys[i];
    qsort(order, source.count, sizeof(const Value *), compare_keys);
    for (size_t i = 0; i < source.count; i++)
        keys[i] = source.items[order[i] - keys];
    free(order);
    return result;
}

typedef ARRAY(Value) Pending;

static void push_reversed(Pending *pending, Value value) {
    if (value.kind == VALUE_COLLECTION)
        for (size_t i = value.collection->count; i-- > 0;)
            push_reversed(pending, value.collection->items[i]);
    else if (value.kind != VALUE_NULL)
        ARRAY_PUSH(NULL, *pending, value);
}

static bool closure_step(Loop *loop, Pending *pending, ValueMap *seen, Value item) {
    Evaluator *evaluator = loop->evaluator;
    const Variable *variable = loop->expression->variables.items[0];
    evaluator->work++;
    if (value_map_place(seen, item)->number++)
        return true;
    if (loop->expression->tests_items && !value_conforms(item, variable->type))
        return stop_at_misfit(loop, variable, item);
    if (loop->items->count >= LONGEST_RANGE)
        return stop(loop, ocl_invalid(evaluator, loop->expression->span,
                                      "'closure' has found %d items and no end", LONGEST_RANGE));
    collection_append(&evaluator->scratch, loop->items, item);
    loop->frame[variable->slot] = item;
    const Expression *body = iterator_body(loop->expression);
    Value next =
        limit_nesting(evaluator, evaluate(evaluator, body, loop->frame), body->type, &body->span);
    push_reversed(pending, next);
    return next.kind != VALUE_INVALID || stop(loop, next);
}

// The source's own items count, and the order is depth first (OCL 2.4, 7.6.5).
static Value run_closure(Loop *loop) {
    bool is_ordered = collection_kind_is_ordered(loop->source->kind);
    loop->items = collection_new(&loop->evaluator->scratch,
                                 is_ordered ? COLLECTION_ORDERED_SET : COLLECTION_SET, 4);
    loop->result = value_collection(loop->items);
    Pending pending = {0};
    ValueMap seen = {0};
    push_reversed(&pending, value_collection(loop->source));
    while (pending.count > 0 && may_go_on(loop) &&
           closure_step(loop, &pending, &seen, pending.items[--pending.count])) {
    }
    free(pending.items);
    value_map_free(&seen);
    return loop->result;
}

static bool iterate_step(Loop *loop, Value item, Value outcome) {
    (void)item;
    VariableList variables = loop->expression->variables;
    const Variable *accumulator = variables.items[variables.count - 1];
    outcome = limit_nesting(loop->evaluator, outcome, accumulator->type, &loop->expression->span);
    loop->frame[accumulator->slot] = loop->result = outcome;
    return outcome.kind != VALUE_INVALID;
}

static Value run_iterate(Loop *loop) {
    if (loop->expression->shortcut && loop->expression->shortcut->joins_text)
        return accumulate_text(loop->evaluator, loop->expression, *loop->source, loop->frame);
    VariableList variables = loop->expression->variables;
    Value start = evaluate(loop->evaluator, loop->expression->arguments.items[0], loop->frame);
    loop->frame[variables.items[variables.count - 1]->slot] = start;
    return start.kind == VALUE_INVALID ? start : run_steps(loop, iterate_step, start);
}

const Iterator iterators[] = {
    {"select", ITERATOR_SELECT, false, run_filter},
    {"reject", ITERATOR_REJECT, false, run_filter},
    {"any", ITERATOR_ANY, false, run_any},
    {"exists", ITERATOR_EXISTS, true, run_quantifier},
    {"forAll", ITERATOR_FOR_ALL, true, run_quantifier},
    {"one", ITERATOR_ONE, true, run_one},
    {"isUnique", ITERATOR_IS_UNIQUE, true, run_is_unique},
    {"collect", ITERATOR_COLLECT, true, run_collect},
    {"collectNested", ITERATOR_COLLECT_NESTED, true, run_collect},
    {"sortedBy", ITERATOR_SORTED_BY, false, run_sorted_by},
    {"closure", ITERATOR_CLOSURE, false, run_closure},
    {"iterate", ITERATOR_ITERATE, true, run_iterate},
    {0},
};

const Iterator *iterator_named(const Symbol *name) {
    for (const Iterator *iterator = iterators; iterator->name; iterator++)
        if (symbol_is(name, iterator->name))
            return iterator;
    return NULL;
}

// `inputs` has room for those of the shortcut and for the source.
static Question question_of(const Loop *loop, Value *inputs) {
    VariableList variables = loop->expression->shortcut->inputs;
    for (size_t i = 0; i < variables.count; i++)
        inputs[i] = loop->frame[variables.items[i]->slot];
    inputs[variables.count] = value_collection(loop->source);
    return (Question){
        .site = loop->expression, .inputs = inputs, .input_count = variables.count + 1};
}

static NEVER_INLINE const Value *recall(const Loop *loop) {
    Value inputs[loop->expression->shortcut->inputs.count + 1];
    Question question = question_of(loop, inputs);
    return memory_recall(loop->evaluator, &question);
}

static NEVER_INLINE Value keep(const Loop *loop, uint64_t work, uint64_t impurity, Value answer) {
    Value inputs[loop->expression->shortcut->inputs.count + 1];
    Question question = question_of(loop, inputs);
    question.work = work;
    question.impurity = impurity;
    return memory_keep(loop->evaluator, &question, answer);
}

// Most loops of a model's rules are over nothing. Null if the iterator must run even then.
static Value over_nothing(IteratorKind iterator, CollectionKind kind) {
    switch (iterator) {
    case ITERATOR_SELECT:
    case ITERATOR_REJECT:
        return value_collection(&empty_collections[kind]);
    case ITERATOR_EXISTS:
    case ITERATOR_FOR_ALL:
        return value_boolean(iterator == ITERATOR_FOR_ALL);
    case ITERATOR_COLLECT:
        return value_collection(&empty_collections[collected_kind(kind)]);
    default:
        return value_null();
    }
}

Value iterate_over(Evaluator *evaluator, const Expression *expression, Value source, Value *frame) {
    if (RARELY(source.kind != VALUE_COLLECTION))
        return unusable(evaluator, source, expression->source, expression->iterator->name,
                        "a collection");
    Value result = source.collection->count
                       ? value_null()
                       : over_nothing(expression->iterator->kind, source.collection->kind);
    if (result.kind != VALUE_NULL)
        return result;
    Loop loop = {.evaluator = evaluator,
                 .expression = expression,
                 .frame = frame,
                 .source = source.collection};
    const Value *known =
        memory_may_know(evaluator, expression) && expression->shortcut ? recall(&loop) : NULL;
    if (known)
        return *known;
    uint64_t work = evaluator->work;
    uint64_t impurity = evaluator->impurity;
    result = expression->iterator->run(&loop);
    return memory_wants(evaluator, work) && expression->shortcut
               ? keep(&loop, work, impurity, result)
               : result;
}
