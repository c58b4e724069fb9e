// Reads the short form of metamodels into the Ecore objects that an .ecore file would give.
//
// All classifiers are declared before any import is read, so files may import each other.
#include <strings.h>

#include "base/number.h"
#include "io/load.h"
#include "io/yaml_format.h"
#include "model/ecore.h"

const char *const yaml_short_types[SHORT_TYPE_COUNT][2] = {
    {"String", "EString"}, {"Integer", "EInt"},     {"Long", "ELong"},
    {"Real", "EDouble"},   {"Boolean", "EBoolean"},
};

const TypeFlag yaml_type_flags[TYPE_FLAG_COUNT] = {
    {"id", "iD", true},
    {"unordered", "ordered", false},
    {"nonunique", "unique", false},
    {"transient", "transient", true},
    {"unsettable", "unsettable", true},
    {"readonly", "changeable", false},
};

// Words and single signs, within one scalar.
typedef struct {
    const Node *node;
    const char *next;
} Words;

typedef struct {
    Object *class;
    Words supertypes;
    const Node *body;
} ClassEntry;

typedef struct {
    Object *reference;
    const Symbol *name;
    const Node *node;
} OppositeEntry;

typedef struct {
    Document *document;
    Model *model;
    Context *context;
    Arena *arena;
    ObjectList packages; // this file's, then the imported ones
    Table types;         // "Name" and "package.Name" -> the first classifier so called
    Table own_types;     // package -> Table of its classifiers
    Table import_uris;   // model -> how this file names it
    ARRAY(ClassEntry) classes;
    ARRAY(OppositeEntry) opposites;
} Reader;

static Span span_of(const Reader *reader, const Node *node) {
    return node_span(reader->model->source, node);
}

static bool expect(Reader *reader, const Node *node, NodeKind kind, const char *what) {
    return node_expect(reader->context, reader->model->source, node, kind, what);
}

static Words words_of(const Node *node) {
    return (Words){node, node->text + strspn(node->text, " \t\n")};
}

static size_t word_length(const Words *words) {
    return strcspn(words->next, " \t\n[](),:=");
}

static void advance(Words *words, size_t length) {
    words->next += length;
    words->next += strspn(words->next, " \t\n");
}

static bool take_sign(Words *words, char sign) {
    bool is_there = *words->next == sign;
    advance(words, is_there);
    return is_there;
}

static bool take_keyword(Words *words, const char *keyword) {
    size_t length = word_length(words);
    bool is_there = length == strlen(keyword) && strncmp(words->next, keyword, length) == 0;
    advance(words, is_there ? length : 0);
    return is_there;
}

// A keyword that stands alone is a name.
static bool take_prefix(Words *words, const char *keyword) {
    Words rest = *words;
    if (!take_keyword(&rest, keyword) || word_length(&rest) == 0)
        return false;
    *words = rest;
    return true;
}

static Span words_span(const Reader *reader, const Words *words) {
    Span span = span_of(reader, words->node);
    for (const char *byte = words->node->text; words->node->is_plain && byte < words->next; byte++)
        span.column += text_starts_character(*byte);
    span.length = words->node->is_plain ? (uint32_t)word_length(words) : 0;
    return span;
}

static bool report_expected(Reader *reader, const Words *words, const char *what) {
    if (!*words->next)
        return report_error(reader->context, words_span(reader, words), "%s is missing", what);
    size_t length = word_length(words);
    return report_error(reader->context, words_span(reader, words), "expected %s, not '%.*s'", what,
                        length ? (int)length : 1, words->next);
}

static const Symbol *take_name(Reader *reader, Words *words, const char *what) {
    size_t length = word_length(words);
    if (length == 0) {
        report_expected(reader, words, what);
        return NULL;
    }
    const Symbol *name = symbol_intern(reader->context, words->next, length);
    advance(words, length);
    return name;
}

static bool expect_end(Reader *reader, const Words *words) {
    return !*words->next || report_expected(reader, words, "no more");
}

static Object *add_named(Object *owner, const char *feature, const char *class, const Symbol *name,
                         const Node *node) {
    Object *object = ecore_add_child(owner, feature, class);
    object->line = node->line;
    object->column = node->column;
    ecore_add(object, "name", value_string(name));
    return object;
}

