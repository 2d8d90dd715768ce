/* Halos against a plain gather, on seeded random grids. Eight ranks split into teams of each size.
 */
#include "grid/halo.h"
#include "random_grid.h"
#include "sweep/backend.h"

enum { COMPONENTS = 3 };

typedef enum { COLLOCATED, STAGGERED, WHOLE } halo_kind;

typedef struct {
    int number;
    halo_kind kind;
    shtc_halo_shape shape;
    shtc_field source, haloed, gathered; /* the last is on the place of a stencil's results */
    uint64_t noise;
} trial;

static trial random_trial(shtc_grid *grid, int number, uint64_t *seed) {
    const int halo = grid->layout.halo[0];
    const halo_kind kind = number % 5 == 4 ? WHOLE : number % 5 > 1 ? COLLOCATED : STAGGERED;
    const shtc_place place = kind == COLLOCATED ? SHTC_CELLS : (shtc_place)random_below(seed, 2);
    trial made = {number, kind, .shape = {{halo, halo}, .with_corners = kind != COLLOCATED}};
    made.shape.depth[place == SHTC_CELLS] -= kind == STAGGERED;
    for (int c = 0; c < COMPONENTS; c++) {
        const bool is_read = c != 1 || kind == WHOLE || random_below(seed, 2);
        made.shape.axes[c] = (unsigned char)(kind == COLLOCATED && c ? random_below(seed, 8)
                                                                     : is_read * SHTC_ALL_AXES);
        made.shape.odd[c] = (unsigned char)random_below(seed, 8);
    }
    made.source = field_on(grid, place, SHTC_PLAIN, COMPONENTS);
    made.haloed = field_on(grid, place, SHTC_HALOED, COMPONENTS);
    made.gathered = field_on(grid, kind == STAGGERED ? !place : place, SHTC_PLAIN, COMPONENTS);
    return made;
}

static double expected_at(const trial *t, int c, const int index[3]) {
    return continued_noise(&t->source.grid->domain, t->source.place, t->shape.odd[c],
                           t->noise + (uint64_t)c, index);
}

/* Whether the shape provides a component across all of these axes at once. */
static bool provides(const trial *t, int c, unsigned axes) {
    return (t->shape.axes[c] & axes) == axes && axes >> t->source.grid->domain.dimension == 0 &&
           (t->shape.with_corners || (axes & (axes - 1)) == 0);
}

/* The farthest offset in one of 27 directions. */
static bool reaches(const trial *t, int c, int direction, int offset[3]) {
    unsigned axes = 0;
    for (int axis = 0; axis < 3; axis++, direction /= 3) {
        offset[axis] = direction % 3 == 0   ? 0
                       : direction % 3 == 1 ? -t->shape.depth[0]
                                            : t->shape.depth[1];
        axes |= (direction % 3 != 0) << axis;
    }
    return provides(t, c, axes) && t->shape.axes[c];
}

static shtc_sweep *describe_gather(const trial *t, shtc_backend *backend) {
    shtc_sweep *sweep = shtc_sweep_create(backend, "Gather", SHTC_SELDOM);
    shtc_graph *graph = shtc_sweep_graph(sweep);
    for (int c = 0; c < COMPONENTS; c++) {
        shtc_node sum = SHTC_ZERO;
        for (int direction = 0, offset[3]; direction < 27; direction++) {
            if (!reaches(t, c, direction, offset))
                continue;
            shtc_node value = shtc_sweep_read(sweep, &t->haloed, c);
            for (int axis = 0; axis < 3; axis++)
                value = shtc_sweep_shift(sweep, value, axis, offset[axis]);
            sum = shtc_graph_add(graph, sum, shtc_graph_scale(graph, 1 + direction, value));
        }
        shtc_sweep_store(sweep, &t->gathered, c, sum);
    }
    return sweep;
}

static void expect(const trial *t, const char *what, const int index[3], double found,
                   double expected, double tolerance) {
    const shtc_grid *grid = t->source.grid;
    const int *cells = grid->domain.cells, *ranks = grid->partition.ranks;
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("trial %d, %s at %d %d %d: %g, not %g; place %d, halo %d, cells %d %d %d, ranks "
                 "%d %d %d",
                 t->number, what, index[0], index[1], index[2], found, expected, t->source.place,
                 grid->layout.halo[0], cells[0], cells[1], cells[2], ranks[0], ranks[1], ranks[2]);
}

