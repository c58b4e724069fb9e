// Flattening of inheritance, and look-ups in metamodels.
#include "model/metamodel.h"

// A quarter full at most, so that nearly every look-up ends at the first entry.
static void index_ancestors(Arena *arena, Classifier *class) {
    size_t capacity = 8;
    while (capacity < 4 * class->ancestors.count)
        capacity *= 2;
    class->hash = (uint32_t)hash_bytes(class->name->text, class->name->length);
    class->ancestry = ARENA_ARRAY(arena, Ancestry, capacity);
    class->ancestry_mask = (uint32_t)capacity - 1;
    FOR_EACH (entry, class->ancestors) {
        const Classifier *ancestor = *entry;
        size_t first = class->features.count;
        FOR_EACH (feature, ancestor->own_features) {
            if (ancestor == class)
                ((Feature *)*feature)->slot = class->features.count;
            ARRAY_PUSH(arena, class->features, *feature);
        }
        size_t own_first = ancestor->features.count - ancestor->own_features.count;
        *class_ancestry(class, ancestor) = (Ancestry){ancestor, first - own_first};
    }
}

static void list_ancestors(Arena *arena, Classifier *class) {
    Table known = {0};
    FOR_EACH (supertype, class->supertypes)
        FOR_EACH (ancestor, (*supertype)->ancestors) {
            if (!table_get(&known, *ancestor))
                ARRAY_PUSH(arena, class->ancestors, *ancestor);
            table_put(&known, *ancestor, class);
        }
    ARRAY_PUSH(arena, class->ancestors, class);
    table_free(&known);
}

static void index_features(Classifier *class) {
    for (size_t slot = 0; slot < class->features.count; slot++) {
        const Feature *feature = class->features.items[slot];
        table_put(&class->feature_by_name, feature->name, feature);
        if (feature->is_reference || feature->type.is_many)
            continue;
        if (feature->is_id && !class->id_feature)
            class->id_feature = feature;
        if (symbol_is(feature->name, "name"))
            class->name_feature = feature;
        if (!class->label_feature && feature->type.classifier->kind == VALUE_STRING &&
            !feature->is_derived)
            class->label_feature = feature;
    }
    if (!class->name_feature)
        class->name_feature = class->id_feature;
    if (class->name_feature)
        class->label_feature = class->name_feature;
}

void class_complete(Arena *arena, Classifier *class) {
    class->feature_by_name.arena = arena;
    list_ancestors(arena, class);
    index_ancestors(arena, class);
    index_features(class);
}

const EnumLiteral *enum_literal(const Classifier *enumeration, const Symbol *name) {
    FOR_EACH (literal, enumeration->literals)
        if ((*literal)->name == name)
            return *literal;
    FOR_EACH (literal, enumeration->literals)
        if ((*literal)->text == name)
            return *literal;
    return NULL;
}

const Feature *class_feature_typed(Context *context, const Classifier *class, const Symbol *name) {
    const Feature *found = class_feature(class, name);
    found = found ? found : class_feature(class, symbol_composed(context, name));
    return found ? found : class_feature(class, symbol_decomposed(context, name));
}

const Classifier *package_classifier_typed(Context *context, const Package *package,
                                           const Symbol *name) {
    const Classifier *found = package_classifier(package, name);
    found = found ? found : package_classifier(package, symbol_composed(context, name));
    return found ? found : package_classifier(package, symbol_decomposed(context, name));
}

const EnumLiteral *enum_literal_typed(Context *context, const Classifier *enumeration,
                                      const Symbol *name) {
    const EnumLiteral *found = enum_literal(enumeration, name);
    found = found ? found : enum_literal(enumeration, symbol_composed(context, name));
    return found ? found : enum_literal(enumeration, symbol_decomposed(context, name));
}

bool report_unknown_feature(Context *context, Span span, const Classifier *class,
                            const char *name) {
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (feature, class->features)
        suggestion_offer(&suggestion, (*feature)->name->text);
    report_error(context, span, "class '%s' has no feature '%s'", class->name->text, name);
    report_suggestion(context, &suggestion);
    return false;
}
