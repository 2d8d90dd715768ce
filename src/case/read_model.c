/* energy, parameters and materials: the model, and the names that formulas may use. */
#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "case/sections.h"
#include "model/examine.h"

shtc_status shtc_read_energy(shtc_reader *reader, shtc_tree *node) {
    const shtc_system *system = reader->result->problem.system;
    const char *text = NULL;
    SHTC_TRY(shtc_read_formula_text(reader, node, "the name of an energy, or a formula", &text));
    reader->energy_text = text;
    if (text[strspn(text, SHTC_LETTERS "- ")])
        return shtc_record_formulas(reader, NULL, shtc_yaml_string(reader, text));
    if (reader->own_system)
        return shtc_refuse(reader->error, node,
                           "a system of one's own has no named energies; write a formula in its "
                           "fields, as `shtc list energies` does");
    shtc_words names = {0};
    for (int i = 0; shtc_catalogue_at(i); i++)
        if (shtc_catalogue_find(system, shtc_catalogue_at(i)->name))
            shtc_words_add(&names, shtc_catalogue_at(i)->name);
    const int index = shtc_words_find(&names, text);
    if (index < 0)
        return shtc_refuse(reader->error, node, "%s has no energy named '%.60s'; %s", system->name,
                           text, shtc_words_advise(&reader->arena, &names, text));
    reader->energy_text = names.word[index];
    reader->named_energy = shtc_catalogue_find(system, reader->energy_text);
    return shtc_record_value(reader, NULL, reader->energy_text);
}

/* A named system's scalar duals, such as s and T, stay free: they are common names, and only rates
 * have duals. A parameter E, though, would make E^2 in an energy a constant. */
static const char *find_shadowed(const shtc_reader *reader, const char *name) {
    const shtc_system *system = reader->result->problem.system;
    if (shtc_system_find_component(system, name) >= 0)
        return "a component";
    if (shtc_system_find_field(system, name) >= 0)
        return "a field";
    for (int i = 0; i < system->field_count; i++) {
        const shtc_system_field *field = &system->fields[i];
        for (int k = 0; (field->size > 1 || reader->own_system) && k < field->size; k++)
            if (strcmp(name, field->dual) == 0 ||
                strcmp(name, system->components[field->first + k].dual) == 0)
                return "a dual variable";
    }
    return shtc_formula_reserves(name) ? "a coordinate, constant or function" : NULL;
}

static shtc_status check_name(shtc_reader *reader, const shtc_tree *node) {
    const char *name = node->key;
    if (!strspn(name, SHTC_LETTERS) || name[strspn(name, SHTC_LETTERS "0123456789")] ||
        strlen(name) > SHTC_MAX_NAME_LENGTH)
        return shtc_refuse(reader->error, node,
                           "formulas cannot use this name; write up to %d ASCII letters, digits "
                           "and _, starting with a letter",
                           SHTC_MAX_NAME_LENGTH);
    const char *shadowed = find_shadowed(reader, name);
    if (shadowed)
        return shtc_refuse(reader->error, node,
                           "this name shadows %s; choose another, such as %s_0", shadowed, name);
    return SHTC_OK;
}

/* After a failure, says so if the name that a formula lacks is an entry that comes later. */
static shtc_status explain_order(shtc_reader *reader, const shtc_tree *node, shtc_status status) {
    static const char complaint[] = "unknown name '";
    const char *name = status == SHTC_OK ? NULL : strstr(reader->error->message, complaint);
    if (!name)
        return status;
    name += strlen(complaint);
    const shtc_tree *entry = shtc_tree_find(node->parent, name, strcspn(name, "'"), false);
    if (!entry || shtc_is_removed(entry))
        return status;
    return shtc_refuse(reader->error, node,
                       "'%s' is not defined yet; an entry may use only those before it",
                       entry->key);
}

static shtc_tree *find_name(const shtc_reader *reader, const char *name, bool any_case) {
    static const char *const sections[] = {"parameters", "materials"};
    for (int i = 0; i < 2; i++) {
        const shtc_tree *section = shtc_given(&reader->root, sections[i]);
        shtc_tree *node = section ? shtc_tree_find(section, name, strlen(name), any_case) : NULL;
        if (node && !shtc_is_removed(node))
            return node;
    }
    return NULL;
}

