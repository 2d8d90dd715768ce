#include "scheme/simm/spectral.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"

enum { MOST = SHTC_MAX_COMPONENTS / 2, CHUNK = 64 };

struct shtc_spectral {
    const shtc_schur *schur;
    const shtc_state *state;
    shtc_transform *transform;
    int unknowns;
    int64_t points;
    double mean[2][MOST];                     /* of the diagonal of Ec, and of Ev^-1 */
    double *difference[3], *interpolation[3]; /* the stencil's symbols at the owned modes */
    double *modes;                            /* complex; component after component */
};

static bool build(shtc_spectral *spectral) {
    const shtc_state *state = spectral->state;
    const shtc_box *owned = &state->grid->owned[SHTC_VERTICES];
    for (int axis = 0; axis < 3; axis++) {
        const size_t size = (size_t)owned->size[axis] + CHUNK;
        double *difference = spectral->difference[axis] = calloc(size, sizeof(double));
        double *interpolation = spectral->interpolation[axis] = calloc(size, sizeof(double));
        if (!difference || !interpolation)
            return false;
        const int period = shtc_transform_period(&state->grid->domain, axis);
        for (int j = 0; j < owned->size[axis]; j++) {
            const double theta = 2 * M_PI * (owned->start[axis] + j) / period;
            difference[j] = shtc_stencil_difference_symbol(&state->stencil, theta) *
                            state->stencil.inverse_spacing[axis];
            interpolation[j] = shtc_stencil_interpolation_symbol(&state->stencil, theta);
        }
    }
    spectral->unknowns = state->block[SHTC_VERTICES]->size;
    spectral->points = shtc_box_volume(owned);
    spectral->modes = calloc(2 * (size_t)(spectral->points * spectral->unknowns), sizeof(double));
    return spectral->modes != NULL;
}

shtc_status shtc_spectral_create(const shtc_schur *schur, shtc_spectral **spectral,
                                 shtc_error *error) {
    const shtc_state *state = &schur->dynamics->state;
    shtc_spectral *made = calloc(1, sizeof *made);
    if (made)
        *made = (shtc_spectral){.schur = schur, .state = state};
    shtc_status status = shtc_agree(state->grid->team.comm,
                                    made && build(made) ? SHTC_OK : shtc_fail_memory(error), error);
    if (status == SHTC_OK && made)
        status = shtc_transform_create(state->grid, &made->transform, error);
    if (status != SHTC_OK)
        shtc_spectral_destroy(made);
    *spectral = status == SHTC_OK ? made : NULL;
    return status;
}

void shtc_spectral_destroy(shtc_spectral *spectral) {
    if (!spectral)
        return;
    shtc_transform_destroy(spectral->transform);
    for (int axis = 0; axis < 3; axis++) {
        free(spectral->difference[axis]);
        free(spectral->interpolation[axis]);
    }
    free(spectral->modes);
    free(spectral);
}

static void add_diagonal(const shtc_spectral *spectral, shtc_place place, const shtc_span *span,
                         double *sums) {
    const shtc_block *block = spectral->state->block[place];
    const size_t bytes = (size_t)span->count * sizeof(double);
    SHTC_SPAN_ROWS(column, MOST);
    for (int c = 0; c < block->size; c++) {
        for (int other = 0; other < block->size; other++)
            memcpy(shtc_row(column, other), other == c ? span->mask[place] : shtc_zero_rows().base,
                   bytes);
        (place == SHTC_CELLS ? shtc_block_multiply : shtc_block_solve)(
            block, span->count, shtc_field_rows(&spectral->schur->hessian[place], span), column,
            column);
        sums[c] += shtc_vector_dot(span->count, span->weight[place], shtc_row(column, c));
    }
}

