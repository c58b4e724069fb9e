// Makes the target of one match: finds one that fits, or else runs the plan's actions to make one.
#include "model/describe.h"
#include "qvtr/building.h"
#include "qvtr/wording.h"

static bool admits(const Search *search, const Step *step, const Object *object, bool *is_taken) {
    if (search->pins && search->pins[step->variable->slot].kind != VALUE_NULL)
        return true;
    const Target *target = &enforcer_of(search)->target;
    // In the first pass, an exact fit takes an object away from a match that only has its name.
    if (target->is_read_only && target_owns(target, object) &&
        target_claim_of(target, object)->maker &&
        !(target->marks.items[object->serial] & MARK_FITS))
        return object->class == step->variable->type->classifier;
    return target_admits(target, object, step->variable->type->classifier, is_taken);
}

static bool keys_are_unique(Search *search) {
    FOR_EACH (node, search->plan->nodes)
        if ((*node)->keys.count > 0 &&
            target_marks_of(&enforcer_of(search)->target, search->frame[(*node)->variable->slot]) &
                MARK_DUPLICATE)
            return false;
    return true;
}

// Two variables of one pattern that would each get an object of their own cannot share one.
static bool is_exclusive_witness(Search *search) {
    for (const Step *step = search->plan->witness; step; step = step->next) {
        Value own = step->is_own ? search->frame[step->variable->slot] : value_null();
        for (const Step *other = step->next; own.kind == VALUE_OBJECT && other; other = other->next)
            if (other->is_own && value_equals(own, search->frame[other->variable->slot]))
                return false;
    }
    return keys_are_unique(search);
}

// Matches may share some objects, such as a container, as long as each has one of its own. But
// only what was shared before is: a repair for one match must not come to serve another.
static bool is_partly_own_witness(Search *search) {
    const Target *pairing = enforcer_of(search)->target.pairing;
    for (const Step *step = search->plan->witness; step; step = step->next) {
        Value own = step->is_own ? search->frame[step->variable->slot] : value_null();
        bool is_taken = false;
        if (own.kind == VALUE_OBJECT && admits(search, step, own.object, &is_taken) &&
            (!pairing || !target_is_old(pairing, own.object) ||
             target_marks_of(pairing, own) & MARK_FITS))
            return keys_are_unique(search);
    }
    return false;
}

static void clear_target_side(const Search *search) {
    FOR_EACH (variable, search->plan->unknown)
        search->frame[(*variable)->slot] = value_null();
}

static bool find_witness(const Search *outer, const Value *pins) {
    Enforcer *enforcer = enforcer_of(outer);
    const Plan *plan = outer->plan;
    Search search = {.run = outer->run,
                     .plan = plan,
                     .frame = outer->frame,
                     .found = keys_are_unique,
                     .pins = pins,
                     .is_target_side = true};
    if (enforcer->enforcement->reuses || !plan->role->is_enforced)
        return search_from(&search, plan->witness);
    search.found = is_exclusive_witness;
    search.admits = admits;
    if (search_from(&search, plan->witness))
        return true;
    size_t own_count = 0;
    for (const Step *step = plan->witness; step; step = step->next)
        own_count += step->is_own;
    search.found = is_partly_own_witness;
    search.admits = NULL;
    return own_count > 1 && search_from(&search, plan->witness);
}

static bool wants_witness(const Enforcer *enforcer, const Plan *plan) {
    if (!plan->role->is_enforced)
        return plan->role->target_roots != 0;
    if (enforcer->puts_off)
        return true; // so that even a missing link is put off
    return plan->nodes.count > 0 &&
           (enforcer->enforcement->reuses ||
            (enforcer->target.old_count > 0 && !enforcer->target.is_in_place));
}

static const char *failure_text(const Search *search, const Progress *progress) {
    Search at_failure = *search;
    at_failure.frame = search_restore_frame(search->run, search->plan, progress->frame);
    Buffer text = {0};
    wording_append_failure(&text, &at_failure, progress->step);
    return buffer_finish(&text, &search->run->arena);
}

static void report_false(const Search *search, const Progress *progress, const Object *cause) {
    Context *context = search->run->context;
    if (run_failed(search->run))
        return;
    report_error(context, progress->step->constraint->span, "relation '%s' cannot be enforced: %s",
                 search->plan->relation->name->text, failure_text(search, progress));
    target_note_cause(context, search->plan->relation, cause);
}

bool enforcer_require(const Search *search, const Step *steps, const Object *cause) {
    if (search_once(search, steps, NULL))
        return true;
    Progress progress = {0};
    if (!search_once(search, steps, &progress) && progress.step)
        report_false(search, &progress, cause);
    return false;
}

