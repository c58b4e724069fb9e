// The operations of every kind of collection. Each keeps the order in which items arrived.
#include "ocl/library.h"
#include "ocl/print.h"
#include "ocl/remember.h"

// Answers many questions about one collection's members, each in constant time.
typedef struct {
    Evaluator *evaluator;
    const Collection *collection;
    ValueMap members; // empty where the collection can answer by itself
} Membership;

static Membership membership_of(const Call *call, const Collection *collection, size_t questions) {
    Membership membership = {.evaluator = call->evaluator, .collection = collection};
    if (questions > 2 && collection->count >= LONG_COLLECTION &&
        !memory_facts(call->evaluator, collection)) {
        FOR_EACH (item, *collection)
            value_map_place(&membership.members, *item);
        call->evaluator->work += collection->count;
    }
    return membership;
}

static bool is_member(const Membership *membership, Value item) {
    if (membership->members.count)
        return value_map_find(&membership->members, item);
    return collection_position(membership->evaluator, membership->collection, item) != SIZE_MAX;
}

// Appends those of `items` that are in `other`, or else those that are not.
static Collection *sift(const Call *call, Collection *result, const Collection *items,
                        const Collection *other, bool wanted) {
    Membership membership = membership_of(call, other, items->count);
    FOR_EACH (item, *items)
        if (is_member(&membership, *item) == wanted)
            collection_append(&call->evaluator->scratch, result, *item);
    value_map_free(&membership.members);
    return result;
}

static Value includes(const Call *call) {
    return value_boolean(collection_position(call->evaluator, call->self.collection, call->first) !=
                         SIZE_MAX);
}

static Value excludes(const Call *call) {
    return value_boolean(!includes(call).boolean);
}

// Counting every item of a stable collection in turn is linear in all.
static Value count(const Call *call) {
    const Collection *source = call->self.collection;
    if (collection_kind_is_unique(source->kind))
        return value_integer(includes(call).boolean);
    Facts *facts = memory_facts(call->evaluator, source);
    if (facts) {
        if (facts->counts.count == 0)
            FOR_EACH (item, *source)
                value_map_place(&facts->counts, *item)->number++;
        const ValueEntry *entry = value_map_find(&facts->counts, call->first);
        return value_integer(entry ? entry->number : 0);
    }
    int64_t total = 0;
    FOR_EACH (item, *source)
        total += value_equals(*item, call->first);
    call->evaluator->work += source->count;
    return value_integer(total);
}

static Value all_are(const Call *call, bool members) {
    Collection *others = call_collection(call, COLLECTION_BAG, 0);
    sift(call, others, call->first.collection, call->self.collection, !members);
    return value_boolean(others->count == 0);
}

static Value includes_all(const Call *call) {
    return all_are(call, true);
}

static Value excludes_all(const Call *call) {
    return all_are(call, false);
}

static Value null_item(const Call *call) {
    return call_invalid(call, "'%s' meets an item that is null", call->expression->builtin->name);
}

static Value as_number(const Call *call, Value item) {
    return value_as_ordered(item, type_innermost(call->expression->source->type));
}

static Value sum(const Call *call) {
    Value total = call->expression->type->kind == TYPE_REAL ? value_real(0) : value_integer(0);
    FOR_EACH (item, *call->self.collection) {
        if (as_number(call, *item).kind != item->kind)
            return call_invalid(call, "'sum' needs numbers, but is given *");
        total = item->kind == VALUE_NULL ? null_item(call) : add_numbers(call, total, *item);
        if (total.kind == VALUE_INVALID)
            break;
    }
    return total;
}

static Value extreme(const Call *call, int sign) {
    const Collection *source = call->self.collection;
    if (source->count == 0)
        return call_invalid(call, "an empty collection has no '%s'",
                            call->expression->builtin->name);
    Value best = source->items[0];
    FOR_EACH (item, *source) {
        if (item->kind == VALUE_NULL)
            return null_item(call);
        if (compare_values(as_number(call, *item), as_number(call, best)) * sign > 0)
            best = *item;
    }
    return best;
}

static Value maximum(const Call *call) {
    return extreme(call, 1);
}

static Value minimum(const Call *call) {
    return extreme(call, -1);
}

static Value including(const Call *call) {
    const Collection *source = call->self.collection;
    Collection *result = collection_extend(call->evaluator, source, source->kind);
    collection_add(call->evaluator, result, call->first);
    return value_collection(result);
}

static Value joined(const Call *call, CollectionKind kind) {
    Collection more = *call->first.collection;
    if (more.count == 0 && may_stand_for(call->evaluator, call->self, kind))
        return call->self;
    if (call->self.collection->count + more.count > MOST_ITEMS_MADE)
        return too_many_items(call->evaluator, call->expression->span);
    Collection *result = collection_extend(call->evaluator, call->self.collection, kind);
    FOR_EACH (item, more)
        collection_add(call->evaluator, result, *item);
    return value_collection(result);
}

static Value including_all(const Call *call) {
    return joined(call, call->self.collection->kind);
}

static Value unite(const Call *call) {
    return joined(call, union_kind(call->self.collection->kind, call->first.collection->kind));
}

