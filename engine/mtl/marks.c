// Carries protected regions over from the old file, byte for byte, and signs the new one.
#include "mtl/marks.h"

#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>

enum { DIGEST_LENGTH = 8 };

// What is kept runs from the end of the opening line to the closing mark.
typedef struct {
    const Symbol *name; // the rest of the opening line
    size_t mark;
    size_t start;
    size_t end;
} Region;

typedef struct {
    const char *path;
    Buffer text;
    ARRAY(Region) regions;
    Table by_name; // -> Region, once all are known
    size_t stamp;  // where the signature's digest stands; 0 if nowhere
} Outline;

typedef struct {
    Context *context;
    const RenderedFile *file;
    const char *path;
    Outline fresh;
    Outline old;
    Outline original;
} Merging;

uint32_t digest_add(uint32_t digest, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++)
        digest = (digest ^ (unsigned char)bytes[i]) * 16777619U;
    return digest;
}

// The length of the text if the words are not there.
static size_t find(const Buffer *text, size_t from, const char *words) {
    const char *found = from < text->length
                            ? memmem(text->bytes + from, text->length - from, words, strlen(words))
                            : NULL;
    return found ? (size_t)(found - text->bytes) : text->length;
}

static bool stands_at(const Buffer *text, size_t offset, const char *words) {
    size_t length = strlen(words);
    return text->length - offset >= length && memcmp(text->bytes + offset, words, length) == 0;
}

static Region region_at(Context *context, const Buffer *text, size_t mark) {
    size_t first = mark + strlen(REGION_START);
    size_t start = first;
    while (start < text->length && text->bytes[start] != '\n' && text->bytes[start] != '\r')
        start++;
    size_t last = start;
    while (first < last && strchr(" \t", text->bytes[first]))
        first++;
    while (first < last && strchr(" \t", text->bytes[last - 1]))
        last--;
    return (Region){symbol_intern(context, text->bytes + first, last - first), mark, start, start};
}

// Only encodings that contain ASCII will do, since the marks are looked for as ASCII.
static bool append_encoded(Merging *merging, char *bytes, size_t length) {
    const RenderedFile *file = merging->file;
    Buffer *text = &merging->fresh.text;
    if (!file->encoding) {
        buffer_append(text, bytes, length);
        return true;
    }
    iconv_t converter = iconv_open(file->encoding, "UTF-8");
    if ((intptr_t)converter == -1)
        return report_error(merging->context, file->span, "the encoding '%s' is unknown",
                            file->encoding);
    size_t room = 4 * length + 8;
    buffer_grow(text, room);
    char *end = text->bytes + text->length;
    bool converted = iconv(converter, &bytes, &length, &end, &room) != (size_t)-1;
    iconv_close(converter);
    text->length = (size_t)(end - text->bytes);
    return converted || report_error(merging->context, file->span,
                                     "'%s' has a character that the encoding '%s' lacks",
                                     merging->path, file->encoding);
}

// Notes the mark whose words come next in the rendered text. Regions do not nest.
static bool note_mark(Merging *merging, size_t offset, bool *is_open) {
    Outline *fresh = &merging->fresh;
    const Buffer *rendered = &merging->file->text;
    if (stands_at(rendered, offset, REGION_START)) {
        if (*is_open)
            return report_error(merging->context, merging->file->span,
                                "a protected region of '%s' lies inside another", merging->path);
        ARRAY_PUSH(NULL, fresh->regions, (Region){.mark = fresh->text.length});
        *is_open = true;
    } else if (*is_open && stands_at(rendered, offset, REGION_END)) {
        fresh->regions.items[fresh->regions.count - 1].end = fresh->text.length;
        *is_open = false;
    }
    return true;
}

