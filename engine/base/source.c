// Reading and decoding of text files, and places in them.
#include "base/source.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/context.h"
#include "base/text.h"

enum { READ_SIZE = 64 << 10, LONGEST_QUOTE = 100 };

// Such as /dev/zero, which would never end.
static bool gives_only_zeros(FILE *file, const Buffer *bytes) {
    struct stat status;
    return bytes->length == READ_SIZE && !bytes->bytes[0] &&
           memcmp(bytes->bytes, bytes->bytes + 1, READ_SIZE - 1) == 0 &&
           fstat(fileno(file), &status) == 0 && !S_ISREG(status.st_mode);
}

bool source_read_bytes(const char *path, Buffer *bytes) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    if (!file)
        return false;
    size_t count = READ_SIZE;
    // Offsets have 32 bits; stopping there also ends the reading of an endless device.
    while (count == READ_SIZE && bytes->length < INT32_MAX) {
        buffer_grow(bytes, READ_SIZE);
        count = fread(bytes->bytes + bytes->length, 1, READ_SIZE, file);
        bytes->length += count;
        if (gives_only_zeros(file, bytes))
            count = 0;
    }
    int error = count == READ_SIZE ? EFBIG : ferror(file) ? errno : 0;
    if (file != stdin)
        fclose(file);
    errno = error;
    return error == 0;
}

static bool starts_with(const char *bytes, size_t length, const char *mark, size_t mark_length) {
    return length >= mark_length && memcmp(bytes, mark, mark_length) == 0;
}

