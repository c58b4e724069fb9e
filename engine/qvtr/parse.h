// What the two halves of the rule parser share.
#ifndef RELATA_QVTR_PARSE_H
#define RELATA_QVTR_PARSE_H

#include "qvtr/syntax.h"

Relation *parse_relation(Parser *parser);
bool parse_property_name(Parser *parser, PropertyName *property);

// Whether a relation, query, key or transformation starts here.
bool parser_at_member(const Parser *parser);
// After a syntax error: skips from `start` past the ";" that ends the statement, or up to the "}"
// that ends its block. Clears the failure unless the next member or the end comes first.
void parser_skip_statement(Parser *parser, const Parser *start);

#endif
