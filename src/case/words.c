#include "case/words.h"

#include <string.h>
#include <strings.h>

#include "base/suggest.h"

void shtc_words_add(shtc_words *words, const char *word) {
    size_t count = 0;
    while (words->word[count] && strcmp(words->word[count], word) != 0)
        count++;
    if (count + 1 < sizeof words->word / sizeof words->word[0])
        words->word[count] = word;
}

int shtc_words_find(const shtc_words *words, const char *word) {
    int similar = -1;
    for (int i = 0; words->word[i]; i++) {
        if (strcmp(words->word[i], word) == 0)
            return i;
        if (similar < 0 && strcasecmp(words->word[i], word) == 0)
            similar = i;
    }
    return similar;
}

const char *shtc_words_advise(shtc_arena *arena, const shtc_words *words, const char *unknown) {
    shtc_suggestion suggestion = {.word = unknown};
    for (int i = 0; words->word[i]; i++)
        shtc_suggestion_offer(&suggestion, words->word[i]);
    if (suggestion.best)
        return shtc_arena_print(arena, "did you mean '%s'?", suggestion.best);
    shtc_text text = {0};
    shtc_text_append(&text, "use %s", words->word[0]);
    for (int i = 1; words->word[i]; i++)
        shtc_text_append(&text, "%s%s", words->word[i + 1] ? ", " : " or ", words->word[i]);
    return shtc_arena_adopt(arena, &text);
}
