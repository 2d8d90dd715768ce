#include "case/mapping.h"

#include <string.h>

shtc_tree *shtc_given(const shtc_tree *mapping, const char *key) {
    shtc_tree *node = shtc_tree_find(mapping, key, strlen(key), true);
    return node && node->kind != SHTC_NO_VALUE ? node : NULL;
}

bool shtc_is_removed(const shtc_tree *node) {
    return node->kind == SHTC_NO_VALUE && node->line == 0 && *node->text;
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

const shtc_tree *shtc_first_entry(const shtc_tree *node, int *count) {
    *count = node->kind == SHTC_LIST ? node->count : 1;
    return node->kind == SHTC_LIST ? node->first : node;
}
