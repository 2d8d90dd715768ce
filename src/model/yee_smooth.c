/* Smoothing an energy that is split among Yee's offsets. */
#include "model/yee.h"

/* The pairs of components whose quadratic terms an owner has: an offset, or after those a half's
 * rest. */
static void find_partners(const shtc_system *system, int dimension, int owner, uint64_t *partners) {
    for (int i = 0; i < system->component_count; i++) {
        partners[i] = 0;
        for (int j = 0; j < system->component_count; j++) {
            const int found = shtc_yee_are_apart(system, i, j, dimension)
                                  ? SHTC_OFFSET_COUNT + (int)shtc_half_of(system, i < j ? i : j)
                                  : (int)shtc_yee_offset(system, i, dimension);
            partners[i] |= (uint64_t)(found == owner) << j;
        }
    }
}

/* In 2D, a vector in the plane is as near to cells as to vertices. An interface then errs a fifth
 * less at the place where the scalar that drives the vector is not. */
static shtc_place place_for_interfaces(const shtc_system *system, int dimension,
                                       uint64_t components) {
    bool is_tied = dimension == 2;
    for (int c = 0; c < system->component_count; c++)
        if (components >> c & 1U)
            is_tied &= __builtin_popcount(shtc_yee_offset(system, c, dimension)) == 1;
    const shtc_operator *derivatives = &system->derivatives;
    for (const shtc_term *term = derivatives->terms;
         is_tied && term < derivatives->terms + derivatives->term_count; term++)
        if (components >> term->row & 1U && term->axis < dimension)
            return shtc_yee_offset(system, term->column, dimension) == 0 ? SHTC_VERTICES
                                                                         : SHTC_CELLS;
    return shtc_yee_nearer_place(system, dimension, components);
}

typedef struct {
    const shtc_system *system;
    shtc_half half;
} half_filter;

static shtc_node keep_half(shtc_graph *graph, shtc_input input, void *context) {
    const half_filter *filter = context;
    return input.group == SHTC_GROUP_STATE &&
                   shtc_half_of(filter->system, input.index) != filter->half
               ? SHTC_ZERO
               : shtc_graph_input(graph, input);
}

static shtc_status smooth_rest(const shtc_smoothing *smoothing, shtc_graph *graph, shtc_node energy,
                               shtc_half half, shtc_rest *rest, shtc_error *error) {
    const shtc_system *system = smoothing->system;
    const bool was_empty = rest->density == SHTC_ZERO;
    uint64_t partners[SHTC_MAX_COMPONENTS], joined = 0;
    find_partners(system, smoothing->dimension, SHTC_OFFSET_COUNT + (int)half, partners);
    SHTC_TRY(shtc_smoothing_apply(smoothing, graph, partners, &rest->density, &joined, error));
    rest->has_joints = joined != 0;
    rest->is_of_interfaces = rest->has_joints && was_empty;
    rest->components |= joined;
    rest->place = rest->is_of_interfaces
                      ? place_for_interfaces(system, smoothing->dimension, joined)
                      : shtc_yee_nearer_place(system, smoothing->dimension, rest->components);
    if (rest->has_joints && !was_empty)
        shtc_graph_copy(graph, graph, 1, &energy, keep_half, &(half_filter){system, half},
                        &rest->medium);
    return SHTC_OK;
}

shtc_status shtc_yee_smooth(const shtc_smoothing *smoothing, shtc_graph *graph, shtc_node energy,
                            shtc_yee_energy *parts, shtc_error *error) {
    uint64_t partners[SHTC_MAX_COMPONENTS], touched = 0;
    for (int offset = 0; offset < SHTC_OFFSET_COUNT; offset++) {
        find_partners(smoothing->system, smoothing->dimension, offset, partners);
        SHTC_TRY(
            shtc_smoothing_apply(smoothing, graph, partners, &parts->own[offset], &touched, error));
    }
    for (shtc_half half = SHTC_HALF_A; half <= SHTC_HALF_B; half++)
        SHTC_TRY(smooth_rest(smoothing, graph, energy, half, &parts->rests[half], error));
    return SHTC_OK;
}
