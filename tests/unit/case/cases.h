/* Small cases, and ways to read them. */
#ifndef SHTC_TESTS_CASES_H
#define SHTC_TESTS_CASES_H

#include <string.h>

#include "case/case.h"
#include "check.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Each is one line, so a case's line numbers are easy to count. */
#define MODEL "system: maxwell\nenergy: cubic\n"
#define GRID "grid: {cells: [40, 36]}\n"
#define SCHEME "scheme: {name: simm}\n"
#define TIME "time: {end: 1, dt: 0.01}\n"
#define MINIMAL MODEL GRID SCHEME TIME
#define EULER "system: euler\nenergy: ideal-gas\n" GRID "scheme: {name: htc}\n" TIME

#define FULL                                                                                       \
    "system: maxwell\n"                                                                            \
    "energy: kerr\n"                                                                               \
    "parameters: {chi3: 0.01, L: 2, w: L/4, T: 10}\n"                                              \
    "materials:\n"                                                                                 \
    "  glass: x > 0\n"                                                                             \
    "  epsilon: 1 + 3*glass\n"                                                                     \
    "  mu: {file: data/mu.h5, dataset: mu}\n"                                                      \
    "grid:\n"                                                                                      \
    "  cells: [40, 36]\n"                                                                          \
    "  lower: [-L, 0]\n"                                                                           \
    "  upper: [L, 2*pi]\n"                                                                         \
    "  boundary: [[wall, pml], periodic]\n"                                                        \
    "  pml_cells: 8\n"                                                                             \
    "initial:\n"                                                                                   \
    "  B: {curl_of: [0, 0, \"max(x, y)\"]}\n"                                                      \
    "  D3: 0.5*exp(-x^2/w)\n"                                                                      \
    "  D1: {file: /data/start.h5, dataset: /D}\n"                                                  \
    "exact: {D: [t, 2*t, x*t]}\n"                                                                  \
    "sources: {D3: sin(t)*y}\n"                                                                    \
    "scheme: {name: simm, order: 4, time_order: 4, preconditioner: block}\n"                       \
    "time: {end: T, dt: 1e-5, cfl: 2}\n"                                                           \
    "output:\n"                                                                                    \
    "  directory: runs/a\n"                                                                        \
    "  every: 1/3\n"                                                                               \
    "  times: [2, 0.5, 2]\n"                                                                       \
    "  diagnostics_every: 7\n"                                                                     \
    "  fields: [E, B]\n"                                                                           \
    "  stride: [2, 3]\n"                                                                           \
    "  box: {lower: [0, 1]}\n"                                                                     \
    "  plane: {y: 2}\n"                                                                            \
    "  precision: single\n"                                                                        \
    "probes: {left: {at: [-L, 1]}, no: {at: [0.5, 2*pi]}}\n"                                       \
    "checkpoint: {every_steps: 100, every_wall: 1-02:03:04, keep: 3}\n"

/* A case with its overrides. */
typedef struct {
    const char *text;
    const char *set[4];
} sample;

static inline shtc_status create(sample given, shtc_case **result, shtc_error *error) {
    shtc_case_source source = {.path = "/cases/pulse.yaml",
                               .bytes = given.text,
                               .length = strlen(given.text),
                               .overrides = given.set};
    while (source.override_count < (int)COUNT(given.set) && given.set[source.override_count])
        source.override_count++;
    return shtc_case_create(&source, result, error);
}

static inline shtc_case *accept_case(sample given) {
    shtc_case *result = NULL;
    shtc_error error;
    assert_succeeds(create(given, &result, &error), error);
    return result;
}

static inline void assert_refused(sample given, const char *place, const char *cause) {
    shtc_case *result = NULL;
    shtc_error error;
    if (create(given, &result, &error) != SHTC_BAD_INPUT)
        fail_msg("expected '%s' and '%s' for: %.300s", place, cause, given.text);
    assert_null(result);
    assert_contains(error.message, place);
    assert_contains(error.message, cause);
}

static inline void assert_same_case(sample first, sample second) {
    shtc_case *a = accept_case(first);
    shtc_case *b = accept_case(second);
    assert_string_equal(a->text, b->text);
    shtc_case_destroy(a);
    shtc_case_destroy(b);
}

#endif
