// Builds the tree from libyaml's events.
#include "io/yaml_tree.h"

#include <stdlib.h>
#include <yaml.h>

#include "io/input.h"

enum {
    DEEPEST_NODE = 3 * DEEPEST_NESTING + 8, // an object takes a list, a class and its own mapping
    MOST_COPIED = 1000000,                  // values that aliases may add
    BYTES_PER_VALUE = 64,
    SMALL_MAPPING = 24,
};

typedef struct {
    Node node;
    size_t weight; // how many values it stands for
    size_t height;
} Anchor;

typedef struct {
    Node node;
    size_t first; // its first item on the stack
    size_t weight_before;
    size_t height;
    const Symbol *anchor;
} Open;

typedef struct {
    Context *context;
    Arena *arena;
    const Source *source;
    NodeList stack;
    ARRAY(Open) opens;
    Table anchors;
    size_t weight;
    size_t copied;
    size_t documents;
} Parser;

Span node_span(const Source *source, const Node *node) {
    return (Span){.source = source, .line = node->line, .column = node->column};
}

static bool fail(Parser *parser, const Node *node, const char *message) {
    return report_error(parser->context, node_span(parser->source, node), "%s", message);
}

static void push(Parser *parser, Anchor value, const Symbol *anchor) {
    if (anchor)
        table_put(&parser->anchors, anchor, arena_copy(parser->arena, &value, sizeof value));
    Open *outer = parser->opens.count ? &parser->opens.items[parser->opens.count - 1] : NULL;
    if (outer && outer->height <= value.height)
        outer->height = value.height + 1;
    ARRAY_PUSH(NULL, parser->stack, value.node);
}

static const Symbol *anchor_named(Parser *parser, const yaml_char_t *name) {
    return name ? symbol_of(parser->context, (const char *)name) : NULL;
}

static bool check_tag(Parser *parser, const Node *node, const yaml_char_t *tag) {
    const char *text = (const char *)tag;
    if (!text || strcmp(text, "!") == 0 || strcmp(text, YAML_STR_TAG) == 0 ||
        strcmp(text, YAML_INT_TAG) == 0 || strcmp(text, YAML_FLOAT_TAG) == 0 ||
        strcmp(text, YAML_BOOL_TAG) == 0 || strcmp(text, YAML_SEQ_TAG) == 0 ||
        strcmp(text, YAML_MAP_TAG) == 0)
        return true;
    report_error(parser->context, node_span(parser->source, node),
                 "the tag '%s' means nothing here", text);
    report_hint(parser->context,
                "quote a text that starts with '!'; name a class as 'Class: {...}'");
    return false;
}

static bool add_scalar(Parser *parser, Node node, const yaml_event_t *event) {
    const char *text = (const char *)event->data.scalar.value;
    size_t length = event->data.scalar.length;
    if (strlen(text) < length)
        return fail(parser, &node, "a text cannot hold the character zero");
    node.text = arena_text(parser->arena, text, length);
    node.count = (uint32_t)length;
    node.is_plain = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE && !event->data.scalar.tag;
    size_t weight = 1 + length / BYTES_PER_VALUE;
    parser->weight += weight;
    push(parser, (Anchor){node, weight, 0}, anchor_named(parser, event->data.scalar.anchor));
    return check_tag(parser, &node, event->data.scalar.tag);
}

static bool report_depth(Parser *parser, const Node *node) {
    return report_error(parser->context, node_span(parser->source, node),
                        "objects are nested more than %d deep", DEEPEST_NESTING);
}

static bool add_alias(Parser *parser, Node node, const yaml_char_t *name) {
    const Anchor *anchor = table_get(&parser->anchors, anchor_named(parser, name));
    if (!anchor) {
        report_error(parser->context, node_span(parser->source, &node),
                     "no complete value before this has the anchor '&%s'", (const char *)name);
        report_hint(parser->context, "quote a text that starts with '*'");
        return false;
    }
    parser->weight += anchor->weight;
    parser->copied += anchor->weight;
    if (parser->copied > MOST_COPIED)
        return report_error(parser->context, node_span(parser->source, &node),
                            "aliases expand to more than the limit of %d values", MOST_COPIED);
    Anchor copy = *anchor;
    copy.node.line = node.line;
    copy.node.column = node.column;
    push(parser, copy, NULL);
    return parser->opens.count + anchor->height <= DEEPEST_NODE || report_depth(parser, &node);
}

static bool open_node(Parser *parser, Node node, NodeKind kind, const yaml_char_t *anchor,
                      const yaml_char_t *tag) {
    node.kind = (uint8_t)kind;
    ARRAY_PUSH(
        NULL, parser->opens,
        (Open){node, parser->stack.count, parser->weight++, 1, anchor_named(parser, anchor)});
    return parser->opens.count <= DEEPEST_NODE ? check_tag(parser, &node, tag)
                                               : report_depth(parser, &node);
}

