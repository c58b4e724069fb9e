// The short way to make an assignment.
//
// Nearly every one gives a match's own object its first value, link or place, or finds that there
// already. Nothing can conflict then, and the planner knows the slot. All else takes target_assign.
#ifndef RELATA_QVTR_TARGET_DIRECT_H
#define RELATA_QVTR_TARGET_DIRECT_H

#include "qvtr/target.h"

Direct direct_for(const Constraint *assignment);

bool target_link_directly(Target *target, const Direct *direct, Object *member, Object *holder,
                          const Author *author);

// Whether the match that is running made or claimed the object.
static inline bool claim_is_authors(const Claim *claim, const Author *author) {
    return claim->maker && claim->cause == author->cause &&
           claim->maker->plan->relation == author->relation;
}

static ALWAYS_INLINE bool target_set_directly(Target *target, const Direct *direct, Object *object,
                                              Value value, const Author *author) {
    Claim *claim = target_claim_of(target, object);
    uint64_t bit = 1ULL << direct->slot;
    uint64_t *set_bits = object_set_bits(object, 0);
    bool is_so = *set_bits & bit
                     ? value.kind == direct->value.kind && value.bits == object->slots[direct->slot]
                     : value.kind == VALUE_NULL;
    if (claim->assigned & bit)
        return is_so;
    if (!claim_is_authors(claim, author))
        return false;
    if (!is_so) {
        if (target_is_old(target, object) || value.kind != direct->value.kind ||
            (value.kind != VALUE_STRING && !direct->is_typed &&
             !feature_accepts(direct->feature, value)))
            return false;
        object->slots[direct->slot] = value.bits;
        *set_bits |= bit;
        target->model->version++;
    }
    claim->assigned |= bit;
    return true;
}

// Not for a run in place. False if nothing was done, and the assignment must take the long way.
static ALWAYS_INLINE bool target_assign_directly(Target *target, const Direct *direct,
                                                 Object *subject, Value value,
                                                 const Author *author) {
    if (direct->list && value.kind != VALUE_OBJECT)
        return false;
    Object *object = direct->is_about_value ? value.object : subject;
    if (object->class != direct->class || !target_owns(target, object))
        return false;
    return direct->list
               ? target_link_directly(target, direct, object,
                                      direct->is_about_value ? subject : value.object, author)
               : target_set_directly(target, direct, object, value, author);
}

#endif