static void annotate(Reader *reader, Object *element, const char *source, const char *key,
                     const char *text, const Node *node) {
    Object *detail = ecore_annotate(element, source, key, symbol_of(reader->context, text));
    detail->line = node->line;
    detail->column = node->column;
}

static void read_documentation(Reader *reader, Object *element, const Node *mapping) {
    const Node *text = node_get(mapping, "$doc");
    if (text && expect(reader, text, NODE_SCALAR, "$doc"))
        annotate(reader, element, ECORE_DOCUMENTATION_URI, "documentation", text->text, text);
}

static const Symbol *key_of(Reader *reader, const char *text) {
    return symbol_composed(reader->context, symbol_of(reader->context, text));
}

static void index_type(Reader *reader, Table *table, const char *text, Object *type) {
    void **place = table_place(table, key_of(reader, text));
    *place = *place ? *place : type;
}

static void index_package(Reader *reader, Object *package) {
    if (package->is_proxy || table_get(&reader->own_types, package))
        return;
    Table *own = arena_copy(reader->arena, &(Table){.arena = reader->arena}, sizeof(Table));
    table_put(&reader->own_types, package, own);
    ARRAY_PUSH(reader->arena, reader->packages, package);
    const Symbol *qualifier = object_name(package);
    const Collection *types = ecore_list(package, "eClassifiers");
    FOR_EACH (type, *types) {
        const Symbol *name = object_name(type->object);
        if (!name)
            continue;
        if (package->model == reader->model && table_get(own, key_of(reader, name->text)))
            report_error(reader->context, object_span(type->object),
                         "the package has a '%s' already", name->text);
        index_type(reader, own, name->text, type->object);
        index_type(reader, &reader->types, name->text, type->object);
        index_type(
            reader, &reader->types,
            arena_format(reader->arena, "%s.%s", qualifier ? qualifier->text : "", name->text),
            type->object);
    }
    const Collection *subpackages = ecore_list(package, "eSubpackages");
    FOR_EACH (subpackage, *subpackages)
        index_package(reader, subpackage->object);
}

static Object *find_type(Reader *reader, const Object *user, const Symbol *name) {
    name = symbol_composed(reader->context, name);
    for (; user; user = user->container) {
        const Table *own = table_get(&reader->own_types, user);
        if (own && table_get(own, name))
            return table_get(own, name);
    }
    if (table_get(&reader->types, name))
        return table_get(&reader->types, name);
    const char *text = strncmp(name->text, "ecore.", 6) == 0 ? name->text + 6 : name->text;
    for (size_t i = 0; i < SHORT_TYPE_COUNT; i++)
        text = strcmp(text, yaml_short_types[i][0]) == 0 ? yaml_short_types[i][1] : text;
    const Classifier *type = ecore_classifier(reader->model->workspace, text);
    return type ? (Object *)type->definition : NULL;
}

static Object *take_type(Reader *reader, const Object *user, Words *words) {
    static const char *const habits[][2] = {{"int", "Integer"}, {"bool", "Boolean"},
                                            {"double", "Real"}, {"float", "Real"},
                                            {"number", "Real"}, {"str", "String"}};
    Words start = *words;
    const Symbol *name = take_name(reader, words, "a type");
    Object *type = name ? find_type(reader, user, name) : NULL;
    if (type || !name)
        return type;
    Suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < SHORT_TYPE_COUNT; i++)
        suggestion_offer(&suggestion, yaml_short_types[i][0]);
    FOR_EACH (package, reader->packages) {
        const Collection *types = ecore_list(*package, "eClassifiers");
        FOR_EACH (known, *types)
            if (object_name(known->object))
                suggestion_offer(&suggestion, object_name(known->object)->text);
    }
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        suggestion.best =
            strcasecmp(name->text, habits[i][0]) == 0 ? habits[i][1] : suggestion.best;
    report_error(reader->context, words_span(reader, &start), "there is no type '%s'", name->text);
    report_suggestion(reader->context, &suggestion);
    return NULL;
}

static bool parse_bound(const char *text, size_t length, int64_t *bound) {
    *bound = UNBOUNDED;
    return (length == 1 && text[0] == '*') ||
           (number_parse_integer(text, length, bound) && *bound >= 0 && *bound <= INT32_MAX);
}

