/* The grammar, by recursive descent to a depth of at most SHTC_MAX_NESTING:
 *
 *   expression = unary {infix unary}
 *   unary      = ("+" | "-") unary | primary ["^" unary] | vector "^" unary
 *   primary    = number | name | function "(" expression {"," expression} ")" | "(" expression ")"
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "formula/delta.h"
#include "formula/functions.h"
#include "formula/parser.h"

enum { EITHER, BOTH, COMPARISON, SUM, PRODUCT };

typedef struct {
    const char *symbol;
    int binding;
    shtc_op op;
    bool swapped;
} infix;

static const infix infixes[] = {
    {"||", EITHER, SHTC_OP_MAX, false},       {"&&", BOTH, SHTC_OP_MIN, false},
    {"<", COMPARISON, SHTC_OP_LESS, false},   {"<=", COMPARISON, SHTC_OP_LESS_EQUAL, false},
    {">", COMPARISON, SHTC_OP_LESS, true},    {">=", COMPARISON, SHTC_OP_LESS_EQUAL, true},
    {"==", COMPARISON, SHTC_OP_EQUAL, false}, {"!=", COMPARISON, SHTC_OP_UNEQUAL, false},
    {"+", SUM, SHTC_OP_ADD, false},           {"-", SUM, SHTC_OP_SUBTRACT, false},
    {"*", PRODUCT, SHTC_OP_MULTIPLY, false},  {"/", PRODUCT, SHTC_OP_DIVIDE, false},
};

static shtc_status parse_expression(shtc_parser *parser, int least_binding, shtc_node *node);
static shtc_status parse_unary(shtc_parser *parser, shtc_node *node);

static shtc_status advance(shtc_parser *parser) {
    return shtc_token_advance(&parser->token, parser->error);
}

static bool sees(const shtc_parser *parser, const char *spelling) {
    return shtc_token_is(parser->token, spelling);
}

static bool sees_power(const shtc_parser *parser) {
    return sees(parser, "^") || sees(parser, "**");
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

/* Explains the token that follows a complete value where it should not. */
static shtc_status refuse_sequel(shtc_parser *parser) {
    const shtc_token token = parser->token;
    if (token.kind == SHTC_TOKEN_END)
        return shtc_parser_fail(parser, "')' is missing; in a YAML list, a formula with a comma "
                                        "needs quotes, or it is split there");
    if (sees(parser, ")"))
        return shtc_parser_fail(parser, "this ')' closes nothing");
    if (sees(parser, ",") && is_digit(token.start[-1]) && is_digit(token.start[1]))
        return shtc_parser_fail(parser, "a decimal comma; write numbers with a point, as in 0.5");
    if (sees(parser, ","))
        return shtc_parser_fail(parser, "a comma can only separate the arguments of a function");
    return shtc_parser_fail(parser, "an operator, such as '*', is missing before '%.*s'",
                            token.length < 40 ? token.length : 40, token.start);
}

static shtc_status refuse_call(shtc_parser *parser, const shtc_function *function) {
    const char *at = parser->token.start;
    if (sees(parser, ",") && is_digit(at[-1]) && is_digit(at[1]))
        return refuse_sequel(parser);
    return shtc_parser_fail(parser, "'%s' is a function of %d argument%s: write %s", function->name,
                            function->argument_count, function->argument_count > 1 ? "s" : "",
                            function->usage);
}

/* The node as a number, if it is made of parameters and its value `shapes` the formula. */
static shtc_node fold(const shtc_parser *parser, shtc_node node, bool shapes) {
    const shtc_graph_entry entry = parser->graph->nodes[node];
    return shapes && parser->vocabulary.folds_structure && entry.depends == SHTC_ON_PARAMETER
               ? shtc_graph_number(parser->graph, entry.value)
               : node;
}

static shtc_node fold_zero(const shtc_parser *parser, shtc_node node) {
    return fold(parser, node, parser->graph->nodes[node].value == 0);
}

static shtc_node fold_exponent(const shtc_parser *parser, shtc_node node) {
    const double value = parser->graph->nodes[node].value;
    return fold(parser, node, value == floor(value) || value == 0.5);
}

