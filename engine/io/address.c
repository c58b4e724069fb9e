// Makes the addresses that files hold.
#include "io/address.h"

#include "base/number.h"
#include "io/loader.h"
#include "io/uri.h"
#include "model/describe.h"
#include "model/ecore.h"

typedef struct {
    uint32_t *positions; // by serial: in the containing list, or among the roots
    size_t root_count;
    Table owners;    // id -> the first object that has it
    Table namesakes; // container -> Table from a name to its first bearer
} Layout;

void addresser_init(Addresser *addresser, Model *model, const char *path) {
    *addresser = (Addresser){.model = model};
    addresser->layouts.arena = &addresser->arena;
    addresser->folder = uri_base_folder(&addresser->arena, path);
}

void addresser_free(Addresser *addresser) {
    arena_free(&addresser->arena);
}

static const Symbol *id_value(const Object *object) {
    const Feature *feature = object->class->id_feature;
    if (!feature || !object_is_set(object, feature) || feature->is_transient)
        return NULL;
    Buffer text = {0};
    ecore_append_value(&text, feature->type.classifier, object_get(object, feature));
    const Symbol *id = symbol_of(object->model->context, buffer_text(&text));
    buffer_free(&text);
    return id;
}

static void claim(Table *owners, const Symbol *key, Object *object) {
    void **place = key ? table_place(owners, key) : NULL;
    if (place && !*place)
        *place = object;
}

static void number_children(Layout *layout, const Object *object) {
    FOR_EACH (feature, object->class->features) {
        if (!(*feature)->is_containment || !(*feature)->type.is_many)
            continue;
        const Collection *list = object_list(object, *feature);
        for (size_t i = 0; i < list->count; i++) {
            const Object *child = list->items[i].object;
            if (child->model == object->model && !child->is_proxy)
                layout->positions[child->serial] = (uint32_t)i;
        }
    }
}

// Counts the foreign roots that stand before the root at `position`, from `next` on.
static size_t pass_foreign_roots(const Model *model, size_t position, size_t *next) {
    const Extras *top = model->details ? &model->details->top : &(Extras){0};
    size_t count = 0;
    for (; *next < top->elements.count && top->elements.items[*next].position <= position; ++*next)
        count += foreign_is_root(&top->elements.items[*next]);
    return count;
}

static Layout *layout_of(Addresser *addresser, const Model *model) {
    Layout *layout = table_get(&addresser->layouts, model);
    if (layout)
        return layout;
    layout = ARENA_NEW(&addresser->arena, Layout);
    table_put(&addresser->layouts, model, layout);
    layout->owners.arena = layout->namesakes.arena = &addresser->arena;
    layout->positions = ARENA_ARRAY(&addresser->arena, uint32_t, model->objects.count);
    size_t own_roots = 0;
    size_t next_foreign = 0;
    FOR_EACH (object, model->objects) {
        if (object_is_file_root(*object) && !(*object)->is_deleted) {
            layout->root_count += pass_foreign_roots(model, own_roots++, &next_foreign);
            layout->positions[(*object)->serial] = (uint32_t)layout->root_count++;
        }
        number_children(layout, *object);
        claim(&layout->owners, (*object)->id, *object);
    }
    layout->root_count += pass_foreign_roots(model, SIZE_MAX, &next_foreign);
    FOR_EACH (object, model->objects)
        if ((*object)->class->id_feature)
            claim(&layout->owners, id_value(*object), *object);
    return layout;
}

// EMF takes a word with a colon for a class, and one with "#" for another file's.
static bool is_usable_id(const Layout *layout, const Symbol *id, const Object *object) {
    return id && id->length && id->text[0] != '/' && !strpbrk(id->text, " \t\r\n#:?%") &&
           table_get(&layout->owners, id) == object;
}

// The name by which Ecore's paths go to the object, if it is the first of that name.
static const Symbol *path_name(Layout *layout, const Object *object) {
    const Ecore *ecore = object->model->workspace->ecore;
    const Feature *containment = object_containing_feature(object);
    if (!ecore || containment->owner->package != ecore->package || !containment->type.is_many ||
        !ecore_is(object, "ENamedElement"))
        return NULL;
    void **place = table_place(&layout->namesakes, object->container);
    if (!*place) {
        Arena *arena = layout->namesakes.arena;
        *place = arena_copy(arena, &(Table){.arena = arena}, sizeof(Table));
        FOR_EACH (feature, object->container->class->features) {
            if (!(*feature)->is_containment || !(*feature)->type.is_many)
                continue;
            const Collection *children = object_list(object->container, *feature);
            FOR_EACH (child, *children)
                claim(*place, object_name(child->object), child->object);
        }
    }
    const Symbol *name = object_name(object);
    bool is_plain = name && name->length && name->text[0] != '@' && !strpbrk(name->text, ".%");
    return is_plain && table_get(*place, name) == object ? name : NULL;
}

