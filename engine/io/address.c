// Makes the addresses that files hold.
#include "io/address.h"

#include "base/number.h"
#include "io/loader.h"
#include "io/uri.h"
#include "model/describe.h"
#include "model/ecore.h"

typedef struct {
    uint32_t
        *positions; // by serial: 1 + that in the containing list or among the roots; or 0 so far
    size_t root_count;
    Pages owners; // by the serial of an id: the first object that has it
    bool has_owners;
    Table namesakes; // container -> Table from a name to its first bearer
} Layout;

void addresser_init(Addresser *addresser, Model *model, const char *path) {
    *addresser = (Addresser){.model = model};
    addresser->layouts.arena = &addresser->arena;
    addresser->folder = uri_base_folder(&addresser->arena, path);
}

void addresser_free(Addresser *addresser) {
    for (size_t i = 0; i < PATH_STARTS; i++)
        buffer_free(&addresser->starts[i].text);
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

// A list is numbered when a path first goes through it.
static uint32_t position_in_list(Layout *layout, const Object *object) {
    if (!layout->positions[object->serial]) {
        const Collection *list = object_list(object->container, object_containing_feature(object));
        for (size_t i = 0; i < list->count; i++) {
            const Object *child = list->items[i].object;
            if (child->model == object->model && !child->is_proxy)
                layout->positions[child->serial] = (uint32_t)i + 1;
        }
    }
    return layout->positions[object->serial] - 1;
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
    ObjectList roots = model_file_roots(model, &addresser->arena);
    size_t next_foreign = 0;
    for (size_t i = 0; i < roots.count; i++) {
        layout->root_count += pass_foreign_roots(model, i, &next_foreign);
        layout->positions[roots.items[i]->serial] = (uint32_t)++layout->root_count;
    }
    layout->root_count += pass_foreign_roots(model, SIZE_MAX, &next_foreign);
    return layout;
}

static void find_owners(Layout *layout, const Model *model) {
    FOR_EACH (object, model->objects)
        if ((*object)->id)
            pages_claim(&layout->owners, (*object)->id->serial, *object);
    FOR_EACH (object, model->objects) {
        const Symbol *id = id_value(*object);
        if (id)
            pages_claim(&layout->owners, id->serial, *object);
    }
    layout->has_owners = true;
}

// EMF takes a word with a colon for a class, and one with "#" for another file's.
static bool is_usable_id(Layout *layout, const Symbol *id, const Object *object) {
    if (!id || !id->length || id->text[0] == '/' || strpbrk(id->text, " \t\r\n#:?%"))
        return false;
    if (!layout->has_owners)
        find_owners(layout, object->model);
    return pages_get(&layout->owners, id->serial) == object;
}

static bool is_ecore_list(const Object *member) {
    const Ecore *ecore = member->model->workspace->ecore;
    const Feature *containment = object_containing_feature(member);
    return ecore && containment->owner->package == ecore->package && containment->type.is_many;
}

// The name by which Ecore's paths go to the object, if it is the first of that name.
static const Symbol *path_name(Layout *layout, const Object *object) {
    if (!is_ecore_list(object) || !ecore_is(object, "ENamedElement"))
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
    if (object_is_file_root(object)) {
        buffer_append_byte(buffer, '/');
        if (layout->root_count > 1)
            number_append_integer(buffer, (int64_t)layout->positions[object->serial] - 1);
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
        number_append_integer(buffer, position_in_list(layout, object));
    }
}

static PathStart *path_start_for(Addresser *addresser, const Object *object) {
    return &addresser
                ->starts[((uintptr_t)object->container / sizeof(Object) + object->container_slot) %
                         PATH_STARTS];
}

// `path` was just made for the object.
static void note_path_start(Addresser *addresser, const Layout *layout, const Object *object,
                            const char *path, size_t length) {
    if (object_is_file_root(object) || !object_containing_feature(object)->type.is_many ||
        is_ecore_list(object))
        return;
    PathStart *start = path_start_for(addresser, object);
    *start = (PathStart){object->container, object->container_slot, layout->positions, start->text};
    start->text.length = 0;
    buffer_append(&start->text, path,
                  (size_t)((const char *)memrchr(path, '.', length) + 1 - path));
}

static NEVER_INLINE void append_new_fragment(Addresser *addresser, Buffer *buffer,
                                             const Object *object) {
    if (object->is_proxy && object->id) {
        const char *mark = strchr(object->id->text, '#');
        buffer_append_text(buffer, mark ? mark + 1 : "");
        return;
    }
    Layout *layout = layout_of(addresser, object->model);
    const Symbol *id = is_usable_id(layout, object->id, object) ? object->id : id_value(object);
    if (id && is_usable_id(layout, id, object)) {
        buffer_append(buffer, id->text, id->length);
        return;
    }
    size_t start = buffer->length;
    append_path(layout, buffer, object);
    note_path_start(addresser, layout, object, buffer->bytes + start, buffer->length - start);
}

void address_append_fragment(Addresser *addresser, Buffer *buffer, const Object *object) {
    const PathStart *start = path_start_for(addresser, object);
    if (object->id || object->class->id_feature || start->container != object->container ||
        start->slot != object->container_slot || object_is_file_root(object)) {
        append_new_fragment(addresser, buffer, object);
        return;
    }
    buffer_append(buffer, start->text.bytes, start->text.length);
    number_append_integer(buffer, start->positions[object->serial] - 1);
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
