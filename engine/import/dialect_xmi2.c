// Builds the UML model of an XMI 2 file from any tool.
//
// Elements go by their class rather than by where they stand. What the metamodel does not describe
// is left out, which is an error or a warning only where it belongs to a state machine.
#include <strings.h>

#include "import/dialect.h"
#include "import/uml_names.h"
#include "io/xmi.h"

typedef struct {
    Object *holder;
    const Feature *feature;
    const char *address; // NULL for a trigger that stands in its place
    const Element *element;
} Reference;

typedef struct {
    Object *object;
    Object *holder; // what the file has around it
} Stray;

typedef struct {
    Dialect *dialect;
    Model *model;
    ARRAY(Reference) references;
    ARRAY(Stray) strays; // vertices and transitions outside any region
    Table types;
} Builder;

static bool equal(const char *a, const char *b) {
    return a && strcmp(a, b) == 0;
}

static bool is_from(const Builder *builder, const char *tool) {
    return strstr(builder->dialect->exporter, tool) != NULL;
}

static bool is_in_machine(const Object *object) {
    for (; object; object = object->container)
        if (uml_is(object, "Vertex") || uml_is(object, "Transition") || uml_is(object, "Region") ||
            uml_is(object, "Event"))
            return true;
    return false;
}

// The features without which a machine would behave differently.
static bool is_vital(const Object *holder, const char *feature) {
    static const char *const names[] = {"source",
                                        "target",
                                        "trigger",
                                        "event",
                                        "guard",
                                        "effect",
                                        "entry",
                                        "exit",
                                        "doActivity",
                                        "submachine",
                                        "subvertex",
                                        "region",
                                        "kind",
                                        "transition",
                                        "when",
                                        "expr",
                                        "value",
                                        "node",
                                        "isRelative",
                                        "specification",
                                        "changeExpression",
                                        "connectionPoint",
                                        "deferrableTrigger"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strcmp(feature, names[i]) == 0)
            return uml_is(holder, "Behavior")
                       ? !equal(feature, "specification") &&
                             (uml_is(holder, "StateMachine") || is_in_machine(holder))
                       : is_in_machine(holder);
    return false;
}

// Enterprise Architect wraps an entry or exit action in an operation.
static const char *operation_text(const Element *behavior) {
    const Element *operation = element_child(behavior, "ownedOperation");
    const char *body = element_value(
        element_child(element_child(operation, "bodyCondition"), "specification"), "body");
    return is_blank(body) ? element_value(operation, "name") : body;
}

// StarUML's several entry or exit actions are merged as text, whatever their class.
static bool is_one_of_several(const Element *element, const Feature *feature) {
    if (!feature || feature->type.is_many || element_child(element, "node"))
        return false;
    FOR_EACH (sibling, element->parent->children)
        if (*sibling != element && !(*sibling)->target && equal((*sibling)->name, element->name))
            return true;
    return false;
}

static const char *class_name_of(const Builder *builder, const Element *element,
                                 const Feature *feature) {
    const char *name = element->type ? element->type
                       : feature     ? feature->type.classifier->name->text
                                     : element->name;
    const char *kind = element_value(element, "kind");
    if (equal(name, "Pseudostate") && kind && strcasecmp(kind, "final") == 0)
        return "FinalState";
    if (equal(name, "Behavior") ||
        (equal(name, "Activity") &&
         (!is_blank(element_value(element, "body")) || is_one_of_several(element, feature))))
        return "OpaqueBehavior";
    // It is the kind that StarUML gives every event until the user picks another.
    if (equal(name, "AnyReceiveEvent") && is_from(builder, "StarUML") &&
        !is_blank(element_value(element, "name")))
        return "SignalEvent";
    if (equal(name, "ValueSpecification"))
        return "OpaqueExpression";
    return equal(name, "Vertex") ? "State" : name;
}

static void refer(Builder *builder, Object *holder, const Feature *feature, const char *address,
                  const Element *element) {
    ARRAY_PUSH(builder->dialect->arena, builder->references,
               (Reference){holder, feature, address, element});
}

static void read_references(Builder *builder, Object *object, const Feature *feature,
                            const char *text, const Element *element) {
    bool is_trigger = symbol_is(feature->type.classifier->name, "Trigger");
    if (!feature->type.is_many || dialect_find(builder->dialect, text)) {
        refer(builder, object, feature, text, element);
        return;
    }
    for (size_t length = 0; (is_trigger || !feature->is_containment) &&
                            (text += strspn(text, " \t\n"), length = strcspn(text, " \t\n"));
         text += length)
        refer(builder, object, feature, arena_text(builder->dialect->arena, text, length), element);
}

