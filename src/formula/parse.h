/* From text to graph. */
#ifndef SHTC_FORMULA_PARSE_H
#define SHTC_FORMULA_PARSE_H

#include "formula/formula.h"
#include "formula/graph.h"

enum { SHTC_MAX_FORMULA_LENGTH = 65536, SHTC_MAX_NESTING = 200 };

/* The groups of the inputs that the parser makes. A coordinate's group is its axis. */
enum {
    SHTC_GROUP_MATERIAL = 3,
    SHTC_GROUP_PARAMETER,
    SHTC_GROUP_TIME,
    SHTC_GROUP_STATE,
    SHTC_GROUP_DELTA,
    SHTC_PARSER_GROUPS
};

/* A component (size 1), a vector (3), a symmetric tensor (6, the diagonal first), or a dual (0),
 * which is known only to be refused. */
typedef struct {
    const char *name;
    int size;
    const shtc_node *nodes;
} shtc_variable;

/* Functions of one argument whose meaning is the caller's. Their names count only before "(". */
typedef struct {
    const char *const *names;
    int count;
    shtc_status (*apply)(void *context, int which, shtc_node argument, shtc_node *result);
    void *context;
} shtc_own_functions;

typedef struct {
    shtc_scope scope;
    const shtc_variable *variables;
    int variable_count;
    bool keeps_materials;  /* as inputs; otherwise their formulas are inlined */
    bool keeps_parameters; /* as inputs; otherwise they become numbers */

    /* Kept parameters still become numbers where their values shape the formula: in a zero, in an
     * exponent that is whole or 0.5, and in the condition of an `if`. */
    bool folds_structure;
    shtc_own_functions own;
} shtc_vocabulary;

shtc_status shtc_graph_parse(shtc_graph *graph, const char *text, const shtc_vocabulary *vocabulary,
                             shtc_node *root, shtc_error *error);

#endif
