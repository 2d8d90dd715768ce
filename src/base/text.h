/* A growing string. Start from {0}; test `failed` once, after the last append. */
#ifndef SHTC_BASE_TEXT_H
#define SHTC_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

typedef struct {
    char *data; /* NUL-terminated, or NULL before the first append */
    size_t length, capacity;
    bool failed; /* memory ran out */
} shtc_text;

void shtc_text_append(shtc_text *text, const char *format, ...) SHTC_PRINTF(2);
void shtc_text_append_bytes(shtc_text *text, const char *bytes, size_t count);

/* The shortest decimal that reads back as `value`, with a point in every locale. */
void shtc_text_append_number(shtc_text *text, double value);

/* Never NULL. */
const char *shtc_text_string(const shtc_text *text);
void shtc_text_free(shtc_text *text);

#endif
