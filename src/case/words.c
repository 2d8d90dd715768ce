/* Choices and keys: matching them, and advice when nothing matches. */
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "case/reader.h"

void shtc_words_add(shtc_words *words, const char *word) {
    size_t count = 0;
    while (words->word[count])
        count++;
    if (shtc_words_find(words, word) < 0 && count + 1 < sizeof words->word / sizeof words->word[0])
        words->word[count] = word;
}

int shtc_words_find(const shtc_words *words, const char *word) {
    for (int i = 0; words->word[i]; i++)
        if (strcasecmp(words->word[i], word) == 0)
            return i;
    return -1;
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

shtc_status shtc_read_choice(shtc_reader *reader, const shtc_tree *node, const shtc_words *words,
                             int *choice) {
    const char *text = NULL;
    const char *expected = shtc_arena_print(&reader->arena, "a word, such as %s", words->word[0]);
    SHTC_TRY(shtc_read_text(reader, node, expected, &text));
    *choice = shtc_words_find(words, text);
    if (*choice < 0)
        return shtc_refuse(reader->error, node, "unknown choice '%.60s'; %s", text,
                           shtc_words_advise(&reader->arena, words, text));
    return SHTC_OK;
}

shtc_status shtc_check_mapping(shtc_reader *reader, const shtc_tree *node, const char *example) {
    if (node->kind == SHTC_SCALAR)
        return shtc_refuse(reader->error, node,
                           "expected keys and values, not '%.60s'; write {%s: ...}, with a space "
                           "after the colon",
                           node->text, example);
    if (node->kind == SHTC_LIST && node->count > 0)
        return shtc_refuse(reader->error, node,
                           "expected keys and values, not a list; write {%s: ...}", example);
    SHTC_FOR_CHILDREN(child, node) {
        if (child->kind == SHTC_NO_VALUE && strpbrk(child->key, ":="))
            return shtc_refuse(reader->error, child,
                               "write a colon and a space between a key and its value");
    }
    return SHTC_OK;
}

shtc_status shtc_check_keys(shtc_reader *reader, const shtc_tree *node, const shtc_words *words) {
    SHTC_TRY(shtc_check_mapping(reader, node, words->word[0]));
    const shtc_tree *seen[sizeof words->word / sizeof words->word[0]] = {0};
    SHTC_FOR_CHILDREN(child, node) {
        const int index = shtc_words_find(words, child->key);
        if (index < 0)
            return shtc_refuse(reader->error, child, "unknown key; %s",
                               shtc_words_advise(&reader->arena, words, child->key));
        if (seen[index])
            return shtc_refuse(reader->error, child, "duplicate key, also given as '%s'; keep one",
                               seen[index]->key);
        seen[index] = child;
    }
    return SHTC_OK;
}
