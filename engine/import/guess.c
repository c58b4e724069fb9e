// The guesses about unfinished state machines. Where a gap could mean several things it stays, and
// the rules refuse it with its place.
#include "import/guess.h"

#include <ctype.h>
#include <strings.h>

#include "import/prose_syntax.h"
#include "import/uml_objects.h"
#include "io/details.h"
#include "model/describe.h"

// The first case of a kind of guess is reported, and the others are counted.
typedef struct {
    const Object *first;
    const Object *choice;
    size_t count;
} Tally;

typedef struct {
    Context *context;
    Arena arena;
    Table seen; // machines, and events that are settled
    ObjectList machines;
    Tally timers;
    Tally names;
    Tally worded;
    Tally initials;
    Tally blanks;
    Tally unread;
} Guesser;

// The parts of one machine, but for those of machines within it.
typedef struct {
    ObjectList regions;
    ObjectList transitions;
    Table entered;     // the vertices in which a transition from outside ends, at any depth
    Table event_names; // but for timers
    Table events;      // those that are no timers, and whose names are noted
    Table timed;       // the states that have a timer
} Machine;

static void count(Tally *tally, const Object *object, const Object *choice) {
    if (tally->count++ == 0)
        *tally = (Tally){object, choice, 1};
}

static const char *others(Guesser *guesser, const Tally *tally) {
    return tally->count > 1
               ? arena_format(&guesser->arena, " (and likewise %zu more)", tally->count - 1)
               : "";
}

static bool is_new(Guesser *guesser, Object *object) {
    if (!object || object->is_proxy || table_get(&guesser->seen, object))
        return false;
    table_put(&guesser->seen, object, object);
    return true;
}

static void note_unread(Guesser *guesser, const Object *object) {
    const Extras *extras = object ? object_extras(object) : NULL;
    if (extras)
        FOR_EACH (element, extras->elements)
            if (element->feature && !symbol_is(element->feature->name, "edge") &&
                !symbol_is(element->feature->name, "eAnnotations"))
                count(&guesser->unread, object, NULL);
}

static void note_unread_parts(Guesser *guesser, const Object *object) {
    static const char *const features[] = {"entry", "exit", "doActivity", "effect", "guard"};
    note_unread(guesser, object);
    for (size_t i = 0; i < COUNT_OF(features); i++)
        note_unread(guesser, uml_get(object, features[i]));
}

static void gather(Guesser *guesser, Machine *machine, const Object *top) {
    bool has_foreign_content = false;
    FOR_EACH (model, top->model->workspace->models)
        has_foreign_content |= (*model)->details && (*model)->details->has_foreign_content;
    const Collection *regions = uml_list(top, "region");
    FOR_EACH (region, *regions)
        ARRAY_PUSH(&guesser->arena, machine->regions, region->object);
    for (size_t i = 0; i < machine->regions.count; i++) {
        const Collection *transitions = uml_list(machine->regions.items[i], "transition");
        const Collection *vertices = uml_list(machine->regions.items[i], "subvertex");
        FOR_EACH (transition, *transitions) {
            ARRAY_PUSH(&guesser->arena, machine->transitions, transition->object);
            if (has_foreign_content)
                note_unread_parts(guesser, transition->object);
        }
        FOR_EACH (vertex, *vertices) {
            if (has_foreign_content)
                note_unread_parts(guesser, vertex->object);
            Object *submachine = uml_get(vertex->object, "submachine");
            if (is_new(guesser, submachine))
                ARRAY_PUSH(&guesser->arena, guesser->machines, submachine);
            regions = uml_list(vertex->object, "region");
            FOR_EACH (region, *regions)
                ARRAY_PUSH(&guesser->arena, machine->regions, region->object);
        }
    }
}

static const char *text_of_time(const Object *event) {
    const Object *expression = uml_get(uml_get(event, "when"), "expr");
    const Collection *bodies = uml_list(expression, "body");
    Value value = bodies->count ? bodies->items[0]
                  : expression  ? object_get_named(expression, "value")
                                : value_null();
    return value.kind == VALUE_STRING ? value.string->text : "";
}

