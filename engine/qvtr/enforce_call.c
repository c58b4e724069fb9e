// Runs relations while enforcing: from the top, when called, and when asked about.
#include "qvtr/building.h"

// Past this many, the same mistake is being met for element after element.
enum { MOST_ERRORS = 1000 };

static ColumnSet given_columns(const Relation *relation, const Value *arguments) {
    ColumnSet columns = 0;
    for (size_t i = 0; i < relation->roots.count; i++)
        columns |= (ColumnSet)!argument_is_open(arguments[i]) << i;
    return columns;
}

static bool is_repeat(Enforcer *enforcer, const Search *search) {
    const Plan *plan = search->plan;
    Rows *rows = table_get(&enforcer->repeats, plan);
    if (!rows) {
        rows = ARENA_NEW(&enforcer->run.arena, Rows);
        *rows = (Rows){.width = plan->matched.count, .arena = &enforcer->run.arena};
        table_put(&enforcer->repeats, plan, rows);
        ARRAY_PUSH(NULL, enforcer->repeat_rows, rows);
    }
    return !rows_add_if_new(rows, search_select(search, plan->matched), NULL);
}

// A top relation that a `where` has called for some sources does not run for them again.
static bool is_dealt_with(Enforcer *enforcer, const Matching *matching) {
    const Plan *plan = matching->search.plan;
    Rows *sources = &enforcer_ledger(enforcer, plan->relation)->called_sources;
    const Value *roots = search_roots(&matching->search);
    ColumnSet columns = ~plan->role->target_roots;
    if (!matching->invocation)
        return rows_contain(sources, columns, roots);
    Value *known =
        arena_copy(&enforcer->run.evaluator.scratch, roots, sources->width * sizeof(Value));
    for (size_t i = 0; i < sources->width; i++)
        if (!root_set_has(columns, i))
            known[i] = value_null();
    rows_add_copy(sources, known);
    return false;
}

static void stop_at_many_errors(Enforcer *enforcer) {
    if (enforcer->run.context->error_count - enforcer->error_count > MOST_ERRORS)
        enforcer->run.evaluator.failed = true;
}

static bool found_match(Search *search) {
    Matching *matching = (Matching *)search;
    Enforcer *enforcer = enforcer_of(search);
    const Plan *plan = search->plan;
    run_count_match(search->run, plan->relation);
    if (matching->invocation)
        matching->invocation->matched = true;
    if (!(plan->may_repeat && !matching->relied && is_repeat(enforcer, search)) &&
        !(plan->relation->is_top && plan->role->is_asserted && is_dealt_with(enforcer, matching)))
        agenda_complete(matching);
    stop_at_many_errors(enforcer);
    return run_failed(search->run);
}

static bool has_pair(Enforcer *enforcer, const Relation *relation, const Value *arguments) {
    if (schedule_role(enforcer->run.schedule, relation)->is_on_demand)
        return search_applies(&enforcer->run, relation, arguments);
    Ledger *ledger = enforcer_ledger(enforcer, relation);
    RowCursor cursor = rows_search(&ledger->pairs, given_columns(relation, arguments), arguments);
    while (rows_advance(&cursor))
        if (agenda_pair_stands(ledger, cursor.row))
            return true;
    return false;
}

bool enforcer_ask(Search *search, const Step *step, const Value *arguments) {
    Enforcer *enforcer = enforcer_of(search);
    const Relation *callee = step->constraint->callee;
    if (step->constraint->is_negated)
        return !has_pair(enforcer, callee, arguments) && search_from(search, step->next);
    if (schedule_role(search->run->schedule, callee)->is_on_demand)
        enforcer_invoke(enforcer, callee, arguments, enforcer->cause);
    Ledger *ledger = enforcer_ledger(enforcer, callee);
    for (RowCursor cursor = rows_search(&ledger->pairs, ~step->open, arguments);
         rows_advance(&cursor);)
        if (agenda_pair_stands(ledger, cursor.row) &&
            search_accept(search, step, rows_at(&ledger->pairs, cursor.row)))
            return true;
    return false;
}

