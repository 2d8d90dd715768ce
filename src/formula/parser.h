/* What the grammar (parse.c) and the look-up of names (names.c) share. */
#ifndef SHTC_FORMULA_PARSER_H
#define SHTC_FORMULA_PARSER_H

#include "formula/parse.h"
#include "formula/scan.h"

typedef struct {
    shtc_graph *graph;
    shtc_vocabulary vocabulary;
    shtc_node *inlined; /* per definition; SHTC_NOT_INLINED until its first use */
    shtc_token token;   /* the next one; after a failure, the one at fault */
    int depth;
    shtc_error *error;
} shtc_parser;

enum { SHTC_NOT_INLINED = -1 };

#define shtc_parser_fail(parser, ...) shtc_fail((parser)->error, SHTC_BAD_INPUT, __VA_ARGS__)

/* Parses a whole formula. A failure's message ends with its column. */
shtc_status shtc_parser_read(shtc_parser *parser, const char *text, shtc_node *node);

/* These look at the current token, a name, and do not advance. */
const shtc_variable *shtc_parser_find_variable(const shtc_parser *parser);
shtc_status shtc_parser_look_up(shtc_parser *parser, shtc_node *node);

#endif
