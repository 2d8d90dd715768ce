/* A fast 64-bit hash (FNV-1a) for keys and checksums. It is not cryptographic. */
#ifndef SHTC_BASE_HASH_H
#define SHTC_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

#define SHTC_HASH_START UINT64_C(0xcbf29ce484222325)

/* Each continues `hash`, which begins as SHTC_HASH_START. A string counts with its final NUL. */
uint64_t shtc_hash_bytes(uint64_t hash, const void *bytes, size_t count);
uint64_t shtc_hash_string(uint64_t hash, const char *string);

/* A bijection that spreads every bit of `word` over the result (the SplitMix64 finaliser). */
static inline uint64_t shtc_hash_mix(uint64_t word) {
    word = (word ^ (word >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ (word >> 27)) * UINT64_C(0x94d049bb133111eb);
    return word ^ (word >> 31);
}

#endif
