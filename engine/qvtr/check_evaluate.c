// The standard's check in one direction: for every match of the other domains and `when`, some
// match of the target domain must satisfy `where`.
//
// Calls are evaluated when met and remembered. A call that is met again while it is still open is
// taken for true; should it end false, the pass is repeated with that knowledge.
#include <stdlib.h>

#include "model/value_map.h"
#include "qvtr/checker.h"

// Deeper recursive calls are assumed and queued, so that a long list needs no long stack.
enum { DEEPEST_RECURSION = 500 };

// The evaluation of one verdict.
typedef struct Examination {
    const Object *cause;
    ValueMap excused; // identities of matches that have a target under some choice of look-alikes
    Rows answered;
    size_t witness_count; // of the match at hand
} Examination;

static Verdict *decide(Checker *checker, const Relation *relation, const Value *arguments,
                       Question question, bool may_queue);

static Checker *checker_of(const Search *search) {
    return (Checker *)search->run;
}

static bool is_true(const Verdict *verdict) {
    if (verdict->state != VERDICT_DONE)
        return true;
    if (verdict->question == QUESTION_APPLIES)
        return verdict->matched;
    return verdict->question == QUESTION_HOLDS ? verdict->misses.count == 0
                                               : verdict->answers.count > 0;
}

static bool is_marker(const Checker *checker, const Relation *relation) {
    const Role *role = schedule_role(checker->run.schedule, relation);
    return !relation->is_top && role->is_asserted && role->is_looked_up;
}

static const Value *keep_values(Checker *checker, const Value *values, size_t count) {
    Value *kept = ARENA_ARRAY(&checker->run.arena, Value, count);
    for (size_t i = 0; i < count; i++)
        kept[i] = value_copy(&checker->run.arena, values[i]);
    return kept;
}

static void note_witness(Checker *checker, const Search *search) {
    const Model *target = search->run->models[search->run->schedule->target];
    FOR_EACH (node, search->plan->nodes) {
        Value value = search->frame[(*node)->variable->slot];
        if (value.kind == VALUE_OBJECT && value.object->model == target && !value.object->is_proxy)
            checker->is_witness[value.object->serial] = true;
    }
}

static void mark_pair(Checker *checker, const Relation *relation, const Value *roots) {
    if (is_marker(checker, relation))
        checker->is_stale |=
            rows_add_if_new(&checker->dossiers[relation->number].pairs, roots, NULL);
    if (relation->overridden)
        mark_pair(checker, relation->overridden, roots);
}

static bool found_witness(Search *search) {
    Probe *probe = (Probe *)search;
    Checker *checker = checker_of(search);
    Examination *examination = probe->examination;
    Verdict *verdict = probe->verdict;
    const Plan *plan = search->plan;
    const Value *roots = search_roots(search);
    if (examination->witness_count++ == 0)
        note_witness(checker, search);
    if (verdict->question == QUESTION_HOLDS)
        mark_pair(checker, plan->relation, roots);
    if (verdict->question != QUESTION_PAIRS)
        return true;
    if (rows_add_if_new(&examination->answered, roots, NULL)) {
        const Value *kept = keep_values(checker, roots, plan->relation->roots.count);
        ARRAY_PUSH(&checker->run.arena, verdict->answers, (Answer){kept, probe->identity});
        verdict->is_ambiguous |= probe->is_ambiguous || examination->witness_count > 1;
    }
    return (plan->role->target_roots & ~plan->given) == 0;
}

static bool after_prelude(Search *search) {
    search->found = found_witness;
    bool stops = search_from(search, search->plan->witness);
    search->found = after_prelude;
    return stops;
}

// A model that the rules refuse agrees with no other, which is a finding and not a failure.
static void collect_refusals(Checker *checker, const Search *search, ReportMark mark) {
    Context *context = checker->run.context;
    if (context->error_count == mark.error_count || run_failed(&checker->run))
        return;
    for (size_t i = mark.count; i < context->diagnostics.count; i++) {
        const Diagnostic *diagnostic = &context->diagnostics.items[i];
        if (diagnostic->severity == SEVERITY_ERROR)
            ARRAY_PUSH(&context->arena, checker->refusals,
                       (Finding){.kind = FINDING_REFUSED,
                                 .relation = search->plan->relation,
                                 .direction = checker->run.schedule->target,
                                 .element = checker->cause,
                                 .place = diagnostic->span,
                                 .expected = "an element that the rules can map",
                                 .found = diagnostic->message});
    }
    report_rewind(context, mark);
}

