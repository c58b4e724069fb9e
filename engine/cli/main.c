// The program: picks the command, prepares its workspace, and prints what it reported.
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "cli/arguments.h"
#include "cli/help.h"
#include "cli/inputs.h"

// The build lists the command_*.c files in commands.inc.
#define COMMAND(name) extern const Command command_##name;
#include "commands.inc"
#undef COMMAND

static const Command *const commands[] = {
#define COMMAND(name) &command_##name,
#include "commands.inc"
    NULL};

// Linux always leaves 128 MiB below the stack unmapped, so this much can be had without a restart.
enum { STACK_SIZE = 100 << 20 };

// Rules and queries recurse as deep as a model's lists are long.
static void enlarge_stack(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_STACK, &limit) != 0 || limit.rlim_cur >= STACK_SIZE)
        return;
    limit.rlim_cur = limit.rlim_max < STACK_SIZE ? limit.rlim_max : STACK_SIZE;
    setrlimit(RLIMIT_STACK, &limit);
}

static void add_data_folders(Workspace *workspace) {
    Arena *arena = &workspace->context.arena;
    const char *list = getenv("RELATA_PATH");
    for (size_t length = 0; list && *list; list += length + (list[length] == ':')) {
        length = strcspn(list, ":");
        if (length)
            ARRAY_PUSH(arena, workspace->data_folders, arena_text(arena, list, length));
    }
    const char *program = path_canonical(arena, "/proc/self/exe");
    static const char *const shipped[] = {"share/relata", "../share/relata"}; // built, installed
    for (size_t i = 0; program && i < COUNT_OF(shipped); i++) {
        const char *folder = path_canonical(arena, path_beside(arena, program, shipped[i]));
        if (folder) {
            ARRAY_PUSH(arena, workspace->data_folders, folder);
            return;
        }
    }
}

static const Command *find_command(Context *context, const char *name) {
    Suggestion suggestion = {.wanted = name};
    for (const Command *const *command = commands; *command; command++) {
        if (strcmp((*command)->name, name) == 0)
            return *command;
        suggestion_offer(&suggestion, (*command)->name);
    }
    report_error(context, (Span){0}, "there is no command '%s'", name);
    report_hint(context, "'relata --help' lists the commands");
    report_suggestion(context, &suggestion);
    return NULL;
}

static Status print_help(Session *session) {
    Buffer text = {0};
    if (session->command)
        help_append_command(&text, session->command);
    else
        help_append_overview(&text, commands);
    return session_print(session, &text) ? STATUS_DONE : STATUS_FAILED;
}

static Status run_command(Session *session, char **words) {
    if (!arguments_parse(session, words))
        return STATUS_FAILED;
    if (session_option(session, "help"))
        return print_help(session);
    add_data_folders(session->workspace);
    return inputs_load_metamodels(session) ? session->command->run(session) : STATUS_FAILED;
}

static Status run(Session *session, char **words) {
    Buffer text = {0};
    if (!words[0]) {
        help_append_overview(&text, commands);
        fputs(buffer_text(&text), stderr);
        buffer_free(&text);
        return STATUS_FAILED;
    }
    if (strcmp(words[0], "--version") == 0) {
        buffer_append_text(&text, "relata " RELATA_VERSION "\n");
        return session_print(session, &text) ? STATUS_DONE : STATUS_FAILED;
    }
    bool wants_help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                      strcmp(words[0], "help") == 0;
    const char *name = words[wants_help];
    if (name && !(session->command = find_command(session->context, name)))
        return STATUS_FAILED;
    return wants_help ? print_help(session) : run_command(session, words + 1);
}

int main(int count, char **words) {
    enlarge_stack();
    signal(SIGXFSZ, SIG_IGN); // a file size limit then shows as a failed write, like a full disk
    Session session = {.workspace = workspace_new()};
    session.context = &session.workspace->context;
    Status status = run(&session, words + (count > 0));
    session_show_diagnostics(&session);
    workspace_free(session.workspace);
    return (int)status;
}
