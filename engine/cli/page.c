// Writes JSON, and puts it into the page with the page's own files.
#include "cli/page.h"

#include <math.h>

#include "base/number.h"
#include "base/output.h"

static void add_name(Page *page, const char *name) {
    if (name)
        buffer_format(&page->data, "\"%s\":", name);
}

void page_add_text(Page *page, const char *name, const char *text) {
    add_name(page, name);
    if (text)
        text_append_json(&page->data, text, strlen(text));
    buffer_append_text(&page->data, text ? "," : "null,");
}

void page_add_number(Page *page, const char *name, double number) {
    add_name(page, name);
    if (isfinite(number))
        number_append_shortest(&page->data, number);
    buffer_append_text(&page->data, isfinite(number) ? "," : "null,");
}

void page_add_element(Page *page, const char *name, const Object *element) {
    page_add_number(page, name, (double)painter_number(&page->painter, element));
}

void page_open(Page *page, const char *name, char bracket) {
    add_name(page, name);
    buffer_append_byte(&page->data, bracket);
}

static void drop_comma(Buffer *data) {
    if (data->length > 0 && data->bytes[data->length - 1] == ',')
        data->length--;
}

void page_close(Page *page, char bracket) {
    drop_comma(&page->data);
    buffer_append_byte(&page->data, bracket);
    buffer_append_byte(&page->data, ',');
}

// Without a "<", no text can end the script element that holds it, or open a comment there.
static void append_data(Buffer *html, Buffer *data) {
    drop_comma(data);
    buffer_append_byte(html, '{');
    for (const char *at = buffer_text(data); *at;) {
        size_t length = strcspn(at, "<");
        buffer_append(html, at, length);
        buffer_append_text(html, at[length] ? "\\u003C" : "");
        at += length + (at[length] ? 1 : 0);
    }
    buffer_append_byte(html, '}');
}

static const Source *read_part(Session *session, const char *name, Span cause) {
    const char *relative = path_join(&session->context->arena, "codegen/report", name);
    const char *path = workspace_find_data(session->workspace, relative);
    if (!path)
        report_error(session->context, cause, "the shipped %s is missing", relative);
    return path ? source_read(session->context, path, cause) : NULL;
}

// {{data}} stands for the facts, and any other {{NAME}} for that file.
static bool fill_frame(Page *page, const Source *frame, Buffer *html) {
    const char *at = frame->text;
    for (const char *open, *close; (open = strstr(at, "{{")) && (close = strstr(open, "}}"));) {
        buffer_append(html, at, (size_t)(open - at));
        at = close + 2;
        const char *name =
            arena_text(&page->session->context->arena, open + 2, (size_t)(close - open - 2));
        if (strcmp(name, "data") == 0) {
            append_data(html, &page->data);
            continue;
        }
        Span place = span_at(frame, (size_t)(open - frame->text), (size_t)(at - open));
        const Source *part = read_part(page->session, name, place);
        if (!part)
            return false;
        buffer_append(html, part->text, part->length);
    }
    buffer_append_text(html, at);
    return true;
}

bool page_write(Page *page, const char *path) {
    const Source *frame = read_part(page->session, "page.html", (Span){0});
    Buffer html = {0};
    bool is_done = frame && fill_frame(page, frame, &html) &&
                   output_write_file(page->session->context, path, html.bytes, html.length);
    buffer_free(&html);
    return is_done;
}