// bounds = ["[" ("*" | "+" | "?" | N | N ".." (N | "*")) "]"]
static bool read_bounds(Reader *reader, Object *element, Words *words) {
    if (!take_sign(words, '['))
        return true;
    Words start = *words;
    const char *text = words->next;
    size_t length = word_length(words);
    if (length == 1 && strchr("+?", text[0])) {
        text = text[0] == '+' ? "1..*" : "0..1";
        advance(words, 1);
        length = 4;
    } else {
        advance(words, length);
    }
    const char *dots = memmem(text, length, "..", 2);
    size_t first = dots ? (size_t)(dots - text) : length;
    int64_t lower = 0;
    int64_t upper = 0;
    if (!parse_bound(text, first, &lower) ||
        !parse_bound(dots ? dots + 2 : text, dots ? length - first - 2 : length, &upper) ||
        (dots && lower == UNBOUNDED) || upper == 0 || (upper != UNBOUNDED && upper < lower))
        return report_expected(reader, &start, "bounds such as 1, *, 1..* or 2..4");
    if (lower > 0)
        ecore_add(element, "lowerBound", value_integer(lower));
    if (upper != 1)
        ecore_add(element, "upperBound", value_integer(upper));
    return take_sign(words, ']') || report_expected(reader, words, "']'");
}

static bool take_flag(Object *element, Words *words) {
    for (const TypeFlag *flag = yaml_type_flags; flag < yaml_type_flags + TYPE_FLAG_COUNT; flag++)
        if (ecore_feature(element, flag->feature) && take_keyword(words, flag->word)) {
            ecore_add(element, flag->feature, value_boolean(flag->value));
            return true;
        }
    return false;
}

static bool report_flag(Reader *reader, const Words *words) {
    Suggestion suggestion = {.wanted = arena_text(reader->arena, words->next, word_length(words))};
    suggestion_offer(&suggestion, "opposite");
    for (size_t i = 0; i < TYPE_FLAG_COUNT; i++)
        suggestion_offer(&suggestion, yaml_type_flags[i].word);
    report_expected(reader, words, "a flag that fits this feature");
    if (suggestion.best && suggestion.distance > 0)
        report_suggestion(reader->context, &suggestion);
    else
        report_hint(reader->context,
                    "write [contains] TYPE[BOUNDS] [opposite FEATURE] [FLAG...] [= DEFAULT]");
    return false;
}

// typing = bounds ("opposite" NAME | flag)*
static bool read_typing(Reader *reader, Object *element, Object *type, Words *words) {
    ecore_add(element, "eType", value_object(type));
    if (!read_bounds(reader, element, words))
        return false;
    while (word_length(words) > 0) {
        if (ecore_is(element, "EReference") && take_keyword(words, "opposite")) {
            OppositeEntry entry = {element, take_name(reader, words, "a feature"), words->node};
            if (!entry.name)
                return false;
            ARRAY_PUSH(reader->arena, reader->opposites, entry);
        } else if (!take_flag(element, words)) {
            return report_flag(reader, words);
        }
    }
    return true;
}

static void read_default(Reader *reader, Object *feature, const Words *words) {
    const char *text = words->next;
    size_t length = strlen(text);
    if (ecore_is(feature, "EReference"))
        report_error(reader->context, words_span(reader, words), "a reference has no default");
    if (length >= 2 && strchr("'\"", text[0]) && text[length - 1] == text[0])
        text = arena_text(reader->arena, text + 1, length - 2);
    ecore_add_text(feature, "defaultValueLiteral", text);
}

// A member's value is its line, or {$doc: TEXT, type: LINE}. NULL if it is neither.
static const Node *line_of(Reader *reader, const Node *key) {
    const Node *line =
        key[1].count == 4 && node_get(key + 1, "$doc") ? node_get(key + 1, "type") : NULL;
    line = line ? line : key + 1;
    if (line->kind == NODE_SCALAR)
        return line;
    report_error(reader->context, span_of(reader, line), "'%s' takes one line, such as 'State[*]'",
                 key->text);
    report_hint(reader->context, "quote the line if it holds ': ', or stands inside {}");
    return NULL;
}

