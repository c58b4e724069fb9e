// Builds UML 2 state machines from XMI 1.x, which holds UML 1.3 or 1.4.
//
// There each feature has an element of its own, such as "Transition.source". A machine has one top
// state and no regions, and the parts of a concurrent state play the role of regions.
#include <strings.h>

#include "import/dialect.h"
#include "import/slice.h"

typedef struct {
    Element *element;
    Object *machine;
    Object *state; // of an internal transition, or of a deferred event
} Pending;

typedef ARRAY(Pending) PendingList;
typedef ARRAY(Element *) Elements;

typedef struct {
    Dialect *dialect;
    Model *model;
    Object *root;
    PendingList states;
    PendingList transitions;
    Table types;
} Builder;

// XMI 1.0 puts the packages before a name: "Foundation.Core.ModelElement.name".
static const char *last_part(const Element *element) {
    const char *dot = strrchr(element->name, '.');
    return dot ? dot + 1 : element->name;
}

static bool is(const Element *element, const char *name) {
    return strcmp(last_part(element), name) == 0;
}

static const char *value_of(const Element *element, const char *name) {
    const char *value = element ? named_text(&element->attributes, name) : NULL;
    if (element && !value)
        FOR_EACH (child, element->children)
            value = is(*child, name) ? (*child)->text : value;
    return value;
}

static void add_member(Builder *builder, Elements *members, const Element *user, const char *name,
                       const char *id) {
    Element *member = dialect_find(builder->dialect, id);
    if (member)
        ARRAY_PUSH(builder->dialect->arena, *members, member);
    else if (!slice_is_one_of(slice_of(name), "context feature parameter type") &&
             (!strchr(id, '#') || strcmp(name, "trigger") == 0))
        dialect_report_dangling(builder->dialect, user, name, id);
}

// What a feature holds or refers to, in any of its spellings.
static Elements members_of(Builder *builder, const Element *element, const char *name) {
    Elements members = {0};
    if (!element)
        return members;
    const char *ids = named_text(&element->attributes, name);
    for (size_t length = 0; ids && (ids += strspn(ids, " \n"), length = strcspn(ids, " \n"));
         ids += length)
        add_member(builder, &members, element, name,
                   arena_text(builder->dialect->arena, ids, length));
    for (size_t i = 0; !ids && i < element->children.count; i++) {
        const Element *feature = element->children.items[i];
        for (size_t j = 0; is(feature, name) && j < feature->children.count; j++) {
            Element *child = feature->children.items[j];
            if (child->target)
                add_member(builder, &members, child, name, child->target);
            else
                ARRAY_PUSH(builder->dialect->arena, members, child);
        }
    }
    return members;
}

static Element *member_of(Builder *builder, const Element *element, const char *name) {
    Elements members = members_of(builder, element, name);
    return members.count ? members.items[0] : NULL;
}

static Object *make(Builder *builder, Element *element, const char *class_name, Object *owner,
                    const char *feature) {
    const Classifier *class = uml_class(builder->model, class_name);
    if (!class) {
        report_error(builder->dialect->context, element->span,
                     "the UML metamodel has no class '%s'", class_name);
        class = uml_class(builder->model, "State");
    }
    Object *object = dialect_make(builder->dialect, element, class);
    if (!is_blank(value_of(element, "name")))
        uml_add_text(object, "name", value_of(element, "name"));
    uml_add(owner, feature, value_object(object));
    return object;
}

static const char *body_of(Builder *builder, const Element *element, const char *feature) {
    const char *body = value_of(member_of(builder, element, feature), "body");
    return is_blank(body) ? NULL : body;
}

static void append_action(Builder *builder, Buffer *text, const Element *action) {
    // Only parts that stand inside count, so a sequence cannot come to hold itself.
    Elements parts = members_of(builder, action, "action");
    FOR_EACH (part, parts)
        if ((*part)->parent && (*part)->parent->parent == action)
            append_action(builder, text, *part);
    const char *line = body_of(builder, action, "script");
    line = line ? line : value_of(member_of(builder, action, "signal"), "name");
    line = line ? line : value_of(member_of(builder, action, "operation"), "name");
    line = line ? line : value_of(action, "name");
    if (parts.count == 0 && !is_blank(line))
        buffer_format(text, "%s%s", text->length ? ";\n" : "", line);
}

static void add_action(Builder *builder, const Element *element, const char *feature) {
    Elements actions = members_of(builder, element, feature);
    Buffer text = {0};
    FOR_EACH (action, actions)
        append_action(builder, &text, *action);
    if (text.length && actions.count)
        uml_add_opaque(element->object, feature, buffer_text(&text), actions.items[0]->span);
    buffer_free(&text);
}

