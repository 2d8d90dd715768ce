/* The smoothed Hessian on the vertices of a grid of unit cells, against exact shares and means. */
#include "grid/points.h"
#include "medium/smooth.h"
#include "named_system.h"

enum { CELLS = 12 };

static shtc_error error;

typedef struct {
    const shtc_system *system;
    shtc_energy *energy;
    shtc_grid *grid;
    shtc_field materials[2];
} medium;

/* The energy's material `in` has the formula `inside`. */
static medium smoothed(const char *system, const char *energy, const char *inside, int dimension,
                       int order) {
    shtc_domain domain = {dimension, .cells = {1, 1, 1}};
    for (int axis = 0; axis < dimension; axis++) {
        domain.upper[axis] = domain.cells[axis] = CELLS;
        domain.boundary[axis][0] = domain.boundary[axis][1] = SHTC_WALL;
    }
    medium made = {named_system(system), .grid = grid_on(MPI_COMM_SELF, &domain, order / 2)};
    shtc_definition in = {"in", inside, false};
    const shtc_energy_spec spec = {made.system,
                                   energy,
                                   {.definitions = &in, .definition_count = 1},
                                   SHTC_STAGGERED,
                                   dimension,
                                   .smoothing = true,
                                   .has_rough_materials = true};
    assert_succeeds(shtc_energy_create(&spec, &made.energy, &error), error);
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++)
        made.materials[place] = field_on(made.grid, place, SHTC_PLAIN,
                                         shtc_energy_block(made.energy, place)->material_count);
    shtc_formula *formula = NULL;
    assert_succeeds(
        shtc_formula_create(inside, &(shtc_scope){.has_position = true}, &formula, &error), error);
    const shtc_stencil stencil = shtc_stencil_of(&domain, order, SHTC_STAGGERED);
    const shtc_material_data data = {.formulas = {formula}};
    assert_succeeds(shtc_smooth(made.energy, &stencil, &data, made.materials, &error), error);
    shtc_formula_destroy(formula);
    return made;
}

static void release(medium *made) {
    shtc_field_destroy(&made->materials[SHTC_CELLS]);
    shtc_field_destroy(&made->materials[SHTC_VERTICES]);
    shtc_grid_destroy(made->grid);
    shtc_energy_destroy(made->energy);
}

static double entry_at(const medium *made, const char *row, const char *column, const int at[3]) {
    const int index = shtc_energy_smoothing(made->energy)
                          ->entries[shtc_system_find_component(made->system, row)]
                                   [shtc_system_find_component(made->system, column)];
    const shtc_block *block = shtc_energy_block(made->energy, SHTC_VERTICES);
    const shtc_block_material wanted = shtc_entry_material(index, block->materials[0].offset);
    const int m = shtc_block_find_material(block, &wanted);
    assert_in_range(m, 0, block->material_count - 1);
    double value = NAN;
    shtc_field_get(&made->materials[SHTC_VERTICES], m,
                   &(shtc_box){{at[0], at[1], at[2]}, {1, 1, 1}}, &value, 1);
    return value;
}

/* Its compressibility, 1 + in, has the plain mean whatever the normal. */
#define FLUID "acoustics", "v^2/2 + rho^2/(2 + 2*in)"

static double share_at(const medium *fluid, const int at[3]) {
    return 1 / entry_at(fluid, "rho", "rho", at) - 1;
}

typedef struct {
    int dimension;
    const char *below;
    double normal[3];
    shtc_box inner; /* where its images in the walls are not felt */
} plane;

static const plane PLANES[] = {
    {2, "0.6*x + 0.8*y < 9.3", {0.6, 0.8}, {{3, 3, 0}, {7, 7, 1}}},
    {3, "(2*x + 3*y + 6*z)/7 < 9.3", {2.0 / 7, 3.0 / 7, 6.0 / 7}, {{3, 3, 3}, {7, 7, 7}}}};

/* Each corner of the cell around a vertex adds or takes away a simplex. */
static double share_below(const plane *cut, const int at[3]) {
    double sum = 0;
    for (unsigned corner = 0; corner < 1U << cut->dimension; corner++) {
        double depth = 9.3, simplex = 1;
        for (int axis = 0; axis < cut->dimension; axis++)
            depth -= cut->normal[axis] * (at[axis] + (corner >> axis & 1U ? 0.5 : -0.5));
        for (int axis = 0; axis < cut->dimension; axis++)
            simplex *= fmax(depth, 0) / ((axis + 1) * cut->normal[axis]);
        sum += __builtin_parity(corner) ? -simplex : simplex;
    }
    return sum;
}

