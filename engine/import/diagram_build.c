// Builds the UML model of some diagrams.
#include "import/diagram_sketch.h"
#include "import/prose_syntax.h"
#include "io/load.h"

typedef struct {
    Context *context;
    Arena *arena;
    const Package *uml;
    Model *model;
    Object *root;
    const Sketch *sketch;
    Table words;      // those that some guard or behaviour uses
    Table events;     // by their label
    Table signatures; // the first signal of each name that has parameters
    Table types;
} Builder;

static const Feature *feature_of(const Builder *builder, const Object *object, const char *name) {
    return class_feature(object->class, symbol_of(builder->context, name));
}

static void set(Builder *builder, Object *object, const char *feature, Value value) {
    if (value.kind != VALUE_NULL)
        object_add(object, feature_of(builder, object, feature), value);
}

static void set_text(Builder *builder, Object *object, const char *feature, const char *text) {
    if (text)
        set(builder, object, feature, value_string(symbol_of(builder->context, text)));
}

static void set_kind(Builder *builder, Object *object, const char *kind) {
    const Classifier *kinds = feature_of(builder, object, "kind")->type.classifier;
    set(builder, object, "kind",
        value_literal(enum_literal(kinds, symbol_of(builder->context, kind))));
}

static Object *add(Builder *builder, Object *owner, const char *feature, const char *class,
                   Span span) {
    Object *object = object_new(
        builder->model, package_classifier(builder->uml, symbol_of(builder->context, class)));
    object->line = span.line;
    object->column = span.column;
    if (owner)
        set(builder, owner, feature, value_object(object));
    return object;
}

static Object *add_text(Builder *builder, Object *owner, const char *feature, const char *class,
                        const char *body, Span span) {
    Object *object = add(builder, owner, feature, class, span);
    set_text(builder, object, "body", body);
    return object;
}

static const Symbol *symbol_for(Builder *builder, Slice text) {
    return symbol_intern(builder->context, text.start, slice_length(text));
}

// A state with a title is known to UML by that, so `in(Short)` must name the title too.
static const char *with_titles(Builder *builder, Slice code) {
    Buffer text = {0};
    for (const char *at; (at = slice_find(code, "in(")) != NULL;) {
        Slice rest = {at + strlen("in("), code.end}, name = slice_take_word(&rest);
        const Node *node = table_get(&builder->sketch->node_by_name, symbol_for(builder, name));
        bool is_titled = node && !slice_is(name, node->name) && slice_first(rest) == ')' &&
                         (at == code.start || !byte_is_of_word(at[-1]));
        buffer_append(&text, code.start,
                      (size_t)((is_titled ? name.start : name.end) - code.start));
        if (is_titled)
            text_append_json(&text, node->name, strlen(node->name));
        code.start = name.end;
    }
    buffer_append(&text, code.start, slice_length(code));
    return buffer_finish(&text, builder->arena);
}

static Object *type_named(Builder *builder, Slice name, Span span) {
    void **place = table_place(&builder->types, symbol_for(builder, name));
    if (!*place) {
        *place = add(builder, builder->root, "packagedElement", "PrimitiveType", span);
        set_text(builder, *place, "name", slice_copy(builder->arena, name));
    }
    return *place;
}

// parameter = name [":" type] | type name
static bool take_parameter(Slice *rest, Slice *name, Slice *type) {
    *name = slice_take_word(rest);
    bool has_colon = slice_take(rest, ":");
    *type = slice_take_word(rest);
    if (!has_colon && !slice_is_empty(*type)) {
        Slice first = *name;
        *name = *type;
        *type = first;
    }
    return !slice_is_empty(*name) && !byte_is_digit(*name->start) &&
           (slice_take(rest, ",") || slice_is_empty(*rest));
}

// `key(a)` and `key(b)` are two events, unless a text reads `a` or `b`.
static bool are_parameters(Builder *builder, Slice rest) {
    bool is_used = slice_is_empty(rest);
    for (Slice name, type; !slice_is_empty(rest);) {
        if (!take_parameter(&rest, &name, &type))
            return false;
        is_used = is_used || table_get(&builder->words, symbol_for(builder, name)) ||
                  slice_is_one_of(type, "Integer Real Boolean String int double float bool");
    }
    return is_used;
}

