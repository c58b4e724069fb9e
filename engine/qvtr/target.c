// Finds, creates and claims the objects of the target.
#include "qvtr/target.h"

#include <stdlib.h>

#include "model/describe.h"

// Rules may make a model many times the size of their input, but not without end.
enum { OBJECT_ALLOWANCE = 2000000, OBJECTS_PER_INPUT = 100 };

typedef struct {
    Likeness likeness;
    Target *target;
    const Object *cause;
} Wish;

static void add_record(Target *target) {
    pages_place(&target->claims, target->marks.count, sizeof(Claim));
    ARRAY_PUSH(NULL, target->marks, 0);
}

static Value *key_row_of(const Target *target, const Key *key, const Object *object) {
    Value *row = run_new_values(target->run, key->parts.count + 1);
    for (size_t i = 0; i < key->parts.count; i++)
        row[i] = end_get(object, key->parts.items[i]);
    row[key->parts.count] = value_object(object);
    return row;
}

static ColumnSet key_columns(const Key *key) {
    return key->parts.count < 64 ? ((ColumnSet)1 << key->parts.count) - 1 : ALL_COLUMNS;
}

static bool still_has_key(const Key *key, const Value *row) {
    const Object *object = row[key->parts.count].object;
    for (size_t i = 0; i < key->parts.count; i++)
        if (!value_equals(end_get(object, key->parts.items[i]), row[i]))
            return false;
    return true;
}

// An old object may have been repaired since it was entered, or be of a class no longer wanted.
static Object *find_by_key(Target *target, const Key *key, const Value *row,
                           const Classifier *class) {
    Rows *rows = &target->keys[key->number];
    for (RowCursor cursor = rows_search(rows, key_columns(key), row); rows_advance(&cursor);) {
        const Value *found = rows_at(rows, cursor.row);
        Object *object = found[key->parts.count].object;
        if (cursor.row >= target->old_key_rows[key->number] ||
            (target_claim_of(target, object)->maker ? still_has_key(key, found)
                                                    : object_is_a(object, class)))
            return object;
    }
    return NULL;
}

// False if another object has the key.
static bool enter_under(Target *target, const Key *key, Object *object) {
    ArenaMark mark = arena_mark(&target->run->evaluator.scratch);
    const Value *row = key_row_of(target, key, object);
    const Object *known = find_by_key(target, key, row, key->class);
    if (!known)
        rows_add_copy(&target->keys[key->number], row);
    else if (known != object)
        target->marks.items[object->serial] |= MARK_DUPLICATE;
    arena_release(&target->run->evaluator.scratch, mark);
    return !known || known == object;
}

static void warn_of_late_key(Target *target, const Key *key, const Object *object,
                             const Node *node) {
    FOR_EACH (part, key->parts)
        if (!target_is_assigned(target, object, part->is_reverse ? NULL : part->feature))
            return;
    Context *context = target->run->context;
    report_warning(context, node->constraint->span,
                   "%s has the key of another object, but too late to become one with it",
                   object_description(object));
    report_hint(context, "give every part of the key in the pattern that creates it");
}

void target_enter_keys(Target *target, Object *object, const Node *node) {
    if (!target_owns(target, object) || target->marks.items[object->serial] & MARK_KEYED)
        return;
    target->marks.items[object->serial] |= MARK_KEYED;
    FOR_EACH (key, target->enforcement->program->keys)
        if (object_is_a(object, (*key)->class) && !enter_under(target, *key, object))
            warn_of_late_key(target, *key, object, node);
}

void target_start(Target *target, Run *run, Enforcement *enforcement, const Target *pairing) {
    const Program *program = enforcement->program;
    Model *model = enforcement->models[enforcement->target];
    *target = (Target){.run = run,
                       .enforcement = enforcement,
                       .model = model,
                       .old_count = model->objects.count,
                       .is_in_place = enforcement_is_in_place(enforcement),
                       .pairing = pairing,
                       .claims = {.arena = &run->arena},
                       .keys = ARENA_ARRAY(&run->arena, Rows, program->keys.count),
                       .old_key_rows = ARENA_ARRAY(&run->arena, size_t, program->keys.count),
                       .given = {.width = 3, .arena = &run->arena},
                       .later_authors = {.arena = &run->arena}};
    target->is_fresh = target->old_count == 0 && !target->is_in_place;
    for (size_t serial = 0; serial < target->old_count; serial += PAGE_ITEMS)
        pages_place(&target->claims, serial, sizeof(Claim));
    target->marks.items = memory_allocate(target->old_count, sizeof(uint8_t));
    target->marks.count = target->marks.capacity = target->old_count;
    for (size_t i = 0; i < target->old_count && (pairing || target->is_in_place); i++) {
        target->marks.items[i] = model->objects.items[i]->container ? MARK_WAS_CONTAINED : 0;
        if (pairing && target_is_of_wrong_class(pairing, model->objects.items[i]))
            target->marks.items[i] |= MARK_DUPLICATE;
    }
    FOR_EACH (key, program->keys) {
        target->keys[(*key)->number] =
            (Rows){.width = (*key)->parts.count + 1, .arena = &run->arena};
        const Collection *extent = model_extent(model, (*key)->class);
        FOR_EACH (object, *extent)
            if (!(target->marks.items[object->object->serial] & MARK_DUPLICATE))
                enter_under(target, *key, object->object);
        target->old_key_rows[(*key)->number] = target->keys[(*key)->number].count;
    }
}

