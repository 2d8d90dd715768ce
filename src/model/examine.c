#include "model/examine.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "base/gauss.h"
#include "model/energy.h"
#include "model/terms.h"

enum { LARGEST_DEGREE = 2 * SHTC_MAX_NODES }; /* that a Gauss rule integrates exactly */

static bool on_state(const shtc_graph *graph, shtc_node node) {
    return shtc_graph_depends(graph, node, SHTC_ON_STATE);
}

static bool has_kink(const shtc_graph *graph, const shtc_graph_entry *entry) {
    if (entry->op == SHTC_OP_SELECT)
        return on_state(graph, entry->operand[0]);
    return shtc_operations[entry->op].has_kink && entry->depends & SHTC_ON_STATE;
}

bool shtc_examine_is_rough(const shtc_graph *graph) {
    for (const shtc_graph_entry *entry = graph->nodes; entry < graph->nodes + graph->count; entry++)
        if (shtc_operations[entry->op].has_kink && entry->depends & SHTC_ON_POSITION)
            return true;
    return false;
}

static shtc_node zero_the_state(shtc_graph *graph, shtc_input input, void *unused) {
    (void)unused;
    return input.group == SHTC_GROUP_STATE ? SHTC_ZERO : shtc_graph_input(graph, input);
}

shtc_node shtc_examine_at_rest(shtc_graph *graph, shtc_node node) {
    shtc_graph_copy(graph, graph, 1, &node, zero_the_state, NULL, &node);
    return node;
}

static double least_product(double a, double b) {
    if (a > 0 && b > 0)
        return fmax(a * b, DBL_MIN);
    return a >= 0 && b >= 0 ? 0 : -INFINITY;
}

/* A lower bound over all states, with typical materials. It is exactly zero for sums of squares,
 * and DBL_MIN for what is positive wherever it is defined. */
static double least_value(const shtc_graph *graph, const shtc_graph_entry *entry,
                          const double *least) {
    const shtc_node *operand = entry->operand;
    const double a = least[operand[0]], b = least[operand[1]];
    if (!(entry->depends & SHTC_ON_STATE))
        return entry->value;
    switch (entry->op) {
    case SHTC_OP_ADD:
        return a + b;
    case SHTC_OP_SUBTRACT:
        return on_state(graph, operand[1]) ? -INFINITY : a - b;
    case SHTC_OP_MULTIPLY:
        return operand[0] == operand[1] ? least_product(fmax(a, 0), fmax(a, 0))
                                        : least_product(a, b);
    case SHTC_OP_DIVIDE:
        return a > 0 && b > 0 ? DBL_MIN : -INFINITY;
    case SHTC_OP_SQRT:
        return a > 0 ? sqrt(a) : DBL_MIN;
    case SHTC_OP_POW:
    case SHTC_OP_EXP:
        return DBL_MIN;
    case SHTC_OP_COSH:
        return 1;
    case SHTC_OP_SELECT:
        return fmin(b, least[operand[2]]);
    default:
        return -INFINITY;
    }
}

/* The operand at whose zero the derivatives blow up, or SHTC_ONE. */
static shtc_node singular_operand(const shtc_graph_entry *entry) {
    switch (entry->op) {
    case SHTC_OP_SQRT:
    case SHTC_OP_CBRT:
    case SHTC_OP_POW:
    case SHTC_OP_LOG:
    case SHTC_OP_LOG2:
    case SHTC_OP_LOG10:
        return entry->operand[0];
    case SHTC_OP_DIVIDE:
        return entry->operand[1];
    default:
        return SHTC_ONE;
    }
}

static shtc_status examine_node(const shtc_graph *graph, shtc_node node, const double *least,
                                shtc_error *error) {
    const shtc_graph_entry *entry = &graph->nodes[node];
    const shtc_node base = singular_operand(entry);
    if (has_kink(graph, entry))
        return shtc_refuse_term(
            graph, node, error,
            "has a kink or a jump in the state, and the schemes need two "
            "derivatives; use a smooth form, such as sqrt(a^2 + 1e-6) for abs(a)");
    if (on_state(graph, base) && least[base] == 0)
        return shtc_refuse_term(graph, node, error,
                                "has a singular derivative where its argument touches zero; add a "
                                "positive constant to the argument, as in sqrt(a^2 + 1e-6)");
    if (!(entry->depends & SHTC_ON_POINT) && !isfinite(entry->value))
        return shtc_refuse_term(
            graph, node, error,
            "is not finite: look for a division by zero, an overflow, or a root or "
            "logarithm of a negative number among the parameters");
    return SHTC_OK;
}

shtc_status shtc_examine_smoothness(const shtc_graph *graph, shtc_node energy, shtc_node positive,
                                    shtc_error *error) {
    int *needed = shtc_graph_reach(graph, 1, &energy);
    double *least = calloc((size_t)graph->count, sizeof *least);
    shtc_status status = needed && least ? SHTC_OK : shtc_fail_memory(error);
    for (shtc_node node = 0; node <= energy && status == SHTC_OK; node++) {
        least[node] = least_value(graph, &graph->nodes[node], least);
        if (node == positive)
            least[node] = fmax(least[node], DBL_MIN);
        if (needed[node])
            status = examine_node(graph, node, least, error);
    }
    free(needed);
    free(least);
    return status;
}

