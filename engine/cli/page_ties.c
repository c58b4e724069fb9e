// Which source element each DEVS element answers to, and by which relation.
//
// The matches come from updating a copy of the DEVS model, so a model of the user's own is tied to
// the source wherever the rules recognise its parts.
#include "cli/page.h"

#include "model/clone.h"
#include "qvtr/enforce.h"

typedef struct {
    Page *page;
    Table originals; // by their copies
    Table described; // the copies that some match says more of than a name
    Table relations; // those that tie anything
} Ties;

// A pattern that gives only a key's one attribute finds an object that another pattern is about.
static bool only_mentions(const Node *node) {
    size_t attributes = 0;
    FOR_EACH (fact, node->facts)
        attributes += !fact->end.feature->is_reference;
    return node->keys.count > 0 && attributes < 2;
}

static const Object *bound_object(const Link *link, const Variable *variable) {
    VariableList variables = link->plan->relation->scope.variables;
    for (size_t i = 0; i < variables.count; i++)
        if (variables.items[i] == variable && link->values[i].kind == VALUE_OBJECT)
            return link->values[i].object;
    return NULL;
}

static void note_descriptions(Ties *ties, const Link *link) {
    FOR_EACH (node, link->plan->nodes) {
        const Object *object = bound_object(link, (*node)->variable);
        if (object && !only_mentions(*node))
            table_put(&ties->described, object, object);
    }
}

// tie = [source element, relation, DEVS element, rank]. The page lists top relations first, and
// helpers without a source domain last.
// own
static void add_tie(Ties *ties, const Link *link, const Object *copy) {
    const Object *original = copy ? table_get(&ties->originals, copy) : NULL;
    if (!original || !painter_number(&ties->page->painter, link->cause))
        return;
    const Relation *relation = link->plan->relation;
    table_put(&ties->relations, relation, relation);
    page_open(ties->page, NULL, '[');
    page_add_element(ties->page, NULL, link->cause);
    page_add_text(ties->page, NULL, relation->name->text);
    page_add_element(ties->page, NULL, original);
    page_add_number(ties->page, NULL, relation->is_top ? 0 : link->plan->cause ? 1 : 2);
    page_close(ties->page, ']');
}

// A relation that makes nothing and calls no other only sets properties of its roots.
static void add_link(Ties *ties, const Link *link) {
    const Plan *plan = link->plan;
    FOR_EACH (node, plan->nodes) {
        const Object *object = bound_object(link, (*node)->variable);
        if (object && !(only_mentions(*node) && table_get(&ties->described, object)))
            add_tie(ties, link, object);
    }
    if (plan->nodes.count == 0 && plan->relation->where.count == 0)
        FOR_EACH (root, plan->relation->roots)
            add_tie(ties, link, bound_object(link, root->variable));
}

// From the line of its name to the next that is indented no further: its closing brace.
static const char *relation_text(Arena *arena, const Relation *relation) {
    const char *text = relation->span.source->text;
    const char *start = text + relation->span.offset;
    while (start > text && start[-1] != '\n')
        start--;
    size_t indent = strspn(start, " \t");
    const char *end = start + strcspn(start, "\n");
    while (*end) {
        const char *line = end + 1;
        size_t blanks = strspn(line, " \t");
        bool is_outer = blanks <= indent && !strchr("\n{", line[blanks]);
        if (!is_outer || line[blanks] == '}')
            end = line + strcspn(line, "\n");
        if (is_outer)
            break;
    }
    return arena_text(arena, start, (size_t)(end - start));
}

static void add_relations(Ties *ties) {
    Page *page = ties->page;
    page_open(page, "relations", '[');
    FOR_EACH (each, page->program->relations) {
        const Relation *relation = *each;
        if (!table_get(&ties->relations, relation))
            continue;
        page_open(page, NULL, '{');
        page_add_text(page, "name", relation->name->text);
        page_add_text(page, "file", path_file_name(relation->span.source->path));
        page_add_number(page, "line", relation->span.line);
        page_add_text(page, "text", relation_text(page->program->arena, relation));
        page_close(page, '}');
    }
    page_close(page, ']');
}

static void pair_copies(Ties *ties, const Model *copy) {
    const Model *original = ties->page->devs;
    for (size_t i = 0; i < copy->objects.count && i < original->objects.count; i++)
        table_put(&ties->originals, copy->objects.items[i], original->objects.items[i]);
}

// Only the matches are wanted, and a run that is inspected ends after its first round.
static void inspect_nothing(struct Run *run, void *data) {
    (void)run;
    (void)data;
}

static Enforcement match(Ties *ties) {
    Page *page = ties->page;
    Context *context = page->session->context;
    Model **models = ARENA_ARRAY(&context->arena, Model *, 2);
    models[0] = page->source;
    models[1] = model_clone(page->devs);
    pair_copies(ties, models[1]);
    Enforcement update = {.program = page->program,
                          .models = models,
                          .target = 1,
                          .keeps_links = true,
                          .inspect = inspect_nothing};
    ReportMark mark = report_mark(context);
    bool is_done = enforce(&update);
    report_rewind(context, mark);
    if (!is_done)
        report_warning(context, (Span){0},
                       "some counterparts may be missing, since 'transform' cannot update '%s'",
                       page->devs_path);
    return update;
}

void page_add_ties(Page *page) {
    Ties ties = {.page = page};
    Enforcement update = match(&ties);
    FOR_EACH (link, update.links)
        note_descriptions(&ties, link);
    page_open(page, "ties", '[');
    FOR_EACH (link, update.links)
        add_link(&ties, link);
    page_close(page, ']');
    add_relations(&ties);
    table_free(&ties.originals);
    table_free(&ties.described);
    table_free(&ties.relations);
}
