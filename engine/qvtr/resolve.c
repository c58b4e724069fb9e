// Merges a transformation with those it extends, and resolves its models, keys and queries.
#include "qvtr/resolve.h"

#include <stdlib.h>

typedef struct {
    Program *program;
    ARRAY(Transformation *) parts; // extending ones before those they extend
    Table states;                  // Transformation -> &being_merged or &merged
    Table definitions;             // name -> Relation
} Merger;

static const char being_merged = 1, merged = 2;

static bool resolve_typed_model(Program *program, TypedModel *model) {
    FOR_EACH (name, model->metamodels) {
        PackageList packages = program_find_metamodel(program, name);
        FOR_EACH (package, packages) {
            ARRAY_PUSH(program->arena, model->packages, *package);
            ARRAY_PUSH(program->arena, program->environment.packages, *package);
        }
        if (packages.count > 0)
            continue;
        Suggestion suggestion = {.wanted = name->names.items[name->names.count - 1]->text};
        FOR_EACH (package, program->workspace->packages)
            suggestion_offer(&suggestion, (*package)->name->text);
        FOR_EACH (alias, program->environment.aliases)
            suggestion_offer(&suggestion, alias->name->text);
        report_error(program->context, name->span, "there is no metamodel called '%s'",
                     suggestion.wanted);
        report_hint(program->context, "give its file with -m, or add: import '%s.ecore';",
                    suggestion.wanted);
        report_suggestion(program->context, &suggestion);
        return false;
    }
    if (program_find_model(program, model->name->text) != model - program->main->models.items)
        return report_error(program->context, model->span, "two models are called '%s'",
                            model->name->text);
    return true;
}

static Transformation *find_transformation(Program *program, const QualifiedName *name) {
    const Symbol *wanted = name->names.items[name->names.count - 1];
    Suggestion suggestion = {.wanted = wanted->text};
    FOR_EACH (file, program->files) {
        FOR_EACH (transformation, (*file)->transformations) {
            if ((*transformation)->name == wanted)
                return *transformation;
            suggestion_offer(&suggestion, (*transformation)->name->text);
        }
    }
    report_error(program->context, name->span, "there is no transformation called '%s'",
                 wanted->text);
    report_hint(program->context, "import its file first: import '%s.qvtr';", wanted->text);
    report_suggestion(program->context, &suggestion);
    return NULL;
}

static void merge(Merger *merger, Transformation *transformation, Span cause) {
    Program *program = merger->program;
    const void *state = table_get(&merger->states, transformation);
    if (state == &being_merged)
        report_error(program->context, cause, "transformation '%s' extends itself",
                     transformation->name->text);
    if (state)
        return;
    table_put(&merger->states, transformation, &being_merged);
    ARRAY_PUSH(program->arena, merger->parts, transformation);
    FOR_EACH (name, transformation->extended) {
        Transformation *base = find_transformation(program, name);
        if (base)
            merge(merger, base, name->span);
    }
    table_put(&merger->states, transformation, &merged);
}

// A transformation that is imported but not extended lends its relations without running them.
static void merge_libraries(Merger *merger) {
    Program *program = merger->program;
    size_t extended = merger->parts.count;
    for (size_t i = 1; i < program->files.count; i++)
        FOR_EACH (transformation, program->files.items[i]->transformations)
            merge(merger, *transformation, (Span){0});
    for (size_t i = extended; i < merger->parts.count; i++)
        FOR_EACH (relation, merger->parts.items[i]->relations)
            (*relation)->is_top = false;
}

static int compare_relations(const void *a, const void *b) {
    return strcmp((*(Relation *const *)a)->name->text, (*(Relation *const *)b)->name->text);
}

// A relation of an extending transformation replaces an inherited one of the same name.
static void collect_relations(Merger *merger) {
    Program *program = merger->program;
    FOR_EACH (part, merger->parts) {
        FOR_EACH (relation, (*part)->relations) {
            const Relation *earlier = table_get(&merger->definitions, (*relation)->name);
            if (!earlier) {
                table_put(&merger->definitions, (*relation)->name, *relation);
                ARRAY_PUSH(program->arena, program->relations, *relation);
            } else if (earlier->transformation == *part) {
                report_error(program->context, (*relation)->span, "two relations are called '%s'",
                             earlier->name->text);
                report_note(program->context, earlier->span, "the other is here");
            }
        }
    }
    if (program->relations.count > 0)
        qsort((void *)program->relations.items, program->relations.count, sizeof(Relation *),
              compare_relations);
    for (size_t i = 0; i < program->relations.count; i++)
        program->relations.items[i]->number = i;
}

static void resolve_key(Program *program, Key *key) {
    Scope scope = scope_root(&program->environment);
    // Where two metamodels share a class name, a key is about the side that is made.
    FOR_EACH (model, program->main->models)
        if (program_enforces(program, (int)(model - program->main->models.items)))
            scope.preferred = model->packages;
    const Type *type = ocl_resolve_type(&scope, key->class_name);
    if (type->kind != TYPE_CLASS) {
        if (type->kind != TYPE_ERROR)
            report_error(program->context, key->class_name->span, "only a class can have a key");
        return;
    }
    key->class = type->classifier;
    key->number = program->keys.count;
    bool is_whole = true;
    FOR_EACH (name, key->names) {
        FeatureEnd part = resolve_property(program, &scope, key->class, name);
        ARRAY_PUSH(program->arena, key->parts, part);
        is_whole &= part.feature != NULL;
    }
    if (is_whole)
        ARRAY_PUSH(program->arena, program->keys, key);
}

