/* An involution is a derivative of a field that the field's rate cannot change, as div B. */
#include <math.h>

#include "model/structure.h"

static bool belongs(const shtc_system_field *field, int component) {
    return component >= field->first && component < field->first + field->size;
}

static bool has_local_term(const shtc_local_matrix *matrix, const shtc_system_field *field) {
    for (int t = 0; t < matrix->count; t++)
        if (belongs(field, matrix->terms[t].row))
            return true;
    return false;
}

static bool has_derivative(const shtc_system *system, const shtc_system_field *field) {
    for (int t = 0; t < system->derivatives.term_count; t++)
        if (belongs(field, system->derivatives.terms[t].row))
            return true;
    return false;
}

/* Whether, in the constraint of the rate, the second derivatives of one dual cancel. */
static bool cancels(const shtc_system *system, const shtc_system_field *field,
                    const shtc_operator *constraint, int column) {
    double sum[3][3][3] = {{{0}}}, size[3][3][3] = {{{0}}};
    for (int t = 0; t < system->derivatives.term_count; t++)
        for (int k = 0; k < constraint->term_count; k++) {
            const shtc_term inner = system->derivatives.terms[t], outer = constraint->terms[k];
            if (inner.column == column && inner.row == field->first + outer.column) {
                sum[outer.row][outer.axis][inner.axis] += outer.coefficient * inner.coefficient;
                size[outer.row][outer.axis][inner.axis] += fabs(inner.coefficient);
            }
        }
    for (int row = 0; row < constraint->row_count; row++)
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                if (fabs(sum[row][a][b] + sum[row][b][a]) >
                    SHTC_COEFFICIENT_TOLERANCE * (size[row][a][b] + size[row][b][a]))
                    return false;
    return true;
}

static bool conserves(const shtc_system *system, const shtc_system_field *field,
                      const shtc_operator *constraint) {
    for (int column = 0; column < system->component_count; column++)
        if (!cancels(system, field, constraint, column))
            return false;
    return true;
}

/* A tensor has none. Its rate dk A_ijk is symmetric in i and j; to be free of divergence it would
 * have to be skew in j and k, and so zero. */
static const shtc_operator *find_constraint(const shtc_system *system,
                                            const shtc_system_field *field) {
    if (field->size != 3 || !has_derivative(system, field) ||
        has_local_term(&system->skew, field) || has_local_term(&system->damping, field))
        return NULL;
    if (conserves(system, field, &shtc_divergence))
        return &shtc_divergence;
    return conserves(system, field, &shtc_curl) ? &shtc_curl : NULL;
}

shtc_status shtc_derive_involutions(shtc_system *system, shtc_error *error) {
    for (int f = 0; f < system->field_count; f++) {
        shtc_system_field *field = &system->fields[f];
        field->constraint = find_constraint(system, field);
        const bool is_curl = field->constraint == &shtc_curl;
        if (field->size == 3 && !system->is_fluid)
            field->potential = is_curl ? SHTC_GRAD_OF : SHTC_CURL_OF;
        if (!field->constraint)
            continue;
        shtc_text name = {0};
        shtc_text_append(&name, "%s_%s", is_curl ? "curl" : "div", field->name);
        field->involution = name.data;
        if (name.failed)
            return shtc_fail_memory(error);
    }
    return SHTC_OK;
}
