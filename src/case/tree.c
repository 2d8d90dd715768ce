#include "case/tree.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "case/encoding.h"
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

static int compare_entries(const void *a, const void *b) {
    const shtc_tree *first = *(const shtc_tree *const *)a;
    const shtc_tree *second = *(const shtc_tree *const *)b;
    const int order = strcmp(first->key, second->key);
    return order ? order : first->line - second->line;
}

shtc_status shtc_tree_check_duplicates(shtc_arena *arena, const shtc_tree *mapping,
                                       shtc_error *error) {
    const shtc_tree **sorted = shtc_arena_allocate(arena, (size_t)mapping->count, sizeof(void *));
    if (!sorted)
        return shtc_fail_memory(error);
    size_t count = 0;
    SHTC_FOR_CHILDREN(entry, mapping) {
        sorted[count++] = entry;
    }
    qsort(sorted, count, sizeof(void *), compare_entries);
    for (size_t i = 1; i < count; i++) {
        if (strcmp(sorted[i - 1]->key, sorted[i]->key) != 0)
            continue;
        if (mapping->line == 0)
            return shtc_refuse(error, sorted[i], "duplicate key; keep one");
        return shtc_refuse(error, sorted[i], "duplicate key, first given on line %d; keep one",
                           sorted[i - 1]->line);
    }
    return SHTC_OK;
}

static bool is_in_word(char c) {
    return c && strchr(SHTC_LETTERS "0123456789", c);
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

/* What a message quotes may be cut inside a character, or hold control codes. */
static void keep_printable(shtc_error *error) {
    shtc_text text = {0};
    shtc_encoding_decode(error->message, strlen(error->message), &text);
    if (!text.failed)
        shtc_error_set(error, error->status, "%s", shtc_text_string(&text));
    shtc_text_free(&text);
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
    keep_printable(error);
}
