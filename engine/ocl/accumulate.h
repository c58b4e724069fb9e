// The joining of texts by `iterate`, in linear time and space.
#ifndef RELATA_OCL_ACCUMULATE_H
#define RELATA_OCL_ACCUMULATE_H

#include "ocl/evaluate.h"

// Whether `body` does nothing with the String `text` but add to its end and ask if it is empty.
bool only_appends(const Context *context, const Expression *body, const Variable *text);
// For an `iterate` with one variable and such a body.
Value accumulate_text(Evaluator *evaluator, const Expression *iterate, Collection items,
                      Value *frame);

#endif
