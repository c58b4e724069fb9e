// Options may stand anywhere, as --name VALUE, --name=VALUE, -n VALUE or -nVALUE; "--" ends them.
// getopt_long is not used because it has global state, and cannot suggest a name or list choices.
#include "cli/arguments.h"

#include <ctype.h>

#include "base/number.h"

const Option common_options[] = {
    {"metamodel", 'm', "FILE", "add a metamodel (.ecore or .yaml); may be repeated"},
    {"help", 'h', NULL, "show this help"},
    {0},
};

static const Option *find_in(const Option *options, const char *word, Suggestion *suggestion) {
    for (; options && options->name; options++) {
        if (word[1] == '-' ? strcmp(word + 2, options->name) == 0 : word[1] == options->letter)
            return options;
        suggestion_offer(suggestion, options->name);
    }
    return NULL;
}

static const Option *find_option(Session *session, const char *word) {
    Suggestion suggestion = {.wanted = word + strspn(word, "-")};
    const Option *option = find_in(session->command->options, word, &suggestion);
    if (!option)
        option = find_in(common_options, word, &suggestion);
    if (option)
        return option;
    session_misuse(session, "'%s' has no option '%s'", session->command->name, word);
    if (suggestion.best)
        report_hint(session->context, "did you mean '--%s'?", suggestion.best);
    return NULL;
}

static bool is_among(const char *choices, const char *value) {
    for (size_t length = 0; *choices; choices += length + (choices[length] == '|')) {
        length = strcspn(choices, "|");
        if (strlen(value) == length && strncmp(choices, value, length) == 0)
            return true;
    }
    return false;
}

static bool is_number(const char *word) {
    double number = 0;
    return word && number_parse_real(word, strlen(word), &number);
}

// `*words` is at the option, and moves on if the value is the next word.
static const char *take_value(Session *session, const Option *option, const char *attached,
                              char ***words) {
    if (!option->value && attached) {
        session_misuse(session, "--%s takes no value", option->name);
        return NULL;
    }
    bool is_optional = option->value && option->value[0] == '[';
    if (!option->value || (is_optional && !attached && !is_number((*words)[1])))
        return "";
    const char *value = attached ? attached : (*words)[1];
    if (!value || !*value) {
        session_misuse(session, "--%s needs a value: %s", option->name, option->value);
        return NULL;
    }
    if (strchr(option->value, '|') && !is_among(option->value, value)) {
        session_misuse(session, "--%s takes %s, not '%s'", option->name, option->value, value);
        return NULL;
    }
    *words += !attached;
    return value;
}

static bool parse_option(Session *session, char ***words) {
    const char *word = **words;
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    const char *attached = word[length] ? word + length + is_long : NULL;
    Arena *arena = &session->context->arena;
    const Option *option = find_option(session, is_long ? arena_text(arena, word, length) : word);
    const char *value = option ? take_value(session, option, attached, words) : NULL;
    if (!value)
        return false;
    bool may_repeat = !option->value || strstr(option->help, "may be repeated");
    if (!may_repeat && session_option(session, option->name)) {
        session_misuse(session, "--%s is given twice", option->name);
        return false;
    }
    ARRAY_PUSH(arena, session->options, (GivenOption){option, value});
    return true;
}

// "-" is standard input, and an expression may start with "-1" or "-(".
static bool is_option(const char *word) {
    return word[0] == '-' && (word[1] == '-' || isalpha((unsigned char)word[1]));
}

// The operands are the first words of the usage.
static void report_missing_operand(Session *session) {
    const char *word = session->command->usage;
    for (size_t i = 0; i < session->operands.count && strchr(word, ' '); i++)
        word = strchr(word, ' ') + 1;
    session_misuse(session, "'%s' needs %.*s", session->command->name, (int)strcspn(word, " ."),
                   word);
}

static bool check_operands(Session *session) {
    const Command *command = session->command;
    int count = (int)session->operands.count;
    if (count < command->fewest_operands) {
        report_missing_operand(session);
    } else if (command->most_operands != ANY_NUMBER && count > command->most_operands) {
        const char *extra = session->operands.items[command->most_operands];
        session_misuse(session, "'%s' is one argument too many", extra);
        if (path_has_extension(extra, ".events") && strstr(command->usage, "--events"))
            report_hint(session->context, "write --events %s", extra);
    }
    return session->context->error_count == 0;
}

bool arguments_parse(Session *session, char **words) {
    bool options_ended = false;
    for (; *words; words++) {
        if (options_ended || !is_option(*words))
            ARRAY_PUSH(&session->context->arena, session->operands, *words);
        else if (strcmp(*words, "--") == 0)
            options_ended = true;
        else if (!parse_option(session, &words))
            return false;
    }
    return session_option(session, "help") || check_operands(session);
}