static bool name_fresh_regions(Merging *merging) {
    Outline *fresh = &merging->fresh;
    FOR_EACH (region, fresh->regions) {
        size_t end = region->end;
        if (!stands_at(&fresh->text, region->mark, REGION_START))
            return report_error(merging->context, merging->file->span,
                                "protected regions need an encoding that contains ASCII");
        *region = region_at(merging->context, &fresh->text, region->mark);
        region->end = end;
        if (region->end < region->start)
            return report_error(merging->context, merging->file->span,
                                "a protected region of '%s' does not end on a later line",
                                merging->path);
        if (table_get(&fresh->by_name, region->name))
            return report_error(merging->context, merging->file->span,
                                "'%s' has two protected regions called '%s'", merging->path,
                                region->name->text);
        table_put(&fresh->by_name, region->name, region);
    }
    return true;
}

static bool outline_fresh(Merging *merging) {
    const Buffer *rendered = &merging->file->text;
    Outline *fresh = &merging->fresh;
    bool is_open = false;
    for (size_t done = 0; done < rendered->length;) {
        size_t mark = find(rendered, done, OWN_MARK);
        if (!append_encoded(merging, rendered->bytes + done, mark - done))
            return false;
        if (mark == rendered->length)
            break;
        done = mark + strlen(OWN_MARK);
        if (stands_at(rendered, done, SIGNATURE)) {
            done += strlen(SIGNATURE);
            buffer_append_text(&fresh->text, SIGNATURE);
            fresh->stamp = fresh->stamp || is_open ? fresh->stamp : fresh->text.length;
            buffer_format(&fresh->text, "%0*d", DIGEST_LENGTH, 0);
        } else if (!note_mark(merging, done, &is_open)) {
            return false;
        }
    }
    return name_fresh_regions(merging);
}

static Span old_place(Context *context, const Outline *old, size_t offset) {
    Span span = {.source = source_streamed(context, old->path), .line = 1, .column = 1};
    for (size_t i = 0; i < offset; i++)
        span.line += old->text.bytes[i] == '\n';
    return span;
}

static size_t next_known_region(Merging *merging, const Buffer *text, size_t from, size_t limit) {
    size_t mark = find(text, from, REGION_START);
    while (mark < limit &&
           !table_get(&merging->fresh.by_name, region_at(merging->context, text, mark).name))
        mark = find(text, mark + 1, REGION_START);
    return mark;
}

// The words of a mark may also be a model's text. They open a region only if they are closed before
// a region that the templates know.
static bool outline_old(Merging *merging, const OldFile *file, Outline *old) {
    old->path = file->path;
    buffer_append(&old->text, file->bytes.bytes, file->bytes.length);
    buffer_text(&old->text);
    const Buffer *text = &old->text;
    for (size_t mark = find(text, 0, REGION_START); mark < text->length;) {
        Region region = region_at(merging->context, text, mark);
        region.end = find(text, region.start, REGION_END);
        bool is_closed = region.end < text->length &&
                         next_known_region(merging, text, region.start, region.end) > region.end;
        if (is_closed) {
            ARRAY_PUSH(NULL, old->regions, region);
        } else if (table_get(&merging->fresh.by_name, region.name)) {
            report_error(merging->context, old_place(merging->context, old, mark),
                         "the protected region '%s' has no end", region.name->text);
            report_hint(merging->context, "put its '" REGION_END "' line back");
            return false;
        }
        mark = find(text, is_closed ? region.end : region.start, REGION_START);
    }
    FOR_EACH (region, old->regions)
        if (!table_get(&old->by_name, region->name))
            table_put(&old->by_name, region->name, region);
    size_t stamp = find(text, 0, SIGNATURE) + strlen(SIGNATURE);
    old->stamp = stamp + DIGEST_LENGTH <= text->length ? stamp : 0;
    return true;
}

// Carriage returns are left out, since a checkout may add them.
static uint32_t digest_part(const Outline *outline, uint32_t digest, size_t from, size_t to) {
    for (size_t i = from; i < to; i++)
        if (i - outline->stamp >= DIGEST_LENGTH && outline->text.bytes[i] != '\r')
            digest = digest_add(digest, &outline->text.bytes[i], 1);
    return digest;
}

