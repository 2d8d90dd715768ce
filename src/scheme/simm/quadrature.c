#include "scheme/simm/quadrature.h"

#include <float.h>
#include <math.h>

static const double TOLERANCE = 2 * DBL_EPSILON;

enum { FEWEST_NODES = 2, WORTH_LOWERING = 5 };

static int degree_of(const shtc_quadrature *quadrature) {
    return quadrature->state->block[quadrature->place]->degree;
}

static int least_nodes(const shtc_quadrature *quadrature) {
    return degree_of(quadrature) == SHTC_NOT_POLYNOMIAL ? FEWEST_NODES
                                                        : (degree_of(quadrature) + 1) / 2;
}

static int common_nodes(const shtc_quadrature *quadrature) {
    return least_nodes(quadrature) < FEWEST_NODES ? least_nodes(quadrature) : FEWEST_NODES;
}

void shtc_quadrature_declare(shtc_quadrature *quadrature, const shtc_state *state, shtc_place place,
                             shtc_inventory *inventory) {
    quadrature->state = state;
    quadrature->place = place;
    if (degree_of(quadrature) == SHTC_NOT_POLYNOMIAL)
        shtc_inventory_record_number(inventory, &quadrature->nodes, "gauss_nodes_%s",
                                     place == SHTC_CELLS ? "cells" : "vertices");
}

void shtc_quadrature_refresh(shtc_quadrature *quadrature) {
    quadrature->nodes = fmin(fmax(quadrature->nodes, least_nodes(quadrature)), SHTC_MAX_NODES);
    quadrature->rule = shtc_gauss_rule_of((int)quadrature->nodes);
    quadrature->further_nodes = quadrature->rule.count - common_nodes(quadrature);
}

typedef shtc_node scalar_kind(shtc_sweep *sweep, const double *value);

/* weight p(q + s d) at a node of a rule, or at one node after another. */
static shtc_values node_term(shtc_point at, const shtc_gauss_rule *rule, int node,
                             scalar_kind *scalar, shtc_set set, shtc_values d) {
    const shtc_values q =
        shtc_plus(at, shtc_load_state(at), shtc_times(at, scalar(at.sweep, &rule->node[node]), d));
    return shtc_times(at, scalar(at.sweep, &rule->weight[node]), shtc_duals_at(at, q, set));
}

void shtc_quadrature_average(shtc_point at, const shtc_quadrature quadratures[2], shtc_set set,
                             shtc_values d, const shtc_field *increments, const shtc_field *duals) {
    shtc_values average = {0};
    for (const shtc_quadrature *own = quadratures; own < quadratures + 2; own++)
        for (int node = 0; node < common_nodes(own); node++)
            average = shtc_plus(at, average,
                                node_term(at, &own->rule, node, shtc_sweep_scalar,
                                          set & shtc_state_block_set(at.state, own->place), d));
    shtc_save(at, duals, set, average);
    for (const shtc_quadrature *own = quadratures; own < quadratures + 2; own++) {
        const shtc_set part = set & shtc_state_block_set(at.state, own->place);
        if (degree_of(own) != SHTC_NOT_POLYNOMIAL && least_nodes(own) == common_nodes(own))
            continue;
        shtc_sweep_pass(at.sweep, NULL, &own->further_nodes);
        const shtc_values term = node_term(at, &own->rule, common_nodes(own), shtc_sweep_series,
                                           part, shtc_load(at, increments, set));
        shtc_save_joined(at, &duals[own->place], part,
                         shtc_plus(at, shtc_load(at, duals, set), term));
    }
}

/* defect = sum |(fine - coarse) d|,  size = sum |fine d|. The increment is zero on padding. */
void shtc_quadrature_describe_comparison(shtc_point at, shtc_quadrature *quadrature,
                                         shtc_values d) {
    const shtc_set set = shtc_state_block_set(at.state, quadrature->place) & at.state->live;
    shtc_values averages[2] = {0};
    quadrature->comparison = at.sweep;
    if (degree_of(quadrature) != SHTC_NOT_POLYNOMIAL)
        return;
    for (int r = 0; r < 2; r++) {
        shtc_sweep_pass(at.sweep, NULL, &quadrature->compared[r].count);
        const shtc_values term =
            node_term(at, &quadrature->compared[r], 0, shtc_sweep_series, set, d);
        SHTC_FOR_SET(c, set) {
            shtc_sweep_add_to(at.sweep, &averages[r].of[c], term.of[c]);
        }
    }
    shtc_sweep_pass(at.sweep, NULL, NULL);
    const shtc_values change = shtc_minus(at, averages[1], averages[0]);
    shtc_node defect = SHTC_ZERO, size = SHTC_ZERO;
    SHTC_FOR_SET(c, set) {
        defect =
            shtc_graph_add(at.graph, defect,
                           shtc_graph_call(at.graph, SHTC_OP_ABS,
                                           shtc_graph_multiply(at.graph, change.of[c], d.of[c])));
        size = shtc_graph_add(
            at.graph, size,
            shtc_graph_call(at.graph, SHTC_OP_ABS,
                            shtc_graph_multiply(at.graph, averages[1].of[c], d.of[c])));
    }
    shtc_sweep_sum(at.sweep, &quadrature->sums[0], defect);
    shtc_sweep_sum(at.sweep, &quadrature->sums[1], size);
}

static int next_count(int nodes) {
    return nodes + 1 + nodes / 4;
}

static int previous_count(int nodes) {
    return nodes - 1 - nodes / 5;
}

/* Compares a rule with the next finer one, over the first `reach` of the path. Returns the defect.
 */
static double measure_defect(shtc_quadrature *quadrature, int nodes, double reach) {
    for (int r = 0; r < 2; r++) {
        quadrature->compared[r] = shtc_gauss_rule_of(r ? next_count(nodes) : nodes);
        for (int i = 0; i < quadrature->compared[r].count; i++)
            quadrature->compared[r].node[i] *= reach;
        quadrature->sums[r] = 0;
    }
    shtc_sweep_run(quadrature->comparison, quadrature->state->grid);
    shtc_team_add(&quadrature->state->grid->team, quadrature->sums, 2);
    return quadrature->sums[0];
}

/* A formula that cancels, such as exp(q) - 1 near zero, rounds by more than TOLERANCE. On a path
 * too short for any quadrature error, that rounding is all that is left. */
static bool is_enough(shtc_quadrature *quadrature, int nodes) {
    const double defect = measure_defect(quadrature, nodes, 1);
    return defect <= TOLERANCE * quadrature->sums[1] ||
           defect <= 2 * measure_defect(quadrature, nodes, 1e-5);
}

shtc_status shtc_quadrature_verify(shtc_quadrature *quadrature, bool *raised, shtc_error *error) {
    if (degree_of(quadrature) != SHTC_NOT_POLYNOMIAL)
        return SHTC_OK;
    const int used = quadrature->rule.count, fewer = previous_count(used);
    int nodes = used;
    while (!is_enough(quadrature, nodes)) {
        if (next_count(next_count(nodes)) > SHTC_MAX_NODES)
            return shtc_fail(error, SHTC_SOLUTION_FAILED,
                             "%d Gauss points do not integrate the energy along the step", nodes);
        nodes = next_count(nodes);
    }
    *raised = *raised || nodes > used;
    /* One size is kept in reserve for the steps that are not verified. */
    if (nodes == used && used >= WORTH_LOWERING && is_enough(quadrature, previous_count(fewer)))
        nodes = fewer;
    quadrature->nodes = nodes;
    shtc_quadrature_refresh(quadrature);
    return SHTC_OK;
}
