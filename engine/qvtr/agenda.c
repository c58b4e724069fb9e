// Relations that ask about each other's pairs, or their own.
//
// A match that reaches such a call is saved as a waiter, and goes on with each pair that arrives.
// That finds all that follows from below, in any order and in linear time. Matches that wait for
// each other in a circle, as over a circular list, are then assumed: each gets its target roots and
// its pair beforehand. An assumption stands if its match completes using only pairs that stand, and
// nothing is built until that is known.
#include <stdlib.h>

#include "qvtr/enforcer.h"

typedef enum { ASSUMED, CONFIRMED, REFUTED } AssumptionState;

typedef struct Candidate Candidate;

typedef struct CandidateList {
    Candidate *candidate;
    struct CandidateList *next;
} CandidateList;

struct Assumption {
    AssumptionState state;
    const Plan *plan;
    const Waiter *waiter;
    const Value *roots;
    size_t support; // complete matches that would make it true
    CandidateList *dependents;
    bool is_built;
};

struct Reliance {
    Assumption *assumption;
    const Reliance *next;
};

// A match, saved so that it can go on later.
typedef struct SavedMatch {
    const Plan *plan;
    const Value *frame;
    const Object *cause;
    Invocation *invocation;
    Assumption *own;
    const Reliance *relied;
} SavedMatch;

struct Waiter {
    SavedMatch match;
    const Step *step;
    bool is_answered;
};

// A complete match that is not built yet.
struct Candidate {
    SavedMatch match;
    bool is_void;
};

// The waiters for one relation that have the same arguments open.
struct WaitList {
    RootSet open;
    Rows arguments;
    ARRAY(Waiter *) waiters;
};

static SavedMatch save(const Matching *matching, const bool *bound) {
    return (SavedMatch){matching->search.plan, search_keep_frame(&matching->search, bound),
                        matching->cause,       matching->invocation,
                        matching->own,         matching->relied};
}

static Matching restore(Enforcer *enforcer, const SavedMatch *saved) {
    Value *frame = search_restore_frame(&enforcer->run, saved->plan, saved->frame);
    return (Matching){enforcer_search(enforcer, saved->plan, frame),
                      saved->cause,
                      saved->invocation,
                      saved->own,
                      saved->relied,
                      false};
}

static WaitList *wait_list_for(Enforcer *enforcer, Ledger *ledger, RootSet open) {
    FOR_EACH (list, ledger->wait_lists)
        if ((*list)->open == open)
            return *list;
    WaitList *list = ARENA_NEW(&enforcer->run.arena, WaitList);
    *list = (WaitList){.open = open,
                       .arguments = {.width = ledger->pairs.width, .arena = &enforcer->run.arena}};
    ARRAY_PUSH(&enforcer->run.arena, ledger->wait_lists, list);
    return list;
}

Waiter *agenda_wait(Matching *matching, const Step *step, const Value *arguments) {
    Enforcer *enforcer = enforcer_of(&matching->search);
    Waiter *waiter = ARENA_NEW(&enforcer->run.arena, Waiter);
    *waiter = (Waiter){save(matching, step->bound), step, false};
    WaitList *list =
        wait_list_for(enforcer, enforcer_ledger(enforcer, step->constraint->callee), step->open);
    rows_add_copy(&list->arguments, arguments);
    ARRAY_PUSH(NULL, list->waiters, waiter);
    ARRAY_PUSH(NULL, enforcer->waiters, waiter);
    return waiter;
}

static Assumption *assumption_of(const Ledger *ledger, size_t pair) {
    return pair < ledger->assumptions.count ? ledger->assumptions.items[pair] : NULL;
}

bool agenda_pair_stands(const Ledger *ledger, size_t pair) {
    const Assumption *assumption = assumption_of(ledger, pair);
    return !assumption || assumption->state == CONFIRMED;
}

bool agenda_accept(Matching *matching, const Step *step, size_t pair, Waiter *waiter) {
    Enforcer *enforcer = enforcer_of(&matching->search);
    const Ledger *ledger = enforcer_ledger(enforcer, step->constraint->callee);
    Assumption *assumption = assumption_of(ledger, pair);
    if (assumption && assumption->state == REFUTED)
        return false;
    if (waiter)
        waiter->is_answered = true;
    const Reliance *before = matching->relied;
    if (assumption && assumption->state == ASSUMED)
        matching->relied =
            arena_copy(&enforcer->run.arena, &(Reliance){assumption, before}, sizeof(Reliance));
    bool stops = search_accept(&matching->search, step, rows_at(&ledger->pairs, pair));
    matching->relied = before;
    return stops;
}

void agenda_wake(Enforcer *enforcer, Ledger *ledger, size_t pair) {
    FOR_EACH (list, ledger->wait_lists) {
        RowCursor cursor =
            rows_search(&(*list)->arguments, ~(*list)->open, rows_at(&ledger->pairs, pair));
        while (rows_advance(&cursor))
            ARRAY_PUSH(NULL, enforcer->wakenings,
                       (Wakening){(*list)->waiters.items[cursor.row], pair});
    }
}