static bool same_signature(const Function *a, const Function *b) {
    if (a->name != b->name || a->parameters.count != b->parameters.count)
        return false;
    for (size_t i = 0; i < a->parameters.count; i++)
        if (a->parameters.items[i]->type != b->parameters.items[i]->type)
            return false;
    return true;
}

// A query of an extending transformation replaces an inherited one; `first` is this one's first.
static void declare_query(Program *program, const Query *query, size_t first) {
    Environment *environment = &program->environment;
    Function *function = query->function;
    function_declare(environment, function, query->result);
    for (size_t i = 0; i + 1 < environment->functions.count; i++) {
        if (!same_signature(environment->functions.items[i], function))
            continue;
        if (i >= first) {
            report_error(program->context, function->span, "query '%s' is defined twice",
                         function->name->text);
            report_note(program->context, environment->functions.items[i]->span,
                        "the other is here");
        }
        environment->functions.count--;
        return;
    }
    if (query->is_attribute)
        black_box_set_attribute(program, function);
    else if (!function->body)
        black_box_attach(program, function);
}

static void resolve_queries(Merger *merger) {
    Program *program = merger->program;
    FOR_EACH (part, merger->parts) {
        size_t first = program->environment.functions.count;
        FOR_EACH (query, (*part)->queries)
            declare_query(program, query, first);
    }
}

// To expressions, a relation is a function. It takes any argument: one of a more general class than
// the domain's is a filter, not a mistake.
static void declare_function(Program *program, Relation *relation) {
    Function function = {.name = relation->name,
                         .span = relation->span,
                         .result = type_basic(TYPE_BOOLEAN),
                         .native = relation_call_native,
                         .data = relation};
    FOR_EACH (root, relation->roots) {
        Variable *parameter = arena_copy(program->arena, root->variable, sizeof(Variable));
        parameter->type = type_basic(TYPE_ANY);
        ARRAY_PUSH(program->arena, function.parameters, parameter);
    }
    for (int role = 0; role < CALL_ROLE_COUNT; role++)
        relation->functions[role] = function;
    ARRAY_PUSH(program->arena, program->environment.functions, &relation->functions[CALL_TESTED]);
}

static bool same_domains(const Relation *a, const Relation *b) {
    if (a->roots.count != b->roots.count)
        return false;
    for (size_t i = 0; i < a->roots.count; i++)
        if (a->roots.items[i].domain->model != b->roots.items[i].domain->model)
            return false;
    return true;
}

static void resolve_override(Merger *merger, Relation *relation) {
    Program *program = merger->program;
    Token name = relation->overridden_name;
    if (name.kind == TOKEN_END || name.text == relation->name)
        return; // an inherited relation of the same name is replaced anyway
    Relation *base = table_get(&merger->definitions, name.text);
    if (!base) {
        Suggestion suggestion = {.wanted = name.text->text};
        FOR_EACH (other, program->relations)
            suggestion_offer(&suggestion, (*other)->name->text);
        report_error(program->context, name.span, "there is no relation '%s'", name.text->text);
        report_suggestion(program->context, &suggestion);
        return;
    }
    const Relation *above = base;
    while (above && above != relation)
        above = above->overridden;
    if (above) {
        report_error(program->context, name.span, "relation '%s' overrides itself through '%s'",
                     relation->name->text, base->name->text);
    } else if (!same_domains(relation, base)) {
        report_error(program->context, name.span,
                     "relation '%s' must have the same domains as '%s', in the same order",
                     relation->name->text, base->name->text);
    } else {
        relation->overridden = base;
        ARRAY_PUSH(program->arena, base->overriders, relation);
    }
}

static void check_query_bodies(Program *program) {
    FOR_EACH (function, program->environment.functions) {
        if (!(*function)->body)
            continue;
        expression_drop_qualifiers(program, (*function)->body);
        function_check_body(&program->environment, *function);
    }
}

static void resolve_members(Merger *merger) {
    Program *program = merger->program;
    collect_relations(merger);
    resolve_queries(merger);
    FOR_EACH (relation, program->relations) {
        size_t errors = program->context->error_count;
        resolve_variables(program, *relation);
        (*relation)->has_errors = program->context->error_count > errors;
        declare_function(program, *relation);
    }
    FOR_EACH (part, merger->parts)
        FOR_EACH (key, (*part)->keys)
            resolve_key(program, *key);
    check_query_bodies(program);
    FOR_EACH (relation, program->relations) {
        size_t errors = program->context->error_count;
        resolve_override(merger, *relation);
        resolve_patterns(program, *relation);
        resolve_conditions(program, *relation);
        (*relation)->has_errors |= program->context->error_count > errors;
    }
    FOR_EACH (relation, program->relations)
        for (const Relation *base = *relation; base; base = base->overridden)
            (*relation)->is_top |= base->is_top;
    program->is_resolved = true;
}

bool program_resolve(Program *program) {
    ReportMark mark = report_mark(program->context);
    program->environment.counts_from_zero = program->is_medini;
    FOR_EACH (model, program->main->models)
        resolve_typed_model(program, model);
    if (program->context->error_count > mark.error_count)
        return false;
    Merger merger = {.program = program,
                     .states = {.arena = program->arena},
                     .definitions = {.arena = program->arena}};
    merge(&merger, program->main, (Span){0});
    merge_libraries(&merger);
    if (program->context->error_count == mark.error_count)
        resolve_members(&merger);
    report_sort(program->context, mark.count);
    return program->context->error_count == mark.error_count;
}
