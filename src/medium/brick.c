#include "medium/brick.h"

#include <stdlib.h>

#include "medium/half_cells.h"

enum { TAPES = SHTC_BRICK_LEVELS + 2 };

shtc_status shtc_mason_create(shtc_mason *mason, const shtc_quantities *quantities,
                              shtc_error *error) {
    mason->quantities = quantities;
    mason->room = calloc((size_t)quantities->count + 3, sizeof(double));
    if (!mason->room || !shtc_mixture_create(&mason->parts, quantities->count + 3))
        return shtc_fail_memory(error);
    return shtc_tapes_create(quantities, &mason->memory, TAPES, mason->tapes, error);
}

void shtc_mason_destroy(shtc_mason *mason) {
    shtc_tapes_destroy(&mason->memory, TAPES, mason->tapes);
    free(mason->parts.sums);
    free(mason->room);
}

/* The tape of a level, from that of the level above. */
static const shtc_tape *prune(shtc_mason *mason, int level, const shtc_box *box) {
    shtc_interval ranges[SHTC_MEDIUM_INPUTS];
    shtc_half_cells_enclose(mason->quantities, box, ranges);
    shtc_tape_prune(&mason->tapes[level], ranges, &mason->tapes[level + 1]);
    return &mason->tapes[level + 1];
}

/* Leaves the centre and the quantities there in the mason's room. */
static shtc_phase sample_centre(shtc_mason *mason, const shtc_tape *tape, const int index[3]) {
    const shtc_cut_box box = shtc_half_cell_box(&mason->quantities->grid->domain, index);
    double position[3];
    for (int axis = 0; axis < 3; axis++) {
        mason->room[axis] = 0.5;
        position[axis] = box.corner[axis] + box.size[axis] / 2;
    }
    return shtc_tape_evaluate(tape, position, mason->room + 3);
}

shtc_phase shtc_mason_survey(shtc_mason *mason, const shtc_box *box) {
    const shtc_tape *tape = prune(mason, 0, box);
    return tape->has_switch || tape->has_voxels ? 0 : sample_centre(mason, tape, box->start);
}

static bool make_room(shtc_brick *brick, int count) {
    if (brick->part_count + count <= brick->capacity)
        return true;
    const int capacity = 2 * (brick->part_count + count);
    char *parts = realloc(brick->parts, (size_t)capacity * brick->part_size);
    brick->parts = parts ? parts : brick->parts;
    brick->capacity = parts ? capacity : brick->capacity;
    return parts != NULL;
}

static shtc_half_cell keep_parts(shtc_brick *brick, shtc_mason *mason) {
    const shtc_mixture *found = &mason->parts;
    if (!make_room(brick, found->count)) {
        mason->out_of_memory = true;
        return (shtc_half_cell){0};
    }
    for (int p = 0; p < found->count; p++) {
        shtc_part *part = shtc_brick_part(brick, brick->part_count++);
        part->phase = found->phases[p];
        part->share = found->weights[p];
        for (int i = 0; i < found->width; i++)
            *(i < 3 ? &part->centroid[i] : &part->quantities[i - 3]) =
                shtc_mixture_value(found, p, i);
    }
    return (shtc_half_cell){found->count == 1 ? found->phases[0] : 0,
                            brick->part_count - found->count, found->count};
}

static shtc_half_cell examine(shtc_brick *brick, shtc_mason *mason, const shtc_tape *tape,
                              const int index[3]) {
    mason->parts.count = 0;
    if (tape->has_switch) {
        const shtc_cut_box box = shtc_half_cell_box(&mason->quantities->grid->domain, index);
        shtc_cut(tape, &box, mason->room, &mason->parts);
    } else {
        shtc_mixture_add(&mason->parts, sample_centre(mason, tape, index), 1, mason->room);
    }
    return keep_parts(brick, mason);
}

/* Where the tape is empty, all half-cells share one part. */
static void fill_evenly(shtc_brick *brick, shtc_mason *mason, const shtc_tape *tape,
                        const shtc_box *box) {
    const int *start = box->start, *corner = brick->box.start;
    shtc_half_cell found = {0};
    for (int k = start[2]; k < start[2] + box->size[2]; k++)
        for (int j = start[1]; j < start[1] + box->size[1]; j++)
            for (int i = start[0]; i < start[0] + box->size[0]; i++) {
                if (found.count == 0 || tape->count > 0)
                    found = examine(brick, mason, tape, (int[]){i, j, k});
                *shtc_brick_half_cell(brick, i - corner[0], j - corner[1], k - corner[2]) = found;
            }
}

static shtc_box octant_of(shtc_box box, int dimension, int octant) {
    for (int axis = 0; axis < dimension && axis < 3; axis++) {
        box.size[axis] /= 2;
        box.start[axis] += (octant >> axis & 1) * box.size[axis];
    }
    return box;
}

static void fill_box(shtc_brick *brick, shtc_mason *mason, int level, const shtc_box *box) {
    const int dimension = mason->quantities->grid->domain.dimension;
    const shtc_tape *tape = prune(mason, level, box);
    if (level == SHTC_BRICK_LEVELS || !(tape->has_switch || tape->has_voxels)) {
        fill_evenly(brick, mason, tape, box);
        return;
    }
    for (int octant = 0; octant < 1 << dimension; octant++) {
        const shtc_box part = octant_of(*box, dimension, octant);
        fill_box(brick, mason, level + 1, &part);
    }
}

void shtc_brick_fill(shtc_brick *brick, shtc_mason *mason) {
    brick->part_size = sizeof(shtc_part) + (size_t)mason->quantities->count * sizeof(double);
    brick->half_cells = malloc((size_t)shtc_box_volume(&brick->box) * sizeof(shtc_half_cell));
    if (brick->half_cells)
        fill_box(brick, mason, 0, &brick->box);
    else
        mason->out_of_memory = true;
}

void shtc_brick_release(shtc_brick *brick) {
    free(brick->half_cells);
    free(brick->parts);
    *brick = (shtc_brick){0};
}
