#include "check.h"
#include "grid/domain.h"

static const shtc_domain BOX = {
    .dimension = 3, .cells = {11, 7, 5}, .upper = {1, 1, 1}, .boundary = {{SHTC_WALL, SHTC_WALL}}};

static void every_point_has_one_owner(void **state) {
    (void)state;
    const shtc_partition partition = {{3, 2, 4}};
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        int64_t points = 0;
        for (int rank = 0; rank < 24; rank++) {
            const shtc_box box = shtc_partition_box(&partition, &BOX, place, rank);
            const int last[3] = {box.start[0] + box.size[0] - 1, box.start[1] + box.size[1] - 1,
                                 box.start[2] + box.size[2] - 1};
            assert_int_equal(shtc_partition_owner(&partition, &BOX, box.start), rank);
            assert_int_equal(shtc_partition_owner(&partition, &BOX, last), rank);
            points += shtc_box_volume(&box);
        }
        assert_int_equal(points, (place == SHTC_CELLS ? 11 : 12) * 7 * 5);
    }
}

static void large_blocks_are_long_along_x(void **state) {
    (void)state;
    const shtc_domain cube = {.dimension = 3, .cells = {2048, 2048, 2048}};
    shtc_partition partition;
    shtc_error error;
    assert_succeeds(shtc_partition_choose(&cube, 1, 4096, &partition, &error), error);
    assert_memory_equal(partition.ranks, ((int[3]){4, 32, 32}), sizeof partition.ranks);
    assert_succeeds(shtc_partition_choose(&cube, 1, 64 * 4096, &partition, &error), error);
    assert_memory_equal(partition.ranks, ((int[3]){64, 64, 64}), sizeof partition.ranks);
    assert_int_equal(shtc_domain_cell_count(&cube), INT64_C(1) << 33);
}

static void an_impossible_partition_names_a_count_that_works(void **state) {
    (void)state;
    shtc_partition partition;
    shtc_error error;
    assert_int_equal(shtc_partition_choose(&BOX, 2, 7, &partition, &error), SHTC_BAD_INPUT);
    assert_contains(error.message, "use 6 ranks");
    assert_succeeds(shtc_partition_choose(&BOX, 2, 6, &partition, &error), error);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_point_has_one_owner),
        cmocka_unit_test(large_blocks_are_long_along_x),
        cmocka_unit_test(an_impossible_partition_names_a_count_that_works)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
