// The lines of a PlantUML or Mermaid state diagram. Mermaid's syntax is nearly a subset of
// PlantUML's, so one parser reads both.
#include "import/diagram_sketch.h"

enum { MAXIMUM_ERRORS = 10 };

typedef struct {
    Area *area;
    Span span;
} Block;

typedef struct {
    Context *context;
    Arena *arena;
    const Source *source;
    bool is_mermaid;
    Lines lines;
    Slice line;
    const char *line_start; // in the source, which `line` may be a copy of
    uint32_t line_number;
    Sketch *sketch;
    ARRAY(Block) blocks;
    int errors;
} Reader;

static Span span_of(const Reader *reader, Slice part) {
    bool is_copy = reader->line.start != reader->line_start;
    Span span = {reader->source, reader->line_number, 1,
                 (uint32_t)((is_copy ? reader->line_start : part.start) - reader->source->text),
                 is_copy ? 0 : (uint32_t)slice_length(part)};
    for (const char *at = reader->line.start; at < part.start; at++)
        span.column += text_starts_character(*at);
    return span;
}

static void fail(Reader *reader, Slice part, const char *message, const char *hint) {
    reader->errors++;
    report_error(reader->context, span_of(reader, part), "%s", message);
    if (hint)
        report_hint(reader->context, "%s", hint);
}

static Block *innermost(Reader *reader) {
    return &reader->blocks.items[reader->blocks.count - 1];
}

Area *sketch_add_area(Arena *arena, Sketch *sketch, Node *owner, Span span) {
    Area *area = ARENA_NEW(arena, Area);
    area->owner = owner;
    area->span = span;
    AreaList *list = owner ? &owner->areas : &sketch->areas;
    ARRAY_PUSH(arena, *list, area);
    return area;
}

Node *sketch_add_node(Arena *arena, Sketch *sketch, Area *area, const char *kind, Span span) {
    Node *node = ARENA_NEW(arena, Node);
    *node = (Node){.kind = kind, .area = area, .span = span};
    ARRAY_PUSH(arena, sketch->nodes, node);
    return node;
}

static Slice unquoted(Slice text) {
    bool is_quoted = slice_length(text) > 1 && slice_first(text) == '"' && slice_last(text) == '"';
    return is_quoted ? (Slice){text.start + 1, text.end - 1} : text;
}

static const char *shown_name(Reader *reader, Slice text) {
    return slice_one_line(reader->arena, label_plain_text(reader->arena, unquoted(text)));
}

static const Symbol *key_of(Reader *reader, Slice name) {
    return symbol_composed(reader->context,
                           symbol_intern(reader->context, name.start, slice_length(name)));
}

static bool is_within(const Area *area, const Node *node) {
    while (area->owner && area->owner != node)
        area = area->owner->area;
    return area->owner;
}

// `Outer.Inner`, where both are known. Otherwise a dot is part of the name.
static Node *qualified_node(Reader *reader, Slice name) {
    const Table *nodes = &reader->sketch->node_by_name;
    Slice outer = {name.start, slice_find(name, ".")}, inner = {name.end, name.end};
    if (!outer.end)
        return NULL;
    while (inner.start[-1] != '.')
        inner.start--;
    Node *node = table_get(nodes, key_of(reader, inner));
    const Node *owner = table_get(nodes, key_of(reader, outer));
    return node && owner && is_within(node->area, owner) ? node : NULL;
}

// A state belongs where it is first named, until move_here says otherwise.
static Node *node_named(Reader *reader, Slice name) {
    const Symbol *key = key_of(reader, unquoted(name));
    Node *node = table_get(&reader->sketch->node_by_name, key);
    if (node || (node = qualified_node(reader, name)))
        return node;
    node = sketch_add_node(reader->arena, reader->sketch, innermost(reader)->area, "state",
                           span_of(reader, name));
    node->name = shown_name(reader, name);
    table_put(&reader->sketch->node_by_name, key, node);
    return node;
}

