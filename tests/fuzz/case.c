/* Reads any bytes as a case; a first line that starts with '!' is an override. A case that is
 * accepted must read back from its own text unchanged, and be able to resume itself. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "case/case.h"

static void require(bool condition, const char *detail) {
    if (!condition) {
        fprintf(stderr, "%s\n", detail);
        abort();
    }
}

static void check_round_trip(const shtc_case *first) {
    const shtc_case_source source = {
        .path = "out/case.yaml", .bytes = first->text, .length = strlen(first->text)};
    shtc_case *second = NULL;
    shtc_error error;
    require(shtc_case_create(&source, &second, &error) == SHTC_OK, error.message);
    require(strcmp(first->text, second->text) == 0, second->text);
    require(shtc_case_check_continues(first, first->text, SHTC_CASE_RESUME, &error) == SHTC_OK,
            error.message);
    shtc_case_destroy(second);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    const char *line_end = size > 0 && bytes[0] == '!' ? memchr(bytes, '\n', size) : NULL;
    const size_t skipped = line_end ? (size_t)(line_end - bytes) : 0;
    char *override = line_end ? strndup(bytes + 1, skipped - 1) : NULL;
    const shtc_case_source source = {.path = "fuzz.yaml",
                                     .bytes = bytes + skipped,
                                     .length = size - skipped,
                                     .overrides = (const char *const[]){override},
                                     .override_count = override != NULL};
    shtc_case *the_case = NULL;
    shtc_error error;
    if (shtc_case_create(&source, &the_case, &error) == SHTC_OK)
        check_round_trip(the_case);
    else
        require(strstr(error.message, "fuzz.yaml:") == error.message ||
                    strstr(error.message, "--set ") == error.message,
                error.message);
    shtc_case_destroy(the_case);
    free(override);
    return 0;
}
