// A plan in words, for `lint --plan`.
#include "ocl/shortcut.h"
#include "qvtr/plan.h"

static void append_end(Buffer *text, FeatureEnd end) {
    if (end.is_reverse)
        buffer_format(text, "opposite(%s::%s)", end.feature->owner->name->text,
                      end.feature->name->text);
    else
        buffer_append_text(text, end.feature->name->text);
}

static void append_value(Buffer *text, const Expression *value) {
    if (expression_variable(value))
        buffer_append_text(text, value->variable->name->text);
    else if (value->kind == EXPRESSION_PROPERTY && expression_variable(value->source))
        buffer_format(text, "%s.%s", value->source->variable->name->text,
                      value->feature->name->text);
    else
        span_append_text(text, value->span);
}

static void append_constraint(Buffer *text, const Constraint *constraint) {
    if (constraint->kind == CONSTRAINT_TYPE && constraint->type->classifier) {
        buffer_format(text, "%s is a %s", constraint->subject->name->text,
                      constraint->type->classifier->name->text);
    } else if (constraint->kind == CONSTRAINT_PROPERTY) {
        buffer_format(text, "%s.%s %s ", constraint->subject->name->text,
                      constraint->feature->name->text, constraint->is_membership ? "holds" : "=");
        append_value(text, constraint->value);
    } else {
        bool is_denied =
            constraint->is_negated && constraint->span.offset == constraint->value->span.offset;
        buffer_append_text(text, is_denied ? "not " : "");
        span_append_text(text, constraint->span);
    }
}

static void append_scan(Buffer *text, const Step *step) {
    buffer_format(text, "%s %s : %s", step->facts.count ? "look up" : "scan",
                  step->variable->name->text, step->class->name->text);
    FOR_EACH (fact, step->facts) {
        buffer_append_text(text, fact == step->facts.items ? " by " : ", ");
        append_end(text, fact->end);
    }
}

static void append_step(Buffer *text, const Step *step) {
    static const char *const verbs[] = {[STEP_TEST] = "test",
                                        [STEP_BIND] = "bind",
                                        [STEP_EACH] = "for each",
                                        [STEP_NAVIGATE] = "navigate to",
                                        [STEP_REVERSE] = "navigate back to",
                                        [STEP_MEMBERS] = "take apart",
                                        [STEP_CALL] = "call",
                                        [STEP_APPLIES] = "ask whether it applies:",
                                        [STEP_CHOICE] = "either",
                                        [STEP_NULL] = "leave undefined",
                                        [STEP_UNLESS_OVERRIDDEN] =
                                            "test that no overriding relation applies"};
    if (step->kind == STEP_SCAN) {
        append_scan(text, step);
        return;
    }
    buffer_append_text(text, verbs[step->kind]);
    if (step->variable)
        buffer_format(text, " %s%s", step->variable->name->text, step->constraint ? ":" : "");
    if (step->constraint && step->kind != STEP_CHOICE) {
        buffer_append_byte(text, ' ');
        append_constraint(text, step->constraint);
    }
    if (step->is_recursive)
        buffer_append_text(text, " (recursive)");
}

static void append_join(Buffer *text, const Shortcut *join) {
    FOR_EACH (key, join->keys) {
        buffer_append_text(text, key == join->keys.items ? ", through an index on " : " and ");
        append_value(text, key->expression);
    }
}

static void append_steps(Buffer *text, const Step *step, const Step *end, int indent) {
    for (; step != end; step = step->next) {
        if (step->kind == STEP_JOIN)
            continue;
        buffer_format(text, "%*s", indent, "");
        append_step(text, step);
        if (step->join)
            append_join(text, step->join);
        buffer_append_byte(text, '\n');
        if (step->kind == STEP_CHOICE) {
            append_steps(text, step->branches[0], step->next, indent + 2);
            buffer_format(text, "%*sor\n", indent, "");
            append_steps(text, step->branches[1], step->next, indent + 2);
        }
    }
}

static void append_chain(Buffer *text, const char *title, const Step *first) {
    if (first)
        buffer_format(text, "  %s\n", title);
    append_steps(text, first, NULL, 4);
}

static void append_node(Buffer *text, const Node *node) {
    buffer_format(text, "%s %s : %s", node->keys.count ? "find or create" : "create",
                  node->variable->name->text, node->class->name->text);
    FOR_EACH (use, node->keys) {
        FOR_EACH (part, use->key->parts) {
            buffer_append_text(text, part == use->key->parts.items ? " by key " : ", ");
            append_end(text, *part);
        }
    }
}

static void append_action(Buffer *text, const Action *action) {
    static const char *const verbs[] = {[ACTION_ASSIGN] = "set",
                                        [ACTION_COMPOSE] = "compose",
                                        [ACTION_READ] = "read",
                                        [ACTION_CALL] = "call",
                                        [ACTION_RUN] = "run"};
    buffer_append_text(text, "    ");
    if (action->kind == ACTION_OBTAIN) {
        append_node(text, action->node);
    } else if (action->kind == ACTION_BIND) {
        buffer_format(text, "bind %s = ", action->variable->name->text);
        append_value(text, action->value);
    } else if (action->kind == ACTION_ADD_ALL) {
        buffer_format(text, "add to %s.%s all of ", action->constraint->subject->name->text,
                      action->constraint->feature->name->text);
        append_value(text, action->value);
    } else {
        buffer_format(text, "%s ", verbs[action->kind]);
        append_constraint(text, action->constraint);
    }
    FOR_EACH (premise, action->premises) {
        buffer_append_text(text, premise == action->premises.items ? " if " : " and ");
        append_constraint(text, *premise);
    }
    buffer_append_text(text, action->is_default ? " (default)\n" : "\n");
}

void plan_append_text(Buffer *text, const Schedule *schedule, const Plan *plan) {
    const Relation *relation = plan->relation;
    buffer_format(text, "%s %s towards %s", schedule->mode == MODE_CHECK ? "check" : "enforce",
                  relation->name->text,
                  schedule->program->main->models.items[schedule->target].name->text);
    const char *separator = ", given ";
    for (size_t i = 0; i < relation->roots.count; i++) {
        if (root_set_has(plan->given, i)) {
            buffer_format(text, "%s%s", separator, relation->roots.items[i].variable->name->text);
            separator = ", ";
        }
    }
    buffer_append_byte(text, '\n');
    append_chain(text, "match", plan->source);
    append_chain(text, "compute", plan->prelude);
    FOR_EACH (inverse, plan->inverses) {
        buffer_append_text(text, "  leave to the other direction: ");
        append_constraint(text, *inverse);
        buffer_append_byte(text, '\n');
    }
    if (schedule->mode == MODE_CHECK || !plan->role->is_enforced)
        append_chain(text, "find", plan->witness);
    if (plan->actions.count > 0)
        buffer_append_text(text, "  build\n");
    FOR_EACH (action, plan->actions)
        append_action(text, action);
    append_chain(text, "verify at the end", plan->verify);
}
