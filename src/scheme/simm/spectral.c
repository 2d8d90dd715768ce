#include "scheme/simm/spectral.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK = 64 };

void shtc_spectral_declare(shtc_spectral *spectral, const shtc_schur *schur) {
    const shtc_hessians *hessians = &schur->hessians;
    const shtc_point at = shtc_point_of(&schur->halves->dynamics->state, "SchurMeans", SHTC_SELDOM);
    *spectral =
        (shtc_spectral){schur, at.state, at.sweep, .unknowns = shtc_set_size(schur->unknowns)};
    SHTC_FOR_SET(c, at.state->live) {
        shtc_values unit = {0};
        unit.of[c] = SHTC_ONE;
        const shtc_values column =
            schur->unknowns >> c & 1U
                ? shtc_plus(at, shtc_softened(at, hessians, SHTC_HALF_B, unit),
                            shtc_local_load(at, hessians, SHTC_HALF_B, unit))
                : shtc_stiffened(at, hessians, SHTC_HALF_A,
                                 shtc_relieved(at, hessians, SHTC_HALF_A, unit));
        shtc_sweep_sum(at.sweep, &spectral->mean[c], shtc_weighed_inner(at, unit, column));
    }
}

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
    const size_t n = (size_t)spectral->unknowns;
    spectral->points = shtc_box_volume(owned);
    spectral->modes = calloc(2 * (size_t)spectral->points * n, sizeof(double));
    spectral->symbol = calloc(n * n * CHUNK, sizeof(double));
    return spectral->modes && spectral->symbol;
}

shtc_status shtc_spectral_create(shtc_spectral *spectral, shtc_error *error) {
    shtc_grid *grid = spectral->state->grid;
    if (spectral->transform)
        return SHTC_OK;
    SHTC_TRY(
        shtc_agree(grid->team.comm, build(spectral) ? SHTC_OK : shtc_fail_memory(error), error));
    return shtc_transform_create(grid, &spectral->transform, error);
}

void shtc_spectral_destroy(shtc_spectral *spectral) {
    shtc_transform_destroy(spectral->transform);
    for (int axis = 0; axis < 3; axis++) {
        free(spectral->difference[axis]);
        free(spectral->interpolation[axis]);
    }
    free(spectral->modes);
    free(spectral->symbol);
    *spectral = (shtc_spectral){0};
}

void shtc_spectral_update(shtc_spectral *spectral) {
    shtc_grid *grid = spectral->state->grid;
    const int n = spectral->state->system->component_count;
    memset(spectral->mean, 0, sizeof spectral->mean);
    shtc_sweep_run(spectral->diagonal_sweep, grid);
    shtc_team_add(&grid->team, spectral->mean, n);
    for (int c = 0; c < n; c++)
        spectral->mean[c] /= (double)shtc_domain_cell_count(&grid->domain);
}

/* An entry of the symbol of S over a run of modes along x, and then of its LDL^T factors, in the
 * lower triangle. */
SHTC_INLINE double *entry_of(const shtc_spectral *spectral, int a, int b) {
    return spectral->symbol + ((ptrdiff_t)a * spectral->unknowns + b) * CHUNK;
}

/* C acts on a mode as i sum_k xi_k H_k, up to a phase that cancels in C^T Ec C. */
SHTC_INLINE void form_symbol(const shtc_spectral *spectral, const int local[3]) {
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
    const shtc_set unknowns = spectral->schur->unknowns;
    SHTC_FOR_SET(c, unknowns) {
        const int a = shtc_set_rank(unknowns, c);
        for (int b = 0; b <= a; b++)
            for (int i = 0; i < CHUNK; i++)
                entry_of(spectral, a, b)[i] = a == b ? spectral->mean[c] : 0;
    }
    const shtc_operator *derivatives = &spectral->state->system->derivatives;
    const shtc_term *end = derivatives->terms + derivatives->term_count;
    const double half_dt = spectral->schur->halves->dt / 2;
    for (const shtc_term *k = derivatives->terms, *row = k; k < end; k++) {
        row = row->row == k->row ? row : k;
        for (const shtc_term *l = row; l < end && l->row == k->row; l++) {
            if (!(unknowns >> k->column & unknowns >> l->column & 1U) || l->column > k->column)
                continue;
            const double factor =
                k->coefficient * l->coefficient * half_dt * half_dt * spectral->mean[k->row];
            double *entry = entry_of(spectral, shtc_set_rank(unknowns, k->column),
                                     shtc_set_rank(unknowns, l->column));
            SHTC_FOR_LANES(i, CHUNK) {
                entry[i] += factor * xi[k->axis][i] * xi[l->axis][i];
            }
        }
    }
}