static shtc_node apply(const shtc_parser *parser, shtc_op op, shtc_node a, shtc_node b,
                       shtc_node c) {
    a = fold(parser, a, op == SHTC_OP_SELECT);
    b = op == SHTC_OP_POW ? fold_exponent(parser, b) : b;
    return fold_zero(parser, shtc_graph_apply(parser->graph, op, a, b, c));
}

/* What lies off a tensor's diagonal counts twice. */
static shtc_node inner_product(shtc_graph *graph, const shtc_variable *a, const shtc_variable *b) {
    const shtc_node diagonal = shtc_graph_dot(graph, 3, a->nodes, b->nodes);
    const shtc_node rest = shtc_graph_dot(graph, a->size - 3, a->nodes + 3, b->nodes + 3);
    return shtc_graph_add(graph, diagonal, shtc_graph_scale(graph, 2, rest));
}

static shtc_status parse_dot(shtc_parser *parser, shtc_node *node) {
    const shtc_variable *vectors[2];
    for (int k = 0; k < 2; k++) {
        SHTC_TRY(advance(parser));
        const shtc_variable *vector = shtc_parser_find_variable(parser);
        SHTC_TRY(advance(parser));
        vectors[k] = vector;
        if (!vector || vector->size < 3 || vector->size != vectors[0]->size ||
            !sees(parser, k ? ")" : ","))
            return shtc_parser_fail(parser,
                                    "'dot' takes the names of two vectors of the state, as in "
                                    "dot(B, D), or of two tensors, and only in an energy");
    }
    *node = inner_product(parser->graph, vectors[0], vectors[1]);
    return SHTC_OK;
}

/* From the "(" up to the ")". */
static shtc_status parse_arguments(shtc_parser *parser, const shtc_function *function,
                                   shtc_node *node) {
    const bool takes_more = function->op == SHTC_OP_MIN || function->op == SHTC_OP_MAX;
    shtc_node arguments[3] = {SHTC_ZERO, SHTC_ZERO, SHTC_ZERO};
    int count = 0;
    do {
        if (count == function->argument_count && !takes_more)
            return refuse_call(parser, function);
        if (count == 2 && takes_more)
            arguments[0] = shtc_graph_apply(parser->graph, function->op, arguments[0],
                                            arguments[--count], SHTC_ZERO);
        SHTC_TRY(advance(parser));
        SHTC_TRY(parse_expression(parser, EITHER, &arguments[count++]));
    } while (sees(parser, ","));
    if (!sees(parser, ")"))
        return refuse_sequel(parser);
    if (count < function->argument_count)
        return refuse_call(parser, function);
    *node = function->expand
                ? function->expand(parser->graph, arguments)
                : apply(parser, function->op, arguments[0], arguments[1], arguments[2]);
    return SHTC_OK;
}

/* For the functions whose names are not reserved. */
static bool sees_call(const shtc_parser *parser, const char *name) {
    const char *sequel = parser->token.start + parser->token.length;
    return sees(parser, name) && sequel[strspn(sequel, " \t\r\n")] == '(';
}

/* From the function's name up to the ")". */
static shtc_status parse_sole_argument(shtc_parser *parser, const char *name, shtc_node *node) {
    SHTC_TRY(advance(parser));
    SHTC_TRY(advance(parser));
    SHTC_TRY(parse_expression(parser, EITHER, node));
    if (sees(parser, ","))
        return shtc_parser_fail(parser, "'%s' takes one argument", name);
    return sees(parser, ")") ? SHTC_OK : refuse_sequel(parser);
}

static shtc_status parse_own_call(shtc_parser *parser, int which, shtc_node *node) {
    const shtc_own_functions *own = &parser->vocabulary.own;
    const shtc_token name = parser->token;
    SHTC_TRY(parse_sole_argument(parser, own->names[which], node));
    const shtc_status status = own->apply(own->context, which, *node, node);
    if (status != SHTC_OK)
        parser->token = name;
    return status;
}

