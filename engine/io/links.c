// Resolves the references of files that have been parsed.
//
// All targets are found before any is linked, since a link can move an object and so change paths.
#include "io/address.h"
#include "io/loader.h"
#include "io/names.h"
#include "io/uri.h"
#include "model/describe.h"
#include "model/ecore.h"

enum { LINKS_AHEAD = 12 };

static Span span_of(const Link *link) {
    return (Span){
        .source = link->holder->model->source, .line = link->line, .column = link->column};
}

static const Classifier *wanted_class(const Link *link) {
    return link->class ? link->class : link->feature->type.classifier;
}

static Object *new_proxy(const Link *link, const char *address) {
    Model *model = link->holder->model;
    const Classifier *class = wanted_class(link);
    if (!class_conforms(class, link->feature->type.classifier))
        class = link->feature->type.classifier;
    return object_new_proxy(model, class, symbol_of(model->context, address));
}

static void report_dangling(const Document *home, const Link *link, const char *fragment) {
    Context *context = home->model->context;
    if (home->model == link->holder->model)
        report_error(context, span_of(link), "'%s' refers to '%s', which is not in this file",
                     link->feature->name->text, fragment);
    else
        report_error(context, span_of(link), "'%s' refers to '%s', which is not in '%s'",
                     link->feature->name->text, fragment, home->path);
    if (!model_affords_suggestion(home->model))
        return;
    const char *name = strrchr(fragment, '/');
    Suggestion suggestion = {.wanted = name ? name + 1 : fragment};
    FOR_EACH (object, home->model->objects) {
        const Symbol *known = name ? object_name(*object) : (*object)->id;
        if (known && object_is_a(*object, link->feature->type.classifier) &&
            strcmp(known->text, suggestion.wanted) != 0)
            suggestion_offer(&suggestion, known->text);
    }
    report_suggestion(context, &suggestion);
}

static bool is_foreign_id(Model *model, const char *fragment) {
    const Table *ids = &details_of(model)->foreign_ids;
    return ids->count && table_get(ids, symbol_of(model->context, fragment));
}

static Object *find_in(Document *document, Document *home, const Link *link, const char *fragment) {
    Model *model = home->model;
    Object *found = address_find(model, fragment);
    if (!found && strchr(fragment, '%'))
        found = address_find(model, uri_decode(&document->scratch, fragment, strlen(fragment)));
    if (!found && home != document && (document->has_names || home->has_names))
        found = names_find(model, NULL, wanted_class(link), fragment).object;
    if (found)
        return found;
    if (is_foreign_id(model, fragment))
        return new_proxy(link, home == document ? arena_format(&document->scratch, "#%s", fragment)
                                                : link->address);
    // A shipped metamodel may be a part of a larger one with the same namespace, the built-in Ecore
    // lacks EMF's annotations, and a metamodel that was found by its file name may be a namesake.
    bool is_ecore = model == model->workspace->ecore->model;
    bool is_namesake = !is_ecore && strstr(link->address, ".ecore#") &&
                       (home == document || table_get(&document->model->details->aliases, model));
    if (is_namesake || (is_ecore && strchr(fragment, '%')) ||
        (home != document && loader_is_shipped(model)))
        return new_proxy(link, link->address);
    // A library may be at hand in another version than the file was made with.
    if (document->tolerance && home != document) {
        report_warning(model->context, span_of(link), "'%s' refers to '%s', which is not in '%s'",
                       link->feature->name->text, fragment, home->path);
        return new_proxy(link, link->address);
    }
    report_dangling(home, link, fragment);
    return NULL;
}

static Document *home_of(Document *document, const Link *link, size_t length, DocumentList *batch) {
    const Symbol *uri = symbol_intern(document->model->context, link->address, length);
    const void *known = table_get(&document->files, uri);
    if (known)
        return known == uri ? NULL : (Document *)known;
    Document *home = loader_follow(document, uri->text, span_of(link), batch);
    table_put(&document->files, uri, home ? (const void *)home : uri);
    return home;
}

static Object *find_target(Document *document, const Link *link, DocumentList *batch) {
    const char *address = link->address;
    const char *mark = strchr(address, '#');
    if (document->has_names && mark != address) {
        Model *model = document->model;
        Naming naming = names_resolve(model, link->holder, wanted_class(link), address);
        if (naming.object && !naming.rival)
            return naming.object;
        if (naming.rival || (!mark && !is_foreign_id(model, address))) {
            names_report(model, span_of(link), link->feature, wanted_class(link), address, naming);
            return NULL;
        }
    }
    if (!mark || mark == address)
        return find_in(document, document, link, mark ? mark + 1 : address);
    bool follows = !document->tolerance || document->tolerance->follows(link->feature);
    Document *home = follows ? home_of(document, link, (size_t)(mark - address), batch) : NULL;
    if (!home)
        return new_proxy(link, address);
    return home->has_failed ? NULL : find_in(document, home, link, mark + 1);
}