static bool relies_on(const Reliance *relied, AssumptionState state) {
    while (relied && relied->assumption->state != state)
        relied = relied->next;
    return relied != NULL;
}

static void build(Matching *matching) {
    Assumption *own = matching->own;
    Value *pins = NULL;
    if (own && own->state == CONFIRMED && !own->is_built) {
        const Relation *relation = own->plan->relation;
        pins = run_new_values(matching->search.run, (size_t)relation->scope.frame_size);
        for (size_t i = 0; i < relation->roots.count; i++)
            pins[relation->roots.items[i].variable->slot] = own->roots[i];
        own->is_built = true;
    }
    enforcer_build(matching, pins);
}

void agenda_complete(Matching *matching) {
    bool is_assumed = matching->own && matching->own->state == ASSUMED;
    if (!is_assumed && !relies_on(matching->relied, ASSUMED)) {
        build(matching);
        return;
    }
    Enforcer *enforcer = enforcer_of(&matching->search);
    Arena *arena = &enforcer->run.arena;
    Candidate *candidate = ARENA_NEW(arena, Candidate);
    candidate->match = save(matching, matching->search.plan->after_source);
    ARRAY_PUSH(NULL, enforcer->candidates, candidate);
    if (is_assumed)
        matching->own->support++;
    for (const Reliance *relied = matching->relied; relied; relied = relied->next) {
        CandidateList entry = {candidate, relied->assumption->dependents};
        relied->assumption->dependents = arena_copy(arena, &entry, sizeof entry);
    }
}

static void run_wakenings(Enforcer *enforcer) {
    Arena *scratch = &enforcer->run.evaluator.scratch;
    for (size_t i = 0; i < enforcer->wakenings.count && !run_failed(&enforcer->run); i++) {
        Wakening wakening = enforcer->wakenings.items[i];
        if (relies_on(wakening.waiter->match.relied, REFUTED) ||
            !run_enter(&enforcer->run, wakening.waiter->match.plan->relation))
            continue;
        ArenaMark mark = arena_mark(scratch);
        Matching matching = restore(enforcer, &wakening.waiter->match);
        agenda_accept(&matching, wakening.waiter->step, wakening.pair, wakening.waiter);
        arena_release(scratch, mark);
        run_leave(&enforcer->run);
    }
    enforcer->wakenings.count = 0;
}

static const Node *node_for(const Plan *plan, const Variable *variable) {
    FOR_EACH (node, plan->nodes)
        if ((*node)->variable == variable && !(*node)->class->is_abstract)
            return *node;
    return NULL;
}

// A root that only the awaited call could bind cannot be promised.
static bool can_be_assumed(const Waiter *waiter) {
    const Plan *plan = waiter->match.plan;
    if (waiter->is_answered || waiter->match.own || !plan->role->is_looked_up ||
        relies_on(waiter->match.relied, REFUTED))
        return false;
    FOR_EACH (root, plan->relation->roots)
        if (!waiter->step->bound[root->variable->slot] && !node_for(plan, root->variable))
            return false;
    return true;
}

static void hold(Target *target, const Assumption *assumption, bool holds) {
    const Relation *relation = assumption->plan->relation;
    for (size_t i = 0; i < relation->roots.count; i++) {
        Value root = assumption->roots[i];
        if (root.kind != VALUE_OBJECT || !target_owns(target, root.object) ||
            target_claim_of(target, root.object)->maker)
            continue;
        uint8_t *marks = &target->marks.items[root.object->serial];
        *marks = (uint8_t)(holds ? *marks | MARK_HELD | MARK_WAS_HELD : *marks & ~MARK_HELD);
    }
}

static void assume(Enforcer *enforcer, Waiter *waiter) {
    const Plan *plan = waiter->match.plan;
    const Relation *relation = plan->relation;
    Matching matching = restore(enforcer, &waiter->match);
    const Object *cause = search_cause(&matching.search, matching.cause);
    Value *roots = ARENA_ARRAY(&enforcer->run.arena, Value, relation->roots.count);
    for (size_t i = 0; i < relation->roots.count; i++) {
        const Variable *root = relation->roots.items[i].variable;
        roots[i] = matching.search.frame[root->slot];
        if (waiter->step->bound[root->slot])
            continue;
        roots[i] = value_object(target_obtain(&enforcer->target, &matching.search,
                                              node_for(plan, root), waiter->step->bound, cause));
        if (roots[i].kind == VALUE_NULL) {
            enforcer->target.differs = true;
            return;
        }
    }
    Assumption *assumption = ARENA_NEW(&enforcer->run.arena, Assumption);
    *assumption = (Assumption){.plan = plan, .waiter = waiter, .roots = roots};
    hold(&enforcer->target, assumption, true);
    waiter->match.own = assumption;
    ARRAY_PUSH(NULL, enforcer->assumptions, assumption);
    enforcer_add_pair(enforcer, relation, roots, true, assumption);
}