static bool report_repeat(Parser *parser, const Node *key, const Node *first) {
    report_error(parser->context, node_span(parser->source, key), "the key '%s' is given twice",
                 key->text);
    report_note(parser->context, node_span(parser->source, first), "the first is here");
    return false;
}

static bool is_merge(const Node *key) {
    return key->is_plain && strcmp(key->text, "<<") == 0;
}

static bool check_keys(Parser *parser, const Node *mapping, bool *has_merge) {
    Table seen = {0};
    bool is_sound = true;
    for (const Node *key = mapping->items; is_sound && key < mapping->items + mapping->count;
         key += 2) {
        if (key->kind != NODE_SCALAR) {
            is_sound = fail(parser, key, "a key must be a text");
            report_hint(parser->context, "quote it if it starts with '[' or '{'");
            break;
        }
        *has_merge |= is_merge(key);
        const Node *first = NULL;
        if (mapping->count > SMALL_MAPPING) {
            void **place = table_place(&seen, symbol_of(parser->context, key->text));
            first = *place;
            *place = (void *)key;
        } else {
            for (const Node *other = mapping->items; other < key; other += 2)
                first = strcmp(other->text, key->text) == 0 ? other : first;
        }
        is_sound = !first || report_repeat(parser, key, first);
    }
    table_free(&seen);
    return is_sound;
}

static void add_new_keys(Parser *parser, const Node *mapping, NodeList *merged, Table *seen) {
    FOR_EACH_KEY (key, mapping) {
        void **place = table_place(seen, symbol_of(parser->context, key->text));
        if (*place || is_merge(key))
            continue;
        *place = (void *)key;
        ARRAY_PUSH(NULL, *merged, key[0]);
        ARRAY_PUSH(NULL, *merged, key[1]);
    }
}

static bool merge(Parser *parser, Node *mapping) {
    NodeList merged = {0};
    Table seen = {0};
    bool is_sound = true;
    add_new_keys(parser, mapping, &merged, &seen);
    Node others = node_as_list(node_get(mapping, "<<"));
    FOR_EACH (other, others) {
        if (other->kind == NODE_MAPPING)
            add_new_keys(parser, other, &merged, &seen);
        else
            is_sound = fail(parser, other, "'<<' merges mappings, and this is none");
    }
    table_free(&seen);
    Node whole = node_finish(parser->arena, NODE_MAPPING, &merged);
    mapping->items = whole.items;
    mapping->count = whole.count;
    return is_sound;
}

static bool close_node(Parser *parser) {
    if (parser->opens.count == 0)
        return true;
    Open open = parser->opens.items[--parser->opens.count];
    Node node = open.node;
    node.count = (uint32_t)(parser->stack.count - open.first);
    if (node.count)
        node.items =
            arena_copy(parser->arena, parser->stack.items + open.first, node.count * sizeof(Node));
    parser->stack.count = open.first;
    bool has_merge = false;
    if (node.kind == NODE_MAPPING && node.count &&
        (!check_keys(parser, &node, &has_merge) || (has_merge && !merge(parser, &node))))
        return false;
    push(parser, (Anchor){node, parser->weight - open.weight_before, open.height}, open.anchor);
    return true;
}

static bool take_event(Parser *parser, const yaml_event_t *event) {
    Node node = {.line = (uint32_t)event->start_mark.line + 1,
                 .column = (uint32_t)event->start_mark.column + 1};
    bool is_blank = event->type == YAML_SCALAR_EVENT && event->data.scalar.length == 0;
    bool is_value = event->type == YAML_SCALAR_EVENT || event->type == YAML_SEQUENCE_START_EVENT ||
                    event->type == YAML_MAPPING_START_EVENT;
    if (parser->documents > 1 && is_value)
        return is_blank || fail(parser, &node, "a file holds one model, but a second starts here");
    switch (event->type) {
    case YAML_DOCUMENT_START_EVENT:
        parser->documents++;
        return true;
    case YAML_SCALAR_EVENT:
        return add_scalar(parser, node, event);
    case YAML_ALIAS_EVENT:
        return add_alias(parser, node, event->data.alias.anchor);
    case YAML_SEQUENCE_START_EVENT:
        return open_node(parser, node, NODE_LIST, event->data.sequence_start.anchor,
                         event->data.sequence_start.tag);
    case YAML_MAPPING_START_EVENT:
        return open_node(parser, node, NODE_MAPPING, event->data.mapping_start.anchor,
                         event->data.mapping_start.tag);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return close_node(parser);
    default:
        return true;
    }
}

