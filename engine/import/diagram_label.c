// The labels of transitions and the lines inside states. Neither PlantUML nor Mermaid gives them a
// meaning, so they are read by UML's notation where they follow it, and as prose where they do not.
#include "import/diagram_sketch.h"

// The length of a tag such as <b> or </color> at the start of `text`, or 0. Sets `is_break` for
// <br>.
static size_t markup_length(Slice text, bool *is_break) {
    Slice rest = {text.start + 1, text.end};
    if (slice_first(text) != '<' || byte_is_blank(slice_first(rest)))
        return 0;
    slice_take(&rest, "/");
    Slice tag = slice_take_word(&rest);
    *is_break = slice_is_one_of(tag, "br");
    if (*is_break)
        slice_take(&rest, "/");
    else if (slice_is_one_of(tag, "color size font back") &&
             byte_is_one_of(slice_first(rest), ": "))
        rest.start = slice_find_outside(rest, ">");
    else if (!slice_is_one_of(tag, "b i u color size font back"))
        return 0;
    return slice_first(rest) == '>' ? (size_t)(rest.start + 1 - text.start) : 0;
}

// Renderers take some signs for markup, so people write them as HTML's or Mermaid's entities.
static bool take_entity(Slice *text, Buffer *plain) {
    static const struct {
        const char *names;
        char byte;
    } entities[] = {{"lt 60", '<'},   {"gt 62", '>'},    {"amp 38", '&'}, {"quot 34", '"'},
                    {"semi 59", ';'}, {"colon 58", ':'}, {"nbsp", ' '}};
    if (!byte_is_one_of(slice_first(*text), "&#"))
        return false;
    Slice rest = {text->start + (slice_starts_with(*text, "&#") ? 2 : 1), text->end};
    Slice name = {rest.start, slice_take_word(&rest).end};
    for (size_t i = 0; slice_first(rest) == ';' && i < COUNT_OF(entities); i++) {
        if (!slice_is_one_of(name, entities[i].names))
            continue;
        buffer_append_byte(plain, entities[i].byte);
        text->start = rest.start + 1;
        return true;
    }
    return false;
}

Slice label_plain_text(Arena *arena, Slice text) {
    if (!slice_has_any(text, "\\<;"))
        return slice_trim(text);
    Buffer plain = {0};
    bool is_in_string = false;
    while (!slice_is_empty(text)) {
        if (take_entity(&text, &plain))
            continue;
        bool is_break = slice_starts_with(text, "\\n") || slice_starts_with(text, "\\l") ||
                        slice_starts_with(text, "\\r");
        size_t length = is_in_string ? 0 : is_break ? 2 : markup_length(text, &is_break);
        is_in_string ^= *text.start == '"';
        if (!length)
            buffer_append_byte(&plain, *text.start);
        else if (is_break)
            buffer_append_byte(&plain, '\n');
        text.start += length ? length : 1;
    }
    return slice_trim(slice_of(buffer_finish(&plain, arena)));
}

// Without blanks around it, a slash may be part of the prose: "2/8 ready", "read/write failed".
static bool starts_effect(Slice before, Slice after) {
    if (slice_is_empty(before) || byte_is_blank(slice_last(before)) || slice_is_empty(after) ||
        byte_is_blank(slice_first(after)) || byte_is_one_of(slice_last(before), "])"))
        return true;
    if (byte_is_digit(slice_first(after)))
        return false;
    return slice_has_any(after, "=(;+^") ||
           (!slice_has_any(before, " \n") && !slice_has_any(after, " \n"));
}

