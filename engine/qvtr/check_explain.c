// Turns the matches that have no target into findings: what was expected, against what was found.
#include "model/describe.h"
#include "qvtr/checker.h"
#include "qvtr/nearest.h"
#include "qvtr/wording.h"

typedef struct {
    Checker *checker;
    Table *pools;        // extent -> those of its objects that serve no match
    FindingList *echoes; // of failures that a recursive call only passes on
    bool *is_shown;      // by serial: already some finding's counterpart
    const Miss *miss;
    Search search;
} Explainer;

static void explain_verdict(Explainer explainer, Verdict *verdict);

static void add_finding(const Explainer *explainer, FindingList *list, Finding finding,
                        Buffer *expected, Buffer *found) {
    Arena *arena = &explainer->checker->run.context->arena;
    const Miss *miss = explainer->miss;
    finding.relation = miss->plan->relation;
    finding.direction = explainer->checker->run.schedule->target;
    finding.element = miss->cause;
    finding.place = miss->cause ? object_span(miss->cause) : finding.relation->span;
    finding.expected = buffer_finish(expected, arena);
    finding.found = buffer_finish(found, arena);
    ARRAY_PUSH(arena, *list, finding);
}

static void add_step_finding(const Explainer *explainer, FindingList *list, FindingKind kind,
                             const Step *step) {
    Buffer expected = {0};
    Buffer found = {0};
    wording_append_expected(&expected, &explainer->search, step);
    wording_append_found(&found, &explainer->search, step);
    const Constraint *constraint = step->constraint;
    Value subject = constraint->subject && step->bound[constraint->subject->slot]
                        ? explainer->search.frame[constraint->subject->slot]
                        : value_null();
    Finding finding = {.kind = kind,
                       .rule = constraint->span,
                       .counterpart = subject.kind == VALUE_OBJECT ? subject.object : NULL};
    add_finding(explainer, list, finding, &expected, &found);
}

static bool is_free(const Likeness *likeness, const Object *object, bool *is_taken) {
    const Explainer *explainer = likeness->owner;
    *is_taken = explainer->is_shown[object->serial];
    return !*is_taken;
}

static const Collection *pool_of(const Explainer *explainer, const Collection *extent) {
    Checker *checker = explainer->checker;
    Collection *pool = table_get(explainer->pools, extent);
    if (pool)
        return pool;
    pool = collection_new(&checker->run.arena, COLLECTION_SET, 0);
    FOR_EACH (item, *extent)
        if (!checker->is_witness[item->object->serial])
            collection_append(&checker->run.arena, pool, *item);
    table_put(explainer->pools, extent, pool);
    return pool;
}

static void report_missing(const Explainer *explainer, const Likeness *likeness) {
    const Node *node = likeness->node;
    Buffer expected = {0};
    Buffer found = {0};
    buffer_format(&expected, "some %s", node->class->name->text);
    const char *separator = " with ";
    FOR_EACH (fact, node->facts) {
        Value value = likeness_value(likeness, fact);
        if (value_is_undefined(value))
            continue;
        buffer_append_text(&expected, separator);
        wording_append_fact(&expected, fact, value);
        separator = ", ";
    }
    buffer_append_text(&found, "none");
    add_finding(explainer, &explainer->checker->check->findings,
                (Finding){.kind = FINDING_MISSING, .rule = node->constraint->span}, &expected,
                &found);
}

// False if an object has nothing like it, which is then the finding.
static bool bind_nearest(Explainer *explainer, bool *bound) {
    Run *run = &explainer->checker->run;
    FOR_EACH (entry, explainer->miss->plan->nodes) {
        const Node *node = *entry;
        const Collection *extent = model_extent(run->models[run->schedule->target], node->class);
        Likeness likeness = {
            &explainer->search, node, bound, pool_of(explainer, extent), false, is_free,
            explainer,          NULL};
        if (likeness.pool->count == 1 && node->facts.count <= 1)
            likeness.last_resort = likeness.pool->items[0].object;
        Object *object = likeness_exact(&likeness, likeness.pool);
        object = object ? object : likeness_exact(&likeness, extent);
        object = object ? object : likeness_via(&likeness);
        object = object ? object : likeness_nearest(&likeness);
        if (!object && node->constraint->optional)
            continue;
        if (!object) {
            report_missing(explainer, &likeness);
            return false;
        }
        if (object->model == run->models[run->schedule->target] && !object->is_proxy)
            explainer->is_shown[object->serial] = true;
        explainer->search.frame[node->variable->slot] = value_object(object);
        bound[node->variable->slot] = true;
    }
    return true;
}

// False if the nearest objects do not show what is wrong.
static bool explain_pattern(Explainer *explainer) {
    const Plan *plan = explainer->miss->plan;
    Run *run = &explainer->checker->run;
    FindingList *findings = &explainer->checker->check->findings;
    size_t count = findings->count;
    bool *bound =
        arena_copy(&run->evaluator.scratch, plan->known, (size_t)plan->relation->scope.frame_size);
    if (!bind_nearest(explainer, bound))
        return true;
    FOR_EACH (entry, plan->relation->constraints) {
        const Constraint *constraint = *entry;
        bool is_known = constraint->kind == CONSTRAINT_PROPERTY &&
                        schedule_is_target(run->schedule, plan->relation, constraint->domain);
        FOR_EACH (variable, constraint->needs)
            is_known &= bound[(*variable)->slot];
        if (is_known && !search_test(&explainer->search, constraint))
            add_step_finding(explainer, findings, FINDING_DIFFERENT,
                             &(Step){.constraint = constraint, .bound = bound});
    }
    return findings->count > count;
}