static void refute(Enforcer *enforcer, Assumption *first) {
    if (first->plan->reads_assumed && first->waiter->is_answered)
        report_warning(enforcer->run.context, first->plan->reads_assumed->span,
                       "a circle of matches is left out: this condition sees its objects before "
                       "they have any values");
    ARRAY(Assumption *) falling = {0};
    ARRAY_PUSH(NULL, falling, first);
    while (falling.count > 0) {
        Assumption *assumption = falling.items[--falling.count];
        assumption->state = REFUTED;
        hold(&enforcer->target, assumption, false);
        for (CandidateList *entry = assumption->dependents; entry; entry = entry->next) {
            Assumption *own = entry->candidate->match.own;
            if (!entry->candidate->is_void && own && own->state == ASSUMED && --own->support == 0)
                ARRAY_PUSH(NULL, falling, own);
            entry->candidate->is_void = true;
        }
    }
    free((void *)falling.items);
}

static void decide_assumptions(Enforcer *enforcer) {
    FOR_EACH (assumption, enforcer->assumptions)
        if ((*assumption)->state == ASSUMED && (*assumption)->support == 0)
            refute(enforcer, *assumption);
    FOR_EACH (assumption, enforcer->assumptions)
        if ((*assumption)->state == ASSUMED)
            (*assumption)->state = CONFIRMED;
    enforcer->assumptions.count = 0;
    Arena *scratch = &enforcer->run.evaluator.scratch;
    for (size_t i = 0; i < enforcer->candidates.count && !run_failed(&enforcer->run); i++) {
        if (enforcer->candidates.items[i]->is_void)
            continue;
        ArenaMark mark = arena_mark(scratch);
        Matching matching = restore(enforcer, &enforcer->candidates.items[i]->match);
        build(&matching);
        arena_release(scratch, mark);
    }
    enforcer->candidates.count = 0;
}

void agenda_settle(Enforcer *enforcer) {
    Arena *scratch = &enforcer->run.evaluator.scratch;
    run_wakenings(enforcer);
    for (size_t next = 0; next < enforcer->waiters.count && !run_failed(&enforcer->run);) {
        for (; next < enforcer->waiters.count; next++) {
            ArenaMark mark = arena_mark(scratch);
            if (can_be_assumed(enforcer->waiters.items[next]))
                assume(enforcer, enforcer->waiters.items[next]);
            arena_release(scratch, mark);
        }
        run_wakenings(enforcer);
        decide_assumptions(enforcer);
        run_wakenings(enforcer);
    }
}

void agenda_put_off(Matching *matching) {
    Enforcer *enforcer = enforcer_of(&matching->search);
    SavedMatch saved = save(matching, matching->search.plan->known);
    ARRAY_PUSH(&enforcer->run.arena, enforcer->put_off,
               arena_copy(&enforcer->run.arena, &saved, sizeof saved));
}

bool agenda_wants_new_name(Enforcer *enforcer) {
    Matching matching = restore(enforcer, enforcer->put_off.items[0]);
    return matching.search.plan->nodes.count > 0 &&
           target_lacks_name(&enforcer->target, &matching.search,
                             matching.search.plan->nodes.items[0]);
}

// Those that find their object by its name go first, lest another take it for a mere likeness.
static void build_put_off(Enforcer *enforcer, size_t first, size_t end, bool by_name) {
    Run *run = &enforcer->run;
    for (size_t i = first; i < end && !run_failed(run); i++) {
        const SavedMatch *saved = enforcer->put_off.items[i];
        if (!saved)
            continue;
        ArenaMark mark = arena_mark(&run->evaluator.scratch);
        Matching matching = restore(enforcer, saved);
        matching.is_due = true;
        if (!by_name || saved->plan->nodes.count == 0 ||
            target_has_namesake(&enforcer->target, &matching.search, saved->plan->nodes.items[0])) {
            enforcer->put_off.items[i] = NULL;
            enforcer_build(&matching, NULL);
        }
        arena_release(&run->evaluator.scratch, mark);
    }
}

void agenda_catch_up(Enforcer *enforcer) {
    for (size_t first = 0, end = 0; first < enforcer->put_off.count; first = end) {
        end = enforcer->put_off.count;
        build_put_off(enforcer, first, end, true);
        run_wakenings(enforcer);
        build_put_off(enforcer, first, end, false);
        run_wakenings(enforcer);
    }
}

void agenda_clear(Enforcer *enforcer) {
    FOR_EACH (relation, enforcer->enforcement->program->relations) {
        Ledger *ledger = enforcer_ledger(enforcer, *relation);
        FOR_EACH (list, ledger->wait_lists) {
            rows_free(&(*list)->arguments);
            free((void *)(*list)->waiters.items);
        }
        ledger->wait_lists.count = 0;
    }
    free((void *)enforcer->waiters.items);
    free(enforcer->wakenings.items);
    free((void *)enforcer->candidates.items);
    free((void *)enforcer->assumptions.items);
    memset(&enforcer->waiters, 0, sizeof enforcer->waiters);
    memset(&enforcer->wakenings, 0, sizeof enforcer->wakenings);
    memset(&enforcer->candidates, 0, sizeof enforcer->candidates);
    memset(&enforcer->assumptions, 0, sizeof enforcer->assumptions);
}
