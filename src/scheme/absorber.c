#include "scheme/absorber.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scheme/speed.h"

/* sigma grows with the cube of the depth, and a wave that crosses the layer head-on and returns
 * keeps exp(-ATTENUATION) of its amplitude. A thin layer gets less, since so steep a rise would
 * reflect more than it absorbs. */
static const double GRADING = 3, ATTENUATION = 14, MOST_PER_CELL = 3;

static void list_terms(shtc_absorber *absorber, int b) {
    const shtc_block *block = absorber->state->block[b];
    for (int c = 0; c < block->size; c++)
        for (int a = 0; a < absorber->axis_count; a++) {
            const shtc_operator_row *row =
                &absorber->state->system->components[block->first + c].row;
            const int axis = absorber->axes[a];
            if (row->sign[axis] == 0)
                continue;
            shtc_absorbed_term *term = &absorber->terms[b][absorber->term_count[b]++];
            *term = (shtc_absorbed_term){.component = c, .profile = a};
            term->row.source[axis] = row->source[axis];
            term->row.sign[axis] = row->sign[axis];
        }
}

static bool absorbs(const shtc_domain *domain, int axis) {
    return domain->boundary[axis][0] == SHTC_PML || domain->boundary[axis][1] == SHTC_PML;
}

void shtc_absorber_declare(shtc_absorber *absorber, const shtc_state *state,
                           const shtc_domain *domain, shtc_inventory *inventory) {
    absorber->state = state;
    for (int axis = 0; axis < domain->dimension; axis++)
        if (absorbs(domain, axis))
            absorber->axes[absorber->axis_count++] = axis;
    for (int b = 0; b < state->block_count; b++) {
        const shtc_place place = state->block[b]->place;
        list_terms(absorber, b);
        shtc_inventory_field(inventory, &absorber->sigma[b], place, SHTC_PLAIN,
                             absorber->axis_count);
        shtc_inventory_field(inventory, &absorber->memory[b], place, SHTC_PLAIN,
                             absorber->term_count[b]);
        shtc_inventory_record_field(inventory, &absorber->memory[b], "layer_memory");
    }
    if (absorber->axis_count > 0)
        shtc_inventory_record_number(inventory, &absorber->speed, "layer_speed");
    for (int axis = 0; axis < domain->dimension; axis++)
        for (int side = 0; side < 2; side++)
            if (domain->boundary[axis][side] == SHTC_PML) {
                shtc_inventory_record_number(inventory, &absorber->speeds[axis][side],
                                             "layer_speed_%c_%s", "xyz"[axis],
                                             side ? "high" : "low");
                inventory->records[inventory->record_count - 1].optional = true;
            }
}

shtc_status shtc_absorber_create(shtc_absorber *absorber, shtc_error *error) {
    absorber->reached = calloc((size_t)absorber->state->grid->spans.count, 1);
    return absorber->reached ? SHTC_OK : shtc_fail_memory(error);
}

void shtc_absorber_destroy(shtc_absorber *absorber) {
    free(absorber->reached);
    absorber->reached = NULL;
}

static double axis_peak(const shtc_domain *domain, const shtc_stencil *stencil, int axis) {
    const double per_cell = (GRADING + 1) * ATTENUATION / (2 * domain->pml_cells);
    return fmin(per_cell, MOST_PER_CELL) * stencil->inverse_spacing[axis];
}

double shtc_absorber_peak(const shtc_absorber *absorber, const shtc_domain *domain) {
    double peak = 0;
    for (int a = 0; a < absorber->axis_count; a++) {
        const double *speeds = absorber->speeds[absorber->axes[a]];
        peak = fmax(peak, fmax(speeds[0], speeds[1]) *
                              axis_peak(domain, &absorber->state->stencil, absorber->axes[a]));
    }
    return peak;
}

unsigned shtc_absorber_axes(const shtc_absorber *absorber) {
    unsigned axes = 0;
    for (int a = 0; a < absorber->axis_count; a++)
        axes |= 1U << absorber->axes[a];
    return axes;
}

void shtc_absorber_forget(shtc_absorber *absorber) {
    memset(absorber->speeds, 0, sizeof absorber->speeds);
    absorber->speed = 0;
}

void shtc_absorber_match(shtc_absorber *absorber, const shtc_domain *domain) {
    const int *cells = absorber->state->grid->domain.cells;
    const double common = absorber->speed;
    for (int axis = 0; axis < domain->dimension; axis++)
        for (int side = 0; side < 2; side++) {
            double *speed = &absorber->speeds[axis][side];
            if (domain->boundary[axis][side] != SHTC_PML || *speed > 0)
                continue;
            shtc_box layer = {{0}, {cells[0], cells[1], cells[2]}};
            layer.size[axis] =
                (int)ceil((double)domain->pml_cells * cells[axis] / domain->cells[axis]);
            layer.start[axis] = side ? cells[axis] - layer.size[axis] : 0;
            *speed = common > 0 ? common : shtc_speed_within(absorber->state, &layer);
            absorber->speed = fmax(absorber->speed, *speed);
        }
}

/* Of the layer that is nearest to a point. */
static int side_of(const shtc_domain *domain, shtc_place place, int axis, int index) {
    if (domain->boundary[axis][0] != domain->boundary[axis][1])
        return domain->boundary[axis][1] == SHTC_PML;
    return 2 * index + (place == SHTC_CELLS) > domain->cells[axis];
}

