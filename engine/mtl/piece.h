// A module as a flat list of tags and lines of text: the form that the whitespace rules speak of.
#ifndef RELATA_MTL_PIECE_H
#define RELATA_MTL_PIECE_H

#include "mtl/syntax.h"

typedef enum {
    PIECE_TEXT,        // at most one line, with its line end; the span's length may shrink to 0
    PIECE_VALUE,       // [expression/]
    PIECE_HEAD,        // [for ...]
    PIECE_BRANCH,      // [else], [elseif ...], [elselet ...]
    PIECE_TAIL,        // [/for]
    PIECE_COMMENT,     // also a tag that could not be read
    PIECE_DECLARATION, // [module .../], [import .../], [query .../]
} PieceKind;

typedef struct {
    PieceKind kind;
    Span span;
    NodeKind block;   // of a head or a tail
    Node *node;       // of a value, a head or a branch
    Routine *routine; // of a template's head
    bool marks_main;
} Piece;

typedef ARRAY(Piece) PieceList;

// Reads the tag that starts at `place`, where the text has "[". Declarations go into `module`. The
// piece's span covers the tag even after a syntax error, so that reading can go on.
Piece tag_parse(Parser *parser, Module *module, Span place);
// "for", "if" and so on.
const char *block_keyword(NodeKind kind);

bool piece_is_blank(const Piece *piece);
// Shortens the texts that Acceleo's rules say produce nothing.
void pieces_trim(PieceList pieces);

#endif
