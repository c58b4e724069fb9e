// Regular expressions, by PCRE2. Replacements are written as in Java: $1, ${name}, and \$ for a $.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <ctype.h>
#include <pcre2.h>
#include <stdlib.h>

#include "ocl/library.h"
#include "ocl/run.h"

typedef struct {
    pcre2_code *code;
    pcre2_match_data *match;
} Pattern;

typedef struct Patterns {
    Table by_text;
    ARRAY(Pattern *) all;
} Patterns;

void patterns_free(Evaluator *evaluator) {
    Patterns *patterns = evaluator->patterns;
    if (!patterns)
        return;
    FOR_EACH (pattern, patterns->all) {
        pcre2_match_data_free((*pattern)->match);
        pcre2_code_free((*pattern)->code);
        free(*pattern);
    }
    free(patterns->all.items);
    table_free(&patterns->by_text);
    free(patterns);
}

static Value pattern_invalid(const Call *call, const char *what, int error) {
    PCRE2_UCHAR reason[160];
    pcre2_get_error_message(error, reason, sizeof reason);
    return ocl_invalid(call->evaluator, call->expression->arguments.items[0]->span,
                       "the regular expression %s: %s", what, (const char *)reason);
}

// The first argument, compiled; or NULL, with the reason in `problem`.
static const Pattern *pattern_of(const Call *call, Value *problem) {
    if (!call->evaluator->patterns)
        call->evaluator->patterns = memory_allocate(1, sizeof(Patterns));
    Patterns *patterns = call->evaluator->patterns;
    const Symbol *text = call->first.string;
    Pattern *pattern = table_get(&patterns->by_text, text);
    if (pattern)
        return pattern;
    int error = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)text->text, text->length,
                                     PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C, &error, &offset, NULL);
    if (!code) {
        *problem = pattern_invalid(call, "is malformed", error);
        return NULL;
    }
    pattern = memory_allocate(1, sizeof(Pattern));
    *pattern = (Pattern){code, pcre2_match_data_create_from_pattern(code, NULL)};
    if (!pattern->match)
        memory_exhausted();
    ARRAY_PUSH(NULL, patterns->all, pattern);
    table_put(&patterns->by_text, text, pattern);
    return pattern;
}

// True or false, or invalid if the search had to be given up.
static Value find(const Call *call, const Pattern *pattern, size_t offset, uint32_t options) {
    const Symbol *text = call->self.string;
    int found = pcre2_match(pattern->code, (PCRE2_SPTR)text->text, text->length, offset,
                            options | (offset ? PCRE2_NO_UTF_CHECK : 0), pattern->match, NULL);
    if (found >= 0 || found == PCRE2_ERROR_NOMATCH)
        return value_boolean(found >= 0);
    return pattern_invalid(call, "cannot be matched", found);
}

static Value matches(const Call *call) {
    Value problem = {0};
    const Pattern *pattern = pattern_of(call, &problem);
    return pattern ? find(call, pattern, 0, PCRE2_ANCHORED | PCRE2_ENDANCHORED) : problem;
}

// Reads what follows a $. Negative if that is no group of the pattern.
static int read_group(const Call *call, const Pattern *pattern, const char **text) {
    int count = (int)pcre2_get_ovector_count(pattern->match);
    const char *end = **text == '{' ? strchr(*text, '}') : NULL;
    if (end) {
        const char *name =
            arena_text(&call->evaluator->scratch, *text + 1, (size_t)(end - *text - 1));
        *text = end + 1;
        return pcre2_substring_number_from_name(pattern->code, (PCRE2_SPTR)name);
    }
    if (!isdigit((unsigned char)**text))
        return -1;
    int group = *(*text)++ - '0';
    while (isdigit((unsigned char)**text) && group * 10 + (**text - '0') < count)
        group = group * 10 + (*(*text)++ - '0');
    return group < count ? group : -1;
}

static bool append_replacement(const Call *call, const Pattern *pattern) {
    Buffer *result = &call->evaluator->text;
    const PCRE2_SIZE *places = pcre2_get_ovector_pointer(pattern->match);
    for (const char *text = call->second.string->text; *text;) {
        char byte = *text++;
        if (byte == '\\' && *text) {
            buffer_append_byte(result, *text++);
        } else if (byte != '$') {
            buffer_append_byte(result, byte);
        } else {
            int group = read_group(call, pattern, &text);
            if (group < 0)
                return false;
            const PCRE2_SIZE *place = places + 2 * (size_t)group;
            if (place[0] != PCRE2_UNSET && place[0] < place[1])
                buffer_append(result, call->self.string->text + place[0], place[1] - place[0]);
        }
    }
    return true;
}

static Value replace(const Call *call, size_t times) {
    Value found = {0};
    const Pattern *pattern = pattern_of(call, &found);
    const Symbol *text = call->self.string;
    Buffer *result = &call->evaluator->text;
    size_t start = result->length;
    size_t copied = 0;
    for (uint32_t options = 0; pattern && times > 0 && result->length - start <= LONGEST_STRING &&
                               value_is_true(found = find(call, pattern, copied, options));
         times--) {
        const PCRE2_SIZE *place = pcre2_get_ovector_pointer(pattern->match);
        buffer_append(result, text->text + copied, place[0] - copied);
        if (!append_replacement(call, pattern)) {
            found =
                call_invalid(call, "a $ in the replacement names no group; write \\\\$ for a $");
            break;
        }
        copied = place[1];
        options = place[0] == place[1] ? PCRE2_NOTEMPTY_ATSTART : 0;
    }
    if (found.kind == VALUE_INVALID) {
        result->length = start;
        return found;
    }
    buffer_append(result, text->text + copied, text->length - copied);
    return text_take(call->evaluator, start, call->expression->span);
}

static Value replace_first(const Call *call) {
    return replace(call, 1);
}

static Value replace_all(const Call *call) {
    return replace(call, SIZE_MAX);
}

const Builtin pattern_library[] = {
    {"matches", {OF_STRING, OF_STRING}, GIVES_BOOLEAN, matches, 0},
    {"replaceAll", {OF_STRING, OF_STRING, OF_STRING}, GIVES_STRING, replace_all, 0},
    {"replaceFirst", {OF_STRING, OF_STRING, OF_STRING}, GIVES_STRING, replace_first, 0},
    {"replace", {OF_STRING, OF_STRING, OF_STRING}, GIVES_STRING, replace_first, IN_TEMPLATES},
    {0},
};
