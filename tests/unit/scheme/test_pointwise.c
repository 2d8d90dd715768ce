/* What the schemes make of an energy: HTC's fluxes, SIMM's stored Hessians, and the bounds. */
#include <string.h>

#include "named_system.h"
#include "scheme/htc/abgrall.h"
#include "scheme/scheme.h"
#include "setting.h"

static const double GAMMA = 1.4, CV = 0.7;

static setting small_setting(const char *system, const char *energy, shtc_scheme_name scheme) {
    shtc_parameter parameters[] = {{"gamma", GAMMA, false}, {"cv", CV, false}};
    const shtc_problem problem = {
        named_system(system), .domain = {3, {5, 4, 3}, .upper = {5, 8, 9}},
        .method = {scheme, 2, 2, .dt = 1e-3}, .excited = SHTC_EVERY_COMPONENT};
    return open_setting(problem, energy, (shtc_scope){parameters, .parameter_count = 2});
}

enum { MOST = 6 };

/* The state, its duals, and the fluxes along one axis. */
typedef struct {
    double q[MOST], p[MOST], f[MOST], energy_flux;
} cell;

typedef void physics(cell *own, int axis);

static void euler(cell *own, int axis) {
    const double *q = own->q, entropy = q[4] / (CV * q[0]), u = q[1 + axis] / q[0];
    const double P = pow(q[0], GAMMA) * exp(entropy), heat = P / (GAMMA - 1);
    const double motion = (q[1] * q[1] + q[2] * q[2] + q[3] * q[3]) / (2 * q[0]);
    for (int c = 0; c < 5; c++) {
        own->p[c] = (c == 0 ? heat * (GAMMA - entropy) - motion : c == 4 ? heat / CV : q[c]) / q[0];
        own->f[c] = q[c] * u + (c == 1 + axis ? P : 0);
    }
    own->energy_flux = (motion + heat + P) * u;
}

#define MAXWELL_ENERGY "B^2/2 + D^2/2 + dot(B, D)^2/2"

/* For B it is e_k x E, and the energy flux is Poynting's, E x H. */
static void maxwell(cell *own, int k) {
    const double *B = own->q, *D = own->q + 3, mixed = B[0] * D[0] + B[1] * D[1] + B[2] * D[2];
    double *H = own->p, *E = own->p + 3;
    for (int c = 0; c < 3; c++) {
        H[c] = B[c] + mixed * D[c];
        E[c] = D[c] + mixed * B[c];
    }
    const int l = (k + 1) % 3, m = (k + 2) % 3;
    own->f[l] = -E[m];
    own->f[m] = E[l];
    own->f[3 + l] = H[m];
    own->f[3 + m] = -H[l];
    own->energy_flux = E[l] * H[m] - E[m] * H[l];
}

static double mean_of(int component) {
    return component == 0 ? 1.5 : 0;
}

static cell cell_at(const shtc_state *state, physics *fill, const int index[3], int axis,
                    int cells) {
    int there[3] = {index[0], index[1], index[2]};
    there[axis] += cells;
    cell own = {.energy_flux = 0};
    for (int c = 0; c < state->system->component_count; c++)
        own.q[c] = mean_of(c) +
                   0.4 * continued_noise(&state->grid->domain, SHTC_CELLS, 0, (uint64_t)c, there);
    fill(&own, axis);
    return own;
}

static double face_flux(cell l, cell r, int component, bool corrected) {
    double excess = r.energy_flux - l.energy_flux, denominator = 0;
    for (int c = 0; c < MOST; c++) {
        excess += (l.p[c] + r.p[c]) / 2 * (l.f[c] - r.f[c]);
        denominator += (r.p[c] - l.p[c]) * (r.q[c] - l.q[c]);
    }
    return (l.f[component] + r.f[component]) / 2 -
           corrected * excess / denominator * (r.q[component] - l.q[component]);
}

static void replace_state_by_divergence(const shtc_state *state, bool corrected) {
    shtc_halo_shape shape = shtc_halo_of_duals(state, SHTC_EVERY_COMPONENT, SHTC_CELLS);
    shtc_field duals =
        field_on(state->grid, SHTC_CELLS, SHTC_HALOED, shtc_flux_widen(state, &shape));
    shtc_error error;
    assert_succeeds(shtc_halo_create(&duals, &shape, &duals.halo, &error), error);
    shtc_point at = shtc_point_of(state, "Duals", SHTC_SELDOM);
    const shtc_values q = shtc_load_state(at), p = shtc_duals_at(at, q, SHTC_EVERY_COMPONENT);
    shtc_save(at, &duals, SHTC_EVERY_COMPONENT, p);
    shtc_flux_save(at, &duals, q, p);
    finish_and_run(at);
    at = shtc_point_of(state, "Divergence", SHTC_SELDOM);
    shtc_save(at, state->q, SHTC_EVERY_COMPONENT, shtc_flux_divergence(at, &duals, corrected));
    finish_and_run(at);
    shtc_halo_destroy(duals.halo);
    shtc_field_destroy(&duals);
}