static bool found_match(Search *search) {
    Probe target = *(Probe *)search;
    Checker *checker = checker_of(search);
    Examination *examination = target.examination;
    const Plan *plan = search->plan;
    run_count_match(search->run, plan->relation);
    target.verdict->matched = true;
    if (target.verdict->question == QUESTION_APPLIES)
        return true;
    FOR_EACH (variable, plan->source_side)
        target.identity =
            hash_combine(target.identity, value_hash(search->frame[(*variable)->slot]));
    const Object *outer_cause = checker->cause;
    checker->cause = search_cause(search, examination->cause);
    ReportMark mark = report_mark(search->run->context);
    target.search.found = after_prelude;
    target.search.is_target_side = true;
    examination->witness_count = 0;
    search_from(&target.search, plan->prelude);
    collect_refusals(checker, search, mark);
    if (examination->witness_count == 0)
        ARRAY_PUSH(&checker->run.arena, target.verdict->misses,
                   (Miss){plan, search_keep_frame(search, plan->after_source), checker->cause,
                          target.identity});
    else if (target.is_ambiguous && checker->forgives_look_alikes)
        value_map_place(&examination->excused, value_integer((int64_t)target.identity));
    checker->cause = outer_cause;
    return run_failed(search->run);
}

static bool accept(Search *search, const Step *step, Answer answer, bool is_ambiguous) {
    if (search->found != found_match)
        return search_accept(search, step, answer.roots);
    Probe inner = *(Probe *)search;
    inner.identity = hash_combine(inner.identity, answer.identity);
    inner.is_ambiguous |= is_ambiguous;
    return search_accept(&inner.search, step, answer.roots);
}

static bool accept_answers(Search *search, const Step *step, const Verdict *verdict) {
    if (verdict->state != VERDICT_DONE)
        return !step->open && search_from(search, step->next);
    FOR_EACH (answer, verdict->answers)
        if (accept(search, step, *answer, verdict->is_ambiguous))
            return true;
    return false;
}

static bool accept_marked_pairs(Search *search, const Step *step, const Value *arguments) {
    Rows *pairs = &checker_of(search)->dossiers[step->constraint->callee->number].pairs;
    for (RowCursor cursor = rows_search(pairs, ~step->open, arguments); rows_advance(&cursor);)
        if (accept(search, step, (Answer){rows_at(pairs, cursor.row), cursor.row}, false))
            return true;
    return false;
}

static bool is_established(Checker *checker, const Relation *relation, const Value *arguments) {
    if (!is_marker(checker, relation))
        return is_true(decide(checker, relation, arguments, QUESTION_PAIRS, false));
    ColumnSet columns = 0;
    for (size_t i = 0; i < relation->roots.count; i++)
        columns |= (ColumnSet)!argument_is_open(arguments[i]) << i;
    return rows_contain(&checker->dossiers[relation->number].pairs, columns, arguments);
}

static bool note_if_failed(Checker *checker, Verdict *verdict) {
    bool holds = verdict->misses.count == 0 || verdict->state != VERDICT_DONE;
    if (!holds && checker->notes_failures)
        ARRAY_PUSH(&checker->run.arena, checker->failed, verdict);
    return holds;
}

static bool holds(Run *run, const Relation *relation, const Value *arguments, CallRole role) {
    Checker *checker = (Checker *)run;
    if (role == CALL_TESTED)
        return is_established(checker, relation, arguments);
    bool is_lenient = run->is_lenient;
    Verdict *verdict = decide(checker, relation, arguments, QUESTION_HOLDS, false);
    return note_if_failed(checker, verdict) &&
           (role == CALL_ASSERTED || is_lenient || verdict->matched);
}

static bool call_in_where(Search *search, const Step *step, const Value *arguments) {
    Checker *checker = checker_of(search);
    const Relation *callee = step->constraint->callee;
    CallRole role = (CallRole)(step->constraint->value->function - callee->functions);
    if (!step->open)
        return holds(search->run, callee, arguments, role) && search_from(search, step->next);
    Verdict *verdict = decide(checker, callee, arguments, QUESTION_PAIRS, false);
    if (!note_if_failed(checker, verdict))
        return false;
    if (verdict->matched || role != CALL_ASSERTED)
        return accept_answers(search, step, verdict);
    return search_accept(search, step, run_new_values(search->run, callee->roots.count));
}