// A state that was only mentioned elsewhere moves into the block that declares or starts with it.
static void move_here(Reader *reader, Node *node, Span span) {
    Area *here = innermost(reader)->area;
    if (!here->owner || is_within(here, node))
        return;
    bool is_deeper = node->area->owner != here->owner && is_within(node->area, here->owner);
    if (node->is_settled && node->area != here && !is_deeper) {
        report_warning(reader->context, span,
                       "'%s' already belongs to another region, and this line means that state",
                       node->name);
        report_hint(reader->context,
                    "for a second state of that name, write: state \"%s\" as Other", node->name);
    } else if (!is_deeper) {
        node->area = here;
    }
    node->is_settled = true;
}

static Node *special_node(Reader *reader, Area *area, Node **place, const char *kind, Slice text) {
    if (!*place)
        *place = sketch_add_node(reader->arena, reader->sketch, area, kind, span_of(reader, text));
    return *place;
}

static Node *history_in(Reader *reader, Area *area, bool is_deep, Slice text) {
    return special_node(reader, area, &area->history[is_deep],
                        is_deep ? "deepHistory" : "shallowHistory", text);
}

static Area *first_area(Reader *reader, Node *owner, Slice text) {
    return owner->areas.count
               ? owner->areas.items[0]
               : sketch_add_area(reader->arena, reader->sketch, owner, span_of(reader, text));
}

// end = "[*]" | [name] ("[H]" | "[H*]") | name
static Node *parse_end(Reader *reader, Slice text, bool is_source) {
    Area *here = innermost(reader)->area;
    if (slice_is(text, "[*]"))
        return is_source ? special_node(reader, here, &here->initial, "initial", text)
                         : special_node(reader, here, &here->final, "final", text);
    Slice mark = {slice_find_outside(text, "["), text.end};
    if (!slice_is_one_of(mark, "[H] [H*]"))
        return node_named(reader, text);
    if (mark.start > text.start)
        here = first_area(reader, node_named(reader, (Slice){text.start, mark.start}), text);
    return history_in(reader, here, slice_has_any(mark, "*"), text);
}

// Without the styles that may follow it. Empty unless the text is one name.
static Slice end_text(Slice text) {
    text = slice_trim(text);
    Slice name = {text.start, slice_find_outside(text, " \t:#<;")};
    Slice rest = slice_trim((Slice){name.end, text.end});
    bool is_styled = slice_is_empty(rest) || slice_is(rest, ";") ||
                     slice_starts_with(rest, ":::") || slice_starts_with(rest, "<<") ||
                     slice_first(rest) == '#';
    return is_styled ? name : (Slice){text.start, text.start};
}

// shaft = ("-" | ".")+ [style] [direction] [style] ("-" | ".")*
static const char *shaft_end(Slice rest) {
    Slice style;
    if (!byte_is_one_of(slice_first(rest), "-."))
        return NULL;
    for (bool has_direction = false;;) {
        if (byte_is_one_of(slice_first(rest), "-.")) {
            rest.start++;
            continue;
        }
        Slice after = rest;
        bool is_style = slice_first(rest) == '[' && slice_take_brackets(&after, '[', &style) &&
                        !slice_is_one_of(style, "* H H*");
        bool is_direction = !is_style && !has_direction && byte_is_of_word(slice_first(rest)) &&
                            slice_take_keyword(&after, "u up d do down l le left r ri right") &&
                            byte_is_one_of(slice_first(after), "-.[>");
        if (!is_style && !is_direction)
            return rest.start;
        has_direction = has_direction || is_direction;
        rest = after;
    }
}

// Empty if there is none.
static Slice find_arrow(Slice text) {
    for (Slice rest = text; !slice_is_empty(rest);) {
        const char *start = slice_find_outside(rest, "-.");
        const char *end = shaft_end((Slice){start, text.end});
        if (end && end < text.end && *end == '>')
            return (Slice){start, end + 1};
        if (end && start > text.start && start[-1] == '<')
            return (Slice){start - 1, end};
        rest.start = end ? end : text.end;
    }
    return (Slice){text.end, text.end};
}

