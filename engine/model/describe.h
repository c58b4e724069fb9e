// Values and objects in words, for messages.
#ifndef RELATA_MODEL_DESCRIBE_H
#define RELATA_MODEL_DESCRIBE_H

#include "model/object.h"

// What messages call it by, or NULL.
const Symbol *object_label(const Object *object);
// State 'Idle'; without a name, Trigger #t1 by its id, or Trigger in Transition 'go'.
void object_append_description(Buffer *buffer, const Object *object);
// As OCL would write it, with long texts and collections shortened.
void value_append_description(Buffer *buffer, Value value);

// The same, as text that lives as long as the context.
const char *object_description(const Object *object);
const char *value_description(Context *context, Value value);

#endif
