// Finds the user's and the shipped data folders.
#include "jobs/data_folders.h"

#include <stdio.h>
#include <stdlib.h>

// The file that holds this code. dladdr would give it as the loader was told it, which may be
// relative to a working directory that the host has left.
static const char *find_own_file(Arena *arena) {
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps)
        return NULL;
    uintptr_t here = (uintptr_t)&data_folders_add;
    const char *found = NULL;
    char *line = NULL;
    size_t capacity = 0;
    while (!found && getline(&line, &capacity, maps) > 0) {
        char *rest = NULL;
        const char *path = strchr(line, '/');
        if (path && strtoull(line, &rest, 16) <= here && here < strtoull(rest + 1, NULL, 16))
            found = arena_text(arena, path, strcspn(path, "\n"));
    }
    free(line);
    fclose(maps);
    return found;
}

void data_folders_add(Workspace *workspace) {
    Arena *arena = &workspace->context.arena;
    const char *list = getenv("RELATA_PATH");
    for (size_t length = 0; list && *list; list += length + (list[length] == ':')) {
        length = strcspn(list, ":");
        if (length)
            ARRAY_PUSH(arena, workspace->data_folders, arena_text(arena, list, length));
    }
    const char *own = find_own_file(arena);
    // The first is the build tree's; the build works out the other two from the install folders.
    static const char *const shipped[] = {"share/relata", DATA_FROM_PROGRAM, DATA_FROM_LIBRARY};
    for (size_t i = 0; own && i < COUNT_OF(shipped); i++) {
        const char *folder = path_canonical(arena, path_beside(arena, own, shipped[i]));
        if (folder) {
            ARRAY_PUSH(arena, workspace->data_folders, folder);
            return;
        }
    }
}