static bool have_same_parameters(const Object *a, const Object *b) {
    const Collection *first = object_get_named(a, "ownedAttribute").collection;
    const Collection *second = object_get_named(b, "ownedAttribute").collection;
    for (size_t i = 0; i < first->count && i < second->count; i++)
        if (object_name(first->items[i].object) != object_name(second->items[i].object))
            return false;
    return first->count == second->count;
}

static void add_parameters(Builder *builder, Object *signal, Slice rest, Span span) {
    for (Slice name, type; !slice_is_empty(rest) && take_parameter(&rest, &name, &type);) {
        Object *parameter = add(builder, signal, "ownedAttribute", "Property", span);
        set_text(builder, parameter, "name", slice_copy(builder->arena, name));
        if (!slice_is_empty(type))
            set(builder, parameter, "type", value_object(type_named(builder, type, span)));
    }
    const Object *earlier = table_get(&builder->signatures, object_name(signal));
    if (!earlier) {
        table_put(&builder->signatures, object_name(signal), signal);
    } else if (!have_same_parameters(earlier, signal)) {
        report_error(builder->context, span, "the event '%s' has other parameters elsewhere",
                     object_name(signal)->text);
        report_note(builder->context, object_span(earlier),
                    "give them the names that they have here");
    }
}

static Object *signal_event(Builder *builder, Slice text, Span span) {
    Object *event = add(builder, builder->root, "packagedElement", "SignalEvent", span);
    Slice name = {text.start, slice_find_outside(text, "(")}, rest = {name.end, text.end}, inside;
    bool is_call = !slice_is_empty(name) && !slice_has_any(name, " \n") &&
                   slice_take_brackets(&rest, '(', &inside) && slice_is_empty(rest) &&
                   are_parameters(builder, slice_trim(inside));
    Slice within = {text.start + 1, text.end - 1};
    if (slice_length(text) > 2 && slice_first(text) == '"' && slice_last(text) == '"' &&
        !slice_has_any(within, "\""))
        text = within;
    const char *title = slice_one_line(builder->arena, is_call ? name : text);
    set_text(builder, event, "name", title);
    if (is_call && !slice_is_empty(slice_trim(inside))) {
        Object *signal = add(builder, builder->root, "packagedElement", "Signal", span);
        set_text(builder, signal, "name", title);
        set(builder, event, "signal", value_object(signal));
        add_parameters(builder, signal, slice_trim(inside), span);
    }
    return event;
}

static bool is_bracketed(Slice text, Slice *inside) {
    return slice_take_brackets(&text, '(', inside) && slice_is_empty(text);
}

// `when(x)` and `when x > 1` are conditions, but "when ready" is prose.
static bool is_condition(Builder *builder, Slice text, Slice *condition) {
    if (is_bracketed(text, condition))
        return true;
    *condition = slice_trim(text);
    return slice_has_any(text, "<=>") && prose_parse_guard(builder->arena, text);
}

// `after(x)` and `after 5 s` are times, but "after payment" is prose.
static bool is_time(Builder *builder, Slice text) {
    if (!slice_take_keyword(&text, "after at tm"))
        return false;
    if (slice_first(text) == '(')
        return true;
    slice_take(&text, ":");
    return byte_is_one_of(slice_first(text), "(0123456789.") &&
           prose_parse_duration(builder->arena, text, NULL);
}

static Object *new_event(Builder *builder, Slice text, Span span) {
    Slice rest = text, inside;
    Object *event;
    if (is_time(builder, text)) {
        event = add(builder, builder->root, "packagedElement", "TimeEvent", span);
        set(builder, event, "isRelative",
            value_boolean(!slice_is_one_of(slice_take_word(&rest), "at")));
        slice_take(&rest, ":");
        add_text(builder, add(builder, event, "when", "TimeExpression", span), "expr",
                 "OpaqueExpression",
                 slice_one_line(builder->arena, is_bracketed(rest, &inside) ? inside : rest), span);
    } else if (slice_take_keyword(&rest, "when") && is_condition(builder, rest, &inside)) {
        event = add(builder, builder->root, "packagedElement", "ChangeEvent", span);
        add_text(builder, event, "changeExpression", "OpaqueExpression",
                 with_titles(builder, inside), span);
    } else if (slice_is(text, "all")) {
        event = add(builder, builder->root, "packagedElement", "AnyReceiveEvent", span);
    } else {
        event = signal_event(builder, text, span);
    }
    return event;
}

