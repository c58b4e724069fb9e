// Finds the assignments that have a short way, and makes links that way.
#include "qvtr/target_direct.h"

// The list on one side of a link that has a single value on the other, or NULL.
static const Feature *list_of(const Constraint *assignment) {
    const Feature *feature = assignment->feature;
    const Feature *list = feature->type.is_many ? feature : feature->opposite;
    bool is_link = list && list->type.is_many && end_is_single((FeatureEnd){list, true});
    return is_link && (list != feature || assignment->is_membership) ? list : NULL;
}

Direct direct_for(const Constraint *assignment) {
    const Feature *list = list_of(assignment);
    Direct direct = {.list = list,
                     .feature = list ? list->opposite : assignment->feature,
                     .subject = assignment->subject->slot,
                     .is_about_value = list == assignment->feature};
    const Type *type = direct.is_about_value ? assignment->value->type : assignment->subject->type;
    const Classifier *class = type && type->kind == TYPE_CLASS ? type->classifier : NULL;
    if (!class ||
        (list ? !class_conforms(class, list->type.classifier)
              : !feature_is_plain(direct.feature)) ||
        (direct.feature && !class_conforms(class, direct.feature->owner)))
        return (Direct){0};
    size_t slot = direct.feature ? class_slot(class, direct.feature) : 0;
    direct.class = slot < PLACEMENT_BIT ? class : NULL;
    direct.slot = (uint8_t)slot;
    direct.value = operand_for(assignment->value, (FeatureEnd){assignment->feature, false});
    direct.constant =
        assignment->value->kind == EXPRESSION_LITERAL ? &assignment->value->value : NULL;
    return direct;
}

static bool may_link(Target *target, const Direct *direct, const Object *holder) {
    const Feature *list = direct->list;
    if (!target_owns(target, holder) || !object_is_a(holder, list->owner) ||
        (direct->feature && !object_is_a(holder, direct->feature->type.classifier)))
        return false;
    // A list that was given whole takes no more.
    size_t slot = class_slot(holder->class, list);
    return slot < PLACEMENT_BIT && !(target_claim_of(target, holder)->assigned >> slot & 1);
}

bool target_link_directly(Target *target, const Direct *direct, Object *member, Object *holder,
                          const Author *author) {
    const Feature *list = direct->list;
    Claim *claim = target_claim_of(target, member);
    uint64_t bit = 1ULL << (list->is_containment ? PLACEMENT_BIT : direct->slot);
    const Object *present = list->is_containment
                                ? member->container
                                : (Value){.bits = member->slots[direct->slot]}.object;
    bool is_so = present == holder && target_owns(target, holder) &&
                 (!list->is_containment || object_containing_feature(member) == list);
    if (claim->assigned & bit)
        return is_so;
    if (!claim_is_authors(claim, author))
        return false;
    if (!is_so && (present || target_is_old(target, member) || !may_link(target, direct, holder) ||
                   !object_add(holder, list, value_object(member))))
        return false;
    claim->assigned |= bit;
    return true;
}
