// File names and folders.
#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>

bool path_is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool path_has_extension(const char *path, const char *extension) {
    size_t length = strlen(path);
    size_t wanted = strlen(extension);
    return length >= wanted && strcasecmp(path + length - wanted, extension) == 0;
}

const char *path_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return ".";
    return slash == path ? "/" : arena_text(arena, path, (size_t)(slash - path));
}

const char *path_join(Arena *arena, const char *folder, const char *name) {
    if (name[0] == '/' || folder[0] == '\0' || strcmp(folder, ".") == 0)
        return arena_format(arena, "%s", name);
    return arena_format(arena, "%s%s%s", folder, path_has_extension(folder, "/") ? "" : "/", name);
}

const char *path_beside(Arena *arena, const char *from, const char *name) {
    return path_join(arena, path_folder(arena, from), name);
}

const char *path_canonical(Arena *arena, const char *path) {
    char *resolved = realpath(path, NULL);
    if (!resolved && errno == ENOMEM)
        memory_exhausted();
    const char *copy = resolved ? arena_text(arena, resolved, strlen(resolved)) : NULL;
    free(resolved);
    return copy;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

PathList path_list(Arena *arena, const char *folder) {
    PathList names = {0};
    DIR *directory = opendir(folder);
    if (!directory && errno == ENOMEM)
        memory_exhausted();
    if (!directory)
        return names;
    for (const struct dirent *entry = readdir(directory); entry; entry = readdir(directory))
        if (entry->d_name[0] != '.')
            ARRAY_PUSH(arena, names, arena_format(arena, "%s", entry->d_name));
    closedir(directory);
    if (names.count)
        qsort((void *)names.items, names.count, sizeof(const char *), compare_names);
    return names;
}

bool path_make_folder(Context *context, const char *path) {
    char *prefix = arena_format(&context->arena, "%s/", path);
    for (char *slash = strchr(prefix + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!path_is_folder(prefix) && mkdir(prefix, 0777) != 0)
            return report_error(context, (Span){0}, "cannot make the folder '%s': %s", prefix,
                                errno == EEXIST ? "a file has that name" : strerror(errno));
        *slash = '/';
    }
    return true;
}
