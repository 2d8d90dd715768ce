/* From the declared fields to a whole system. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/structure.h"
#include "model/terms.h"

static shtc_status refuse_asymmetry(const shtc_system *system, shtc_term term, double mirrored,
                                    shtc_error *error) {
    const shtc_term wanted = {term.column, term.row, term.axis, term.coefficient};
    const shtc_term found = {term.column, term.row, term.axis, mirrored};
    return shtc_fail(
        error, SHTC_BAD_INPUT,
        "the system is not symmetric, so it would not conserve energy: the rate of %s has the term "
        "'%s', so that of %s needs '%s', but has %s%s%s; make them agree%s",
        system->components[term.row].name, shtc_derivative_text(system, term).text,
        system->components[term.column].name, shtc_derivative_text(system, wanted).text,
        mirrored == 0 ? "no such term" : "'",
        mirrored == 0 ? "" : shtc_derivative_text(system, found).text, mirrored == 0 ? "" : "'",
        mirrored * term.coefficient > 0 ? ", and put a factor of one field into the energy" : "");
}

/* Lists the terms of H_k, each pair with the very same coefficient. */
static shtc_status list_derivatives(shtc_system *system, const shtc_rates *rates, int *row,
                                    shtc_error *error) {
    const int n = system->component_count;
    shtc_term *terms = calloc(3 * (size_t)n * (size_t)n, sizeof *terms);
    system->derivatives = (shtc_operator){n, 0, terms};
    if (!terms)
        return shtc_fail_memory(error);
    for (int i = 0; i < n; i++)
        for (int axis = 0; axis < 3; axis++)
            for (int j = 0; j < n; j++) {
                const double own = rates->derivative[axis][i][j];
                const double mirrored = rates->derivative[axis][j][i];
                if (own == 0)
                    continue;
                *row = j;
                if (!(fabs(own - mirrored) <= SHTC_COEFFICIENT_TOLERANCE * fabs(own)))
                    return refuse_asymmetry(system, (shtc_term){i, j, axis, own}, mirrored, error);
                terms[system->derivatives.term_count++] =
                    (shtc_term){i, j, axis, i < j ? own : mirrored};
            }
    return SHTC_OK;
}

static shtc_status read_matrices(shtc_system *system, shtc_rates *rates, const shtc_scope *scope,
                                 const char **culprit, shtc_error *error) {
    SHTC_TRY(shtc_graph_create(&system->graph, error));
    for (int f = 0; f < system->field_count; f++) {
        *culprit = system->fields[f].text.name;
        SHTC_TRY(shtc_rates_read(rates, system, f, scope, error));
    }
    int row = 0;
    shtc_status status = list_derivatives(system, rates, &row, error);
    if (status == SHTC_OK)
        status = shtc_derive_local_terms(system, rates, &row, error);
    *culprit = status == SHTC_OK ? NULL : system->fields[system->components[row].field].text.name;
    return status;
}

static shtc_status read_terms(shtc_system *system, const shtc_scope *scope, const char **culprit,
                              shtc_error *error) {
    shtc_rates *rates = calloc(1, sizeof *rates);
    if (!rates)
        return shtc_fail_memory(error);
    const shtc_status status = read_matrices(system, rates, scope, culprit, error);
    free(rates);
    SHTC_TRY(status);
    if (system->derivatives.term_count == 0 && !system->is_fluid)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "no rate has a derivative, so there are no waves; use grad, div, curl, "
                         "sym_grad, dx, dy or dz with a coefficient that is not zero");
    return SHTC_OK;
}

/* Declares the fields anew, those on cells first, and forgets the terms. */
static shtc_status sort_fields(shtc_system *system, const shtc_place *places, shtc_error *error) {
    shtc_system_field given[SHTC_MAX_FIELDS];
    const int count = system->field_count;
    int cell_count = 0;
    memcpy(given, system->fields, sizeof given);
    system->field_count = system->component_count = 0;
    for (shtc_place place = SHTC_CELLS; place <= SHTC_VERTICES; place++) {
        cell_count = system->component_count;
        for (int f = 0; f < count; f++)
            if (places[f] == place) {
                SHTC_TRY(shtc_system_declare(system, &given[f].text, error));
                system->fields[system->field_count - 1].half = given[f].half;
            }
    }
    system->cell_count = cell_count;
    free((void *)system->derivatives.terms);
    free(system->skew.terms);
    free(system->damping.terms);
    system->derivatives = (shtc_operator){0};
    system->skew = system->damping = (shtc_local_matrix){0};
    shtc_graph_destroy(&system->graph);
    return SHTC_OK;
}

static void find_conductors(shtc_system *system) {
    for (int c = 0; c < system->component_count; c++)
        system->conducting |= (uint64_t)system->fields[system->components[c].field].text.conducts
                              << c;
    for (int t = 0; t < system->damping.count; t++)
        if (system->damping.terms[t].row != system->damping.terms[t].column)
            system->conducting &= ~((uint64_t)1 << system->damping.terms[t].row);
}

shtc_status shtc_system_define(shtc_system *system, const shtc_scope *scope, const char **culprit,
                               shtc_error *error) {
    shtc_place places[SHTC_MAX_FIELDS];
    *culprit = NULL;
    SHTC_TRY(read_terms(system, scope, culprit, error));
    SHTC_TRY(shtc_derive_staggering(system, places, error));
    if (!system->not_staggered) {
        SHTC_TRY(sort_fields(system, places, error));
        SHTC_TRY(read_terms(system, scope, culprit, error));
    }
    find_conductors(system);
    SHTC_TRY(shtc_derive_parities(system, error));
    SHTC_TRY(shtc_derive_involutions(system, error));
    return shtc_derive_pairs(system, error);
}