void target_free(Target *target) {
    for (size_t i = 0; i < target->enforcement->program->keys.count; i++)
        rows_free(&target->keys[i]);
    rows_free(&target->given);
    table_free(&target->pools);
    table_free(&target->placements);
    free(target->marks.items);
    free(target->postponed.items);
}

void target_note_change(Target *target, Change change) {
    Enforcement *enforcement = target->enforcement;
    change.description = object_description(change.object);
    change.place = object_span(change.object);
    change.before = value_copy(enforcement->program->arena, change.before);
    change.after = value_copy(enforcement->program->arena, change.after);
    ARRAY_PUSH(enforcement->program->arena, enforcement->changes, change);
}

void target_note_cause(Context *context, const Relation *relation, const Object *cause) {
    if (cause)
        report_note(context, object_span(cause), "in relation '%s', for %s", relation->name->text,
                    object_description(cause));
}

static bool is_of_another_rule(const Target *target, const Object *object,
                               const Classifier *class) {
    return object->class != class && table_get(&target->run->schedule->made_classes, object->class);
}

bool target_admits(const Target *target, const Object *object, const Classifier *class,
                   bool *is_taken) {
    if (!target_owns(target, object))
        return true;
    *is_taken = target_claim_of(target, object)->maker != NULL;
    return !*is_taken && !(target->marks.items[object->serial] & MARK_HELD) &&
           !is_of_another_rule(target, object, class);
}

static bool is_free(const Likeness *likeness, const Object *object, bool *is_taken) {
    const Wish *wish = likeness->owner;
    const Target *pairing = wish->target->pairing;
    if (!target_admits(wish->target, object, likeness->node->class, is_taken))
        return false;
    const Claim *promise =
        pairing && target_is_old(pairing, object) ? target_claim_of(pairing, object) : NULL;
    return !promise || !promise->maker ||
           (promise->cause == wish->cause && promise->maker->variable == likeness->node->variable);
}

// The old objects of a class that fit no match exactly.
typedef struct {
    Collection objects;
    size_t unwanted_count;
    Object *unwanted; // one that the first pass had no use for
} Pool;

static const Pool *pool_of(Target *target, const Classifier *class) {
    Pool *pool = table_get(&target->pools, class);
    if (pool)
        return pool;
    pool = ARENA_NEW(&target->run->arena, Pool);
    const Collection *extent = model_extent(target->model, class);
    FOR_EACH (item, *extent) {
        Object *object = item->object;
        if (!target_is_old(target, object) || is_of_another_rule(target, object, class))
            continue;
        if (!target_claim_of(target->pairing, object)->maker &&
            target_is_placed_by_user(target, object))
            continue;
        uint8_t marks = target->pairing->marks.items[object->serial];
        if (!(marks & MARK_FITS) || marks & MARK_WAS_HELD) // an assumption needs it before it fits
            collection_append(&target->run->arena, &pool->objects, *item);
        if (!(marks & MARK_WAS_HELD) && !target_claim_of(target->pairing, object)->maker) {
            pool->unwanted = object;
            pool->unwanted_count++;
        }
    }
    table_put(&target->pools, class, pool);
    return pool;
}

// NULL if a part is not known.
static Value *key_row_for(const Wish *wish, const KeyUse *use) {
    Value *row = run_reserve_values(wish->target->run, use->facts.count + 1);
    for (size_t i = 0; i < use->facts.count; i++) {
        const Fact *fact = use->facts.items[i];
        row[i] = feature_normal_value(fact->end.feature, likeness_value(&wish->likeness, fact));
        if (row[i].kind == VALUE_INVALID)
            return NULL;
    }
    return row;
}