static void add_trigger(Builder *builder, Object *owner, const char *feature, Slice text,
                        Span span) {
    const Symbol *label = symbol_for(builder, text);
    Object *event = table_get(&builder->events, label);
    if (!event)
        table_put(&builder->events, label, event = new_event(builder, text, span));
    set(builder, add(builder, owner, feature, "Trigger", span), "event", value_object(event));
}

// Commas part events only where each is a single word or call: not in "paid, but not shipped".
static bool is_list(Builder *builder, Slice rest) {
    for (;;) {
        Slice item = {rest.start, slice_find_outside(rest, ",")}, bare = slice_trim(item);
        if (slice_is_empty(bare) || byte_is_digit(*bare.start) ||
            (slice_find_outside(bare, " \n") < bare.end && !is_time(builder, bare)))
            return false;
        if (item.end == rest.end)
            return true;
        rest.start = item.end + 1;
    }
}

static void add_triggers(Builder *builder, Object *owner, const char *feature, Slice rest,
                         Span span) {
    bool splits = !slice_is_empty(rest) && is_list(builder, rest);
    while (!slice_is_empty(rest)) {
        const char *end = splits ? slice_find_outside(rest, ",") : rest.end;
        add_trigger(builder, owner, feature, slice_trim((Slice){rest.start, end}), span);
        rest.start = end < rest.end ? end + 1 : end;
    }
}

// Nothing waits at a choice, so what is written after one is its guard.
static Label label_for(Builder *builder, const Edge *edge) {
    Label label = edge->label;
    if (slice_is_empty(label.trigger) || node_is(edge->source, "state final initial join"))
        return label;
    if (node_is(edge->source, "choice junction") && slice_is_empty(label.guard))
        label.guard = label.trigger;
    else
        report_warning(builder->context, edge->span,
                       "nothing waits at a pseudostate, so '%s' is taken for a remark",
                       slice_one_line(builder->arena, label.trigger));
    label.trigger.end = label.trigger.start;
    return label;
}

static void build_edge(Builder *builder, const Edge *edge) {
    Label label = label_for(builder, edge);
    Object *source = edge->source->object;
    if (!edge->target && !node_is(edge->source, "state"))
        return;
    if (edge->is_deferral) {
        if (!slice_is_empty(label.guard))
            report_error(builder->context, edge->span, "a deferred event cannot have a guard");
        add_triggers(builder, source, "deferrableTrigger", label.trigger, edge->span);
        return;
    }
    Object *transition =
        add(builder, edge->source->area->object, "transition", "Transition", edge->span);
    set(builder, transition, "source", value_object(source));
    set(builder, transition, "target", value_object(edge->target ? edge->target->object : source));
    if (!edge->target)
        set_kind(builder, transition, "internal");
    add_triggers(builder, transition, "trigger", label.trigger, edge->span);
    if (!slice_is_empty(label.guard)) {
        Object *guard = add(builder, transition, "ownedRule", "Constraint", edge->span);
        add_text(builder, guard, "specification", "OpaqueExpression",
                 with_titles(builder, label.guard), edge->span);
        set(builder, transition, "guard", value_object(guard));
    }
    if (!slice_is_empty(label.effect))
        add_text(builder, transition, "effect", "OpaqueBehavior",
                 with_titles(builder, label.effect), edge->span);
}

static void build_areas(Builder *builder, Object *owner, AreaList areas, int depth);

static void build_node(Builder *builder, Node *node, int depth) {
    static const char *const behaviours[] = {"entry", "doActivity", "exit"};
    const Area *area = node->area;
    if (node_is(node, "state final")) {
        node->object = add(builder, area->object, "subvertex",
                           node_is(node, "final") ? "FinalState" : "State", node->span);
        for (size_t i = 0; i < 3; i++) {
            Script *script = &node->scripts[i];
            if (script->text.length)
                add_text(builder, node->object, behaviours[i], "OpaqueBehavior",
                         with_titles(builder, slice_of(buffer_text(&script->text))), script->span);
        }
        build_areas(builder, node->object, node->areas, depth + 1);
    } else {
        bool is_on_border = area->owner && node_is(node, "entryPoint exitPoint");
        node->object =
            add(builder, is_on_border ? area->owner->object : area->object,
                is_on_border ? "connectionPoint" : "subvertex", "Pseudostate", node->span);
        set_kind(builder, node->object, node->kind);
        FOR_EACH (inner, node->areas)
            if ((*inner)->members.count)
                report_error(builder->context, node->span,
                             "'%s' is a pseudostate, and cannot hold states", node->name);
    }
    set_text(builder, node->object, "name", node->name);
}