void shtc_spectral_update(shtc_spectral *spectral) {
    shtc_grid *grid = spectral->state->grid;
    double sums[2 * MOST] = {0};
    SHTC_FOR_SPANS(span, grid) {
        add_diagonal(spectral, SHTC_CELLS, span, sums);
        add_diagonal(spectral, SHTC_VERTICES, span, sums + MOST);
    }
    shtc_team_add(&grid->team, sums, 2 * MOST);
    for (int i = 0; i < 2 * MOST; i++)
        spectral->mean[i / MOST][i % MOST] =
            sums[i] / (double)shtc_domain_cell_count(&grid->domain);
}

/* The symbol of S over a run of modes along x, and then its LDL^T factors, in the lower triangle.
 */
typedef struct {
    double entry[MOST][MOST][CHUNK];
} symbol;

/* C acts on a mode as i sum_k xi_k H_k, up to a phase that cancels in C^T Ec C. */
SHTC_INLINE void form_symbol(const shtc_spectral *spectral, const int local[3], symbol *matrix) {
    double xi[3][CHUNK];
    const double *d = spectral->difference[0] + local[0],
                 *m = spectral->interpolation[0] + local[0];
    const double dy = spectral->difference[1][local[1]], my = spectral->interpolation[1][local[1]];
    const double dz = spectral->difference[2][local[2]], mz = spectral->interpolation[2][local[2]];
    SHTC_FOR_LANES(i, CHUNK) {
        xi[0][i] = d[i] * my * mz;
        xi[1][i] = m[i] * dy * mz;
        xi[2][i] = m[i] * my * dz;
    }
    for (int a = 0; a < spectral->unknowns; a++)
        for (int b = 0; b <= a; b++)
            for (int i = 0; i < CHUNK; i++)
                matrix->entry[a][b][i] = a == b ? spectral->mean[SHTC_VERTICES][a] : 0;
    const shtc_system *system = spectral->state->system;
    const int dimension = spectral->state->stencil.dimension;
    const double half_dt = spectral->schur->dt / 2;
    for (int c = 0; c < system->cell_count; c++)
        for (int pair = 0; pair < dimension * dimension; pair++) {
            const shtc_operator_row *row = &system->components[c].row;
            const int k = pair / dimension, l = pair % dimension,
                      sign = row->sign[k] * row->sign[l];
            const int a = row->source[k] - system->cell_count,
                      b = row->source[l] - system->cell_count;
            const double factor = sign * half_dt * half_dt * spectral->mean[SHTC_CELLS][c];
            for (int i = 0; sign != 0 && b <= a && i < CHUNK; i++)
                matrix->entry[a][b][i] += factor * xi[k][i] * xi[l][i];
        }
}

/* The diagonal is left inverted. */
SHTC_INLINE void factor_symbol(symbol *matrix, int n) {
    for (int p = 0; p < n; p++) {
        double *pivot = matrix->entry[p][p];
        SHTC_FOR_LANES(i, CHUNK) {
            pivot[i] = 1 / pivot[i];
        }
        for (int a = n - 1; a > p; a--) {
            for (int b = p + 1; b <= a; b++)
                SHTC_FOR_LANES(i, CHUNK) {
                    matrix->entry[a][b][i] -=
                        matrix->entry[a][p][i] * matrix->entry[b][p][i] * pivot[i];
                }
            SHTC_FOR_LANES(i, CHUNK) {
                matrix->entry[a][p][i] *= pivot[i];
            }
        }
    }
}

/* to = keep * to + sign * factor * from, for complex rows and a real factor */
SHTC_INLINE void update_modes(int count, double keep, double sign, const double *factor,
                              const double *from, double *to) {
#pragma omp simd
    for (int i = 0; i < count; i++) {
        to[2 * i] = keep * to[2 * i] + sign * factor[i] * from[2 * i];
        to[2 * i + 1] = keep * to[2 * i + 1] + sign * factor[i] * from[2 * i + 1];
    }
}

