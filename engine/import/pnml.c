// Reads PNML's nets, nodes and arcs into a list first, since an arc may come before its ends.
#include "import/pnml.h"

#include "base/number.h"
#include "import/slice.h"
#include "io/load.h"
#include "io/xml.h"

typedef enum { NET, PLACE, TRANSITION, ARC, PLACE_REFERENCE, TRANSITION_REFERENCE, KINDS } Kind;

static const char *const tags[KINDS] = {"net", "place",          "transition",
                                        "arc", "referencePlace", "referenceTransition"};

typedef struct Node {
    Kind kind;
    struct Node *net;
    Span span;
    const Symbol *id, *name, *source, *target;
    int64_t number; // a place's tokens, or an arc's weight
    Table ids;      // of a net: id -> node
    Table names;    // likewise; a name that several nodes have leads to the net itself
    Object *object;
} Node;

typedef struct {
    Document *document;
    Context *context;
    Arena *arena;
    ARRAY(Node *) nodes;
    Node *net, *node;   // those that are open
    size_t pages;       // how many are open
    const char *label;  // the child of a net or node that is open
    Span label_span;    // where it starts
    size_t label_depth; // how many elements are open, counting from the label
    bool is_in_value;
    Buffer value;
    Table ignored; // the labels that were warned of
} Reader;

static bool is_among(const char *word, const char *words) {
    return slice_is_one_of(slice_of(word), words);
}

static void refuse(Reader *reader, Span span, const char *what) {
    report_error(reader->context, span, "this is not a plain place/transition net: it has %s",
                 what);
    report_hint(reader->context, "write a net with values, guards or times in YAML");
}

// PIPE writes the colour first, as in "Default,1".
static void read_number(Reader *reader, Node *node, const char *text, Span span) {
    const char *digits = strncmp(text, "Default,", 8) == 0 ? text + 8 : text;
    int64_t least = node->kind == ARC;
    int64_t *number = &node->number;
    if (!number_parse_integer(digits, strlen(digits), number) || *number < least ||
        *number > INT32_MAX)
        report_error(reader->context, span, "%s must be a whole number from %d to %d, not '%s'",
                     least ? "an arc's weight" : "a marking", (int)least, INT32_MAX, text);
}

static void warn_once(Reader *reader, const char *label, Span span) {
    const Symbol *key = symbol_of(reader->context, label);
    if (!table_get(&reader->ignored, key))
        report_warning(reader->context, span,
                       "'%s' is no part of a place/transition net, and is ignored", label);
    table_put(&reader->ignored, key, key);
}

// Some tools write as an attribute what the standard writes as a label.
static void read_label(Reader *reader, const char *label, const Symbol *value, Span span) {
    Node *node = reader->node ? reader->node : reader->net;
    const char *text = value->text;
    bool is_number = node->kind == PLACE
                         ? strcmp(label, "initialMarking") == 0
                         : node->kind == ARC && is_among(label, "inscription weight");
    if (strcmp(label, "name") == 0) {
        node->name = *text ? value : NULL;
    } else if (is_number) {
        if (*text)
            read_number(reader, node, text, span);
    } else if (node->kind == ARC && is_among(label, "type arctype")) {
        if (*text && !is_among(text, "normal"))
            refuse(reader, span, arena_format(reader->arena, "an arc of type '%s'", text));
    } else if (is_among(label, "hlinitialMarking hlinscription condition")) {
        refuse(reader, span, arena_format(reader->arena, "the high-level label '%s'", label));
    } else if (strcmp(label, "capacity") == 0) {
        if (*text && strcmp(text, "0") != 0)
            refuse(reader, span, "a place with a capacity");
    } else if (node->kind != NET && !is_among(text, "false") &&
               !is_among(label, "graphics toolspecific arcpath orientation")) {
        warn_once(reader, label, span);
    }
}

static void read_attribute(Reader *reader, Node *node, const XmlAttribute *attribute) {
    const char *name = attribute->name.local;
    const Symbol *value = symbol_intern(reader->context, attribute->value, attribute->length);
    if (attribute->name.prefix)
        return;
    if (strcmp(name, "id") == 0)
        node->id = value;
    else if (strcmp(name, "source") == 0)
        node->source = value;
    else if (is_among(name, "target ref"))
        node->target = value;
    else
        read_label(reader, name, value, node->span);
}

