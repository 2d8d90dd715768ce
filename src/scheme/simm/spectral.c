#include "scheme/simm/spectral.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/rounding.h"

enum { CHUNK = 512 };
enum { DIFFERENCE, MEAN };

void shtc_spectral_declare(shtc_spectral *spectral, const shtc_schur *schur) {
    const shtc_hessians *hessians = &schur->hessians;
    const shtc_point at = shtc_point_of(&schur->halves->dynamics->state, "SchurMeans", SHTC_SELDOM);
    *spectral = (shtc_spectral){schur, at.state, .diagonal_sweep = at.sweep};
    SHTC_FOR_SET(c, at.state->live) {
        shtc_values unit = {0};
        unit.of[c] = SHTC_ONE;
        const shtc_values column =
            schur->unknowns >> c & 1U
                ? shtc_plus(at, shtc_softened(at, hessians, SHTC_HALF_B, unit),
                            shtc_local_load(at, hessians, SHTC_HALF_B, unit))
                : shtc_response(at, hessians, SHTC_HALF_A, unit);
        shtc_sweep_sum(at.sweep, &spectral->mean[c], shtc_weighed_inner(at, unit, column));
    }
}

static shtc_node row_of(shtc_graph *graph, int index) {
    return shtc_graph_input(graph, (shtc_input){.index = index, .depends = SHTC_ON_POSITION});
}

/* C acts on a mode as i sum_k xi_k H_k, up to a phase that cancels in C^T A C. The rows are the
 * three xi, and then the unknowns. */
static void form_symbol(shtc_graph *graph, const shtc_spectral *spectral, shtc_matrix *symbol) {
    const shtc_operator *derivatives = &spectral->state->system->derivatives;
    const shtc_term *terms = derivatives->terms, *end = terms + derivatives->term_count;
    const shtc_set unknowns = spectral->schur->unknowns;
    const int dimension = spectral->state->stencil.dimension;
    shtc_node mean[SHTC_MAX_COMPONENTS];
    for (int c = 0; c < SHTC_MAX_COMPONENTS; c++)
        mean[c] = shtc_graph_input(graph, (shtc_input){.index = c, .depends = SHTC_ON_SCALAR});
    SHTC_FOR_SET(c, unknowns) {
        symbol->at[shtc_set_rank(unknowns, c)][shtc_set_rank(unknowns, c)] = mean[c];
    }
    for (const shtc_term *k = terms; k < end; k++)
        for (const shtc_term *l = terms; l < end; l++) {
            if (l->row != k->row || k->axis >= dimension || l->axis >= dimension ||
                !(unknowns >> k->column & unknowns >> l->column & 1U))
                continue;
            shtc_node *entry =
                &symbol->at[shtc_set_rank(unknowns, k->column)][shtc_set_rank(unknowns, l->column)];
            const shtc_node factor =
                shtc_graph_scale(graph, k->coefficient * l->coefficient, mean[k->row]);
            const shtc_node xi =
                shtc_graph_multiply(graph, row_of(graph, k->axis), row_of(graph, l->axis));
            *entry = shtc_graph_add(graph, *entry, shtc_graph_multiply(graph, factor, xi));
        }
}

static shtc_status describe_division(shtc_graph *graph, shtc_spectral *spectral,
                                     shtc_error *error) {
    SHTC_TRY(shtc_graph_create(graph, error));
    shtc_matrix symbol = {.size = shtc_set_size(spectral->schur->unknowns)};
    form_symbol(graph, spectral, &symbol);
    double scale = 1;
    for (int axis = 0; axis < 3; axis++)
        scale /= shtc_transform_period(&spectral->state->grid->domain, axis);
    shtc_values r, z;
    shtc_assignment results[SHTC_MAX_COMPONENTS];
    for (int u = 0; u < symbol.size; u++)
        r.of[u] = shtc_graph_scale(graph, scale, row_of(graph, 3 + u));
    shtc_matrix_solve(graph, &symbol, r.of, z.of);
    for (int u = 0; u < symbol.size; u++)
        results[u] = (shtc_assignment){3 + u, z.of[u]};
    return shtc_program_create(graph, symbol.size, results, &spectral->division, error);
}

