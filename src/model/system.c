#include "model/system.h"

#include <string.h>

#include "model/system_tables.h"

const shtc_operator_row shtc_gradient_rows[3] = {
    {{0, 0, 0}, {1, 0, 0}}, {{0, 0, 0}, {0, 1, 0}}, {{0, 0, 0}, {0, 0, 1}}};
const shtc_operator_row shtc_curl_rows[3] = {
    {{0, 2, 1}, {0, 1, -1}}, {{2, 0, 0}, {-1, 0, 1}}, {{1, 0, 0}, {1, -1, 0}}};
const shtc_operator_row shtc_divergence_rows[1] = {{{0, 1, 2}, {1, 1, 1}}};

const shtc_system *shtc_system_at(int index) {
    return index >= 0 && index < SYSTEM_COUNT ? systems[index] : NULL;
}

int shtc_system_index(const shtc_system *system) {
    int index = 0;
    while (index < SYSTEM_COUNT && systems[index] != system)
        index++;
    return index;
}

const shtc_system *shtc_system_find(const char *name) {
    for (int i = 0; shtc_system_at(i); i++)
        if (strcmp(shtc_system_at(i)->name, name) == 0)
            return shtc_system_at(i);
    return NULL;
}

int shtc_system_field_of(const shtc_system *system, int component) {
    int field = 0;
    while (component >= system->fields[field].first + system->fields[field].size)
        field++;
    return field;
}

int shtc_system_find_component(const shtc_system *system, const char *name) {
    for (int i = 0; i < system->component_count; i++)
        if (strcmp(system->components[i].name, name) == 0)
            return i;
    return -1;
}

int shtc_system_find_field(const shtc_system *system, const char *name) {
    for (int i = 0; i < system->field_count; i++)
        if (strcmp(system->fields[i].name, name) == 0)
            return i;
    return -1;
}
