#include "model/matrix.h"

#include <limits.h>

enum { MOST = SHTC_MAX_COMPONENTS };

/* Step k eliminates unknown order[k]; lower[k] is its column of L, without the diagonal. */
typedef struct {
    int order[MOST];
    shtc_node pivot[MOST], lower[MOST][MOST];
} factors;

/* The row with the fewest entries, whose elimination fills in the least. */
static int sparsest_row(const shtc_matrix *matrix, const bool *eliminated) {
    int best = 0, fewest = INT_MAX;
    for (int i = 0; i < matrix->size; i++) {
        int entries = 0;
        for (int j = 0; j < matrix->size; j++)
            entries += !eliminated[j] && matrix->at[i][j] != SHTC_ZERO;
        if (!eliminated[i] && entries < fewest) {
            best = i;
            fewest = entries;
        }
    }
    return best;
}

static shtc_node subtract_product(shtc_graph *graph, shtc_node from, shtc_node a, shtc_node b) {
    return shtc_graph_subtract(graph, from, shtc_graph_multiply(graph, a, b));
}

static factors factorise(shtc_graph *graph, shtc_matrix rest) {
    factors f = {.order = {0}};
    bool eliminated[MOST] = {false};
    for (int k = 0; k < rest.size; k++) {
        const int p = f.order[k] = sparsest_row(&rest, eliminated);
        eliminated[p] = true;
        f.pivot[k] = rest.at[p][p];
        for (int i = 0; i < rest.size; i++) {
            if (eliminated[i] || rest.at[i][p] == SHTC_ZERO)
                continue;
            f.lower[k][i] = shtc_graph_divide(graph, rest.at[i][p], f.pivot[k]);
            for (int j = 0; j <= i; j++)
                if (!eliminated[j])
                    rest.at[i][j] = rest.at[j][i] =
                        subtract_product(graph, rest.at[i][j], f.lower[k][i], rest.at[p][j]);
        }
    }
    return f;
}

void shtc_matrix_multiply(shtc_graph *graph, const shtc_matrix *matrix, const shtc_node *x,
                          shtc_node *y) {
    for (int i = 0; i < matrix->size; i++)
        y[i] = shtc_graph_dot(graph, matrix->size, matrix->at[i], x);
}

void shtc_matrix_solve(shtc_graph *graph, const shtc_matrix *matrix, const shtc_node *b,
                       shtc_node *x) {
    const int n = matrix->size;
    const factors f = factorise(graph, *matrix);
    for (int i = 0; i < n; i++)
        x[i] = b[i];
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            x[i] = subtract_product(graph, x[i], f.lower[k][i], x[f.order[k]]);
    for (int k = n - 1; k >= 0; k--) {
        const shtc_node scaled = shtc_graph_divide(graph, x[f.order[k]], f.pivot[k]);
        x[f.order[k]] = shtc_graph_subtract(graph, scaled, shtc_graph_dot(graph, n, f.lower[k], x));
    }
}

shtc_node shtc_matrix_least_pivot(shtc_graph *graph, const shtc_matrix *matrix) {
    const factors f = factorise(graph, *matrix);
    shtc_node least = matrix->size > 0 ? f.pivot[0] : SHTC_ONE;
    for (int k = 1; k < matrix->size; k++)
        if (f.pivot[k] != f.pivot[k - 1])
            least = shtc_graph_apply(graph, SHTC_OP_MIN, least, f.pivot[k], SHTC_ZERO);
    return least;
}

shtc_node shtc_matrix_row_norm(shtc_graph *graph, const shtc_matrix *matrix, shtc_range rows,
                               shtc_range columns) {
    shtc_node largest = SHTC_ZERO, previous = SHTC_ZERO;
    for (int i = rows.begin; i < rows.end; i++) {
        shtc_node sum = SHTC_ZERO;
        for (int j = columns.begin; j < columns.end; j++)
            sum = shtc_graph_add(graph, sum, shtc_graph_call(graph, SHTC_OP_ABS, matrix->at[i][j]));
        if (largest == SHTC_ZERO)
            largest = sum;
        else if (sum != previous && sum != SHTC_ZERO)
            largest = shtc_graph_apply(graph, SHTC_OP_MAX, largest, sum, SHTC_ZERO);
        previous = sum;
    }
    return largest;
}
