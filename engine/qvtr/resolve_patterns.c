// Declares a relation's variables, and flattens its templates into constraints.
#include <strings.h>

#include "qvtr/resolve.h"

typedef struct {
    Program *program;
    Relation *relation;
    Scope *scope;
    const Domain *domain;
    const Variable *optional;
} Flattener;

// An extended transformation may name its models differently; then they go by position.
static int find_domain_model(Program *program, const Relation *relation, Token name) {
    int found = program_find_model(program, name.text->text);
    Suggestion suggestion = {.wanted = name.text->text};
    FOR_EACH (model, relation->transformation->models) {
        size_t position = (size_t)(model - relation->transformation->models.items);
        if (found < 0 && model->name == name.text && position < program->main->models.count)
            found = (int)position;
        suggestion_offer(&suggestion, model->name->text);
    }
    if (found < 0) {
        report_error(program->context, name.span, "transformation '%s' has no model '%s'",
                     program->main->name->text, name.text->text);
        report_hint(program->context, "use a name from its header, such as '%s'",
                    program->main->models.items[0].name->text);
        report_suggestion(program->context, &suggestion);
    }
    return found;
}

static Scope domain_scope(const Program *program, Relation *relation, const Domain *domain) {
    Scope scope = scope_inner(&relation->scope);
    if (domain->model >= 0)
        scope.preferred = program->main->models.items[domain->model].packages;
    return scope;
}

Variable *relation_declare(Program *program, Relation *relation, const Symbol *name,
                           const Type *type, Span span) {
    Variable *variable = ARENA_NEW(program->arena, Variable);
    // A blank keeps the name of an anonymous variable out of the author's reach.
    variable->name =
        name ? name
             : symbol_of(program->context, arena_format(program->arena, "(%s %zu)",
                                                        type_name(program->workspace, type),
                                                        relation->scope.variables.count));
    variable->type = type;
    variable->span = span;
    scope_declare(&relation->scope, variable);
    return variable;
}

static void declare_template(Program *program, Relation *relation, Scope *scope,
                             Template *template) {
    const Type *type = ocl_resolve_type(scope, template->type);
    Variable *variable = template->name ? scope_find(&relation->scope, template->name) : NULL;
    if (!variable) {
        variable = relation_declare(program, relation, template->name, type, template->head);
    } else if (type_conforms(type, variable->type)) {
        variable->type = type;
    } else if (!type_overlaps(program->workspace, type, variable->type)) {
        report_error(program->context, template->head, "'%s' cannot be both %s and %s",
                     variable->name->text, type_name(program->workspace, variable->type),
                     type_name(program->workspace, type));
        report_note(program->context, variable->span, "it is first declared here");
    }
    template->variable = variable;
    FOR_EACH (item, template->items)
        if (item->template)
            declare_template(program, relation, scope, item->template);
}

// medini declares a variable by its first use as a property's value.
static void declare_implied(Program *program, Relation *relation, const Template *template) {
    FOR_EACH (item, template->items) {
        const Expression *value = item->value;
        if (item->template)
            declare_implied(program, relation, item->template);
        if (!value || value->kind != EXPRESSION_NAME || value->source ||
            value->name.names.count != 1 || value->is_hashed)
            continue;
        const Symbol *name = value->name.names.items[0];
        if (!scope_find(&relation->scope, name) && !is_medini_word(name))
            relation_declare(program, relation, name, type_basic(TYPE_ANY), value->span);
    }
}

static void declare_written(Program *program, Relation *relation, Variable *variable) {
    if (scope_find(&relation->scope, variable->name))
        report_error(program->context, variable->span, "'%s' is declared twice",
                     variable->name->text);
    if (!variable->declared)
        variable->type = type_basic(TYPE_ANY);
    scope_declare(&relation->scope, variable);
}

void resolve_variables(Program *program, Relation *relation) {
    relation->scope = scope_root(&program->environment);
    FOR_EACH (declaration, relation->declarations)
        declare_written(program, relation, declaration->variable);
    FOR_EACH (entry, relation->domains) {
        Domain *domain = *entry;
        bool is_primitive = domain->kind == DOMAIN_PRIMITIVE;
        domain->model =
            is_primitive ? -1 : find_domain_model(program, relation, domain->model_name);
        Scope scope = domain_scope(program, relation, domain);
        FOR_EACH (root, domain->roots) {
            declare_template(program, relation, &scope, *root);
            ARRAY_PUSH(program->arena, relation->roots, (Root){(*root)->variable, domain});
        }
    }
    FOR_EACH (domain, relation->domains)
        FOR_EACH (root, (*domain)->roots)
            if (program->is_medini)
                declare_implied(program, relation, *root);
    if (relation->roots.count > MOST_ROOTS)
        report_error(program->context, relation->span, "a relation may have at most %d domains",
                     MOST_ROOTS);
    if (relation->domains.count == 0)
        report_error(program->context, relation->span, "relation '%s' has no domain",
                     relation->name->text);
}

