#include "scheme/simm/hessian.h"

/* Equal expressions are one node, so any sweep's graph can tell which entries are distinct. */
void shtc_hessians_declare(shtc_hessians *hessians, const shtc_halves *halves,
                           shtc_inventory *inventory) {
    const shtc_state *state = &halves->dynamics->state;
    const shtc_point at = shtc_point_of(state, "SIMMHessians", SHTC_SELDOM);
    const int n = state->system->component_count;
    shtc_matrix hessian;
    int counts[2] = {0};
    hessians->halves = halves;
    shtc_hessian_at(at, shtc_load_state(at), SHTC_EVERY_COMPONENT, &hessian);
    for (int entry = 0; entry < n * n; entry++) {
        const int i = entry / n, j = entry % n;
        const shtc_set own = halves->set[halves->set[SHTC_HALF_B] >> i & 1U];
        int first = 0;
        while (first < entry &&
               !(hessian.at[first / n][first % n] == hessian.at[i][j] && own >> first / n & 1U))
            first++;
        if (!shtc_graph_depends(at.graph, hessian.at[i][j], SHTC_ON_POINT))
            hessians->slot[i][j] = -1;
        else if (first < entry)
            hessians->slot[i][j] = hessians->slot[first / n][first % n];
        else
            hessians->slot[i][j] = (short)counts[shtc_state_block_of(state, i)]++;
    }
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        shtc_inventory_field(inventory, &hessians->entries[place], "Hessian", place, SHTC_PLAIN,
                             counts[place]);
}

#define FOR_STORED(i, j, hessians, set)                                                            \
    SHTC_FOR_SET(i, set) SHTC_FOR_SET(j, set) if ((hessians)->slot[i][j] >= 0)

void shtc_hessians_save(shtc_point at, const shtc_hessians *hessians, shtc_set set, shtc_values q) {
    shtc_matrix hessian;
    shtc_hessian_at(at, q, set, &hessian);
    FOR_STORED(i, j, hessians, set & at.state->live) {
        shtc_sweep_store(at.sweep, &hessians->entries[shtc_state_block_of(at.state, i)],
                         hessians->slot[i][j], hessian.at[i][j]);
    }
}

static shtc_set live_half(shtc_point at, const shtc_hessians *hessians, shtc_half half) {
    return hessians->halves->set[half] & at.state->live;
}

static void load(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                 shtc_matrix *hessian) {
    shtc_hessian_at(at, shtc_load_state(at), live_half(at, hessians, half), hessian);
    FOR_STORED(i, j, hessians, live_half(at, hessians, half)) {
        hessian->at[i][j] = shtc_sweep_read(
            at.sweep, &hessians->entries[shtc_state_block_of(at.state, i)], hessians->slot[i][j]);
    }
}

/* Outside its half the matrix is zero, and becomes the identity. */
static shtc_values solve(shtc_point at, shtc_matrix *matrix, shtc_values x) {
    for (int c = 0; c < matrix->size; c++)
        matrix->at[c][c] = matrix->at[c][c] == SHTC_ZERO ? SHTC_ONE : matrix->at[c][c];
    shtc_values y = {0};
    shtc_matrix_solve(at.graph, matrix, x.of, y.of);
    return y;
}

shtc_values shtc_stiffened(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                           shtc_values x) {
    shtc_matrix hessian;
    load(at, hessians, half, &hessian);
    return shtc_product(at, &hessian, x);
}

shtc_values shtc_softened(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                          shtc_values x) {
    shtc_matrix hessian;
    load(at, hessians, half, &hessian);
    return solve(at, &hessian, x);
}

shtc_values shtc_local_load(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                            shtc_values x) {
    const shtc_node half_step = shtc_step_of(at, hessians->halves, 0.5);
    shtc_matrix matrix;
    shtc_damping_at(at, live_half(at, hessians, half), &matrix);
    shtc_values rates = shtc_product(at, &matrix, x);
    if (half == SHTC_HALF_B && at.state->system->skew.count > 0) {
        shtc_skew_at(at, SHTC_EVERY_COMPONENT, &matrix);
        const shtc_values driven = shtc_response(
            at, hessians, SHTC_HALF_A, shtc_times(at, half_step, shtc_product(at, &matrix, x)));
        rates = shtc_minus(at, rates, shtc_product(at, &matrix, driven));
    }
    return shtc_plus(at, shtc_times(at, half_step, rates),
                     shtc_lag(at, hessians->halves, live_half(at, hessians, half), x));
}

/* As (E + E M E)^-1 E x, whose matrix is symmetric and positive definite. */
shtc_values shtc_relieved(shtc_point at, const shtc_hessians *hessians, shtc_half half,
                          shtc_values x) {
    const shtc_system *system = at.state->system;
    if (system->damping.count + system->skew.count == 0)
        return x;
    shtc_matrix hessian, loaded;
    load(at, hessians, half, &hessian);
    loaded = hessian;
    bool touched = false;
    SHTC_FOR_SET(j, live_half(at, hessians, half)) {
        shtc_values column = {0};
        for (int i = 0; i < hessian.size; i++)
            column.of[i] = hessian.at[i][j];
        column = shtc_product(at, &hessian, shtc_local_load(at, hessians, half, column));
        for (int i = j; i < hessian.size; i++) {
            loaded.at[i][j] = loaded.at[j][i] =
                shtc_graph_add(at.graph, hessian.at[i][j], column.of[i]);
            touched |= column.of[i] != SHTC_ZERO;
        }
    }
    return touched ? solve(at, &loaded, shtc_product(at, &hessian, x)) : x;
}
