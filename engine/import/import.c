// Recognises a file by its content, and hands it to its reader.
#include "import/import.h"

#include "import/diagram.h"
#include "import/dialect.h"
#include "import/guess.h"
#include "import/pnml.h"
#include "import/slice.h"
#include "import/uml_names.h"
#include "io/load.h"
#include "io/xmi.h"

// A file says what it is in its first few elements.
enum { MOST_SNIFFED = 200 };

typedef enum { FORM_OTHER, FORM_ECLIPSE, FORM_XMI_2, FORM_XMI_1, FORM_SHAPES, FORM_PNML } Form;

typedef struct {
    Workspace *workspace;
    Form form;
    size_t depth;
    size_t seen;
    Span span;
} Sniffer;

static bool is_eclipse(const char *uri) {
    return strstr(uri, "eclipse.org/uml2/") && path_has_extension(uri, "/UML");
}

static bool is_given(const Workspace *workspace, const char *uri) {
    FOR_EACH (package, workspace->packages)
        if (symbol_is((*package)->uri, uri))
            return true;
    return false;
}

static Form form_of(const Sniffer *sniffer, const XmlElement *element) {
    const char *uri = element->name.uri;
    const char *name = element->name.local;
    if (sniffer->depth == 0 && strcmp(name, "pnml") == 0 &&
        !(uri && is_given(sniffer->workspace, uri)))
        return FORM_PNML;
    if (!uri && sniffer->depth == 0 && (strcmp(name, "XMI") == 0 || strcmp(name, "uml") == 0))
        return FORM_XMI_1;
    if (!uri)
        return element->name.prefix && strcmp(element->name.prefix, "uml") == 0 ? FORM_XMI_2
                                                                                : FORM_OTHER;
    // Before 2.1, Eclipse's UML is as far from today's as any other tool's.
    if (is_eclipse(uri) && !strstr(uri, "/1.0.0/") && !strstr(uri, "/2.0.0/"))
        return FORM_ECLIPSE;
    if (is_given(sniffer->workspace, uri))
        return FORM_OTHER;
    if (dialect_is_uml(uri))
        return FORM_XMI_2;
    return strstr(uri, "eclipse.org/gmf/runtime/") || strstr(uri, "eclipse.org/papyrus/")
               ? FORM_SHAPES
               : FORM_OTHER;
}

static bool on_start(void *user, const XmlElement *element) {
    Sniffer *sniffer = user;
    Form form = sniffer->depth < 2 ? form_of(sniffer, element) : FORM_OTHER;
    if (form != FORM_OTHER) {
        sniffer->form = form;
        sniffer->span = element->span;
    }
    bool is_wrapper = sniffer->depth == 0 && xmi_owns(element->name);
    bool is_root = sniffer->depth++ == 0;
    // A tool's own data may stand before its model, and run to any length.
    bool expects_uml = false;
    FOR_EACH (binding, element->bindings)
        expects_uml |= dialect_is_uml(binding->uri);
    return (form == FORM_OTHER || (form == FORM_SHAPES && !is_root)) && (is_wrapper || !is_root) &&
           (expects_uml || ++sniffer->seen < MOST_SNIFFED);
}

static bool on_end(void *user, XmlName name) {
    (void)name;
    return ((Sniffer *)user)->depth-- > 0;
}

static bool on_text(void *user, const char *text, size_t length) {
    (void)user;
    (void)text;
    (void)length;
    return true;
}

// Within a machine's own structure, a name that the metamodel has elsewhere is out of place.
static bool is_foreign(const Object *holder, const char *name, bool is_class) {
    if (holder && !symbol_is(holder->class->package->name, "uml"))
        return false;
    if (is_class)
        return uml_has_class(name);
    static const char *const structure[] = {
        "source", "target",    "trigger",    "effect", "guard", "entry", "exit",
        "region", "subvertex", "transition", "kind",   "event", "body",  "doActivity"};
    bool is_structure = uml_is(holder, "Vertex") || uml_is(holder, "Region") ||
                        uml_is(holder, "Transition") || uml_is(holder, "Trigger") ||
                        uml_is(holder, "StateMachine");
    for (size_t i = 0; is_structure && i < COUNT_OF(structure); i++)
        if (strcmp(name, structure[i]) == 0)
            return false;
    return uml_has_feature(name);
}

// Profiles and libraries are large, and no machine depends on them as wholes.
static bool follows(const Feature *feature) {
    return !symbol_is(feature->name, "appliedProfile") &&
           !symbol_is(feature->name, "importedPackage") &&
           !symbol_is(feature->name, "importedElement") && !symbol_is(feature->name, "references");
}

static const Package *package_for(Workspace *workspace, const char *uri) {
    return is_eclipse(uri) ? uml_package(workspace) : NULL;
}