static shtc_status parse_delta(shtc_parser *parser, shtc_node *node) {
    const shtc_token name = parser->token;
    if (!parser->vocabulary.scope.has_delta)
        return shtc_parser_fail(parser, "delta() can only be used under sources; elsewhere, write "
                                        "a Gaussian or a layer some cells wide");
    SHTC_TRY(parse_sole_argument(parser, "delta", node));
    const shtc_status status = shtc_graph_delta(parser->graph, *node, node, parser->error);
    if (status != SHTC_OK)
        parser->token = name;
    return status;
}

/* Up to the last token of the name or the call. */
static shtc_status parse_name(shtc_parser *parser, shtc_node *node) {
    for (int i = 0; i < parser->vocabulary.own.count; i++)
        if (sees_call(parser, parser->vocabulary.own.names[i]))
            return parse_own_call(parser, i, node);
    if (sees_call(parser, "delta"))
        return parse_delta(parser, node);
    const shtc_function *function = shtc_function_find(parser->token);
    if (!function)
        return shtc_parser_look_up(parser, node);
    const bool is_dot = sees(parser, "dot");
    SHTC_TRY(advance(parser));
    if (!sees(parser, "("))
        return refuse_call(parser, function);
    return is_dot ? parse_dot(parser, node) : parse_arguments(parser, function, node);
}

static shtc_status parse_primary(shtc_parser *parser, shtc_node *node) {
    const shtc_token token = parser->token;
    if (token.kind == SHTC_TOKEN_NUMBER) {
        *node = shtc_graph_number(parser->graph, token.value);
    } else if (token.kind == SHTC_TOKEN_NAME) {
        SHTC_TRY(parse_name(parser, node));
        *node = fold_zero(parser, *node);
    } else if (sees(parser, "(")) {
        SHTC_TRY(advance(parser));
        SHTC_TRY(parse_expression(parser, EITHER, node));
        if (!sees(parser, ")"))
            return refuse_sequel(parser);
    } else if (token.kind == SHTC_TOKEN_END) {
        return shtc_parser_fail(parser, "the formula ends where a value should follow");
    } else {
        return shtc_parser_fail(parser, "a value is missing before '%.*s'", token.length,
                                token.start);
    }
    return advance(parser);
}

static shtc_status parse_vector_power(shtc_parser *parser, const shtc_variable *vector,
                                      shtc_node *node) {
    shtc_graph *graph = parser->graph;
    const shtc_token name = parser->token;
    shtc_node exponent = SHTC_ONE;
    SHTC_TRY(advance(parser));
    if (sees_power(parser)) {
        SHTC_TRY(advance(parser));
        SHTC_TRY(parse_unary(parser, &exponent));
    }
    exponent = fold_exponent(parser, exponent);
    const double half = graph->nodes[exponent].value / 2;
    if (graph->nodes[exponent].depends || half != floor(half)) {
        parser->token = name;
        return shtc_parser_fail(parser,
                                "'%s' is a %s: write a component such as %s%s, an even power "
                                "such as %s^2, or dot(%s, %s)",
                                vector->name, vector->size == 3 ? "vector" : "tensor", vector->name,
                                vector->size == 3 ? "1" : "11", vector->name, vector->name,
                                vector->name);
    }
    const shtc_node square = inner_product(graph, vector, vector);
    *node = shtc_graph_apply(graph, SHTC_OP_POW, square, shtc_graph_number(graph, half), SHTC_ZERO);
    return SHTC_OK;
}

static shtc_status parse_power(shtc_parser *parser, shtc_node *node) {
    const shtc_variable *variable = shtc_parser_find_variable(parser);
    if (variable && variable->size > 1)
        return parse_vector_power(parser, variable, node);
    SHTC_TRY(parse_primary(parser, node));
    if (!sees_power(parser))
        return SHTC_OK;
    shtc_node exponent = SHTC_ONE;
    SHTC_TRY(advance(parser));
    SHTC_TRY(parse_unary(parser, &exponent));
    *node = apply(parser, SHTC_OP_POW, *node, exponent, SHTC_ZERO);
    return SHTC_OK;
}

