#include "case/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct shtc_allocation {
    struct shtc_allocation *previous;
    max_align_t data[];
};

void *shtc_arena_allocate(shtc_arena *arena, size_t count, size_t size) {
    struct shtc_allocation *allocation = calloc(1, sizeof *allocation + count * size);
    if (!allocation) {
        arena->failed = true;
        return NULL;
    }
    allocation->previous = arena->last;
    arena->last = allocation;
    return allocation->data;
}

const char *shtc_arena_print(shtc_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *string = length < 0 ? NULL : shtc_arena_allocate(arena, (size_t)length + 1, 1);
    if (!string)
        return "";
    va_start(arguments, format);
    (void)vsnprintf(string, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return string;
}

const char *shtc_arena_adopt(shtc_arena *arena, shtc_text *text) {
    const char *string = shtc_arena_print(arena, "%s", shtc_text_string(text));
    arena->failed |= text->failed;
    shtc_text_free(text);
    return string;
}

void shtc_arena_free(shtc_arena *arena) {
    while (arena->last) {
        struct shtc_allocation *previous = arena->last->previous;
        free(arena->last);
        arena->last = previous;
    }
}
