// Visibility, overriding and overloading: which templates and queries a call may reach.
//
// The expression checker picks a function by static types. That function stands for every visible
// routine of its name, and the run picks among those by the arguments' own types and by guards.
#include "mtl/render.h"

static bool parameters_conform(VariableList special, VariableList general) {
    if (special.count != general.count)
        return false;
    for (size_t i = 0; i < special.count; i++)
        if (!type_conforms(special.items[i]->type, general.items[i]->type))
            return false;
    return true;
}

static bool same_parameters(VariableList a, VariableList b) {
    return parameters_conform(a, b) && parameters_conform(b, a);
}

static bool overrides(const Routine *routine, const Routine *other) {
    for (const Routine *above = routine->overridden; above; above = above->overridden)
        if (above == other)
            return true;
    return false;
}

static void resolve_override(Context *context, Routine *routine) {
    const Symbol *name = routine->overrides.names.items[routine->overrides.names.count - 1];
    Suggestion suggestion = {.wanted = name->text};
    const Routine *namesake = NULL;
    ModuleList lineage = routine->module->lineage;
    for (size_t i = 1; i < lineage.count && !routine->overridden; i++)
        FOR_EACH (entry, lineage.items[i]->routines) {
            Routine *other = *entry;
            if (!other->block || other->visibility == VISIBILITY_PRIVATE)
                continue;
            suggestion_offer(&suggestion, other->name->text);
            namesake = other->name == name ? other : namesake;
            if (other->name == name && parameters_conform(routine->parameters, other->parameters) &&
                (!routine->overridden ||
                 parameters_conform(other->parameters, routine->overridden->parameters)))
                routine->overridden = other;
        }
    if (routine->overridden)
        return;
    if (namesake) {
        report_error(context, routine->overrides.span,
                     "the parameters do not fit those of the template '%s'", name->text);
        report_note(context, namesake->span, "it is declared here");
        return;
    }
    report_error(context, routine->overrides.span,
                 "no module that '%s' extends has a public or protected template '%s'",
                 routine->module->name->text, name->text);
    report_suggestion(context, &suggestion);
}

static bool has_guard(const Routine *routine) {
    return routine->block && routine->block->guard;
}

static bool has_known_types(const Routine *routine) {
    FOR_EACH (parameter, routine->parameters)
        if ((*parameter)->type->kind == TYPE_ERROR)
            return false;
    return true;
}

static void report_twins(Context *context, const Module *module, size_t index) {
    const Routine *routine = module->routines.items[index];
    for (size_t i = 0; i < index; i++) {
        const Routine *earlier = module->routines.items[i];
        if (earlier->name != routine->name || has_guard(earlier) || has_guard(routine) ||
            !has_known_types(earlier) || !has_known_types(routine) ||
            !same_parameters(earlier->parameters, routine->parameters))
            continue;
        report_error(context, routine->span, "'%s' is declared twice with these parameters",
                     routine->name->text);
        report_note(context, earlier->span, "the first is here");
    }
}

static void add_once(Arena *arena, RoutineList *list, Routine *routine) {
    FOR_EACH (listed, *list)
        if (*listed == routine)
            return;
    ARRAY_PUSH(arena, *list, routine);
}

// The widest limit comes first, so a module that is `seen` has nothing more to give.
static void add_visible(Arena *arena, RoutineList *list, Table *seen, const Module *module,
                        Visibility limit) {
    if (table_get(seen, module))
        return;
    table_put(seen, module, module);
    FOR_EACH (routine, module->routines)
        if ((*routine)->visibility <= limit)
            ARRAY_PUSH(arena, *list, *routine);
}

// Nearest first: the module's own, those that it inherits, those that it imports.
static RoutineList visible_routines(Arena *arena, const Module *module) {
    RoutineList visible = {0};
    Table seen = {.arena = arena};
    add_visible(arena, &visible, &seen, module, VISIBILITY_PRIVATE);
    FOR_EACH (ancestor, module->lineage)
        add_visible(arena, &visible, &seen, *ancestor, VISIBILITY_PROTECTED);
    FOR_EACH (imported, module->imported)
        FOR_EACH (ancestor, (*imported)->lineage)
            add_visible(arena, &visible, &seen, *ancestor, VISIBILITY_PUBLIC);
    return visible;
}

