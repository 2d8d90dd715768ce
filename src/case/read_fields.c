/* initial, exact and sources: formulas, potentials and datasets by component. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "case/sections.h"
#include "grid/delta/quadrature.h"

static const char *dotted_key(shtc_reader *reader, const char *name) {
    return shtc_arena_print(&reader->arena, "%s.%s", reader->key->name, name);
}

/* Makes a path absolute, taking it from the case file's folder. */
static shtc_status anchor_path(shtc_reader *reader, const char **path) {
    const char *origin = reader->root.origin;
    const char *slash = strrchr(origin, '/');
    if (**path != '/' && slash)
        *path = shtc_arena_print(&reader->arena, "%.*s/%s", (int)(slash - origin), origin, *path);
    if (**path == '/')
        return SHTC_OK;
    char folder[PATH_MAX];
    if (!getcwd(folder, sizeof folder))
        return shtc_fail(reader->error, SHTC_FILE_ERROR, "cannot find the current folder: %s",
                         strerror(errno));
    *path = shtc_arena_print(&reader->arena, "%s/%s", folder, *path);
    return SHTC_OK;
}

static shtc_status read_dataset(shtc_reader *reader, const shtc_tree *node, const char *name,
                                shtc_case_dataset *dataset) {
    SHTC_TRY(shtc_check_keys(reader, node, &(shtc_words){{"file", "dataset"}}));
    const shtc_tree *file = shtc_given(node, "file");
    const shtc_tree *inside = shtc_given(node, "dataset");
    if (!file || !inside)
        return shtc_refuse(reader->error, node,
                           "the key '%s' is missing; write {file: PATH, dataset: /NAME}",
                           file ? "dataset" : "file");
    SHTC_TRY(shtc_read_path(reader, file, &dataset->file));
    SHTC_TRY(anchor_path(reader, &dataset->file));
    SHTC_TRY(shtc_read_path(reader, inside, &dataset->name));
    if (*dataset->name != '/')
        dataset->name = shtc_arena_print(&reader->arena, "/%s", dataset->name);
    SHTC_TRY(shtc_record_value(reader, name,
                               shtc_arena_print(&reader->arena, "{file: %s, dataset: %s}",
                                                shtc_yaml_string(reader, dataset->file),
                                                shtc_yaml_string(reader, dataset->name))));
    reader->last_setting->identity = dataset->name; /* the file may move */
    return SHTC_OK;
}

shtc_status shtc_read_data(shtc_reader *reader, const shtc_tree *node, const char *name,
                           shtc_case_data *data, const char **text) {
    *text = NULL;
    data->key = dotted_key(reader, node->key ? name : node->parent->key); /* or in a list */
    if (node->kind == SHTC_MAPPING)
        return read_dataset(reader, node, name, &data->dataset);
    SHTC_TRY(shtc_read_formula(reader, node, false, &data->formula, text));
    return shtc_record_formulas(reader, name, shtc_yaml_string(reader, *text));
}

static shtc_status check_list(shtc_reader *reader, const shtc_tree *node, int size) {
    if (node->kind == SHTC_LIST && node->count == size)
        return SHTC_OK;
    return shtc_refuse(reader->error, node, "%s",
                       size == 3 ? "a vector has three components in every dimension; give a list "
                                   "of three formulas, such as [0, 0, \"sin(x)\"]"
                                 : "a symmetric tensor has six components in every dimension; give "
                                   "a list of six formulas, in the order 11, 22, 33, 23, 13, 12");
}

static shtc_status read_potential(shtc_reader *reader, const shtc_tree *node,
                                  const shtc_system_field *field, shtc_case_vector *vector) {
    const bool is_curl = field->potential == SHTC_CURL_OF;
    if (is_curl)
        SHTC_TRY(check_list(reader, node, 3));
    const char *texts[3] = {0};
    const shtc_tree *entry = is_curl ? node->first : node;
    for (int i = 0; i < (is_curl ? 3 : 1); i++, entry = entry->next) {
        SHTC_TRY(shtc_read_formula(reader, entry, false, &vector->potential[i], &texts[i]));
        texts[i] = shtc_yaml_string(reader, texts[i]);
    }
    vector->has_potential = true;
    return shtc_record_formulas(
        reader, field->name,
        is_curl
            ? shtc_arena_print(&reader->arena, "{curl_of: %s}", shtc_yaml_list(reader, texts, 3))
            : shtc_arena_print(&reader->arena, "{grad_of: %s}", texts[0]));
}

