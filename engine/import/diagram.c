// Finds the diagrams in a file.
#include "import/diagram.h"

#include "import/diagram_sketch.h"

typedef struct {
    Context *context;
    Arena *arena;
    const Source *source;
    SketchList sketches;
} Search;

static bool has_extension(const char *path, const char *extensions) {
    const char *dot = strrchr(path_file_name(path), '.');
    return dot && slice_is_one_of(slice_of(dot + 1), extensions);
}

static bool is_markdown(const char *path) {
    return has_extension(path, "md markdown mdx");
}

Slice lines_take(Lines *lines) {
    const char *end = memchr(lines->text.start, '\n', slice_length(lines->text));
    Slice line = {lines->text.start, end ? end : lines->text.end};
    lines->text.start = end ? end + 1 : line.end;
    lines->line++;
    return line;
}

static bool has_line_starting(Slice text, const char *start) {
    for (Lines lines = {text, 1}; !slice_is_empty(lines.text);)
        if (slice_starts_with(slice_trim(lines_take(&lines)), start))
            return true;
    return false;
}

static bool is_mermaid(Slice text) {
    for (Lines lines = {text, 1}; !slice_is_empty(lines.text);) {
        Slice line = lines_take(&lines);
        if (slice_take(&line, "stateDiagram") && !slice_has_any(line, ":>{"))
            return true;
    }
    return false;
}

bool diagram_recognise(const char *path, const char *head, size_t length) {
    if (has_extension(path, "puml plantuml pu iuml wsd mmd mermaid") || is_markdown(path))
        return true;
    Slice text = {head, head + length};
    slice_take(&text, "\xEF\xBB\xBF");
    if (slice_first(text) == '<' || has_extension(path, "yaml yml"))
        return false;
    return has_line_starting(text, "@startuml") || is_mermaid(text);
}

static void add_sketch(Search *search, Lines lines, bool mermaid) {
    ARRAY_PUSH(search->arena, search->sketches,
               sketch_parse(search->context, search->arena, search->source, lines, mermaid));
}

// Sequence diagrams have arrows too, but neither of these.
static bool has_states(Slice text) {
    return slice_find(text, "[*]") || has_line_starting(text, "state ");
}

// The lines before the next one that starts with `end`, which is taken too.
static Lines take_until(Lines *lines, const char *end) {
    Lines inside = *lines;
    while (!slice_is_empty(lines->text)) {
        Slice line = lines_take(lines);
        if (slice_starts_with(slice_trim(line), end)) {
            inside.text.end = line.start;
            break;
        }
    }
    return inside;
}

static void find_plantuml(Search *search, Lines lines, bool is_sure) {
    if (!has_line_starting(lines.text, "@startuml")) {
        if (is_sure || has_states(lines.text))
            add_sketch(search, lines, false);
        return;
    }
    is_sure = is_sure && !has_states(lines.text);
    while (!slice_is_empty(lines.text)) {
        Lines from_here = lines;
        if (!slice_starts_with(slice_trim(lines_take(&lines)), "@startuml"))
            continue;
        Lines inside = take_until(&from_here, "@enduml");
        if (is_sure || has_states(inside.text))
            add_sketch(search, inside, false);
        lines = from_here;
    }
}

static void find_fenced(Search *search, Lines lines) {
    while (!slice_is_empty(lines.text)) {
        Slice line = slice_trim(lines_take(&lines));
        Slice fence = {line.start, line.start};
        while (fence.end < line.end && byte_is_one_of(*fence.end, "`~") &&
               *fence.end == *line.start)
            fence.end++;
        line.start = fence.end;
        if (slice_length(fence) < 3 || slice_has_any(line, "`"))
            continue;
        Lines inside = take_until(&lines, slice_copy(search->arena, fence));
        slice_take(&line, "{");
        Slice language = slice_take_word(&line);
        if (slice_is_one_of(language, "mermaid mmd") && is_mermaid(inside.text))
            add_sketch(search, inside, true);
        else if (slice_is_one_of(language, "plantuml puml uml") ||
                 has_line_starting(inside.text, "@startuml"))
            find_plantuml(search, inside, false);
    }
}

static void find_diagrams(Search *search) {
    const Source *source = search->source;
    Lines lines = {{source->text, source->text + source->length}, 1};
    if (is_markdown(source->path) || has_line_starting(lines.text, "```"))
        find_fenced(search, lines);
    if (search->sketches.count)
        return;
    if (is_markdown(source->path)) {
        if (has_line_starting(lines.text, "@startuml"))
            find_plantuml(search, lines, false);
    } else if (is_mermaid(lines.text)) {
        add_sketch(search, lines, true);
    } else if (!has_extension(source->path, "mmd mermaid")) {
        find_plantuml(search, lines, true);
    }
}

Model *diagram_read(Workspace *workspace, const Source *source) {
    Arena arena = {0};
    Search search = {&workspace->context, &arena, source, {0}};
    size_t errors = search.context->error_count;
    find_diagrams(&search);
    if (!search.sketches.count) {
        report_error(search.context, (Span){.source = source},
                     "there is no state diagram in this file");
        report_hint(search.context,
                    is_markdown(source->path)
                        ? "put one in a block that opens with ```mermaid or ```plantuml"
                        : "a Mermaid state diagram begins with stateDiagram-v2");
    }
    Model *model = NULL;
    if (search.context->error_count == errors)
        model = sketches_build(workspace, &arena, source, search.sketches);
    FOR_EACH (sketch, search.sketches)
        FOR_EACH (node, (*sketch)->nodes)
            for (size_t i = 0; i < 3; i++)
                buffer_free(&(*node)->scripts[i].text);
    arena_free(&arena);
    return search.context->error_count == errors ? model : NULL;
}
