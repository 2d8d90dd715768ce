/* Chains against the same sweeps run one by one, for seeded random stencils. */
#include "grid/halo.h"
#include "random_grid.h"
#include "sweep/plan.h"

enum { LINKS = 4, TRIALS = 40 };

/* Sets a field from one point of another, on padding too, as stored duals are. */
static shtc_sweep *describe_link(shtc_backend *backend, const shtc_field *from,
                                 const shtc_field *to, uint64_t *seed) {
    shtc_sweep *sweep = shtc_sweep_create(backend, "Link", SHTC_SELDOM);
    shtc_graph *graph = shtc_sweep_graph(sweep);
    shtc_node value = shtc_sweep_read(sweep, from, 0);
    for (int axis = 0; axis < 3; axis++)
        value = shtc_sweep_shift(sweep, value, axis, random_below(seed, 3) - 1);
    value = shtc_graph_add(graph, value, shtc_sweep_read(sweep, to, 0));
    shtc_sweep_store(sweep, to, 0, shtc_sweep_owned(sweep, SHTC_CELLS, value));
    return sweep;
}

/* The last field that is stored, for the caller to free. Only a grid that outgrows the cache is
 * chained. */
static double *run_links(shtc_grid *grid, uint64_t seed, bool chains) {
    const shtc_halo_shape shape = {{1, 1}, .with_corners = true, .axes = {SHTC_ALL_AXES}};
    shtc_backend *backend = NULL;
    shtc_error error;
    shtc_field fields[2];
    shtc_sweep *links[LINKS];
    assert_succeeds(shtc_backend_create(&backend, &error), error);
    for (int f = 0; f < 2; f++) {
        fields[f] = field_on(grid, SHTC_CELLS, SHTC_HALOED, 1);
        assert_succeeds(shtc_halo_create(&fields[f], &shape, &fields[f].halo, &error), error);
        randomise(&fields[f], seed + (uint64_t)f, 0, 1);
        shtc_halo_exchange(&(shtc_halo_part){&fields[f], 0, 1, NULL});
    }
    for (int l = 0; l < LINKS; l++)
        links[l] = describe_link(backend, &fields[l % 2], &fields[1 - l % 2], &seed);
    assert_succeeds(shtc_backend_finish(backend, &error), error);
    grid->swept_bytes = chains ? INT32_MAX : 0;
    for (int step = 0; step < 2; step++) {
        shtc_backend_begin_chain(backend);
        for (int l = 0; l < LINKS; l++)
            shtc_sweep_run(links[l], grid);
        shtc_backend_end_chain(backend, grid);
    }
    assert_int_equal(backend->chains.count, chains);
    double *values = values_of(&fields[0], 0, &grid->owned[SHTC_CELLS]);
    for (int f = 0; f < 2; f++) {
        shtc_halo_destroy(fields[f].halo);
        shtc_field_destroy(&fields[f]);
    }
    shtc_backend_destroy(backend);
    return values;
}

static void a_chain_changes_no_bit(void **unused) {
    (void)unused;
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        uint64_t seed = trial;
        shtc_domain domain = {
            3, {100 + random_below(&seed, 40), trial % 2 ? 24 : 70, 8}, .upper = {1, 1, 1}};
        for (int axis = 0; axis < 3; axis++)
            domain.boundary[axis][0] = domain.boundary[axis][1] =
                random_below(&seed, 2) ? SHTC_WALL : SHTC_PERIODIC;
        shtc_grid *grid = grid_on(MPI_COMM_SELF, &domain, 1);
        double *chained = run_links(grid, seed, true), *plain = run_links(grid, seed, false);
        for (int64_t i = 0; i < shtc_domain_cell_count(&domain); i++)
            if (!(chained[i] == plain[i]))
                fail_msg("trial %d, cell %d: %g, not %g", (int)trial, (int)i, chained[i], plain[i]);
        free(chained);
        free(plain);
        shtc_grid_destroy(grid);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_chain_changes_no_bit)};
    return RUN_WITH_PETSC(tests, argc, argv);
}
