// Evaluation of the operations and iterators on sequences.
#include "sim/evaluate.h"

#include <inttypes.h>
#include <stdlib.h>

static Datum integer(size_t number) {
    return (Datum){.integer = (int64_t)number};
}

// NULL after a failure.
static Datum *new_items(Interpreter *interpreter, const Term *term, uint64_t count) {
    if (!term_may_allocate(interpreter, term, count, sizeof(Datum)))
        return NULL;
    return heap_items(&interpreter->heap, count);
}

static Datum range(Interpreter *interpreter, const Term *term, int64_t first, int64_t last) {
    uint64_t steps = (uint64_t)last - (uint64_t)first;
    Datum *items = last < first ? NULL : new_items(interpreter, term, steps + (steps < UINT64_MAX));
    if (!items)
        return term->type->default_value;
    for (uint64_t i = 0; i <= steps; i++)
        items[i].integer = first + (int64_t)i;
    return heap_sequence(&interpreter->heap, items, steps + 1, NULL);
}

static Datum extend(Interpreter *interpreter, const Term *term, Sequence front, const Datum *back,
                    size_t back_count) {
    size_t count = front.count + back_count;
    SequenceRoom *room = front.room;
    if (!room || room->next != front.items + front.count ||
        (size_t)(room->end - room->next) < back_count) {
        size_t capacity = count + count / 2 + 2;
        Datum *items = new_items(interpreter, term, capacity);
        if (!items)
            return term->type->default_value;
        room = arena_reserve(&interpreter->heap.arena, sizeof *room);
        *room = (SequenceRoom){items + front.count, items + capacity};
        front.items = memcpy(items, front.items, front.count * sizeof *items);
    }
    memcpy(room->next, back, back_count * sizeof *back);
    room->next += back_count;
    return heap_sequence(&interpreter->heap, front.items, count, room);
}

static Datum item_at(Interpreter *interpreter, const Term *term, const Sequence *sequence,
                     int64_t position) {
    if (sequence->count == 0)
        return term_fail(interpreter, term, "the sequence is empty");
    if (position < 1 || position > (int64_t)sequence->count)
        return term_fail(interpreter, term, "position %" PRId64 " is outside 1..%zu", position,
                         sequence->count);
    return sequence->items[position - 1];
}

static Datum subsequence(Interpreter *interpreter, const Term *term, const Sequence *sequence,
                         int64_t first) {
    int64_t last = term_evaluate(interpreter, term->arguments[2]).integer;
    if (first < 1 || last < first - 1 || last > (int64_t)sequence->count)
        return term_fail(interpreter, term,
                         "positions %" PRId64 "..%" PRId64 " are not within a sequence of size %zu",
                         first, last, sequence->count);
    return heap_sequence(&interpreter->heap, sequence->items + first - 1,
                         (size_t)(last - first + 1), sequence->room);
}

// From 1, or 0 if absent.
static size_t position_of(const DataType *element, const Sequence *sequence, Datum wanted) {
    FOR_EACH (item, *sequence)
        if (datum_equals(element, *item, wanted))
            return (size_t)(item - sequence->items) + 1;
    return 0;
}

static size_t occurrences(const DataType *element, const Sequence *sequence, Datum wanted) {
    size_t count = 0;
    FOR_EACH (item, *sequence)
        count += datum_equals(element, *item, wanted);
    return count;
}

static Datum excluding(Interpreter *interpreter, const Term *term, const Sequence *sequence,
                       Datum unwanted) {
    Datum *kept = new_items(interpreter, term, sequence->count);
    if (!kept)
        return term->type->default_value;
    size_t count = 0;
    FOR_EACH (item, *sequence)
        if (!datum_equals(term->type->element, *item, unwanted))
            kept[count++] = *item;
    return heap_sequence(&interpreter->heap, kept, count, NULL);
}

static Datum sum(Interpreter *interpreter, const Term *term, const Sequence *sequence) {
    Datum total = {0};
    FOR_EACH (item, *sequence)
        total = term_arithmetic(interpreter, term, TERM_ADD, total, *item);
    return total;
}

static Datum extreme(Interpreter *interpreter, const Term *term, const Sequence *sequence) {
    Datum best = item_at(interpreter, term, sequence, 1);
    FOR_EACH (item, *sequence) {
        int order = datum_compare(term->type, *item, best);
        if (term->kind == TERM_MINIMUM ? order < 0 : order > 0)
            best = *item;
    }
    return best;
}