static shtc_status read_whole_vector(shtc_reader *reader, const shtc_tree *node,
                                     const shtc_system_field *field, shtc_case_vector *vector) {
    static const char *const operators[] = {
        [SHTC_NO_POTENTIAL] = NULL, [SHTC_CURL_OF] = "curl_of", [SHTC_GRAD_OF] = "grad_of"};
    const char *operator_name = operators[field->potential];
    vector->key = dotted_key(reader, field->name);
    SHTC_TRY(shtc_check_keys(reader, node, &(shtc_words){{"file", "dataset", operator_name}}));
    const shtc_tree *potential = operator_name ? shtc_given(node, operator_name) : NULL;
    if (!potential)
        return read_dataset(reader, node, field->name, &vector->dataset);
    if (shtc_given(node, "file") || shtc_given(node, "dataset"))
        return shtc_refuse(reader->error, node, "both %s and a dataset are given; keep one",
                           operator_name);
    return read_potential(reader, potential, field, vector);
}

/* Duals are a natural thing to try here, and no misspelling. */
static shtc_status check_not_dual(shtc_reader *reader, const shtc_tree *node) {
    const shtc_system *system = reader->result->problem.system;
    const char *state = NULL;
    for (int i = 0; i < system->component_count; i++)
        if (strcmp(system->components[i].dual, node->key) == 0)
            state = system->components[i].name;
    for (int i = 0; i < system->field_count; i++)
        if (strcmp(system->fields[i].dual, node->key) == 0)
            state = system->fields[i].name;
    if (state)
        return shtc_refuse(reader->error, node,
                           "%s is a dual variable, which follows from the state; give %s",
                           node->key, state);
    return SHTC_OK;
}

static shtc_words names_of(const shtc_system *system) {
    shtc_words names = {0};
    for (int i = 0; i < system->component_count; i++)
        shtc_words_add(&names, system->components[i].name);
    for (int i = 0; i < system->field_count; i++)
        shtc_words_add(&names, system->fields[i].name);
    return names;
}

/* As shtc_given, in a system that may have both b and B. */
static const shtc_tree *entry_for(const shtc_reader *reader, const shtc_tree *section,
                                  const char *name) {
    const shtc_words names = names_of(reader->result->problem.system);
    const int index = shtc_words_find(&names, name);
    SHTC_FOR_CHILDREN(entry, section) {
        if (entry->kind != SHTC_NO_VALUE && shtc_words_find(&names, entry->key) == index)
            return entry;
    }
    return NULL;
}

static shtc_status check_components(shtc_reader *reader, const shtc_tree *node) {
    const shtc_words names = names_of(reader->result->problem.system);
    SHTC_TRY(shtc_check_mapping(reader, node, names.word[0]));
    SHTC_FOR_CHILDREN(entry, node) {
        SHTC_TRY(check_not_dual(reader, entry));
    }
    SHTC_TRY(shtc_check_keys(reader, node, &names));
    SHTC_FOR_CHILDREN(entry, node) {
        if (entry->kind == SHTC_NO_VALUE && !shtc_is_removed(entry))
            return shtc_refuse(reader->error, entry, "the value is missing; give a formula");
    }
    return SHTC_OK;
}

/* The node of each component of a field, or NULL. A field given as a mapping is left in `whole`. */
static shtc_status find_components(shtc_reader *reader, const shtc_tree *section,
                                   const shtc_system_field *field, const shtc_tree **parts,
                                   const shtc_tree **whole) {
    const shtc_component *components = &reader->result->problem.system->components[field->first];
    const shtc_tree *vector = field->size > 1 ? entry_for(reader, section, field->name) : NULL;
    for (int k = 0; k < field->size; k++) {
        parts[k] = entry_for(reader, section, components[k].name);
        if (parts[k] && vector)
            return shtc_refuse(reader->error, parts[k],
                               "%s is also given as a whole; keep either it or its components",
                               field->name);
    }
    if (vector && vector->kind == SHTC_MAPPING && whole) {
        *whole = vector;
    } else if (vector) {
        SHTC_TRY(check_list(reader, vector, field->size));
        SHTC_FOR_CHILDREN(entry, vector) {
            *parts++ = entry;
        }
    }
    return SHTC_OK;
}

static shtc_status read_initial_field(shtc_reader *reader, const shtc_tree *section, int index) {
    shtc_case *result = reader->result;
    const shtc_system *system = result->problem.system;
    const shtc_system_field *field = &system->fields[index];
    const shtc_tree *parts[SHTC_MAX_FIELD_SIZE] = {0};
    const shtc_tree *whole = NULL;
    SHTC_TRY(find_components(reader, section, field, parts, &whole));
    if (whole)
        return read_whole_vector(reader, whole, field, &result->initial_vectors[index]);
    for (int k = 0, component = field->first; k < field->size; k++, component++) {
        const char *text = NULL;
        if (parts[k])
            SHTC_TRY(shtc_read_data(reader, parts[k], system->components[component].name,
                                    &result->initial[component], &text));
    }
    return SHTC_OK;
}