// Before and after the colon that starts a label. Mermaid's `:::class` is no such colon.
static Slice take_head(Slice *line) {
    Slice head = {line->start, slice_find_outside(*line, ":")};
    while (slice_starts_with((Slice){head.end, line->end}, ":::"))
        head.end = slice_find_outside((Slice){head.end + 3, line->end}, ":");
    line->start = head.end < line->end ? head.end + 1 : head.end;
    return slice_trim(head);
}

// `x-->` and `-->o` only draw a cross at the tail and a circle at the head.
static Slice with_ornaments(Slice head, Slice arrow) {
    if (slice_last(arrow) != '>')
        return arrow;
    if (arrow.start - head.start > 2 && byte_is_one_of(arrow.start[-1], "xX") &&
        byte_is_blank(arrow.start[-2]))
        arrow.start--;
    if (head.end - arrow.end > 2 && byte_is_one_of(*arrow.end, "oO") && byte_is_blank(arrow.end[1]))
        arrow.end++;
    return arrow;
}

static bool parse_transition(Reader *reader, Slice line) {
    Slice label = line, head = take_head(&label), arrow = with_ornaments(head, find_arrow(head));
    Slice left = end_text((Slice){head.start, arrow.start});
    Slice right = end_text((Slice){arrow.end, head.end});
    if (slice_is_empty(left) || slice_is_empty(right))
        return false;
    if (slice_find(arrow, "hidden"))
        return true;
    bool is_reversed = slice_first(arrow) == '<';
    Node *first = parse_end(reader, left, !is_reversed),
         *second = parse_end(reader, right, is_reversed);
    Edge edge = {is_reversed ? second : first, is_reversed ? first : second,
                 .label = label_parse(label_plain_text(reader->arena, label)),
                 .span = span_of(reader, line)};
    if (node_is(edge.source, "initial") && node_is(edge.target, "state"))
        move_here(reader, edge.target, edge.span);
    if (!node_is(first, "note") && !node_is(second, "note"))
        ARRAY_PUSH(reader->arena, reader->sketch->edges, edge);
    return true;
}

static void apply_stereotype(Node *node, Slice stereotype) {
    static const char *const kinds[][2] = {
        {"choice", "choice"},
        {"junction", "junction"},
        {"fork", "fork"},
        {"join", "join"},
        {"start", "initial"},
        {"end", "final"},
        {"terminate", "terminate"},
        {"history", "shallowHistory"},
        {"history*", "deepHistory"},
        {"entryPoint inputPin expansionInput", "entryPoint"},
        {"exitPoint outputPin expansionOutput", "exitPoint"},
    };
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (slice_is_one_of(slice_trim(stereotype), kinds[i][0]))
            node->kind = kinds[i][1];
}

static void open_block(Reader *reader, Area *area, Slice line) {
    if (reader->blocks.count > SKETCH_MAXIMUM_DEPTH) {
        fail(reader, line, "the states are nested too deeply", NULL);
        reader->errors = MAXIMUM_ERRORS;
    }
    ARRAY_PUSH(reader->arena, reader->blocks, (Block){area, span_of(reader, line)});
}

static Slice take_name(Slice *rest) {
    *rest = slice_trim(*rest);
    Slice name = {rest->start, slice_find_outside(*rest, " \t:{<#[;")};
    rest->start = name.end;
    return name;
}

static void parse_line(Reader *reader, Slice line);