static bool call_while_matching(Search *search, const Step *step, const Value *arguments) {
    Matching *matching = (Matching *)search;
    Enforcer *enforcer = enforcer_of(search);
    const Relation *callee = step->constraint->callee;
    if (step->constraint->is_negated)
        return enforcer_ask(search, step, arguments);
    if (schedule_role(search->run->schedule, callee)->is_on_demand)
        enforcer_invoke(enforcer, callee, arguments, matching->cause);
    Ledger *ledger = enforcer_ledger(enforcer, callee);
    RowCursor cursor = rows_search(&ledger->pairs, ~step->open, arguments);
    Waiter *waiter = step->is_recursive ? agenda_wait(matching, step, arguments) : NULL;
    bool is_answered = false;
    for (; rows_advance(&cursor); is_answered = true)
        if (agenda_accept(matching, step, cursor.row, waiter))
            return true;
    if (!is_answered && enforcer->put_off.count > 0)
        agenda_wait(matching, step, arguments);
    return false;
}

Search enforcer_search(Enforcer *enforcer, const Plan *plan, Value *frame) {
    return (Search){.run = &enforcer->run,
                    .plan = plan,
                    .frame = frame,
                    .found = found_match,
                    .call = call_while_matching};
}

// The plan for a call that gives every root. NULL if there is none yet, or it has no inlets.
static const Plan *usual_plan(const Enforcer *enforcer, const Relation *relation) {
    FOR_EACH (plan, schedule_role(enforcer->run.schedule, relation)->plans)
        if ((*plan)->inlets)
            return *plan;
    return NULL;
}

// A frame in the scratch arena. NULL if an argument is not what it usually is.
static ALWAYS_INLINE Value *usual_frame(Run *run, const Plan *plan, const Value *arguments) {
    Value *frame = run_new_values(run, (size_t)plan->relation->scope.frame_size);
    for (size_t i = 0, count = plan->relation->roots.count; i < count; i++) {
        const Inlet *inlet = &plan->inlets[i];
        Value argument = arguments[i];
        if (!(inlet->kinds >> argument.kind & 1) ||
            (argument.kind == VALUE_OBJECT && !object_is_a(argument.object, inlet->class)))
            return NULL;
        frame[inlet->slot] = argument;
    }
    return frame;
}

// `invocation` and `arguments` are NULL at top level.
static void run_relation(Enforcer *enforcer, const Relation *relation, const Value *arguments,
                         const Object *cause, Invocation *invocation) {
    Run *run = &enforcer->run;
    if (relation->is_abstract || !run_enter(run, relation))
        return;
    ArenaMark mark = arena_mark(&run->evaluator.scratch);
    const Plan *plan = arguments ? usual_plan(enforcer, relation) : NULL;
    Value *frame = plan ? usual_frame(run, plan, arguments) : NULL;
    Matching matching = {
        .search = enforcer_search(enforcer, plan, frame), .cause = cause, .invocation = invocation};
    if (frame)
        search_from(&matching.search, plan->past_inlets);
    else if (search_start(&matching.search, run, relation, arguments))
        search_from(&matching.search, matching.search.plan->source);
    arena_release(&run->evaluator.scratch, mark);
    run_leave(run);
}

static bool allows_null(const Relation *relation) {
    FOR_EACH (constraint, relation->constraints)
        if ((*constraint)->optional)
            return true;
    return false;
}

// Whether every match would have to find a pair of a relation that is done and has none.
static bool is_hopeless(Enforcer *enforcer, const Relation *relation) {
    Schedule *schedule = enforcer->run.schedule;
    const Step *step = enforcer->put_off.count || allows_null(relation)
                           ? NULL
                           : plan_for(schedule, relation, 0)->source;
    for (; step && step->kind != STEP_CHOICE; step = step->next) {
        const Relation *callee = step->kind == STEP_CALL ? step->constraint->callee : NULL;
        if (callee && (step->is_recursive || schedule_role(schedule, callee)->is_on_demand))
            return false;
        if (callee && !step->constraint->is_negated && !allows_null(callee) &&
            enforcer_ledger(enforcer, callee)->pairs.count == 0)
            return true;
    }
    return false;
}

void enforcer_run_top(Enforcer *enforcer, const Relation *relation) {
    if (relation->is_abstract || !is_hopeless(enforcer, relation))
        run_relation(enforcer, relation, NULL, NULL, NULL);
}

