// The tests of limits that are too costly to make inline.
#include "ocl/limits.h"

#include "ocl/library.h"
#include "ocl/remember.h"

size_t workspace_object_count(const Workspace *workspace) {
    size_t count = 0;
    FOR_EACH (model, workspace->models)
        count += (*model)->objects.count;
    return count;
}

bool memory_is_enough_slowly(Evaluator *evaluator, Span span) {
    Context *context = &evaluator->workspace->context;
    size_t allowed =
        MEMORY_ALLOWED + MEMORY_PER_OBJECT * workspace_object_count(evaluator->workspace);
    if (memory_in_use(evaluator) <= allowed)
        return true;
    if (!evaluator->failed) {
        report_error(context, span, "%s have grown past the limit of %zu MiB",
                     evaluator->scratch.size > allowed / 2 ? "collections" : "strings",
                     allowed >> 20);
        report_hint(context, "see that every recursion ends, and add to the end of a long "
                             "string or sequence, not to its front");
    }
    evaluator->failed = true;
    return false;
}

typedef struct {
    size_t items;
    bool is_too_deep;
} Survey;

// Values nest along their newest items, so only both ends of a collection are looked into.
static bool survey_value(Survey *survey, Value value, int depth) {
    if (value.kind < VALUE_COLLECTION)
        return true;
    const Value *items = value.kind == VALUE_TUPLE ? value.tuple->values : value.collection->items;
    size_t count = value.kind == VALUE_TUPLE ? value.tuple->count : value.collection->count;
    survey->items += count;
    survey->is_too_deep = depth == DEEPEST_VALUE;
    if (survey->is_too_deep || survey->items > MOST_ITEMS_MADE)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (i == LONG_COLLECTION && count > 2 * i)
            i = count - LONG_COLLECTION;
        if (!survey_value(survey, items[i], depth + 1))
            return false;
    }
    return true;
}

Value limit_nesting_slowly(Evaluator *evaluator, Value value, Span span) {
    Survey survey = {0};
    if (survey_value(&survey, value, 0))
        return value;
    return survey.is_too_deep ? ocl_invalid(evaluator, span,
                                            "the result is nested more than %d deep", DEEPEST_VALUE)
                              : too_many_items(evaluator, span);
}
