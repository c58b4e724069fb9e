// The meaning of names: variables, features, opposites, tuple parts, types and literals.
#include <ctype.h>
#include <math.h>

#include "ocl/annotation.h"
#include "ocl/checker.h"
#include "ocl/library.h"
#include "ocl/state.h"

static const Feature *find_feature(Context *context, const Classifier *class, const Symbol *name) {
    const Feature *feature = class_feature(class, name);
    if (feature)
        return feature;
    const Symbol *bare = name_without_underscore(context, name);
    const Symbol *composed = symbol_composed(context, name);
    FOR_EACH (other, class->features)
        if ((*other)->name == bare || symbol_composed(context, (*other)->name) == composed)
            return *other;
    return NULL;
}

static const TuplePart *find_part(const Type *type, const Symbol *name) {
    FOR_EACH (part, type->parts)
        if (part->name == name)
            return part;
    return NULL;
}

bool type_has_member(Scope *scope, const Type *type, const Symbol *name) {
    return type->kind == TYPE_CLASS
               ? find_feature(context_of(scope), type->classifier, name) != NULL
               : find_part(type, name) != NULL;
}

// A detail of the annotation with which EMF keeps an opposite that has a name but no feature.
static const Symbol *role_detail(const Feature *feature, const char *key) {
    static const char emof[] = "http://schema.omg.org/spec/MOF/2.0/emof.xml";
    FOR_EACH (annotation, feature->annotations) {
        if (!annotation->source || strncmp(annotation->source->text, emof, strlen(emof)) != 0)
            continue;
        if (symbol_is(annotation->key, key))
            return annotation->value;
    }
    return NULL;
}

static const Symbol *role_name(const Feature *feature) {
    const Symbol *name = role_detail(feature, "Property.oppositeRoleName");
    return name ? name : role_detail(feature, "body");
}

// How well `name` names the far end of `feature`; 0 is not at all.
static int opposite_rank(const Feature *feature, const Symbol *name) {
    const char *owner = feature->owner->name->text;
    if (role_name(feature) == name)
        return 3;
    if (feature->is_derived || strcmp(owner + !!*owner, name->text + !!name->length) != 0 ||
        (name->text[0] != *owner && name->text[0] != tolower((unsigned char)*owner)))
        return 0;
    return feature->opposite ? 1 : 2;
}

typedef struct {
    const Feature *best;
    const Feature *rival;
    int rank;
} Opposites;

static void consider_opposite(Opposites *found, const Feature *feature, const Symbol *name) {
    int rank = opposite_rank(feature, name);
    if (rank > found->rank)
        *found = (Opposites){feature, NULL, rank};
    else if (rank && rank == found->rank)
        found->rival = feature;
}

static Opposites find_opposites(Scope *scope, const Type *type, const Symbol *name) {
    Opposites found = {0};
    if (type->kind != TYPE_CLASS)
        return found;
    FOR_EACH (package, *all_packages(workspace_of(scope)))
        FOR_EACH (class, (*package)->classifiers)
            FOR_EACH (feature, (*class)->own_features)
                if ((*feature)->is_reference &&
                    class_conforms(type->classifier, (*feature)->type.classifier))
                    consider_opposite(&found, *feature, name);
    return found;
}

static const Type *bind_opposite(Scope *scope, Expression *member, Opposites found) {
    const Feature *feature = found.best;
    if (found.rival) {
        report_error(context_of(scope), member->name.span,
                     "'%s' could be the opposite of %s::%s or of %s::%s",
                     last_name(&member->name)->text, feature->owner->name->text,
                     feature->name->text, found.rival->owner->name->text, found.rival->name->text);
        report_hint(context_of(scope), "search instead: %s.allInstances()->select(...)",
                    feature->owner->name->text);
        return error_type();
    }
    member->kind = EXPRESSION_OPPOSITE;
    member->feature = feature;
    const Symbol *upper = role_detail(feature, "upper");
    bool is_single = feature->is_containment ||
                     (feature->opposite ? !feature->opposite->type.is_many
                                        : role_name(feature) && (!upper || symbol_is(upper, "1")));
    const Type *owner = type_of_classifier(workspace_of(scope), feature->owner);
    return is_single ? owner : type_collection(workspace_of(scope), COLLECTION_SET, owner);
}

