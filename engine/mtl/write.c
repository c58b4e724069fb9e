// Puts rendered files on disk. Every check is made, and every file staged, before any is replaced.
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/output.h"
#include "mtl/marks.h"

typedef struct {
    const char *path;
    Buffer bytes;
    const char *notice; // a warning, for when the change has been made
    Output output;
} Change;

typedef struct {
    Context *context;
    bool spares_foreign;
    ARRAY(Change) changes;
    PathList new_folders; // outermost first
} Plan;

static bool exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

// The deepest part of the path that exists decides where the file would go.
static bool stays_inside(Context *context, const char *folder, const char *path) {
    Arena *arena = &context->arena;
    const char *root = path_canonical(arena, folder);
    if (!root)
        return true;
    const char *existing = path;
    while (!exists(existing) && strlen(existing) > 1)
        existing = path_folder(arena, existing);
    const char *real = path_canonical(arena, existing);
    size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    if (real && strncmp(real, root, length) == 0 && (!real[length] || real[length] == '/'))
        return true;
    return report_error(context, (Span){0}, "cannot write '%s': a link leads out of '%s'", path,
                        folder);
}

static bool read_old(Context *context, OldFile *old) {
    struct stat status;
    old->exists = stat(old->path, &status) == 0;
    if (old->exists && !S_ISREG(status.st_mode))
        return report_error(context, (Span){0}, "cannot write '%s': it is %s", old->path,
                            S_ISDIR(status.st_mode) ? "a folder" : "not a plain file");
    return !old->exists || source_read_bytes(old->path, &old->bytes) ||
           report_error(context, (Span){0}, "cannot read '%s': %s", old->path, strerror(errno));
}

// Takes the bytes.
static void add_change(Plan *plan, const char *path, Buffer *bytes, const char *notice) {
    ARRAY_PUSH(NULL, plan->changes,
               (Change){.path = path, .bytes = *bytes, .notice = notice, .output.descriptor = -1});
    *bytes = (Buffer){0};
}

// Saves text that would be lost beside its file, under a name that nothing has yet.
static void rescue(Plan *plan, const char *path, const char *extension, Buffer *bytes,
                   const char *reason) {
    Arena *arena = &plan->context->arena;
    const char *copy = arena_format(arena, "%s.%s", path, extension);
    for (int number = 2; exists(copy); number++)
        copy = arena_format(arena, "%s.%s%d", path, extension, number);
    add_change(plan, copy, bytes, arena_format(arena, "'%s' %s '%s'", path, reason, copy));
}

static bool is_same(const Buffer *a, const Buffer *b) {
    return a->length == b->length && (!a->length || memcmp(a->bytes, b->bytes, a->length) == 0);
}

static void plan_replacement(Plan *plan, const RenderedFile *file, OldFile *old, Merge *merge) {
    const char *path = old->path;
    if (old->exists && is_same(&old->bytes, &merge->text))
        return;
    if (plan->spares_foreign && old->exists && !merge->was_signed && !file->appends) {
        report_error(plan->context, (Span){0}, "'%s' exists, and Relata did not generate it", path);
        report_hint(plan->context, "move it away, or pass --force to replace it");
        return;
    }
    if (merge->orphans.length)
        rescue(plan, path, "lost", &merge->orphans,
               "had protected regions that have no place any more; they are saved in");
    if (merge->was_edited)
        rescue(plan, path, "bak", &old->bytes,
               "was edited after it was generated; that version is saved as");
    add_change(plan, path, &merge->text, NULL);
}

static void plan_file(Plan *plan, Placement placement) {
    Context *context = plan->context;
    const char *path = path_join(&context->arena, placement.folder, placement.file->path);
    if (strcmp(path, "-") == 0)
        path = "./-";
    OldFile old = {.path = path};
    OldFile original = {.path = placement.original};
    if (original.path && path_is_file(original.path))
        source_read_bytes(original.path, &original.bytes);
    Merge merge = {0};
    if (stays_inside(context, placement.folder, path) && read_old(context, &old) &&
        marks_merge(context, placement.file, &old, &original, &merge))
        plan_replacement(plan, placement.file, &old, &merge);
    buffer_free(&old.bytes);
    buffer_free(&original.bytes);
    buffer_free(&merge.text);
    buffer_free(&merge.orphans);
}

static bool make_folders(Plan *plan, const char *path) {
    Arena *arena = &plan->context->arena;
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        const char *folder = arena_text(arena, path, (size_t)(slash - path));
        if (path_is_folder(folder))
            continue;
        if (!path_make_folder(plan->context, folder))
            return false;
        ARRAY_PUSH(arena, plan->new_folders, folder);
    }
    return true;
}

static bool stage(Plan *plan, Change *change) {
    struct stat status;
    // A name that is too long, say, would otherwise fail only at the rename.
    if (lstat(change->path, &status) != 0 && errno != ENOENT)
        return report_error(plan->context, (Span){0}, "cannot write '%s': %s", change->path,
                            strerror(errno));
    if (!output_open(&change->output, plan->context, change->path))
        return false;
    change->output.buffer = change->bytes;
    change->bytes = (Buffer){0};
    return output_stage(&change->output);
}

static bool carry_out(Plan *plan) {
    FOR_EACH (change, plan->changes)
        if (!make_folders(plan, change->path))
            return false;
    FOR_EACH (change, plan->changes)
        if (!stage(plan, change))
            return false;
    FOR_EACH (change, plan->changes) {
        if (!output_commit(&change->output))
            return false;
        if (change->notice)
            report_warning(plan->context, (Span){0}, "%s", change->notice);
    }
    return true;
}

bool mtl_write(Context *context, PlacementList placements, bool spares_foreign) {
    size_t errors = context->error_count;
    Plan plan = {.context = context, .spares_foreign = spares_foreign};
    FOR_EACH (placement, placements)
        plan_file(&plan, *placement);
    sigset_t signals = output_hold_signals();
    bool done = context->error_count == errors && carry_out(&plan);
    FOR_EACH (change, plan.changes) {
        output_discard(&change->output);
        buffer_free(&change->bytes);
    }
    for (size_t i = plan.new_folders.count; !done && i > 0; i--)
        rmdir(plan.new_folders.items[i - 1]);
    output_release_signals(&signals);
    free(plan.changes.items);
    return done;
}

bool mtl_write_all(Context *context, const Rendering *rendering, const char *folder) {
    PlacementList placements = {0};
    FOR_EACH (file, rendering->files)
        ARRAY_PUSH(&context->arena, placements, (Placement){.file = *file, .folder = folder});
    return mtl_write(context, placements, false);
}
