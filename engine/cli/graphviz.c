// Runs dot without a shell. Its three streams are temporary files, so neither side can block.
#include "cli/graphviz.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAM_COUNT = 3 };

static bool read_back(FILE *file, Buffer *bytes) {
    char block[1 << 14];
    rewind(file);
    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;)
        buffer_append(bytes, block, count);
    return !ferror(file);
}

// Gives an errno, or 0.
static int start_dot(FILE *const *streams, const char *format, pid_t *child) {
    // A bitmap is made sharp enough for a fine screen, and at most 8,064 pixels each way.
    char *for_png[] = {"dot", "-Tpng", "-Gdpi=144", "-Gsize=56,56", NULL};
    char *for_svg[] = {"dot", "-Tsvg", NULL};
    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    for (int i = 0; i < STREAM_COUNT && !error; i++)
        error = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    if (!error)
        error = posix_spawnp(child, "dot", &actions, NULL,
                             strcmp(format, "png") == 0 ? for_png : for_svg, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static GraphvizResult report_unavailable(Context *context, int error) {
    if (error == ENOENT)
        report_error(context, (Span){0},
                     "pictures need Graphviz, and its 'dot' is not on the PATH");
    else
        report_error(context, (Span){0}, "cannot run Graphviz's 'dot': %s", strerror(error));
    report_hint(context, "install it with 'apt install graphviz', or from "
                         "https://graphviz.org/download/; 'draw -o FILE.dot' works without it");
    return GRAPHVIZ_UNAVAILABLE;
}

static GraphvizResult report_failure(Context *context, int status, FILE *messages, int seconds) {
    Buffer text = {0};
    read_back(messages, &text);
    const char *error = strstr(buffer_text(&text), "Error: ");
    const char *line = error ? error + strlen("Error: ") : buffer_text(&text);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        report_error(context, (Span){0}, "Graphviz found no layout in %d seconds", seconds);
    else if (WIFSIGNALED(status))
        report_error(context, (Span){0}, "Graphviz failed: %s", strsignal(WTERMSIG(status)));
    else
        report_error(context, (Span){0}, "Graphviz failed: %.*s", (int)strcspn(line, "\n"),
                     *line ? line : "it gave no picture");
    buffer_free(&text);
    return GRAPHVIZ_GAVE_UP;
}

static GraphvizResult run_with(Context *context, FILE *const *streams, const char *format,
                               int seconds, Buffer *picture) {
    pid_t child = 0;
    int error = start_dot(streams, format, &child);
    if (error)
        return report_unavailable(context, error);
    // If this is refused, a lower limit is in force already.
    (void)prlimit(child, RLIMIT_CPU, &(struct rlimit){(rlim_t)seconds, (rlim_t)seconds}, NULL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    size_t start = picture->length;
    if (status == 0 && read_back(streams[STDOUT_FILENO], picture) && picture->length > start)
        return GRAPHVIZ_DONE;
    picture->length = start;
    return report_failure(context, status, streams[STDERR_FILENO], seconds);
}

GraphvizResult graphviz_run(Context *context, const Buffer *graph, const char *format, int seconds,
                            Buffer *picture) {
    FILE *streams[STREAM_COUNT] = {tmpfile(), tmpfile(), tmpfile()};
    GraphvizResult result = GRAPHVIZ_UNAVAILABLE;
    if (streams[0] && streams[1] && streams[2] &&
        fwrite(graph->bytes, 1, graph->length, streams[0]) == graph->length &&
        fflush(streams[0]) == 0 && lseek(fileno(streams[0]), 0, SEEK_SET) == 0)
        result = run_with(context, streams, format, seconds, picture);
    else
        report_error(context, (Span){0}, "cannot write a temporary file for Graphviz: %s",
                     strerror(errno));
    for (int i = 0; i < STREAM_COUNT; i++)
        if (streams[i])
            fclose(streams[i]);
    return result;
}