// A top relation may have made the wanted pair by itself.
static bool take_existing_pair(Enforcer *enforcer, const Relation *relation, const Value *arguments,
                               Invocation *invocation) {
    Ledger *ledger = enforcer_ledger(enforcer, relation);
    RowCursor cursor = rows_search(&ledger->pairs, given_columns(relation, arguments), arguments);
    if (!rows_advance(&cursor) || !agenda_pair_stands(ledger, cursor.row))
        return false;
    invocation->matched = true;
    invocation->roots = arena_copy(&enforcer->run.arena, rows_at(&ledger->pairs, cursor.row),
                                   ledger->pairs.width * sizeof(Value));
    return true;
}

// Nothing is searched for, and a second such call would change nothing, so it needs no record.
// False if the call must go the general way.
static bool run_idempotent(Enforcer *enforcer, const Relation *relation, const Value *arguments,
                           const Object *cause) {
    const Plan *plan = usual_plan(enforcer, relation);
    if (!plan || !plan->is_idempotent || !enforcer->only_builds)
        return false;
    Run *run = &enforcer->run;
    ArenaMark mark = arena_mark(&run->evaluator.scratch);
    Value *frame = usual_frame(run, plan, arguments);
    if (frame && run_enter(run, relation)) {
        Search search = enforcer_search(enforcer, plan, frame);
        run_count_match(run, relation);
        building_perform(&(Building){
            .enforcer = enforcer, .search = &search, .cause = search_cause(&search, cause)});
        stop_at_many_errors(enforcer);
        run_leave(run);
    }
    arena_release(&run->evaluator.scratch, mark);
    return frame;
}

const Invocation *enforcer_invoke(Enforcer *enforcer, const Relation *relation,
                                  const Value *arguments, const Object *cause) {
    static const Invocation matched = {.matched = true};
    if (run_idempotent(enforcer, relation, arguments, cause))
        return &matched;
    Ledger *ledger = enforcer_ledger(enforcer, relation);
    size_t position = 0;
    if (!rows_add_if_new(&ledger->calls, arguments, &position))
        return ledger->invocations.items[position];
    Invocation *invocation = ARENA_NEW(&enforcer->run.arena, Invocation);
    ARRAY_PUSH(NULL, ledger->invocations, invocation);
    if (relation->is_top && take_existing_pair(enforcer, relation, arguments, invocation))
        return invocation;
    run_relation(enforcer, relation, arguments, cause, invocation);
    FOR_EACH (overrider, relation->overriders) {
        const Invocation *other = enforcer_invoke(enforcer, *overrider, arguments, cause);
        invocation->matched |= other->matched;
        invocation->roots = invocation->roots ? invocation->roots : other->roots;
    }
    return invocation;
}

bool enforcer_holds(Run *run, const Relation *relation, const Value *arguments, CallRole role) {
    Enforcer *enforcer = (Enforcer *)run;
    if (role == CALL_TESTED)
        return has_pair(enforcer, relation, arguments);
    bool is_lenient = run->is_lenient;
    return enforcer_invoke(enforcer, relation, arguments, enforcer->cause)->matched ||
           role == CALL_ASSERTED || is_lenient;
}

// The pairs of a relation count for those that it overrides too.
void enforcer_add_pair(Enforcer *enforcer, const Relation *relation, const Value *roots,
                       bool is_new, Assumption *assumption) {
    for (; relation; relation = relation->overridden) {
        const Role *role = schedule_role(enforcer->run.schedule, relation);
        Ledger *ledger = enforcer_ledger(enforcer, relation);
        if (!role->is_looked_up && !(relation->is_top && role->is_asserted))
            continue;
        bool is_known = false;
        if (!is_new)
            for (RowCursor cursor = rows_search(&ledger->pairs, ALL_COLUMNS, roots);
                 !is_known && rows_advance(&cursor);)
                is_known = agenda_pair_stands(ledger, cursor.row);
        if (is_known)
            continue;
        while (assumption && ledger->assumptions.count <= ledger->pairs.count)
            ARRAY_PUSH(NULL, ledger->assumptions,
                       ledger->assumptions.count == ledger->pairs.count ? assumption : NULL);
        rows_add_copy(&ledger->pairs, roots);
        agenda_wake(enforcer, ledger, ledger->pairs.count - 1);
    }
}
