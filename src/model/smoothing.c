#include "model/smoothing.h"

#include "formula/evaluate.h"
#include "model/examine.h"

static shtc_node numbers_at_rest(shtc_graph *graph, shtc_input input, void *unused) {
    (void)unused;
    if (input.group == SHTC_GROUP_PARAMETER)
        return shtc_graph_number(graph, input.value);
    return input.group == SHTC_GROUP_STATE ? SHTC_ZERO : shtc_graph_input(graph, input);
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
        shtc_graph_copy(&smoothing->graph, parsed, i + 1, row, numbers_at_rest, NULL,
                        hessian->at[i]);
        for (int j = 0; j < i; j++)
            hessian->at[j][i] = hessian->at[i][j];
    }
    SHTC_TRY(shtc_graph_check(parsed, error));
    SHTC_TRY(shtc_graph_check(&smoothing->graph, error));
    shtc_smoothing_find_pattern(smoothing);
    return shtc_graph_check(&smoothing->graph, error);
}

typedef struct {
    const shtc_smoothing *smoothing;
    shtc_graph *graph;
    const uint64_t *partners;
} rewriter;

static shtc_node quadratic_term(const rewriter *work, shtc_node coefficient, int i, int j) {
    const shtc_node *q = work->smoothing->q;
    return shtc_graph_scale(work->graph, i == j ? 0.5 : 1,
                            shtc_graph_multiply(work->graph, coefficient,
                                                shtc_graph_multiply(work->graph, q[i], q[j])));
}

/* The linear terms of a part about the zero state, or its quadratic ones, either in the components
 * that are smoothed or in the others. */
static shtc_node taylor_terms(const rewriter *work, shtc_node part, int degree, bool are_smoothed) {
    const shtc_smoothing *smoothing = work->smoothing;
    shtc_graph *graph = work->graph;
    shtc_node sum = SHTC_ZERO;
    for (int i = 0; i < smoothing->hessian.size; i++) {
        if ((smoothing->entries[i][i] >= 0) != are_smoothed)
            continue;
        const shtc_node slope = slope_of(graph, part, smoothing->q[i]);
        if (degree == 1)
            sum = shtc_graph_add(
                graph, sum,
                shtc_graph_multiply(graph, shtc_examine_at_rest(graph, slope), smoothing->q[i]));
        for (int j = 0; degree == 2 && slope != SHTC_ZERO && j <= i; j++)
            if ((smoothing->entries[j][j] >= 0) == are_smoothed)
                sum = shtc_graph_add(
                    graph, sum,
                    quadratic_term(
                        work, shtc_examine_at_rest(graph, slope_of(graph, slope, smoothing->q[j])),
                        i, j));
    }
    return sum;
}

static shtc_node laminate_terms(const rewriter *work, uint64_t *touched) {
    shtc_node sum = SHTC_ZERO;
    for (int i = 0; i < work->smoothing->hessian.size; i++)
        for (int j = 0; j <= i; j++) {
            const int index = work->smoothing->entries[i][j];
            if (index < 0 || !(work->partners[i] >> j & 1U))
                continue;
            const shtc_node entry =
                shtc_graph_input(work->graph, (shtc_input){SHTC_GROUP_ENTRY, index,
                                                           SHTC_ON_POSITION, "laminate", i == j});
            sum = shtc_graph_add(work->graph, sum, quadratic_term(work, entry, i, j));
            *touched |= (uint64_t)1 << i | (uint64_t)1 << j;
        }
    return sum;
}

static shtc_node soften_the_state(shtc_graph *graph, shtc_input input, void *context) {
    const rewriter *work = context;
    const shtc_node node = shtc_graph_input(graph, input);
    if (input.group != SHTC_GROUP_STATE || work->smoothing->entries[input.index][input.index] < 0)
        return node;
    const shtc_input softening = {SHTC_GROUP_SOFTENING, work->smoothing->cluster_of[input.index],
                                  SHTC_ON_POSITION, "softening", 1};
    return shtc_graph_multiply(graph, shtc_graph_input(graph, softening), node);
}

shtc_status shtc_smoothing_apply(const shtc_smoothing *smoothing, shtc_graph *parsed,
                                 const uint64_t *partners, shtc_node *part, uint64_t *touched,
                                 shtc_error *error) {
    if (smoothing->cluster_count == 0)
        return SHTC_OK;
    rewriter work = {smoothing, parsed, partners};
    shtc_node parts[2] = {SHTC_ZERO, SHTC_ZERO};
    SHTC_TRY(shtc_examine_split_by_degree(parsed, *part, parts, error));
    const shtc_node low = parts[0], high = parts[1];
    shtc_node nonlinear = high;
    for (int degree = 1; degree <= 2; degree++)
        nonlinear = shtc_graph_subtract(parsed, nonlinear, taylor_terms(&work, high, degree, true));
    shtc_graph_copy(parsed, parsed, 1, &nonlinear, soften_the_state, &work, &nonlinear);
    const shtc_node terms[] = {
        shtc_examine_at_rest(parsed, low),   taylor_terms(&work, low, 1, false),
        taylor_terms(&work, *part, 1, true), taylor_terms(&work, low, 2, false),
        laminate_terms(&work, touched),      nonlinear};
    *part = SHTC_ZERO;
    for (size_t t = 0; t < sizeof terms / sizeof *terms; t++)
        *part = shtc_graph_add(parsed, *part, terms[t]);
    return shtc_graph_check(parsed, error);
}

void shtc_smoothing_evaluate(const shtc_smoothing *smoothing, const double *materials,
                             const double position[3], double *values) {
    const double *const inputs[] = {position, position + 1,
                                    position + 2, [SHTC_GROUP_MATERIAL] = materials};
    shtc_graph_evaluate(&smoothing->graph, inputs, values);
}
