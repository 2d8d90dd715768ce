/* A temporary folder for each test, and small files in it. */
#ifndef SHTC_TESTS_IO_SCRATCH_H
#define SHTC_TESTS_IO_SCRATCH_H

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "check.h"
#include "io/file.h"

static shtc_path_name scratch;

static inline int make_scratch(void **unused) {
    (void)unused;
    const char *parent = getenv("TMPDIR");
    scratch = shtc_path_format("%s/shtc-test-XXXXXX", parent ? parent : P_tmpdir);
    return mkdtemp(scratch.text) ? 0 : -1;
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

static inline int remove_scratch(void **unused) {
    (void)unused;
    return nftw(scratch.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

#define scratch_test(test) cmocka_unit_test_setup_teardown(test, make_scratch, remove_scratch)

static inline shtc_path_name in_scratch(const char *name) {
    return shtc_path_format("%s/%s", scratch.text, name);
}

static inline bool exists(const char *name) {
    const shtc_path_name path = in_scratch(name);
    return access(path.text, F_OK) == 0;
}

static inline void put_bytes(const char *name, const char *bytes, size_t count) {
    const shtc_path_name path = in_scratch(name);
    FILE *file = fopen(path.text, "w");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, count, file), count);
    assert_int_equal(fclose(file), 0);
}

#define put_text(name, literal) put_bytes(name, literal, sizeof(literal) - 1)

static inline void assert_holds(const char *name, const char *expected) {
    const shtc_path_name path = in_scratch(name);
    char text[1024] = "";
    FILE *file = fopen(path.text, "r");
    assert_non_null(file);
    const size_t count = fread(text, 1, sizeof text - 1, file);
    assert_int_equal(fclose(file), 0);
    assert_string_equal(text, expected);
    assert_int_equal(count, strlen(expected));
}

#endif
