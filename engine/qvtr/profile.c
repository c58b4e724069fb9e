// Time and matches for each relation.
#include "qvtr/profile.h"

#include <stdlib.h>

#include "base/clock.h"

void profile_start(Program *program) {
    program->profile = ARENA_NEW(program->arena, Profile);
    program->profile->costs = ARENA_ARRAY(program->arena, RelationCost, program->relations.count);
    FOR_EACH (relation, program->relations)
        program->profile->costs[(*relation)->number].relation = *relation;
}

RelationCost *profile_switch(Profile *profile, RelationCost *cost) {
    RelationCost *before = profile->current;
    double now = clock_seconds();
    if (before)
        before->seconds += now - profile->since;
    profile->current = cost;
    profile->since = now;
    return before;
}

static int compare_costs(const void *first, const void *second) {
    const RelationCost *a = first;
    const RelationCost *b = second;
    return (a->seconds < b->seconds) - (a->seconds > b->seconds);
}

void profile_append_text(Buffer *text, const Program *program) {
    size_t count = program->relations.count;
    RelationCost *costs =
        arena_copy(program->arena, program->profile->costs, count * sizeof(RelationCost));
    qsort(costs, count, sizeof(RelationCost), compare_costs);
    buffer_format(text, "%10s %10s %10s  %s\n", "ms", "matches", "runs", "relation");
    for (const RelationCost *cost = costs; cost < costs + count; cost++) {
        if (cost->runs == 0)
            continue;
        buffer_format(text, "%10.1f %10zu %10zu  ", cost->seconds * 1000, cost->matches,
                      cost->runs);
        text_append_printable(text, cost->relation->name->text, cost->relation->name->length);
        buffer_append_byte(text, '\n');
    }
}
