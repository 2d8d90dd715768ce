#include "model/energy.h"

#include <stdlib.h>
#include <string.h>

#include "formula/parse.h"
#include "model/catalogue.h"
#include "model/derive.h"
#include "model/examine.h"

struct shtc_energy {
    bool is_named;
    int block_count;
    shtc_block blocks[2];
    shtc_smoothing *smoothing;
};

/* The names of a system's components and vectors, and of their duals. */
typedef struct {
    shtc_node nodes[SHTC_MAX_COMPONENTS];
    shtc_variable variables[2 * (SHTC_MAX_COMPONENTS + SHTC_MAX_FIELDS)];
    int count;
} state_names;

static void name_state(shtc_graph *graph, const shtc_system *system, state_names *names) {
    for (int i = 0; i < system->component_count; i++) {
        const shtc_component *component = &system->components[i];
        const unsigned place = i < system->cell_count ? SHTC_ON_CELLS : SHTC_ON_VERTICES;
        names->nodes[i] =
            shtc_graph_input(graph, (shtc_input){SHTC_GROUP_STATE, i, place, component->name, 0});
        names->variables[names->count++] = (shtc_variable){component->name, 1, &names->nodes[i]};
        names->variables[names->count++] = (shtc_variable){component->dual, 0, NULL};
    }
    for (int i = 0; i < system->field_count; i++) {
        const shtc_system_field *field = &system->fields[i];
        names->variables[names->count++] =
            (shtc_variable){field->name, field->size, &names->nodes[field->first]};
        names->variables[names->count++] = (shtc_variable){field->dual, 0, NULL};
    }
}

static shtc_status check_spec(const shtc_energy_spec *spec, shtc_error *error) {
    if (spec->arrangement != SHTC_COLLOCATED && spec->system->is_fluid)
        return shtc_fail(error, SHTC_BAD_INPUT, "the system %s runs only with the htc scheme",
                         spec->system->name);
    if (spec->arrangement != SHTC_COLLOCATED && spec->system->not_staggered)
        return shtc_fail(error, SHTC_BAD_INPUT, "%s", spec->system->not_staggered);
    if (spec->scope.definition_count > SHTC_MAX_MATERIALS)
        return shtc_fail(error, SHTC_BAD_INPUT, "there are more than %d materials",
                         SHTC_MAX_MATERIALS);
    return SHTC_OK;
}

static shtc_status parse(const shtc_energy_spec *spec, const shtc_named_energy *named,
                         const state_names *names, shtc_graph *graph, shtc_node *root,
                         shtc_error *error) {
    shtc_vocabulary vocabulary = {spec->scope,
                                  names->variables,
                                  names->count,
                                  .keeps_materials = true,
                                  .keeps_parameters = true,
                                  .folds_structure = !named};
    vocabulary.scope.has_position = true;
    vocabulary.scope.has_time = false;
    SHTC_TRY(
        shtc_graph_parse(graph, named ? named->formula : spec->text, &vocabulary, root, error));
    shtc_node addition = SHTC_ZERO;
    if (spec->addition)
        SHTC_TRY(shtc_graph_parse(graph, spec->addition, &vocabulary, &addition, error));
    *root = shtc_graph_add(graph, *root, addition);
    const shtc_node density = spec->system->is_fluid ? names->nodes[0] : SHTC_ONE;
    return shtc_examine_smoothness(graph, *root, density, error);
}

shtc_status shtc_energy_spell_curvature(const shtc_energy_spec *spec, int component,
                                        shtc_text *text, shtc_error *error) {
    shtc_graph graph = {0};
    shtc_node node = SHTC_ZERO;
    shtc_status status = shtc_graph_create(&graph, error);
    state_names names = {.count = 0};
    if (status == SHTC_OK) {
        name_state(&graph, spec->system, &names);
        status = parse(spec, shtc_catalogue_find(spec->system, spec->text), &names, &graph, &node,
                       error);
    }
    if (status == SHTC_OK) {
        for (int times = 0; times < 2; times++)
            shtc_graph_differentiate(&graph, names.nodes[component], 1, &(shtc_node){node}, &node);
        shtc_graph_spell(&graph, shtc_examine_at_rest(&graph, node), text);
        status = shtc_graph_check(&graph, error);
    }
    shtc_graph_destroy(&graph);
    return status;
}

