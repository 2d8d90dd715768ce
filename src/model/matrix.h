/* Small symmetric matrices of expressions. Their zeros simplify away. */
#ifndef SHTC_MODEL_MATRIX_H
#define SHTC_MODEL_MATRIX_H

#include "formula/graph.h"
#include "model/system.h"

typedef struct {
    int size;
    shtc_node at[SHTC_MAX_COMPONENTS][SHTC_MAX_COMPONENTS];
} shtc_matrix;

typedef struct {
    int begin, end;
} shtc_range;

void shtc_matrix_multiply(shtc_graph *graph, const shtc_matrix *matrix, const shtc_node *x,
                          shtc_node *y);

/* Both by L D L^T, with one division for each distinct pivot that varies. */
void shtc_matrix_solve(shtc_graph *graph, const shtc_matrix *matrix, const shtc_node *b,
                       shtc_node *x);
shtc_node shtc_matrix_least_pivot(shtc_graph *graph, const shtc_matrix *matrix);

/* The largest sum of magnitudes along a row of a part of the matrix; zero if that is empty. */
shtc_node shtc_matrix_row_norm(shtc_graph *graph, const shtc_matrix *matrix, shtc_range rows,
                               shtc_range columns);

#endif
