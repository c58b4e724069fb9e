// Whole-or-nothing output files.
#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/errand.h"
#include "base/path.h"

typedef struct Delivery {
    Errand errand;
    Buffer bytes;
    int descriptor;
    int error;
} Delivery;

static bool fail(Output *output, int error) {
    output_discard(output);
    if (output->path)
        return report_error(output->context, (Span){0}, "cannot write '%s': %s", output->path,
                            strerror(error));
    return report_error(output->context, (Span){0}, "cannot write to standard output: %s",
                        strerror(error));
}

// Tries names beside the destination until `claim` takes one.
static bool name_temporary(Output *output, bool (*claim)(Output *, const char *)) {
    Arena *arena = &output->context->arena;
    uint64_t seed = hash_combine(hash_pointer(output->destination), (uint64_t)getpid());
    do {
        seed = hash_combine(seed, 1);
        const char *name = path_beside(arena, output->destination,
                                       arena_format(arena, ".relata-%08x", (unsigned)seed));
        if (claim(output, name)) {
            output->temporary = name;
            return true;
        }
    } while (errno == EEXIST);
    return false;
}

static bool claim_by_creating(Output *output, const char *name) {
    output->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return output->descriptor >= 0;
}

static bool claim_by_linking(Output *output, const char *name) {
    char self[48];
    snprintf(self, sizeof self, "/proc/self/fd/%d", output->descriptor);
    return linkat(AT_FDCWD, self, AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

// A nameless file leaves nothing behind if the process is killed. Not every file system has them.
static bool open_temporary(Output *output) {
    const char *folder = path_folder(&output->context->arena, output->destination);
    if (path_is_folder("/proc/self/fd"))
        output->descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    return output->descriptor >= 0 || name_temporary(output, claim_by_creating);
}

bool output_open(Output *output, Context *context, const char *path) {
    *output = (Output){.context = context, .descriptor = -1};
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        output->descriptor = dup(STDOUT_FILENO);
        return output->descriptor >= 0 || fail(output, errno);
    }
    output->path = arena_format(&context->arena, "%s", path);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        output->descriptor = open(path, O_WRONLY | O_CLOEXEC);
        return output->descriptor >= 0 || fail(output, errno);
    }
    if (exists && access(path, W_OK) != 0)
        return fail(output, errno);
    // Through a link, it is the file linked to that is replaced.
    output->destination = exists ? path_canonical(&context->arena, path) : output->path;
    if (!output->destination || !open_temporary(output))
        return fail(output, errno);
    if (exists)
        fchmod(output->descriptor, status.st_mode & 0777);
    return true;
}

// Empties the buffer. Gives an errno, or 0.
static int write_all(int descriptor, Buffer *buffer) {
    size_t length = buffer->length;
    buffer->length = 0;
    for (size_t done = 0; done < length;) {
        ssize_t count = write(descriptor, buffer->bytes + done, length - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

static void *deliver(void *data) {
    Delivery *delivery = data;
    delivery->error = write_all(delivery->descriptor, &delivery->bytes);
    return NULL;
}

// False if nothing more is to be written, and then the buffer is emptied.
static bool prepare_to_write(Output *output) {
    if (output->context->on_progress)
        progress_begin(output->context, isatty(output->descriptor) ? NULL : "writing",
                       output->path ? output->path : "the result");
    if (output->delivery) {
        errand_wait(&output->delivery->errand);
        output->error = output->error ? output->error : output->delivery->error;
    }
    if (output->error)
        output->buffer.length = 0;
    return !output->error;
}

static void end_delivery(Output *output) {
    if (!output->delivery)
        return;
    errand_wait(&output->delivery->errand);
    buffer_free(&output->delivery->bytes);
    free(output->delivery);
    output->delivery = NULL;
}

void output_flush(Output *output) {
    if (prepare_to_write(output))
        output->error = write_all(output->descriptor, &output->buffer);
}

void output_send(Output *output) {
    if (!prepare_to_write(output))
        return;
    if (!output->delivery)
        output->delivery = memory_allocate(1, sizeof(Delivery));
    Buffer emptied = output->delivery->bytes;
    *output->delivery = (Delivery){.bytes = output->buffer, .descriptor = output->descriptor};
    output->buffer = emptied;
    errand_start(&output->delivery->errand, deliver, output->delivery);
}

bool output_stage(Output *output) {
    if (output->descriptor < 0)
        return output->error == 0;
    output_flush(output);
    end_delivery(output);
    buffer_free(&output->buffer);
    if (!output->error && output->destination && !output->temporary &&
        !name_temporary(output, claim_by_linking))
        output->error = errno;
    if (close(output->descriptor) != 0 && !output->error)
        output->error = errno;
    output->descriptor = -1;
    return output->error == 0 || fail(output, output->error);
}

sigset_t output_hold_signals(void) {
    static const int ending[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigset_t held, earlier;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(ending); i++)
        sigaddset(&held, ending[i]);
    pthread_sigmask(SIG_BLOCK, &held, &earlier);
    return earlier;
}

void output_release_signals(const sigset_t *earlier) {
    pthread_sigmask(SIG_SETMASK, earlier, NULL);
}

static bool replace_destination(Output *output) {
    if (!output_stage(output))
        return false;
    if (output->temporary && rename(output->temporary, output->destination) != 0)
        return fail(output, errno);
    output->temporary = NULL;
    return true;
}

bool output_commit(Output *output) {
    if (!output->destination)
        return output_stage(output);
    sigset_t earlier = output_hold_signals();
    bool is_replaced = replace_destination(output);
    output_release_signals(&earlier);
    return is_replaced;
}

void output_discard(Output *output) {
    end_delivery(output);
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary)
        unlink(output->temporary);
    output->descriptor = -1;
    output->temporary = NULL;
    buffer_free(&output->buffer);
}

void output_guard_terminal(Buffer *text) {
    if (!isatty(STDOUT_FILENO))
        return;
    Buffer printable = {0};
    text_append_printable_lines(&printable, text->bytes, text->length);
    buffer_free(text);
    *text = printable;
}

bool output_write_file(Context *context, const char *path, const char *bytes, size_t length) {
    Output output;
    if (!output_open(&output, context, path))
        return false;
    buffer_append(&output.buffer, bytes, length);
    return output_commit(&output);
}
