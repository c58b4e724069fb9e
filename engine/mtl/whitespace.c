// Which blanks and line ends of a template are output, after Acceleo's "Text Production Rules".
#include "mtl/piece.h"

static const char *text_of(const Piece *piece) {
    return piece->span.source->text + piece->span.offset;
}

static bool ends_line(const Piece *piece) {
    return piece->kind == PIECE_TEXT && piece->span.length &&
           text_of(piece)[piece->span.length - 1] == '\n';
}

bool piece_is_blank(const Piece *piece) {
    if (piece->kind != PIECE_TEXT)
        return false;
    for (size_t i = 0; i < piece->span.length; i++)
        if (!strchr(" \t\n", text_of(piece)[i]))
            return false;
    return true;
}

// The tags of a protected region are not silent: they become its markers.
static bool is_silent_tag(const Piece *piece) {
    if (piece->kind == PIECE_HEAD || piece->kind == PIECE_TAIL)
        return piece->block != NODE_PROTECTED;
    return piece->kind != PIECE_TEXT && piece->kind != PIECE_VALUE;
}

static bool holds_only_tags(const Piece *first, const Piece *last) {
    bool has_tag = false;
    for (const Piece *piece = first; piece <= last; piece++) {
        if (is_silent_tag(piece))
            has_tag = true;
        else if (!piece_is_blank(piece))
            return false;
    }
    return has_tag;
}

static bool is_template_tag(const Piece *piece, PieceKind kind) {
    return piece->kind == kind && piece->block == NODE_TEMPLATE;
}

// Blanks between the head and the tail of a template on one line are its whole body.
static bool is_whole_body(const Piece *piece, const Piece *first, const Piece *last) {
    return piece > first && piece < last && is_template_tag(piece - 1, PIECE_HEAD) &&
           is_template_tag(piece + 1, PIECE_TAIL);
}

static void trim_line(Piece *first, Piece *last) {
    if (holds_only_tags(first, last)) {
        for (Piece *piece = first; piece <= last; piece++)
            if (piece->kind == PIECE_TEXT && !is_whole_body(piece, first, last))
                piece->span.length = 0;
        return;
    }
    // A body starts on the next line if a line end follows its head directly.
    const Piece *head = last > first ? last - 1 : NULL;
    if (head && ends_line(last) && last->span.length == 1 && is_silent_tag(head) &&
        (head->kind == PIECE_HEAD || head->kind == PIECE_BRANCH))
        last->span.length = 0;
}

static bool closes_template(const Piece *first, const Piece *last) {
    const Piece *tag = first < last && piece_is_blank(first) ? first + 1 : first;
    return is_template_tag(tag, PIECE_TAIL);
}

void pieces_trim(PieceList pieces) {
    size_t start = 0;
    for (size_t i = 0; i < pieces.count; i++) {
        Piece *first = &pieces.items[start];
        Piece *last = &pieces.items[i];
        if (!ends_line(last) && i + 1 < pieces.count)
            continue;
        // A template's body ends before the line end that precedes its tail.
        if (start > 0 && closes_template(first, last) && ends_line(first - 1))
            first[-1].span.length--;
        trim_line(first, last);
        start = i + 1;
    }
}
