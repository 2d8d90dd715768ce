#include "model/rates.h"

#include <math.h>

#include "model/atoms.h"
#include "model/terms.h"

/* The rows that one formula gives. */
typedef struct {
    shtc_rates *rates;
    shtc_system *system;
    int first, size;
    shtc_error *error;
} rows;

static bool is_local(shtc_atom atom) {
    return !atom.table && atom.axis == SHTC_NO_AXIS;
}

static shtc_status check_kind(const rows *to, const shtc_graph *graph, shtc_atom atom) {
    const int size = atom.table ? atom.table->row_count : atom.size;
    if (size == to->size)
        return SHTC_OK;
    return shtc_fail(to->error, SHTC_BAD_INPUT,
                     "the term '%s' is %s, but the rate is %s; a component, such as E3, is a "
                     "scalar, and a rate may be a list with a scalar formula for each",
                     graph->nodes[atom.input].name, shtc_atom_kind(size), shtc_atom_kind(to->size));
}

static shtc_status check_coefficient(shtc_graph *graph, shtc_atom atom, shtc_error *error) {
    const bool varies = shtc_graph_depends(graph, atom.coefficient, SHTC_ON_POSITION);
    if (varies && !is_local(atom))
        return shtc_refuse_term(
            graph, shtc_graph_multiply(graph, atom.coefficient, atom.input), error,
            "has a coefficient that varies in space; coefficients of derivatives "
            "are constants, and the medium goes into the energy");
    if (!varies && !isfinite(graph->nodes[atom.coefficient].value))
        return shtc_refuse_term(
            graph, atom.input, error,
            "has a coefficient that is not finite: look for a division by zero, an "
            "overflow, or a root or logarithm of a negative number");
    return SHTC_OK;
}

/* The matrices stand on the other side of the equation, and act on the plain derivative. */
static double factor_of(const shtc_system *system, int column) {
    return -1.0 / system->components[column].multiplicity;
}

static void add_derivative(const rows *to, shtc_atom atom, double coefficient) {
    for (int i = 0; i < (atom.table ? atom.table->term_count : atom.size); i++) {
        const shtc_term term = atom.table ? atom.table->terms[i] : (shtc_term){i, i, atom.axis, 1};
        const int row = to->first + term.row, column = atom.first + term.column;
        to->rates->derivative[term.axis][row][column] +=
            factor_of(to->system, column) * term.coefficient * coefficient;
    }
}

static void add_local(const rows *to, const shtc_graph *from, shtc_atom atom) {
    shtc_graph *graph = &to->system->graph;
    shtc_node coefficient;
    shtc_graph_copy(graph, from, 1, &atom.coefficient, NULL, NULL, &coefficient);
    for (int i = 0; i < atom.size; i++) {
        shtc_node *entry = &to->rates->local[to->first + i][atom.first + i];
        const double factor = factor_of(to->system, atom.first + i);
        *entry = shtc_graph_add(graph, *entry, shtc_coefficient_scale(graph, factor, coefficient));
    }
}

static shtc_status add_atom(void *context, shtc_graph *graph, shtc_atom atom) {
    const rows *to = context;
    SHTC_TRY(check_kind(to, graph, atom));
    SHTC_TRY(check_coefficient(graph, atom, to->error));
    if (is_local(atom))
        add_local(to, graph, atom);
    else
        add_derivative(to, atom, graph->nodes[atom.coefficient].value);
    return shtc_graph_check(&to->system->graph, to->error);
}

shtc_status shtc_rates_read(shtc_rates *rates, shtc_system *system, int field,
                            const shtc_scope *scope, shtc_error *error) {
    const shtc_field_text *text = &system->fields[field].text;
    const bool is_list = text->rate_count > 1;
    for (int k = 0; k < text->rate_count; k++) {
        rows to = {rates, system, system->fields[field].first + k, is_list ? 1 : text->size, error};
        const shtc_status status =
            shtc_atoms_read(system, scope, text->rates[k], add_atom, &to, error);
        if (status != SHTC_OK && is_list)
            shtc_error_prefix(error, "for %s: ", system->components[to.first].name);
        SHTC_TRY(status);
    }
    return SHTC_OK;
}
