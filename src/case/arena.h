/* Many small allocations that are freed together. Start from {0}. */
#ifndef SHTC_CASE_ARENA_H
#define SHTC_CASE_ARENA_H

#include "base/text.h"

typedef struct {
    struct shtc_allocation *last;
    bool failed; /* memory ran out */
} shtc_arena;

/* Zero-filled; NULL if memory ran out. */
void *shtc_arena_allocate(shtc_arena *arena, size_t count, size_t size);

/* These never return NULL: without memory they give "", so test `failed` once at the end. */
const char *shtc_arena_print(shtc_arena *arena, const char *format, ...) SHTC_PRINTF(2);
const char *shtc_arena_adopt(shtc_arena *arena, shtc_text *text); /* frees `text` */

void shtc_arena_free(shtc_arena *arena);

#endif