static void read_value(Builder *builder, Object *object, const char *name, const char *text,
                       const Element *element) {
    const Feature *feature = uml_feature(object, name);
    if (!feature || feature->is_container || !text)
        return;
    if (feature->is_reference) {
        const Symbol *type = feature->type.classifier->name;
        bool is_expression =
            symbol_is(type, "ValueSpecification") || symbol_is(type, "TimeExpression");
        if (is_blank(text))
            return;
        if (feature->is_containment && is_expression && !feature->type.is_many &&
            !dialect_find(builder->dialect, text) && !object_is_set(object, feature))
            uml_add_opaque(object, name, text, element->span);
        else
            read_references(builder, object, feature, text, element);
        return;
    }
    // Enterprise Architect calls every transition local.
    if (equal(name, "kind") && equal(text, "local") && is_from(builder, "Enterprise Architect"))
        return;
    if (!uml_add_text(object, name, text) && !is_blank(text) && is_vital(object, name))
        details_read_value(object, feature, text, strlen(text), element->span);
}

static bool try_to_hold(Object *holder, const Feature *feature, Object *object) {
    return feature && feature->is_containment && !feature->is_transient &&
           object_is_a(object, feature->type.classifier) &&
           (feature->type.is_many || !object_is_set(holder, feature)) &&
           object_add(holder, feature, value_object(object));
}

// Where an object goes if it cannot stand where the file has it.
static void shelter(Builder *builder, Object *holder, Object *object) {
    static const char *const shelters[] = {"subvertex",       "transition",       "region",
                                           "connectionPoint", "connection",       "ownedBehavior",
                                           "ownedOperation",  "ownedAttribute",   "ownedComment",
                                           "packagedElement", "nestedClassifier", "ownedRule"};
    bool is_part = uml_is(object, "Vertex") || uml_is(object, "Transition");
    bool is_point = uml_has_kind(object, "entryPoint") || uml_has_kind(object, "exitPoint");
    for (Object *outer = holder; outer; outer = is_part ? NULL : outer->container)
        for (size_t i = 0; i < COUNT_OF(shelters); i++)
            if ((is_point || !equal(shelters[i], "connectionPoint")) &&
                try_to_hold(outer, uml_feature(outer, shelters[i]), object))
                return;
    if (is_part)
        ARRAY_PUSH(builder->dialect->arena, builder->strays, (Stray){object, holder});
}

// StarUML allows several actions where UML has one.
static bool merge_behavior(Object *holder, const Feature *feature, const Element *element) {
    Object *first = feature && feature->is_containment && !feature->type.is_many
                        ? object_get(holder, feature).object
                        : NULL;
    if (!holder || !uml_is(first, "OpaqueBehavior"))
        return false;
    const Collection *bodies = uml_list(first, "body");
    const char *before = bodies->count ? bodies->items[0].string->text : uml_name(first);
    const char *text = element_value(element, "body");
    text = is_blank(text) ? element_value(element, "name") : text;
    text = is_blank(text) ? operation_text(element) : text;
    const char *joined = arena_format(&holder->model->arena, "%s;\n%s", before, text ? text : "");
    object_unset(first, uml_feature(first, "body"));
    return uml_add_text(first, "body", joined);
}

static void place(Builder *builder, Object *holder, const Feature *feature, Object *object) {
    if (feature && symbol_is(feature->type.classifier->name, "TimeExpression") &&
        !uml_is(object, "TimeExpression") && uml_is(object, "ValueSpecification")) {
        holder = uml_add_new(holder, feature->name->text, "TimeExpression", object_span(object));
        feature = uml_feature(holder, "expr");
    }
    if (try_to_hold(holder, feature, object))
        return;
    bool refers = feature && !feature->is_containment && !feature->is_transient &&
                  object_is_a(object, feature->type.classifier);
    if (!refers || !try_to_hold(holder, uml_feature(holder, "ownedRule"), object))
        shelter(builder, holder, object);
    if (refers)
        object_add(holder, feature, value_object(object));
}

static void build(Builder *builder, Element *element, Object *holder);

static void read_content(Builder *builder, Element *element, Object *object) {
    // Some tools give the text of a time or of an action where UML has a nested object.
    const char *text = element_value(element, "body");
    text = text ? text : element_value(element, "value");
    if (uml_is(object, "TimeExpression") && !is_blank(text) && !element_child(element, "expr"))
        uml_add_opaque(object, "expr", text, element->span);
    if (equal(element->type, "Behavior") && operation_text(element)) {
        uml_add_text(object, "body", operation_text(element));
        return;
    }
    FOR_EACH (attribute, element->attributes)
        read_value(builder, object, attribute->name, attribute->value, element);
    FOR_EACH (child, element->children)
        build(builder, *child, object);
}