// QVTd names a reference that has no opposite after the class that it comes from.
static const Feature *find_unnamed_opposite(PackageList packages, const Classifier *class,
                                            const Symbol *name) {
    const Feature *found = NULL;
    FOR_EACH (package, packages) {
        FOR_EACH (owner, (*package)->classifiers) {
            if (strcasecmp((*owner)->name->text, name->text) != 0)
                continue;
            FOR_EACH (feature, (*owner)->own_features)
                if ((*feature)->is_reference && !(*feature)->opposite &&
                    class_conforms(class, (*feature)->type.classifier) &&
                    (!found || (*feature)->is_containment))
                    found = *feature;
        }
        found = found ? found : find_unnamed_opposite((*package)->subpackages, class, name);
    }
    return found;
}

static const Feature *find_feature(Program *program, const Classifier *class, const Symbol *name) {
    const Feature *feature = class_feature_typed(program->context, class, name);
    if (!feature && name->text[0] == '_') // medini's way to escape a keyword
        feature = class_feature(class, symbol_of(program->context, name->text + 1));
    return feature;
}

static const Classifier *resolve_owner(Program *program, Scope *scope, const QualifiedName *name) {
    if (name->names.count < 2) {
        report_error(program->context, name->span,
                     "opposite needs a class and its property, as in opposite(Menu::pages)");
        return NULL;
    }
    TypeSyntax owner = {.name = *name, .span = name->span};
    owner.name.names.count--;
    const Type *type = ocl_resolve_type(scope, &owner);
    if (type->kind != TYPE_CLASS && type->kind != TYPE_ERROR)
        report_error(program->context, name->span, "'%s' is not a class",
                     type_name(program->workspace, type));
    return type->kind == TYPE_CLASS ? type->classifier : NULL;
}

static bool can_refer_to(Program *program, const Feature *feature, const Classifier *class) {
    return feature->is_reference &&
           type_overlaps(program->workspace, type_of_classifier(program->workspace, class),
                         type_of_classifier(program->workspace, feature->type.classifier));
}

FeatureEnd resolve_property(Program *program, Scope *scope, const Classifier *class,
                            const PropertyName *property) {
    const QualifiedName *name = &property->name;
    const Symbol *last = name->names.items[name->names.count - 1];
    const Classifier *owner = property->is_opposite ? resolve_owner(program, scope, name) : class;
    if (!owner)
        return (FeatureEnd){0};
    FeatureEnd found = {find_feature(program, owner, last), property->is_opposite};
    if (!found.feature && !property->is_opposite)
        found =
            (FeatureEnd){find_unnamed_opposite(program->environment.packages, class, last), true};
    if (!found.feature) {
        report_unknown_feature(program->context, name->span, owner, last->text);
    } else if (found.is_reverse && !can_refer_to(program, found.feature, class)) {
        report_error(program->context, name->span, "'%s' cannot refer to a %s", last->text,
                     class->name->text);
        found.feature = NULL;
    } else if (found.is_reverse && found.feature->opposite &&
               class_conforms(class, found.feature->opposite->owner)) {
        found = (FeatureEnd){found.feature->opposite, false};
    }
    return found;
}

static Constraint *add(const Flattener *flattener, Constraint constraint) {
    constraint.clause = CLAUSE_PATTERN;
    constraint.domain = flattener->domain;
    if (!constraint.optional)
        constraint.optional = flattener->optional;
    Program *program = flattener->program;
    Relation *relation = flattener->relation;
    ARRAY_PUSH(program->arena, constraint.needs, (Variable *)constraint.subject);
    expression_collect_needs(program->arena, relation, constraint.value, &constraint.needs);
    FOR_EACH (member, constraint.members)
        expression_collect_needs(program->arena, relation, *member, &constraint.needs);
    return constraint_add(program, &relation->constraints, constraint);
}

// medini lets a string stand for an enumeration's literal, and OCL a bare name.
static void check_value(const Flattener *flattener, Expression *value, const Type *expected) {
    Program *program = flattener->program;
    expression_drop_qualifiers(program, value);
    bool is_name = value->kind == EXPRESSION_NAME && !value->source;
    Variable *variable = is_name ? scope_find(flattener->scope, value->name.names.items[0]) : NULL;
    if (variable && variable->type->kind == TYPE_ANY && !variable->declared)
        variable->type = expected;
    if (expected->kind == TYPE_ENUMERATION && value->kind == EXPRESSION_LITERAL &&
        value->value.kind == VALUE_STRING &&
        enum_literal(expected->classifier, value->value.string)) {
        value->value = value_literal(enum_literal(expected->classifier, value->value.string));
        value->type = expected;
    } else {
        ocl_check_like(flattener->scope, value, expected);
    }
    resolve_calls_in_value(program, flattener->relation, value);
}

