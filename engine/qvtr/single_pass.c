// Whether an update can do with one pass, putting off only the matches that nothing fits.
//
// The rest then runs ahead of them. That is safe if a match that is put off can affect others only
// through a lookup that finds nothing meanwhile, since such a lookup can wait for it.
#include "qvtr/plan.h"

// One that finds each match by scanning its only source root has one pair at most for that root.
static bool is_functional(const Schedule *schedule, const Relation *relation) {
    const Role *role = schedule_role(schedule, relation);
    if (!role->runs || role->is_asserted || relation->overriders.count > 0)
        return false;
    const Plan *plan = role->plans.items[0];
    size_t loops = 0;
    for (const Step *step = plan->source; step; step = step->next) {
        bool is_of_root = false;
        FOR_EACH (root, relation->roots)
            is_of_root |= step->kind == STEP_SCAN && root->variable == step->variable;
        loops += !is_of_root && (step_enumerates(step) || step->kind == STEP_MEMBERS);
    }
    return loops == 0 && !plan->may_repeat;
}

static bool looks_up_simply(const Schedule *schedule, const Plan *plan) {
    size_t lookups = 0;
    FOR_EACH (site, plan->relation->calls)
        lookups += site->is_lookup;
    for (const Step *step = plan->source; step; step = step->next) {
        if (step->kind != STEP_CALL)
            continue;
        const Relation *callee = step->constraint->callee;
        if (step->is_recursive || step->constraint->is_negated ||
            !is_functional(schedule, callee) ||
            step->open & ~schedule_role(schedule, callee)->target_roots)
            return false;
        lookups--;
    }
    return lookups == 0;
}

static bool can_be_put_off(const Schedule *schedule, const Plan *plan) {
    FOR_EACH (action, plan->actions)
        if (action->kind == ACTION_CALL && action->open)
            return false;
    // Only a first pass can tell that a key finds an object of another rule's class.
    FOR_EACH (node, plan->nodes)
        FOR_EACH (effect, schedule->effects)
            if ((*node)->keys.count > 0 && !effect->feature && effect->class != (*node)->class &&
                class_conforms(effect->class, (*node)->class))
                return false;
    return plan->role->is_enforced && plan->relation->overriders.count == 0 &&
           !(plan->relation->is_top && plan->role->is_asserted) && looks_up_simply(schedule, plan);
}

bool schedule_allows_single_pass(const Schedule *schedule) {
    FOR_EACH (relation, schedule->program->relations)
        FOR_EACH (plan, schedule_role(schedule, *relation)->plans)
            if (!can_be_put_off(schedule, *plan))
                return false;
    return !schedule->reads_target;
}
