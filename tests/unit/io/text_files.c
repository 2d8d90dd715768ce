#include <sys/resource.h>

#include "io/json.h"
#include "io/table.h"
#include "scratch.h"

static shtc_error error;

static shtc_status open_table(int64_t last_step, shtc_table **table) {
    static const char *const columns[] = {"time", "a,\"b\""};
    return shtc_table_open(&(shtc_table_spec){scratch.text, "t.csv", columns, 2}, last_step, table,
                           &error);
}

#define HEADING "step,time,\"a,\"\"b\"\"\"\n"

static void go_on_after(int64_t last_step) {
    shtc_table *table;
    assert_succeeds(open_table(last_step, &table), error);
    assert_succeeds(shtc_table_append(table, 99, (double[]){1, 2}, &error), error);
    shtc_table_close(table);
}

static void rows_have_all_digits_and_appear_at_once(void **unused) {
    (void)unused;
    shtc_table *table;
    put_text("t.csv", "older,results\n1,2\n");
    assert_succeeds(open_table(-1, &table), error);
    assert_succeeds(shtc_table_append(table, 5000000000, (double[]){0.1 + 0.2, -NAN}, &error),
                    error);
    assert_holds("t.csv", HEADING "5000000000,0.30000000000000004,nan\n");
    assert_succeeds(shtc_table_sync(table, &error), error);
    shtc_table_close(table);
}

static void resuming_cuts_later_and_torn_rows(void **unused) {
    (void)unused;
    put_text("t.csv", HEADING "0,0,0\n10,1,1\n20,2,2\n");
    go_on_after(10);
    assert_holds("t.csv", HEADING "0,0,0\n10,1,1\n99,1,2\n");
    put_text("t.csv", HEADING "0,0,0\n10,1,1\n2");
    go_on_after(10);
    assert_holds("t.csv", HEADING "0,0,0\n10,1,1\n99,1,2\n");
    put_text("t.csv", HEADING "0,0,0\n2\0\0\0,3\n");
    go_on_after(10);
    assert_holds("t.csv", HEADING "0,0,0\n99,1,2\n");
    put_text("t.csv", "step,ti");
    go_on_after(10);
    assert_holds("t.csv", HEADING "99,1,2\n");
}

static void resuming_without_a_file_starts_one(void **unused) {
    (void)unused;
    go_on_after(10);
    assert_holds("t.csv", HEADING "99,1,2\n");
}

static void other_columns_are_refused_and_kept(void **unused) {
    (void)unused;
    shtc_table *table;
    put_text("t.csv", "step,time\n0,0\n20,2\n");
    assert_int_equal(open_table(10, &table), SHTC_BAD_INPUT);
    assert_holds("t.csv", "step,time\n0,0\n20,2\n");
}

static void limit_file_size(rlim_t bytes) {
    struct rlimit limit;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &limit), 0);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &limit), 0);
}

static void a_failed_row_is_not_forgotten(void **unused) {
    (void)unused;
    shtc_table *table;
    assert_succeeds(open_table(-1, &table), error);
    limit_file_size(sizeof HEADING + 2);
    const shtc_status status = shtc_table_append(table, 1, (double[]){1, 2}, &error);
    limit_file_size(RLIM_INFINITY);
    assert_int_equal(status, SHTC_FILE_ERROR);
    assert_int_equal(shtc_table_append(table, 2, (double[]){1, 2}, &error), SHTC_FILE_ERROR);
    assert_int_equal(shtc_table_sync(table, &error), SHTC_FILE_ERROR);
    assert_contains(error.message, "t.csv");
    shtc_table_close(table);
    assert_holds("t.csv", HEADING);
}

static void a_failed_replacement_keeps_the_old_text(void **unused) {
    (void)unused;
    shtc_text text = {0};
    shtc_text_append(&text, "the new text");
    put_text("f", "old");
    limit_file_size(5);
    const shtc_status status = shtc_file_replace(scratch.text, "f", &text, &error);
    limit_file_size(RLIM_INFINITY);
    assert_int_equal(status, SHTC_FILE_ERROR);
    assert_holds("f", "old");
    assert_false(exists("f.tmp"));
    assert_succeeds(shtc_file_replace(scratch.text, "f", &text, &error), error);
    assert_holds("f", "the new text");
    shtc_text_free(&text);
}

static void json_nests_and_has_no_nan(void **unused) {
    (void)unused;
    shtc_json json = {0};
    shtc_json_begin_object(&json, NULL);
    shtc_json_begin_array(&json, "a");
    shtc_json_number(&json, NULL, NAN);
    shtc_json_number(&json, NULL, 1e-300);
    shtc_json_integer(&json, NULL, INT64_MAX);
    shtc_json_end_array(&json);
    shtc_json_begin_object(&json, "b");
    shtc_json_end_object(&json);
    shtc_json_integer(&json, "c", -1);
    shtc_json_end_object(&json);
    assert_string_equal(json.text.data, "{\n  \"a\": [\n    null,\n    1e-300,\n"
                                        "    9223372036854775807\n  ],\n  \"b\": {},\n"
                                        "  \"c\": -1\n}\n");
    shtc_text_free(&json.text);
}

static void json_strings_stay_valid(void **unused) {
    (void)unused;
    shtc_json json = {0};
    shtc_json_string(&json, NULL, "\"\\\n \xc3\xa9 \xf0\x9f\x8c\x8a \xe9 \xed\xa0\x80 \xe2\x82");
    assert_string_equal(json.text.data, "\"\\\"\\\\\\u000a \xc3\xa9 \xf0\x9f\x8c\x8a \\ufffd "
                                        "\\ufffd\\ufffd\\ufffd \\ufffd\\ufffd\"");
    shtc_text_free(&json.text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        scratch_test(rows_have_all_digits_and_appear_at_once),
        scratch_test(resuming_cuts_later_and_torn_rows),
        scratch_test(resuming_without_a_file_starts_one),
        scratch_test(other_columns_are_refused_and_kept),
        scratch_test(a_failed_row_is_not_forgotten),
        scratch_test(a_failed_replacement_keeps_the_old_text),
        cmocka_unit_test(json_nests_and_has_no_nan),
        cmocka_unit_test(json_strings_stay_valid),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
