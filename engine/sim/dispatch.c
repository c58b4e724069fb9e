// Finds runs of guards that compare one key with constants.
#include "sim/dispatch.h"

#include <stdlib.h>

enum { SHORTEST_RUN = 6 };

// A variable, or something like queue->first().step
static bool is_key(const Term *term) {
    while (term->kind == TERM_PART || term->kind == TERM_FIRST)
        term = term->arguments[0];
    return term->kind == TERM_VARIABLE;
}

static bool is_same_key(const Term *a, const Term *b) {
    for (; a->kind == b->kind && a->slot == b->slot; a = a->arguments[0], b = b->arguments[0])
        if (a->kind == TERM_VARIABLE)
            return true;
    return false;
}

// Whether evaluating the term can neither fail nor draw.
static bool is_harmless(const Term *term) {
    bool is_safe = term->kind <= TERM_TUPLE || term->kind == TERM_EXISTS ||
                   term->kind == TERM_FOR_ALL ||
                   (term->kind >= TERM_NOT && term->kind <= TERM_MAX) ||
                   (term->kind >= TERM_SIZE && term->kind <= TERM_NOT_EMPTY) ||
                   (term->kind >= TERM_INCLUDES && term->kind <= TERM_INDEX_OF);
    for (size_t i = 0; i < term->count && is_safe; i++)
        is_safe = is_harmless(term->arguments[i]);
    return is_safe;
}

typedef enum { AFTER_NOTHING, AFTER_HARMLESS, AFTER_ANYTHING } Progress;

// The first `key = constant` among the conjuncts, if the key may be evaluated ahead of the guard.
static const Term *find_test(const Term *guard, Progress *progress) {
    if (guard->kind == TERM_AND) {
        const Term *test = find_test(guard->arguments[0], progress);
        return test || *progress == AFTER_ANYTHING ? test
                                                   : find_test(guard->arguments[1], progress);
    }
    if (guard->kind == TERM_EQUAL && guard->arguments[1]->kind == TERM_CONSTANT) {
        const Term *key = guard->arguments[0];
        bool is_whole = key->type->kind == DATA_INTEGER || key->type->kind == DATA_ENUMERATION;
        if (is_whole && is_key(key) && (*progress == AFTER_NOTHING || is_harmless(key)))
            return guard;
    }
    *progress = is_harmless(guard) ? AFTER_HARMLESS : AFTER_ANYTHING;
    return NULL;
}

static const Term *test_of(const Transition *transition) {
    Progress progress = AFTER_NOTHING;
    return transition->guard ? find_test(transition->guard, &progress) : NULL;
}

static int compare_cases(const void *first, const void *second) {
    const DispatchCase *a = first;
    const DispatchCase *b = second;
    if (a->value != b->value)
        return a->value < b->value ? -1 : 1;
    return (a->transition > b->transition) - (a->transition < b->transition);
}

// Takes the run that starts at the first transition, and returns its length.
static size_t index_run(Arena *arena, Transition *transitions, size_t count) {
    const Term *first = test_of(&transitions[0]);
    if (!first)
        return 1;
    ARRAY(DispatchCase) cases = {0};
    for (const Term *test = first; test && is_same_key(test->arguments[0], first->arguments[0]);) {
        DispatchCase next = {test->arguments[1]->constant.integer, &transitions[cases.count]};
        ARRAY_PUSH(NULL, cases, next);
        test = cases.count < count ? test_of(&transitions[cases.count]) : NULL;
    }
    if (cases.count >= SHORTEST_RUN) {
        size_t size = cases.count * sizeof(DispatchCase);
        Dispatch *dispatch = arena_allocate(arena, sizeof *dispatch + size);
        dispatch->key = first->arguments[0];
        dispatch->count = cases.count;
        qsort(memcpy(dispatch->cases, cases.items, size), cases.count, sizeof(DispatchCase),
              compare_cases);
        transitions[0].dispatch = dispatch;
    }
    free(cases.items);
    return cases.count;
}

void dispatch_index(Arena *arena, Transition *transitions, size_t count) {
    for (size_t i = 0; i + SHORTEST_RUN <= count;)
        i += index_run(arena, transitions + i, count - i);
}

size_t dispatch_find(const Dispatch *dispatch, int64_t value) {
    size_t first = 0;
    for (size_t end = dispatch->count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (dispatch->cases[middle].value < value)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}
