/* Some words, to choose from or to list in a message. */
#ifndef SHTC_CASE_WORDS_H
#define SHTC_CASE_WORDS_H

#include "analysis/quantity.h"
#include "case/arena.h"

typedef struct {
    const char *word[SHTC_MAX_QUANTITIES + 1]; /* ends at the first NULL */
} shtc_words;

void shtc_words_add(shtc_words *words, const char *word); /* unless it is there */

/* The index, or -1. An exact match goes before one in another letter case. */
int shtc_words_find(const shtc_words *words, const char *word);
const char *shtc_words_advise(shtc_arena *arena, const shtc_words *words, const char *unknown);

#endif
