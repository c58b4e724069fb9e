// Interned strings.
#include "base/symbol.h"

#include <stdlib.h>
#include <utf8proc.h>

#include "base/context.h"
#include "base/hash.h"

// The names in a large model are mostly numbered, and the table is too large for the cache. So
// texts that differ only in their last byte get neighbouring places, and probe side by side.
static ALWAYS_INLINE uint32_t hash_text(const char *text, size_t length) {
    if (length == 0)
        return 0;
    uint32_t last = (unsigned char)text[length - 1];
    return (uint32_t)hash_bytes(text, length - 1) + last + (last << 27);
}

enum { FIRST_STRIDE = 11, FIRST_CAPACITY = 4096, PLACES_PER_FILTER_WORD = 8 };

static ALWAYS_INLINE uint32_t *filter_word(const SymbolTable *table, uint32_t hash) {
    return &table->filter[hash & (table->capacity / PLACES_PER_FILTER_WORD - 1)];
}

static ALWAYS_INLINE uint32_t filter_bits(uint32_t hash) {
    uint64_t mixed = hash * HASH_FACTOR;
    return 1U << (mixed >> 59) | 1U << (mixed >> 54 & 31) | 1U << (mixed >> 49 & 31);
}

// The strides grow by an odd number, and so reach every place.
static ALWAYS_INLINE uint32_t *next_place(const SymbolTable *table, uint32_t *index,
                                          uint32_t *stride) {
    uint32_t *place = &table->places[*index & (table->capacity - 1)];
    *stride += FIRST_STRIDE;
    *index += *stride;
    return place;
}

static ALWAYS_INLINE void prefetch_places(const SymbolTable *table, uint32_t hash) {
    __builtin_prefetch(&table->places[hash & (table->capacity - 1)]);
    __builtin_prefetch(
        &table->places[(hash + CACHE_LINE / sizeof(uint32_t)) & (table->capacity - 1)]);
}

// NULL unless the symbol has that text.
static ALWAYS_INLINE const Symbol *with_text(const SymbolTable *table, size_t serial,
                                             const char *text, size_t length) {
    const Symbol *symbol = *(const Symbol **)pages_at(&table->symbols, serial, sizeof(Symbol *));
    bool is_it =
        symbol->length == length && (length == 0 || memcmp(symbol->text, text, length) == 0);
    return is_it ? symbol : NULL;
}

// Over the whole array, whose rest holds earlier hashes, this is a few vector instructions.
static ALWAYS_INLINE bool may_be_waiting(const SymbolTable *table, uint32_t hash) {
    int matches = 0;
    for (int i = 0; i < WAITING_SYMBOLS; i++)
        matches += table->waiting[i] == hash;
    return matches;
}

static ALWAYS_INLINE const Symbol *find(const SymbolTable *table, uint32_t hash, const char *text,
                                        size_t length) {
    if (~*filter_word(table, hash) & filter_bits(hash))
        return NULL;
    const Symbol *symbol = NULL;
    size_t waiting = may_be_waiting(table, hash) ? table->waiting_count : 0;
    for (size_t age = 0; age < waiting; age++)
        if (table->waiting[waiting - 1 - age] == hash &&
            (symbol = with_text(table, table->count - age, text, length)))
            return symbol;
    uint32_t mask = (uint32_t)table->capacity - 1;
    for (uint32_t index = hash, stride = 0, entry = 0;
         (entry = *next_place(table, &index, &stride));)
        if (!((entry ^ hash) & ~mask) && (symbol = with_text(table, entry & mask, text, length)))
            return symbol;
    return NULL;
}

// For `count` symbols from the serial `first` on.
static void place(SymbolTable *table, size_t first, const uint32_t *hashes, size_t count) {
    for (size_t i = 0; i < count; i++)
        prefetch_places(table, hashes[i]);
    for (size_t i = 0; i < count; i++) {
        uint32_t index = hashes[i];
        uint32_t stride = 0;
        uint32_t *entry = next_place(table, &index, &stride);
        while (*entry)
            entry = next_place(table, &index, &stride);
        *entry = (hashes[i] & ~((uint32_t)table->capacity - 1)) | (uint32_t)(first + i);
    }
}

// The symbol is the latest.
static ALWAYS_INLINE void enter(SymbolTable *table, uint32_t hash) {
    *filter_word(table, hash) |= filter_bits(hash);
    table->count++;
    table->waiting[table->waiting_count++] = hash;
    if (RARELY(table->waiting_count == WAITING_SYMBOLS)) {
        place(table, table->count + 1 - WAITING_SYMBOLS, table->waiting, WAITING_SYMBOLS);
        table->waiting_count = 0;
    }
}

