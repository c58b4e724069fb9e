// Hash functions for tables. Hashes may depend on addresses, so they never decide an order.
#ifndef RELATA_BASE_HASH_H
#define RELATA_BASE_HASH_H

#include <stdint.h>
#include <string.h>

// 2^64 over the golden ratio: the high bits of a product depend on all bits of the other factor.
#define HASH_FACTOR 0x9E3779B97F4A7C15ULL

static inline uint64_t hash_combine(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * HASH_FACTOR;
    hash ^= hash >> 32;
    hash *= 0xD6E8FEB86659FD93ULL;
    return hash ^ (hash >> 32);
}

static inline uint64_t hash_pointer(const void *pointer) {
    return hash_combine(0, (uintptr_t)pointer);
}

static inline uint64_t hash_read(const char *bytes, size_t length) {
    uint64_t word = 0;
    memcpy(&word, bytes, length);
    return word;
}

// The last read overlaps the one before it, which saves a loop over the bytes that are left.
static inline uint64_t hash_bytes(const char *bytes, size_t length) {
    uint64_t hash = length * HASH_FACTOR;
    if (length == 0)
        return hash;
    const char *end = bytes + length;
    if (length < 4)
        return hash_combine(hash, hash_read(bytes, 1) << 16 |
                                      hash_read(bytes + length / 2, 1) << 8 |
                                      hash_read(end - 1, 1));
    if (length < 8)
        return hash_combine(hash, hash_read(bytes, 4) << 32 ^ hash_read(end - 4, 4));
    for (; end - bytes > 8; bytes += 8)
        hash = hash_combine(hash, hash_read(bytes, 8));
    return hash_combine(hash, hash_read(end - 8, 8));
}

#endif