SHTC_KERNEL static void solve_modes(const shtc_spectral *spectral, const int local[3], int count,
                                    double scale, shtc_rows modes) {
    const int n = spectral->unknowns;
    symbol matrix;
    form_symbol(spectral, local, &matrix);
    factor_symbol(&matrix, n);
    for (int a = 0; a < n; a++)
        for (int b = 0; b < a; b++)
            update_modes(count, 1, -1, matrix.entry[a][b], shtc_row(modes, b), shtc_row(modes, a));
    for (int a = n - 1; a >= 0; a--) {
        update_modes(count, 0, scale, matrix.entry[a][a], shtc_row(modes, a), shtc_row(modes, a));
        for (int b = a + 1; b < n; b++)
            update_modes(count, 1, -1, matrix.entry[b][a], shtc_row(modes, b), shtc_row(modes, a));
    }
}

static void divide_by_symbol(const shtc_spectral *spectral) {
    const shtc_grid *grid = spectral->state->grid;
    const int *size = grid->owned[SHTC_VERTICES].size;
    double scale = 1;
    for (int axis = 0; axis < 3; axis++)
        scale /= shtc_transform_period(&grid->domain, axis);
    double *line = spectral->modes;
    for (int k = 0; k < size[2]; k++)
        for (int j = 0; j < size[1]; j++, line += 2 * size[0])
            for (int i = 0; i < size[0]; i += CHUNK)
                solve_modes(spectral, (const int[3]){i, j, k},
                            size[0] - i < CHUNK ? size[0] - i : CHUNK, scale,
                            (shtc_rows){line + 2 * i, 2 * spectral->points});
}

/* An odd dual on a wall does not enter K, so it has no part in the modes: S is Ev^-1 there. */
static void solve_on_walls(const shtc_spectral *spectral, const shtc_field *r,
                           const shtc_field *z) {
    const shtc_state *state = spectral->state;
    const unsigned *odd = &state->odd[state->block[SHTC_VERTICES]->first];
    SHTC_FOR_SPANS(span, state->grid) {
        const double *weight = span->weight[SHTC_VERTICES], *mask = span->mask[SHTC_VERTICES];
        for (int i = 0; weight != mask && i < span->count; i++)
            for (int c = 0; weight[i] != mask[i] && c < spectral->unknowns; c++)
                if (shtc_grid_walls_at(state->grid, span, SHTC_VERTICES, i) & odd[c])
                    shtc_row(shtc_field_rows(z, span), c)[i] =
                        shtc_row(shtc_field_rows(r, span), c)[i] /
                        (weight[i] * spectral->mean[SHTC_VERTICES][c]);
    }
}

void shtc_spectral_apply(shtc_spectral *spectral, const shtc_field *r, const shtc_field *z) {
    const shtc_state *state = spectral->state;
    const shtc_box *owned = &state->grid->owned[SHTC_VERTICES];
    const unsigned *odd = &state->odd[state->block[SHTC_VERTICES]->first];
    const shtc_rows modes = {spectral->modes, 2 * spectral->points};
    shtc_field_copy(r, 0, z, 0, spectral->unknowns);
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_schur_unweigh(span, spectral->unknowns, shtc_field_rows(z, span));
    }
    for (int c = 0; c < spectral->unknowns; c++) {
        memset(shtc_row(modes, c), 0, (size_t)modes.stride * sizeof(double));
        shtc_field_get(z, c, owned, shtc_row(modes, c), 2);
        shtc_transform_apply(spectral->transform, SHTC_FORWARD, odd[c], (void *)shtc_row(modes, c));
    }
    divide_by_symbol(spectral);
    for (int c = 0; c < spectral->unknowns; c++) {
        shtc_transform_apply(spectral->transform, SHTC_BACKWARD, odd[c],
                             (void *)shtc_row(modes, c));
        shtc_field_set(z, c, owned, shtc_row(modes, c), 2);
    }
    solve_on_walls(spectral, r, z);
}