// The standard has these as parts, where Eclipse has references into a wider list.
static const Feature *home_for(const Object *holder, const Feature *reference) {
    const Symbol *type = reference->type.classifier->name;
    const char *name = symbol_is(type, "Constraint")                      ? "ownedRule"
                       : symbol_is(reference->name, "classifierBehavior") ? "ownedBehavior"
                                                                          : NULL;
    const Feature *home =
        name ? class_feature(holder->class, symbol_of(holder->model->context, name)) : NULL;
    return home && home->type.classifier == reference->type.classifier ? home : NULL;
}

static bool read_any(Document *document, const Input *input) {
    static const XmlHandler handler = {on_start, on_end, on_text};
    static const Tolerance tolerance = {is_foreign, follows, package_for, home_for};
    Context *context = document->model->context;
    if (!input->is_xml)
        return yaml_read(document, input);
    Sniffer sniffer = {.workspace = document->model->workspace};
    ReportMark mark = report_mark(context);
    xml_parse_here(context, input, &handler, &sniffer, NULL);
    report_rewind(context, mark);
    if (sniffer.form == FORM_PNML)
        return pnml_read(document, input);
    if (sniffer.form == FORM_SHAPES) {
        report_error(context, sniffer.span,
                     "this file holds only the shapes of diagrams, and no model");
        report_hint(context, "give the .uml file that lies beside it");
        return false;
    }
    if (sniffer.form != FORM_OTHER)
        document->tolerance = &tolerance;
    if (sniffer.form == FORM_XMI_1 || sniffer.form == FORM_XMI_2)
        return dialect_read(document, input, sniffer.form == FORM_XMI_1 ? xmi1_build : xmi2_build);
    return xmi_read(document, input);
}

// Eclipse's full metamodel derives these two in Java, where the shipped one has opposites.
static void fill_transition_ends(Model *model) {
    static const char *const pairs[][2] = {{"source", "outgoing"}, {"target", "incoming"}};
    const Classifier *class = uml_class(model, "Transition");
    for (size_t i = 0; class && i < COUNT_OF(pairs); i++) {
        const Feature *end = class_feature(class, symbol_of(model->context, pairs[i][0]));
        const Collection *transitions =
            end && !end->opposite ? model_extent(model, class) : &(Collection){0};
        FOR_EACH (transition, *transitions) {
            Object *vertex = object_get(transition->object, end).object;
            if (vertex && !vertex->is_proxy)
                uml_add(vertex, pairs[i][1], *transition);
        }
    }
}

// It derives an activity's nodes too.
static void fill_nodes(Model *model) {
    const Classifier *class = uml_class(model, "Activity");
    const Collection *activities = class ? model_extent(model, class) : &(Collection){0};
    FOR_EACH (activity, *activities) {
        const Collection *nodes = uml_list(activity->object, "ownedNode");
        FOR_EACH (node, *nodes)
            uml_add(activity->object, "node", *node);
    }
}

static bool is_uml(const Model *model) {
    const Package *package = model->objects.count ? model->objects.items[0]->class->package : NULL;
    return package && package->uri && is_eclipse(package->uri->text) &&
           package == uml_package(model->workspace);
}

Model *import_read_input(Workspace *workspace, const Input *input) {
    size_t first = workspace->models.count;
    const Source *source = input->source;
    Model *model = source->text && diagram_recognise(input->path, source->text, source->length)
                       ? diagram_read(workspace, source)
                       : loader_read(workspace, input, read_any);
    for (size_t i = first; model && i < workspace->models.count; i++) {
        if (!is_uml(workspace->models.items[i]))
            continue;
        fill_transition_ends(workspace->models.items[i]);
        fill_nodes(workspace->models.items[i]);
    }
    return model;
}

Model *import_read(Workspace *workspace, const char *path) {
    Input input;
    if (!input_open(&input, &workspace->context, path, (Span){0}))
        return NULL;
    Model *model = import_read_input(workspace, &input);
    input_close(&input);
    return model;
}

// The library of primitive types is seldom at hand, but an address in it ends with the type's name.
static void name_library_types(Model *model) {
    const Classifier *class = uml_class(model, "TypedElement");
    const Collection *elements = class ? model_extent(model, class) : &(Collection){0};
    FOR_EACH (element, *elements) {
        Object *type = uml_get(element->object, "type");
        if (!type || !type->is_proxy || uml_name(type)[0])
            continue;
        Slice address = slice_of(type->id->text), name = {address.end, address.end};
        while (name.start > address.start && !byte_is_one_of(name.start[-1], "#/._-"))
            name.start--;
        if (slice_is_one_of(name, "Boolean Integer Real String UnlimitedNatural int long short "
                                  "float double EBoolean EInt ELong EShort EFloat EDouble EString"))
            uml_add_text(type, "name", name.start);
    }
}

void import_fill_gaps(Model *model) {
    if (!is_uml(model))
        return;
    name_library_types(model);
    guess_gaps(model);
}

Model *import_load(Workspace *workspace, const char *path) {
    Model *model = import_read(workspace, path);
    if (model)
        import_fill_gaps(model);
    return model;
}