// feature = ["derived"] NAME ":" ["contains"] TYPE typing ["=" (DEFAULT | OCL)]
static void read_feature(Reader *reader, Object *class, const Symbol *name, const Node *key,
                         bool is_derived) {
    const Node *line = line_of(reader, key);
    if (!line)
        return;
    Words words = words_of(line);
    bool contains = take_prefix(&words, "contains");
    Object *type = take_type(reader, class, &words);
    if (!type)
        return;
    bool is_reference = ecore_is(type, "EClass");
    Object *feature = add_named(class, "eStructuralFeatures",
                                is_reference ? "EReference" : "EAttribute", name, key);
    read_documentation(reader, feature, key + 1);
    if (contains && is_reference)
        ecore_add(feature, "containment", value_boolean(true));
    else if (contains)
        report_error(reader->context, span_of(reader, line), "only objects can be contained");
    if (!read_typing(reader, feature, type, &words))
        return;
    static const char *const marks[] = {"volatile", "transient", "derived"};
    for (size_t i = 0; is_derived && i < COUNT_OF(marks); i++)
        ecore_add(feature, marks[i], value_boolean(true));
    if (!take_sign(&words, '='))
        expect_end(reader, &words);
    else if (is_derived)
        annotate(reader, feature, ECORE_OCL_URI, "derivation", words.next, line);
    else
        read_default(reader, feature, &words);
}

// parameters = [NAME ":" TYPE typing ("," NAME ":" TYPE typing)*] ")"
static bool read_parameters(Reader *reader, Object *operation, Words *words) {
    for (bool is_first = true; !take_sign(words, ')'); is_first = false) {
        if (!is_first && !take_sign(words, ','))
            return report_expected(reader, words, "')'");
        const Symbol *name = take_name(reader, words, "a parameter");
        if (!name || (!take_sign(words, ':') && !report_expected(reader, words, "':'")))
            return false;
        Object *type = take_type(reader, operation, words);
        Object *parameter = add_named(operation, "eParameters", "EParameter", name, words->node);
        if (!type || !read_typing(reader, parameter, type, words))
            return false;
    }
    return expect_end(reader, words);
}

// operation = NAME "(" parameters ":" [TYPE typing] ["=" OCL]
static void read_operation(Reader *reader, Object *class, const Symbol *name, Words *heading) {
    const Node *line = line_of(reader, heading->node);
    Object *operation = add_named(class, "eOperations", "EOperation", name, heading->node);
    if (!line || !read_parameters(reader, operation, heading))
        return;
    read_documentation(reader, operation, heading->node + 1);
    Words words = words_of(line);
    if (word_length(&words) > 0) {
        Object *type = take_type(reader, class, &words);
        if (!type || !read_typing(reader, operation, type, &words))
            return;
    }
    if (take_sign(&words, '='))
        annotate(reader, operation, ECORE_OCL_URI, "body", words.next, line);
    else
        expect_end(reader, &words);
}

// EMF wants the names of a class's invariants listed apart from their texts.
static void list_invariants(Reader *reader, const ClassEntry *entry) {
    Buffer names = {0};
    FOR_EACH_KEY (key, entry->body) {
        Words words = words_of(key);
        if (take_prefix(&words, "invariant"))
            buffer_format(&names, "%s%s", names.length ? " " : "", words.next);
    }
    if (names.length)
        annotate(reader, entry->class, ECORE_URI, "constraints", buffer_text(&names), entry->body);
    buffer_free(&names);
}

static void read_member(Reader *reader, Object *class, const Node *key) {
    Words words = words_of(key);
    bool is_invariant = take_prefix(&words, "invariant");
    bool is_message = !is_invariant && take_prefix(&words, "message");
    bool is_derived = !is_invariant && !is_message && take_prefix(&words, "derived");
    const Symbol *name = take_name(reader, &words, "a name");
    if (!name)
        return;
    if (!is_invariant && !is_message && !is_derived && take_sign(&words, '(')) {
        read_operation(reader, class, name, &words);
    } else if (*words.next) {
        report_error(reader->context, span_of(reader, key), "'%s' is not a name", key->text);
        report_hint(reader->context,
                    "a name is one word, which may follow 'derived' or 'invariant'");
    } else if (!is_invariant && !is_message) {
        read_feature(reader, class, name, key, is_derived);
    } else if (expect(reader, key + 1, NODE_SCALAR, key->text)) {
        annotate(reader, class, ECORE_OCL_URI,
                 arena_format(reader->arena, "%s%s", name->text, is_message ? "$message" : ""),
                 key[1].text, key + 1);
    }
}

