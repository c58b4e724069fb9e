// What fired is read from the run's links. What did not is searched for again with the element
// pinned, to see how far each relation gets.
#include "qvtr/explain.h"

#include "base/number.h"
#include "model/describe.h"
#include "qvtr/enforcer.h"
#include "qvtr/wording.h"

enum { MOST_ELEMENTS = 20, MOST_LINKS = 10, DEEPEST_REASON = 4 };

typedef struct {
    Enforcement *enforcement;
    const Symbol *name;
    ObjectList elements;
    Table is_listed;
    Enforcer *enforcer;
    Buffer *text;
    Buffer line;
} Account;

static void end_line(Account *account) {
    text_append_printable(account->text, account->line.bytes, account->line.length);
    buffer_append_byte(account->text, '\n');
    account->line.length = 0;
}

static void append_place(Buffer *line, Span span) {
    if (!span.source || !span.line)
        return;
    buffer_append_text(line, " (");
    span_append_place(line, span);
    buffer_append_byte(line, ')');
}

static bool is_read(const Object *object) {
    return object->serial < object->model->read_count || !object->model->origin;
}

static void append_value(Buffer *line, Value value) {
    value_append_description(line, value);
    if (value.kind == VALUE_OBJECT && is_read(value.object))
        append_place(line, object_span(value.object));
}

// For FILE:LINE, which can name an element that has neither a name nor an id.
static bool stands_at(const Object *object, const char *place) {
    const char *colon = strrchr(place, ':');
    const Source *source = object->model->source;
    int64_t line = 0;
    return colon && source && is_read(object) &&
           number_parse_integer(colon + 1, strlen(colon + 1), &line) && line == object->line &&
           strncmp(source->path, place, (size_t)(colon - place)) == 0 &&
           source->path[colon - place] == '\0';
}

static void collect_elements(Account *account, Suggestion *suggestion) {
    const Program *program = account->enforcement->program;
    for (size_t i = 0; i < program->main->models.count; i++) {
        FOR_EACH (entry, account->enforcement->models[i]->objects) {
            const Symbol *name = object_label(*entry);
            if (name && suggestion)
                suggestion_offer(suggestion, name->text);
            bool is_meant = (*entry)->id == account->name ||
                            stands_at(*entry, account->name->text) ||
                            (name && symbol_composed(program->context, name) == account->name);
            if (is_meant && !table_get(&account->is_listed, *entry)) {
                table_put(&account->is_listed, *entry, *entry);
                ARRAY_PUSH(program->arena, account->elements, *entry);
            }
        }
    }
}

static bool is_node(const Plan *plan, const Variable *variable) {
    FOR_EACH (node, plan->nodes)
        if ((*node)->variable == variable)
            return true;
    return false;
}

// The variable of the link that holds the element: as a node, or else as what was matched.
static const Variable *variable_for(const Link *link, const Object *element, bool as_node) {
    VariableList variables = link->plan->relation->scope.variables;
    for (size_t i = 0; i < variables.count; i++)
        if (link->values[i].kind == VALUE_OBJECT && link->values[i].object == element &&
            is_node(link->plan, variables.items[i]) == as_node)
            return variables.items[i];
    return NULL;
}

static void append_bindings(Account *account, const Link *link, const Variable *skipped) {
    VariableList variables = link->plan->relation->scope.variables;
    for (int made = 0; made < 2; made++) {
        for (size_t i = 0; i < variables.count; i++) {
            const Variable *variable = variables.items[i];
            if (variable == skipped || is_node(link->plan, variable) != made)
                continue;
            buffer_format(&account->line, "    %s %s = ", made ? "makes" : "from ",
                          variable->name->text);
            append_value(&account->line, link->values[i]);
            end_line(account);
        }
    }
}

static void start_relation_line(Account *account, const Relation *relation) {
    buffer_format(&account->line, "  %s", relation->name->text);
    append_place(&account->line, relation->span);
}

