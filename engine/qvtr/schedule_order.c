// Puts the top relations into strata, and the strata in order.
//
// What a `when` asks about must come first. Beyond that, a relation that reads the target goes
// after those that write what it reads, as far as that is free of cycles. Names settle the rest.
#include "qvtr/schedule.h"

typedef struct {
    const Schedule *schedule;
    Table read; // Feature or Classifier -> anything
    Table visited_functions;
    bool skips_queries;
} Reader;

static void read_expression(Reader *reader, const Expression *expression);

static void read_body(Reader *reader, const Function *function) {
    if (!function->body || table_get(&reader->visited_functions, function))
        return;
    table_put(&reader->visited_functions, function, reader);
    read_expression(reader, function->body);
}

static void read_expression(Reader *reader, const Expression *expression) {
    for (; expression; expression = expression->source) {
        if (expression->feature)
            table_put(&reader->read, expression->feature, reader);
        if (expression_is_operation(expression, "allInstances") &&
            expression->type->kind == TYPE_COLLECTION && expression->type->element->classifier)
            table_put(&reader->read, expression->type->element->classifier, reader);
        const Function *function = expression->function;
        if (function && (function->operation || !reader->skips_queries))
            read_body(reader, function);
        FOR_EACH (argument, expression->arguments)
            read_expression(reader, *argument);
    }
}

static void read_relation(Reader *reader, const Relation *relation) {
    FOR_EACH (entry, relation->constraints) {
        const Constraint *constraint = *entry;
        read_expression(reader, constraint->value);
        const Domain *domain = constraint->domain;
        if (!domain || domain->model != reader->schedule->target || domain->kind == DOMAIN_ENFORCE)
            continue;
        if (constraint->feature)
            table_put(&reader->read, constraint->feature, reader);
        if (constraint->type && constraint->type->classifier)
            table_put(&reader->read, constraint->type->classifier, reader);
    }
}

static bool sees_effect(const Reader *reader, const Effect *effect) {
    const Feature *feature = effect->feature;
    if (feature)
        return table_get(&reader->read, feature) ||
               (feature->opposite && table_get(&reader->read, feature->opposite));
    FOR_EACH (ancestor, effect->class->ancestors)
        if (table_get(&reader->read, *ancestor))
            return true;
    return false;
}

// Most programs' queries read only the sources, and then no relation needs to look into them.
static bool queries_see_effects(const Schedule *schedule) {
    Reader reader = {.schedule = schedule};
    FOR_EACH (function, schedule->program->environment.functions)
        read_body(&reader, *function);
    bool sees = false;
    FOR_EACH (effect, schedule->effects)
        sees = sees || sees_effect(&reader, effect);
    table_free(&reader.read);
    table_free(&reader.visited_functions);
    return sees;
}

// By relation: those whose work `top` may see.
static bool *find_writers(const Schedule *schedule, const Relation *top, bool skips_queries) {
    RelationList relations = schedule->program->relations;
    Reader reader = {.schedule = schedule, .skips_queries = skips_queries};
    FOR_EACH (below, relations)
        if (schedule_role(schedule, top)->runs_below[(*below)->number])
            read_relation(&reader, *below);
    bool *writers = ARENA_ARRAY(schedule->arena, bool, relations.count);
    FOR_EACH (effect, schedule->effects)
        if (sees_effect(&reader, effect))
            for (size_t i = 0; i < relations.count; i++)
                writers[i] |= schedule->roles[i].runs_below[effect->relation->number];
    table_free(&reader.read);
    table_free(&reader.visited_functions);
    return writers;
}

static bool in_one_stratum(const Schedule *schedule, size_t a, size_t b) {
    return a == b || (schedule->roles[a].waits_for[b] && schedule->roles[b].waits_for[a]);
}

// One that has to wait for this relation anyway cannot go first.
static bool is_held_back(const Schedule *schedule, size_t number, const bool *earlier,
                         const bool *left) {
    for (size_t other = 0; other < schedule->program->relations.count; other++)
        if (left[other] && earlier[other] && other != number &&
            !schedule->roles[other].waits_for[number])
            return true;
    return false;
}

static size_t choose_next(const Schedule *schedule, bool *const *writers, const bool *left) {
    size_t count = schedule->program->relations.count;
    size_t fallback = count;
    for (size_t i = 0; i < count; i++) {
        if (!left[i] || is_held_back(schedule, i, schedule->roles[i].waits_for, left))
            continue;
        if (!is_held_back(schedule, i, writers[i], left))
            return i;
        fallback = fallback < count ? fallback : i;
    }
    return fallback;
}

void schedule_order(Schedule *schedule) {
    RelationList relations = schedule->program->relations;
    bool *left = ARENA_ARRAY(schedule->arena, bool, relations.count);
    bool **writers = ARENA_ARRAY(schedule->arena, bool *, relations.count);
    bool skips_queries = !queries_see_effects(schedule);
    for (size_t i = 0; i < relations.count; i++) {
        left[i] = schedule->roles[i].runs;
        writers[i] = left[i] ? find_writers(schedule, relations.items[i], skips_queries) : NULL;
        schedule->reads_target |= writers[i] && memchr(writers[i], true, relations.count);
    }
    for (size_t next = 0; (next = choose_next(schedule, writers, left)) < relations.count;) {
        RelationList stratum = {0};
        for (size_t i = 0; i < relations.count; i++) {
            if (left[i] && in_one_stratum(schedule, next, i)) {
                left[i] = false;
                ARRAY_PUSH(schedule->arena, stratum, relations.items[i]);
            }
        }
        ARRAY_PUSH(schedule->arena, schedule->strata, stratum);
    }
}