/* The diagonal is left inverted. */
SHTC_INLINE void factor_symbol(const shtc_spectral *spectral, int n) {
    for (int p = 0; p < n; p++) {
        double *pivot = entry_of(spectral, p, p);
        SHTC_FOR_LANES(i, CHUNK) {
            pivot[i] = 1 / pivot[i];
        }
        for (int a = n - 1; a > p; a--) {
            for (int b = p + 1; b <= a; b++)
                SHTC_FOR_LANES(i, CHUNK) {
                    entry_of(spectral, a, b)[i] -=
                        entry_of(spectral, a, p)[i] * entry_of(spectral, b, p)[i] * pivot[i];
                }
            SHTC_FOR_LANES(i, CHUNK) {
                entry_of(spectral, a, p)[i] *= pivot[i];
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
    form_symbol(spectral, local);
    factor_symbol(spectral, n);
    for (int a = 0; a < n; a++)
        for (int b = 0; b < a; b++)
            update_modes(count, 1, -1, entry_of(spectral, a, b), shtc_row(modes, b),
                         shtc_row(modes, a));
    for (int a = n - 1; a >= 0; a--) {
        update_modes(count, 0, scale, entry_of(spectral, a, a), shtc_row(modes, a),
                     shtc_row(modes, a));
        for (int b = a + 1; b < n; b++)
            update_modes(count, 1, -1, entry_of(spectral, b, a), shtc_row(modes, b),
                         shtc_row(modes, a));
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

/* On the walls, z = W^-1 r before the transforms. After them, an odd dual there gets S's diagonal
 * alone: it does not enter K, so it has no part in the modes. */
static void mend_walls(const shtc_spectral *spectral, bool is_before, const shtc_field *r,
                       const shtc_field *z) {
    const shtc_state *state = spectral->state;
    const shtc_set unknowns = spectral->schur->unknowns;
    SHTC_FOR_SPANS(span, state->grid) {
        const double *weight = span->weight[SHTC_VERTICES], *mask = span->mask[SHTC_VERTICES];
        for (int i = 0; weight != mask && i < span->count; i++)
            SHTC_FOR_SET(c, weight[i] != mask[i] ? unknowns : 0) {
                const int u = shtc_set_rank(unknowns, c);
                if (is_before ||
                    shtc_grid_walls_at(state->grid, span, SHTC_VERTICES, i) & state->odd[c])
                    shtc_row(shtc_field_rows(z, span), u)[i] =
                        shtc_row(shtc_field_rows(r, span), u)[i] /
                        (weight[i] * (is_before ? 1 : spectral->mean[c]));
            }
    }
}

void shtc_spectral_apply(shtc_spectral *spectral, const shtc_field *r, const shtc_field *z) {
    const shtc_state *state = spectral->state;
    const shtc_box *owned = &state->grid->owned[SHTC_VERTICES];
    const shtc_set unknowns = spectral->schur->unknowns;
    const shtc_rows modes = {spectral->modes, 2 * spectral->points};
    shtc_field_copy(r, 0, z, 0, spectral->unknowns);
    mend_walls(spectral, true, r, z);
    SHTC_FOR_SET(c, unknowns) {
        const int u = shtc_set_rank(unknowns, c);
        memset(shtc_row(modes, u), 0, (size_t)modes.stride * sizeof(double));
        shtc_field_get(z, u, owned, shtc_row(modes, u), 2);
        shtc_transform_apply(spectral->transform, SHTC_FORWARD, state->odd[c],
                             (void *)shtc_row(modes, u));
    }
    divide_by_symbol(spectral);
    SHTC_FOR_SET(c, unknowns) {
        const int u = shtc_set_rank(unknowns, c);
        shtc_transform_apply(spectral->transform, SHTC_BACKWARD, state->odd[c],
                             (void *)shtc_row(modes, u));
        shtc_field_set(z, u, owned, shtc_row(modes, u), 2);
    }
    mend_walls(spectral, false, r, z);
}
