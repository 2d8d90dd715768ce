#include "scheme/bounds.h"

#include <math.h>

static double *entry_of(shtc_bounds *bounds, const shtc_block *block, int index) {
    if (index >= SHTC_STIFFNESS)
        return &bounds->stiffness[block->first_field + index - SHTC_STIFFNESS];
    if (index == SHTC_CONDUCTION)
        return &bounds->conduction[block->place];
    return index == SHTC_DECAY ? &bounds->decay[block->place] : &bounds->oscillation[block->place];
}

static bool is_taken(const shtc_block *block, int index, shtc_bounds_scope scope) {
    return scope == SHTC_ALL_BOUNDS ||
           shtc_graph_depends(&block->graph, block->bounds[index], SHTC_ON_STATE);
}

void shtc_bounds_describe(shtc_point at, shtc_values q, shtc_bounds_scope scope,
                          shtc_bounds *bounds) {
    for (int b = 0; b < at.state->block_count; b++) {
        const shtc_block *block = at.state->block[b];
        shtc_node found[SHTC_STIFFNESS + SHTC_MAX_FIELDS], soundness = SHTC_ZERO;
        shtc_express(at, b, q, SHTC_STIFFNESS + block->field_count, block->bounds, found);
        for (int c = block->first; c < block->first + block->size; c++)
            soundness = shtc_graph_add(at.graph, soundness, q.of[c]);
        for (int i = 0; i < SHTC_STIFFNESS + block->field_count; i++) {
            if (!is_taken(block, i, scope))
                continue;
            if (i <= SHTC_PASSIVITY)
                soundness = shtc_graph_apply(
                    at.graph, SHTC_OP_SELECT,
                    shtc_graph_apply(at.graph, SHTC_OP_LESS, SHTC_ZERO, found[i], SHTC_ZERO),
                    soundness, shtc_graph_number(at.graph, INFINITY));
            else
                shtc_sweep_largest(at.sweep, block->place, entry_of(bounds, block, i), found[i]);
        }
        shtc_sweep_largest(at.sweep, block->place, &bounds->soundness, soundness);
    }
}

void shtc_bounds_clear(shtc_bounds *bounds, const shtc_state *state, shtc_bounds_scope scope) {
    bounds->soundness = 0;
    for (int b = 0; b < state->block_count; b++)
        for (int i = SHTC_OSCILLATION; i < SHTC_STIFFNESS + state->block[b]->field_count; i++)
            if (is_taken(state->block[b], i, scope))
                *entry_of(bounds, state->block[b], i) = 0;
}

void shtc_bounds_merge(shtc_bounds *bounds, const shtc_state *state, shtc_sum *sums,
                       int sum_count) {
    const int count =
        (int)(offsetof(shtc_bounds, stiffness) / sizeof(double)) + state->system->field_count;
    shtc_team_combine(&state->grid->team, (double *)bounds, count, sums, sum_count);
}

bool shtc_bounds_are_sound(const shtc_bounds *bounds) {
    bool sound = isfinite(bounds->soundness);
    for (int b = 0; b < 2; b++)
        sound =
            sound && isfinite(bounds->oscillation[b] + bounds->decay[b] + bounds->conduction[b]);
    for (int f = 0; f < SHTC_MAX_FIELDS; f++)
        sound = sound && isfinite(bounds->stiffness[f]);
    return sound;
}
