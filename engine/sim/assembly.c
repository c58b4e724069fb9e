// From files to the one DEVS model that is to run.
#include "sim/assembly.h"

#include <stdlib.h>

#include "base/path.h"
#include "ocl/validate.h"
#include "sim/network.h"

enum { MOST_INCLUDES = 10 * 1000, DEEPEST_INCLUDE = 100, MOST_NAMES_LISTED = 10 };

// A file that is being assembled.
typedef struct Inclusion {
    const struct Inclusion *outer;
    const char *path;
    const char *machine;
    const Object *stand_in; // the IncludedModel; NULL for the first file
    size_t depth;
} Inclusion;

typedef struct {
    DevsLoader loader;
    size_t include_count;
} Assembler;

static Object *assemble(Assembler *assembler, const Inclusion *inclusion);

static bool is_model(const Object *object) {
    return element_list(object, "inputPorts") && element_list(object, "outputPorts");
}

static bool is_called(const Object *object, const char *name) {
    Context *context = object->model->context;
    return object_name(object) && symbol_composed(context, object_name(object)) ==
                                      symbol_composed(context, symbol_of(context, name));
}

static void hint_at_machines(Context *context, const ObjectList *machines, const char *lead) {
    Buffer names = {0};
    for (size_t i = 0; i < machines->count && i < MOST_NAMES_LISTED; i++)
        buffer_format(&names, "%s'%s'", i ? ", " : "", object_name(machines->items[i])->text);
    report_hint(context, "%s %s%s", lead, buffer_text(&names),
                machines->count > MOST_NAMES_LISTED ? ", ..." : "");
    buffer_free(&names);
}

// A name may also pick a component, to run it alone; models at the top go first.
static ObjectList find_machines(const Model *model, const char *name) {
    ObjectList found = {0};
    for (int pass = 0; pass < (name ? 2 : 1) && found.count == 0; pass++)
        FOR_EACH (object, model->objects)
            if ((pass || !(*object)->container) && is_model(*object) &&
                (!name || is_called(*object, name)))
                ARRAY_PUSH(&model->context->arena, found, *object);
    return found;
}

static Object *pick_machine(const Model *model, const Inclusion *inclusion) {
    Context *context = model->context;
    ObjectList found = find_machines(model, inclusion->machine);
    if (found.count == 1)
        return found.items[0];
    Span span = inclusion->stand_in ? object_span(inclusion->stand_in) : (Span){0};
    ObjectList all = find_machines(model, NULL);
    if (all.count == 0) {
        report_error(context, span, "'%s' holds no model to run", inclusion->path);
    } else if (!inclusion->machine) {
        report_error(context, span, "'%s' holds %zu machines that are not connected",
                     inclusion->path, all.count);
        hint_at_machines(context, &all,
                         inclusion->stand_in ? "set 'machine' to one of"
                                             : "pick one with --machine:");
    } else {
        report_error(context, span, "'%s' holds %s called '%s'", inclusion->path,
                     found.count ? "several machines" : "no machine", inclusion->machine);
        hint_at_machines(context, &all, "it has");
    }
    return NULL;
}

static void set_feature(Object *object, const char *name, Value value) {
    object_set(object, class_feature(object->class, symbol_of(object->model->context, name)),
               value);
}

// What an end of a coupling means in `model`, which replaces the stand-in that the end names.
static Object *matching_endpoint(const Object *endpoint, const char *feature, Object *model) {
    Context *context = model->model->context;
    const Collection *ports = element_list(model, feature);
    const char *kind = strcmp(feature, "inputPorts") == 0 ? "input" : "output";
    if (is_model(endpoint)) {
        if (ports->count < 2)
            return model;
        const Collection *declared = element_list(endpoint, feature);
        if (declared->count == 1)
            return matching_endpoint(declared->items[0].object, feature, model);
        report_error(context, object_span(endpoint), "the included model has several %s ports",
                     kind);
        report_hint(context, "declare those that you couple under '%s', and name them there",
                    feature);
        return NULL;
    }
    Suggestion suggestion = {.wanted = object_name(endpoint)->text};
    FOR_EACH (port, *ports) {
        if (is_called(port->object, suggestion.wanted))
            return port->object;
        suggestion_offer(&suggestion, object_name(port->object)->text);
    }
    if (ports->count == 0 &&
        object_list(endpoint->container, object_containing_feature(endpoint))->count == 1)
        return model;
    report_error(context, object_span(endpoint), "the included model has no %s port '%s'", kind,
                 suggestion.wanted);
    report_suggestion(context, &suggestion);
    return NULL;
}