static shtc_status parse_unary(shtc_parser *parser, shtc_node *node) {
    *node = SHTC_ZERO;
    if (++parser->depth > SHTC_MAX_NESTING)
        return shtc_parser_fail(parser, "the formula is nested more than %d levels deep",
                                SHTC_MAX_NESTING);
    const bool negated = sees(parser, "-");
    if (negated || sees(parser, "+")) {
        SHTC_TRY(advance(parser));
        SHTC_TRY(parse_unary(parser, node));
        *node = shtc_graph_scale(parser->graph, negated ? -1 : 1, *node);
    } else {
        SHTC_TRY(parse_power(parser, node));
    }
    parser->depth--;
    return SHTC_OK;
}

static const infix *next_infix(const shtc_parser *parser, int least_binding) {
    for (size_t i = 0; i < sizeof infixes / sizeof infixes[0]; i++)
        if (infixes[i].binding >= least_binding && sees(parser, infixes[i].symbol))
            return &infixes[i];
    return NULL;
}

static shtc_node combine(shtc_graph *graph, const infix *joint, shtc_node a, shtc_node b) {
    if (joint->binding < COMPARISON) {
        a = shtc_graph_apply(graph, SHTC_OP_UNEQUAL, a, SHTC_ZERO, SHTC_ZERO);
        b = shtc_graph_apply(graph, SHTC_OP_UNEQUAL, b, SHTC_ZERO, SHTC_ZERO);
    }
    return shtc_graph_apply(graph, joint->op, joint->swapped ? b : a, joint->swapped ? a : b,
                            SHTC_ZERO);
}

static shtc_status parse_expression(shtc_parser *parser, int least_binding, shtc_node *node) {
    SHTC_TRY(parse_unary(parser, node));
    for (const infix *joint; (joint = next_infix(parser, least_binding));) {
        shtc_node right = SHTC_ZERO;
        SHTC_TRY(advance(parser));
        SHTC_TRY(parse_expression(parser, joint->binding + 1, &right));
        if (joint->binding == COMPARISON && next_infix(parser, COMPARISON))
            return shtc_parser_fail(parser, "comparisons do not chain; write a < b && b < c");
        *node = fold_zero(parser, combine(parser->graph, joint, *node, right));
    }
    return SHTC_OK;
}

static shtc_status parse_whole(shtc_parser *parser, shtc_node *node) {
    SHTC_TRY(advance(parser));
    SHTC_TRY(parse_expression(parser, EITHER, node));
    return parser->token.kind == SHTC_TOKEN_END ? SHTC_OK : refuse_sequel(parser);
}

shtc_status shtc_parser_read(shtc_parser *parser, const char *text, shtc_node *node) {
    if (strnlen(text, SHTC_MAX_FORMULA_LENGTH + 1) > SHTC_MAX_FORMULA_LENGTH)
        return shtc_parser_fail(parser, "the formula is longer than %d characters",
                                SHTC_MAX_FORMULA_LENGTH);
    if (!text[strspn(text, " \t\r\n")])
        return shtc_parser_fail(parser, "the formula is empty");
    parser->token = (shtc_token){.start = text};
    const shtc_status status = parse_whole(parser, node);
    if (status == SHTC_BAD_INPUT && parser->depth <= SHTC_MAX_NESTING)
        shtc_error_set(parser->error, status, "%s (column %td of the formula)",
                       parser->error->message, parser->token.start - text + 1);
    return status;
}

shtc_status shtc_graph_parse(shtc_graph *graph, const char *text, const shtc_vocabulary *vocabulary,
                             shtc_node *root, shtc_error *error) {
    const size_t size = ((size_t)vocabulary->scope.definition_count + 1) * sizeof(shtc_node);
    shtc_node *inlined = malloc(size);
    if (!inlined)
        return shtc_fail_memory(error);
    memset(inlined, SHTC_NOT_INLINED, size);
    shtc_parser parser = {graph, *vocabulary, inlined, .error = error};
    const shtc_status status = shtc_parser_read(&parser, text, root);
    free(inlined);
    SHTC_TRY(shtc_graph_check(graph, error));
    return status;
}
