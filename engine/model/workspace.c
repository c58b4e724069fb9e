// The workspace and its search for shipped data.
#include "model/workspace.h"

#include <stdlib.h>

Workspace *workspace_new(void) {
    Workspace *workspace = memory_allocate(1, sizeof(Workspace));
    context_init(&workspace->context);
    return workspace;
}

void workspace_free(Workspace *workspace) {
    FOR_EACH (model, workspace->models)
        model_free(*model);
    context_free(&workspace->context);
    free(workspace);
}

const char *workspace_find_data(Workspace *workspace, const char *relative) {
    FOR_EACH (folder, workspace->data_folders) {
        const char *path = path_join(&workspace->context.arena, *folder, relative);
        const char *found = path_canonical(&workspace->context.arena, path);
        if (found)
            return found;
    }
    return NULL;
}

PathList workspace_list_data(Workspace *workspace, const char *folder) {
    Arena *arena = &workspace->context.arena;
    PathList paths = {0};
    FOR_EACH (root, workspace->data_folders) {
        const char *inside = path_canonical(arena, path_join(arena, *root, folder));
        PathList names = inside ? path_list(arena, inside) : (PathList){0};
        FOR_EACH (name, names)
            ARRAY_PUSH(arena, paths, path_join(arena, inside, *name));
    }
    return paths;
}