// Without a mark, a zero in the first two bytes gives UTF-16 away: our texts start in ASCII.
static const char *wide_encoding(const char *bytes, size_t length) {
    if (starts_with(bytes, length, "\xFF\xFE\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, length, "\0\0\xFE\xFF", 4))
        return "UTF-32BE";
    if (starts_with(bytes, length, "\xFF\xFE", 2) || (length >= 2 && bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if (starts_with(bytes, length, "\xFE\xFF", 2) || (length >= 2 && !bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

static bool recode(const char *encoding, const char *bytes, size_t length, Buffer *text) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    size_t room = length * 3;
    buffer_grow(text, room);
    char *input = (char *)bytes;
    char *output = text->bytes;
    bool whole = iconv(converter, &input, &length, &output, &room) != (size_t)-1;
    iconv_close(converter);
    text->length = (size_t)(output - text->bytes);
    return whole;
}

static Source *plain_source(Context *context, const char *path, const char *bytes, size_t length) {
    while (starts_with(bytes, length, "\xEF\xBB\xBF", 3)) {
        bytes += 3;
        length -= 3;
    }
    Source *source = (Source *)source_streamed(context, path);
    char *text = arena_reserve(&context->arena, length + 1);
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        const char *stop = memchr(bytes + i, '\r', length - i);
        size_t run = stop ? (size_t)(stop - bytes) - i : length - i;
        memcpy(text + kept, bytes + i, run);
        kept += run;
        i += run;
        if (stop && (i + 1 == length || bytes[i + 1] != '\n'))
            text[kept++] = '\n';
    }
    text[kept] = '\0';
    source->text = text;
    source->length = kept;
    return source;
}

static const Source *recoded_source(Context *context, const char *path, const char *encoding,
                                    const char *bytes, size_t length) {
    Buffer text = {0};
    bool whole = recode(encoding, bytes, length, &text);
    const Source *source = plain_source(context, path, text.bytes, text.length);
    buffer_free(&text);
    if (whole)
        return source;
    report_error(context, span_at(source, source->length, 0),
                 "the file is neither UTF-8 nor %s text", encoding);
    report_hint(context, "save it as UTF-8");
    return NULL;
}

static size_t first_non_ascii(const char *bytes, size_t length) {
    size_t offset = 0;
    while (offset < length && (unsigned char)bytes[offset] < 0x80)
        offset++;
    return offset;
}

// Text in a code page is most unlikely to hold a valid sequence of several bytes.
static bool has_utf8_character(const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        if ((unsigned char)bytes[i] >= 0xC2 &&
            text_valid_length(bytes + i, length - i < 4 ? length - i : 4) > 0)
            return true;
    return false;
}

static const Source *legacy_source(Context *context, const char *path, const char *bytes,
                                   size_t length) {
    size_t valid = text_valid_length(bytes, length);
    if (has_utf8_character(bytes, length)) {
        const Source *start = plain_source(context, path, bytes, valid);
        report_error(context, span_at(start, start->length, 0),
                     "the file is UTF-8 elsewhere, but byte 0x%02X is not",
                     (unsigned char)bytes[valid]);
        report_hint(context, "retype that character and save the file as UTF-8");
        return NULL;
    }
    const Source *source = recoded_source(context, path, "WINDOWS-1252", bytes, length);
    if (source) {
        report_warning(context, span_at(source, first_non_ascii(source->text, source->length), 0),
                       "the file is not UTF-8, so it is read as windows-1252");
        report_hint(context, "save it as UTF-8 if this character looks wrong");
    }
    return source;
}

const Source *source_decode(Context *context, const char *path, const char *bytes, size_t length) {
    const char *wide = wide_encoding(bytes, length);
    const Source *source = NULL;
    if (wide)
        source = recoded_source(context, path, wide, bytes, length);
    else if (text_valid_length(bytes, length) == length || memchr(bytes, '\0', length))
        source = plain_source(context, path, bytes, length);
    else
        source = legacy_source(context, path, bytes, length);
    if (source && strlen(source->text) < source->length) {
        report_error(context, span_at(source, strlen(source->text), 0),
                     "this is not a text file: it holds a zero byte");
        return NULL;
    }
    return source;
}

const Source *source_read(Context *context, const char *path, Span cause) {
    Buffer bytes = {0};
    const Source *source = NULL;
    if (source_read_bytes(path, &bytes))
        source = source_decode(context, path, bytes.bytes, bytes.length);
    else
        report_error(context, cause, "cannot read '%s': %s", path, strerror(errno));
    buffer_free(&bytes);
    return source;
}

const Source *source_streamed(Context *context, const char *path) {
    Source *source = ARENA_NEW(&context->arena, Source);
    source->path = strcmp(path, "-") == 0 ? "<stdin>" : arena_format(&context->arena, "%s", path);
    return source;
}

const Source *source_from_text(Context *context, const char *name, const char *text, size_t length,
                               Span host) {
    Source *source = ARENA_NEW(&context->arena, Source);
    source->path = host.source ? host.source->path : arena_format(&context->arena, "%s", name);
    source->text = arena_text(&context->arena, text, length);
    source->length = length;
    source->host = host;
    return source;
}

Span span_at(const Source *source, size_t offset, size_t length) {
    Span span = {source, 1, 1, (uint32_t)offset, (uint32_t)length};
    for (size_t i = 0; i < offset && i < source->length; i++) {
        if (source->text[i] == '\n') {
            span.line++;
            span.column = 1;
        } else if (text_starts_character(source->text[i])) {
            span.column++;
        }
    }
    return span;
}

void span_append_place(Buffer *buffer, Span span) {
    while (span.source && span.source->host.source)
        span = span.source->host;
    buffer_append_text(buffer, span.source ? span.source->path : "relata");
    if (span.source && span.line)
        buffer_format(buffer, ":%u:%u", span.line, span.column ? span.column : 1);
}

void span_append_text(Buffer *buffer, Span span) {
    if (!span.source || !span.source->text)
        return;
    const char *text = span.source->text + span.offset;
    size_t start = buffer->length;
    for (size_t i = 0, width = 0; i < span.length; i += width) {
        for (width = 1; i + width < span.length && !text_starts_character(text[i + width]);)
            width++;
        if (buffer->length - start >= LONGEST_QUOTE) {
            buffer_append_text(buffer, "...");
            return;
        }
        if (!strchr(" \t\n", text[i]))
            text_append_printable(buffer, text + i, width);
        else if (i > 0 && !strchr(" \t\n", text[i - 1]))
            buffer_append_byte(buffer, ' ');
    }
}
