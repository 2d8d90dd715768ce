#include "scheme/absorber.h"

#include <math.h>
#include <stdlib.h>

/* sigma grows with the cube of the depth, and a wave that crosses the layer head-on and returns
 * keeps exp(-ATTENUATION) of its amplitude. A thin layer gets less, since so steep a rise would
 * reflect more than it absorbs. */
static const double GRADING = 3, ATTENUATION = 14, MOST_PER_CELL = 3;

/* Where `is_multiaxial` holds, the far end of a layer also damps along it. A tenth of the peak is
 * what the eigenvalues of a 16-cell layer ask for. */
static const double CROSS_GRADING = 9, CROSS_SHARE = 0.25;

static int field_of(const shtc_system *system, int component) {
    int field = 0;
    while (component >= system->fields[field].first + system->fields[field].size)
        field++;
    return field;
}

/* A staggered derivative interpolates along the other axes, so once stretched, the derivatives no
 * longer commute. Where one equation has both a curl and a gradient, their waves then feed each
 * other, and those two cells long grow along the layer. */
static bool is_multiaxial(const shtc_state *state, int dimension) {
    const shtc_system *system = state->system;
    for (int c = 0; state->stencil.staggered && dimension > 1 && c < system->component_count; c++) {
        const shtc_operator_row *row = &system->components[c].row;
        if (row->sign[0] != 0 && row->sign[1] != 0 &&
            field_of(system, row->source[0]) != field_of(system, row->source[1]))
            return true;
    }
    return false;
}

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
    absorber->multiaxial =
        shtc_domain_has(domain, SHTC_PML) && is_multiaxial(state, domain->dimension);
    for (int axis = 0; axis < domain->dimension; axis++)
        if (absorbs(domain, axis) || absorber->multiaxial)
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

double shtc_absorber_peak(const shtc_domain *domain, const shtc_stencil *stencil) {
    double peak = 0;
    for (int axis = 0; axis < domain->dimension; axis++)
        if (absorbs(domain, axis))
            peak = fmax(peak, axis_peak(domain, stencil, axis));
    return peak;
}

static double sigma_at(const shtc_absorber *absorber, shtc_place place, int axis,
                       const int index[3]) {
    const shtc_domain *domain = &absorber->state->grid->domain;
    double sigma = 0;
    for (int normal = 0; normal < 3; normal++) {
        const double depth =
            shtc_domain_layer_depth(domain, place, normal, index[normal]) / domain->pml_cells;
        if (depth > 0 && (normal == axis || absorber->multiaxial))
            sigma +=
                absorber->speed * axis_peak(domain, &absorber->state->stencil, normal) *
                (normal == axis ? pow(depth, GRADING) : CROSS_SHARE * pow(depth, CROSS_GRADING));
    }
    return sigma;
}

/* Returns whether a layer reaches the span. */
static bool fill_sigma(const shtc_absorber *absorber, const shtc_field *field, int a,
                       const shtc_span *span) {
    double *sigma = shtc_row(shtc_field_rows(field, span), a);
    bool reached = false;
    for (int i = 0; i < span->count; i++) {
        int index[3];
        shtc_grid_locate(field->grid, span, field->place, i, index);
        sigma[i] = sigma_at(absorber, field->place, absorber->axes[a], index);
        reached = reached || sigma[i] > 0;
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
