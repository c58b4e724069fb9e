// Drives enforcement: one pass for a fresh target, two for an update (see target.h).
#include <stdlib.h>

#include "qvtr/enforcer.h"
#include "qvtr/look_alikes.h"

// More rounds than this mean that the rules go in a circle.
enum { MOST_ROUNDS = 20 };

bool enforcement_is_in_place(const Enforcement *enforcement) {
    size_t count = enforcement->program->main->models.count;
    for (size_t i = 0; i < count; i++)
        if ((int)i != enforcement->target &&
            enforcement->models[i] == enforcement->models[enforcement->target])
            return true;
    return count == 1;
}

static void enforcer_start(Enforcer *enforcer, Enforcement *enforcement, const Target *pairing) {
    Program *program = enforcement->program;
    *enforcer =
        (Enforcer){.enforcement = enforcement, .error_count = program->context->error_count};
    Run *run = &enforcer->run;
    run_start(run, enforcement->schedule, enforcement->models);
    run->ask = enforcer_ask;
    run->holds = enforcer_holds;
    target_start(&enforcer->target, run, enforcement, pairing);
    run->evaluator.changing = enforcer->target.model;
    enforcer->only_builds = enforcer->target.is_fresh && !enforcement->reuses &&
                            !enforcement->keeps_links && !enforcement->inspect;
    if (enforcer->target.is_in_place)
        run->visible = enforcer->target.old_count;
    enforcer->ledgers = ARENA_ARRAY(&run->arena, Ledger, program->relations.count);
    FOR_EACH (relation, program->relations) {
        Rows rows = {.width = (*relation)->roots.count, .arena = &run->arena};
        *enforcer_ledger(enforcer, *relation) =
            (Ledger){.pairs = rows, .calls = rows, .called_sources = rows};
    }
    enforcement->links.count = 0;
    enforcement->unmet_count = 0;
}

static void enforcer_free(Enforcer *enforcer) {
    agenda_clear(enforcer);
    FOR_EACH (relation, enforcer->enforcement->program->relations) {
        Ledger *ledger = enforcer_ledger(enforcer, *relation);
        rows_free(&ledger->pairs);
        rows_free(&ledger->calls);
        rows_free(&ledger->called_sources);
        free((void *)ledger->assumptions.items);
        free((void *)ledger->invocations.items);
    }
    FOR_EACH (rows, enforcer->repeat_rows)
        rows_free(*rows);
    free((void *)enforcer->repeat_rows.items);
    table_free(&enforcer->repeats);
    free(enforcer->obligations.items);
    target_free(&enforcer->target);
    run_free(&enforcer->run);
}

static bool has_errors(const Enforcer *enforcer) {
    return run_failed(&enforcer->run) || enforcer->run.context->error_count > enforcer->error_count;
}

static void run_strata(Enforcer *enforcer) {
    FOR_EACH (stratum, enforcer->enforcement->schedule->strata) {
        uint64_t version = enforcer->target.model->version;
        FOR_EACH (relation, *stratum)
            enforcer_run_top(enforcer, *relation);
        if (enforcer->puts_off)
            continue; // what waits, waits for the matches that were put off
        agenda_settle(enforcer);
        agenda_clear(enforcer);
        if (version != enforcer->target.model->version)
            run_forget_indexes(&enforcer->run, enforcer->target.model);
    }
}

static void complete(Enforcer *enforcer) {
    target_apply_postponed(&enforcer->target);
    if (enforcer->obligations.count > 0)
        run_forget_indexes(&enforcer->run, enforcer->target.model);
    // What is still wrong after an error is more likely its effect than a second mistake.
    if (!has_errors(enforcer))
        enforcer_meet_obligations(enforcer);
}

static bool finish(Enforcer *enforcer) {
    Enforcement *enforcement = enforcer->enforcement;
    if (enforcement->inspect && !run_failed(&enforcer->run))
        enforcement->inspect(&enforcer->run, enforcement->inspect_data);
    if (has_errors(enforcer))
        return false;
    target_sweep(&enforcer->target, enforcement->only_pairs);
    return true;
}

// New objects take their places from the first source model.
static void note_origin(const Enforcement *enforcement) {
    Model *model = enforcement->models[enforcement->target];
    if (!model->origin)
        model->read_count = model->objects.count;
    for (size_t i = enforcement->program->main->models.count; i-- > 0;)
        if (enforcement->models[i] != model || !model->origin)
            model->origin = enforcement->models[i]->source;
}

