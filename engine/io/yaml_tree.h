// YAML as a tree of untyped scalars, lists and mappings: the metamodel says what a scalar means.
#ifndef RELATA_IO_YAML_TREE_H
#define RELATA_IO_YAML_TREE_H

#include "base/context.h"

typedef enum { NODE_SCALAR, NODE_LIST, NODE_MAPPING } NodeKind;

typedef struct Node {
    union {
        const char *text;
        const struct Node *items; // of a mapping: key, value, key, value; keys are scalars
    };
    uint32_t count; // of bytes or items
    uint32_t line;
    uint32_t column;
    uint8_t kind;
    // A scalar without quotes. In writing: a scalar that needs none, or a mapping in block form.
    bool is_plain;
} Node;

typedef ARRAY(Node) NodeList; // on the heap

// Declares `key`; its value is key + 1.
#define FOR_EACH_KEY(key, mapping)                                                                 \
    for (const Node *key = (mapping)->items; (size_t)(key - (mapping)->items) < (mapping)->count;  \
         key += 2)

// Aliases are expanded, merges made, and repeated keys refused. NULL means that it was reported.
const Node *yaml_parse(Context *context, Arena *arena, const Source *source);
// Appends the text. Whatever fits on a line is written on one.
void yaml_emit(Buffer *buffer, const Node *root);

static inline bool node_is_empty(const Node *node) {
    return node->kind == NODE_SCALAR && node->is_plain && node->count == 0;
}

static inline bool node_is_null(const Node *node) {
    return node->kind == NODE_SCALAR && node->is_plain && strcmp(node->text, "~") == 0;
}

// The value of a key, or NULL.
const Node *node_get(const Node *mapping, const char *key);
// A list as it is, nothing as an empty list, and anything else as a list of one.
Node node_as_list(const Node *node);
Span node_span(const Source *source, const Node *node);
// Reports unless the node is of that kind; an empty value passes for an empty mapping.
bool node_expect(Context *context, const Source *source, const Node *node, NodeKind kind,
                 const char *what);
// Reports a key that is none of `known`, which ends with NULL. Always false.
bool node_report_key(Context *context, const Source *source, const Node *key,
                     const char *const *known);

// The text is not copied.
Node node_text(const char *text);
Node node_word(const char *text);
void node_put(NodeList *mapping, const char *key, Node value);
// Moves the items into the arena.
Node node_finish(Arena *arena, NodeKind kind, NodeList *items);

#endif
