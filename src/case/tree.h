/* A YAML document as a tree whose nodes know where they were written. */
#ifndef SHTC_CASE_TREE_H
#define SHTC_CASE_TREE_H

#include "case/arena.h"

#define SHTC_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

typedef enum { SHTC_NO_VALUE, SHTC_SCALAR, SHTC_LIST, SHTC_MAPPING } shtc_tree_kind;

typedef struct shtc_tree shtc_tree;
struct shtc_tree {
    shtc_tree_kind kind;
    const char *key;    /* NULL unless the parent is a mapping */
    const char *text;   /* "" unless it is a scalar */
    const char *origin; /* a file, or "--set KEY=VALUE" */
    int line;           /* 0 for --set */
    int count;          /* of children */
    bool splits_digits; /* it follows a comma between two digits, as the 5 of [0,5] does */
    shtc_tree *parent, *first, *last, *next;
    const shtc_tree *replaced; /* what the file had here before a --set, or NULL */
};

#define SHTC_FOR_CHILDREN(child, node)                                                             \
    for (shtc_tree * (child) = (node)->first; (child); (child) = (child)->next)

/* Appends a child without a value, written where its parent is. NULL if memory ran out. */
shtc_tree *shtc_tree_add(shtc_arena *arena, shtc_tree *parent, const char *key);

/* The child with this key, or NULL. An exact match goes before one in another letter case. */
shtc_tree *shtc_tree_find(const shtc_tree *node, const char *key, size_t length, bool any_case);

/* libyaml itself accepts a key that is given twice. */
shtc_status shtc_tree_check_duplicates(shtc_arena *arena, const shtc_tree *mapping,
                                       shtc_error *error);

/* True if a scalar in or below `node` has `name` as a whole word. */
bool shtc_tree_mentions(const shtc_tree *node, const char *name);

/* Puts "FILE:LINE: KEY: " in front of the message. A NULL key is the node's own. */
void shtc_tree_blame(const shtc_tree *node, const char *key, shtc_error *error);

/* Fills `error` with a complaint about `node`, and yields SHTC_BAD_INPUT. */
#define shtc_refuse(error, node, ...)                                                              \
    (shtc_error_set(error, SHTC_BAD_INPUT, __VA_ARGS__), shtc_tree_blame(node, NULL, error),       \
     SHTC_BAD_INPUT)

/* Fills `node`, whose origin and line are set, from YAML in any encoding. */
shtc_status shtc_tree_parse(shtc_arena *arena, const char *bytes, size_t length, shtc_tree *node,
                            shtc_error *error);

#endif