static bool build(Enforcement *enforcement, const Target *pairing) {
    note_origin(enforcement);
    Enforcer enforcer;
    enforcer_start(&enforcer, enforcement, pairing);
    run_strata(&enforcer);
    complete(&enforcer);
    bool is_done = finish(&enforcer);
    enforcer_free(&enforcer);
    return is_done;
}

// Pairing never goes back on its choice among look-alikes, and so can miss that all is well.
static bool is_fresh_already(const Enforcement *enforcement) {
    Program *program = enforcement->program;
    const Model *present = enforcement->models[enforcement->target];
    if (enforcement->keeps_links || !has_look_alikes(enforcement->schedule, present))
        return false;
    Model **models = arena_copy(program->arena, (const void *)enforcement->models,
                                program->main->models.count * sizeof(Model *));
    Model *fresh = models[enforcement->target] = model_new(program->workspace, NULL);
    Enforcement trial = {.program = program,
                         .models = models,
                         .target = enforcement->target,
                         .reuses = enforcement->reuses,
                         .schedule = enforcement->schedule};
    ReportMark mark = report_mark(program->context);
    bool is_equal = build(&trial, NULL) && trial.unmet_count == 0 &&
                    governed_part_equals(enforcement->schedule, present, fresh);
    if (!is_equal)
        report_rewind(program->context, mark);
    return is_equal;
}

static bool update_in_one_pass(Enforcement *enforcement) {
    note_origin(enforcement);
    Enforcer enforcer;
    enforcer_start(&enforcer, enforcement, NULL);
    enforcer.puts_off = true;
    run_strata(&enforcer);
    bool is_done = enforcer.put_off.count > 0 && !enforcer.target.differs &&
                   !has_errors(&enforcer) && !agenda_wants_new_name(&enforcer) &&
                   is_fresh_already(enforcement);
    if (!is_done) {
        enforcer.target.pairing = &enforcer.target;
        agenda_catch_up(&enforcer);
        complete(&enforcer);
        is_done = finish(&enforcer);
    }
    enforcer_free(&enforcer);
    return is_done;
}

static bool update(Enforcement *enforcement) {
    if (!enforcement->only_pairs && !enforcement->reuses &&
        schedule_allows_single_pass(enforcement->schedule))
        return update_in_one_pass(enforcement);
    Context *context = enforcement->program->context;
    ReportMark mark = report_mark(context);
    Enforcer first;
    enforcer_start(&first, enforcement, NULL);
    first.target.is_read_only = true;
    first.run.evaluator.changing = NULL;
    run_strata(&first);
    complete(&first);
    FOR_EACH (object, first.target.model->objects)
        first.target.differs |= target_is_of_wrong_class(&first.target, *object);
    enforcement->is_paired = !first.target.differs && !has_errors(&first);
    bool is_done = true;
    if (enforcement->is_paired) {
        is_done = finish(&first);
    } else {
        report_rewind(context, mark); // the second pass meets the same, and knows better
        is_done = enforcement->only_pairs || is_fresh_already(enforcement) ||
                  build(enforcement, &first.target);
    }
    enforcer_free(&first);
    return is_done;
}

// Rules that read the target may have seen what a round went on to add or delete, and look again.
static bool needs_another_round(const Enforcement *enforcement, bool has_changed) {
    const Schedule *schedule = enforcement->schedule;
    return !enforcement->inspect && !enforcement_is_in_place(enforcement) &&
           ((enforcement->has_swept && schedule->reads_target) ||
            (has_changed && schedule->computes_from_target));
}

static bool run_rounds(Enforcement *enforcement) {
    const Model *model = enforcement->models[enforcement->target];
    for (int round = 0; round < MOST_ROUNDS; round++) {
        size_t change_count = enforcement->change_count;
        enforcement->has_swept = false;
        bool is_fresh = model->objects.count == 0 || enforcement_is_in_place(enforcement);
        if (!(is_fresh ? enforcement->only_pairs || build(enforcement, NULL) : update(enforcement)))
            return false;
        if (!needs_another_round(enforcement, enforcement->change_count > change_count))
            return true;
    }
    report_error(enforcement->program->context, enforcement->program->main->span,
                 "the result keeps changing: the rules compute a value from a part of the target "
                 "that depends on it");
    return false;
}

bool enforce(Enforcement *enforcement) {
    Context *context = enforcement->program->context;
    size_t first_message = context->diagnostics.count;
    if (!enforcement->schedule)
        enforcement->schedule =
            schedule_new(enforcement->program, enforcement->target, MODE_ENFORCE);
    bool is_done = enforcement->schedule && run_rounds(enforcement);
    report_sort(context, first_message);
    return is_done;
}