// Before any call, so that a callee's `when` finds this pair, as it does in medini.
void building_add_pair(Building *building) {
    if (building->is_paired)
        return;
    building->is_paired = true;
    Enforcer *enforcer = building->enforcer;
    const Plan *plan = building->search->plan;
    Invocation *invocation = building->invocation;
    bool gives_result =
        invocation && !invocation->roots && plan->given != all_roots(plan->relation);
    bool is_traced =
        plan->role->is_looked_up ||
        (plan->role->is_asserted && (plan->relation->is_top || plan->relation->overridden));
    if (!gives_result && !is_traced)
        return;
    const Value *roots = search_roots(building->search);
    enforcer_add_pair(enforcer, plan->relation, roots, building->has_new_root, NULL);
    if (!gives_result)
        return;
    Value *kept = ARENA_ARRAY(&enforcer->run.arena, Value, plan->relation->roots.count);
    for (size_t i = 0; i < plan->relation->roots.count; i++)
        kept[i] = value_copy(&enforcer->run.arena, roots[i]);
    invocation->roots = kept;
}

static void oblige(const Building *building, bool needs_witness) {
    const Search *search = building->search;
    const Value *frame = search_keep_frame(search, needs_witness ? search->plan->known : NULL);
    ARRAY_PUSH(NULL, building->enforcer->obligations,
               (Obligation){search->plan, frame, building->cause, needs_witness});
}

static void finish(Building *building) {
    Enforcer *enforcer = building->enforcer;
    Enforcement *enforcement = enforcer->enforcement;
    const Search *search = building->search;
    building_add_pair(building);
    FOR_EACH (node, search->plan->nodes) {
        Value value = search->frame[(*node)->variable->slot];
        if ((*node)->has_other_keys && value.kind == VALUE_OBJECT)
            target_enter_keys(&enforcer->target, value.object, *node);
    }
    if (search->plan->verify)
        oblige(building, false);
    if (!enforcement->keeps_links)
        return;
    Arena *arena = enforcement->program->arena;
    VariableList variables = search->plan->relation->scope.variables;
    Value *values = ARENA_ARRAY(arena, Value, variables.count);
    for (size_t i = 0; i < variables.count; i++)
        values[i] = value_copy(arena, search->frame[variables.items[i]->slot]);
    ARRAY_PUSH(arena, enforcement->links, (Link){search->plan, values, building->cause});
}

static void build(Building *building, Matching *matching) {
    const Search *search = building->search;
    const Plan *plan = search->plan;
    if (plan->prelude && !enforcer_require(search, plan->prelude, building->cause))
        return;
    clear_target_side(search);
    if (wants_witness(building->enforcer, plan)) {
        building->has_witness = find_witness(search, building->pins);
        if (!building->has_witness)
            clear_target_side(search);
        if (!building->has_witness && building->enforcer->puts_off && !matching->is_due) {
            agenda_put_off(matching);
            return;
        }
        if (!building->has_witness && !plan->role->is_enforced) {
            oblige(building, true); // another relation may yet make it
            return;
        }
    }
    if (building_perform(building))
        finish(building);
}

void enforcer_build(Matching *matching, const Value *pins) {
    Enforcer *enforcer = enforcer_of(&matching->search);
    Building building = {.enforcer = enforcer,
                         .invocation = matching->invocation,
                         .search = &matching->search,
                         .pins = pins,
                         .cause = search_cause(&matching->search, matching->cause)};
    const Object *outer_cause = enforcer->cause;
    enforcer->cause = building.cause;
    build(&building, matching);
    enforcer->cause = outer_cause;
}

static void report_unmet(Enforcer *enforcer, const Search *search, const Object *cause) {
    const Schedule *schedule = search->run->schedule;
    const Relation *relation = search->plan->relation;
    enforcer->enforcement->unmet_count++;
    enforcer->target.differs = true;
    report_warning(search->run->context, cause ? object_span(cause) : relation->span,
                   "relation '%s' does not hold%s%s, and its domain in '%s' is not 'enforce'",
                   relation->name->text, cause ? " for " : "",
                   cause ? object_description(cause) : "",
                   schedule->program->main->models.items[schedule->target].name->text);
    Progress progress = {0};
    if (!search_once(search, search->plan->witness, &progress) && progress.step)
        report_note(search->run->context, progress.step->constraint->span, "%s",
                    failure_text(search, &progress));
}

void enforcer_meet_obligations(Enforcer *enforcer) {
    Run *run = &enforcer->run;
    for (size_t i = 0; i < enforcer->obligations.count && !run_failed(run); i++) {
        Obligation obligation = enforcer->obligations.items[i];
        ArenaMark mark = arena_mark(&run->evaluator.scratch);
        Value *frame = search_restore_frame(run, obligation.plan, obligation.frame);
        Matching matching = {.search = enforcer_search(enforcer, obligation.plan, frame),
                             .cause = obligation.cause};
        if (!obligation.needs_witness)
            enforcer_require(&matching.search, obligation.plan->verify, obligation.cause);
        else if (find_witness(&matching.search, NULL))
            enforcer_build(&matching, NULL);
        else
            report_unmet(enforcer, &matching.search, obligation.cause);
        arena_release(&run->evaluator.scratch, mark);
    }
}
