/* Symbolic derivatives, by the chain rule from the inputs upwards. */
#include <math.h>
#include <stdlib.h>

#include "formula/graph.h"

static shtc_node square(shtc_graph *graph, shtc_node a) {
    return shtc_graph_multiply(graph, a, a);
}

static shtc_node reciprocal(shtc_graph *graph, shtc_node a) {
    return shtc_graph_divide(graph, SHTC_ONE, a);
}

/* constant + factor * a */
static shtc_node affine(shtc_graph *graph, double constant, double factor, shtc_node a) {
    const shtc_node scaled = shtc_graph_scale(graph, factor, a);
    return shtc_graph_add(graph, shtc_graph_number(graph, constant), scaled);
}

/* 1/sqrt(constant + factor * a^2) */
static shtc_node inverse_root(shtc_graph *graph, double constant, double factor, shtc_node a) {
    const shtc_node radicand = affine(graph, constant, factor, square(graph, a));
    return reciprocal(graph, shtc_graph_call(graph, SHTC_OP_SQRT, radicand));
}

static shtc_node gaussian(shtc_graph *graph, shtc_node a) {
    return shtc_graph_call(graph, SHTC_OP_EXP, shtc_graph_scale(graph, -1, square(graph, a)));
}

/* -g^3/(1 + 3 w g^2), where w g^3 = 1 - g. */
static shtc_node kerr_slope(shtc_graph *graph, shtc_node g) {
    const shtc_node denominator = affine(graph, -3, 2, g);
    return shtc_graph_divide(graph, square(graph, square(graph, g)), denominator);
}

/* df/da for f = op(a). */
static shtc_node slope(shtc_graph *graph, shtc_op op, shtc_node f, shtc_node a) {
    switch (op) {
    case SHTC_OP_SQRT:
        return shtc_graph_scale(graph, 0.5, reciprocal(graph, f));
    case SHTC_OP_CBRT:
        return shtc_graph_scale(graph, 1.0 / 3, shtc_graph_divide(graph, f, a));
    case SHTC_OP_EXP:
        return f;
    case SHTC_OP_EXPM1:
        return shtc_graph_call(graph, SHTC_OP_EXP, a);
    case SHTC_OP_LOG:
        return reciprocal(graph, a);
    case SHTC_OP_LOG1P:
        return reciprocal(graph, affine(graph, 1, 1, a));
    case SHTC_OP_LOG2:
        return shtc_graph_scale(graph, M_LOG2E, reciprocal(graph, a));
    case SHTC_OP_LOG10:
        return shtc_graph_scale(graph, M_LOG10E, reciprocal(graph, a));
    case SHTC_OP_SIN:
        return shtc_graph_call(graph, SHTC_OP_COS, a);
    case SHTC_OP_COS:
        return shtc_graph_scale(graph, -1, shtc_graph_call(graph, SHTC_OP_SIN, a));
    case SHTC_OP_TAN:
        return affine(graph, 1, 1, square(graph, f));
    case SHTC_OP_ASIN:
        return inverse_root(graph, 1, -1, a);
    case SHTC_OP_ACOS:
        return shtc_graph_scale(graph, -1, inverse_root(graph, 1, -1, a));
    case SHTC_OP_ATAN:
        return reciprocal(graph, affine(graph, 1, 1, square(graph, a)));
    case SHTC_OP_SINH:
        return shtc_graph_call(graph, SHTC_OP_COSH, a);
    case SHTC_OP_COSH:
        return shtc_graph_call(graph, SHTC_OP_SINH, a);
    case SHTC_OP_TANH:
        return affine(graph, 1, -1, square(graph, f));
    case SHTC_OP_ASINH:
        return inverse_root(graph, 1, 1, a);
    case SHTC_OP_ACOSH:
        return inverse_root(graph, -1, 1, a);
    case SHTC_OP_ATANH:
        return reciprocal(graph, affine(graph, 1, -1, square(graph, a)));
    case SHTC_OP_ERF:
        return shtc_graph_scale(graph, M_2_SQRTPI, gaussian(graph, a));
    case SHTC_OP_ERFC:
        return shtc_graph_scale(graph, -M_2_SQRTPI, gaussian(graph, a));
    case SHTC_OP_KERR_ROOT:
        return kerr_slope(graph, f);
    case SHTC_OP_ABS:
        return shtc_graph_call(graph, SHTC_OP_SIGN, a);
    default:
        return shtc_graph_number(graph, NAN);
    }
}

