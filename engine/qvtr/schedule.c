// The call graph, and each relation's role in one direction.
#include "qvtr/schedule.h"

#include "qvtr/plan.h"

static bool has_domain(const Relation *relation, int model, bool must_enforce) {
    FOR_EACH (domain, relation->domains)
        if ((*domain)->model == model && (!must_enforce || (*domain)->kind == DOMAIN_ENFORCE))
            return true;
    return false;
}

// The one typed model that a relation is about, or -1.
static int only_model(const Relation *relation) {
    int model = -1;
    FOR_EACH (domain, relation->domains) {
        if (model >= 0 && (*domain)->model >= 0 && (*domain)->model != model)
            return -1;
        if ((*domain)->model >= 0)
            model = (*domain)->model;
    }
    return model;
}

// A relation that only looks at one model states something about all its matches there.
static bool is_assertion(const Relation *relation) {
    int model = only_model(relation);
    return model >= 0 && !has_domain(relation, model, true);
}

bool schedule_is_target(const Schedule *schedule, const Relation *relation, const Domain *domain) {
    if (!domain || domain->model != schedule->target)
        return false;
    if (has_domain(relation, schedule->target, true))
        return domain->kind == DOMAIN_ENFORCE;
    return !is_assertion(relation);
}

static void mark_call(Schedule *schedule, const Relation *callee, bool is_lookup) {
    Role *role = schedule_role(schedule, callee);
    *(is_lookup ? &role->is_looked_up : &role->is_asserted) = true;
    FOR_EACH (overrider, callee->overriders)
        mark_call(schedule, *overrider, is_lookup);
}

static void assign_role(Schedule *schedule, const Relation *relation) {
    Role *role = schedule_role(schedule, relation);
    for (size_t i = 0; i < relation->roots.count; i++)
        if (schedule_is_target(schedule, relation, relation->roots.items[i].domain))
            role->target_roots |= (RootSet)1 << i;
    role->is_enforced = has_domain(relation, schedule->target, true);
    role->is_on_demand = role->is_looked_up && !role->is_asserted && !relation->is_top;
    role->is_filter = role->is_looked_up && !role->target_roots;
    role->runs = relation->is_top && !relation->is_abstract &&
                 (role->target_roots || role->is_looked_up || is_assertion(relation));
}

static void walk_calls(const Schedule *schedule, const Relation *relation, bool follows_lookups,
                       bool *seen) {
    RelationList stack = {0};
    ARRAY_PUSH(schedule->arena, stack, (Relation *)relation);
    while (stack.count > 0) {
        const Relation *caller = stack.items[--stack.count];
        size_t count = caller->calls.count;
        for (size_t i = 0; i < count + caller->overriders.count; i++) {
            Relation *next =
                i < count ? caller->calls.items[i].callee : caller->overriders.items[i - count];
            bool is_lookup = i < count && caller->calls.items[i].is_lookup &&
                             !schedule_role(schedule, next)->is_on_demand;
            if (!seen[next->number] && (follows_lookups || !is_lookup)) {
                seen[next->number] = true;
                ARRAY_PUSH(schedule->arena, stack, next);
            }
        }
    }
}

static bool produces(const Schedule *schedule, const Relation *top, const Relation *callee) {
    if (schedule_role(schedule, top)->runs_below[callee->number])
        return true;
    FOR_EACH (overrider, callee->overriders)
        if (produces(schedule, top, *overrider))
            return true;
    return false;
}

static void wait_for_producers(Schedule *schedule, Role *role, const Relation *callee) {
    FOR_EACH (top, schedule->program->relations)
        if (schedule_role(schedule, *top)->runs && produces(schedule, *top, callee))
            role->waits_for[(*top)->number] = true;
}

static void find_waits(Schedule *schedule, const Relation *top) {
    Role *role = schedule_role(schedule, top);
    FOR_EACH (below, schedule->program->relations) {
        const Role *other = schedule_role(schedule, *below);
        // A top relation that a `where` calls goes after its caller, whose pairs it then accepts.
        if (other->runs && *below != top && role->is_asserted && other->runs_below[top->number])
            role->waits_for[(*below)->number] = true;
        if (!role->runs_below[(*below)->number])
            continue;
        FOR_EACH (site, (*below)->calls)
            if (site->is_lookup && !schedule_role(schedule, site->callee)->is_on_demand)
                wait_for_producers(schedule, role, site->callee);
    }
}

