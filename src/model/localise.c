#include "model/localise.h"

typedef struct {
    shtc_block *block;
    const shtc_energy_spec *spec;
    const shtc_smoothing *smoothing;
    shtc_graph *parsed;
    shtc_offset offset; /* of the materials that are being localised */
    bool is_full;
} localiser;

static shtc_block_material material_of(shtc_input input, shtc_offset offset) {
    if (input.group == SHTC_GROUP_ENTRY)
        return shtc_entry_material(input.index, offset);
    if (input.group == SHTC_GROUP_SOFTENING)
        return (shtc_block_material){SHTC_A_SOFTENING, .offset = offset, .cluster = input.index};
    return input.group == SHTC_GROUP_MATERIAL
               ? (shtc_block_material){input.index, .offset = offset}
               : (shtc_block_material){SHTC_A_COORDINATE, input.group, .offset = offset};
}

static shtc_node localise(shtc_graph *graph, shtc_input input, void *context) {
    localiser *work = context;
    shtc_block *block = work->block;
    if (input.group == SHTC_GROUP_STATE)
        return shtc_block_state_row(graph, input.index - block->first);
    if (input.group == SHTC_GROUP_PARAMETER)
        return shtc_graph_input(graph, input);
    const shtc_block_material wanted = material_of(input, work->offset);
    const int m = shtc_block_find_material(block, &wanted);
    work->is_full |= m == SHTC_MAX_MATERIAL_ROWS;
    if (work->is_full)
        return SHTC_ONE;
    block->materials[m] = wanted;
    block->material_count += m == block->material_count;
    input.group = 0;
    input.index = block->size + m;
    return shtc_graph_input(graph, input);
}

static shtc_node localised(localiser *work, const shtc_graph *from, shtc_node node,
                           shtc_offset offset) {
    work->offset = work->spec->arrangement == SHTC_YEE
                       ? shtc_offset_within(offset, work->spec->dimension)
                       : shtc_offset_of(work->block->place);
    shtc_graph_copy(&work->block->graph, from, 1, &node, localise, work, &node);
    return node;
}

static shtc_status localise_at_one_place(localiser *work, shtc_node part, shtc_error *error) {
    const shtc_block *block = work->block;
    uint64_t partners[SHTC_MAX_COMPONENTS] = {0}, touched = 0;
    for (int i = block->first; i < block->first + block->size; i++)
        for (int j = block->first; j < block->first + block->size; j++)
            partners[i] |= (uint64_t)1 << j;
    if (work->smoothing)
        SHTC_TRY(
            shtc_smoothing_apply(work->smoothing, work->parsed, partners, &part, &touched, error));
    work->block->density = localised(work, work->parsed, part, 0);
    return SHTC_OK;
}

static shtc_status localise_on_offsets(localiser *work, shtc_node energy, shtc_error *error) {
    shtc_block *block = work->block;
    shtc_yee_energy *yee = &block->yee;
    SHTC_TRY(shtc_yee_split(work->parsed, energy, work->spec->system, work->spec->dimension, yee,
                            error));
    if (work->smoothing)
        SHTC_TRY(shtc_yee_smooth(work->smoothing, work->parsed, energy, yee, error));
    for (shtc_offset offset = 0; offset < SHTC_OFFSET_COUNT; offset++)
        yee->own[offset] = localised(work, work->parsed, yee->own[offset], offset);
    block->density = shtc_yee_own_density(&block->graph, yee);
    for (shtc_rest *rest = yee->rests; rest < yee->rests + 2; rest++) {
        rest->density = localised(work, work->parsed, rest->density, shtc_offset_of(rest->place));
        rest->medium = localised(work, work->parsed, rest->medium, shtc_offset_of(rest->place));
        block->density = shtc_graph_add(&block->graph, block->density, rest->density);
    }
    return SHTC_OK;
}

static void localise_terms(localiser *work, const shtc_local_matrix *terms, shtc_matrix *matrix) {
    const shtc_system *system = work->spec->system;
    const shtc_block *block = work->block;
    matrix->size = block->size;
    for (const shtc_local_term *term = terms->terms; term < terms->terms + terms->count; term++)
        if (term->row >= block->first && term->row < block->first + block->size)
            matrix->at[term->row - block->first][term->column - block->first] = localised(
                work, &system->graph, term->coefficient, system->components[term->row].odd);
}

shtc_status shtc_block_localise(shtc_block *block, const shtc_energy_spec *spec,
                                const shtc_smoothing *smoothing, shtc_graph *parsed, shtc_node part,
                                shtc_error *error) {
    localiser work = {block, spec, smoothing, parsed, .is_full = false};
    SHTC_TRY(spec->arrangement == SHTC_YEE ? localise_on_offsets(&work, part, error)
                                           : localise_at_one_place(&work, part, error));
    localise_terms(&work, &spec->system->skew, &block->skew);
    localise_terms(&work, &spec->system->damping, &block->damping);
    if (work.is_full)
        return shtc_fail(error, SHTC_BAD_INPUT,
                         "smoothing this energy needs more than %d values at each point; set "
                         "grid.smoothing to false",
                         SHTC_MAX_MATERIAL_ROWS);
    return SHTC_OK;
}
