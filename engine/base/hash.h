// Hash functions for tables. Hashes may depend on addresses, so they never decide an order.
#ifndef RELATA_BASE_HASH_H
#define RELATA_BASE_HASH_H

#include <stdint.h>
#include <string.h>

static inline uint64_t hash_combine(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32;
    hash *= 0xD6E8FEB86659FD93ULL;
    return hash ^ (hash >> 32);
}

static inline uint64_t hash_pointer(const void *pointer) {
    return hash_combine(0, (uintptr_t)pointer);
}

static inline uint64_t hash_bytes(const char *bytes, size_t length) {
    uint64_t hash = length;
    uint64_t word = 0;
    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = hash_combine(hash, word);
    }
    word = 0;
    while (length > 0)
        word = word << 8 | (unsigned char)bytes[--length];
    return hash_combine(hash, word << 8);
}

#endif
