// The making of the expression language's state.
#include "ocl/state.h"

#include "model/ecore.h"

OclState *ocl_state(Workspace *workspace) {
    if (!workspace->ocl) {
        Arena *arena = &workspace->context.arena;
        Table empty = {.arena = arena};
        workspace->ocl = ARENA_NEW(arena, OclState);
        *workspace->ocl = (OclState){.class_types = empty,
                                     .compound_types = empty,
                                     .compiled = empty,
                                     .signatures = empty,
                                     .builtins = empty};
    }
    return workspace->ocl;
}

const PackageList *all_packages(Workspace *workspace) {
    PackageList *all = &ocl_state(workspace)->packages;
    if (all->count != workspace->packages.count + 1) {
        *all = (PackageList){0};
        FOR_EACH (package, workspace->packages)
            ARRAY_PUSH(&workspace->context.arena, *all, *package);
        const Package *ecore = ecore_of(workspace)->package;
        ARRAY_PUSH(&workspace->context.arena, *all, ecore);
    }
    return all;
}
