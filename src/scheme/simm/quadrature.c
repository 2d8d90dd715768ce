#include "scheme/simm/quadrature.h"

#include <float.h>
#include <math.h>

static const double TOLERANCE = 2 * DBL_EPSILON;

/* A formula that cancels, such as exp(q) - 1 near zero, has more rounding than TOLERANCE. Below
 * this, a defect that more nodes do not reduce is taken for that. */
static const double NOISE = 1e-9;

void shtc_quadrature_declare(shtc_quadrature *quadrature, const shtc_state *state, shtc_place place,
                             shtc_inventory *inventory) {
    *quadrature = (shtc_quadrature){.state = state, .place = place};
    if (state->block[place]->degree == SHTC_NOT_POLYNOMIAL)
        shtc_inventory_record_number(inventory, &quadrature->nodes, "gauss_nodes_%s",
                                     place == SHTC_CELLS ? "cells" : "vertices");
}

void shtc_quadrature_refresh(shtc_quadrature *quadrature) {
    const int degree = quadrature->state->block[quadrature->place]->degree;
    const int least = degree == SHTC_NOT_POLYNOMIAL ? 2 : (degree + 1) / 2;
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
    const shtc_gauss_rule *rule = &quadrature->rule;
    for (int i = 0; i < rule->count; i++)
        shtc_block_add_node(quadrature->state->block[quadrature->place], count, path, rule->node[i],
                            rule->weight[i], i == 0 ? shtc_zero_rows() : average, average);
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

static double relative_defect(const shtc_quadrature *quadrature, const shtc_field *increment) {
    shtc_quadrature finer = *quadrature;
    finer.rule = shtc_gauss_rule_of(quadrature->rule.count + 1);
    SHTC_SPAN_ROWS(coarse, SHTC_MAX_COMPONENTS / 2);
    SHTC_SPAN_ROWS(fine, SHTC_MAX_COMPONENTS / 2);
    double sums[2] = {0, 0};
    SHTC_FOR_SPANS(span, increment->grid) {
        const shtc_path path = shtc_quadrature_path(quadrature, increment, span);
        shtc_quadrature_average(quadrature, span->count, path, coarse);
        shtc_quadrature_average(&finer, span->count, path, fine);
        for (int c = 0; c < increment->components; c++)
            compare(span->count, shtc_row(coarse, c), shtc_row(fine, c),
                    shtc_row(path.increment, c), sums);
    }
    shtc_team_add(&increment->grid->team, sums, 2);
    return sums[0] == 0 ? 0 : sums[0] / sums[1];
}

shtc_status shtc_quadrature_verify(shtc_quadrature *quadrature, const shtc_field *increment,
                                   bool *raised, shtc_error *error) {
    if (quadrature->state->block[quadrature->place]->degree != SHTC_NOT_POLYNOMIAL)
        return SHTC_OK;
    shtc_quadrature enough = *quadrature;
    double defect = relative_defect(&enough, increment);
    while (!(defect <= TOLERANCE)) {
        shtc_quadrature more = enough;
        more.nodes += 1 + floor(more.nodes / 4);
        if (more.nodes >= SHTC_MAX_NODES)
            return shtc_fail(error, SHTC_SOLUTION_FAILED,
                             "%d Gauss points do not integrate the energy along the step",
                             enough.rule.count);
        shtc_quadrature_refresh(&more);
        const double smaller = relative_defect(&more, increment);
        if (defect < NOISE && smaller > defect / 2)
            break;
        enough = more;
        defect = smaller;
    }
    *raised = *raised || enough.nodes > quadrature->nodes;
    *quadrature = enough;
    return SHTC_OK;
}