Datum term_compute_sequence(Interpreter *interpreter, const Term *term) {
    Datum receiver = term_evaluate(interpreter, term->arguments[0]);
    Datum argument = term->count > 1 ? term_evaluate(interpreter, term->arguments[1]) : receiver;
    const Sequence *sequence = receiver.sequence;
    const DataType *element = term->arguments[0]->type->element;
    switch (term->kind) {
    case TERM_RANGE:
        return range(interpreter, term, receiver.integer, argument.integer);
    case TERM_SIZE:
        return integer(sequence->count);
    case TERM_IS_EMPTY:
        return integer(sequence->count == 0);
    case TERM_NOT_EMPTY:
        return integer(sequence->count > 0);
    case TERM_FIRST:
        return item_at(interpreter, term, sequence, 1);
    case TERM_LAST:
        return item_at(interpreter, term, sequence, (int64_t)sequence->count);
    case TERM_AT:
        return item_at(interpreter, term, sequence, argument.integer);
    case TERM_INCLUDES:
        return integer(position_of(element, sequence, argument) > 0);
    case TERM_EXCLUDES:
        return integer(position_of(element, sequence, argument) == 0);
    case TERM_COUNT:
        return integer(occurrences(element, sequence, argument));
    case TERM_INDEX_OF:
        return integer(position_of(element, sequence, argument));
    case TERM_APPEND:
        return extend(interpreter, term, *sequence, &argument, 1);
    case TERM_PREPEND:
        return extend(interpreter, term, (Sequence){&argument, 1, NULL}, sequence->items,
                      sequence->count);
    case TERM_UNION:
        return extend(interpreter, term, *sequence, argument.sequence->items,
                      argument.sequence->count);
    case TERM_EXCLUDING:
        return excluding(interpreter, term, sequence, argument);
    case TERM_SUBSEQUENCE:
        return subsequence(interpreter, term, sequence, argument.integer);
    case TERM_SUM:
        return sum(interpreter, term, sequence);
    default:
        return extreme(interpreter, term, sequence);
    }
}

static Datum body_for(Interpreter *interpreter, const Term *term, Datum item) {
    interpreter->locals[term->slot] = item;
    return term_evaluate(interpreter, term->arguments[1]);
}

// The first item for which the body is `wanted`, or NULL.
static const Datum *search(Interpreter *interpreter, const Term *term, const Sequence *sequence,
                           bool wanted) {
    FOR_EACH (item, *sequence)
        if (body_for(interpreter, term, *item).integer == wanted || interpreter->failed)
            return item;
    return NULL;
}

typedef struct {
    const DataType *type; // qsort hands nothing else to a comparison
    Datum key;
    const Datum *item;
} SortEntry;

static int compare_entries(const void *first, const void *second) {
    const SortEntry *a = first;
    const SortEntry *b = second;
    int order = datum_compare(a->type, a->key, b->key);
    return order ? order : (a->item > b->item) - (a->item < b->item);
}

// Replaces each key by an item, in the order of the keys.
static void sort_by_keys(const DataType *type, const Sequence *sequence, Datum *keys) {
    SortEntry *entries = memory_allocate(sequence->count + 1, sizeof *entries);
    for (size_t i = 0; i < sequence->count; i++)
        entries[i] = (SortEntry){type, keys[i], &sequence->items[i]};
    qsort(entries, sequence->count, sizeof *entries, compare_entries);
    for (size_t i = 0; i < sequence->count; i++)
        keys[i] = *entries[i].item;
    free(entries);
}

static Datum gather(Interpreter *interpreter, const Term *term, const Sequence *sequence) {
    Datum *results = new_items(interpreter, term, sequence->count);
    size_t count = 0;
    for (size_t i = 0; results && i < sequence->count && !interpreter->failed; i++) {
        Datum body = body_for(interpreter, term, sequence->items[i]);
        if (term->kind == TERM_COLLECT || term->kind == TERM_SORTED_BY)
            results[count++] = body;
        else if (body.integer == (term->kind == TERM_SELECT))
            results[count++] = sequence->items[i];
    }
    if (!results || interpreter->failed)
        return term->type->default_value;
    if (term->kind == TERM_SORTED_BY)
        sort_by_keys(term->arguments[1]->type, sequence, results);
    return heap_sequence(&interpreter->heap, results, count, NULL);
}

Datum term_compute_iterator(Interpreter *interpreter, const Term *term) {
    const Sequence *sequence = term_evaluate(interpreter, term->arguments[0]).sequence;
    if (term->kind == TERM_EXISTS)
        return integer(search(interpreter, term, sequence, true) != NULL);
    if (term->kind == TERM_FOR_ALL)
        return integer(search(interpreter, term, sequence, false) == NULL);
    if (term->kind != TERM_ANY)
        return gather(interpreter, term, sequence);
    const Datum *found = search(interpreter, term, sequence, true);
    return found ? *found : term_fail(interpreter, term, "no item fits the condition of 'any'");
}
