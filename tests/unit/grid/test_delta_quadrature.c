/* The measure of products of deltas, against lengths, areas and integrals that are known. */
#include <stdio.h>

#include "check.h"
#include "grid/delta/quadrature.h"
#include "grid/sample.h"

typedef struct {
    shtc_domain domain;
    const shtc_formula *factor;
    double total;
} integral;

static bool wants_all(void *context, const shtc_interval box[3]) {
    (void)context, (void)box;
    return true;
}

static void add(void *context, const double at[3], double weight) {
    integral *self = context;
    double value;
    shtc_sample_formula(&self->domain, self->factor, 1, (const double *[]){at, at + 1, at + 2}, 0,
                        &value);
    self->total += weight * value;
}

/* From -1 to 1, with cells of another size along each axis. */
static shtc_domain domain_of(int dimension, int cells, shtc_boundary boundary) {
    shtc_domain domain = {.dimension = dimension, .cells = {1, 1, 1}};
    for (int axis = 0; axis < dimension; axis++) {
        domain.cells[axis] = cells + 2 * axis;
        domain.lower[axis] = -1;
        domain.upper[axis] = 1;
        domain.boundary[axis][0] = domain.boundary[axis][1] = boundary;
    }
    return domain;
}

static void assert_integral(shtc_domain domain, const char *text, double exact, double tolerance) {
    shtc_formula *formula = NULL;
    shtc_error error;
    const shtc_scope scope = {.has_position = true, .has_delta = true};
    assert_succeeds(shtc_formula_create(text, &scope, &formula, &error), error);
    integral sum = {.domain = domain};
    const shtc_formula_delta *delta;
    for (int d = 0; (delta = shtc_formula_delta_at(formula, d)); d++) {
        bool acts = false;
        assert_succeeds(shtc_delta_check(&domain, delta, &acts, &error), error);
        assert_true(acts);
        sum.factor = delta->factor;
        assert_succeeds(shtc_delta_integrate(&domain, delta, 4,
                                             (shtc_point_sink){wants_all, add, &sum}, &error),
                        error);
    }
    shtc_formula_destroy(formula);
    if (!(fabs(sum.total / exact - 1) <= tolerance))
        fail_msg("%s gives %.15g, not %.15g", text, sum.total, exact);
}

static void assert_measure(int dimension, const char *text, double exact) {
    assert_integral(domain_of(dimension, 12, SHTC_WALL), text, exact, 1e-7);
}

static void points(void **unused) {
    (void)unused;
    assert_measure(1, "delta(x - 0.3)*exp(x)", exp(0.3));
    assert_measure(1, "delta(-4*x)", 0.25);
    assert_measure(1, "delta(x^2 - 0.25)", 2);
    assert_measure(1, "delta(x^2 - 1e-8)", 1e4);
    assert_measure(1, "delta(abs(x) - 0.5) + delta(max(x, 2*x) - 0.5)", 2.5);
    assert_measure(1, "delta(sin(100*x))", 0.63);
    assert_measure(1, "delta(tanh(1000*(x - 0.3)))", 1e-3);
    assert_measure(2, "delta(x + y - 0.1)*delta(x - 2*y)", 1.0 / 3);
    assert_measure(2, "delta(hypot(x, y) - 0.5)*delta(y - 0.3)", 2.5);
    assert_measure(3, "delta(x)*delta(y - x^2)*delta(3*z + sin(y) - 1)", 1.0 / 3);
}

static void the_ends_of_an_axis(void **unused) {
    (void)unused;
    assert_measure(2, "delta(x + 1) + delta(y - 1) + delta(x - 1)*delta(y + 1)", 5);
    assert_measure(1, "delta(sin(pi*x))", 3 / M_PI);
    assert_integral(domain_of(1, 12, SHTC_PERIODIC), "delta(sin(pi*x))", 2 / M_PI, 1e-12);
    assert_integral(domain_of(2, 12, SHTC_PERIODIC), "delta(x - 1)", 2, 1e-12);
}

static void curves(void **unused) {
    (void)unused;
    assert_measure(2, "delta(x - y)", 2);
    assert_measure(2, "delta(asin(x/hypot(x, y + 2)))", 4);
    assert_measure(2, "delta(0.6*x + 0.8*y - 0.5)", 1.875);
    assert_measure(2, "delta(sqrt(x^2 + y^2 + z^2) - 0.5)", M_PI);
    assert_measure(2, "delta(hypot(x - 0.02, y) - 1e-4)", 2e-4 * M_PI);
    assert_measure(2, "delta((x/0.9)^2 + (y/0.05)^2 - 1)", M_PI * 0.9 * 0.05);
    assert_measure(2, "delta(hypot(x - 1, y - 1) - 1)", M_PI / 2);
    assert_measure(3, "delta(hypot(x, y) - 0.7)*delta(z - 0.1)*x^2", M_PI * 0.343);
    assert_measure(3, "delta(x - 0.5*cos(6*z))*delta(y - 0.5*sin(6*z))", 2);
}

