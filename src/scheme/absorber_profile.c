/* How strongly the layers absorb. */
#include <math.h>
#include <string.h>

#include "scheme/absorber.h"

/* sigma grows with the cube of the depth, and a wave that crosses the layer head-on and returns
 * keeps exp(-ATTENUATION) of its amplitude. A thin layer gets less, since so steep a rise would
 * reflect more than it absorbs. */
static const double GRADING = 3, ATTENUATION = 14, MOST_PER_CELL = 3;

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

void shtc_absorber_forget(shtc_absorber *absorber) {
    memset(absorber->speeds, 0, sizeof absorber->speeds);
    absorber->speed = 0;
}

void shtc_absorber_match(shtc_absorber *absorber, shtc_speedometer *meter,
                         const shtc_domain *domain) {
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
            *speed = common > 0 ? common : shtc_speed_within(meter, &layer);
            absorber->speed = fmax(absorber->speed, *speed);
        }
}

/* Of the layer that is nearest to a point. */
static int side_of(const shtc_domain *domain, shtc_place place, int axis, int index) {
    if (domain->boundary[axis][0] != domain->boundary[axis][1])
        return domain->boundary[axis][1] == SHTC_PML;
    return 2 * index + (place == SHTC_CELLS) > domain->cells[axis];
}

static void fill_sigma(const shtc_absorber *absorber, const shtc_field *field, int a,
                       const shtc_span *span) {
    const shtc_grid *grid = field->grid;
    const int axis = absorber->axes[a];
    const double peak = axis_peak(&grid->domain, &absorber->state->stencil, axis);
    double sigma[SHTC_MAX_SPAN];
    SHTC_FOR_PIECES(piece, &absorber->regions[a], grid, span) {
        for (int i = 0; i < piece->lines * piece->width; i++) {
            const int point =
                (piece->line + i / piece->width) * span->pitch + piece->first + i % piece->width;
            int index[3];
            shtc_grid_locate(grid, span, field->place, point, index);
            const double depth =
                shtc_domain_layer_depth(&grid->domain, field->place, axis, index[axis]);
            const double speed =
                absorber->speeds[axis][side_of(&grid->domain, field->place, axis, index[axis])];
            sigma[point] =
                depth > 0 ? speed * peak * pow(depth / grid->domain.pml_cells, GRADING) : 0;
        }
    }
    shtc_field_set_span(field, a, span, sigma);
}

void shtc_absorber_tune(shtc_absorber *absorber) {
    for (shtc_place place = SHTC_CELLS; place < shtc_absorber_places(absorber); place++)
        for (int a = 0; a < absorber->axis_count; a++)
            SHTC_FOR_SPANS(span, absorber->state->grid) {
                fill_sigma(absorber, &absorber->sigma[place], a, span);
            }
}