// Most tools leave isRelative out unless the user ticks a box. A time of day, a date, or the word
// "at" shows that the author meant it so.
static void guess_timer(Guesser *guesser, Object *event) {
    const Feature *flag = uml_feature(event, "isRelative");
    if (!flag || object_is_set(event, flag) || !is_new(guesser, event))
        return;
    const char *texts[] = {text_of_time(event), uml_name(event)};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        if (strncasecmp(texts[i], "at", 2) == 0 && !isalpha((unsigned char)texts[i][2]))
            return;
    if (strchr(texts[0], ':'))
        return;
    object_add(event, flag, value_boolean(true));
    if (*texts[0] && strncasecmp(texts[0], "after", 5) != 0)
        count(&guesser->timers, event, NULL);
}

static bool is_blank_trigger(const Object *trigger) {
    const Object *event = uml_get(trigger, "event");
    bool says_nothing = !event || (!event->is_proxy && !uml_name(event)[0] &&
                                   (uml_is(event, "SignalEvent") || uml_is(event, "CallEvent")) &&
                                   !uml_get(event, "signal") && !uml_get(event, "operation"));
    return says_nothing && !uml_name(trigger)[0];
}

// Editors leave such a trigger behind when its text is erased. After a pseudostate none may stand.
static void drop_blank_triggers(Guesser *guesser, Object *transition) {
    const Collection *triggers = uml_list(transition, "trigger");
    for (size_t end = triggers->count; end > 0; end--) {
        Object *trigger = triggers->items[end - 1].object;
        const Object *source = is_blank_trigger(trigger) ? uml_get(transition, "source") : NULL;
        if (!source || uml_is(source, "State"))
            continue;
        object_remove(transition, uml_feature(transition, "trigger"), value_object(trigger));
        trigger->is_deleted = true;
        count(&guesser->blanks, transition, NULL);
    }
}

// Where a tool has no handy time event, people call a trigger "after(30)". "after lunch" is a name.
static void guess_worded_timer(Guesser *guesser, Object *trigger) {
    const Object *event = uml_get(trigger, "event");
    if (event && !uml_is(event, "SignalEvent") && !uml_is(event, "CallEvent"))
        return;
    const char *name = uml_name(uml_get(event, "signal"));
    name = name[0] ? name : uml_name(event)[0] ? uml_name(event) : uml_name(trigger);
    Slice rest = slice_of(name);
    if (!slice_take_keyword(&rest, "after") ||
        !byte_is_one_of(slice_first(slice_trim(rest)), "(0123456789") ||
        !prose_parse_duration(&guesser->arena, rest, NULL))
        return;
    Span span = object_span(trigger);
    Object *timer =
        uml_add_new(trigger->model->objects.items[0], "packagedElement", "TimeEvent", span);
    uml_add(timer, "isRelative", value_boolean(true));
    uml_add_opaque(timer, "when", name, span);
    uml_add(trigger, "event", value_object(timer));
    count(&guesser->worded, trigger, NULL);
}

static void note_triggers(Guesser *guesser, Machine *machine, const Object *transition) {
    const Collection *triggers = uml_list(transition, "trigger");
    FOR_EACH (trigger, *triggers) {
        const Object *given = uml_get(trigger->object, "event");
        if (given && !object_name(trigger->object) && table_get(&machine->events, given))
            continue;
        guess_worded_timer(guesser, trigger->object);
        Object *event = uml_get(trigger->object, "event");
        guess_timer(guesser, event);
        if (uml_is(event, "TimeEvent")) {
            table_put(&machine->timed,
                      uml_get(transition, "source") ? uml_get(transition, "source") : transition,
                      machine);
            continue;
        }
        if (event && !object_name(trigger->object))
            table_put(&machine->events, event, machine);
        const Object *bearers[] = {uml_get(event, "signal"), uml_get(event, "operation"), event,
                                   trigger->object};
        for (size_t i = 0; i < COUNT_OF(bearers); i++)
            table_put(&machine->event_names, symbol_of(guesser->context, uml_name(bearers[i])),
                      machine);
    }
}

// As tools make them up: "Transition3", "T3", "Idle_to_Busy", "IdleToBusy".
static bool is_filler(const Object *transition) {
    const char *name = uml_name(transition);
    const char *source = uml_name(uml_get(transition, "source"));
    const char *target = uml_name(uml_get(transition, "target"));
    size_t stem = strcspn(name, "0123456789_ .-");
    if (strncasecmp(name, "transition", stem) == 0 &&
        !name[stem + strspn(name + stem, "0123456789_ .-")])
        return true;
    const char *first = source[0] && target[0] ? strstr(name, source) : NULL;
    return first == name && strstr(first + strlen(source), target);
}

// A state that does something, or has a lifetime, may well be left when it is done.
static bool could_complete(const Object *state) {
    return uml_get(state, "doActivity") || uml_get(state, "stateInvariant") ||
           uml_get(state, "submachine") || uml_list(state, "region")->count;
}

