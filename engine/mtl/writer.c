// Text that is indented as it is written.
#include "mtl/writer.h"

#include "ocl/print.h"

static void start_line(Writer *writer) {
    if (writer->text.length > writer->line_start || writer->indent.length == 0)
        return;
    // The indent is copied from the buffer itself, which must not move meanwhile.
    if (writer->indent.length >= writer->text.capacity - writer->text.length)
        buffer_grow(&writer->text, writer->indent.length);
    buffer_append(&writer->text, writer->text.bytes + writer->indent.start, writer->indent.length);
}

void writer_write(Writer *writer, const char *bytes, size_t length) {
    while (length > 0) {
        const char *line_end = memchr(bytes, '\n', length);
        size_t taken = line_end ? (size_t)(line_end - bytes) + 1 : length;
        if (line_end != bytes)
            start_line(writer);
        buffer_append(&writer->text, bytes, taken);
        if (line_end)
            writer->line_start = writer->text.length;
        bytes += taken;
        length -= taken;
    }
}

void writer_write_value(Writer *writer, Workspace *workspace, Value value) {
    if (value.kind == VALUE_STRING) {
        writer_write(writer, value.string->text, value.string->length);
    } else if (value.kind == VALUE_COLLECTION) {
        FOR_EACH (item, *value.collection)
            writer_write_value(writer, workspace, *item);
    } else if (value.kind != VALUE_NULL) {
        start_line(writer);
        value_append_text(&writer->text, workspace, value);
    }
}

Indent writer_hold_indent(Writer *writer) {
    Indent previous = writer->indent;
    size_t end = writer->line_start;
    if (end == writer->text.length)
        return previous;
    while (end < writer->text.length &&
           (writer->text.bytes[end] == ' ' || writer->text.bytes[end] == '\t'))
        end++;
    writer->indent = (Indent){writer->line_start, end - writer->line_start};
    return previous;
}
