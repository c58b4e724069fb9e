// The values of a running model, and their types.
//
// Every type is known before the run, so a value carries no tag. Values never change; those that do
// not fit in a word live in a Heap, which the simulator renews by copying what is still in use.
#ifndef RELATA_SIM_DATA_H
#define RELATA_SIM_DATA_H

#include "model/object.h"

typedef struct DataType DataType;
typedef struct Sequence Sequence;

typedef union Datum {
    int64_t integer; // also a Boolean, and the position of a literal in its enumeration
    double real;
    const Symbol *string; // not always interned
    const Sequence *sequence;
    const union Datum *parts;
} Datum;

// The free end of a block of items. The sequence that ends at `next` may grow in place, which makes
// a queue cost constant time for each item.
typedef struct {
    Datum *next;
    Datum *end;
} SequenceRoom;

struct Sequence {
    const Datum *items;
    size_t count;
    SequenceRoom *room; // NULL if there is none
};

typedef enum {
    DATA_UNKNOWN, // the items of Sequence{}, until its use decides
    DATA_BOOLEAN,
    DATA_INTEGER,
    DATA_REAL,
    DATA_STRING,
    DATA_ENUMERATION,
    DATA_SEQUENCE,
    DATA_TUPLE,
} DataKind;

typedef struct {
    const Symbol *name;
    const DataType *type;
} DataPart;

// Equal types are the same object.
struct DataType {
    DataKind kind;
    const Symbol *name;
    Datum default_value;
    size_t depth;    // 0 unless it is made of other types
    bool is_vague;   // made of DATA_UNKNOWN somewhere
    bool is_private; // made of an enumeration somewhere
    const DataType *element;
    const DataPart *parts; // in the byte order of their names
    size_t part_count;
    const Object *enumeration;
    const Collection *literals;
    Table literal_by_name; // to its place in `literals`
};

typedef struct {
    Context *context;
    Arena *arena;
    const DataType *basic[DATA_STRING + 1];
    ARRAY(const DataType *) all; // each after those that it is made of
    ValueMap *by_structure;
} DataTypes;

void data_types_init(DataTypes *types, Context *context, Arena *arena);
const DataType *data_type_sequence(DataTypes *types, const DataType *element);
// Sorts `parts`, whose names must differ.
const DataType *data_type_tuple(DataTypes *types, DataPart *parts, size_t count);
const DataType *data_type_enumeration(DataTypes *types, const Object *enumeration);
// The position of a literal or of a part, or -1.
int64_t data_type_find(const DataType *type, const Symbol *name);
// What reports call a literal: its label, or else its name.
const Symbol *data_literal_label(const DataType *enumeration, int64_t position);

enum { HEAP_LIMIT_MIB = 256, HEAP_LIMIT = HEAP_LIMIT_MIB << 20, DEEPEST_TYPE = 16 };

typedef struct {
    Arena arena;
    size_t size; // bytes handed out
} Heap;

Datum *heap_items(Heap *heap, size_t count);
Datum heap_sequence(Heap *heap, const Datum *items, size_t count, SequenceRoom *room);
Datum heap_string(Heap *heap, const char *first, size_t first_length, const char *second,
                  size_t second_length);

bool datum_equals(const DataType *type, Datum a, Datum b);
// For numbers and strings; negative, zero or positive.
int datum_compare(const DataType *type, Datum a, Datum b);
// Gives up, and returns a default, once the heap is past its limit.
Datum datum_copy(Heap *heap, const DataType *type, Datum datum);

#endif