static bool is_empty_constraint(const Element *element) {
    const Element *specification = element_child(element, "specification");
    return is_blank(element_value(element, "name")) &&
           is_blank(named_text(&element->attributes, "specification")) &&
           (!specification || (equal(specification->type, "OpaqueExpression") &&
                               !element_value(specification, "behavior") &&
                               is_blank(element_value(specification, "name")) &&
                               is_blank(element_value(specification, "body"))));
}

static void report_unknown(Builder *builder, const Element *element, const Object *holder,
                           const char *name) {
    Context *context = builder->dialect->context;
    if (uml_has_class(name)) {
        report_warning(context, element->span, "Relata does not read a %s, so this is left out",
                       name);
        return;
    }
    const Package *package = holder->class->package;
    report_unknown_class(context, element->span, (PackageList){&package, 1, 1}, name);
}

// Machines and their events may stand inside anything.
static void search(Builder *builder, Element *element, Object *holder) {
    FOR_EACH (item, element->children) {
        Element *child = *item;
        const Classifier *class = child->type ? uml_class(builder->model, child->type) : NULL;
        bool is_wanted = class && !child->target &&
                         (strstr(child->type, "StateMachine") || strstr(child->type, "Event") ||
                          equal(child->type, "Signal"));
        if (is_wanted)
            build(builder, child, holder);
        else
            search(builder, child, holder);
    }
}

static void build_object(Builder *builder, Element *element, Object *holder,
                         const Feature *feature) {
    const char *name = class_name_of(builder, element, feature);
    const Classifier *class = uml_class(builder->model, name);
    if (!class || class->is_abstract) {
        if (feature && is_vital(holder, feature->name->text) && !equal(name, "Event"))
            report_unknown(builder, element, holder, name);
        else
            search(builder, element, holder);
        return;
    }
    bool is_trigger = feature && symbol_is(feature->type.classifier->name, "Trigger");
    if (is_trigger || equal(name, "Trigger")) {
        if (is_trigger)
            refer(builder, holder, feature, NULL, element);
        if (!equal(name, "Trigger"))
            build_object(builder, element, holder, NULL);
        return;
    }
    if ((equal(name, "Constraint") && uml_is(holder, "Transition") &&
         is_empty_constraint(element)) ||
        merge_behavior(holder, feature, element))
        return;
    Object *object = dialect_make(builder->dialect, element, class);
    // The kind decides where a pseudostate may stand.
    if (equal(name, "Pseudostate") && element_value(element, "kind"))
        uml_add_text(object, "kind", element_value(element, "kind"));
    place(builder, holder, feature, object);
    if (!object->container && holder && !uml_is(object, "Vertex") && !uml_is(object, "Transition"))
        object->is_deleted = true;
    read_content(builder, element, object);
}

static void build(Builder *builder, Element *element, Object *holder) {
    const Feature *feature =
        holder ? xmi_element_feature(holder, symbol_of(holder->model->context, element->name))
               : NULL;
    if (element->is_foreign ||
        (element->id && dialect_find(builder->dialect, element->id) != element &&
         equal(element->name, "trigger") && !equal(element->type, "Trigger")))
        return;
    bool is_only_text = !element->type && !element->id && !element->target &&
                        !element->attributes.count && !is_blank(element->text);
    if (feature && (!feature->is_reference || is_only_text))
        read_value(builder, holder, element->name, element->text, element);
    else if (element->target && feature && !feature->is_container)
        refer(builder, holder, feature, element->target, element);
    else if (!element->target && (feature || element->type || !holder))
        build_object(builder, element, holder, feature);
    else if (!element->target)
        search(builder, element, holder);
}

static const char *address_in(const Element *element, const char *feature) {
    const Element *child = element_child(element, feature);
    return child ? child->target : named_text(&element->attributes, feature);
}