static void close_waits(Schedule *schedule) {
    size_t count = schedule->program->relations.count;
    for (size_t via = 0; via < count; via++)
        for (size_t from = 0; from < count; from++)
            for (size_t to = 0; schedule->roles[from].waits_for[via] && to < count; to++)
                schedule->roles[from].waits_for[to] |= schedule->roles[via].waits_for[to];
}

bool schedule_is_recursive(const Schedule *schedule, const Relation *caller,
                           const Relation *callee) {
    const Role *called = schedule_role(schedule, callee);
    bool is_marker = !callee->is_top && called->is_asserted;
    if (schedule->mode == MODE_CHECK)
        return !is_marker && called->reaches[caller->number];
    if (called->is_on_demand) {
        // Its own lookups may be left waiting, and then its pairs come late too.
        FOR_EACH (top, schedule->program->relations) {
            const Role *role = schedule_role(schedule, *top);
            if (role->runs && role->runs_below[caller->number] && called->reaches[(*top)->number])
                return true;
        }
        return called->reaches[callee->number];
    }
    FOR_EACH (top, schedule->program->relations) {
        const Role *role = schedule_role(schedule, *top);
        if (!role->runs || !role->runs_below[caller->number])
            continue;
        FOR_EACH (other, schedule->program->relations)
            if (schedule_role(schedule, *other)->waits_for[(*top)->number] &&
                produces(schedule, *other, callee))
                return true;
    }
    return false;
}

// An assertion whose calls make another model belongs to that model's direction alone.
static bool builds_elsewhere(const Schedule *schedule, const Relation *top) {
    bool builds = false;
    FOR_EACH (below, schedule->program->relations) {
        if (!schedule_role(schedule, top)->runs_below[(*below)->number])
            continue;
        if (schedule_role(schedule, *below)->is_enforced)
            return false;
        FOR_EACH (domain, (*below)->domains)
            builds |= (*domain)->kind == DOMAIN_ENFORCE;
    }
    return builds;
}

static void analyse_calls(Schedule *schedule) {
    RelationList relations = schedule->program->relations;
    FOR_EACH (relation, relations)
        FOR_EACH (site, (*relation)->calls)
            mark_call(schedule, site->callee, site->is_lookup);
    FOR_EACH (relation, relations)
        assign_role(schedule, *relation);
    FOR_EACH (relation, relations) {
        Role *role = schedule_role(schedule, *relation);
        role->reaches = ARENA_ARRAY(schedule->arena, bool, relations.count);
        role->runs_below = ARENA_ARRAY(schedule->arena, bool, relations.count);
        role->waits_for = ARENA_ARRAY(schedule->arena, bool, relations.count);
        role->runs_below[(*relation)->number] = true;
        walk_calls(schedule, *relation, true, role->reaches);
        walk_calls(schedule, *relation, false, role->runs_below);
        if (role->runs && is_assertion(*relation) && !role->is_looked_up)
            role->runs = !builds_elsewhere(schedule, *relation);
    }
    FOR_EACH (relation, relations)
        if (schedule_role(schedule, *relation)->runs)
            find_waits(schedule, *relation);
    close_waits(schedule);
}

Schedule *schedule_plan(Program *program, int target, Mode mode) {
    Schedule *schedule = ARENA_NEW(program->arena, Schedule);
    *schedule = (Schedule){.program = program,
                           .arena = program->arena,
                           .target = target,
                           .mode = mode,
                           .roles = ARENA_ARRAY(program->arena, Role, program->relations.count),
                           .made_classes = {.arena = program->arena}};
    if (program->main->multi_step.source) {
        report_error(program->context, program->main->multi_step,
                     "runs in several steps are not supported");
        report_hint(program->context, "make each step a transformation of its own");
        return NULL;
    }
    analyse_calls(schedule);
    FOR_EACH (relation, program->relations)
        if (schedule_role(schedule, *relation)->runs)
            plan_for(schedule, *relation, 0);
    return schedule;
}

Schedule *schedule_new(Program *program, int target, Mode mode) {
    size_t errors = program->context->error_count;
    Schedule *schedule = schedule_plan(program, target, mode);
    if (program->context->error_count > errors)
        return NULL;
    schedule_order(schedule);
    return schedule;
}

bool schedule_sets(const Schedule *schedule, const Classifier *class, const Feature *feature) {
    FOR_EACH (effect, schedule->effects) {
        bool is_related =
            class_conforms(class, effect->class) || class_conforms(effect->class, class);
        if (effect->feature &&
            ((effect->feature == feature && is_related) || effect->feature == feature->opposite))
            return true;
    }
    return false;
}