// Returns how many links there are. NULL for `relation` means any.
static size_t append_links(Account *account, const Relation *relation, const Object *element,
                           bool as_node) {
    size_t count = 0;
    FOR_EACH (link, account->enforcement->links) {
        const Variable *variable = !relation || link->plan->relation == relation
                                       ? variable_for(link, element, as_node)
                                       : NULL;
        if (!variable || ++count > MOST_LINKS)
            continue;
        start_relation_line(account, link->plan->relation);
        buffer_format(&account->line, " %s it as %s",
                      !as_node     ? "matches"
                      : count == 1 ? "makes"
                                   : "also makes",
                      variable->name->text);
        end_line(account);
        append_bindings(account, link, variable);
    }
    if (count > MOST_LINKS) {
        buffer_format(&account->line, "  and %zu more such matches", count - MOST_LINKS);
        end_line(account);
    }
    return count;
}

// False if the relation has a source match.
static bool find_failure(Run *run, const Relation *relation, const Value *arguments,
                         const Value *pins, Search *search, Progress *progress) {
    *search = (Search){.call = run->ask, .progress = progress, .pins = pins};
    return !search_start(search, run, relation, arguments) ||
           !search_from(search, search->plan->source);
}

// A lookup that found nothing has a reason of its own, in the callee.
static void append_reason(Account *account, Search search, Progress progress, int depth) {
    const Step *step = progress.step;
    if (!step)
        return;
    search.frame = search_restore_frame(search.run, search.plan, progress.frame);
    buffer_format(&account->line, "%*s", 4 + 2 * depth, "");
    if (search.pins && step->variable && step->constraint->feature &&
        search.pins[step->variable->slot].kind != VALUE_NULL)
        buffer_format(&account->line, "the pattern does not reach it through '%s'",
                      step->constraint->feature->name->text);
    else
        wording_append_failure(&account->line, &search, step);
    if (step->constraint)
        append_place(&account->line, step->constraint->span);
    end_line(account);
    const Relation *callee = step->kind == STEP_CALL ? step->constraint->callee : NULL;
    if (!callee || !callee->is_top || step->constraint->is_negated || depth >= DEEPEST_REASON)
        return;
    Value *arguments = run_new_values(search.run, callee->roots.count);
    RootSet open = step->open | schedule_role(search.run->schedule, callee)->target_roots;
    for (size_t i = 0; i < callee->roots.count; i++)
        arguments[i] = root_set_has(open, i)
                           ? value_invalid(NULL)
                           : search_evaluate(&search, step->constraint->value->arguments.items[i]);
    progress = (Progress){0};
    if (find_failure(search.run, callee, arguments, NULL, &search, &progress))
        append_reason(account, search, progress, depth + 1);
}

static bool may_concern(const Relation *relation, const Value *arguments, const Variable *variable,
                        const Object *element) {
    for (size_t i = 0; i < relation->roots.count; i++)
        if (relation->roots.items[i].variable == variable && !argument_is_open(arguments[i]))
            return value_equals(arguments[i], value_object(element));
    return true;
}

// Of all the calls of a relation, the one that gets furthest with the element speaks for it.
static void append_why_not(Account *account, const Relation *relation, const Variable *variable,
                           const Object *element) {
    Run *run = &account->enforcer->run;
    Value *pins = run_new_values(run, (size_t)relation->scope.frame_size);
    pins[variable->slot] = value_object(element);
    const Rows *calls = &enforcer_ledger(account->enforcer, relation)->calls;
    Search best = {0};
    Progress furthest = {0};
    bool matches = false;
    for (size_t i = 0, count = relation->is_top ? 1 : calls->count; i < count; i++) {
        const Value *arguments = relation->is_top ? NULL : rows_at(calls, i);
        Search search;
        Progress progress = {0};
        if (arguments && !may_concern(relation, arguments, variable, element))
            continue;
        matches |= !find_failure(run, relation, arguments, pins, &search, &progress);
        if (progress.step &&
            (!furthest.step || progress.step->position > furthest.step->position)) {
            best = search;
            furthest = progress;
        }
    }
    start_relation_line(account, relation);
    buffer_format(&account->line,
                  matches         ? " matches it as %s, but has no target for it"
                  : furthest.step ? " does not match it as %s"
                                  : " is not 'top', and nothing calls it with this as %s",
                  variable->name->text);
    end_line(account);
    if (!matches)
        append_reason(account, best, furthest, 0);
}

static bool could_be(const Account *account, const Relation *relation, const Variable *variable,
                     const Object *element) {
    FOR_EACH (entry, relation->constraints) {
        const Constraint *constraint = *entry;
        if (constraint->kind == CONSTRAINT_TYPE && constraint->subject == variable &&
            account->enforcement->models[constraint->domain->model] == element->model &&
            !schedule_is_target(account->enforcement->schedule, relation, constraint->domain))
            return value_conforms(value_object(element), constraint->type);
    }
    return false;
}

