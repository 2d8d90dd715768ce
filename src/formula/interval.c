#include "formula/interval.h"

#include <math.h>

static const shtc_interval everything = {-INFINITY, INFINITY};

static bool holds(shtc_interval a, double value) {
    return a.low <= value && value <= a.high;
}

/* Whether it holds offset + n * period for a whole n. */
static bool holds_one_of(shtc_interval a, double offset, double period) {
    return ceil((a.low - offset) / period) <= floor((a.high - offset) / period);
}

static int list_corners(shtc_interval a, double corners[3]) {
    corners[0] = a.low;
    corners[1] = a.high;
    corners[2] = 0;
    return a.low == a.high ? 1 : a.low < 0 && a.high > 0 ? 3 : 2;
}

/* Right for an operation that is monotone on either side of zero. It passes over NaN. */
static shtc_interval at_corners(shtc_op op, shtc_interval a, shtc_interval b) {
    double first[3], second[3];
    const int first_count = list_corners(a, first), second_count = list_corners(b, second);
    shtc_interval hull = {INFINITY, -INFINITY};
    for (int i = 0; i < first_count; i++)
        for (int j = 0; j < second_count; j++) {
            const double value = shtc_operation_evaluate(op, first[i], second[j], 0);
            hull.low = value < hull.low ? value : hull.low;
            hull.high = value > hull.high ? value : hull.high;
        }
    return hull.low <= hull.high ? hull : (shtc_interval){0, 0};
}

static shtc_interval oscillate(shtc_op op, shtc_interval a, double crest) {
    const shtc_interval ends = at_corners(op, a, (shtc_interval){0});
    return (shtc_interval){holds_one_of(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                           holds_one_of(a, crest, 2 * M_PI) ? 1 : ends.high};
}

static shtc_interval choose(shtc_interval condition, shtc_interval a, shtc_interval b) {
    if (!holds(condition, 0))
        return a;
    return condition.low == condition.high
               ? b
               : (shtc_interval){fmin(a.low, b.low), fmax(a.high, b.high)};
}

/* For a function that is undefined elsewhere, and monotone between. */
static shtc_interval within(shtc_op op, shtc_interval a, double low, double high) {
    const shtc_interval defined = {fmin(fmax(a.low, low), high), fmax(fmin(a.high, high), low)};
    return at_corners(op, defined, (shtc_interval){0});
}

/* A negative base has whole powers alone, whose sign alternates. */
static shtc_interval power(shtc_interval base, shtc_interval exponent) {
    const shtc_interval corners = at_corners(SHTC_OP_POW, base, exponent);
    if (!signbit(base.low) || !holds_one_of(exponent, 0, 1))
        return corners;
    if (exponent.low == exponent.high)
        return holds(base, 0) && fmod(exponent.low, 2) == -1 ? everything : corners;
    const shtc_interval size = at_corners(SHTC_OP_ABS, base, (shtc_interval){0});
    const double most = at_corners(SHTC_OP_POW, size, exponent).high;
    return (shtc_interval){-most, most};
}

/* It falls from 3/2 at its fold towards 0, and is NaN beyond either. */
static shtc_interval kerr_root(shtc_interval w) {
    return (shtc_interval){fmax(shtc_operation_evaluate(SHTC_OP_KERR_ROOT, w.high, 0, 0), 0),
                           fmin(shtc_operation_evaluate(SHTC_OP_KERR_ROOT, w.low, 0, 0), 1.5)};
}

/* It is s times a mean of kerr_root(w), from w = 0 to a s. Where defined it is monotone. */
static shtc_interval kerr_integral(shtc_interval s, shtc_interval a) {
    const shtc_interval w = at_corners(SHTC_OP_MULTIPLY, s, a), root = kerr_root(w);
    if (root.low > 0 && root.high < 1.5)
        return at_corners(SHTC_OP_KERR_INTEGRAL, s, a);
    return at_corners(SHTC_OP_MULTIPLY, s, (shtc_interval){fmin(root.low, 1), fmax(root.high, 1)});
}

shtc_interval shtc_interval_apply(const shtc_graph_entry *node, const shtc_interval *known) {
    const shtc_interval a = known[node->operand[0]], b = known[node->operand[1]];
    const bool may_equal = a.low <= b.high && b.low <= a.high;
    switch (node->op) {
    case SHTC_OP_MULTIPLY:
        if (node->operand[0] != node->operand[1])
            break;
        const shtc_interval size = at_corners(SHTC_OP_ABS, a, (shtc_interval){0});
        return (shtc_interval){size.low * size.low, size.high * size.high};
    case SHTC_OP_DIVIDE:
        return holds(b, 0) ? everything : at_corners(node->op, a, b);
    case SHTC_OP_POW:
        return power(a, b);
    case SHTC_OP_KERR_ROOT:
        return kerr_root(a);
    case SHTC_OP_KERR_INTEGRAL:
        return kerr_integral(a, b);
    case SHTC_OP_EQUAL:
    case SHTC_OP_UNEQUAL:
        if (may_equal && (a.low < a.high || b.low < b.high))
            return (shtc_interval){0, 1};
        break;
    case SHTC_OP_SIN:
    case SHTC_OP_COS:
        return oscillate(node->op, a, node->op == SHTC_OP_SIN ? M_PI / 2 : 0);
    case SHTC_OP_TAN:
        return holds_one_of(a, M_PI / 2, M_PI) ? everything : at_corners(node->op, a, b);
    case SHTC_OP_ATAN2: /* it jumps from -pi to pi across the negative x axis */
        if (signbit(a.low) && a.low < a.high && a.high >= 0 && b.low < 0)
            return (shtc_interval){-M_PI, M_PI};
        break;
    case SHTC_OP_MOD:
        if (b.low < b.high || holds_one_of(a, 0, fabs(b.low)))
            return (shtc_interval){fmin(b.low, 0), fmax(b.high, 0)};
        break;
    case SHTC_OP_ASIN:
    case SHTC_OP_ACOS:
    case SHTC_OP_ATANH:
        return within(node->op, a, -1, 1);
    case SHTC_OP_ACOSH:
    case SHTC_OP_LOG1P:
        return within(node->op, a, node->op == SHTC_OP_ACOSH ? 1 : -1, INFINITY);
    case SHTC_OP_SELECT:
        return choose(a, b, known[node->operand[2]]);
    default:
        break;
    }
    return at_corners(node->op, a, b);
}

shtc_interval shtc_interval_enclose(const shtc_graph *graph, shtc_node root,
                                    const shtc_interval box[SHTC_AXES], shtc_interval *room) {
    for (shtc_node n = 0; n <= root; n++) {
        const shtc_graph_entry *node = &graph->nodes[n];
        if (!node->depends)
            room[n] = (shtc_interval){node->value, node->value};
        else
            room[n] = node->op == SHTC_OP_INPUT ? box[shtc_input_axis(node)]
                                                : shtc_interval_apply(node, room);
    }
    return room[root];
}
