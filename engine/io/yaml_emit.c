// Writes the tree through libyaml's emitter, which knows when the syntax calls for quotes.
#include <ctype.h>
#include <strings.h>
#include <yaml.h>

#include "io/yaml_tree.h"

enum { LINE_WIDTH = 110 };

static int append_output(void *buffer, unsigned char *bytes, size_t length) {
    buffer_append(buffer, (const char *)bytes, length);
    return 1;
}

// With valid text and a buffer for output, only memory can fail.
static void emit(yaml_emitter_t *emitter, yaml_event_t *event, int is_made) {
    if (!is_made || !yaml_emitter_emit(emitter, event))
        memory_exhausted();
}

// Relata reads by the feature's type, but other programs would take these for something else.
static bool looks_typed(const Node *node) {
    static const char *const words[] = {"",    "~",  "<<", "=",   "null", "true", "false",
                                        "yes", "no", "on", "off", ".inf", ".nan", "-.inf"};
    for (size_t i = 0; node->count <= 5 && i < COUNT_OF(words); i++)
        if (strcasecmp(node->text, words[i]) == 0)
            return true;
    const char *digit = node->text + strspn(node->text, "+-.");
    return isdigit((unsigned char)*digit) &&
           strspn(node->text, "0123456789abcdefABCDEFxo_+-.:") == node->count;
}

static yaml_scalar_style_t style_of(const Node *node) {
    if (node->is_plain)
        return YAML_PLAIN_SCALAR_STYLE;
    // YAML's other line breaks would come back as \n.
    if (looks_typed(node) || strstr(node->text, "\xC2\x85") || strstr(node->text, "\xE2\x80\xA8") ||
        strstr(node->text, "\xE2\x80\xA9"))
        return YAML_DOUBLE_QUOTED_SCALAR_STYLE;
    if (strchr(node->text, '\n'))
        return isspace((unsigned char)node->text[0]) ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                                     : YAML_LITERAL_SCALAR_STYLE;
    return YAML_PLAIN_SCALAR_STYLE;
}

// Takes the node's width on one line from `room`. Lists of mappings never share a line.
static bool fits(const Node *node, ptrdiff_t *room, int depth) {
    if (node->kind == NODE_SCALAR) {
        *room -= node->count + 2;
        return *room > 0 && !node_is_empty(node) && !strpbrk(node->text, "\n[]{},");
    }
    *room -= 2;
    for (size_t i = 0; i < node->count; i++) {
        const Node *item = &node->items[i];
        bool is_nested = item->kind == NODE_MAPPING || (depth > 0 && item->kind == NODE_LIST);
        if (is_nested || !fits(item, room, depth + 1))
            return false;
    }
    return true;
}

static void emit_node(yaml_emitter_t *emitter, const Node *node, ptrdiff_t indent, bool may_flow) {
    yaml_event_t event;
    if (node->kind == NODE_SCALAR) {
        emit(emitter, &event,
             yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)node->text,
                                          (int)node->count, 1, 1, style_of(node)));
        return;
    }
    ptrdiff_t room = LINE_WIDTH - indent;
    bool flows = may_flow && !node->is_plain && fits(node, &room, 0);
    bool is_list = node->kind == NODE_LIST;
    emit(emitter, &event,
         is_list ? yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                                        flows ? YAML_FLOW_SEQUENCE_STYLE
                                                              : YAML_BLOCK_SEQUENCE_STYLE)
                 : yaml_mapping_start_event_initialize(&event, NULL, NULL, 1,
                                                       flows ? YAML_FLOW_MAPPING_STYLE
                                                             : YAML_BLOCK_MAPPING_STYLE));
    for (size_t i = 0; i < node->count; i++)
        emit_node(emitter, &node->items[i], indent + 2, true);
    emit(emitter, &event,
         is_list ? yaml_sequence_end_event_initialize(&event)
                 : yaml_mapping_end_event_initialize(&event));
}

void yaml_emit(Buffer *buffer, const Node *root) {
    yaml_emitter_t emitter;
    yaml_event_t event;
    if (!yaml_emitter_initialize(&emitter))
        memory_exhausted();
    yaml_emitter_set_output(&emitter, append_output, buffer);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    emit(&emitter, &event, yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING));
    emit(&emitter, &event, yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1));
    emit_node(&emitter, root, 0, false);
    emit(&emitter, &event, yaml_document_end_event_initialize(&event, 1));
    emit(&emitter, &event, yaml_stream_end_event_initialize(&event));
    yaml_emitter_delete(&emitter);
}