static Value excluding(const Call *call) {
    const Collection *source = call->self.collection;
    Collection *result = call_collection(call, source->kind, source->count);
    FOR_EACH (item, *source)
        if (!value_equals(*item, call->first))
            result->items[result->count++] = *item;
    return subset_of(call->evaluator, source, result);
}

static Value without_null(const Call *call) {
    if (call->self.kind == VALUE_NULL)
        return value_collection(call_collection(call, call->expression->type->collection, 0));
    return excluding(call);
}

static Value excluding_all(const Call *call) {
    const Collection *source = call->self.collection;
    Collection *result = call_collection(call, source->kind, source->count);
    return value_collection(sift(call, result, source, call->first.collection, false));
}

static Value intersection(const Call *call) {
    const Collection *source = call->self.collection;
    const Collection *other = call->first.collection;
    Collection *result = call_collection(call, intersection_kind(source->kind, other->kind), 4);
    if (result->kind == COLLECTION_SET) {
        collection_drop_repeats(sift(call, result, source, other, true));
        return value_collection(result);
    }
    ValueMap counts = {0};
    FOR_EACH (item, *other)
        value_map_place(&counts, *item)->number++;
    FOR_EACH (item, *source)
        if (value_map_place(&counts, *item)->number-- > 0)
            collection_append(&call->evaluator->scratch, result, *item);
    value_map_free(&counts);
    return value_collection(result);
}

static Value symmetric_difference(const Call *call) {
    Collection *result = call_collection(call, call->self.collection->kind, 4);
    sift(call, result, call->self.collection, call->first.collection, false);
    sift(call, result, call->first.collection, call->self.collection, false);
    collection_drop_repeats(result);
    return value_collection(result);
}

static Value convert(const Call *call) {
    const Collection *source = call->self.collection;
    CollectionKind kind = call->expression->type->collection;
    if (source->kind == kind)
        return call->self;
    if (source->count == 0)
        return value_collection(&empty_collections[kind]);
    Collection *result = call_collection(call, kind, source->count);
    FOR_EACH (item, *source)
        result->items[result->count++] = *item;
    if (!collection_kind_is_unique(source->kind) && source->count > 1)
        collection_drop_repeats(result);
    return value_collection(result);
}

static Value flatten(const Call *call) {
    const Collection *source = call->self.collection;
    Collection *result = call_collection(call, source->kind, source->count);
    if (!collection_append_flat(call->evaluator, result, call->self))
        return too_many_items(call->evaluator, call->expression->span);
    collection_drop_repeats(result);
    return value_collection(result);
}

static Value product(const Call *call) {
    Arena *scratch = &call->evaluator->scratch;
    const Collection *left = call->self.collection;
    const Collection *right = call->first.collection;
    if (left->count * right->count > LONGEST_RANGE)
        return call_invalid(call, "the product would have more than %d items", LONGEST_RANGE);
    const Symbol **names = ARENA_ARRAY(scratch, const Symbol *, 2);
    for (size_t i = 0; i < 2; i++)
        names[i] = call->expression->type->element->parts.items[i].name;
    Collection *result = call_collection(call, COLLECTION_SET, left->count * right->count);
    FOR_EACH (first, *left) {
        FOR_EACH (second, *right) {
            Tuple *pair = arena_reserve(scratch, sizeof(Tuple) + 2 * sizeof(Value));
            pair->count = 2;
            pair->names = names;
            pair->values[0] = *first;
            pair->values[1] = *second;
            result->items[result->count++] = value_tuple(pair);
        }
    }
    collection_drop_repeats(result);
    return value_collection(result);
}

static Value select_by(const Call *call, bool is_exact) {
    const Collection *source = call->self.collection;
    Collection *result = call_collection(call, source->kind, source->count);
    const Type *type = call->first.type;
    FOR_EACH (item, *source) {
        list_prefetch(source, item);
        if (is_exact ? value_has_type(call->evaluator->workspace, *item, type)
                     : item->kind != VALUE_NULL && value_conforms(*item, type))
            result->items[result->count++] = *item;
    }
    return subset_of(call->evaluator, source, result);
}

static Value select_by_kind(const Call *call) {
    return select_by(call, false);
}

static Value select_by_type(const Call *call) {
    return select_by(call, true);
}

static Value join(const Call *call) {
    Buffer *text = &call->evaluator->text;
    size_t start = text->length;
    const Collection *source = call->self.collection;
    if (source->count == 1 && source->items[0].kind == VALUE_STRING)
        return source->items[0];
    for (size_t i = 0; i < source->count && text->length - start <= LONGEST_STRING; i++) {
        if (source->items[i].kind == VALUE_NULL) {
            text->length = start;
            return null_item(call);
        }
        if (i > 0 && call->first.kind == VALUE_STRING)
            buffer_append(text, call->first.string->text, call->first.string->length);
        value_append_text(text, call->evaluator->workspace, source->items[i]);
    }
    return text_take(call->evaluator, start, call->expression->span);
}