static Object *report_key_clash(const Wish *wish, const Object *found) {
    const Node *node = wish->likeness.node;
    Context *context = wish->target->run->context;
    report_error(context, node->constraint->span, "this %s has the same key as %s",
                 node->class->name->text, object_description(found));
    report_hint(context, "objects with equal keys are one object, so their classes must agree");
    target_note_cause(context, node->plan->relation, wish->cause);
    const Node *maker = target_claim_of(wish->target, found)->maker;
    if (maker)
        report_note(context, maker->constraint->span, "the other is made here");
    return NULL;
}

// In place, a relation's target is its own source, unless a key or a link says otherwise.
static Object *find_counterpart(const Wish *wish) {
    const Node *node = wish->likeness.node;
    const Relation *relation = node->plan->relation;
    Object *found = NULL;
    bool is_root = false;
    for (size_t i = relation->roots.count; i-- > 0;) {
        const Variable *root = relation->roots.items[i].variable;
        Value value = wish->likeness.search->frame[root->slot];
        if (root_set_has(node->plan->role->target_roots, i))
            is_root |= root == node->variable;
        else if (value.kind == VALUE_OBJECT && object_is_a(value.object, node->class) &&
                 target_owns(wish->target, value.object))
            found = value.object;
    }
    return is_root ? found : NULL;
}

// A slot for one object that a rule has filled is not filled again: both mean the same object.
static Object *find_by_link(Wish *wish) {
    Target *target = wish->target;
    const Fact *via = &wish->likeness.node->via;
    Object *object = likeness_via(&wish->likeness);
    if (!object || !target_owns(target, object) || target->is_in_place ||
        !target_is_old(target, object))
        return object;
    const Object *holder = likeness_value(&wish->likeness, via).object;
    bool is_taken = false;
    bool is_given = via->end.is_reverse ? target_is_assigned(target, holder, NULL)
                                        : target_is_assigned(target, holder, via->end.feature);
    return is_given || is_free(&wish->likeness, object, &is_taken) ? object : NULL;
}

static Object *find_without_key(Wish *wish, bool is_keyed) {
    Target *target = wish->target;
    Object *object = target->is_in_place && !is_keyed ? find_counterpart(wish) : NULL;
    if (!object && !is_keyed)
        object = find_by_link(wish);
    if (object || target->old_count == 0 || target->is_in_place)
        return object;
    const Classifier *class = wish->likeness.node->class;
    const Pool *pool = target->pairing ? pool_of(target, class) : NULL;
    wish->likeness.pool = pool ? &pool->objects : model_extent(target->model, class);
    wish->likeness.last_resort = pool && pool->unwanted_count == 1 ? pool->unwanted : NULL;
    return likeness_nearest(&wish->likeness);
}

static NEVER_INLINE Object *refuse_to_create(Run *run, const Node *node, const Object *cause,
                                             bool is_runaway) {
    report_error(run->context, node->constraint->span,
                 is_runaway ? "the rules go on creating objects of class '%s' without end"
                            : "class '%s' is abstract, so a rule cannot create it",
                 node->class->name->text);
    target_note_cause(run->context, node->plan->relation, cause);
    run->evaluator.failed = true;
    return NULL;
}

static bool is_runaway(const Target *target) {
    return target->model->objects.count >=
           OBJECT_ALLOWANCE + OBJECTS_PER_INPUT * target->run->object_count;
}

static Object *create(Target *target, const Node *node, const Object *cause) {
    if (RARELY(node->class->is_abstract || is_runaway(target)))
        return refuse_to_create(target->run, node, cause, is_runaway(target));
    Object *object = object_new(target->model, node->class);
    add_record(target);
    if (cause && object_span(cause).source == target->model->origin) {
        object->line = cause->line;
        object->column = cause->column;
    }
    return object;
}

// Its maker gave it the key's parts at once, and they cannot have changed.
static bool was_made_by_key(const Target *target, const Object *object, const Node *node) {
    const Node *maker = target_claim_of(target, object)->maker;
    return maker && maker->part_count > 0 && maker->key_number == node->key_number &&
           object_is_a(object, node->class);
}