static bool binds_nothing(const Step *step) {
    return step->kind == STEP_TEST || (step->kind == STEP_CALL && !step->open);
}

// A failed call is explained by what the callee lacks. The conditions after it are looked at too.
static void explain_conditions(Explainer *explainer, const Step *failed) {
    Checker *checker = explainer->checker;
    for (const Step *step = failed; step && (step == failed || binds_nothing(step));
         step = binds_nothing(step) ? step->next : NULL) {
        Step alone = *step;
        alone.next = NULL;
        checker->failed = (VerdictList){0};
        checker->notes_failures = true;
        bool passes = search_once(&explainer->search, &alone, NULL);
        checker->notes_failures = false;
        VerdictList callees = checker->failed;
        if (passes && step != failed)
            continue;
        FOR_EACH (callee, callees)
            explain_verdict(*explainer, *callee);
        if (callees.count == 0)
            add_step_finding(explainer,
                             step->is_recursive ? explainer->echoes : &checker->check->findings,
                             FINDING_CONDITION, step);
    }
}

// A source pattern that reads the sought object has rejected every candidate.
static void report_no_candidate(const Explainer *explainer, const Constraint *property) {
    const Node *node = explainer->miss->plan->nodes.items[0];
    Buffer expected = {0};
    Buffer found = {0};
    buffer_format(&expected, "some %s for which ", node->class->name->text);
    span_append_text(&expected, property->span);
    buffer_append_text(&found, "none");
    add_finding(explainer, &explainer->checker->check->findings,
                (Finding){.kind = FINDING_MISSING, .rule = property->span}, &expected, &found);
}

static void explain_miss(Explainer explainer) {
    Checker *checker = explainer.checker;
    const Miss *miss = explainer.miss;
    ArenaMark mark = arena_mark(&checker->run.evaluator.scratch);
    explainer.search =
        (Search){.run = &checker->run,
                 .plan = miss->plan,
                 .frame = search_restore_frame(&checker->run, miss->plan, miss->frame)};
    Progress progress = {0};
    checker->cause = miss->cause;
    checker_retry(&explainer.search, &progress);
    const Step *step = progress.step;
    if (step && step->constraint) {
        bool is_pattern = step->constraint->clause == CLAUSE_PATTERN;
        explainer.search.frame = search_restore_frame(&checker->run, miss->plan, progress.frame);
        if (!is_pattern) {
            explain_conditions(&explainer, step);
        } else if (miss->plan->nodes.count > 0 && step->constraint->readings.count == 0 &&
                   !schedule_is_target(checker->run.schedule, miss->plan->relation,
                                       step->constraint->domain)) {
            report_no_candidate(&explainer, step->constraint);
        } else if (!explain_pattern(&explainer)) {
            explainer.search.frame =
                search_restore_frame(&checker->run, miss->plan, progress.frame);
            add_step_finding(&explainer, &checker->check->findings, FINDING_MISSING, step);
        }
    }
    arena_release(&checker->run.evaluator.scratch, mark);
}

static void explain_verdict(Explainer explainer, Verdict *verdict) {
    Run *run = &explainer.checker->run;
    if (verdict->is_reported || !run_enter(run, verdict->relation))
        return;
    verdict->is_reported = true;
    FOR_EACH (miss, verdict->misses) {
        explainer.miss = miss;
        explain_miss(explainer);
    }
    run_leave(run);
}

// A cycle of calls can be all echo; a miss must never go without a finding.
static void report_unexplained(Explainer explainer, const Verdict *verdict) {
    Buffer expected = {0};
    Buffer found = {0};
    explainer.miss = &verdict->misses.items[0];
    buffer_append_text(&expected, "a match that satisfies its conditions");
    buffer_append_text(&found, "none");
    add_finding(&explainer, &explainer.checker->check->findings,
                (Finding){.kind = FINDING_MISSING, .rule = verdict->relation->span}, &expected,
                &found);
}

void checker_explain(Checker *checker) {
    Run *run = &checker->run;
    FindingList *findings = &checker->check->findings;
    size_t count = findings->count;
    Table pools = {.arena = &run->arena};
    FindingList echoes = {0};
    size_t object_count = run->models[run->schedule->target]->objects.count;
    Explainer explainer = {.checker = checker,
                           .pools = &pools,
                           .echoes = &echoes,
                           .is_shown = ARENA_ARRAY(&run->arena, bool, object_count)};
    FOR_EACH (refusal, checker->refusals)
        ARRAY_PUSH(&run->context->arena, *findings, *refusal);
    ReportMark mark = report_mark(run->context);
    VerdictList required = checker->required;
    FOR_EACH (verdict, required)
        explain_verdict(explainer, *verdict);
    if (!run_failed(run))
        report_rewind(run->context, mark); // refusals, met a second time
    if (findings->count == count)
        FOR_EACH (echo, echoes)
            ARRAY_PUSH(&run->context->arena, *findings, *echo);
    FOR_EACH (verdict, required)
        if (findings->count == count && (*verdict)->misses.count > 0)
            report_unexplained(explainer, *verdict);
}
