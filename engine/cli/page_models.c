// What the page knows of the two models: their elements, pictures, findings and warnings.
#include "cli/page.h"

#include "model/describe.h"
#include "model/ecore.h"
#include "sim/network.h"

// Each picture costs a run of Graphviz.
enum { MOST_PICTURES = 200 };

static void add_place(Page *page, const char *name, Span span) {
    if (!span.source || span.line == 0)
        return;
    page_add_text(page, name,
                  arena_format(&page->session->context->arena, "%s:%u",
                               path_file_name(span.source->path), span.line));
}

// A reference is a number, and anything else is text.
static void add_value(Page *page, const Feature *feature, Value value) {
    if (value.kind == VALUE_OBJECT && painter_number(&page->painter, value.object)) {
        page_add_element(page, NULL, value.object);
    } else if (value.kind == VALUE_OBJECT) {
        page_add_text(page, NULL, object_description(value.object));
    } else if (value.kind != VALUE_NULL) {
        Buffer text = {0};
        ecore_append_value(&text, feature->type.classifier, value);
        page_add_text(page, NULL, buffer_text(&text));
        buffer_free(&text);
    }
}

static void add_feature(Page *page, const Object *object, const Feature *feature) {
    page_open(page, NULL, '[');
    page_add_text(page, NULL, feature->name->text);
    Value value = object_get(object, feature);
    if (feature->type.is_many) {
        FOR_EACH (item, *value.collection)
            add_value(page, feature, *item);
    } else {
        add_value(page, feature, value);
    }
    page_close(page, ']');
}

static void add_element(Page *page, const Object *object) {
    page_open(page, NULL, '{');
    page_add_text(page, "type", object->class->name->text);
    if (object_name(object))
        page_add_text(page, "name", object_name(object)->text);
    page_add_element(page, "parent", object->container);
    if (object->model->source)
        add_place(page, "place", object_span(object));
    page_open(page, "features", '[');
    FOR_EACH (feature, object->class->features)
        if (!(*feature)->is_container && *feature != object->class->name_feature &&
            object_is_set(object, *feature))
            add_feature(page, object, *feature);
    page_close(page, ']');
    page_close(page, '}');
}

void page_add_elements(Page *page) {
    page_add_number(page, "sourceCount", page->source ? (double)page->source->objects.count : 0);
    page_open(page, "elements", '[');
    page_add_text(page, NULL, NULL); // numbers start at 1
    FOR_EACH (element, page->painter.elements)
        add_element(page, *element);
    page_close(page, ']');
}

static bool add_pictures(Page *page, const char *name, ObjectList subjects) {
    if (subjects.count > MOST_PICTURES) {
        report_warning(page->session->context, (Span){0},
                       "the page has pictures of only the first %d of %zu models", MOST_PICTURES,
                       subjects.count);
        report_hint(page->session->context, "pick one of the others with --machine");
        subjects.count = MOST_PICTURES;
    }
    Buffer picture = {0};
    bool is_done = true;
    page_open(page, name, '[');
    for (size_t i = 0; i < subjects.count && is_done; i++) {
        picture.length = 0;
        is_done =
            painter_draw(&page->painter, (ObjectList){&subjects.items[i], 1, 1}, "svg", &picture);
        page_open(page, NULL, '{');
        page_add_element(page, "subject", subjects.items[i]);
        page_add_text(page, "svg", strstr(buffer_text(&picture), "<svg"));
        page_close(page, '}');
    }
    page_close(page, ']');
    buffer_free(&picture);
    return is_done;
}

// The picture of a coupled model shows those within it, but not the states of its atomic ones.
static ObjectList with_atomic_parts(Arena *arena, ObjectList models) {
    ObjectList subjects = models;
    ObjectList all = {0};
    FOR_EACH (model, models)
        ARRAY_PUSH(arena, all, *model);
    for (size_t i = 0; i < all.count; i++) {
        const Collection *components = element_list(all.items[i], "components");
        for (size_t j = 0; components && j < components->count; j++) {
            Object *part = components->items[j].object;
            ARRAY_PUSH(arena, all, part);
            if (element_list(part, "states"))
                ARRAY_PUSH(arena, subjects, part);
        }
    }
    return subjects;
}