// sep(separator) or sep(prefix, separator, suffix)
static Value separate(const Call *call) {
    const Collection *source = call->self.collection;
    bool has_ends = call->expression->arguments.count == 3;
    Collection *result = call_collection(call, COLLECTION_SEQUENCE, 2 * source->count + 2);
    if (has_ends)
        result->items[result->count++] = call->first;
    FOR_EACH (item, *source) {
        if (item != source->items)
            result->items[result->count++] = has_ends ? call->second : call->first;
        result->items[result->count++] = *item;
    }
    if (has_ends)
        result->items[result->count++] = call->third;
    return value_collection(result);
}

const Builtin collection_library[] = {
    {"size", {OF_COLLECTION}, GIVES_INTEGER, NULL, FORM_SIZE},
    {"isEmpty", {OF_COLLECTION}, GIVES_BOOLEAN, NULL, FORM_EMPTY},
    {"notEmpty", {OF_COLLECTION}, GIVES_BOOLEAN, NULL, FORM_NOT_EMPTY},
    {"includes", {OF_COLLECTION, OF_ANY}, GIVES_BOOLEAN, includes, 0},
    {"excludes", {OF_COLLECTION, OF_ANY}, GIVES_BOOLEAN, excludes, 0},
    {"count", {OF_COLLECTION, OF_ANY}, GIVES_INTEGER, count, 0},
    {"includesAll", {OF_COLLECTION, OF_COLLECTION}, GIVES_BOOLEAN, includes_all, IS_COSTLY},
    {"excludesAll", {OF_COLLECTION, OF_COLLECTION}, GIVES_BOOLEAN, excludes_all, IS_COSTLY},
    {"sum", {OF_NUMBERS}, GIVES_NUMBER, sum, IS_COSTLY},
    {"max", {OF_COMPARABLES}, GIVES_ITEM, maximum, IS_COSTLY},
    {"min", {OF_COMPARABLES}, GIVES_ITEM, minimum, IS_COSTLY},
    {"including", {OF_COLLECTION, OF_ANY}, GIVES_WITH_ITEM, including, IS_COSTLY},
    {"includingAll", {OF_COLLECTION, OF_COLLECTION}, GIVES_WITH_ITEMS, including_all, IS_COSTLY},
    {"excluding", {OF_COLLECTION, OF_ANY}, GIVES_SOURCE, excluding, IS_COSTLY},
    {"excludingAll", {OF_COLLECTION, OF_COLLECTION}, GIVES_SOURCE, excluding_all, IS_COSTLY},
    {"-", {OF_COLLECTION, OF_COLLECTION}, GIVES_SOURCE, excluding_all, IS_COSTLY},
    {"union", {OF_COLLECTION, OF_COLLECTION}, GIVES_UNION, unite, IS_COSTLY},
    {"intersection", {OF_COLLECTION, OF_COLLECTION}, GIVES_INTERSECTION, intersection, IS_COSTLY},
    {"symmetricDifference",
     {OF_COLLECTION, OF_COLLECTION},
     GIVES_WITH_ITEMS,
     symmetric_difference,
     IS_COSTLY},
    {"product", {OF_COLLECTION, OF_COLLECTION}, GIVES_PAIRS, product, IS_COSTLY},
    {"asSequence", {OF_COLLECTION}, GIVES_SEQUENCE, convert, IS_COSTLY},
    {"asBag", {OF_COLLECTION}, GIVES_BAG, convert, IS_COSTLY},
    {"asSet", {OF_COLLECTION}, GIVES_SET, convert, IS_COSTLY},
    {"asOrderedSet", {OF_COLLECTION}, GIVES_ORDERED_SET, convert, IS_COSTLY},
    {"flatten", {OF_COLLECTION}, GIVES_FLAT, flatten, IS_COSTLY},
    {"selectByKind", {OF_COLLECTION, OF_TYPE}, GIVES_SELECTED, select_by_kind, IS_COSTLY},
    {"selectByType", {OF_COLLECTION, OF_TYPE}, GIVES_SELECTED, select_by_type, IS_COSTLY},
    {"join", {OF_COLLECTION, OF_STRING}, GIVES_STRING, join, IS_COSTLY},
    {"join", {OF_COLLECTION}, GIVES_STRING, join, IS_COSTLY},
    // What ?-> puts before its operation.
    {"oclWithoutNull", {OF_COLLECTION}, GIVES_WITH_ITEMS, without_null, IS_COSTLY | TAKES_NULL},

    {"filter", {OF_COLLECTION, OF_TYPE}, GIVES_SELECTED, select_by_kind, IS_COSTLY | IN_TEMPLATES},
    {"addAll", {OF_COLLECTION, OF_COLLECTION}, GIVES_WITH_ITEMS, including_all, IN_TEMPLATES},
    {"removeAll", {OF_COLLECTION, OF_COLLECTION}, GIVES_SOURCE, excluding_all, IN_TEMPLATES},
    {"sep", {OF_COLLECTION, OF_STRING}, GIVES_OBJECTS, separate, IN_TEMPLATES},
    {"sep",
     {OF_COLLECTION, OF_STRING, OF_STRING, OF_STRING},
     GIVES_OBJECTS,
     separate,
     IN_TEMPLATES},
    {0},
};
