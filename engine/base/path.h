// File names and folders.
#ifndef RELATA_BASE_PATH_H
#define RELATA_BASE_PATH_H

#include "base/context.h"

bool path_is_file(const char *path); // anything that exists and is no folder
bool path_is_folder(const char *path);

// `extension` includes the dot; case is ignored.
bool path_has_extension(const char *path, const char *extension);
// What follows the last slash.
const char *path_file_name(const char *path);
// "." for a bare name.
const char *path_folder(Arena *arena, const char *path);
// `name` itself if it is absolute or the folder is ".".
const char *path_join(Arena *arena, const char *folder, const char *name);
// `name` as the file `from` would mean it.
const char *path_beside(Arena *arena, const char *from, const char *name);
// Absolute, without links; equal for two names of one file. NULL if there is no such file.
const char *path_canonical(Arena *arena, const char *path);

typedef ARRAY(const char *) PathList;

// The names in a folder, hidden ones left out, in byte order. Empty if it cannot be read.
PathList path_list(Arena *arena, const char *folder);

// Makes a folder and its missing parents, or reports why not.
bool path_make_folder(Context *context, const char *path);

#endif
