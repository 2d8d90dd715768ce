#include "analysis/interior.h"

#include <math.h>

#include "analysis/highpass.h"
#include "scheme/sources.h"

/* The filtered material over its size. A jump of 1% reaches it, as does a wave of 40 cells that
 * spans the material's whole range. */
static const double least_jump = 0.0025;

static bool is_near_side(const shtc_domain *domain, const int index[3]) {
    for (int axis = 0; axis < domain->dimension; axis++)
        for (int side = 0; side < 2 && !shtc_domain_is_periodic(domain, axis); side++) {
            const int layer = domain->boundary[axis][side] == SHTC_PML ? domain->pml_cells : 0;
            if ((side ? domain->cells[axis] - 1 - index[axis] : index[axis]) < layer + SHTC_MARGIN)
                return true;
        }
    return false;
}

/* The greatest value, and minus the least. */
static void find_extremes(const shtc_field *field, int component, double extremes[2]) {
    extremes[0] = extremes[1] = -INFINITY;
    SHTC_FOR_SPANS(span, field->grid) {
        const double *values = shtc_row(shtc_field_rows(field, span), component);
        for (int i = 0; i < span->count; i++) { /* padding holds copies */
            extremes[0] = values[i] > extremes[0] ? values[i] : extremes[0];
            extremes[1] = -values[i] > extremes[1] ? -values[i] : extremes[1];
        }
    }
    shtc_team_max(&field->grid->team, extremes, 2);
}

/* A positive material is measured against its own value too, which a mirror elsewhere dwarfs. */
static void unmark_jumps(const shtc_state *state, int block, int material, unsigned char *marks) {
    const shtc_field *copy = &state->scratch[block];
    double extremes[2];
    find_extremes(&state->materials[block], material, extremes);
    const double range = extremes[0] + extremes[1];
    if (!(range > 1e-6 * fabs(extremes[0])))
        return;
    shtc_field_copy(&state->materials[block], material, copy, 0, 1);
    shtc_halo_exchange(&(shtc_halo_part){copy, 0, 1, NULL});
    SHTC_SPAN_ROWS(rough, 1);
    SHTC_FOR_SPANS(span, state->grid) {
        const double *values = shtc_field_rows(copy, span).base;
        shtc_highpass(copy, 0, span, rough.base);
        for (int i = 0; i < span->count; i++) {
            const double size = extremes[1] < 0 && values[i] < range ? values[i] : range;
            marks[span->plain_offset + i] &= fabs(rough.base[i]) <= least_jump * size;
        }
    }
}

/* The filter of a field of zeros and ones is zero only where all the neighbours agree. */
static void widen_by_a_cell(const shtc_state *state, int block, unsigned char *marks) {
    const shtc_field *copy = &state->scratch[block];
    SHTC_FOR_SPANS(span, state->grid) {
        for (int i = 0; i < span->count; i++)
            shtc_field_rows(copy, span).base[i] = marks[span->plain_offset + i];
    }
    shtc_halo_exchange(&(shtc_halo_part){copy, 0, 1, NULL});
    SHTC_SPAN_ROWS(rough, 1);
    SHTC_FOR_SPANS(span, state->grid) {
        shtc_highpass(copy, 0, span, rough.base);
        for (int i = 0; i < span->count; i++)
            marks[span->plain_offset + i] &= rough.base[i] == 0;
    }
}

void shtc_interior_mark(const shtc_state *state, int block, unsigned char *marks) {
    const shtc_grid *grid = state->grid;
    const shtc_block *own = state->block[block];
    SHTC_FOR_SPANS(span, grid) {
        for (int i = 0; i < span->count; i++)
            marks[span->plain_offset + i] = span->mask[own->place][i] != 0;
    }
    for (int m = 0; m < own->material_count; m++)
        unmark_jumps(state, block, m, marks);
    const bool has_deltas = shtc_sources_unmark_deltas(state->sources, marks);
    for (int margin = 1; (own->material_count > 0 || has_deltas) && margin < SHTC_MARGIN; margin++)
        widen_by_a_cell(state, block, marks);
    SHTC_FOR_SPANS(span, grid) {
        for (int i = 0, index[3]; i < span->count; i++) {
            shtc_grid_locate(grid, span, own->place, i, index);
            marks[span->plain_offset + i] &= !is_near_side(&grid->domain, index);
        }
    }
}
