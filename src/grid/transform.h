/* Fourier transforms of one value per vertex, in the grid's own decomposition.
 *
 * Along each axis, the ranks of a row of the partition trade their pieces for whole lines,
 * transform those, and trade back. Mode j then lies where vertex j did. Between walls a line is
 * first mirrored to twice its length, and modes 0 to N determine the rest. */
#ifndef SHTC_GRID_TRANSFORM_H
#define SHTC_GRID_TRANSFORM_H

#include "grid/grid.h"

typedef struct shtc_transform shtc_transform;

/* False in a build without FFTW, where shtc_transform_create fails. */
bool shtc_transform_is_available(void);

/* Collective. */
shtc_status shtc_transform_create(shtc_grid *grid, shtc_transform **transform, shtc_error *error);
void shtc_transform_destroy(shtc_transform *transform);

/* The length of the periodic line that is transformed along an axis. */
static inline int shtc_transform_period(const shtc_domain *domain, int axis) {
    return domain->cells[axis] * (shtc_domain_is_periodic(domain, axis) ? 1 : 2);
}

typedef enum { SHTC_FORWARD, SHTC_BACKWARD } shtc_direction;

/* Collective, in place, on the owned box of vertices with x fastest. `odd` is the wall parity; odd
 * values on a wall count as zero. There and back multiplies by the product of the periods. */
void shtc_transform_apply(shtc_transform *transform, shtc_direction direction, unsigned odd,
                          double _Complex *values);

#endif
