#include "scheme/absorber.h"

#include <math.h>

#include "sweep/difference.h"

static bool has_term(const shtc_operator *derivatives, int row, int axis) {
    for (int t = 0; t < derivatives->term_count; t++)
        if (derivatives->terms[t].row == row && derivatives->terms[t].axis == axis)
            return true;
    return false;
}

/* Their order is that of a checkpoint's layer_memory. */
static void list_terms(shtc_absorber *absorber) {
    const shtc_state *state = absorber->state;
    int counts[2] = {0};
    absorber->term_count = 0;
    for (int c = 0; c < state->system->component_count; c++)
        for (int a = 0; a < absorber->axis_count; a++)
            if (has_term(&state->system->derivatives, c, absorber->axes[a])) {
                const int b = shtc_state_block_of(state, c);
                absorber->term_regions[b][counts[b]] = &absorber->regions[a];
                absorber->terms[absorber->term_count++] =
                    (shtc_absorbed_term){c, a, b, counts[b]++};
            }
}

void shtc_absorber_declare_like_memory(const shtc_absorber *absorber, shtc_field *parts,
                                       const char *name, shtc_inventory *inventory) {
    int counts[2] = {0};
    for (int t = 0; t < absorber->term_count; t++)
        counts[absorber->terms[t].block]++;
    for (int b = 0; b < absorber->state->block_count; b++)
        shtc_inventory_sparse(inventory, &parts[b], name, absorber->state->block[b]->place,
                              absorber->term_regions[b], counts[b]);
}

static void record_speeds(shtc_absorber *absorber, const shtc_domain *domain,
                          shtc_inventory *inventory) {
    if (absorber->axis_count > 0)
        shtc_inventory_record_number(inventory, &absorber->speed, "layer_speed");
    for (int axis = 0; axis < domain->dimension && axis < 3; axis++)
        for (int side = 0; side < 2; side++)
            if (domain->boundary[axis][side] == SHTC_PML)
                shtc_inventory_record_number(inventory, &absorber->speeds[axis][side],
                                             "layer_speed_%c_%s", "xyz"[axis],
                                             side ? "high" : "low")
                    ->optional = true;
}

void shtc_absorber_declare(shtc_absorber *absorber, const shtc_state *state,
                           const shtc_domain *domain, shtc_inventory *inventory) {
    absorber->state = state;
    absorber->axis_count = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        if (domain->boundary[axis][0] == SHTC_PML || domain->boundary[axis][1] == SHTC_PML) {
            absorber->layer_regions[absorber->axis_count] =
                &absorber->regions[absorber->axis_count];
            absorber->axes[absorber->axis_count++] = axis;
        }
    list_terms(absorber);
    shtc_absorber_declare_like_memory(absorber, absorber->memory, "layer memory", inventory);
    for (shtc_place place = SHTC_CELLS; place < shtc_absorber_places(absorber); place++)
        shtc_inventory_sparse(inventory, &absorber->sigma[place], "sigma", place,
                              absorber->layer_regions, absorber->axis_count);
    for (int b = 0; b < state->block_count; b++)
        shtc_inventory_record_field(inventory, &absorber->memory[b], "layer_memory");
    record_speeds(absorber, domain, inventory);
}

/* At least as thick as the stencil's reach, over which the memory holds a background. */
static int thickness_of(const shtc_absorber *absorber, const shtc_domain *domain) {
    const int reach = absorber->state->stencil.reach;
    return domain->pml_cells > reach ? domain->pml_cells : reach;
}

typedef struct {
    const shtc_grid *grid;
    int axis, thickness;
    shtc_place place; /* the one with more points, of those that hold a memory */
} layer;

static void mark_layer(void *context, const shtc_span *span, double *marks) {
    const layer *own = context;
    const shtc_domain *domain = &own->grid->domain;
    const shtc_boundary *sides = domain->boundary[own->axis];
    const int first = own->grid->owned[SHTC_CELLS].start[own->axis] + span->start[own->axis];
    for (int line = 0; line < span->lines; line++)
        for (int i = 0; i < span->pitch; i++) {
            const int index = first + (own->axis == 0 ? i : own->axis == 1 ? line : 0);
            marks[line * span->pitch + i] =
                span->mask[own->place][line * span->pitch + i] *
                ((sides[0] == SHTC_PML && index < own->thickness) ||
                 (sides[1] == SHTC_PML && index >= domain->cells[own->axis] - own->thickness));
        }
}

