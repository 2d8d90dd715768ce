#include "model/smoothing.h"

#include "model/energy.h"
#include "model/examine.h"

static shtc_node zero_the_state(shtc_graph *graph, shtc_input input, void *unused) {
    (void)unused;
    return input.group == SHTC_GROUP_STATE ? SHTC_ZERO : shtc_graph_input(graph, input);
}

static shtc_node fold_parameters(shtc_graph *graph, shtc_input input, void *unused) {
    return input.group == SHTC_GROUP_PARAMETER ? shtc_graph_number(graph, input.value)
                                               : zero_the_state(graph, input, unused);
}

static shtc_node at_rest(shtc_graph *graph, shtc_node node) {
    shtc_graph_copy(graph, graph, 1, &node, zero_the_state, NULL, &node);
    return node;
}

static shtc_node slope_of(shtc_graph *graph, shtc_node node, shtc_node variable) {
    shtc_graph_differentiate(graph, variable, 1, &node, &node);
    return node;
}

shtc_status shtc_smoothing_derive(shtc_smoothing *smoothing, shtc_graph *parsed, shtc_node energy,
                                  shtc_error *error) {
    SHTC_TRY(shtc_graph_create(&smoothing->graph, error));
    shtc_matrix *hessian = &smoothing->hessian;
    hessian->size = smoothing->system->component_count;
    shtc_node gradient[SHTC_MAX_COMPONENTS], row[SHTC_MAX_COMPONENTS];
    for (int i = 0; i < hessian->size; i++) {
        gradient[i] = slope_of(parsed, energy, smoothing->q[i]);
        shtc_graph_differentiate(parsed, smoothing->q[i], i + 1, gradient, row);
        shtc_graph_copy(&smoothing->graph, parsed, i + 1, row, fold_parameters, NULL,
                        hessian->at[i]);
        for (int j = 0; j < i; j++)
            hessian->at[j][i] = hessian->at[i][j];
    }
    SHTC_TRY(shtc_graph_check(parsed, error));
    SHTC_TRY(shtc_graph_check(&smoothing->graph, error));
    shtc_smoothing_find_pattern(smoothing);
    return SHTC_OK;
}

static uint64_t smoothed_partners(const shtc_smoothing *smoothing, const uint64_t *partners,
                                  int row) {
    uint64_t found = 0;
    for (int j = 0; j < smoothing->hessian.size; j++)
        found |= (uint64_t)(smoothing->entries[row][j] >= 0) << j;
    return found & partners[row];
}

/* A quadratic part is written anew, so that it no longer reads the materials behind A*. Any other
 * gains q.(A* - A) q/2. */
static shtc_node coefficient_of(const shtc_smoothing *smoothing, shtc_graph *graph, shtc_node slope,
                                int row, int column, bool is_quadratic) {
    const int index = smoothing->entries[row][column];
    if (index < 0 && !is_quadratic)
        return SHTC_ZERO;
    const shtc_node own = at_rest(graph, slope_of(graph, slope, smoothing->q[column]));
    if (index < 0)
        return own;
    const shtc_node entry = shtc_graph_input(
        graph, (shtc_input){SHTC_GROUP_ENTRY, index, SHTC_ON_POSITION, "laminate", row == column});
    return is_quadratic ? entry : shtc_graph_subtract(graph, entry, own);
}

static shtc_node replace(const shtc_smoothing *smoothing, shtc_graph *graph,
                         const uint64_t *partners, shtc_node part, bool is_quadratic) {
    const shtc_node *q = smoothing->q;
    shtc_node sum = is_quadratic ? at_rest(graph, part) : part;
    for (int i = 0; i < smoothing->hessian.size; i++) {
        const shtc_node slope = slope_of(graph, part, q[i]);
        if (is_quadratic)
            sum =
                shtc_graph_add(graph, sum, shtc_graph_multiply(graph, at_rest(graph, slope), q[i]));
        for (int j = 0; j <= i; j++) {
            if (!(partners[i] >> j & 1U))
                continue;
            const shtc_node term = shtc_graph_multiply(
                graph, coefficient_of(smoothing, graph, slope, i, j, is_quadratic),
                shtc_graph_multiply(graph, q[i], q[j]));
            sum = shtc_graph_add(graph, sum, shtc_graph_scale(graph, i == j ? 0.5 : 1, term));
        }
    }
    return sum;
}

shtc_status shtc_smoothing_apply(const shtc_smoothing *smoothing, shtc_graph *parsed,
                                 const uint64_t *partners, shtc_node *part, uint64_t *touched,
                                 shtc_error *error) {
    uint64_t smoothed = 0;
    for (int i = 0; i < smoothing->hessian.size; i++)
        smoothed |= smoothed_partners(smoothing, partners, i);
    if (!smoothed)
        return SHTC_OK;
    *touched |= smoothed;
    int degree = 0;
    SHTC_TRY(shtc_examine_degree(parsed, *part, &degree, error));
    *part =
        replace(smoothing, parsed, partners, *part, degree != SHTC_NOT_POLYNOMIAL && degree <= 2);
    return shtc_graph_check(parsed, error);
}