static void surfaces(void **unused) {
    (void)unused;
    assert_measure(3, "delta(x + y + z)", 3);
    assert_measure(3, "delta(hypot(x, z) - 0.5)", 2 * M_PI);
    assert_measure(3, "delta(x^2 + y^2 + (z - 0.1)^2 - 0.64)", 2 * M_PI * 0.8);
    assert_measure(3, "delta(hypot(hypot(x - 1, y - 1) - 1.2, z - 1) - 0.7)", M_PI * M_PI * 0.42);
}

static void cuts(void **unused) {
    (void)unused;
    assert_measure(2, "delta(y)*(abs(x - 0.1) < 0.33)", 0.66);
    assert_measure(2, "delta(y)*((x - 0.03)^2 < 1e-6)", 2e-3);
    assert_measure(2, "if(x^2 < 0.25, delta(y)*(0.25 - x^2), 0)", 1.0 / 6);
    assert_measure(2, "delta(y)*max(0, 0.4 - abs(x - 0.01))", 0.16);
    assert_measure(2, "delta(hypot(x, y) - 0.5)*(hypot(x, y) < 0.5)", M_PI / 2);
    assert_measure(3, "delta(z)*(x^2 + y^2 < 0.3)", M_PI * 0.3);
    assert_integral(domain_of(3, 12, SHTC_WALL), "delta(z)*(hypot(x - 0.05, y - 0.03) < 0.015)",
                    M_PI * 0.015 * 0.015, 1e-4);
    assert_measure(3, "delta(z)*(abs(x + 0.3*y) < 0.31 && abs(y - 0.2*x) < 0.2)", 0.248 / 1.06);
    assert_measure(3, "delta(sqrt(x^2 + y^2 + z^2) - 1)*(x < -0.8)", 0.4 * M_PI);
    assert_measure(3, "delta(x + sqrt(0.81 - y^2 - z^2))*(y^2 + z^2 < 0.25)", M_PI / 4);
}

static void bowls_at_random(void **unused) {
    (void)unused;
    uint64_t seed = 14;
    for (int trial = 0; trial < 2; trial++) {
        double v[8];
        for (int i = 0; i < 8; i++)
            v[i] = random_value(&seed);
        const double radius = 0.5 + 0.3 * v[6], rim = 0.9 * v[7] * radius;
        const double length = sqrt(v[3] * v[3] + v[4] * v[4] + v[5] * v[5]);
        char text[512];
        snprintf(text, sizeof text,
                 "delta(sqrt((x - %.17g)^2 + (y - %.17g)^2 + (z - %.17g)^2) - %.17g)*"
                 "(%.17g*x + %.17g*y + %.17g*z > %.17g)",
                 v[0] / 5, v[1] / 5, v[2] / 5, radius, v[3], v[4], v[5],
                 rim * length + (v[0] * v[3] + v[1] * v[4] + v[2] * v[5]) / 5);
        assert_integral(domain_of(3, 12, SHTC_WALL), text, 2 * M_PI * radius * (radius - rim),
                        1e-6);
    }
}

static void any_units_and_origin(void **unused) {
    (void)unused;
    shtc_domain small = domain_of(2, 12, SHTC_WALL), far = small;
    for (int axis = 0; axis < 2; axis++) {
        small.lower[axis] *= 1e-9;
        small.upper[axis] *= 1e-9;
        far.lower[axis] += 1e6;
        far.upper[axis] += 1e6;
    }
    assert_integral(small, "delta(x^2 + y^2 - 0.5e-18)*(y > 0)", M_PI / 2, 1e-7);
    assert_integral(far, "delta(hypot(x - 1e6, y - 1e6) - 0.7)", 1.4 * M_PI, 1e-6);
    assert_integral(domain_of(2, 12, SHTC_WALL), "delta(hypot(x - 1e8, y) - 1e8)", 2, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(points),
                                       cmocka_unit_test(the_ends_of_an_axis),
                                       cmocka_unit_test(curves),
                                       cmocka_unit_test(surfaces),
                                       cmocka_unit_test(cuts),
                                       cmocka_unit_test(bowls_at_random),
                                       cmocka_unit_test(any_units_and_origin)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