static void format_digest(const Outline *outline, char digits[DIGEST_LENGTH + 1]) {
    uint32_t digest = DIGEST_START;
    size_t done = 0;
    FOR_EACH (region, outline->regions) {
        digest = digest_part(outline, digest, done, region->start);
        done = region->end;
    }
    snprintf(digits, DIGEST_LENGTH + 1, "%08x",
             digest_part(outline, digest, done, outline->text.length));
}

static void check_signatures(Merging *merging, Merge *merge) {
    char digits[DIGEST_LENGTH + 1];
    if (merging->fresh.stamp) {
        format_digest(&merging->fresh, digits);
        memcpy(merging->fresh.text.bytes + merging->fresh.stamp, digits, DIGEST_LENGTH);
    }
    if (merging->old.stamp) {
        format_digest(&merging->old, digits);
        merge->was_signed = true;
        merge->was_edited = !stands_at(&merging->old.text, merging->old.stamp, digits);
    }
}

static void append_part(Buffer *result, const Outline *outline, size_t from, size_t to) {
    if (to > from)
        buffer_append(result, outline->text.bytes + from, to - from);
}

// Only blanks and the start of the closing comment.
static bool is_empty(const Outline *outline, const Region *region) {
    size_t end = region->end;
    while (end > region->start && outline->text.bytes[end - 1] != '\n')
        end--;
    if (region->end - end > strspn(outline->text.bytes + end, " \t/*#<!-;%'"))
        return false;
    return region->start + strspn(outline->text.bytes + region->start, " \t\r\n") >= end;
}

static const Outline *keeper_of(const Merging *merging, const Symbol *name) {
    const Region *original = table_get(&merging->original.by_name, name);
    return original && !is_empty(&merging->original, original) ? &merging->original : &merging->old;
}

static void carry_regions(const Merging *merging, Buffer *result) {
    size_t done = 0;
    FOR_EACH (region, merging->fresh.regions) {
        const Outline *from = keeper_of(merging, region->name);
        const Region *kept = table_get(&from->by_name, region->name);
        if (!kept)
            continue;
        append_part(result, &merging->fresh, done, region->start);
        append_part(result, from, kept->start, kept->end);
        done = region->end;
    }
    append_part(result, &merging->fresh, done, merging->fresh.text.length);
}

static void collect_orphans(Merging *merging, Merge *merge) {
    const Outline *old = &merging->old;
    FOR_EACH (region, old->regions) {
        bool has_place =
            table_get(&merging->fresh.by_name, region->name) &&
            table_get(&keeper_of(merging, region->name)->by_name, region->name) == region;
        if (has_place || is_empty(old, region) ||
            (merge->text.length &&
             memmem(merge->text.bytes, merge->text.length, old->text.bytes + region->mark,
                    region->end - region->mark)))
            continue;
        append_part(&merge->orphans, old, region->mark, region->end + strlen(REGION_END));
        buffer_append_byte(&merge->orphans, '\n');
    }
}

static void outline_free(Outline *outline) {
    buffer_free(&outline->text);
    free(outline->regions.items);
    table_free(&outline->by_name);
}

bool marks_merge(Context *context, const RenderedFile *file, const OldFile *old,
                 const OldFile *original, Merge *merge) {
    Merging merging = {.context = context, .file = file, .path = old->path};
    if (file->appends)
        buffer_append(&merge->text, old->bytes.bytes, old->bytes.length);
    bool done = outline_fresh(&merging) &&
                (file->appends || (outline_old(&merging, old, &merging.old) &&
                                   outline_old(&merging, original, &merging.original)));
    if (done) {
        check_signatures(&merging, merge);
        carry_regions(&merging, &merge->text);
        collect_orphans(&merging, merge);
    }
    outline_free(&merging.fresh);
    outline_free(&merging.old);
    outline_free(&merging.original);
    return done;
}
