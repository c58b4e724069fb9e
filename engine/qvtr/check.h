// Whether models agree, and where they do not.
#ifndef RELATA_QVTR_CHECK_H
#define RELATA_QVTR_CHECK_H

#include "qvtr/program.h"

typedef enum {
    FINDING_MISSING,   // a match has no counterpart
    FINDING_DIFFERENT, // the nearest counterpart differs
    FINDING_CONDITION, // a condition of the relation is false
    FINDING_SURPLUS,   // rules make such things, and no match accounts for this one
    FINDING_REFUSED,   // the rules refuse the element
} FindingKind;

typedef struct {
    FindingKind kind;
    const Relation *relation; // may be NULL for a surplus
    int direction;
    const Object *element; // the source element, or the surplus one; may be NULL
    Span place;
    const Object *counterpart; // may be NULL
    Span rule;                 // what is not met; may be nowhere
    const char *expected;
    const char *found; // for a refusal, its reason
} Finding;

typedef ARRAY(Finding) FindingList;

enum { EVERY_DIRECTION = -1 };

typedef struct {
    Program *program;
    Model *const *models; // by typed model
    // A typed model, for the standard's check in that direction. EVERY_DIRECTION checks towards
    // each one that is enforced, and for surplus there; or towards all, if none is.
    int direction;
    bool reuses;

    // Results, in the context's arena.
    ARRAY(int) directions;
    FindingList findings;
} Check;

// False if the check could not be made, for reasons that were reported.
bool check_models(Check *check);

// finding_text.c

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_JUNIT } CheckFormat;

void check_append_report(Buffer *text, const Check *check, CheckFormat format, bool colour);

#endif
