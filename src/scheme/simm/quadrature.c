#include "scheme/simm/quadrature.h"

#include <float.h>
#include <math.h>

static const double TOLERANCE = 2 * DBL_EPSILON;

enum { FEWEST_NODES = 2, WORTH_LOWERING = 5 };

void shtc_quadrature_declare(shtc_quadrature *quadrature, const shtc_state *state, shtc_place place,
                             shtc_inventory *inventory) {
    *quadrature = (shtc_quadrature){.state = state, .place = place};
    if (state->block[place]->degree == SHTC_NOT_POLYNOMIAL)
        shtc_inventory_record_number(inventory, &quadrature->nodes, "gauss_nodes_%s",
                                     place == SHTC_CELLS ? "cells" : "vertices");
}

void shtc_quadrature_refresh(shtc_quadrature *quadrature) {
    const int degree = quadrature->state->block[quadrature->place]->degree;
    const int least = degree == SHTC_NOT_POLYNOMIAL ? FEWEST_NODES : (degree + 1) / 2;
    quadrature->nodes = fmin(fmax(quadrature->nodes, least), SHTC_MAX_NODES);
    quadrature->rule = shtc_gauss_rule_of((int)quadrature->nodes);
}

shtc_path shtc_quadrature_path(const shtc_quadrature *quadrature, const shtc_field *increment,
                               const shtc_span *span) {
    return (shtc_path){shtc_state_values(quadrature->state, quadrature->place, span),
                       shtc_field_rows(increment, span),
                       shtc_state_materials(quadrature->state, quadrature->place, span)};
}

void shtc_quadrature_average(const shtc_quadrature *quadrature, int count, shtc_path path,
                             shtc_rows average) {
    const shtc_block *block = quadrature->state->block[quadrature->place];
    shtc_block_average(block, count, path, &quadrature->rule, average);
}

/* sums[0] += |(fine - coarse) d|,  sums[1] += |fine d|. The increment is zero on padding. */
SHTC_KERNEL static void compare(int count, const double *coarse, const double *fine,
                                const double *d, double sums[2]) {
    double defect = 0, size = 0;
#pragma omp simd reduction(+ : defect, size)
    for (int i = 0; i < count; i++) {
        defect += fabs((fine[i] - coarse[i]) * d[i]);
        size += fabs(fine[i] * d[i]);
    }
    sums[0] += defect;
    sums[1] += size;
}

static int next_count(int nodes) {
    return nodes + 1 + nodes / 4;
}

static int previous_count(int nodes) {
    return nodes - 1 - nodes / 5;
}

static shtc_quadrature with_nodes(const shtc_quadrature *quadrature, int nodes, double reach) {
    shtc_quadrature other = {quadrature->state, quadrature->place, nodes,
                             shtc_gauss_rule_of(nodes)};
    for (int i = 0; i < nodes; i++)
        other.rule.node[i] *= reach;
    return other;
}

/* Compares a rule with the next finer one, over the first `reach` of the path. */
static void measure_defect(const shtc_quadrature *quadrature, const shtc_field *increment,
                           int nodes, double reach, double sums[2]) {
    const shtc_quadrature rules[2] = {with_nodes(quadrature, nodes, reach),
                                      with_nodes(quadrature, next_count(nodes), reach)};
    SHTC_SPAN_ROWS(coarse, SHTC_MAX_COMPONENTS / 2);
    SHTC_SPAN_ROWS(fine, SHTC_MAX_COMPONENTS / 2);
    sums[0] = sums[1] = 0;
    SHTC_FOR_SPANS(span, increment->grid) {
        const shtc_path path = shtc_quadrature_path(quadrature, increment, span);
        shtc_quadrature_average(&rules[0], span->count, path, coarse);
        shtc_quadrature_average(&rules[1], span->count, path, fine);
        for (int c = 0; c < increment->components; c++)
            compare(span->count, shtc_row(coarse, c), shtc_row(fine, c),
                    shtc_row(path.increment, c), sums);
    }
    shtc_team_add(&increment->grid->team, sums, 2);
}

/* A formula that cancels, such as exp(q) - 1 near zero, rounds by more than TOLERANCE. On a path
 * too short for any quadrature error, that rounding is all that is left. */
static bool is_enough(const shtc_quadrature *quadrature, const shtc_field *increment, int nodes) {
    double whole[2], rounding[2];
    measure_defect(quadrature, increment, nodes, 1, whole);
    if (whole[0] <= TOLERANCE * whole[1])
        return true;
    measure_defect(quadrature, increment, nodes, 1e-5, rounding);
    return whole[0] <= 2 * rounding[0];
}

shtc_status shtc_quadrature_verify(shtc_quadrature *quadrature, const shtc_field *increment,
                                   bool *raised, shtc_error *error) {
    if (quadrature->state->block[quadrature->place]->degree != SHTC_NOT_POLYNOMIAL)
        return SHTC_OK;
    const int used = quadrature->rule.count, fewer = previous_count(used);
    int nodes = used;
    while (!is_enough(quadrature, increment, nodes)) {
        if (next_count(next_count(nodes)) > SHTC_MAX_NODES)
            return shtc_fail(error, SHTC_SOLUTION_FAILED,
                             "%d Gauss points do not integrate the energy along the step", nodes);
        nodes = next_count(nodes);
    }
    *raised = *raised || nodes > used;
    /* One size is kept in reserve for the steps that are not verified. */
    if (nodes == used && used >= WORTH_LOWERING &&
        is_enough(quadrature, increment, previous_count(fewer)))
        nodes = fewer;
    *quadrature = with_nodes(quadrature, nodes, 1);
    return SHTC_OK;
}
