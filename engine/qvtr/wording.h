// Why a step of a search failed, in words and with the values that it saw.
#ifndef RELATA_QVTR_WORDING_H
#define RELATA_QVTR_WORDING_H

#include "qvtr/search.h"

// What the step wanted and what was there. The search's frame is as it was at the step.
void wording_append_expected(Buffer *text, const Search *search, const Step *step);
void wording_append_found(Buffer *text, const Search *search, const Step *step);
// "expected ..., but found ..."
void wording_append_failure(Buffer *text, const Search *search, const Step *step);

// "name = 'a'"
void wording_append_fact(Buffer *text, const Fact *fact, Value value);

#endif
