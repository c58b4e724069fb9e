// Vocabularies as the rules hold them: sorted sequences of Tuple(name, role, type).
#include "import/prose_words.h"

#include <stdlib.h>

static const char *const role_names[] = {"variable",  "parameter", "input",  "duration",
                                         "condition", "constant",  "opaque", "event",
                                         "port",      "output",    "unread"};
static const char *const sort_names[] = {"", "Boolean", "String", "Integer", "Real"};

const char *sort_name(Sort sort) {
    return sort_names[sort];
}

Sort sort_named(const char *name) {
    for (Sort sort = SORT_BOOLEAN; sort <= SORT_REAL; sort++)
        if (strcmp(name, sort_names[sort]) == 0)
            return sort;
    return SORT_NONE;
}

Value prose_string(Context *context, const char *text) {
    return text ? value_string(symbol_of(context, text)) : value_null();
}

// The names must be in byte order.
Value prose_tuple(Context *context, Arena *arena, size_t count, const char *const *names,
                  const Value *values) {
    Tuple *tuple = arena_allocate(arena, sizeof(Tuple) + count * sizeof(Value));
    const Symbol **symbols = ARENA_ARRAY(arena, const Symbol *, count);
    for (size_t i = 0; i < count; i++) {
        symbols[i] = symbol_of(context, names[i]);
        tuple->values[i] = values[i];
    }
    tuple->count = count;
    tuple->names = symbols;
    return value_tuple(tuple);
}

static const char *part(Value tuple, size_t index) {
    bool is_there = tuple.kind == VALUE_TUPLE && index < tuple.tuple->count &&
                    tuple.tuple->values[index].kind == VALUE_STRING;
    return is_there ? tuple.tuple->values[index].string->text : "";
}

Word word_from_value(Value tuple) {
    Word word = {part(tuple, 0), ROLE_OPAQUE, part(tuple, 2)};
    const char *role = part(tuple, 1);
    for (Role each = ROLE_VARIABLE; each <= ROLE_UNREAD; each++)
        if (*role == *role_names[each] && strcmp(role, role_names[each]) == 0)
            word.role = each;
    return word;
}

static int compare_words(const Word *a, const Word *b) {
    int first = a->role < ROLE_EVENT ? 0 : (int)a->role;
    int second = b->role < ROLE_EVENT ? 0 : (int)b->role;
    return first != second ? first - second : strcmp(a->name, b->name);
}

// The words lie in one array, so their addresses keep the sort stable.
static int compare_places(const void *left, const void *right) {
    const Word *a = *(const Word *const *)left, *b = *(const Word *const *)right;
    int order = compare_words(a, b);
    return order ? order : (a > b) - (a < b);
}

// An event has one type. "?" marks a name whose uses disagree.
static const char *merge_types(Arena *arena, const char *left, const char *right) {
    if (strcmp(left, right) == 0)
        return left;
    const char *merged = NULL;
    for (Slice a = slice_of(left), b = slice_of(right);;) {
        Sort first = sort_named(slice_copy(arena, slice_take_word(&a)));
        Sort second = sort_named(slice_copy(arena, slice_take_word(&b)));
        bool goes_on = slice_take(&a, ",");
        if ((first != second && (first < SORT_INTEGER || second < SORT_INTEGER)) ||
            first == SORT_NONE || goes_on != slice_take(&b, ","))
            return "?";
        const char *wider = sort_name(first > second ? first : second);
        merged = merged ? arena_format(arena, "%s,%s", merged, wider) : wider;
        if (!goes_on)
            return merged;
    }
}

const Collection *words_collect(Context *context, Arena *arena, WordList words) {
    const Word **places = ARENA_ARRAY(arena, const Word *, words.count + 1);
    for (size_t i = 0; i < words.count; i++)
        places[i] = &words.items[i];
    qsort((void *)places, words.count, sizeof *places, compare_places);
    Collection *vocabulary = collection_new(arena, COLLECTION_SEQUENCE, words.count);
    for (size_t i = 0; i < words.count;) {
        Word word = *places[i];
        for (i++; i < words.count && compare_words(&word, places[i]) == 0; i++)
            if (word.role == ROLE_OUTPUT)
                word.type = merge_types(arena, word.type, places[i]->type);
        Value parts[] = {prose_string(context, word.name),
                         prose_string(context, role_names[word.role]),
                         prose_string(context, word.type)};
        static const char *const names[] = {"name", "role", "type"};
        collection_append(arena, vocabulary, prose_tuple(context, arena, 3, names, parts));
    }
    return vocabulary;
}

Word words_find(const Collection *vocabulary, Role role, const char *name) {
    Word wanted = {name, role, ""};
    for (size_t low = 0, high = vocabulary->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        Word word = word_from_value(vocabulary->items[middle]);
        int order = compare_words(&wanted, &word);
        if (order == 0)
            return word;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return (Word){NULL, ROLE_OPAQUE, ""};
}

Word words_resolve(const Collection *vocabulary, const char *name) {
    Word word = words_find(vocabulary, ROLE_VARIABLE, name);
    const char *dot = strrchr(name, '.');
    if (word.name || !dot)
        return word;
    Word last = words_find(vocabulary, ROLE_VARIABLE, dot + 1);
    return last.role == ROLE_PARAMETER || last.role == ROLE_CONSTANT ? last : word;
}
