/* The system that a medium makes of the case's own. */
#include "case/medium.h"

#include <string.h>

#include "case/sections.h"

static shtc_status copy_fields(shtc_reader *reader) {
    const shtc_system *system = reader->result->problem.system;
    shtc_medium *medium = &reader->medium;
    if (medium->fields)
        return SHTC_OK;
    medium->fields = shtc_arena_allocate(&reader->arena, SHTC_MAX_FIELDS, sizeof *medium->fields);
    if (!medium->fields)
        return shtc_fail_memory(reader->error);
    for (int f = 0; f < system->field_count; f++)
        medium->fields[f] = system->fields[f].text;
    medium->field_count = system->field_count;
    medium->component_count = system->component_count;
    return SHTC_OK;
}

shtc_status shtc_medium_find_field(shtc_reader *reader, const shtc_tree *node, const char *name,
                                   int size, const char *what, shtc_field_text **field) {
    const shtc_system *system = reader->result->problem.system;
    const int index = shtc_system_find_field(system, name);
    if (index < 0 || system->fields[index].size != size || system->is_fluid)
        return shtc_refuse(reader->error, node, "this does not suit %s: it is for %s",
                           reader->own_system ? "this system" : system->name, what);
    SHTC_TRY(copy_fields(reader));
    *field = &reader->medium.fields[index];
    return SHTC_OK;
}

void shtc_medium_add_term(shtc_reader *reader, shtc_field_text *field, const char *factor,
                          const char *dual) {
    for (int k = 0; k < field->rate_count; k++) {
        const char *rate = field->rates[k];
        field->rates[k] =
            shtc_arena_print(&reader->arena, "%s%s(%s)*%s%s", rate, *rate ? " + " : "", factor,
                             dual, field->rate_count > 1 ? shtc_field_suffix(field->size, k) : "");
    }
}

void shtc_medium_add_energy(shtc_reader *reader, const char *term) {
    const char *energy = reader->medium.energy;
    reader->medium.energy =
        energy ? shtc_arena_print(&reader->arena, "%s + %s", energy, term) : term;
}

shtc_status shtc_medium_check_name(shtc_reader *reader, const shtc_tree *node, const char *name) {
    const shtc_scope *scope = &reader->scope;
    bool is_taken = shtc_system_find_field(reader->result->problem.system, name) >= 0;
    for (int i = 0; i < scope->parameter_count; i++)
        is_taken |= strcmp(scope->parameters[i].name, name) == 0;
    for (int i = 0; i < scope->definition_count; i++)
        is_taken |= strcmp(scope->definitions[i].name, name) == 0;
    if (is_taken)
        return shtc_refuse(reader->error, node,
                           "the medium needs the name '%s' for itself; rename yours", name);
    return SHTC_OK;
}

shtc_status shtc_medium_add_field(shtc_reader *reader, const shtc_tree *node, const char *name,
                                  const char *dual, int size, shtc_field_text **field) {
    shtc_medium *medium = &reader->medium;
    SHTC_TRY(shtc_medium_check_name(reader, node, name));
    SHTC_TRY(shtc_medium_check_name(reader, node, dual));
    medium->component_count += size;
    if (medium->component_count > SHTC_MAX_COMPONENTS)
        return shtc_refuse(reader->error, node,
                           "a system is limited to %d components, of which a pole takes 6, or 3 "
                           "without resonance, and a relaxation 1; use fewer",
                           SHTC_MAX_COMPONENTS);
    *field = &medium->fields[medium->field_count++];
    **field = (shtc_field_text){name, dual, size, 1, {""}, .is_internal = true};
    shtc_medium_add_energy(reader, shtc_arena_print(&reader->arena, "%s^2/2", name));
    return SHTC_OK;
}

void shtc_medium_report(shtc_reader *reader, const char *line) {
    const char *before = reader->result->medium.report;
    reader->result->medium.report =
        shtc_arena_print(&reader->arena, "%s  %s\n", before ? before : "", line);
}

shtc_status shtc_medium_curvature(shtc_reader *reader, int component, const char **text) {
    const shtc_energy_spec spec = {reader->result->problem.system, reader->energy_text,
                                   .scope = reader->scope};
    shtc_text spelt = {0};
    const shtc_status status = shtc_energy_spell_curvature(&spec, component, &spelt, reader->error);
    *text = shtc_arena_adopt(&reader->arena, &spelt);
    if (status != SHTC_OK)
        shtc_case_blame(reader->result, "energy", reader->error);
    return status;
}

static shtc_status define(shtc_reader *reader, const shtc_system *base) {
    shtc_medium *medium = &reader->medium;
    const char *culprit = NULL;
    SHTC_TRY(shtc_system_create(&medium->system, reader->error));
    medium->system->name = base->name;
    for (int f = 0; f < medium->field_count; f++)
        SHTC_TRY(shtc_system_declare(medium->system, &medium->fields[f], reader->error));
    return shtc_system_define(medium->system, &reader->scope, &culprit, reader->error);
}

shtc_status shtc_reader_add_medium(shtc_reader *reader) {
    shtc_case *result = reader->result;
    if (!reader->medium.fields)
        return SHTC_OK;
    const shtc_status status = define(reader, result->problem.system);
    if (status != SHTC_OK) {
        shtc_case_blame(result, "medium", reader->error);
        return status;
    }
    shtc_reader_note_uses(reader, SHTC_FIXES_PHYSICS);
    result->problem.system = reader->medium.system;
    result->medium.key = reader->own_system ? NULL : "medium";
    return SHTC_OK;
}
