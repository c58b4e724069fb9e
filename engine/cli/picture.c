// Chooses the template for a model by the name of its metamodel, and has Graphviz lay out the
// result.
#include "cli/picture.h"

#include "cli/graphviz.h"
#include "io/load.h"
#include "mtl/mtl.h"

enum { CAREFUL_SECONDS = 10, ROUGH_SECONDS = 300, MOST_NAMES_LISTED = 10 };

static const char *find_template(Session *session, const char *name) {
    return workspace_find_data(session->workspace,
                               path_join(&session->context->arena, "codegen/dot", name));
}

static const Feature *sheet_feature(const Painter *painter, const char *name) {
    return class_feature(painter->sheet->class, symbol_of(painter->session->context, name));
}

bool painter_start(Painter *painter, Session *session) {
    Context *context = session->context;
    *painter =
        (Painter){session, .numbers.arena = &context->arena, .generators.arena = &context->arena};
    const char *path = find_template(session, "sheet.yaml");
    PackageList packages = {0};
    if (path && !metamodel_load(session->workspace, path, (Span){0}, &packages))
        return false;
    const Classifier *class =
        packages.count ? package_classifier(packages.items[0], symbol_of(context, "Sheet")) : NULL;
    if (!class)
        return report_error(context, (Span){0}, "the shipped codegen/dot/sheet.yaml is missing");
    painter->sheet = object_new(model_new(session->workspace, NULL), class);
    return true;
}

void painter_add_model(Painter *painter, const Model *model) {
    Arena *arena = &painter->session->context->arena;
    const Feature *elements = sheet_feature(painter, "elements");
    FOR_EACH (object, model->objects) {
        ARRAY_PUSH(arena, painter->elements, *object);
        table_put(&painter->numbers, *object,
                  arena_copy(arena, &painter->elements.count, sizeof(size_t)));
        object_add(painter->sheet, elements, value_object(*object));
    }
}

size_t painter_number(const Painter *painter, const Object *object) {
    const size_t *number = object ? table_get(&painter->numbers, object) : NULL;
    return number ? *number : 0;
}

static bool is_kind_of(const Object *object, const char *package, const char *class) {
    FOR_EACH (ancestor, object->class->ancestors)
        if (symbol_is((*ancestor)->name, class) && symbol_is((*ancestor)->package->name, package))
            return true;
    return false;
}

static bool is_machine(const Object *subject) {
    return is_kind_of(subject, "uml", "StateMachine") || is_kind_of(subject, "devs", "Model");
}

// Components count only if `is_deep`.
static ObjectList subjects_of(const Model *model, bool is_deep) {
    Arena *arena = &model->context->arena;
    ObjectList machines = {0};
    ObjectList roots = {0};
    FOR_EACH (each, model->objects) {
        const Object *object = *each;
        if (object->is_proxy)
            continue;
        if (!object->container)
            ARRAY_PUSH(arena, roots, *each);
        if (is_machine(object) &&
            (is_deep || !object->container || !is_kind_of(object, "devs", "Model")))
            ARRAY_PUSH(arena, machines, *each);
    }
    return machines.count ? machines : roots;
}

static ObjectList find_machine(const Model *model, const char *path, const char *name) {
    Context *context = model->context;
    const Symbol *wanted = symbol_composed(context, symbol_of(context, name));
    ObjectList all = subjects_of(model, true);
    ObjectList found = {0};
    Buffer names = {0};
    size_t count = 0;
    FOR_EACH (machine, all) {
        const Symbol *own = is_machine(*machine) ? object_name(*machine) : NULL;
        if (own && symbol_composed(context, own) == wanted)
            ARRAY_PUSH(&context->arena, found, *machine);
        else if (own && count++ < MOST_NAMES_LISTED)
            buffer_format(&names, "%s'%s'", names.length ? ", " : "", own->text);
    }
    if (found.count == 0) {
        report_error(context, (Span){0}, "'%s' holds no machine called '%s'", path, name);
        if (count > 0)
            report_hint(context, "it has %s%s", buffer_text(&names),
                        count > MOST_NAMES_LISTED ? ", ..." : "");
    }
    buffer_free(&names);
    return found;
}

ObjectList picture_choose(const Model *model, const char *path, const char *machine) {
    if (machine)
        return find_machine(model, path, machine);
    ObjectList subjects = subjects_of(model, false);
    if (subjects.count == 0)
        report_error(model->context, (Span){0}, "'%s' holds nothing to draw", path);
    return subjects;
}

// The pictures of UML and DEVS show machines, so a file without one is shown as plain objects.
static const char *template_for(Session *session, const Object *subject) {
    const char *package = subject->class->package->name->text;
    bool is_plain =
        strcmp(package, "uml") == 0 || strcmp(package, "devs") == 0
            ? !is_machine(subject)
            : strcmp(package, "ecore") == 0 && !is_kind_of(subject, "ecore", "EPackage");
    const char *name = arena_format(&session->context->arena, "%s/picture.mtl", package);
    const char *path = is_plain ? NULL : find_template(session, name);
    return path ? path : find_template(session, "objects.mtl");
}

static const Generator *generator_for(Painter *painter, const Object *subject) {
    Session *session = painter->session;
    const char *path = template_for(session, subject);
    if (!path) {
        report_error(session->context, (Span){0}, "the shipped codegen/dot/objects.mtl is missing");
        return NULL;
    }
    void **generator = table_place(&painter->generators, symbol_of(session->context, path));
    if (!*generator)
        *generator = (void *)mtl_compile(session->workspace, path);
    return *generator;
}

static bool append_graph(Painter *painter, const Object *subject, bool is_rough, Buffer *graph) {
    const Generator *generator = generator_for(painter, subject);
    if (!generator)
        return false;
    object_set(painter->sheet, sheet_feature(painter, "isRough"), value_boolean(is_rough));
    Rendering rendering;
    bool is_done = mtl_render(generator, subject->model, painter->sheet, &rendering);
    buffer_append(graph, rendering.loose_text.bytes, rendering.loose_text.length);
    buffer_append_byte(graph, '\n');
    rendering_free(&rendering);
    return is_done;
}

static GraphvizResult lay_out(Painter *painter, const Object *subject, bool is_rough,
                              const char *format, Buffer *picture) {
    Buffer graph = {0};
    GraphvizResult result = GRAPHVIZ_UNAVAILABLE;
    if (append_graph(painter, subject, is_rough, &graph))
        result = graphviz_run(painter->session->context, &graph, format,
                              is_rough ? ROUGH_SECONDS : CAREFUL_SECONDS, picture);
    buffer_free(&graph);
    return result;
}

bool painter_draw(Painter *painter, ObjectList subjects, const char *format, Buffer *picture) {
    Context *context = painter->session->context;
    const Feature *feature = sheet_feature(painter, "subjects");
    object_unset(painter->sheet, feature);
    FOR_EACH (subject, subjects)
        object_add(painter->sheet, feature, value_object(*subject));
    const Object *first = subjects.items[0];
    if (strcmp(format, "dot") == 0)
        return append_graph(painter, first, false, picture);
    ReportMark mark = report_mark(context);
    GraphvizResult result = lay_out(painter, first, false, format, picture);
    if (result != GRAPHVIZ_GAVE_UP)
        return result == GRAPHVIZ_DONE;
    const char *reason = context->diagnostics.items[context->diagnostics.count - 1].message;
    report_rewind(context, mark);
    if (lay_out(painter, first, true, format, picture) != GRAPHVIZ_DONE)
        return false;
    report_warning(context, (Span){0}, "%s; the picture has a rougher layout", reason);
    return true;
}
