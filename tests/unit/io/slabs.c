#include "io/slabs.h"

#include "check.h"

static int random_count(uint64_t *seed, int most) {
    return 1 + random_below(seed, most);
}

static int64_t position_in(const shtc_box *region, const int index[3]) {
    int64_t position = 0;
    for (int axis = 2; axis >= 0; axis--)
        position = position * region->size[axis] + index[axis] - region->start[axis];
    return position;
}

/* Returns the most points that a taker has. */
static int64_t assert_tiled_in_order(shtc_box region, int takers, int64_t least, int64_t most) {
    const shtc_slabs slabs = shtc_slabs_cut(region, takers, least, most);
    int64_t next = 0, largest = 0;
    for (int taker = 0; taker < takers; taker++) {
        const int64_t first = next;
        for (int64_t round = 0; round <= slabs.rounds; round++) {
            const shtc_box slab = shtc_slabs_at(&slabs, taker, round);
            if (shtc_box_volume(&slab) == 0)
                continue;
            const int last[3] = {slab.start[0] + slab.size[0] - 1, slab.start[1] + slab.size[1] - 1,
                                 slab.start[2] + slab.size[2] - 1};
            assert_true(shtc_box_volume(&slab) <= most);
            assert_int_equal(position_in(&region, slab.start), next);
            next += shtc_box_volume(&slab);
            assert_int_equal(position_in(&region, last), next - 1);
        }
        largest = next - first > largest ? next - first : largest;
    }
    assert_int_equal(next, shtc_box_volume(&region));
    return largest;
}

static void slabs_are_contiguous_and_evenly_dealt(void **unused) {
    (void)unused;
    uint64_t seed = 1;
    for (int trial = 0; trial < 3000; trial++) {
        shtc_box region;
        for (int axis = 0; axis < 3; axis++) {
            region.start[axis] = random_count(&seed, 9);
            region.size[axis] = random_count(&seed, trial % 2 ? 4 : 24);
        }
        const int takers = random_count(&seed, 70);
        const int64_t most = random_count(&seed, trial % 3 ? 5000 : 50);
        const int64_t share = (shtc_box_volume(&region) - 1) / takers + 1;
        assert_true(assert_tiled_in_order(region, takers, 1, most) <= 3 * share);
    }
}

static void a_large_job_has_one_share_for_each_rank(void **unused) {
    (void)unused;
    const shtc_box cube = {.size = {2048, 2048, 2048}};
    assert_int_equal(assert_tiled_in_order(cube, 32768, 1000, 1 << 17), 64 * 64 * 64);
}

static void a_small_region_goes_to_one_taker_and_an_empty_one_to_none(void **unused) {
    (void)unused;
    assert_int_equal(assert_tiled_in_order((shtc_box){.size = {2048, 1, 1}}, 500, 8192, 1 << 19),
                     2048);
    assert_int_equal(assert_tiled_in_order((shtc_box){.size = {9, 0, 4}}, 3, 1, 10), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slabs_are_contiguous_and_evenly_dealt),
        cmocka_unit_test(a_large_job_has_one_share_for_each_rank),
        cmocka_unit_test(a_small_region_goes_to_one_taker_and_an_empty_one_to_none),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