/* By --set, rather than in the file. */
static bool is_added(const shtc_tree *node) {
    return node->line == 0 && !node->replaced;
}

/* Whether the case gives a named energy's parameter. Gamma stands for gamma unless a formula uses
 * it, as one may use an amplitude A beside the a of the cubic energy. */
static bool claim_name(shtc_reader *reader, const char *name) {
    if (find_name(reader, name, false))
        return true;
    shtc_tree *node = find_name(reader, name, true);
    if (!node || is_added(node) || shtc_tree_mentions(&reader->root, node->key))
        return false;
    shtc_reader_warn(reader, node,
                     shtc_arena_print(&reader->arena, "taken as '%s' of the %s energy; spell it so",
                                      name, reader->energy_text));
    node->key = name;
    return true;
}

static shtc_status add_parameter(shtc_reader *reader, const char *name, double value,
                                 const shtc_tree *node) {
    SHTC_TRY(shtc_record_value(reader, name, shtc_yaml_number(reader, value)));
    reader->last_setting->binding = SHTC_UNUSED;
    const int index = reader->scope.parameter_count++;
    reader->scope.parameters[index] = (shtc_parameter){.name = name, .value = value};
    reader->parameter_origins[index] = (shtc_parameter_origin){node, reader->last_setting};
    return SHTC_OK;
}

static shtc_status add_defaults(shtc_reader *reader) {
    const shtc_named_energy *energy = reader->named_energy;
    for (int i = 0; energy && i < energy->parameter_count; i++) {
        const char *name = energy->parameters[i].name;
        if (claim_name(reader, name))
            continue;
        if (isnan(energy->parameters[i].value))
            return shtc_refuse(reader->error, shtc_given(&reader->root, "energy"),
                               "%s has no default for %s; give it under parameters or materials",
                               energy->name, name);
        SHTC_TRY(add_parameter(reader, name, energy->parameters[i].value, NULL));
    }
    return SHTC_OK;
}

shtc_status shtc_read_parameters(shtc_reader *reader, shtc_tree *node) {
    SHTC_TRY(shtc_check_mapping(reader, node, "NAME"));
    const size_t most = (size_t)node->count + SHTC_MAX_NAMED_PARAMETERS;
    reader->scope.parameters = shtc_arena_allocate(&reader->arena, most, sizeof(shtc_parameter));
    reader->parameter_origins =
        shtc_arena_allocate(&reader->arena, most, sizeof(shtc_parameter_origin));
    if (!reader->scope.parameters || !reader->parameter_origins)
        return shtc_fail_memory(reader->error);
    SHTC_TRY(add_defaults(reader));
    SHTC_FOR_CHILDREN(entry, node) {
        if (shtc_is_removed(entry))
            continue;
        if (reader->scope.parameter_count == SHTC_MAX_PARAMETERS)
            return shtc_refuse(reader->error, entry, "a case is limited to %d parameters",
                               SHTC_MAX_PARAMETERS);
        double value = 0;
        SHTC_TRY(check_name(reader, entry));
        SHTC_TRY(explain_order(reader, entry, shtc_read_number(reader, entry, &value)));
        SHTC_TRY(add_parameter(reader, entry->key, value, entry));
    }
    return SHTC_OK;
}

static shtc_status add_material(shtc_reader *reader, const shtc_tree *node) {
    shtc_case *result = reader->result;
    if (result->material_count == SHTC_MAX_MATERIALS)
        return shtc_refuse(reader->error, node, "a case is limited to %d materials; merge some",
                           SHTC_MAX_MATERIALS);
    SHTC_TRY(check_name(reader, node));
    if (find_name(reader, node->key, false) != node)
        return shtc_refuse(reader->error, node,
                           "a parameter has the same name; remove parameters.%s, or rename one",
                           node->key);
    const char *text = NULL;
    shtc_case_data *data = &result->materials[result->material_count];
    SHTC_TRY(explain_order(reader, node, shtc_read_data(reader, node, node->key, data, &text)));
    reader->scope.definitions[result->material_count] =
        (shtc_definition){.name = node->key, .text = text};
    reader->scope.definition_count = ++result->material_count;
    return SHTC_OK;
}