shtc_status shtc_absorber_create(shtc_absorber *absorber, shtc_error *error) {
    const shtc_state *state = absorber->state;
    const shtc_grid *grid = state->grid;
    for (int a = 0; a < absorber->axis_count; a++)
        SHTC_TRY(shtc_region_create(grid, mark_layer,
                                    &(layer){grid, absorber->axes[a],
                                             thickness_of(absorber, &grid->domain),
                                             state->block[state->block_count - 1]->place},
                                    &absorber->regions[a], error));
    return SHTC_OK;
}

void shtc_absorber_estimate(shtc_absorber *absorber, const shtc_domain *domain,
                            const shtc_partition *partition, const shtc_layout *layout) {
    for (int a = 0; a < absorber->axis_count; a++) {
        const int axis = absorber->axes[a];
        const bool has_both =
            partition->ranks[axis] == 1 && domain->boundary[axis][0] == domain->boundary[axis][1];
        const double points =
            (1 + has_both) * (thickness_of(absorber, domain) + (axis ? 0.5 : SHTC_LANES / 2.0));
        const double share = points / (axis ? layout->size[axis] : (double)layout->stride[1]);
        absorber->regions[a].points = (ptrdiff_t)(fmin(share, 1) * (double)layout->plain_points);
    }
}

void shtc_absorber_destroy(shtc_absorber *absorber) {
    for (int a = 0; a < absorber->axis_count; a++)
        shtc_region_destroy(&absorber->regions[a]);
}

unsigned shtc_absorber_axes(const shtc_absorber *absorber) {
    unsigned axes = 0;
    for (int a = 0; a < absorber->axis_count; a++)
        axes |= 1U << absorber->axes[a];
    return axes;
}

shtc_node shtc_layer_derivative(shtc_layer_point in, shtc_values p) {
    const shtc_state *state = in.at.state;
    return shtc_sweep_differentiate(in.at.sweep, &state->stencil, &state->system->derivatives,
                                    in.term->component, 1U << in.absorber->axes[in.term->layer],
                                    p.of, shtc_state_offset_of(state, in.term->component));
}

shtc_node shtc_layer_read(shtc_layer_point in, const shtc_field *parts) {
    return shtc_sweep_read(in.at.sweep, &parts[in.term->block], in.term->index);
}

void shtc_layer_store(shtc_layer_point in, const shtc_field *parts, shtc_node value) {
    shtc_sweep_store(in.at.sweep, &parts[in.term->block], in.term->index, value);
}

void shtc_absorber_describe(const shtc_absorber *absorber, shtc_point at, shtc_set rows,
                            shtc_memory_rule *rule, const void *context, shtc_values *forcing,
                            const shtc_booking *booking, const shtc_field *running) {
    for (int a = 0; a < absorber->axis_count; a++) {
        shtc_values psi = {0};
        shtc_sweep_pass(at.sweep, &absorber->regions[a], NULL);
        for (const shtc_absorbed_term *term = absorber->terms;
             term < absorber->terms + absorber->term_count; term++) {
            if (term->layer != a || !((rows & at.state->live) >> term->component & 1U))
                continue;
            const shtc_place place = shtc_place_along(
                shtc_state_offset_of(at.state, term->component), absorber->axes[a]);
            const shtc_node sigma = shtc_sweep_read(at.sweep, &absorber->sigma[place], a);
            psi.of[term->component] = rule((shtc_layer_point){at, absorber, term, sigma}, context);
            if (forcing)
                shtc_sweep_add_to(at.sweep, &forcing->of[term->component], psi.of[term->component]);
        }
        shtc_book(at, booking, SHTC_LAYER_WORK, running, a, psi);
    }
    shtc_sweep_pass(at.sweep, NULL, NULL);
}