Label label_parse(Slice text) {
    Label label = {text, {text.end, text.end}, {text.end, text.end}};
    for (Slice rest = text; !slice_is_empty(rest);) {
        const char *slash = slice_find_outside(rest, "/");
        rest.start = slash < text.end ? slash + 1 : slash;
        if (slash < text.end && starts_effect((Slice){text.start, slash}, rest)) {
            label.trigger.end = slash;
            label.effect = slice_trim(rest);
            break;
        }
    }
    const char *bracket = slice_find_outside(label.trigger, "[");
    Slice rest = {bracket, label.trigger.end}, inside;
    if (slice_take_brackets(&rest, '[', &inside) && slice_is_empty(slice_trim(rest))) {
        label.guard = slice_trim(inside);
        label.trigger.end = bracket;
    }
    label.trigger = slice_trim(label.trigger);
    return label;
}

// The index into Node.scripts for "entry /", "do /" and "exit /", or -1.
static int take_script_keyword(Slice *text) {
    static const char *const keywords[] = {"entry enter onEntry onEnter on_entry on_enter", "do",
                                           "exit onExit on_exit"};
    for (int i = 0; i < 3; i++) {
        Slice rest = *text;
        slice_take_keyword(&rest, "on");
        if (slice_take_keyword(&rest, keywords[i]) &&
            (slice_take(&rest, "/") || slice_take(&rest, ":"))) {
            *text = slice_trim(rest);
            return i;
        }
    }
    return -1;
}

// A state's description is often prose, so only something that is clearly an event makes it react.
static bool names_events(Slice text) {
    Slice arguments;
    if (slice_take_keyword(&text, "after") && byte_is_digit(slice_first(slice_trim(text))))
        return true;
    do {
        Slice word = slice_take_word(&text);
        if (slice_is_one_of(word, "comment note") || byte_is_digit(slice_first(word)))
            return false;
        while (byte_is_one_of(slice_first(text), "-.") && slice_length(text) > 1 &&
               byte_is_of_word(text.start[1])) {
            text.start++;
            slice_take_word(&text);
        }
        slice_take_brackets(&text, '(', &arguments);
    } while (slice_take(&text, ","));
    return slice_is_empty(text);
}

static bool parse_reaction(Slice text, Edge *edge) {
    Slice rest = text;
    if (byte_is_digit(slice_first(text)) && !slice_is_empty(slice_take_word(&rest)) &&
        slice_take(&rest, ". "))
        text = rest; // StateSmith numbers its reactions
    rest = text;
    if (slice_take_keyword(&rest, "on") && byte_is_of_word(slice_first(slice_trim(rest))))
        text = rest;
    Label *label = &edge->label;
    *label = label_parse(slice_trim(text));
    if (slice_is_one_of(label->trigger, "defer") && !slice_is_empty(label->effect))
        *label = (Label){label->effect, label->guard, label->trigger};
    edge->is_deferral = slice_is_one_of(label->effect, "defer");
    return !slice_is_empty(label->trigger) && !slice_is_empty(label->effect) &&
           (edge->is_deferral || names_events(label->trigger));
}

static bool starts_item(Slice line) {
    return take_script_keyword(&line) >= 0 || parse_reaction(line, &(Edge){0});
}

// One item goes on over the lines that do not start another.
static Slice take_item(Lines *lines) {
    Slice item = lines_take(lines);
    bool goes_on = starts_item(item);
    while (goes_on && !slice_is_empty(lines->text)) {
        Lines ahead = *lines;
        Slice line = lines_take(&ahead);
        if (starts_item(line))
            break;
        item.end = line.end;
        *lines = ahead;
    }
    return item;
}

void label_describe(Arena *arena, Sketch *sketch, Node *node, Slice text, Span span) {
    for (Lines lines = {label_plain_text(arena, text), 1}; !slice_is_empty(lines.text);) {
        Slice item = take_item(&lines);
        Edge edge = {.source = node, .span = span};
        int index = take_script_keyword(&item);
        if (index >= 0) {
            Script *script = &node->scripts[index];
            if (script->text.length)
                buffer_append_text(&script->text, ";\n");
            else
                script->span = span;
            buffer_append(&script->text, item.start, slice_length(item));
        } else if (parse_reaction(item, &edge)) {
            ARRAY_PUSH(arena, sketch->edges, edge);
        }
    }
}
