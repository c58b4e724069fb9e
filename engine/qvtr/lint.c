// Resolving and planning find most mistakes. This file adds those that only some model would show.
#include "qvtr/lint.h"

#include "qvtr/plan.h"

static void mark_used(const Relation *relation, bool *is_used) {
    if (is_used[relation->number])
        return;
    is_used[relation->number] = true;
    FOR_EACH (site, relation->calls)
        mark_used(site->callee, is_used);
    FOR_EACH (overrider, relation->overriders)
        mark_used(*overrider, is_used);
}

// A relation with a mistake may have lost a call, so then nothing can be said.
static void find_uncalled(Program *program) {
    bool *is_used = ARENA_ARRAY(program->arena, bool, program->relations.count);
    FOR_EACH (relation, program->relations) {
        if ((*relation)->has_unread_condition)
            return;
        if ((*relation)->is_top)
            mark_used(*relation, is_used);
    }
    FOR_EACH (relation, program->relations) {
        if (is_used[(*relation)->number] || (*relation)->span.source != program->main->span.source)
            continue;
        report_warning(program->context, (*relation)->span,
                       "relation '%s' is never called, so it has no effect",
                       (*relation)->name->text);
        report_hint(program->context, "make it 'top', or call it in a 'where'");
    }
}

static bool is_ever_set(const Schedule *schedule, const Classifier *class, const Feature *feature) {
    FOR_EACH (effect, schedule->effects) {
        bool is_related =
            class_conforms(class, effect->class) || class_conforms(effect->class, class);
        if (effect->feature &&
            ((effect->feature == feature && is_related) || effect->feature == feature->opposite))
            return true;
    }
    return false;
}

static void lint_node(const Schedule *schedule, const Node *node) {
    Context *context = schedule->program->context;
    const Classifier *class = node->class;
    if (class->is_abstract) {
        // With a key or a link to go by, it may be meant to find what another relation has made.
        if (node->keys.count > 0 || (node->via.value && expression_variable(node->via.value) &&
                                     node->plan->known[node->via.value->variable->slot]))
            report_warning(context, node->constraint->span,
                           "class '%s' is abstract, so this fails unless the object exists already",
                           class->name->text);
        else
            report_error(context, node->constraint->span,
                         "class '%s' is abstract, so a rule cannot create it", class->name->text);
        report_hint(context, "name a concrete subclass, or bind '%s' with a call in 'when'",
                    node->variable->name->text);
        return;
    }
    FOR_EACH (entry, class->features) {
        const Feature *feature = *entry;
        if (feature->type.lower > 0 && !feature->is_derived &&
            feature->default_value.kind == VALUE_NULL && !is_ever_set(schedule, class, feature))
            report_warning(context, node->constraint->span,
                           "'%s' is required of every %s, but no rule sets it", feature->name->text,
                           class->name->text);
    }
}

static void lint_negations(const Schedule *schedule, const Relation *relation) {
    FOR_EACH (site, relation->calls)
        if (site->is_lookup && site->is_negated &&
            !schedule_role(schedule, site->callee)->is_on_demand &&
            schedule_is_recursive(schedule, relation, site->callee))
            report_warning(schedule->program->context, site->span,
                           "'%s' is still being enforced when this asks about it, so the answer "
                           "depends on the order of the elements",
                           site->callee->name->text);
}

static void lint_schedule(const Schedule *schedule, Buffer *plans) {
    FOR_EACH (relation, schedule->program->relations) {
        const Role *role = schedule_role(schedule, *relation);
        if (schedule->mode == MODE_ENFORCE && role->plans.count > 0)
            lint_negations(schedule, *relation);
        FOR_EACH (plan, role->plans) {
            if (schedule->mode == MODE_ENFORCE)
                FOR_EACH (node, (*plan)->nodes)
                    lint_node(schedule, *node);
            if (plans && !(*plan)->is_broken)
                plan_append_text(plans, schedule, *plan);
        }
    }
}

// A check needs no more than enforcing does, so it is planned only where nothing is enforced.
static void lint_direction(Program *program, int direction, Buffer *plans) {
    Mode mode = program_enforces(program, direction) ? MODE_ENFORCE : MODE_CHECK;
    const Schedule *schedule = schedule_plan(program, direction, mode);
    if (schedule)
        lint_schedule(schedule, plans);
}

void lint_program(Program *program, int direction, Buffer *plans) {
    size_t first = program->context->diagnostics.count;
    program_resolve(program);
    if (!program->is_resolved)
        return;
    int count = (int)program->main->models.count;
    bool enforces_any = false;
    for (int model = 0; model < count; model++)
        enforces_any |= program_enforces(program, model);
    for (int model = 0; model < count; model++)
        if (direction >= 0 ? model == direction : !enforces_any || program_enforces(program, model))
            lint_direction(program, model, plans);
    find_uncalled(program);
    report_sort(program->context, first);
}