static bool redirect_end(Object *coupling, const char *end, const char *ports,
                         const Table *replacements) {
    const Object *endpoint = element_link(coupling, end);
    Object *model = table_get(replacements, endpoint_model(endpoint));
    Object *match = model ? matching_endpoint(endpoint, ports, model) : NULL;
    if (match)
        set_feature(coupling, end, value_object(match));
    return match || !model;
}

static void replace_in_list(Object *coupled, const char *feature, const Table *replacements) {
    const Collection *old = element_list(coupled, feature);
    Arena *arena = &coupled->model->context->arena;
    Collection *list = collection_new(arena, old->kind, old->count);
    FOR_EACH (item, *old) {
        const Object *replacement = table_get(replacements, item->object);
        collection_append(arena, list, replacement ? value_object(replacement) : *item);
    }
    set_feature(coupled, feature, value_collection(list));
}

static bool replace_components(Object *coupled, const Table *replacements) {
    bool is_sound = true;
    const Collection *couplings = element_list(coupled, "couplings");
    FOR_EACH (coupling, *couplings) {
        is_sound &= redirect_end(coupling->object, "source", "outputPorts", replacements);
        is_sound &= redirect_end(coupling->object, "target", "inputPorts", replacements);
    }
    replace_in_list(coupled, "select", replacements);
    replace_in_list(coupled, "components", replacements);
    return is_sound;
}

static bool check_inclusion(Assembler *assembler, const Inclusion *inclusion) {
    Context *context = inclusion->stand_in->model->context;
    Span span = object_span(inclusion->stand_in);
    if (!path_is_file(inclusion->path))
        return report_error(context, span, "cannot find the included file '%s'", inclusion->path);
    const char *file = path_canonical(&context->arena, inclusion->path);
    for (const Inclusion *outer = inclusion->outer; outer && file; outer = outer->outer) {
        const char *other = path_canonical(&context->arena, outer->path);
        if (other && strcmp(file, other) == 0 && outer->machine == inclusion->machine)
            return report_error(context, span, "'%s' includes itself", inclusion->path);
    }
    if (++assembler->include_count > MOST_INCLUDES || inclusion->depth > DEEPEST_INCLUDE)
        return report_error(context, span, "a model may include %d files at most, %d deep",
                            MOST_INCLUDES, DEEPEST_INCLUDE);
    return true;
}

static Object *include(Assembler *assembler, const Object *stand_in, const Inclusion *outer) {
    const Symbol *machine = object_get_named(stand_in, "machine").string;
    Inclusion inclusion = {
        .outer = outer,
        .path = path_beside(&stand_in->model->context->arena, outer->path,
                            object_get_named(stand_in, "file").string->text),
        .machine = machine ? machine->text : NULL,
        .stand_in = stand_in,
        .depth = outer->depth + 1,
    };
    Object *model = check_inclusion(assembler, &inclusion) ? assemble(assembler, &inclusion) : NULL;
    if (model)
        set_feature(model, "name", value_string(object_name(stand_in)));
    return model;
}

// The model itself, or what replaces it.
static Object *resolve(Assembler *assembler, Object *model, const Inclusion *inclusion) {
    if (object_get_named(model, "file").string)
        return include(assembler, model, inclusion);
    const Collection *components = element_list(model, "components");
    if (!components)
        return model;
    if (stack_is_low(model->model->context)) {
        report_error(model->model->context, object_span(model), "models are nested too deeply");
        return NULL;
    }
    Table replacements = {0};
    bool is_sound = true;
    for (size_t i = 0; i < components->count && is_sound; i++) {
        Object *component = components->items[i].object;
        const Object *resolved = resolve(assembler, component, inclusion);
        is_sound = resolved != NULL;
        if (resolved != component)
            table_put(&replacements, component, resolved);
    }
    if (is_sound && replacements.count > 0)
        is_sound = replace_components(model, &replacements);
    table_free(&replacements);
    return is_sound ? model : NULL;
}

static Object *assemble(Assembler *assembler, const Inclusion *inclusion) {
    Model *model = assembler->loader.load(assembler->loader.host, inclusion->path);
    Object *machine = model && model_validate(model) ? pick_machine(model, inclusion) : NULL;
    return machine ? resolve(assembler, machine, inclusion) : NULL;
}

Object *assemble_model(DevsLoader loader, const char *path, const char *machine) {
    Assembler assembler = {.loader = loader};
    return assemble(&assembler, &(Inclusion){.path = path, .machine = machine});
}