shtc_status shtc_read_initial(shtc_reader *reader, shtc_tree *node) {
    SHTC_TRY(check_components(reader, node));
    for (int i = 0; i < reader->result->problem.system->field_count; i++)
        SHTC_TRY(read_initial_field(reader, node, i));
    return SHTC_OK;
}

static shtc_status check_deltas(shtc_reader *reader, const shtc_tree *node,
                                const shtc_formula *formula) {
    bool all_act = true, acts = true;
    const shtc_formula_delta *delta;
    for (int d = 0; (delta = shtc_formula_delta_at(formula, d)); d++) {
        const shtc_status status =
            shtc_delta_check(&reader->result->problem.domain, delta, &acts, reader->error);
        if (status != SHTC_OK) {
            shtc_tree_blame(node, NULL, reader->error);
            return status;
        }
        all_act = all_act && acts;
    }
    if (!all_act)
        shtc_reader_warn(reader, node,
                         "a delta() does nothing, since its factor is zero wherever it lies in the "
                         "domain; check the conditions that cut it");
    return SHTC_OK;
}

static shtc_status read_field_in_time(shtc_reader *reader, const shtc_tree *section,
                                      const shtc_system_field *field,
                                      const shtc_formula **formulas) {
    const shtc_system *system = reader->result->problem.system;
    const shtc_tree *parts[SHTC_MAX_FIELD_SIZE] = {0};
    SHTC_TRY(find_components(reader, section, field, parts, NULL));
    for (int k = 0, component = field->first; k < field->size; k++, component++) {
        const char *text = NULL;
        if (!parts[k])
            continue;
        SHTC_TRY(shtc_read_formula(reader, parts[k], true, &formulas[component], &text));
        SHTC_TRY(check_deltas(reader, parts[k], formulas[component]));
        SHTC_TRY(shtc_record_formulas(reader, system->components[component].name,
                                      shtc_yaml_string(reader, text)));
    }
    return SHTC_OK;
}

static shtc_status read_in_time(shtc_reader *reader, const shtc_tree *node,
                                const shtc_formula **formulas) {
    const shtc_system *system = reader->result->problem.system;
    SHTC_TRY(check_components(reader, node));
    for (int i = 0; i < system->field_count; i++)
        SHTC_TRY(read_field_in_time(reader, node, &system->fields[i], formulas));
    return SHTC_OK;
}

shtc_status shtc_read_exact(shtc_reader *reader, shtc_tree *node) {
    return read_in_time(reader, node, reader->result->exact);
}

/* A current in proportion to the field is a natural thing to try here, and no misspelling. */
static void explain_state_in_source(shtc_reader *reader) {
    const shtc_system *system = reader->result->problem.system;
    char *complaint = strstr(reader->error->message, "unknown name '"), name[SHTC_SYMBOL_SIZE + 1];
    if (!complaint || sscanf(complaint, "unknown name '%24[^']", name) != 1)
        return;
    bool is_state = false;
    for (const shtc_component *c = system->components;
         c < system->components + system->component_count; c++)
        is_state |= !strcmp(name, c->name) || !strcmp(name, c->dual) ||
                    !strcmp(name, system->fields[c->field].name) ||
                    !strcmp(name, system->fields[c->field].dual);
    if (!is_state)
        return;
    *complaint = '\0';
    const char *place = shtc_arena_print(&reader->arena, "%s", reader->error->message);
    shtc_error_set(
        reader->error, SHTC_BAD_INPUT,
        "%s'%s' is part of the state, and a source depends on position and time alone; "
        "write a loss or a response as %sa term in the rates under system",
        place, name,
        shtc_system_find_field(system, "D") >= 0 ? "medium.conductivity, medium.poles, or "
        : shtc_system_find_field(system, "rho") >= 0 && !system->is_fluid ? "medium.absorption, or "
                                                                          : "");
}

shtc_status shtc_read_sources(shtc_reader *reader, shtc_tree *node) {
    reader->scope.has_delta = true;
    const shtc_status status = read_in_time(reader, node, reader->result->problem.sources);
    reader->scope.has_delta = false;
    if (status != SHTC_OK)
        explain_state_in_source(reader);
    return status;
}
