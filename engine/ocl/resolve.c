// The finding of packages, types and enumeration literals by name.
#include <stdlib.h>

#include "model/ecore.h"
#include "ocl/checker.h"
#include "ocl/parse.h"
#include "ocl/state.h"

// The lists of packages here are on the heap, and hold subpackages too.
static void add_tree(PackageList *list, const Package *package) {
    FOR_EACH (known, *list)
        if (*known == package)
            return;
    ARRAY_PUSH(NULL, *list, package);
    FOR_EACH (child, package->subpackages)
        add_tree(list, *child);
}

static void add_trees(PackageList *list, PackageList roots) {
    FOR_EACH (root, roots)
        add_tree(list, *root);
}

static PackageList preferred_packages(const Scope *scope) {
    while (scope->parent && scope->preferred.count == 0)
        scope = scope->parent;
    PackageList list = {0};
    add_trees(&list, scope->preferred);
    return list;
}

static PackageList visible_packages(const Scope *scope) {
    PackageList list = preferred_packages(scope);
    add_trees(&list, scope->environment->packages);
    FOR_EACH (alias, scope->environment->aliases)
        add_trees(&list, alias->packages);
    return list;
}

static void add_named(Context *context, PackageList *list, PackageList among, const Symbol *name) {
    const Symbol *bare = name_without_underscore(context, name);
    FOR_EACH (package, among)
        if ((*package)->name == name || (bare && (*package)->name == bare))
            add_tree(list, *package);
    if (list->count == 0)
        FOR_EACH (package, among)
            if ((*package)->prefix == name)
                add_tree(list, *package);
}

// The packages that the first `count` names lead to.
static PackageList packages_at(const Scope *scope, const QualifiedName *name, size_t count) {
    PackageList list = visible_packages(scope);
    for (size_t i = 0; i < count; i++) {
        const Symbol *step = name->names.items[i];
        PackageList next = {0};
        FOR_EACH (alias, scope->environment->aliases)
            if (i == 0 && alias->name == step)
                add_trees(&next, alias->packages);
        add_named(context_of(scope), &next, list, step);
        if (i == 0 && next.count == 0)
            add_named(context_of(scope), &next, *all_packages(workspace_of(scope)), step);
        free(list.items);
        list = next;
    }
    return list;
}

static const Classifier *classifier_in(Context *context, const Package *package,
                                       const Symbol *name) {
    const Classifier *found = package_classifier_typed(context, package, name);
    const Symbol *bare = found ? NULL : name_without_underscore(context, name);
    return bare ? package_classifier(package, bare) : found;
}

// The first classifier of that name, and a rival to it if there is one.
typedef struct {
    const Classifier *first;
    const Classifier *rival;
} Choice;

static Choice choose(Scope *scope, PackageList packages, const Symbol *name, const Type *likely) {
    Workspace *workspace = workspace_of(scope);
    Choice choice = {0};
    FOR_EACH (package, packages) {
        const Classifier *found = classifier_in(context_of(scope), *package, name);
        const Type *type = type_of_classifier(workspace, found);
        if (!found || (likely && !type_overlaps(workspace, type, likely)))
            continue;
        if (!choice.first)
            choice.first = found;
        else if (!choice.rival && type != type_of_classifier(workspace, choice.first))
            choice.rival = found;
    }
    return choice;
}