static const Classifier *subclass_with(Scope *scope, const Classifier *class, const Symbol *name) {
    FOR_EACH (package, *all_packages(workspace_of(scope))) {
        FOR_EACH (other, (*package)->classifiers) {
            const Feature *feature = class_feature(*other, name);
            if (feature && class_conforms(*other, class) && !class->is_universal)
                return class_conforms(feature->owner, class) ? feature->owner : *other;
        }
    }
    return NULL;
}

static void offer_members(const Type *type, Suggestion *suggestion) {
    if (type->kind == TYPE_CLASS)
        FOR_EACH (feature, type->classifier->features)
            suggestion_offer(suggestion, (*feature)->name->text);
    FOR_EACH (part, type->parts)
        suggestion_offer(suggestion, part->name->text);
}

static const Type *report_unknown_member(Scope *scope, const Expression *member) {
    Context *context = context_of(scope);
    const Type *type = member->source->type;
    const Symbol *name = last_name(&member->name);
    const Classifier *subclass = NULL;
    if (type->kind == TYPE_CLASS) {
        report_unknown_feature(context, member->name.span, type->classifier, name->text);
        subclass = subclass_with(scope, type->classifier, name);
    } else {
        Suggestion suggestion = {.wanted = name->text};
        offer_members(type, &suggestion);
        report_error(context, member->name.span, "%s has no %s '%s'", name_of_type(scope, type),
                     type->kind == TYPE_TUPLE ? "part" : "feature", name->text);
        report_suggestion(context, &suggestion);
    }
    if (subclass)
        report_hint(context, "the subclass %s has it: write .oclAsType(%s).%s",
                    subclass->name->text, subclass->name->text, name->text);
    else if (library_has(scope->environment, name, type) || find_operation(scope, type, name, 0))
        report_hint(context, "an operation needs its parentheses: %s()", name->text);
    else if (library_has_for_collections(scope->environment, name))
        report_hint(context, "for a collection, write ->%s()", name->text);
    else if (type->kind == TYPE_ANY)
        report_hint(context, "say which class it is, with .oclAsType(...)");
    return error_type();
}

static const Type *bind_feature(Scope *scope, Expression *member, const Feature *feature) {
    member->kind = EXPRESSION_PROPERTY;
    member->feature = feature;
    member->is_derived = feature_has_derivation(feature);
    // medini has one undefined value, and navigating from it gives it again.
    member->is_safe |= scope->environment->counts_from_zero;
    return type_of_typing(workspace_of(scope), &feature->type);
}

// x.Class::feature picks the feature that the class has.
static const Type *member_owner(Scope *scope, const Expression *member) {
    QualifiedName owner = member->name;
    const Type *type = member->source->type;
    if (--owner.names.count == 0)
        return type;
    const Type *named = find_type(scope, &owner, type);
    if (named && type_conforms(type, named))
        return named;
    if (named)
        report_error(context_of(scope), member->name.span, "%s is no kind of %s",
                     name_of_type(scope, type), name_of_type(scope, named));
    else
        report_unknown_qualified(scope, &owner, false);
    return error_type();
}

