/* Whether R can be negative, as far as that can be told without a grid. */
#include <math.h>

#include "model/structure.h"
#include "model/terms.h"

enum { MOST = SHTC_MAX_COMPONENTS };

static shtc_status refuse_gain(const shtc_system *system, const shtc_rates *rates, int i, int j,
                               shtc_error *error) {
    const char *first = system->components[i].name, *second = system->components[j].name;
    const shtc_term_text own = shtc_local_text(system, (shtc_local_term){i, j, rates->local[i][j]});
    if (i == j)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "the damping is negative, so the energy would grow: the rate of %s has "
                         "the term '%s', with a positive coefficient; change its sign",
                         first, own.text);
    const bool is_alone = rates->local[j][i] == SHTC_ZERO;
    return shtc_fail(
        error, SHTC_BAD_INPUT,
        "the damping can be negative, so the energy could grow: the rate of %s has the term '%s', "
        "and that of %s has %s%s%s; give the two opposite coefficients, so that they only exchange "
        "energy, or damp both %s and %s more",
        first, own.text, second, is_alone ? "none in " : "'",
        is_alone ? system->components[i].dual
                 : shtc_local_text(system, (shtc_local_term){j, i, rates->local[j][i]}).text,
        is_alone ? "" : "'", first, second);
}

/* R over the roots of its diagonal, which has no units. */
static void normalise(double matrix[MOST][MOST], int n) {
    double roots[MOST];
    for (int i = 0; i < n; i++)
        roots[i] = sqrt(fabs(matrix[i][i]));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            if (matrix[i][j] != 0)
                matrix[i][j] =
                    roots[i] == 0 || roots[j] == 0 ? INFINITY : matrix[i][j] / roots[i] / roots[j];
}

/* By elimination, in which NaN spreads to whatever it makes unknown. */
bool shtc_find_gain(double matrix[MOST][MOST], int n, int *row, int *column) {
    int partner[MOST];
    normalise(matrix, n);
    for (int i = 0; i < n; i++) {
        *row = partner[i] = i;
        for (int j = 0; j < n; j++) {
            *column = j;
            if (i == j ? matrix[i][i] < 0 : isinf(matrix[i][j]))
                return true;
            if (j < i && matrix[i][j] != 0)
                partner[i] = j;
        }
    }
    for (int k = 0; k < n; k++) {
        const double pivot = matrix[k][k] + 10 * SHTC_COEFFICIENT_TOLERANCE;
        *row = k;
        *column = partner[k];
        if (pivot <= 0)
            return true;
        for (int i = k + 1; i < n; i++)
            for (int j = k + 1; j < n; j++)
                if (matrix[i][k] != 0 && matrix[k][j] != 0)
                    matrix[i][j] -= matrix[i][k] * matrix[k][j] / pivot;
    }
    return false;
}

shtc_status shtc_check_damping(const shtc_system *system, const shtc_rates *rates,
                               bool present[MOST][MOST], int *row, shtc_error *error) {
    double matrix[MOST][MOST] = {{0}};
    int i = 0, j = 0;
    for (int t = 0; t < system->damping.count; t++) {
        const shtc_local_term term = system->damping.terms[t];
        const shtc_graph_entry *entry = &system->graph.nodes[term.coefficient];
        if (present[term.row][term.column])
            matrix[term.row][term.column] = entry->depends & SHTC_ON_POSITION ? NAN : entry->value;
    }
    if (!shtc_find_gain(matrix, system->component_count, &i, &j))
        return SHTC_OK;
    *row = rates->local[i][j] != SHTC_ZERO ? i : j;
    return refuse_gain(system, rates, *row, i + j - *row, error);
}
