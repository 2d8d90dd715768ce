/* Cuts a formula into tokens. */
#ifndef SHTC_FORMULA_SCAN_H
#define SHTC_FORMULA_SCAN_H

#include <stdbool.h>

#include "base/error.h"

typedef enum {
    SHTC_TOKEN_END,
    SHTC_TOKEN_NUMBER,
    SHTC_TOKEN_NAME,
    SHTC_TOKEN_SYMBOL
} shtc_token_kind;

typedef struct {
    shtc_token_kind kind;
    const char *start;
    int length;
    double value; /* of a number */
} shtc_token;

/* Moves on to the next token; begin with {.start = text}. On failure it starts at the fault. */
shtc_status shtc_token_advance(shtc_token *token, shtc_error *error);

bool shtc_token_is(shtc_token token, const char *spelling);

#endif
