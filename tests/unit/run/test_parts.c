/* The arithmetic of a run: its schedule, its deadline and its memory limit. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "analysis/monitor/tally.h"
#include "check.h"
#include "io/file.h"
#include "run/memory.h"
#include "run/schedule.h"
#include "run/watch.h"

static void multiples_are_the_decimals_that_a_user_would_write(void **unused) {
    (void)unused;
    const shtc_schedule schedule = {.end = 1e4, .every = 0.1};
    double time = 0;
    for (int k = 1; k <= 100000; k++) {
        time = shtc_schedule_next(&schedule, time);
        assert_close(time, k / 10.0, 0);
    }
}

static void end_absorbs_a_multiple_within_round_off(void **unused) {
    (void)unused;
    uint64_t seed = 1;
    for (int parts = 1; parts <= 300; parts++) {
        const double end = exp(30 * random_value(&seed));
        const shtc_schedule schedule = {.end = end, .every = end / parts};
        const shtc_schedule_totals totals = shtc_schedule_count(&schedule, schedule.every / 3);
        assert_close(totals.snapshots, parts + 1, 0);
        assert_close(totals.steps, 3 * parts, 0);
    }
}

static void listed_times_merge_with_multiples(void **unused) {
    (void)unused;
    const double times[] = {0, 0.25, 0.5 - 1e-16, 0.5 + 2e-16, 1.2 - 1e-15, 7};
    const shtc_schedule schedule = {.end = 1.2, .every = 0.5, .times = times, .time_count = 6};
    const double expected[] = {0, times[1], times[2], 1, 1.2};
    for (int i = 0; i < 4; i++)
        assert_close(shtc_schedule_next(&schedule, expected[i]), expected[i + 1], 0);
}

static void long_schedule_is_extrapolated(void **unused) {
    (void)unused;
    const shtc_schedule schedule = {.end = 1e10, .every = 1};
    assert_close(shtc_schedule_count(&schedule, 0.3).steps, 4e10, 0);
}

static void run_of_no_length_has_one_snapshot(void **unused) {
    (void)unused;
    const shtc_schedule_totals totals = shtc_schedule_count(&(shtc_schedule){.end = 0}, 0.1);
    assert_close(totals.snapshots, 1, 0);
    assert_close(totals.steps, 0, 0);
}

static void deadline_allows_for_a_step_and_a_write(void **unused) {
    (void)unused;
    shtc_watch watch = {.started = 100, .wall_time = 1000};
    shtc_watch_start(&watch, 100);
    assert_int_equal(shtc_watch_read_clock(&watch, 599), SHTC_NO_ALARM);
    assert_int_equal(shtc_watch_read_clock(&watch, 601), SHTC_CHECKPOINT_ALARM);
    shtc_watch_note_checkpoint(&watch, 0.01, 601);
    assert_int_equal(shtc_watch_read_clock(&watch, 1080), SHTC_NO_ALARM);
    assert_int_equal(shtc_watch_read_clock(&watch, 1095), SHTC_WALL_TIME_ALARM);

    shtc_watch_note_checkpoint(&watch, 50, 700);
    assert_int_equal(shtc_watch_read_clock(&watch, 1100 - 51), SHTC_WALL_TIME_ALARM);
    assert_int_equal(shtc_watch_read_clock(&watch, 1100 - 151), SHTC_NO_ALARM);
    watch.longest_gap = 100;
    assert_int_equal(shtc_watch_read_clock(&watch, 1100 - 151), SHTC_WALL_TIME_ALARM);
}

static void interval_counts_from_the_latest_checkpoint(void **unused) {
    (void)unused;
    shtc_watch watch = {.every_wall = 60};
    shtc_watch_start(&watch, 10);
    assert_int_equal(shtc_watch_read_clock(&watch, 69), SHTC_NO_ALARM);
    assert_int_equal(shtc_watch_read_clock(&watch, 70), SHTC_CHECKPOINT_ALARM);
    shtc_watch_note_checkpoint(&watch, 90, 160);
    assert_int_equal(shtc_watch_read_clock(&watch, 219), SHTC_NO_ALARM);
}

static void write_file(const char *root, const char *name, const char *text) {
    FILE *file = fopen(shtc_path_format("%s/%s", root, name).text, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void limit_is_the_least_of_the_enclosing_groups(void **unused) {
    (void)unused;
    const char *root = "control_groups"; /* in the build folder, and rewritten by each run */
    const char *const folders[] = {"", "job", "job/step", "memory", "memory/old"};
    for (int i = 0; i < 5; i++)
        (void)mkdir(shtc_path_format("%s/%s", root, folders[i]).text, 0777);
    write_file(root, "job/memory.max", "5000000000\n");
    write_file(root, "job/step/memory.max", "max\n");
    write_file(root, "memory/old/memory.limit_in_bytes", "7000\n");
    const char *groups = "control_groups/list";
    write_file(root, "list", "0::/job/step\n");
    assert_close(shtc_memory_group_limit(groups, root), 5e9, 0);
    write_file(root, "list", "5:cpu:/job\n4:memory:/old\n");
    assert_close(shtc_memory_group_limit(groups, root), 7000, 0);
    write_file(root, "list", "0::/\n");
    assert_true(isinf(shtc_memory_group_limit(groups, root)));
}

static void only_what_is_sure_not_to_fit_is_refused(void **unused) {
    (void)unused;
    const int64_t too_much = (int64_t)(2 * shtc_memory_limit());
    shtc_forecast forecast = {.bytes_per_rank = too_much, .least_bytes = 1, .least_space = 1};
    shtc_error error;
    MPI_Init(NULL, NULL);
    assert_int_equal(shtc_memory_check(MPI_COMM_SELF, &forecast, (shtc_listener){0}, &error),
                     SHTC_OK);
    forecast.least_bytes = too_much;
    assert_int_equal(shtc_memory_check(MPI_COMM_SELF, &forecast, (shtc_listener){0}, &error),
                     SHTC_BAD_INPUT);
    MPI_Finalize();
}

static void no_statistic_hides_a_nan(void **unused) {
    (void)unused;
    for (shtc_statistic kind = SHTC_TRANSFORM; kind <= SHTC_MEAN_SQUARE; kind++) {
        const shtc_tally_spec spec = {kind, 0, 9, 1, (const double[]){0.1}};
        double entry[SHTC_HISTORY + 2] = {0};
        shtc_tally tally;
        assert_int_equal(shtc_tally_create(&spec, &tally, &(shtc_error){0}), SHTC_OK);
        for (int time = 0; time <= 9; time++) {
            shtc_tally_tick(&tally, time);
            shtc_tally_add(&tally, 1, &(double){time == 4 ? (double)NAN : time}, 0, entry, 0);
        }
        shtc_tally_conclude(&tally, 9);
        assert_true(isnan(shtc_tally_read(&tally, entry, 0)));
        shtc_tally_destroy(&tally);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(multiples_are_the_decimals_that_a_user_would_write),
        cmocka_unit_test(end_absorbs_a_multiple_within_round_off),
        cmocka_unit_test(listed_times_merge_with_multiples),
        cmocka_unit_test(long_schedule_is_extrapolated),
        cmocka_unit_test(run_of_no_length_has_one_snapshot),
        cmocka_unit_test(deadline_allows_for_a_step_and_a_write),
        cmocka_unit_test(interval_counts_from_the_latest_checkpoint),
        cmocka_unit_test(limit_is_the_least_of_the_enclosing_groups),
        cmocka_unit_test(only_what_is_sure_not_to_fit_is_refused),
        cmocka_unit_test(no_statistic_hides_a_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
