/* Systems from lines of the form "NAME SIZE DUAL: RATE; RATE; ...", in a fixed scope. */
#ifndef SHTC_TESTS_MODEL_SYSTEMS_H
#define SHTC_TESTS_MODEL_SYSTEMS_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "model/equations.h"

typedef struct {
    char text[1 << 14]; /* that the system refers to */
    shtc_system *system;
    const char *culprit;
    shtc_error error;
} typed;

static inline shtc_status declare_line(typed *made, char *line) {
    shtc_field_text field = {.name = strsep(&line, " ")};
    field.size = (int)strtol(strsep(&line, " "), NULL, 10);
    field.dual = strsep(&line, ":");
    while (line)
        field.rates[field.rate_count++] = strsep(&line, ";");
    return shtc_system_declare(made->system, &field, &made->error);
}

/* The result lasts until the next call. `wp` and `loss` are materials. */
static inline typed *try_system(const char *lines) {
    static typed made;
    static shtc_parameter parameters[] = {
        {"g", 0.1, false}, {"c", 3, false}, {"off", 0, false}, {"dx", 2, false}};
    static shtc_definition definitions[] = {{"wp", "x", false}, {"loss", NULL, false}};
    shtc_system_destroy(made.system);
    made = (typed){.error = {SHTC_OK, "accepted"}};
    (void)snprintf(made.text, sizeof made.text, "%s", lines);
    shtc_status status = shtc_system_create(&made.system, &made.error);
    for (char *rest = made.text; rest && status == SHTC_OK;)
        status = declare_line(&made, strsep(&rest, "\n"));
    if (status == SHTC_OK)
        (void)shtc_system_define(made.system,
                                 &(shtc_scope){parameters, 4, definitions, 2, false, false, false},
                                 &made.culprit, &made.error);
    return &made;
}

static inline const shtc_system *system_of(const char *lines) {
    const typed *made = try_system(lines);
    assert_succeeds(made->error.status, made->error);
    return made->system;
}

#define FARADAY "B 3 H: -curl(E)\n"
#define SOUND "v 3 u: -grad(s)\n"

#endif
