// Works out from their use what the undeclared names in a machine's texts are.
//
// Names that are compared with or assigned to each other form a group of one sort. The first
// evidence wins; a text that contradicts it fails to print later, and so becomes a name.
#include "import/prose_words.h"

typedef struct Group Group;
struct Group {
    Group *parent;
    Sort sort; // SORT_INTEGER stands for any number
    bool looks_numeric;
    bool looks_boolean;
    bool wants_integers;
};

typedef struct Name Name;
struct Name {
    Group group;
    Word word;
    bool is_declared;
    bool is_assigned;
    bool is_subject; // on the left of an equality
    bool is_duration;
    bool is_quotient;
    bool has_remainder;
    bool is_real;
    ARRAY(Name *) feeds; // the variables that become real if this one is
};

typedef struct {
    Context *context;
    Arena *arena;
    const Collection *known;
    Table by_symbol;
    ARRAY(Name *) names;
} Inference;

static Group *root_of(Group *group) {
    while (group->parent) {
        if (group->parent->parent)
            group->parent = group->parent->parent;
        group = group->parent;
    }
    return group;
}

static Group *group_of_sort(Inference *inference, Sort sort) {
    Group *group = ARENA_NEW(inference->arena, Group);
    group->sort = sort == SORT_REAL ? SORT_INTEGER : sort;
    return group;
}

static Group *unite(Group *a, Group *b) {
    a = root_of(a);
    b = root_of(b);
    if (a == b || (a->sort && b->sort && a->sort != b->sort))
        return a;
    b->parent = a;
    a->sort = a->sort ? a->sort : b->sort;
    a->looks_numeric |= b->looks_numeric;
    a->looks_boolean |= b->looks_boolean;
    a->wants_integers |= b->wants_integers;
    return a;
}

static Name *name_of(Inference *inference, const char *text) {
    Word word = words_resolve(inference->known, text);
    void **place = table_place(&inference->by_symbol,
                               symbol_of(inference->context, word.name ? word.name : text));
    if (*place)
        return *place;
    Name *name = *place = ARENA_NEW(inference->arena, Name);
    Sort sort = sort_named(word.type);
    name->is_declared = word.name;
    name->word = word.name ? word : (Word){text, ROLE_VARIABLE, ""};
    name->group = *group_of_sort(inference, sort);
    name->group.wants_integers = sort == SORT_INTEGER;
    name->is_real = sort == SORT_REAL;
    ARRAY_PUSH(inference->arena, inference->names, name);
    return name;
}

static bool is_computable(const Inference *inference, const Term *term) {
    if (term->kind == TERM_NAME) {
        Word word = words_resolve(inference->known, term->name);
        return word.name ? word.role != ROLE_OPAQUE
                         : !slice_is(slice_of(term->name), "None") &&
                               !slice_is_one_of(slice_of(term->name), "null nil nullptr this self");
    }
    FOR_EACH (operand, term->operands)
        if (!is_computable(inference, *operand))
            return false;
    return term->kind != TERM_CALL;
}

static Group *infer(Inference *inference, const Term *term);

// A part that cannot be computed becomes a named condition, and tells nothing about its names.
static void infer_condition(Inference *inference, const Term *term) {
    if (term_is(term, "and or xor implies not"))
        FOR_EACH (operand, term->operands)
            infer_condition(inference, *operand);
    else if (is_computable(inference, term))
        root_of(infer(inference, term))->looks_boolean = true;
}

static Group *infer_operation(Inference *inference, const Term *term) {
    const Term *const *operands = term->operands.items;
    if (term_is(term, "and or xor implies not")) {
        infer_condition(inference, term);
        return group_of_sort(inference, SORT_BOOLEAN);
    }
    if (term_is(term, "if")) {
        infer_condition(inference, operands[0]);
        Group *then = infer(inference, operands[1]);
        return unite(then, infer(inference, operands[2]));
    }
    Group *group =
        group_of_sort(inference, term_is(term, "= <> < <= > >= +") ? SORT_NONE : SORT_INTEGER);
    FOR_EACH (operand, term->operands) {
        Group *other = root_of(infer(inference, *operand));
        // Text may be joined with a number, which stays one.
        if (term_is(term, "+") && (group->sort == SORT_STRING || other->sort == SORT_STRING))
            group = group_of_sort(inference, SORT_STRING);
        else
            group = unite(group, other);
    }
    group->looks_numeric |= !term_is(term, "= <>");
    group->wants_integers |= term_is(term, "mod div");
    if (term->operands.count && operands[0]->kind == TERM_NAME) {
        Name *first = name_of(inference, operands[0]->name);
        first->is_subject |= term_is(term, "= <>");
        first->has_remainder |= term_is(term, "mod");
    }
    return term_is(term, "= <> < <= > >=") ? group_of_sort(inference, SORT_BOOLEAN) : group;
}

static Group *infer(Inference *inference, const Term *term) {
    switch (term->kind) {
    case TERM_NAME:
        return &name_of(inference, term->name)->group;
    case TERM_OPERATION:
        return infer_operation(inference, term);
    case TERM_STRING:
        return group_of_sort(inference, SORT_STRING);
    case TERM_BOOLEAN:
        return group_of_sort(inference, SORT_BOOLEAN);
    default:
        return group_of_sort(inference, SORT_INTEGER);
    }
}