static void read_class(Reader *reader, ClassEntry *entry) {
    Words *words = &entry->supertypes;
    if (take_keyword(words, "extends"))
        do {
            Words start = *words;
            Object *supertype = take_type(reader, entry->class, words);
            if (!supertype ||
                (!ecore_is(supertype, "EClass") && !report_expected(reader, &start, "a class")))
                return;
            ecore_add(entry->class, "eSuperTypes", value_object(supertype));
        } while (take_sign(words, ','));
    if (*words->next) {
        report_expected(reader, words, "'extends' or no more");
        return;
    }
    read_documentation(reader, entry->class, entry->body);
    list_invariants(reader, entry);
    FOR_EACH_KEY (key, entry->body)
        if (strcmp(key->text, "$doc") != 0)
            read_member(reader, entry->class, key);
}

static void read_opposite(Reader *reader, const OppositeEntry *entry) {
    const Object *type = object_get_named(entry->reference, "eType").object;
    Span span = span_of(reader, entry->node);
    if (type->model != reader->model) {
        const char *uri = table_get(&reader->import_uris, type->model);
        const char *address = arena_format(reader->arena, "%s#%s.%s", uri ? uri : ECORE_URI,
                                           object_name(type)->text, entry->name->text);
        Link link = {entry->reference, ecore_feature(entry->reference, "eOpposite"),
                     {NULL},           NULL,
                     span.line,        span.column};
        document_add_link(reader->document, link, address, strlen(address));
        return;
    }
    Suggestion suggestion = {.wanted = entry->name->text};
    const Collection *features = ecore_list(type, "eStructuralFeatures");
    FOR_EACH (item, *features) {
        Object *other = item->object;
        if (!ecore_is(other, "EReference"))
            continue;
        suggestion_offer(&suggestion, object_name(other)->text);
        if (key_of(reader, object_name(other)->text) != key_of(reader, entry->name->text))
            continue;
        ecore_add(entry->reference, "eOpposite", value_object(other));
        if (!object_get_named(other, "eOpposite").object)
            ecore_add(other, "eOpposite", value_object(entry->reference));
        return;
    }
    report_error(reader->context, span, "class '%s' has no reference '%s' of its own",
                 object_name(type)->text, entry->name->text);
    report_suggestion(reader->context, &suggestion);
}

// class = ["abstract"] NAME ["extends" TYPE ("," TYPE)*]
static void declare_class(Reader *reader, Object *package, const Node *key) {
    Words words = words_of(key);
    bool is_abstract = take_prefix(&words, "abstract");
    const Symbol *name = take_name(reader, &words, "a name");
    if (!name || !expect(reader, key + 1, NODE_MAPPING, name->text))
        return;
    Object *class = add_named(package, "eClassifiers", "EClass", name, key);
    if (is_abstract)
        ecore_add(class, "abstract", value_boolean(true));
    ARRAY_PUSH(reader->arena, reader->classes, (ClassEntry){class, words, key + 1});
}

static void declare_enumeration(Reader *reader, Object *package, const Node *key) {
    Object *type =
        add_named(package, "eClassifiers", "EEnum", symbol_of(reader->context, key->text), key);
    if (!expect(reader, key + 1, NODE_LIST, key->text))
        return;
    for (uint32_t i = 0; i < key[1].count; i++) {
        const Node *item = &key[1].items[i];
        if (!expect(reader, item, NODE_SCALAR, key->text))
            return;
        Object *literal = add_named(type, "eLiterals", "EEnumLiteral",
                                    symbol_of(reader->context, item->text), item);
        if (i > 0)
            ecore_add(literal, "value", value_integer(i));
    }
}

static void declare_data_type(Reader *reader, Object *package, const Node *key) {
    Object *type =
        add_named(package, "eClassifiers", "EDataType", symbol_of(reader->context, key->text), key);
    if (expect(reader, key + 1, NODE_SCALAR, key->text) && key[1].count)
        ecore_add_text(type, "instanceClassName", key[1].text);
}

static void declare_package(Reader *reader, Object *package, const Node *mapping);

static void declare_subpackage(Reader *reader, Object *package, const Node *key) {
    if (stack_is_low(reader->context))
        report_error(reader->context, span_of(reader, key), "packages are nested too deeply");
    else if (expect(reader, key + 1, NODE_MAPPING, key->text))
        declare_package(reader,
                        add_named(package, "eSubpackages", "EPackage",
                                  symbol_of(reader->context, key->text), key),
                        key + 1);
}

