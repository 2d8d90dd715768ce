/* What a sweep can state, in both back ends. */
#include <float.h>

#include "grid/points.h"
#include "sweep/backend.h"

static shtc_error error;

static shtc_backend *new_backend(void) {
    shtc_backend *backend = NULL;
    assert_succeeds(shtc_backend_create(&backend, &error), error);
    return backend;
}

static void compile(shtc_backend *backend) {
    assert_succeeds(shtc_backend_compile(backend, PETSC_COMM_WORLD, false, &error), error);
    assert_true(shtc_backend_is_compiled(backend));
}

/* Every triple of awkward values, and then ordinary ones. */
static void set_operands(const shtc_field *field) {
    const double awkward[] = {0,     -0.0,        1,        -1,        0.5, -2.5,
                              1e300, DBL_MIN / 4, INFINITY, -INFINITY, NAN};
    const int n = sizeof awkward / sizeof *awkward;
    randomise(field, 0, 0, 3);
    for (int c = 0, period = 1; c < 3; c++, period *= n)
        for (int i = 0; i < n * n * n; i++)
            shtc_field_set(field, c, &(shtc_box){{i, 0, 0}, {1, 1, 1}}, &awkward[i / period % n],
                           1);
}

static void every_operation_is_compiled_to_the_same_bits(void **unused) {
    (void)unused;
    enum { OPS = SHTC_OP_COPY + 1, CELLS = 3000 };
    shtc_grid *grid = grid_on(PETSC_COMM_WORLD, &(shtc_domain){1, {CELLS, 1, 1}, .upper = {1}}, 1);
    shtc_field in = field_on(grid, SHTC_CELLS, SHTC_PLAIN, 3),
               out = field_on(grid, SHTC_CELLS, SHTC_PLAIN, OPS);
    shtc_field interpreted = field_on(grid, SHTC_CELLS, SHTC_PLAIN, OPS);
    shtc_backend *backend = new_backend();
    shtc_sweep *sweep = shtc_sweep_create(backend, "Operations", SHTC_EVERY_STEP);
    for (shtc_op op = SHTC_OP_ADD; op <= SHTC_OP_COPY; op++) {
        shtc_node x[3] = {SHTC_ZERO};
        for (int k = 0; k < shtc_operations[op].operand_count; k++)
            x[k] = shtc_sweep_read(sweep, &in, k);
        shtc_sweep_store(sweep, &out, (int)op,
                         shtc_graph_insert(shtc_sweep_graph(sweep), op, x[0], x[1], x[2]));
    }
    assert_succeeds(shtc_backend_finish(backend, &error), error);
    set_operands(&in);
    shtc_sweep_run(sweep, grid);
    shtc_field_swap(&out, &interpreted);
    compile(backend);
    shtc_sweep_run(sweep, grid);
    for (shtc_op op = SHTC_OP_ADD; op <= SHTC_OP_COPY; op++) {
        double *first = values_of(&interpreted, (int)op, grid->owned),
               *second = values_of(&out, (int)op, grid->owned);
        for (int i = 0; i < grid->owned->size[0]; i++)
            if (!same_bits(first[i], second[i]))
                fail_msg("%s at point %d: %a interpreted, %a compiled",
                         shtc_operations[op].function, i, first[i], second[i]);
        free(first);
        free(second);
    }
    shtc_backend_destroy(backend);
    shtc_field_destroy(&in);
    shtc_field_destroy(&out);
    shtc_field_destroy(&interpreted);
    shtc_grid_destroy(grid);
}

static void a_huge_sweep_stays_interpreted(void **unused) {
    (void)unused;
    shtc_backend *backend = new_backend();
    shtc_sweep *sweep = shtc_sweep_create(backend, "Huge", SHTC_EVERY_STEP);
    const shtc_field field = {.components = 1};
    shtc_node value = shtc_sweep_read(sweep, &field, 0);
    for (int n = 0; n < 100000; n++)
        value = shtc_graph_call(shtc_sweep_graph(sweep), SHTC_OP_SIN, value);
    shtc_sweep_store(sweep, &field, 0, value);
    assert_succeeds(shtc_backend_finish(backend, &error), error);
    assert_int_equal(shtc_backend_compile(backend, PETSC_COMM_WORLD, false, &error),
                     SHTC_BAD_INPUT);
    assert_contains(error.message, "too many to compile");
    assert_false(shtc_backend_is_compiled(backend));
    shtc_backend_destroy(backend);
}

