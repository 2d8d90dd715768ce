#include "formula/functions.h"

#include <string.h>

#include "formula/formula.h"

static shtc_node expand_sech(shtc_graph *graph, const shtc_node *arguments) {
    return shtc_graph_divide(graph, SHTC_ONE, shtc_graph_call(graph, SHTC_OP_COSH, arguments[0]));
}

static shtc_node expand_hypot(shtc_graph *graph, const shtc_node *arguments) {
    return shtc_graph_call(graph, SHTC_OP_SQRT, shtc_graph_dot(graph, 2, arguments, arguments));
}

/* The integral of E dD, where E = D kerr_root(chi3 D^2/epsilon^3)/epsilon. */
static shtc_node expand_kerr_energy(shtc_graph *graph, const shtc_node *arguments) {
    const shtc_node compliance = shtc_graph_divide(graph, SHTC_ONE, arguments[1]);
    shtc_node strength = arguments[2];
    for (int i = 0; i < 3; i++)
        strength = shtc_graph_multiply(graph, strength, compliance);
    const shtc_node integral =
        shtc_graph_apply(graph, SHTC_OP_KERR_INTEGRAL, arguments[0], strength, SHTC_ZERO);
    return shtc_graph_scale(graph, 0.5, shtc_graph_multiply(graph, compliance, integral));
}

#define UNARY(name, id)                                                                            \
    { #name, #name "(a)", 1, SHTC_OP_##id, NULL }

static const shtc_function functions[] = {
    UNARY(sqrt, SQRT),
    UNARY(cbrt, CBRT),
    {"pow", "pow(a, b)", 2, SHTC_OP_POW, NULL},
    {"hypot", "hypot(a, b)", 2, .expand = expand_hypot},
    UNARY(exp, EXP),
    UNARY(expm1, EXPM1),
    UNARY(log, LOG),
    UNARY(ln, LOG),
    UNARY(log1p, LOG1P),
    UNARY(log2, LOG2),
    UNARY(log10, LOG10),
    UNARY(sin, SIN),
    UNARY(cos, COS),
    UNARY(tan, TAN),
    UNARY(asin, ASIN),
    UNARY(acos, ACOS),
    UNARY(atan, ATAN),
    {"atan2", "atan2(y, x)", 2, SHTC_OP_ATAN2, NULL},
    UNARY(sinh, SINH),
    UNARY(cosh, COSH),
    UNARY(tanh, TANH),
    {"sech", "sech(a)", 1, .expand = expand_sech},
    UNARY(asinh, ASINH),
    UNARY(acosh, ACOSH),
    UNARY(atanh, ATANH),
    UNARY(erf, ERF),
    UNARY(erfc, ERFC),
    UNARY(abs, ABS),
    UNARY(sign, SIGN),
    UNARY(floor, FLOOR),
    UNARY(ceil, CEIL),
    UNARY(round, ROUND),
    {"mod", "mod(a, b)", 2, SHTC_OP_MOD, NULL},
    {"min", "min(a, b, ...)", 2, SHTC_OP_MIN, NULL},
    {"max", "max(a, b, ...)", 2, SHTC_OP_MAX, NULL},
    {"if", "if(condition, a, b)", 3, SHTC_OP_SELECT, NULL},
    {"dot", "dot(B, D)", 2, .expand = NULL}, /* the parser's, since it takes vectors */
    {"kerr_root", "kerr_root(w)", 1, SHTC_OP_KERR_ROOT, NULL},
    {"kerr_energy", "kerr_energy(D^2, epsilon, chi3)", 3, .expand = expand_kerr_energy},
};

const shtc_function *shtc_function_at(int index) {
    const int count = sizeof functions / sizeof functions[0];
    return index >= 0 && index < count ? &functions[index] : NULL;
}

const shtc_function *shtc_function_find(shtc_token name) {
    for (int i = 0; shtc_function_at(i); i++)
        if (shtc_token_is(name, functions[i].name))
            return &functions[i];
    return NULL;
}

const char *shtc_formula_function_usage(int index) {
    const shtc_function *function = shtc_function_at(index);
    if (function)
        return function->usage;
    return shtc_function_at(index - 1) ? "delta(a), in sources" : NULL;
}

bool shtc_formula_reserves(const char *name) {
    const shtc_token token = {.start = name, .length = (int)strlen(name)};
    return shtc_function_find(token) || shtc_token_is(token, "pi") ||
           (token.length == 1 && strchr("xyzt", name[0]));
}