// The source is checked.
static const Type *check_member(Scope *scope, Expression *member) {
    const Symbol *name = last_name(&member->name);
    if (member->source->type->kind == TYPE_COLLECTION)
        return check_implicit_collect(scope, member, check_member);
    const Type *type = member_owner(scope, member);
    if (type->kind == TYPE_ERROR)
        return type;
    const Feature *feature =
        type->kind == TYPE_CLASS ? find_feature(context_of(scope), type->classifier, name) : NULL;
    if (feature)
        return bind_feature(scope, member, feature);
    const TuplePart *part = find_part(type, name);
    if (part) {
        member->kind = EXPRESSION_PART;
        member->value = value_integer(part - type->parts.items);
        return part->type;
    }
    if (symbol_is(name, "name") && (type->kind == TYPE_TYPE || type->kind == TYPE_ENUMERATION)) {
        *member = *library_call(scope, "toString", member->source);
        return member->type;
    }
    Opposites opposites = find_opposites(scope, type, name);
    return opposites.best ? bind_opposite(scope, member, opposites)
                          : report_unknown_member(scope, member);
}

static const Type *report_arrow_to_name(Scope *scope, const Expression *member) {
    const Symbol *name = last_name(&member->name);
    if (member->source->type->kind == TYPE_ERROR)
        return error_type();
    report_error(context_of(scope), member->name.span, "'->' must be followed by a call");
    if (type_has_member(scope, type_innermost(member->source->type), name))
        report_hint(context_of(scope), "a feature is reached with a dot: .%s", name->text);
    else
        report_hint(context_of(scope), "write ->%s()", name->text);
    return error_type();
}

static const Variable *find_variable(Scope *scope, const Symbol *name) {
    if (symbol_is(name, "self")) {
        for (const Scope *outer = scope; outer; outer = outer->parent) {
            FOR_EACH (variable, outer->variables)
                if ((*variable)->name == name)
                    return *variable;
            if (outer->implicit)
                return outer->implicit;
        }
    }
    return scope_find(scope, name);
}

static const Variable *find_holder(Scope *scope, const Symbol *name, bool by_opposite) {
    ImplicitCursor cursor = {.scope = scope};
    for (const Variable *holder = NULL; (holder = implicit_next(&cursor));) {
        const Type *type = type_innermost(holder->type);
        if (by_opposite ? type->kind == TYPE_ERROR || find_opposites(scope, type, name).best
                        : type_has_member(scope, type, name))
            return holder;
    }
    return NULL;
}

bool is_loose_name(Scope *scope, const Expression *name) {
    if (name->kind != EXPRESSION_NAME || name->source || name->name.names.count != 1)
        return false;
    const Symbol *word = last_name(&name->name);
    return name->is_hashed || (!find_variable(scope, word) && !find_holder(scope, word, false));
}

static const Type *become_literal(Scope *scope, Expression *name, Value value) {
    name->kind = EXPRESSION_LITERAL;
    name->value = value;
    return type_of_value(workspace_of(scope), value);
}

static const Type *become_type(Scope *scope, Expression *name, const Type *type) {
    return become_literal(scope, name, (Value){.kind = VALUE_TYPE, .type = type});
}

static const Type *become_variable(Expression *name, const Variable *variable) {
    expression_name_variable(name, variable);
    return variable->type;
}

static const Type *become_member(Scope *scope, Expression *name, const Variable *holder) {
    name->source = variable_reference(scope, holder, name->span);
    return check_member(scope, name);
}

static void offer_names_in_sight(Scope *scope, const Type *likely, Suggestion *suggestion) {
    for (const Scope *outer = scope; outer; outer = outer->parent)
        FOR_EACH (variable, outer->variables)
            if ((*variable)->name)
                suggestion_offer(suggestion, (*variable)->name->text);
    ImplicitCursor cursor = {.scope = scope};
    for (const Variable *holder = NULL; (holder = implicit_next(&cursor));)
        offer_members(holder->type, suggestion);
    if (likely && likely->classifier)
        FOR_EACH (literal, likely->classifier->literals)
            suggestion_offer(suggestion, (*literal)->name->text);
    static const char *const words[] = {"self", "true", "false", "null", "Infinity"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcmp(words[i], suggestion->wanted) != 0)
            suggestion_offer(suggestion, words[i]);
    offer_type_names(scope, suggestion);
}