static void build_areas(Builder *builder, Object *owner, AreaList areas, int depth) {
    FOR_EACH (each, areas) {
        Area *area = *each;
        if (depth > SKETCH_MAXIMUM_DEPTH) {
            report_error(builder->context, area->span, "the states are nested too deeply");
        } else if (area->members.count) {
            area->object = add(builder, owner, "region", "Region", area->span);
            FOR_EACH (node, area->members)
                build_node(builder, *node, depth);
        }
    }
}

static void build_sketch(Builder *builder, Sketch *sketch, const char *name) {
    size_t errors = builder->context->error_count;
    builder->sketch = sketch;
    sketch_split_forks(builder->arena, sketch);
    FOR_EACH (node, sketch->nodes)
        if (!node_is(*node, "note"))
            ARRAY_PUSH(builder->arena, (*node)->area->members, *node);
    Object *machine = add(builder, builder->root, "packagedElement", "StateMachine", sketch->span);
    set_text(builder, machine, "name", name);
    build_areas(builder, machine, sketch->areas, 0);
    if (builder->context->error_count > errors)
        return;
    FOR_EACH (edge, sketch->edges)
        if (edge->source->object && (!edge->target || edge->target->object))
            build_edge(builder, edge);
}

static void note_words(Builder *builder, Slice rest) {
    while (!slice_is_empty(rest)) {
        Slice word = slice_take_word(&rest);
        if (!slice_is_empty(word))
            table_put(&builder->words, symbol_for(builder, word), builder);
        else if (!slice_is_empty(rest))
            rest.start++;
    }
}

static void note_sketch_words(Builder *builder, Sketch *sketch) {
    FOR_EACH (edge, sketch->edges) {
        Slice trigger = edge->label.trigger;
        note_words(builder, edge->label.guard);
        note_words(builder, edge->label.effect);
        if (slice_take_keyword(&trigger, "after when") || node_is(edge->source, "choice junction"))
            note_words(builder, trigger);
    }
    FOR_EACH (node, sketch->nodes)
        for (size_t i = 0; i < 3; i++)
            if ((*node)->scripts[i].text.length)
                note_words(builder, slice_of(buffer_text(&(*node)->scripts[i].text)));
}

static const char *file_stem(Arena *arena, const char *path) {
    const char *name = path_file_name(path), *dot = strrchr(name, '.');
    return *name == '<'        ? "Machine"
           : dot && dot > name ? slice_copy(arena, (Slice){name, dot})
                               : name;
}

Model *sketches_build(Workspace *workspace, Arena *arena, const Source *source,
                      SketchList sketches) {
    Table empty = {.arena = arena};
    Builder builder = {&workspace->context,
                       arena,
                       package_find(workspace, "http://www.eclipse.org/uml2/5.0.0/UML"),
                       .words = empty,
                       .events = empty,
                       .signatures = empty,
                       .types = empty};
    if (!builder.uml) {
        report_error(builder.context, (Span){.source = source}, "cannot find metamodels/uml.ecore");
        return NULL;
    }
    builder.model = model_new(workspace, source);
    builder.root = add(&builder, NULL, NULL, "Model", sketches.items[0]->span);
    const char *stem = file_stem(arena, source->path);
    set_text(&builder, builder.root, "name", stem);
    FOR_EACH (sketch, sketches)
        note_sketch_words(&builder, *sketch);
    FOR_EACH (sketch, sketches) {
        const char *title = sketches.count > 1 && (*sketch)->title ? (*sketch)->title : stem;
        build_sketch(&builder, *sketch, (*sketch)->name ? (*sketch)->name : title);
    }
    builder.model->read_count = builder.model->objects.count;
    return builder.model;
}