shtc_status shtc_read_materials(shtc_reader *reader, shtc_tree *node) {
    SHTC_TRY(shtc_check_mapping(reader, node, "NAME"));
    reader->scope.definitions =
        shtc_arena_allocate(&reader->arena, SHTC_MAX_MATERIALS, sizeof(shtc_definition));
    if (!reader->scope.definitions)
        return shtc_fail_memory(reader->error);
    const char *names[SHTC_MAX_MATERIALS] = {0};
    SHTC_FOR_CHILDREN(entry, node) {
        if (shtc_is_removed(entry))
            continue;
        SHTC_TRY(add_material(reader, entry));
        names[reader->result->material_count - 1] = entry->key;
    }
    /* A checkpoint holds materials by their position. */
    return shtc_record_order(reader, names, reader->result->material_count);
}

static bool has_rough_materials(const shtc_case *the_case) {
    for (int m = 0; m < the_case->material_count; m++) {
        const shtc_formula *formula = the_case->materials[m].formula;
        if (!formula || shtc_examine_is_rough(shtc_formula_graph(formula, &(shtc_node){0})))
            return true;
    }
    return false;
}

shtc_status shtc_reader_create_energy(shtc_reader *reader) {
    shtc_case *result = reader->result;
    const shtc_energy_spec spec = {.system = result->problem.system,
                                   .text = reader->energy_text,
                                   .addition = reader->medium.energy,
                                   .scope = reader->scope,
                                   .arrangement = shtc_method_arrangement(&result->problem.method),
                                   .dimension = result->problem.domain.dimension,
                                   .smoothing = reader->smoothing,
                                   .has_rough_materials = has_rough_materials(result)};
    shtc_energy *energy = NULL;
    const shtc_status status = shtc_energy_create(&spec, &energy, reader->error);
    if (status != SHTC_OK) {
        shtc_case_blame(result, "energy", reader->error);
        return status;
    }
    result->problem.energy = result->energy = energy;
    shtc_reader_note_uses(reader, SHTC_FIXES_PHYSICS);
    if (spec.system->is_fluid && shtc_energy_block(energy, 0)->material_count > 0)
        shtc_reader_warn(reader, shtc_given(&reader->root, "energy"),
                         "it depends on position, but a gas carries its properties along, and the "
                         "fluxes assume one law everywhere: expect a wrong result or a failed run");
    return SHTC_OK;
}

/* The nearest parameter that is in use, as advice. */
static const char *advise_parameter(shtc_reader *reader, const char *name, const char *otherwise) {
    shtc_suggestion suggestion = {.word = name};
    for (int i = 0; i < reader->scope.parameter_count; i++)
        if (reader->parameter_origins[i].setting->binding != SHTC_UNUSED)
            shtc_suggestion_offer(&suggestion, reader->scope.parameters[i].name);
    return suggestion.best ? shtc_arena_print(&reader->arena, "did you mean '%s'?", suggestion.best)
                           : otherwise;
}

static shtc_status report_unused(shtc_reader *reader, const shtc_tree *node, const char *kind) {
    if (is_added(node))
        return shtc_refuse(reader->error, node, "unknown %s, which nothing in the case uses; %s",
                           kind, advise_parameter(reader, node->key, "check its spelling"));
    shtc_reader_warn(reader, node,
                     shtc_arena_print(&reader->arena, "nothing uses this %s; %s", kind,
                                      advise_parameter(reader, node->key, "use it or remove it")));
    return SHTC_OK;
}

shtc_status shtc_reader_check_unused(shtc_reader *reader) {
    const shtc_scope *scope = &reader->scope;
    for (int i = 0; i < scope->parameter_count; i++) {
        const shtc_parameter_origin *origin = &reader->parameter_origins[i];
        if (origin->node && origin->setting->binding == SHTC_UNUSED)
            SHTC_TRY(report_unused(reader, origin->node, "parameter"));
    }
    for (int i = 0; i < scope->definition_count; i++)
        if (!scope->definitions[i].used)
            SHTC_TRY(report_unused(reader, find_name(reader, scope->definitions[i].name, false),
                                   "material"));
    return SHTC_OK;
}