static void start_node(Reader *reader, Kind kind, const XmlElement *element) {
    Node *node = ARENA_NEW(reader->arena, Node);
    *node = (Node){.kind = kind, .net = reader->net, .span = element->span, .number = kind == ARC};
    node->ids.arena = node->names.arena = reader->arena;
    ARRAY_PUSH(reader->arena, reader->nodes, node);
    *(kind == NET ? &reader->net : &reader->node) = node;
    FOR_EACH (attribute, element->attributes)
        read_attribute(reader, node, attribute);
}

static void start_label(Reader *reader, const XmlElement *element) {
    reader->label = element->name.local;
    reader->label_span = element->span;
    reader->label_depth = 1;
    reader->is_in_value = true;
    reader->value.length = 0;
    FOR_EACH (attribute, element->attributes)
        if (strcmp(attribute->name.local, "value") == 0)
            buffer_append(&reader->value, attribute->value, attribute->length);
}

static bool on_start(void *user, const XmlElement *element) {
    Reader *reader = user;
    const char *tag = element->name.local;
    Kind kind = NET;
    while (kind < KINDS && strcmp(tags[kind], tag) != 0)
        kind++;
    if (reader->label)
        reader->is_in_value = ++reader->label_depth == 2 && is_among(tag, "text value");
    else if (!reader->node && kind < KINDS && (kind == NET) == (reader->net == NULL))
        start_node(reader, kind, element);
    else if (!reader->node && reader->net && strcmp(tag, "page") == 0)
        reader->pages++;
    else if (reader->net || strcmp(tag, "pnml") != 0)
        start_label(reader, element);
    return reader->context->error_count < MOST_READ_ERRORS;
}

static void end_label(Reader *reader) {
    Slice text = slice_trim(slice_of(buffer_text(&reader->value)));
    if (reader->node || (reader->net && reader->pages == 0))
        read_label(reader, reader->label,
                   symbol_intern(reader->context, text.start, (size_t)(text.end - text.start)),
                   reader->label_span);
    reader->label = NULL;
}

static bool on_end(void *user, XmlName name) {
    (void)name;
    Reader *reader = user;
    reader->is_in_value = false;
    if (reader->label) {
        if (--reader->label_depth == 0)
            end_label(reader);
    } else if (reader->node) {
        reader->node = NULL;
    } else if (reader->pages) {
        reader->pages--;
    } else {
        reader->net = NULL;
    }
    return true;
}

static bool on_text(void *user, const char *text, size_t length) {
    Reader *reader = user;
    if (reader->is_in_value)
        buffer_append(&reader->value, text, length);
    return true;
}

static void index_node(Reader *reader, Node *node) {
    if (node->kind == NET || node->kind == ARC)
        return;
    if (!node->id || table_get(&node->net->ids, node->id)) {
        report_error(reader->context, node->span, "this %s needs an id of its own",
                     tags[node->kind]);
        return;
    }
    table_put(&node->net->ids, node->id, node);
    if (node->name && node->kind < ARC) {
        void **place = table_place(&node->net->names, node->name);
        *place = *place ? node->net : node;
    }
}

// Names may repeat in PNML, and ids may not.
static const Symbol *name_of(const Node *node) {
    if (!node->name)
        return node->id;
    const Node *namesake = table_get(&node->net->ids, node->name);
    bool is_own = table_get(&node->net->names, node->name) == node;
    return is_own && (!namesake || namesake == node) ? node->name : node->id;
}

// NULL, with a report, if a user's own petri metamodel lacks it.
static const Feature *feature_of(Reader *reader, const Object *object, const char *name) {
    const Feature *feature = class_feature(object->class, symbol_of(reader->context, name));
    if (!feature)
        report_error(reader->context, (Span){0},
                     "reading PNML takes a petri metamodel with a feature '%s'", name);
    return feature;
}

static void add(Reader *reader, Object *object, const char *name, Value value) {
    const Feature *feature = object ? feature_of(reader, object, name) : NULL;
    if (feature && feature_accepts(feature, value))
        object_add(object, feature, value);
}