/* What the next sweep saw, while messages were still under way. */
static void check_gathered(const trial *t, int c) {
    const shtc_box *owned = &t->source.grid->owned[t->gathered.place];
    double *values = values_of(&t->gathered, c, owned), *value = values;
    FOR_POINTS(index, *owned) {
        double sum = 0;
        for (int direction = 0, offset[3]; direction < 27; direction++)
            if (reaches(t, c, direction, offset))
                sum += (1 + direction) *
                       expected_at(t, c,
                                   (int[]){index[0] + offset[0], index[1] + offset[1],
                                           index[2] + offset[2]});
        expect(t, "the sum", index, *value++, sum, 1e-12);
    }
    free(values);
}

static void check_halo(const trial *t, int c) {
    const shtc_grid *grid = t->source.grid;
    const shtc_box *owned = &grid->owned[t->source.place];
    shtc_box wide = grid->owned[t->gathered.place];
    for (int axis = 0; axis < grid->domain.dimension; axis++) {
        wide.start[axis] -= t->shape.depth[0];
        wide.size[axis] += t->shape.depth[0] + t->shape.depth[1];
    }
    double *values = values_of(&t->haloed, c, &wide), *value = values;
    FOR_POINTS(index, wide) {
        unsigned axes = 0;
        for (int axis = 0; axis < 3; axis++)
            axes |= (index[axis] < owned->start[axis] ||
                     index[axis] >= owned->start[axis] + owned->size[axis])
                    << axis;
        if (provides(t, c, axes))
            expect(t, "the halo", index, *value, expected_at(t, c, index), 0);
        value++;
    }
    free(values);
}

/* The first fill is never read, and the second must not be taken for the third. */
static void run_trial(trial *t) {
    shtc_backend *backend = NULL;
    shtc_error error;
    assert_succeeds(shtc_backend_create(&backend, &error), error);
    shtc_sweep *fill = shtc_sweep_create(backend, "Fill", SHTC_SELDOM),
               *gather = describe_gather(t, backend);
    for (int c = 0; c < COMPONENTS; c++)
        shtc_sweep_store(fill, &t->haloed, c, shtc_sweep_read(fill, &t->source, c));
    assert_succeeds(shtc_backend_finish(backend, &error), error);
    if (t->kind != WHOLE)
        assert_succeeds(shtc_halo_create(&t->haloed, &t->shape, &t->haloed.halo, &error), error);
    poison(&t->source);
    poison(&t->haloed);
    for (int round = 0; round < 3; round++) {
        randomise(&t->source, t->noise += COMPONENTS, 0, 1);
        shtc_sweep_run(fill, t->source.grid);
        if (t->kind == WHOLE)
            shtc_halo_exchange(
                &(shtc_halo_part){&t->haloed, 0, COMPONENTS,
                                  (unsigned[]){t->shape.odd[0], t->shape.odd[1], t->shape.odd[2]}});
        if (round > 0)
            shtc_sweep_run(gather, t->source.grid);
    }
    for (int c = 0; c < COMPONENTS; c++) {
        check_halo(t, c);
        check_gathered(t, c);
    }
    shtc_halo_destroy(t->haloed.halo);
    shtc_backend_destroy(backend);
}

static void halos_hold_what_a_gather_finds(void **unused) {
    (void)unused;
    unsigned features = 0;
    for (int size = world_size; 2 * size >= world_size; size--) {
        MPI_Comm team;
        MPI_Comm_split(MPI_COMM_WORLD, world_rank < size, 0, &team);
        const int first = 10000 * (2 * size + (world_rank < size));
        for (int number = first; number < first + (getenv("SHTC_SLOW") ? 500 : 25); number++) {
            uint64_t seed = (uint64_t)number;
            shtc_grid *grid = random_grid(team, &seed);
            trial t = random_trial(grid, number, &seed);
            run_trial(&t);
            features |= t.kind == WHOLE ? 0 : features_of(grid);
            shtc_field_destroy(&t.source);
            shtc_field_destroy(&t.haloed);
            shtc_field_destroy(&t.gathered);
            shtc_grid_destroy(grid);
        }
        MPI_Comm_free(&team);
    }
    MPI_Allreduce(MPI_IN_PLACE, &features, 1, MPI_UNSIGNED, MPI_BOR, MPI_COMM_WORLD);
    assert_int_equal(features, ALL_FEATURES);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(halos_hold_what_a_gather_finds)};
    return RUN_WITH_PETSC(tests, argc, argv);
}
