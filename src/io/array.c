#include "io/array.h"

#include <string.h>

#include "base/hash.h"
#include "base/rows.h"

enum { COMPONENT_AXIS = 3, NO_AXIS = 4 };

shtc_box shtc_array_box(const shtc_array *array) {
    const int *count = array->lattice.count;
    return (shtc_box){.size = {count[0], count[1], count[2]}};
}

int64_t shtc_array_bytes(const shtc_array *array) {
    const shtc_box box = shtc_array_box(array);
    return shtc_box_volume(&box) * array->components * (array->single ? 4 : 8);
}

int shtc_array_extents(const shtc_array *array, hsize_t extents[4]) {
    for (int axis = 0; axis < array->dimension; axis++)
        extents[array->dimension - 1 - axis] = array->lattice.count[axis];
    extents[array->dimension] = array->components;
    return array->dimension + (array->components > 1);
}

/* Finds the axis of each index of a dataspace; one of length 1 has none. Returns the number of
 * indices, or 0 if the space does not fit. */
static int match_indices(const shtc_array *array, hid_t space, int axes[H5S_MAX_RANK]) {
    static const int file_order[] = {2, 1, 0, COMPONENT_AXIS};
    const int *count = array->lattice.count;
    const int lengths[] = {count[0], count[1], count[2], array->components};
    int wanted[4], wanted_count = 0, matched = 0;
    for (int i = 0; i < 4; i++)
        if (lengths[file_order[i]] != 1)
            wanted[wanted_count++] = file_order[i];
    hsize_t found[H5S_MAX_RANK];
    const int rank = H5Sget_simple_extent_dims(space, found, NULL);
    for (int i = 0; i < rank; i++) {
        if (found[i] == 1)
            axes[i] = NO_AXIS;
        else if (matched < wanted_count && found[i] == (hsize_t)lengths[wanted[matched]])
            axes[i] = wanted[matched++];
        else
            return 0;
    }
    return rank > 0 && matched == wanted_count ? rank : 0;
}

bool shtc_array_fits(const shtc_array *array, hid_t space) {
    int axes[H5S_MAX_RANK];
    return match_indices(array, space, axes) > 0;
}

hid_t shtc_array_select(const shtc_array *array, const shtc_box *box, hid_t space) {
    const int start_of[] = {box->start[0], box->start[1], box->start[2], 0, 0};
    const int size_of[] = {box->size[0], box->size[1], box->size[2], array->components,
                           shtc_box_volume(box) > 0};
    int axes[H5S_MAX_RANK];
    hsize_t start[H5S_MAX_RANK], size[H5S_MAX_RANK];
    const int rank = match_indices(array, space, axes);
    if (rank == 0)
        return H5I_INVALID_HID;
    for (int i = 0; i < rank; i++) {
        start[i] = start_of[axes[i]];
        size[i] = size_of[axes[i]];
    }
    (void)H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, size, NULL);
    return H5Screate_simple(rank, size, NULL);
}

void shtc_array_by_axis(const shtc_array *array, hid_t space, const hsize_t *lengths,
                        int by_axis[3]) {
    int axes[H5S_MAX_RANK];
    const int rank = match_indices(array, space, axes);
    by_axis[0] = by_axis[1] = by_axis[2] = 1;
    for (int i = 0; i < rank; i++)
        if (axes[i] < COMPONENT_AXIS)
            by_axis[axes[i]] = (int)lengths[i];
}

/* Each value is mixed with its position, so the order of the terms is free. */
SHTC_KERNEL static uint64_t sum_run(const double *values, uint64_t first, ptrdiff_t count) {
    const uint64_t step = UINT64_C(0x9e3779b97f4a7c15);
    uint64_t sum = 0, position = (first + 1) * step;
    for (ptrdiff_t i = 0; i < count; i++, position += step) {
        uint64_t bits;
        memcpy(&bits, values + i, sizeof bits);
        sum += shtc_hash_mix(bits + position);
    }
    return sum;
}

uint64_t shtc_array_checksum(const shtc_array *array, const shtc_box *box, const double *values) {
    const int *count = array->lattice.count;
    const ptrdiff_t line = (ptrdiff_t)box->size[0] * array->components;
    uint64_t sum = 0;
    for (int64_t k = box->start[2]; k < box->start[2] + box->size[2]; k++)
        for (int64_t j = box->start[1]; j < box->start[1] + box->size[1]; j++, values += line)
            sum += sum_run(
                values, ((k * count[1] + j) * count[0] + box->start[0]) * array->components, line);
    return sum;
}