static shtc_node atan2_partial(shtc_graph *graph, shtc_node y, shtc_node x, bool by_y) {
    const shtc_node point[] = {y, x}, numerator = by_y ? x : shtc_graph_scale(graph, -1, y);
    return shtc_graph_divide(graph, numerator, shtc_graph_dot(graph, 2, point, point));
}

static shtc_node kerr_integral_partial(shtc_graph *graph, shtc_node s, shtc_node a, bool by_s) {
    const shtc_node g = shtc_graph_call(graph, SHTC_OP_KERR_ROOT, shtc_graph_multiply(graph, a, s));
    if (by_s)
        return g;
    return shtc_graph_scale(graph, -0.5,
                            square(graph, shtc_graph_multiply(graph, s, square(graph, g))));
}

/* The derivative of f by its first operand or its second. */
static shtc_node partial(shtc_graph *graph, shtc_node f, bool first) {
    const shtc_op op = graph->nodes[f].op;
    const shtc_node a = graph->nodes[f].operand[0], b = graph->nodes[f].operand[1];
    switch (op) {
    case SHTC_OP_MULTIPLY:
        return first ? b : a;
    case SHTC_OP_DIVIDE:
        return shtc_graph_divide(graph, first ? SHTC_ONE : shtc_graph_scale(graph, -1, f), b);
    case SHTC_OP_POW: /* b f/a, so that the value and all derivatives share one pow */
        return first ? shtc_graph_multiply(graph, b, shtc_graph_divide(graph, f, a))
                     : shtc_graph_multiply(graph, f, shtc_graph_call(graph, SHTC_OP_LOG, a));
    case SHTC_OP_ATAN2:
        return atan2_partial(graph, a, b, first);
    case SHTC_OP_KERR_INTEGRAL:
        return kerr_integral_partial(graph, a, b, first);
    default:
        return slope(graph, op, f, a);
    }
}

static shtc_node chain(shtc_graph *graph, shtc_node f, const shtc_node *derivative) {
    const shtc_graph_entry entry = graph->nodes[f];
    const shtc_node *operand = entry.operand;
    if (entry.op == SHTC_OP_SELECT)
        return shtc_graph_apply(graph, entry.op, operand[0], derivative[operand[1]],
                                derivative[operand[2]]);
    if (entry.op == SHTC_OP_MIN || entry.op == SHTC_OP_MAX) {
        const bool is_max = entry.op == SHTC_OP_MAX;
        const shtc_node less =
            shtc_graph_apply(graph, SHTC_OP_LESS, operand[0], operand[1], SHTC_ZERO);
        return shtc_graph_apply(graph, SHTC_OP_SELECT, less, derivative[operand[is_max]],
                                derivative[operand[!is_max]]);
    }
    if (entry.op == SHTC_OP_ADD || entry.op == SHTC_OP_SUBTRACT)
        return shtc_graph_apply(graph, entry.op, derivative[operand[0]], derivative[operand[1]],
                                SHTC_ZERO);
    shtc_node sum = SHTC_ZERO;
    for (int k = 0; k < shtc_operations[entry.op].operand_count; k++)
        if (derivative[operand[k]] != SHTC_ZERO) {
            const shtc_node outer = partial(graph, f, k == 0);
            sum = shtc_graph_add(graph, sum,
                                 shtc_graph_multiply(graph, outer, derivative[operand[k]]));
        }
    return sum;
}

void shtc_graph_differentiate(shtc_graph *graph, shtc_node variable, int count,
                              const shtc_node *roots, shtc_node *derivatives) {
    shtc_node *derivative = shtc_graph_reach(graph, count, roots);
    graph->out_of_memory |= !derivative;
    for (shtc_node node = 0, end = graph->count; derivative && node < end; node++)
        if (derivative[node])
            derivative[node] = node == variable ? SHTC_ONE : chain(graph, node, derivative);
    for (int i = 0; i < count; i++)
        derivatives[i] = derivative ? derivative[roots[i]] : SHTC_ZERO;
    free(derivative);
}