// Notes what would give the variable a fraction.
static void trace_fractions(Inference *inference, Name *variable, const Term *value) {
    if (value->kind == TERM_REAL || term_is(value, "now uniform exponential normal")) {
        variable->is_real = true;
    } else if (value->kind == TERM_NAME) {
        Name *source = name_of(inference, value->name);
        ARRAY_PUSH(inference->arena, source->feeds, variable);
    } else if (term_is(value, "+ - * / negate abs min max if")) {
        variable->is_quotient |= term_is(value, "/");
        for (size_t i = term_is(value, "if"); i < value->operands.count; i++)
            trace_fractions(inference, variable, value->operands.items[i]);
    }
}

static void infer_assignment(Inference *inference, const Statement *statement) {
    Term target = {.kind = TERM_NAME, .name = statement->name};
    if (!is_computable(inference, &target) || !is_computable(inference, statement->term))
        return;
    Name *variable = name_of(inference, statement->name);
    variable->is_assigned = true;
    unite(&variable->group, infer(inference, statement->term));
    if (!*variable->word.type)
        trace_fractions(inference, variable, statement->term);
}

// A bare argument of an event introduces no name: in `show(RED)` nothing says what RED is.
static void infer_statements(Inference *inference, StatementList statements) {
    FOR_EACH (each, statements) {
        const Statement *statement = *each;
        if (statement->kind == STATEMENT_ASSIGN)
            infer_assignment(inference, statement);
        if (statement->kind == STATEMENT_SEND)
            FOR_EACH (argument, statement->term->operands)
                if ((*argument)->kind == TERM_OPERATION && is_computable(inference, *argument))
                    infer(inference, *argument);
        if (statement->kind == STATEMENT_IF && statement->term)
            infer_condition(inference, statement->term);
        infer_statements(inference, statement->then);
        infer_statements(inference, statement->otherwise);
    }
}

static void infer_duration(Inference *inference, const Term *term) {
    if (!is_computable(inference, term))
        return;
    unite(infer(inference, term), group_of_sort(inference, SORT_INTEGER));
    while (term_is(term, "* /") && term->operands.items[1]->kind == TERM_REAL)
        term = term->operands.items[0];
    if (term->kind == TERM_NAME)
        name_of(inference, term->name)->is_duration = true;
}

static Sort sort_of(Name *name) {
    if (*name->word.type)
        return sort_named(name->word.type);
    const Group *group = root_of(&name->group);
    if (group->sort == SORT_INTEGER || (!group->sort && group->looks_numeric))
        return name->is_real ? SORT_REAL : SORT_INTEGER;
    if (group->sort)
        return group->sort;
    return group->looks_boolean ? SORT_BOOLEAN : SORT_STRING;
}

static bool looks_constant(const Name *name) {
    const char *dot = strrchr(name->word.name, '.');
    const char *last = dot ? dot + 1 : name->word.name;
    return !name->is_subject || !slice_has_any(slice_of(last), "abcdefghijklmnopqrstuvwxyz");
}

static Role role_of(Name *name) {
    if (name->is_declared || name->is_assigned)
        return name->word.role;
    Sort sort = sort_of(name);
    if (sort == SORT_BOOLEAN)
        return ROLE_CONDITION;
    if (sort == SORT_STRING && looks_constant(name) && !(name->is_subject && !name->word.name[1]))
        return ROLE_CONSTANT;
    return name->is_duration ? ROLE_DURATION : ROLE_INPUT;
}

// What comes from outside may have a fraction, unless the texts need a whole number.
static void spread_fractions(Inference *inference) {
    ARRAY(Name *) pending = {0};
    FOR_EACH (each, inference->names) {
        Name *name = *each;
        bool is_outside = !name->is_assigned || name->word.role == ROLE_PARAMETER;
        if (!*name->word.type && is_outside)
            name->is_real =
                !root_of(&name->group)->wants_integers || (name->is_duration && !name->is_declared);
        name->is_real |= name->is_quotient && !name->has_remainder;
        if (name->is_real)
            ARRAY_PUSH(inference->arena, pending, name);
    }
    while (pending.count) {
        const Name *source = pending.items[--pending.count];
        FOR_EACH (fed, source->feeds) {
            if (!(*fed)->is_real)
                ARRAY_PUSH(inference->arena, pending, *fed);
            (*fed)->is_real = true;
        }
    }
}

// A value that is only passed on is most often a number.
static void assume_numbers(Inference *inference) {
    Table symbolic = {.arena = inference->arena};
    FOR_EACH (name, inference->names)
        if (!(*name)->is_declared && !(*name)->is_assigned)
            table_put(&symbolic, root_of(&(*name)->group), *name);
    FOR_EACH (name, inference->names) {
        Group *group = root_of(&(*name)->group);
        if (!group->looks_boolean && !table_get(&symbolic, group))
            group->looks_numeric = true;
    }
}

WordList prose_infer(Context *context, Arena *arena, const Collection *known, const Texts *texts) {
    Inference inference = {context, arena, known, .by_symbol = {.arena = arena}};
    WordList words = {0};
    for (size_t i = 0; i < known->count; i++) {
        Word word = word_from_value(known->items[i]);
        if (word.role < ROLE_OPAQUE)
            name_of(&inference, word.name);
        else
            ARRAY_PUSH(arena, words, word);
    }
    infer_statements(&inference, texts->statements);
    FOR_EACH (guard, texts->guards)
        infer_condition(&inference, *guard);
    FOR_EACH (duration, texts->durations)
        infer_duration(&inference, *duration);
    assume_numbers(&inference);
    spread_fractions(&inference);
    FOR_EACH (name, inference.names)
        ARRAY_PUSH(arena, words,
                   (Word){(*name)->word.name, role_of(*name), sort_name(sort_of(*name))});
    return words;
}
