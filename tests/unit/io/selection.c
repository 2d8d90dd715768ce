#include "io/selection.h"

#include "check.h"

static const shtc_domain domain = {
    .dimension = 2, .cells = {10, 7, 1}, .lower = {-1, 0, 0}, .upper = {1, 0.7, 0}};

static void assert_axis(const shtc_selection *selection, shtc_place place, int axis, int first,
                        int count) {
    const shtc_lattice lattice = shtc_selection_lattice(selection, &domain, place);
    assert_int_equal(lattice.first[axis], first);
    assert_int_equal(lattice.count[axis], count);
}

static void default_is_every_point(void **unused) {
    (void)unused;
    assert_axis(&(shtc_selection){0}, SHTC_CELLS, 0, 0, 10);
    assert_axis(&(shtc_selection){0}, SHTC_VERTICES, 1, 0, 8);
    assert_axis(&(shtc_selection){0}, SHTC_VERTICES, 2, 0, 1);
}

static void stride_starts_at_the_first_point(void **unused) {
    (void)unused;
    const shtc_selection selection = {.stride = {5, INT32_MAX}};
    assert_axis(&selection, SHTC_CELLS, 0, 0, 2);
    assert_axis(&selection, SHTC_VERTICES, 0, 0, 3);
    assert_axis(&selection, SHTC_VERTICES, 1, 0, 1);
}

static void box_keeps_points_on_its_faces_despite_round_off(void **unused) {
    (void)unused;
    const shtc_selection selection = {
        .bounded = {true, true}, .lower = {-1e300, 0.1 + 0.2}, .upper = {1e300, 0.6}};
    assert_axis(&selection, SHTC_VERTICES, 0, 0, 11);
    assert_axis(&selection, SHTC_VERTICES, 1, 3, 4);
    assert_axis(&selection, SHTC_CELLS, 1, 3, 3);
}

static void plane_takes_the_nearest_layer(void **unused) {
    (void)unused;
    const struct {
        double y;
        int cell, vertex;
    } planes[] = {{0, 0, 0}, {0.24, 2, 2}, {0.26, 2, 3}, {0.3, 3, 3}, {0.7, 6, 7}};
    for (size_t i = 0; i < sizeof planes / sizeof *planes; i++) {
        const shtc_selection selection = {
            .bounded[1] = true, .lower[1] = planes[i].y, .upper[1] = planes[i].y};
        assert_axis(&selection, SHTC_CELLS, 1, planes[i].cell, 1);
        assert_axis(&selection, SHTC_VERTICES, 1, planes[i].vertex, 1);
    }
}

static int pick(uint64_t *seed, int least, int most) {
    return least + random_below(seed, most - least + 1);
}

static void part_within_a_box_is_the_points_inside_it(void **unused) {
    (void)unused;
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        const shtc_lattice lattice = {
            {pick(&seed, 0, 9)}, {pick(&seed, 1, 5), 1, 1}, {pick(&seed, 1, 6), 1, 1}};
        const shtc_box box = {{pick(&seed, 0, 30)}, {pick(&seed, 1, 12), 1, 1}};
        const shtc_box part = shtc_lattice_within(&lattice, &box);
        assert_in_range(part.start[0] + part.size[0], part.start[0], lattice.count[0]);
        for (int i = 0; i < lattice.count[0]; i++) {
            const int at = lattice.first[0] + i * lattice.stride[0];
            assert_int_equal(i >= part.start[0] && i < part.start[0] + part.size[0],
                             at >= box.start[0] && at < box.start[0] + box.size[0]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(default_is_every_point),
        cmocka_unit_test(stride_starts_at_the_first_point),
        cmocka_unit_test(box_keeps_points_on_its_faces_despite_round_off),
        cmocka_unit_test(plane_takes_the_nearest_layer),
        cmocka_unit_test(part_within_a_box_is_the_points_inside_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
