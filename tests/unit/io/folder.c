#include "io/folder.h"

#include "scratch.h"

static shtc_error error;

static shtc_folder *open_folder(const char *name) {
    const shtc_path_name path = in_scratch(name);
    shtc_folder *folder = NULL;
    assert_succeeds(shtc_folder_open(MPI_COMM_SELF, path.text, &folder, &error), error);
    return folder;
}

static void put_all(const char *const *names) {
    shtc_folder_close(open_folder("snapshots"));
    shtc_folder_close(open_folder("checkpoints"));
    for (; *names; names++)
        put_text(*names, "x");
}

static void assert_all_exist(const char *const *names, bool expected) {
    for (; *names; names++)
        if (exists(*names) != expected)
            fail_msg("%s %s", *names, expected ? "is gone" : "is still there");
}

static const char *const results[] = {"case.yaml",
                                      "summary.json",
                                      "diagnostics.csv",
                                      "probes.csv",
                                      "snapshots.xdmf3",
                                      "snapshots/000000.h5",
                                      "snapshots/1234567.h5",
                                      "checkpoints/step_0000000010.h5",
                                      "checkpoints/step_0000000020.h5.damaged",
                                      NULL};
static const char *const temporaries[] = {"summary.json.tmp", "snapshots/000001.h5.tmp",
                                          "checkpoints/step_0000000030.h5.tmp", NULL};
static const char *const foreign[] = {"notes.tmp",           "case.yaml.bak",
                                      "snapshots/1.h5",      "snapshots/000000.h5.bak",
                                      "snapshots/-00001.h5", "checkpoints/step_0000000010.png",
                                      "checkpoints/best.h5", NULL};

static void only_own_files_are_results_and_are_cleared(void **unused) {
    (void)unused;
    put_all(foreign);
    put_all(temporaries);
    assert_false(shtc_folder_has_results(MPI_COMM_SELF, scratch.text));
    put_all(results);
    assert_true(shtc_folder_has_results(MPI_COMM_SELF, scratch.text));
    shtc_folder *folder = open_folder(".");
    assert_all_exist(temporaries, false);
    assert_all_exist(results, true);
    assert_succeeds(shtc_folder_clear(folder, &error), error);
    assert_all_exist(results, false);
    assert_all_exist(foreign, true);
    shtc_folder_close(folder);
}

static void a_folder_has_one_user_at_a_time(void **unused) {
    (void)unused;
    const shtc_path_name path = in_scratch("a/b/c/");
    shtc_folder *first = open_folder("a/b/c"), *second;
    assert_int_equal(shtc_folder_open(MPI_COMM_SELF, path.text, &second, &error), SHTC_FILE_ERROR);
    assert_contains(error.message, "in use by another run");
    assert_true(exists("a/b/c/.lock"));
    shtc_folder_close(first);
    assert_false(exists("a/b/c/.lock"));
    put_text("a/b/c/.lock", "1 a-node-that-died\n");
    shtc_folder_close(open_folder("a/b/c"));
}

static void a_file_in_the_way_is_named(void **unused) {
    (void)unused;
    const shtc_path_name path = in_scratch("a/b");
    shtc_folder *folder;
    put_text("a", "x");
    assert_int_equal(shtc_folder_open(MPI_COMM_SELF, path.text, &folder, &error), SHTC_FILE_ERROR);
    assert_contains(error.message, "/a: File exists");
}

static void stop_is_seen_once(void **unused) {
    (void)unused;
    shtc_folder *folder = open_folder(".");
    assert_false(shtc_folder_take_stop(folder));
    put_text("STOP", "");
    assert_true(shtc_folder_take_stop(folder));
    assert_false(shtc_folder_take_stop(folder));
    shtc_folder_close(folder);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        scratch_test(only_own_files_are_results_and_are_cleared),
        scratch_test(a_folder_has_one_user_at_a_time),
        scratch_test(a_file_in_the_way_is_named),
        scratch_test(stop_is_seen_once),
    };
    MPI_Init(&argc, &argv);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