static Object *add_new(Reader *reader, Object *holder, const char *name, Span span) {
    const Feature *feature = holder ? feature_of(reader, holder, name) : NULL;
    return feature ? document_add_object(reader->document, holder, feature,
                                         feature->type.classifier, span)
                   : NULL;
}

// PNML has no time and no outputs, so its nets play the token game: one firing for each unit.
static void build_net(Reader *reader, Node *net, const Classifier *class) {
    const Symbol *name = net->name ? net->name : net->id;
    net->object = document_add_object(reader->document, NULL, NULL, class, net->span);
    add(reader, net->object, "name", value_string(name ? name : symbol_of(reader->context, "net")));
    add(reader, net->object, "pace", value_real(1));
    add(reader, net->object, "choosesAtRandom", value_boolean(true));
    add(reader, net->object, "reportsFirings", value_boolean(true));
}

static void build_node(Reader *reader, Node *node) {
    node->object = add_new(reader, node->net->object,
                           node->kind == PLACE ? "places" : "transitions", node->span);
    add(reader, node->object, "name", value_string(name_of(node)));
    if (node->number > 0)
        add(reader, node->object, "tokens",
            value_string(
                symbol_of(reader->context, arena_format(reader->arena, "%d", (int)node->number))));
}

// The place or transition that an end of an arc means, through any references.
static const Node *find_end(Reader *reader, const Node *arc, const Symbol *id) {
    const Node *from = arc;
    for (size_t steps = 0; steps < reader->nodes.count; steps++) {
        if (!id) {
            report_error(reader->context, from->span, "this %s lacks an end", tags[from->kind]);
            return NULL;
        }
        const Node *node = table_get(&arc->net->ids, id);
        if (!node) {
            report_error(reader->context, from->span,
                         "this %s refers to '%s', which is no place or transition of its net",
                         tags[from->kind], id->text);
            return NULL;
        }
        if (node->kind < ARC)
            return node;
        from = node;
        id = node->target;
    }
    report_error(reader->context, arc->span, "the references at an end of this arc form a circle");
    return NULL;
}

static void build_arc(Reader *reader, const Node *arc) {
    const Node *source = find_end(reader, arc, arc->source);
    const Node *target = find_end(reader, arc, arc->target);
    if (!source || !target)
        return;
    if (source->kind == target->kind) {
        report_error(reader->context, arc->span, "this arc joins two %ss", tags[source->kind]);
        return;
    }
    bool takes = source->kind == PLACE;
    Object *object =
        add_new(reader, (takes ? target : source)->object, takes ? "takes" : "gives", arc->span);
    add(reader, object, "place", value_object((takes ? source : target)->object));
    if (arc->number != 1)
        add(reader, object, "weight", value_integer(arc->number));
}

static void build(Reader *reader, Span file) {
    Context *context = reader->context;
    size_t errors = context->error_count;
    const Package *package = package_find(reader->document->model->workspace, "petri");
    const Classifier *net = package ? package_classifier(package, symbol_of(context, "Net")) : NULL;
    if (!net)
        report_error(context, file, "reading PNML takes the petri metamodel, with its class 'Net'");
    if (reader->nodes.count == 0)
        report_error(context, file, "this PNML file holds no net");
    FOR_EACH (node, reader->nodes)
        index_node(reader, *node);
    FOR_EACH (node, reader->nodes) {
        if (context->error_count > errors)
            return;
        if ((*node)->kind == NET)
            build_net(reader, *node, net);
        else if ((*node)->kind < ARC)
            build_node(reader, *node);
    }
    FOR_EACH (node, reader->nodes)
        if ((*node)->kind == ARC && context->error_count < errors + MOST_READ_ERRORS)
            build_arc(reader, *node);
}

bool pnml_read(Document *document, const Input *input) {
    static const XmlHandler handler = {on_start, on_end, on_text};
    Arena arena = {0};
    Context *context = document->model->context;
    Reader reader = {.document = document, .context = context, .arena = &arena};
    reader.ignored.arena = &arena;
    size_t errors = context->error_count;
    bool is_parsed = xml_parse(context, input, &handler, &reader);
    if (is_parsed && context->error_count == errors)
        build(&reader, (Span){.source = input->source});
    buffer_free(&reader.value);
    arena_free(&arena);
    return is_parsed && context->error_count == errors;
}