static void check_fluxes(const char *system, const char *energy, physics *fill, bool corrected) {
    const setting one = small_setting(system, energy, SHTC_HTC);
    const shtc_state *state = one.state;
    for (int c = 0; c < state->system->component_count; c++)
        set_noise(state->q, c, (uint64_t)c, mean_of(c), 0.4);
    replace_state_by_divergence(state, corrected);
    for (int c = 0; c < state->system->component_count; c++) {
        double *values = component_of(state, c), *value = values;
        FOR_POINTS(index, state->grid->owned[SHTC_CELLS]) {
            double expected = 0;
            for (int axis = 0; axis < 3; axis++) {
                const cell own = cell_at(state, fill, index, axis, 0);
                expected += (face_flux(own, cell_at(state, fill, index, axis, 1), c, corrected) -
                             face_flux(cell_at(state, fill, index, axis, -1), own, c, corrected)) /
                            (1 + axis);
            }
            assert_close(*value++, expected, 1e-13);
        }
        free(values);
    }
    close_setting(&one);
}

static void the_ideal_gas_has_euler_s_fluxes(void **unused) {
    (void)unused;
    check_fluxes("euler", "ideal-gas", euler, false);
    check_fluxes("euler", "ideal-gas", euler, true);
}

static void the_maxwell_flux_is_poynting_s(void **unused) {
    (void)unused;
    check_fluxes("maxwell", MAXWELL_ENERGY, maxwell, false);
    check_fluxes("maxwell", MAXWELL_ENERGY, maxwell, true);
}

static int stored_on_vertices(const char *text) {
    shtc_parameter parameters[] = {{"chi3", 0.3, false}};
    shtc_definition glass = {"glass", NULL, false};
    const shtc_energy_spec spec = {named_system("maxwell"),
                                   text,
                                   {parameters, 1, &glass, 1, false, false, false},
                                   .arrangement = SHTC_STAGGERED};
    shtc_energy *energy = NULL;
    shtc_error error;
    assert_succeeds(shtc_energy_create(&spec, &energy, &error), error);
    const shtc_problem problem = {spec.system,
                                  energy,
                                  {1, {8, 1, 1}, .upper = {1}},
                                  {SHTC_SIMM, 2, 2, .dt = 1},
                                  .excited = SHTC_EVERY_COMPONENT};
    static shtc_stepper stepper;
    memset(&stepper, 0, sizeof stepper);
    assert_succeeds(shtc_stepper_declare(&stepper, &problem, &error), error);
    int count = -1;
    for (int i = 0; i < stepper.inventory.item_count; i++) {
        const shtc_field *field = stepper.inventory.items[i].field;
        if (strcmp(field->name, "Hessian") == 0 && field->place == SHTC_VERTICES)
            count = field->components;
    }
    shtc_stepper_release(&stepper);
    shtc_energy_destroy(energy);
    return count;
}

static void only_distinct_varying_entries_of_a_hessian_are_stored(void **unused) {
    (void)unused;
    assert_int_equal(stored_on_vertices("B^2 + 2*D^2"), 0);
    assert_int_equal(stored_on_vertices("B^2 + (1 + chi3*D1)*D^2"), 4);
    assert_int_equal(stored_on_vertices("quartic"), 3);
    assert_int_equal(stored_on_vertices("B^2 + kerr_energy(D^2, 1, chi3)"), 6);
    assert_int_equal(stored_on_vertices("cosh(B1) + B^2 + D^2/sqrt(glass)"), 1);
    assert_int_equal(stored_on_vertices("B^2 + if(x > 0, D^2, D^2 + D1^6)"), 1);
}

/* A linear energy's Hessian does not show it. */
static void a_value_that_is_not_finite_is_found_in_any_component(void **unused) {
    (void)unused;
    for (int n = 0; n < 12; n++) {
        const setting one = small_setting("maxwell", "B^2 + D^2", n < 6 ? SHTC_SIMM : SHTC_HTC);
        const int c = n % 6, b = shtc_state_block_of(one.state, c);
        shtc_field_set(&one.state->q[b], c - one.state->block[b]->first,
                       &(shtc_box){{4, 1, 2}, {1, 1, 1}}, &(double){c % 2 ? NAN : INFINITY}, 1);
        shtc_fault fault;
        assert_int_equal(shtc_solver_refresh(one.solver, &fault, &(shtc_error){0}), SHTC_BAD_INPUT);
        assert_int_equal(fault.component, c);
        close_setting(&one);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ideal_gas_has_euler_s_fluxes),
        cmocka_unit_test(the_maxwell_flux_is_poynting_s),
        cmocka_unit_test(only_distinct_varying_entries_of_a_hessian_are_stored),
        cmocka_unit_test(a_value_that_is_not_finite_is_found_in_any_component)};
    return RUN_WITH_PETSC(tests, argc, argv);
}