static const char *start_of_line(const Source *source, uint32_t line) {
    const char *text = source->text;
    for (; line > 1 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text;
}

static void report_malformed(Parser *parser, const yaml_parser_t *state) {
    if (state->error == YAML_MEMORY_ERROR)
        memory_exhausted();
    Context *context = parser->context;
    const char *problem = state->problem ? state->problem : "";
    Span span = {.source = parser->source,
                 .line = (uint32_t)state->problem_mark.line + 1,
                 .column = (uint32_t)state->problem_mark.column + 1};
    if (state->error == YAML_READER_ERROR)
        span = span_at(parser->source, state->problem_offset, 0);
    report_error(context, span, "malformed YAML: %s", problem);
    const char *line = start_of_line(parser->source, span.line);
    const char *before = start_of_line(parser->source, span.line - 1);
    if (memmem(before, (size_t)(line - before) + strcspn(line, "\n"), "\xC2\xA0", 2))
        report_hint(context,
                    "there is a no-break space on this line or the one before; type a plain one");
    else if (strncmp(line, "```", 3) == 0)
        report_hint(context, "remove the Markdown fence around the text");
    else if (memchr(line, '\t', strspn(line, " \t-")))
        report_hint(context, "YAML allows no tab in indentation; use blanks");
    else if (strstr(problem, "mapping values are not allowed"))
        report_hint(context, "check the indentation, and quote a text that holds ': '");
    else if (strstr(problem, "expected ','"))
        report_hint(context, "inside [] and {}, quote a text that holds any of , [ ] { } ?");
    else if (strstr(problem, "cannot start any token"))
        report_hint(context, "quote the text");
    if (state->context && state->context_mark.line != state->problem_mark.line)
        report_note(context,
                    (Span){.source = parser->source,
                           .line = (uint32_t)state->context_mark.line + 1,
                           .column = (uint32_t)state->context_mark.column + 1},
                    "%s that starts here", state->context);
}

const Node *yaml_parse(Context *context, Arena *arena, const Source *source) {
    Parser parser = {.context = context, .arena = arena, .source = source, .anchors.arena = arena};
    yaml_parser_t state;
    if (!yaml_parser_initialize(&state))
        memory_exhausted();
    yaml_parser_set_input_string(&state, (const unsigned char *)source->text, source->length);
    bool is_sound = true;
    for (bool has_ended = false; is_sound && !has_ended;) {
        yaml_event_t event;
        if (!(is_sound = yaml_parser_parse(&state, &event))) {
            report_malformed(&parser, &state);
            break;
        }
        is_sound = take_event(&parser, &event);
        has_ended = event.type == YAML_STREAM_END_EVENT;
        yaml_event_delete(&event);
    }
    yaml_parser_delete(&state);
    Node root = parser.stack.count ? parser.stack.items[0] : node_word("");
    free(parser.stack.items);
    free(parser.opens.items);
    return is_sound ? arena_copy(arena, &root, sizeof root) : NULL;
}

const Node *node_get(const Node *mapping, const char *key) {
    if (mapping->kind == NODE_MAPPING)
        FOR_EACH_KEY (known, mapping)
            if (strcmp(known->text, key) == 0)
                return known + 1;
    return NULL;
}

Node node_as_list(const Node *node) {
    if (node && node->kind == NODE_LIST)
        return *node;
    bool is_nothing = !node || node_is_empty(node) || node_is_null(node);
    return (Node){.kind = NODE_LIST, .items = node, .count = !is_nothing};
}

bool node_expect(Context *context, const Source *source, const Node *node, NodeKind kind,
                 const char *what) {
    static const char *const names[] = {"a single value", "a list", "a mapping"};
    if (node->kind == kind || node_is_empty(node))
        return true;
    report_error(context, node_span(source, node), "'%s' takes %s, not %s", what, names[kind],
                 names[node->kind]);
    if (kind == NODE_SCALAR)
        report_hint(context, "quote a text that starts with '[' or '{', or holds ': '");
    return false;
}

bool node_report_key(Context *context, const Source *source, const Node *key,
                     const char *const *known) {
    Suggestion suggestion = {.wanted = key->text};
    Buffer all = {0};
    for (; *known; known++) {
        suggestion_offer(&suggestion, *known);
        buffer_format(&all, "%s%s", all.length ? ", " : "", *known);
    }
    report_error(context, node_span(source, key), "the key '%s' means nothing here", key->text);
    if (suggestion.best)
        report_suggestion(context, &suggestion);
    else
        report_hint(context, "the keys are %s", buffer_text(&all));
    buffer_free(&all);
    return false;
}

Node node_text(const char *text) {
    return (Node){.kind = NODE_SCALAR, .text = text, .count = (uint32_t)strlen(text)};
}

Node node_word(const char *text) {
    Node node = node_text(text);
    node.is_plain = true;
    return node;
}

void node_put(NodeList *mapping, const char *key, Node value) {
    ARRAY_PUSH(NULL, *mapping, node_text(key));
    ARRAY_PUSH(NULL, *mapping, value);
}

Node node_finish(Arena *arena, NodeKind kind, NodeList *items) {
    Node node = {.kind = (uint8_t)kind, .count = (uint32_t)items->count};
    if (items->count)
        node.items = arena_copy(arena, items->items, items->count * sizeof(Node));
    free(items->items);
    *items = (NodeList){0};
    return node;
}
