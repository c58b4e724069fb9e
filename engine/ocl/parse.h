// What the parts of the parser share with each other and with the checker.
#ifndef RELATA_OCL_PARSE_H
#define RELATA_OCL_PARSE_H

#include "ocl/syntax.h"

// Fails the parser if the text is nested too deeply to go on.
bool parser_has_room(Parser *parser);
bool token_is_collection(Token token);
bool token_is_tuple(Token token);
// "Collection" is a name too, and counts as a bag.
bool collection_kind_named(const Symbol *name, CollectionKind *kind);

#endif