/* One sweep on any grid. With the series s, the noise a, and b = a on the region and 0 elsewhere:
 * out = a + (s0 + s1 + s2) b within the box, and a outside it. */
typedef struct {
    shtc_grid *grid;
    shtc_region region;
    const shtc_region *regions[2];
    shtc_field noise, sparse, out;
    shtc_box box;
    int repeats;
    double sum, largest;
    shtc_sum exact_sum;
} stage;

static const double SERIES[] = {1, 2, 4};

static shtc_sweep *describe(stage *s, shtc_backend *backend) {
    shtc_sweep *sweep = shtc_sweep_create(backend, "Passes", SHTC_EVERY_STEP);
    shtc_graph *graph = shtc_sweep_graph(sweep);
    const shtc_node a = shtc_sweep_read(sweep, &s->noise, 0);
    shtc_node added = SHTC_ZERO;
    shtc_sweep_pass(sweep, &s->region, &s->repeats);
    shtc_sweep_add_to(sweep, &added,
                      shtc_graph_multiply(graph, shtc_sweep_series(sweep, SERIES),
                                          shtc_sweep_read(sweep, &s->sparse, 0)));
    shtc_sweep_store(sweep, &s->sparse, 1,
                     shtc_graph_add(graph, shtc_sweep_read(sweep, &s->sparse, 1), a));
    shtc_sweep_pass(sweep, NULL, NULL);
    const shtc_node value = shtc_graph_add(
        graph, a,
        shtc_graph_apply(graph, SHTC_OP_SELECT, shtc_sweep_inside(sweep, SHTC_VERTICES, &s->box),
                         added, SHTC_ZERO));
    shtc_sweep_store(sweep, &s->out, 0, value);
    const shtc_node term = shtc_graph_multiply(graph, shtc_sweep_weight(sweep, SHTC_VERTICES),
                                               shtc_sweep_owned(sweep, SHTC_VERTICES, value));
    shtc_sweep_sum(sweep, &s->sum, term);
    shtc_sweep_sum_exactly(sweep, &s->exact_sum, term);
    shtc_sweep_largest(sweep, SHTC_VERTICES, &s->largest, value);
    return sweep;
}

/* A layer along the low side of x, some whole lines, and scattered points. */
static bool is_marked(const int index[3]) {
    return index[0] < 3 || index[1] % 23 == 5 || noise_at(9, index) > 0.998;
}

static void mark(void *context, const shtc_span *span, double *marks) {
    for (int i = 0, index[3]; i < span->count; i++) {
        shtc_grid_locate(context, span, SHTC_VERTICES, i, index);
        marks[i] = span->mask[SHTC_VERTICES][i] * is_marked(index);
    }
}

static void set_stage(stage *s, const shtc_domain *domain) {
    shtc_grid *grid = grid_on(PETSC_COMM_WORLD, domain, 2);
    *s = (stage){grid, .regions = {&s->region, &s->region}, .repeats = 3,
                 .box = {{1, domain->dimension > 1, 0}, {domain->cells[0] - 3, 30, 4}}};
    assert_succeeds(shtc_region_create(grid, mark, grid, &s->region, &error), error);
    s->noise = field_on(grid, SHTC_VERTICES, SHTC_PLAIN, 1);
    s->out = field_on(grid, SHTC_VERTICES, SHTC_HALOED, 1);
    s->sparse = (shtc_field){
        .place = SHTC_VERTICES, .storage = SHTC_SPARSE, .components = 2, .regions = s->regions};
    assert_succeeds(shtc_field_allocate(&s->sparse, grid, &error), error);
    poison(&s->noise);
    set_noise(&s->noise, 0, 0, 2, 1);
    set_noise(&s->sparse, 0, 0, 2, 1);
}

