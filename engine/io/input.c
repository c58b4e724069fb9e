// Opens model files and settles their encoding, so that the parsers see only UTF-8.
#include "io/input.h"

#include <errno.h>
#include <libxml/encoding.h>
#include <libxml/tree.h>
#include <libxml/xmlerror.h>
#include <strings.h>
#include <sys/stat.h>

enum { SMALLEST_STREAMED = 4 << 20, HEAD_SIZE = 256, LONGEST_ENCODING = 40 };

static bool starts_as_xml(const char *text) {
    if (strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        text += 3;
    text += strspn(text, " \t\r\n");
    return text[0] == '<' && text[1] != '<';
}

// The encoding that an XML declaration names, if it is not one of Unicode's, which the bytes tell.
static bool declares_legacy_encoding(const char *text, char name[LONGEST_ENCODING]) {
    text += strspn(text, " \t\r\n");
    const char *end = strncmp(text, "<?xml", 5) == 0 ? strstr(text, "?>") : NULL;
    const char *start = end ? memmem(text, (size_t)(end - text), "encoding", 8) : NULL;
    return start && sscanf(start, "encoding%*[ =\"']%39[A-Za-z0-9._-]", name) == 1 &&
           strncasecmp(name, "UTF", 3) != 0 && !strcasestr(name, "ASCII");
}

static void ignore_error(void *data, xmlErrorPtr error) {
    (void)data;
    (void)error;
}

static bool recode(xmlCharEncodingHandler *encoding, Buffer *bytes) {
    xmlStructuredErrorFunc handler = xmlStructuredError;
    void *handler_data = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(NULL, ignore_error);
    xmlBuffer *from = xmlBufferCreate();
    xmlBuffer *to = xmlBufferCreate();
    if (!from || !to || xmlBufferAdd(from, (const xmlChar *)bytes->bytes, (int)bytes->length) != 0)
        memory_exhausted();
    for (int left = -1; xmlBufferLength(from) > 0 && xmlBufferLength(from) != left;) {
        left = xmlBufferLength(from);
        xmlCharEncInFunc(encoding, to, from);
    }
    bool whole = xmlBufferLength(from) == 0;
    bytes->length = 0;
    buffer_append(bytes, (const char *)xmlBufferContent(to), (size_t)xmlBufferLength(to));
    xmlBufferFree(from);
    xmlBufferFree(to);
    xmlSetStructuredErrorFunc(handler_data, handler);
    return whole;
}

static bool is_ascii(const Buffer *bytes) {
    for (size_t i = 0; i < bytes->length; i++)
        if (bytes->bytes[i] & 0x80)
            return false;
    return true;
}

static const Source *decode(Context *context, const char *path, Buffer *bytes) {
    char name[LONGEST_ENCODING];
    if (!declares_legacy_encoding(buffer_text(bytes), name) || is_ascii(bytes))
        return source_decode(context, path, bytes->bytes, bytes->length);
    // Other encodings all but never give valid UTF-8 by chance: an editor has saved the file anew.
    bool is_utf8 = text_valid_length(bytes->bytes, bytes->length) == bytes->length;
    xmlCharEncodingHandler *encoding = is_utf8 ? NULL : xmlFindCharEncodingHandler(name);
    if (!is_utf8 && !encoding) {
        report_error(context, (Span){source_streamed(context, path), 1, 1, 0, 0},
                     "the encoding '%s' is unknown", name);
        report_hint(context, "save the file as UTF-8");
        return NULL;
    }
    bool whole = is_utf8 || recode(encoding, bytes);
    if (encoding)
        xmlCharEncCloseFunc(encoding);
    const Source *source = source_decode(context, path, buffer_text(bytes), bytes->length);
    if (source && is_utf8)
        report_warning(context, span_at(source, 0, 0),
                       "the file says that it is %s, but it is UTF-8 and is read as that", name);
    if (source && !whole)
        report_error(context, span_at(source, source->length, 0),
                     "the file says that it is %s, but the byte here is not", name);
    return whole ? source : NULL;
}

static FILE *open_stream(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size < SMALLEST_STREAMED)
        return NULL;
    FILE *file = fopen(path, "rb");
    if (!file)
        return NULL;
    char head[HEAD_SIZE + 1] = "";
    char name[LONGEST_ENCODING];
    if (fread(head, 1, HEAD_SIZE, file) == HEAD_SIZE && head[0] == '<' && head[1] &&
        starts_as_xml(head) && !declares_legacy_encoding(head, name))
        return file;
    fclose(file);
    return NULL;
}

static const char *packed_format(const Buffer *bytes) {
    if (bytes->length >= 4 && memcmp(bytes->bytes, "PK\3\4", 4) == 0)
        return "zip";
    return bytes->length >= 2 && memcmp(bytes->bytes, "\x1F\x8B", 2) == 0 ? "gzip" : NULL;
}

bool input_open_streamed(Input *input, Context *context, const char *path) {
    *input = (Input){.path = path, .stream = strcmp(path, "-") == 0 ? NULL : open_stream(path)};
    if (input->stream) {
        input->source = source_streamed(context, path);
        input->is_xml = true;
    }
    return input->stream != NULL;
}

bool input_open(Input *input, Context *context, const char *path, Span cause) {
    if (input_open_streamed(input, context, path))
        return true;
    Buffer bytes = {0};
    if (!source_read_bytes(path, &bytes)) {
        report_error(context, cause, "cannot read '%s': %s", path, strerror(errno));
    } else if (packed_format(&bytes)) {
        report_error(context, (Span){.source = source_streamed(context, path)},
                     "this is a %s archive, not a model", packed_format(&bytes));
        report_hint(context, "unpack it, or export the model as XMI");
    } else {
        input->source = decode(context, path, &bytes);
    }
    buffer_free(&bytes);
    input->is_xml = input->source && starts_as_xml(input->source->text);
    return input->source != NULL;
}

void input_close(Input *input) {
    if (input->stream)
        fclose(input->stream);
    input->stream = NULL;
}
