#include "case/tree.h"

#include <string.h>
#include <strings.h>

#include "case/limits.h"

shtc_tree *shtc_tree_add(shtc_arena *arena, shtc_tree *parent, const char *key) {
    shtc_tree *child = shtc_arena_allocate(arena, 1, sizeof *child);
    if (!child)
        return NULL;
    *child = (shtc_tree){
        .key = key, .text = "", .origin = parent->origin, .line = parent->line, .parent = parent};
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
    return child;
}

shtc_tree *shtc_tree_find(const shtc_tree *node, const char *key, size_t length, bool any_case) {
    shtc_tree *similar = NULL;
    SHTC_FOR_CHILDREN(child, node) {
        if (!child->key)
            continue;
        if (strncmp(child->key, key, length) == 0 && !child->key[length])
            return child;
        if (any_case && strncasecmp(child->key, key, length) == 0 && !child->key[length])
            similar = child;
    }
    return similar;
}

static bool is_in_word(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

bool shtc_tree_mentions(const shtc_tree *node, const char *name) {
    const size_t length = strlen(name);
    for (const char *at = node->text; length && (at = strstr(at, name)); at++)
        if ((at == node->text || !is_in_word(at[-1])) && !is_in_word(at[length]))
            return true;
    SHTC_FOR_CHILDREN(child, node) {
        if (shtc_tree_mentions(child, name))
            return true;
    }
    return false;
}

void shtc_tree_blame(const shtc_tree *node, const char *key, shtc_error *error) {
    const char *separator = ": ";
    if (key)
        shtc_error_prefix(error, "%s: ", key);
    for (const shtc_tree *at = node; at && !key; at = at->parent)
        if (at->key) {
            shtc_error_prefix(error, "%.*s%s", SHTC_MAX_NAME_LENGTH, at->key, separator);
            separator = ".";
        }
    if (node->line > 0)
        shtc_error_prefix(error, "%s:%d: ", node->origin, node->line);
    else
        shtc_error_prefix(error, "%s: ", node->origin);
}
