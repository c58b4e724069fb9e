// What the interpreter of steps shares with its scans. A bool tells whether to stop.
#ifndef RELATA_QVTR_SEARCH_SCAN_H
#define RELATA_QVTR_SEARCH_SCAN_H

#include "qvtr/search.h"

// A list this short is read through rather than indexed.
enum { SHORT_LIST = 8 };

bool search_scan(Search *search, const Step *step);

// Binds the step's variable, and searches on.
bool search_try(Search *search, const Step *step, Value value);
bool search_try_each(Search *search, const Step *step, const Collection *values);
// Gives `all` itself unless an index has helped.
const Collection *search_narrow(Search *search, const Step *step, const Model *model,
                                const Collection *all);

// Whether the step may take the value.
static inline bool search_admits(const Search *search, const Step *step, Value value,
                                 bool *is_taken) {
    if (value.kind != VALUE_OBJECT)
        return true;
    const Run *run = search->run;
    if (!search->is_target_side)
        return value.object->serial < run->visible || step->kind != STEP_SCAN;
    return !step->is_own || !search->admits || search->admits(search, step, value.object, is_taken);
}

#endif
