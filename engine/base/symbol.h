// Interned strings: equal text is the same Symbol, so comparing is comparing addresses.
#ifndef RELATA_BASE_SYMBOL_H
#define RELATA_BASE_SYMBOL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/pages.h"

typedef struct Context Context;

typedef struct {
    uint32_t serial; // counts from 1, in the order of interning
    uint32_t length; // in bytes
    char text[];     // UTF-8, NUL-terminated
} Symbol;

enum { WAITING_SYMBOLS = 16 };

typedef struct {
    Arena arena;
    Pages symbols; // these two by serial
    Pages hashes;
    // A hash table of serials, where 0 is empty. The bits from the capacity's up are the hash's, so
    // that a probe reads nothing else.
    uint32_t *places;
    // That table is too large for the cache. A Bloom filter an eighth of its size tells most new
    // texts without a look into it, and they wait to be placed until their memory can be fetched
    // together.
    uint32_t *filter;
    uint32_t waiting[WAITING_SYMBOLS]; // the hashes of the latest symbols
    size_t waiting_count;
    const Symbol *marks[128]; // those of one ASCII byte, which are half of a program's tokens
    size_t count;
    size_t capacity;
} SymbolTable;

void symbol_table_free(SymbolTable *table);

// Symbols live as long as their context.
const Symbol *symbol_intern(Context *context, const char *text, size_t length);
const Symbol *symbol_of(Context *context, const char *text);
// For an ASCII byte.
const Symbol *symbol_of_byte(Context *context, char byte);
// NULL if that text was never interned.
const Symbol *symbol_find(const Context *context, const char *text, size_t length);

// Starts fetching the memory that a look-up of this text will need soon.
void symbol_prefetch(const Context *context, const char *text, size_t length);

// The composed form (NFC). Models keep their text as written; compare the composed forms wherever a
// name that a person typed is matched against one in a model.
const Symbol *symbol_composed(Context *context, const Symbol *symbol);
// The decomposed form (NFD).
const Symbol *symbol_decomposed(Context *context, const Symbol *symbol);
// One symbol for all spellings of a name that have one composed form: the first that was asked for.
const Symbol *symbol_as_first_spelled(Context *context, const Symbol *symbol);

static inline bool symbol_is(const Symbol *symbol, const char *text) {
    return symbol && symbol->text[0] == text[0] && strcmp(symbol->text, text) == 0;
}

#endif