// Enterprise Architect's triggers own their events, and all of those may have one signal. What the
// diagram shows is the trigger's name.
static Object *own_event(Builder *builder, Object *holder, const Element *trigger) {
    Element *element = element_child(trigger, "event");
    if (!element || element->target)
        return NULL;
    const char *name = element_value(trigger, "name");
    if (!element->object && equal(element->type, "SignalEvent") && !is_blank(name)) {
        Object *event =
            dialect_make(builder->dialect, element, uml_class(builder->model, "SignalEvent"));
        uml_add_text(event, "name", name);
        shelter(builder, holder->model->objects.items[0], event);
        const Element *signal = dialect_find(builder->dialect, address_in(element, "signal"));
        if (signal && equal(element_value(signal, "name"), name))
            uml_add(event, "signal", value_object(signal->object));
    } else if (!element->object) {
        build_object(builder, element, holder->model->objects.items[0], NULL);
    }
    return element->object;
}

// `source` is a trigger, which several transitions may share, or an event.
static void add_trigger(Builder *builder, const Reference *reference, Element *source) {
    Object *holder = reference->holder;
    bool is_event = uml_is(source->object, "Event");
    Object *event = is_event ? source->object : own_event(builder, holder, source);
    const char *name = element_value(source, "name");
    if (!event && is_blank(name) && !address_in(source, "event") && element_child(source, "event"))
        return;
    const Classifier *class = uml_class(builder->model, "Trigger");
    Element copy = {.span = reference->element->span};
    Object *trigger =
        dialect_make(builder->dialect, reference->address || is_event ? &copy : source, class);
    object_add(holder, reference->feature, value_object(trigger));
    if (event)
        uml_add(trigger, "event", value_object(event));
    if (is_event)
        return;
    FOR_EACH (attribute, source->attributes)
        read_value(builder, trigger, attribute->name, attribute->value, source);
    FOR_EACH (child, source->children)
        if ((*child)->target || !equal((*child)->name, "event"))
            build(builder, *child, trigger);
}

static void report_missing(Builder *builder, const Reference *reference, const Element *target) {
    Dialect *dialect = builder->dialect;
    const char *name = reference->feature->name->text;
    if (!is_vital(reference->holder, name) ||
        (target && equal(name, "guard") && is_empty_constraint(target)))
        return;
    if (target || table_get(&dialect->skipped_ids, symbol_of(dialect->context, reference->address)))
        report_warning(dialect->context, reference->element->span,
                       "'%s' refers to something that Relata does not read, so it is left out",
                       name);
    else
        dialect_report_dangling(dialect, reference->element, name, reference->address);
}

// Enterprise Architect defines `EAJava_int` only in its extension. MagicDraw's ids say nothing, but
// it notes the path of a type in another file. NULL for any other reference.
static const char *library_type_name(const Builder *builder, const Reference *reference) {
    if (strcmp(reference->feature->name->text, "type") != 0 || reference->holder->is_deleted)
        return NULL;
    const char *path = element_value(reference->element, "referentPath");
    if (path && strrchr(path, ':') && (strstr(path, "Primitive") || strstr(path, "::datatypes::")))
        return strrchr(path, ':') + 1;
    const char *id = reference->address;
    bool is_language = is_from(builder, "Enterprise Architect") && strncmp(id, "EA", 2) == 0 &&
                       strncmp(id, "EAID", 4) != 0 && strchr(id, '_');
    return is_language ? strrchr(id, '_') + 1 : NULL;
}

static void resolve(Builder *builder, Reference reference) {
    Object *holder = reference.holder;
    const Feature *feature = reference.feature;
    Element *target = dialect_find(builder->dialect, reference.address);
    if (!reference.address) {
        add_trigger(builder, &reference, (Element *)reference.element);
        return;
    }
    const char *mark = strchr(reference.address, '#');
    bool is_trigger = symbol_is(feature->type.classifier->name, "Trigger");
    if (target && is_trigger &&
        (!target->object || uml_is(target->object, "Trigger") || uml_is(target->object, "Event"))) {
        add_trigger(builder, &reference, target);
    } else if (!target && library_type_name(builder, &reference)) {
        uml_add_type(holder, &builder->types, library_type_name(builder, &reference));
    } else if (!target && mark && mark > reference.address && !feature->is_containment) {
        Span span = reference.element->span;
        const char *type = reference.element->target ? reference.element->type : NULL;
        Link link = {holder,    feature,    {NULL}, type ? uml_class(builder->model, type) : NULL,
                     span.line, span.column};
        if (!holder->is_deleted && (feature->type.is_many || !object_is_set(holder, feature)))
            document_add_link(builder->dialect->document, link, reference.address,
                              strlen(reference.address));
    } else if (!target || !target->object ||
               !object_is_a(target->object, feature->type.classifier)) {
        report_missing(builder, &reference, target);
    } else if (feature->is_containment) {
        if (!feature->type.is_many)
            try_to_hold(holder, feature, target->object);
    } else if (!feature->is_transient || (feature->opposite && !feature->opposite->type.is_many &&
                                          !object_is_set(target->object, feature->opposite))) {
        object_add(holder, feature, value_object(target->object));
    }
}

