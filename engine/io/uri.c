// Between URIs and file names.
#include "io/uri.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/stat.h>

bool uri_has_scheme(const char *uri) {
    size_t length = strcspn(uri, ":/#");
    return length > 0 && uri[length] == ':';
}

char *uri_decode(Arena *arena, const char *text, size_t length) {
    char *decoded = arena_reserve(arena, length + 1);
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        bool is_escape = text[i] == '%' && i + 2 < length && isxdigit((unsigned char)text[i + 1]) &&
                         isxdigit((unsigned char)text[i + 2]);
        long code = is_escape ? strtol((char[]){text[i + 1], text[i + 2], '\0'}, NULL, 16) : 0;
        decoded[kept++] = (char)(code ? code : text[i]);
        i += code ? 2 : 0;
    }
    decoded[kept] = '\0';
    return decoded;
}

void uri_append_encoded(Buffer *buffer, const char *text, const char *special) {
    bool is_utf8 = text_valid_length(text, strlen(text)) == strlen(text);
    for (; *text; text++) {
        if ((unsigned char)*text <= ' ' || (!is_utf8 && *text & 0x80) || *text == '%' ||
            strchr(special, *text))
            buffer_format(buffer, "%%%02X", (unsigned char)*text);
        else
            buffer_append_byte(buffer, *text);
    }
}

// A device or a pipe could keep a reader waiting for ever.
static const char *if_regular(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) ? path : NULL;
}

// `name` is "PROJECT/model/a.ecore". Files that were copied out of Eclipse often lie side by side.
static const char *find_in_workspace(Arena *arena, const char *from, const char *name) {
    const char *within = strchr(name, '/');
    for (const char *folder = uri_base_folder(arena, from); strcmp(folder, "/") != 0;) {
        folder = path_folder(arena, folder);
        const char *found = if_regular(path_join(arena, folder, name));
        if (found || strcmp(folder, ".") == 0)
            return found;
    }
    return within ? if_regular(path_beside(arena, from, path_file_name(name))) : NULL;
}

const char *uri_find_file(Arena *arena, const char *from, const char *uri) {
    char *name = uri_decode(arena, uri, strlen(uri));
    if (strncmp(name, "platform:/", 10) == 0) {
        const char *project = strchr(name + 10, '/');
        return project ? find_in_workspace(arena, from, project + 1) : NULL;
    }
    if (strncmp(name, "file:", 5) == 0)
        name += strncmp(name, "file:///", 8) == 0 ? 7 : 5;
    else if (uri_has_scheme(uri))
        return NULL;
    const char *found = if_regular(path_beside(arena, from, name));
    found = found ? found : if_regular(path_beside(arena, from, uri));
    for (char *slash = name; !found && (slash = strchr(slash, '\\'));)
        *slash = '/';
    found = found ? found : if_regular(path_beside(arena, from, name));
    return found && strcmp(found, "-") == 0 ? "./-" : found;
}

const char *uri_base_folder(Arena *arena, const char *path) {
    const char *folder = path_canonical(arena, path ? path_folder(arena, path) : ".");
    return folder ? folder : "/";
}

// The length of the folders that both start with, up to a slash of `path`.
static size_t common_length(const char *folder, const char *path) {
    size_t common = 0;
    for (size_t i = 0; path[i]; i++) {
        if (path[i] == '/' && (folder[i] == '/' || folder[i] == '\0'))
            common = i;
        if (folder[i] != path[i])
            break;
    }
    return common;
}

void uri_append_relative(Buffer *buffer, const char *folder, const char *path) {
    size_t common = common_length(folder, path);
    for (const char *rest = folder + common; *rest; rest++)
        if (rest[0] == '/' && rest[1])
            buffer_append_text(buffer, "../");
    uri_append_encoded(buffer, path + common + 1, "#?:");
}

void uri_append_moved(Buffer *buffer, const char *uri, const char *from, const char *to) {
    if (uri_has_scheme(uri) || uri[0] == '/' || uri[0] == '#' || strcmp(from, to) == 0) {
        buffer_append_text(buffer, uri);
        return;
    }
    Arena scratch = {0};
    size_t length = strcspn(uri, "#");
    const char *name = uri_decode(&scratch, uri, length);
    while (strncmp(name, "../", 3) == 0 || strncmp(name, "./", 2) == 0) {
        if (name[1] == '.')
            from = path_folder(&scratch, from);
        name += name[1] == '.' ? 3 : 2;
        name += strspn(name, "/");
    }
    uri_append_relative(buffer, to, path_join(&scratch, from, name));
    buffer_append_text(buffer, uri + length);
    arena_free(&scratch);
}
