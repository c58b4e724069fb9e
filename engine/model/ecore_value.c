// Data types, and the text of their values as EMF reads and writes it.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/number.h"
#include "model/ecore.h"

static const struct {
    const char *primitive; // the Java type that cannot be null
    const char *names;     // of other Java classes, and of home-made types; each between blanks
    ValueKind kind;
    int64_t maximum;
} shapes[] = {
    {"boolean", " boolean bool ", VALUE_BOOLEAN, 0},
    {"byte", " byte ", VALUE_INTEGER, INT8_MAX},
    {"short", " short ", VALUE_INTEGER, INT16_MAX},
    {"int", " int integer ", VALUE_INTEGER, INT32_MAX},
    {"long", " long biginteger unlimitednatural natural ", VALUE_INTEGER, INT64_MAX},
    {"float", " float ", VALUE_REAL, 0},
    {"double", " double real decimal bigdecimal ", VALUE_REAL, 0},
};

Value ecore_shape_data_type(Classifier *type, const char *java_class) {
    const char *name = java_class ? java_class : type->name->text;
    const char *dot = strrchr(name, '.');
    char word[32];
    snprintf(word, sizeof word, " %s ", dot ? dot + 1 : name);
    type->kind = VALUE_STRING;
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (!strcasestr(shapes[i].names, word))
            continue;
        type->kind = shapes[i].kind;
        type->maximum = java_class ? shapes[i].maximum : INT64_MAX;
        type->minimum = -type->maximum - 1;
        if (java_class && strcmp(java_class, shapes[i].primitive) == 0)
            return (Value){.kind = type->kind, .bits = 0};
    }
    return value_null();
}

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static bool is_unlimited(const Classifier *type) {
    return symbol_is(type->name, "UnlimitedNatural");
}

static bool parse_integer(const Classifier *type, const char *text, size_t length, Value *value) {
    *value = value_integer(UNBOUNDED);
    if (number_parse_integer(text, length, &value->integer))
        return value->integer >= type->minimum && value->integer <= type->maximum;
    *value = value_integer(UNBOUNDED);
    return is_word(text, length, "*") && is_unlimited(type);
}

// Java's spellings, XML Schema's and YAML's.
static bool parse_real(const char *text, size_t length, Value *value) {
    *value = value_real(0);
    if (number_parse_real(text, length, &value->real))
        return true;
    size_t sign = length > 0 && (text[0] == '-' || text[0] == '+');
    const char *word = text + sign;
    length -= sign;
    if (is_word(word, length, "NaN") || is_word(word, length, ".nan")) {
        value->real = NAN;
        return true;
    }
    value->real = sign && text[0] == '-' ? -INFINITY : INFINITY;
    return is_word(word, length, "Infinity") || is_word(word, length, "INF") ||
           is_word(word, length, ".inf");
}

// Files hold the text, so that wins over another literal's name.
static const EnumLiteral *find_literal(Context *context, const Classifier *type, const char *text,
                                       size_t length) {
    const Symbol *wanted = symbol_intern(context, text, length);
    FOR_EACH (literal, type->literals)
        if ((*literal)->text == wanted)
            return *literal;
    wanted = symbol_composed(context, wanted);
    FOR_EACH (literal, type->literals)
        if (symbol_composed(context, (*literal)->text) == wanted ||
            symbol_composed(context, (*literal)->name) == wanted)
            return *literal;
    return NULL;
}

bool ecore_parse_value(Context *context, const Classifier *type, const char *text, size_t length,
                       Value *value) {
    if (type->kind == VALUE_STRING) {
        *value = value_string(symbol_intern(context, text, length));
        return true;
    }
    if (type->kind == VALUE_LITERAL) {
        *value = value_literal(find_literal(context, type, text, length));
        return value->literal != NULL;
    }
    for (; length > 0 && (unsigned char)text[0] <= ' '; length--)
        text++;
    while (length > 0 && (unsigned char)text[length - 1] <= ' ')
        length--;
    if (type->kind == VALUE_INTEGER)
        return parse_integer(type, text, length, value);
    if (type->kind == VALUE_REAL)
        return parse_real(text, length, value);
    *value = value_boolean(is_word(text, length, "true") || is_word(text, length, "1"));
    return value->boolean || is_word(text, length, "false") || is_word(text, length, "0");
}

static void hint_literals(Context *context, const Classifier *type, const char *wanted) {
    Suggestion suggestion = {.wanted = wanted};
    Buffer all = {0};
    FOR_EACH (literal, type->literals) {
        suggestion_offer(&suggestion, (*literal)->text->text);
        buffer_format(&all, "%s%s", all.length ? ", " : "", (*literal)->text->text);
    }
    if (suggestion.best)
        report_suggestion(context, &suggestion);
    else if (all.length)
        report_hint(context, "the choices are %.300s", buffer_text(&all));
    buffer_free(&all);
}

bool ecore_read_value(Context *context, Span span, const Feature *feature, const char *text,
                      size_t length, Value *value) {
    const Classifier *type = feature->type.classifier;
    if (ecore_parse_value(context, type, text, length, value))
        return true;
    const char *given = arena_text(&context->arena, text, length);
    const char *name = feature->name->text;
    if (type->kind == VALUE_LITERAL) {
        report_error(context, span, "'%s' takes a literal of '%s', not '%.80s'", name,
                     type->name->text, given);
        hint_literals(context, type, given);
    } else if (type->kind == VALUE_BOOLEAN) {
        report_error(context, span, "'%s' takes true or false, not '%.80s'", name, given);
    } else if (type->kind == VALUE_REAL) {
        report_error(context, span, "'%s' takes a number, not '%.80s'", name, given);
        if (strchr(given, ','))
            report_hint(context, "write decimals with a point, and no other separator");
    } else {
        report_error(context, span, "'%s' takes a whole number, not '%.80s'", name, given);
        if (length > 0 && strspn(given, "+-0123456789") == length)
            report_hint(context, "%s runs from %lld to %lld", type->name->text,
                        (long long)type->minimum, (long long)type->maximum);
    }
    return false;
}

// Java turns to an exponent from 1e7 up and below 1e-3.
static void append_real(Buffer *buffer, double number) {
    double size = fabs(number);
    if (!isfinite(number) || size == 0 || (size >= 1e-3 && size < 1e7))
        number_append_real(buffer, number);
    else
        number_append_scientific(buffer, number);
}

void ecore_append_value(Buffer *buffer, const Classifier *type, Value value) {
    if (value.kind == VALUE_STRING)
        buffer_append(buffer, value.string->text, value.string->length);
    else if (value.kind == VALUE_LITERAL)
        buffer_append(buffer, value.literal->text->text, value.literal->text->length);
    else if (value.kind == VALUE_BOOLEAN)
        buffer_append_text(buffer, value.boolean ? "true" : "false");
    else if (value.kind == VALUE_REAL)
        append_real(buffer, value.real);
    else if (value.kind == VALUE_INTEGER && value.integer == UNBOUNDED && is_unlimited(type))
        buffer_append_byte(buffer, '*');
    else if (value.kind == VALUE_INTEGER)
        number_append_integer(buffer, value.integer);
}
