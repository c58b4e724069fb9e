// Parses a streamed file on a second thread, while the first builds the model.
//
// The worker records its events into a ring of chunks, which the caller's thread replays in order.
// They share nothing else: the worker reports into a context of its own. Names stay in libxml2's
// dictionary, so the worker keeps its parser until the replay has ended.
#include <libxml/parser.h>
#include <pthread.h>
#include <stdlib.h>

#include "io/xml.h"

enum { CHUNK_COUNT = 12, PREFETCHED_EVENTS = 24 };

// Small chunks stay in the cache. An early start fills large ones in the time that reading another
// file leaves idle.
enum { USUAL_CHUNK = 64 << 10, EARLY_CHUNK = 4 << 20 };

typedef enum { EVENT_START, EVENT_END, EVENT_TEXT } EventKind;

// Events are packed, since their size limits how far an early start gets.
// A text is followed by its bytes, a start by its Start, and an end by nothing.
typedef struct {
    uint64_t kind : 2;
    uint64_t length : 62; // of what follows
} Event;

// Followed by the element's own bindings, its attributes, the names of those that have a prefix,
// and the attributes' values.
typedef struct {
    XmlName name;
    uint32_t line;
    uint32_t column;
    uint16_t attribute_count; // the parser allows no more
    uint16_t prefixed_count;
    uint16_t binding_count;
} Start;

typedef struct {
    const char *name; // NULL if it has a prefix
    size_t length;
} Attribute;

typedef struct {
    XmlBinding *bindings;
    Attribute *attributes;
    XmlName *prefixed;
    char *values;
} StartParts;

static StartParts parts_of(const Start *start) {
    StartParts parts = {.bindings = (XmlBinding *)(start + 1)};
    parts.attributes = (Attribute *)(parts.bindings + start->binding_count);
    parts.prefixed = (XmlName *)(parts.attributes + start->attribute_count);
    parts.values = (char *)(parts.prefixed + start->prefixed_count);
    return parts;
}

static size_t event_size(size_t length) {
    return (sizeof(Event) + length + 7) & ~(size_t)7;
}

typedef struct Relay {
    Input input;
    pthread_t worker;
    Context context; // the worker's
    Buffer chunks[CHUNK_COUNT];
    size_t chunk_size;
    Buffer filling; // the worker's chunk
    bool is_whole;

    pthread_mutex_t lock; // of the rest
    pthread_cond_t changed;
    size_t filled;
    size_t replayed;
    bool is_recorded; // no more chunks will come
    bool is_replayed; // no more are wanted
} Relay;

// False if no more is wanted.
static bool hand_over(Relay *relay, bool is_last) {
    pthread_mutex_lock(&relay->lock);
    relay->chunks[relay->filled++ % CHUNK_COUNT] = relay->filling;
    relay->is_recorded = is_last;
    pthread_cond_signal(&relay->changed);
    while (!relay->is_replayed && (is_last || relay->filled - relay->replayed == CHUNK_COUNT))
        pthread_cond_wait(&relay->changed, &relay->lock);
    bool is_wanted = !relay->is_replayed;
    relay->filling = relay->chunks[relay->filled % CHUNK_COUNT];
    relay->filling.length = 0;
    pthread_mutex_unlock(&relay->lock);
    return is_wanted;
}

// Room for what follows the event, or NULL if no more is wanted.
static void *record(Relay *relay, EventKind kind, size_t length) {
    Buffer *chunk = &relay->filling;
    size_t size = event_size(length);
    if (chunk->length && size >= chunk->capacity - chunk->length && !hand_over(relay, false))
        return NULL;
    if (chunk->length == 0)
        buffer_grow(chunk, size > relay->chunk_size ? size : relay->chunk_size - 1);
    Event *event = (Event *)(chunk->bytes + chunk->length);
    *event = (Event){kind, length};
    chunk->length += size;
    return event + 1;
}

