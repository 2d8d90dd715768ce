#include "case/override.h"

#include <string.h>

#include "case/mapping.h"

/* Below these, keys are the user's own names, in which letter case matters. */
static bool holds_names(const shtc_tree *node) {
    static const shtc_words sections = {
        {"system", "parameters", "materials", "probes", "monitors"}};
    static const shtc_words by_component = {{"initial", "exact", "sources"}};
    if (!node->parent || node->parent->parent)
        return false;
    const shtc_tree *system = shtc_given(node->parent, "system");
    return shtc_words_find(&sections, node->key) >= 0 ||
           (system && system->kind == SHTC_MAPPING &&
            shtc_words_find(&by_component, node->key) >= 0);
}

static shtc_tree *descend(shtc_arena *arena, shtc_tree *node, const char *key, size_t length) {
    if (node->kind != SHTC_MAPPING) {
        node->kind = SHTC_MAPPING;
        node->text = "";
        node->first = node->last = NULL;
        node->count = 0;
    }
    shtc_tree *child = shtc_tree_find(node, key, length, !holds_names(node));
    return child ? child
                 : shtc_tree_add(arena, node, shtc_arena_print(arena, "%.*s", (int)length, key));
}

/* Empties a node, and makes `origin` the place where it is written. */
static shtc_status claim(shtc_reader *reader, shtc_tree *node, const char *origin) {
    const shtc_tree *replaced = node->replaced;
    if (node->line > 0 && node->kind != SHTC_NO_VALUE) {
        shtc_tree *copy = shtc_arena_allocate(&reader->arena, 1, sizeof *copy);
        if (!copy)
            return shtc_fail_memory(reader->error);
        *copy = *node;
        replaced = copy;
    }
    *node = (shtc_tree){.key = node->key,
                        .text = "",
                        .origin = origin,
                        .parent = node->parent,
                        .next = node->next,
                        .replaced = replaced};
    return SHTC_OK;
}

static shtc_status find_target(shtc_reader *reader, const char *key, const shtc_tree *place,
                               shtc_tree **target) {
    shtc_tree *node = &reader->root;
    for (int depth = 0; depth < SHTC_MAX_CASE_DEPTH; depth++) {
        key += strspn(key, " ");
        const size_t length = strcspn(key, ".= ");
        const char *end = key + length + strspn(key + length, " ");
        if (length == 0 || (*end != '.' && *end != '='))
            break;
        node = descend(&reader->arena, node, key, length);
        if (!node)
            return shtc_fail_memory(reader->error);
        if (*end == '=' || node->kind != SHTC_MAPPING)
            SHTC_TRY(claim(reader, node, place->origin));
        *target = node;
        if (*end == '=')
            return SHTC_OK;
        key = end + 1;
    }
    return shtc_refuse(reader->error, place,
                       "expected a dotted key, = and a value, as in grid.cells=[400,400]");
}

shtc_status shtc_reader_override(shtc_reader *reader, const char *argument) {
    const shtc_tree place = {.origin = shtc_arena_print(&reader->arena, "--set %.200s", argument)};
    shtc_tree *node = NULL;
    SHTC_TRY(find_target(reader, argument, &place, &node));
    const char *value = strchr(argument, '=') + 1;
    SHTC_TRY(shtc_tree_parse(&reader->arena, value, strlen(value), node, reader->error));
    if (node->kind == SHTC_NO_VALUE && !*node->text)
        return shtc_refuse(reader->error, node,
                           "the value is empty; to remove a key, set it to null");
    if (node->kind == SHTC_NO_VALUE && !node->replaced && holds_names(node->parent))
        return shtc_refuse(reader->error, node,
                           "the case file has no such entry to remove; check its spelling");
    return SHTC_OK;
}