// Stereotypes, colours and links, up to a description or a block.
static void parse_decorations(Node *node, Slice *rest) {
    for (;;) {
        bool is_stereotype = slice_take(rest, "<<");
        if (is_stereotype || slice_take(rest, "[[")) {
            const char *end = slice_find(*rest, is_stereotype ? ">>" : "]]");
            apply_stereotype(node, (Slice){rest->start, end ? end : rest->end});
            rest->start = end ? end + 2 : rest->end;
        } else if (slice_take(rest, ":::") || slice_take(rest, "#") || slice_take(rest, "$")) {
            rest->start = slice_find_outside(*rest, " \t{");
        } else {
            return;
        }
    }
}

// "state" name ["as" name] decoration* [":" description | "{"]
static void parse_state(Reader *reader, Slice line, Slice rest) {
    Slice name = take_name(&rest), shown = name;
    if (slice_take_keyword(&rest, "as")) {
        Slice other = take_name(&rest);
        *(slice_first(other) == '"' ? &shown : &name) = other;
    }
    if (slice_is_empty(name)) {
        fail(reader, line, "expected the name of a state", NULL);
        return;
    }
    Node *node = node_named(reader, name);
    if (!node->is_settled)
        node->span = span_of(reader, line);
    move_here(reader, node, span_of(reader, line));

    if (shown.start != name.start && *shown_name(reader, shown))
        node->name = shown_name(reader, shown);
    parse_decorations(node, &rest);
    // A line that only gives a title or a style does not settle where the state belongs.
    node->is_settled = node->is_settled || slice_first(rest) == '{';
    if (slice_take(&rest, ":")) {
        label_describe(reader->arena, reader->sketch, node, rest,
                       span_of(reader, slice_trim(rest)));
    } else if (slice_take(&rest, "{") || slice_take_keyword(&rest, "begin")) {
        open_block(reader, first_area(reader, node, line), line);
        if (reader->errors < MAXIMUM_ERRORS)
            parse_line(reader, slice_trim(rest));
    } else if (!slice_is_empty(rest) && !slice_is(rest, ";")) {
        fail(reader, rest, "expected ':' or '{' after the name of the state",
             "write a name with blanks as: state \"Long name\" as Short");
    }
}

// In PlantUML, a backslash at the end of a line joins the next one to it.
static Slice take_joined_line(Reader *reader) {
    Slice line = lines_take(&reader->lines);
    if (reader->is_mermaid || slice_last(line) != '\\')
        return line;
    Buffer joined = {0};
    for (; slice_last(line) == '\\' && !slice_is_empty(reader->lines.text);
         line = lines_take(&reader->lines))
        buffer_append(&joined, line.start, slice_length(line) - 1);
    buffer_append(&joined, line.start, slice_length(line));
    return slice_of(buffer_finish(&joined, reader->arena));
}

static bool next_line(Reader *reader) {
    if (slice_is_empty(reader->lines.text))
        return false;
    reader->line_start = reader->lines.text.start;
    reader->line_number = reader->lines.line;
    reader->line = slice_with_plain_blanks(reader->arena, take_joined_line(reader));
    return true;
}

// Skips to a line such as "end note", "endnote" or "!endprocedure".
static void skip_to_end(Reader *reader, Slice opening, const char *word) {
    Span span = span_of(reader, opening);
    while (next_line(reader)) {
        Slice line = slice_trim(reader->line);
        slice_take(&line, "!");
        if (slice_length(line) > 3 && slice_is_one_of((Slice){line.start, line.start + 3}, "end") &&
            slice_is_one_of(slice_trim((Slice){line.start + 3, line.end}), word))
            return;
    }
    report_error(reader->context, span, "there is no 'end %s' for this line", word);
}

static void skip_past(Reader *reader, Slice rest, const char *closing) {
    Span span = span_of(reader, rest);
    while (!slice_find(rest, closing)) {
        if (!next_line(reader)) {
            report_error(reader->context, span, "there is no %s for this line", closing);
            return;
        }
        rest = reader->line;
    }
}

static void skip_braces(Reader *reader, Slice line) {
    for (long depth = 0;; line = reader->line) {
        for (const char *at = line.start; at < line.end; at++)
            depth += (*at == '{') - (*at == '}');
        if (depth <= 0 || !next_line(reader))
            return;
    }
}

