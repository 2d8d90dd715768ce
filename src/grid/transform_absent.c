/* Takes the place of transform.c in a build without FFTW. */
#include "grid/transform.h"

bool shtc_transform_is_available(void) {
    return false;
}

shtc_status shtc_transform_create(shtc_grid *grid, shtc_transform **transform, shtc_error *error) {
    (void)grid;
    *transform = NULL;
    return shtc_fail(error, SHTC_BAD_INPUT, "this build of shtc has no FFTW");
}

void shtc_transform_destroy(shtc_transform *transform) {
    (void)transform;
}

void shtc_transform_apply(shtc_transform *transform, shtc_direction direction, unsigned odd,
                          double _Complex *values) {
    (void)transform, (void)direction, (void)odd, (void)values;
}