// Looking up an id mostly means waiting for memory, so that begins some links ahead.
static void address_prefetch(const Document *document, const Link *link) {
    if (link + LINKS_AHEAD >= document->links.items + document->links.count)
        return;
    const char *address = link[LINKS_AHEAD].address;
    if (address[0] != '/')
        symbol_prefetch(document->model->context, address, strlen(address));
}

static bool find_targets(Document *document, DocumentList *batch) {
    Context *context = document->model->context;
    size_t errors = context->error_count;
    bool found_all = true;
    FOR_EACH (link, document->links) {
        address_prefetch(document, link);
        Object *target = find_target(document, link, batch);
        const Classifier *type = link->feature->type.classifier;
        if (target && !object_is_a(target, type))
            report_error(context, span_of(link), "'%s' takes %s objects, but '%s' is %s",
                         link->feature->name->text, type->name->text, link->address,
                         object_description(target));
        link->target = target;
        found_all = found_all && target;
        if (context->error_count - errors >= MOST_READ_ERRORS)
            break;
    }
    return found_all && context->error_count == errors;
}

static bool report_conflict(const Link *link, const char *reason) {
    return report_error(link->holder->model->context, span_of(link), "'%s' of %s cannot be %s: %s",
                        link->feature->name->text, object_description(link->holder),
                        object_description(link->target), reason);
}

static bool holds_another(const Object *object, const Feature *feature, const Object *wanted) {
    if (!object || feature->type.is_many || object->is_proxy ||
        !object_is_a(object, feature->owner))
        return false;
    const Object *held = object_get(object, feature).object;
    return held && held != wanted;
}

// A link never undoes another, for that would drop a part of the file in silence.
static bool make_link(const Link *link) {
    const Feature *feature = link->feature;
    Object *holder = link->holder;
    Object *target = link->target;
    if (object_has(holder, feature, value_object(target)) &&
        (feature->opposite || feature->is_containment))
        return true;
    const Object *child = feature->is_containment ? target : feature->is_container ? holder : NULL;
    if (child && child->container)
        return report_conflict(link, "an object has one container");
    if (holds_another(holder, feature, target))
        return report_conflict(
            link, feature->opposite ? "it holds one object, and it or its opposite gives another"
                                    : "it holds one object, and has it already");
    if (feature->opposite && holds_another(target, feature->opposite, holder))
        return report_conflict(link, arena_format(&holder->model->arena,
                                                  "that one's '%s' is another object",
                                                  feature->opposite->name->text));
    return object_add(holder, feature, value_object(target)) ||
           report_conflict(link, "an object cannot contain itself");
}

// Links from the other end may have filled the list in another order than the file gives here.
static void restore_order(Arena *scratch, const Link *first, size_t count) {
    const Collection *list = object_list(first->holder, first->feature);
    size_t same = 0;
    while (same < count && same < list->count && list->items[same].object == first[same].target)
        same++;
    if (same == count)
        return;
    ArenaMark mark = arena_mark(scratch);
    Collection *wanted = collection_new(scratch, COLLECTION_SEQUENCE, count + list->count);
    for (size_t i = 0; i < count; i++)
        collection_append(scratch, wanted, value_object(first[i].target));
    FOR_EACH (item, *list)
        collection_append(scratch, wanted, *item);
    object_set(first->holder, first->feature, value_collection(wanted));
    arena_release(scratch, mark);
}

static void restore_orders(Document *document) {
    const Link *links = document->links.items;
    for (size_t start = 0, end = 0; start < document->links.count; start = end) {
        const Feature *feature = links[start].feature;
        while (end < document->links.count && links[end].holder == links[start].holder &&
               links[end].feature == feature)
            end++;
        if (feature->opposite && feature->type.is_many && !feature->is_containment)
            restore_order(&document->scratch, &links[start], end - start);
    }
}

// The first file may be a copy of one that the others still have links with. It then takes that
// one's place, and the others are read anew if they are asked for themselves.
static bool make_link_in(Document *document, const Link *link, bool is_first) {
    if (is_first || link->target->model == document->model)
        return make_link(link);
    ReportMark mark = report_mark(document->model->context);
    if (!make_link(link)) {
        report_rewind(document->model->context, mark);
        document->is_claimed = true;
    }
    return true;
}

static void ends_prefetch(const Document *document, const Link *link) {
    if (link + LINKS_AHEAD >= document->links.items + document->links.count)
        return;
    object_prefetch(link[LINKS_AHEAD].holder);
    object_prefetch(link[LINKS_AHEAD].target);
}

bool links_resolve(DocumentList *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        Document *document = batch->items[i];
        FOR_EACH (import, document->imports)
            ARRAY_PUSH(NULL, *batch, *import);
        if (!find_targets(document, batch))
            return false;
    }
    size_t failures = 0;
    FOR_EACH (document, *batch)
        FOR_EACH (link, (*document)->links) {
            ends_prefetch(*document, link);
            if (!make_link_in(*document, link, document == batch->items) &&
                ++failures == MOST_READ_ERRORS)
                return false;
        }
    FOR_EACH (document, *batch)
        if (failures == 0 && (document == batch->items || !(*document)->is_claimed))
            restore_orders(*document);
    return failures == 0;
}
