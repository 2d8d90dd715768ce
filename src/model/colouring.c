/* Halves, places and parities. Each is a colouring in two colours, in which a term demands that its
 * row and its column be alike, or unlike. */
#include <string.h>

#include "model/structure.h"
#include "model/terms.h"

/* Sets of members whose colours are tied. A set is known by its first member. */
typedef struct {
    int first[SHTC_MAX_COMPONENTS];
    bool unlike_first[SHTC_MAX_COMPONENTS];
    bool by_field;        /* its members are fields, not components */
    int row;              /* of the first term whose demand could not be met, or -1 */
    shtc_term_text clash; /* that term */
} colouring;

static colouring start_colouring(bool by_field) {
    colouring c = {.by_field = by_field, .row = -1};
    for (int i = 0; i < SHTC_MAX_COMPONENTS; i++)
        c.first[i] = i;
    return c;
}

/* False if it is the first demand that contradicts the earlier ones. */
static bool tie(colouring *c, const shtc_system *system, int row, int column, bool unlike) {
    const int a = c->by_field ? system->components[row].field : row;
    const int b = c->by_field ? system->components[column].field : column;
    const bool flip = (c->unlike_first[a] != c->unlike_first[b]) != unlike;
    if (c->first[a] == c->first[b]) {
        if (!flip || c->row >= 0)
            return true;
        c->row = row;
        return false;
    }
    const int kept = c->first[a] < c->first[b] ? c->first[a] : c->first[b];
    const int merged = c->first[a] + c->first[b] - kept;
    for (int i = merged; i < SHTC_MAX_COMPONENTS; i++)
        if (c->first[i] == merged) {
            c->first[i] = kept;
            c->unlike_first[i] ^= flip;
        }
    return true;
}

/* Derivatives along the axes in the mask `flipping` join unlike colours, the others like ones. */
static void tie_derivatives(colouring *c, const shtc_system *system, unsigned flipping) {
    for (int t = 0; t < system->derivatives.term_count; t++) {
        const shtc_term term = system->derivatives.terms[t];
        if (!tie(c, system, term.row, term.column, flipping >> term.axis & 1U))
            c->clash = shtc_derivative_text(system, term);
    }
}

static void tie_local(colouring *c, const shtc_system *system, const shtc_local_matrix *matrix,
                      bool unlike) {
    for (int t = 0; t < matrix->count; t++)
        if (!tie(c, system, matrix->terms[t].row, matrix->terms[t].column, unlike))
            c->clash = shtc_local_text(system, matrix->terms[t]);
}

/* Sets `obstacle` if a demand was not met and nothing else stands in the way already. */
static shtc_status explain(const colouring *c, const shtc_system *system, const char *fault,
                           const char **obstacle, shtc_error *error) {
    if (c->row < 0 || *obstacle)
        return SHTC_OK;
    shtc_text text = {0};
    shtc_text_append(&text, "the term '%s' in the rate of %s %s", c->clash.text,
                     system->components[c->row].name, fault);
    *obstacle = text.data;
    return text.failed ? shtc_fail_memory(error) : SHTC_OK;
}

shtc_status shtc_derive_staggering(shtc_system *system, shtc_place places[SHTC_MAX_FIELDS],
                                   shtc_error *error) {
    if (system->is_fluid) {
        system->not_staggered = strdup("its flux is not linear in the duals; use the htc scheme");
        return system->not_staggered ? SHTC_OK : shtc_fail_memory(error);
    }
    colouring place = start_colouring(true);
    tie_derivatives(&place, system, ~0U);
    colouring half = place;
    tie_local(&place, system, &system->skew, false);
    tie_local(&place, system, &system->damping, false);
    tie_local(&half, system, &system->skew, true);
    tie_local(&half, system, &system->damping, false);
    SHTC_TRY(explain(&place, system,
                     "leaves no way to put each field on cells or on vertices, so that derivatives "
                     "join unlike places and local terms like ones; use the htc scheme",
                     &system->not_staggered, error));
    SHTC_TRY(explain(&half, system,
                     "leaves no way to part the fields in two halves, so that lossless terms join "
                     "unlike halves and damping like ones; use the htc scheme",
                     &system->not_staggered, error));
    for (int f = 0; f < system->field_count && !system->not_staggered; f++) {
        places[f] = place.unlike_first[f] ? SHTC_VERTICES : SHTC_CELLS;
        system->fields[f].half = half.unlike_first[f] ? SHTC_HALF_B : SHTC_HALF_A;
    }
    return SHTC_OK;
}

/* In a mirror, each index along its normal changes a component's sign. */
static unsigned natural_parity(const shtc_system *system, int component) {
    const shtc_system_field *field = &system->fields[system->components[component].field];
    const int k = component - field->first;
    return field->size == 3 ? 1U << k : k < 3 ? 0 : 7U ^ 1U << (k - 3);
}

shtc_status shtc_derive_parities(shtc_system *system, shtc_error *error) {
    for (int axis = 0; axis < 3; axis++) {
        colouring parity = start_colouring(false);
        tie_derivatives(&parity, system, 1U << axis);
        SHTC_TRY(explain(&parity, system,
                         "is not the same in a mirror, whichever components change sign; make "
                         "this axis periodic",
                         &system->no_walls[axis], error));
        tie_local(&parity, system, &system->skew, false);
        tie_local(&parity, system, &system->damping, false);
        if (!system->no_walls[axis])
            SHTC_TRY(explain(&parity, system,
                             "joins a component that changes sign in a mirror to one that does "
                             "not; use the htc scheme, or make this axis periodic",
                             &system->no_staggered_walls[axis], error));
        for (int c = 0; c < system->component_count; c++) {
            const unsigned anchor = natural_parity(system, parity.first[c]) >> axis & 1U;
            system->components[c].odd |= (anchor ^ parity.unlike_first[c]) << axis;
        }
    }
    return SHTC_OK;
}
