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

// A text is followed by its bytes, an end by its XmlName, and a start by its Start.
typedef struct {
    size_t size; // with all that follows it
    uint32_t kind;
    uint32_t length; // of a text
} Event;

// Followed by the attributes, the element's own bindings, and the attributes' values.
typedef struct {
    XmlName name;
    uint32_t line;
    uint32_t column;
    uint32_t attribute_count;
    uint32_t binding_count;
} Start;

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

// Room for what follows the event, or NULL if no more is wanted. Events point into their chunk, so
// only an empty one may grow.
static void *record(Relay *relay, EventKind kind, size_t size) {
    Buffer *chunk = &relay->filling;
    size_t whole = (sizeof(Event) + size + 7) & ~(size_t)7;
    if (chunk->length && whole >= chunk->capacity - chunk->length && !hand_over(relay, false))
        return NULL;
    if (chunk->length == 0)
        buffer_grow(chunk, whole > relay->chunk_size ? whole : relay->chunk_size - 1);
    Event *event = (Event *)(chunk->bytes + chunk->length);
    *event = (Event){whole, kind, (uint32_t)size};
    chunk->length += whole;
    return event + 1;
}

static bool record_start(void *relay, const XmlElement *element) {
    size_t size = sizeof(Start) + element->own_bindings * sizeof(XmlBinding);
    FOR_EACH (attribute, element->attributes)
        size += sizeof(XmlAttribute) + attribute->length;
    Start *start = record(relay, EVENT_START, size);
    if (!start)
        return false;
    *start = (Start){element->name, element->span.line, element->span.column,
                     (uint32_t)element->attributes.count, (uint32_t)element->own_bindings};
    XmlAttribute *copy = (XmlAttribute *)(start + 1);
    XmlBinding *binding = (XmlBinding *)(copy + start->attribute_count);
    for (size_t i = element->own_bindings; i > 0; i--)
        *binding++ = element->bindings.items[element->bindings.count - i];
    char *value = (char *)binding;
    FOR_EACH (attribute, element->attributes) {
        *copy++ = (XmlAttribute){
            attribute->name, memcpy(value, attribute->value, attribute->length), attribute->length};
        value += attribute->length;
    }
    return true;
}

static bool record_end(void *relay, XmlName name) {
    void *room = record(relay, EVENT_END, sizeof name);
    return room && memcpy(room, &name, sizeof name);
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
    Context *context;
    const XmlHandler *handler;
    void *user;
    XmlElement element;
    ARRAY(uint32_t) own_bindings; // of each open element
} Replay;

static bool replay_event(Replay *replay, const Event *event) {
    XmlElement *element = &replay->element;
    if (event->kind == EVENT_TEXT)
        return replay->handler->text(replay->user, (const char *)(event + 1), event->length);
    if (event->kind == EVENT_END) {
        if (replay->own_bindings.count)
            element->bindings.count -= replay->own_bindings.items[--replay->own_bindings.count];
        return replay->handler->end(replay->user, *(const XmlName *)(event + 1));
    }
    const Start *start = (const Start *)(event + 1);
    element->name = start->name;
    element->span.line = start->line;
    element->span.column = start->column;
    element->attributes.items = (XmlAttribute *)(start + 1);
    element->attributes.count = start->attribute_count;
    element->own_bindings = start->binding_count;
    const XmlBinding *bindings =
        (const XmlBinding *)(element->attributes.items + start->attribute_count);
    for (size_t i = 0; i < start->binding_count; i++)
        ARRAY_PUSH(NULL, element->bindings, bindings[i]);
    ARRAY_PUSH(NULL, replay->own_bindings, start->binding_count);
    return replay->handler->start(replay->user, element);
}

// Most values become symbols, and finding a symbol's place mostly means waiting for memory.
static void prefetch_values(const Context *context, const Event *event) {
    const Start *start = (const Start *)(event + 1);
    const XmlAttribute *attributes = (const XmlAttribute *)(start + 1);
    for (size_t i = 0; event->kind == EVENT_START && i < start->attribute_count; i++)
        if (attributes[i].length > 2 && attributes[i].value[0] != '/')
            symbol_prefetch(context, attributes[i].value, attributes[i].length);
}

static bool replay_chunk(Replay *replay, Buffer chunk) {
    size_t ahead = 0;
    size_t lead = 0;
    for (size_t next = 0; next < chunk.length; lead--) {
        for (; lead < PREFETCHED_EVENTS && ahead < chunk.length; lead++) {
            const Event *later = (const Event *)(chunk.bytes + ahead);
            prefetch_values(replay->context, later);
            ahead += later->size;
        }
        const Event *event = (const Event *)(chunk.bytes + next);
        if (!replay_event(replay, event))
            return false;
        next += event->size;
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
    free(replay.own_bindings.items);
    return is_whole;
}