static void lay_out_blocks(shtc_energy *energy, const shtc_energy_spec *spec) {
    const int all = spec->system->component_count;
    const bool staggered = spec->arrangement == SHTC_STAGGERED;
    const int on_cells = staggered ? spec->system->cell_count : all;
    energy->block_count = staggered ? 2 : 1;
    energy->blocks[0].size = energy->blocks[1].first = on_cells;
    energy->blocks[1].place = SHTC_VERTICES;
    energy->blocks[1].size = all - on_cells;
}

static shtc_status derive_smoothing(shtc_energy *energy, const shtc_energy_spec *spec,
                                    const state_names *names, shtc_graph *graph, shtc_node root,
                                    shtc_error *error) {
    shtc_smoothing *smoothing = energy->smoothing = calloc(1, sizeof *smoothing);
    if (!smoothing)
        return shtc_fail_memory(error);
    smoothing->system = spec->system;
    smoothing->dimension = spec->dimension;
    memcpy(smoothing->q, names->nodes, sizeof smoothing->q);
    return shtc_smoothing_derive(smoothing, graph, root, error);
}

static shtc_status build(shtc_energy *energy, const shtc_energy_spec *spec, shtc_graph *graph,
                         shtc_error *error) {
    const shtc_named_energy *named = shtc_catalogue_find(spec->system, spec->text);
    shtc_node parts[2] = {SHTC_ZERO, SHTC_ZERO};
    SHTC_TRY(check_spec(spec, error));
    SHTC_TRY(shtc_graph_create(graph, error));
    state_names names = {.count = 0};
    name_state(graph, spec->system, &names);
    SHTC_TRY(parse(spec, named, &names, graph, &parts[0], error));
    if (spec->smoothing && (spec->has_rough_materials || shtc_examine_is_rough(graph)))
        SHTC_TRY(derive_smoothing(energy, spec, &names, graph, parts[0], error));
    if (spec->arrangement == SHTC_STAGGERED)
        SHTC_TRY(shtc_examine_split(graph, parts[0], parts, error));
    lay_out_blocks(energy, spec);
    for (int b = 0; b < energy->block_count; b++)
        SHTC_TRY(
            shtc_block_derive(&energy->blocks[b], spec, energy->smoothing, graph, parts[b], error));
    energy->is_named = named != NULL;
    return SHTC_OK;
}

shtc_status shtc_energy_create(const shtc_energy_spec *spec, shtc_energy **energy,
                               shtc_error *error) {
    *energy = calloc(1, sizeof **energy);
    if (!*energy)
        return shtc_fail_memory(error);
    shtc_graph graph = {0};
    const shtc_status status = build(*energy, spec, &graph, error);
    shtc_graph_destroy(&graph);
    if (status != SHTC_OK) {
        shtc_energy_destroy(*energy);
        *energy = NULL;
    }
    return status;
}

void shtc_energy_destroy(shtc_energy *energy) {
    if (!energy)
        return;
    for (int b = 0; b < energy->block_count; b++)
        shtc_block_release(&energy->blocks[b]);
    if (energy->smoothing)
        shtc_graph_destroy(&energy->smoothing->graph);
    free(energy->smoothing);
    free(energy);
}

int shtc_energy_block_count(const shtc_energy *energy) {
    return energy->block_count;
}

const shtc_block *shtc_energy_block(const shtc_energy *energy, int index) {
    return &energy->blocks[index];
}

const shtc_smoothing *shtc_energy_smoothing(const shtc_energy *energy) {
    return energy->smoothing;
}

bool shtc_energy_reads(const shtc_energy *energy, int definition) {
    for (const shtc_block *block = energy->blocks; block < energy->blocks + energy->block_count;
         block++)
        for (int m = 0; m < block->material_count; m++)
            if (block->materials[m].definition == definition)
                return true;
    const shtc_graph *graph = energy->smoothing ? &energy->smoothing->graph : NULL;
    for (shtc_node node = 0; graph && node < graph->count; node++)
        if (graph->nodes[node].op == SHTC_OP_INPUT &&
            graph->nodes[node].group == SHTC_GROUP_MATERIAL &&
            graph->nodes[node].index == definition)
            return true;
    return false;
}

bool shtc_energy_is_named(const shtc_energy *energy) {
    return energy->is_named;
}
