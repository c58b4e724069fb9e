// Black-box queries that read guards, behaviours and durations as people write them: in C, Java,
// OCL or plain words. They work on text alone and give OCL text; rules/uml/reading.qvtr declares
// them and says what each returns.
#ifndef RELATA_IMPORT_PROSE_H
#define RELATA_IMPORT_PROSE_H

#include "model/value.h"

typedef struct {
    const char *name;
    size_t arity;
    // Collections and tuples in the result are built in `arena`.
    Value (*function)(Context *context, Arena *arena, const Value *arguments);
    bool is_slight; // it reads its text once, and is not worth remembering
} ProseQuery;

// Ends with an entry that has no name.
extern const ProseQuery prose_queries[];

#endif
