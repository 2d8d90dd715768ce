/* Fields whose values follow from the global index alone, so that any rank can tell what a
 * neighbour, a periodic image or a mirror holds. */
#ifndef SHTC_TESTS_GRID_POINTS_H
#define SHTC_TESTS_GRID_POINTS_H

#include <string.h>

#include "check.h"
#include "grid/field.h"
#include "with_petsc.h"

/* One for each point of a box, x fastest. */
#define FOR_POINTS(index, box)                                                                     \
    for (int index[3] = {(box).start[0], (box).start[1], (box).start[2]};                          \
         index[2] < (box).start[2] + (box).size[2]; next_point(&(box), index))

static inline void next_point(const shtc_box *box, int index[3]) {
    for (int axis = 0; ++index[axis] == box->start[axis] + box->size[axis] && axis < 2; axis++)
        index[axis] = box->start[axis];
}

/* In [-1, 1). */
static inline double noise_at(uint64_t seed, const int index[3]) {
    for (int axis = 0; axis < 3; axis++)
        seed = 10007 * seed + (uint64_t)index[axis];
    return random_value(&seed);
}

/* That noise, continued beyond the domain. Bit k of `odd`: it changes sign at a wall normal to k.
 */
static inline double continued_noise(const shtc_domain *domain, shtc_place place, unsigned odd,
                                     uint64_t seed, const int index[3]) {
    int inside[3];
    double sign = 1;
    for (int axis = 0; axis < 3; axis++) {
        const bool walled = !shtc_domain_is_periodic(domain, axis);
        const int cells = domain->cells[axis], period = walled ? 2 * cells : cells;
        inside[axis] = (index[axis] % period + period) % period;
        if (inside[axis] >= shtc_domain_points(domain, place, axis)) {
            inside[axis] = period - (place == SHTC_CELLS) - inside[axis];
            sign *= odd >> axis & 1U ? -1 : 1;
        }
    }
    return shtc_domain_walls_at(domain, place, inside) & odd ? 0 : sign * noise_at(seed, inside);
}

/* The values over a box, for the caller to free. */
static inline double *values_of(const shtc_field *field, int component, const shtc_box *box) {
    double *values = calloc((size_t)shtc_box_volume(box), sizeof *values);
    assert_non_null(values);
    shtc_field_get(field, component, box, values, 1);
    return values;
}

static inline void set_noise(const shtc_field *field, int component, uint64_t seed, double mean,
                             double amplitude) {
    const shtc_box *owned = &field->grid->owned[field->place];
    double *values = values_of(field, component, owned), *value = values;
    FOR_POINTS(index, *owned) {
        *value++ = mean + amplitude * noise_at(seed, index);
    }
    shtc_field_set(field, component, owned, values, 1);
    free(values);
}

/* Component c takes the seed `seed + c`. */
static inline void randomise(const shtc_field *field, uint64_t seed, double mean,
                             double amplitude) {
    for (int c = 0; c < field->components; c++)
        set_noise(field, c, seed + (uint64_t)c, mean, amplitude);
}

static inline shtc_field field_on(shtc_grid *grid, shtc_place place, shtc_storage storage,
                                  int components) {
    shtc_field field;
    shtc_error error;
    assert_succeeds(shtc_field_create(grid, place, storage, components, &field, &error), error);
    return field;
}

/* Fills it with NaN, halo and padding too. */
static inline void poison(const shtc_field *field) {
    memset(field->data, 0xff, (size_t)shtc_field_bytes(field, &field->grid->layout));
}

static inline shtc_grid *grid_on(MPI_Comm comm, const shtc_domain *domain, int halo) {
    shtc_grid *grid = NULL;
    shtc_error error;
    assert_succeeds(shtc_grid_create(comm, domain, halo, &grid, &error), error);
    return grid;
}

#endif