static bool is_bare(const Object *transition) {
    return uml_list(transition, "trigger")->count == 0 &&
           uml_is(uml_get(transition, "source"), "State") &&
           !uml_has_kind(uml_get(transition, "target"), "join");
}

static char *trimmed(Arena *arena, const char *text, size_t length) {
    for (; length > 0 && isspace((unsigned char)text[0]); length--)
        text++;
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    return arena_text(arena, text, length);
}

// label = event ["[" guard "]"] ["/" effect]
static void read_label(Guesser *guesser, Object *transition) {
    const char *label = uml_name(transition);
    Span span = object_span(transition);
    size_t length = strcspn(label, "[/");
    const char *event = trimmed(&guesser->arena, label, length);
    if (event[0]) {
        Object *trigger = uml_add_new(transition, "trigger", "Trigger", span);
        uml_add_text(trigger, "name", event);
        guess_worded_timer(guesser, trigger);
    }
    const char *rest = label + length;
    const char *close = rest[0] == '[' ? strchr(rest, ']') : NULL;
    if (close && !uml_get(transition, "guard"))
        uml_add_constraint(transition, "guard",
                           trimmed(&guesser->arena, rest + 1, (size_t)(close - rest - 1)), span);
    rest = strchr(close ? close : rest, '/');
    if (rest && !uml_get(transition, "effect"))
        uml_add_opaque(transition, "effect", trimmed(&guesser->arena, rest + 1, strlen(rest + 1)),
                       span);
    count(&guesser->names, transition, NULL);
}

// A named transition that, if it fired at once, would keep a timer of its state from ever running.
static bool has_idle_timer(const Machine *machine) {
    FOR_EACH (item, machine->transitions) {
        const Object *source = uml_get(*item, "source");
        if (uml_name(*item)[0] && is_bare(*item) && !is_filler(*item) && !uml_get(*item, "guard") &&
            !could_complete(source) && table_get(&machine->timed, source))
            return true;
    }
    return false;
}

// A name is the event where the machine has no triggers at all, or has an event of that name.
static void guess_events(Guesser *guesser, Machine *machine) {
    bool has_triggers =
        machine->event_names.count > 0 || (machine->timed.count > 0 && !has_idle_timer(machine));
    FOR_EACH (item, machine->transitions) {
        Object *transition = *item;
        if (!uml_name(transition)[0] || !is_bare(transition) || is_filler(transition))
            continue;
        if (has_triggers ? table_get(&machine->event_names, object_name(transition)) != NULL
                         : !could_complete(uml_get(transition, "source")))
            read_label(guesser, transition);
    }
}

static bool is_within(const Object *object, const Object *outer) {
    while (object && object != outer)
        object = object->container;
    return object != NULL;
}

static void note_entered(Machine *machine, const Object *transition) {
    const Object *source = uml_get(transition, "source");
    for (const Object *vertex = uml_get(transition, "target"); vertex && !is_within(source, vertex);
         vertex = vertex->container)
        table_put(&machine->entered, vertex, vertex);
}

static bool is_entered_by_default(const Object *region) {
    const Object *owner = region->container;
    if (!uml_is(owner, "State"))
        return uml_list(owner, "connectionPoint")->count == 0;
    const Collection *incoming = uml_list(owner, "incoming");
    FOR_EACH (transition, *incoming)
        if (!uml_has_kind(transition->object, "internal"))
            return true;
    return false;
}

// The only state, or the only one that nothing leads to. NULL if there is none, or no need.
// `initial` receives an initial pseudostate that leads nowhere yet.
static Object *plain_start(const Machine *machine, const Object *region, Object **initial) {
    const Collection *vertices = uml_list(region, "subvertex");
    Object *start = NULL;
    Object *last = NULL;
    size_t starts = 0;
    size_t states = 0;
    FOR_EACH (item, *vertices) {
        Object *vertex = item->object;
        bool is_initial = uml_has_kind(vertex, "initial");
        if (is_initial ? *initial || uml_list(vertex, "outgoing")->count
                       : uml_has_kind(vertex, "entryPoint"))
            return NULL;
        *initial = is_initial ? vertex : *initial;
        if (!uml_is(vertex, "State") || uml_is(vertex, "FinalState"))
            continue;
        states++;
        last = vertex;
        if (!table_get(&machine->entered, vertex) && starts++ == 0)
            start = vertex;
    }
    return states == 1 ? last : starts == 1 ? start : NULL;
}

