// Makes one model agree with the others: builds it from nothing, or updates what is there.
#ifndef RELATA_QVTR_ENFORCE_H
#define RELATA_QVTR_ENFORCE_H

#include "qvtr/plan.h"

struct Run;

typedef enum {
    CHANGE_CREATE,
    CHANGE_DELETE,
    CHANGE_SET,
    CHANGE_UNSET, // of a value that no match gives any more
    CHANGE_ADD,
    CHANGE_REMOVE,
} ChangeKind;

typedef struct {
    ChangeKind kind;
    const Object *object;
    const char *description; // of the object, as it was then
    const Feature *feature;
    Value before;
    Value after;
    const Relation *relation; // that made the change; for what is taken away, one that makes such
    Span place;               // of the object, or of what a new one was made from
} Change;

// One match of one relation.
typedef struct {
    const Plan *plan;
    const Value *values; // of the relation's variables, in the order of its scope
    const Object *cause;
} Link;

typedef struct {
    Program *program;
    Model *const *models; // by typed model; the target may be empty, or also be a source
    int target;
    bool reuses; // the standard's check-before-enforce: any existing match will do
    bool keeps_changes;
    bool keeps_links;
    bool only_pairs; // change nothing, and stop unless the target is complete as it is

    // Results, in the context's arena.
    Schedule *schedule;
    bool is_paired;      // every match had a target of its own already
    size_t change_count; // whether or not they are kept
    bool has_swept;      // the last round took something away
    size_t unmet_count;  // matches that lack a target in a domain that is not enforced
    ARRAY(Change) changes;
    ARRAY(Link) links;

    // Called after the last pass, while its pairs can still be asked about. May be NULL.
    void (*inspect)(struct Run *run, void *data);
    void *inspect_data;
} Enforcement;

// False means that the reasons were reported; the target is then of no use.
bool enforce(Enforcement *enforcement);

// Whether the target is a source too.
bool enforcement_is_in_place(const Enforcement *enforcement);

// Such as "set lifeTime of State 'A' to 2.0 (was 1.0)".
void change_append_text(Buffer *text, const Change *change);

#endif