static const Type *report_unknown_name(Scope *scope, const Expression *name, const Type *likely) {
    Context *context = context_of(scope);
    const Symbol *word = last_name(&name->name);
    Suggestion suggestion = {.wanted = word->text};
    offer_names_in_sight(scope, likely, &suggestion);
    report_error(context, name->span, "unknown %s '%s'",
                 name->is_hashed ? "enumeration literal" : "name", word->text);
    report_suggestion(context, &suggestion);
    const EnumLiteral *literal = find_loose_literal(scope, word);
    if (literal)
        report_hint(context, "did you mean '%s::%s'?", literal->owner->name->text, word->text);
    FOR_EACH (function, scope->environment->functions)
        if ((*function)->name == word)
            report_hint(context, "a call needs its parentheses: %s(...)", word->text);
    if (symbol_is(word, "self"))
        report_hint(context, "nothing is 'self' here; start from a variable or a class's "
                             "allInstances()");
    return error_type();
}

// What a bare name means when no variable, feature, literal or type has it.
static const Type *check_last_resort(Scope *scope, Expression *name, const Type *likely) {
    const Symbol *word = last_name(&name->name);
    const Symbol *bare = name_without_underscore(context_of(scope), word);
    const Variable *variable = bare ? scope_find(scope, bare) : NULL;
    if (variable)
        return become_variable(name, variable);
    if (symbol_is(word, "Infinity"))
        return become_literal(scope, name, value_real(INFINITY));
    if (symbol_is(word, "undefined") || symbol_is(word, "OclUndefined"))
        return become_literal(scope, name, value_null());
    const Variable *holder = find_holder(scope, word, true);
    if (holder)
        return become_member(scope, name, holder);
    if (likely && likely->kind == TYPE_ERROR && find_loose_literal(scope, word))
        return likely;
    return report_unknown_name(scope, name, likely);
}

static const Type *check_hashed(Scope *scope, Expression *name, const Type *likely) {
    const EnumLiteral *literal = find_literal(scope, &name->name, likely);
    if (!literal)
        literal = find_loose_literal(scope, last_name(&name->name));
    return literal ? become_literal(scope, name, value_literal(literal))
                   : report_unknown_name(scope, name, likely);
}

static const Type *check_free_name(Scope *scope, Expression *name, const Type *likely) {
    const Symbol *word = last_name(&name->name);
    bool is_bare = name->name.names.count == 1;
    bool wants_type = likely && likely->kind == TYPE_TYPE;
    const Variable *variable = is_bare ? find_variable(scope, word) : NULL;
    const Type *type = wants_type ? find_type(scope, &name->name, likely->element) : NULL;
    if (type && !(variable && variable->type->kind == TYPE_TYPE))
        return become_type(scope, name, type);
    if (variable)
        return become_variable(name, variable);
    const Variable *holder = is_bare ? find_holder(scope, word, false) : NULL;
    if (holder)
        return become_member(scope, name, holder);
    const EnumLiteral *literal = find_literal(scope, &name->name, likely);
    if (literal)
        return become_literal(scope, name, value_literal(literal));
    if ((type = find_type(scope, &name->name, NULL)))
        return become_type(scope, name, type);
    if (is_bare && !wants_type)
        return check_last_resort(scope, name, likely);
    report_unknown_qualified(scope, &name->name, !wants_type);
    return error_type();
}

const Type *check_name(Scope *scope, Expression *name, const Type *likely) {
    if (name->written_type)
        return become_type(scope, name, ocl_resolve_type(scope, name->written_type));
    if (name->is_hashed)
        return check_hashed(scope, name, likely);
    if (!name->source)
        return check_free_name(scope, name, likely);
    check_expression(scope, name->source, NULL);
    return name->is_arrow ? report_arrow_to_name(scope, name) : check_member(scope, name);
}
