/* Halos against a plain gather, on seeded random grids. Eight ranks split into teams of each size.
 */
#include "grid/halo.h"
#include "grid/points.h"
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

/* Short axes, ones that a few ranks divide into the halo's width, and ones with room for a core. */
static shtc_domain random_domain(uint64_t *seed, int halo, int ranks) {
    shtc_domain domain = {1 + random_below(seed, 3), {1, 1, 1}, .upper = {1, 1, 1}};
    for (int axis = 0; axis < domain.dimension; axis++) {
        const bool walled = random_below(seed, 2);
        const int lengths[] = {walled ? halo + 1 : 1 + random_below(seed, halo),
                               2 * halo + random_below(seed, 2),
                               ranks * halo + random_below(seed, ranks),
                               5 * halo + 2 + random_below(seed, 6), 10 * halo + 3};
        domain.cells[axis] = lengths[random_below(seed, 5)];
        domain.boundary[axis][0] = domain.boundary[axis][1] = walled ? SHTC_WALL : SHTC_PERIODIC;
    }
    const int block = domain.dimension == 3 ? random_below(seed, 3) : 0;
    if (block > 0) /* too short for four ranks along any axis, or best divided along x as well */
        for (int axis = 0; axis < 3; axis++)
            domain.cells[axis] =
                block == 1 ? 3 * halo : (axis ? 8 : 12) * halo + random_below(seed, 4);
    else if (random_below(seed, 6) == 0)
        domain.cells[0] =
            (random_below(seed, 2) ? ranks : 1) * (SHTC_MAX_SPAN - 12 + random_below(seed, 40));
    return domain;
}

static shtc_grid *random_grid(MPI_Comm comm, uint64_t *seed) {
    int ranks;
    MPI_Comm_size(comm, &ranks);
    for (;;) {
        const int halo = 1 + random_below(seed, 4);
        const shtc_domain domain = random_domain(seed, halo, ranks);
        if (shtc_domain_cell_count(&domain) <= 6000 * ranks &&
            shtc_partition_choose(&domain, halo, ranks, &(shtc_partition){{0}}, &(shtc_error){0}) ==
                SHTC_OK)
            return grid_on(comm, &domain, halo);
    }
}

static trial random_trial(shtc_grid *grid, int number, uint64_t *seed) {
    const int halo = grid->layout.halo[0];
    const halo_kind kind = number % 5 == 4 ? WHOLE : number % 5 > 1 ? COLLOCATED : STAGGERED;
    const shtc_place place = kind == COLLOCATED ? SHTC_CELLS : (shtc_place)random_below(seed, 2);
    trial made = {number, kind, .shape = {{halo, halo}, kind != COLLOCATED}};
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

enum { ALL_FEATURES = (1 << 14) - 1 };

/* A bit for each kind of grid that the trials must meet. */
static unsigned features_of(const shtc_grid *grid) {
    const int *ranks = grid->partition.ranks, *size = grid->owned[SHTC_CELLS].size;
    const int dimension = grid->domain.dimension, halo = grid->layout.halo[0], last = dimension - 1;
    const bool has_core = grid->layout.shell > 0, is_long = size[0] > SHTC_MAX_SPAN;
    const bool features[] = {ranks[0] > 1 && ranks[1] > 1 && ranks[2] > 1,
                             dimension == 1 && ranks[0] > 2,
                             has_core && dimension == 2 && ranks[0] == 1,
                             has_core && dimension == 2 && ranks[0] > 1,
                             has_core && dimension == 3 && ranks[0] > 1,
                             has_core && dimension == 3 && ranks[1] > 1,
                             has_core && dimension == 3 && ranks[2] > 1,
                             has_core && grid->layout.shell > halo,
                             !has_core && last > 0 && ranks[last] > 1,
                             halo > 1 && ranks[0] > 1 && size[0] == halo,
                             halo > 1 && ranks[last] > 1 && size[last] == halo &&
                                 grid->at_wall[last][1],
                             grid->domain.cells[last] < halo && grid->team.size > 1,
                             is_long && dimension > 1,
                             grid->domain.cells[last] % ranks[last] != 0};
    unsigned bits = 0;
    for (size_t f = 0; f < sizeof features / sizeof *features; f++)
        bits |= (unsigned)features[f] << f;
    return bits;
}

static void halos_hold_what_a_gather_finds(void **unused) {
    (void)unused;
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    unsigned features = 0;
    for (int size = ranks; 2 * size >= ranks; size--) {
        MPI_Comm team;
        MPI_Comm_split(MPI_COMM_WORLD, rank < size, 0, &team);
        const int first = 10000 * (2 * size + (rank < size));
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
