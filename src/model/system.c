/* A system's fields and their names. */
#include "model/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum { LONGEST_NAME = SHTC_SYMBOL_SIZE - sizeof "11" };

shtc_status shtc_system_create(shtc_system **system, shtc_error *error) {
    *system = calloc(1, sizeof **system);
    if (!*system)
        return shtc_fail_memory(error);
    (*system)->name = "custom";
    return SHTC_OK;
}

void shtc_system_destroy(shtc_system *system) {
    if (!system)
        return;
    for (int f = 0; f < system->field_count; f++)
        free((void *)system->fields[f].involution);
    for (int axis = 0; axis < 3; axis++) {
        free((void *)system->no_walls[axis]);
        free((void *)system->no_staggered_walls[axis]);
    }
    free((void *)system->not_staggered);
    free((void *)system->derivatives.terms);
    free(system->skew.terms);
    free(system->damping.terms);
    free(system->pairs);
    shtc_graph_destroy(&system->graph);
    free(system);
}

const char *shtc_field_kind(int size) {
    return size == 1 ? "scalar" : size == 3 ? "vector" : "symmetric";
}

const char *shtc_field_suffix(int size, int component) {
    static const char *const vector[] = {"1", "2", "3"};
    static const char *const tensor[] = {"11", "22", "33", "23", "13", "12"};
    return size == 1 ? "" : size == 3 ? vector[component] : tensor[component];
}

static shtc_status check_spelling(const char *name, shtc_error *error) {
    if (!strspn(name, LETTERS) || name[strspn(name, LETTERS "0123456789_")] ||
        strlen(name) > LONGEST_NAME)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "formulas cannot use the name '%.60s'; write up to %d ASCII letters, "
                         "digits and _, starting with a letter",
                         name, LONGEST_NAME);
    return SHTC_OK;
}

/* How many fields, components and duals bear a name. A scalar is its own component. */
static int count_bearers(const shtc_system *system, const char *name) {
    int count = 0;
    for (int c = 0; c < system->component_count; c++)
        count +=
            !strcmp(system->components[c].name, name) + !strcmp(system->components[c].dual, name);
    for (int f = 0; f < system->field_count; f++)
        if (system->fields[f].size > 1)
            count += !strcmp(system->fields[f].name, name) + !strcmp(system->fields[f].dual, name);
    return count;
}

static shtc_status check_unique(const shtc_system *system, const char *name, shtc_error *error) {
    if (shtc_formula_reserves(name))
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "'%s' is a coordinate, constant or function; choose another name", name);
    if (count_bearers(system, name) > 1)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "'%s' would name two things; each field, dual and component needs a name "
                         "of its own",
                         name);
    return SHTC_OK;
}

static shtc_status add_component(shtc_system *system, const shtc_field_text *text, int k,
                                 shtc_error *error) {
    shtc_component *component = &system->components[system->component_count++];
    *component = (shtc_component){.field = system->field_count - 1, .multiplicity = k < 3 ? 1 : 2};
    (void)snprintf(component->name, SHTC_SYMBOL_SIZE, "%s%s", text->name,
                   shtc_field_suffix(text->size, k));
    (void)snprintf(component->dual, SHTC_SYMBOL_SIZE, "%s%s", text->dual,
                   shtc_field_suffix(text->size, k));
    SHTC_TRY(check_unique(system, component->name, error));
    return check_unique(system, component->dual, error);
}

shtc_status shtc_system_declare(shtc_system *system, const shtc_field_text *text,
                                shtc_error *error) {
    SHTC_TRY(check_spelling(text->name, error));
    SHTC_TRY(check_spelling(text->dual, error));
    if (system->component_count + text->size > SHTC_MAX_COMPONENTS)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "a system is limited to %d components, and this field makes it %d",
                         SHTC_MAX_COMPONENTS, system->component_count + text->size);
    shtc_system_field *field = &system->fields[system->field_count++];
    *field =
        (shtc_system_field){.first = system->component_count, .size = text->size, .text = *text};
    (void)snprintf(field->name, SHTC_SYMBOL_SIZE, "%s", text->name);
    (void)snprintf(field->dual, SHTC_SYMBOL_SIZE, "%s", text->dual);
    for (int k = 0; k < text->size; k++)
        SHTC_TRY(add_component(system, text, k, error));
    system->cell_count = system->component_count;
    SHTC_TRY(check_unique(system, field->name, error));
    return check_unique(system, field->dual, error);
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
