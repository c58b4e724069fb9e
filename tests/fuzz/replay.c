// Stands in for libFuzzer's main in ordinary builds: gives each file named to the target once.
#include <stdio.h>

#include "fuzz.h"

int main(int count, char **paths) {
    for (int i = 1; i < count; i++) {
        Buffer bytes = {0};
        if (!source_read_bytes(paths[i], &bytes)) {
            perror(paths[i]);
            return 1;
        }
        fprintf(stderr, "%s\n", paths[i]);
        LLVMFuzzerTestOneInput((const uint8_t *)buffer_text(&bytes), bytes.length);
        buffer_free(&bytes);
    }
    return 0;
}
