#include "analysis/sheet.h"

#include <math.h>

#include "analysis/finding.h"

static bool stands_out(const double *point, ptrdiff_t stride) {
    const double own = fabs(*point), before = fabs(point[-stride]), after = fabs(point[stride]);
    return (own > 2 * before && own > 2 * after) || (2 * own < before && 2 * own < after);
}

static bool is_in_sheet(const shtc_grid *grid, const double *point) {
    const ptrdiff_t *stride = grid->layout.stride;
    for (int axis = 0; axis < grid->domain.dimension; axis++) {
        bool all = stands_out(point, stride[axis]);
        for (int across = 0; all && across < grid->domain.dimension; across++)
            all = across == axis || (stands_out(point - stride[across], stride[axis]) &&
                                     stands_out(point + stride[across], stride[axis]));
        if (all)
            return true;
    }
    return false;
}

bool shtc_sheet_find(const shtc_state *state, int block, int material, int index[3]) {
    const shtc_field *copy = &state->scratch[block];
    shtc_field_copy(&state->materials[block], material, copy, 0, 1);
    shtc_halo_exchange(&(shtc_halo_part){copy, 0, 1, NULL});
    shtc_finding found = {0};
    SHTC_FOR_SPANS(span, state->grid) {
        const double *values = shtc_field_rows(copy, span).base;
        for (int i = 0; i < span->count; i++)
            if (span->mask[copy->place][i] != 0 && is_in_sheet(state->grid, values + i))
                shtc_finding_note(&found, state->grid, span, copy->place, i);
    }
    return shtc_finding_first(&found, state->grid, index);
}