/* Returns whether a layer reaches the span. */
static bool fill_sigma(const shtc_absorber *absorber, const shtc_field *field, int a,
                       const shtc_span *span) {
    const shtc_grid *grid = field->grid;
    const int axis = absorber->axes[a];
    const double peak = axis_peak(&grid->domain, &absorber->state->stencil, axis);
    double *sigma = shtc_row(shtc_field_rows(field, span), a);
    bool reached = false;
    for (int i = 0; i < span->count; i++) {
        int index[3];
        shtc_grid_locate(grid, span, field->place, i, index);
        const double cells =
            shtc_domain_layer_depth(&grid->domain, field->place, axis, index[axis]);
        const double speed =
            absorber->speeds[axis][side_of(&grid->domain, field->place, axis, index[axis])];
        sigma[i] = cells > 0 ? speed * peak * pow(cells / grid->domain.pml_cells, GRADING) : 0;
        reached = reached || cells + absorber->state->stencil.reach > 0;
    }
    return reached;
}

void shtc_absorber_tune(shtc_absorber *absorber) {
    const shtc_state *state = absorber->state;
    for (int b = 0; b < state->block_count; b++)
        for (int a = 0; a < absorber->axis_count; a++)
            SHTC_FOR_SPANS(span, state->grid) {
                if (fill_sigma(absorber, &absorber->sigma[b], a, span))
                    absorber->reached[span - state->grid->spans.first] |= 1U << a;
            }
}

/* memory += sign * g at the points next to each term's layers, with the duals mirrored as `odd`. */
static void add_wall_terms(const shtc_absorber *absorber, const unsigned *odd, double sign) {
    const shtc_state *state = absorber->state;
    const shtc_domain *domain = &state->grid->domain;
    SHTC_SPAN_ROWS(g, 1);
    for (int b = 0; b < state->block_count; b++) {
        const shtc_block *block = state->block[b];
        SHTC_FOR_SPANS(span, state->grid) {
            shtc_block_dual(block, span->count, shtc_state_values(state, b, span),
                            shtc_state_materials(state, b, span),
                            shtc_field_rows(&state->scratch[b], span));
        }
        shtc_halo_exchange(
            &(shtc_halo_part){&state->scratch[b], 0, block->size, odd + block->first});
    }
    for (int b = 0; b < state->block_count; b++)
        for (int t = 0; t < absorber->term_count[b]; t++)
            SHTC_FOR_SPANS(span, state->grid) {
                const shtc_absorbed_term *term = &absorber->terms[b][t];
                if (!shtc_absorber_reaches(absorber, term, span))
                    continue;
                const int axis = absorber->axes[term->profile];
                double *psi = shtc_row(shtc_field_rows(&absorber->memory[b], span), t);
                shtc_state_apply_row(state, b, &term->row, sign, span, g.base);
                for (int i = 0; i < span->count; i++) {
                    int index[3];
                    shtc_grid_locate(state->grid, span, state->block[b]->place, i, index);
                    if (shtc_domain_layer_depth(domain, state->block[b]->place, axis, index[axis]) >
                        domain->pml_cells - state->stencil.reach)
                        psi[i] += g.base[i];
                }
            }
}

void shtc_absorber_hold_background(const shtc_absorber *absorber) {
    const shtc_state *state = absorber->state;
    if (absorber->axis_count == 0)
        return;
    unsigned open[SHTC_MAX_COMPONENTS];
    for (int c = 0; c < state->system->component_count; c++)
        open[c] = state->odd[c] & ~shtc_absorber_axes(absorber);
    for (int b = 0; b < state->block_count; b++)
        shtc_field_clear(&absorber->memory[b]);
    add_wall_terms(absorber, state->odd, 1);
    add_wall_terms(absorber, open, -1);
}

static const double *sigma_of(const shtc_absorber *absorber, int block, int term,
                              const shtc_span *span) {
    return shtc_row(shtc_field_rows(&absorber->sigma[block], span),
                    absorber->terms[block][term].profile);
}

SHTC_KERNEL static void explicit_rate(int count, const double *sigma, const double *g,
                                      const double *psi, double *rate) {
    SHTC_FOR_LANES(i, count) {
        rate[i] = sigma[i] * (g[i] - psi[i]);
    }
}

void shtc_absorber_rate(const shtc_absorber *absorber, int block, int term, const shtc_span *span,
                        const double *g, const double *psi, double *rate) {
    explicit_rate(span->count, sigma_of(absorber, block, term, span), g, psi, rate);
}

SHTC_KERNEL static void midpoint(int count, const double *sigma, double half_dt, const double *g,
                                 const double *psi, double *mean) {
    SHTC_FOR_LANES(i, count) {
        mean[i] = (psi[i] + half_dt * sigma[i] * g[i]) / (1 + half_dt * sigma[i]);
    }
}

void shtc_absorber_midpoint(const shtc_absorber *absorber, int block, int term,
                            const shtc_span *span, double dt, const double *g, const double *psi,
                            double *mean) {
    midpoint(span->count, sigma_of(absorber, block, term, span), dt / 2, g,
             psi ? psi : shtc_zero_rows().base, mean);
}