static Object *region_of(Object *holder, Span span) {
    const Collection *regions = uml_list(holder, "region");
    return regions->count ? regions->items[0].object
                          : uml_add_new(holder, "region", "Region", span);
}

// Visual Paradigm may keep the states under their class, and all transitions in a nameless machine.
static Object *machine_for(Builder *builder, Object *holder, Span span) {
    const Collection *machines =
        model_extent(builder->model, uml_class(builder->model, "StateMachine"));
    Object *machine = NULL;
    FOR_EACH (item, *machines) {
        const Collection *regions = uml_list(item->object, "region");
        if (!machine && !uml_name(item->object)[0] && regions->count == 1 &&
            uml_list(regions->items[0].object, "subvertex")->count == 0)
            machine = item->object;
    }
    if (!machine) {
        machine = dialect_make(builder->dialect, &(Element){.span = span},
                               uml_class(builder->model, "StateMachine"));
        shelter(builder, holder, machine);
    }
    if (uml_name(holder)[0])
        uml_add_text(machine, "name", uml_name(holder));
    return machine;
}

static void house_strays(Builder *builder) {
    Table regions = {.arena = builder->dialect->arena};
    for (size_t i = 0; i < builder->strays.count; i++) {
        Stray stray = builder->strays.items[i];
        Span span = object_span(stray.object);
        if (!uml_is(stray.object, "Vertex") || !stray.holder)
            continue;
        Object *region = table_get(&regions, stray.holder);
        if (!region) {
            bool has_regions = uml_feature(stray.holder, "region") != NULL;
            region = region_of(
                has_regions ? stray.holder : machine_for(builder, stray.holder, span), span);
            table_put(&regions, stray.holder, region);
        }
        uml_add(region, "subvertex", value_object(stray.object));
    }
    const Collection *transitions =
        model_extent(builder->model, uml_class(builder->model, "Transition"));
    for (size_t i = 0; builder->strays.count && i < transitions->count; i++) {
        Object *transition = transitions->items[i].object;
        Object *source = uml_get(transition, "source");
        Object *home = uml_enclosing(source, "Region");
        home = home ? home : uml_enclosing(uml_get(transition, "target"), "Region");
        if (home &&
            uml_enclosing(home, "StateMachine") != uml_enclosing(transition, "StateMachine"))
            uml_add(home, "transition", value_object(transition));
        if (!transition->container)
            report_warning(builder->dialect->context, object_span(transition),
                           "this transition belongs to no machine, so it is left out");
        transition->is_deleted |= !transition->container;
    }
}

// What found no place goes, with all that it contains.
static void sweep(Model *model) {
    bool has_deleted = false;
    FOR_EACH (object, model->objects)
        has_deleted |= (*object)->is_deleted;
    if (!has_deleted)
        return;
    FOR_EACH (object, model->objects)
        for (const Object *outer = *object; outer && !(*object)->is_deleted;
             outer = outer->container)
            (*object)->is_deleted = outer->is_deleted;
    model_sweep(model);
}

static void build_root(Builder *builder, Element *element) {
    const Classifier *class =
        uml_class(builder->model, element->type ? element->type : element->name);
    if (element->is_foreign || !class)
        return;
    if (class_conforms(class, uml_class(builder->model, "Package"))) {
        build_object(builder, element, NULL, NULL);
        return;
    }
    // Events need a package to stand in.
    Object *package = builder->model->objects.count
                          ? builder->model->objects.items[0]
                          : dialect_make(builder->dialect, &(Element){.span = element->span},
                                         uml_class(builder->model, "Model"));
    build_object(builder, element, package, NULL);
}

void xmi2_build(Dialect *dialect) {
    Builder builder = {.dialect = dialect, .model = dialect->model, .types.arena = dialect->arena};
    size_t errors = dialect->context->error_count;
    if (equal(dialect->root->name, "XMI"))
        FOR_EACH (child, dialect->root->children)
            build_root(&builder, *child);
    else
        build_root(&builder, dialect->root);
    if (dialect->context->error_count > errors)
        return;
    for (size_t i = 0;
         i < builder.references.count && dialect->context->error_count - errors < MOST_READ_ERRORS;
         i++)
        resolve(&builder, builder.references.items[i]);
    house_strays(&builder);
    sweep(dialect->model);
}
