// URIs as files use them to name each other. None is ever fetched.
#ifndef RELATA_IO_URI_H
#define RELATA_IO_URI_H

#include "base/path.h"

// Whether it starts as "http:" or "platform:" do.
bool uri_has_scheme(const char *uri);
char *uri_decode(Arena *arena, const char *text, size_t length);
// Writes blanks, control characters, "%" and those in `special` as %XX.
void uri_append_encoded(Buffer *buffer, const char *text, const char *special);

// The regular file that `uri` means in the file `from`, or NULL. Eclipse's "platform:" names are
// looked for in the folders above.
const char *uri_find_file(Arena *arena, const char *from, const char *uri);

// The canonical folder of a file that need not exist; the working folder for NULL and "-".
const char *uri_base_folder(Arena *arena, const char *path);
// The relative URI of the canonical `path`, seen from the canonical `folder`.
void uri_append_relative(Buffer *buffer, const char *folder, const char *path);
// What `uri`, which may end in a fragment, becomes when its file moves between canonical folders.
void uri_append_moved(Buffer *buffer, const char *uri, const char *from, const char *to);

#endif