static bool record_start(void *relay, const XmlElement *element) {
    size_t length = sizeof(Start) + element->own_bindings * sizeof(XmlBinding);
    uint16_t prefixed_count = 0;
    FOR_EACH (attribute, element->attributes) {
        length += sizeof(Attribute) + attribute->length;
        prefixed_count += attribute->name.prefix != NULL;
    }
    Start *start = record(relay, EVENT_START, length + prefixed_count * sizeof(XmlName));
    if (!start)
        return false;
    *start = (Start){element->name,        element->span.line,
                     element->span.column, (uint16_t)element->attributes.count,
                     prefixed_count,       (uint16_t)element->own_bindings};
    StartParts next = parts_of(start);
    for (size_t i = element->own_bindings; i > 0; i--)
        *next.bindings++ = element->bindings.items[element->bindings.count - i];
    FOR_EACH (attribute, element->attributes) {
        const XmlName *name = &attribute->name;
        *next.attributes++ = (Attribute){name->prefix ? NULL : name->local, attribute->length};
        if (name->prefix)
            *next.prefixed++ = *name;
        next.values = mempcpy(next.values, attribute->value, attribute->length);
    }
    return true;
}

static bool record_end(void *relay, XmlName name) {
    (void)name;
    return record(relay, EVENT_END, 0);
}

static bool record_text(void *relay, const char *text, size_t length) {
    void *room = record(relay, EVENT_TEXT, length);
    return room && memcpy(room, text, length);
}

static void record_finish(void *relay) {
    hand_over(relay, true);
}

static void *work(void *data) {
    static const XmlHandler handler = {record_start, record_end, record_text};
    Relay *relay = data;
    context_init(&relay->context);
    relay->is_whole =
        xml_parse_here(&relay->context, &relay->input, &handler, relay, record_finish);
    return NULL;
}

typedef struct {
    XmlName name;
    size_t outer_bindings;
} OpenElement;

typedef struct {
    Context *context;
    const XmlHandler *handler;
    void *user;
    XmlElement element;
    ARRAY(OpenElement) open;
} Replay;

static bool replay_start(Replay *replay, const Start *start) {
    XmlElement *element = &replay->element;
    ARRAY_PUSH(NULL, replay->open, (OpenElement){start->name, element->bindings.count});
    element->name = start->name;
    element->span.line = start->line;
    element->span.column = start->column;
    element->own_bindings = start->binding_count;
    StartParts next = parts_of(start);
    for (size_t i = 0; i < start->binding_count; i++)
        ARRAY_PUSH(NULL, element->bindings, next.bindings[i]);
    element->attributes.count = 0;
    for (size_t i = 0; i < start->attribute_count; i++) {
        Attribute packed = next.attributes[i];
        XmlName name = packed.name ? (XmlName){.local = packed.name} : *next.prefixed++;
        ARRAY_PUSH(NULL, element->attributes, (XmlAttribute){name, next.values, packed.length});
        next.values += packed.length;
    }
    return replay->handler->start(replay->user, element);
}

static bool replay_event(Replay *replay, const Event *event) {
    if (event->kind == EVENT_START)
        return replay_start(replay, (const Start *)(event + 1));
    if (event->kind == EVENT_TEXT)
        return replay->handler->text(replay->user, (const char *)(event + 1), event->length);
    if (replay->open.count == 0)
        return false;
    const OpenElement *ended = &replay->open.items[--replay->open.count];
    replay->element.bindings.count = ended->outer_bindings;
    return replay->handler->end(replay->user, ended->name);
}

// Most values become symbols, and finding a symbol's place mostly means waiting for memory.
static void prefetch_values(const Context *context, const Start *start) {
    StartParts next = parts_of(start);
    for (size_t i = 0; i < start->attribute_count; next.values += next.attributes[i++].length)
        if (next.attributes[i].length > 2 && next.values[0] != '/')
            symbol_prefetch(context, next.values, next.attributes[i].length);
}