// A path that the stack cuts short is never saved: the writers refuse such nesting.
static void append_path(Layout *layout, Buffer *buffer, const Object *object) {
    uint32_t position = layout->positions[object->serial];
    if (object_is_file_root(object)) {
        buffer_append_byte(buffer, '/');
        if (layout->root_count > 1)
            number_append_integer(buffer, position);
        return;
    }
    if (!stack_is_low(object->model->context))
        append_path(layout, buffer, object->container);
    const Symbol *name = path_name(layout, object);
    if (name) {
        buffer_append_byte(buffer, '/');
        uri_append_encoded(buffer, name->text, "\"#&',/:<>?");
        return;
    }
    const Feature *feature = object_containing_feature(object);
    buffer_append(buffer, "/@", 2);
    buffer_append(buffer, feature->name->text, feature->name->length);
    if (feature->type.is_many) {
        buffer_append_byte(buffer, '.');
        number_append_integer(buffer, position);
    }
}

void address_append_fragment(Addresser *addresser, Buffer *buffer, const Object *object) {
    if (object->is_proxy) {
        const char *mark = strchr(object->id->text, '#');
        buffer_append_text(buffer, mark ? mark + 1 : "");
        return;
    }
    Layout *layout = layout_of(addresser, object->model);
    const Symbol *id = is_usable_id(layout, object->id, object) ? object->id : id_value(object);
    if (id && is_usable_id(layout, id, object))
        buffer_append(buffer, id->text, id->length);
    else
        append_path(layout, buffer, object);
}

static const char *folder_of(Addresser *addresser, const Model *model) {
    const char *path = model->details ? model->details->path : NULL;
    void **place = table_place(&addresser->layouts, &model->details);
    if (!*place)
        *place = (void *)uri_base_folder(&addresser->arena, path);
    return *place;
}

void address_append_moved(Addresser *addresser, Buffer *buffer, const char *uri) {
    uri_append_moved(buffer, uri, folder_of(addresser, addresser->model), addresser->folder);
}

static const char *current_path(Model *model) {
    const FileDetails *details = details_of(model);
    return details->saved_path ? details->saved_path : details->path;
}

// The URI by which a file goes wherever it is referred to from, or NULL.
static const char *fixed_uri(const Addresser *addresser, Model *model) {
    const FileDetails *details = addresser->model->details;
    const char *alias = details ? table_get(&details->aliases, model) : NULL;
    if (alias)
        return alias;
    if (model->workspace->ecore && model == model->workspace->ecore->model)
        return ECORE_URI;
    if (!loader_is_shipped(model))
        return NULL;
    const Package *package = ecore_package_of(model->objects.items[0]);
    return package ? package_namespace(package)->text : NULL;
}

void address_append_full(Addresser *addresser, Buffer *buffer, const Object *object) {
    if (object->is_proxy) {
        uri_append_moved(buffer, object->id->text, folder_of(addresser, object->model),
                         addresser->folder);
        return;
    }
    if (object->model != addresser->model) {
        const char *uri = fixed_uri(addresser, object->model);
        const char *path = current_path(object->model);
        if (uri)
            buffer_append_text(buffer, uri);
        else if (path)
            uri_append_relative(buffer, addresser->folder, path);
    }
    buffer_append_byte(buffer, '#');
    address_append_fragment(addresser, buffer, object);
}

bool address_check(Addresser *addresser, const Object *holder, const Feature *feature,
                   const Object *target) {
    const char *fault = NULL;
    if (target->is_deleted)
        fault = "was deleted";
    else if (!target->is_proxy && target->model != addresser->model &&
             !current_path(target->model) && !fixed_uri(addresser, target->model))
        fault = "is in a model that has no file";
    else if (target->container && object_containing_feature(target)->is_transient &&
             !table_get(&details_of(target->model)->transients, object_containing_feature(target)))
        fault = "is in a transient feature";
    return !fault || report_error(holder->model->context, object_span(holder),
                                  "cannot save '%s' of %s: %s %s", feature->name->text,
                                  object_description(holder), object_description(target), fault);
}

const char *address_of_metamodel(Addresser *addresser, const Package *package) {
    Model *home = package->definition->model;
    const FileDetails *details = details_of(addresser->model);
    bool was_named = details->names_metamodels ||
                     named_text(&details->locations, package_namespace(package)->text);
    if (!details_of(home)->path || loader_is_shipped(home) ||
        (loader_is_chosen(package) && !was_named))
        return NULL;
    Buffer text = {0};
    uri_append_relative(&text, addresser->folder, home->details->path);
    // EMF takes the file's first root for the package unless a fragment says otherwise.
    if (package->definition != home->objects.items[0]) {
        buffer_append_byte(&text, '#');
        address_append_fragment(addresser, &text, package->definition);
    }
    return buffer_finish(&text, &addresser->arena);
}
