/* The known name nearest to a misspelt one. */
#ifndef SHTC_BASE_SUGGEST_H
#define SHTC_BASE_SUGGEST_H

/* Start from {.word = misspelt}, offer every known name, then read `best`. */
typedef struct {
    const char *word;
    const char *best; /* one of the names offered, not a copy; NULL if none is close */
    int distance;
} shtc_suggestion;

/* Nearness is the edit distance, with a swap as one edit and letter case ignored. */
void shtc_suggestion_offer(shtc_suggestion *suggestion, const char *name);

#endif
