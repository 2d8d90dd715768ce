#include "medium/bricks.h"

#include <stdlib.h>
#include <string.h>

static size_t slot_count(const shtc_bricks *bricks) {
    return (size_t)bricks->slots[0] * (size_t)bricks->slots[1] * (size_t)bricks->slots[2];
}

shtc_status shtc_bricks_create(shtc_bricks *bricks, const shtc_quantities *quantities,
                               shtc_error *error) {
    const shtc_box *points = &quantities->grid->owned[SHTC_VERTICES];
    bricks->quantities = quantities;
    const int last = (bricks->dimension = quantities->grid->domain.dimension) - 1;
    for (int axis = 0; axis < 3; axis++) {
        const int first = bricks->owned.start[axis] = points->start[axis] / SHTC_BRICK_CELLS;
        bricks->owned.size[axis] =
            (points->start[axis] + points->size[axis] - 1) / SHTC_BRICK_CELLS + 1 - first;
        bricks->slots[axis] = axis < last ? bricks->owned.size[axis] + 2 : axis == last ? 3 : 1;
    }
    if (!(bricks->kept = calloc(slot_count(bricks), sizeof(shtc_brick))))
        return shtc_fail_memory(error);
    return shtc_mason_create(&bricks->mason, quantities, error);
}

void shtc_bricks_destroy(shtc_bricks *bricks) {
    for (size_t slot = 0; bricks->kept && slot < slot_count(bricks); slot++)
        shtc_brick_release(&bricks->kept[slot]);
    free(bricks->kept);
    shtc_mason_destroy(&bricks->mason);
}

static shtc_brick *surveyed(shtc_bricks *bricks, const int index[3]) {
    shtc_box box;
    size_t slot = 0;
    for (int axis = 2; axis >= 0; axis--) {
        box.size[axis] = axis < bricks->dimension ? SHTC_BRICK_SIDE : 1;
        box.start[axis] = index[axis] * SHTC_BRICK_SIDE;
        slot =
            slot * (size_t)bricks->slots[axis] + (size_t)((index[axis] + 1) % bricks->slots[axis]);
    }
    shtc_brick *brick = &bricks->kept[slot];
    if (memcmp(&brick->box, &box, sizeof box) != 0) {
        shtc_brick_release(brick);
        brick->box = box;
        brick->phase = shtc_mason_survey(&bricks->mason, &box);
    }
    return brick;
}

bool shtc_bricks_visit(shtc_bricks *bricks, const int index[3]) {
    const int count = bricks->dimension == 1 ? 3 : bricks->dimension == 2 ? 9 : 27;
    int first[3];
    for (int axis = 0; axis < 3; axis++) {
        first[axis] = index[axis] - (axis < bricks->dimension);
        bricks->corner[axis] = first[axis] * SHTC_BRICK_SIDE;
    }
    bool differ = false;
    for (int n = 0; n < count; n++) {
        const shtc_brick *brick = bricks->near[n / 9][n / 3 % 3][n % 3] =
            surveyed(bricks, (int[]){first[0] + n % 3, first[1] + n / 3 % 3, first[2] + n / 9});
        differ |= brick->phase == 0 || brick->phase != bricks->near[0][0][0]->phase;
    }
    for (int n = 0; differ && n < count; n++)
        if (!bricks->near[n / 9][n / 3 % 3][n % 3]->half_cells)
            shtc_brick_fill(bricks->near[n / 9][n / 3 % 3][n % 3], &bricks->mason);
    return differ && !bricks->mason.out_of_memory;
}

static bool holds_only(const shtc_brick *brick, const shtc_box *box, shtc_phase phase) {
    if (brick->phase != 0)
        return brick->phase == phase;
    const shtc_box both = shtc_box_intersect(&brick->box, box);
    const int *corner = brick->box.start;
    for (int k = both.start[2]; k < both.start[2] + both.size[2]; k++)
        for (int j = both.start[1]; j < both.start[1] + both.size[1]; j++) {
            const shtc_half_cell *line = shtc_brick_half_cell(brick, both.start[0] - corner[0],
                                                              j - corner[1], k - corner[2]);
            for (int i = 0; i < both.size[0]; i++)
                if (line[i].phase != phase)
                    return false;
        }
    return true;
}

bool shtc_bricks_are_pure(const shtc_bricks *bricks, const shtc_box *box) {
    const shtc_brick *brick;
    const shtc_phase phase =
        shtc_bricks_find(bricks, box->start[0], box->start[1], box->start[2], &brick)->phase;
    int first[3], last[3];
    for (int axis = 0; axis < 3; axis++) {
        const int start = box->start[axis] - bricks->corner[axis];
        first[axis] = start / SHTC_BRICK_SIDE;
        last[axis] = (start + box->size[axis] - 1) / SHTC_BRICK_SIDE;
    }
    for (int k = first[2]; phase != 0 && k <= last[2]; k++)
        for (int j = first[1]; j <= last[1]; j++)
            for (int i = first[0]; i <= last[0]; i++)
                if (!holds_only(bricks->near[k][j][i], box, phase))
                    return false;
    return phase != 0;
}
