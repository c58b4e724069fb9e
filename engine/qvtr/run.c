// The life of a run, and the frames of its searches.
#include <stdlib.h>

#include "ocl/spelling.h"
#include "qvtr/resolve.h"
#include "qvtr/search.h"

// A call can go one deeper for each object of a list, and a while longer to count something down.
enum { DEPTH_ALLOWANCE = 10000 };

void run_start(Run *run, Schedule *schedule, Model *const *models) {
    Program *program = schedule->program;
    run->schedule = schedule;
    run->context = program->context;
    run->models = models;
    run->visible = SIZE_MAX;
    spelling_adapt(program->workspace); // since a search reads literals without the evaluator
    run->evaluator =
        (Evaluator){.workspace = program->workspace, .may_remember = true, .host = run};
    for (size_t i = 0; i < program->main->models.count; i++) {
        size_t first = 0;
        while (models[first] != models[i])
            first++;
        if (first < i)
            continue;
        ARRAY_PUSH(NULL, run->evaluator.models, models[i]);
        run->object_count += models[i]->objects.count;
    }
}

void run_free(Run *run) {
    object_indexes_free(&run->indexes);
    table_free(&run->doubted);
    free(run->scans.items);
    evaluator_free(&run->evaluator);
    arena_free(&run->arena);
}

void run_forget_indexes(Run *run, const Model *model) {
    FOR_EACH (index, run->indexes)
        if ((*index)->objects->count > 0 && (*index)->objects->items[0].object->model == model)
            chains_free(&(*index)->chains);
}

bool run_enter(Run *run, const Relation *relation) {
    if (run_failed(run))
        return false;
    if (run->depth < DEPTH_ALLOWANCE + 2 * run->object_count && !stack_is_low(run->context)) {
        if (run->depth++ == 0 && run->context->subject != relation->name->text)
            progress_begin(run->context, "running", relation->name->text);
        Profile *profile = run->schedule->program->profile;
        if (profile) {
            profile->costs[relation->number].runs++;
            ARRAY_PUSH(&run->arena, run->callers,
                       profile_switch(profile, &profile->costs[relation->number]));
        }
        return true;
    }
    run->evaluator.failed = true;
    report_error(run->context, relation->span, "calls of '%s' are nested too deeply",
                 relation->name->text);
    report_hint(run->context, "give the recursion a condition that ends it");
    return false;
}

void run_leave(Run *run) {
    run->depth--;
    if (run->schedule->program->profile)
        profile_switch(run->schedule->program->profile, run->callers.items[--run->callers.count]);
}

void run_count_match(Run *run, const Relation *relation) {
    progress_step(run->context);
    if (run->schedule->program->profile)
        run->schedule->program->profile->costs[relation->number].matches++;
}

Value relation_call_native(Evaluator *evaluator, const Function *function, const Value *arguments,
                           Span call) {
    Run *run = evaluator->host;
    const Relation *relation = function->data;
    (void)call;
    CallRole role = (CallRole)(function - relation->functions);
    return value_boolean(run->holds(run, relation, arguments, role));
}

static size_t frame_size(const Plan *plan) {
    return (size_t)plan->relation->scope.frame_size;
}

static bool bind_roots(const Relation *relation, RootSet given, const Value *arguments,
                       Value *frame) {
    for (; given; given &= given - 1) {
        size_t i = (size_t)__builtin_ctzll(given);
        const Root *root = &relation->roots.items[i];
        Value argument = arguments[i];
        Value *slot = &frame[root->variable->slot];
        // Two domains may have one variable as their root.
        if (RARELY(slot->kind != VALUE_NULL) && !value_equals(*slot, argument))
            return false;
        if (root->domain->kind == DOMAIN_PRIMITIVE && argument.kind != VALUE_COLLECTION &&
            argument.kind != VALUE_NULL && !value_conforms(argument, root->variable->type))
            return false;
        *slot = argument;
    }
    return true;
}

bool search_start(Search *search, Run *run, const Relation *relation, const Value *arguments) {
    RootSet given = 0;
    for (size_t i = 0; arguments && i < relation->roots.count; i++)
        given |= (RootSet)!argument_is_open(arguments[i]) << i;
    search->run = run;
    search->plan = plan_for(run->schedule, relation, given);
    if (search->plan->is_broken) {
        run->evaluator.failed = true;
        return false;
    }
    search->frame = run_new_values(run, frame_size(search->plan));
    return !arguments || bind_roots(relation, given, arguments, search->frame);
}

Value *search_roots(const Search *search) {
    const Relation *relation = search->plan->relation;
    Value *roots = run_reserve_values(search->run, relation->roots.count);
    for (size_t i = 0; i < relation->roots.count; i++)
        roots[i] = search->frame[relation->roots.items[i].variable->slot];
    return roots;
}

Value *search_select(const Search *search, VariableList variables) {
    Value *values = run_reserve_values(search->run, variables.count);
    for (size_t i = 0; i < variables.count; i++)
        values[i] = search->frame[variables.items[i]->slot];
    return values;
}

Value *search_keep_frame(const Search *search, const bool *bound) {
    VariableList variables = search->plan->relation->scope.variables;
    Arena *arena = &search->run->arena;
    Value *kept = ARENA_ARRAY(arena, Value, variables.count);
    for (size_t i = 0; i < variables.count; i++) {
        int slot = variables.items[i]->slot;
        if (!bound || bound[slot])
            kept[i] = value_copy(arena, search->frame[slot]);
    }
    return kept;
}

Value *search_restore_frame(Run *run, const Plan *plan, const Value *kept) {
    VariableList variables = plan->relation->scope.variables;
    Value *frame = run_new_values(run, frame_size(plan));
    for (size_t i = 0; i < variables.count; i++)
        frame[variables.items[i]->slot] = kept[i];
    return frame;
}

const Object *search_cause(const Search *search, const Object *fallback) {
    const Variable *cause = search->plan->cause;
    Value value = cause ? search->frame[cause->slot] : value_null();
    return value.kind == VALUE_OBJECT ? value.object : fallback;
}
