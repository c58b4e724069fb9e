// From a module's text to its tree: cut it into pieces, trim their blanks, and nest the blocks.
#include <stdlib.h>

#include "mtl/piece.h"

enum { DEEPEST_NESTING = 500 };

typedef struct {
    const Piece *head;
    Node *branch; // where text goes now: the block itself, or its latest else
} OpenBlock;

typedef struct {
    Context *context;
    ARRAY(OpenBlock) open;
    bool main_is_next;
    bool
        follows_mistake; // so that one bad tag outside a template does not blame each line after it
} Nesting;

static Span place_after(Span span) {
    const char *text = span.source->text + span.offset;
    for (size_t i = 0; i < span.length; i++) {
        span.column = text[i] == '\n' ? 1 : span.column + text_starts_character(text[i]);
        span.line += text[i] == '\n';
    }
    span.offset += span.length;
    span.length = 1;
    return span;
}

static Piece read_text(Span place) {
    const char *text = place.source->text + place.offset;
    size_t rest = place.source->length - place.offset;
    size_t length = 0;
    while (length < rest && text[length] != '[' && text[length] != '\n')
        length++;
    place.length = (uint32_t)(length + (text[length] == '\n'));
    return (Piece){.kind = PIECE_TEXT, .span = place};
}

static PieceList read_pieces(Context *context, Module *module) {
    PieceList pieces = {0};
    Parser parser;
    parser_start(&parser, context, &context->arena, module->source);
    Span place = {.source = module->source, .line = 1, .column = 1, .length = 1};
    while (place.offset < module->source->length) {
        bool is_tag = module->source->text[place.offset] == '[';
        Piece piece = is_tag ? tag_parse(&parser, module, place) : read_text(place);
        ARRAY_PUSH(NULL, pieces, piece);
        place = place_after(piece.span);
    }
    return pieces;
}

static OpenBlock *innermost(Nesting *nesting) {
    return nesting->open.count ? &nesting->open.items[nesting->open.count - 1] : NULL;
}

static void add_node(Nesting *nesting, Node *node) {
    OpenBlock *block = innermost(nesting);
    if (block) {
        ARRAY_PUSH(&nesting->context->arena, block->branch->body, node);
    } else if (!nesting->follows_mistake) {
        report_error(nesting->context, node->span, "this stands outside every template");
        report_hint(nesting->context,
                    "put it between [template ...] and [/template], or in a [comment ... /]");
        nesting->follows_mistake = true;
    }
}

static void add_text(Nesting *nesting, const Piece *piece) {
    if (piece->span.length == 0 || (!innermost(nesting) && piece_is_blank(piece)))
        return;
    Node *node = ARENA_NEW(&nesting->context->arena, Node);
    *node = (Node){.kind = NODE_TEXT, .span = piece->span};
    add_node(nesting, node);
}

static void close_down_to(Nesting *nesting, size_t depth) {
    for (; nesting->open.count > depth; nesting->open.count--) {
        const Piece *head = innermost(nesting)->head;
        const char *keyword = block_keyword(head->block);
        report_error(nesting->context, head->span, "this [%s] has no [/%s]", keyword, keyword);
    }
}

static void open_block(Nesting *nesting, const Piece *piece) {
    if (piece->routine) {
        close_down_to(nesting, 0);
        piece->routine->is_main = nesting->main_is_next;
        nesting->main_is_next = nesting->follows_mistake = false;
    } else {
        add_node(nesting, piece->node);
    }
    if (nesting->open.count == DEEPEST_NESTING)
        report_error(nesting->context, piece->span, "blocks are nested more than %d deep",
                     DEEPEST_NESTING);
    ARRAY_PUSH(NULL, nesting->open, (OpenBlock){piece, piece->node});
}

static void add_branch(Nesting *nesting, const Piece *piece) {
    OpenBlock *block = innermost(nesting);
    if (!block || (block->head->block != NODE_IF && block->head->block != NODE_LET)) {
        report_error(nesting->context, piece->span,
                     "this branch is not directly in an [if] or [let]");
    } else if (block->branch->kind == NODE_ELSE) {
        report_error(nesting->context, piece->span, "no branch can follow [else]");
    } else {
        block->branch->otherwise = piece->node;
        block->branch = piece->node;
    }
}

static void close_block(Nesting *nesting, const Piece *piece) {
    size_t depth = nesting->open.count;
    while (depth > 0 && nesting->open.items[depth - 1].head->block != piece->block)
        depth--;
    const char *keyword = block_keyword(piece->block);
    if (depth == 0) {
        if (!nesting->follows_mistake)
            report_error(nesting->context, piece->span, "this [/%s] has no [%s]", keyword, keyword);
        return;
    }
    close_down_to(nesting, depth);
    if (piece->block == NODE_PROTECTED && innermost(nesting)->head->span.line == piece->span.line)
        report_error(nesting->context, piece->span,
                     "a protected region must end on a later line than it starts");
    nesting->open.count--;
}

static void add_comment(Nesting *nesting, const Piece *piece) {
    if (piece->node && !innermost(nesting))
        nesting->follows_mistake = true;
    if (!piece->marks_main)
        return;
    if (!innermost(nesting))
        nesting->main_is_next = true;
    else if (nesting->open.items[0].head->routine)
        nesting->open.items[0].head->routine->is_main = true;
}

static void add_piece(Nesting *nesting, const Piece *piece) {
    switch (piece->kind) {
    case PIECE_TEXT:
        add_text(nesting, piece);
        break;
    case PIECE_VALUE:
        add_node(nesting, piece->node);
        break;
    case PIECE_HEAD:
        open_block(nesting, piece);
        break;
    case PIECE_BRANCH:
        add_branch(nesting, piece);
        break;
    case PIECE_TAIL:
        close_block(nesting, piece);
        break;
    case PIECE_COMMENT:
        add_comment(nesting, piece);
        break;
    case PIECE_DECLARATION:
        close_down_to(nesting, 0);
        nesting->main_is_next = false;
        break;
    }
}

Module *module_parse(Context *context, const Source *source) {
    size_t errors = context->error_count;
    Module *module = ARENA_NEW(&context->arena, Module);
    module->source = source;
    PieceList pieces = read_pieces(context, module);
    pieces_trim(pieces);
    Nesting nesting = {.context = context, .follows_mistake = context->error_count > errors};
    FOR_EACH (piece, pieces)
        add_piece(&nesting, piece);
    close_down_to(&nesting, 0);
    free(nesting.open.items);
    free(pieces.items);
    if (!module->span.source) {
        report_error(context, span_at(source, 0, 0), "this file declares no module");
        report_hint(context, "start it with [module NAME('NAMESPACE OF THE METAMODEL')/]");
    }
    return context->error_count == errors ? module : NULL;
}
