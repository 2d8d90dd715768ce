/* L = J + R: the skew part of the local terms exchanges energy, and the symmetric part damps. */
#include <math.h>
#include <stdlib.h>

#include "base/hash.h"
#include "model/structure.h"
#include "model/terms.h"

enum { MOST = SHTC_MAX_COMPONENTS, TRIALS = 3 };

/* Where L_ij + L_ji and L_ij - L_ji are not zero. */
typedef struct {
    bool symmetric[MOST][MOST], skew[MOST][MOST];
} pattern;

/* Whatever is not arithmetic, such as a material or x > 5, takes a random value of its own. What
 * then cancels does so at every point of any grid. */
static double trial_value(const shtc_graph *graph, shtc_node node, const double *values,
                          unsigned unknown, uint64_t seed) {
    const shtc_graph_entry *entry = &graph->nodes[node];
    const double a = values[entry->operand[0]], b = values[entry->operand[1]];
    if (!(entry->depends & unknown))
        return entry->value;
    switch (entry->op) {
    case SHTC_OP_SELECT:
        if (!shtc_graph_depends(graph, entry->operand[0], unknown))
            return a != 0 ? b : values[entry->operand[2]];
        return a * b + (1 - a) * values[entry->operand[2]];
    case SHTC_OP_ADD:
    case SHTC_OP_SUBTRACT:
    case SHTC_OP_MULTIPLY:
    case SHTC_OP_DIVIDE:
        return shtc_operation_evaluate(entry->op, a, b, 0);
    default:
        return 0.25 + 0x1p-54 * (double)(shtc_hash_mix(shtc_hash_mix(seed) + (uint64_t)node) >> 11);
    }
}

static bool differ(double a, double b) {
    return a != b && !(fabs(a - b) <= SHTC_COEFFICIENT_TOLERANCE * fabs(a));
}

static shtc_status find_pattern(const shtc_system *system, const shtc_rates *rates,
                                unsigned unknown, pattern *found, shtc_error *error) {
    double *values = calloc((size_t)system->graph.count, sizeof *values);
    if (!values)
        return shtc_fail_memory(error);
    for (uint64_t seed = 1; seed <= TRIALS; seed++) {
        for (shtc_node node = 0; node < system->graph.count; node++)
            values[node] = trial_value(&system->graph, node, values, unknown, seed);
        for (int i = 0; i < system->component_count; i++)
            for (int j = 0; j < system->component_count; j++) {
                const double own = values[rates->local[i][j]], other = values[rates->local[j][i]];
                found->symmetric[i][j] |= differ(own, -other);
                found->skew[i][j] |= differ(own, other);
            }
    }
    free(values);
    return SHTC_OK;
}

/* (L_ij + sign L_ji)/2, from the upper triangle, so that the two triangles agree to the bit. */
static shtc_node part_of(shtc_graph *graph, const shtc_rates *rates, int i, int j, double sign,
                         bool is_all) {
    if (i > j)
        return shtc_coefficient_scale(graph, sign, part_of(graph, rates, j, i, sign, is_all));
    if (is_all)
        return rates->local[i][j];
    return shtc_graph_add(graph, shtc_coefficient_scale(graph, 0.5, rates->local[i][j]),
                          shtc_coefficient_scale(graph, sign / 2, rates->local[j][i]));
}

/* A term that vanishes only through the value of a parameter stays, so that the structure, and with
 * it the compiled code, is the same for every value. */
static void list_terms(shtc_system *system, const shtc_rates *rates, const pattern *actual,
                       const pattern *general) {
    for (int i = 0; i < system->component_count; i++)
        for (int j = 0; j < system->component_count; j++) {
            const int low = i < j ? i : j, high = i + j - low;
            const bool vanishes = !actual->symmetric[low][high] && !actual->skew[low][high];
            const pattern *used = vanishes ? general : actual;
            const bool symmetric = used->symmetric[low][high], skew = used->skew[low][high];
            if (vanishes && symmetric && skew)
                continue;
            if (symmetric)
                system->damping.terms[system->damping.count++] =
                    (shtc_local_term){i, j, part_of(&system->graph, rates, i, j, 1, !skew)};
            if (skew)
                system->skew.terms[system->skew.count++] =
                    (shtc_local_term){i, j, part_of(&system->graph, rates, i, j, -1, !symmetric)};
        }
}

shtc_status shtc_derive_local_terms(shtc_system *system, const shtc_rates *rates, int *row,
                                    shtc_error *error) {
    const size_t most = (size_t)system->component_count * (size_t)system->component_count;
    pattern actual = {0}, general = {0};
    system->skew.terms = calloc(most, sizeof(shtc_local_term));
    system->damping.terms = calloc(most, sizeof(shtc_local_term));
    if (!system->skew.terms || !system->damping.terms)
        return shtc_fail_memory(error);
    SHTC_TRY(find_pattern(system, rates, SHTC_ON_POSITION, &actual, error));
    SHTC_TRY(find_pattern(system, rates, SHTC_ON_POSITION | SHTC_ON_PARAMETER, &general, error));
    list_terms(system, rates, &actual, &general);
    SHTC_TRY(shtc_graph_check(&system->graph, error));
    return shtc_check_damping(system, rates, actual.symmetric, row, error);
}
