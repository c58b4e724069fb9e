// Resolving and planning find most mistakes. This file adds those that only some model would show.
#include "qvtr/lint.h"

#include "qvtr/plan.h"

static void mark_used(const Relation *relation, bool *is_used) {
    if (is_used[relation->number])
        return;
    is_used[relation->number] = true;
    FOR_EACH (callee, relation->mentioned)
        mark_used(*callee, is_used);
    FOR_EACH (overrider, relation->overriders)
        mark_used(*overrider, is_used);
}

static void find_uncalled(Program *program) {
    bool *is_used = ARENA_ARRAY(program->arena, bool, program->relations.count);
    FOR_EACH (relation, program->relations) {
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

static bool is_filled(const Schedule *schedule, const Feature *containment) {
    FOR_EACH (effect, schedule->effects)
        if (effect->feature &&
            (effect->feature == containment || effect->feature->opposite == containment))
            return true;
    return false;
}

static void lint_placement(const Schedule *schedule, const Node *node) {
    const Feature *unused = NULL;
    FOR_EACH (effect, schedule->effects) {
        FOR_EACH (feature, effect->class->features) {
            if (!(*feature)->is_containment ||
                !class_conforms(node->class, (*feature)->type.classifier))
                continue;
            if (is_filled(schedule, *feature))
                return;
            bool is_own = class_conforms(node->class, (*feature)->owner);
            unused =
                unused || is_own || (*feature)->type.classifier->is_universal ? unused : *feature;
        }
    }
    if (!unused)
        return;
    Context *context = schedule->program->context;
    report_warning(context, node->constraint->span,
                   "no rule puts a %s in a container, so each becomes a root of the model",
                   node->class->name->text);
    report_hint(context, "'%s' of %s could hold it", unused->name->text, unused->owner->name->text);
}

static void lint_metamodel(const Schedule *schedule, const Node *node) {
    const TypedModel *target = &schedule->program->main->models.items[schedule->target];
    FOR_EACH (model, schedule->program->main->models)
        if (!typed_model_has_class(target->packages, node->class) &&
            typed_model_has_class(model->packages, node->class))
            report_warning(schedule->program->context, node->constraint->span,
                           "%s is a class of model '%s', but this creates it in '%s'",
                           node->class->name->text, model->name->text, target->name->text);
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
    lint_metamodel(schedule, node);
    lint_placement(schedule, node);
    FOR_EACH (entry, class->features) {
        const Feature *feature = *entry;
        if (feature->type.lower > 0 && !feature->is_derived &&
            feature->default_value.kind == VALUE_NULL && !schedule_sets(schedule, class, feature))
            report_warning(context, node->constraint->span,
                           "'%s' is required of every %s, but no rule sets it", feature->name->text,
                           class->name->text);
    }
}

static void lint_variables(Program *program, const Relation *relation) {
    FOR_EACH (declaration, relation->declarations) {
        bool is_used = relation->has_errors;
        FOR_EACH (constraint, relation->constraints)
            FOR_EACH (variable, (*constraint)->needs)
                is_used |= *variable == declaration->variable;
        FOR_EACH (root, relation->roots)
            is_used |= root->variable == declaration->variable;
        if (!is_used)
            report_warning(program->context, declaration->variable->span, "'%s' is never used",
                           declaration->variable->name->text);
    }
}

static void lint_black_boxes(Program *program) {
    FOR_EACH (function, program->environment.functions)
        if (!(*function)->body && !(*function)->native)
            report_warning(program->context, (*function)->span,
                           "query '%s' has no body, so it runs only in a program that registers it",
                           (*function)->name->text);
}

static void lint_schedule(const Schedule *schedule, Buffer *plans) {
    FOR_EACH (relation, schedule->program->relations) {
        const Role *role = schedule_role(schedule, *relation);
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
    lint_black_boxes(program);
    FOR_EACH (relation, program->relations)
        lint_variables(program, *relation);
    report_sort(program->context, first);
}