static void parse_note(Reader *reader, Slice line, Slice rest) {
    bool is_quoted = slice_first(slice_trim(rest)) == '"';
    if (is_quoted)
        take_name(&rest);
    if (slice_take_keyword(&rest, "as"))
        node_named(reader, take_name(&rest))->kind = "note";
    if (!is_quoted && slice_find_outside(rest, ":") == rest.end)
        skip_to_end(reader, line, "note");
}

static void parse_preprocessor(Reader *reader, Slice line, Slice rest) {
    slice_take_keyword(&rest, "unquoted");
    Slice word = slice_take_word(&rest);
    if (slice_is_one_of(word, "procedure definelong") ||
        (slice_is_one_of(word, "function") && !slice_find(rest, "!return")))
        skip_to_end(reader, line, slice_copy(reader->arena, word));
    else if (slice_is_one_of(word, "include includeurl includesub include_once include_many"))
        report_warning(reader->context, span_of(reader, line),
                       "included files are not read, so any states in this one are missing");
    else if (slice_is_one_of(word, "if ifdef ifndef while foreach"))
        report_warning(reader->context, span_of(reader, line),
                       "the preprocessor is not run, so every line below counts once");
}

// Lines that are about looks. False if this is not one.
static bool skip_styling(Reader *reader, Slice line) {
    Slice rest = line;
    bool is_aligned = slice_take_keyword(&rest, "left right center");
    if (is_aligned)
        slice_take_keyword(&rest, "to");
    Slice word = slice_take_word(&rest);
    rest = slice_trim(rest);
    if (slice_is_one_of(word, "note")) {
        parse_note(reader, line, rest);
    } else if (slice_is_one_of(word, "legend") ||
               (slice_is_one_of(word, "title header footer") && slice_is_empty(rest))) {
        skip_to_end(reader, line, slice_copy(reader->arena, word));
    } else if (slice_is_one_of(word, "title")) {
        slice_take(&rest, ":");
        reader->sketch->title = shown_name(reader, rest);
    } else if (slice_is_one_of(word, "skinparam accDescr json sprite")) {
        skip_braces(reader, line);
    } else if (slice_is_one_of(word, "frame package rectangle together") &&
               slice_last(line) == '{') {
        open_block(reader, innermost(reader)->area, line);
    } else {
        return slice_is_one_of(word, "accTitle newpage allowmixing allow_mixing stateDiagram") ||
               (!slice_is_empty(rest) && (is_aligned || slice_first(rest) != ':') &&
                slice_is_one_of(word,
                                "header footer caption hide show remove restore scale skin set "
                                "top right direction mainframe url classDef style click")) ||
               (reader->is_mermaid && slice_is_one_of(word, "class") && slice_first(rest) != ':');
    }
    return true;
}

static void close_block(Reader *reader, Slice line) {
    if (reader->blocks.count > 1)
        reader->blocks.count--;
    else
        fail(reader, line, "there is no open state to close here", NULL);
}

static bool is_separator(Slice line) {
    for (const char *at = line.start; at < line.end; at++)
        if (*at != *line.start)
            return false;
    return slice_length(line) > 1 && byte_is_one_of(*line.start, "-|");
}

static bool is_note_link(Reader *reader, Slice line) {
    Slice rest = line, first = take_name(&rest), shaft = take_name(&rest),
          second = take_name(&rest);
    if (slice_is_empty(second) || shaft_end(shaft) != shaft.end)
        return false;
    return node_is(node_named(reader, first), "note") ||
           node_is(node_named(reader, second), "note");
}

