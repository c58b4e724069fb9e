// Time and matches for each relation, so that authors can find their slow rule.
#ifndef RELATA_QVTR_PROFILE_H
#define RELATA_QVTR_PROFILE_H

#include "qvtr/program.h"

typedef struct {
    const Relation *relation;
    double seconds; // without those of the relations that it calls
    size_t runs;
    size_t matches;
} RelationCost;

typedef struct Profile {
    RelationCost *costs; // by relation
    RelationCost *current;
    double since;
} Profile;

// From now on, every run of the resolved program is measured.
void profile_start(Program *program);
// Charges the time from now on to `cost` (NULL for nobody), and returns whose it was so far.
RelationCost *profile_switch(Profile *profile, RelationCost *cost);
// A table, the slowest relation first.
void profile_append_text(Buffer *text, const Program *program);

#endif
