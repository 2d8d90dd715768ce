#include "model/equations.h"

#include "model/terms.h"

static void append_summand(shtc_text *text, size_t start, shtc_term_text term) {
    const bool negative = term.text[0] == '-';
    if (text->length == start)
        shtc_text_append(text, "%s", term.text);
    else
        shtc_text_append(text, " %c %s", negative ? '-' : '+', term.text + negative);
}

void shtc_equations_append_rate(const shtc_system *system, int component, shtc_text *text) {
    const size_t start = text->length;
    const shtc_local_matrix *const local[] = {&system->skew, &system->damping};
    for (int t = 0; t < system->derivatives.term_count; t++)
        if (system->derivatives.terms[t].row == component)
            append_summand(text, start, shtc_derivative_text(system, system->derivatives.terms[t]));
    for (int m = 0; m < 2; m++)
        for (int t = 0; t < local[m]->count; t++)
            if (local[m]->terms[t].row == component)
                append_summand(text, start, shtc_local_text(system, local[m]->terms[t]));
    if (text->length == start)
        shtc_text_append(text, "0");
}

const char *shtc_equations_odd_axes(const shtc_component *component) {
    static const char *const axes[] = {"", "x", "y", "xy", "z", "xz", "yz", "xyz"};
    return axes[component->odd];
}

static void describe_component(const shtc_system *system, int c, shtc_text *text) {
    enum { PARITY_COLUMN = 60 };
    const shtc_component *component = &system->components[c];
    const size_t start = text->length;
    shtc_text_append(text, "    d%s/dt = ", component->name);
    shtc_equations_append_rate(system, c, text);
    const int gap = PARITY_COLUMN - (int)(text->length - start);
    shtc_text_append(text, "%*s%s%s\n", gap > 2 ? gap : 2, "", component->odd ? "odd in " : "even",
                     shtc_equations_odd_axes(component));
}

static void describe_field(const shtc_system *system, const shtc_system_field *field,
                           shtc_text *text) {
    shtc_text_append(text, "  %s: %s, dual %s", field->name, shtc_field_kind(field->size),
                     field->dual);
    if (!system->not_staggered)
        shtc_text_append(text, ", half %s, on %s in simm", field->half == SHTC_HALF_A ? "a" : "b",
                         field->first < system->cell_count ? "cells" : "vertices");
    if (field->involution)
        shtc_text_append(text, ", involution %s", field->involution);
    shtc_text_append(text, "\n");
    for (int c = field->first; c < field->first + field->size; c++)
        describe_component(system, c, text);
}

void shtc_equations_describe(const shtc_system *system, shtc_text *text) {
    for (int f = 0; f < system->field_count; f++)
        describe_field(system, &system->fields[f], text);
    if (system->not_staggered)
        shtc_text_append(text, "  no simm: %s\n  no fdtd, likewise\n", system->not_staggered);
    for (int axis = 0; axis < 3; axis++) {
        const char name = (char)('x' + axis);
        if (system->no_walls[axis])
            shtc_text_append(text, "  no walls across %c: %s\n", name, system->no_walls[axis]);
        if (system->no_staggered_walls[axis] && !system->not_staggered)
            shtc_text_append(text, "  no walls across %c in simm: %s\n", name,
                             system->no_staggered_walls[axis]);
        if (system->no_staggered_walls[axis] || system->no_walls[axis])
            shtc_text_append(text, "  no fdtd on a grid with the axis %c\n", name);
    }
}