// --machine may name a component that is no machine of the source; all are shown then.
static ObjectList source_subjects(Page *page) {
    Session *session = page->session;
    const char *path = session->operands.items[0];
    ReportMark mark = report_mark(session->context);
    ObjectList named = picture_choose(page->source, path, session_option(session, "machine"));
    report_rewind(session->context, mark);
    return named.count ? named : picture_choose(page->source, path, NULL);
}

bool page_add_pictures(Page *page) {
    Arena *arena = &page->session->context->arena;
    ObjectList models = {0};
    if (page->running)
        ARRAY_PUSH(arena, models, (Object *)page->running);
    else if (page->devs->objects.count > 0 || !page->source)
        models =
            picture_choose(page->devs, page->devs_path, session_option(page->session, "machine"));
    return page->session->context->error_count == 0 &&
           add_pictures(page, "sourcePictures",
                        page->source ? source_subjects(page) : (ObjectList){0}) &&
           add_pictures(page, "devsPictures", with_atomic_parts(arena, models));
}

// Warnings know only a place, and a surplus is found in a copy of the model, so both are looked up.
static const Symbol *place_key(Context *context, Span span, const Classifier *class) {
    return symbol_of(context, arena_format(&context->arena, "%p %u %u %p", (void *)span.source,
                                           span.line, span.column, (void *)class));
}

static Table elements_by_place(Page *page, bool tells_classes) {
    Context *context = page->session->context;
    Table table = {.arena = &context->arena};
    FOR_EACH (element, page->painter.elements) {
        Span span = object_span(*element);
        void **first =
            table_place(&table, place_key(context, span, tells_classes ? (*element)->class : NULL));
        if (!*first && span.line > 0)
            *first = *element;
    }
    return table;
}

static void add_finding(Page *page, const Finding *finding, const Table *by_place) {
    static const char *const kinds[] = {"missing", "different", "condition", "surplus", "refused"};
    const Object *element = finding->element;
    if (element && !painter_number(&page->painter, element))
        element =
            table_get(by_place, place_key(page->session->context, finding->place, element->class));
    page_open(page, NULL, '{');
    page_add_text(page, "kind", kinds[finding->kind]);
    page_add_text(page, "relation", finding->relation ? finding->relation->name->text : NULL);
    page_add_element(page, "element", element);
    page_add_element(page, "counterpart", finding->counterpart);
    page_add_text(page, "expected", finding->expected);
    page_add_text(page, "found", finding->found);
    add_place(page, "place", finding->place);
    add_place(page, "rule", finding->rule);
    page_close(page, '}');
}

void page_add_findings(Page *page) {
    Table by_place = page->check.findings.count ? elements_by_place(page, true) : (Table){0};
    page_open(page, "findings", '[');
    FOR_EACH (finding, page->check.findings)
        add_finding(page, finding, &by_place);
    page_close(page, ']');
}

void page_add_warnings(Page *page) {
    Context *context = page->session->context;
    Table by_place = context->diagnostics.count ? elements_by_place(page, false) : (Table){0};
    page_open(page, "warnings", '[');
    FOR_EACH (diagnostic, context->diagnostics) {
        if (diagnostic->severity != SEVERITY_WARNING)
            continue;
        page_open(page, NULL, '{');
        page_add_text(page, "message", diagnostic->message);
        page_add_text(page, "hint", diagnostic->hint);
        page_add_element(page, "element",
                         table_get(&by_place, place_key(context, diagnostic->span, NULL)));
        add_place(page, "place", diagnostic->span);
        page_close(page, '}');
    }
    page_close(page, ']');
}
