#include "run/equations.h"

#include "model/equations.h"

static void add_component(shtc_json *json, const shtc_system *system, int c) {
    shtc_text rate = {0};
    shtc_equations_append_rate(system, c, &rate);
    shtc_json_begin_object(json, NULL);
    shtc_json_string(json, "name", system->components[c].name);
    shtc_json_string(json, "rate", shtc_text_string(&rate));
    shtc_json_string(json, "odd", shtc_equations_odd_axes(&system->components[c]));
    shtc_json_end_object(json);
    json->text.failed |= rate.failed;
    shtc_text_free(&rate);
}

static void add_field(shtc_json *json, const shtc_system *system, const shtc_system_field *field) {
    shtc_json_begin_object(json, NULL);
    shtc_json_string(json, "name", field->name);
    shtc_json_string(json, "kind", shtc_field_kind(field->size));
    shtc_json_string(json, "dual", field->dual);
    if (!system->not_staggered) {
        shtc_json_string(json, "half", field->half == SHTC_HALF_A ? "a" : "b");
        shtc_json_string(json, "place", field->first < system->cell_count ? "cells" : "vertices");
    }
    if (field->involution)
        shtc_json_string(json, "involution", field->involution);
    shtc_json_begin_array(json, "components");
    for (int c = field->first; c < field->first + field->size; c++)
        add_component(json, system, c);
    shtc_json_end_array(json);
    shtc_json_end_object(json);
}

void shtc_equations_add(shtc_json *json, const shtc_system *system) {
    shtc_json_begin_array(json, "equations");
    for (int f = 0; f < system->field_count; f++)
        add_field(json, system, &system->fields[f]);
    shtc_json_end_array(json);
}
