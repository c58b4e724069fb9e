// Checks in each direction that was asked for, and finds the surplus.
//
// Towards an enforced model, the first pass of an update is tried first: if it finds a target of
// its own for every match, those are the witnesses that the check asks for, found in linear time
// even among look-alikes. Only otherwise is the full search made, which alone decides on a failure.
#include "model/clone.h"
#include "model/describe.h"
#include "qvtr/checker.h"
#include "qvtr/enforce.h"

static void add_surplus(Check *check, int direction, const Change *change) {
    Context *context = check->program->context;
    const char *what = change->description;
    if (change->feature)
        what = arena_format(
            &context->arena, "%s %s %s of %s", value_description(context, change->before),
            change->kind == CHANGE_REMOVE ? "in" : "as", change->feature->name->text, what);
    ARRAY_PUSH(&context->arena, check->findings,
               (Finding){.kind = FINDING_SURPLUS,
                         .relation = change->relation,
                         .direction = direction,
                         .element = change->object,
                         .place = change->place,
                         .expected = "nothing",
                         .found = what});
}

// What goes with a deleted container needs no finding of its own.
static void add_all_surplus(Check *check, const Enforcement *update) {
    Table deleted = {0};
    FOR_EACH (change, update->changes)
        if (change->kind == CHANGE_DELETE)
            table_put(&deleted, change->object, change);
    FOR_EACH (change, update->changes) {
        const Object *container = change->object->container;
        bool is_stale =
            (change->kind == CHANGE_UNSET || change->kind == CHANGE_REMOVE) && change->relation;
        if (is_stale ||
            (change->kind == CHANGE_DELETE && !(container && table_get(&deleted, container))))
            add_surplus(check, update->target, change);
    }
    table_free(&deleted);
}

// The standard lets several matches share a target, but `transform` gives each its own.
static void warn_of_shared_targets(Context *context, const Enforcement *update) {
    FOR_EACH (change, update->changes) {
        if (change->kind != CHANGE_CREATE)
            continue;
        report_warning(context, change->place,
                       "matches of '%s' share a target, so transform would create another %s",
                       change->relation->name->text, change->description);
        report_hint(context, "if that is meant, give the class a key, or use --reuse");
        return;
    }
}

// An update of a copy shows what `transform` would delete. If the update fails, so did the check.
static void find_surplus(Check *check, const Enforcement *pairing, size_t earlier_findings) {
    Program *program = check->program;
    size_t count = program->main->models.count;
    Model **models =
        arena_copy(program->arena, (const void *)check->models, count * sizeof(Model *));
    models[pairing->target] = model_clone(models[pairing->target]);
    Enforcement update = {.program = program,
                          .models = models,
                          .target = pairing->target,
                          .reuses = check->reuses,
                          .keeps_changes = true,
                          .schedule = pairing->schedule};
    ReportMark mark = report_mark(program->context);
    bool is_done = update.schedule && enforce(&update);
    report_rewind(program->context, mark);
    if (is_done)
        add_all_surplus(check, &update);
    if (check->findings.count > earlier_findings)
        return;
    if (is_done)
        warn_of_shared_targets(program->context, &update);
    else
        report_warning(program->context, (Span){0},
                       "surplus in '%s' was not looked for, since 'transform --to %s' fails",
                       program->main->models.items[update.target].name->text,
                       program->main->models.items[update.target].name->text);
}

static bool check_towards(Check *check, int direction, bool wants_surplus) {
    Program *program = check->program;
    ARRAY_PUSH(program->arena, check->directions, direction);
    Enforcement pairing = {.program = program,
                           .models = check->models,
                           .target = direction,
                           .reuses = check->reuses,
                           .keeps_changes = wants_surplus,
                           .only_pairs = true};
    ReportMark mark = report_mark(program->context);
    if (program_enforces(program, direction) && enforce(&pairing) && pairing.is_paired) {
        add_all_surplus(check, &pairing);
        return true;
    }
    report_rewind(program->context, mark);
    size_t earlier_findings = check->findings.count;
    if (!check_direction(check, direction))
        return false;
    if (wants_surplus && check->models[direction]->objects.count > 0 &&
        !enforcement_is_in_place(&pairing))
        find_surplus(check, &pairing, earlier_findings);
    return program->context->error_count == mark.error_count;
}

bool check_models(Check *check) {
    if (check->direction != EVERY_DIRECTION)
        return check_towards(check, check->direction, false);
    int count = (int)check->program->main->models.count;
    bool enforces_any = false;
    for (int model = 0; model < count; model++)
        enforces_any |= program_enforces(check->program, model);
    for (int model = 0; model < count; model++)
        if ((!enforces_any || program_enforces(check->program, model)) &&
            !check_towards(check, model, enforces_any))
            return false;
    return true;
}