/* A region may hold more than was marked, and a sparse field reads as zero outside it. */
static void check_stage(stage *s) {
    const shtc_box *owned = &s->grid->owned[SHTC_VERTICES];
    double *out = values_of(&s->out, 0, owned), *b = values_of(&s->sparse, 0, owned),
           *visits = values_of(&s->sparse, 1, owned);
    long double sum = 0;
    double largest = 0;
    int i = 0;
    FOR_POINTS(index, *owned) {
        const double a = 2 + noise_at(0, index);
        const shtc_box both =
            shtc_box_intersect(&s->box, &(shtc_box){{index[0], index[1], index[2]}, {1, 1, 1}});
        assert_close(b[i], is_marked(index) || b[i] != 0 ? a : 0, 0);
        assert_close(visits[i], 3 * b[i], 2e-15);
        assert_close(out[i], a + 7 * b[i] * (double)shtc_box_volume(&both), 1e-14);
        sum += ldexp(out[i], -__builtin_popcount(
                                 shtc_domain_walls_at(&s->grid->domain, SHTC_VERTICES, index)));
        largest = fmax(largest, out[i++]);
    }
    assert_close(s->sum, (double)sum, 1e-14 * s->sum);
    assert_close(shtc_sum_value(&s->exact_sum), (double)sum, 5e-16 * s->sum);
    assert_close(s->largest, largest, 0);
    assert_true(owned->size[0] < 1000 || 2 * s->region.points < shtc_box_volume(owned));
    free(out);
    free(b);
    free(visits);
}

static void clear_stage(stage *s) {
    shtc_field_destroy(&s->noise);
    shtc_field_destroy(&s->sparse);
    shtc_field_destroy(&s->out);
    shtc_region_destroy(&s->region);
    shtc_grid_destroy(s->grid);
}

/* The larger grids are fetched ahead, and have lines in pieces. */
static void passes_over_regions_add_up(void **unused) {
    (void)unused;
    const int cells[][3] = {{5, 1, 1},     {5000, 1, 1},  {7, 90, 1},
                            {200, 190, 1}, {2100, 40, 1}, {50, 33, 21}};
    stage s = {0};
    shtc_backend *backend = new_backend();
    shtc_sweep *sweep = describe(&s, backend);
    assert_succeeds(shtc_backend_finish(backend, &error), error);
    for (int round = 0; round < 2; round++) {
        for (size_t n = 0; n < sizeof cells / sizeof *cells; n++) {
            shtc_domain domain = {1 + (cells[n][1] > 1) + (cells[n][2] > 1), .upper = {1, 1, 1}};
            memcpy(domain.cells, cells[n], sizeof domain.cells);
            for (int axis = (int)n % 2; axis < domain.dimension; axis++)
                domain.boundary[axis][0] = domain.boundary[axis][1] = SHTC_WALL;
            set_stage(&s, &domain);
            shtc_sweep_run(sweep, s.grid);
            check_stage(&s);
            clear_stage(&s);
        }
        compile(backend);
    }
    shtc_backend_destroy(backend);
}

static shtc_status pair_up(const char *const *names) {
    shtc_backend *backend = new_backend();
    const shtc_sweep *before = shtc_sweep_create(backend, "Before", SHTC_SELDOM);
    for (; *names; names++)
        (void)shtc_sweep_create(backend, *names, SHTC_SELDOM);
    shtc_sweeps_stand_in(before, &(shtc_region){0});
    const shtc_status status = shtc_backend_finish(backend, &error);
    shtc_backend_destroy(backend);
    return status;
}

static void only_like_sweeps_stand_in(void **unused) {
    (void)unused;
    assert_succeeds(pair_up((const char *[]){"A", "B", "A", "B", NULL}), error);
    assert_int_equal(pair_up((const char *[]){"A", "A", "A", NULL}), SHTC_INTERNAL_ERROR);
    assert_int_equal(pair_up((const char *[]){"A", "A", "B", "C", NULL}), SHTC_INTERNAL_ERROR);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_operation_is_compiled_to_the_same_bits),
        cmocka_unit_test(a_huge_sweep_stays_interpreted),
        cmocka_unit_test(only_like_sweeps_stand_in), cmocka_unit_test(passes_over_regions_add_up)};
    setenv("SHTC_CACHE_DIR", "kernels", 1); /* in the build folder */
    return RUN_WITH_PETSC(tests, argc, argv);
}