// An attribute or a parameter. Several machines may share it, so each gets a copy without an id.
static void add_property(Builder *builder, Object *owner, const Element *element) {
    if (is_blank(value_of(element, "name")))
        return;
    Object *property = uml_add_new(owner, "ownedAttribute", "Property", element->span);
    uml_add_text(property, "name", value_of(element, "name"));
    const Element *type = member_of(builder, element, "type");
    if (!is_blank(value_of(type, "name")) && (is(type, "DataType") || is(type, "Primitive")))
        uml_add_type(property, &builder->types, value_of(type, "name"));
    const char *value = body_of(builder, element, "initialValue");
    if (value)
        uml_add_opaque(property, "defaultValue", value, element->span);
}

// UML 2 keeps an event's parameters in its signal.
static void add_parameters(Builder *builder, Object *event, Elements parameters) {
    Object *signal = uml_add_new(builder->root, "packagedElement", "Signal", object_span(event));
    uml_add_text(signal, "name", uml_name(event));
    uml_add(event, "signal", value_object(signal));
    FOR_EACH (parameter, parameters)
        add_property(builder, signal, *parameter);
}

static Object *event_of(Builder *builder, Element *element) {
    if (element->object)
        return element->object;
    Elements parameters = members_of(builder, element, "parameter");
    const char *class = is(element, "TimeEvent") || is(element, "ChangeEvent") ||
                                (is(element, "CallEvent") && !parameters.count)
                            ? last_part(element)
                            : "SignalEvent";
    Object *event = make(builder, element, class, builder->root, "packagedElement");
    const char *name = value_of(member_of(builder, element, "signal"), "name");
    name = name ? name : value_of(member_of(builder, element, "operation"), "name");
    if (!uml_name(event)[0] && !is_blank(name))
        uml_add_text(event, "name", name);
    if (parameters.count && uml_is(event, "SignalEvent"))
        add_parameters(builder, event, parameters);
    const char *condition = body_of(builder, element, "changeExpression");
    if (condition)
        uml_add_opaque(event, "changeExpression", condition, element->span);
    const char *time = body_of(builder, element, "when");
    if (time)
        uml_add_opaque(event, "when", time, element->span);
    // UML 1 has only "after".
    uml_add(event, "isRelative", value_boolean(true));
    return event;
}

static void add_triggers(Builder *builder, const Element *element, const char *old_name,
                         const char *feature) {
    Elements events = members_of(builder, element, old_name);
    FOR_EACH (event, events)
        uml_add(uml_add_new(element->object, feature, "Trigger", element->span), "event",
                value_object(event_of(builder, *event)));
}

static void build_regions(Builder *builder, Element *state, Object *owner);

static void build_vertex(Builder *builder, Element *element, Object *region) {
    if (element->object)
        return;
    if (is(element, "Pseudostate") || is(element, "PseudoState")) {
        const char *kind = value_of(element, "kind");
        kind = !kind ? "initial" : strcmp(kind, "branch") == 0 ? "choice" : kind;
        bool is_final = strcmp(kind, "final") == 0;
        Object *vertex =
            make(builder, element, is_final ? "FinalState" : "Pseudostate", region, "subvertex");
        if (!is_final && !uml_add_text(vertex, "kind", kind))
            report_error(builder->dialect->context, element->span, "no pseudostate is of kind '%s'",
                         kind);
        return;
    }
    if (!is(element, "SimpleState") && !is(element, "CompositeState") && !is(element, "State") &&
        !is(element, "FinalState") && !is(element, "SubmachineState")) {
        report_error(builder->dialect->context, element->span, "UML 2 has nothing like a %s",
                     last_part(element));
        return;
    }
    Object *state = make(builder, element, is(element, "FinalState") ? "FinalState" : "State",
                         region, "subvertex");
    ARRAY_PUSH(builder->dialect->arena, builder->states,
               (Pending){element, uml_enclosing(region, "StateMachine"), state});
    build_regions(builder, element, state);
}

// A stub stands for a state inside a submachine, as only entry and exit points may in UML 2.
static void build_stub(Builder *builder, Element *element, Object *owner) {
    Object *stub = make(builder, element, "ConnectionPointReference", owner, "connection");
    if (value_of(element, "referenceState"))
        uml_add_text(stub, "name", value_of(element, "referenceState"));
}

