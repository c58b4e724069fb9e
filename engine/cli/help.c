// The text of --help, made from the commands' own descriptions.
#include "cli/help.h"

#include "cli/arguments.h"

enum { HELP_COLUMN = 28, HELP_WIDTH = 80, LAST_RANK = 100 };

static void append_indented(Buffer *text, const char *lines) {
    for (size_t length = 0; *lines; lines += length + (lines[length] == '\n')) {
        length = strcspn(lines, "\n");
        buffer_format(text, "%s%.*s\n", length ? "  " : "", (int)length, lines);
    }
}

void help_append_overview(Buffer *text, const Command *const *commands) {
    buffer_append_text(text, "Relata transforms and checks models with QVT Relations, and takes\n"
                             "UML state machines, architectures and Petri nets through DEVS to\n"
                             "PowerDEVS and PythonPDEVS.\n\n"
                             "Usage: relata COMMAND [ARGUMENT]...\n\nCommands:\n");
    for (int rank = 0; rank <= LAST_RANK; rank++)
        for (const Command *const *command = commands; *command; command++)
            if ((*command)->rank == rank)
                buffer_format(text, "  %-11s%s\n", (*command)->name, (*command)->summary);
    buffer_append_text(
        text, "\nExamples:\n"
              "  relata transform uml2devs atm.uml -o atm.devs\n"
              "  relata check uml2devs atm.uml atm.devs\n"
              "  relata simulate atm.uml --events atm.events --until 200\n"
              "  relata export powerdevs atm.uml -o out --events atm.events\n\n"
              "'relata COMMAND --help' tells more, and 'relata --version' gives the version.\n"
              "Exit status: 0 done or consistent; 1 inconsistent, invalid or different;\n"
              "2 could not do it.\n");
}

// The line has reached HELP_COLUMN, where further lines start too.
static void append_wrapped(Buffer *text, const char *words) {
    size_t column = HELP_COLUMN;
    for (size_t length = 0; *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        if (column > HELP_COLUMN && column + 1 + length > HELP_WIDTH) {
            buffer_format(text, "\n%*s", HELP_COLUMN, "");
            column = HELP_COLUMN;
        }
        bool needs_blank = column > HELP_COLUMN;
        buffer_format(text, "%s%.*s", needs_blank ? " " : "", (int)length, words);
        column += needs_blank + length;
    }
    buffer_append_byte(text, '\n');
}

static void append_options(Buffer *text, const Option *options) {
    for (; options && options->name; options++) {
        size_t start = text->length;
        if (options->letter)
            buffer_format(text, "  -%c, ", options->letter);
        else
            buffer_append_text(text, "      ");
        buffer_format(text, "--%s%s%s", options->name, options->value ? " " : "",
                      options->value ? options->value : "");
        int padding = HELP_COLUMN - (int)(text->length - start);
        buffer_format(text, "%s%*s", padding < 2 ? "\n" : "", padding < 2 ? HELP_COLUMN : padding,
                      "");
        append_wrapped(text, options->help);
    }
}

void help_append_command(Buffer *text, const Command *command) {
    buffer_format(text, "Usage: relata %s %s\n\n", command->name, command->usage);
    append_indented(text, command->description ? command->description : command->summary);
    buffer_append_text(text, "\nOptions:\n");
    append_options(text, command->options);
    append_options(text, common_options);
    if (command->examples) {
        buffer_append_text(text, "\nExamples:\n");
        append_indented(text, command->examples);
    }
}
