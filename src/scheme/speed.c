#include "scheme/speed.h"

#include <math.h>

typedef struct {
    int count, fields[SHTC_MAX_FIELDS * SHTC_MAX_FIELDS][2];
} pair_list;

static pair_list coupled_pairs(const shtc_system *system) {
    pair_list pairs = {0};
    bool listed[SHTC_MAX_FIELDS][SHTC_MAX_FIELDS] = {{false}};
    for (int c = 0; c < system->cell_count; c++)
        for (int axis = 0; axis < 3; axis++) {
            const shtc_operator_row *row = &system->components[c].row;
            const int f = shtc_system_field_of(system, c);
            const int g = shtc_system_field_of(system, row->source[axis]);
            if (row->sign[axis] == 0 || listed[f][g])
                continue;
            listed[f][g] = true;
            pairs.fields[pairs.count][0] = f;
            pairs.fields[pairs.count++][1] = g;
        }
    return pairs;
}

static double coupling_speed(const shtc_system *system, const double *stiffness) {
    const pair_list pairs = coupled_pairs(system);
    double speed = system->is_fluid ? stiffness[0] : 0;
    for (int p = 0; p < pairs.count; p++)
        speed =
            fmax(speed, sqrt(stiffness[pairs.fields[p][0]]) * sqrt(stiffness[pairs.fields[p][1]]));
    return speed;
}

static bool maxima_can_mislead(const shtc_state *state) {
    const pair_list pairs = coupled_pairs(state->system);
    unsigned varies = 0;
    for (int b = 0; b < state->block_count; b++)
        varies |= state->block[b]->inhomogeneous;
    for (int p = 0; p < pairs.count; p++)
        if (varies >> pairs.fields[p][0] & varies >> pairs.fields[p][1] & 1U)
            return true;
    return false;
}

/* Puts the root of each field's stiffness into the scratch, and fills its halo. */
static void spread_roots(const shtc_state *state) {
    SHTC_SPAN_ROWS(bounds, 1 + SHTC_MAX_FIELDS);
    for (int b = 0; b < state->block_count; b++) {
        const shtc_block *block = state->block[b];
        SHTC_FOR_SPANS(span, state->grid) {
            shtc_block_bounds(block, span->count, shtc_state_values(state, b, span),
                              shtc_state_materials(state, b, span), bounds);
            const shtc_rows roots = shtc_field_rows(&state->scratch[b], span);
            for (int f = 0; f < block->field_count; f++)
                SHTC_FOR_LANES(i, span->count) {
                    shtc_row(roots, f)[i] = sqrt(shtc_row(bounds, 1 + f)[i]);
                }
        }
        shtc_halo_exchange(&(shtc_halo_part){&state->scratch[b], 0, block->field_count, NULL});
    }
}

static const double *roots_of(const shtc_state *state, int field, const shtc_span *span) {
    const int b = shtc_state_block_of(state, state->system->fields[field].first);
    return shtc_row(shtc_field_rows(&state->scratch[b], span),
                    field - state->block[b]->first_field);
}

/* A cell's medium is that of its softest corner: the others may lie on or beyond an interface. */
static double softest_corner(const shtc_state *state, const double *root) {
    double least = *root;
    for (int corner = 1; state->stencil.staggered && corner < 1 << state->stencil.dimension;
         corner++)
        least = fmin(least, shtc_corner(root, state->grid->layout.stride, corner));
    return least;
}

static bool lies_in(const shtc_state *state, const shtc_span *span, shtc_place place, int point,
                    const shtc_box *box) {
    if (span->mask[place][point] == 0 || !box)
        return span->mask[place][point] != 0;
    int index[3];
    shtc_grid_locate(state->grid, span, place, point, index);
    for (int axis = 0; axis < 3; axis++)
        if (index[axis] < box->start[axis] ||
            index[axis] >= box->start[axis] + box->size[axis] + (place == SHTC_VERTICES))
            return false;
    return true;
}

/* On this rank; a NULL box is the whole grid. */
static double fastest_wave(const shtc_state *state, const shtc_box *box) {
    const pair_list pairs = coupled_pairs(state->system);
    double speed = 0;
    SHTC_FOR_SPANS(span, state->grid) {
        for (int p = 0; p < pairs.count; p++) {
            const double *own = roots_of(state, pairs.fields[p][0], span);
            const double *other = roots_of(state, pairs.fields[p][1], span);
            for (int i = 0; i < span->count; i++)
                if (lies_in(state, span, SHTC_CELLS, i, box))
                    speed = fmax(speed, own[i] * softest_corner(state, other + i));
        }
    }
    return speed;
}

/* Gershgorin's bound on this rank, for the operator made symmetric by the roots. */
static double highest_frequency(const shtc_state *state) {
    const shtc_system *system = state->system;
    const shtc_stencil *stencil = &state->stencil;
    double frequency = 0;
    SHTC_FOR_SPANS(span, state->grid) {
        for (int c = 0; c < system->component_count; c++) {
            const shtc_operator_row *row = &system->components[c].row;
            double sums[SHTC_MAX_SPAN] = {0};
            for (int axis = 0; axis < stencil->dimension; axis++)
                for (int l = 0; row->sign[axis] != 0 && l < stencil->reach; l++) {
                    const double *root =
                        roots_of(state, shtc_system_field_of(system, row->source[axis]), span);
                    const ptrdiff_t far = (l + 1) * state->grid->layout.stride[axis];
                    const double weight =
                        fabs(stencil->difference[l]) * stencil->inverse_spacing[axis];
                    for (int i = 0; i < span->count; i++)
                        sums[i] += weight * (root[i + far] + root[i - far]);
                }
            const double *own = roots_of(state, shtc_system_field_of(system, c), span);
            for (int i = 0; i < span->count; i++)
                if (span->mask[SHTC_CELLS][i] != 0)
                    frequency = fmax(frequency, own[i] * sums[i]);
        }
    }
    return frequency;
}

shtc_speeds shtc_speeds_of(const shtc_state *state, const shtc_survey *survey) {
    const shtc_stencil *stencil = &state->stencil;
    const double *inverse = stencil->inverse_spacing;
    const double speed = coupling_speed(state->system, survey->stiffness);
    const double frequency =
        speed * stencil->stiffness * hypot(inverse[0], hypot(inverse[1], inverse[2]));
    if (!maxima_can_mislead(state))
        return (shtc_speeds){speed, speed, frequency};
    spread_roots(state);
    double local[2] = {fastest_wave(state, NULL),
                       stencil->staggered ? frequency : highest_frequency(state)};
    shtc_team_max(&state->grid->team, local, 2);
    return (shtc_speeds){local[0], speed, fmin(frequency, local[1])};
}

double shtc_speed_within(const shtc_state *state, const shtc_box *box) {
    spread_roots(state);
    double found[1 + SHTC_MAX_FIELDS] = {fastest_wave(state, box)}, *stiffness = found + 1;
    for (int f = 0; f < state->system->field_count; f++) {
        const int b = shtc_state_block_of(state, state->system->fields[f].first);
        SHTC_FOR_SPANS(span, state->grid) {
            const double *root = roots_of(state, f, span);
            for (int i = 0; i < span->count; i++)
                if (lies_in(state, span, state->block[b]->place, i, box))
                    stiffness[f] = fmax(stiffness[f], root[i] * root[i]);
        }
    }
    shtc_team_max(&state->grid->team, found, 1 + SHTC_MAX_FIELDS);
    return maxima_can_mislead(state) ? found[0] : coupling_speed(state->system, stiffness);
}
