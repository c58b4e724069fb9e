// The program: picks the command, prepares its workspace, and prints what it reported.
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>

#include "base/blocks.h"
#include "cli/arguments.h"
#include "cli/help.h"
#include "cli/inputs.h"
#include "cli/progress.h"
#include "jobs/data_folders.h"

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
    data_folders_add(session->workspace);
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
    memory_prepare_heap();
    blocks_keep_stock();
    signal(SIGXFSZ, SIG_IGN); // a file size limit then shows as a failed write, like a full disk
    Session session = {.workspace = workspace_new()};
    session.context = &session.workspace->context;
    progress_enable(session.context);
    Status status = run(&session, words + (count > 0));
    session_show_diagnostics(&session);
    workspace_free(session.workspace);
    return (int)status;
}