static bool ask_if_applies(Search *search, const Step *step, const Value *arguments) {
    const Relation *callee = step->constraint->callee;
    Value *sources = run_new_values(search->run, callee->roots.count);
    for (size_t i = 0; i < callee->roots.count; i++)
        sources[i] = root_set_has(schedule_role(search->run->schedule, callee)->target_roots, i)
                         ? value_invalid(NULL)
                         : arguments[i];
    return is_true(decide(checker_of(search), callee, sources, QUESTION_APPLIES, true)) &&
           search_from(search, step->next);
}

static bool call(Search *search, const Step *step, const Value *arguments) {
    Checker *checker = checker_of(search);
    const Constraint *constraint = step->constraint;
    const Relation *callee = constraint->callee;
    if (step->kind == STEP_APPLIES)
        return ask_if_applies(search, step, arguments);
    if (constraint->is_negated)
        return !is_established(checker, callee, arguments) && search_from(search, step->next);
    if (constraint->value->function != &callee->functions[CALL_TESTED])
        return call_in_where(search, step, arguments);
    if (is_marker(checker, callee))
        return accept_marked_pairs(search, step, arguments);
    Verdict *verdict = decide(checker, callee, arguments, QUESTION_PAIRS, step->is_recursive);
    // Enforcing would have run the callee here, so what it lacks is missing.
    const Role *role = schedule_role(search->run->schedule, callee);
    if (role->is_on_demand && role->is_enforced && !step->is_recursive && verdict->misses.count > 0)
        ARRAY_PUSH(&checker->run.arena, checker->required, verdict);
    return accept_answers(search, step, verdict);
}

static void examine_relation(Checker *checker, Verdict *verdict, const Relation *relation,
                             Examination *examination) {
    Probe probe = {
        {.found = found_match, .call = call}, verdict, examination, relation->number, false};
    if (!relation->is_abstract &&
        search_start(&probe.search, &checker->run, relation, verdict->arguments))
        search_from(&probe.search, probe.search.plan->source);
    if (verdict->arguments)
        FOR_EACH (overrider, relation->overriders)
            examine_relation(checker, verdict, *overrider, examination);
}

// One miss is kept for each match, and none for a match that another choice has satisfied.
static void drop_excused_misses(Verdict *verdict, ValueMap *excused) {
    size_t kept = 0;
    FOR_EACH (miss, verdict->misses) {
        size_t known = excused->count;
        value_map_place(excused, value_integer((int64_t)miss->identity));
        if (excused->count > known)
            verdict->misses.items[kept++] = *miss;
    }
    verdict->misses.count = kept;
}

static void examine(Checker *checker, Verdict *verdict) {
    Run *run = &checker->run;
    verdict->state = VERDICT_OPEN;
    if (!run_enter(run, verdict->relation))
        return;
    ArenaMark mark = arena_mark(&run->evaluator.scratch);
    bool notes_failures = checker->notes_failures;
    checker->notes_failures = false;
    Examination examination = {
        .cause = checker->cause,
        .answered = {.width = verdict->relation->roots.count, .arena = &run->arena}};
    examine_relation(checker, verdict, verdict->relation, &examination);
    drop_excused_misses(verdict, &examination.excused);
    value_map_free(&examination.excused);
    rows_free(&examination.answered);
    checker->notes_failures = notes_failures;
    arena_release(&run->evaluator.scratch, mark);
    run_leave(run);
    verdict->state = VERDICT_DONE;
    verdict->is_refuted = verdict->was_assumed && !is_true(verdict);
    checker->is_stale |= verdict->is_refuted;
    checker->doubts_sources |= verdict->is_refuted && verdict->question == QUESTION_APPLIES;
}

