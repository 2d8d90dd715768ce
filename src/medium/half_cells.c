#include "medium/half_cells.h"

#include <math.h>

#include "medium/breaks.h"

typedef struct {
    int index;
    bool is_mirrored;
} original;

static original original_of(const shtc_domain *domain, int axis, int index) {
    const int64_t count = 2 * (int64_t)domain->cells[axis];
    const int64_t period = shtc_domain_is_periodic(domain, axis) ? count : 2 * count;
    const int64_t within = index >= 0 && index < count ? index : (index % period + period) % period;
    return (original){(int)(within < count ? within : period - 1 - within), within >= count};
}

static double coordinate_of(const shtc_domain *domain, int axis, double index) {
    return domain->lower[axis] + index / 2 * shtc_domain_spacing(domain, axis);
}

shtc_cut_box shtc_half_cell_box(const shtc_domain *domain, const int index[3]) {
    shtc_cut_box box = {.dimension = domain->dimension};
    for (int axis = 0; axis < domain->dimension && axis < 3; axis++) {
        const original own = original_of(domain, axis, index[axis]);
        box.corner[axis] = coordinate_of(domain, axis, own.index + own.is_mirrored);
        box.size[axis] = (own.is_mirrored ? -0.5 : 0.5) * shtc_domain_spacing(domain, axis);
    }
    return box;
}

static shtc_interval enclose_axis(const shtc_domain *domain, const shtc_box *box, int axis) {
    int low = box->start[axis], high = low + box->size[axis] - 1;
    if (low < 0 || high >= 2 * domain->cells[axis]) {
        low = high = original_of(domain, axis, low).index;
        for (int i = 1; i < box->size[axis]; i++) {
            const int index = original_of(domain, axis, box->start[axis] + i).index;
            low = index < low ? index : low;
            high = index > high ? index : high;
        }
    }
    return (shtc_interval){coordinate_of(domain, axis, low + SHTC_SLIVER),
                           coordinate_of(domain, axis, high + 1 - SHTC_SLIVER)};
}

static int local_voxel(const shtc_field *voxels, int axis, int half_cell) {
    const shtc_grid *grid = voxels->grid;
    const shtc_box *owned = &grid->owned[voxels->place];
    const int local = half_cell + (voxels->place == SHTC_VERTICES) - 2 * owned->start[axis];
    if (axis >= grid->domain.dimension)
        return 0;
    return local < 0 ? -1 : local / 2 < owned->size[axis] ? local / 2 : owned->size[axis];
}

static shtc_interval enclose_voxels(const shtc_field *voxels, const shtc_box *box) {
    const shtc_layout *layout = &voxels->grid->layout;
    int first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = local_voxel(voxels, axis, box->start[axis]);
        last[axis] = local_voxel(voxels, axis, box->start[axis] + box->size[axis] - 1);
    }
    shtc_interval range = {INFINITY, -INFINITY};
    for (int k = first[2]; k <= last[2]; k++)
        for (int j = first[1]; j <= last[1]; j++)
            for (int i = first[0]; i <= last[0]; i++) {
                const double value =
                    voxels
                        ->data[layout->origin + i + j * layout->stride[1] + k * layout->stride[2]];
                range.low = value < range.low ? value : range.low;
                range.high = value > range.high ? value : range.high;
            }
    return range;
}

void shtc_half_cells_enclose(const shtc_quantities *quantities, const shtc_box *box,
                             shtc_interval ranges[SHTC_MEDIUM_INPUTS]) {
    const shtc_domain *domain = &quantities->grid->domain;
    for (int axis = 0; axis < domain->dimension; axis++)
        ranges[axis] = enclose_axis(domain, box, axis);
    for (int d = 0; quantities->has_voxels && d < SHTC_MAX_MATERIALS; d++)
        if (quantities->data->voxels[d].data)
            ranges[SHTC_FIRST_VOXELS + d] = enclose_voxels(&quantities->data->voxels[d], box);
}
