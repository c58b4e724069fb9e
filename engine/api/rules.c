// Loading rules, and transforming and checking with them.
#include "api/handles.h"
#include "jobs/rule_set.h"
#include "jobs/typed_models.h"
#include "qvtr/check.h"
#include "qvtr/enforce.h"

RelataRules *relata_load_rules(Relata *relata, const char *name) {
    if (!api_enter(relata))
        return NULL;
    name = api_require(relata, name, "rule file");
    RelataRules rules = {relata, name ? rule_set_read(relata->workspace, name) : NULL, RULES_OPEN};
    api_leave(relata, api_status(rules.program));
    return rules.program ? arena_copy(&relata->context->arena, &rules, sizeof rules) : NULL;
}

bool api_rules_are_open(const RelataRules *rules) {
    return rules->stage == RULES_OPEN ||
           report_error(rules->relata->context, (Span){0},
                        "rules take no settings or black boxes once they have run");
}

static bool set(RelataRules *rules, const char *name, const char *value) {
    Program *program = rules->program;
    if (!api_rules_are_open(rules) || !api_require(rules->relata, name, "name"))
        return false;
    if (!value || text_valid_length(value, strlen(value)) != strlen(value))
        return report_error(program->context, (Span){0}, "setting '%s' needs a value in UTF-8",
                            name);
    rule_set_warn_of_setting(program, name);
    Setting setting = {symbol_of(program->context, name), symbol_of(program->context, value)};
    FOR_EACH (earlier, program->settings) {
        if (earlier->name == setting.name) {
            *earlier = setting;
            return true;
        }
    }
    ARRAY_PUSH(program->arena, program->settings, setting);
    return true;
}

RelataStatus relata_set(RelataRules *rules, const char *name, const char *value) {
    if (!rules || !api_enter(rules->relata))
        return RELATA_FAILED;
    return api_leave(rules->relata, api_status(set(rules, name, value)));
}

// Not at loading, since the rules may need a metamodel that only a model leads to.
static bool resolve(RelataRules *rules) {
    if (rules->stage == RULES_OPEN)
        rules->stage = program_resolve(rules->program) ? RULES_RESOLVED : RULES_FAULTY;
    return rules->stage == RULES_RESOLVED;
}

// Whether an entry that must be there is NULL because its loading failed. The messages of that are
// worth more than any about the entry.
static bool follows_failure(const RelataRules *rules, RelataModel *const *handles, size_t count,
                            size_t may_be_null) {
    size_t nulls = 0;
    for (size_t i = 0; handles && i < count; i++)
        nulls += !handles[i];
    return nulls > may_be_null && rules->relata->context->error_count > 0;
}

// `target` is -1 for a check. NULL means that the reasons were reported.
static Model **bind(RelataRules *rules, RelataModel *const *handles, size_t count, int target) {
    Program *program = rules->program;
    if (!handles || count != program->main->models.count) {
        report_error(program->context, (Span){0}, "transformation '%s' needs %zu models, not %zu",
                     program->main->name->text, program->main->models.count, handles ? count : 0);
        report_hint(program->context, "its models are: %s", rules_list_models(program));
        return NULL;
    }
    Model **models = ARENA_ARRAY(program->arena, Model *, count);
    for (size_t i = 0; i < count; i++) {
        // A guess about a source is only used, but one about a target would be saved.
        if (handles[i] && target >= 0 && handles[i] == handles[target])
            models[i] = api_model(rules->relata, handles[i]);
        else if (handles[i])
            models[i] = api_model_to_run(rules->relata, handles[i]);
        else if ((int)i == target)
            models[i] = model_new(program->workspace, NULL);
        else
            report_error(program->context, (Span){0}, "model '%s' is NULL",
                         program->main->models.items[i].name->text);
        if (!models[i])
            return NULL;
    }
    return resolve(rules) && rules_accept(program, models, target) ? models : NULL;
}

static RelataStatus transform(RelataRules *rules, RelataModel **handles, size_t count,
                              const char *to) {
    int target = rules_choose_target(rules->program, to);
    Model **models = target >= 0 ? bind(rules, handles, count, target) : NULL;
    if (!models)
        return RELATA_FAILED;
    uint64_t version = models[target]->version;
    Enforcement enforcement = {.program = rules->program, .models = models, .target = target};
    bool is_done = enforce(&enforcement);
    if (handles[target])
        handles[target]->is_spoilt = !is_done && models[target]->version != version;
    else if (is_done && !rules->relata->was_reentered)
        handles[target] = api_wrap_model(rules->relata, models[target]);
    return is_done && enforcement.unmet_count > 0 ? RELATA_INCONSISTENT : api_status(is_done);
}

RelataStatus relata_transform(RelataRules *rules, RelataModel **models, size_t count,
                              const char *to) {
    if (!rules || follows_failure(rules, models, count, 1) || !api_enter(rules->relata))
        return RELATA_FAILED;
    return api_leave(rules->relata, transform(rules, models, count, to));
}

static RelataStatus compare(RelataRules *rules, RelataModel *const *handles, size_t count,
                            const char *to) {
    Check check = {.program = rules->program, .direction = EVERY_DIRECTION};
    if (to && (check.direction = rules_find_model(rules->program, to)) < 0)
        return RELATA_FAILED;
    check.models = bind(rules, handles, count, -1);
    if (!check.models || !check_models(&check))
        return RELATA_FAILED;
    check_append_report(&rules->relata->next_output, &check, FORMAT_TEXT, false);
    return check.findings.count > 0 ? RELATA_INCONSISTENT : RELATA_DONE;
}

RelataStatus relata_check(RelataRules *rules, RelataModel *const *models, size_t count,
                          const char *to) {
    if (!rules || follows_failure(rules, models, count, 0) || !api_enter(rules->relata))
        return RELATA_FAILED;
    return api_leave(rules->relata, compare(rules, models, count, to));
}
