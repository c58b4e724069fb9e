// The result of a check as text, JSON or JUnit XML.
#include "base/diagnostic.h"
#include "model/describe.h"
#include "qvtr/check.h"

// For people; the other formats have every finding.
enum { MOST_SHOWN = 100 };

static const char *const kind_names[] = {"missing", "different", "condition", "surplus", "refused"};

static const char *model_name(const Check *check, int direction) {
    return check->program->main->models.items[direction].name->text;
}

static const char *message_of(const Check *check, const Finding *finding) {
    Arena *arena = check->program->arena;
    const char *relation = finding->relation ? finding->relation->name->text : "";
    if (finding->kind == FINDING_REFUSED)
        return arena_format(arena, "%s refuses this: %s", relation, finding->found);
    if (finding->kind == FINDING_SURPLUS)
        return arena_format(arena, "surplus in %s: found %s, which no match of %s%s accounts for",
                            model_name(check, finding->direction), finding->found, relation,
                            finding->relation ? " or another relation" : "any relation");
    return arena_format(arena, "%s does not hold%s%s: in %s, expected %s, but found %s", relation,
                        finding->element ? " for " : "",
                        finding->element ? object_description(finding->element) : "",
                        model_name(check, finding->direction), finding->expected, finding->found);
}

static void append_finding(Buffer *text, const Check *check, const Finding *finding, bool colour) {
    diagnostic_render(
        text, &(Diagnostic){SEVERITY_ERROR, finding->place, message_of(check, finding), NULL},
        colour);
    if (finding->counterpart) {
        const char *note = arena_format(check->program->arena, "%s is here",
                                        object_description(finding->counterpart));
        diagnostic_render(
            text, &(Diagnostic){SEVERITY_NOTE, object_span(finding->counterpart), note, NULL},
            colour);
    }
    if (finding->rule.source)
        diagnostic_render(text, &(Diagnostic){SEVERITY_NOTE, finding->rule, "required here", NULL},
                          colour);
}

static void append_plain(Buffer *text, const Check *check, bool colour) {
    size_t count = check->findings.count;
    for (size_t i = 0; i < count && i < MOST_SHOWN; i++)
        append_finding(text, check, &check->findings.items[i], colour);
    if (count == 0)
        buffer_append_text(text, "consistent\n");
    else if (count <= MOST_SHOWN)
        buffer_format(text, "inconsistent: %zu finding%s\n", count, count == 1 ? "" : "s");
    else
        buffer_format(text, "inconsistent: %zu findings; --format json lists them all\n", count);
}

static void append_member(Buffer *text, const char *before, const char *name, const char *value) {
    buffer_format(text, "%s\"%s\": ", before, name);
    if (value)
        text_append_json(text, value, strlen(value));
    else
        buffer_append_text(text, "null");
}

static void append_json_place(Buffer *text, const char *before, Span place) {
    append_member(text, before, "file", place.source ? place.source->path : NULL);
    buffer_format(text, ", \"line\": %u, \"column\": %u", place.line, place.column);
}

static void append_json_finding(Buffer *text, const Check *check, const Finding *finding) {
    const char *next = ",\n      ";
    append_member(text, "    {\n      ", "kind", kind_names[finding->kind]);
    append_member(text, next, "relation", finding->relation ? finding->relation->name->text : NULL);
    append_member(text, next, "direction", model_name(check, finding->direction));
    append_member(text, next, "element",
                  finding->element ? object_description(finding->element) : NULL);
    append_json_place(text, next, finding->place);
    append_member(text, next, "expected", finding->expected);
    append_member(text, next, "found", finding->found);
    append_member(text, next, "message", message_of(check, finding));
    if (finding->counterpart) {
        append_member(text, ",\n      \"counterpart\": {", "element",
                      object_description(finding->counterpart));
        append_json_place(text, ", ", object_span(finding->counterpart));
        buffer_append_byte(text, '}');
    }
    if (finding->rule.source) {
        append_json_place(text, ",\n      \"rule\": {", finding->rule);
        buffer_append_byte(text, '}');
    }
    buffer_append_text(text, "\n    }");
}

static void append_json(Buffer *text, const Check *check) {
    append_member(text, "{\n  ", "transformation", check->program->main->name->text);
    buffer_format(text, ",\n  \"consistent\": %s,\n  \"directions\": [",
                  check->findings.count ? "false" : "true");
    FOR_EACH (direction, check->directions) {
        const char *name = model_name(check, *direction);
        buffer_append_text(text, direction == check->directions.items ? "" : ", ");
        text_append_json(text, name, strlen(name));
    }
    buffer_append_text(text, "],\n  \"findings\": [");
    FOR_EACH (finding, check->findings) {
        buffer_append_text(text, finding == check->findings.items ? "\n" : ",\n");
        append_json_finding(text, check, finding);
    }
    buffer_append_text(text, check->findings.count ? "\n  ]\n}\n" : "]\n}\n");
}

static void append_xml(Buffer *text, const char *before, const char *value, const char *after) {
    buffer_append_text(text, before);
    text_append_xml(text, value, strlen(value));
    buffer_append_text(text, after);
}

// NULL for `relation` is the case for surplus.
static bool belongs_to(const Finding *finding, const Relation *relation, int direction) {
    return finding->direction == direction &&
           (finding->kind == FINDING_SURPLUS ? !relation : finding->relation == relation);
}

// Returns whether the case failed.
static bool append_test_case(Buffer *text, const Check *check, const Relation *relation,
                             int direction) {
    append_xml(text, "    <testcase classname=\"", check->program->main->name->text, "\"");
    append_xml(text, " name=\"", relation ? relation->name->text : "no surplus", "");
    append_xml(text, " towards ", model_name(check, direction), "\"");
    bool failed = false;
    FOR_EACH (finding, check->findings) {
        if (!belongs_to(finding, relation, direction))
            continue;
        if (!failed) {
            append_xml(text, ">\n      <failure message=\"", message_of(check, finding), "\"");
            buffer_format(text, " type=\"%s\">", kind_names[finding->kind]);
        }
        Buffer place = {0};
        span_append_place(&place, finding->place);
        append_xml(text, "", buffer_text(&place), ": ");
        append_xml(text, "", message_of(check, finding), "\n");
        buffer_free(&place);
        failed = true;
    }
    buffer_append_text(text, failed ? "      </failure>\n    </testcase>\n" : "/>\n");
    return failed;
}

static void append_junit(Buffer *text, const Check *check) {
    Buffer cases = {0};
    size_t count = 0;
    size_t failures = 0;
    FOR_EACH (direction, check->directions) {
        FOR_EACH (relation, check->program->relations)
            failures += append_test_case(&cases, check, *relation, *direction);
        count += check->program->relations.count;
        if (check->direction == EVERY_DIRECTION && program_enforces(check->program, *direction)) {
            failures += append_test_case(&cases, check, NULL, *direction);
            count++;
        }
    }
    buffer_format(text,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<testsuites tests=\"%zu\" failures=\"%zu\">\n",
                  count, failures);
    append_xml(text, "  <testsuite name=\"", check->program->main->name->text, "\"");
    buffer_format(
        text, " tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n%s  </testsuite>\n</testsuites>\n",
        count, failures, buffer_text(&cases));
    buffer_free(&cases);
}

void check_append_report(Buffer *text, const Check *check, CheckFormat format, bool colour) {
    if (format == FORMAT_JSON)
        append_json(text, check);
    else if (format == FORMAT_JUNIT)
        append_junit(text, check);
    else
        append_plain(text, check, colour);
}
