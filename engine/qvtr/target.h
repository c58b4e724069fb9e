// The model that is being enforced, with who made and set what in it.
//
// An update takes two passes. The first only pairs matches with objects that fit them, or that have
// their key or name. The second repairs, and thanks to the first it never takes an object that a
// later match will want. Simple rules do both in one pass (see single_pass.c). Whatever rules make
// and no match has claimed is then swept away.
#ifndef RELATA_QVTR_TARGET_H
#define RELATA_QVTR_TARGET_H

#include "qvtr/enforce.h"
#include "qvtr/nearest.h"

typedef struct {
    const Node *maker; // of the match that created or claimed the object; NULL if none has
    const Object *cause;
    uint64_t assigned; // the slots that this run has given a value; see target_assign.c
} Claim;

// The last bit of Claim.assigned stands for the object's place in a container.
enum { PLACEMENT_BIT = 63 };

enum {
    MARK_FITS = 1,      // claimed as part of an exact match
    MARK_DUPLICATE = 2, // not the object of its key: an earlier one is, or it has the wrong class
    MARK_HELD = 4,      // stands in an assumed pair, and is not claimed yet
    MARK_KEYED = 8,     // entered under the keys that its patterns gave only in part
    MARK_WAS_HELD = 16,
    MARK_WAS_CONTAINED = 32,
    MARK_RIGHT_CLASS = 64, // some match has claimed it that would have made it of this class
};

// Who is changing the target.
typedef struct {
    const Constraint *constraint;
    const Relation *relation;
    const Object *cause;
} Author;

typedef struct {
    Object *object;
    Value value;
    Author author;
} Postponed;

typedef struct Target Target;

struct Target {
    Run *run;
    Enforcement *enforcement;
    Model *model;
    size_t old_count; // the objects that were there before
    size_t claimed_count;
    bool is_in_place;
    bool is_fresh;         // it is built from nothing
    bool is_read_only;     // the first pass
    bool differs;          // the first pass met something to change
    const Target *pairing; // the first pass, for the second

    Pages claims;         // by serial; no page is missing
    ARRAY(uint8_t) marks; // likewise
    Rows *keys;           // by key: its parts, then the object
    size_t *old_key_rows; // by key: how many rows are of objects as they were read
    Rows given;           // object, feature, value: what Claim.assigned has no room for
    Pages later_authors;  // by serial: who set its properties, besides its maker
    Table placements;     // Feature or Classifier -> whether rules fill it, or put it somewhere
    Table pools;          // class -> the old objects that fit no match exactly
    ARRAY(Postponed) postponed;
};

// target.c

void target_start(Target *target, Run *run, Enforcement *enforcement, const Target *pairing);
void target_free(Target *target);

static inline bool target_owns(const Target *target, const Object *object) {
    return object->model == target->model && !object->is_proxy;
}

static inline bool target_is_old(const Target *target, const Object *object) {
    return object->serial < target->old_count;
}

static inline Claim *target_claim_at(const Target *target, size_t serial) {
    return pages_at(&target->claims, serial, sizeof(Claim));
}

static inline Claim *target_claim_of(const Target *target, const Object *object) {
    return target_claim_at(target, object->serial);
}

static inline uint8_t target_marks_of(const Target *target, Value value) {
    bool is_inside = value.kind == VALUE_OBJECT && target_owns(target, value.object);
    return is_inside ? target->marks.items[value.object->serial] : 0;
}

// What became of a node's only key.
typedef struct {
    enum { KEY_UNUSED, KEY_MADE, KEY_FOUND } outcome;
    Value parts[MOST_QUICK_PARTS]; // as they were computed
} Keyed;

// In a fresh target, a key finds an object that has its parts already, or else stands for a new
// one, which is then claimed. NULL leaves it to target_obtain, which also reports what is wrong.
Object *target_obtain_by_key(Target *target, const Search *search, const Node *node,
                             const Object *cause, Keyed *keyed);
// Finds or creates the object for a node, without claiming it. `bound` is as in Likeness. NULL if
// that was reported, or if the first pass has none.
Object *target_obtain(Target *target, const Search *search, const Node *node, const bool *bound,
                      const Object *cause);
// Whether a free old object has the name that the node wants, and whether no object at all has.
bool target_has_namesake(Target *target, const Search *search, const Node *node);
bool target_lacks_name(Target *target, const Search *search, const Node *node);
void target_claim(Target *target, Object *object, const Node *node, const Object *cause, bool fits);
// For an object whose key its pattern did not give: enters it under the values that it has now.
void target_enter_keys(Target *target, Object *object, const Node *node);
// Whether an old object can be a match's own: no other has it, and its class is not another rule's.
bool target_admits(const Target *target, const Object *object, const Classifier *class,
                   bool *is_taken);
// Whether only matches that would have made another class have claimed an old object, by its key.
bool target_is_of_wrong_class(const Target *target, const Object *object);
void target_note_change(Target *target, Change change);
void target_note_cause(Context *context, const Relation *relation, const Object *cause);

// target_assign.c

// Makes the author's property constraint true. `keeps` spares a value that the object had before.
void target_assign(Target *target, Object *object, Value value, const Author *who, bool keeps);
void target_apply_postponed(Target *target);
bool target_is_assigned(Target *target, const Object *object, const Feature *feature);
// Whether a rule has put `member`, which the list holds, there in this run.
bool target_has_member(Target *target, const Object *object, const Feature *feature, Value member);

// target_sweep.c

// Whether an unclaimed object lies where rules never put one, or inside such an object.
bool target_is_placed_by_user(Target *target, const Object *object);
// Notes, and unless `only_notes` makes, the deletions that end a run.
void target_sweep(Target *target, bool only_notes);

#endif