static NEVER_INLINE void grow(SymbolTable *table) {
    if (table->capacity > UINT32_MAX / 2)
        memory_exhausted();
    table->capacity = table->capacity ? table->capacity * 2 : FIRST_CAPACITY;
    table->symbols.arena = table->hashes.arena = &table->arena;
    free(table->places);
    table->places = memory_allocate(table->capacity + table->capacity / PLACES_PER_FILTER_WORD,
                                    sizeof(uint32_t));
    table->filter = table->places + table->capacity;
    size_t count = table->count;
    table->count = table->waiting_count = 0;
    for (size_t serial = 1; serial <= count; serial++)
        enter(table, *(uint32_t *)pages_at(&table->hashes, serial, sizeof(uint32_t)));
}

void symbol_table_free(SymbolTable *table) {
    arena_free(&table->arena);
    free(table->places);
}

static NEVER_INLINE const Symbol *add(SymbolTable *table, uint32_t hash, const char *text,
                                      size_t length) {
    if (RARELY(length >= UINT32_MAX))
        memory_exhausted();
    Symbol *symbol = arena_reserve(&table->arena, sizeof(Symbol) + length + 1);
    size_t serial = table->count + 1;
    symbol->serial = (uint32_t)serial;
    symbol->length = (uint32_t)length;
    if (length)
        memcpy(symbol->text, text, length);
    symbol->text[length] = '\0';
    *(Symbol **)pages_place(&table->symbols, serial, sizeof(Symbol *)) = symbol;
    *(uint32_t *)pages_place(&table->hashes, serial, sizeof hash) = hash;
    enter(table, hash);
    return symbol;
}

const Symbol *symbol_intern(Context *context, const char *text, size_t length) {
    SymbolTable *table = &context->symbols;
    if (RARELY(table->count * 3 >= table->capacity * 2))
        grow(table);
    uint32_t hash = hash_text(text, length);
    const Symbol *known = find(table, hash, text, length);
    return known ? known : add(table, hash, text, length);
}

const Symbol *symbol_of(Context *context, const char *text) {
    return symbol_intern(context, text, strlen(text));
}

const Symbol *symbol_of_byte(Context *context, char byte) {
    const Symbol **mark = &context->symbols.marks[(unsigned char)byte];
    return *mark = *mark ? *mark : symbol_intern(context, &byte, 1);
}

const Symbol *symbol_find(const Context *context, const char *text, size_t length) {
    const SymbolTable *table = &context->symbols;
    return table->capacity ? find(table, hash_text(text, length), text, length) : NULL;
}

void symbol_prefetch(const Context *context, const char *text, size_t length) {
    const SymbolTable *table = &context->symbols;
    if (!table->capacity)
        return;
    uint32_t hash = hash_text(text, length);
    __builtin_prefetch(filter_word(table, hash));
    prefetch_places(table, hash);
}

static bool is_ascii(const Symbol *symbol) {
    size_t ascii = 0;
    while (ascii < symbol->length && (unsigned char)symbol->text[ascii] < 0x80)
        ascii++;
    return ascii == symbol->length;
}

static const Symbol *normalised(Context *context, const Symbol *symbol, utf8proc_option_t form) {
    if (is_ascii(symbol))
        return symbol;
    utf8proc_uint8_t *text = NULL;
    utf8proc_ssize_t length = utf8proc_map((const utf8proc_uint8_t *)symbol->text, symbol->length,
                                           &text, UTF8PROC_STABLE | form);
    if (length >= 0)
        symbol = symbol_intern(context, (const char *)text, (size_t)length);
    free(text);
    return symbol;
}

const Symbol *symbol_composed(Context *context, const Symbol *symbol) {
    return normalised(context, symbol, UTF8PROC_COMPOSE);
}

const Symbol *symbol_decomposed(Context *context, const Symbol *symbol) {
    return normalised(context, symbol, UTF8PROC_DECOMPOSE);
}

const Symbol *symbol_as_first_spelled(Context *context, const Symbol *symbol) {
    if (is_ascii(symbol))
        return symbol;
    void **first = table_place(&context->spellings, symbol_composed(context, symbol));
    if (!*first)
        *first = (void *)symbol;
    return *first;
}