Object *target_obtain_by_key(Target *target, const Search *search, const Node *node,
                             const Object *cause, Keyed *keyed) {
    size_t count = node->part_count;
    Value row[MOST_QUICK_PARTS + 1];
    for (size_t i = 0; i < count; i++) {
        Operand part = node->parts[i];
        if (part.slot >= 0 && (row[i] = search->frame[part.slot]).kind == part.kind)
            continue;
        const Fact *fact = node->keys.items[0].facts.items[i];
        keyed->parts[i] = search_evaluate(search, fact->value);
        row[i] = feature_normal_value(fact->end.feature, keyed->parts[i]);
        if (row[i].kind == VALUE_INVALID)
            return NULL;
    }
    if (is_runaway(target))
        return NULL;
    row[count] = value_null();
    Value *found = rows_place(&target->keys[node->key_number], row) + count;
    if (found->kind != VALUE_NULL) {
        keyed->outcome = was_made_by_key(target, found->object, node) ? KEY_FOUND : KEY_UNUSED;
        return keyed->outcome == KEY_FOUND ? found->object : NULL;
    }
    *found = value_object(create(target, node, cause));
    *target_claim_of(target, found->object) = (Claim){.maker = node, .cause = cause};
    target->claimed_count++;
    keyed->outcome = KEY_MADE;
    return found->object;
}

static NEVER_INLINE Object *obtain_anyhow(Target *target, const Search *search, const Node *node,
                                          const bool *bound, const Object *cause) {
    Wish wish = {
        {search, node, bound, NULL, target->is_read_only, is_free, &wish, NULL}, target, cause};
    Value **rows =
        arena_reserve(&target->run->evaluator.scratch, node->keys.count * sizeof(Value *));
    Object *object = NULL;
    bool is_keyed = false;
    for (size_t i = 0; i < node->keys.count && !object; i++) {
        rows[i] = key_row_for(&wish, &node->keys.items[i]);
        is_keyed |= rows[i] != NULL;
        object =
            rows[i] ? find_by_key(target, node->keys.items[i].key, rows[i], node->class) : NULL;
    }
    if (object)
        return object_is_a(object, node->class) ? object : report_key_clash(&wish, object);
    object = find_without_key(&wish, is_keyed);
    if (!object && !target->is_read_only)
        object = create(target, node, cause);
    for (size_t i = 0; object && i < node->keys.count; i++) {
        if (!rows[i])
            continue;
        rows[i][node->keys.items[i].facts.count] = value_object(object);
        rows_add_copy(&target->keys[node->keys.items[i].key->number], rows[i]);
    }
    return object;
}

Object *target_obtain(Target *target, const Search *search, const Node *node, const bool *bound,
                      const Object *cause) {
    return node->keys.count == 0 && !node->via.value && target->old_count == 0
               ? create(target, node, cause)
               : obtain_anyhow(target, search, node, bound, cause);
}

bool target_has_namesake(Target *target, const Search *search, const Node *node) {
    Wish wish = {{search, node, search->plan->known, &pool_of(target, node->class)->objects, true,
                  is_free, &wish, NULL},
                 target,
                 NULL};
    return likeness_nearest(&wish.likeness) != NULL;
}

bool target_lacks_name(Target *target, const Search *search, const Node *node) {
    Likeness likeness = {.search = search, .node = node, .bound = search->plan->known};
    const Feature *label = node->class->label_feature;
    Value wanted = value_invalid(NULL);
    FOR_EACH (fact, node->facts)
        if (fact->end.feature == label)
            wanted = likeness_value(&likeness, fact);
    const Collection *extent = model_extent(target->model, node->class);
    for (size_t i = 0; wanted.kind == VALUE_STRING && i < extent->count; i++)
        if (object_has(extent->items[i].object, label, wanted))
            return false;
    return wanted.kind == VALUE_STRING;
}

void target_claim(Target *target, Object *object, const Node *node, const Object *cause,
                  bool fits) {
    if (!target_owns(target, object))
        return;
    if (!is_of_another_rule(target, object, node->class))
        target->marks.items[object->serial] |= MARK_RIGHT_CLASS;
    Claim *claim = target_claim_of(target, object);
    uint8_t *marks = &target->marks.items[object->serial];
    if (claim->maker && !(target->is_read_only && fits && !(*marks & MARK_FITS)))
        return;
    target->claimed_count += !claim->maker;
    claim->maker = node;
    claim->cause = cause;
    *marks = (uint8_t)((*marks & ~MARK_HELD) | (fits ? MARK_FITS : 0));
}

bool target_is_of_wrong_class(const Target *target, const Object *object) {
    const Node *maker = target_claim_of(target, object)->maker;
    return maker && maker->keys.count > 0 && !maker->class->is_abstract &&
           !(target->marks.items[object->serial] & MARK_RIGHT_CLASS);
}