// A relation is about its roots, and about what it runs through beneath them.
static const Variable *subject_of(const Account *account, const Relation *relation,
                                  const Object *element) {
    const Role *role = schedule_role(account->enforcement->schedule, relation);
    FOR_EACH (root, relation->roots)
        if (could_be(account, relation, root->variable, element))
            return root->variable;
    FOR_EACH (plan, role->plans)
        if ((*plan)->cause && could_be(account, relation, (*plan)->cause, element))
            return (*plan)->cause;
    return NULL;
}

// Relations that make nothing, such as those that refuse, are worth a word only when they fire.
static void explain_source(Account *account, const Object *element) {
    RelationList relations = account->enforcement->program->relations;
    bool *fired = ARENA_ARRAY(&account->enforcer->run.arena, bool, relations.count);
    size_t length = account->text->length;
    for (size_t i = 0; i < relations.count; i++)
        fired[i] = subject_of(account, relations.items[i], element) &&
                   append_links(account, relations.items[i], element, false) > 0;
    for (size_t i = 0; i < relations.count; i++) {
        const Relation *relation = relations.items[i];
        const Role *role = schedule_role(account->enforcement->schedule, relation);
        const Variable *variable = subject_of(account, relation, element);
        if (variable && !fired[i] && !relation->is_abstract && role->target_roots &&
            (role->runs || !relation->is_top))
            append_why_not(account, relation, variable, element);
    }
    if (account->text->length == length && append_links(account, NULL, element, false) == 0) {
        buffer_format(&account->line, "  no relation is about a %s", element->class->name->text);
        end_line(account);
    }
}

static void explain_target(Account *account, const Object *element) {
    if (append_links(account, NULL, element, true) > 0 || account->enforcer->target.is_in_place)
        return;
    bool is_made = table_get(&account->enforcement->schedule->made_classes, element->class);
    buffer_format(&account->line,
                  is_made ? "  rules make objects of class %s, but no match accounts for this one; "
                            "transform deletes it"
                          : "  no rule makes a %s; transform keeps it as long as its container",
                  element->class->name->text);
    end_line(account);
}

static void explain_one(Account *account, const Object *element) {
    const Enforcement *enforcement = account->enforcement;
    size_t model = 0;
    while (enforcement->models[model] != element->model)
        model++;
    object_append_description(&account->line, element);
    buffer_format(&account->line, " in %s",
                  enforcement->program->main->models.items[model].name->text);
    if (is_read(element))
        append_place(&account->line, object_span(element));
    end_line(account);
    bool is_target = element->model == account->enforcer->target.model;
    if (!is_target || account->enforcer->target.is_in_place)
        explain_source(account, element);
    if (is_target)
        explain_target(account, element);
}

static void inspect(Run *run, void *data) {
    Account *account = data;
    account->enforcer = (Enforcer *)run;
    collect_elements(account, NULL);
    for (size_t i = 0; i < account->elements.count && i < MOST_ELEMENTS; i++) {
        buffer_append_text(account->text, i ? "\n" : "");
        explain_one(account, account->elements.items[i]);
    }
    if (account->elements.count > MOST_ELEMENTS)
        buffer_format(account->text,
                      "\n%zu more elements have this name; give an id for one of those\n",
                      account->elements.count - MOST_ELEMENTS);
}

bool explain_element(Enforcement *enforcement, const char *name, Buffer *text) {
    Context *context = enforcement->program->context;
    Account account = {.enforcement = enforcement,
                       .name = symbol_composed(context, symbol_of(context, name)),
                       .is_listed = {.arena = &context->arena},
                       .text = text};
    collect_elements(&account, NULL); // an update may rename them
    enforcement->keeps_links = true;
    enforcement->inspect = inspect;
    enforcement->inspect_data = &account;
    bool is_done = enforce(enforcement);
    enforcement->inspect_data = NULL;
    buffer_free(&account.line);
    if (!is_done || account.elements.count > 0)
        return is_done;
    Suggestion suggestion = {.wanted = name};
    collect_elements(&account, &suggestion);
    report_error(context, (Span){0}, "no element has the name or id '%s'", name);
    report_suggestion(context, &suggestion);
    return false;
}