static bool has_start(const Object *region) {
    const Collection *vertices = uml_list(region, "subvertex");
    FOR_EACH (vertex, *vertices)
        if (uml_has_kind(vertex->object, "initial") && uml_list(vertex->object, "outgoing")->count)
            return true;
    return false;
}

// Outer regions come first, so a guess there counts as a way into the state.
static void guess_initials(Guesser *guesser, Machine *machine) {
    bool lacks_start = false;
    FOR_EACH (region, machine->regions)
        lacks_start = lacks_start || !has_start(*region);
    if (!lacks_start)
        return;
    FOR_EACH (transition, machine->transitions)
        note_entered(machine, *transition);
    FOR_EACH (item, machine->regions) {
        Object *region = *item;
        Object *initial = NULL;
        Object *start = plain_start(machine, region, &initial);
        if (!start || !is_entered_by_default(region))
            continue;
        Span span = object_span(start);
        initial = initial ? initial : uml_add_new(region, "subvertex", "Pseudostate", span);
        Object *transition = uml_add_new(region, "transition", "Transition", span);
        uml_add(transition, "source", value_object(initial));
        uml_add(transition, "target", value_object(start));
        // In Eclipse's full metamodel these two are no opposites.
        uml_add(initial, "outgoing", value_object(transition));
        uml_add(start, "incoming", value_object(transition));
        count(&guesser->initials, region, start);
    }
}

static void report(Guesser *guesser) {
    Context *context = guesser->context;
    if (guesser->timers.count) {
        report_warning(context, object_span(guesser->timers.first),
                       "this time event is not marked as relative, but is taken for a timeout%s",
                       others(guesser, &guesser->timers));
        report_hint(context, "set isRelative to true, or to false for a point in time");
    }
    if (guesser->names.count) {
        report_warning(context, object_span(guesser->names.first),
                       "transition '%s' has no trigger, so its name is taken for its event%s",
                       uml_name(guesser->names.first), others(guesser, &guesser->names));
        report_hint(context, "give it a trigger, or clear its name if it needs no event");
    }
    if (guesser->worded.count)
        report_warning(context, object_span(guesser->worded.first),
                       "this trigger is no time event, but its name is taken for a timeout%s",
                       others(guesser, &guesser->worded));
    if (guesser->initials.count) {
        report_warning(context, object_span(guesser->initials.first),
                       "this region has no initial state, so it is taken to start in %s%s",
                       object_description(guesser->initials.choice),
                       others(guesser, &guesser->initials));
        report_hint(context, "draw an initial pseudostate, with a transition to the first state");
    }
    if (guesser->blanks.count)
        report_warning(context, object_span(guesser->blanks.first),
                       "this transition leaves a pseudostate, so its blank trigger is ignored%s",
                       others(guesser, &guesser->blanks));
    if (guesser->unread.count)
        report_warning(
            context, object_span(guesser->unread.first),
            "%s has parts of a kind that Relata does not read, and they have no effect%s",
            object_description(guesser->unread.first), others(guesser, &guesser->unread));
}

void guess_gaps(Model *model) {
    Guesser guesser = {.context = model->context};
    guesser.seen.arena = &guesser.arena;
    const Classifier *class = uml_class(model, "StateMachine");
    const Collection *machines = class ? model_extent(model, class) : &(Collection){0};
    FOR_EACH (machine, *machines)
        if (is_new(&guesser, machine->object))
            ARRAY_PUSH(&guesser.arena, guesser.machines, machine->object);
    for (size_t i = 0; i < guesser.machines.count; i++) {
        Machine machine = {.entered.arena = &guesser.arena,
                           .event_names.arena = &guesser.arena,
                           .events.arena = &guesser.arena,
                           .timed.arena = &guesser.arena};
        gather(&guesser, &machine, guesser.machines.items[i]);
        FOR_EACH (transition, machine.transitions) {
            if (machine.transitions.items + machine.transitions.count - transition > OBJECTS_AHEAD)
                object_prefetch(transition[OBJECTS_AHEAD]);
            if ((*transition)->model == model)
                drop_blank_triggers(&guesser, *transition);
            note_triggers(&guesser, &machine, *transition);
        }
        guess_events(&guesser, &machine);
        guess_initials(&guesser, &machine);
    }
    if (guesser.blanks.count)
        model_sweep(model);
    report(&guesser);
    arena_free(&guesser.arena);
}
