/* Reads each line as the rate of a field, with ';' between the entries of a list. A system that is
 * accepted must be symmetric, and the equations that it prints must give the same one again. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/equations.h"

enum { FIELDS = 5 };

static const shtc_field_text fields[FIELDS] = {{"r", "s", .size = 1},
                                               {"v", "u", .size = 3},
                                               {"q", "p", .size = 1},
                                               {"D", "E", .size = 3},
                                               {"e", "S", .size = 6}};
static shtc_parameter parameters[] = {{"a", 2, false}, {"b", 0, false}};
static shtc_definition definitions[] = {{"g", "1 + a*x", false}, {"f", NULL, false}};
static const shtc_scope scope = {parameters, 2, definitions, 2, false, false, false};

static void require(bool condition, const char *detail) {
    if (!condition) {
        fprintf(stderr, "%s\n", detail);
        abort();
    }
}

/* NULL if it is refused. Missing rates are 0. */
static shtc_system *read_system(char *lines, shtc_error *error) {
    shtc_system *system = NULL;
    const char *culprit = NULL;
    require(shtc_system_create(&system, error) == SHTC_OK, error->message);
    for (int f = 0; f < FIELDS; f++) {
        shtc_field_text field = fields[f];
        char *line = strsep(&lines, "\n");
        field.rate_count = line && strchr(line, ';') ? field.size : 1;
        for (int k = 0; k < field.rate_count; k++)
            field.rates[k] = line ? strsep(&line, ";") : "0";
        require(shtc_system_declare(system, &field, error) == SHTC_OK, error->message);
    }
    if (shtc_system_define(system, &scope, &culprit, error) == SHTC_OK)
        return system;
    shtc_system_destroy(system);
    return NULL;
}

static bool has_term(const shtc_system *system, shtc_term wanted) {
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term term = system->derivatives.terms[t];
        if (term.row == wanted.row && term.column == wanted.column && term.axis == wanted.axis)
            return term.coefficient == wanted.coefficient;
    }
    return false;
}

static void check_terms(const shtc_system *system) {
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term term = system->derivatives.terms[t];
        require(has_term(system, (shtc_term){term.column, term.row, term.axis, term.coefficient}),
                "a term has no mirror image");
    }
    for (int p = 0; p < system->pair_count; p++)
        require(system->pairs[p].strength > 0, "a pair has no strength");
}

static void check_round_trip(const shtc_system *first) {
    shtc_text text = {0};
    shtc_error error;
    for (int f = 0; f < FIELDS; f++) {
        const shtc_system_field *field =
            &first->fields[shtc_system_find_field(first, fields[f].name)];
        for (int k = 0; k < field->size; k++) {
            shtc_equations_append_rate(first, field->first + k, &text);
            shtc_text_append(&text, k + 1 < field->size ? ";" : "\n");
        }
    }
    /* A long coefficient is shortened, and a number may overflow where a material hides it. */
    if (!strstr(text.data, "...") && !strstr(text.data, "inf") && !strstr(text.data, "nan")) {
        shtc_system *second = read_system(text.data, &error);
        require(second != NULL, error.message);
        require(second->derivatives.term_count == first->derivatives.term_count, "other terms");
        for (int t = 0;
             second->cell_count == first->cell_count && t < first->derivatives.term_count; t++)
            require(has_term(second, first->derivatives.terms[t]), "another term");
        shtc_system_destroy(second);
    }
    shtc_text_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *lines = strndup((const char *)data, size);
    shtc_error error;
    shtc_system *system = lines ? read_system(lines, &error) : NULL;
    if (system) {
        check_terms(system);
        check_round_trip(system);
    }
    shtc_system_destroy(system);
    free(lines);
    return 0;
}