static shtc_status build(shtc_spectral *spectral, shtc_error *error) {
    const shtc_state *state = spectral->state;
    const shtc_box *owned = &state->grid->owned[SHTC_VERTICES];
    for (int axis = 0; axis < 3; axis++) {
        if (!(spectral->symbols[axis] = calloc((size_t)owned->size[axis], sizeof(double[2]))))
            return shtc_fail_memory(error);
        const int period = shtc_transform_period(&state->grid->domain, axis);
        for (int j = 0; j < owned->size[axis]; j++) {
            const double theta = 2 * M_PI * (owned->start[axis] + j) / period;
            double *own = spectral->symbols[axis][j];
            own[DIFFERENCE] = shtc_stencil_difference_symbol(&state->stencil, theta) *
                              state->stencil.inverse_spacing[axis];
            own[MEAN] = shtc_stencil_interpolation_symbol(&state->stencil, theta);
        }
    }
    const ptrdiff_t stride = CHUNK * shtc_ceiling_ratio(2 * shtc_box_volume(owned), CHUNK);
    spectral->modes = (shtc_rows){
        calloc((size_t)stride * shtc_set_size(spectral->schur->unknowns), sizeof(double)), stride};
    shtc_graph graph = {0};
    const shtc_status status =
        spectral->modes.base ? describe_division(&graph, spectral, error) : shtc_fail_memory(error);
    shtc_graph_destroy(&graph);
    return status;
}

shtc_status shtc_spectral_create(shtc_spectral *spectral, shtc_error *error) {
    shtc_grid *grid = spectral->state->grid;
    if (spectral->transform)
        return SHTC_OK;
    SHTC_TRY(shtc_agree(grid->team.comm, build(spectral, error), error));
    return shtc_transform_create(grid, &spectral->transform, error);
}

void shtc_spectral_destroy(shtc_spectral *spectral) {
    shtc_transform_destroy(spectral->transform);
    for (int axis = 0; axis < 3; axis++)
        free(spectral->symbols[axis]);
    free(spectral->modes.base);
    shtc_program_destroy(&spectral->division);
    *spectral = (shtc_spectral){0};
}

void shtc_spectral_update(shtc_spectral *spectral) {
    shtc_grid *grid = spectral->state->grid;
    const int n = spectral->state->system->component_count;
    memset(spectral->mean, 0, sizeof spectral->mean);
    shtc_sweep_run(spectral->diagonal_sweep, grid);
    shtc_team_add(&grid->team, spectral->mean, n);
    const double half_dt = spectral->schur->halves->dt / 2;
    for (int c = 0; c < n; c++)
        spectral->mean[c] *= (spectral->schur->unknowns >> c & 1U ? 1 : half_dt * half_dt) /
                             (double)shtc_domain_cell_count(&grid->domain);
    shtc_program_set_scalars(&spectral->division, spectral->mean);
}

/* The real and the imaginary part of a mode are two points, with the same xi. */
static void divide_by_symbol(const shtc_spectral *spectral) {
    const int *size = spectral->state->grid->owned[SHTC_VERTICES].size;
    double xi[3][CHUNK] = {0}, *rows[3 + SHTC_MAX_COMPONENTS] = {xi[0], xi[1], xi[2]};
    int index[3] = {0};
    for (ptrdiff_t first = 0; first < spectral->modes.stride; first += CHUNK) {
        for (int i = 0; i < CHUNK && index[2] < size[2]; i += 2) {
            const double *x = spectral->symbols[0][index[0]], *y = spectral->symbols[1][index[1]],
                         *z = spectral->symbols[2][index[2]];
            xi[0][i] = xi[0][i + 1] = x[DIFFERENCE] * y[MEAN] * z[MEAN];
            xi[1][i] = xi[1][i + 1] = x[MEAN] * y[DIFFERENCE] * z[MEAN];
            xi[2][i] = xi[2][i + 1] = x[MEAN] * y[MEAN] * z[DIFFERENCE];
            for (int axis = 0; ++index[axis] == size[axis] && axis < 2; axis++)
                index[axis] = 0;
        }
        for (int u = 0; u < shtc_set_size(spectral->schur->unknowns); u++)
            rows[3 + u] = shtc_row(spectral->modes, u) + first;
        shtc_program_interpret(&spectral->division, CHUNK, rows);
    }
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
    const shtc_rows modes = spectral->modes;
    shtc_field_copy(r, 0, z, 0, r->components);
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
