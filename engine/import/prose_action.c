// Turns statements into a flat list of guarded assignments and events.
#include "import/prose_words.h"

typedef struct {
    Printer *printer;
    ActionList actions;
    int depth; // of conditionals
} Lowering;

static void lower(Lowering *lowering, StatementList statements, const char *guard);

static void note(Printer *printer, const char *name, Role role, const char *type) {
    if (printer->found)
        ARRAY_PUSH(printer->arena, *printer->found, (Word){name, role, type});
}

static bool is_known(const Printer *printer, Role role, const char *name) {
    return words_find(printer->vocabulary, role, name).name;
}

// Whatever cannot be run is announced instead, under its own text.
static Action announcement(Printer *printer, const Statement *statement) {
    const char *name = slice_one_line(printer->arena, statement->text);
    if (statement->kind == STATEMENT_ASSIGN || slice_has_any(statement->text, "={"))
        note(printer, name, ROLE_UNREAD, "");
    return (Action){.kind = "output", .name = name, .types = ""};
}

static Action assignment(Printer *printer, const Statement *statement) {
    Word variable = words_resolve(printer->vocabulary, statement->name);
    Sort sort;
    const char *value =
        variable.role < ROLE_CONSTANT
            ? prose_print_value(printer, statement->term, sort_named(variable.type), &sort)
            : NULL;
    if (!value)
        return announcement(printer, statement);
    Action action = {.kind = "assign", .name = variable.name, .types = variable.type};
    ARRAY_PUSH(printer->arena, action.values, value);
    return action;
}

static bool add_values(Printer *printer, const Term *call, Action *action) {
    FOR_EACH (argument, call->operands) {
        Sort sort;
        const char *value = prose_print_value(printer, *argument, SORT_NONE, &sort);
        if (!value || (*argument)->draws)
            return false;
        action->types = arena_format(printer->arena, "%s%s%s", action->types,
                                     action->values.count ? "," : "", sort_name(sort));
        ARRAY_PUSH(printer->arena, action->values, value);
    }
    note(printer, action->name, ROLE_OUTPUT, action->types);
    Word output = words_find(printer->vocabulary, ROLE_OUTPUT, action->name);
    if (output.name && action->values.count)
        action->types = output.type;
    return strcmp(action->types, "?") != 0;
}

// In `motor.start()` the prefix is an address if it is a port, or if something waits for `start`.
static void split_address(Printer *printer, Action *action) {
    const char *dot = strrchr(action->name, '.');
    if (!dot || is_known(printer, ROLE_EVENT, action->name))
        return;
    const char *prefix = slice_copy(printer->arena, (Slice){action->name, dot});
    if (is_known(printer, ROLE_PORT, prefix) || is_known(printer, ROLE_EVENT, dot + 1)) {
        action->target = prefix;
        action->name = dot + 1;
    }
}

static Action event(Printer *printer, const Statement *statement) {
    enum { MAXIMUM_VALUES = 64 };
    Action action = {.name = statement->name, .target = statement->target, .types = ""};
    if (statement->term->kind != TERM_STRING)
        split_address(printer, &action);
    bool is_awaited = is_known(printer, ROLE_EVENT, action.name);
    bool is_to_self = action.target && slice_is_one_of(slice_of(action.target), "self this");
    const char *verb = statement->verb ? statement->verb : "";
    // "send invoice" and "raise alarm" are prose, unless something waits for that event.
    bool is_addressed = action.target && is_known(printer, ROLE_PORT, action.target);
    if (*verb && *verb != '^' && !is_awaited && !is_addressed && statement->term->kind != TERM_CALL)
        return announcement(printer, statement);
    if (statement->term->operands.count > MAXIMUM_VALUES ||
        !add_values(printer, statement->term, &action)) {
        Action instead = announcement(printer, statement);
        if (is_awaited || strcmp(action.types, "?") == 0)
            note(printer, instead.name, ROLE_UNREAD, "");
        return instead;
    }
    if (is_awaited && (is_to_self || *verb == 'r'))
        action.kind = "raise";
    else
        action.kind = *verb && !action.target ? "send" : "output";
    return action;
}

// The condition is kept in a variable, since the branches may change what it reads.
static void lower_if(Lowering *lowering, const Statement *statement, const char *guard) {
    Printer *printer = lowering->printer;
    Arena *arena = printer->arena;
    const char *condition = prose_print_guard(printer, statement->text);
    Action test = {.kind = "assign",
                   .name = arena_format(arena, "@if%d", ++lowering->depth),
                   .guard = guard,
                   .types = "Boolean"};
    ARRAY_PUSH(arena, test.values, condition ? condition : "true");
    ARRAY_PUSH(arena, lowering->actions, test);
    note(printer, test.name, ROLE_VARIABLE, "Boolean");
    const char *outer = guard ? arena_format(arena, "%s and ", guard) : "";
    const char *flag = prose_print_name(arena, test.name);
    lower(lowering, statement->then, arena_format(arena, "%s%s", outer, flag));
    lower(lowering, statement->otherwise, arena_format(arena, "%snot %s", outer, flag));
    lowering->depth--;
}

static void lower(Lowering *lowering, StatementList statements, const char *guard) {
    Printer *printer = lowering->printer;
    FOR_EACH (each, statements) {
        const Statement *statement = *each;
        if (statement->kind == STATEMENT_IF) {
            lower_if(lowering, statement, guard);
            continue;
        }
        Action action = statement->kind == STATEMENT_ASSIGN ? assignment(printer, statement)
                        : statement->kind == STATEMENT_SEND ? event(printer, statement)
                                                            : announcement(printer, statement);
        action.guard = guard;
        ARRAY_PUSH(printer->arena, lowering->actions, action);
    }
}

ActionList prose_print_behaviour(Printer *printer, StatementList statements) {
    Lowering lowering = {.printer = printer};
    lower(&lowering, statements, NULL);
    return lowering.actions;
}