static const Type *find_basic_type(const Symbol *name) {
    static const char *const names[] = {"OclAny",  "OclVoid", "OclInvalid", "Boolean",
                                        "Integer", "Real",    "String"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (symbol_is(name, names[i]))
            return type_basic((TypeKind)(TYPE_ANY + i));
    return symbol_is(name, "UnlimitedNatural") ? type_unlimited() : NULL;
}

const Type *type_in_ecore(Workspace *workspace, const char *name) {
    return type_of_classifier(workspace, ecore_classifier(workspace, name));
}

static const Classifier *find_unqualified(Scope *scope, const QualifiedName *name,
                                          const Type *likely) {
    const Symbol *wanted = name->names.items[0];
    PackageList preferred = preferred_packages(scope);
    PackageList visible = visible_packages(scope);
    Choice choice = choose(scope, preferred, wanted, likely);
    if (!choice.first)
        choice = choose(scope, visible, wanted, likely);
    free(preferred.items);
    free(visible.items);
    if (!choice.first)
        return likely ? find_unqualified(scope, name, NULL)
                      : ecore_classifier(workspace_of(scope), wanted->text);
    if (choice.rival) {
        const char *taken = choice.first->package->name->text;
        report_warning(context_of(scope), name->span,
                       "both '%s' and '%s' have a '%s'; the first is taken", taken,
                       choice.rival->package->name->text, wanted->text);
        report_hint(context_of(scope), "write %s::%s or %s::%s", taken, wanted->text,
                    choice.rival->package->name->text, wanted->text);
    }
    return choice.first;
}

const Type *find_type(Scope *scope, const QualifiedName *name, const Type *likely) {
    const Symbol *wanted = last_name(name);
    const Type *basic = symbol_is(wanted, "OclElement")
                            ? type_in_ecore(workspace_of(scope), "EObject")
                            : find_basic_type(wanted);
    const Classifier *found = NULL;
    if (name->names.count > 1) {
        PackageList packages = packages_at(scope, name, name->names.count - 1);
        found = choose(scope, packages, wanted, NULL).first;
        if (packages.count == 0 && !symbol_is(name->names.items[0], "ocl"))
            basic = NULL;
        free(packages.items);
    } else if (!basic) {
        found = find_unqualified(scope, name, likely);
    }
    return found ? type_of_classifier(workspace_of(scope), found) : basic;
}

static const EnumLiteral *literal_in(Context *context, const Classifier *enumeration,
                                     const Symbol *name) {
    const EnumLiteral *found = enumeration ? enum_literal_typed(context, enumeration, name) : NULL;
    const Symbol *bare = enumeration && !found ? name_without_underscore(context, name) : NULL;
    return bare ? enum_literal(enumeration, bare) : found;
}

const EnumLiteral *find_literal(Scope *scope, const QualifiedName *name, const Type *likely) {
    Context *context = context_of(scope);
    size_t count = name->names.count;
    const Type *expected = likely ? type_innermost(likely) : error_type();
    if (count == 1)
        return literal_in(context, expected->classifier, last_name(name));
    const EnumLiteral *found = NULL;
    PackageList packages = packages_at(scope, name, count - 2);
    FOR_EACH (package, packages) {
        const Classifier *owner = classifier_in(context, *package, name->names.items[count - 2]);
        const EnumLiteral *literal = literal_in(context, owner, last_name(name));
        if (literal && (!found || owner == expected->classifier))
            found = literal;
    }
    free(packages.items);
    return found;
}

const EnumLiteral *find_loose_literal(Scope *scope, const Symbol *name) {
    const EnumLiteral *found = NULL;
    PackageList packages = visible_packages(scope);
    FOR_EACH (package, packages)
        FOR_EACH (classifier, (*package)->classifiers)
            if (!found)
                found = literal_in(context_of(scope), *classifier, name);
    free(packages.items);
    return found;
}

static void offer_classifiers(PackageList packages, Suggestion *suggestion) {
    FOR_EACH (package, packages)
        FOR_EACH (classifier, (*package)->classifiers)
            suggestion_offer(suggestion, (*classifier)->name->text);
}

void offer_type_names(Scope *scope, Suggestion *suggestion) {
    PackageList packages = visible_packages(scope);
    offer_classifiers(packages, suggestion);
    free(packages.items);
    for (TypeKind kind = TYPE_ANY; kind <= TYPE_STRING; kind++)
        suggestion_offer(suggestion, name_of_type(scope, type_basic(kind)));
}

static bool report_unknown_literal(Scope *scope, const QualifiedName *name) {
    QualifiedName owner = *name;
    owner.names.count--;
    const Type *type = find_type(scope, &owner, NULL);
    if (!type)
        return false;
    Suggestion suggestion = {.wanted = last_name(name)->text};
    if (type->kind == TYPE_ENUMERATION) {
        FOR_EACH (literal, type->classifier->literals)
            suggestion_offer(&suggestion, (*literal)->name->text);
        report_error(context_of(scope), name->span, "enumeration '%s' has no literal '%s'",
                     name_of_type(scope, type), suggestion.wanted);
    } else {
        report_error(context_of(scope), name->span, "'%s' is neither a package nor an enumeration",
                     name_of_type(scope, type));
    }
    report_suggestion(context_of(scope), &suggestion);
    return true;
}

// The name at `index` is not in `packages`.
static void report_unknown_step(Scope *scope, const QualifiedName *name, size_t index,
                                PackageList packages, bool may_be_literal) {
    const char *what = "type";
    Suggestion suggestion = {.wanted = name->names.items[index]->text};
    if (index + 1 < name->names.count) {
        FOR_EACH (package, packages)
            suggestion_offer(&suggestion, (*package)->name->text);
        FOR_EACH (alias, scope->environment->aliases)
            if (alias->name)
                suggestion_offer(&suggestion, alias->name->text);
        what =
            may_be_literal && index + 2 == name->names.count ? "package or enumeration" : "package";
    }
    offer_classifiers(packages, &suggestion);
    if (name->names.count == 1)
        offer_type_names(scope, &suggestion);
    if (index == 0)
        report_error(context_of(scope), name->span, "unknown %s '%s'", what, suggestion.wanted);
    else
        report_error(context_of(scope), name->span, "package '%s' has no %s '%s'",
                     name->names.items[index - 1]->text, what, suggestion.wanted);
    report_suggestion(context_of(scope), &suggestion);
}

void report_unknown_qualified(Scope *scope, const QualifiedName *name, bool may_be_literal) {
    if (name->names.count > 1 && report_unknown_literal(scope, name))
        return;
    size_t known = name->names.count - 1;
    PackageList packages = packages_at(scope, name, known);
    while (known > 0 && packages.count == 0) {
        free(packages.items);
        packages = packages_at(scope, name, --known);
    }
    report_unknown_step(scope, name, known, packages, may_be_literal);
    free(packages.items);
}

const Type *check_tuple_parts(Scope *scope, VariableList variables) {
    TuplePart *parts = ARENA_ARRAY(scope->environment->arena, TuplePart, variables.count);
    for (size_t i = 0; i < variables.count; i++) {
        const Variable *part = variables.items[i];
        parts[i].name = part->name;
        parts[i].type = part->type ? part->type : ocl_resolve_type(scope, part->declared);
        for (size_t j = 0; j < i; j++) {
            if (parts[j].name != part->name)
                continue;
            report_error(context_of(scope), part->span, "the tuple has two parts called '%s'",
                         part->name->text);
            parts[i].type = error_type();
        }
    }
    return type_tuple(workspace_of(scope), parts, variables.count);
}

static const Type *resolve_type(Scope *scope, const TypeSyntax *syntax) {
    if (syntax->parts.count > 0)
        return check_tuple_parts(scope, syntax->parts);
    const Symbol *name = last_name(&syntax->name);
    const Type *found = syntax->element ? NULL : find_type(scope, &syntax->name, NULL);
    CollectionKind kind = COLLECTION_BAG;
    if (found)
        return found;
    if (!collection_kind_named(name, &kind)) {
        report_unknown_qualified(scope, &syntax->name, false);
        return error_type();
    }
    const Type *element =
        syntax->element ? ocl_resolve_type(scope, syntax->element) : type_basic(TYPE_ANY);
    return symbol_is(name, "Collection") ? type_any_collection(workspace_of(scope), element)
                                         : type_collection(workspace_of(scope), kind, element);
}

const Type *ocl_resolve_type(Scope *scope, const TypeSyntax *syntax) {
    return check_has_room(scope, syntax->span)
               ? check_type_size(scope, resolve_type(scope, syntax), syntax->span)
               : error_type();
}
