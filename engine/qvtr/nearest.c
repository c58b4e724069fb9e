// Scores a bounded number of candidates, drawn from one index for each known fact, so that even two
// models with nothing in common are compared in linear time.
#include "qvtr/nearest.h"

enum { CANDIDATES_PER_INDEX = 16, NAME_WEIGHT = 3, FACT_WEIGHT = 2, CONSTANT_WEIGHT = 1 };

typedef struct {
    const Likeness *likeness;
    Fact *facts; // the known ones that are single-valued
    Value *values;
    size_t count;
    Object *best;
    int best_score;
} Contest;

Value likeness_value(const Likeness *likeness, const Fact *fact) {
    FOR_EACH (variable, fact->constraint->needs)
        if (likeness->bound && *variable != likeness->node->variable &&
            !likeness->bound[(*variable)->slot])
            return value_invalid(NULL);
    return search_evaluate(likeness->search, fact->value);
}

Object *likeness_via(const Likeness *likeness) {
    const Fact *via = &likeness->node->via;
    Value from = via->value ? likeness_value(likeness, via) : value_null();
    if (from.kind != VALUE_OBJECT ||
        !(via->end.is_reverse || object_is_a(from.object, via->end.feature->owner)))
        return NULL;
    Value found = end_get(from.object, via->end);
    return found.kind == VALUE_OBJECT && object_is_a(found.object, likeness->node->class)
               ? found.object
               : NULL;
}

static Contest contest_start(const Likeness *likeness) {
    const Node *node = likeness->node;
    Run *run = likeness->search->run;
    Contest contest = {.likeness = likeness,
                       .facts = ARENA_ARRAY(&run->evaluator.scratch, Fact, node->facts.count),
                       .values = run_new_values(run, node->facts.count),
                       .best_score = -1};
    FOR_EACH (fact, node->facts) {
        Value value = likeness_value(likeness, fact);
        if (value.kind == VALUE_INVALID || !end_is_single(fact->end) ||
            !(fact->end.is_reverse || class_conforms(node->class, fact->end.feature->owner)))
            continue;
        contest.facts[contest.count] = *fact;
        contest.values[contest.count++] = feature_normal_value(fact->end.feature, value);
    }
    return contest;
}

static bool is_name(const Contest *contest, size_t position) {
    return contest->facts[position].end.feature == contest->likeness->node->class->label_feature;
}

static bool agrees(const Contest *contest, const Object *object, size_t position) {
    return value_equals(end_get(object, contest->facts[position].end), contest->values[position]);
}

static int score(const Contest *contest, const Object *object) {
    int total = 0;
    for (size_t i = 0; i < contest->count; i++) {
        bool is_constant = contest->facts[i].value->kind == EXPRESSION_LITERAL;
        if (agrees(contest, object, i))
            total += is_name(contest, i) ? NAME_WEIGHT
                     : is_constant       ? CONSTANT_WEIGHT
                                         : FACT_WEIGHT;
        else if (is_name(contest, i) && contest->likeness->needs_name)
            return -1;
    }
    return total;
}

static void draw(Contest *contest, const Fact *facts, const Value *values, size_t count) {
    const Likeness *likeness = contest->likeness;
    ObjectIndex *index =
        object_index_for(&likeness->search->run->indexes, likeness->pool, facts, count);
    Bucket *bucket = object_index_find(index, values);
    int drawn = 0;
    for (uint32_t entry = bucket ? bucket->untaken : 0; entry && drawn < CANDIDATES_PER_INDEX;
         entry = chains_next(&index->chains, entry)) {
        Object *object = likeness->pool->items[entry - 1].object;
        bool is_taken = false;
        int points = likeness->is_free(likeness, object, &is_taken) ? score(contest, object) : -1;
        if (is_taken && bucket->untaken == entry)
            bucket->untaken = chains_next(&index->chains, entry);
        else
            drawn++;
        if (points > contest->best_score) {
            contest->best = object;
            contest->best_score = points;
        }
    }
}

// A name is often unique only within its container.
static void draw_by_name(Contest *contest) {
    Fact facts[2] = {0};
    Value values[2] = {0};
    size_t count = 1;
    for (size_t i = 0; i < contest->count; i++) {
        FeatureEnd end = contest->facts[i].end;
        bool is_container =
            end.is_reverse ? end.feature->is_containment : end.feature->is_container;
        if (is_name(contest, i) || is_container) {
            facts[is_container] = contest->facts[i];
            values[is_container] = contest->values[i];
            count = is_container ? 2 : count;
        }
    }
    if (facts[0].value)
        draw(contest, facts, values, count);
}

Object *likeness_nearest(const Likeness *likeness) {
    if (likeness->pool->count == 0)
        return NULL;
    Contest contest = contest_start(likeness);
    draw_by_name(&contest);
    if (contest.best || likeness->needs_name)
        return contest.best;
    for (size_t i = 0; i < contest.count; i++)
        draw(&contest, &contest.facts[i], &contest.values[i], 1);
    if (contest.count == 0)
        draw(&contest, NULL, NULL, 0);
    bool is_taken = false;
    Object *last = likeness->last_resort;
    return !contest.best && last && likeness->is_free(likeness, last, &is_taken) ? last
                                                                                 : contest.best;
}

Object *likeness_exact(const Likeness *likeness, const Collection *objects) {
    Contest contest = contest_start(likeness);
    ObjectIndex *index =
        object_index_for(&likeness->search->run->indexes, objects, contest.facts, contest.count);
    const Bucket *bucket = object_index_find(index, contest.values);
    for (uint32_t entry = bucket ? bucket->first : 0; entry;
         entry = chains_next(&index->chains, entry)) {
        Object *object = objects->items[entry - 1].object;
        size_t agreeing = 0;
        while (agreeing < contest.count && agrees(&contest, object, agreeing))
            agreeing++;
        if (agreeing == contest.count)
            return object;
    }
    return NULL;
}