static Verdict *decide(Checker *checker, const Relation *relation, const Value *arguments,
                       Question question, bool may_queue) {
    Arena *arena = &checker->run.arena;
    Dossier *dossier = &checker->dossiers[relation->number];
    size_t count = relation->roots.count;
    Value *row = run_new_values(&checker->run, count + 1);
    memcpy(row, arguments, count * sizeof(Value));
    row[count] = value_integer(question);
    size_t position = 0;
    if (rows_add_if_new(&dossier->questions, row, &position)) {
        Verdict fresh = {.relation = relation, .question = question};
        fresh.arguments =
            arena_copy(arena, rows_at(&dossier->questions, position), count * sizeof(Value));
        Verdict *added = arena_copy(arena, &fresh, sizeof fresh);
        ARRAY_PUSH(NULL, dossier->verdicts, added);
    }
    Verdict *verdict = dossier->verdicts.items[position];
    if (verdict->state == VERDICT_NEW && may_queue && checker->run.depth > DEEPEST_RECURSION) {
        verdict->state = VERDICT_QUEUED;
        ARRAY_PUSH(arena, checker->queue, verdict);
    } else if (verdict->state == VERDICT_NEW) {
        examine(checker, verdict);
    }
    verdict->was_assumed |= verdict->state != VERDICT_DONE;
    return verdict;
}

static void start_pass(Checker *checker) {
    FOR_EACH (relation, checker->check->program->relations) {
        FOR_EACH (entry, checker->dossiers[(*relation)->number].verdicts) {
            Verdict *verdict = *entry;
            if (!verdict->is_refuted)
                *verdict = (Verdict){.relation = verdict->relation,
                                     .arguments = verdict->arguments,
                                     .question = verdict->question};
        }
    }
    checker->required.count = checker->refusals.count = 0;
    checker->is_stale = checker->doubts_sources = false;
}

static size_t count_marked_pairs(const Checker *checker) {
    size_t count = 0;
    for (size_t i = 0; i < checker->check->program->relations.count; i++)
        count += checker->dossiers[i].pairs.count;
    return count;
}

// Returns whether another pass is needed. What is missing even under hopeful assumptions stays so.
static bool run_pass(Checker *checker) {
    start_pass(checker);
    size_t marked = count_marked_pairs(checker);
    bool has_misses = false;
    FOR_EACH (stratum, checker->run.schedule->strata) {
        FOR_EACH (relation, *stratum) {
            if (schedule_role(checker->run.schedule, *relation)->is_filter)
                continue;
            Verdict *verdict = ARENA_NEW(&checker->run.arena, Verdict);
            *verdict = (Verdict){.relation = *relation, .question = QUESTION_HOLDS};
            examine(checker, verdict);
            ARRAY_PUSH(&checker->run.arena, checker->required, verdict);
            has_misses |= verdict->misses.count > 0;
        }
    }
    while (checker->queue.count > 0)
        examine(checker, checker->queue.items[--checker->queue.count]);
    bool is_final = has_misses && !checker->doubts_sources && count_marked_pairs(checker) == marked;
    return checker->is_stale && !is_final && !run_failed(&checker->run);
}

static bool retry_after_prelude(Search *search) {
    return search_once(search, search->plan->witness, search->progress);
}

void checker_retry(const Search *at, Progress *progress) {
    Search search = *at;
    search.found = retry_after_prelude;
    search.call = call;
    search.progress = progress;
    search.is_target_side = true;
    search_from(&search, search.plan->prelude);
}

bool check_direction(Check *check, int direction) {
    Program *program = check->program;
    Schedule *schedule = schedule_new(program, direction, MODE_CHECK);
    if (!schedule)
        return false;
    Checker checker = {.check = check,
                       .forgives_look_alikes = program_enforces(program, direction)};
    Run *run = &checker.run;
    run_start(run, schedule, check->models);
    run->ask = call;
    run->holds = holds;
    checker.is_witness = ARENA_ARRAY(&run->arena, bool, check->models[direction]->objects.count);
    checker.dossiers = ARENA_ARRAY(&run->arena, Dossier, program->relations.count);
    for (size_t i = 0; i < program->relations.count; i++) {
        size_t width = program->relations.items[i]->roots.count;
        checker.dossiers[i].pairs = (Rows){.width = width, .arena = &run->arena};
        checker.dossiers[i].questions = (Rows){.width = width + 1, .arena = &run->arena};
    }
    while (run_pass(&checker))
        continue;
    if (!run_failed(run))
        checker_explain(&checker);
    bool is_done = !run_failed(run);
    for (size_t i = 0; i < program->relations.count; i++) {
        rows_free(&checker.dossiers[i].pairs);
        rows_free(&checker.dossiers[i].questions);
        free((void *)checker.dossiers[i].verdicts.items);
    }
    run_free(run);
    return is_done;
}