/* Anything above LARGEST_DEGREE stands for "not a polynomial". */
static int degree_of(const shtc_graph_entry *entry, const int *degrees) {
    const int a = degrees[entry->operand[0]], b = degrees[entry->operand[1]],
              c = degrees[entry->operand[2]];
    if (!(entry->depends & SHTC_ON_STATE))
        return 0;
    switch (entry->op) {
    case SHTC_OP_INPUT:
        return 1;
    case SHTC_OP_ADD:
    case SHTC_OP_SUBTRACT:
        return a > b ? a : b;
    case SHTC_OP_SELECT:
        return b > c ? b : c;
    case SHTC_OP_MULTIPLY:
        return a + b <= LARGEST_DEGREE ? a + b : LARGEST_DEGREE + 1;
    default:
        return LARGEST_DEGREE + 1;
    }
}

shtc_status shtc_examine_degree(const shtc_graph *graph, shtc_node energy, int *degree,
                                shtc_error *error) {
    int *degrees = calloc((size_t)graph->count, sizeof *degrees);
    if (!degrees)
        return shtc_fail_memory(error);
    for (shtc_node node = 0; node <= energy; node++)
        degrees[node] = degree_of(&graph->nodes[node], degrees);
    *degree = degrees[energy] > LARGEST_DEGREE ? SHTC_NOT_POLYNOMIAL : degrees[energy];
    free(degrees);
    return SHTC_OK;
}

static bool is_mixed(const shtc_graph *graph, shtc_node node) {
    return (graph->nodes[node].depends & SHTC_ON_STATE) == SHTC_ON_STATE;
}

bool shtc_examine_distributes(const shtc_graph *graph, shtc_node node) {
    const shtc_graph_entry *entry = &graph->nodes[node];
    if (entry->op == SHTC_OP_MULTIPLY)
        return !on_state(graph, entry->operand[0]) || !on_state(graph, entry->operand[1]);
    return entry->op == SHTC_OP_ADD || entry->op == SHTC_OP_SUBTRACT || entry->op == SHTC_OP_SELECT;
}

shtc_node shtc_examine_part(shtc_graph *graph, shtc_node node, const shtc_node *parts) {
    const shtc_graph_entry entry = graph->nodes[node];
    shtc_node operand[3];
    for (int k = 0; k < 3; k++) {
        const bool is_factor = entry.op == SHTC_OP_MULTIPLY ? !on_state(graph, entry.operand[k])
                                                            : entry.op == SHTC_OP_SELECT && k == 0;
        operand[k] = is_factor ? entry.operand[k] : parts[entry.operand[k]];
    }
    return shtc_graph_apply(graph, entry.op, operand[0], operand[1], operand[2]);
}

static shtc_node terms_of_degree(shtc_graph *graph, shtc_node energy, bool are_low, int *degrees,
                                 shtc_node *parts) {
    for (shtc_node node = 0; node <= energy; node++) {
        degrees[node] = degree_of(&graph->nodes[node], degrees);
        if (parts[node] && degrees[node] > 2 && shtc_examine_distributes(graph, node))
            parts[node] = shtc_examine_part(graph, node, parts);
        else
            parts[node] = (degrees[node] <= 2) == are_low ? node : SHTC_ZERO;
    }
    return parts[energy];
}

shtc_status shtc_examine_split_by_degree(shtc_graph *graph, shtc_node energy, shtc_node parts[2],
                                         shtc_error *error) {
    for (int part = 0; part < 2; part++) {
        int *degrees = calloc((size_t)energy + 1, sizeof *degrees);
        shtc_node *reached = shtc_graph_reach(graph, 1, &energy);
        graph->out_of_memory |= !degrees || !reached;
        if (degrees && reached)
            parts[part] = terms_of_degree(graph, energy, part == 0, degrees, reached);
        free(degrees);
        free(reached);
    }
    return shtc_graph_check(graph, error);
}

static shtc_node part_of(shtc_graph *graph, shtc_node node, shtc_place place,
                         const shtc_node *parts) {
    if (is_mixed(graph, node))
        return shtc_examine_part(graph, node, parts);
    const bool on_vertices = shtc_graph_depends(graph, node, SHTC_ON_VERTICES);
    return on_vertices == (place == SHTC_VERTICES) ? node : SHTC_ZERO;
}

static shtc_status split_off(shtc_graph *graph, shtc_node energy, shtc_place place, shtc_node *part,
                             shtc_error *error) {
    shtc_node *parts = shtc_graph_reach(graph, 1, &energy);
    if (!parts)
        return shtc_fail_memory(error);
    shtc_status status = SHTC_OK;
    for (shtc_node node = energy; node >= 0 && status == SHTC_OK; node--)
        if (parts[node] && is_mixed(graph, node) && !shtc_examine_distributes(graph, node))
            status =
                shtc_refuse_term(graph, node, error,
                                 "couples fields on cells with fields on vertices, which the simm "
                                 "scheme cannot do; use the htc scheme");
    for (shtc_node node = 0; node <= energy && status == SHTC_OK; node++)
        if (parts[node])
            parts[node] = part_of(graph, node, place, parts);
    *part = parts[energy];
    free(parts);
    return status;
}

shtc_status shtc_examine_split(shtc_graph *graph, shtc_node energy, shtc_node parts[2],
                               shtc_error *error) {
    SHTC_TRY(split_off(graph, energy, SHTC_CELLS, &parts[SHTC_CELLS], error));
    SHTC_TRY(split_off(graph, energy, SHTC_VERTICES, &parts[SHTC_VERTICES], error));
    return shtc_graph_check(graph, error);
}