static void a_plane_cuts_each_cell_exactly(void **unused) {
    (void)unused;
    for (const plane *cut = PLANES; cut < PLANES + 2; cut++) {
        medium fluid = smoothed(FLUID, cut->below, cut->dimension, 2);
        FOR_POINTS(at, cut->inner) {
            assert_close(share_at(&fluid, at), share_below(cut, at), 1e-10);
        }
        release(&fluid);
    }
}

/* The sum of the shares times (x - 6)^power. */
static double moment_of(const char *inside, int dimension, int order, int power) {
    medium fluid = smoothed(FLUID, inside, dimension, order);
    double sum = 0;
    FOR_POINTS(at, fluid.grid->owned[SHTC_VERTICES]) {
        sum += share_at(&fluid, at) * pow(at[0] - 6, power);
    }
    release(&fluid);
    return sum;
}

static void the_shares_add_up_to_the_volume(void **unused) {
    (void)unused;
    for (int order = 2; order <= 4; order += 2) {
        assert_close(moment_of("(x - 6.13)^2 < 1e-6", 1, order, 0), 2e-3, 1e-10);
        assert_close(moment_of("abs(x - 6.1) < 1.27 && abs(y - 5.9) < 0.7", 2, order, 0), 3.556,
                     1e-10);
        assert_close(moment_of("hypot(x - 6.1, y - 5.8) < 2.5", 2, order, 0), 6.25 * M_PI, 1.9e-4);
        assert_close(moment_of("(x - 6.1)^2 + (y - 5.8)^2 + (z - 6.3)^2 < 9", 3, order, 0),
                     36 * M_PI, 1e-3);
    }
}

static void the_sharp_weights_leave_a_slab_where_it_is(void **unused) {
    (void)unused;
    assert_close(moment_of("x > 4.3 && x < 8.9", 1, 4, 1), (2.9 * 2.9 - 1.7 * 1.7) / 2, 1e-10);
}

/* The normal is exact in 2D only. */
static void a_dielectric_has_one_mean_along_the_normal_and_another_across_it(void **unused) {
    (void)unused;
    const char *const names[] = {"D1", "D2", "D3"};
    for (const plane *cut = PLANES; cut < PLANES + 2; cut++) {
        medium glass =
            smoothed("maxwell", "B^2/2 + D^2/(2 + 20*in)", cut->below, cut->dimension, 2);
        FOR_POINTS(at, cut->inner) {
            const double share = share_below(cut, at), *n = cut->normal;
            const double along = share / 11 + 1 - share, across = 1 / (1 + 10 * share);
            for (int i = 0; i < 3; i++)
                for (int j = i < cut->dimension ? 0 : i; j <= i; j++)
                    assert_close(entry_at(&glass, names[i], names[j], at),
                                 (i == j) * across + (along - across) * n[i] * n[j],
                                 cut->dimension == 2 ? 1e-10 : 1e-3);
        }
        release(&glass);
    }
}

/* The cell holds 0.7 of lambda = 3 and mu = 5, and 0.3 of lambda = mu = 1. A shear counts twice in
 * e^2, so its entry is 4 mu. */
static void a_solid_has_the_moduli_of_backus(void **unused) {
    (void)unused;
    medium solid = smoothed(
        "elasticity", "m^2/2 + (1 + 2*in)*(e11 + e22 + e33)^2/2 + (1 + 4*in)*e^2", "x < 6.2", 3, 2);
    const int at[3] = {6, 6, 6};
    const double normal = 1 / (0.7 / 13 + 0.3 / 3), ratio = 0.7 * 3 / 13 + 0.3 / 3;
    assert_close(entry_at(&solid, "e11", "e11", at), normal, 1e-10);
    assert_close(entry_at(&solid, "e22", "e11", at), normal * ratio, 1e-10);
    assert_close(entry_at(&solid, "e22", "e22", at),
                 0.7 * (13 - 9.0 / 13) + 0.3 * (3 - 1.0 / 3) + normal * ratio * ratio, 1e-10);
    assert_close(entry_at(&solid, "e12", "e12", at), 4 / (0.7 / 5 + 0.3), 1e-10);
    assert_close(entry_at(&solid, "e23", "e23", at), 4 * (0.7 * 5 + 0.3), 1e-10);
    release(&solid);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_cuts_each_cell_exactly),
        cmocka_unit_test(the_shares_add_up_to_the_volume),
        cmocka_unit_test(the_sharp_weights_leave_a_slab_where_it_is),
        cmocka_unit_test(a_dielectric_has_one_mean_along_the_normal_and_another_across_it),
        cmocka_unit_test(a_solid_has_the_moduli_of_backus)};
    return RUN_WITH_PETSC(tests, argc, argv);
}