static void flatten_template(Flattener flattener, const Template *template,
                             const Constraint *holder);

// The checked expression for an item's value; NULL for a wildcard.
static Expression *item_value(const Flattener *flattener, const TemplateItem *item,
                              const Type *expected) {
    if (item->template)
        return expression_of_variable(flattener->program, item->template->variable,
                                      item->template->head);
    if (item->value)
        check_value(flattener, item->value, expected);
    return item->value;
}

static void require_fit(const Flattener *flattener, const Expression *value, const Type *expected,
                        const char *what) {
    Workspace *workspace = flattener->program->workspace;
    const Type *type = value->type->kind == TYPE_COLLECTION && expected->kind == TYPE_COLLECTION
                           ? value->type->element
                           : value->type;
    const Type *wanted = expected->kind == TYPE_COLLECTION ? expected->element : expected;
    if (type->kind != TYPE_VOID && !type_conforms(type, wanted) &&
        !type_overlaps(workspace, type, wanted))
        report_error(&workspace->context, value->span, "'%s' holds %s, but this is %s", what,
                     type_name(workspace, wanted), type_name(workspace, value->type));
}

// The holder becomes the subject, so that there is one kind of constraint for both directions.
static void flatten_opposite(const Flattener *flattener, const Template *template,
                             const TemplateItem *item, const Feature *feature) {
    Program *program = flattener->program;
    const Type *type = type_of_classifier(program->workspace, feature->owner);
    Expression *value = item_value(flattener, item, type);
    require_fit(flattener, value, type, feature->name->text);
    const Variable *holder = expression_variable(value);
    bool is_optional = item->template && item->template->type->is_optional;
    if (!holder) {
        holder = relation_declare(program, flattener->relation, NULL, type, value->span);
        is_optional = true;
    }
    add(flattener,
        (Constraint){.kind = CONSTRAINT_PROPERTY,
                     .span = item->span,
                     .subject = holder,
                     .optional = is_optional ? holder : NULL,
                     .feature = feature,
                     .value = expression_of_variable(program, template->variable, template->head),
                     .is_membership = feature->type.is_many,
                     .is_opposite = true});
    if (holder != expression_variable(value))
        add(flattener, (Constraint){.kind = CONSTRAINT_EQUATION,
                                    .span = item->span,
                                    .subject = holder,
                                    .value = value});
    if (item->template)
        flatten_template(*flattener, item->template, NULL);
}

static bool declares(const Template *template, const Variable *variable) {
    FOR_EACH (item, template->items)
        if (item->template && declares(item->template, variable))
            return true;
    return template->variable == variable;
}

static bool is_of_another_model(const Flattener *flattener, const Variable *variable) {
    FOR_EACH (domain, flattener->relation->domains)
        FOR_EACH (root, (*domain)->roots)
            if ((*domain)->model != flattener->domain->model && declares(*root, variable))
                return true;
    return false;
}

// `name = other.name` also tells the name of `other`, for the direction in which that is sought.
static void add_mirror(const Flattener *flattener, Constraint *property) {
    Program *program = flattener->program;
    const Expression *read = property->value;
    if (read->kind != EXPRESSION_PROPERTY || read->is_derived || read->is_safe ||
        property->optional || read->feature->type.is_many || property->feature->type.is_many ||
        property->feature->is_derived || !expression_variable(read->source) ||
        !is_of_another_model(flattener, read->source->variable))
        return;
    Constraint mirror = *property;
    mirror.subject = read->source->variable;
    mirror.feature = read->feature;
    mirror.value = arena_copy(program->arena, read, sizeof(Expression));
    mirror.value->source = expression_of_variable(program, property->subject, property->span);
    mirror.value->feature = property->feature;
    mirror.value->type = type_of_typing(program->workspace, &property->feature->type);
    mirror.value->span = property->span;
    constraint_add(program, &property->readings, mirror);
}