static void build_regions(Builder *builder, Element *state, Object *owner) {
    if (stack_is_low(builder->dialect->context)) {
        report_error(builder->dialect->context, state->span, "states are nested too deeply");
        return;
    }
    const char *flag = value_of(state, "isConcurrent");
    bool is_concurrent = flag && strcasecmp(flag, "true") == 0;
    Elements parts = members_of(builder, state, "subvertex");
    Object *shared = NULL;
    FOR_EACH (part, parts) {
        if (!is_concurrent || !is(*part, "CompositeState") || (*part)->object)
            continue;
        Object *region = make(builder, *part, "Region", owner, "region");
        shared = shared ? shared : region;
        Elements vertices = members_of(builder, *part, "subvertex");
        FOR_EACH (vertex, vertices)
            build_vertex(builder, *vertex, region);
        if (member_of(builder, *part, "entry") || member_of(builder, *part, "exit") ||
            member_of(builder, *part, "doActivity"))
            report_warning(builder->dialect->context, (*part)->span,
                           "a region has no actions in UML 2, so these are left out");
    }
    FOR_EACH (part, parts) {
        if (is(*part, "StubState") && uml_is(owner, "State"))
            build_stub(builder, *part, owner);
        else if (!(*part)->object)
            build_vertex(builder, *part,
                         shared =
                             shared ? shared : uml_add_new(owner, "region", "Region", state->span));
    }
}

static void note_transitions(Builder *builder, const Element *element, const char *feature,
                             Object *machine, Object *state) {
    Elements transitions = members_of(builder, element, feature);
    FOR_EACH (transition, transitions)
        ARRAY_PUSH(builder->dialect->arena, builder->transitions,
                   (Pending){*transition, machine, state});
}

static void build_machine(Builder *builder, Element *element, Object *package) {
    Object *machine = make(builder, element, "StateMachine", package, "packagedElement");
    const Element *context = member_of(builder, element, "context");
    Elements features = members_of(builder, context, "feature");
    FOR_EACH (feature, features)
        if (is(*feature, "Attribute"))
            add_property(builder, machine, *feature);
    const char *owner = value_of(context, "name");
    if (!uml_name(machine)[0] && !is_blank(owner))
        uml_add_text(machine, "name", owner);
    Element *top = member_of(builder, element, "top");
    if (top)
        build_regions(builder, top, machine);
    note_transitions(builder, element, "transitions", machine, NULL);
}

static void search(Builder *builder, Element *element, Object *package) {
    if (element->target)
        return;
    if (is(element, "StateMachine")) {
        build_machine(builder, element, package);
        return;
    }
    if (is(element, "Model") && !uml_name(package)[0] && package == builder->root &&
        value_of(element, "name"))
        uml_add_text(package, "name", value_of(element, "name"));
    else if ((is(element, "Package") || is(element, "Model")) &&
             !is_blank(value_of(element, "name")))
        package = make(builder, element, "Package", package, "packagedElement");
    FOR_EACH (child, element->children)
        search(builder, *child, package);
}

static void finish_state(Builder *builder, const Pending *pending) {
    static const char *const actions[] = {"entry", "exit", "doActivity"};
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        add_action(builder, pending->element, actions[i]);
    add_triggers(builder, pending->element, "deferrableEvent", "deferrableTrigger");
    const Element *submachine = member_of(builder, pending->element, "submachine");
    if (submachine)
        uml_add(pending->state, "submachine", value_object(submachine->object));
    note_transitions(builder, pending->element, "internalTransition", pending->machine,
                     pending->state);
}

// A transition to a region of a concurrent state is one to that state.
static Object *end_of(Builder *builder, const Pending *pending, const char *feature) {
    const Element *end = member_of(builder, pending->element, feature);
    Object *object = pending->state || !end ? pending->state : end->object;
    return object && uml_is(object, "Region") ? object->container : object;
}

static void build_transition(Builder *builder, const Pending *pending) {
    Element *element = pending->element;
    if (element->object) {
        if (pending->state)
            uml_add_text(element->object, "kind", "internal");
        return;
    }
    Object *source = end_of(builder, pending, "source");
    Object *region = uml_enclosing(source, "Region");
    const Collection *regions = uml_list(pending->machine, "region");
    if (!region)
        region = regions->count ? regions->items[0].object
                                : uml_add_new(pending->machine, "region", "Region", element->span);
    Object *transition = make(builder, element, "Transition", region, "transition");
    uml_add(transition, "source", value_object(source));
    uml_add(transition, "target", value_object(end_of(builder, pending, "target")));
    if (pending->state)
        uml_add_text(transition, "kind", "internal");
    add_triggers(builder, element, "trigger", "trigger");
    add_action(builder, element, "effect");
    const Element *guard = member_of(builder, element, "guard");
    const char *condition = body_of(builder, guard, "expression");
    condition = condition ? condition : value_of(guard, "name");
    if (guard && !is_blank(condition))
        uml_add_constraint(transition, "guard", condition, guard->span);
}

void xmi1_build(Dialect *dialect) {
    Builder builder = {.dialect = dialect, .model = dialect->model, .types.arena = dialect->arena};
    builder.root = dialect_make(dialect, dialect->root, uml_class(dialect->model, "Model"));
    search(&builder, dialect->root, builder.root);
    FOR_EACH (state, builder.states)
        finish_state(&builder, state);
    FOR_EACH (transition, builder.transitions)
        build_transition(&builder, transition);
}