static void declare_section(Reader *reader, Object *package, const Node *key) {
    static const char *const keys[] = {"classes", "enums",  "datatypes", "packages",
                                       "uri",     "prefix", "$doc",      "import",
                                       "package", "relata", NULL};
    static void (*const declarers[])(Reader *, Object *, const Node *) = {
        declare_class, declare_enumeration, declare_data_type, declare_subpackage};
    size_t index = 0;
    while (keys[index] && strcmp(keys[index], key->text) != 0)
        index++;
    if (!keys[index])
        node_report_key(reader->context, reader->model->source, key, keys);
    else if (index >= COUNT_OF(keys) - 4 && package->container)
        report_error(reader->context, span_of(reader, key), "'%s' belongs at the top of the file",
                     key->text);
    else if (index < COUNT_OF(declarers) && expect(reader, key + 1, NODE_MAPPING, key->text))
        FOR_EACH_KEY (name, key + 1)
            declarers[index](reader, package, name);
}

static const char *setting(Reader *reader, const Node *mapping, const char *key,
                           const char *usual) {
    const Node *node = node_get(mapping, key);
    return node && expect(reader, node, NODE_SCALAR, key) ? node->text : usual;
}

static void declare_package(Reader *reader, Object *package, const Node *mapping) {
    const char *name = object_name(package)->text;
    const char *outer =
        package->container ? object_get_named(package->container, "nsURI").string->text : "urn";
    ecore_add_text(
        package, "nsURI",
        setting(reader, mapping, "uri", arena_format(reader->arena, "%s:%s", outer, name)));
    ecore_add_text(package, "nsPrefix", setting(reader, mapping, "prefix", name));
    read_documentation(reader, package, mapping);
    FOR_EACH_KEY (key, mapping)
        declare_section(reader, package, key);
}

static bool read_import(Reader *reader, const Node *node) {
    if (!expect(reader, node, NODE_SCALAR, "import"))
        return false;
    Document *document = reader->document;
    const char *uri = node->text;
    const Package *package = strchr(uri, '.') ? NULL : package_find(reader->model->workspace, uri);
    uri = package ? package_namespace(package)->text : uri;
    const Document *other = loader_follow(document, uri, span_of(reader, node), &document->imports);
    if (!other) {
        report_error(reader->context, span_of(reader, node), "cannot find the metamodel '%s'", uri);
        report_hint(reader->context, "give its path from this file's folder, or use -m FILE");
    }
    if (!other || other->has_failed)
        return false;
    table_put(&reader->import_uris, other->model, uri);
    FOR_EACH (root, other->model->details->roots)
        if (*root && ecore_is(*root, "EPackage"))
            index_package(reader, *root);
    return true;
}

static bool read_metamodel(Reader *reader, const Node *top) {
    const Node *name = node_get(top, "package");
    if (name->kind != NODE_SCALAR || name->count == 0)
        return report_error(reader->context, span_of(reader, name), "'package' takes a name");
    Object *package = document_add_object(reader->document, NULL, NULL,
                                          ecore_classifier(reader->model->workspace, "EPackage"),
                                          span_of(reader, name - 1));
    ecore_add_text(package, "name", name->text);
    declare_package(reader, package, top);
    index_package(reader, package);
    reader->document->is_parsed = true;
    Node imports = node_as_list(node_get(top, "import"));
    FOR_EACH (import, imports)
        if (!read_import(reader, import))
            return false;
    size_t errors = reader->context->error_count;
    FOR_EACH (entry, reader->classes)
        if (reader->context->error_count - errors < MOST_READ_ERRORS)
            read_class(reader, entry);
    if (reader->context->error_count > errors)
        return false;
    FOR_EACH (entry, reader->opposites)
        read_opposite(reader, entry);
    return true;
}

bool yaml_read_metamodel(Document *document, const Node *top) {
    Arena arena = {0};
    Table table = {.arena = &arena};
    Reader reader = {.document = document,
                     .model = document->model,
                     .context = document->model->context,
                     .arena = &arena,
                     .types = table,
                     .own_types = table,
                     .import_uris = table};
    bool is_read = read_metamodel(&reader, top);
    arena_free(&arena);
    return is_read;
}