static bool replay_chunk(Replay *replay, Buffer chunk) {
    size_t ahead = 0;
    size_t lead = 0;
    for (size_t next = 0; next < chunk.length; lead--) {
        for (; lead < PREFETCHED_EVENTS && ahead < chunk.length; lead++) {
            const Event *later = (const Event *)(chunk.bytes + ahead);
            if (later->kind == EVENT_START)
                prefetch_values(replay->context, (const Start *)(later + 1));
            ahead += event_size(later->length);
        }
        const Event *event = (const Event *)(chunk.bytes + next);
        if (!replay_event(replay, event))
            return false;
        next += event_size(event->length);
    }
    return true;
}

static bool replay_all(Relay *relay, Replay *replay) {
    bool goes_on = true;
    pthread_mutex_lock(&relay->lock);
    while (goes_on && (relay->replayed < relay->filled || !relay->is_recorded)) {
        if (relay->replayed == relay->filled) {
            pthread_cond_wait(&relay->changed, &relay->lock);
            continue;
        }
        Buffer chunk = relay->chunks[relay->replayed % CHUNK_COUNT];
        pthread_mutex_unlock(&relay->lock);
        goes_on = replay_chunk(replay, chunk);
        pthread_mutex_lock(&relay->lock);
        relay->replayed++;
        pthread_cond_signal(&relay->changed);
    }
    pthread_mutex_unlock(&relay->lock);
    return goes_on;
}

// NULL if no thread can be had.
static Relay *relay_start(const Input *input, size_t chunk_size) {
    Relay *relay = memory_allocate(1, sizeof(Relay));
    *relay = (Relay){.input = *input,
                     .chunk_size = chunk_size,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .changed = PTHREAD_COND_INITIALIZER};
    xmlInitParser();
    if (pthread_create(&relay->worker, NULL, work, relay) == 0)
        return relay;
    free(relay);
    return NULL;
}

static void relay_stop(Relay *relay) {
    pthread_mutex_lock(&relay->lock);
    relay->is_replayed = true;
    pthread_cond_signal(&relay->changed);
    pthread_mutex_unlock(&relay->lock);
    pthread_join(relay->worker, NULL);
}

static void relay_free(Relay *relay) {
    context_free(&relay->context);
    for (size_t i = 0; i < CHUNK_COUNT; i++)
        buffer_free(&relay->chunks[i]);
    free(relay);
}

void xml_start_early(EarlyParse *early, Input *input) {
    early->relay = relay_start(input, EARLY_CHUNK);
    input->early = early;
}

void xml_end_early(EarlyParse *early) {
    if (!early->relay)
        return;
    relay_stop(early->relay);
    relay_free(early->relay);
    early->relay = NULL;
}

static Relay *relay_for(const Input *input) {
    Relay *relay = input->early ? input->early->relay : NULL;
    if (relay)
        input->early->relay = NULL;
    return relay || !input->stream ? relay : relay_start(input, USUAL_CHUNK);
}

bool xml_parse(Context *context, const Input *input, const XmlHandler *handler, void *user) {
    Relay *relay = relay_for(input);
    if (!relay)
        return xml_parse_here(context, input, handler, user, NULL);
    Replay replay = {
        .context = context, .handler = handler, .user = user, .element.span.source = input->source};
    bool is_replayed = replay_all(relay, &replay);
    relay_stop(relay);
    // A fault that lies beyond where the handler stopped would never have been met.
    for (size_t i = 0; is_replayed && i < relay->context.diagnostics.count; i++) {
        const Diagnostic *fault = &relay->context.diagnostics.items[i];
        report_error(context, fault->span, "%s", fault->message);
        if (fault->hint)
            report_hint(context, "%s", fault->hint);
    }
    bool is_whole = is_replayed && relay->is_whole;
    relay_free(relay);
    free(replay.element.bindings.items);
    free(replay.element.attributes.items);
    free(replay.open.items);
    return is_whole;
}