static void flatten_property(const Flattener *flattener, const Template *template,
                             const Classifier *class, const TemplateItem *item) {
    Program *program = flattener->program;
    FeatureEnd end = resolve_property(program, flattener->scope, class, &item->property);
    const Feature *feature = end.feature;
    if (feature && end.is_reverse) {
        flatten_opposite(flattener, template, item, feature);
        return;
    }
    const Type *type =
        feature ? type_of_typing(program->workspace, &feature->type) : type_basic(TYPE_ERROR);
    Expression *value = item_value(flattener, item, type_innermost(type));
    Constraint *constraint = NULL;
    if (feature) {
        require_fit(flattener, value, type, feature->name->text);
        if (type->kind == TYPE_INTEGER && value->type->kind == TYPE_REAL &&
            flattener->domain->kind == DOMAIN_ENFORCE) {
            report_warning(program->context, value->span,
                           "'%s' holds Integer, but this is Real, and fails unless it is whole",
                           feature->name->text);
            report_hint(program->context, "use div(), round() or floor()");
        }
        bool is_whole = value->type->kind == TYPE_COLLECTION || value->type->kind == TYPE_VOID;
        constraint =
            add(flattener, (Constraint){.kind = CONSTRAINT_PROPERTY,
                                        .span = item->span,
                                        .subject = template->variable,
                                        .feature = feature,
                                        .value = value,
                                        .is_membership = feature->type.is_many && !is_whole});
        add_mirror(flattener, constraint);
    }
    if (item->template)
        flatten_template(*flattener, item->template, constraint);
}

// Each member is also a plain membership of the holder's feature, which can use an index and which
// enforcing can make true.
static void flatten_members(const Flattener *flattener, const Template *template, const Type *type,
                            const Constraint *holder) {
    Program *program = flattener->program;
    Constraint whole = {.kind = CONSTRAINT_MEMBERS,
                        .span = template->head,
                        .subject = template->variable,
                        .feature = holder ? holder->feature : NULL,
                        .value = template->rest,
                        .has_rest = template->has_rest,
                        .is_ordered = collection_kind_is_ordered(type->collection)};
    FOR_EACH (item, template->items) {
        Expression *member = item_value(flattener, item, type->element);
        ARRAY_PUSH(program->arena, whole.members, member);
        if (member)
            require_fit(flattener, member, type->element, template->variable->name->text);
        if (member && holder)
            add(flattener, (Constraint){.kind = CONSTRAINT_PROPERTY,
                                        .span = item->span,
                                        .subject = holder->subject,
                                        .feature = holder->feature,
                                        .value = member,
                                        .is_membership = true,
                                        .is_ordered = whole.is_ordered});
        if (item->template)
            flatten_template(*flattener, item->template, NULL);
    }
    if (template->rest)
        check_value(flattener, template->rest, type);
    add(flattener, whole);
}

static void flatten_template(Flattener flattener, const Template *template,
                             const Constraint *holder) {
    Program *program = flattener.program;
    ReportMark mark = report_mark(program->context);
    const Type *type = ocl_resolve_type(flattener.scope, template->type);
    report_rewind(program->context, mark); // declaring the variable has reported it
    if (template->type->is_optional)
        flattener.optional = template->variable;
    if (type->kind != TYPE_COLLECTION && flattener.domain->kind != DOMAIN_PRIMITIVE)
        add(&flattener, (Constraint){.kind = CONSTRAINT_TYPE,
                                     .span = template->head,
                                     .subject = template->variable,
                                     .type = type});
    if (type->kind == TYPE_COLLECTION && (template->items.count > 0 || template->has_rest))
        flatten_members(&flattener, template, type, holder);
    else if (type->kind == TYPE_CLASS)
        FOR_EACH (item, template->items)
            flatten_property(&flattener, template, type->classifier, item);
    else if (type->kind != TYPE_ERROR && template->items.count > 0)
        report_error(program->context, template->items.items[0].span, "%s has no properties",
                     type_name(program->workspace, type));
    if (template->guard)
        resolve_condition(program, flattener.relation, flattener.scope, template->guard,
                          (Constraint){.clause = CLAUSE_GUARD,
                                       .domain = flattener.domain,
                                       .optional = flattener.optional});
}

static void resolve_default(const Flattener *flattener, Initializer *entry) {
    Expression name = {.kind = EXPRESSION_NAME, .span = entry->variable->span};
    name.name.span = name.span;
    ARRAY_PUSH(flattener->program->arena, name.name.names, entry->variable->name);
    check_value(flattener, entry->value, ocl_check(flattener->scope, &name));
    require_fit(flattener, entry->value, name.type, entry->variable->name->text);
    if (expression_variable(&name))
        entry->variable = (Variable *)name.variable;
}

void resolve_patterns(Program *program, Relation *relation) {
    FOR_EACH (declaration, relation->declarations) {
        if (!declaration->value)
            continue;
        Variable *variable = declaration->variable;
        expression_drop_qualifiers(program, declaration->value);
        if (variable->declared)
            ocl_check_as(&relation->scope, declaration->value, variable->type, "the initial value");
        else
            variable->type = ocl_check(&relation->scope, declaration->value);
    }
    FOR_EACH (domain, relation->domains) {
        Scope scope = domain_scope(program, relation, *domain);
        Flattener flattener = {program, relation, &scope, *domain, NULL};
        FOR_EACH (root, (*domain)->roots)
            flatten_template(flattener, *root, NULL);
        FOR_EACH (entry, (*domain)->defaults)
            resolve_default(&flattener, entry);
    }
}
