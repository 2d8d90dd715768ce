#include "io/slabs.h"

#include "base/rounding.h"

static int64_t clamp(int64_t count, int64_t most) {
    return count < 1 || most < 1 ? 1 : count < most ? count : most;
}

static int64_t count_along(const shtc_slabs *slabs, int axis) {
    return shtc_ceiling_ratio(slabs->region.size[axis], slabs->size[axis]);
}

shtc_slabs shtc_slabs_cut(shtc_box region, int takers, int64_t least, int64_t most) {
    shtc_slabs slabs = {.region = region};
    int64_t parts = clamp(shtc_box_volume(&region) / clamp(least, most), takers), share[3];
    for (int axis = 2; axis >= 0; axis--) {
        const int64_t cuts = clamp(parts, region.size[axis]);
        share[axis] = shtc_ceiling_ratio(region.size[axis], cuts);
        parts /= cuts;
    }
    int64_t count = 1;
    for (int axis = 0; axis < 3; axis++) {
        slabs.size[axis] = (int)clamp(share[axis], most);
        most /= slabs.size[axis];
        count *= count_along(&slabs, axis);
    }
    slabs.rounds = shtc_ceiling_ratio(count, takers);
    return slabs;
}

shtc_box shtc_slabs_at(const shtc_slabs *slabs, int taker, int64_t round) {
    if (round >= slabs->rounds)
        return (shtc_box){0};
    int64_t rest = taker * slabs->rounds + round;
    shtc_box slab;
    for (int axis = 0; axis < 3; axis++) {
        const int offset = (int)(rest % count_along(slabs, axis)) * slabs->size[axis];
        slab.start[axis] = slabs->region.start[axis] + offset;
        slab.size[axis] = (int)clamp(slabs->region.size[axis] - offset, slabs->size[axis]);
        rest /= count_along(slabs, axis);
    }
    return rest == 0 ? slab : (shtc_box){0};
}