static bool goes_before(const Routine *a, const Routine *b) {
    if (overrides(a, b) || overrides(b, a))
        return overrides(a, b);
    if (same_parameters(a->parameters, b->parameters))
        return a->module == b->module && has_guard(a) && !has_guard(b);
    return parameters_conform(a->parameters, b->parameters);
}

static bool is_preceded(RoutineList list, size_t from, size_t index) {
    for (size_t i = from; i < list.count; i++)
        if (goes_before(list.items[i], list.items[index]))
            return true;
    return false;
}

// The order is only partial, so this picks the earliest routine that no other must precede.
static void sort_candidates(RoutineList list) {
    for (size_t done = 0; done < list.count; done++) {
        size_t next = done;
        while (next + 1 < list.count && is_preceded(list, done, next))
            next++;
        Routine *picked = list.items[next];
        for (; next > done; next--)
            list.items[next] = list.items[next - 1];
        list.items[done] = picked;
    }
}

RoutineList dispatch_candidates(Dispatch *dispatch) {
    if (dispatch->candidates.count > 0)
        return dispatch->candidates;
    Arena *arena = dispatch->arena;
    const Routine *called = dispatch->called;
    FOR_EACH (entry, dispatch->visible) {
        Routine *routine = *entry;
        if (routine->name != called->name || !type_conforms(routine->result, called->result) ||
            routine->parameters.count != called->parameters.count)
            continue;
        add_once(arena, &dispatch->candidates, routine);
        FOR_EACH (other, dispatch->overriders)
            if (overrides(*other, routine))
                add_once(arena, &dispatch->candidates, *other);
    }
    sort_candidates(dispatch->candidates);
    return dispatch->candidates;
}

static const Function *find_among(FunctionList functions, const Symbol *name,
                                  VariableList parameters) {
    FOR_EACH (function, functions)
        if ((*function)->name == name && same_parameters((*function)->parameters, parameters))
            return *function;
    return NULL;
}

static const Function *find_function(Environment *environment, const Symbol *name,
                                     VariableList parameters) {
    return find_among(environment_functions_named(environment, name), name, parameters);
}

const Function *module_function(const Module *module, const Routine *routine) {
    return find_among(module->environment.functions, routine->name, routine->parameters);
}

static void link_module(const Generator *generator, Module *module, RoutineList overriders) {
    Arena *arena = module->environment.arena;
    RoutineList visible = visible_routines(arena, module);
    FOR_EACH (entry, visible) {
        const Routine *routine = *entry;
        if (find_function(&module->environment, routine->name, routine->parameters))
            continue;
        Dispatch dispatch = {
            .arena = arena, .called = routine, .visible = visible, .overriders = overriders};
        Function *function = ARENA_NEW(arena, Function);
        *function = (Function){.name = routine->name,
                               .span = routine->span,
                               .parameters = routine->parameters,
                               .result = routine->result,
                               .native = routine_call,
                               .data = arena_copy(arena, &dispatch, sizeof dispatch)};
        ARRAY_PUSH(arena, module->environment.functions, function);
    }
    // A module's own routine hides a service of the same signature.
    for (size_t i = 0; i < service_count; i++) {
        Function *service = service_function(generator->workspace, i);
        if (!find_function(&module->environment, service->name, service->parameters))
            ARRAY_PUSH(arena, module->environment.functions, service);
    }
}

void generator_link(Generator *generator) {
    Context *context = &generator->workspace->context;
    RoutineList overriders = {0};
    FOR_EACH (module, generator->modules)
        for (size_t i = 0; i < (*module)->routines.count; i++) {
            report_twins(context, *module, i);
            Routine *routine = (*module)->routines.items[i];
            if (routine->overrides.names.count) {
                resolve_override(context, routine);
                ARRAY_PUSH(&context->arena, overriders, routine);
            }
        }
    FOR_EACH (module, generator->modules)
        link_module(generator, *module, overriders);
}