static void parse_description(Reader *reader, Slice line) {
    Slice text = line, head = take_head(&text), name = end_text(head);
    if (slice_is_empty(name) || !slice_is_empty(find_arrow(head)) ||
        (slice_first(name) != '"' && slice_has_any(name, "{}()[]>")) ||
        (head.end == line.end && !reader->is_mermaid)) {
        fail(reader, line, "cannot read this line of the state diagram",
             "write 'A --> B : event [guard] / action', 'state A {' or 'A : entry / action'");
        return;
    }
    label_describe(reader->arena, reader->sketch, node_named(reader, name), text,
                   span_of(reader, slice_trim(text)));
}

static void parse_line(Reader *reader, Slice line) {
    Slice rest = line;
    if (slice_is_empty(line) || slice_first(line) == '\'' || slice_starts_with(line, "%%"))
        return;
    if (slice_take(&rest, "@startuml")) {
        rest = slice_trim(rest);
        if (!slice_is_empty(rest) && slice_first(rest) != '(')
            reader->sketch->name = shown_name(reader, rest);
    } else if (slice_take(&rest, "!")) {
        parse_preprocessor(reader, line, rest);
    } else if (slice_starts_with(line, "<style>")) {
        skip_past(reader, line, "</style>");
    } else if (slice_is(line, "}") || slice_is(line, "end state") || slice_is(line, "endstate")) {
        close_block(reader, line);
    } else if (is_separator(line)) {
        Block *block = innermost(reader);
        block->area = sketch_add_area(reader->arena, reader->sketch, block->area->owner,
                                      span_of(reader, line));
    } else if (parse_transition(reader, line)) {
        return;
    } else if (slice_take_keyword(&rest, "state") && slice_first(slice_trim(rest)) != ':' &&
               byte_is_one_of(slice_first(rest), " \t\"")) {
        parse_state(reader, line, rest);
    } else if (!skip_styling(reader, line) && !is_note_link(reader, line)) {
        parse_description(reader, line);
    }
}

// A block comment counts at the start or the end of a line, and Mermaid's `%%` anywhere.
static Slice without_comments(Reader *reader) {
    Slice line = slice_trim(reader->line);
    if (reader->is_mermaid) {
        if (slice_starts_with(line, "%%{"))
            skip_past(reader, line, "}%%");
        const char *comment = slice_find(line, "%%");
        return comment ? slice_trim((Slice){line.start, comment}) : line;
    }
    while (slice_take(&line, "/'")) {
        const char *first_line = reader->line.start;
        skip_past(reader, line, "'/");
        Slice last = reader->line.start == first_line ? line : reader->line;
        const char *end = slice_find(last, "'/");
        line = slice_trim((Slice){end ? end + 2 : last.end, last.end});
    }
    const char *comment = slice_find(line, "/'");
    if (comment && slice_last(line) == '/' && line.end[-2] == '\'')
        line.end = comment;
    return slice_trim(line);
}

static void skip_front_matter(Reader *reader) {
    while (next_line(reader)) {
        Slice line = reader->line;
        if (slice_take(&line, "stateDiagram"))
            return;
        if (slice_take(&line, "title:"))
            reader->sketch->title = shown_name(reader, slice_trim(line));
    }
}

Sketch *sketch_parse(Context *context, Arena *arena, const Source *source, Lines lines,
                     bool is_mermaid) {
    Sketch *sketch = ARENA_NEW(arena, Sketch);
    Reader reader = {context, arena, source, is_mermaid, lines, .sketch = sketch};
    sketch->node_by_name.arena = arena;
    sketch->span = (Span){source, lines.line, 1, (uint32_t)(lines.text.start - source->text), 0};
    ARRAY_PUSH(arena, reader.blocks,
               (Block){sketch_add_area(arena, sketch, NULL, sketch->span), sketch->span});
    if (is_mermaid)
        skip_front_matter(&reader);
    while (reader.errors < MAXIMUM_ERRORS && next_line(&reader))
        parse_line(&reader, without_comments(&reader));
    if (reader.blocks.count > 1 && !reader.errors)
        report_error(context, innermost(&reader)->span, "there is no '}' for this line");
    return sketch;
}
